"""Annuities, insurances and policy values by state."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from symlife import terms
from symlife.records import record
from symlife.terms import INFINITY, ONE, TRUE, ZERO, Cases, Num, Term, compare, summation, term
from symlife.terms.states import STATE_COUNT, Chain, Intensity, Occupancy, Transition
from symlife.theory.contracts.schedules import Schedule
from symlife.theory.models.states.laws import by_euler, intensity
from symlife.theory.models.statuses import later
from symlife.theory.reading.algebra import tidy


def over_states(chain: Chain, body: Callable[[Term], Term], but: Term | None = None) -> Term:
    """The sum over the states, or over all `but` one."""
    if not chain.names:
        every = summation(0, STATE_COUNT - 1, body)
        return every if but is None else every - body(but)
    if but is None or isinstance(but, Num):
        return terms.Add(tuple(body(state) for state in map(term, chain.states) if state != but))
    return over_states(chain, lambda state: Cases(((compare(state, "=", but), ZERO), (TRUE, body(state)))))


@record
class InState:
    """A life of some age in some state. With a `step`, its equations are solved by Euler's method."""

    chain: Chain
    state: Term
    age: Term
    step: tuple[Fraction, str] | None = None  # with the given that asks for it
    discount: Term | None = None  # over one of Thiele's steps

    def probability(self, target: Term, t: Term) -> Term:
        """ₜpₓⁱʲ: in the state after t years."""
        chain = by_euler(self.chain, *self.step, self.discount) if self.step else self.chain
        return Transition(chain, self.state, target, self.age, later(self.age, t))

    def occupancy(self, t: Term) -> Term:
        """In its own state throughout."""
        if not self.step:
            return Occupancy(self.chain, self.state, self.age, later(self.age, t))
        return terms.exp(terms.integral(0, t, lambda s: self.intensity(self.state, self.state, s)))

    def intensity(self, origin: Term, target: Term, t: Term) -> Term:
        if self.step and isinstance(origin, Num) and isinstance(target, Num):
            return intensity(self.chain, int(origin.value), int(target.value), later(self.age, t))
        return Intensity(self.chain, origin, target, later(self.age, t))

    def entering(self, target: Term, t: Term, then: Term, origin: Term | None = None) -> Term:
        """The rate of entry to a state, from the probabilities at t and the intensities at `then`."""

        def flow(source: Term) -> Term:
            known = isinstance(source, Num) and isinstance(target, Num) and self.chain.names
            if known and (int(source.value), int(target.value)) not in self.chain.transitions:  # type: ignore[attr-defined]
                return ZERO
            return self.probability(source, t) * self.intensity(source, target, then)

        return over_states(self.chain, flow, but=target) if origin is None else flow(origin)

    def continuously(self, schedule: Schedule, paid: Callable[[InState, Term, Term], Term]) -> Term:
        """The value of payments at the rate `paid(life, t, t)`. The second t ends one of Thiele's steps."""
        if not self.step:
            discount = schedule.interest.discount
            return schedule.over_time(
                lambda start, end, amount: terms.integral(
                    start, end, lambda t: amount(t) * discount(t) * paid(self, t, t)
                )
            )
        h, life = self.step[0], self.stepping_back(schedule)
        factor, count = life.discount or ONE, tidy(schedule.term / h - 1)
        return summation(0, count, lambda k: h * factor**k * paid(life, k * h, (k + 1) * h))

    def at_the_end(self, target: Term, schedule: Schedule) -> Term:
        """The value of 1 at the end of the term, if the life is then in the state."""
        if not self.step:
            return schedule.interest.discount(schedule.term) * self.probability(target, schedule.term)
        life = self.stepping_back(schedule)
        assert life.discount
        return life.discount ** (schedule.term / self.step[0]) * life.probability(target, schedule.term)

    def stepping_back(self, schedule: Schedule) -> InState:
        assert self.step
        return replace(self, discount=1 - schedule.interest.delta * self.step[0])


def annuity(life: InState, target: Term | None, schedule: Schedule, timing: str) -> Term:
    """1 a year while in the state; with no `target`, while the life has not left its own."""

    def chance(life: InState, t: Term) -> Term:
        return life.occupancy(t) if target is None else life.probability(target, t)

    def payment(start: Term, end: Term) -> Term:
        when = start if timing == "ddot" else end
        return schedule.interest.discount(when) * chance(life, when)

    if schedule.m is None:
        stepped = life if target is not None else replace(life, step=None)
        return stepped.continuously(schedule, lambda life, t, _: chance(life, t))
    return (
        schedule.over_periods(payment) if schedule.m == ONE else schedule.over_periods(payment) / schedule.m
    )


def insurance(life: InState, target: Term, schedule: Schedule) -> Term:
    """1 at each entry to the state; or at the end of each period that ends in it and did not start in it."""
    if schedule.m is None:
        return life.continuously(schedule, lambda life, t, then: life.entering(target, t, then))

    def claim(start: Term, end: Term) -> Term:
        if life.chain.names and isinstance(target, Num) and not life.chain.exits(int(target.value)):
            gain = life.probability(target, end) - life.probability(target, start)
            return schedule.interest.discount(end) * gain

        def through(state: Term) -> Term:
            then = replace(life, state=state, age=later(life.age, start))
            return life.probability(state, start) * then.probability(target, tidy(end - start))

        return schedule.interest.discount(end) * over_states(life.chain, through, but=target)

    return schedule.over_periods(claim)


def by_woolhouse(life: InState, target: Term | None, schedule: Schedule, timing: str, count: int) -> Term:
    """The continuous annuity, with `count` − 1 corrections at each end of the term."""
    m, interest, state = schedule.m or ONE, schedule.interest, target or life.state

    def correction(t: Term) -> Term:
        if t == INFINITY:
            return ZERO
        chance = life.occupancy(t) if target is None else life.probability(state, t)
        first = chance / (2 * m) * (1 if timing == "ddot" else -1)
        inflow = ZERO if target is None else life.entering(state, t, t)
        slope = inflow + chance * (life.intensity(state, state, t) - interest.delta)
        return interest.discount(t) * (first if count == 2 else first - slope / (12 * m * m))

    continuous = annuity(life, target, replace(schedule, m=None), "bar")
    return continuous + correction(schedule.deferral) - correction(schedule.end)
