"""Whether an equation that is not exactly true is right to the digits that were printed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from enum import StrEnum
from fractions import Fraction

from symlife.checking.questions import Question, number, to_the_end
from symlife.errors import SymlifeError
from symlife.notation.tree import (
    Chain,
    Function,
    Minus,
    Node,
    Number,
    Power,
    Symbol,
    Times,
    children,
    map_children,
)
from symlife.refuter.enclosure import decimal
from symlife.refuter.enclosure.evaluation import FAILURES
from symlife.refuter.refutation import Witness, World, witness
from symlife.terms import substitute
from symlife.theory.basis import Basis
from symlife.theory.givens.statements import Given

Sides = tuple[Fraction, Fraction]
Measure = Callable[[Question], Sides | None]
Moves = dict[Number, int]

_MOST_INPUTS = 60
_EXACT = Fraction(1, 10**25)  # sides as close as this may be equal
_SLACK = Fraction(101, 100)  # for a sum of the inputs' separate effects
MOST_EXCUSED = Fraction(2, 100)
_MOST_GROWTH, _STEP_OF_A_RATE = Fraction(5, 4), Fraction(1, 400)  # of a factor 1 + i


def _digits(numeral: Number) -> int:
    return len(str(int(numeral.value * 10**numeral.places))) if numeral.value < 10**100 else 100


def printed(side: Node) -> tuple[Number, Fraction] | None:
    """The numeral of a side that is just a number, and the size of a unit in its last place."""
    match side:
        case Minus(operand):
            return printed(operand)
        case Number(_, places):
            return side, Fraction(1, 10**places)
        case Times((Number(_, places) as numeral, Power(Number(10, 0), exponent))):
            if (power := printed(exponent)) and power[1] == 1 and power[0].value < 1000:
                sign = -1 if isinstance(exponent, Minus) else 1
                return numeral, Fraction(10) ** (sign * int(power[0].value) - places)
    return None


def values(question: Question) -> Sides | None:
    """Both sides, where the givens make them numbers."""
    if not question.comparison:
        return None
    right = _value(question, 1)
    left = None if right is None else _value(question, 0)
    return (left, right) if isinstance(left, Fraction) and isinstance(right, Fraction) else None


def _value(question: Question, index: int) -> Fraction | float | None:
    """A side that was worked out under the same givens is not worked out again."""
    assert question.comparison
    side = (question.comparison.left, question.comparison.right)[index]
    written = _sides(question)[index] if _sides(question) else question.claim
    if (key := (index, written, question.givens)) not in question.numbers:
        closed = to_the_end(question) or question
        question.numbers[key] = number(substitute(side, question.near), closed.setting, closed.prover)
    return question.numbers[key]


def proportion(question: Question) -> Sides | None:
    """The sides in units of the right one, where their ratio is a number, as in Āₓ = 1.0248 Aₓ."""
    if not (comparison := question.comparison) or any(map(printed, _sides(question))):
        return None
    ratio = number(comparison.left / comparison.right, question.setting, question.prover)
    return (ratio, Fraction(1)) if isinstance(ratio, Fraction) else None


def _sides(question: Question) -> tuple[Node, ...]:
    return question.claim.sides if isinstance(question.claim, Chain) else ()


class Fit(StrEnum):
    """How a printed result comes to differ from the value."""

    ROUNDED = "right to the digits printed"
    CUT_OFF = "right if its digits are cut off, and not rounded"
    INPUTS = "explained by rounded inputs"


def excuse(question: Question) -> str:
    """Why the equation is right to the digits printed. It is empty if it is not, or is proved exactly."""
    if sides := values(question):
        fit = agree(question, sides)
        if not fit or (abs(sides[0] - sides[1]) <= abs(sides[0]) * _EXACT and question.theorem):
            return ""
        return f"{fit}: the value is {decimal(sides[1 - _result(question)[0]], 12)}"
    if (ratio := proportion(question)) and ratio[0] != 1 and (fit := agree(question, ratio, proportion)):
        return f"{fit}: the sides are in the ratio {decimal(ratio[0], 12)}"
    return ""


def has_rounding(question: Question) -> bool:
    """Whether the claim itself holds a figure that may have been rounded."""
    if not (question.is_equation and _sides(question)):
        return False
    quoted = bool(question.givens or question.table)  # a long whole number may be a rounded ℓ
    return any(map(_may_be_rounded, _sides(question))) or any(_long_numerals(question.claim, quoted))


def _may_be_rounded(side: Node) -> bool:
    found = printed(side)
    return found is not None and (found[1] < 1 or _digits(found[0]) >= 3)


def _result(question: Question) -> tuple[int, Number | None, Fraction]:
    """The side that is the printed result, its numeral and its unit. Of two, that is the shorter."""
    written = _sides(question)
    found = [
        (index, *one)
        for index in (1, 0)
        if _may_be_rounded(written[index]) and (one := printed(written[index]))
    ]
    return max(found, key=lambda one: one[2]) if found else (1, None, Fraction(0))


def agree(question: Question, sides: Sides, measure: Measure = values) -> Fit | None:
    """A result may be rounded or cut off, and each rounded input may be off by half a unit."""
    index, result, unit = _result(question)
    way = -1 if sides[index] < 0 else 1
    most = unit if result and _digits(result) >= 3 else unit / 2

    def excess(pair: Sides) -> Fraction:
        return (pair[1 - index] - pair[index]) * way

    gap = excess(sides)
    if abs(gap) <= unit / 2:
        return Fit.ROUNDED
    if 0 < gap < most:
        return Fit.CUT_OFF
    if abs(gap) - unit / 2 > abs(sides[1 - index]) * MOST_EXCUSED:
        return None
    towards, needed = (-1, gap - most) if gap > 0 else (1, -unit / 2 - gap)
    moves: Moves = {}
    gained = Fraction(0)
    inputs = (one for one in _inputs(question, sides[1 - index].denominator != 1) if one is not result)
    for numeral in list(dict.fromkeys(inputs))[:_MOST_INPUTS]:
        for side in 1, -1:
            moved = _moved(question, {numeral: side}, result, measure)
            if moved and (gain := (excess(moved) - gap) * towards) > 0:
                moves[numeral], gained = side, gained + gain
            if numeral in moves or (moved and excess(moved) == gap):
                break
        # The inputs must be able to give the result all at once, and not only to first order.
        if moves and gained * _SLACK >= needed:
            moved = _moved(question, moves, result, measure)
            if moved and (excess(moved) - gap) * towards >= needed:
                return Fit.INPUTS
    return None


def agree_in(question: Question, found: Witness) -> bool:
    """Whether rounding can account for the gap in a counterexample."""

    def measure(other: Question) -> Sides | None:
        assert other.comparison
        sides = other.comparison.left, other.comparison.right
        if other.givens != question.givens:
            return _finite(again) if (again := witness(other.setting, found.model, sides)) else None
        with suppress(*FAILURES):  # the model is known to meet them
            world = World(other.setting, found.model)
            return _finite(
                replace(found, exact=tuple(world.value(other.setting.unfold(side)) for side in sides))
            )
        return None

    sides = _finite(found)
    return sides is not None and agree(question, sides, measure) is not None


def _finite(found: Witness) -> Sides | None:
    left, right = found.sides
    return (left, right) if isinstance(left, Fraction) and isinstance(right, Fraction) else None


def defining_the_model(basis: Basis) -> set[str]:
    """The givens that state a law or its constants, which are exact."""
    constants = {name for law in basis.laws for name in law.parameters}
    values = (value.given for value in basis.setting.values if value.letter in constants)
    return {*values, *(text for law in basis.laws for text in law.givens)}


def is_a_factor(value: Fraction) -> bool:
    """Whether it looks like 1 + i, as 1.045 does, and so is exact."""
    return 1 < value < _MOST_GROWTH and (value / _STEP_OF_A_RATE).denominator == 1


def _data(question: Question) -> list[Given]:
    exact = defining_the_model(question.basis)
    return [given for given in question.givens if given.text not in exact]


def _inputs(question: Question, whole_too: bool) -> Iterator[Number]:
    """A whole number may be a rounded ℓ, if it is a datum or may have been read from a table."""
    data = [numeral for given in _data(question) for numeral in _long_numerals(given.node, whole_too)]
    for numeral in _long_numerals(question.claim, whole_too):
        yield from [numeral] if numeral.places or question.table or numeral in data else []
    yield from data


def _long_numerals(node: Node, whole_too: bool) -> Iterator[Number]:
    """Those of four significant digits or more, but for ages, exponents and factors such as 1.045."""
    match node:
        case Number(value, places):
            if _digits(node) >= 4 and not is_a_factor(value) and (places or (whole_too and value % 100)):
                yield node
        case Power(Number(value) as base):
            if not (1 < value < _MOST_GROWTH and _digits(base) == 4):
                yield from _long_numerals(base, whole_too)
        case Power(base):
            yield from _long_numerals(base, whole_too)
        case Symbol() | Function("exp"):
            return
        case _:
            yield from (numeral for part in children(node) for numeral in _long_numerals(part, whole_too))


def _moved(question: Question, moves: Moves, result: Number | None, measure: Measure) -> Sides | None:
    """The sides, with each of these inputs half a unit up or down wherever it is written."""
    data = _data(question)
    written = (question.claim, *(given.node for given in data))
    places = {id(one) for node in written for one in _long_numerals(node, True) if one is not result}

    def swapped(node: Node) -> Node:
        if isinstance(node, Number) and id(node) in places and node in moves:
            return Number(node.value + Fraction(moves[node], 2 * 10**node.places), node.places + 1)
        return map_children(node, swapped)

    givens = [
        replace(given, node=swapped(given.node)) if given in data else given for given in question.givens
    ]
    with suppress(SymlifeError):
        moved = Question(swapped(question.claim), givens, question.table, question.supposed)
        moved.numbers = question.numbers
        return measure(moved)
    return None
