"""The figures of a life table, held exactly."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Self

from symlife.interpolation import BALDUCCI, INTERPOLATIONS, UDD
from symlife.tables.series import RADIX, ByAge, survivors
from symlife.terms import Life, Num, Term, term


@dataclass(frozen=True, eq=False, repr=False)
class TableContents:
    """Ages are whole and attained. What the table does not say is None."""

    name: str
    ultimate: ByAge  # ℓ
    basis: str  # "l", "q" or "m": what its source gave
    select: Mapping[int, ByAge] = field(default_factory=dict)  # ℓ or q, as `basis`, by age at selection
    select_period: int = 0
    decrements: Mapping[str, ByAge] = field(default_factory=dict)  # d for each cause
    notes: tuple[str, ...] = ()
    law: tuple[str, ...] = ()  # the givens from which it was computed
    source: str = ""  # what `read_table` takes to read it again
    has_radix: bool = True  # False where its source gave rates alone, so that the scale of ℓ is ours
    central: ByAge = field(default_factory=dict)  # m, where that is all that its source gave
    last_expectation: Fraction | None = None  # e̊ at the last age, where that is an open age group
    first_age: int = field(init=False)
    last_age: int = field(init=False)
    _joined: dict[int, ByAge] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "first_age", min(self.ultimate))
        object.__setattr__(self, "last_age", max(self.ultimate))

    @property
    def closed(self) -> bool:
        """Whether no one is left at the last age."""
        return self.ultimate[self.last_age] == 0

    @cached_property
    def digest(self) -> str:
        """A hash of all that a result can depend on or quote, the same in every process."""
        columns = [(None, self.ultimate), ("", self.central), *self.select.items(), *self.decrements.items()]
        # In hexadecimal, since Python limits the number of decimal digits that it prints.
        figures = [
            (title, [(age, hex(v.numerator), hex(v.denominator)) for age, v in sorted(column.items())])
            for title, column in columns
        ]
        words = (self.name, self.basis, self.select_period, self.notes, self.law, self.source, self.has_radix)
        return hashlib.sha256(repr((words, figures, self.last_expectation)).encode()).hexdigest()

    @property
    def causes(self) -> tuple[str, ...]:
        return tuple(self.decrements)

    @property
    def gaps(self) -> list[tuple[int, int]]:
        """The neighbouring ages of an abridged table that are more than a year apart."""
        return [(a, b) for a, b in pairwise(sorted(self.ultimate)) if b > a + 1]

    @property
    def facts(self) -> dict[int, str]:
        """What the table states beyond ℓ, as givens by the age that each is about."""
        facts = {age: f"m_{{{age}}} = {m}" for age, m in self.central.items()}
        if self.last_expectation:
            facts[self.last_age] = rf"\mathring{{e}}_{{{self.last_age}}} = {self.last_expectation}"
        return facts

    def filled(self, assumption: str) -> Self:
        """The table with ℓ at every whole age, if UDD or Balducci's assumption holds across each gap.

        Central rates give ℓ under UDD.
        """
        if self.central and assumption == UDD:
            rates = {age: min(m / (1 + m / 2), Fraction(1)) for age, m in self.central.items()}
            last = min((age for age, rate in rates.items() if rate == 1), default=max(rates))
            rates = {age: rate for age, rate in rates.items() if age <= last}
            return replace(
                self, ultimate=survivors(rates, self.ultimate[self.first_age]), basis="q", central={}
            )
        if not self.gaps:
            return self
        from symlife.refuter.enclosure import exact  # slow to import

        lives = dict(self.ultimate)
        for a, b in self.gaps if assumption in (UDD, BALDUCCI) and not self.causes else ():
            across = INTERPOLATIONS[assumption](term(lives[a]), term(lives[b]))
            between = {age: exact(across.lives(term(Fraction(age - a, b - a)))) for age in range(a + 1, b)}
            lives |= {age: value for age, value in between.items() if value is not None}
        is_new = len(lives) > len(self.ultimate)
        return replace(self, ultimate=dict(sorted(lives.items()))) if is_new else self

    def scaled(self, factor: Fraction) -> Self:
        """The same table, with `factor` times as many lives."""

        def times(column: ByAge) -> ByAge:
            return {age: factor * value for age, value in column.items()}

        select = {x: times(row) for x, row in self.select.items()} if self.basis == "l" else self.select
        exits = {cause: times(column) for cause, column in self.decrements.items()}
        return replace(self, ultimate=times(self.ultimate), select=select, decrements=exits, has_radix=True)

    def lives(self, life: Life, age: int) -> Fraction | None:
        if life.cause is not None:
            return None
        if life.selected is None or not self.select_period:
            return self.survivors(age)
        selected = _whole(life.selected)
        return None if selected is None else self.survivors(age, selected)

    def leavers(self, life: Life, age: int) -> Fraction | None:
        if life.cause is None:
            start, end = self.lives(life, age), self.lives(life, age + 1)
            return None if start is None or end is None else start - end
        cause = _whole(life.cause)
        if cause is None or not 1 <= cause <= len(self.causes):
            return None
        return Fraction(0) if self.survivors(age) == 0 else self.decrements[self.causes[cause - 1]].get(age)

    def survivors(self, age: int, selected: int | None = None) -> Fraction | None:
        """ℓ at an attained age, for a life selected at `selected`."""
        if selected is None or age >= selected + self.select_period:
            lives = self.ultimate
        else:
            lives = self._select_lives(selected)
        if lives and age > (last := max(lives)) and lives[last] == 0:
            return Fraction(0)
        return lives.get(age)

    def rate(self, age: int, selected: int | None = None) -> Fraction | None:
        """q at an attained age, for a life selected at `selected`."""
        if selected is not None and self.basis == "q" and age < selected + self.select_period:
            return self.select.get(selected, {}).get(age)
        start, end = self.survivors(age, selected), self.survivors(age + 1, selected)
        return 1 - end / start if start and end is not None else None

    def _select_lives(self, selected: int) -> ByAge:
        row = self.select.get(selected, {})
        if self.basis == "l" or not row:
            return row
        if selected not in self._joined:
            self._joined[selected] = self._join(survivors(row, Fraction(1)), selected + self.select_period)
        return self._joined[selected]

    def _join(self, lives: ByAge, end: int) -> ByAge:
        """Select survivors on the scale that meets the ultimate ℓ at `end`, if there is one."""
        target, last = self.survivors(end), max(lives)
        if target == 0 and lives[last] == 0:
            scale = self.survivors(min(lives)) or RADIX
        elif target and last == end and lives[last]:
            scale = target / lives[last]
        else:
            return {}
        return {age: scale * value for age, value in lives.items()}


def _whole(term: Term) -> int | None:
    return int(term.value) if isinstance(term, Num) and term.value.denominator == 1 else None
