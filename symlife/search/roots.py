"""Where a function that moves one way only crosses 0. The search proposes; enclosures prove the bounds."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from symlife.allowance import spend
from symlife.refuter.enclosure import approximate, holds
from symlife.terms import Term, compare

TOLERANCE = Fraction(1, 10**27)
_SIZES = [Fraction(10) ** power * Fraction(1009, 1000) for power in range(-9, 8)]  # no round ones, such as 1
_ROUGHLY, _MOST_STEPS = Fraction(1, 200), 200


def crossing(function: Term, name: str, lower: Fraction, upper: Fraction | None) -> Fraction | None:
    """A point strictly between the ends, within `TOLERANCE` of which the sign is proved to change."""

    def sign(at: Fraction) -> int:
        spend()
        is_above = holds(compare(function, ">", 0), values={name: at})
        return 0 if is_above is None else 1 if is_above else -1

    def value(at: Fraction) -> Fraction | None:
        spend()
        found = approximate(function, values={name: at}, digits=12)
        return found if isinstance(found, Fraction) else None

    signed = ((point, side) for point in _outwards(lower, upper) if (side := sign(point)))
    if not (change := next((pair for pair in pairwise(signed) if pair[0][1] != pair[1][1]), None)):
        return None
    (near, side), (far, _) = change
    while far - near > (far - lower) * _ROUGHLY:  # far from the root, the values may be too large to hold
        near, far = (middle, far) if sign(middle := (near + far) / 2) == side else (near, middle)
    at_near, at_far = value(near), value(far)
    for _ in range(_MOST_STEPS):  # the secant method
        if at_near is None or at_far is None or at_near == at_far:
            return None
        step = at_far * (far - near) / (at_far - at_near)
        near, at_near, far = (
            far,
            at_far,
            (far - step).limit_denominator(int(10**33 / min(abs(far), Fraction(1)))),
        )
        if far <= lower or (upper is not None and far >= upper):
            return None
        if abs(step) < (margin := abs(far) * TOLERANCE):
            return far if (sign(far - margin), sign(far + margin)) == (side, -side) else None
        at_far = value(far)
    return None


def _outwards(lower: Fraction, upper: Fraction | None) -> Iterator[Fraction]:
    for size in (TOLERANCE, *_SIZES):
        if upper is not None and lower + size >= upper:
            yield upper - TOLERANCE
            return
        yield lower + size
