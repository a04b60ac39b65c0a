"""ℓ and μ between whole ages, for one decrement or several, under the assumptions of `interpolation`."""

from __future__ import annotations

from dataclasses import replace

from symlife.interpolation import BALDUCCI, CFM, INTERPOLATIONS, UDD, UniformDeaths
from symlife.records import record
from symlife.terms import TRUE, ZERO, Alive, Cases, Force, Life, Lives, Term, compare, floor, integral, log
from symlife.theory.models.decrements import from_single_tables
from symlife.theory.reading.letters import FixedLetters

__all__ = ["BALDUCCI", "CFM", "UDD", "UDD_IN_SINGLE_TABLES", "BetweenWholeAges"]

UDD_IN_SINGLE_TABLES = "UDD in single decrement tables"


@record
class Year:
    """The year of age in which `age` falls."""

    life: Life
    age: Term

    @property
    def start(self) -> Term:
        return floor(self.age)

    @property
    def s(self) -> Term:
        return self.age - self.start

    @property
    def first(self) -> Term:
        return Lives(self.life, self.start)

    @property
    def last(self) -> Term:
        return Lives(self.life, self.start + 1)

    @property
    def deaths(self) -> Term:
        return self.first - self.last

    @property
    def p(self) -> Term:
        return self.last / Alive(self.first)

    def under(self, assumption: str) -> tuple[Term, Term]:
        """ℓ and μ at its age."""
        between = INTERPOLATIONS.get(assumption, UniformDeaths)(self.first, self.last)
        return between.lives(self.s), between.force(self.s)


@record
class BetweenWholeAges:
    assumption: str
    causes: Term | None
    uses_single_tables: bool
    known: FixedLetters
    last_year: Term | None = None  # an age at which everyone is known to leave within the year

    def __call__(self, value: Lives | Force) -> Term:
        assumption = self.assumption
        singly = assumption == UDD_IN_SINGLE_TABLES or (assumption == CFM and self.uses_single_tables)
        life, year = value.life, Year(value.life, value.age)
        if self.last_year is not None and life.cause is not None and not singly:
            return self._to_the_end(value, self.last_year)
        if isinstance(value, Lives) and self.known.is_whole(value.age):
            return value
        if assumption == UDD_IN_SINGLE_TABLES and life.cause is None:
            assert self.causes is not None
            return from_single_tables(value, self.causes, self)
        if life.cause is None or singly:
            return year.under(assumption)[isinstance(value, Force)]
        # In the multiple decrement table, each cause keeps one share of the force all year.
        whole = Year(replace(life, cause=None), value.age)
        lives, force = whole.under(assumption)
        if self.uses_single_tables or isinstance(value, Lives):
            share = log(year.p) / log(whole.p)
            return (
                share * force
                if isinstance(value, Force)
                else year.first * (lives / Alive(whole.first)) ** share
            )
        leavers = integral(year.start, year.start + 1, lambda age: Lives(whole.life, age) * Force(life, age))
        return leavers / Alive(lives) if assumption == UDD else leavers / whole.deaths * force

    def _to_the_end(self, value: Lives | Force, last: Term) -> Term:
        """In a year that no one survives, a cause's share shows in its exits alone, and empties its table."""
        whole = Year(replace(value.life, cause=None), last)
        share = (
            integral(last, last + 1, lambda age: Lives(whole.life, age) * Force(value.life, age))
            / whole.first
        )
        usual = replace(self, last_year=None)
        if isinstance(value, Force):
            within = replace(usual, uses_single_tables=False)(value)
            return Cases(((compare(value.age, "<", last), usual(value)), (TRUE, within)))
        first, left = Lives(value.life, last), usual(Lives(whole.life, value.age)) / whole.first
        after = Cases(((compare(share, ">", 0), ZERO), (TRUE, first)))
        rows = (compare(value.age, "<=", last), usual(value)), (compare(value.age, ">=", last + 1), after)
        return Cases((*rows, (TRUE, first * left**share)))
