"""Integrals, sums and values of one survival function, as expectations of functions of one lifetime."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import field, replace
from typing import NamedTuple

from symlife.prover import algebra
from symlife.prover.analysis import pointwise
from symlife.prover.calculus import definite, indefinite, tails
from symlife.prover.kinds import kind, position
from symlife.prover.polynomials.factoring import inverse
from symlife.prover.polynomials.forms import (
    INFINITE,
    ONE,
    ZERO,
    Atom,
    Form,
    Stuck,
    add,
    fresh_letter,
    ordered,
    term,
)
from symlife.prover.polynomials.sign_sets import NONNEGATIVE, POSITIVE
from symlife.prover.scope import Scope
from symlife.records import record


class Piece(NamedTuple):
    """What is paid on survival to `start`: `weight` once, or from then on at each `step` (0 for always)."""

    start: Form
    weight: Form = ONE
    step: Form | None = None
    rate: Form | None = None  # if there is one, each payment is of an annuity at this rate from then on


class Death(NamedTuple):
    """Any age at death, counted in the steps of the sums so that their numbers of terms are plain."""

    age: Form
    steps: Form  # how many of the longest were completed
    scope: Scope


@record
class Lifetime:
    """The age at death of a life, or the first death of several, who are alive at `start`.

    It has a continuous distribution. Each letter of `means` is the expected value of the sum of its pieces.
    """

    start: Form
    survivors: Form  # a product of ℓ's, in `bound`, as are the weights
    bound: Atom
    means: Mapping[Atom, tuple[Piece, ...]]
    constants: Mapping[Atom, Form] = field(
        default_factory=dict
    )  # a letter for each mean, if an age holds one

    @property
    def steps(self) -> list[Form]:
        return list(
            dict.fromkeys(piece.step for pieces in self.means.values() for piece in pieces if piece.step)
        )

    def alive_at(self, age: Form, scope: Scope) -> Form:
        return indefinite.opened(self.survivors, {self.bound: age}, scope)

    def death(self, scope: Scope) -> Death:
        steps = sorted(
            self.steps, key=lambda step: sum(scope.is_whole(other * inverse(step)) for other in self.steps)
        )
        counts: list[Form] = []
        for longer, step in zip([None, *steps], steps, strict=False):
            count, scope = pointwise.variable(scope, whole=True)
            if longer and not scope.is_whole(longer * inverse(step)):
                raise Stuck("the steps of two sums do not fit into each other")
            scope.assume(longer * inverse(step) - 1 - count if longer else ONE, NONNEGATIVE)
            counts.append(count)
        rest, scope = pointwise.variable(scope)
        if not all(map(scope.positive, steps)):
            raise Stuck("the step of a sum is not known to be positive")
        scope.assume(1 - rest if steps else ONE, POSITIVE)
        whole = add(count * step for count, step in zip(counts, steps, strict=True))
        return Death(
            self.start + whole + rest * (steps[-1] if steps else ONE), counts[0] if counts else ZERO, scope
        )

    def payments(self, form: Form, age: Form, scope: Scope) -> dict[Atom, Form]:
        """For each mean in the form, what is paid in all if death is at this age."""
        used = (mean for mean in self.means if mean in form.atoms)
        return {mean: add(self._paid(piece, age, scope) for piece in self.means[mean]) for mean in used}

    def at_death(self, form: Form, age: Form, scope: Scope) -> Form:
        """The form for a life who is certain to die at this age."""
        return algebra.substitute(pointwise.current(form, scope), self.payments(form, age, scope), scope)

    def _paid(self, piece: Piece, age: Form, scope: Scope) -> Form:
        start, weight, age = (pointwise.current(form, scope) for form in (piece.start, piece.weight, age))

        def body(at: Form, inside: Scope) -> Form:
            size = algebra.substitute(weight, {self.bound: at}, inside)
            if piece.rate is None:
                return size
            rate = pointwise.current(piece.rate, inside)
            return size * definite.integral(
                lambda u, within: algebra.substitute(rate, {self.bound: u}, within), at, age, inside
            )

        if not self.outlives(age, start, scope):
            return ZERO
        if piece.step is None:
            return weight
        if not (step := pointwise.current(piece.step, scope)):
            return definite.integral(body, start, age, scope)
        last = algebra.floor((age - start) * inverse(step), scope)
        return definite.summation(lambda k, inside: body(start + step * k, inside), ZERO, last, scope)

    def outlives(self, age: Form, start: Form, scope: Scope) -> bool:
        for step in (pointwise.current(step, scope) for step in self.steps):
            if scope.is_whole((start - pointwise.current(self.start, scope)) * inverse(step)):
                return scope.decide(algebra.floor((age - start) * inverse(step), scope))
        return pointwise.exceeds(age - start, scope)


def as_means(form: Form, scope: Scope) -> tuple[Form, Lifetime] | None:
    """The form with a letter for each expectation in it, if all are of one lifetime."""
    ends: dict[tuple[Atom, Form, Form], list[Atom]] = {}
    for part in ordered(inner for inner in form.atoms if inner.kind == "primitive"):
        if any(kind(inner).survivors for inner in part.args[1].atoms):
            ends.setdefault(part.args[:3], []).append(part)
    found = {(bound, _survivors(body, bound, scope)) for bound, body, _ in ends}
    if len(found) != 1:
        return None
    ((bound, survivors),) = found
    if survivors is None:
        return None
    lifetime = Lifetime(ZERO, survivors, bound, {})
    own = next(part for part in survivors.top if position(part) == bound.form)
    points = [
        part for part in ordered(form.atoms) if part.kind == own.kind and part.args[:-1] == own.args[:-1]
    ]
    finite = [part.args[3] for parts in ends.values() for part in parts if not part.args[3].infinite]
    for start in dict.fromkeys([*(part.args[-1] for part in points), *finite]):
        if (
            not start.infinite
            and all(scope.nonnegative(end - start) for end in finite)
            and scope.positive(lifetime.alive_at(start, scope))
        ):
            return _rewritten(form, replace(lifetime, start=start), ends, points, scope)
    return None


def _survivors(body: Form, bound: Atom, scope: Scope) -> Form | None:
    """The ℓ's of the body, if they make a survival function and the rest is free of the model."""
    ((monomial, _),) = body.terms.items()
    lives = [pair for pair in monomial if kind(pair[0]).survivors and pair[0].has(bound)]
    rest = term(tuple(pair for pair in monomial if pair not in lives))
    if any(part.has(bound) and kind(part).opaque and part.kind != "apply" for part in rest.atoms):
        return None
    plain = all(exponent > 0 and tails.rises(part, bound, scope) for part, exponent in lives)
    if not plain or all(position(part) != bound.form for part, _ in lives):
        return None
    return (
        term(tuple(lives)) if any(kind(part).at_infinity(part, scope) == ZERO for part, _ in lives) else None
    )


def _rewritten(
    form: Form,
    lifetime: Lifetime,
    ends: Mapping[tuple[Atom, Form, Form], list[Atom]],
    points: list[Atom],
    scope: Scope,
) -> tuple[Form, Lifetime] | None:
    alive, means, values = lifetime.alive_at(lifetime.start, scope), {}, {}
    for (_, body, step), parts in ends.items():
        base, *others = sorted(parts, key=lambda part: not part.args[3].infinite)
        weight, last = body * inverse(lifetime.survivors), base.args[3]
        for part in others:
            if step and not last.infinite and not scope.is_whole((part.args[3] - last) * inverse(step)):
                return None
            pieces = [Piece(part.args[3], weight, step)] + [Piece(last, -weight, step)] * (not last.infinite)
            means[mean := fresh_letter()] = tuple(pieces)
            values[part] = base.form - alive * mean.form
    for part in ordered(inner for inner in form.atoms if inner.kind == "primitive"):
        if found := _deferred_annuities(part, lifetime, scope):
            means[mean := fresh_letter()] = (found[1],)
            values[part] = found[0] + alive * mean.form
    partners = ONE
    for part in points:
        age = part.args[-1]
        if age != lifetime.start and not age.infinite and scope.nonnegative(age - lifetime.start):
            means[mean := fresh_letter()] = (Piece(age),)
            if len((here := lifetime.alive_at(age, scope)).terms) != 1:
                return None
            partners *= here * inverse(part.form)
            values[part] = alive * mean.form * part.form * inverse(here)
    form = algebra.substitute(form, values, scope.unchecked())
    if any(part in form.atoms and not scope.positive(part.form) for part in partners.top):
        return None
    if all(piece.start.atoms.isdisjoint(values) for pieces in means.values() for piece in pieces):
        return form, replace(lifetime, means=means)
    constants = {mean: fresh_letter().form for mean in means}
    for mean, paid in means.items():
        starts = (
            indefinite.opened(indefinite.opened(piece.start, values, scope), constants, scope)
            for piece in paid
        )
        means[mean] = tuple(piece._replace(start=start) for piece, start in zip(paid, starts, strict=True))
    return form, replace(lifetime, means=means, constants=constants)


def _deferred_annuities(part: Atom, lifetime: Lifetime, scope: Scope) -> tuple[Form, Piece] | None:
    """A sum of integrals up to an age is a constant, and the tails of the integrals from each later step."""
    bound, body, step, at = part.args
    if (
        at.infinite
        or not (growth := kind(part).growth(part, scope))
        or not scope.nonnegative(at - lifetime.start)
    ):
        return None
    (inner,) = (each for each in body.top if each.kind == "primitive")
    if (
        inner.args[0] is not lifetime.bound
        or inner.args[2]
        or _survivors(inner.args[1], lifetime.bound, scope) != lifetime.survivors
    ):
        return None
    weight = indefinite.opened(body * inverse(inner.form), {bound: lifetime.bound.form}, scope)
    return indefinite.taken_at(part, INFINITE, scope) + growth[0], Piece(
        at, weight, step, inner.args[1] * inverse(lifetime.survivors)
    )
