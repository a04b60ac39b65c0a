"""When a benefit is paid and how large it is. Insurances and annuities share these."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from symlife.notation import to_text
from symlife.records import record
from symlife.terms import INFINITY, ONE, ZERO, Num, Term, floor, summation
from symlife.theory.contracts.woolhouse import Woolhouse
from symlife.theory.interest.rates import Interest
from symlife.theory.models.statuses import Certain, Cover, Status, later
from symlife.theory.reading.algebra import tidy
from symlife.theory.reading.context import Context
from symlife.theory.reading.scripts import Scripts

_BROKEN = (
    "makes in full each payment that falls due in its term, since that ends inside a period",
    "pays for a death in its term at the end of the period of death, since the term ends inside one",
)


@record
class Schedule:
    """The years from `deferral` to `deferral + term`, in periods of 1/m. With no m, they are continuous."""

    interest: Interest
    deferral: Term
    term: Term
    m: Term | None
    varying: str = ""  # "I", "D", "Ibar" or "Dbar"
    steps: Term = ONE  # how many times a year the amount changes
    may_jump: bool = False  # the survival function
    woolhouse: Callable[[Status, Interest, tuple[Term, Term], Term | None, str], Term] | None = None
    whole_term: Term | None = None  # the years in its whole periods, where the term ends inside one more

    @property
    def end(self) -> Term:
        return later(self.deferral, self.term)

    def in_whole_periods(self, with_the_last: bool = False) -> Schedule:
        """Without a last period that the term cuts short, or with the whole of it."""
        if self.whole_term is None or self.m is None:
            return self
        return replace(self, term=tidy(self.whole_term + int(with_the_last) / self.m), whole_term=None)

    def over_periods(self, value: Callable[[Term, Term], Term]) -> Term:
        """The sum over the periods of the amount times `value(start, end)`."""
        m = self.m
        assert m is not None

        def in_period(k: Term) -> Term:
            start, end = (k, k + 1) if m == ONE else (k / m, (k + 1) / m)
            worth = value(later(self.deferral, start), later(self.deferral, end))
            step = k if m == self.steps else floor(k / m) if self.steps == ONE else floor(k * self.steps / m)
            return self._amount(step) * worth if self.varying else worth

        return summation(0, tidy(self.term * m - 1) if self.term != INFINITY else INFINITY, in_period)

    def over_time(self, value: Callable[[Term, Term, Callable[[Term], Term]], Term]) -> Term:
        """`value(start, end, amount)`, over each stretch in which the amount is a smooth function of time."""
        start = self.deferral
        if self.varying in ("I", "D"):
            return self.over_steps(lambda first, last: value(first, last, lambda _: ONE))

        def amount(t: Term) -> Term:
            elapsed = t if start == ZERO else t - start
            return {"Ibar": elapsed, "Dbar": self.term - elapsed}.get(self.varying, ONE)

        return value(start, self.end, amount)

    def over_steps(self, value: Callable[[Term, Term], Term]) -> Term:
        """The sum, over the stretches in which a varying amount is level, of it times `value(start, end)`."""
        return replace(self, m=self.steps).over_periods(value)

    @property
    def last_amount(self) -> Term:
        """What an endowment pays at the end of its term."""
        return {"I": self.term, "Ibar": self.term, "Dbar": ZERO, "D": tidy(1 / self.steps)}.get(
            self.varying, ONE
        )

    def _amount(self, step: Term) -> Term:
        if self.steps != ONE:
            return (step + 1) / self.steps if self.varying == "I" else self.term - step / self.steps
        return step + 1 if self.varying == "I" else self.term - step


def schedule_of(halo: Scripts, cover: Cover, *, whole_periods: bool = True) -> Schedule:
    """With `whole_periods`, a term in letters counts periods. One in figures may end inside a period."""
    symbol, term = halo.symbol, cover.term
    if symbol.left is not None:  # the n of m|n A x, an older way to write a term
        if term != INFINITY:
            raise halo.meaningless("has two terms")
        term = halo.duration
    steps = halo.changed(upper=symbol.steps, accent="", name="a").frequency if symbol.steps else ONE
    if steps not in (ONE, halo.frequency) and symbol.accent != "bar":
        raise halo.meaningless("must step up once a year, or as often as it is paid")
    continuous, m = symbol.accent == "bar", halo.frequency
    if symbol.varying.endswith("bar") and not continuous:
        raise halo.meaningless("varies continuously but is not paid continuously")
    if symbol.varying.startswith("D") and term == INFINITY:
        raise halo.meaningless("decreases, and so needs a term")
    if symbol.varying and symbol.moment:
        raise halo.meaningless("could be a second moment or a value at twice the force", "write it as a sum")
    level = Schedule(halo.interest, halo.deferral, term, None if continuous else m)
    if symbol.varying in ("I", "D"):
        halo.whole(term if steps == ONE or term == INFINITY else term * steps, "the term")
    elif whole_periods and not continuous and term != INFINITY:
        periods = tidy(halo.reader.context.letters.evaluated(term * m))
        if isinstance(periods, Num) and periods.value % 1 and not isinstance(cover.status, Certain):
            level = replace(level, whole_term=tidy(periods.value // 1 / m))
            halo.reader.context.note(f"{to_text(symbol)} {_BROKEN[symbol.name == 'A']}")
        else:
            halo.whole(term * m, "the term" if m == ONE else "the number of periods")
    return as_assumed(replace(level, varying=symbol.varying, steps=steps), halo.reader.context)


def as_assumed(schedule: Schedule, context: Context) -> Schedule:
    """With what the givens say of the way to value it."""
    woolhouse = context.extension(Woolhouse)
    return replace(
        schedule,
        may_jump=context.may_jump,
        woolhouse=partial(woolhouse.annuity, context) if woolhouse else None,
    )
