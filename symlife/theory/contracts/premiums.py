"""Net premiums by the equivalence principle, and their prospective policy values."""

from __future__ import annotations

from dataclasses import replace

from symlife.notation import tree
from symlife.notation.tree import Node, Symbol
from symlife.records import record
from symlife.terms import INFINITY, ONE, ZERO, Term, call
from symlife.theory.contracts.annuities import annuitant, annuity
from symlife.theory.contracts.insurances import insurance, insured
from symlife.theory.contracts.schedules import Schedule, as_assumed
from symlife.theory.models.statuses import Cover
from symlife.theory.models.two_lives import LastSurvivor
from symlife.theory.reading.algebra import tidy
from symlife.theory.reading.register import defines, entry_for
from symlife.theory.reading.scripts import Scripts

_EITHER = ("", "bar")


@record
class LevelPolicy:
    """A benefit, bought by level premiums that are paid in advance while its status holds."""

    cover: Cover
    benefits: Schedule
    premiums: Schedule
    annuity_timing: str | None = None  # where the benefit is an annuity

    @property
    def benefit_value(self) -> Term:
        if self.annuity_timing is None:
            return insurance(self.cover, self.benefits)
        return annuity(self.cover.status, self.benefits, self.annuity_timing)

    @property
    def premium_annuity(self) -> Term:
        return annuity(self.cover.status, self.premiums, "bar" if self.premiums.m is None else "ddot")

    @property
    def net_premium(self) -> Term:
        return self.benefit_value / self.premium_annuity

    def after(self, t: Term) -> LevelPolicy:
        """What is left of the policy t years on."""
        waiting = ZERO if self.benefits.deferral == ZERO else call("max", self.benefits.deferral - t, 0)
        left = tidy(self.benefits.end - t - waiting)
        paying = tidy(self.premiums.term - t)
        if self.premiums.term != self.benefits.end:
            paying = call("max", paying, 0)
        benefits = replace(
            self.benefits, interest=self.benefits.interest.since(t), deferral=waiting, term=left
        )
        premiums = replace(self.premiums, interest=self.premiums.interest.since(t), term=paying)
        return LevelPolicy(self.cover.aged(t), benefits, premiums, self.annuity_timing)


def _policy(halo: Scripts, paying: Node | None) -> LevelPolicy:
    """P_x is short for P(A_x), and with a bar for the same with continuous premiums."""
    symbol = halo.symbol
    benefit = Symbol("A", symbol.sub, label=symbol.label, span=symbol.span) if symbol.sub else symbol.args[0]
    if isinstance(benefit, Symbol) and benefit.name == "E" and benefit.sub and benefit.left:
        endowment = tree.Joint((benefit.sub, tree.Ranked(1, tree.Angle(benefit.left))))
        benefit = replace(benefit, name="A", sub=endowment, left=None)
    known = isinstance(benefit, Symbol) and benefit.name in ("A", "a") and entry_for(benefit)
    if not isinstance(benefit, Symbol) or not known or len(symbol.args) > 1:
        raise halo.meaningless("must be for an insurance or an annuity", "write it as in P(\\bar{A}_x)")
    bought = Scripts(halo.reader, benefit)
    cover, benefits = insured(bought) if benefit.name == "A" else annuitant(bought)
    if benefits.whole_term is not None:
        raise halo.meaningless("needs a term that is a whole number of periods", "write it as a formula")
    if cover.guaranteed != ZERO:
        raise halo.meaningless("is not defined for a guaranteed annuity")
    usual = benefits.end if benefit.name == "A" else benefits.deferral
    if paying is None and benefits.deferral != ZERO and benefit.name == "A":
        raise halo.meaningless("does not say for how long premiums are paid", "write the years on the left")
    years, m = halo.years(paying, usual), None if symbol.accent else halo.frequency
    if m is not None and years != INFINITY:
        halo.whole(years * m, "the number of premiums")
    premiums = as_assumed(Schedule(halo.reader.interest, ZERO, years, m), halo.reader.context)
    return LevelPolicy(cover, benefits, premiums, None if benefit.name == "A" else benefit.accent)


@defines("P", "the net annual premium for {policy}", may="left upper label", accents=_EITHER)
@defines("P", "the net annual premium for {policy}", needs="args", may="left upper", accents=_EITHER)
def net_premium(big_p: Scripts) -> Term:
    """The h of ₕP limits the premiums to h years."""
    return _policy(big_p, big_p.symbol.left).net_premium


_VALUE = "the net premium policy value after {years} of {policy}"


@defines("V", _VALUE, needs="left sub", may="moment upper label", accents=_EITHER)
@defines("V", _VALUE, needs="left args", may="moment upper", accents=_EITHER)
def policy_value(big_v: Scripts) -> Term:
    """Future benefits less future premiums, just before the premium that falls due at t."""
    policy, t = _policy(big_v, big_v.symbol.moment), big_v.duration
    if policy.benefits.varying or isinstance(policy.cover.status, LastSurvivor):
        raise big_v.meaningless("depends on more than the time that has passed", "write it as a formula")
    for m in {policy.benefits.m, policy.premiums.m} - {None}:
        big_v.whole(t * (m or ONE), "the duration")
    big_v.reader.not_negative(tidy(policy.benefits.end - t), big_v.symbol, "the time left of a policy")
    future = policy.after(t)
    return future.benefit_value - policy.net_premium * future.premium_annuity
