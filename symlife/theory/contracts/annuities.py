"""Annuities: due, immediate, m-thly, continuous; temporary, deferred, guaranteed, varying, reversionary."""

from __future__ import annotations

from dataclasses import replace

from symlife.notation import tree
from symlife.terms import INFINITY, ONE, ZERO, Term, Var, integral, letters
from symlife.theory.contracts.insurances import pure_endowment
from symlife.theory.contracts.schedules import Schedule, schedule_of
from symlife.theory.interest.certain import annuity_certain
from symlife.theory.models.statuses import Certain, Cover, Status, later
from symlife.theory.probability.polynomials import times
from symlife.theory.reading.algebra import addends, coefficient
from symlife.theory.reading.letters import COUNTS
from symlife.theory.reading.register import defines
from symlife.theory.reading.scripts import Scripts
from symlife.theory.reading.survey import parts_of

_TIMINGS = ("ddot", "", "bar")  # in advance, in arrear, continuous


def annuity(status: Status, schedule: Schedule, timing: str) -> Term:
    """1 a year while the status holds. Each payment is a pure endowment."""
    schedule = schedule.in_whole_periods(with_the_last=timing == "ddot")
    interest, m = schedule.interest, schedule.m
    if isinstance(status, Certain) and not schedule.varying:
        level = annuity_certain(interest.since(schedule.deferral), timing, m or ONE, schedule.term)
        return level if schedule.deferral == ZERO else interest.discount(schedule.deferral) * level
    woolhouse = (
        schedule.woolhouse if m != ONE and schedule.steps == ONE and not isinstance(status, Certain) else None
    )
    if woolhouse and not schedule.varying:
        return woolhouse(status, interest, (schedule.deferral, schedule.end), m, timing)
    if woolhouse and schedule.varying in ("I", "D"):
        return schedule.over_steps(lambda start, end: woolhouse(status, interest, (start, end), m, timing))
    if m is None:
        return schedule.over_time(
            lambda start, end, amount: integral(
                start, end, lambda t: times(amount(t), pure_endowment(status, interest, t))
            )
        )
    payments = schedule.over_periods(
        lambda start, end: pure_endowment(status, interest, start if timing == "ddot" else end)
    )
    return payments if m == ONE else payments / m


def annuitant(a: Scripts) -> tuple[Cover, Schedule]:
    cover = a.cover
    ranked = any(isinstance(part, tree.Ranked) for part in parts_of(a.symbol))
    if ranked or not cover.status.every_failure_counts:
        raise a.meaningless("is not defined for one cause or an order of deaths")
    if isinstance(cover.status, Certain) and (a.symbol.primes or a.symbol.label):
        raise a.meaningless("is certain, and so belongs to no survival model")
    # The formula for an annuity certain serves for any term, but a term in plain letters counts payments.
    known = a.reader.context.letters
    is_freed = bool(letters(cover.term) & COUNTS - known.whole)  # since the givens fix it at a fraction
    counted = not isinstance(cover.status, Certain) or (
        not a.symbol.upper and not is_freed and _is_plain(known.evaluated(cover.term))
    )
    return cover, schedule_of(a, cover, whole_periods=counted)


def _is_plain(term: Term) -> bool:
    parts = [coefficient(part) for part in addends(term)]
    return all(
        number.denominator == 1 and all(isinstance(letter, Var) and "#" not in letter.name for letter in rest)
        for number, rest in parts
    )


@defines(
    "a",
    "the expected present value of {annuity} for {who}",
    may="left deferred moment upper primes label varying steps",
    accents=_TIMINGS,
)
def annuity_symbol(a: Scripts) -> Term:
    if isinstance(a.symbol.sub, tree.Reversion):
        return _reversionary(a, a.symbol.sub)
    cover, schedule = annuitant(a)
    if cover.guaranteed == ZERO:
        return annuity(cover.status, schedule, a.symbol.accent)
    if schedule.varying or schedule.term != INFINITY:
        raise a.meaningless("has a guarantee, and so must be level and for life")
    if schedule.m is not None:
        a.whole(cover.guaranteed * schedule.m, "the number of guaranteed payments")
    certain = annuity_certain(
        schedule.interest.since(schedule.deferral), a.symbol.accent, schedule.m or ONE, cover.guaranteed
    )
    afterwards = replace(schedule, deferral=later(schedule.deferral, cover.guaranteed))
    if schedule.deferral != ZERO:
        certain = pure_endowment(cover.status, schedule.interest, schedule.deferral) * certain
    return certain + annuity(cover.status, afterwards, a.symbol.accent)


def _reversionary(a: Scripts, reversion: tree.Reversion) -> Term:
    """x|y: paid to (y) once (x) has died. So it is the annuity to (y), less the one while both live."""
    first, second = (
        part.parts if isinstance(part, tree.Joint) else (part,) for part in tree.children(reversion)
    )
    terms = [part for part in first + second if isinstance(part, tree.Angle)]
    if len(terms) > 1:
        raise a.meaningless("has two terms")
    lives = [part for part in first + second if not isinstance(part, tree.Angle)]
    both = annuity_symbol(a.changed(sub=tree.Joint((*lives, *terms))))
    survivor = a.changed(sub=reversion.second)
    return annuity_symbol(replace(survivor, second=True)) - both


@defines(
    "s", "the accumulated value of {annuity} for {who}", may="upper label varying steps", accents=_TIMINGS
)
def accumulation(s: Scripts) -> Term:
    """What the payments come to at the end of the term, shared among the survivors."""
    cover, schedule = annuitant(s)
    if schedule.term == INFINITY:
        raise s.meaningless("needs a term", "write the term under an angle")
    value = annuity(cover.status, schedule, s.symbol.accent)
    return value / pure_endowment(cover.status, schedule.interest, schedule.term)
