"""Rates of interest and annuities certain."""

from __future__ import annotations

from symlife.terms import INFINITY, ONE, Term, integral, summation
from symlife.theory.interest.rates import Interest
from symlife.theory.reading.algebra import tidy
from symlife.theory.reading.register import defines
from symlife.theory.reading.scripts import Scripts


@defines("i", "the effective rate of interest", needs="", may="moment")
@defines("v", "the discount factor for one year", needs="", may="moment")
@defines("d", "the effective rate of discount", needs="", may="moment")
@defines("delta", "the force of interest", needs="", may="moment")
def rate(symbol: Scripts) -> Term:
    return symbol.interest.named(symbol.symbol.name)


@defines("v", "the discount factor for {argument} years", needs="args")
def discount_function(v: Scripts) -> Term:
    return v.interest.discount(v.argument)


@defines("i", "the nominal rate of interest", needs="upper", may="moment")
def nominal_interest(i: Scripts) -> Term:
    return i.interest.nominal_interest(i.frequency)


@defines("d", "the nominal rate of discount", needs="upper", may="moment")
def nominal_discount(d: Scripts) -> Term:
    return d.interest.nominal_discount(d.frequency)


@defines("alpha", "the factor of ä in ä⁽ᵐ⁾ under UDD", needs="args")
def alpha(symbol: Scripts) -> Term:
    """α(m) = i d / (i⁽ᵐ⁾ d⁽ᵐ⁾)."""
    interest = symbol.interest
    i_m, d_m = _nominal_rates(interest, symbol.argument)
    return interest.unless_zero(interest.i * interest.d / (i_m * d_m), ONE)


@defines("beta", "what is taken off α(m) ä in ä⁽ᵐ⁾ under UDD", needs="args")
def beta(symbol: Scripts) -> Term:
    """β(m) = (i − i⁽ᵐ⁾) / (i⁽ᵐ⁾ d⁽ᵐ⁾)."""
    interest, m = symbol.interest, symbol.argument
    i_m, d_m = _nominal_rates(interest, m)
    return interest.unless_zero(
        (interest.i - i_m) / (i_m * d_m), ONE / 2 if m == INFINITY else (m - 1) / (2 * m)
    )


def _nominal_rates(interest: Interest, m: Term) -> tuple[Term, Term]:
    if m == INFINITY:
        return interest.delta, interest.delta
    return interest.nominal_interest(m), interest.nominal_discount(m)


def annuity_certain(interest: Interest, timing: str, m: Term, n: Term) -> Term:
    """(1 − vⁿ) over δ, d⁽ᵐ⁾ or i⁽ᵐ⁾, as the accent is a bar, a double dot or none."""
    if interest.varies:
        if timing == "bar":
            return integral(0, n, interest.discount)
        last, lag = n if n == INFINITY else n * m - 1, int(timing != "ddot")
        return summation(0, last, lambda k: interest.discount(tidy((k + lag) / m))) / m
    if timing == "bar":
        rate = interest.delta
    else:
        rate = interest.nominal_discount(m) if timing == "ddot" else interest.nominal_interest(m)
    return 1 / rate if n == INFINITY else interest.unless_zero((1 - interest.discount(n)) / rate, n)
