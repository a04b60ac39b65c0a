"""Numbers from a law for qₓ whose products are too long to multiply out, such as Heligman and Pollard's."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from symlife import terms
from symlife.allowance import spend
from symlife.prover.one_variable.pieces import pieces
from symlife.prover.toolkit import INFINITE, Scope, Split, Stuck, Undefined, number
from symlife.refuter.enclosure import approximate, decimal, exact
from symlife.tables import LifeTable
from symlife.terms import Term
from symlife.terms.setting import Setting
from symlife.theory.basis import Basis
from symlife.theory.models.laws import Law
from symlife.theory.models.pieces import replaced
from symlife.theory.models.tables import LabelledTables
from symlife.theory.reading.algebra import whole_number

_DIGITS = 45
_NEGLIGIBLE = Fraction(1, 10**400)
_FEWEST = Fraction(1, 10**200)  # at an age that is conditioned on
_MOST_YEARS = 600
_AGE = terms.Var("x#")


class YearlyLaw(NamedTuple):
    law: Law
    chance: Term  # of surviving a year
    first: int
    end: int | None


def unwieldy_law(basis: Basis, setting: Setting) -> YearlyLaw | None:
    """The law, if it is of this kind."""
    yearly = [law for law in basis.laws if law.form == "p"]
    if len(yearly) != 1 or (law := yearly[0]).life != terms.Life(law.life.name):
        return None
    end, first = whole_number(law.limit), whole_number(law.start)
    if len(law.pieces) > 1 or (end is None and law.end != terms.INFINITY) or first is None:
        return None
    chance = setting.unfold(law.formula(law.pieces[0], _AGE - law.origin))
    chance = replaced(chance, terms.Lives(terms.Life(), terms.ZERO), terms.ONE)  # the radix cancels
    is_unwieldy = terms.letters(chance) == {_AGE.name} and _is_unwieldy(chance, first)
    return YearlyLaw(law, chance, first, end) if is_unwieldy else None


def by_tabulating(value: Term, basis: Basis, setting: Setting, digits: int) -> Fraction | None:
    """From a table of the law that runs until no life is left to speak of. None for any other law."""
    if not (yearly := unwieldy_law(basis, setting)):
        return None
    law, chance, first, end = yearly
    if not (lives := _lives(chance, first, end)):
        return None
    starts = (part.lives for part in terms.walk(value) if isinstance(part, terms.Alive))
    ages = [exact(start.age, setting) for start in starts if isinstance(start, terms.Lives)]
    if any(age is None or lives.get(int(age) + 1, 0) < _FEWEST for age in ages):
        return None
    others = tuple(part for part in setting.definitions if (part.kind, part.givens) != ("law", law.givens))
    table = LabelledTables.of({law.life.name: LifeTable("", lives, "l")})
    found = approximate(value, replace(setting, definitions=others, table=table), digits=digits)
    return found if isinstance(found, Fraction) else None


def _is_unwieldy(chance: Term, first: int) -> bool:
    """Irrational, and with a sum in it. The kernel does better with any other."""
    with suppress(Split, Stuck, Undefined):
        form = pieces(chance, _AGE, number(first), INFINITE, Scope())[-1].form
        has_sum = len(form.terms) > 1 or any(part.kind == "base" for part in form.top)
        return has_sum and exact(chance, values={_AGE.name: first + 2}) is None
    return False


def _lives(chance: Term, first: int, end: int | None) -> dict[int, Fraction] | None:
    lives = {first: Fraction(1)}
    for age in range(first, first + _MOST_YEARS):
        spend()
        if age + 1 == end:
            return {**lives, end: Fraction(0)}
        found = approximate(chance, values={_AGE.name: age}, digits=_DIGITS)
        if not isinstance(found, Fraction) or not 0 < found <= 1:
            return None
        if lives[age] < _NEGLIGIBLE:
            return {**lives, age + 1: Fraction(0)}
        lives[age + 1] = Fraction(decimal(lives[age] * found, _DIGITS))
    return None
