"""Indefinite sums: powers of a linear form times a geometric factor, and rational functions."""

from __future__ import annotations

import math
from fractions import Fraction

from symlife import terms
from symlife.prover.lifting import Normal
from symlife.prover.one_variable.structure import coefficients
from symlife.prover.polynomials.factoring import cancel, exp, inverse
from symlife.prover.polynomials.forms import ONE, ZERO, Form, Stuck, Undefined, number
from symlife.search.integration.integrands import PowerProduct, Variable, is_integer, natural, shapes
from symlife.search.integration.partial_fractions import PartialFraction, partial_fractions
from symlife.terms import Term, call


def antidifference(body: Form, variable: Variable) -> Term | None:
    """An F with F(k + 1) − F(k) = body."""
    try:
        parts = [_of_shape(shape, variable) for shape in shapes(body, variable.atom)]
    except (Stuck, Undefined):
        return None
    return _total(parts)


def _total(parts: list[Term | None]) -> Term | None:
    found = tuple(part for part in parts if part is not None)
    return terms.Add(found) if len(found) == len(parts) else None


def _of_shape(shape: PowerProduct, variable: Variable) -> Term | None:
    k = variable.atom
    if (line := shape.exponent.linear(k)) is None:
        return None
    rate, awkward = line[0], {base: p for base, p in shape.powers.items() if not is_integer(p)}
    rational = ONE
    for base, power in shape.powers.items():
        if base not in awkward:
            rational *= (base if power.offset > 0 else inverse(base)) ** abs(int(power.offset))
    if len(awkward) > 1 or not (split := partial_fractions(rational, k)) or (awkward and split[1]):
        return None
    base, power = next(iter(awkward.items()), (k.form + 1, ZERO))
    parts = [_times_power(split[0], base, power, rate, variable)] if split[0] else []
    parts += [_of_fraction(part, rate, variable) for part in split[1]]
    total = _total(parts)
    return total and shape.coefficient * total


def _times_power(polynomial: Form, base: Form, power: Form, rate: Form, variable: Variable) -> Term | None:
    """Of polynomial · (bk + c)^power · e^(rate·k), with the polynomial in powers of k + c/b."""
    line = base.linear(variable.atom)
    if not line or (sizes := coefficients(polynomial, variable.atom)) is None:
        return None
    if not is_integer(power) and not variable.scope.positive(line[0]):
        return None
    shift = cancel(line[1] * inverse(line[0]))
    parts: list[Term | None] = []
    for degree, size in enumerate(sizes):
        for j in range(degree + 1) if size else ():
            tail = _tail(-power - j, variable.atom.form + shift, rate, variable)
            parts.append(tail and Normal(size * (-shift) ** (degree - j) * math.comb(degree, j)) * tail)
    total = _total(parts)
    return total and -(Normal(line[0]) ** Normal(power)) * total


def _tail(s: Form, a: Form, rate: Form, variable: Variable) -> Term | None:
    """Σ e^(rate·j) (j − k + a)^(−s) over j ≥ k, or its continuation where that diverges."""
    scope = variable.scope
    if scope.vanishes(rate):
        if natural(-s) == 0:
            return -Normal(a)
        return (
            -call("polygamma", 0, Normal(a)) if scope.vanishes(s - 1) else call("zeta", Normal(s), Normal(a))
        )
    if not scope.decide(-rate):
        return None
    ratio = Normal(exp(rate))
    return variable.growth(rate) * (call("lerchphi", ratio, Normal(s), Normal(a)) if s else 1 / (1 - ratio))


def _of_fraction(part: PartialFraction, rate: Form, variable: Variable) -> Term | None:
    k = variable.atom
    constant, linear, square = [*(coefficients(part.bottom, k) or ()), ZERO][:3]
    if not square:
        return _times_power(part.top, part.bottom, number(-part.power), rate, variable)
    centre = cancel(linear * inverse(2 * square))
    gap = cancel(constant * inverse(square) - centre**2)
    if rate or part.power > 1 or k in part.top.atoms or not variable.scope.positive(gap):
        return None
    height = Normal(gap) ** Fraction(1, 2)
    return -Normal(part.top * inverse(square)) * call("imdigamma", height, Normal(k.form + centre)) / height
