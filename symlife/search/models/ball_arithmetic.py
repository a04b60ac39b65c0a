"""Signs, powers and slopes of the balls that estimates are made of. One that is in doubt is `Unknown`."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from flint import arb, fmpq

from symlife.refuter.enclosure.binders import Gone
from symlife.refuter.enclosure.effort import Unknown
from symlife.refuter.enclosure.precision import working_precision

BITS = 128
ZERO, ONE, _STEP = arb(0), arb(1), arb(2.0**-50)
TIE = 2.0**-80  # a ball about 0 that is narrower than this is 0
_CLEAR, _CLOSE = 30, 3e-5  # radii between sides that differ; the widest radius of sides that agree


def order(left: arb, right: arb, *, closely: bool = False) -> int | None:
    """The sign of left − right, if that is clear. It is 0 for 5 equal digits, or `closely` for 24."""
    with working_precision(BITS):
        gap = left - right
        centre, radius = gap.mid(), gap.rad()
        if not gap.is_finite():
            return None
        if abs(centre) > _CLEAR * radius:
            return 1 if centre > 0 else -1
        widest = TIE if closely else _CLOSE * max(1, abs(float(left)))
        return 0 if abs(centre) <= radius < widest else None


def ball(value: Fraction) -> arb:
    return arb(value.numerator if value.denominator == 1 else fmpq(value.numerator, value.denominator))


def sign_of(value: arb) -> int:
    if value > ZERO:
        return 1
    if value < ZERO:
        return -1
    if value.is_finite() and float(value.rad()) < TIE:
        return 0
    raise Unknown("a sign is in doubt")


def alive(lives: arb) -> arb:
    if not sign_of(lives):
        raise Gone("no one is left")
    return lives


def not_negative(base: arb) -> arb:
    if sign_of(base) < 0:
        raise Unknown("a body that alternates may do anything between two samples")
    return base


def whole_part(value: arb) -> arb:
    nearest = (value + 0.5).mid().floor()
    return nearest - 1 if sign_of(value - nearest) < 0 else nearest


def raised(base: arb, exponent: arb) -> arb:
    if (sign := sign_of(base)) > 0:
        return base**exponent
    if not sign and (growth := sign_of(exponent)) >= 0:
        return ZERO if growth else ONE
    if sign_of(exponent - (whole := whole_part(exponent))):
        raise Unknown("a root of a negative number")
    return base**whole


def slope(function: Callable[[arb], arb], at: arb) -> arb:
    """From the right. Two steps of different lengths show the error."""
    here = function(at)
    near, far = ((function(at + step) - here) / step for step in (_STEP, 2 * _STEP))
    return near + (far - near) * arb(0, 4)


def any_slope(function: Callable[[arb], arb], at: arb) -> arb:
    """A value from samples is too rough for a short step. Longer ones are extrapolated, as by Richardson."""
    if float((here := function(at)).rad()) < TIE:
        return slope(function, at)
    near, middle, far = ((function(at + step) - here) / step for step in (2**-10, 2**-9, 2**-8))
    return 2 * near - middle + (2 * near - 3 * middle + far) * arb(0, 2)
