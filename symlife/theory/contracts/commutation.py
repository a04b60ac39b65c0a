"""Commutation functions. A bar makes each one continuous."""

from __future__ import annotations

from symlife.terms import INFINITY, ZERO, Term, integral, summation
from symlife.theory.models.statuses import later
from symlife.theory.reading.register import defines
from symlife.theory.reading.scripts import Scripts

_EITHER = ("", "bar")


def _discounted_lives(column: Scripts, k: Term) -> Term:
    """D_{x+k} = v^{x+k} ℓ_{x+k}."""
    life = column.single

    def at(t: Term) -> Term:
        return column.interest.discount(later(life.age, t)) * life.lives(t)

    return integral(k, k + 1, at) if column.symbol.accent else at(k)


def _discounted_deaths(column: Scripts, k: Term) -> Term:
    """C_{x+k} = v^{x+k+1} d_{x+k}."""
    life, discount = column.single, column.interest.discount
    if column.symbol.accent:
        return integral(k, k + 1, lambda t: discount(life.age + t) * life.lives(t) * life.force(t))
    return discount(later(life.age, k) + 1) * (life.lives(k) - life.lives(k + 1))


@defines("D", "the discounted number of lives at age {age}", may="label", accents=_EITHER)
def column_d(column: Scripts) -> Term:
    return _discounted_lives(column, ZERO)


@defines("N", "the sum of D from age {age} on", may="label", accents=_EITHER)
def column_n(column: Scripts) -> Term:
    return summation(0, INFINITY, lambda k: _discounted_lives(column, k))


@defines("S", "the sum of N from age {age} on", may="label", accents=_EITHER)
def column_s(column: Scripts) -> Term:
    return summation(0, INFINITY, lambda k: (k + 1) * _discounted_lives(column, k))


@defines("C", "the discounted number of deaths at age {age}", may="label", accents=_EITHER)
def column_c(column: Scripts) -> Term:
    return _discounted_deaths(column, ZERO)


@defines("M", "the sum of C from age {age} on", may="label", accents=_EITHER)
def column_m(column: Scripts) -> Term:
    return summation(0, INFINITY, lambda k: _discounted_deaths(column, k))


@defines("R", "the sum of M from age {age} on", may="label", accents=_EITHER)
def column_r(column: Scripts) -> Term:
    return summation(0, INFINITY, lambda k: (k + 1) * _discounted_deaths(column, k))
