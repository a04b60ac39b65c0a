"""The numbers in a frame's columns, on their true scale and checked against each other."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from symlife.errors import SymlifeError
from symlife.patterns import regex
from symlife.tables import evidence
from symlife.tables.frames import Column, DataBlock
from symlife.tables.headers import per
from symlife.tables.numerals import is_blank
from symlife.tables.options import Ambiguous, Options
from symlife.tables.series import ColumnValues

_RATES_PER = regex(r"(?:rates?|deaths|qx?)\W+per\b", re.IGNORECASE)


@dataclass(frozen=True)
class Values:
    frame: DataBlock
    options: Options
    columns: Sequence[Column]  # those of the one table
    said: str  # its titles, one to a line
    notes: list[str] = field(default_factory=list)  # each choice that the reader of the table should know of

    def has(self, column: Column) -> bool:
        """Whether the column is more than a title, as it may not be in a table that is to be completed."""
        return not all(is_blank(row[column.index]) for row in self.frame.data)

    def counts(self, column: Column) -> ColumnValues:
        series = self.frame.series(column)
        return series.without(None if column.role.kind in ("l", "L") else self.open_age)

    def rates(self, column: Column) -> ColumnValues:
        """q, from a column of q or of p. The rate of an open age group is no yearly rate, and is left out."""
        scale = self._scale(column)
        if scale > 1:
            self.notes.append(f"The rates were read as per {scale:,}.")
        rates = self.frame.series(column, scale).without(self.open_age)
        if column.role.kind == "p":
            if wrong := [age for age, value in rates.values.items() if not 0 <= value <= 1]:
                raise rates.fault(wrong[0], f"{rates.title} at age {wrong[0]} is not between 0 and 1")
            rates.values = {age: 1 - value for age, value in rates.values.items()}
        return rates

    def all_rates(self, column: Column) -> ColumnValues:
        """The column on its true scale, with the rate of an open age group."""
        return self.frame.series(column, self._scale(column))

    def _scale(self, column: Column) -> int:
        """The scale that is asked for, or else the one that agrees with ℓ, or else the one that is stated."""
        if self.options.per:
            return self.options.per
        if column.role.kind in ("q", "p") and not column.role.cause and (count := only(self.columns, "l")):
            stated = column.role.per or 1
            if scale := evidence.scale_of(
                column.role.kind, self.frame.series(column), self.frame.series(count), stated
            ):
                return scale
        return column.role.per or self._titled_scale(column)

    def _titled_scale(self, column: Column) -> int:
        """A title's "per 100,000" may as well speak of the survivors."""
        if (scale := per(" ".join(self.frame.preamble))) is None:
            return 1
        if max(self.frame.series(column).values.values(), default=0) > 1:
            return scale
        if _RATES_PER.search(self.said):
            message = f"the title speaks of rates per {scale:,}, which these may not be"
            raise Ambiguous(message, "per", [str(scale), "1"])
        return 1

    def others(self) -> Iterator[tuple[Column, ColumnValues]]:
        """The one column of each kind, where it can be read. A rate is on its true scale."""
        for kind in "lqpdLTem":
            if column := only(self.columns, kind):
                with suppress(SymlifeError):
                    yield column, self.all_rates(column) if kind in "qpm" else self.frame.series(column)

    @cached_property
    def open_age(self) -> int | None:
        """The age of a last row that is about all later ages together."""
        found = self.frame.open_age(self.columns[0])
        columns = {column.role.kind: series for column, series in self.others() if series.values}
        if found is None and columns:
            series = next(iter(columns.values()))
            last = max(series.values)
            found = (
                last if (series.ends and last not in series.ends) or evidence.is_open(last, columns) else None
            )
        if found is not None:
            self.notes.append(
                f"The row for {found} and over is no single year, so the table stops at {found}."
            )
        return found

    def open_expectation(self) -> Fraction | None:
        """The years left to a life in the open age group, from the column that prints them most finely."""
        last = {
            column.role.kind: (series.values[self.open_age], series.steps[self.open_age])
            for column, series in self.others()
            if self.open_age is not None and series.values.get(self.open_age, 0) > 0
        }
        ways = [(last["e"][1] / last["e"][0], last["e"][0])] if "e" in last else []
        if "l" in last:
            ways += [(last[k][1] / last[k][0], last[k][0] / last["l"][0]) for k in "TL" if k in last]
        return min(ways)[1] if ways else None

    def note_disagreements(self, count: Column, used: Sequence[Column]) -> None:
        lives = self.frame.series(count)
        for column, series in self.others():
            is_spare = column not in (count, *used) and column.role.kind != "m"
            if is_spare and (wrong := evidence.wrong_ages(column.role.kind, series, lives)):
                self.notes.append(f"Column {column.title} disagrees with {count.title} {at_ages(wrong)}.")


def at_ages(wrong: Sequence[int]) -> str:
    if len(wrong) > 3:
        return f"at age {wrong[0]} and {len(wrong) - 1} others"
    return f"at age{'s' * (len(wrong) > 1)} {', '.join(map(str, wrong))}"


def require_agreement(counts: ColumnValues, rates: ColumnValues) -> None:
    """q must be 1 − ℓ(x+1)/ℓ(x), but for rounding."""
    if wrong := evidence.wrong_ages("q", rates, counts):
        raise rates.fault(wrong[0], f"{rates.title} and {counts.title} disagree {at_ages(wrong)}")


def require_balance(counts: ColumnValues, exits: ColumnValues) -> None:
    """d must be ℓ(x) − ℓ(x+1), but for rounding."""
    if wrong := evidence.wrong_ages("d", exits, counts):
        raise exits.fault(
            wrong[0], f"{counts.title} less {exits.title} at age {wrong[0]} is not the next row's"
        )


def only(columns: Sequence[Column], *kinds: str) -> Column | None:
    """The one column for all causes together, of the first of `kinds` that has just one."""
    for kind in kinds:
        found = [column for column in columns if column.role.kind == kind and not column.role.cause]
        if len(found) == 1:
            return found[0]
    return None
