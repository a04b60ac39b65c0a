"""Bounds on integrals and sums that have no closed form, from the signs and the trends of their bodies."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from contextlib import suppress

from symlife.prover import algebra
from symlife.prover.calculus import derivatives, indefinite, primitives
from symlife.prover.kinds import kind
from symlife.prover.knowledge import Curve
from symlife.prover.order import axioms, signs
from symlife.prover.polynomials.factoring import exp, exponent_of, inverse
from symlife.prover.polynomials.forms import (
    INFINITE,
    ONE,
    ZERO,
    Atom,
    Form,
    Split,
    Stuck,
    Undefined,
    atom,
    fresh_letter,
    number,
    ordered,
    term,
)
from symlife.prover.polynomials.sign_sets import NONNEGATIVE, Row, rows
from symlife.prover.scope import Scope
from symlife.prover.survival import curves

_FEW_AGES = 3
_MOST_TAILS = 4
_MOST_CUTS = 6


def accumulated(present: set[Atom], scope: Scope) -> Iterator[Row]:
    points: dict[tuple[Atom, Form, Form], list[Form]] = {}
    for part in ordered(inner for inner in present if inner.kind == "primitive"):
        points.setdefault(part.args[:3], []).append(part.args[3])
    yield from _compared(points, scope)
    yield from _variances(points, scope) if scope.rules else ()
    ages = [age for run in curves.ages(present, "lives").values() for age in run if not age.infinite]
    ages += [number(scope.table.last_age)] if scope.table and scope.rules else []
    for (bound, body, step), ends in points.items():
        for (*same, fine), others in points.items():
            if same == [bound, body] and _refines(fine, step, scope):
                cuts = list(
                    dict.fromkeys(at if at.infinite else at - back for at in others for back in (ZERO, fine))
                )
                for start, end in itertools.permutations(cuts[:_MOST_CUTS], 2):
                    with suppress(Stuck, Undefined, Split):
                        yield from _integral_test(bound, body, step, fine, (start, end), scope)
        if step:  # a sum can be cut at any later term that the problem speaks of
            start = min(ends, key=lambda end: (end.infinite, end.offset, repr(end)))
            near = (age for age in ages if (age - start).constant is not None)
            cuts = sorted((age + on for age in near for on in (ZERO, step)), key=lambda age: age.offset)
            ends = ends + (cuts[-_MOST_CUTS:] if scope.rules else cuts[-1:])
        elif len(ages) <= _FEW_AGES:  # and so can an integral
            ends = ends + ages
        for lower, upper in axioms.in_order(ends, scope):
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
        ends = [indefinite.primitive_atom(bound, form, step, end, scope) for end in (start, INFINITE)]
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


def _variances(points: dict[tuple[Atom, Form, Form], list[Form]], scope: Scope) -> Iterator[Row]:
    """A second moment lies between the first and its square, for a benefit on death or an endowment."""
    for (bound, body, step), (*same, other) in itertools.permutations(list(points)[:_MOST_TAILS], 2):
        ((monomial, _),) = body.terms.items()
        discount = exp(exponent_of(monomial))
        own, line = (body * inverse(discount)).top, exponent_of(monomial).linear(bound)
        if (same, other) != ([bound, body * discount], step) or not line or len(own) != 1:
            continue
        if own[0].kind != "lives" or body != own[0].form * discount or own[0].args[1] != bound.form:
            continue
        for lower, upper in itertools.combinations(
            sorted(points[bound, body, step], key=lambda end: (end.infinite, end.offset))[:3], 2
        ):
            if upper.infinite or (
                scope.nonnegative(upper - lower)
                and (not step or scope.is_whole((upper - lower) * inverse(step)))
            ):
                with suppress(Stuck, Undefined, Split):
                    yield from _variance(own[0], line[0], step, lower, upper, scope)


def _variance(own: Atom, rate: Form, step: Form, lower: Form, upper: Form, scope: Scope) -> Iterator[Row]:
    """Each insurance is 1 less the discount on an annuity, for every life at the lower age."""
    bound, alive = own.args[1].top[0], kind(own).moved(own, lower, scope)
    endowments, survivals = [], []
    for force in rate, 2 * rate:
        body = exp(force * bound.form) * own.form
        first, last = (indefinite.primitive_atom(bound, body, step, end, scope) for end in (lower, upper))
        endowments.append(
            alive + (exp(force * step) - 1 if step else force) * (last - first) * exp(-force * lower)
        )
        survivals.append(
            ZERO if upper.infinite else exp(force * (upper - lower)) * kind(own).moved(own, upper, scope)
        )
    for mean, square in dict.fromkeys(
        [tuple(endowments), (endowments[0] - survivals[0], endowments[1] - survivals[1])]
    ):
        yield Row(square * alive - mean**2)
        yield from [Row(mean - square)] if scope.nonnegative(-rate) else []  # it is worth at most 1


def _refines(fine: Form, step: Form, scope: Scope) -> bool:
    """Whether a step is a whole number of finer ones. An integral has the step 0."""
    return bool(step) and fine != step and (not fine or scope.is_whole(step * inverse(fine)))


def _integral_test(
    bound: Atom, body: Form, step: Form, fine: Form, ends: tuple[Form, Form], scope: Scope
) -> Iterator[Row]:
    """The integral of a falling function, or a finer sum, lies between its upper and lower sums."""
    (start, end), variable = ends, fresh_letter()
    if start.infinite or not (
        end.infinite or (scope.nonnegative(end - start) and scope.is_whole((end - start) * inverse(step)))
    ):
        return
    inside = scope.over(variable, start, INFINITE)
    slope = derivatives.derivative(algebra.substitute(body, {bound: variable.form}, inside), variable, inside)
    if not inside.nonnegative(-slope) or not scope.positive(step) or (fine and not scope.positive(fine)):
        return
    # What is continuous and falls to 0 from above it is not constant over every step.
    strict = end.infinite and not fine and scope.positive(algebra.substitute(body, {bound: start}, scope))

    def area(width: Form, later: Form = ZERO) -> Form:
        first, last = (
            indefinite.primitive_atom(bound, body, width, at if at.infinite else at + later, scope)
            for at in ends
        )
        return (last - first) * (width or ONE)

    yield Row(area(step) - area(fine), strict)
    yield Row(area(fine, fine) - area(step, step), strict)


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

    # A bound may not take ℓ to be positive for the sake of its logarithm: the data may make it 0.
    careful = scope.aside().for_a_claim(strict=True)

    def whole(form: Form) -> Form:
        ends = [primitives.primitive_at(form, variable, step, end, careful) for end in (lower, upper)]
        if any(end.infinite for end in ends):
            raise Stuck("the bound is infinite")
        return ends[1] - ends[0]

    value = whole(body)
    (monomial,) = body.terms
    strict = (upper.infinite or scope.positive(upper - lower)) and signs.starts_positive(
        body, variable, lower, scope
    )
    scope.record.continuous |= strict and scope.strict_claim and not step
    yield Row(value, strict)
    if forces := [
        part for part, e in monomial if part.kind == "force" and part.args[0].cause is not None and e == 1
    ]:
        total = curves.force(forces[0].args[0].total, forces[0].args[1], inside)
        yield Row(whole(body * inverse(forces[0].form) * total) - value)
        curve, age = forces[0].args
        if (
            body == forces[0].form * atom("lives", curve.total, age).form
            and age == variable.form
            and not step
        ):
            yield from _against_one_cause(curve, value, lower, upper, scope)
    for part, exponent in monomial:
        line = part.args[1].linear(variable) if part.kind == "lives" and exponent >= 1 else None
        if line and line[0] == ONE and not (part.args[0].selected or ONE).atoms & {variable}:
            rest = whole(body * term({part: -1}))
            for end, side in (lower, 1), (upper - step, -1):
                at = upper if upper.infinite and side < 0 else end + line[1]
                most = curves.lives(part.args[0], at, scope)
                # Lives run out in the end, and what is continuous does not fall all at one end of a range.
                falls = side > 0 and upper.infinite and part.args[0].cause is None and scope.positive(most)
                if not (step or upper.infinite):
                    first, last = (curves.lives(part.args[0], age + line[1], scope) for age in (lower, upper))
                    falls = scope.positive(first - last)
                    scope.record.continuous |= falls and scope.strict_claim
                yield Row((most * rest - value) * side, falls and inside.positive(body * term({part: -1})))


def _against_one_cause(curve: Curve, leavers: Form, lower: Form, upper: Form, scope: Scope) -> Iterator[Row]:
    """The other decrements leave fewer lives for this one than its single table has."""
    if any(part.args[0] == curve for part in axioms.in_play((), scope) if part.kind == "lives"):
        first, last = (curves.lives(curve, age, scope) for age in (lower, upper))
        row = (first - last) * curves.lives(curve.total, lower, scope) - leavers * first
        yield from rows(*scope.drop_signed_factors(row, NONNEGATIVE))
        # They leave the fewest if they all act first.
        row = leavers * last - (first - last) * curves.lives(curve.total, upper, scope)
        yield from rows(*scope.drop_signed_factors(row, NONNEGATIVE))
