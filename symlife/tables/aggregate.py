"""A table with one rate at each age or in each age group, from a column of ℓ, of q, of p or of m."""

from __future__ import annotations

import re
from fractions import Fraction

from symlife.errors import SymlifeError
from symlife.patterns import regex
from symlife.tables import evidence
from symlife.tables.frames import Column, titles
from symlife.tables.life_table import LifeTable
from symlife.tables.options import Ambiguous, flag
from symlife.tables.series import RADIX, ColumnValues, checked_lives, checked_rates, survivors
from symlife.tables.subjects import names_central_rates, refuse_other_subjects
from symlife.tables.values import Values, only, require_agreement, require_balance

TITLE_IT = "if the values are q or l all the same, title them qx or lx"

_OVER_THE_GROUP = regex(r"\bn_?\{?[qp]|[qp]\(x, ?n|[45]_?[qp]|probab|wahrsch|quotient", re.IGNORECASE)


def table(name: str, values: Values, named: Column | None) -> LifeTable:
    """`named` is the column that was asked for."""
    columns = values.columns
    if found := [f"{c.title} as {c.role.kind}" for c in columns if c.role.partner is not None]:
        values.notes.append(f"Since their numbers agree, columns were read thus: {', '.join(found)}.")
    filled = [column for column in columns if column.role.kind not in ("l", "q") or values.has(column)]
    rate, count = only(filled or columns, "q", "p"), only(filled or columns, "l")
    if named:
        rate, count = (
            (named if named.role.kind in ("q", "p") else None),
            (named if named.role.kind == "l" else None),
        )
        columns = [named]
    if rate and not (rate.role.is_symbol or count or rate.role.partner is not None):
        refuse_other_subjects(f"{values.said}\n{rate.title}", only_factors=True)
        if names_central_rates(values.said) and "rate" in rate.title.lower():
            return _from_central_rates(name, values, rate)
    if rate and count:
        return _finer(name, values, rate, count)
    if rate:
        rates, beside = _whole_rates(values, rate), only(values.columns, "l")
        return _from_rates(
            name, rates, values.counts(beside).values.get(min(rates.values)) if beside else None
        )
    if count is None and (count := only(columns, "L")):
        if only(values.columns, "l", "T", "e"):
            raise SymlifeError(f"{count.title} holds years lived, which make no life table")
        values.notes.append(f"{count.title} was read as the number alive at each age, not as years lived.")
    if count:
        deaths = only(columns, "d")
        values.note_disagreements(count, [deaths] if deaths else [])
        return _from_lives(
            name, values.counts(count), values.counts(deaths) if deaths else None, values.open_age
        )
    if central := only(columns, "m"):
        return _from_central_rates(name, values, central)
    if len(columns) > 1:
        raise SymlifeError(f"several columns have the same meaning: {titles(columns)}", hint="keep only one")
    if columns[0].role.kind and not columns[0].role.select:
        raise SymlifeError(f"{columns[0].title} is none of l, q, p and m, so it makes no life table")
    return _unlabelled(name, values, columns[0])


def _whole_rates(values: Values, column: Column) -> ColumnValues:
    """With no ℓ to show it, the rate of an age group may be that of one year within the group."""
    rates = values.rates(column)
    if not rates.values:
        raise SymlifeError(f"{rates.title} has no values")
    is_full = min(rates.values) == 0 and 1 in values.all_rates(column).values.values()
    if rates.ends and not (
        is_full or only(values.columns, "l") or _OVER_THE_GROUP.search(" ".join(column.titles))
    ):
        age = next(age for age in rates.values if rates.after(age) > age + 1 or age not in rates.ends)
        message = (
            f"the table is abridged, and {rates.title} may be the rate of one year or of the whole age group"
        )
        raise rates.fault(age, message, "if it is the chance of dying within the group, title it nqx")
    return rates


def _from_rates(name: str, rates: ColumnValues, radix: Fraction | None = None) -> LifeTable:
    lives = survivors(checked_rates(rates), radix or RADIX, rates.ends)
    return LifeTable(name, lives, "q", has_radix=bool(radix))


def _from_lives(
    name: str, counts: ColumnValues, deaths: ColumnValues | None = None, open_age: int | None = None
) -> LifeTable:
    """The deaths in the last row give one age more."""
    lives = checked_lives(counts)
    if deaths:
        require_balance(counts, deaths)
        last = max(lives)
        if lives[last] and last != open_age and 0 <= deaths.values.get(last, -1) <= lives[last]:
            lives[counts.after(last)] = lives[last] - deaths.values[last]
    return LifeTable(name, lives, "l")


def _from_central_rates(name: str, values: Values, column: Column) -> LifeTable:
    rates = values.rates(column.of_kind("m"))
    if rates.ends:
        raise SymlifeError(
            "central rates of age groups make no life table", hint="give a column of l or of q"
        )
    ages = rates.ages()
    if wrong := [age for age in ages if not 0 <= rates.values[age] < 10]:
        message = f"{rates.title} at age {wrong[0]} is {rates.shown(wrong[0])}, which is no central rate"
        raise rates.scale_fault(wrong[0], message)
    values.notes.append("It gives central rates m, which fix q only under an assumption such as UDD or CFM.")
    central = {age: rates.values[age] for age in ages}
    return LifeTable(name, {ages[0]: RADIX}, "m", has_radix=False, central=central)


def _finer(name: str, values: Values, rate: Column, count: Column) -> LifeTable:
    """Of ℓ and q, the one that covers more ages, or else that is printed more finely."""
    rates, counts = values.rates(rate), values.counts(count)
    lives, yearly = checked_lives(counts), checked_rates(rates)
    values.note_disagreements(count, [rate])
    try:
        require_agreement(counts, rates)
    except SymlifeError as error:
        labels = [count.label] if rates.ends else [rate.label, count.label]
        raise Ambiguous(error.message, "column", labels) from None
    use_lives = min(counts.steps.values()) / max(lives.values()) < min(rates.steps.values())
    use_lives |= min(lives) < min(yearly) or max(lives) > rates.after(max(yearly))
    used, other = (count, rate) if use_lives else (rate, count)
    values.notes.append(f"Column {used.title} was used; {flag('column', other.label)} uses the other.")
    if not use_lives:
        return _from_rates(name, rates, lives.get(min(yearly)))
    if lives[last := max(lives)] and last in yearly:
        lives[counts.after(last)] = lives[last] * (1 - yearly[last])
    return LifeTable(name, lives, "l")


def _unlabelled(name: str, values: Values, column: Column) -> LifeTable:
    """A column titled "Male" or "2019" is known by its numbers."""
    counts = values.counts(column.of_kind("l"))
    ages = counts.ages()
    numbers = [counts.values[age] for age in ages]
    if len(numbers) > 2 and evidence.falls(counts) and numbers[0] >= 1 and not values.options.per:
        # An expectation of life, or the value of an annuity, falls too.
        if not evidence.starts_at_a_radix(counts) and (
            numbers[0] < 200 or (ages[0] == 0 and numbers[0] % 100)
        ):
            raise SymlifeError(
                f"the values under {column.title} fall with age, but may not be l", hint=TITLE_IT
            )
        values.notes.append(f"The values under {column.title} fall with age, and were read as l.")
        return _from_lives(name, counts)
    refuse_other_subjects("\n".join((values.said, *column.titles)), hint=TITLE_IT)
    if names_central_rates("\n".join((values.said, *column.titles))):
        return _from_central_rates(name, values, column)
    if Fraction(1, 2) < numbers[0] < 1 and (numbers[-1] < numbers[0] or ages[0] < 100):
        raise SymlifeError(
            f"the values under {column.title} may be q, p or l", hint="title them qx, px or lx"
        )
    adults = [counts.values[age] for age in ages if age >= 30]
    is_level = len(adults) > 10 and sum(adults[-5:]) <= Fraction(5, 4) * sum(adults[:5])
    if is_level or (len(adults) > 2 and 0 < adults[-1] < adults[0]):
        raise SymlifeError(f"the values under {column.title} do not rise with age as q does", hint=TITLE_IT)
    values.notes.append(f"The values under {column.title} were read as q.")
    return _from_rates(name, _whole_rates(values, column))
