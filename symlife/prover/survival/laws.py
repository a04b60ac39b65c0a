"""ℓ and μ under the premises that fix a force, or say where the lives run out."""

from __future__ import annotations

from collections.abc import Mapping

from symlife import terms
from symlife.prover import algebra
from symlife.prover.calculus import definite
from symlife.prover.knowledge import Curve, ForceLaw, Rule
from symlife.prover.polynomials.factoring import inverse
from symlife.prover.polynomials.forms import (
    ZERO,
    Atom,
    Form,
    NoSurvivors,
    Undefined,
    atom,
    fresh_letter,
    multiply,
)
from symlife.prover.scope import Scope
from symlife.prover.survival import curves


def curve_of(life: terms.Life, scope: Scope, bound: Mapping[str, Form]) -> Curve:
    indices = (life.selected, life.cause)
    return Curve(life.name, *(None if index is None else scope.normalise(index, bound) for index in indices))


def value(node: terms.Lives | terms.Force, scope: Scope, bound: Mapping[str, Form]) -> Form:
    curve, age = curve_of(node.life, scope, bound), scope.normalise(node.age, bound)
    if isinstance(node, terms.Lives):
        return lives(curve, age, scope)
    if _ended(curve, age, scope):
        raise NoSurvivors("the force is taken at an age that no one reaches")
    if not age.infinite and not age.atoms & (scope.ranged | {variable for variable, _ in scope.tending}):
        scope.record.living.append(atom("lives", curve, age).form)
    return force(curve, age, scope)


def _ended(curve: Curve, age: Form, scope: Scope) -> bool:
    """Along a sum or an integral, the range is cut at the age where the givens leave no one."""
    if age.infinite or not (end := scope.ends.get(curve)):
        return False
    gap = age - end.value
    if ended := scope.decide(gap) if gap.free <= scope.ranged else scope.nonnegative(gap):
        scope.record.givens |= end.givens
    return ended


def lives(curve: Curve, age: Form, scope: Scope) -> Form:
    """ℓ, under the premises that fix a force."""
    if _ended(curve, age, scope):
        return ZERO
    law = scope.laws.get(curve)
    if law and not age.infinite and scope.decide(age - law.lower) and algebra.at_most(age, law.upper, scope):
        if law.lives:
            scope.record.givens |= law.givens
            return algebra.substitute(law.lives, {law.age: age}, scope)
        hazard = definite.integral(lambda at, inside: force(curve, at, inside), law.lower, age, scope)
        return curves.lives(curve, law.lower, scope) * algebra.exp(-hazard, scope)
    if others := curves.others(curve, scope):
        rest, whole = multiply(lives(other, age, scope) for other in others), lives(curve.total, age, scope)
        if whole and scope.assume_nonzero(rest):
            return whole * inverse(rest)
    return curves.lives(curve, age, scope)


def force(curve: Curve, age: Form, scope: Scope) -> Form:
    found = curves.force(curve, age, scope)
    for part in found.top:
        law = scope.laws.get(part.args[0]) if part.kind == "force" and part.args[1] == age else None
        if law and scope.decide(age - law.lower) and not algebra.at_most(law.upper, age, scope):
            scope.record.givens |= law.givens
            found = algebra.substitute(found, {part: rate_at(law, age, scope)}, scope)
    return found


def rate_at(law: ForceLaw, age: Form, scope: Scope) -> Form:
    return algebra.substitute(law.rate, {law.age: age}, scope)


def note_the_end(part: Atom, scope: Scope) -> None:
    """Of the earliest age at which ℓ is known to be 0."""
    rule = scope.rules.get(part)
    if not rule or rule.value or (age := part.args[1]).infinite:
        return
    for curve in part.args[0], part.args[0].total:
        if curves.neighbours(curve, age, scope)[1]:
            raise Undefined("the table has lives at a later age")
        if curve not in scope.ends or not scope.nonnegative(age - scope.ends[curve].value):
            scope.ends[curve] = Rule(age, rule.givens)


def note_no_deaths(part: Atom, scope: Scope) -> None:
    """Between two ages with the same ℓ, the force is 0."""
    if part.args[0] in scope.laws or not (rule := scope.rules[part]).value:
        return
    curve, age = part.args
    equals = [(other, frozenset[str]()) for other in rule.value.top if other.form == rule.value]
    equals += [(other, known.givens) for other, known in scope.rules.items() if known.value == rule.value]
    for other, givens in equals:
        if other.kind == "lives" and other.args[0] == curve and (gap := (age - other.args[1]).constant):
            lower, upper = (age - gap, age) if gap > 0 else (age, age - gap)
            scope.laws[curve] = ForceLaw(fresh_letter(), lower, upper, ZERO, rule.givens.union(givens))
            return
