"""Derivatives and limits of forms that may hold an unknown survival function."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symlife.prover import curves, normalising
from symlife.prover.calculus import limits, primitives, special_functions
from symlife.prover.polynomials import algebra
from symlife.prover.polynomials.factoring import exponent_of, fraction, inverse, is_zero, reduced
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
    multiply,
    term,
)

if TYPE_CHECKING:
    from symlife.prover.scope import Scope

Sums = frozenset[tuple[object, ...]]  # the letter, body and step of each

FINITE_MOMENTS = "the moments that the claim mentions are finite"
DIES_OUT = "the survival function tends to 0"


def derivative(form: Form, variable: Atom, scope: Scope, endless: Sums = frozenset()) -> Form:
    endless |= {part.args[:3] for part in form.atoms if part.kind == "primitive" and part.args[3].infinite}
    slopes = {part: _slope(part, variable, endless, scope) for part in form.top if part.has(variable)}
    return add(
        term({**dict(monomial), part: exponent - 1}, c * exponent) * slopes[part]
        for monomial, c in form.terms.items()
        for part, exponent in monomial
        if part in slopes
    )


def _slope(part: Atom, variable: Atom, endless: Sums, scope: Scope) -> Form:
    def inner(form: Form) -> Form:
        return derivative(form, variable, scope, endless)

    def fixed(*forms: Form | None) -> bool:
        return not any(form is not None and variable in form.atoms for form in forms)

    match part.kind, part.args:
        case "letter", _:
            return ONE
        case "base", (form,):
            return inner(form)
        case "exp", (form,):
            return part.form * inner(form)
        case "log", (form,):
            return inner(form) * inverse(form)
        case "lives", (curve, age) if fixed(*curve[1:]):
            scope.used("ℓ′ = −ℓμ")
            return -part.form * curves.force(curve, age, scope) * inner(age)
        case "call", (name, *args) if fixed(*args[:-1]) and (
            rule := special_functions.SPECIAL[name].slope(tuple(args))
        ):
            return normalising.normalise(rule, scope) * inner(args[-1])
        case "total", (bound, body, _):
            index = fresh_letter()
            return curves.total(inner(primitives.opened(body, {bound: index.form}, scope)), index, scope)
        case "primitive", (bound, body, step, at) if fixed(step):
            moving = fresh_letter()
            body = primitives.opened(body, {bound: moving.form}, scope)
            change = ZERO if fixed(at) else inner(at)
            if step:
                # Every term of a sum moves with its start, up to ∞ if the sum goes that far.
                moved = derivative(body, moving, scope) * change if change else ZERO
                far = (
                    primitives.primitive_at(moved, moving, step, INFINITE, scope)
                    if part.args[:3] in endless
                    else ZERO
                )
                return _finite(
                    primitives.primitive_at(inner(body) + moved, moving, step, at, scope)
                ) - _finite(far)
            edge = algebra.substitute(body, {moving: at}, scope) * change if change else ZERO
            return edge + _finite(primitives.primitive_at(inner(body), moving, step, at, scope))
    raise Stuck("this derivative is beyond the method")


def _finite(form: Form) -> Form:
    if form.infinite:
        raise Stuck("the derivative of an integral diverges")
    return form


def is_modelled(form: Form, variable: Atom) -> bool:
    """Whether it depends on the variable through an unknown function, or an integral with no closed form."""
    return any(
        part.kind in ("lives", "force", "primitive", "total") and part.has(variable) for part in form.atoms
    )


def limit(form: Form, variable: Atom, point: Form, side: int, scope: Scope) -> Form:
    if point.infinite:
        if not is_modelled(form, variable):
            return limits.limit(form, variable, point, side, scope) if variable in form.atoms else form
        if point != INFINITE:
            raise Stuck("a survival function is taken at −∞")
        return _at_infinity(form, variable, scope)
    if any(
        part.has(variable) and (part.kind == "floor" or (part.kind == "force" and side < 0))
        for part in form.atoms
    ):
        raise Stuck("a limit is taken at a possible jump")
    try:
        return algebra.substitute(form, {variable: point}, scope)
    except (Undefined, Stuck):
        if not is_modelled(form, variable):
            return limits.limit(form, variable, point, side, scope)
    return _by_hopital(form, variable, point, side, scope)


def _by_hopital(form: Form, variable: Atom, point: Form, side: int, scope: Scope) -> Form:
    top, below = fraction(form)
    order = min((dict(monomial).get(variable, 0) for monomial in top.terms), default=0)
    lifted = term({variable: max(-order, 0)})
    pair = [top * lifted, multiply(part.args[0] ** count for part, count in below.items()) * lifted]
    try:
        if all(is_zero(algebra.substitute(part, {variable: point}, scope)) for part in pair):
            scope.used("l'Hôpital's rule")
            top, bottom = (derivative(part, variable, scope) for part in pair)
            return limit(reduced(top * inverse(bottom)), variable, point, side, scope)
    except Undefined:
        pass
    raise Stuck("this limit is beyond the method")


def _at_infinity(form: Form, variable: Atom, scope: Scope) -> Form:
    """What is left when the lives have died out, and each integral has run to its end."""
    elementary = []
    for monomial, coefficient in form.split(variable).items():
        unknown = tuple(pair for pair in monomial if is_modelled(pair[0].form, variable))
        weight = term(tuple(pair for pair in monomial if pair not in unknown))
        if not unknown:
            elementary.append(weight * coefficient)
        elif not _dies_out(monomial, variable, scope):
            ends = (_end_value(part, weight, variable, scope) ** int(e) for part, e in unknown if _natural(e))
            elementary.append(multiply(ends) * weight * coefficient)
    return limit(add(elementary), variable, INFINITE, -1, scope)


def _natural(exponent: Rational) -> bool:
    if not isinstance(exponent, int) or exponent < 0:
        raise Stuck("the limit at infinity is beyond the method")
    return True


def _end_value(part: Atom, weight: Form, variable: Atom, scope: Scope) -> Form:
    """The limit of a bounded atom. Under a weight that grows, its distance from that has to die faster."""
    if part.kind == "lives" and _rises(part.args[1], variable, scope) and _bounded(weight, variable, scope):
        return curves.lives(part.args[0], INFINITE, scope)
    if (
        part.kind == "primitive"
        and variable not in part.args[1].atoms
        and _rises(part.args[3], variable, scope)
    ):
        moving = fresh_letter()
        body = primitives.opened(part.args[1], {part.args[0]: moving.form}, scope)
        bounded = _bounded(weight, variable, scope)
        if _converges(body, moving, scope) and (
            bounded
            or _converges(body * algebra.substitute(weight, {variable: moving.form}, scope), moving, scope)
        ):
            return primitives.taken_at(part, INFINITE, scope)
    raise Stuck("an integral or a sum is not known to converge")


def _rises(age: Form, variable: Atom, scope: Scope) -> bool:
    line = age.linear(variable)
    return line is not None and scope.positive(line[0])


def _tends_to(form: Form, variable: Atom, scope: Scope) -> Form | None:
    try:
        return limit(form, variable, INFINITE, -1, scope)
    except (Stuck, Undefined):
        return None


def _bounded(weight: Form, variable: Atom, scope: Scope) -> bool:
    try:
        end = _tends_to(weight, variable, scope)
    except Split:
        return False
    return end is not None and not end.infinite


def _survivors(monomial: Monomial, variable: Atom, scope: Scope) -> tuple[Form, Form, bool] | None:
    """A product of powers of ℓ at rising ages, its weight, and whether that product tends to 0."""
    survivors, weight, dying = [], [], False
    for part, exponent in monomial:
        if not is_modelled(part.form, variable):
            weight.append((part, exponent))
            continue
        inner, strength = powered(part, exponent, variable)
        if inner.kind != "lives" or variable in (inner.args[0].selected or ZERO).atoms:
            return None
        if not _rises(inner.args[1], variable, scope):
            return None
        survivors.append((inner, strength, term({part: exponent})))
    for inner in {inner: None for inner, _, _ in survivors}:
        strength = add(strength for other, strength, _ in survivors if other is inner)
        if not scope.nonnegative(strength):
            return None
        dying = dying or (inner.args[0].cause is None and scope.positive(strength))
    return multiply(power for _, _, power in survivors), term(tuple(weight)), dying


def powered(part: Atom, exponent: Rational, variable: Atom) -> tuple[Atom, Form]:
    """The atom that this is a power of, seeing through exp(c log ℓ), and the power."""
    strength = ONE * exponent
    if part.kind == "exp":
        ((inside, coefficient),) = part.args[0].split(variable).items()
        if len(inside) == 1 and inside[0][1] == 1 and inside[0][0].kind == "log":
            argument = inside[0][0].args[0]
            if argument == argument.top[0].form:
                return argument.top[0], strength * coefficient
    return part, strength


def _dies_out(monomial: Monomial, variable: Atom, scope: Scope) -> bool:
    if not (found := _survivors(monomial, variable, scope)):
        return False
    _, weight, dying = found
    if _bounded(weight, variable, scope):
        if dying:
            scope.record.assumptions.add(DIES_OUT)
        return dying or _tends_to(weight, variable, scope) == ZERO
    # An integral that is taken to be finite may have any weight. A bare limit has only the moments.
    return dying and _moment(
        term(monomial), weight, variable, scope, growth=variable in scope.record.integrated
    )


def _moment(body: Form, weight: Form, variable: Atom, scope: Scope, growth: bool = True) -> bool:
    """Take a polynomial or exponential moment to be finite, and record that."""
    (monomial,) = weight.terms
    line = exponent_of(monomial).linear(variable)
    if scope.heavy or line is None or not (growth or scope.nonnegative(-line[0])):
        return False
    if not all(part.kind in ("letter", "exp") for part, _ in monomial):
        return False
    scope.record.assumptions.add(FINITE_MOMENTS)
    scope.record.tails.append((body, variable))
    return True


def _converges(body: Form, variable: Atom, scope: Scope) -> bool:
    """At infinity. The body is one monomial."""
    (monomial,) = body.terms
    if not is_modelled(body, variable):
        return _tends_to(body * variable.form**2, variable, scope) == ZERO
    # A force, or a rate within a year of age, only shares out the lives that leave.
    shares = [pair for pair in monomial if pair[0].has(variable) and _is_share(*pair)]
    if not (found := _survivors(tuple(pair for pair in monomial if pair not in shares), variable, scope)):
        return False
    survivors, weight, dying = found
    if dying and len(shares) == 1 and shares[0][0].kind == "force" and _bounded(weight, variable, scope):
        return True
    if not shares and _bounded(weight * variable.form**2, variable, scope):
        return True
    return dying and _moment(survivors * weight, weight, variable, scope)


def _is_share(part: Atom, exponent: Rational) -> bool:
    return part.modelled and (
        part.kind in ("log", "base", "primitive") or (part.kind == "force" and exponent == 1)
    )
