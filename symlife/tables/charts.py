"""Pictures of a life table."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from symlife.errors import SymlifeError
from symlife.render.plots import Curve, Panel, figure
from symlife.tables.contents import TableContents

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_Function = Callable[[float, float], float]  # of q and of the time t into the year

# The survival function and the force of mortality.
_FRACTIONAL: dict[str, tuple[_Function, _Function]] = {
    "UDD": (lambda q, t: 1 - t * q, lambda q, t: q / (1 - t * q)),
    "CFM": (lambda q, t: (1 - q) ** t, lambda q, t: -math.log(1 - q)),
    "Balducci": (lambda q, t: (1 - q) / (1 - (1 - t) * q), lambda q, t: q / (1 - (1 - t) * q)),
}


def overview(table: TableContents) -> Figure:
    lives, years = table.ultimate, range(table.first_age, table.last_age)
    rates = [Curve("ultimate", years, [float(table.rate(age) or math.nan) for age in years])]
    if table.select:
        ages = list(table.select)
        rates.append(Curve("just selected", ages, [float(table.rate(age, age) or math.nan) for age in ages]))
    exits = table.decrements or {"deaths": {age: lives[age] - lives[age + 1] for age in years}}
    leaving = [
        Curve(f"cause {cause}" if cause.isdecimal() else cause, years, [float(counts[age]) for age in years])
        for cause, counts in exits.items()
    ]
    panels = [
        Panel("Survivors, ℓ", "age", [Curve("ℓ", list(lives), [float(value) for value in lives.values()])]),
        Panel("Yearly rate, q", "age", rates, logarithmic=True),
        Panel("Decrements, d" if table.causes else "Deaths, d", "age", leaving, stacked=True),
    ]
    return figure(panels, table.name)


def within_year(table: TableContents, age: int) -> Figure:
    rate = table.rate(age)
    if rate is None or rate == 1:
        raise SymlifeError(f"the table has no q below 1 at age {age}")
    q, times = float(rate), [step / 100 for step in range(101)]

    def panel(title: str, value: Callable[[_Function, _Function, float], float]) -> Panel:
        curves = [Curve(name, times, [value(*pair, t) for t in times]) for name, pair in _FRACTIONAL.items()]
        return Panel(title, f"years after age {age}", curves)

    panels = [
        panel("Survival, S", lambda survival, _, t: survival(q, t)),
        panel("Force of mortality, μ", lambda _, force, t: force(q, t)),
        panel("Density, f", lambda survival, force, t: survival(q, t) * force(q, t)),
    ]
    return figure(panels, f"{table.name}: q = {q:.5g} at age {age}")
