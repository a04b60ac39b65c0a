"""What becomes of unknown functions, and of their integrals and sums, at infinity."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from symlife.prover import algebra
from symlife.prover.calculus import indefinite, leading_terms
from symlife.prover.kinds import is_opaque, kind, position, powered
from symlife.prover.polynomials.factoring import exponent_of
from symlife.prover.polynomials.forms import (
    INFINITE,
    ONE,
    ZERO,
    Atom,
    Form,
    Monomial,
    Split,
    Stuck,
    Undefined,
    add,
    fresh_letter,
    multiply,
    number,
    ordered,
    term,
)
from symlife.prover.scope import Scope

FINITE_MOMENTS = "the moments that the claim mentions are finite"
DIES_OUT = "the survival function tends to 0"


def at_infinity(form: Form, variable: Atom, scope: Scope) -> Form:
    """What is left when the lives have died out, and each integral has run to its end."""
    left = []
    for monomial, coefficient in form.split(variable).items():
        if not is_opaque(term(monomial), variable):
            left.append(term(monomial) * coefficient)
        elif not _dies_out(monomial, variable, scope):
            left.append(_with_end_values(monomial, variable, scope) * coefficient)
    rest = add(left)
    if not is_opaque(rest, variable):
        return _elementary(rest, variable, scope)
    match list(rest.split(variable).items()):
        case [(((part, 1),), size)] | [(((part, 1),), size), ((), _)] | [((), _), (((part, 1),), size)]:
            if _is_log_of_lives(part, variable, scope) and not scope.vanishes(size):
                scope.record.assumptions.add(DIES_OUT)
                return -INFINITE if scope.decide(size) else INFINITE
    raise Stuck("an integral or a sum is not known to converge")


def _elementary(form: Form, variable: Atom, scope: Scope) -> Form:
    return leading_terms.limit(form, variable, INFINITE, -1, scope) if variable in form.atoms else form


def _with_end_values(monomial: Monomial, variable: Atom, scope: Scope) -> Form:
    """The monomial with each bounded atom at its limit. Logarithms of ℓ stay, since they may cancel."""
    settling = tuple(
        pair
        for pair in monomial
        if is_opaque(pair[0].form, variable) and not _is_log_of_lives(pair[0], variable, scope)
    )
    weight = term(tuple(pair for pair in monomial if pair not in settling))
    ends = (
        algebra.power(_end_value(part, weight, variable, scope, settling == ((part, 1),)), number(e), scope)
        for part, e in settling
    )
    if any(exponent < 0 for _, exponent in settling) and not scope.inside_limit:
        raise Stuck("the limit at infinity is beyond the method")
    return multiply(ends) * weight


def _end_value(part: Atom, weight: Form, variable: Atom, scope: Scope, alone: bool) -> Form:
    """The limit of a bounded atom. Under a weight that grows, its distance from that has to die faster."""
    if part.kind in ("base", "log", "exp") and scope.inside_limit and _bounded(weight, variable, scope):
        if not (inner := at_infinity(part.args[0], variable, scope)).infinite:
            return inner if part.kind == "base" else algebra.call(part.kind, (inner,), scope)
    elif rises(part, variable, scope):
        bounded = _bounded(weight, variable, scope)
        if bounded and (end := kind(part).at_infinity(part, scope)) is not None:
            return end
        if part.kind == "primitive":
            moving = fresh_letter()
            body = indefinite.opened(part.args[1], {part.args[0]: moving.form}, scope)
            if _converges(body, moving, scope) and (
                bounded
                or _converges(body * indefinite.opened(weight, {variable: moving.form}, scope), moving, scope)
            ):
                return indefinite.taken_at(part, INFINITE, scope)
            if weight == ONE and alone and (found := kind(part).growth(part, scope)):
                body = indefinite.opened(found[1], {part.args[0]: moving.form}, scope)
                if _converges(body, moving, scope):
                    return indefinite.taken_at(part, INFINITE, scope) + found[0]
    raise Stuck("an integral or a sum is not known to converge")


def rises(part: Atom, variable: Atom, scope: Scope) -> bool:
    """Whether its position grows with the variable, and nothing else in it moves."""
    line = age.linear(variable) if (age := position(part)) else None
    others = (inner for arg in part.args[:-1] for inner in (arg if isinstance(arg, tuple) else (arg,)))
    still = not any(isinstance(other, Form) and variable in other.atoms for other in others)
    return still and line is not None and scope.positive(line[0])


def _is_log_of_lives(part: Atom, variable: Atom, scope: Scope) -> bool:
    """Whether it is the logarithm of a number of lives that falls to 0."""
    if part.kind != "log" or (inner := part.args[0].top[0]).form != part.args[0]:
        return False
    return (
        kind(inner).survivors
        and rises(inner, variable, scope)
        and kind(inner).at_infinity(inner, scope) == ZERO
    )


def _tends_to(form: Form, variable: Atom, scope: Scope) -> Form | None:
    try:
        return None if is_opaque(form, variable) else _elementary(form, variable, scope)
    except (Stuck, Undefined):
        return None


def _bounded(weight: Form, variable: Atom, scope: Scope) -> bool:
    try:
        end = _tends_to(weight, variable, scope)
    except Split:
        return False
    return end is not None and not end.infinite


class _Tail(NamedTuple):
    """A monomial as it behaves far out. Factors that are only known to be bounded are left out."""

    survivors: Form  # powers of ℓ at rising ages
    weight: Form  # elementary
    free: Form  # unknown functions with no known bound
    dying: bool  # whether the survivors tend to 0


def _tail(monomial: Monomial, variable: Atom, scope: Scope) -> _Tail | None:
    survivors, weight, free = [], [], []
    strengths: dict[Atom, Form] = {}
    logged = []
    for part, exponent in monomial:
        inner, strength = powered(part, exponent, variable)
        if not is_opaque(part.form, variable):
            weight.append((part, exponent))
        elif kind(inner).survivors and rises(inner, variable, scope):
            survivors.append((part, exponent))
            strengths[inner] = strengths.get(inner, ZERO) + strength
        elif exponent > 0 and _is_log_of_lives(part, variable, scope):
            logged.append(part.args[0].top[0])
        elif not _is_free(part, variable):
            return None
        elif exponent < 0 or None in scope.methods.whole_bounds(part.form, scope):
            free.append((part, exponent))
    if not all(map(scope.nonnegative, strengths.values())):
        return None
    falling = [
        part
        for part, s in strengths.items()
        if scope.positive(s) and kind(part).at_infinity(part, scope) == ZERO
    ]
    if any(part not in falling for part in logged):  # any power of ℓ outweighs its logarithm
        return None
    return _Tail(term(tuple(survivors)), term(tuple(weight)), term(tuple(free)), bool(falling))


def _is_free(part: Atom, variable: Atom) -> bool:
    """Whether it is made of unknown functions other than ℓ and μ, and of their integrals."""
    moving = [inner for inner in part.form.atoms if inner.has(variable)]
    moving += [inner for whole in moving if whole.kind == "primitive" for inner in whole.args[1].atoms]
    return {inner.kind for inner in moving if kind(inner).unknown} == {"apply"}


def _dies_out(monomial: Monomial, variable: Atom, scope: Scope) -> bool:
    if not (tail := _tail(monomial, variable, scope)):
        return False
    if tail.free == ONE and _bounded(tail.weight, variable, scope):
        if tail.dying:
            scope.record.assumptions.add(DIES_OUT)
        return tail.dying or _tends_to(tail.weight, variable, scope) == ZERO
    # An integral that is taken to be finite may have any weight. A bare limit has only the moments.
    return tail.dying and _moment(tail, variable, scope, mentioned=variable in scope.record.integrated)


def _moment(tail: _Tail, variable: Atom, scope: Scope, mentioned: bool = True) -> bool:
    """Take a polynomial or exponential moment to be finite, and record that."""
    (monomial,) = tail.weight.terms
    line = exponent_of(monomial).linear(variable)
    if (
        scope.infinite_moment_given
        or line is None
        or not all(_is_polynomial_or_less(part, variable) for part, _ in monomial)
    ):
        return False
    if not mentioned and (tail.free != ONE or scope.tail_premise or not scope.nonnegative(-line[0])):
        return False
    if _held_up(tail, variable, scope):
        return False
    scope.record.assumptions.add(FINITE_MOMENTS)
    scope.record.tails.append((tail.survivors * tail.weight * tail.free, variable))
    return True


def _is_polynomial_or_less(part: Atom, variable: Atom) -> bool:
    return part.kind in ("letter", "exp") or (
        part.kind in ("base", "log") and part.args[0].linear(variable) is not None
    )


def _held_up(tail: _Tail, variable: Atom, scope: Scope) -> bool:
    """Whether a premise keeps ℓ above a formula under which the moment is not seen to be finite."""
    for part in ordered(tail.survivors.atoms):
        for floor in scope.floors.get(part.args[0], ()) if kind(part).survivors else ():
            least = indefinite.opened(floor.least, {floor.age: part.args[1]}, scope)
            body = indefinite.opened(tail.survivors, {part: least}, scope) * tail.weight
            with suppress(Split):  # then it is finite in some models, which are those that the claim is about
                if (
                    not is_opaque(body, variable)
                    and _tends_to(body * variable.form**2, variable, scope) != ZERO
                ):
                    return True
    return False


def _converges(body: Form, variable: Atom, scope: Scope) -> bool:
    """Whether the integral or the sum of one monomial converges at infinity."""
    (monomial,) = body.terms
    if not is_opaque(body, variable):
        return _tends_to(body * variable.form**2, variable, scope) == ZERO
    shares = [
        (part, e)
        for part, e in monomial
        if part.has(variable) and kind(part).is_share(part, e) and not _is_free(part, variable)
    ]
    if not (tail := _tail(tuple(pair for pair in monomial if pair not in shares), variable, scope)):
        return False
    is_rate = len(shares) == 1 and kind(shares[0][0]).unknown
    if tail.free == ONE and tail.dying and is_rate and _bounded(tail.weight, variable, scope):
        return True
    fading = _bounded(tail.weight * variable.form**2, variable, scope)
    if tail.free == ONE and not shares and fading:
        return True
    # A function with a signature is part of the model, and its discounted value is one of the moments.
    modelled = all(part.args[0] in scope.signatures for part in tail.free.atoms if part.kind == "apply")
    return (tail.dying or (fading and modelled and not shares)) and _moment(tail, variable, scope)
