"""Proved bounds on a form that is one number."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

from flint import arb, fmpq

from symlife.allowance import remembered
from symlife.prover import lifting
from symlife.prover.polynomials.forms import Atom, Form, Rational, Stuck
from symlife.refuter.enclosure import enclose
from symlife.refuter.enclosure.effort import Unknown
from symlife.refuter.enclosure.growth import rational
from symlife.refuter.enclosure.precision import working_precision

_BITS = 256
_KEPT = 2**80  # the bounds are rounded outwards to this many parts, to keep later arithmetic small


@remembered(5000)
def bounds(form: Form) -> tuple[Fraction, Fraction] | None:
    if not _is_elementary(form):
        try:
            return enclose(lifting.lift(form.in_order))
        except Stuck:
            return None
    with working_precision(_BITS):
        value = _ball(form)
        value = arb(value.mid(), value.rad() + abs(value.mid()) / _KEPT)
        if not value.is_finite() or not abs(value.mid().man_exp()[1]) < 10_000:
            return None
    with working_precision(100), suppress(Unknown):
        return rational(value.lower()), rational(value.upper())
    return None


def sign(form: Form) -> int:
    """Of a number that may be too large or too small to have `bounds`. It is 0 where none is proved."""
    if not _is_elementary(form):
        return 0
    with working_precision(_BITS):
        value = _ball(form)
        return 1 if value > 0 else -1 if value < 0 else 0


def _is_elementary(form: Form) -> bool:
    return all(part.kind in ("exp", "log", "base", "pi") for part in form.atoms)


def _number(value: Rational) -> arb:
    return arb(fmpq(value.numerator, value.denominator))


def _ball(form: Form) -> arb:
    total = arb(0)
    for monomial, c in form.in_order.terms.items():
        product = _number(c)
        for part, exponent in monomial:
            product *= _of_atom(part) ** (int(exponent) if exponent.denominator == 1 else _number(exponent))
        total += product
    return total


@remembered(5000)
def _of_atom(part: Atom) -> arb:
    if part.kind == "pi":
        return arb.pi()
    inner = _ball(part.args[0])
    return inner.exp() if part.kind == "exp" else inner.log() if part.kind == "log" else inner
