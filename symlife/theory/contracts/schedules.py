"""When a benefit is paid and how large it is. Insurances and annuities share these."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from symlife.terms import INFINITY, ONE, ZERO, Term, floor, integral, summation
from symlife.theory.interest.rates import Interest
from symlife.theory.models.statuses import Cover, later
from symlife.theory.reading.algebra import tidy
from symlife.theory.reading.scripts import Scripts


@dataclass(frozen=True)
class Schedule:
    """The years from `deferral` to `deferral + term`, in periods of 1/m. With no m, they are continuous."""

    interest: Interest
    deferral: Term
    term: Term
    m: Term | None
    varying: str = ""  # "I", "D", "Ibar" or "Dbar"

    @property
    def end(self) -> Term:
        return later(self.deferral, self.term)

    def over_periods(self, value: Callable[[Term, Term], Term]) -> Term:
        """The sum over the periods of the amount times `value(start, end)`."""
        m = self.m
        assert m is not None

        def in_period(k: Term) -> Term:
            start, end = (k, k + 1) if m == ONE else (k / m, (k + 1) / m)
            worth = value(later(self.deferral, start), later(self.deferral, end))
            return self._amount(k if m == ONE else floor(k / m)) * worth if self.varying else worth

        return summation(0, tidy(self.term * m - 1) if self.term != INFINITY else INFINITY, in_period)

    def over_time(self, rate: Callable[[Term], Term]) -> Term:
        """The integral of the amount times `rate(t)`."""
        start = self.deferral
        if not self.varying:
            return integral(start, self.end, rate)
        if self.varying == "Ibar":
            return integral(0, self.term, lambda t: t * rate(later(start, t)))
        if self.varying == "Dbar":
            return integral(0, self.term, lambda t: (self.term - t) * rate(later(start, t)))
        return summation(
            0,
            tidy(self.term - 1),
            lambda k: self._amount(k) * integral(later(start, k), later(start, k + 1), rate),
        )

    @property
    def last_amount(self) -> Term:
        """What an endowment pays at the end of its term."""
        return {"I": self.term, "Ibar": self.term, "Dbar": ZERO}.get(self.varying, ONE)

    def _amount(self, year: Term) -> Term:
        return year + 1 if self.varying == "I" else self.term - year


def schedule_of(halo: Scripts, cover: Cover, *, whole_periods: bool = True) -> Schedule:
    symbol, term = halo.symbol, cover.term
    if symbol.left is not None:  # the n of m|n A x, an older way to write a term
        if term != INFINITY:
            raise halo.meaningless("has two terms")
        term = halo.duration
    continuous, m = symbol.accent == "bar", halo.frequency
    if symbol.varying.endswith("bar") and not continuous:
        raise halo.meaningless("varies continuously but is not paid continuously")
    if symbol.varying.startswith("D") and term == INFINITY:
        raise halo.meaningless("decreases, and so needs a term")
    if symbol.varying and symbol.moment:
        raise halo.meaningless("could be a second moment or a value at twice the force", "write it as a sum")
    if symbol.varying in ("I", "D"):
        halo.whole(term, "the term")
    elif whole_periods and not continuous and term != INFINITY:
        halo.whole(term * m, "the term" if m == ONE else "the number of periods")
    return Schedule(halo.interest, halo.deferral, term, None if continuous else m, symbol.varying)
