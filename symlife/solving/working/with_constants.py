"""A solution in three parts: the data in the unknown letters, the numbers for those, and the answer."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from symlife.derivation.working import significant
from symlife.notation import build, to_latex
from symlife.notation.tree import Node
from symlife.solving.evaluation import figure_of
from symlife.solving.numerical import FULL_DIGITS, Constants, sides
from symlife.solving.question import Question
from symlife.solving.sheets.wording import listed
from symlife.solving.working.calculations import LONGEST_FORMULA, Calculation, verifier
from symlife.solving.working.definitions import in_unknowns
from symlife.solving.working.figures import Figure
from symlife.solving.working.points import is_letter
from symlife.solving.working.quantities import Skeleton, is_quantity, leaves, read_quantity
from symlife.solving.working.solution import Solution
from symlife.solving.working.write_up import worked
from symlife.steps import Prose, Step
from symlife.theory.spelling import letter

_GUARD_DIGITS = 2
_LONGEST_IN_LETTERS = 120  # characters of LaTeX


def worked_from_constants(constants: Constants, answer: Figure, digits: int) -> Solution:
    general, shown = constants.in_letters, set[tuple[Skeleton, ...]]()
    solution = Solution((*constants.rest.givens, *(each.given for each in constants.data)))
    solution = solution.assuming(general.givens, general.source)
    names = tuple(map(letter, constants.values))
    is_repeat = set(names) <= set(general.earlier) - {general.find.node}
    if constants.stands_for:
        solution = solution.saying("Write ", general.find.node, " for ", constants.stands_for, ".")
    if not is_repeat:
        data = [_in_letters(general.asking(sides(each)[0]), digits, shown) for each in constants.data]
        solution = replace(solution.showing(data), constants=names)
    carried = next(_enough_digits(constants, answer, digits), FULL_DIGITS)
    question, answer = constants.question(carried), replace(answer, closed=False)
    solution = solution.saying(*_solving(constants, carried, is_repeat))
    find = constants.stands_for or question.find.node
    is_plain = constants.stands_for or is_letter(find)
    steps = _in_letters(general, digits, shown) if is_quantity(find) and not is_plain else []
    chain = Calculation(question, find, steps)
    if (is_plain or steps) and chain.finish(answer, digits, ("with these values",) if steps else ()):
        closing = Solution(question.givens).concluding([chain.steps])
    else:
        closing = worked(question, answer, digits)
    return solution.assuming(closing.givens, question.source).then(closing)


def _enough_digits(constants: Constants, answer: Figure, digits: int) -> Iterator[int]:
    """So many that the constants as printed give the answer as printed."""
    for carried in range(digits + _GUARD_DIGITS, FULL_DIGITS):
        near = figure_of(constants.question(carried))
        if near is None or near.number is None or near.rounded(digits) == answer.rounded(digits):
            yield carried


def _solving(constants: Constants, digits: int, is_repeat: bool) -> Prose:
    values: list[Node | str] = [
        build.chain(letter(name), "approx", significant(value, digits))
        for name, value in constants.values.items()
    ]
    if is_repeat:
        return "From above, ", *listed(values), "."
    gives = " numerically gives one root, " if constants.numerical else " gives "
    return "Solving ", *listed([each.node for each in constants.data]), gives, *listed(values), "."


def _in_letters(question: Question, digits: int, shown: set[tuple[Skeleton, ...]]) -> list[Step]:
    """Of several quantities of one kind, only the first is worked in full."""
    find, figure = question.find.node, figure_of(question)
    if figure is None or figure.node is None:
        return []
    if len(to_latex(figure.node)) > LONGEST_FORMULA:
        return in_unknowns(question).steps[:1]
    kind = tuple(read_quantity(leaf).shape for leaf in leaves(find))
    if kind in shown and len(to_latex(figure.node)) <= _LONGEST_IN_LETTERS:
        return list(filter(None, [verifier(question).step(find, "=", figure.node, ("likewise",))]))
    shown.add(kind)
    steps = list(worked(question, figure, digits).steps)
    # The kernel's own form may be no more than the line before, multiplied out.
    lengths = [len(to_latex(step.right)) for step in steps[-2:] if step.right and not step.reason]
    return steps[:-1] if len(lengths) == 2 and lengths[1] > lengths[0] else steps
