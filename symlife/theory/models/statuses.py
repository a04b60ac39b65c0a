"""A status holds for a while and then fails. Each probability and benefit is written once, for all."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace

from symlife.records import record
from symlife.terms import INFINITY, ONE, ZERO, Alive, Force, Life, Lives, Term, integral
from symlife.theory.reading.algebra import tidy


def later(start: Term, years: Term) -> Term:
    """An age or a time some years on, without a needless + 0."""
    if INFINITY in (start, years):
        return INFINITY
    return start if years == ZERO else years if start == ZERO else start + years


class Status(ABC):
    @abstractmethod
    def survival(self, t: Term) -> Term:
        """tp: the status still holds after t years."""

    @abstractmethod
    def density(self, t: Term) -> Term:
        """tp μ: the status fails, in the way that counts, at time t."""

    @abstractmethod
    def aged(self, t: Term) -> Status:
        """The same lives t years on, all still alive."""

    @property
    def every_failure_counts(self) -> bool:
        return True

    def force(self, t: Term) -> Term:
        return self.density(t) / self.survival(t)

    def failure(self, start: Term, end: Term) -> Term:
        """The status fails, in the way that counts, between two times."""
        if self.every_failure_counts:
            return (ONE if start == ZERO else self.survival(start)) - self.survival(end)
        return integral(start, end, self.density)


@record
class Single(Status):
    """(x). With a `cause`, only leaving by that decrement counts."""

    life: Life
    age: Term
    cause: Term | None = None

    def lives(self, t: Term = ZERO) -> Term:
        return Lives(self.life, later(self.age, t))

    def survival(self, t: Term) -> Term:
        if t == INFINITY and self.life.cause is None:
            return ZERO
        return self.lives(t) / Alive(self.lives())

    def force(self, t: Term) -> Term:
        life = self.life if self.cause is None else replace(self.life, cause=self.cause)
        return Force(life, later(self.age, t))

    def density(self, t: Term) -> Term:
        return self.survival(t) * self.force(t)

    def aged(self, t: Term) -> Single:
        return replace(self, age=later(self.age, t))

    @property
    def every_failure_counts(self) -> bool:
        return self.cause is None


class Certain(Status):
    """What never fails: an annuity certain is an annuity on it."""

    def survival(self, t: Term) -> Term:
        return ONE

    def density(self, t: Term) -> Term:
        return ZERO

    def aged(self, t: Term) -> Status:
        return self


@record
class Cover:
    """A status with its term: what the subscript of a benefit says."""

    status: Status
    term: Term = INFINITY
    on_failure: bool = True
    on_expiry: bool = False
    guaranteed: Term = ZERO  # the years for which an annuity is paid whatever happens

    def aged(self, t: Term) -> Cover:
        return replace(self, status=self.status.aged(t), term=tidy(self.term - t))
