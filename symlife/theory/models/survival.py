"""Survival models and life table functions, for any status and any decrement."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from symlife.notation import to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.terms import INFINITY, ONE, ZERO, Derivative, Mul, Term, fresh, integral, summation
from symlife.theory.models.statuses import Single, Status, later
from symlife.theory.models.two_lives import Contingent, JointLife
from symlife.theory.reading.register import defines
from symlife.theory.reading.scripts import Scripts
from symlife.theory.reading.survey import listed

_TABLE = "upper primes label"  # the slots that say which table a function belongs to
_RANDOM = ("T", "K", "X", "Z", "Y", "L")
_BIRTH = tree.Number(Fraction(0))


def _whole_status(scripts: Scripts) -> Status:
    """A status for a symbol that speaks of staying, which no single cause or order of death can."""
    status = scripts.status
    if isinstance(status, Contingent):
        raise scripts.meaningless("is not defined for an order of deaths")
    if not status.every_failure_counts:
        hint = "a prime marks the associated single decrement table, and (\\tau) all decrements"
        raise scripts.meaningless("is not defined for one decrement among several", hint)
    return status


@defines("p", "the probability that {who} survives {years}", may=f"left {_TABLE}")
def survival_probability(p: Scripts) -> Term:
    return _whole_status(p).survival(p.duration)


@defines("q", "the probability that {who} {fails} within {years}", may=f"left deferred {_TABLE}")
def death_probability(q: Scripts) -> Term:
    """u|t q x: survives u years, then dies within t."""
    return q.status.failure(q.deferral, later(q.deferral, q.duration))


@defines("mu", "the force of {force} for {who}", may=f"args {_TABLE}")
@defines("mu", "the force of {force} at age {argument}", needs="args", may=_TABLE)
def force_of_mortality(mu: Scripts) -> Term:
    """μ_x(t) is μ_{x+t}, and μ(x) is μ_x."""
    if slope := _slope(mu):
        return slope
    mu = _since_issue(_at_its_age(mu))
    return mu.status.force(mu.argument if mu.symbol.args else ZERO)


def _since_issue(mu: Scripts) -> Scripts:
    """With x+t and y+t under a bar, μ is that of the status formed t years ago: one life may have died."""
    status = mu.symbol.sub
    if not isinstance(status, tree.Last) or mu.symbol.args:
        return mu
    sums = [part.terms for part in status.parts if isinstance(part, tree.Plus) and len(part.terms) == 2]
    if len(sums) != len(status.parts) or len({time for _, time in sums}) != 1:
        return mu
    meant = mu.changed(sub=tree.Last(tuple(age for age, _ in sums)), args=(sums[0][1],))
    mu.reader.context.note(f"{to_text(mu.symbol)} is {to_text(meant.symbol)}")
    return meant


@defines("mu", "the constant force of {force}", needs="upper")
def constant_force(mu: Scripts) -> Term:
    """With no age, it is the force at the age that the other symbols name."""
    context = mu.reader.context
    if context.issue_age is None and not context.constant_force:
        raise mu.meaningless("has no age", "write it below, as in \\mu_x")
    aged = mu.changed(sub=context.issue_age or _BIRTH)
    context.note(f"{to_text(mu.symbol)} is {to_text(aged.symbol)}")
    return force_of_mortality(aged)


@defines("l", "the number of lives at age {age}", may=_TABLE)
@defines("l", "the number of lives at age {argument}", needs="args", may=_TABLE)
def survivors(ell: Scripts) -> Term:
    """For a joint status, the product. With a cause, those who will leave by it in the end."""
    if slope := _slope(ell):
        return slope
    ell = _at_its_age(ell)
    if isinstance(ell.symbol.sub, tree.Joint) and isinstance(ell.status, JointLife):
        first, *others = (ell.changed(sub=part) for part in ell.symbol.sub.parts)
        return Mul((survivors(first), *(survivors(replace(other, second=True)) for other in others)))
    life = ell.single
    return life.lives() if life.cause is None else _leavers(life, ZERO, INFINITY)


@defines("d", "the number of {leavers} within {years} of age {age}", may=f"left deferred {_TABLE}")
def deaths(d: Scripts) -> Term:
    return _leavers(d.single, d.deferral, later(d.deferral, d.duration))


def _leavers(life: Single, start: Term, end: Term) -> Term:
    if life.cause is None:
        return (
            life.lives(start)
            if end == INFINITY and not life.life.cause
            else life.lives(start) - life.lives(end)
        )
    return integral(start, end, lambda t: life.lives(t) * life.force(t))


@defines("L", "the total time lived within {years} of age {age}", may=f"left {_TABLE}")
def years_lived(big_l: Scripts) -> Term:
    _whole_status(big_l)
    return integral(0, big_l.duration, big_l.single.lives)


@defines("m", "the central rate of {force} for {who}, over {years}", may=f"left {_TABLE}")
def central_rate(m: Scripts) -> Term:
    return _leavers(m.single, ZERO, m.duration) / integral(0, m.duration, m.single.lives)


@defines("e", "the complete expectation of life for {who}", may=f"deferred {_TABLE}", accents=("ring",))
def complete_expectation(e: Scripts) -> Term:
    status, term = _temporary(e)
    return integral(e.deferral, later(e.deferral, term), status.survival)


@defines("e", "the curtate expectation of life for {who}", may=f"deferred {_TABLE}")
def curtate_expectation(e: Scripts) -> Term:
    """With ⁽ᵐ⁾, it counts the completed m-ths of a year."""
    (status, term), m = _temporary(e), e.frequency
    if m == ONE:
        return summation(1, e.whole(term, "the term"), lambda k: status.survival(later(e.deferral, k)))
    periods = term if term == INFINITY else e.whole(term * m, "the number of periods")
    return summation(1, periods, lambda k: status.survival(later(e.deferral, k / m))) / m


def _temporary(e: Scripts) -> tuple[Status, Term]:
    cover = e.cover
    plain = cover.guaranteed == ZERO and cover.on_expiry == (cover.term != INFINITY) and cover.on_failure
    if not plain or not cover.status.every_failure_counts:
        raise e.meaningless("is not defined for one cause, an order of deaths or a guarantee")
    return cover.status, cover.term


@defines("S s", "the probability that {who} survives {argument} years", needs="args", may=f"sub {_TABLE}")
def survival_function(big_s: Scripts) -> Term:
    if variables := _random_variables(big_s):
        return _probability(big_s, variables, ">")
    return _slope(big_s) or _whole_status(_from_birth(big_s)).survival(big_s.argument)


@defines("F", "the probability that {who} {fails} within {argument} years", needs="args", may=f"sub {_TABLE}")
def distribution_function(big_f: Scripts) -> Term:
    if variables := _random_variables(big_f):
        return _probability(big_f, variables, "<=")
    return _slope(big_f) or _from_birth(big_f).status.failure(ZERO, big_f.argument)


def lifetime_density(f: Scripts) -> Term:
    return _slope(f) or _from_birth(f).status.density(f.argument)


@defines("q p m", "the same as with the age {argument} written below", needs="args", may=f"left {_TABLE}")
def demographers_spelling(function: Scripts) -> Term:
    """q(x) is q_x."""
    return function.reader.term(_at_its_age(function).symbol)


def _at_its_age(scripts: Scripts) -> Scripts:
    """ℓ(x) as ℓ_x."""
    symbol = scripts.symbol
    if symbol.sub is not None:
        return scripts
    if len(symbol.args) != 1:
        raise scripts.meaningless("takes one argument")
    return scripts.changed(sub=symbol.args[0], args=())


def _from_birth(scripts: Scripts) -> Scripts:
    return scripts if scripts.symbol.sub else scripts.changed(sub=_BIRTH)


def _random_variables(scripts: Scripts) -> list[Node]:
    """The T of S_T(t), or the two of a joint distribution."""
    found = list(listed(scripts.symbol.sub)) if scripts.symbol.sub else []
    return found if all(isinstance(part, Symbol) and part.name in _RANDOM for part in found) else []


def _probability(scripts: Scripts, variables: list[Node], sign: str) -> Term:
    symbol = scripts.symbol
    given = isinstance(symbol.sub, tree.Conditioned | tree.Reversion)
    if symbol.upper or symbol.primes or symbol.label or given or len(symbol.args) != len(variables):
        raise scripts.meaningless("has no definition")
    events = (tree.Chain(pair, (tree.Relation(sign),)) for pair in zip(variables, symbol.args, strict=True))
    return scripts.reader.term(tree.Function("Pr", tuple(events), span=symbol.span))


def _slope(scripts: Scripts) -> Term | None:
    """S′(t) and ℓ′_x: with no decrement, a prime is a derivative in the last variable."""
    symbol = scripts.symbol
    if not symbol.primes or symbol.upper or scripts.reader.context.primed_model:
        return None
    slot = "args" if symbol.args else "sub"
    at = symbol.args[-1] if symbol.args else symbol.sub
    assert at is not None
    variable = fresh("t")
    stand_in = Symbol(variable.name)
    inner = replace(symbol, primes=symbol.primes - 1)
    inner = replace(inner, args=(stand_in,)) if slot == "args" else replace(inner, sub=stand_in)
    body = scripts.reader.binding(variable.name, variable).term(inner)
    return Derivative(variable, scripts.reader.term(at), body)
