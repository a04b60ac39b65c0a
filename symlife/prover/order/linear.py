"""Bounds that follow from linear inequalities (Fourier–Motzkin elimination)."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from symlife.allowance import spend
from symlife.prover.polynomials.forms import Form, Monomial, letter
from symlife.prover.polynomials.sign_sets import Row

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


class _Whole(NamedTuple):
    """A row with whole coefficients, each under the number of its unknown. The constant is under 0."""

    sizes: dict[int, int]
    strict: bool


def _whole(system: Iterable[Row], places: dict[Monomial, int]) -> list[_Whole]:
    found = []
    for form, strict in system:
        scale = math.lcm(*(c.denominator for c in form.terms.values()))
        sizes = {
            places.setdefault(m, len(places)): c.numerator * (scale // c.denominator)
            for m, c in form.terms.items()
        }
        found.append(_Whole(sizes, strict))
    return found


def _combined(above: _Whole, below: _Whole, unknown: int) -> _Whole:
    """The sum of multiples of two rows that is free of the unknown."""
    first, second = -below.sizes[unknown], above.sizes[unknown]
    sizes = {place: size * first for place, size in above.sizes.items()}
    for place, size in below.sizes.items():
        sizes[place] = sizes.get(place, 0) + size * second
    common = math.gcd(*sizes.values())
    return _Whole(
        {place: size // common for place, size in sizes.items() if size}, above.strict or below.strict
    )


def _strongest(system: Iterable[_Whole]) -> list[_Whole]:
    """Of rows that differ only in their constants, the one that says most."""
    best: dict[frozenset[tuple[int, int]], _Whole] = {}
    for row in system:
        key = frozenset(pair for pair in row.sizes.items() if pair[0])
        if (other := best.get(key)) is None or (row.sizes.get(0, 0), not row.strict) < (
            other.sizes.get(0, 0),
            not other.strict,
        ):
            best[key] = row
    return list(best.values())


def _eliminate(system: list[_Whole], kept: int, work: int) -> list[_Whole]:
    """The rows that follow for the unknowns whose numbers are at most `kept`."""
    system = _strongest(system)
    while True:
        spend(1 + len(system) // 4)
        ups, downs = Counter[int](), Counter[int]()
        for row in system:
            for place, size in row.sizes.items():
                if place > kept:
                    (ups if size > 0 else downs)[place] += 1
        if loose := ups.keys() ^ downs.keys():
            system = [row for row in system if loose.isdisjoint(row.sizes)]
            continue
        if not ups:
            return system
        unknown = min(ups, key=lambda place: ups[place] * downs[place])
        sides = ([row for row in system if row.sizes.get(unknown, 0) * side > 0] for side in (1, -1))
        sums = []
        for above, below in sorted(itertools.product(*sides), key=_size):
            if (work := work - _size((above, below))) < 0:
                break
            sums.append(_combined(above, below, unknown))
        spend(len(sums) // 4)
        system = _strongest([*(row for row in system if unknown not in row.sizes), *sums])


def _size(pair: tuple[_Whole, ...]) -> int:
    return len(pair[0].sizes) + len(pair[1].sizes)


def feasible(system: list[Row]) -> bool:
    """False only where the rows cannot all hold."""
    left = _eliminate(_whole(system, {(): 0}), 0, _FEASIBLE_WORK)
    return all(sizes.get(0, 0) > 0 or not (sizes or strict) for sizes, strict in left)


def bounds(form: Form, system: list[Row]) -> tuple[Bound | None, Bound | None]:
    """The greatest lower bound and the least upper bound that the rows give a form that varies."""
    # The form is the unknown 1, and takes the place of one of its monomials.
    places: dict[Monomial, int] = {(): 0, ((_TARGET, 1),): 1}
    up, *others = _whole([Row(form - _TARGET.form), *system], places)
    down, pivot = (
        _Whole({place: -size for place, size in up.sizes.items()}, False),
        places[next(filter(None, form.terms))],
    )
    if up.sizes[pivot] < 0:
        up, down = down, up
    changed = [
        row
        if pivot not in row.sizes
        else _combined(row, down, pivot)
        if row.sizes[pivot] > 0
        else _combined(up, row, pivot)
        for row in others
    ]
    lower, upper = list[Bound](), list[Bound]()
    for sizes, strict in _eliminate(changed, 1, _BOUND_WORK):
        if slope := sizes.get(1):
            (lower if slope > 0 else upper).append(Bound(Fraction(-sizes.get(0, 0), slope), strict))
    least = min(upper, key=lambda bound: (bound.value, not bound.strict), default=None)
    return max(lower, default=None), least
