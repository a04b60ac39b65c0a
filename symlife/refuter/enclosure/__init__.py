"""Values of concrete terms: exact where that is possible, and otherwise between proved bounds.

This half of the kernel works from the definitions, and shares no code with the normal form.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from decimal import Context, Decimal
from fractions import Fraction

from flint import fmpz

from symlife.refuter.enclosure import balls
from symlife.refuter.enclosure.effort import Unknown
from symlife.refuter.enclosure.evaluation import FAILURES, Evaluator
from symlife.refuter.enclosure.forms import Form, vanishes
from symlife.refuter.enclosure.growth import rational
from symlife.refuter.enclosure.signs import Value
from symlife.refuter.enclosure.states.evaluation import ChainEvaluator
from symlife.terms import Condition, Operand, Term, term
from symlife.terms.setting import Setting

Values = Mapping[str, Operand]
NO_SETTING = Setting()
_LONG = 20_000  # bits


def _prepared(setting: Setting, values: Values | None) -> tuple[Evaluator, dict[str, Value]]:
    evaluator = ChainEvaluator(table=setting.table)
    return evaluator, {name: evaluator.value(term(value), {}) for name, value in (values or {}).items()}


def _evaluated(subject: Term, setting: Setting, values: Values | None) -> Value:
    evaluator, letters = _prepared(setting, values)
    return evaluator.value(setting.unfold(subject), letters)


def bounds(form: Form, digits: int) -> tuple[Fraction, Fraction]:
    """Proved bounds, which agree to `digits` digits if that can be had."""
    if form.rational is not None:
        return form.rational, form.rational
    for value in balls.refinements(form):
        if value.rel_accuracy_bits() > digits * math.log2(10) + 3:
            break
        if value.contains(0) and vanishes(form):
            return Fraction(0), Fraction(0)
    centre, radius = rational(value.mid()), rational(value.rad())
    near = centre.limit_denominator(10**9)
    if abs(near - centre) <= radius and vanishes(form - near):
        return near, near
    return centre - radius, centre + radius


def estimate(value: Value, digits: int = 20) -> Fraction | float:
    """The value to `digits` significant digits. A float is ±∞."""
    if isinstance(value, float):
        return value
    lower, upper = bounds(value, digits)
    if (upper - lower) * 10**digits > abs(lower + upper):
        raise Unknown("too few digits are certain")
    return (lower + upper) / 2


def enclose(
    subject: Term, setting: Setting = NO_SETTING, values: Values | None = None, digits: int = 20
) -> tuple[Fraction, Fraction] | None:
    """Proved bounds, which are equal if the value is found to be rational. None if there are none."""
    with suppress(*FAILURES):
        if isinstance(value := _evaluated(subject, setting, values), Form):
            return bounds(value, digits)
    return None


def exact(subject: Term, setting: Setting = NO_SETTING, values: Values | None = None) -> Fraction | None:
    found = enclose(subject, setting, values)
    return found[0] if found and found[0] == found[1] else None


def approximate(
    subject: Term, setting: Setting = NO_SETTING, values: Values | None = None, digits: int = 20
) -> Fraction | float | None:
    """The value to `digits` significant digits, or ±∞ where divergence is proved."""
    with suppress(*FAILURES):
        return estimate(_evaluated(subject, setting, values), digits)
    return None


def holds(condition: Condition, setting: Setting = NO_SETTING, values: Values | None = None) -> bool | None:
    """None where the condition is undefined, or cannot be decided."""
    with suppress(*FAILURES):
        evaluator, letters = _prepared(setting, values)
        return evaluator.truth(setting.unfold(condition), letters)
    return None


def decimal(value: Fraction | float, digits: int = 6) -> str:
    """
    >>> decimal(Fraction(2, 3)), decimal(Fraction(1500)), decimal(Fraction(3, 10**22))
    ('0.666667', '1500', '3e-22')
    """
    if value in (math.inf, -math.inf):
        return "∞" if value > 0 else "-∞"
    above, below = value.as_integer_ratio()
    context = Context(prec=digits, Emax=10**7, Emin=-(10**7))
    shift = 0
    if max(above.bit_length(), below.bit_length()) > _LONG:  # Decimal would take quadratic time to read it
        shift = digits + 20 - int((above.bit_length() - below.bit_length()) * math.log10(2))
        scale = fmpz(10) ** abs(shift)
        above, below = int(scale * above // below if shift > 0 else above // (scale * below)), 1
    rounded = context.normalize(context.scaleb(context.divide(Decimal(above), Decimal(below)), -shift))
    return format(rounded, "f" if -7 < rounded.adjusted() < max(digits, 12) else "e")
