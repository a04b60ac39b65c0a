"""Learning from givens: each equation is solved for one atom, which is then written through the others."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import product
from typing import cast

from symlife.prover import algebra
from symlife.prover.kinds import kind, position
from symlife.prover.knowledge import Rule
from symlife.prover.order import axioms, constants, signs, smt
from symlife.prover.order.linear import feasible
from symlife.prover.polynomials.factoring import (
    cancel,
    common_measure,
    divide,
    exp,
    factor,
    fraction,
    inverse,
    is_zero,
)
from symlife.prover.polynomials.forms import ONE, ZERO, Atom, Form, Stuck, Undefined, ordered, term
from symlife.prover.polynomials.sign_sets import NEGATIVE, NONPOSITIVE, NOUGHT, POSITIVE, Signs
from symlife.prover.scope import Scope

Solution = tuple[Atom, Form]

EFFORTS = range(4)

_MANY = 8  # rules
_LONG = 6  # terms in a row, past which elimination may give up


class Contradiction(Exception):
    """No model is in this case."""


def learn(form: Form, allowed: Signs, givens: frozenset[str], scope: Scope) -> None:
    """Raises `Split` where the fact can hold in more than one way."""
    _note(form, allowed, givens, scope)
    while _solve_one(scope):
        pass


def _note(form: Form, allowed: Signs, givens: frozenset[str], scope: Scope) -> None:
    sign = partial(_sign, scope=scope) if allowed == NOUGHT else scope.sign
    possible = allowed & (NOUGHT if is_zero(form) else sign(form))
    if not possible:
        raise Contradiction
    if possible != NOUGHT:
        scope.assume(form, allowed)
    elif not is_zero(form) and all(form != known.value for known in scope.equations):
        scope.equations.append(Rule(form, givens))


def _sign(equation: Form, scope: Scope) -> Signs:
    """Among many data, the order of the lives is left to `contradictory`, which goes through it once."""
    is_datum = len(scope.rules) > _MANY and all(kind(part).survivors for part in equation.atoms)
    return signs.plainly(equation, scope) if is_datum else scope.sign(equation)


def _solve_one(scope: Scope) -> bool:
    for equation in scope.equations[::-1]:
        try:
            solution = _solve(equation.value, scope)
        except Undefined:  # the equation asks for the root or the logarithm of a negative number
            raise Contradiction from None
        except Stuck:
            solution = None
        if solution:
            _eliminate(*solution, equation.givens, scope)
            return True
        scope.assume(equation.value, NOUGHT)
    return False


def _solve(form: Form, scope: Scope) -> Solution | None:
    pieces = [piece for piece, exponent in factor(form)[1] if exponent > 0 and 0 in _sign(piece, scope)]
    if not pieces:
        raise Contradiction
    piece = next((piece for piece in pieces[:-1] if scope.vanishes(piece)), pieces[-1])
    unknowns = sorted(ordered(part for part in piece.atoms if kind(part).solved), key=_lateness)
    groups = [
        [part for part in unknowns if part.kind != "letter"],
        [part for part in unknowns if part in scope.unknowns],
        [part for part in unknowns if part.kind == "letter" and part not in scope.unknowns],
    ]
    # Clearing the denominator of a ratio of roots hides that it is one.
    spellings = [piece, form] if len(pieces) == 1 and fraction(form)[1] else [piece]
    for group, spelling, effort in product(groups, spellings, EFFORTS):
        for unknown in group:
            if (value := isolate(spelling, unknown, effort, scope)) is not None:
                return unknown, value
    return None


def _lateness(part: Atom) -> tuple[int, bool, Fraction]:
    age = position(part) or ZERO
    return -kind(part).solved, not age.infinite, -age.offset - len(age.free)


def isolate(form: Form, unknown: Atom, effort: int, scope: Scope, depth: int = 0) -> Form | None:
    """Its value where the form is 0. Effort 1 inverts functions, 2 splits into cases, 3 takes roots."""
    groups = form.split(unknown)
    rest = groups.pop((), ZERO)
    if depth > 4 or not groups:
        return None
    (first, slope), *others = groups.items()
    varying = term(first)
    if len(others) == 1 and effort == 3 and rest:
        root = _quadratic_root((varying, slope), (term(others[0][0]), others[0][1]), rest, scope)
        return None if root is None else isolate(root, unknown, effort, scope, depth + 1)
    if len(others) == 1 and effort and not rest and 0 not in scope.sign(term(others[0][0])):
        varying, rest, others = varying * inverse(term(others[0][0])), others[0][1], []
    if others or (not effort and varying != unknown.form):
        return None
    if 0 in scope.sign(slope) and 0 in scope.sign(rest) and (effort < 2 or scope.vanishes(slope)):
        return None
    scope.assume(slope, Signs({-1, 1}))
    target = divide(-rest, slope)
    if varying == unknown.form:
        return target
    if len(varying.terms) > 1 or (simpler := _invert(varying, target, scope)) is None:
        return None
    if unknown not in (unknown.form - simpler).atoms:
        return unknown.form - simpler
    top = fraction(simpler := cancel(simpler))[0]
    return isolate(top if top.linear(unknown) else simpler, unknown, effort, scope, depth + 1)


def _invert(varying: Form, target: Form, scope: Scope) -> Form | None:
    """An equation that says the same as `varying = target`, with its outermost function undone."""
    (monomial,) = varying.terms
    part, exponent = monomial[0]
    if len(monomial) == 1 and part.kind == "log" and exponent == 1:
        argument: Form = part.args[0]
        return argument - exp(target)
    if len(monomial) == 1 and exponent == 1 and part.args[0] == "erfc" and part.kind == "call":
        for margin in target, 2 - target:
            scope.require(margin, POSITIVE)
        return cast(Form, part.args[1]) - algebra.call("erfcinv", (target,), scope)
    if len(monomial) == 1 and part.kind != "exp" and exponent != 1:
        inner: Form = part.args[0] if part.kind == "base" else part.form
        if exponent.denominator == 1 and not scope.decide(inner):
            return inner + algebra.power(
                target * (-1 if exponent % 2 else 1), ONE * Fraction(1, exponent), scope
            )
        return inner - algebra.power(target, ONE * (1 / Fraction(exponent)), scope)
    unit = common_measure([e for _, e in monomial])
    if unit.denominator > 1 and all(part.kind != "exp" for part, _ in monomial):
        roots = [part.args[0] if part.kind == "base" else part.form for part, _ in monomial]
        if all(map(scope.positive, roots)):
            whole = term({part: e / unit for part, e in monomial})
            return whole - algebra.exp(algebra.log(target, scope) * (1 / unit), scope)
    if (part.kind == "exp" or len(monomial) > 1) and scope.positive(varying):
        return algebra.log(varying, scope) - algebra.log(target, scope)
    return None


def _quadratic_root(
    first: tuple[Form, Form], second: tuple[Form, Form], c: Form, scope: Scope
) -> Form | None:
    (z, b), (square, a) = (first, second) if first[0] ** 2 == second[0] else (second, first)
    if z**2 != square or scope.vanishes(a):
        return None
    # At a root z(2az + b) has two more forms, and any of the three may show its sign.
    slopes = [2 * a * z + b, *[a * z * z - c, -b * z - 2 * c] * scope.positive(z)]
    slope = next((each for each in slopes if not {1, -1} <= scope.sign(each)), slopes[0])
    side = -1 if scope.nonnegative(-slope) or not scope.decide(slope) else 1
    return 2 * a * z + b - algebra.power(b * b - 4 * a * c, ONE * Fraction(1, 2), scope) * side


def _is_fractional(form: Form) -> bool:
    """Whether it is a number that lies strictly between two whole ones."""
    if (value := form.constant) is not None:
        return value.denominator != 1
    ends = constants.bounds(form) if signs.is_numeric(form) else None
    return ends is not None and math.ceil(ends[0]) > ends[1]


def _eliminate(unknown: Atom, value: Form, givens: frozenset[str], scope: Scope) -> None:
    if unknown in scope.whole and _is_fractional(value):
        raise Contradiction

    def without(form: Form) -> Form:
        return algebra.substitute(form, {unknown: value}, scope.unchecked())

    # All that mentions the unknown is learnt again. What cannot be is forgotten, which is safe.
    again = [
        (form, allowed, frozenset[str]()) for form, allowed in scope.known.items() if unknown in form.atoms
    ]
    scope.known = {form: allowed for form, allowed in scope.known.items() if unknown not in form.atoms}
    again += [(form, NOUGHT, used) for form, used in scope.equations if unknown in form.atoms]
    scope.equations = [equation for equation in scope.equations if unknown not in equation.value.atoms]
    stale = [key for key, rule in scope.rules.items() if unknown in key.within or unknown in rule.value.atoms]
    rules = {key: scope.rules.pop(key) for key in stale}
    scope.rules[unknown], scope.cache, scope.instances = Rule(value, givens), {}, {}
    scope.record.anchors = {
        key: [cut for cut in cuts if unknown not in cut.atoms] for key, cuts in scope.record.anchors.items()
    }
    scope.causes = scope.causes and without(scope.causes)
    for key, (old, used) in rules.items():
        if unknown in key.within:
            again.append((key.form - old, NOUGHT, used))
            continue
        with suppress(Stuck, Undefined):
            scope.rules[key] = Rule(without(old), used | givens)
    for key in unknown, *rules:
        kind(key).solved_for(key, scope, anew=key is unknown)
    for form, allowed, used in again:
        try:
            form = without(form)
        except (Stuck, Undefined):
            continue
        _note(form, allowed, used | givens, scope)


def contradictory(scope: Scope) -> bool:
    """False does not show that a model exists."""
    implied = axioms.all_of((), scope)
    for form, strict in implied:
        if scope.sign(form) <= (NONPOSITIVE if strict else NEGATIVE):
            return True
    system = implied + signs.stated_rows(scope)
    if not feasible(system + signs.monomial_rows([row.form for row in system], scope)):
        return True
    long = any(len(row.form.terms) > _LONG for row in system)
    return (long or any(_curved(scope))) and smt.impossible(system, scope)


def _curved(scope: Scope) -> Iterator[bool]:
    """For each stated inequality, whether it is beyond linear reasoning."""
    for form in scope.known:
        varying = [[e for part, e in monomial if not signs.is_numeric(part)] for monomial in form.terms]
        yield len(varying) > 1 and any(sum(powers) > 1 for powers in varying)
