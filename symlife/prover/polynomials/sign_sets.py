"""The signs that a quantity may have, and rows, which say that a form is not negative."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from symlife.prover.polynomials.forms import Form, Rational

Signs = frozenset[int]  # those of -1, 0 and 1 that a quantity may have

NEGATIVE, NOUGHT, POSITIVE = Signs({-1}), Signs({0}), Signs({1})
NONNEGATIVE, NONPOSITIVE, NONZERO = NOUGHT | POSITIVE, NOUGHT | NEGATIVE, NEGATIVE | POSITIVE
ANY = NONZERO | NOUGHT
RELATIONS = {"=": NOUGHT, "!=": NONZERO, "<": NEGATIVE, "<=": NONPOSITIVE, ">": POSITIVE, ">=": NONNEGATIVE}


def signs_of(value: Rational) -> Signs:
    return POSITIVE if value.numerator > 0 else NEGATIVE if value.numerator else NOUGHT


@cache
def product_signs(first: Signs, second: Signs) -> Signs:
    return Signs(a * b for a in first for b in second)


@cache
def sum_signs(first: Signs, second: Signs) -> Signs:
    if (1 in first and -1 in second) or (-1 in first and 1 in second):
        return ANY
    return Signs(a or b for a in first for b in second)


def power_signs(base: Signs, exponent: Rational) -> Signs:
    """Of a power that is defined."""
    found = base if exponent % 2 == 1 else Signs(map(abs, base))
    return (found - NOUGHT or ANY) if exponent < 0 else found


class Row(NamedTuple):
    """form ≥ 0, or form > 0. Each monomial counts as one unknown."""

    form: Form
    strict: bool = False


def rows(form: Form, allowed: Signs) -> list[Row]:
    return [Row(form if side > 0 else -form, 0 not in allowed) for side in (1, -1) if -side not in allowed]
