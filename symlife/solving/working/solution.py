"""The worked solution of a question that has been answered."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from symlife.allowance import OutOfWork, allowed, remaining
from symlife.notation import build
from symlife.notation.tree import Node, Symbol
from symlife.render.page import Block, Givens, Paragraph
from symlife.solving.finding import figure_of
from symlife.solving.question import Question
from symlife.solving.relevance import givens_on, narrowed
from symlife.solving.sheets.wording import listed
from symlife.solving.working.chains import Chain, StepVerifier, working
from symlife.solving.working.definitions import data_as_equations, in_unknowns, solved_for, under_the_law
from symlife.solving.working.figures import Figure
from symlife.solving.working.formula_library import is_arithmetic
from symlife.solving.working.quantities import leaves, read_quantity
from symlife.solving.working.route import Map
from symlife.solving.working.search_problem import SearchProblem
from symlife.solving.working.statistics import LocatedStatistic, during
from symlife.solving.working.substitution import Rejected
from symlife.solving.working.survivors import in_survivors
from symlife.solving.working.writer import Writer
from symlife.steps import Prose, Step
from symlife.tables import LifeTable
from symlife.theory.givens.statements import Given, read_given

HENCE = Paragraph(("Hence",))

_MOST_ROUTES = 6
_MOST_GIVENS_SEARCHED = 20
_MOST_LISTED = 8
_LONGEST_EXACT = 36  # characters of LaTeX


@dataclass(frozen=True)
class Solution:
    givens: tuple[Given, ...]  # those that it uses
    blocks: tuple[Block, ...] = ()
    steps: tuple[Step, ...] = ()

    def saying(self, *words: str | Node) -> Solution:
        return replace(self, blocks=(*self.blocks, Paragraph(words)))

    def showing(self, chains: Iterable[Sequence[Step]], boxed: bool = False) -> Solution:
        chains = list(chains)
        steps = (step for chain in chains for step in chain)
        return Solution(self.givens, (*self.blocks, working(chains, boxed)), (*self.steps, *steps))

    def assuming(self, givens: Iterable[Given], table: str) -> Solution:
        """What follows is checked under these givens. They are not shown."""
        stated = Givens(tuple(given.node for given in givens), "", table, afresh=True)
        return replace(self, blocks=(*self.blocks, stated))

    def then(self, other: Solution) -> Solution:
        return Solution(self.givens, self.blocks + other.blocks, self.steps + other.steps)

    def concluding(self, chains: Sequence[Sequence[Step]]) -> Solution:
        """The last chain ends at the answer."""
        led_up = self.showing(chains[:-1]).saying(*HENCE.text) if chains[:-1] else self
        return led_up.showing(chains[-1:], boxed=True)


def worked(question: Question, answer: Figure, digits: int) -> Solution:
    """The lecturer's way if one is found in time, and otherwise straight from the definitions."""
    question = question.counting_decrements()
    with suppress(OutOfWork), allowed(remaining() * 0.6):
        spot = LocatedStatistic.of(question, answer)
        if (
            solution := _on_its_curve(spot, answer, digits)
            if spot
            else _by_the_book(question, answer, digits)
        ):
            return solution
    question = narrowed(question)
    with suppress(OutOfWork), allowed(remaining() * 0.4):
        if solution := _from_definitions(question, answer, digits):
            return solution
    chain = Chain(StepVerifier(question), question.find.node)
    chain.finish(answer, digits, ("from the definitions",))
    return Solution(question.givens).concluding([chain.steps])


def _on_its_curve(spot: LocatedStatistic, answer: Figure, digits: int) -> Solution | None:
    """A percentile or a mode: the formula of its curve, and then its value."""
    question = spot.question
    if formula := spot.interpolation():
        return _by_route(SearchProblem(question, formula), answer, digits)
    if not (stretch := spot.stretch()):
        return None
    limits = during(*stretch)
    curve = question.giving((*question.givens, read_given(limits))).asking(spot.curve)
    chain = Chain(StepVerifier(question), question.find.node)
    if not (figure := figure_of(curve)) or not chain.finish(answer, digits):
        return None
    steps = under_the_law(curve, figure, digits)
    if (
        spot.statistic.probability is None and len(steps) > 2
    ):  # a density needs only its definition and its formula
        density = Chain(StepVerifier(curve), spot.curve, steps[:1])
        steps = density.steps if density.finish(figure, digits, ("from the model",)) else steps
    solution = _with_constants(Solution(question.givens), question, digits, joint="")
    solution = solution.assuming(curve.givens, question.source).saying("For ", limits, ",").showing([steps])
    solution = solution.assuming(question.givens, question.source).saying(*spot.mark(*stretch))
    return solution.concluding([chain.steps]) if steps else None


def _by_the_book(question: Question, answer: Figure, digits: int) -> Solution | None:
    if not is_arithmetic(question.find.node):
        return None
    scene = SearchProblem(narrowed(question) if len(question.givens) > _MOST_GIVENS_SEARCHED else question)
    if (solution := _by_route(scene, answer, digits)) or not (found := in_survivors(scene)):
        return solution
    formula, radix = found
    if radix is None:
        return _by_route(SearchProblem(scene.question, formula), answer, digits)
    counted = scene.question.giving((*scene.question.givens, radix))
    solution = _by_route(SearchProblem(counted, formula), answer, digits)
    return solution and Solution(solution.givens).saying("The radix cancels, so take ", radix.node, ".").then(
        solution
    )


def _by_route(scene: SearchProblem, answer: Figure, digits: int) -> Solution | None:
    question = scene.question
    around = Map(scene, list(map(scene.read, leaves(question.find.node))))
    for _ in range(_MOST_ROUTES):
        if not (route := around.route()):
            break
        needed = narrowed(scene.question, givens_on(route, scene))
        try:
            writer = Writer(needed, scene, route, digits)
            chains = list(writer.chains(answer))
        except Rejected as rejection:
            around.ban(rejection.move)
            continue
        solution = Solution(needed.givens)
        if needed.table and (values := writer.table_values()):
            solution = solution.saying(*_from_the_table(needed.table, values))
        if not all(move.equations or scene.is_at_hand(quantity) for quantity, move in route.items()):
            solution = _with_constants(solution, needed, digits)
        return _without_rounding(solution.concluding(chains), needed, answer, chains[-1])
    return None


def _from_definitions(question: Question, answer: Figure, digits: int) -> Solution | None:
    """From the law, or else with each given that matters and then the question in terms of ℓ."""
    solution = Solution(question.givens)
    if (question.basis.laws or question.basis.statistics) and (
        steps := under_the_law(question, answer, digits)
    ):
        return _with_constants(solution, question, digits).concluding([steps])
    referee = StepVerifier(question)
    equations, chain = list(data_as_equations(question, referee)), in_unknowns(question, referee)
    source = (
        "solving the equations above"
        if equations
        else "from the table"
        if question.table
        else "from the givens"
    )
    return solution.concluding([*equations, chain.steps]) if chain.finish(answer, digits, (source,)) else None


def _from_the_table(table: LifeTable, values: list[Node]) -> Prose:
    """A table of rates has our own radix, which need not be that of the printed book."""
    shown = values[:3] if len(values) > _MOST_LISTED else values
    radix: Prose = ()
    if table.basis == "q" and any(
        read_quantity(leaf).shape.name == "l" for one in values for leaf in leaves(one)
    ):
        first = Symbol("l", build.number(table.first_age))
        radix = ", with ", build.equation(first, build.decimal(table.ultimate[table.first_age]))
    ending = "." if shown == values else ", and so on."
    return (f"From the table ({table.name}", *radix, "): ", *listed(list(shown), ", "), ending)


def _with_constants(solution: Solution, question: Question, digits: int, joint: str = "Then") -> Solution:
    if not (chains := list(solved_for(question, digits + 1))):
        return solution
    solution = solution.saying("First write the data in terms of the unknowns.").showing(chains)
    return solution.saying(joint) if joint else solution


def _without_rounding(solution: Solution, question: Question, answer: Figure, last: list[Step]) -> Solution:
    """The exact answer, where it is short and the last chain came to it through rounded numbers."""
    exact = answer.exact(_LONGEST_EXACT)
    if (
        exact is None
        or answer.number is None
        or answer.is_rational
        or all(step.relation == "=" for step in last[:-1])
    ):
        return solution
    step = StepVerifier(question).step(question.find.node, "=", exact)
    return solution.saying("Without rounding,").showing([[step]]) if step else solution
