"""Inequalities: by signs, by z3 with the axioms, or by showing that the difference only grows."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

from symlife.prover import algebra
from symlife.prover.calculus import derivatives, indefinite, limits
from symlife.prover.kinds import kind
from symlife.prover.knowledge import Effort
from symlife.prover.order import axioms, signs, smt
from symlife.prover.order.linear import feasible
from symlife.prover.polynomials.factoring import inverse, is_zero
from symlife.prover.polynomials.forms import (
    INFINITE,
    ZERO,
    Atom,
    Form,
    Split,
    Stuck,
    Undefined,
    fresh_letter,
    ordered,
    term,
)
from symlife.prover.polynomials.sign_sets import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    NOUGHT,
    POSITIVE,
    Row,
    Signs,
    product_signs,
    rows,
)
from symlife.prover.scope import Scope

# How many derivatives may be taken, and whether z3 may be called.
_ATTEMPTS = {
    Effort.PLAIN: [(0, False)],
    Effort.SHORT: [(1, False)],
    Effort.LONG: [(1, False), (0, True), (1, True), (2, True)],
}


class _Path(NamedTuple):
    """A way to vary the form: `at(w)` is the form itself where w is `now`."""

    at: Callable[[Form, Scope], Form]
    now: Form
    lower: list[Form]
    upper: list[Form]
    whole: bool = False


def proves(form: Form, wanted: Signs, scope: Scope) -> bool:
    """Whether the form is shown to have one of the signs. Short arguments are tried first."""
    for depth, solver in _ATTEMPTS[scope.effort]:
        scope.solver = solver
        if shows(form, wanted, scope, depth):
            return True
    return False


def shows(form: Form, wanted: Signs, scope: Scope, depth: int) -> bool:
    if form.infinite:
        return int(algebra.rank(form)) in wanted
    if is_zero(form):
        return 0 in wanted
    if scope.sign(form) <= wanted:
        scope.used(
            "the signs of the factors, since ℓ does not rise"
            if any(kind(part).survivors for part in form.atoms)
            else "the signs of the terms"
        )
        return True
    if signs.is_numeric(form):
        return False
    core, core_wanted = scope.drop_signed_factors(form, wanted)
    if _by_axioms(core, core_wanted, scope):
        scope.used("bounds on the terms")
        return True
    if wanted == NONZERO:
        return shows(form, POSITIVE, scope, depth) or shows(form, NEGATIVE, scope, depth)
    if not depth or wanted == NOUGHT:
        return False
    candidates = {core * _side(core_wanted): None, form * _side(wanted): None}
    for monomial in (
        core.terms if 0 in wanted and core.modelled else ()
    ):  # an integral alone loses itself in a derivative
        size = term(tuple(pair for pair in monomial if kind(pair[0]).survivors))
        if (
            any(part.kind == "primitive" and not part.args[3].infinite for part, _ in monomial)
            and len(candidates) < 3
        ):
            with suppress(Split, Undefined):
                candidates[
                    core * _side(core_wanted) * algebra.reciprocal(size, scope.for_a_claim(strict=False))
                ] = None
    return any(_by_growth(candidate, 0 not in wanted, scope, depth - 1) for candidate in candidates)


def _side(wanted: Signs) -> int:
    return 1 if 1 in wanted else -1


def _by_axioms(form: Form, wanted: Signs, scope: Scope) -> bool:
    system = axioms.all_of(form.atoms, scope) + signs.stated_rows(scope)
    reached, chosen = set(form.atoms), []
    while near := [row for row in system if not reached.isdisjoint(row.form.atoms)]:
        system = [row for row in system if reached.isdisjoint(row.form.atoms)]
        chosen += near
        reached.update(*(row.form.atoms for row in near))
    denial = rows(form, ANY - wanted) or [Row(form * form, True)]
    if not scope.solver:
        # Linear reasoning, with each monomial as an unknown.
        chosen += signs.monomial_rows([row.form for row in denial + chosen], scope)
        return not feasible(denial + chosen) and feasible(chosen)
    # Equations that could not be solved may clash unseen, and then anything would follow.
    return smt.impossible(denial + chosen, scope) and not (scope.equations and smt.impossible(chosen, scope))


def _by_growth(form: Form, strict: bool, scope: Scope, depth: int) -> bool:
    """form ≥ 0, or form > 0."""
    attempts = [(_from_an_end, path) for path in _term_by_term(form) if not strict]
    attempts += [
        (method, path)
        for path in _paths(form, scope)
        for method in (_by_concavity, _from_an_end, _from_infinity)
    ]
    for method, path in attempts:
        with suppress(Split, Stuck, Undefined):
            if method(path, strict, scope, depth):
                return True
    return False


def _paths(form: Form, scope: Scope) -> Iterator[_Path]:
    stated = signs.stated_rows(scope) + list(axioms.linear(form.atoms, scope))
    logged = {inner for part in form.atoms if part.kind == "log" for inner in part.args[0].top}
    varied = ordered(form.free) + ordered(part for part in logged if kind(part).survivors)
    for part in sorted(varied, key=lambda part: sum(inner.has(part) for inner in form.top)):
        ends: dict[bool, list[Form]] = {True: [], False: []}
        for row, _ in stated:
            if part in row.atoms and (line := row.linear(part)) and (rate := line[0].constant):
                ends[rate > 0].append(line[1] * (-1 / rate))

        def at(value: Form, inside: Scope, part: Atom = part) -> Form:
            return algebra.substitute(_free_of(form, part), {part: value}, inside)

        yield _Path(at, part.form, ends[True][:2], ends[False][:2], part in scope.whole)
    timed = [
        part
        for part in ordered(form.atoms)
        if kind(part).survivors or (part.kind == "primitive" and not part.args[2])
    ]
    for early, late in axioms.in_order(
        (part.args[-1] for part in timed if not part.args[-1].infinite), scope
    ):

        def until(age: Form, inside: Scope, late: Form = late) -> Form:
            moved = {part: kind(part).moved(part, age, inside) for part in timed if part.args[-1] == late}
            return algebra.substitute(form, moved, inside)

        yield _Path(until, late, [early], [])


def _term_by_term(form: Form) -> Iterator[_Path]:
    """Integrals and sums to ∞ are the limits of those that stop short."""
    parts = [part for part in ordered(form.atoms) if part.kind == "primitive"]
    starts = [
        part.args[3] for part in sorted(parts, key=lambda part: not part.args[2]) if not part.args[3].infinite
    ]

    def until(years: Form, inside: Scope) -> Form:
        far = {p: indefinite.taken_at(p, starts[0] + years, inside) for p in parts if p.args[3].infinite}
        return algebra.substitute(form, far, inside)

    if starts and len(starts) < len(parts):
        yield _Path(until, INFINITE, [ZERO], [], whole=any(part.args[2] for part in parts))


def _free_of(form: Form, variable: Atom) -> Form:
    """Divided by any exponential in the variable that multiplies an integral to ∞."""
    for monomial in form.terms:
        if any(part.kind == "primitive" and part.args[3].infinite for part, _ in monomial):
            return form * inverse(
                term(tuple(p for p in monomial if p[0].kind == "exp" and p[0].has(variable)))
            )
    return form


def _slope(path: _Path, lower: Form, upper: Form, scope: Scope, order: int = 1) -> tuple[Form, Scope]:
    variable = fresh_letter()
    inside = scope.over(variable, lower, upper if upper.infinite else upper - int(path.whole), path.whole)
    found = path.at(variable.form, inside)
    if path.whole:
        return path.at(variable.form + 1, inside) - found, inside
    for _ in range(order):
        found = derivatives.derivative(found, variable, inside)
    return found, inside


def _end_value(path: _Path, end: Form, side: int, scope: Scope) -> Form:
    if path.whole:
        return path.at(end, scope.unchecked())
    variable = fresh_letter()
    moved = path.at(variable.form, scope.assuming((variable.form - end) * side, POSITIVE).unchecked())
    return limits.limit(moved, variable, end, side, scope)


def _from_an_end(path: _Path, strict: bool, scope: Scope, depth: int) -> bool:
    for end, side in [*((end, 1) for end in path.lower), *((end, -1) for end in path.upper)]:
        with suppress(Split, Stuck, Undefined):
            if path.whole and not scope.is_whole(end):
                continue
            start = _end_value(path, end, side, scope)
            if not shows(start, NONNEGATIVE, scope, min(depth, 0 if start.modelled else 1)):
                continue
            lower, upper = (end, path.now)[::side]
            slope, inside = _slope(path, lower, upper, scope)
            gains = strict and not shows(start, POSITIVE, scope, 0)
            if gains and not scope.positive((path.now - end) * side):
                continue
            if shows(slope, product_signs(POSITIVE if gains else NONNEGATIVE, Signs({side})), inside, depth):
                scope.used("induction" if path.whole else "the sign of a derivative")
                return True
    return False


def _by_concavity(path: _Path, strict: bool, scope: Scope, depth: int) -> bool:
    if path.whole or not path.lower or not path.upper:
        return False
    lower, upper = path.lower[0], path.upper[0]
    ends = [_end_value(path, lower, 1, scope), _end_value(path, upper, -1, scope)]
    if not all(shows(end, NONNEGATIVE, scope, 0) for end in ends):
        return False
    if strict and not scope.positive((path.now - lower) * (upper - path.now)):
        return False
    bend, inside = _slope(path, lower, upper, scope, order=2)
    if shown := shows(-bend, POSITIVE if strict else NONNEGATIVE, inside, 0):
        scope.used("concavity between the two ends")
    return shown


def _has_tail(form: Form) -> bool:
    return any(part.kind == "primitive" and part.args[3].infinite for part in form.atoms)


def _from_infinity(path: _Path, strict: bool, scope: Scope, depth: int) -> bool:
    """The difference tends to 0 or more with age, and is no smaller at any age than a year later."""
    if strict or scope.unbounded_range or not _has_tail(form := path.at(path.now, scope)):
        return False
    if not any(part.kind == "primitive" and part.args[3].free & path.now.free for part in form.atoms):
        return False
    years = fresh_letter()
    inside = scope.over(years, ZERO, INFINITE, whole=True)
    later = path.at(path.now + years.form, inside)
    change = later - path.at(path.now + years.form + 1, inside)
    if not shows(limits.limit(later, years, INFINITE, -1, scope), NONNEGATIVE, scope, 0):
        return False
    if shown := shows(change, NONNEGATIVE, inside, depth + 1):
        scope.used("comparing the two sides year by year")
    return shown
