"""Whether an equation that is not exactly true is right to the digits that were printed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from symlife.checking.questions import Question, number, to_the_end
from symlife.errors import SymlifeError
from symlife.notation.tree import Chain, Minus, Node, Number, Power, Times, map_children, walk
from symlife.refuter.enclosure import decimal
from symlife.refuter.refutation import Witness, witness
from symlife.terms import substitute

Sides = tuple[Fraction, Fraction]

_MOST_INPUTS = 60
_EXACT = Fraction(1, 10**25)  # sides as close as this may be equal
_SLACK = Fraction(101, 100)  # the effects of the inputs are added up to first order only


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
    if not (comparison := question.comparison):
        return None
    comparison = substitute(comparison, question.near)
    question = to_the_end(question) or question
    right = number(comparison.right, question.setting, question.prover)
    left = None if right is None else number(comparison.left, question.setting, question.prover)
    return (left, right) if isinstance(left, Fraction) and isinstance(right, Fraction) else None


def proportion(question: Question) -> Sides | None:
    """The sides in units of the right one, where their ratio is a number, as in Āₓ = 1.0248 Aₓ."""
    if not (comparison := question.comparison) or any(map(printed, _sides(question))):
        return None
    ratio = number(comparison.left / comparison.right, question.setting, question.prover)
    return (ratio, Fraction(1)) if isinstance(ratio, Fraction) else None


def _sides(question: Question) -> tuple[Node, ...]:
    return question.claim.sides if isinstance(question.claim, Chain) else ()


def excuse(question: Question) -> str:
    """Why the equation is right to the digits printed. It is empty if it is not, or is proved exactly."""
    if sides := values(question):
        if not agree(question, sides) or (
            abs(sides[0] - sides[1]) <= abs(sides[0]) * _EXACT and question.theorem
        ):
            return ""
        shown, worked = (0, 1) if printed(_sides(question)[0]) else (1, 0)
        figure = printed(_sides(question)[shown])
        cut = figure and figure[1] / 2 < abs(sides[worked]) - abs(sides[shown]) < figure[1]
        how = "right if its digits are cut off, and not rounded" if cut else "right to the digits printed"
        return f"{how}: the value is {decimal(sides[worked], 12)}"
    if (ratio := proportion(question)) and ratio[0] != 1 and agree(question, ratio, proportion):
        return f"right to the digits printed: the sides are in the ratio {decimal(ratio[0], 12)}"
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


def agree(question: Question, sides: Sides, measure: Callable[[Question], Sides | None] = values) -> bool:
    """A result may be rounded or cut off, and each rounded input may be off by half a unit."""
    written = _sides(question)
    results = [index for index in (1, 0) if _may_be_rounded(written[index])]
    # Of two numerals, the shorter is the rounded one.
    numerals = {index: printed(written[index]) or (None, 0) for index in results}
    results.sort(key=lambda index: -numerals[index][1])
    index = results[0] if results else 1
    found = printed(written[index]) if results else None
    excess = (sides[1 - index] - sides[index]) * (-1 if sides[index] < 0 else 1)
    unit, radius = found[1] if found else Fraction(0), Fraction(0)

    def close() -> bool:
        return -unit / 2 - radius <= excess < unit + radius

    for numeral in list(_inputs(question, whole_too=sides[1 - index].denominator != 1))[:_MOST_INPUTS]:
        if close():
            break
        if not (found and numeral is found[0]) and (moved := _moved(question, numeral, measure)):
            radius += abs(moved[0] - moved[1] - sides[0] + sides[1]) * _SLACK
    return close()


def agree_in(question: Question, found: Witness) -> bool:
    """Whether rounding can account for the gap in a counterexample."""

    def measure(other: Question) -> Sides | None:
        assert other.comparison
        again = witness(other.setting, found.model, (other.comparison.left, other.comparison.right))
        return _finite(again) if again else None

    sides = _finite(found)
    return sides is not None and agree(question, sides, measure)


def _finite(found: Witness) -> Sides | None:
    left, right = found.sides
    return (left, right) if isinstance(left, Fraction) and isinstance(right, Fraction) else None


def _inputs(question: Question, whole_too: bool) -> Iterator[Number]:
    """The constants of a law define the model, and so are exact."""
    laws = {text for law in question.basis.laws for text in law.givens}
    for node in (question.claim, *(given.node for given in question.givens if given.text not in laws)):
        yield from _long_numerals(node, whole_too)


def _long_numerals(node: Node, whole_too: bool) -> Iterator[Number]:
    """Those of four significant digits or more. A whole one counts only where it is not round."""
    for part in walk(node):
        if isinstance(part, Number) and _digits(part) >= 4:
            yield from [part] if part.places or (whole_too and part.value % 100) else []


def _moved(question: Question, numeral: Number, measure: Callable[[Question], Sides | None]) -> Sides | None:
    for side in 1, -1:
        other = replace(
            numeral, value=numeral.value + Fraction(side, 2 * 10**numeral.places), places=numeral.places + 1
        )

        def swapped(node: Node, other: Number = other) -> Node:
            return other if node is numeral else map_children(node, swapped)

        givens = [replace(given, node=swapped(given.node)) for given in question.givens]
        with suppress(SymlifeError):
            if found := measure(Question(swapped(question.claim), givens, question.table, question.supposed)):
                return found
    return None
