"""Bounds on the second moment of a lifetime. Each is given as a form that is not negative."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from symlife.prover.analysis import pointwise
from symlife.prover.analysis.integrands import Show
from symlife.prover.calculus import indefinite
from symlife.prover.kinds import kind, position
from symlife.prover.order import axioms
from symlife.prover.polynomials.factoring import inverse
from symlife.prover.polynomials.forms import ONE, ZERO, Atom, Form, ordered
from symlife.prover.scope import Scope


class _Moments(NamedTuple):
    """The integrals, or the sums, from `start` to ∞ of a body and of the duration times that."""

    bound: Atom
    body: Form
    step: Form
    start: Form
    area: Form
    moment: Form


def _moments(form: Form, scope: Scope) -> Iterator[_Moments]:
    far = [part for part in ordered(form.atoms) if part.kind == "primitive" and part.args[3].infinite]
    starts = [part.args[-1] for part in form.top if kind(part).survivors and scope.positive(part.form)]
    for plain, weighted in itertools.permutations(far, 2):
        bound, body, step, _ = plain.args
        for start in starts if weighted.args[:3] == (bound, body * bound.form, step) else ():
            area, moment = (part.form - indefinite.taken_at(part, start, scope) for part in (plain, weighted))
            yield _Moments(bound, body, step, start, area, moment - start * area)


def by_convolution(form: Form, scope: Scope, show: Show) -> Iterator[Form]:
    """Where b(s + t) b(0) lies on one side of b(s) b(t), so do their totals over all s and t."""
    for bound, body, step, start, area, moment in _moments(form, scope) if scope.shapes else ():
        s, inside = pointwise.variable(scope, whole=bool(step))
        t, inside = pointwise.variable(inside, whole=bool(step))
        first, *later = (
            indefinite.opened(body, {bound: start + k * (step or ONE)}, inside) for k in (ZERO, s, t, s + t)
        )
        gap = later[0] * later[1] - first * later[2]
        counted = moment * inverse(step) + area if step else moment
        yield from ((area**2 - first * counted) * side for side in (1, -1) if show(gap * side, False, inside))


def by_cantelli(form: Form, scope: Scope) -> Iterator[Form]:
    """A time t with the chance p on its side away from the mean has p (t − E[T])² ≤ (1 − p) Var(T)."""
    for bound, body, step, start, area, moment in _moments(form, scope):
        own = body.top[0]
        if (
            step
            or body != own.form
            or not kind(own).survivors
            or position(own) != bound.form
            or kind(own).at_infinity(own, scope)
        ):
            continue
        alive = kind(own).moved(own, start, scope)
        variance = 2 * moment * alive - area**2  # and each of these is multiplied by a power of `alive`
        for part in ordered(axioms.in_play(form.atoms, scope)):
            if (
                part.args[:-1] == own.args[:-1]
                and part.kind == own.kind
                and (age := part.args[-1]) != start
                and not age.infinite
                and scope.nonnegative(age - start)
            ):
                gap, left = (age - start) * alive - area, scope.lookup(part)
                for side, beyond in (1, left), (-1, alive - left):
                    if scope.nonnegative(gap * side):
                        yield (alive - beyond) * variance - beyond * gap**2
