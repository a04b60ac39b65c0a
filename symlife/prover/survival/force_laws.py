"""Premises for all t that give a formula or a bound for ℓ or μ."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from symlife.prover import algebra
from symlife.prover.calculus import definite, derivatives
from symlife.prover.hypotheses import facts
from symlife.prover.kinds import is_opaque
from symlife.prover.knowledge import Curve, Floor, ForceBound, ForceLaw
from symlife.prover.polynomials.factoring import divide, exp, factor, reduced
from symlife.prover.polynomials.forms import Atom, Form, Split, Stuck, Undefined, atom, fresh_letter, ordered
from symlife.prover.polynomials.sign_sets import NONPOSITIVE, NOUGHT, Signs, product_signs, signs_of
from symlife.prover.scope import Scope
from symlife.prover.survival import curves, laws


class Span(NamedTuple):
    variable: Atom
    lower: Form
    upper: Form


def learn(gap: Form, allowed: Signs, span: Span, givens: frozenset[str], scope: Scope) -> None:
    """From a premise that the gap has one of the signs all along the span."""
    (variable, lower, upper), age, inside = span, fresh_letter(), scope.over(*span)

    def law(part: Atom, rate: Form, lives: Form | None = None) -> ForceLaw:
        start = part.args[1] - variable.form
        in_age = partial(algebra.substitute, values={variable: age.form - start}, scope=scope.unchecked())
        end = upper if upper.infinite else upper + start
        return ForceLaw(age, lower + start, end, in_age(rate), givens, lives and in_age(lives))

    if allowed == NOUGHT and not lower and upper.infinite and (scale := _of_the_force(gap, variable)):
        facts.learn(scale, NOUGHT, givens, scope)  # lives run out, so μ is not 0 for ever
    elif allowed != NOUGHT:
        is_floor = upper.infinite and any(part.kind in ("lives", "force", "slope") for part in gap.atoms)
        if (found := _as_law(gap, variable, inside)) and (
            slope := divide(gap, found[0].form - found[1]).constant
        ):
            allowed = product_signs(allowed, signs_of(slope))
            scope.bounds += (ForceBound(found[0].args[0], bound := law(*found), allowed),)
            if is_floor := is_floor and -1 in allowed:
                hazard = definite.integral(
                    partial(laws.rate_at, bound), bound.lower, age.form, scope.over(age, bound.lower, upper)
                )
                _note_floor(found[0].args[0], Floor(age, exp(-hazard)), scope)
        elif is_floor and (found := _as_lives(gap, variable, inside)):
            side = inside.sign(divide(gap, found[0].form - found[1]))
            is_floor = not product_signs(side, allowed) <= NONPOSITIVE
            if is_floor:
                _note_floor(found[0].args[0], Floor(age, law(*found).rate), scope)
        scope.tail_premise |= is_floor
    elif found := _as_lives(gap, variable, inside) or _as_leavers(gap, variable, lower, inside):
        own, lives = found
        rate = divide(-derivatives.derivative(lives, variable, inside), lives)
        scope.laws[own.args[0]] = law(own, rate, lives)
    elif found := next(
        filter(None, (_as_law(one, variable, inside) for one in _consequences(gap, variable, inside))), None
    ):
        scope.laws[found[0].args[0]] = law(*found)


def _note_floor(curve: Curve, floor: Floor, scope: Scope) -> None:
    scope.floors, scope.tail_premise = {**scope.floors, curve: (*scope.floors.get(curve, ()), floor)}, True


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
    if is_opaque(leavers, variable) or not scope.nonnegative(leavers):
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
