"""Bounds that follow from linear inequalities (Fourier–Motzkin elimination)."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from symlife.allowance import spend
from symlife.prover.polynomials.forms import Form, Monomial, letter
from symlife.prover.polynomials.sign_sets import ANY as ANY
from symlife.prover.polynomials.sign_sets import NEGATIVE as NEGATIVE
from symlife.prover.polynomials.sign_sets import NONNEGATIVE as NONNEGATIVE
from symlife.prover.polynomials.sign_sets import NONPOSITIVE as NONPOSITIVE
from symlife.prover.polynomials.sign_sets import NONZERO as NONZERO
from symlife.prover.polynomials.sign_sets import NOUGHT as NOUGHT
from symlife.prover.polynomials.sign_sets import POSITIVE as POSITIVE
from symlife.prover.polynomials.sign_sets import RELATIONS as RELATIONS
from symlife.prover.polynomials.sign_sets import Row
from symlife.prover.polynomials.sign_sets import Signs as Signs

# How many terms may be added up. Past that rows are dropped, which can only weaken a bound.
_BOUND_WORK, _FEASIBLE_WORK = 1500, 20_000
_TARGET = letter("#target")


class Bound(NamedTuple):
    value: Fraction
    strict: bool


def connected(wanted: Iterable[Monomial], candidates: list[Row]) -> list[Row]:
    """The rows that share an unknown with those wanted, directly or through others."""
    reached, chosen = set(wanted) - {()}, list[Row]()
    while near := [row for row in candidates if not reached.isdisjoint(row.form.terms)]:
        candidates = [row for row in candidates if reached.isdisjoint(row.form.terms)]
        chosen += near
        reached.update(monomial for row in near for monomial in row.form.terms if monomial)
    return chosen


def _scaled(row: Row) -> Row:
    """So that a row that was reached in two ways is kept once."""
    return Row(row.form * (1 / max(map(abs, row.form.terms.values()))), row.strict) if row.form else row


def _eliminate(system: list[Row], kept: Monomial, work: int) -> list[Row]:
    while True:
        spend(1 + len(system))
        counts = Counter(
            (m, c.numerator > 0) for row in system for m, c in row.form.terms.items() if m and m != kept
        )
        if not counts:
            return system
        if loose := {m for m, side in counts if (m, not side) not in counts}:
            system = [row for row in system if loose.isdisjoint(row.form.terms)]
            continue
        unknown = min((m for m, _ in counts), key=lambda m: counts[m, True] * counts[m, False])
        scaled = [Row(f * abs(1 / f.terms[unknown]), strict) for f, strict in system if unknown in f.terms]
        sides = ([row for row in scaled if (row.form.terms[unknown] > 0) == side] for side in (True, False))
        sums: dict[Row, None] = {}
        for above, below in sorted(itertools.product(*sides), key=_size):
            if (work := work - _size((above, below))) < 0:
                break
            sums[_scaled(Row(above.form + below.form, above.strict or below.strict))] = None
        system = [row for row in system if unknown not in row.form.terms] + list(sums)


def _size(pair: tuple[Row, ...]) -> int:
    return sum(len(row.form.terms) for row in pair)


def feasible(system: list[Row]) -> bool:
    """False only where the rows cannot all hold."""
    return all(
        form.offset > 0 or (form.offset == 0 and not strict)
        for form, strict in _eliminate(system, (), _FEASIBLE_WORK)
    )


def bounds(form: Form, system: list[Row]) -> tuple[Bound | None, Bound | None]:
    """The greatest lower bound and the least upper bound that the rows give a form that varies."""
    pivot = next(monomial for monomial in form.terms if monomial)
    change = (_TARGET.form - form) * (1 / form.terms[pivot])
    target: Monomial = ((_TARGET, 1),)
    system = [
        Row(f + change * f.terms[pivot], strict) if pivot in f.terms else Row(f, strict)
        for f, strict in system
    ]
    lower, upper = list[Bound](), list[Bound]()
    for row, strict in _eliminate(system, target, _BOUND_WORK):
        if slope := row.terms.get(target):
            (lower if slope > 0 else upper).append(Bound(-row.offset / slope, strict))
    least = min(upper, key=lambda bound: (bound.value, not bound.strict), default=None)
    return max(lower, default=None), least
