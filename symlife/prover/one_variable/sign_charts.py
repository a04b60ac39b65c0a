"""The signs of a concrete function over its whole range: by intervals up to a point, and by bounds beyond."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import dropwhile, islice, pairwise
from typing import NamedTuple

from symlife import terms
from symlife.prover import algebra
from symlife.prover.lifting import lift
from symlife.prover.one_variable.intervals import SignedRange, stretches
from symlife.prover.one_variable.pieces import Smooth, pieces
from symlife.prover.one_variable.roots import roots
from symlife.prover.one_variable.tail_behaviour import apart
from symlife.prover.order import constants
from symlife.prover.polynomials.factoring import cancel, exp, exponent_of, inverse, is_zero
from symlife.prover.polynomials.forms import INFINITE, ZERO, Form, Split, Stuck, Undefined, add, number
from symlife.prover.scope import Scope
from symlife.terms import Term

_FAR = (64, 1024, 2**14, 2**24)
_MOST_NESTING = 2
_PLAIN = 12  # the largest denominator of an age that is guessed
_NARROW = Fraction(1, 10**27)


class Crossing(NamedTuple):
    near: Fraction  # good to 25 digits
    before: int
    after: int  # the same sign as before, where the function may only touch 0


class SignChart(NamedTuple):
    stretches: Iterator[SignedRange]
    beyond: int | None  # the sign after the last stretch, where that is proved; 0 if the range ends there


def sign_chart(piece: Smooth) -> SignChart | None:
    """None unless all is concrete."""
    lower, upper = piece.lower.constant, piece.upper.constant
    if piece.form.free - {piece.variable} or piece.form.modelled or lower is None:
        return None
    function = _plain(piece.form)
    if piece.upper != INFINITE:
        return None if upper is None else SignChart(stretches(function, lower, upper), 0)
    for far in (lower + step for step in _FAR):
        with suppress(Split, Stuck, Undefined):
            if sign := _sign(replace(piece, lower=number(far)), _MOST_NESTING):
                return SignChart(stretches(function, lower, far), sign)
    return SignChart(stretches(function, lower, lower + _FAR[2]), None)


def crossings(piece: Smooth) -> list[Crossing]:
    """All the roots of a concrete function. Raises `Stuck` unless its sign is proved everywhere else."""
    found, beyond = sign_chart(piece) or ((), None)
    chart = list(found)
    signed = [stretch for stretch in chart if stretch.sign]
    is_wide = any(not sign and stop - start > _NARROW * (stop + 1) for start, stop, sign in chart)
    if beyond is None or is_wide or not signed or beyond not in (0, signed[-1].sign):
        raise Stuck("the roots were not told apart")
    return [Crossing((one.upper + other.lower) / 2, one.sign, other.sign) for one, other in pairwise(signed)]


def first_zero(function: Term, variable: terms.Var, start: Fraction) -> Term | Fraction | None:
    """Where a concrete function stops being positive: exactly, or else nearly if it falls all the way."""
    with suppress(Split, Stuck, Undefined):
        for piece in pieces(function, variable, number(start), INFINITE, Scope()):
            if not piece.inside.positive(piece.form):
                chart = dropwhile(lambda one: not one.sign, (sign_chart(piece) or [()])[0])
                match list(islice(chart, 3)):
                    case [SignedRange(sign=1), SignedRange(lower, upper, 0), *after]:
                        return _zero_between(piece, lower, upper, crosses=bool(after) and after[0].sign < 0)
                    case [SignedRange(sign=1)] if not piece.upper.infinite:
                        pass
                    case _:
                        break
            if not piece.upper.infinite and is_zero(piece.last):
                return lift(piece.upper)
        return None
    # A formula that cannot be cut into pieces, as a tangent cannot, may still be seen to change its sign.
    match list(islice(stretches(function, start, start + _FAR[1]), 3)):
        case [SignedRange(sign=1), SignedRange(lower, _, 0), SignedRange(sign=-1)]:
            return lower
    return None


def _zero_between(piece: Smooth, lower: Fraction, upper: Fraction, crosses: bool) -> Term | Fraction | None:
    def is_a_root(point: Form) -> bool:
        return is_zero(piece.last if point == piece.upper else piece.at(point))

    def falls(start: Form, end: Fraction) -> bool:
        slopes = (sign_chart(replace(piece.slope, lower=start, upper=number(end))) or [()])[0]
        return all(one.sign < 0 or (not one.sign and one.upper - one.lower < _NARROW * end) for one in slopes)

    listed = roots(piece.form, piece.variable, piece.inside) or ()
    within = [root for root in listed if all(map(piece.scope.nonnegative, (root - lower, upper - root)))]
    if len(within) == 1 and is_a_root(within[0]):
        return lift(within[0])
    plainest = lower.limit_denominator(_PLAIN)
    if lower < plainest <= upper and is_a_root(number(plainest)) and falls(number(lower), plainest):
        return terms.Num(plainest)
    return lower if crosses and falls(piece.lower, upper) else None


def _plain(form: Form) -> Term:
    """With one exponential in each term."""
    groups: dict[Form, Form] = {}
    for single in form:
        exponent = exponent_of(next(iter(single.terms)))
        groups[exponent] = groups.get(exponent, ZERO) + single * exp(-exponent)
    return terms.Add(tuple(lift(size) * terms.exp(lift(exponent)) for exponent, size in groups.items()))


def _sign(tail: Smooth, depth: int) -> int:
    """Divided by its largest term, each term is monotonic, and so lies between its values at the ends."""
    if (signs := tail.inside.sign(tail.form)) in ({1}, {-1}):
        return min(signs)
    if not (parts := list(apart(tail))):
        raise Stuck("the form is 0 all along")
    largest = parts[0][1]
    for _, steady, _ in parts[1:]:
        largest = steady if tail.of(steady.form * inverse(largest.form)).last.infinite else largest
    if not depth or any(len(tail.inside.sign(steady.form)) > 1 for _, steady, _ in parts):
        return 0
    ranges = []
    for size, steady, waves in parts:
        ratio = tail.of(steady.form * inverse(largest.form))
        growth = cancel(ratio.slope.form * inverse(ratio.form))
        if growth and not _sign(tail.of(growth), depth - 1):
            return 0
        ends = [
            size * algebra.substitute(ratio.form, {tail.variable: tail.lower}, tail.scope),
            size * ratio.last,
        ]
        ranges.append([end * side for end in ends for side in ((1, -1) if waves else (1,))])
    for side in 1, -1:
        if constants.sign(add(_least([end * side for end in ends], tail) for ends in ranges)) > 0:
            return side * min(tail.inside.sign(largest.form))
    return 0


def _least(numbers: list[Form], tail: Smooth) -> Form:
    return algebra.call("min", tuple(numbers), tail.scope)
