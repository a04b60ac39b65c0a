"""Insurances: whole life, term, endowment, deferred, increasing and decreasing, on any status."""

from __future__ import annotations

from symlife.terms import ZERO, Term
from symlife.theory.contracts.schedules import Schedule, schedule_of
from symlife.theory.interest.rates import Interest
from symlife.theory.models.statuses import Certain, Cover, Status
from symlife.theory.probability.expectation import at_failure
from symlife.theory.probability.polynomials import times
from symlife.theory.reading.register import defines
from symlife.theory.reading.scripts import Scripts


def pure_endowment(status: Status, interest: Interest, n: Term) -> Term:
    """nE: 1 in n years, if the status still holds."""
    return interest.discount(n) * status.survival(n)


def death_benefit(status: Status, schedule: Schedule) -> Term:
    """Paid at the moment of failure, or at the end of the period in which it falls."""
    discount = schedule.interest.discount
    if schedule.m is None:
        return schedule.over_time(
            lambda start, end, amount: at_failure(
                status, lambda t: times(amount(t), discount(t)), start, end, schedule.may_jump
            )
        )
    whole = schedule.in_whole_periods()
    value = whole.over_periods(lambda start, end: discount(end) * status.failure(start, end))
    if whole is schedule:
        return value
    return value + discount(schedule.in_whole_periods(True).end) * status.failure(whole.end, schedule.end)


def insurance(cover: Cover, schedule: Schedule) -> Term:
    if not cover.on_expiry:
        return death_benefit(cover.status, schedule)
    maturity = pure_endowment(cover.status, schedule.interest, schedule.end)
    if schedule.varying:
        maturity = schedule.last_amount * maturity
    return death_benefit(cover.status, schedule) + maturity if cover.on_failure else maturity


def insured(big_a: Scripts) -> tuple[Cover, Schedule]:
    cover = big_a.cover
    if isinstance(cover.status, Certain) or cover.guaranteed != ZERO:
        raise big_a.meaningless("is not an insurance on a life")
    if cover.on_expiry and not cover.status.every_failure_counts:
        raise big_a.meaningless("is an endowment for one cause", "put a 1 over the age for a term insurance")
    return cover, schedule_of(big_a, cover, whole_periods=cover.on_failure)


@defines(
    "A",
    "the expected present value of {insurance} on {who}",
    may="left deferred moment upper primes label varying steps",
    accents=("", "bar"),
)
def insurance_symbol(big_a: Scripts) -> Term:
    return insurance(*insured(big_a))


@defines("E", "the expected present value of 1 in {years}, if {who} survives", may="left moment upper label")
def pure_endowment_symbol(big_e: Scripts) -> Term:
    if big_e.frequency != big_e.changed(upper=None).frequency or not big_e.status.every_failure_counts:
        raise big_e.meaningless("has no definition")
    return pure_endowment(big_e.status, big_e.interest, big_e.duration)
