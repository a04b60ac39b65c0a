"""A concrete model in numbers: its curves, and its life table."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from symlife import terms
from symlife.allowance import OutOfWork, allowed, spend
from symlife.derivation.model import LifetimeModel
from symlife.derivation.wording import joined
from symlife.errors import SymlifeError
from symlife.notation import build, to_text
from symlife.refuter.enclosure import approximate
from symlife.render.plots import Curve, Panel, figure
from symlife.tables import LifeTable
from symlife.theory.spelling import letter

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Function = Callable[[Fraction], Fraction | None]

_POINTS = 160
_RADIX = 100_000
_LONGEST = 200  # years, for a table that is not told where to end
_MOST_ROWS = 2000


def _function(model: LifetimeModel, template: str, digits: int) -> Function:
    find, time = model.symbol(template), to_text(model.symbol("t"))
    if not (quantity := model.quantity(find)):
        why = model.stops.get(find, "not found from these givens")
        raise SymlifeError(f"{to_text(find)} was {why}, so it has no values to show")
    if free := sorted(terms.letters(quantity.term) - {time}):
        names = ", ".join(to_text(letter(name)) for name in free)
        raise SymlifeError(
            f"numbers are needed for {names}",
            hint=f"give each a value, as in {to_text(letter(free[0]))} = 0.5",
        )

    def value(at: Fraction) -> Fraction | None:
        spend()
        found = approximate(quantity.term, values={time: at}, digits=digits)
        return found if isinstance(found, Fraction) else None

    return value


def _horizon(survival: Function, level: Fraction) -> Fraction:
    """About when survival comes down to the level."""
    near, far = Fraction(0), Fraction(1, 64)
    while far < 2**20 and (survival(far) or 0) > level:
        near, far = far, 2 * far
    for _ in range(7):
        middle = (near + far) / 2
        near, far = (middle, far) if (survival(middle) or 0) > level else (near, middle)
    return far


def plot(model: LifetimeModel) -> Figure:
    if model.table:
        return model.table.plot()
    return figure(panels(model), joined((given.node for given in model.givens), "; "))


def panels(model: LifetimeModel, count: int = _POINTS, stacked: bool = True) -> list[Panel]:
    """Return the curves, at `count` + 1 times. Raises `SymlifeError` if the law has letters in it."""
    try:
        with allowed(3 * model.timeout):
            return _panels(model, count, stacked)
    except OutOfWork as stop:
        raise SymlifeError(f"the curves were {stop.reason(model.timeout)}") from None


def _panels(model: LifetimeModel, count: int, stacked: bool) -> list[Panel]:
    survival = _function(model, "{}_tp_x", 5)
    # A heavy tail would leave nothing to see of the rest.
    end = min(_horizon(survival, Fraction(1, 1000)), 8 * _horizon(survival, Fraction(1, 2)))
    times = [end * step / count for step in range(count + 1)]
    axis = f"years from age {to_text(model.age)}"

    def curve(label: str, template: str, points: list[Fraction] = times) -> Curve:
        values = [math.nan if y is None else float(y) for y in map(_function(model, template, 5), points)]
        return Curve(label, [float(time) for time in points], values)

    if not model.causes:
        force = model.symbol(r"\mu_t" if model.age == build.ZERO else r"\mu_{x+t}")
        return [
            Panel("Survival", axis, [curve("", "{}_tp_x")], formula=model.symbol("S_x(t)")),
            Panel("Force of mortality", axis, [curve("", r"\mu_{x+t}")], logarithmic=True, formula=force),
            Panel("Density", axis, [curve("", "f_x(t)", times[:-1])], formula=model.symbol("f_x(t)")),
        ]
    shares = [curve(f"cause {j}", f"{{}}_tq_x^{{({j})}}") for j in model.causes]
    forces = [curve(f"cause {j}", rf"\mu_{{x+t}}^{{({j})}}") for j in model.causes]
    return [
        Panel(
            "Where the lives are", axis, [*shares, curve("still there", r"{}_tp_x^{(\tau)}")], stacked=stacked
        ),
        Panel("Forces of decrement", axis, forces, logarithmic=True),
    ]


def table(model: LifetimeModel, first: int, last: int | None) -> LifeTable:
    ages = (first, first + 1 if last is None else last)
    if not all(isinstance(age, int) for age in ages) or not 0 <= ages[0] < ages[1] <= first + _MOST_ROWS:
        raise SymlifeError(f"a table runs from one whole age to a later one, at most {_MOST_ROWS} years on")
    survival = _function(replace(model, stated_age=build.number(first)), "{}_tp_x", 20)
    lives = {}
    try:
        with allowed(3 * model.timeout):
            for age in range(first, (first + _LONGEST if last is None else last) + 1):
                if (value := survival(Fraction(age - first))) is None:
                    break
                lives[age] = _RADIX * value
                if not value or (last is None and value < Fraction(1, 10**12)):
                    break
    except OutOfWork as stop:
        raise SymlifeError(f"the table was {stop.reason(model.timeout)}") from None
    return LifeTable.from_lives(lives, name="; ".join(to_text(given.node) for given in model.givens))
