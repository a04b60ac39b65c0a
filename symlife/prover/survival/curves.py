"""ℓ and μ of an unknown survival function, and how the decrements make up the whole."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping

from symlife.prover import algebra
from symlife.prover.knowledge import Curve
from symlife.prover.polynomials.factoring import cancel, inverse
from symlife.prover.polynomials.forms import ZERO, Atom, Form, Stuck, add, atom, multiply, number, ordered
from symlife.prover.scope import Scope
from symlife.terms import Life, Num, Term


def rebuilt(curve: Curve, values: Mapping[Atom, Form], scope: Scope) -> Curve:
    return Curve(
        curve.name,
        *(None if index is None else algebra.substitute(index, values, scope) for index in curve[1:]),
    )


def life(curve: Curve, lift: Callable[[Form], Term]) -> Life:
    return Life(curve.name, *(None if index is None else lift(index) for index in curve[1:]))


def others(curve: Curve, scope: Scope) -> list[Curve] | None:
    """The other decrements, if this is the last one. It is written through them and the total."""
    if curve.cause is None or curve.cause != scope.causes or (count := curve.cause.constant) is None:
        return None
    return [curve._replace(cause=number(index)) for index in range(1, int(count))]


def lives(curve: Curve, age: Form, scope: Scope) -> Form:
    if (earlier := others(curve, scope)) is not None:
        rest = multiply(lives(other, age, scope) for other in earlier)
        whole = lives(curve.total, age, scope)
        if not earlier or (whole and scope.assume_nonzero(rest)):
            return whole * inverse(rest)
    if age.infinite:
        return ZERO if curve.cause is None else scope.lookup(atom("lives", curve, age))
    if (end := scope.ends.get(curve)) and scope.nonnegative(age - end.value):
        scope.record.givens |= end.givens
        return ZERO
    if (listed := _tabulated(curve, age, scope)) is not None:
        return listed
    before, after = neighbours(curve, age, scope) if age.constant is not None else (None, None)
    if before is not None and before == after:
        return before
    return scope.lookup(atom("lives", curve, cancel(age)))


def neighbours(curve: Curve, age: Form, scope: Scope) -> list[Form | None]:
    """The table's ℓ at the nearest ages before and after this one."""
    if not scope.table or curve.cause is not None:
        return [None, None]
    last = scope.table.last_age
    if (year := age.constant) is None:
        return [_tabulated(curve, number(last), scope) if scope.nonnegative(age - last) else None, None]
    sides = range(min(math.floor(year), last), -1, -1), range(math.ceil(year), last + 1)
    listed = ((_tabulated(curve, number(each), scope) for each in side) for side in sides)
    return [next((value for value in side if value is not None), None) for side in listed]


def _tabulated(curve: Curve, age: Form, scope: Scope) -> Form | None:
    year = age.constant
    if not scope.table or year is None or year.denominator != 1:
        return None
    indices = [None if index is None else index.constant for index in curve[1:]]
    if any(index is None and written is not None for index, written in zip(indices, curve[1:], strict=True)):
        return None
    listed = Life(curve.name, *(None if index is None else Num(index) for index in indices))
    if (value := scope.table.lives(listed, int(year))) is None:
        return None
    scope.record.givens.add(scope.table.name)
    return number(value)


def force(curve: Curve, age: Form, scope: Scope, order: int = 0) -> Form:
    """μ, or its derivative of that order."""
    if age.infinite:
        raise Stuck("the force is taken at infinity")
    if (earlier := others(curve, scope)) is not None:
        return force(curve.total, age, scope, order) - add(
            force(other, age, scope, order) for other in earlier
        )
    return scope.lookup(
        atom("slope", curve, order, cancel(age)) if order else atom("force", curve, cancel(age))
    )


def ages(present: Iterable[Atom], tag: str) -> dict[Curve, list[Form]]:
    """The ages at which each curve has an atom of this kind."""
    found: dict[Curve, list[Form]] = {}
    for part in ordered(inner for inner in present if inner.kind == tag):
        found.setdefault(part.args[0], []).append(part.args[1])
    return found
