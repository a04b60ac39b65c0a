"""Select lives, who join the ultimate table at the end of the select period."""

from __future__ import annotations

from dataclasses import replace

from symlife.records import record
from symlife.terms import TRUE, Alive, Cases, Force, Lives, Term, compare
from symlife.theory.reading.letters import FixedLetters


@record
class JoinedToTheUltimateTable:
    period: Term
    known: FixedLetters

    def __call__(self, value: Lives | Force) -> Term:
        if value.life.selected is None:
            return value
        join, ultimate = value.life.selected + self.period, replace(value.life, selected=None)
        after = type(value)(ultimate, value.age)
        # The select ℓ is scaled to meet the ultimate one, so that it is continuous whatever the model.
        scale = Lives(ultimate, join) / Alive(Lives(value.life, join))
        before = value * scale if isinstance(value, Lives) else value
        if self.known.at_most(join, value.age):
            return after
        if self.known.is_positive(join - value.age):
            return before
        return Cases(((compare(value.age, ">=", join), after), (TRUE, before)))
