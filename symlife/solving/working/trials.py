"""The working for the least whole number with some property: the last that fails, and the one that passes."""

from __future__ import annotations

from symlife.notation import build
from symlife.solving.evaluation import figure_of
from symlife.solving.least import Tried
from symlife.solving.table_end import summed_to_the_end
from symlife.solving.working.calculations import Calculation
from symlife.solving.working.figures import Figure
from symlife.solving.working.quantities import leaves
from symlife.solving.working.solution import Solution
from symlife.solving.working.write_up import worked


def worked_by_trial(tried: Tried, answer: Figure, digits: int) -> Solution:
    letter, rest = tried.least.letter, tried.rest
    first, last = (build.number(tried.counts[end]) for end in (0, -1))
    side = next(side for side in tried.least.test.sides if any(leaves(side)))
    solution = Solution((*rest.givens, tried.least.given))
    solution = solution.saying(
        "Trying each ", letter, " from ", first, ", the test first holds at ", last, ":"
    )
    for count in tried.counts[-2:]:
        asked = rest.asking(build.substitute(side, {letter: build.number(count)}))
        asked = (summed_to_the_end(asked) or [asked])[0]
        chain = Calculation(asked, asked.find.node)
        if (figure := figure_of(asked)) and chain.finish(figure, digits):
            solution = solution.showing([chain.steps])
    solution = solution.saying("So ", build.equation(letter, last), ".")
    found = tried.at(tried.counts[-1])
    return (
        solution
        if rest.find.node == letter
        else solution.then(worked((summed_to_the_end(found) or [found])[0], answer, digits))
    )
