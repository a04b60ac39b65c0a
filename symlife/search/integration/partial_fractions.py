"""Rational functions of one variable, whose coefficients are any forms."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from symlife import terms
from symlife.allowance import spend
from symlife.prover.lifting import Normal
from symlife.prover.one_variable.structure import MOST_DEGREE, coefficients
from symlife.prover.polynomials.factoring import cancel, factor, inverse
from symlife.prover.polynomials.forms import ZERO, Atom, Form, add, multiply
from symlife.search.integration.integrands import Variable
from symlife.terms import Term


class PartialFraction(NamedTuple):
    """top / bottom^power, where the bottom is linear or quadratic and the top of lower degree."""

    top: Form
    bottom: Form
    power: int


def _divided(top: Form, bottom: Form, variable: Atom) -> tuple[Form, Form]:
    """The quotient and the remainder."""
    above, below = coefficients(top, variable) or [], coefficients(bottom, variable) or []
    quotient, u, leading = [], variable.form, inverse(below[-1])
    while len(above) >= len(below):
        spend()
        shift, times = len(above) - len(below), cancel(above.pop() * leading)
        quotient.append(times * u**shift)
        for index, coefficient in enumerate(below[:-1], shift):
            above[index] = cancel(above[index] - times * coefficient)
    return add(quotient), add(coefficient * u**degree for degree, coefficient in enumerate(above))


def _inverse_modulo(form: Form, modulus: Form, variable: Atom) -> Form:
    rest = _divided(form, modulus, variable)[1]
    if variable not in rest.atoms:
        return inverse(rest)
    quotient, constant = _divided(modulus, rest, variable)
    return -quotient * inverse(constant)


def partial_fractions(form: Form, variable: Atom) -> tuple[Form, list[PartialFraction]] | None:
    """The polynomial part and the fractions. None unless each denominator is linear or quadratic."""
    size, pieces = factor(form)
    counts = (Fraction(count) for piece, count in pieces if variable in piece.atoms)
    if any(count.denominator != 1 or abs(count) > MOST_DEGREE for count in counts):
        return None
    below = {piece: -int(count) for piece, count in pieces if count < 0 and variable in piece.atoms}
    top = cancel(form * multiply(piece**count for piece, count in below.items())) if size else ZERO
    degrees = [len(coefficients(piece, variable) or ()) - 1 for piece in below]
    if coefficients(top, variable) is None or not set(degrees) <= {1, 2}:
        return None
    found = []
    while below:
        bottom, power = below.popitem()
        others = multiply(piece**count for piece, count in below.items())
        reciprocal = _inverse_modulo(others, bottom, variable)
        for count in range(power, 0, -1):
            part = _divided(top * reciprocal, bottom, variable)[1]
            top = _divided(top - part * others, bottom, variable)[0]
            found += [PartialFraction(part, bottom, count)] if part else []
    return top, found


def rational_antiderivative(form: Form, variable: Variable) -> Term | None:
    if not (parts := partial_fractions(form, variable.atom)):
        return None
    u, polynomial = variable.atom.form, coefficients(parts[0], variable.atom) or []
    powers = add(size * u ** (degree + 1) * Fraction(1, degree + 1) for degree, size in enumerate(polynomial))
    return terms.Add((variable.written(powers), *(_of_fraction(part, variable) for part in parts[1])))


def _of_fraction(part: PartialFraction, variable: Variable) -> Term:
    """The top is a multiple of the bottom's derivative, plus a constant if the bottom is quadratic."""
    constant, linear, square = [*(coefficients(part.bottom, variable.atom) or ()), ZERO][:3]
    slope = 2 * square * variable.atom.form + linear
    multiple, rest = _divided(part.top, slope, variable.atom)
    bottom, rise, power = variable.written(part.bottom), variable.written(slope), part.power
    found = Normal(multiple) * (_log_size(bottom) if power == 1 else bottom ** (1 - power) / (1 - power))
    if not rest:
        return found
    gap = Normal(4 * square * constant - linear**2)
    if variable.scope.decide(gap.form):
        reciprocal = 2 * terms.call("atan", rise / gap ** Fraction(1, 2)) / gap ** Fraction(1, 2)
    else:
        root = (-gap) ** Fraction(1, 2)
        reciprocal = (_log_size(rise - root) - _log_size(rise + root)) / root
    for count in range(1, power):
        reciprocal = (rise / bottom**count + 2 * (2 * count - 1) * Normal(square) * reciprocal) / (
            count * gap
        )
    return found + Normal(rest) * reciprocal


def _log_size(value: Term) -> Term:
    return terms.log(terms.call("abs", value))
