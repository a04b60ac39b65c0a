"""Givens that hold for all t. They give laws or bounds for a force, or are used at single values."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress

from symlife.kernel import algebra, calculus, terms
from symlife.kernel.factoring import divide, factor, inverse
from symlife.kernel.forms import (
    INFINITE,
    ZERO,
    Atom,
    Form,
    Split,
    Stuck,
    Undefined,
    fresh_letter,
    letter,
    ordered,
)
from symlife.kernel.inequations import RELATIONS, product_signs, signs_of
from symlife.kernel.lifting import Normal
from symlife.kernel.normalising import holds, normalise
from symlife.kernel.scope import ForceBound, ForceLaw, Scope
from symlife.kernel.terms import And, Compare, Condition, ForAll


def conjuncts(condition: Condition) -> Iterator[Condition]:
    if isinstance(condition, And):
        for part in condition.parts:
            yield from conjuncts(part)
    else:
        yield condition


def _range(premise: ForAll, variable: Atom, scope: Scope) -> tuple[Form, Form]:
    lower, upper = -INFINITE, INFINITE
    for part in conjuncts(premise.within):
        if not isinstance(part, Compare) or part.sign in ("=", "!="):
            raise Stuck("the range of a premise is no interval")
        sides = [
            normalise(side, scope, {premise.variable.name: variable.form}) for side in (part.left, part.right)
        ]
        if any(side.infinite for side in sides) and holds(
            part, scope, {premise.variable.name: variable.form}
        ):
            continue
        line = ((sides[0] - sides[1]) * (1 if ">" in part.sign else -1)).linear(variable)
        if not line or not line[0].constant:
            raise Stuck("the range of a premise is no interval")
        end = -line[1] * inverse(line[0])
        if line[0].constant > 0:
            lower = algebra.call("max", (lower, end), scope)
        else:
            upper = algebra.call("min", (upper, end), scope)
    return lower, upper


def learn_laws(premise: ForAll, givens: frozenset[str], scope: Scope) -> None:
    comparisons = [
        part for part in conjuncts(premise.body) if isinstance(part, Compare) and part.sign != "!="
    ]
    for comparison in comparisons if not premise.whole else ():
        with suppress(Split, Stuck, Undefined):
            _learn_law(premise, comparison, givens, scope)


def _learn_law(premise: ForAll, comparison: Compare, givens: frozenset[str], scope: Scope) -> None:
    variable = fresh_letter()
    lower, upper = _range(premise, variable, scope)
    inside, bound = scope.over(variable, lower, upper), {premise.variable.name: variable.form}
    left, right = normalise(comparison.left, inside, bound), normalise(comparison.right, inside, bound)
    if lower.infinite or left.infinite or right.infinite:
        return
    gap, is_equation = left - right, comparison.sign == "="
    for form in _consequences(gap, variable, inside) if is_equation else [gap]:
        if found := _as_law(form, variable, inside):
            force, rate = found
            age, start = fresh_letter(), force.args[1] - variable.form
            in_age = algebra.substitute(rate, {variable: age.form - start}, scope.unchecked())
            law = ForceLaw(age, lower + start, upper if upper.infinite else upper + start, in_age, givens)
            if is_equation:
                scope.laws[force.args[0]] = law
            elif scale := divide(gap, force.form - rate).constant:
                allowed = product_signs(RELATIONS[comparison.sign], signs_of(scale))
                scope.bounds += (ForceBound(force.args[0], law, allowed),)
            return


def _consequences(form: Form, variable: Atom, scope: Scope) -> Iterator[Form]:
    """Forms that are 0 all along the range."""
    yield form
    if len(form.terms) == 2:
        first, second = form
        with suppress(Split, Stuck, Undefined):
            side = 1 if scope.nonnegative(first) else -1
            logs = algebra.log(first * side, scope) - algebra.log(-second * side, scope)
            yield calculus.derivative(logs, variable, scope)
    yield calculus.derivative(form, variable, scope)


def _as_law(form: Form, variable: Atom, scope: Scope) -> tuple[Atom, Form] | None:
    # Where ℓ is 0 there is no force to speak of, so it counts as a factor that does not vanish.
    pieces = [
        piece
        for piece, exponent in factor(form)[1]
        if exponent > 0
        and 0 in scope.sign(piece)
        and not (len(piece.terms) == 1 and piece.top[0].kind == "lives")
    ]
    forces = [part for part in ordered(form.atoms) if part.kind == "force" and part.args[0] not in scope.laws]
    for force in sorted(forces, key=lambda part: part.args[0].cause is None) if len(pieces) == 1 else ():
        line = pieces[0].linear(force)
        moving = variable in force.args[1].atoms and variable not in (force.args[1] - variable.form).atoms
        if line and moving and variable not in (force.args[0].selected or ZERO).atoms:
            slope = [piece for piece, _ in factor(line[0])[1] if 0 in scope.sign(piece)]
            if line[0] and all(len(piece.terms) == 1 and piece.top[0].kind == "lives" for piece in slope):
                return force, divide(-line[1], line[0])
    return None


def instances(premise: ForAll, present: Iterable[Atom], scope: Scope) -> Iterator[Condition]:
    """The premise at its own letter, at the start of its range, and at each age that is present."""
    name, variable = premise.variable.name, fresh_letter()
    points = [scope.lookup(letter(name.partition("#")[0]))]
    with suppress(Split, Stuck, Undefined):
        points.append(_range(premise, variable, scope)[0])
    ages = [part.args[1] for part in ordered(present) if part.kind in ("lives", "force")]
    for node in terms.walk(premise.body):
        if isinstance(node, terms.Lives | terms.Force) and name in terms.letters(node.age):
            with suppress(Split, Stuck, Undefined):
                line = normalise(node.age, scope, {name: variable.form}).linear(variable)
                if (
                    line
                    and line[0].constant
                    and not any("#" in other for other in terms.letters(node.age) - {name})
                ):
                    points += [(age - line[1]) * inverse(line[0]) for age in ages if not age.infinite]
    for point in {point: None for point in points if not point.infinite}:
        with suppress(Split, Stuck, Undefined):
            if (scope.is_whole(point) or not premise.whole) and holds(premise.within, scope, {name: point}):
                yield terms.substitute(premise.body, {name: Normal(point)})
