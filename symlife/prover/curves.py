"""ℓ and μ of an unknown survival function, and how the decrements make up the whole."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symlife.prover.calculus import primitives
from symlife.prover.polynomials import algebra
from symlife.prover.polynomials.factoring import cancel, inverse
from symlife.prover.polynomials.forms import (
    ZERO,
    Atom,
    Curve,
    Form,
    Stuck,
    add,
    atom,
    fresh_letter,
    multiply,
    number,
    term,
)
from symlife.terms import Life, Num

if TYPE_CHECKING:
    from symlife.prover.scope import Scope


def others(curve: Curve, scope: Scope) -> list[Curve] | None:
    """The other decrements, if this is the last one. It is written through them and the total."""
    if curve.cause is None or curve.cause != scope.causes or (count := curve.cause.constant) is None:
        return None
    return [curve._replace(cause=number(index)) for index in range(1, int(count))]


def lives(curve: Curve, age: Form, scope: Scope) -> Form:
    if (earlier := others(curve, scope)) is not None:
        rest = multiply(lives(other, age, scope) for other in earlier)
        whole = lives(curve.total, age, scope)
        if not earlier or (whole and scope.generic(rest)):
            return whole * inverse(rest)
    if age.infinite:
        return ZERO if curve.cause is None else scope.lookup(atom("lives", curve, age))
    if (end := scope.ends.get(curve)) and scope.nonnegative(age - end.value):
        scope.record.givens |= end.givens
        return ZERO
    if (listed := _tabulated(curve, age, scope)) is not None:
        return listed
    return scope.lookup(atom("lives", curve, cancel(age)))


def _tabulated(curve: Curve, age: Form, scope: Scope) -> Form | None:
    year = age.constant
    if not scope.table or year is None or year.denominator != 1:
        return None
    indices = [None if index is None else index.constant for index in curve[1:]]
    if any(index is None and written is not None for index, written in zip(indices, curve[1:], strict=True)):
        return None
    life = Life(curve.name, *(None if index is None else Num(index) for index in indices))
    if (value := scope.table.lives(life, int(year))) is None:
        return None
    scope.record.givens.add(scope.table.name)
    return number(value)


def force(curve: Curve, age: Form, scope: Scope) -> Form:
    if age.infinite:
        raise Stuck("the force is taken at infinity")
    if (earlier := others(curve, scope)) is not None:
        return force(curve.total, age, scope) - add(force(other, age, scope) for other in earlier)
    return scope.lookup(atom("force", curve, cancel(age)))


def total(body: Form, index: Atom, scope: Scope) -> Form:
    """Σ over all decrements. Forces add up to the total force, and so do their integrals."""
    if scope.causes is None:
        raise Stuck("the number of decrements is not known")
    if (count := scope.causes.constant) is not None:
        return add(algebra.substitute(body, {index: number(j)}, scope) for j in range(1, int(count) + 1))
    scope.used("the forces of the decrements add up to the total force")
    parts = []
    for monomial, coefficient in body.split(index).items():
        summed = scope.causes if not monomial else None
        if len(monomial) == 1 and monomial[0][1] == 1:
            summed = _additive(monomial[0][0], index, scope)
        if summed is None:
            bound, inside = primitives.closed(term(monomial), index, scope)
            pieces = inside.split(bound).items()
            summed = add(scope.lookup(atom("total", bound, term(m), scope.causes)) * c for m, c in pieces)
        parts.append(summed * coefficient)
    return add(parts)


def _additive(part: Atom, index: Atom, scope: Scope) -> Form | None:
    if part.kind == "primitive" and not any(index in form.atoms for form in part.args[2:]):
        variable = fresh_letter()
        body = primitives.opened(part.args[1], {part.args[0]: variable.form}, scope)
        step, at = part.args[2:]
        return primitives.primitive_at(total(body, index, scope), variable, step, at, scope)
    inner = part.args[0].top[0] if part.kind == "log" and len(part.args[0].terms) == 1 else part
    if (part.kind, inner.kind) not in (("log", "lives"), ("force", "force")):
        return None
    curve, age = inner.args
    if curve.cause != index.form or index in age.atoms or index in (curve.selected or ZERO).atoms:
        return None
    if part.kind == "force":
        return force(curve.total, age, scope)
    return algebra.log(lives(curve.total, age, scope), scope)
