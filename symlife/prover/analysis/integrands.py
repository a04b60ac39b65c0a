"""Integrals and sums for different lives or models, compared at each duration."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from symlife.prover import algebra, functions
from symlife.prover.analysis import pointwise
from symlife.prover.calculus import definite, indefinite
from symlife.prover.kinds import is_opaque, kind
from symlife.prover.knowledge import Curve, ForceLaw
from symlife.prover.order import axioms
from symlife.prover.polynomials.factoring import exp, inverse, is_zero
from symlife.prover.polynomials.forms import (
    INFINITE,
    ONE,
    ZERO,
    Atom,
    Form,
    Monomial,
    add,
    fresh_letter,
    ordered,
    term,
)
from symlife.prover.polynomials.sign_sets import NONZERO, POSITIVE
from symlife.prover.scope import Scope
from symlife.prover.survival import curves, laws
from symlife.records import record

Show = Callable[[Form, bool, Scope], bool]  # whether a form is positive, or at least not negative


class _Tail(NamedTuple):
    """The integral, or the sum in steps, of `size` times `body` from `wait` after the age `start` on."""

    size: Form
    bound: Atom
    body: Form
    step: Form
    start: Form
    wait: Form


@record
class _Merged:
    """A form as the terms that are outside its integrals and sums, and the tails."""

    outside: Form
    tails: tuple[_Tail, ...]

    @property
    def steps(self) -> list[Form]:
        return list(dict.fromkeys(tail.step for tail in self.tails))

    def integrand(self, step: Form, at: Form, scope: Scope) -> Form:
        """At a duration, which for a sum is counted in steps."""
        found = []
        for size, bound, body, _, start, wait in (tail for tail in self.tails if tail.step == step):
            begun = (
                scope.decide(pointwise.current(at - wait * inverse(step), scope))
                if step
                else pointwise.exceeds(at - wait, scope)
            )
            if begun:
                found.append(size * indefinite.opened(body, {bound: start + at * (step or ONE)}, scope))
        return pointwise.current(add(found), scope)

    def everywhere(self, work: Callable[[Form, Form, Scope], bool], scope: Scope) -> bool:
        """Whether the work succeeds for each step, at every duration."""
        for step in self.steps:
            at, inside = pointwise.variable(scope, whole=bool(step))
            if not pointwise.in_each_case(partial(work, step, at), inside):
                return False
        return True


def shows(form: Form, strict: bool, scope: Scope, show: Show) -> bool:
    for merged in _mergers(form, scope):
        if _term_by_term(merged, strict, scope, show):
            scope.used("comparing the two sides at each duration")
            return True
        if any(_through_a_bound(merged, law, strict, scope, show) for law in _bounding_laws(merged, scope)):
            scope.used("the bound on survival that the force gives")
            return True
    return False


def _mergers(form: Form, scope: Scope) -> Iterator[_Merged]:
    """Each probability is per life at its own starting age, and durations are counted from there."""
    sizes = {}
    for part in (inner for inner in form.top if inner.kind == "primitive"):
        if not (line := form.linear(part)) or any(inner.kind == "primitive" for inner in line[0].atoms):
            return
        sizes[part], form = line
    lives = ordered(
        {
            part
            for size in sizes.values()
            for part in size.top
            if kind(part).survivors and scope.positive(part.form)
        }
    )
    scale = term(
        {part: -max(dict(m).get(part, 0) for size in sizes.values() for m in size.terms) for part in lives}
    )
    groups: dict[Monomial, list[tuple[Atom, Form]]] = {}
    for part, size in sizes.items():
        for monomial, c in (size * scale).terms.items():
            groups.setdefault(tuple(pair for pair in monomial if pair[0] in lives), []).append(
                (part, term(monomial, c))
            )
    ages = [part.args[-1] for part in ordered(axioms.in_play((), scope)) if kind(part).survivors]
    tails = []
    for key, members in groups.items():
        totals: dict[tuple[object, ...], Form] = {}
        for part, size in members:
            totals[part.args[:3]] = totals.get(part.args[:3], ZERO) + size
        finite = [(part, size) for part, size in members if not part.args[3].infinite]
        starts = [*(part.args[-1] for part, _ in key), *ages, *(part.args[3] for part, _ in finite)]
        start = next(
            (
                age
                for age in starts
                if not age.infinite and all(_follows(part, age, scope) for part, _ in finite)
            ),
            None,
        )
        if start is None or not all(map(is_zero, totals.values())):
            return
        tails += [
            _Tail(-size, part.args[0], part.args[1], part.args[2], start, part.args[3] - start)
            for part, size in finite
        ]
    offsets = sorted({tail.wait.offset for tail in tails if tail.step and tail.wait.constant is None})
    for offset in (offsets or [Fraction(0)]) if tails else ():
        yield _aligned(_Merged(form * scale, tuple(tails)), offset, scope)


def _follows(part: Atom, age: Form, scope: Scope) -> bool:
    """Whether the end is a duration after the age. A sum may be cut anywhere among its terms."""
    step, gap = part.args[2], part.args[3] - age
    if not step:
        return scope.nonnegative(gap)
    return scope.is_whole(count := gap * inverse(step)) and (
        count.constant is not None or scope.nonnegative(count)
    )


def _aligned(merged: _Merged, offset: Fraction, scope: Scope) -> _Merged:
    """Terms are put back into the sums, or taken out, until all are cut at the same durations."""
    outside, tails = merged.outside, []
    for tail in merged.tails:
        wait = tail.wait
        if tail.step:
            fixed = (wait * inverse(tail.step)).constant is not None
            wait = ZERO if fixed else wait - wait.offset + offset
            count = ((tail.wait - wait) * inverse(tail.step)).constant
            if count is None or count.denominator != 1 or not scope.nonnegative(wait):
                wait, count = tail.wait, Fraction(0)
            between = (
                tail.start + wait + tail.step * k for k in range(min(int(count), 0), max(int(count), 0))
            )
            moved = add(indefinite.opened(tail.body, {tail.bound: age}, scope) for age in between)
            outside -= tail.size * moved * (1 if count > 0 else -1)
        tails.append(tail._replace(wait=wait))
    return _Merged(outside, tuple(tails))


def _term_by_term(merged: _Merged, strict: bool, scope: Scope, show: Show) -> bool:
    if not show(merged.outside, False, scope):
        return False
    if not merged.everywhere(
        lambda step, at, case: show(merged.integrand(step, at, case), False, case), scope
    ):
        return False
    return (
        not strict
        or show(merged.outside, True, scope)
        or _starts_above(merged, merged.integrand, scope, show)
    )


def _starts_above(
    merged: _Merged, integrand: Callable[[Form, Form, Scope], Form], scope: Scope, show: Show
) -> bool:
    """Whether one of the first terms of a sum is positive, or an integrand is for a while."""

    def positive(step: Form, at: Form, within: Scope) -> bool:
        return pointwise.in_each_case(lambda case: show(integrand(step, at, case), True, case), within)

    if any(positive(step, at, scope) for step in merged.steps if step for at in (ZERO, ONE)):
        return True
    at, inside = pointwise.variable(scope)
    for tail in merged.tails:
        inside.assume(tail.wait - at if scope.positive(tail.wait) else ONE, POSITIVE)
        for part in (inner for inner in tail.body.top if kind(inner).survivors):  # ℓ is continuous
            if scope.positive(indefinite.opened(part.form, {tail.bound: tail.start}, scope)):
                inside.assume(indefinite.opened(part.form, {tail.bound: tail.start + at}, inside), POSITIVE)
    return ZERO in merged.steps and positive(ZERO, at, inside)


def _bounding_laws(merged: _Merged, scope: Scope) -> Iterator[tuple[Curve, ForceLaw]]:
    """Forces with a formula that the premises put above or below the true one, from the starting age on."""
    starts = list(dict.fromkeys(tail.start for tail in merged.tails))
    present = dict.fromkeys(
        part.args[0] for tail in merged.tails for part in tail.body.top if kind(part).survivors
    )
    for curve in present if len(starts) == 1 else ():
        if not functions.shape(curve, 1, starts, scope) >= NONZERO:
            yield (
                curve,
                ForceLaw(
                    fresh_letter(), starts[0], INFINITE, curves.force(curve, starts[0], scope), frozenset()
                ),
            )
            for step in filter(None, merged.steps):  # and the constant force that has the same first step
                first, last = (curves.lives(curve, age, scope) for age in (starts[0], starts[0] + step))
                rate = (algebra.log(first, scope) - algebra.log(last, scope)) * inverse(step)
                yield curve, ForceLaw(fresh_letter(), starts[0], INFINITE, rate, frozenset())
        for bound in scope.bounds:
            if bound.curve == curve and not is_opaque(bound.law.rate, bound.law.age):
                yield curve, bound.law._replace(lower=starts[0])


def _through_a_bound(
    merged: _Merged, bounding: tuple[Curve, ForceLaw], strict: bool, scope: Scope, show: Show
) -> bool:
    """The form is at least what it is under the bounding force, and that is worked out."""
    curve, law = bounding

    def under_the_law(form: Form, case: Scope) -> Form:
        form, values = pointwise.current(form, case), {}
        for part in (inner for inner in form.top if kind(inner).survivors and inner.args[0] == curve):
            if case.nonnegative(part.args[1] - law.lower):
                hazard = definite.integral(partial(laws.rate_at, law), law.lower, part.args[1], case)
                values[part] = curves.lives(curve, law.lower, case) * exp(-pointwise.current(hazard, case))
        return algebra.substitute(form, values, case)

    def excess(step: Form, at: Form, case: Scope) -> Form:
        return (form := merged.integrand(step, at, case)) - under_the_law(form, case)

    def total(case: Scope) -> bool:
        values = [under_the_law(merged.outside, case)]
        for step in merged.steps:

            def body(at: Form, inside: Scope, step: Form = step) -> Form:
                return under_the_law(merged.integrand(step, at, inside), inside)

            values.append((definite.summation if step else definite.integral)(body, ZERO, INFINITE, case))
        found = definite.extended_sum(values)
        if found.infinite or show(found, strict, case):
            return found != -INFINITE
        return strict and show(found, False, case) and _starts_above(merged, excess, case, show)

    return (
        show(merged.outside - under_the_law(merged.outside, scope), False, scope)
        and merged.everywhere(lambda step, at, case: show(excess(step, at, case), False, case), scope)
        and pointwise.in_each_case(total, scope)
    )
