"""The exponential of a matrix with rational eigenvalues, by Putzer's method."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from flint import fmpq, fmpq_mat

from symlife.refuter.enclosure.forms import Form, exp, power, total

Matrix = tuple[tuple[Fraction, ...], ...]
Waves = dict[tuple[Fraction, int], Fraction]  # the coefficient of each tⁿ exp(λt), by λ and n


def _fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def _flint(matrix: Matrix) -> fmpq_mat:
    return fmpq_mat([[fmpq(*entry.as_integer_ratio()) for entry in row] for row in matrix])


@lru_cache(maxsize=512)
def eigenvalues(matrix: Matrix) -> tuple[Fraction, ...] | None:
    """None unless all are rational."""
    factors = _flint(matrix).charpoly().factor()[1]
    if any(factor.degree() > 1 for factor, _ in factors):
        return None
    return tuple(sorted(_fraction(-factor[0] / factor[1]) for factor, times in factors for _ in range(times)))


@lru_cache(maxsize=512)
def _row(matrix: Matrix, origin: int) -> list[Waves]:
    """exp(At) = Σ rₖ(t) Π_{l<k} (A − λₗ), where rₖ′ = λₖ rₖ + rₖ₋₁."""
    size, generator = len(matrix), _flint(matrix)
    row = fmpq_mat(1, size, [int(state == origin) for state in range(size)])
    found: list[Waves] = [defaultdict(Fraction) for _ in matrix]
    weight: Waves = {}
    for value in eigenvalues(matrix) or ():
        weight = _convolved(weight, value) if weight else {(value, 0): Fraction(1)}
        for entry, share in zip(found, row.entries(), strict=True):
            for key, coefficient in weight.items() if share else ():
                entry[key] += coefficient * _fraction(share)
        row = row * generator - row * fmpq(*value.as_integer_ratio())
    return found


def _convolved(waves: Waves, rate: Fraction) -> Waves:
    """∫₀ᵗ exp(rate (t − s)) f(s) ds."""
    found: Waves = defaultdict(Fraction)
    for (own, degree), coefficient in waves.items():
        if own == rate:
            found[rate, degree + 1] += coefficient / (degree + 1)
            continue
        for k in range(degree + 1):
            found[own, degree - k] -= coefficient * math.perm(degree, k) / (rate - own) ** (k + 1)
        found[rate, 0] += coefficient * math.factorial(degree) / (rate - own) ** (degree + 1)
    return found


def exponential(matrix: Matrix, origin: int, time: Form) -> Sequence[Form]:
    """One row of exp(matrix · time)."""
    return [
        total(exp(time * rate) * power(time, degree) * c for (rate, degree), c in entry.items() if c)
        for entry in _row(matrix, origin)
    ]
