"""A life table as users hold it: its figures, and the ways to make and to show it."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from symlife.errors import SymlifeError
from symlife.render.page import Page
from symlife.render.result import Result
from symlife.tables import listing
from symlife.tables.contents import TableContents
from symlife.tables.series import ColumnValues, checked_lives, checked_rates, survivors

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Figures = Mapping[int, int | float | str | Fraction | Decimal]


class LifeTable(TableContents, Result):
    """Ages are whole and attained. What the table does not say is None."""

    @classmethod
    def from_lives(cls, lives: Figures, name: str = "Life table") -> LifeTable:
        """A table from ℓ at consecutive whole ages."""
        return cls(name, checked_lives(_series("l", lives)), "l")

    @classmethod
    def from_rates(cls, rates: Figures, name: str = "Life table") -> LifeTable:
        """A table from q at consecutive whole ages, with 100,000 lives at the first."""
        return cls(name, survivors(checked_rates(_series("q", rates))), "q", has_radix=False)

    def csv(self) -> str:
        """The full life table. It holds only numbers under fixed titles, so no cell can be a formula."""
        return listing.csv(self)

    def plot(self, age: int | None = None) -> Figure:
        """ℓ, q and the deaths by cause; or with `age`, that year under UDD, CFM and Balducci."""
        from symlife.tables import charts

        return charts.overview(self) if age is None else charts.within_year(self, age)

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "source": self.source,
            "first_age": self.first_age,
            "last_age": self.last_age,
            "closed": self.closed,
            "select_period": self.select_period,
            "causes": list(self.causes),
            "notes": list(self.notes),
            "rows": listing.records(self),
        }

    def _page(self) -> Page:
        return listing.page(self)

    def __repr__(self) -> str:
        return f"<LifeTable {self.name!r}: ages {self.first_age} to {self.last_age}>"


def _series(title: str, figures: Figures) -> ColumnValues:
    if not hasattr(figures, "items"):  # as a pandas Series has
        hint = f"give each {title} with its age, as in {{60: ..., 61: ...}} or dict(enumerate(values, 60))"
        raise SymlifeError("the figures of a table need their ages", hint=hint)
    series = ColumnValues(title)
    for age, figure in figures.items():
        try:
            if age != int(age):
                raise ValueError
            # By way of its text, 0.1 is a tenth and not the nearest binary fraction.
            series.values[int(age)] = figure if isinstance(figure, Fraction) else Fraction(str(figure))
        except (ValueError, TypeError, ArithmeticError):
            raise SymlifeError(f"{age!r}: {figure!r} is not a whole age with a number") from None
    return series
