"""Sums over all decrements, where their number is a letter."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from symlife.prover import algebra
from symlife.prover.calculus import indefinite, primitives
from symlife.prover.kinds import Differential, Kind
from symlife.prover.polynomials.forms import (
    ZERO,
    Atom,
    Form,
    Stuck,
    add,
    atom,
    fresh_letter,
    number,
    ordered,
    term,
)
from symlife.prover.polynomials.sign_sets import Row, Signs
from symlife.prover.scope import Scope
from symlife.prover.survival import curves


def total(body: Form, index: Atom, scope: Scope) -> Form:
    """Σ over all decrements. Forces add up to the total force, and so do their integrals."""
    if scope.causes is None:
        raise Stuck("the number of decrements is not known")
    if (count := scope.causes.constant) is not None:
        return add(algebra.substitute(body, {index: number(j)}, scope) for j in range(1, int(count) + 1))
    scope.used("the additivity of the forces of decrement")
    parts = []
    for monomial, coefficient in body.split(index).items():
        summed = scope.causes if not monomial else None
        if len(monomial) == 1 and monomial[0][1] == 1:
            summed = _additive(monomial[0][0], index, scope)
        if summed is None:
            bound, inside = indefinite.closed(term(monomial), index, scope)
            pieces = inside.split(bound).items()
            summed = add(scope.lookup(atom("total", bound, term(m), scope.causes)) * c for m, c in pieces)
        parts.append(summed * coefficient)
    return add(parts)


def _additive(part: Atom, index: Atom, scope: Scope) -> Form | None:
    if part.kind == "primitive" and not any(index in form.atoms for form in part.args[2:]):
        variable = fresh_letter()
        body = indefinite.opened(part.args[1], {part.args[0]: variable.form}, scope)
        step, at = part.args[2:]
        return primitives.primitive_at(total(body, index, scope), variable, step, at, scope)
    inner = part.args[0].top[0] if part.kind == "log" and len(part.args[0].terms) == 1 else part
    if (part.kind, inner.kind) not in (("log", "lives"), ("force", "force")):
        return None
    curve, age = inner.args
    if curve.cause != index.form or index in age.atoms or index in (curve.selected or ZERO).atoms:
        return None
    if part.kind == "force":
        return curves.force(curve.total, age, scope)
    return algebra.log(curves.lives(curve.total, age, scope), scope)


def union_bounds(present: Iterable[Atom], scope: Scope) -> Iterator[Row]:
    """For chances pⱼ that multiply to p, the sum of the 1 − pⱼ lies between 1 − p and −log p."""
    for part in ordered(inner for inner in present if inner.kind == "total"):
        index, body, count = part.args
        ((monomial, _),) = body.terms.items()
        match sorted(monomial, key=lambda pair: pair[1]):
            case [(early, -1), (late, 1)] if (
                early.kind == late.kind == "lives" and early.args[0] == late.args[0]
            ):
                curve, ages = early.args[0], (early.args[1], late.args[1])
                moving = any(index in form.atoms for form in (*ages, curve.selected or ZERO))
                if curve.cause == index.form and not moving and scope.nonnegative(ages[1] - ages[0]):
                    first, last = (curves.lives(curve.total, age, scope) for age in ages)
                    yield from (Row((count - 1 - part.form) * first + last), Row(count - part.form))
                    if scope.positive(last):
                        yield Row(part.form - count + algebra.log(first, scope) - algebra.log(last, scope))


class Total(Kind, tag="total"):
    """(letter, body, count): the sum of the body over all decrements."""

    opaque, solved = True, 6

    def rebuilt(self, part: Atom, values: Mapping[Atom, Form], scope: Scope) -> Form:
        index = fresh_letter()
        return total(
            indefinite.opened(part.args[1], {**values, part.args[0]: index.form}, scope), index, scope
        )

    def slope(self, part: Atom, d: Differential) -> Form:
        index = fresh_letter()
        return total(d(indefinite.opened(part.args[1], {part.args[0]: index.form}, d.scope)), index, d.scope)

    def signs(self, part: Atom, scope: Scope) -> Signs:
        return scope.sign(part.args[1])
