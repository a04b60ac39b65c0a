"""UDD, a constant force and Balducci's assumption, each stated once: ℓ and μ between two known ages."""

from __future__ import annotations

from abc import ABC, abstractmethod

from symlife.records import record
from symlife.terms import Alive, Term, log

UDD, CFM, BALDUCCI = "UDD", "CFM", "Balducci"


@record
class Interpolation(ABC):
    """A year that starts with `first` lives and ends with `last`. A share s of it has passed."""

    first: Term
    last: Term

    @property
    def deaths(self) -> Term:
        return self.first - self.last

    @abstractmethod
    def lives(self, s: Term) -> Term: ...

    @abstractmethod
    def force(self, s: Term) -> Term: ...

    @abstractmethod
    def time_until(self, lives: Term) -> Term:
        """The share of the year after which so many are left."""


class UniformDeaths(Interpolation):
    """ℓ is linear."""

    def lives(self, s: Term) -> Term:
        return self.first - s * self.deaths

    def force(self, s: Term) -> Term:
        return self.deaths / Alive(self.lives(s))

    def time_until(self, lives: Term) -> Term:
        return (self.first - lives) / self.deaths


class ConstantForce(Interpolation):
    """log ℓ is linear."""

    def lives(self, s: Term) -> Term:
        return self.first * (self.last / Alive(self.first)) ** s

    def force(self, s: Term) -> Term:
        return -log(self.last / Alive(self.first))

    def time_until(self, lives: Term) -> Term:
        return log(self.first / lives) / log(self.first / self.last)


class Balducci(Interpolation):
    """1/ℓ is linear. In this form ℓ keeps its value at the start of a year that no one survives."""

    def lives(self, s: Term) -> Term:
        return self.first - self.first * s * self.force(s)

    def force(self, s: Term) -> Term:
        return self.deaths / Alive(self.last + s * self.deaths)

    def time_until(self, lives: Term) -> Term:
        return (1 / lives - 1 / self.first) / (1 / self.last - 1 / self.first)


INTERPOLATIONS: dict[str, type[Interpolation]] = {UDD: UniformDeaths, CFM: ConstantForce, BALDUCCI: Balducci}
