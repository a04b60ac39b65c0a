"""Indefinite integrals and sums. What has no closed form becomes one atom for each canonical body."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

from symlife.prover import curves, normalising
from symlife.prover.calculus import derivatives, recurrences
from symlife.prover.polynomials import algebra
from symlife.prover.polynomials.factoring import cancel, exp, exponent_of, inverse, is_zero, reduced
from symlife.prover.polynomials.forms import (
    ONE,
    ZERO,
    Atom,
    Form,
    Monomial,
    Split,
    Stuck,
    Undefined,
    add,
    atom,
    fresh_letter,
    letter,
    ordered,
    term,
)

if TYPE_CHECKING:
    from symlife.prover.scope import Scope

MOST_TERMS = 2000  # of a sum that is written out
_MOST_DEGREE = 60


def opened(body: Form, values: Mapping[Atom, Form], scope: Scope) -> Form:
    """The body of an atom, with other values for its letters. It was checked when the atom was made."""
    return algebra.substitute(body, values, scope.unchecked())


def closed(body: Form, variable: Atom, scope: Scope) -> tuple[Atom, Form]:
    """The body in the standard letter for its depth, so that equal bodies are spelt alike."""
    bound = letter(f"${max((part.depth for part in body.atoms), default=0)}")
    return bound, opened(body, {variable: bound.form}, scope)


def primitive_at(body: Form, variable: Atom, step: Form, at: Form, scope: Scope) -> Form:
    """G(at), for the G with G′ = body, or with G(u + step) − G(u) = body(u)."""
    if step and step != ONE:
        body = opened(body, {variable: variable.form * step}, scope)
        at = at if at.infinite else at * inverse(step)
    scope.record.integrated.add(variable)
    found = primitive(body, variable, bool(step), scope.unchecked(), propose=False)
    return derivatives.limit(found, variable, at, 1, scope)


def primitive(form: Form, variable: Atom, discrete: bool, scope: Scope, propose: bool = True) -> Form:
    if not form.modelled and len(cancel(form).split(variable)) < len(form.split(variable)):
        form = cancel(form)  # 1 − t/(1 + t) has an integral that its two terms lack
    found, awkward = [], []
    for monomial, coefficient in form.split(variable).items():
        if derivatives.is_modelled(term(monomial), variable):
            found.append(_modelled(monomial, variable, discrete, scope) * coefficient)
        elif (simple := _exponential(monomial, variable, discrete, scope)) is not None:
            found.append(simple * coefficient)
        else:
            awkward.append((term(monomial), coefficient))
    together = add(body * coefficient for body, coefficient in awkward)
    if propose and len(awkward) > 1 and (whole := _proposed(together, variable, discrete, scope)) is not None:
        return reduced(add([*found, whole]))
    for body, coefficient in awkward:
        whole = _proposed(body, variable, discrete, scope) if propose else None
        found.append((_unknown(body, variable, discrete, scope) if whole is None else whole) * coefficient)
    return reduced(add(found))


def _exponential(monomial: Monomial, variable: Atom, discrete: bool, scope: Scope) -> Form | None:
    """Of tⁿeᵃᵗ."""
    degree = dict(monomial).get(variable, 0)
    line = exponent_of(monomial).linear(variable)
    if line is None or not isinstance(degree, int) or not 0 <= degree <= _MOST_DEGREE:
        return None
    if any(part.kind != "exp" and part is not variable for part, _ in monomial):
        return None
    rate, t = line[0], variable.form
    flat = not _may_divide(rate, scope)
    growth = ONE if flat else exp(rate * t)
    if not discrete and flat:
        return t ** (degree + 1) * Fraction(1, degree + 1)
    if not discrete:
        falling = (
            t ** (degree - k) * inverse(-rate) ** (k + 1) * math.perm(degree, k) for k in range(degree + 1)
        )
        return -add(falling) * growth
    sums: list[Form] = []  # of kʲrᵏ, from the difference of kⁿrᵏ, or of kⁿ⁺¹ where r = 1
    for n in range(degree + 1):
        lower = add(known * math.comb(n + flat, j) for j, known in enumerate(sums))
        if flat:
            sums.append((t ** (n + 1) - lower) * Fraction(1, n + 1))
        else:
            sums.append((t**n * growth - lower * exp(rate)) * inverse(exp(rate) - 1))
    scope.used("summing the series")
    return sums[-1]


def _may_divide(form: Form, scope: Scope) -> bool:
    """Over a finite range, an integral is continuous in the rates within it. Up to ∞ it need not be."""
    if form.modelled and (not scope.endless or form.atoms & scope.ranged):
        return scope.generic(form)
    return not scope.vanishes(form)


def _proposed(body: Form, variable: Atom, discrete: bool, scope: Scope) -> Form | None:
    """A closed form from the search, once it is seen to be smooth on the range and to be right."""
    body = cancel(body)
    for proposal in scope.proposer(body, variable, discrete, scope) if scope.proposer else ():
        try:
            found = normalising.normalise(proposal, scope.aside())
            if found.infinite:
                continue
            if discrete:
                change = algebra.substitute(found, {variable: variable.form + 1}, scope) - found
            else:
                change = derivatives.derivative(found, variable, scope)
            if is_zero(change - body) or is_zero(recurrences.aligned(change - body, scope)):
                scope.used(
                    "summing the series" if discrete else "an antiderivative, checked by differentiation"
                )
                return found
        except Split as split:
            if variable not in split.form.atoms:
                raise
        except (Stuck, Undefined):
            continue
    return None


def _modelled(monomial: Monomial, variable: Atom, discrete: bool, scope: Scope) -> Form:
    found = None if discrete else _without_force(monomial, variable, scope)
    if found is None:
        found = _without_inner_integral(monomial, variable, discrete, scope)
    return _unknown(term(monomial), variable, discrete, scope) if found is None else found


def _without_force(monomial: Monomial, variable: Atom, scope: Scope) -> Form | None:
    """By parts, ∫ w ℓᵖ μ = −w ℓᵖ/p + ∫ w′ ℓᵖ/p. Among several lives only the first loses its μ."""
    forces = [pair for pair in monomial if pair[0].kind == "force"]
    if len(forces) != 1 or forces[0][1] != 1:
        return None
    curve, age = forces[0][0].args
    line, own = age.linear(variable), atom("lives", curve, age)
    if not line or 0 in scope.sign(line[0]) or variable in (curve.selected or ZERO).atoms:
        return None
    powers = {pair: derivatives.powered(*pair, variable) for pair in monomial if pair != forces[0]}
    weight = term(tuple(pair for pair, (inner, _) in powers.items() if inner is not own))
    strength = add(strength for inner, strength in powers.values() if inner is own)
    rivals = [inner for inner, _ in powers.values() if inner is not own and inner.kind == "lives"]
    if own in weight.atoms or any(part.kind == "force" and part.has(variable) for part in weight.atoms):
        return None
    if rivals and (not strength or min([own, *rivals], key=_precedence) is not own):
        return None
    if any(part.kind == "total" and part.has(variable) for part in weight.atoms):
        return None
    if strength and not _may_divide(strength, scope):
        raise Stuck("a power of ℓ is 0 in this case")
    own_power = term(tuple(pair for pair, (inner, _) in powers.items() if inner is own))
    inner_part = (
        own_power * inverse(strength) if strength else algebra.log(curves.lives(curve, age, scope), scope)
    )
    inner_part *= -inverse(line[0])
    rest = derivatives.derivative(weight, variable, scope) * inner_part
    scope.used("integration by parts" if rest else "ℓ′ = −ℓμ")
    return weight * inner_part - primitive(rest, variable, False, scope, propose=False)


def _precedence(part: Atom) -> tuple[bool, str, str, Fraction]:
    """An order of lives that a shift of the variable does not change."""
    curve, age = part.args
    return (
        curve.cause is not None,
        repr(curve),
        repr(age - age.offset),
        age.offset,
    )


def _without_inner_integral(monomial: Monomial, variable: Atom, discrete: bool, scope: Scope) -> Form | None:
    """By parts, ∫ w G = W G − ∫ W G′, and likewise for a sum."""
    inner = [pair for pair in monomial if derivatives.is_modelled(pair[0].form, variable)]
    if len(inner) != 1 or inner[0][0].kind != "primitive" or inner[0][1] != 1:
        return None
    part, t = inner[0][0], variable.form
    bound, body, step, at = part.args
    line = at.linear(variable)
    if variable in body.atoms or not line or step != (line[0] if discrete else ZERO):
        return None
    weight = _exponential(tuple(pair for pair in monomial if pair not in inner), variable, discrete, scope)
    if weight is None:
        return None
    change = opened(body, {bound: at}, scope)
    change *= algebra.substitute(weight, {variable: t + 1}, scope) if discrete else weight * line[0]
    scope.used("summation by parts" if discrete else "integration by parts")
    return weight * part.form - primitive(change, variable, discrete, scope, propose=False)


def _unknown(body: Form, variable: Atom, discrete: bool, scope: Scope) -> Form:
    """Shift the variable so that one ℓ takes it bare, and name what is left."""
    ages = {
        part.args[-1]: line
        for part in ordered(body.atoms)
        if part.kind in ("lives", "force", "primitive") and part.has(variable)
        if (line := part.args[-1].linear(variable)) and scope.sign(line[0]) in ({1}, {-1})
    }
    choices = []
    for age, (slope, start) in (ages or {variable.form: (ONE, ZERO)}).items():
        moving = fresh_letter()
        shifted = opened(body, {variable: (moving.form - start) * inverse(slope)}, scope)
        bound, shifted = closed(shifted, moving, scope)
        pieces = shifted.split(bound)
        choices.append((max((repr(term(m)) for m in pieces), default=""), age, slope, bound, pieces))
    _, age, slope, bound, pieces = min(choices, key=lambda choice: choice[0])
    if age != variable.form:
        scope.used("a shift of the index" if discrete else "a change of variable")
    scale, step = (ONE, slope) if discrete else (inverse(slope), ZERO)
    if discrete and not scope.positive(slope):
        scale, step, age = -ONE, -slope, age - slope
    return scale * add(primitive_atom(bound, term(m), step, age, scope) * c for m, c in pieces.items())


def taken_at(part: Atom, at: Form, scope: Scope) -> Form:
    """The same integral or sum, up to another end."""
    bound, body, step, _ = part.args
    return primitive_atom(bound, body, step, at, scope)


def primitive_atom(bound: Atom, body: Form, step: Form, at: Form, scope: Scope) -> Form:
    """Sums of one body are all cut at one place, and the terms between are written out."""
    if not step or at.infinite:
        return scope.lookup(atom("primitive", bound, body, step, at if at.infinite else cancel(at)))
    anchors = scope.record.anchors.setdefault((body, step), [])
    for anchor in anchors:
        count = ((at - anchor) * inverse(step)).constant
        if count is not None and count.denominator == 1 and abs(count) <= MOST_TERMS:
            between = range(min(int(count), 0), max(int(count), 0))
            peeled = add(algebra.substitute(body, {bound: anchor + step * k}, scope) for k in between)
            if between:
                scope.used("taking terms out of the sum")
            return scope.lookup(atom("primitive", bound, body, step, anchor)) + peeled * (
                1 if count > 0 else -1
            )
    anchors.append(at)
    return scope.lookup(atom("primitive", bound, body, step, at))
