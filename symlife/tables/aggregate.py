"""A table with one rate at each age, from a column of ℓ, of q or of p."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from symlife.errors import SymlifeError
from symlife.tables.frames import Column, titles
from symlife.tables.life_table import LifeTable
from symlife.tables.options import flag
from symlife.tables.series import RADIX, Series, checked_lives, checked_rates, survivors
from symlife.tables.values import Values, only, require_agreement, require_balance


def table(name: str, values: Values, columns: list[Column]) -> LifeTable:
    rate, count = only(columns, "q", "p"), only(columns, "l")
    if rate and count:
        return _finer(name, values, rate, count)
    if rate:
        return _from_rates(name, values.rates(rate))
    if count is None and (count := only(columns, "L")):
        values.notes.append(f"{count.title} was read as the number alive at each age, not as years lived.")
    if count:
        deaths = only(columns, "d")
        return _from_lives(name, values.counts(count), values.counts(deaths) if deaths else None)
    if len(columns) > 1:
        raise SymlifeError(f"several columns have the same meaning: {titles(columns)}", hint="keep only one")
    return _unlabelled(name, values, columns[0])


def _from_rates(name: str, rates: Series, radix: Fraction | None = None) -> LifeTable:
    return LifeTable(name, survivors(checked_rates(rates), radix or RADIX), "q", has_radix=bool(radix))


def _from_lives(name: str, counts: Series, deaths: Series | None = None) -> LifeTable:
    """The deaths in the last row give one age more."""
    lives = checked_lives(counts)
    if deaths:
        require_balance(counts, deaths)
        last = max(lives)
        if lives[last] and 0 <= deaths.values.get(last, -1) <= lives[last]:
            lives[last + 1] = lives[last] - deaths.values[last]
    return LifeTable(name, lives, "l")


def _finer(name: str, values: Values, rate: Column, count: Column) -> LifeTable:
    """Of ℓ and q, the one that is printed more finely."""
    rates, counts = values.rates(rate), values.counts(count)
    lives, yearly = checked_lives(counts), checked_rates(rates)
    require_agreement(counts, rates, f"choose {flag('column', rate.label)} or {flag('column', count.label)}")
    use_lives = min(counts.steps.values()) / max(lives.values()) < min(rates.steps.values())
    used, other = (count, rate) if use_lives else (rate, count)
    values.notes.append(f"Column {used.title} was used; {flag('column', other.label)} uses the other.")
    if not use_lives:
        return _from_rates(name, rates, lives.get(min(yearly)))
    if lives[last := max(lives)] and last in yearly:
        lives[last + 1] = lives[last] * (1 - yearly[last])
    return LifeTable(name, lives, "l")


def _unlabelled(name: str, values: Values, column: Column) -> LifeTable:
    """A column titled "Male" or "2019" is known by its numbers."""
    counts = values.counts(replace(column, role=replace(column.role, kind="l")))
    numbers = [counts.values[age] for age in counts.ages()]
    falling = len(numbers) > 2 and all(a >= b for a, b in pairwise(numbers))
    if falling and numbers[0] >= 1 and not values.options.per:
        values.notes.append(f"The values under {column.title} fall with age, and were read as l.")
        return _from_lives(name, counts)
    if max(numbers[-1], Fraction(1, 2)) < numbers[0] < 1:
        raise SymlifeError(
            f"the values under {column.title} may be q, p or l", hint="title them qx, px or lx"
        )
    values.notes.append(f"The values under {column.title} were read as q.")
    return _from_rates(name, values.rates(column))
