"""Limits of forms that may hold unknown functions."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from symlife.prover import algebra
from symlife.prover.calculus import derivatives, expansions, indefinite, leading_terms, tails
from symlife.prover.kinds import is_opaque, kind, position
from symlife.prover.polynomials.factoring import fraction, inverse, is_zero, reduced
from symlife.prover.polynomials.forms import (
    INFINITE,
    ZERO,
    Atom,
    Form,
    Monomial,
    Stuck,
    Undefined,
    add,
    fresh_letter,
    multiply,
    ordered,
    term,
)
from symlife.prover.polynomials.sign_sets import NONZERO
from symlife.prover.scope import Scope


def limit(form: Form, variable: Atom, point: Form, side: int, scope: Scope) -> Form:
    if point.infinite:
        if not is_opaque(form, variable):
            return _elementary(form, variable, point, side, scope)
        if point != INFINITE:
            raise Stuck("an unknown function is taken at −∞")
        if scope.inside_limit and expansions.reaches_inside(form, variable):
            return expansions.at_infinity(
                form, variable, partial(_far, variable=variable, scope=scope), scope
            )
        try:
            return _far(form, variable, scope)
        except Undefined as error:
            raise Stuck("this limit is beyond the method") from error
    if scope.inside_limit and _degenerates(form, variable, point, scope):
        far = fresh_letter()
        beyond = scope.near(far, infinity=True)
        return limit(
            indefinite.opened(form, {variable: point + inverse(far.form) * side}, beyond),
            far,
            INFINITE,
            -1,
            scope,
        )
    for part in ordered(inner for inner in form.atoms if inner.has(variable)):
        _check_for_a_jump(part, variable, side, scope)
    if scope.inside_limit:
        _check_integrals(form, variable, point, scope)
    try:
        return algebra.substitute(form, {variable: point}, scope)
    except (Undefined, Stuck):
        if not is_opaque(form, variable):
            return _elementary(form, variable, point, side, scope)
    return _by_hopital(form, variable, point, side, scope)


def _elementary(form: Form, variable: Atom, point: Form, side: int, scope: Scope) -> Form:
    """The limit of a form in which unknown functions are constants. It is finite if each one's factor is."""
    if variable not in form.atoms:
        return form
    if scope.inside_limit and form.modelled:
        factors: dict[Monomial, Form] = {}
        for monomial, c in form.terms.items():
            fixed = tuple(pair for pair in monomial if pair[0].modelled and not pair[0].has(variable))
            factors[fixed] = factors.get(fixed, ZERO) + term(
                tuple(pair for pair in monomial if pair not in fixed), c
            )
        with suppress(Stuck):
            ends = {
                fixed: _elementary(size, variable, point, side, scope)
                for fixed, size in factors.items()
                if set(factors) != {()}
            }
            if ends and not any(end.infinite for end in ends.values()):
                return add(term(fixed) * end for fixed, end in ends.items())
    try:
        return leading_terms.limit(form, variable, point, side, scope)
    except Stuck:
        if point != INFINITE or not scope.inside_limit:
            raise
    near = fresh_letter()  # a form that is smooth in 1/variable
    return _by_hopital(
        indefinite.opened(form, {variable: inverse(near.form)}, scope.near(near)), near, ZERO, 1, scope
    )


def _far(form: Form, variable: Atom, scope: Scope) -> Form:
    """The limit at infinity. Ages such as x + 1/m stay finite, and are followed from nearby."""
    ages = [position(part) for part in form.atoms if kind(part).opaque and part.has(variable)]
    if not ages:
        return limit(form, variable, INFINITE, -1, scope)
    if scope.inside_limit and all(
        age is not None and set(age.split(variable)) <= {(), ((variable, -1),)} for age in ages
    ):
        near = fresh_letter()
        return limit(
            indefinite.opened(form, {variable: inverse(near.form)}, scope.near(near)), near, ZERO, 1, scope
        )
    return tails.at_infinity(form, variable, scope)


def _degenerates(form: Form, variable: Atom, point: Form, scope: Scope) -> bool:
    """Whether the step of a sum comes to 0 at the point, or a body has no value there."""
    for part in ordered(inner for inner in form.atoms if inner.kind == "primitive"):
        _, body, step, _ = part.args
        try:
            indefinite.opened(body, {variable: point}, scope)
            if variable in step.atoms and scope.vanishes(indefinite.opened(step, {variable: point}, scope)):
                return True
        except Undefined:
            return True
    return False


def _check_for_a_jump(part: Atom, variable: Atom, side: int, scope: Scope) -> None:
    if not kind(part).jumps(part, scope):
        return
    if side < 0 or (age := position(part)) is None:
        raise Stuck("a limit is taken at a possible jump")
    if scope.inside_limit and not ((line := age.linear(variable)) and scope.nonnegative(line[0])):
        if scope.one_sided:
            raise Stuck(
                "a function that may jump is taken from the right, and this limit comes from the left"
            )
        scope.record.smooth = True  # if the limit exists, it is the one from the right


def _check_integrals(form: Form, variable: Atom, point: Form, scope: Scope) -> None:
    """A limit passes into an integral or a sum only if no pole of the body comes to the range."""
    ends: dict[tuple[Atom, Form], list[Form]] = {}
    for part in ordered(inner for inner in form.atoms if inner.kind == "primitive"):
        ends.setdefault(part.args[:2], []).append(part.args[3])
    for (bound, body), points in ends.items():
        moving = [end for end in points if variable in end.atoms]
        for pole in _poles(body, bound):
            places = points if variable in body.atoms else moving
            limits = [algebra.substitute(end, {variable: point}, scope) for end in places]
            if not _clear_of(
                indefinite.opened(pole, {variable: point}, scope),
                bound,
                limits,
                variable in pole.atoms,
                scope,
            ):
                raise Stuck("an integral or a sum may grow without bound in the limit")


def _poles(body: Form, bound: Atom) -> Iterator[Form]:
    """The elementary forms at whose zeros the body may be unbounded."""
    for part, exponent in (pair for monomial in body.terms for pair in monomial if pair[0].has(bound)):
        if part.kind in ("base", "log", "exp", "call"):
            yield from _poles(add(arg for arg in part.args if isinstance(arg, Form)), bound)
        inner = part.args[-1] if part.kind in ("base", "log", "call") else part.form
        smooth = part.kind == "exp" or part.args[0] in ("sin", "cos", "atan", "erfc")
        if not inner.modelled and not smooth and (exponent < 0 or part.kind in ("log", "call")):
            yield inner


def _clear_of(pole: Form, bound: Atom, ends: list[Form], between: bool, scope: Scope) -> bool:
    """Whether the form is not 0 at the ends, nor `between` them if that is asked."""
    finite, u = [end for end in ends if not end.infinite], fresh_letter()
    if not all(scope.holds(indefinite.opened(pole, {bound: end}, scope), NONZERO) for end in finite):
        return False
    for first, second in itertools.combinations(ends if between else (), 2):
        lower, upper = (first, second) if algebra.at_most(first, second, scope) else (second, first)
        inside = scope.over(u, lower, upper)
        if 0 in inside.sign(indefinite.opened(pole, {bound: u.form}, inside)):
            return False
    return True


def _by_hopital(form: Form, variable: Atom, point: Form, side: int, scope: Scope) -> Form:
    top, below = fraction(form)
    order = min((dict(monomial).get(variable, 0) for monomial in top.terms), default=0)
    lifted = term({variable: max(-order, 0)})
    pair = [top * lifted, multiply(part.args[0] ** count for part, count in below.items()) * lifted]
    try:
        if all(is_zero(algebra.substitute(part, {variable: point}, scope)) for part in pair):
            scope.used("l'Hôpital's rule")
            top, bottom = (derivatives.at_a_point(part, variable, scope) for part in pair)
            return limit(reduced(top * inverse(bottom)), variable, point, side, scope)
    except Undefined:
        pass
    raise Stuck("this limit is beyond the method")
