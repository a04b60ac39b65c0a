"""A constant rate of interest, in terms of the one letter that is primitive."""

from __future__ import annotations

from dataclasses import replace

from symlife.records import record
from symlife.terms import ONE, TRUE, ZERO, Cases, Term, compare, exp, log

INTEREST_LETTERS = ("delta", "i", "v", "d")


@record
class Interest:
    letter: str
    rate: Term  # the value of that letter
    may_be_zero: bool = False

    def discount(self, t: Term) -> Term:
        """vᵗ."""
        if t == ZERO:
            return ONE
        if self.letter == "delta":
            return exp(-(self.rate * t))
        return (1 + self.rate) ** -t if self.letter == "i" else self.v**t

    @property
    def varies(self) -> bool:
        return False

    def since(self, start: Term) -> Interest:
        """The same interest, with time counted and values taken at `start`."""
        return self

    def force(self, t: Term) -> Term:
        return self.delta

    @property
    def v(self) -> Term:
        if self.letter in ("v", "d"):
            return self.rate if self.letter == "v" else 1 - self.rate
        return exp(-self.rate) if self.letter == "delta" else 1 / (1 + self.rate)

    @property
    def i(self) -> Term:
        return self.rate if self.letter == "i" else 1 / self.v - 1

    @property
    def d(self) -> Term:
        return self.rate if self.letter == "d" else 1 - self.v

    @property
    def delta(self) -> Term:
        if self.letter == "delta":
            return self.rate
        return log(1 + self.rate) if self.letter == "i" else -log(self.v)

    def named(self, letter: str) -> Term:
        return {"delta": self.delta, "i": self.i, "v": self.v, "d": self.d}[letter]

    def nominal_interest(self, m: Term) -> Term:
        """i⁽ᵐ⁾."""
        return self.i if m == ONE else m * (self.discount(-1 / m) - 1)

    def nominal_discount(self, m: Term) -> Term:
        """d⁽ᵐ⁾."""
        return self.d if m == ONE else m * (1 - self.discount(1 / m))

    def at_times_the_force(self, multiple: Term) -> Interest:
        if self.letter == "delta":
            return replace(self, rate=multiple * self.rate)
        return replace(self, letter="v", rate=self.discount(multiple))

    def unless_zero(self, formula: Term, at_zero: Term) -> Term:
        """A formula that divides by a rate, with its limit put in where there is no interest."""
        return Cases(((compare(self.d, "=", 0), at_zero), (TRUE, formula))) if self.may_be_zero else formula
