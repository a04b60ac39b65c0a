"""The lecturer's way to an answer: a route through the formulas of the book."""

from __future__ import annotations

from collections.abc import Sequence

from symlife.notation import build
from symlife.notation.tree import Node, Symbol
from symlife.solving.question import Question
from symlife.solving.relevance import givens_on, narrowed
from symlife.solving.sheets.wording import listed
from symlife.solving.working.calculations import verifier
from symlife.solving.working.definitions import solved_for
from symlife.solving.working.figures import Figure
from symlife.solving.working.formula_library import Identity, is_arithmetic
from symlife.solving.working.quantities import leaves, read_quantity
from symlife.solving.working.route import Map
from symlife.solving.working.search_problem import SearchProblem
from symlife.solving.working.solution import HENCE, Solution
from symlife.solving.working.substitution import Rejected
from symlife.solving.working.survivors import in_survivors
from symlife.solving.working.table_columns import column_of
from symlife.solving.working.writer import Writer
from symlife.steps import Prose, Step
from symlife.tables import LifeTable
from symlife.theory.givens.statements import Given
from symlife.theory.spelling import letter

_MOST_ROUTES = 6
_MOST_GIVENS_SEARCHED = 20
_MOST_LISTED = 8
_LONGEST_EXACT = 36  # characters of LaTeX


def by_formulas(
    question: Question, answer: Figure, digits: int, special: Sequence[Identity] = ()
) -> Solution | None:
    """The `special` formulas are those that were made for this question."""
    if not is_arithmetic(question.find.node):
        return None
    scene = SearchProblem(
        narrowed(question) if len(question.givens) > _MOST_GIVENS_SEARCHED else question, *special
    )
    if (solution := by_route(scene, answer, digits)) or not (found := in_survivors(scene)):
        return solution
    formula, radix = found
    if radix is None:
        return by_route(SearchProblem(scene.question, formula), answer, digits)
    counted = scene.question.giving((*scene.question.givens, radix))
    solution = by_route(SearchProblem(counted, formula), answer, digits)
    return solution and Solution(solution.givens).saying("The radix cancels, so take ", radix.node, ".").then(
        solution
    )


def by_route(scene: SearchProblem, answer: Figure, digits: int) -> Solution | None:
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
        is_short = not any(use.is_long for move in route.values() for use in move.equations)
        solution = Solution(needed.givens, readings=tuple(writer.table_values()))
        if needed.table and (values := writer.table_values()):
            solution = solution.saying(*_from_the_table(needed.table, values, is_short, scene.rates))
        if values := writer.earlier_values():
            solution = solution.saying("From above, ", *listed(list(values)), ".")
        if not all(move.equations or scene.is_at_hand(quantity) for quantity, move in route.items()):
            solution = with_constants(solution, needed, digits)
        if writer.on_the_table:  # `check` is told so, since it would solve the data again for each step
            solution = solution.assuming(writer.numbers.without_data.givens, needed.source)
            solution = solution.showing(chains[: writer.on_the_table]).assuming(needed.givens, needed.source)
            del chains[: writer.on_the_table]
            solution = solution.saying(*HENCE.text) if len(chains) == 1 else solution
        return _without_rounding(solution.concluding(chains), needed, answer, chains[-1])
    return None


def _from_the_table(table: LifeTable, values: list[Node], in_full: bool, rates: Sequence[Given]) -> Prose:
    """A table of rates has our own radix, which need not be that of the printed book."""
    columns = [one for one in values if any(column_of(read_quantity(leaf)) >= 0 for leaf in leaves(one))]
    shown = values if in_full or len(values) <= _MOST_LISTED else [*columns, *values[:3]]
    radix: Prose = ()
    if table.basis == "q" and any(
        read_quantity(leaf).shape.name == "l" for one in values for leaf in leaves(one)
    ):
        first = Symbol("l", build.number(table.first_age))
        radix = ", with ", build.equation(first, build.decimal(table.ultimate[table.first_age]))
    if any(column_of(read_quantity(leaf)) > 0 for one in values for leaf in leaves(one)):
        radix += tuple(part for rate in rates for part in (", at ", rate.node))
    ending = "." if shown == values else ", and so on."
    return (f"From the table ({table.name}", *radix, "): ", *listed(list(shown), ", "), ending)


def with_constants(solution: Solution, question: Question, digits: int, joint: str = "Then") -> Solution:
    unknowns = [letter(name) for name in question.solved_letters]
    if unknowns and set(unknowns) <= set(question.earlier) - {question.find.node}:
        values = (Figure.of(value.term, question.basis.setting) for value in question.solved_letters.values())
        known = [value.stated(name) for name, value in zip(unknowns, values, strict=True)]
        return solution.saying("From above, ", *listed(list(known)), ".")
    if not (chains := list(solved_for(question, digits + 1))):
        return solution
    solution = solution.saying("First write the data in terms of the unknowns.").showing(chains)
    return solution.saying(joint) if joint else solution


def _without_rounding(solution: Solution, question: Question, answer: Figure, last: list[Step]) -> Solution:
    """The exact answer, where it is short and the last chain came to it through rounded numbers."""
    exact = answer.shown(_LONGEST_EXACT)
    if (
        exact is None
        or answer.number is None
        or answer.is_rational
        or all(step.relation == "=" for step in last[:-1])
    ):
        return solution
    step = verifier(question).step(question.find.node, "=", exact)
    return solution.saying("Without rounding,").showing([[step]]) if step else solution
