"""Why the figures of a worked example may disagree with ours, and be no mistake."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

from symlife.documents.shapes import features_of, figures_in, is_lone, substituted
from symlife.notation import build, to_latex, tree
from symlife.notation.tree import Node
from symlife.steps import Counterexample, Step

DRIFT = Fraction(1, 1000)  # figures carried through a calculation may come to differ by this share
_PRINTED = Fraction(1, 20_000)
_ALIKE = Fraction(1, 100)
_LONG = 10_000  # with five digits, four are not the same by chance
OTHER_UNITS = 99  # times, as a premium for 1,000 is that for 1, or a rate per thousand is the rate


def excuse(claim: tree.Chain, found: Counterexample | None, *, has_units: bool) -> str:
    """What else could explain a counterexample. `has_units` says that a symbol stands against a figure."""
    if not found:
        return ""
    try:
        left, right = Fraction(found.left), Fraction(found.right)
    except ValueError:
        return ""
    if has_units and left and right / left > OTHER_UNITS:
        return f"the sides are {found.left} and {found.right}, which may be in other units"
    if _is_rounded_off(claim, left, right) or (
        features_of(claim).has_figures and abs(left - right) <= _room(claim, left)
    ):
        return f"the sides are {found.left} and {found.right}, which may be rounding along the way"
    return ""


def _is_rounded_off(claim: tree.Chain, value: Fraction, printed: Fraction) -> bool:
    """A short decimal may have been cut off, a count rounded either way, and an amount to tens."""
    result = claim.sides[1]
    if not isinstance(result, tree.Number) or printed == 1 or abs(value - printed) * 5 > abs(value):
        return False
    digits = str(printed)
    if (
        not result.places
        and len(digits.rstrip("0")) > (claim.relations[0].sign == "=")
        and digits.endswith("0")
    ):
        return 2 * abs(value - printed) <= Fraction(10) ** (len(digits) - len(digits.rstrip("0")))
    return 0 < value - printed < Fraction(1, 10**result.places) or (
        not result.places and 0 < printed - value < 1
    )


def ratio_in(found: Counterexample | None) -> Fraction | None:
    """That of the right side to the left."""
    with suppress(ValueError, ZeroDivisionError):
        return Fraction(found.right) / Fraction(found.left) if found else None
    return None


def is_of_a_like_model(claim: tree.Chain, failed: Step) -> bool:
    """A figure that is close to a table's, and is not that miscopied, was not taken from it."""
    ratio, printed = ratio_in(failed.counterexample), claim.sides[1]
    if not (ratio and failed.counterexample and is_lone(claim.sides[0]) and DRIFT < abs(ratio - 1) < _ALIKE):
        return False
    if not isinstance(printed, tree.Number):
        return True
    tabulated = build.decimal(failed.counterexample.left, printed.places)
    return sorted(to_latex(tabulated)) != sorted(to_latex(printed)) and not differ_in_one_digit(
        tabulated, printed
    )


def is_as_tabulated(found: Counterexample | None) -> bool:
    """Whether the sides are as close as a table that is printed to five or six digits leaves them."""
    left, right = (Fraction(found.left), Fraction(found.right)) if found else (Fraction(0), Fraction(1))
    return abs(left - right) <= abs(left) * _PRINTED


def is_long(figure: tree.Number) -> bool:
    return bool(figure.value * 10**figure.places >= _LONG)


def differ_in_one_digit(one: Node, other: Node) -> bool:
    digits = to_latex(one), to_latex(other)
    return len(digits[0]) == len(digits[1]) and sum(a != b for a, b in zip(*digits, strict=True)) == 1


def _room(claim: tree.Chain, size: Fraction) -> Fraction:
    """Plain arithmetic on long figures has been allowed its rounding already, and gets little more."""
    working, result = claim.sides
    room = DRIFT * abs(size)
    if (
        features_of(claim).is_number
        and isinstance(result, tree.Number)
        and not any(map(_is_short, figures_in(working)))
        and not any(isinstance(part, tree.Power) and figures_in(part.exponent) for part in tree.walk(working))
    ):
        return min(room, Fraction(2, 10**result.places))
    return room


def _is_short(figure: Node) -> bool:
    """Three digits may have been rounded, and are too few for the checker to allow for it."""
    return (
        isinstance(figure, tree.Number)
        and figure.places > 0
        and 100 <= figure.value * 10**figure.places < 1000
    )


def coefficients(side: Node, letter: Node) -> tuple[Node, Node] | None:
    """The constant term and the letter's factor, if the side is linear in the letter as it is written."""
    if letter not in tree.walk(side):
        return side, build.ZERO
    match side:
        case tree.Symbol() if side == letter:
            return build.ZERO, build.ONE
        case tree.Plus(terms):
            pairs = [pair for term in terms if (pair := coefficients(term, letter))]
            sums = (build.plus(*(pair[n] for pair in pairs if pair[n] != build.ZERO)) for n in (0, 1))
            return (next(sums), next(sums)) if len(pairs) == len(terms) else None
        case tree.Minus() | tree.Times() | tree.Quotient():
            holders = [part for part in tree.children(side) if letter in tree.walk(part)]
            is_linear = len(holders) == 1 and holders[0] is not getattr(side, "bottom", None)
            if is_linear and (pair := coefficients(holders[0], letter)):
                constant, factor = (_in_place_of(holders[0], part, side) for part in pair)
                return constant, factor
    return None


def _in_place_of(old: Node, new: Node, side: Node) -> Node:
    if new == build.ZERO:
        return new
    changed = tree.map_children(side, lambda child: new if child is old else child)
    return build.times(*changed.factors) if isinstance(changed, tree.Times) else changed


def at_a_point(side: Node) -> Node:
    for letter in sorted(features_of(side).indices):
        side = substituted(side, tree.Symbol(letter), build.ONE)
    return side
