"""The ages that a problem speaks of. A route passes through no others, which keeps the search small."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator

from symlife.solving.working.points import ONE, Point
from symlife.solving.working.quantities import AGE, Quantity

_MOST_YEARS_FILLED = 6
_AT_AN_INSTANT = ("mu", "f")


class Ages:
    def __init__(
        self, written: Collection[Quantity], others: list[Point], select_period: int | None, fractional: bool
    ) -> None:
        """`select_period` is None where none is known."""
        self.select_period, self._fractional = select_period, fractional
        self.gaps = {gap for quantity in written if (gap := _gap(quantity))}  # between two lives
        named = [*self._named(written), *others]
        whole_run = list(self._filled(named))
        selections = dict.fromkeys(age.selected for age in named if age.selected)
        select = (
            age._replace(selected=at)
            for at in selections
            for age in whole_run
            if age.minus(at).sign in (0, 1)
        )
        self.starts = list(
            dict.fromkeys(ultimate(age, select_period) for age in (*named, *whole_run, *select))
        )
        self.attained = dict.fromkeys(whole_run)

    def cover(self, quantity: Quantity) -> bool:
        gap = _gap(quantity)
        return all(age.attained in self.attained for age in quantity.ages()) and (not gap or gap in self.gaps)

    def _named(self, written: Collection[Quantity]) -> Iterator[Point]:
        for quantity in written:
            ages = list(quantity.ages())
            yield from ages
            # These look into the year that follows: Pr[K = k], and a force between whole ages.
            if quantity.shape.name == "Pr" or (self._fractional and quantity.shape.name in _AT_AN_INSTANT):
                yield from (age.floor.plus(ONE) for age in ages[-1:] if age.is_whole)
            for age in ages:
                if self._fractional and not age.is_whole:
                    yield from (age.floor, age.floor.plus(ONE))
                if age.selected and self.select_period:
                    yield age.selected.plus(Point(self.select_period))

    def _filled(self, named: list[Point]) -> Iterator[Point]:
        """With the whole ages between those that are close together."""
        ages = sorted({age.attained for age in named}, key=lambda age: (age.letters, age.number))
        yield from ages
        for low, high in itertools.pairwise(ages):
            years = high.minus(low)
            if low.is_whole and not years.letters and years.number <= _MOST_YEARS_FILLED:
                yield from (low.plus(Point(year)) for year in range(1, int(years.number) + 1))


def ultimate(age: Point, select_period: int | None) -> Point:
    """[x] + k is x + k once the select period is over."""
    if age.selected and select_period is not None:
        years = age.minus(age.selected)
        if not years.letters and years.number >= select_period:
            return age.attained
    return age


def _gap(quantity: Quantity) -> Point | None:
    ages = quantity.having(AGE)
    return ages[1].minus(ages[0]) if len(ages) in (2, 4) else None
