"""The textbooks' standard tables, computed from their published formulas."""

from __future__ import annotations

from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import cache

from symlife.tables.life_table import LifeTable

# Dickson, Hardy and Waters
_A, _B, _C = Decimal("0.00022"), Decimal("0.0000027"), Decimal("1.124")
_SELECT_FACTOR, _SELECT_PERIOD = Decimal("0.9"), 2
_FIRST_AGE, _LAST_AGE, _RADIX = 20, 130, 100_000
_WORKING, _KEPT = Context(prec=40), Context(prec=30)

_LAW = rf"\mu_x = {_A} + {_B} \cdot {_C}^x"
_MAKEHAM = f"Makeham's law with A = {_A}, B = {_B} and c = {_C}"


def _lives(age: int) -> Decimal:
    """μ_x = A + B c^x."""
    hazard = _A * (age - _FIRST_AGE) + _B * (_C**age - _C**_FIRST_AGE) / _C.ln()
    return _RADIX * (-hazard).exp()


def _select_lives(selected: int, duration: int) -> Decimal:
    """μ_[x]+s = 0.9^(2−s) μ_(x+s), integrated from `duration` to the end of the select period."""

    def antiderivative(s: int) -> Decimal:
        makeham = _B * _C ** (selected + s) / (_C / _SELECT_FACTOR).ln() - _A / _SELECT_FACTOR.ln()
        return _SELECT_FACTOR ** (_SELECT_PERIOD - s) * makeham

    return (
        _lives(selected + _SELECT_PERIOD) * (antiderivative(_SELECT_PERIOD) - antiderivative(duration)).exp()
    )


@cache
def ultimate() -> LifeTable:
    with localcontext(_WORKING):
        lives = {age: Fraction(_KEPT.plus(_lives(age))) for age in range(_FIRST_AGE, _LAST_AGE + 1)}
    notes = (f"It follows {_MAKEHAM}.",)
    return LifeTable("Standard Ultimate Life Table", lives, "l", notes=notes, law=(_LAW,), source="SULT")


@cache
def select() -> LifeTable:
    with localcontext(_WORKING):
        rows = {
            x: {x + t: Fraction(_KEPT.plus(_select_lives(x, t))) for t in range(_SELECT_PERIOD)}
            for x in range(_FIRST_AGE, _LAST_AGE - _SELECT_PERIOD + 1)
        }
    notes = (f"It follows {_MAKEHAM}; s years after selection the force is 0.9^(2−s) times that.",)
    name = "Standard Select Survival Model"
    return LifeTable(name, ultimate().ultimate, "l", rows, _SELECT_PERIOD, notes=notes, source="SSSM")


@cache
def illustrative() -> LifeTable:
    """The table of Bowers et al., which follows its law from age 13, on the radix of the SOA's exams."""
    a, b, power, first, radix = Decimal("0.0007"), Decimal("0.00005"), Decimal("0.04"), 13, 9_680_788
    with localcontext(_WORKING):
        c = 10**power
        hazards = {x: a * (x - first) + b * (c**x - c**first) / c.ln() for x in range(first, _LAST_AGE + 1)}
        lives = {age: Fraction(_KEPT.plus(radix * (-hazard).exp())) for age, hazard in hazards.items()}
    notes = (f"It follows Makeham's law with A = {a}, B = {b} and c = 10^{power}, which holds from age 13.",)
    law = (rf"\mu_x = {a} + {b} \cdot 10^{{{power}x}}",)
    return LifeTable("Illustrative Life Table", lives, "l", notes=notes, law=law, source="ILT")


BUILT_IN = {
    **dict.fromkeys(("ilt", "illustrative", "illustrativelifetable"), illustrative),
    **dict.fromkeys(("sult", "susm", "standardultimate", "standardultimatelifetable"), ultimate),
    **dict.fromkeys(("sssm", "sslt", "standardselect", "standardselectsurvivalmodel"), select),
}
