"""A multiple decrement table, from the numbers who leave by each cause or from their probabilities."""

from __future__ import annotations

import re
from fractions import Fraction

from symlife.errors import SymlifeError
from symlife.tables.frames import Column, titles
from symlife.tables.life_table import LifeTable
from symlife.tables.options import folded
from symlife.tables.series import RADIX, ByAge, ColumnValues, checked_lives, checked_rates, survivors
from symlife.tables.values import Values, only, require_agreement, require_balance


def causes(columns: list[Column]) -> list[Column]:
    """A column for each decrement: numbers who leave if the file has them, otherwise probabilities."""
    named = [column for column in columns if column.role.cause and not column.role.independent]
    if not named and any(column.role.independent for column in columns):
        hint = "state them as givens, with an assumption such as 'UDD in single decrement tables'"
        raise SymlifeError("rates of single decrement tables make no one table by themselves", hint=hint)
    counted = [column for column in named if column.role.kind != "q"]
    rates = [column for column in named if column.role.kind == "q"]
    found = counted if counted and (only(columns, "l") or not rates) else rates
    if all(column.role.cause.isdecimal() for column in found):
        found.sort(key=lambda column: int(column.role.cause))
        if [column.role.cause for column in found] != [str(j) for j in range(1, len(found) + 1)]:
            raise SymlifeError(f"the decrements must be numbered 1, 2, …: there are {titles(found)}")
        return found
    if len({_name(column) for column in found}) < len(found):
        raise SymlifeError(f"two columns name the same decrement: {titles(found)}")
    # Beside other named causes, a plain dx is the deaths; beside a column of deaths, it is the total.
    deaths = only(columns, "d") if found is counted else None
    if not deaths and len(found) > 1 and (rate := only(columns, "q")) and not rate.role.is_symbol:
        deaths = rate  # titled "Mortality"
    if deaths and not any(re.match("d$|death", folded(_name(c))) for c in found):
        return sorted([*found, deaths], key=lambda column: column.index)
    return found


def table(name: str, values: Values, columns: list[Column]) -> LifeTable:
    count, found = only(columns, "l", "L"), causes(columns)
    if values.frame.series(found[0]).ends:
        raise SymlifeError("an abridged table with several decrements is not read")
    parts = [values.rates(cause) if cause.role.kind == "q" else values.counts(cause) for cause in found]
    total = _total(parts, values.notes)
    counts = values.counts(count) if count else None
    radix = checked_lives(counts).get(min(total.values)) if counts else None
    as_rates = any(cause.role.kind == "q" for cause in found) or all(
        0 < max(part.values.values()) < 1 for part in parts
    )
    exits: list[ByAge]
    if as_rates:
        if counts:
            require_agreement(counts, total)
        if (whole := only(columns, "q")) and whole not in found:
            _require_sum(values.rates(whole), total)
        rates = checked_rates(total)
        lives = survivors(rates, radix or RADIX)
        exits = [{age: lives[age] * part.values[age] for age in rates} for part in parts]
    elif counts and radix:
        require_balance(counts, total)
        lives, shares = _balanced(counts, total)
        exits = [{age: part.values[age] * share for age, share in shares.items()} for part in parts]
        if any(counts.values.get(age, value) != value for age, value in lives.items()):
            values.notes.append(f"The decrements were used; {counts.title} differs from them by rounding.")
    else:
        raise SymlifeError(f"the numbers who leave need a column lx, with a value at age {min(total.values)}")
    decrements = dict(zip(map(_name, found), exits, strict=True))
    return LifeTable(name, lives, "q" if as_rates else "l", decrements=decrements, has_radix=bool(radix))


def _require_sum(whole: ColumnValues, total: ColumnValues) -> None:
    for age, rate in whole.values.items():
        if (
            age in total.values
            and abs(rate - total.values[age]) > whole.steps[age] + total.steps[age] + rate / 10**6
        ):
            hint = "if it is the rate of death alone, title it q_death"
            raise whole.fault(age, f"{whole.title} is not {total.title} at age {age}", hint)


def _name(column: Column) -> str:
    return column.role.cause or "death"


def _total(parts: list[ColumnValues], notes: list[str]) -> ColumnValues:
    """The sum of the columns, whose empty cells are filled with 0."""
    total = ColumnValues(" + ".join(part.title for part in parts))
    for part in parts:
        total.rows |= part.rows
    total.values = dict.fromkeys(sorted(total.rows), Fraction(0))
    total.steps = dict(total.values)
    for age in total.ages():
        for part in parts:
            if age not in part.values:
                notes.append("An empty cell among the decrements was read as 0.")
            if part.values.setdefault(age, Fraction(0)) < 0:
                raise part.fault(age, f"{part.title} at age {age} is negative")
            total.values[age] += part.values[age]
            total.steps[age] += part.steps.get(age, 0)
    return total


def _balanced(counts: ColumnValues, total: ColumnValues) -> tuple[dict[int, Fraction], dict[int, Fraction]]:
    """ℓ as its first value less those who left, and the factor on each age's decrements.

    The factor is 1, but at an age where everyone leaves: there it takes up the rounding of earlier rows.
    """
    first = min(total.values)
    lives, shares = {first: counts.values[first]}, {}
    for age, leaving in total.values.items():
        if not lives[age]:
            break
        printed = counts.values.get(age, lives[age])
        if leaving > printed + total.steps[age] / 2:
            raise total.fault(age, f"more leave at age {age} than there are")
        shares[age] = lives[age] / leaving if leaving >= min(lives[age], printed) > 0 else Fraction(1)
        lives[age + 1] = max(lives[age] - leaving * shares[age], Fraction(0))
    return lives, shares
