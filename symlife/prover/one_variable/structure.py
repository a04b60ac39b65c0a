"""A form as a polynomial in one variable, a sum of exponentials of it, or a function of a line in it."""

from __future__ import annotations

from collections.abc import Iterator

from symlife.prover.calculus.derivatives import derivative
from symlife.prover.polynomials.factoring import cancel, exponent_of, factor
from symlife.prover.polynomials.forms import ZERO, Atom, Form, ordered
from symlife.prover.scope import Scope

MOST_DEGREE = 40


def coefficients(form: Form, variable: Atom) -> list[Form] | None:
    """From the constant term upwards. None if the form is no polynomial."""
    found = {}
    for monomial, coefficient in form.split(variable).items():
        degree = dict(monomial).get(variable, 0)
        if len(monomial) > bool(degree) or not isinstance(degree, int) or not 0 <= degree <= MOST_DEGREE:
            return None
        if coefficient := cancel(coefficient):
            found[degree] = coefficient
    return [found.get(degree, ZERO) for degree in range(max(found, default=-1) + 1)]


def exponentials(form: Form, variable: Atom) -> dict[Form, Form] | None:
    """Each r with its c, where the form is a sum of terms c·exp(r·variable)."""
    found: dict[Form, Form] = {}
    for monomial, coefficient in form.split(variable).items():
        line = exponent_of(monomial).linear(variable)
        if line is None or any(part.kind != "exp" for part, _ in monomial):
            return None
        rate = cancel(line[0])
        found[rate] = found.get(rate, ZERO) + coefficient
    return found


def lines(curves: list[Form], others: list[Form], t: Atom, scope: Scope) -> Iterator[Form]:
    """Positive linear forms, of whose powers and logarithm the forms may be functions."""
    inside = (part for form in (*curves, *others) for part in ordered(form.atoms))
    nested = [part.args[0] for part in inside if part.kind in ("log", "base")]
    powers = (dict(monomial).get(t, 0) for form in curves for monomial in form.terms)
    nested += [t.form] * any(power not in range(MOST_DEGREE + 1) for power in powers)
    slopes = (derivative(form, t, scope) for form in curves if len(coefficients(form, t) or ()) > 2)
    turns = [piece for slope in slopes for piece, _ in factor(slope)[1]]
    for form in dict.fromkeys([*nested, *curves[1:], *turns]):
        if (line := form.linear(t)) and line[0]:
            yield from (signed for signed in (form, -form) if scope.positive(signed))
