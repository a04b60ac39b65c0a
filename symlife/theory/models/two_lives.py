"""Statuses made of independent lives."""

from __future__ import annotations

from functools import reduce
from itertools import combinations
from operator import add, mul

from symlife.records import record
from symlife.terms import ONE, Term
from symlife.theory.models.statuses import Status


@record
class JointLife(Status):
    """xy: fails at the first death."""

    parts: tuple[Status, ...]

    def survival(self, t: Term) -> Term:
        return reduce(mul, (part.survival(t) for part in self.parts))

    def force(self, t: Term) -> Term:
        return reduce(add, (part.force(t) for part in self.parts))

    def density(self, t: Term) -> Term:
        return self.survival(t) * self.force(t)

    def aged(self, t: Term) -> Status:
        return JointLife(tuple(part.aged(t) for part in self.parts))


@record
class LastSurvivor(Status):
    """xy under a bar: fails at the last death."""

    parts: tuple[Status, ...]

    def survival(self, t: Term) -> Term:
        return 1 - reduce(mul, (1 - part.survival(t) for part in self.parts))

    def density(self, t: Term) -> Term:
        last = len(self.parts)
        return reduce(add, (Contingent(self.parts, index, last).density(t) for index in range(last)))

    def aged(self, t: Term) -> Status:
        return LastSurvivor(tuple(part.aged(t) for part in self.parts))


@record
class Contingent(Status):
    """A numeral over one life: only its death counts, and only if it is the `rank`-th to die."""

    parts: tuple[Status, ...]
    index: int
    rank: int

    @property
    def every_failure_counts(self) -> bool:
        return False

    def survival(self, t: Term) -> Term:
        """The death can still come in its turn. Premiums are paid for as long as this is so."""
        in_time = reduce(add, (self._others_dead(count, t) for count in range(self.rank)))
        return self.parts[self.index].survival(t) * in_time

    def density(self, t: Term) -> Term:
        return self.parts[self.index].density(t) * self._others_dead(self.rank - 1, t)

    def aged(self, t: Term) -> Status:
        return Contingent(tuple(part.aged(t) for part in self.parts), self.index, self.rank)

    def _others_dead(self, count: int, t: Term) -> Term:
        alive = {place: part.survival(t) for place, part in enumerate(self.parts) if place != self.index}
        ways = (
            reduce(mul, (1 - chance if place in dead else chance for place, chance in alive.items()), ONE)
            for dead in combinations(alive, count)
        )
        return reduce(add, ways)
