"""The future loss: the present value of a contract's cash flows, as a function of the time of death."""

from __future__ import annotations

from functools import cached_property

from symlife import terms
from symlife.notation import build
from symlife.records import record
from symlife.terms import INFINITY, ONE, TRUE, ZERO, And, Cases, Condition, Term, compare, floor, integral
from symlife.theory.contracts.cash_flows import YEAR, CashFlow, When
from symlife.theory.contracts.valuation import Valuation, in_force
from symlife.theory.interest.certain import annuity_certain
from symlife.theory.models.statuses import Single, later
from symlife.theory.probability.expectation import Lifetime, Lifetimes, only_if
from symlife.theory.probability.polynomials import plus, times
from symlife.theory.reading.algebra import tidy, whole_number


@record
class Loss:
    valuation: Valuation
    lifetimes: Lifetimes

    @cached_property
    def origin(self) -> Term:
        """When the lifetime is counted from: the last anniversary, if any payment is tied to the years."""
        t = self.valuation.t
        yearly = any(
            flow.index == YEAR or (flow.m and flow.when != When.ONCE) for flow in self.valuation.flows
        )
        return tidy(floor(t)) if yearly and not self.lifetimes.known.is_whole(t) else t

    @cached_property
    def lifetime(self) -> Lifetime:
        valuation = self.valuation
        lifetime = self.lifetimes.of(
            in_force(valuation.at_issue, self.origin), tidy(valuation.t - self.origin)
        )
        counts = (
            valuation.reader.term(flow.m) for flow in valuation.flows if flow.m and flow.when != When.ONCE
        )
        if finest := max(counts, key=lambda m: whole_number(m) or float("inf"), default=None):
            lifetime.curtate(finest)
        return lifetime

    def value(self) -> Term:
        return plus(*map(self._of, self.valuation.flows))

    def _of(self, flow: CashFlow) -> Term:
        valuation = self.valuation
        if flow.when == When.ONCE:
            date = valuation.reader.term(flow.start)
            worth = times(valuation.amount(flow, date), valuation.discount(date))
            return only_if(valuation.is_to_come(flow), only_if(self._reaches(date), worth))
        return self._on_death(flow) if flow.when == When.ON_DEATH else self._while_in_force(flow)

    def _reaches(self, date: Term) -> Condition:
        if self.lifetimes.known.at_most(date, self.valuation.t):
            return TRUE
        return compare(self.lifetime.time, ">=", tidy(date - self.origin))

    def _fails_before(self, date: Term) -> Condition:
        return TRUE if date == INFINITY else compare(self.lifetime.time, "<", tidy(date - self.origin))

    def _period_of_death(self, m: Term | None) -> Term:
        """Its start, as a time since issue."""
        return later(self.origin, self.lifetime.time if m is None else self.lifetime.curtate(m))

    def _on_death(self, flow: CashFlow) -> Term:
        valuation, reader = self.valuation, self.valuation.reader
        m = reader.term(flow.m) if flow.m else None
        date = self._period_of_death(m) if m is None else tidy(self._period_of_death(m) + 1 / m)
        year = self._period_of_death(ONE) if flow.index == YEAR else date
        tests = [self._reaches(reader.term(flow.start)), self._fails_before(reader.term(flow.end))]
        if (flow.cause or flow.excepted) and not isinstance(self.lifetime.status, Single):
            raise valuation.policy.words.refused("a benefit for one decrement is for a contract on one life")
        tests += [compare(self.lifetime.cause, "=", reader.cause(flow.cause))] if flow.cause else []
        tests += [compare(self.lifetime.cause, "!=", reader.cause(cause)) for cause in flow.excepted]
        return only_if(And(tuple(tests)), times(valuation.amount(flow, year, date), valuation.discount(date)))

    def _while_in_force(self, flow: CashFlow) -> Term:
        valuation = self.valuation
        if flow.m is None:
            m, (start, end) = None, valuation.span(flow)
            stop = self._period_of_death(None)
        else:
            m, first, _ = valuation.periods(flow)
            start, end = tidy(first / m), valuation.reader.term(flow.end)
            end = end if flow.end == valuation.policy.end else valuation.latest(end, start)
            stop = tidy(self._period_of_death(m) + (1 / m if flow.when == When.IN_ADVANCE else 0))
        if start == end:
            return ZERO
        if flow.guaranteed:
            return only_if(self._reaches(valuation.reader.term(flow.start)), self._paid(flow, m, start, end))
        paid = self._paid(flow, m, start, stop)
        if end != INFINITY:
            paid = Cases(((self._fails_before(end), paid), (TRUE, self._paid(flow, m, start, end))))
        # Whoever dies in the period before the first payment has an annuity of no payments.
        waiting = start if m is None or flow.when == When.IN_ARREAR else tidy(start - 1 / m)
        return only_if(self._reaches(waiting), paid)

    def _paid(self, flow: CashFlow, m: Term | None, start: Term, end: Term) -> Term:
        """The payments for the periods between two times, as an annuity certain."""
        valuation, lag = self.valuation, int(flow.when == When.IN_ARREAR)
        if flow.is_level:
            timing = "bar" if m is None else "" if lag else "ddot"
            certain = annuity_certain(
                valuation.reader.interest.since(start), timing, m or ONE, tidy(end - start)
            )
            return times(valuation.amount(flow, start), valuation.discount(start), certain)
        if m is None:
            return integral(start, end, lambda s: valuation.amount(flow, s) * valuation.discount(s))
        k = terms.fresh("k")
        date = tidy((k + lag) / m)
        payment = valuation.amount(flow, tidy(k / m), date) * valuation.discount(date)
        total = terms.Sum(k, tidy(m * start), tidy(m * end - 1), payment)
        return total if flow.m == build.ONE else total / m
