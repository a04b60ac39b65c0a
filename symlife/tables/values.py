"""The numbers in a frame's columns, on their true scale and checked against each other."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from symlife.errors import SymlifeError
from symlife.tables.frames import Column, Frame
from symlife.tables.headers import per
from symlife.tables.options import Options, flag
from symlife.tables.series import Series

_NOISE = Fraction(1, 10**9)  # what arithmetic in a spreadsheet may add to a probability
_RATES_PER = re.compile(r"(?:rates?|deaths|qx?)\W+per\b", re.IGNORECASE)


@dataclass(frozen=True)
class Values:
    frame: Frame
    options: Options
    notes: list[str] = field(default_factory=list)  # each choice that the reader of the table should know of

    def counts(self, column: Column) -> Series:
        return self.frame.series(column)

    def rates(self, column: Column) -> Series:
        """q, from a column of q or of p."""
        scale = self.options.per or column.role.per or self._titled_scale(column)
        if scale > 1:
            self.notes.append(f"The rates were read as per {scale:,}.")
        rates = self.frame.series(column, scale)
        if column.role.kind == "p":
            if wrong := [age for age, value in rates.values.items() if not 0 <= value <= 1]:
                raise rates.fault(wrong[0], f"{rates.title} at age {wrong[0]} is not between 0 and 1")
            rates.values = {age: 1 - value for age, value in rates.values.items()}
        return rates

    def _titled_scale(self, column: Column) -> int:
        """A title's "per 100,000" may as well speak of the survivors."""
        title = " ".join(self.frame.preamble)
        if (scale := per(title)) is None:
            return 1
        if max(self.frame.series(column).values.values(), default=0) > 1:
            return scale
        if _RATES_PER.search(title):
            hint = f"say {flag('per', scale)} if they are, or {flag('per', 1)}"
            raise SymlifeError(f"the title speaks of rates per {scale:,}, which these may not be", hint=hint)
        return 1


def require_agreement(counts: Series, rates: Series, hint: str = "") -> None:
    """q must be 1 − ℓ(x+1)/ℓ(x), but for rounding."""
    lives = counts.values
    for age, rate in rates.values.items():
        if lives.get(age) and age + 1 in lives:
            slack = rates.steps[age] + (counts.steps[age] + counts.steps[age + 1]) / lives[age] + _NOISE
            if abs(1 - lives[age + 1] / lives[age] - rate) > slack:
                raise rates.fault(age, f"{rates.title} and {counts.title} disagree at age {age}", hint)


def require_balance(counts: Series, exits: Series) -> None:
    """d must be ℓ(x) − ℓ(x+1), but for rounding."""
    lives = counts.values
    for age, leaving in exits.values.items():
        if age in lives and age + 1 in lives:
            slack = exits.steps[age] + counts.steps[age] + counts.steps[age + 1] + _NOISE * lives[age]
            if abs(lives[age] - leaving - lives[age + 1]) > slack:
                raise exits.fault(
                    age, f"{counts.title} less {exits.title} at age {age} is not the next row's"
                )


def only(columns: Sequence[Column], *kinds: str) -> Column | None:
    """The one column for all causes together, of the first of `kinds` that has just one."""
    for kind in kinds:
        if (
            len(found := [column for column in columns if column.role.kind == kind and not column.role.cause])
            == 1
        ):
            return found[0]
    return None
