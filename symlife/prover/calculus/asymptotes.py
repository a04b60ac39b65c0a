"""How each special function behaves at the ends of its domain. The sections cited are those of the DLMF."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from symlife.prover import algebra
from symlife.prover.polynomials.factoring import inverse
from symlife.prover.polynomials.forms import INFINITE, ONE, ZERO, Form, Stuck, atom, number, term
from symlife.prover.scope import Scope


class Asymptote(NamedTuple):
    """coefficient · base^power · exp(exponent), times log(base) if `logarithmic`."""

    coefficient: Form
    base: Form = ONE
    power: Form = ZERO
    exponent: Form = ZERO
    logarithmic: bool = False


def asymptote(name: str, parameters: tuple[Form, ...], z: Form, end: Form, scope: Scope) -> Asymptote | None:
    """What the function is equivalent to as z tends to `end`. None where there is no need of a rule."""
    if name == "E1":
        name, parameters = "uppergamma", (ZERO,)
    if name == "hyp2f1" and (end == -INFINITE or (not end.infinite and scope.vanishes(end - 1))):
        return _incomplete_beta(parameters, z, end, scope)
    if end.infinite:
        return _at_infinity(name, parameters, z, end == INFINITE)
    if name != "uppergamma" or not scope.vanishes(end):
        return None
    (a,) = parameters  # 8.7.3
    if scope.vanishes(a):
        return Asymptote(-ONE, z, logarithmic=True)
    return Asymptote(_gamma(a, scope)) if scope.decide(a) else Asymptote(-inverse(a), z, a)


def _gamma(a: Form, scope: Scope) -> Form:
    return algebra.call("gamma", (a,), scope)


def _at_infinity(name: str, parameters: tuple[Form, ...], z: Form, rising: bool) -> Asymptote:
    match name, parameters, rising:
        case "atan", _, _:
            return Asymptote(atom("pi").form * Fraction(1 if rising else -1, 2))
        case "erfc", _, False:
            return Asymptote(number(2))
        case "erfc", _, True:  # 7.12.1
            return Asymptote(term({atom("pi"): Fraction(-1, 2)}), z, -ONE, -(z**2))
        case "uppergamma", (a,), True:  # 8.11.2
            return Asymptote(ONE, z, a - 1, -z)
        case "integroexp", (j, _), True:  # Watson's lemma, 2.3.8
            return Asymptote(ONE, z, -j - 1, -z)
        case "zeta", (s,), True:  # 25.11.43
            return Asymptote(inverse(s - 1), z, 1 - s)
        case "polygamma", (n,), True if not n:  # 5.11.2
            return Asymptote(ONE, z, logarithmic=True)
        case "imdigamma", (v,), True:
            return Asymptote(v, z, -ONE)
        case "imE1", (v,), True:  # by parts in its integral
            return Asymptote(-v, z, number(-2), -z)
        case "lerchphi", (ratio, s), True:  # each term of its series is dominated
            return Asymptote(inverse(1 - ratio), z, -s)
    raise Stuck(f"the limit of {name} is not known")


def _incomplete_beta(parameters: tuple[Form, ...], z: Form, end: Form, scope: Scope) -> Asymptote:
    """₂F₁(g, a; a + 1; z) = a ∫₀¹ uᵃ⁻¹ (1 − zu)⁻ᵍ du, for a > 0."""
    g, a, c = parameters
    if not scope.vanishes(c - a - 1):
        a, g = g, a
    if not (scope.vanishes(c - a - 1) and scope.positive(a)):
        raise Stuck("the limit of this hypergeometric function is not known")
    if end.infinite:
        if scope.vanishes(g - a):
            return Asymptote(a, -z, -a, logarithmic=True)
        if not scope.decide(g - a):
            return Asymptote(a * inverse(a - g), -z, -g)
        return Asymptote(a * _beta(a, g - a, scope), -z, -a)
    if scope.vanishes(g - 1):
        return Asymptote(-a, 1 - z, logarithmic=True)
    if scope.decide(g - 1):
        return Asymptote(a * inverse(g - 1), 1 - z, 1 - g)
    return Asymptote(a * _beta(a, 1 - g, scope))


def _beta(a: Form, b: Form, scope: Scope) -> Form:
    """For a, b > 0. Where they add up to 1 it is π/sin(πa), by the reflection formula."""
    if scope.sign(a + b - 1) == {0}:
        pi = atom("pi").form
        return pi * inverse(algebra.call("sin", (pi * a,), scope))
    return _gamma(a, scope) * _gamma(b, scope) * inverse(_gamma(a + b, scope))
