"""Columns of numbers by age, and the life table that they make once they are found sound."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise

from symlife.errors import SymlifeError
from symlife.tables.numerals import significant
from symlife.tables.options import Ambiguous

RADIX = Fraction(100_000)
OLDEST_AGE = 300

ByAge = Mapping[int, Fraction]


@dataclass
class ColumnValues:
    """One column. `rows` holds the row of the file in which each age's value stands."""

    title: str
    values: dict[int, Fraction] = field(default_factory=dict)
    rows: dict[int, int] = field(default_factory=dict)
    steps: dict[int, Fraction] = field(default_factory=dict)  # one unit in the last printed place
    ends: dict[int, int] = field(default_factory=dict)  # in an abridged table, where each age group ends

    def after(self, age: int) -> int:
        return self.ends.get(age, age + 1)

    def without(self, age: int | None) -> ColumnValues:
        """A copy, with no value at that age."""
        values = {x: value for x, value in self.values.items() if x != age}
        return replace(self, values=values, rows={x: row for x, row in self.rows.items() if x != age})

    def scale_fault(self, age: int, message: str) -> SymlifeError:
        """For rates that are too large: it asks for their scale, if one would do."""
        most = max(self.values.values())
        scales = [
            str(scale) for scale in (1000, 100, 100_000) if most <= scale and min(self.values.values()) >= 0
        ]
        error = self.fault(age, message)
        hint = f"if the rates are per {int(scales[0]):,}, say --per {scales[0]}" if scales else ""
        hint += "".join(f"; or --per {scale}" for scale in scales[1:])
        return Ambiguous(error.message, "per", scales, hint) if scales else error

    def fault(self, age: int, message: str, hint: str = "") -> SymlifeError:
        return SymlifeError(f"row {self.rows[age]}: {message}" if age in self.rows else message, hint=hint)

    def shown(self, age: int) -> str:
        return significant(self.values[age], 10)

    def later(self, years: int) -> ColumnValues:
        """The same values, each at an age so many years greater."""
        values = {age + years: value for age, value in self.values.items()}
        return ColumnValues(self.title, values, {age + years: row for age, row in self.rows.items()})

    def ages(self) -> list[int]:
        """Its ages in order, none of them missing."""
        ages = sorted(self.values)
        if not ages:
            raise SymlifeError(f"{self.title} has no values")
        if not 0 <= ages[0] <= ages[-1] <= OLDEST_AGE:
            wrong = ages[0] if ages[0] < 0 else ages[-1]
            raise self.fault(wrong, f"age {wrong} is not between 0 and {OLDEST_AGE}")
        for before, after in pairwise(ages):
            if after != self.after(before):
                message = (
                    f"{self.title} goes from age {before} to {after}: age {self.after(before)} is missing"
                )
                raise self.fault(after, message)
        return ages


def checked_rates(series: ColumnValues) -> dict[int, Fraction]:
    """Up to the first rate of 1. Tables pad the ages after that with 0 or 1."""
    values = series.values
    end = min((age for age, rate in values.items() if rate == 1), default=max(values, default=0))
    unpadded = {age: rate for age, rate in values.items() if age <= end or rate not in (0, 1)}
    ages = replace(series, values=unpadded).ages()
    for age in ages:
        rate = values[age]
        if rate < 0:
            raise series.fault(age, f"{series.title} at age {age} is negative")
        if rate > 1:
            raise series.scale_fault(
                age,
                f"{series.title} at age {age} is {series.shown(age)}, and a probability cannot be above 1",
            )
    if ages[-1] > end:
        raise series.fault(end, f"{series.title} is 1 at age {end}, but the table goes on")
    return {age: values[age] for age in ages}


def checked_lives(series: ColumnValues) -> dict[int, Fraction]:
    """Up to the first age with no one left."""
    values = series.values
    last = max((age for age, lives in values.items() if lives), default=OLDEST_AGE)
    padding = [age for age in values if age > series.after(last)]  # noughts, perhaps with blanks among them
    ages = replace(series, values={age: values[age] for age in values if age not in padding}).ages()
    if values[ages[0]] <= 0:
        raise series.fault(ages[0], f"{series.title} must be positive at its first age")
    for before, age in pairwise(ages):
        if values[age] < 0:
            raise series.fault(age, f"{series.title} at age {age} is negative")
        if values[age] > values[before]:
            change = f"from {series.shown(before)} at age {before} to {series.shown(age)} at age {age}"
            raise series.fault(age, f"{series.title} rises {change}")
    return {age: values[age] for before, age in pairwise([ages[0], *ages]) if values[before]}


def survivors(
    rates: ByAge, radix: Fraction = RADIX, ends: Mapping[int, int] | None = None
) -> dict[int, Fraction]:
    lives = {min(rates): radix}
    for age, rate in rates.items():
        lives[(ends or {}).get(age, age + 1)] = lives[age] * (1 - rate)
    return lives
