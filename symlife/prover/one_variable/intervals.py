"""Where a concrete function of one variable is positive and where negative, by interval arithmetic."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import reduce
from itertools import takewhile
from typing import NamedTuple

from flint import arb, arb_poly, fmpq

from symlife import terms
from symlife.allowance import spend
from symlife.refuter.enclosure.precision import working_precision
from symlife.terms import Term

_BITS = 192
_MOST_DEGREE = 60
_MOST_EVALUATIONS = 12_000
_NARROWEST = Fraction(1, 2**96)  # relative to its distance from 0
_FUNCTIONS: dict[str, Callable[..., arb]] = {
    "exp": lambda z: z.lower().exp().union(z.upper().exp()),
    "log": lambda z: z.lower().log().union(z.upper().log()),
    "sin": arb.sin,
    "cos": arb.cos,
    "atan": arb.atan,
    "erfc": arb.erfc,
    "gamma": arb.gamma,
    "uppergamma": lambda a, z: z.gamma_upper(a),
}


class SignedRange(NamedTuple):
    lower: Fraction
    upper: Fraction
    sign: int  # proved on the whole stretch; 0 where none is


def _exact(value: Fraction) -> arb:
    return arb(fmpq(value.numerator, value.denominator))


def _ball(function: Term, centre: arb, offset: arb) -> arb:
    """Its values where the variable is the centre plus an offset."""

    def ball(part: Term) -> arb:
        return _ball(part, centre, offset)

    if (polynomial := _about(function, centre)) is not None:
        return polynomial(offset)
    match function:
        case terms.Constant("pi"):
            return arb.pi()
        case terms.Add(parts):
            return sum(map(ball, parts), arb(0))
        case terms.Mul(parts):
            return math.prod(map(ball, parts), start=arb(1))
        case terms.Pow(base, terms.Num(power)) if power.denominator == 1:
            return ball(base) ** int(power)
        case terms.Pow(base, power):
            return _FUNCTIONS["exp"](_FUNCTIONS["log"](ball(base)) * ball(power))
        case terms.Call(name, args) if name in _FUNCTIONS:
            return _FUNCTIONS[name](*map(ball, args))
    return arb.nan()


def _about(function: Term, centre: arb) -> arb_poly | None:
    """A polynomial in powers of the offset, which bound it far better than its own terms do."""
    match function:
        case terms.Num(value):
            return arb_poly([_exact(value)])
        case terms.Var():
            return arb_poly([centre, 1])
        case terms.Pow(terms.Var(), terms.Num(power)) if power.denominator == 1 and 0 < power <= _MOST_DEGREE:
            return arb_poly([centre, 1]) ** int(power)
        case terms.Add(parts) | terms.Mul(parts):
            found = list(takewhile(lambda inner: inner is not None, (_about(part, centre) for part in parts)))
            if parts and len(found) == len(parts):
                return reduce(operator.add if isinstance(function, terms.Add) else operator.mul, found)
    return None


def stretches(function: Term, lower: Fraction, upper: Fraction) -> Iterator[SignedRange]:
    """From left to right, for a function of one letter. A root is a tiny stretch of sign 0."""
    pending, current = [(lower, upper)], None
    for _ in range(_MOST_EVALUATIONS):
        if not pending:
            break
        spend()
        start, end = pending.pop()
        with working_precision(_BITS):
            value = _ball(function, _exact((start + end) / 2), arb(0, 1) * _exact((end - start) / 2))
        sign = 1 if value > 0 else -1 if value < 0 else 0
        if not sign and end - start > _NARROWEST * max(abs(end), Fraction(1)):
            pending += [((start + end) / 2, end), (start, (start + end) / 2)]
            continue
        if current and current.sign != sign:
            yield current
        current = SignedRange(current.lower if current and current.sign == sign else start, end, sign)
    yield from [current] if current else ()
    yield from [SignedRange(pending[-1][0], upper, 0)] if pending else ()
