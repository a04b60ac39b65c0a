"""Givens that hold for all t. They give a function its shape or its law, or are used at single values."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress

from symlife import terms
from symlife.prover import algebra, functions
from symlife.prover.kinds import kind, position
from symlife.prover.knowledge import Shape
from symlife.prover.lifting import Normal, lift
from symlife.prover.normalising import holds, normalise
from symlife.prover.polynomials.factoring import divide, inverse
from symlife.prover.polynomials.forms import (
    INFINITE,
    ZERO,
    Atom,
    Form,
    Split,
    Stuck,
    Undefined,
    atom,
    fresh_letter,
    is_linear,
    letter,
    ordered,
)
from symlife.prover.polynomials.sign_sets import NOUGHT, RELATIONS, Signs, product_signs, signs_of
from symlife.prover.scope import Scope
from symlife.prover.survival import force_laws
from symlife.prover.survival.force_laws import Span
from symlife.terms import Compare, Condition, ForAll, Var
from symlife.terms import conjuncts as conjuncts
from symlife.terms.signatures import Signature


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
            _learn(premise, comparison, givens, scope)
    # Of a premise for all x and t, the law in t at the claim's own x.
    own = {premise.variable.name: terms.Var(premise.variable.name.partition("#")[0])}
    for inner in (part for part in conjuncts(premise.body) if isinstance(part, ForAll)):
        with suppress(Split, Stuck, Undefined):
            _learn_trend(premise, inner, givens, scope)
        with suppress(Split, Stuck, Undefined):
            counts = not premise.whole or scope.is_whole(normalise(own[premise.variable.name], scope))
            if counts and holds(terms.substitute(premise.within, own), scope):
                learn_laws(terms.substitute(inner, own), givens, scope)


def _learn(premise: ForAll, comparison: Compare, givens: frozenset[str], scope: Scope) -> None:
    variable = fresh_letter()
    lower, upper = _range(premise, variable, scope)
    inside, bound = scope.over(variable, lower, upper), {premise.variable.name: variable.form}
    left, right = normalise(comparison.left, inside, bound), normalise(comparison.right, inside, bound)
    if left.infinite or right.infinite:
        return
    gap, allowed = left - right, RELATIONS[comparison.sign]
    if is_linear(gap) and len(gap.terms) == 1 and gap.modelled:
        (size,) = gap.terms.values()
        _note_shape(premise, gap.top[0], variable, 0, product_signs(allowed, signs_of(size)), givens, scope)
    if allowed == NOUGHT and not lower.infinite:
        _learn_rate_of_change(gap, Span(variable, lower, upper), givens, scope)
    if not lower.infinite:
        force_laws.learn(gap, allowed, Span(variable, lower, upper), givens, scope)


def _learn_rate_of_change(gap: Form, span: Span, givens: frozenset[str], scope: Scope) -> None:
    """g′ = a g + b gives a smooth g from its value at the start of the range."""
    variable, lower, upper = span
    for slope in (
        part for part in gap.top if part.kind == "apply" and part.args[1:] == ((1,), variable.form)
    ):
        name, line = slope.args[0], gap.linear(slope)
        own = atom("apply", name, (), variable.form)
        parts = (
            divide(-line[1], line[0]).linear(own)
            if line and 0 not in scope.over(*span).sign(line[0])
            else None
        )
        if (
            not parts
            or name in scope.signatures
            or any(part.args[0] == name for form in parts for part in form.atoms if part.kind == "apply")
        ):
            continue
        u, t, s = Var(variable.args[0]), terms.fresh("t"), terms.fresh("s")
        growth, source = map(lift, parts)
        gained = terms.substitute(source, {u.name: s}) * terms.exp(terms.Integral(u, s, t, growth))
        first = Normal(atom("apply", name, (), lower).form) * terms.exp(
            terms.Integral(u, Normal(lower), t, growth)
        )
        within = terms.And((terms.compare(t, ">=", Normal(lower)), terms.compare(t, "<=", Normal(upper))))
        values = ((within, first + terms.Integral(s, Normal(lower), t, gained)),)
        scope.signatures = {
            **scope.signatures,
            name: Signature(name, (t,), values=values, given=min(givens, default="")),
        }


def _learn_trend(outer: ForAll, inner: ForAll, givens: frozenset[str], scope: Scope) -> None:
    """f(x + t) ≥ f(x) for all x and all t > 0 says that f does not fall."""
    x, t = fresh_letter(), fresh_letter()
    if outer.whole or inner.whole or not isinstance(comparison := inner.body, Compare):
        return
    if outer.variable.name in terms.letters(inner.within) or _range(inner, t, scope) != (ZERO, INFINITE):
        return
    inside = scope.over(x, *_range(outer, x, scope)).over(t, ZERO, INFINITE)
    bound = {outer.variable.name: x.form, inner.variable.name: t.form}
    gap = normalise(comparison.left - comparison.right, inside, bound)
    for part in gap.top if len(gap.terms) == 2 and comparison.sign != "!=" else ():
        later = algebra.substitute(part.form, {x: x.form + t.form}, inside)
        if t not in part.within and (
            size := divide(gap, later - part.form).constant if later != part.form else None
        ):
            allowed = product_signs(RELATIONS[comparison.sign], signs_of(size)) | NOUGHT
            _note_shape(outer, part, x, 1, allowed, givens, scope)


def _note_shape(
    premise: ForAll,
    part: Atom,
    variable: Atom,
    more: int,
    allowed: Signs,
    givens: frozenset[str],
    scope: Scope,
) -> None:
    """The atom, or its derivative if `more` is 1, has one of the signs over the range of the premise."""
    function, at = kind(part), position(part)
    if not isinstance(function, functions.Unknown) or at is None or variable in (at - variable.form).atoms:
        return
    name, order = function.family(part)
    shape = Shape(premise.variable.name, at - variable.form, premise.within, allowed, givens)
    scope.shapes = {
        **scope.shapes,
        (name, order + more): (*scope.shapes.get((name, order + more), ()), shape),
    }
    scope.cache, scope.instances = {}, {}


def instances(
    premise: ForAll, present: Iterable[Atom], scope: Scope, more: Iterable[Form] = ()
) -> Iterator[Condition]:
    """The premise at its own letter, the start of its range, each age that is present, and any more."""
    name, variable, present = premise.variable.name, fresh_letter(), set(present)
    points = [scope.lookup(letter(name.partition("#")[0])), *more]
    with suppress(Split, Stuck, Undefined):
        points.append(_range(premise, variable, scope)[0])
    ages = [at for part in ordered(present) if kind(part).unknown and (at := position(part)) is not None]
    for node in terms.walk(premise.body):
        written = (
            (node.age,)
            if isinstance(node, terms.Lives | terms.Force)
            else node.args[-1:]
            if isinstance(node, terms.Apply)
            else ()
        )
        if name in terms.letters(written):
            with suppress(Split, Stuck, Undefined):
                line = normalise(written[0], scope, {name: variable.form}).linear(variable)
                if (
                    line
                    and line[0].constant
                    and not any("#" in other for other in terms.letters(written) - {name})
                ):
                    points += [(age - line[1]) * inverse(line[0]) for age in ages if not age.infinite]
    for point in {point: None for point in points if not point.infinite}:
        with suppress(Split, Stuck, Undefined):
            if (scope.is_whole(point) or not premise.whole) and holds(premise.within, scope, {name: point}):
                instance = terms.substitute(premise.body, {name: Normal(point)})
                for part in conjuncts(
                    instance
                ):  # in a premise for all x and t, t is a duration from one of the ages
                    yield part
                    yield from (
                        instances(part, present, scope)
                        if isinstance(part, ForAll) and point == points[0]
                        else ()
                    )
