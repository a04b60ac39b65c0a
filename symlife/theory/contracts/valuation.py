"""The expected present value of cash flows, at a time when the policy is in force."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from symlife import terms
from symlife.notation import build
from symlife.notation.tree import Node, Symbol
from symlife.records import record
from symlife.terms import INFINITY, ONE, TRUE, ZERO, And, Condition, Term, compare, floor, integral, summation
from symlife.theory.contracts.cash_flows import YEAR, CashFlow, Role, When
from symlife.theory.contracts.policies import Policy
from symlife.theory.contracts.woolhouse import Woolhouse
from symlife.theory.interest.rates import Interest
from symlife.theory.models.statuses import Single, Status, later
from symlife.theory.models.two_lives import JointLife
from symlife.theory.probability.expectation import at_failure, only_if
from symlife.theory.probability.polynomials import coefficients, plus, times
from symlife.theory.reading.algebra import tidy
from symlife.theory.reading.reader import Reader
from symlife.theory.reading.scripts import Scripts

_OWN_VALUE = Symbol("V#")


@record
class InForce(Status):
    """A status that still holds after some years, whichever of its lives keep it so."""

    status: Status
    years: Term

    def survival(self, t: Term) -> Term:
        return self.status.survival(later(self.years, t)) / terms.Alive(self.status.survival(self.years))

    def density(self, t: Term) -> Term:
        return self.status.density(later(self.years, t)) / terms.Alive(self.status.survival(self.years))

    def aged(self, t: Term) -> Status:
        return InForce(self.status, later(self.years, t))


def in_force(status: Status, t: Term) -> Status:
    if t == ZERO:
        return status
    if isinstance(status, Single):
        return replace(status, age=tidy(status.age + t))
    if isinstance(status, JointLife):
        return JointLife(tuple(in_force(part, t) for part in status.parts))
    return InForce(status, t)


@record
class Valuation:
    """At time t: after any death benefit that is due then, and before any other payment."""

    reader: Reader
    policy: Policy
    gross: bool
    t: Term = ZERO

    @cached_property
    def flows(self) -> list[CashFlow]:
        """Each amount is what the insurer pays out. Level ones that are paid alike are added up."""
        alike: dict[CashFlow, list[Node]] = {}
        for flow in self.policy.valued(self.gross):
            way = replace(flow, name="", role=Role.BENEFIT, amount=build.ZERO) if flow.is_level else flow
            alike.setdefault(way, []).append(
                build.minus(flow.amount) if flow.role == Role.PREMIUM else flow.amount
            )
        return [replace(way, amount=build.plus(*amounts)) for way, amounts in alike.items()]

    @cached_property
    def at_issue(self) -> Status:
        return Scripts(self.reader, Symbol("A", self.policy.life)).status

    @cached_property
    def status(self) -> Status:
        return in_force(self.at_issue, self.t)

    @cached_property
    def interest(self) -> Interest:
        return self.reader.interest.since(self.t)

    def value(self) -> Term:
        """Outgo less income."""
        return plus(*map(self.of, self.flows))

    def of(self, flow: CashFlow) -> Term:
        if flow.when == When.ONCE:
            date = self.reader.term(flow.start)
            worth = times(self.amount(flow, date), self._endowment(date))
            return only_if(self.is_to_come(flow), worth)
        unit = self._on_death(flow) if flow.when == When.ON_DEATH else self._while_in_force(flow)
        return times(self.amount(flow, ZERO), unit) if flow.is_level else unit

    # Dates

    def is_to_come(self, flow: CashFlow) -> Condition:
        return TRUE if flow.start == self.policy.end else self.at_most(self.t, self.reader.term(flow.start))

    def at_most(self, first: Term, second: Term) -> Condition:
        known = self.reader.context.letters
        if known.at_most(first, second) or known.is_positive(first - second):
            return TRUE if known.at_most(first, second) else terms.Or(())
        return compare(first, "<=", second)

    def latest(self, first: Term, second: Term) -> Term:
        known = self.reader.context.letters
        if known.at_most(second, first):
            return first
        return second if known.at_most(first, second) else terms.call("max", first, second)

    def ceiling(self, value: Term) -> Term:
        return tidy(value if self.reader.context.letters.is_whole(value) else -floor(-value))

    def span(self, flow: CashFlow) -> tuple[Term, Term]:
        """What is left of a flow's years. Both ends are the same once it is over."""
        start = self.latest(self.t, self.reader.term(flow.start))
        end = self.reader.term(flow.end)
        return start, end if flow.end == self.policy.end else self.latest(end, start)

    def periods(self, flow: CashFlow) -> tuple[Term, Term, Term]:
        """m, and the first and the last of the periods, counted from issue, that are wholly to come."""
        assert flow.m is not None
        m, end = self.reader.term(flow.m), self.reader.term(flow.end)
        first = tidy(self.ceiling(m * self.t) - int(flow.when == When.IN_ARREAR))
        return (
            m,
            self.latest(first, tidy(m * self.reader.term(flow.start))),
            end if end == INFINITY else tidy(m * end - 1),
        )

    def ahead(self, date: Term) -> Term:
        return date if date == INFINITY or self.t == ZERO else tidy(date - self.t)

    def discount(self, date: Term) -> Term:
        return self.interest.discount(self.ahead(date))

    # Amounts

    def amount(self, flow: CashFlow, start: Term, date: Term | None = None) -> Term:
        """What is paid at a date, for the period that begins at `start`."""
        reader = replace(self.reader, guarded=True)
        if flow.index:
            year = tidy((start if reader.context.letters.is_whole(start) else floor(start)) + 1)
            reader = reader.binding(flow.index.name, year if flow.index == YEAR else date or start)
        return reader.term(flow.amount)

    def _split(self, flow: CashFlow, start: Term, date: Term) -> tuple[Term, Term]:
        """A death benefit as c + αV, where V is the policy value that is being found."""
        own = Symbol("V", left=flow.index, label="g" if self.gross else "")
        if flow.when != When.ON_DEATH or not build.mentions(flow.amount, own):
            return self.amount(flow, start, date), ZERO
        letter = terms.fresh("V")
        inner = replace(self, reader=self.reader.binding(_OWN_VALUE.name, letter))
        amount = inner.amount(
            replace(flow, amount=build.substitute(flow.amount, {own: _OWN_VALUE})), start, date
        )
        parts = coefficients(amount, letter.name)
        if (
            parts is None
            or len(parts) != 2
            or flow.m != (build.ONE if flow.index == YEAR or flow.m else None)
        ):
            hint = "it may be a fixed amount plus a multiple of the policy value at the time of payment"
            raise self.policy.words.refused(
                "the death benefit depends on the policy value in a way that is not read", hint
            )
        return parts[0], parts[1]

    @cached_property
    def _paying_the_value(self) -> list[CashFlow]:
        deaths = (flow for flow in self.flows if flow.when == When.ON_DEATH and flow.index)
        return [flow for flow in deaths if self._split(flow, ONE, ONE)[1] != ZERO]

    def _kept(self, date: Term) -> Term:
        """Those who are paid a share α of the policy value on death count as α of a survivor from then on."""
        flows = self._paying_the_value
        if any(flow.cause or flow.excepted for flow in flows) or not all(map(self._pays_it_all, flows)):
            return self._kept_year_by_year(date) if flows[0].m else self._kept_continuously(date)
        return times(*(self._kept_in_full(flow, date) for flow in flows))

    def _pays_it_all(self, flow: CashFlow) -> bool:
        time = terms.fresh("t")
        return tidy(self._split(flow, time, time)[1]) == ONE

    def _until(self, flow: CashFlow, date: Term) -> tuple[Term, Term]:
        start, end = self.span(flow)
        date = date if flow.m is None or self.reader.context.letters.is_whole(date) else floor(date)
        date = date if flow.end == self.policy.end else terms.call("min", date, end)
        return start, tidy(
            self.latest(date, start) if flow.start != build.ZERO or self.t != self.ceiling(self.t) else date
        )

    def _kept_in_full(self, flow: CashFlow, date: Term) -> Term:
        start, end = self._until(flow, date)
        return self._survival(start) / self._survival(end)

    def _kept_year_by_year(self, date: Term) -> Term:
        year = self._count("k")
        start = self.latest(year, self.t) if self.t != self.ceiling(self.t) else year

        def share(flow: CashFlow) -> Term:
            within = And(
                (
                    self.at_most(self.reader.term(flow.start), year),
                    self.at_most(year + 1, self.reader.term(flow.end)),
                )
            )
            return only_if(
                within, self._split(flow, year, year + 1)[1] * self._leaving(flow, start, year + 1)
            )

        factor = 1 + plus(*map(share, self._paying_the_value)) / self._survival(year + 1)
        last = self._paying_the_value[-1]
        end = (
            floor(date)
            if last.end == self.policy.end or last.cause
            else terms.call("min", floor(date), self.reader.term(last.end))
        )
        return terms.Product(year, tidy(floor(self.t)), tidy(end - 1), factor)

    def _kept_continuously(self, date: Term) -> Term:
        def exposure(flow: CashFlow) -> Term:
            def rate(s: Term) -> Term:
                force = plus(*(sign * status.force(self.ahead(s)) for sign, status in self._exits(flow)))
                return self._split(flow, s, s)[1] * force

            return integral(*self._until(flow, date), rate)

        return terms.exp(plus(*map(exposure, self._paying_the_value)))

    # Values

    def _count(self, name: str) -> terms.Var:
        variable, known = terms.fresh(name), self.reader.context.letters
        known.whole.add(variable.name)
        known.nonnegative.add(variable.name)
        return variable

    def _survival(self, date: Term) -> Term:
        return ONE if self.ahead(date) == ZERO else self.status.survival(self.ahead(date))

    def _endowment(self, date: Term) -> Term:
        return times(self.discount(date), self._survival(date), self._kept(date))

    def _exits(self, flow: CashFlow) -> Iterator[tuple[int, Status]]:
        """The ways of leaving on which a flow is paid, less those on which it is not."""
        if flow.cause is None:
            yield 1, self.status
        for cause in (flow.cause,) if flow.cause else flow.excepted:
            if not isinstance(self.status, Single):
                raise self.policy.words.refused("a benefit for one decrement is for a contract on one life")
            yield 1 if flow.cause else -1, replace(self.status, cause=self.reader.cause(cause))

    def _leaving(self, flow: CashFlow, start: Term, end: Term) -> Term:
        chances = (
            (sign, status.failure(self.ahead(start), self.ahead(end))) for sign, status in self._exits(flow)
        )
        return plus(*(chance if sign > 0 else -chance for sign, chance in chances))

    def _weight(self, flow: CashFlow, start: Term, date: Term) -> Term:
        return ONE if flow.is_level else self._split(flow, start, date)[0]

    def _on_death(self, flow: CashFlow) -> Term:
        if flow.m is None:
            return plus(*(sign * self._at_once(flow, status) for sign, status in self._exits(flow)))

        def in_period(opens: Term, start: Term, end: Term) -> Term:
            return times(
                self._weight(flow, opens, end),
                self.discount(end),
                self._leaving(flow, start, end),
                self._kept(start),
            )

        (m, first, last), k = self.periods(flow), self._count("k")
        start = tidy(k / m)
        whole = terms.Sum(k, first, last, in_period(start, start, tidy((k + 1) / m)))
        if self.reader.context.letters.is_whole(m * self.t):
            return whole
        closes = tidy(self.ceiling(m * self.t) / m)
        ends = self.reader.term(flow.start), self.reader.term(flow.end)
        running = And((self.at_most(ends[0], tidy(closes - 1 / m)), self.at_most(closes, ends[1])))
        return whole + only_if(running, in_period(tidy(closes - 1 / m), self.t, closes))

    def _at_once(self, flow: CashFlow, status: Status) -> Term:
        def between(start: Term, end: Term, year: Term | None = None) -> Term:
            def paid(u: Term) -> Term:
                date = later(self.t, u)
                return times(
                    self._weight(flow, year or date, date), self.interest.discount(u), self._kept(date)
                )

            return at_failure(status, paid, self.ahead(start), self.ahead(end), self.reader.context.may_jump)

        start, end = self.span(flow)
        if flow.index != YEAR:
            return between(start, end)
        k, opens = self._count("k"), self.ceiling(start)
        years = terms.Sum(k, opens, end if end == INFINITY else tidy(end - 1), between(k, k + 1, k))
        return (
            years
            if opens == tidy(start)
            else years + only_if(self.at_most(opens, end), between(start, opens, opens - 1))
        )

    def _while_in_force(self, flow: CashFlow) -> Term:
        def worth(start: Term, date: Term) -> Term:
            if flow.guaranteed:
                return times(self.discount(date), self._survival(self.span(flow)[0]))
            return times(self._weight(flow, start, date), self._endowment(date))

        def exactly(until: Term | None) -> Term:
            if flow.m is None:
                start, end = self.span(flow)
                return integral(start, end if until is None else until, lambda s: worth(s, s))
            (m, first, last), k = self.periods(flow), self._count("k")
            last = last if until is None else tidy(m * until - 1)
            payments = terms.Sum(
                k, first, last, worth(tidy(k / m), tidy((k + int(flow.when == When.IN_ARREAR)) / m))
            )
            return payments if m == ONE else payments / m

        woolhouse = self.reader.context.extension(Woolhouse)
        if not woolhouse or flow.m == build.ONE or flow.guaranteed:
            return exactly(None)
        if self._paying_the_value or flow.index not in (None, YEAR):
            raise self.policy.words.refused(
                "Woolhouse's formula is for payments that are level within each year"
            )
        start, end = self.span(flow)
        start = self.ceiling(start)
        rest = self._by_woolhouse(
            woolhouse, flow, start, end if flow.end == self.policy.end else self.latest(end, start)
        )
        return (
            plus(only_if(self.at_most(self.t, self.reader.term(flow.end)), exactly(start)), rest)
            if self.t != ZERO
            else rest
        )

    def _by_woolhouse(self, woolhouse: Woolhouse, flow: CashFlow, start: Term, end: Term) -> Term:
        """From the next anniversary on. The payments before it are valued as they are."""
        m, timing = (
            self.reader.term(flow.m) if flow.m else None,
            "" if flow.when == When.IN_ARREAR else "ddot",
        )

        def between(first: Term, last: Term) -> Term:
            status, interest = in_force(self.at_issue, first), self.reader.interest.since(first)
            years = ZERO, last if last == INFINITY else tidy(last - first)
            return times(
                self._endowment(first),
                woolhouse.annuity(self.reader.context, status, interest, years, m, timing),
            )

        if flow.is_level:
            return between(start, end)
        return summation(
            start, end - 1 if end != INFINITY else end, lambda k: self.amount(flow, k) * between(k, k + 1)
        )
