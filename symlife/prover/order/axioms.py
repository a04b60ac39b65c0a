"""What is true of atoms by their meaning: ℓ does not rise, forces add up, log lies under its tangents."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from symlife.prover import curves, normalising
from symlife.prover.calculus import definite, derivatives, primitives
from symlife.prover.order.linear import NONNEGATIVE, NOUGHT, Row, rows
from symlife.prover.polynomials import algebra
from symlife.prover.polynomials.factoring import exponent_of, inverse
from symlife.prover.polynomials.forms import (
    INFINITE,
    ONE,
    ZERO,
    Atom,
    Curve,
    Form,
    Split,
    Stuck,
    Undefined,
    add,
    atom,
    fresh_letter,
    multiply,
    ordered,
    term,
)

if TYPE_CHECKING:
    from symlife.prover.scope import ForceLaw, Scope

_FEW_AGES = 3
_MOST_TAILS = 4
_MOST_PAIRED = 12  # ages that are compared each with each


def linear(present: Iterable[Atom], scope: Scope) -> Iterator[Row]:
    """The cheap ones, which hold among these atoms and those that the givens speak of."""
    present = set(present)
    for part in ordered(inner for inner in present if inner.kind == "floor"):
        yield from (Row(part.args[0] - part.form), Row(part.form + 1 - part.args[0], True))
        if scope.nonnegative(part.args[0]):
            yield Row(part.form)
    for part in ordered(inner for inner in present if inner.args[:1] in (("sin",), ("cos",))):
        yield from (Row(1 - part.form), Row(1 + part.form)) if part.kind == "call" else ()
    if any(part.modelled for part in present):
        present = in_play(present, scope)
        yield from _falling(present, scope)
        yield from _forces(present, scope)


def in_play(present: Iterable[Atom], scope: Scope) -> set[Atom]:
    forms = itertools.chain(scope.known, (rule.value for rule in scope.rules.values()))
    stated = (part for form in forms for part in form.atoms)
    return {part for part in itertools.chain(present, scope.rules, stated) if part.modelled}


def _value(part: Atom, scope: Scope) -> Form:
    return scope.rules[part].value if part in scope.rules else part.form


def in_order(ages: Iterable[Form], scope: Scope) -> Iterator[tuple[Form, Form]]:
    """Pairs a ≤ b, enough to chain all the ages that can be compared."""
    runs: dict[Form, list[Form]] = {}
    for age in sorted(set(ages), key=lambda age: (age.offset, repr(age))):
        runs.setdefault(age - age.offset, []).append(age)
    for run in runs.values():
        yield from itertools.pairwise(run)
    for first, second in itertools.permutations(list(runs.values())[:_MOST_PAIRED], 2):
        for early in first[:_MOST_PAIRED] if not first[0].infinite else ():
            later = (age for age in second if age.infinite or scope.nonnegative(age - early))
            yield from ((early, age) for age in itertools.islice(later, 1))


def _by_curve(present: Iterable[Atom], kind: str) -> dict[Curve, list[Form]]:
    ages: dict[Curve, list[Form]] = {}
    for part in ordered(inner for inner in present if inner.kind == kind):
        ages.setdefault(part.args[0], []).append(part.args[1])
    return ages


def _falling(present: set[Atom], scope: Scope) -> Iterator[Row]:
    for curve, ages in _by_curve(present, "lives").items():
        values = {age: _value(atom("lives", curve, age), scope) for age in ages}
        yield from (Row(values[early] - values[late]) for early, late in in_order(ages, scope))
        yield from (Row(value) for age, value in values.items() if atom("lives", curve, age) in scope.rules)


def _distinct(causes: Iterable[Curve]) -> Iterator[list[Curve]]:
    """Groups of decrements that are known to differ: the numbered ones together, and each other alone."""
    numbered: dict[Curve, list[Curve]] = {}
    for curve in causes:
        if curve.cause is not None and curve.cause.constant is not None:
            numbered.setdefault(curve.total, []).append(curve)
        if curve.cause is not None:
            yield [curve]
    yield from (group for group in numbered.values() if len(group) > 1)


def _forces(present: set[Atom], scope: Scope) -> Iterator[Row]:
    ages = _by_curve(present, "force")
    yield from (Row(_value(part, scope)) for part in ordered(present) if part.kind == "force")
    for group in _distinct(ages):
        for age in ages[group[0]]:
            parts = (_value(atom("force", curve, age), scope) for curve in group if age in ages[curve])
            yield Row(_value(atom("force", group[0].total, age), scope) - add(parts))


def all_of(present: Iterable[Atom], scope: Scope) -> list[Row]:
    """With those that are costly or not linear."""
    present = set(present)
    played = in_play(present, scope)
    found = [*_competing(played, scope), *_accumulated(played, scope), *_bounded_forces(played, scope)]
    return found + list(linear(present.union(played, *(row.form.atoms for row in found)), scope))


def _competing(present: set[Atom], scope: Scope) -> Iterator[Row]:
    """Some of the decrements remove no more lives than all of them."""
    ages = _by_curve(present, "lives")
    for group in _distinct(ages):
        shared = [age for age in ages[group[0]] if all(age in ages[curve] for curve in group)]
        for early, late in in_order(shared, scope):
            some = [multiply(curves.lives(curve, age, scope) for curve in group) for age in (early, late)]
            every = [curves.lives(group[0].total, age, scope) for age in (early, late)]
            yield Row(some[1] * every[0] - some[0] * every[1])


def _bounded_forces(present: set[Atom], scope: Scope) -> Iterator[Row]:
    """A bound on μ bounds the fall in ℓ between two ages of its range."""
    for curve, law, allowed in scope.bounds:
        rate = partial(normalising.rate_at, law)
        ages = [age for age in _by_curve(present, "lives").get(curve, []) if _within(age, law, scope)]
        for early, late in in_order(ages, scope):
            with suppress(Stuck, Undefined, Split):
                fall = algebra.exp(-definite.integral(rate, early, late, scope), scope)
                gap = curves.lives(curve, early, scope) * fall - curves.lives(curve, late, scope)
                yield from rows(gap, allowed | NOUGHT)
                scope.record.givens |= law.givens


def _within(age: Form, law: ForceLaw, scope: Scope) -> bool:
    if age.infinite or not scope.nonnegative(age - law.lower):
        return False
    return law.upper.infinite or scope.nonnegative(law.upper - age)


def _accumulated(present: set[Atom], scope: Scope) -> Iterator[Row]:
    points: dict[tuple[Atom, Form, Form], list[Form]] = {}
    for part in ordered(inner for inner in present if inner.kind == "primitive"):
        points.setdefault(part.args[:3], []).append(part.args[3])
    yield from _compared(points, scope)
    ages = [age for run in _by_curve(present, "lives").values() for age in run if not age.infinite]
    for (bound, body, step), ends in points.items():
        for (*same, fine), others in points.items() if INFINITE in ends else ():
            if same == [bound, body] and INFINITE in others and _refines(fine, step, scope):
                starts = (at - back for at in others if not at.infinite for back in (ZERO, fine))
                for start in dict.fromkeys(starts):
                    with suppress(Stuck, Undefined, Split):
                        yield from _integral_test(bound, body, step, fine, start, scope)
        if step:  # a sum can be cut at any later term that the problem speaks of
            cuts = [age + step for age in ages if (age - min(ends, key=repr)).constant is not None]
            ends = ends + sorted(cuts, key=lambda age: age.offset)[-1:]
        elif INFINITE in ends and len(ages) <= _FEW_AGES:  # and so can an integral
            ends = ends + ages
        for lower, upper in in_order(ends, scope):
            with suppress(Stuck, Undefined, Split):
                yield from _between(bound, body, step, lower, upper, scope)


def _compared(points: dict[tuple[Atom, Form, Form], list[Form]], scope: Scope) -> Iterator[Row]:
    """Integrals, or sums, to ∞ of two bodies that differ by a weight."""
    tails = [key for key, ends in points.items() if INFINITE in ends][:_MOST_TAILS]
    for (bound, body, step), (other_bound, weighted, other_step) in itertools.permutations(tails, 2):
        starts = [end for end in points[bound, body, step] if not end.infinite]
        for start in starts[:2] if (bound, step) == (other_bound, other_step) else ():
            with suppress(Stuck, Undefined, Split):
                yield from _weighed(bound, body, weighted, step, start, scope)


def _weighed(bound: Atom, body: Form, weighted: Form, step: Form, start: Form, scope: Scope) -> Iterator[Row]:
    def tail(form: Form) -> Form:
        ends = [primitives.primitive_atom(bound, form, step, end, scope) for end in (start, INFINITE)]
        return ends[1] - ends[0]

    weight, variable = weighted * inverse(body), fresh_letter()
    if any(part.modelled and (part.kind != "lives" or e < 0) for m in weight.terms for part, e in m):
        return
    inside = scope.over(variable, start, INFINITE)
    moving = [algebra.substitute(form, {bound: variable.form}, inside) for form in (body, weight)]
    if inside.nonnegative(moving[0]) and inside.nonnegative(
        -derivatives.derivative(moving[1], variable, inside)
    ):
        yield Row(algebra.substitute(weight, {bound: start}, scope) * tail(body) - tail(weighted))
    if not step and weight == bound.form and body == body.top[0].form and body.top[0].kind == "lives":
        # A variance is not negative.
        second = 2 * (tail(weighted) - start * tail(body)) * algebra.substitute(body, {bound: start}, scope)
        yield from [Row(second - tail(body) ** 2)] if body.top[0].args[1] == bound.form else []


def _refines(fine: Form, step: Form, scope: Scope) -> bool:
    """Whether a step is a whole number of finer ones. An integral has the step 0."""
    return bool(step) and fine != step and (not fine or scope.is_whole(step * inverse(fine)))


def _integral_test(
    bound: Atom, body: Form, step: Form, fine: Form, start: Form, scope: Scope
) -> Iterator[Row]:
    """The integral of a falling function to ∞, or a finer sum, lies between its upper and lower sums."""
    variable = fresh_letter()
    inside = scope.over(variable, start, INFINITE)
    slope = derivatives.derivative(algebra.substitute(body, {bound: variable.form}, inside), variable, inside)
    if not inside.nonnegative(-slope) or not scope.positive(step) or (fine and not scope.positive(fine)):
        return
    # What is continuous and falls to 0 from above it is not constant over every step.
    strict = not fine and scope.positive(algebra.substitute(body, {bound: start}, scope))

    def area(width: Form, at: Form) -> Form:
        ends = [primitives.primitive_atom(bound, body, width, end, scope) for end in (at, INFINITE)]
        return (ends[1] - ends[0]) * (width or ONE)

    yield Row(area(step, start) - area(fine, start), strict)
    yield Row(area(fine, start + fine) - area(step, start + step), strict)


def _between(bound: Atom, body: Form, step: Form, lower: Form, upper: Form, scope: Scope) -> Iterator[Row]:
    """Bounds on ∫ or Σ of a body from lower to upper: each ℓ in it lies between its end values."""
    if step and not upper.infinite and not scope.is_whole((upper - lower) * inverse(step)):
        return
    variable = fresh_letter()
    inside = (
        scope.over(variable, lower, upper) if not step else scope.assuming(variable.form - lower, NONNEGATIVE)
    )
    body = algebra.substitute(body, {bound: variable.form}, inside)
    if len(body.terms) != 1 or not inside.nonnegative(body):
        return

    def whole(form: Form) -> Form:
        ends = [primitives.primitive_at(form, variable, step, end, scope) for end in (lower, upper)]
        if any(end.infinite for end in ends):
            raise Stuck("the bound is infinite")
        return ends[1] - ends[0]

    value = whole(body)
    yield Row(value)
    (monomial,) = body.terms
    if forces := [
        part for part, e in monomial if part.kind == "force" and part.args[0].cause is not None and e == 1
    ]:
        total = curves.force(forces[0].args[0].total, forces[0].args[1], inside)
        yield Row(whole(body * inverse(forces[0].form) * total) - value)
    for part, exponent in monomial:
        line = part.args[1].linear(variable) if part.kind == "lives" and exponent >= 1 else None
        if line and line[0] == ONE and not (part.args[0].selected or ONE).atoms & {variable}:
            rest = whole(body * term({part: -1}))
            for end, side in (lower, 1), (upper - step, -1):
                at = upper if upper.infinite and side < 0 else end + line[1]
                yield Row((curves.lives(part.args[0], at, scope) * rest - value) * side)


def tangents(forms: Iterable[Form]) -> Iterator[Row]:
    """exp lies above its tangent at 0, and log below its tangents."""
    forms = list(forms)
    powers = {tuple(pair for pair in m if pair[0].kind == "exp"): None for form in forms for m in form.terms}
    for monomial in filter(None, powers):
        power, exponent = term(monomial), exponent_of(monomial)
        yield from (Row(power - 1 - exponent), Row(1 - power * (1 - exponent)))
    logs = ordered({part for form in forms for part in form.atoms if part.kind == "log"})[:6]
    values = [(part.form, part.args[0]) for part in logs] + [(Form({}), ONE)]
    for (log_a, a), (log_b, b) in itertools.permutations(values, 2):
        yield Row(a - b - b * (log_a - log_b))
    yield from (Row(part.args[0], True) for part in logs)
