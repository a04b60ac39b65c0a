"""Euler's gamma and beta integrals from 0 to ∞, with logarithms, and with parts that diverge alone.

A power of the logarithm is a derivative in the exponent. Where that is too low for a term to converge,
its formula is the integral of the term less its leading power, and those powers have to cancel.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from symlife.prover import algebra
from symlife.prover.calculus import derivatives, indefinite, recurrences
from symlife.prover.kinds import is_opaque
from symlife.prover.one_variable.structure import exponentials
from symlife.prover.polynomials.factoring import divide, exp, exponent_of, inverse, is_zero, reduced
from symlife.prover.polynomials.forms import (
    ONE,
    ZERO,
    Atom,
    Form,
    Monomial,
    Stuck,
    Undefined,
    add,
    fresh_letter,
    number,
    term,
)
from symlife.prover.polynomials.sign_sets import POSITIVE
from symlife.prover.scope import Scope

_MOST_LOGARITHMS = 4


class _Term(NamedTuple):
    """θ^degree · exp(rate·θ + curve) · base^power."""

    degree: int
    rate: Form
    curve: Form
    base: Form
    power: Form


class _Kernel(NamedTuple):
    """The integral of e^(rate·θ) times a kernel is Γ(a)·rest(a)/|speed|, where a is (rate + shift)/speed."""

    speed: Form
    shift: Form
    lead: Form  # the kernel is this times e^(shift·θ) where e^(speed·θ) comes to 0
    rest: Callable[[Form, Scope], Form]


def integral(form: Form, t: Atom, scope: Scope) -> Form | None:
    """The integral over t > 0, if it is of these kinds and an antiderivative would not give it."""
    if is_opaque(form, t):
        return None
    theta = fresh_letter()
    with suppress(Stuck, Undefined):
        in_logarithm = indefinite.opened(form * t.form, {t: exp(theta.form)}, scope)
        if (found := _summed(in_logarithm, theta, _over_the_line, scope)) is not None:
            return found
    with suppress(Stuck, Undefined):
        return _summed(form, t, _over_the_half_line, scope)
    return None


def _summed(
    form: Form, theta: Atom, kernel_of: Callable[[_Term, Atom, Scope], _Kernel | None], scope: Scope
) -> Form | None:
    parts, left_over = [], dict[object, Form]()
    for monomial, size in form.split(theta).items():
        if not (one := _term(monomial, theta)):
            return None
        if not one.curve and not one.power:
            left_over[None] = left_over.get(None, ZERO) + term(monomial) * size
        elif kernel := kernel_of(one, theta, scope):
            parts.append((one, kernel, size, divide(one.rate + kernel.shift, kernel.speed)))
        else:
            return None
    whole_line = kernel_of is _over_the_line
    if not any(one.degree or not whole_line or scope.nonnegative(-a) for one, _, _, a in parts):
        return None
    values = []
    for one, kernel, size, a in parts:
        way, small = 1 if scope.decide(kernel.speed) else -1, fresh_letter()
        near, b, at_a_pole = scope.near(small), a + small.form, scope.vanishes(a)
        if not scope.holds(a + 1, POSITIVE) or not (whole_line or scope.decide(a)):
            return None
        if at_a_pole or not scope.decide(a):
            # Over the whole line, a constant is left over at one end only, and no plain power can cancel it.
            key = way if at_a_pole and whole_line else None
            leading = kernel.lead * theta.form**one.degree * exp((one.rate + kernel.shift) * theta.form)
            left_over[key] = left_over.get(key, ZERO) + size * leading
        value = (
            algebra.call("gamma", (b + 1,), near) * kernel.rest(b, near) * (ONE if at_a_pole else inverse(b))
        )
        for _ in range(one.degree + at_a_pole):
            value = derivatives.derivative(value, small, near)
        scale = inverse(kernel.speed) ** (one.degree + 1) * Fraction(way, one.degree + 1 if at_a_pole else 1)
        values.append(size * scale * algebra.substitute(value, {small: ZERO}, scope))
    if not all(map(is_zero, left_over.values())):
        return None
    scope.used("the gamma integral" if parts[0][0].curve else "the beta integral")
    return reduced(recurrences.aligned(add(values), scope))


def _term(monomial: Monomial, theta: Atom) -> _Term | None:
    degree, rate, curve = dict(monomial).get(theta, 0), ZERO, ZERO
    powers = [(part.args[0], number(e)) for part, e in monomial if part.kind == "base"]
    for inner, size in exponent_of(monomial).split(theta).items():
        if inner == ((theta, 1),):
            rate = size
        elif [(part.kind, e) for part, e in inner] == [("log", 1)]:
            powers.append((inner[0][0].args[0], size))
        else:
            curve += term(inner) * size
    plain = all(part is theta or part.kind in ("exp", "base") for part, _ in monomial)
    if (
        not plain
        or degree not in range(_MOST_LOGARITHMS + 1)
        or len({base for base, _ in powers}) + bool(curve) > 1
    ):
        return None
    return _Term(int(degree), rate, curve, powers[0][0] if powers else ONE, add(power for _, power in powers))


def _exponentials(form: Form, theta: Atom) -> list[tuple[Form, Form]]:
    """Each rate and size, where the form is a sum of terms size·exp(rate·θ)."""
    if (found := exponentials(form, theta)) is None:
        raise Stuck("a form is no sum of exponentials")
    return list(found.items())


def _over_the_line(one: _Term, theta: Atom, scope: Scope) -> _Kernel | None:
    """exp(−c y) or (1 + c y)^(−p), with y = e^(speed·θ)."""
    match _exponentials(one.curve or one.base, theta):
        case [(speed, size)] if one.curve and scope.positive(-size) and 0 not in scope.sign(speed):
            return _Kernel(speed, ZERO, ONE, lambda a, near: algebra.power(-size, -a, near))
        case [(rate, size), (other, c)] if not one.curve and scope.positive(size) and scope.positive(c):
            lead, p = algebra.power(size, one.power, scope), -one.power

            def rest(a: Form, near: Scope) -> Form:
                return lead * algebra.power(divide(c, size), -a, near) * _ratio(p - a, p, near)

            return (
                _Kernel(other - rate, rate * one.power, lead, rest)
                if 0 not in scope.sign(other - rate)
                else None
            )
    return None


def _over_the_half_line(one: _Term, t: Atom, scope: Scope) -> _Kernel | None:
    """(1 − y)^p, with y = e^(speed·t) falling from 1, for a p that is a letter."""
    found = [] if one.curve or one.power.constant is not None else _exponentials(one.base, t)
    for (rate, size), (other, c) in itertools.permutations(found) if len(found) == 2 else ():
        if is_zero(size + c) and scope.positive(size) and scope.positive(rate - other):
            lead, p = algebra.power(size, one.power, scope), one.power + 1
            return _Kernel(other - rate, rate * one.power, lead, partial(_falling, lead, p))
    return None


def _falling(lead: Form, p: Form, a: Form, scope: Scope) -> Form:
    return lead * _ratio(p, p + a, scope)


def _ratio(top: Form, bottom: Form, scope: Scope) -> Form:
    """Γ(top)/Γ(bottom). It raises `Stuck` where the integral diverges."""
    return algebra.call("gamma", (top,), scope) * inverse(algebra.call("gamma", (bottom,), scope))
