"""Indefinite integrals and sums. What has no closed form becomes one atom for each canonical body."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import cast

from symlife.prover import algebra
from symlife.prover.calculus import derivatives, indefinite, limits, recurrences
from symlife.prover.kinds import Differential, Kind, is_opaque, kind, position
from symlife.prover.polynomials.factoring import cancel, exp, exponent_of, inverse, is_zero, reduced
from symlife.prover.polynomials.forms import (
    INFINITE,
    ONE,
    ZERO,
    Atom,
    Form,
    Monomial,
    Rational,
    Split,
    Stuck,
    Undefined,
    add,
    fresh_letter,
    ordered,
    term,
)
from symlife.prover.scope import Scope

_MOST_DEGREE = 60


def primitive_at(body: Form, variable: Atom, step: Form, at: Form, scope: Scope) -> Form:
    """G(at), for the G with G′ = body, or with G(u + step) − G(u) = body(u)."""
    if step and step != ONE:
        body = indefinite.opened(body, {variable: variable.form * step}, scope)
        at = at if at.infinite else at * inverse(step)
    scope.record.integrated.add(variable)
    found = primitive(body, variable, bool(step), scope.unchecked(), propose=False)
    return limits.limit(found, variable, at, 1, scope)


def primitive(form: Form, variable: Atom, discrete: bool, scope: Scope, propose: bool = True) -> Form:
    if not form.modelled and len(cancel(form).split(variable)) < len(form.split(variable)):
        form = cancel(form)  # 1 − t/(1 + t) has an integral that its two terms lack
    found, awkward = [], []
    for monomial, coefficient in form.split(variable).items():
        if is_opaque(term(monomial), variable):
            found.append(_modelled(monomial, variable, discrete, scope) * coefficient)
        elif (simple := exponential(monomial, variable, discrete, scope)) is not None:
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


def exponential(monomial: Monomial, variable: Atom, discrete: bool, scope: Scope) -> Form | None:
    """The indefinite integral or sum of tⁿeᵃᵗ, or None for any other monomial."""
    degree = dict(monomial).get(variable, 0)
    line = exponent_of(monomial).linear(variable)
    if line is None or not isinstance(degree, int) or not 0 <= degree <= _MOST_DEGREE:
        return None
    if any(part.kind != "exp" and part is not variable for part, _ in monomial):
        return None
    rate, t = line[0], variable.form
    flat = not may_divide(rate, scope)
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


def may_divide(form: Form, scope: Scope) -> bool:
    """Over a finite range, an integral is continuous in the rates within it. Up to ∞ it need not be."""
    if form.modelled and (not scope.unbounded_range or form.atoms & scope.ranged):
        return scope.assume_nonzero(form)
    return not scope.vanishes(form)


def _proposed(body: Form, variable: Atom, discrete: bool, scope: Scope) -> Form | None:
    """A closed form from the search, once it is seen to be smooth on the range and to be right."""
    body = cancel(body)
    for proposal in scope.proposer(body, variable, discrete, scope) if scope.proposer else ():
        try:
            found = scope.aside().normalise(proposal)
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
    rates = () if discrete else (part for part, exponent in monomial if exponent == 1)
    attempts = (kind(part).antiderivative(part, monomial, variable, scope) for part in rates)
    found = next((attempt for attempt in attempts if attempt is not None), None)
    if found is None and not discrete:
        found = _by_its_own_integral(monomial, variable, scope)
    if found is None:
        found = _without_inner_integral(monomial, variable, discrete, scope)
    return _unknown(term(monomial), variable, discrete, scope) if found is None else found


def by_parts(weight: Form, whole: Form, variable: Atom, scope: Scope, otherwise: str) -> Form:
    """∫ w dF = w F − ∫ w′ F. Where the weight is constant, the rule that was used is `otherwise`."""
    rest = derivatives.derivative(weight, variable, scope) * whole
    scope.used("integration by parts" if rest else otherwise)
    return weight * whole - primitive(rest, variable, False, scope, propose=False)


def in_one_quantity(
    factors: Form, values: Mapping[Atom, Form], y: Atom, variable: Atom, scope: Scope
) -> Form | None:
    """∫ factors dy, if putting in the values makes them a power of y times an exponential in it."""
    body = algebra.substitute(factors, values, scope.unchecked())
    pieces = body.split(y)
    if variable in body.atoms or len(pieces) != 1:
        return None
    ((monomial, coefficient),) = pieces.items()
    if (found := exponential(monomial, y, False, scope)) is None and [part for part, _ in monomial] == [y]:
        power = monomial[0][1]
        found = term({y: power + 1}, 1 / Fraction(power + 1)) if power != -1 else None
    return None if found is None else found * coefficient


def by_the_chain_rule(own: Atom, rest: Monomial, rate: Form, variable: Atom, scope: Scope) -> Form | None:
    """∫ w φ(y) y′/`rate` by parts, where y is `own` and `rest` is w φ(y)."""
    y, inner = fresh_letter(), tuple(pair for pair in rest if pair[0].has(own))
    weight = term(tuple(pair for pair in rest if pair not in inner))
    if inner == ((own, -1),) and scope.positive(own.form):
        whole = algebra.log(own.form, scope)
    elif (found := in_one_quantity(term(inner), {own: y.form}, y, variable, scope)) is None:
        return None
    else:
        whole = algebra.substitute(found, {y: own.form}, scope)
    return by_parts(weight, whole * inverse(rate), variable, scope, "the fundamental theorem of calculus")


def _by_its_own_integral(monomial: Monomial, variable: Atom, scope: Scope) -> Form | None:
    """The chain rule for a function of G beside G′, such as δ(t) exp(−∫δ)."""
    for own in ordered(part for part in term(monomial).atoms if part.kind == "primitive"):
        bound, body, step, at = own.args
        line = at.linear(variable)
        if step or variable in body.atoms or not line or 0 in scope.sign(line[0]):
            continue
        rest = term(monomial) * inverse(indefinite.opened(body, {bound: at}, scope))
        if len(rest.terms) != 1:
            continue
        ((factors, c),) = rest.terms.items()
        # An elementary G′ can be divided out of anything, so it has to leave no weight at all.
        weight = [part for part, _ in factors if not part.has(own)]
        if any(is_opaque(part.form, variable) or not body.modelled for part in weight):
            continue
        if (found := by_the_chain_rule(own, factors, line[0], variable, scope)) is not None:
            return found * c
    return None


def _without_inner_integral(monomial: Monomial, variable: Atom, discrete: bool, scope: Scope) -> Form | None:
    """By parts, ∫ w G = W G − ∫ W G′, and likewise for a sum."""
    inner = [pair for pair in monomial if is_opaque(pair[0].form, variable)]
    if len(inner) != 1 or inner[0][0].kind != "primitive" or inner[0][1] != 1:
        return None
    part, t = inner[0][0], variable.form
    bound, body, step, at = part.args
    line = at.linear(variable)
    if variable in body.atoms or not line or step != (line[0] if discrete else ZERO):
        return None
    weight = exponential(tuple(pair for pair in monomial if pair not in inner), variable, discrete, scope)
    if weight is None:
        return None
    change = indefinite.opened(body, {bound: at}, scope)
    change *= algebra.substitute(weight, {variable: t + 1}, scope) if discrete else weight * line[0]
    scope.used("summation by parts" if discrete else "integration by parts")
    return weight * part.form - primitive(change, variable, discrete, scope, propose=False)


def _unknown(body: Form, variable: Atom, discrete: bool, scope: Scope) -> Form:
    """Shift the variable so that one unknown function takes it bare, and name what is left."""
    ages = {
        age: line
        for part in ordered(body.atoms)
        if (age := position(part)) and part.has(variable)
        if (line := age.linear(variable)) and scope.sign(line[0]) in ({1}, {-1})
    }
    choices = []
    for age, (slope, start) in (ages or {variable.form: (ONE, ZERO)}).items():
        moving = fresh_letter()
        shifted = indefinite.opened(body, {variable: (moving.form - start) * inverse(slope)}, scope)
        bound, shifted = indefinite.closed(shifted, moving, scope)
        pieces = shifted.split(bound)
        choices.append((max((repr(term(m)) for m in pieces), default=""), age, slope, bound, pieces))
    _, age, slope, bound, pieces = min(choices, key=lambda choice: choice[0])
    if age != variable.form:
        scope.used("a shift of the index" if discrete else "a change of variable")
    scale, step = (ONE, slope) if discrete else (inverse(slope), ZERO)
    if discrete and not scope.positive(slope):
        scale, step, age = -ONE, -slope, age - slope
    return scale * add(
        indefinite.primitive_atom(bound, term(m), step, age, scope) * c for m, c in pieces.items()
    )


class Primitive(Kind, tag="primitive"):
    """(letter, body, step, at): G(at), where G′ = body if the step is 0, and else ΔG = body."""

    opaque, solved = True, 7

    def position(self, part: Atom) -> Form:
        return cast(Form, part.args[3])

    def moved(self, part: Atom, position: Form, scope: Scope) -> Form:
        return indefinite.taken_at(part, position, scope)

    def growth(self, part: Atom, scope: Scope) -> tuple[Form, Form] | None:
        """Σ w G grows as G(∞) Σ w does, where G is an integral. Its atom at ∞ is the limit of the rest."""
        bound, body, step, at = part.args
        inner = [each for each in body.top if is_opaque(each.form, bound)]
        if step != ONE or len(inner) != 1 or inner[0].kind != "primitive" or inner[0].args[3] != bound.form:
            return None
        weight, (own, inner_body, *_) = body * inverse(inner[0].form), inner[0].args
        if is_opaque(weight, bound) or bound in inner_body.atoms:
            return None
        if (whole := exponential(next(iter(weight.terms)), bound, True, scope)) is None:
            return None
        grown = indefinite.taken_at(inner[0], INFINITE, scope) * indefinite.opened(whole, {bound: at}, scope)
        return grown, indefinite.opened(inner_body, {own: bound.form}, scope) * weight * bound.form

    def is_share(self, part: Atom, exponent: Rational) -> bool:
        return part.modelled

    def rebuilt(self, part: Atom, values: Mapping[Atom, Form], scope: Scope) -> Form:
        bound, body, step, at = part.args
        at = algebra.substitute(at, values, scope)
        if not any(key is not bound and (key in body.atoms or key in step.atoms) for key in values):
            return indefinite.primitive_atom(bound, body, step, at, scope)
        variable = fresh_letter()
        body = indefinite.opened(body, {**values, bound: variable.form}, scope)
        return _finite(primitive_at(body, variable, algebra.substitute(step, values, scope), at, scope))

    def slope(self, part: Atom, d: Differential) -> Form:
        (bound, body, step, at), scope, moving = part.args, d.scope, fresh_letter()
        if not d.fixed(step) or (part.args[:3] in d.endless and indefinite.is_nested(part)):
            return super().slope(part, d)
        body = indefinite.opened(body, {bound: moving.form}, scope)
        change = ZERO if d.fixed(at) else d(at)
        if not step:  # a jump that moves with the variable would add a term of its own
            edge = algebra.substitute(body, {moving: at}, scope) * change if change else ZERO
            return edge + _finite(primitive_at(replace(d, at_a_point=False)(body), moving, step, at, scope))
        # Every term of a sum moves with its start, up to ∞ if the sum goes that far.
        moved = Differential(moving, scope, d.at_a_point)(body) * change if change else ZERO
        far = primitive_at(moved, moving, step, INFINITE, scope) if part.args[:3] in d.endless else ZERO
        return _finite(primitive_at(d(body) + moved, moving, step, at, scope)) - _finite(far)


def _finite(form: Form) -> Form:
    if form.infinite:
        raise Stuck("an integral or a sum diverges")
    return form
