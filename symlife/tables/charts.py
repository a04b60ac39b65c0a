"""Pictures of a life table."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING

from symlife.errors import SymlifeError
from symlife.interpolation import INTERPOLATIONS, Interpolation
from symlife.refuter.enclosure import approximate
from symlife.render.plots import Curve, Panel, figure
from symlife.tables.contents import TableContents
from symlife.terms import Term, term

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def overview(table: TableContents) -> Figure:
    if table.central:
        curve = Curve("m", list(table.central), [float(m or math.nan) for m in table.central.values()])
        return figure([Panel("Central rate, m", "age", [curve], logarithmic=True)], table.name)
    lives = table.ultimate
    deaths = {age: lives[age] - lives[later] for age, later in pairwise(lives)}
    years = list(deaths)
    rates = [Curve("ultimate", years, [float(deaths[age] / lives[age] or math.nan) for age in years])]
    if table.select:
        ages = list(table.select)
        rates.append(Curve("just selected", ages, [float(table.rate(age, age) or math.nan) for age in ages]))
    exits = table.decrements or {"deaths": deaths}
    leaving = [
        Curve(f"cause {cause}" if cause.isdecimal() else cause, years, [float(counts[age]) for age in years])
        for cause, counts in exits.items()
    ]
    panels = [
        Panel("Survivors, ℓ", "age", [Curve("ℓ", list(lives), [float(value) for value in lives.values()])]),
        Panel(
            "Rate in each age group, q" if table.gaps else "Yearly rate, q", "age", rates, logarithmic=True
        ),
        Panel("Decrements, d" if table.causes else "Deaths, d", "age", leaving, stacked=True),
    ]
    return figure(panels, table.name)


def within_year(table: TableContents, age: int) -> Figure:
    rate = table.rate(age)
    if rate is None or rate == 1:
        raise SymlifeError(f"the table has no q below 1 at age {age}")
    times = [Fraction(step, 100) for step in range(101)]
    years = {name: kind(term(1), term(1 - rate)) for name, kind in INTERPOLATIONS.items()}

    def panel(title: str, value: Callable[[Interpolation, Term], Term]) -> Panel:
        curves = [
            Curve(
                name, list(map(float, times)), [float(approximate(value(year, term(t))) or 0) for t in times]
            )
            for name, year in years.items()
        ]
        return Panel(title, f"years after age {age}", curves)

    panels = [
        panel("Survival, S", lambda year, t: year.lives(t)),
        panel("Force of mortality, μ", lambda year, t: year.force(t)),
        panel("Density, f", lambda year, t: year.lives(t) * year.force(t)),
    ]
    return figure(panels, f"{table.name}: q = {float(rate):.5g} at age {age}")
