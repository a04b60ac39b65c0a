"""Select lives, who join the ultimate table at the end of the select period."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from symlife.terms import TRUE, Alive, Cases, Force, Lives, Term, compare
from symlife.theory.reading.letters import Letters


def joined_to_the_ultimate_table(period: Term, known: Letters) -> Callable[[Lives | Force], Term]:
    def define(value: Lives | Force) -> Term:
        if value.life.selected is None:
            return value
        join, ultimate = value.life.selected + period, replace(value.life, selected=None)
        after = type(value)(ultimate, value.age)
        # The select ℓ is scaled to meet the ultimate one, so that it is continuous whatever the model.
        scale = Lives(ultimate, join) / Alive(Lives(value.life, join))
        before = value * scale if isinstance(value, Lives) else value
        if known.at_most(join, value.age):
            return after
        if known.is_positive(join - value.age):
            return before
        return Cases(((compare(value.age, ">=", join), after), (TRUE, before)))

    return define
