"""Givens that hold for all t. They give laws or bounds for a force, or are used at single values."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial

from symlife import terms
from symlife.prover import curves
from symlife.prover.calculus import definite, derivatives
from symlife.prover.hypotheses import facts
from symlife.prover.lifting import Normal
from symlife.prover.normalising import holds, normalise
from symlife.prover.order.linear import NOUGHT, RELATIONS, product_signs, signs_of
from symlife.prover.polynomials import algebra
from symlife.prover.polynomials.factoring import divide, factor, inverse, reduced
from symlife.prover.polynomials.forms import (
    INFINITE,
    Atom,
    Form,
    Split,
    Stuck,
    Undefined,
    atom,
    fresh_letter,
    letter,
    ordered,
)
from symlife.prover.scope import ForceBound, ForceLaw, Scope
from symlife.terms import Compare, Condition, ForAll
from symlife.terms import conjuncts as conjuncts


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
    # Of a premise for all x and t, the law in t at the claim's own x.
    own = {premise.variable.name: terms.Var(premise.variable.name.partition("#")[0])}
    for inner in (part for part in conjuncts(premise.body) if isinstance(part, ForAll)):
        with suppress(Split, Stuck, Undefined):
            counts = not premise.whole or scope.is_whole(normalise(own[premise.variable.name], scope))
            if counts and holds(terms.substitute(premise.within, own), scope):
                learn_laws(terms.substitute(inner, own), givens, scope)


def _learn_law(premise: ForAll, comparison: Compare, givens: frozenset[str], scope: Scope) -> None:
    variable = fresh_letter()
    lower, upper = _range(premise, variable, scope)
    inside, bound = scope.over(variable, lower, upper), {premise.variable.name: variable.form}
    left, right = normalise(comparison.left, inside, bound), normalise(comparison.right, inside, bound)
    if lower.infinite or left.infinite or right.infinite:
        return
    gap, age = left - right, fresh_letter()

    def law(part: Atom, rate: Form, lives: Form | None = None) -> ForceLaw:
        start = part.args[1] - variable.form
        in_age = partial(algebra.substitute, values={variable: age.form - start}, scope=scope.unchecked())
        end = upper if upper.infinite else upper + start
        return ForceLaw(age, lower + start, end, in_age(rate), givens, lives and in_age(lives))

    if comparison.sign == "=" and not lower and upper.infinite and (scale := _of_the_force(gap, variable)):
        facts.learn(scale, NOUGHT, givens, scope)  # lives run out, so μ is not 0 for ever
    elif comparison.sign != "=":
        if (found := _as_law(gap, variable, inside)) and (
            slope := divide(gap, found[0].form - found[1]).constant
        ):
            allowed = product_signs(RELATIONS[comparison.sign], signs_of(slope))
            scope.bounds += (ForceBound(found[0].args[0], law(*found), allowed),)
    elif found := _as_lives(gap, variable, inside) or _as_leavers(gap, variable, lower, inside):
        own, lives = found
        rate = divide(-derivatives.derivative(lives, variable, inside), lives)
        scope.laws[own.args[0]] = law(own, rate, lives)
    elif found := next(
        filter(None, (_as_law(one, variable, inside) for one in _consequences(gap, variable, inside))), None
    ):
        scope.laws[found[0].args[0]] = law(*found)


def _moves_with(part: Atom, variable: Atom) -> bool:
    """Whether it is ℓ or μ of one curve, at a fixed age plus the variable."""
    curve, age = part.args
    fixed = [age - variable.form, *(index for index in curve[1:] if index)]
    return not any(variable in form.atoms for form in fixed)


def _of_the_force(form: Form, variable: Atom) -> Form | None:
    """The constant, if the form is one times the total force."""
    match list(form.split(variable).items()):
        case [(((part, 1),), scale)] if part.kind == "force" and part.args[0].cause is None:
            return scale if _moves_with(part, variable) else None
    return None


def _as_lives(form: Form, variable: Atom, scope: Scope) -> tuple[Atom, Form] | None:
    """ℓ, where the premise can be solved for it."""
    moving = [part for part in form.atoms if part.modelled and part.has(variable) and part.kind != "base"]
    if len(moving) != 1 or (own := moving[0]).kind != "lives" or not _moves_with(own, variable):
        return None
    pieces = [piece for piece, exponent in factor(form)[1] if exponent > 0 and 0 in scope.sign(piece)]
    line = pieces[0].linear(own) if len(pieces) == 1 else None
    if not line or 0 in scope.sign(line[0]) or not (lives := divide(-line[1], line[0])):
        return None
    # A premise that divides by ℓ is silent once no one is left, so its formula must not come to 0 and go on.
    varying = [piece for piece, _ in factor(lives)[1] if variable in piece.atoms]
    if scope.positive(own.form) and any(0 in scope.sign(piece) for piece in varying):
        return None
    return (own, lives) if scope.nonnegative(lives) else None


def _as_leavers(form: Form, variable: Atom, lower: Form, scope: Scope) -> tuple[Atom, Form] | None:
    """ℓ, where the premise gives ℓμ."""
    if (
        not (found := _as_law(form, variable, scope))
        or (own := atom("lives", *found[0].args)) not in found[1].atoms
    ):
        return None
    leavers, (curve, age) = reduced(found[1] * own.form), own.args
    if derivatives.is_modelled(leavers, variable) or not scope.nonnegative(leavers):
        return None
    gone = definite.integral(
        lambda at, within: algebra.substitute(leavers, {variable: at}, within), lower, variable.form, scope
    )
    lives = curves.lives(curve, age - variable.form + lower, scope) - gone
    return (own, lives) if lives and scope.nonnegative(lives) else None


def _consequences(form: Form, variable: Atom, scope: Scope) -> Iterator[Form]:
    """Forms that are 0 all along the range."""
    yield form
    if len(form.terms) == 2:
        first, second = form
        with suppress(Split, Stuck, Undefined):
            side = 1 if scope.nonnegative(first) else -1
            logs = algebra.log(first * side, scope) - algebra.log(-second * side, scope)
            yield derivatives.derivative(logs, variable, scope)
    yield derivatives.derivative(form, variable, scope)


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
        if line and _moves_with(force, variable):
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
