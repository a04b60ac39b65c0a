"""Kolmogorov's forward equations by Taylor steps, with a proved bound on the error.

A transition matrix never lengthens a row, in the sum of the sizes of its entries. So the error of an
approximate solution is at most the integral of what it leaves over in the equations, and errors only add up.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly, arb_series, ctx, fmpq

from symlife.records import record
from symlife.refuter.enclosure.balls import ball
from symlife.refuter.enclosure.effort import Unknown, spend
from symlife.refuter.enclosure.forms import Form, Symbol, collect, expand, exponent_of, linear, single, split

AGE = Symbol("attained")
ERROR_BITS = 136  # each step leaves an error of about 2 to the minus this
_PRECISION = 240
_DEGREE = 56  # the highest to which an intensity or a weight is expanded
_LONGEST, _SHORTEST = Fraction(16), Fraction(1, 2**24)
_MOST_EXITS = 16  # expected in one step, from any state
_MOST_ORDER = 400


class Stretch(NamedTuple):
    """The ages from `start` up to `end`, with the intensities as smooth forms in `AGE`, if they are known."""

    start: Fraction
    end: Fraction | None
    rates: tuple[tuple[int, int, Form], ...] | None


@record
class Cell:
    """Over one step, each probability as a polynomial in the share of the step that has gone."""

    start: Fraction
    width: Fraction
    polynomials: Sequence[arb_poly]
    error: arb  # of all of them together, anywhere in the step

    def at(self, share: arb) -> list[arb]:
        return [polynomial(share) + arb(0, self.error) for polynomial in self.polynomials]


@contextmanager
def precisely() -> Iterator[None]:
    length, ctx.cap = ctx.cap, _DEGREE + 2
    try:
        with ctx.workprec(_PRECISION):
            yield
    finally:
        ctx.cap = length


def exactly(value: Fraction) -> arb:
    return arb(fmpq(value.numerator, value.denominator))


def _series(form: Form, age: arb_series) -> arb_series:
    result = arb_series([], prec=age.prec)
    for part, coefficient in form.terms.items():
        fixed, varying = split(part, AGE)
        product = arb_series([ball(fixed * coefficient)], prec=age.prec)
        if (exponent := exponent_of(varying)).terms:
            product *= _series(exponent, age).exp()
        for atom, power in (pair for pair in varying if pair[0].kind != "exp"):
            if atom != AGE and atom.kind not in ("base", "log"):
                raise Unknown(f"no Taylor series of {atom.kind}")
            inner = age if atom == AGE else _series(atom.args[0], age)
            if (atom.kind == "log" or not isinstance(power, int) or power < 0) and inner[0].contains(0):
                raise ZeroDivisionError
            inner = inner.log() if atom.kind == "log" else inner
            if not isinstance(power, int):
                product *= (inner.log() * exactly(power)).exp()
            else:
                product *= math.prod([inner.inv() if power < 0 else inner] * abs(power))
        result += product
    return result


def expansion(form: Form, start: Fraction, width: Fraction, tolerance: arb) -> tuple[list[arb], arb]:
    """Taylor's polynomial in the share of a step, and a bound on Lagrange's remainder."""
    if AGE not in form.symbols:
        return [ball(form)], arb(0)
    spend(4 * len(form.terms))
    first, length = exactly(start), exactly(width)
    try:
        at_start, anywhere = (
            _series(form, arb_series([age, length], prec=_DEGREE + 1))
            for age in (first, first.union(first + length))
        )
    except ZeroDivisionError:
        return [], arb.pos_inf()
    degree = next((n for n in range(1, _DEGREE) if abs(anywhere[n]) < tolerance), _DEGREE)
    return [at_start[n] for n in range(degree)], abs(anywhere[degree]).upper()


class Trajectory:
    """The probabilities from one state at one age, worked out as far as they are asked for."""

    def __init__(self, stretches: Sequence[Stretch], size: int, origin: int, start: Fraction) -> None:
        self.stretches, self.size, self.reached = stretches, size, start
        self.cells: list[Cell] = []
        self._row, self._error = [arb(int(state == origin)) for state in range(size)], arb(0)
        self._width = _LONGEST

    def at(self, age: Fraction) -> list[arb]:
        while self.reached < age or not self.cells:
            self._advance()
        cell = self.cells[max(bisect_right(self.cells, age, key=lambda cell: cell.start) - 1, 0)]
        return cell.at(exactly((age - cell.start) / cell.width))

    def integral(self, weights: Mapping[int, Form], lower: Fraction, upper: Fraction) -> arb:
        """Of the sum of each probability times its weight, which is a form in `AGE`."""
        self.at(upper)
        first = max(bisect_right(self.cells, lower, key=lambda cell: cell.start) - 1, 0)
        result = arb(0)
        for cell in (cell for cell in self.cells[first:] if cell.start < upper):
            start, end = max(lower, cell.start), min(upper, cell.start + cell.width)
            result += sum(_weighted(cell, state, weight, start, end) for state, weight in weights.items())
        return result

    def _advance(self) -> None:
        start = self.reached
        stretch = next((one for one in self.stretches if one.end is None or start < one.end), None)
        if stretch is None or stretch.rates is None:
            raise Unknown("an intensity is not known at this age")
        sources = sorted({origin for origin, *_ in stretch.rates})
        living = sum((abs(self._row[state]) for state in sources), arb(0))
        tolerance = arb(2) ** -ERROR_BITS
        width = min(2 * self._width, _LONGEST)
        while not (
            found := self._generator(
                stretch, start, width := _within(width, start, stretch), tolerance / (living + tolerance)
            )
        ):
            if (width := width / 2) < _SHORTEST:
                raise Unknown("an intensity is not smooth")
        rows, defect = _solution(arb_mat(1, self.size, self._row), *found, sources, tolerance)
        polynomials = [arb_poly([row[0, state] for row in rows]) for state in range(self.size)]
        self.cells.append(Cell(start, width, polynomials, (self._error + defect).upper()))
        last = [polynomial(arb(1)) for polynomial in polynomials]
        self._error = (self._error + defect + sum(entry.rad() for entry in last)).upper()
        self._row, self.reached, self._width = [entry.mid() for entry in last], start + width, width

    def _generator(
        self, stretch: Stretch, start: Fraction, width: Fraction, tolerance: arb
    ) -> tuple[list[arb_mat], list[arb]] | None:
        """The Taylor coefficients of the step times the matrix, and their norms, and then the remainder's."""
        matrices, sizes, rest = list[arb_mat](), list[list[arb]](), arb(0)
        for origin, target, rate in stretch.rates or ():
            coefficients, remainder = expansion(rate * width, start, width, tolerance / 2**20)
            if not remainder < tolerance:
                return None
            rest += 2 * remainder
            for degree, value in enumerate(coefficients):
                if degree == len(matrices):
                    matrices.append(arb_mat(self.size, self.size))
                    sizes.append([arb(0)] * self.size)
                matrices[degree][origin, target] += value
                matrices[degree][origin, origin] -= value
                sizes[degree][origin] += 2 * abs(value)
        norms = [max(size.upper() for size in line) for line in sizes]
        return (matrices, [*norms, rest]) if sum(norms, arb(0)) < 2 * _MOST_EXITS else None


def _within(width: Fraction, start: Fraction, stretch: Stretch) -> Fraction:
    return width if stretch.end is None else min(width, stretch.end - start)


def _solution(
    first: arb_mat, matrices: list[arb_mat], norms: list[arb], sources: list[int], tolerance: arb
) -> tuple[list[arb_mat], arb]:
    """The Taylor coefficients of y, from y′ = yQ, and a bound on y′ − yQ once they are cut off."""
    rows, sizes = [first], list[arb]()
    tails = list(accumulate(reversed(norms)))[::-1]
    for order in range(_MOST_ORDER):
        spend(1 + len(matrices) * first.ncols() // 16)
        sizes.append(sum((abs(rows[-1][0, state]) for state in sources), arb(0)))
        if order % 4 == 0 and sizes[-1] < tolerance:
            defect = sum(
                (size * tails[min(order - m, len(matrices))] for m, size in enumerate(sizes)), arb(0)
            )
            if defect < 16 * tolerance + 2 * sum(sizes, arb(0)) * norms[-1]:
                return rows, defect
        products = (row * matrix for row, matrix in zip(reversed(rows), matrices, strict=False))
        rows.append(sum(products, arb_mat(1, first.ncols())) / (order + 1))
    raise Unknown("a Taylor series converges too slowly")


def _weighted(cell: Cell, state: int, weight: Form, start: Fraction, end: Fraction, depth: int = 0) -> arb:
    """The integral of one probability times its weight, over a part of a step."""
    if start >= end:
        return arb(0)
    coefficients, remainder = expansion(weight, start, end - start, arb(0))
    size = sum(map(abs, coefficients), arb(0))
    if not remainder <= size * arb(2) ** -ERROR_BITS:
        if depth > 12:
            raise Unknown("a weight is not smooth")
        middle = (start + end) / 2
        return sum(
            (_weighted(cell, state, weight, *ends, depth + 1) for ends in ((start, middle), (middle, end))),
            arb(0),
        )
    chance = cell.polynomials[state]
    if end - start != cell.width:
        chance = chance(
            arb_poly([exactly((start - cell.start) / cell.width), exactly((end - start) / cell.width)])
        )
    spend(8)
    area = (arb_poly(coefficients) * chance).integral()(arb(1))
    return (area + arb(0, (remainder + size * cell.error).upper())) * exactly(end - start)


def growth(form: Form) -> Iterator[tuple[arb, Fraction, arb]]:
    """The form as a sum of terms K xⁿ exp(λx), each as K, n and λ."""
    for part, coefficient in collect(expand(form, AGE), AGE).items():
        line = linear(exponent_of(part), AGE)
        if line is None or any(
            atom != AGE and atom.kind != "exp" and atom.args != (single(AGE),) for atom, _ in part
        ):
            raise Unknown("no bound for the tail")
        if any(atom.kind not in (AGE.kind, "exp", "base") for atom, _ in part):
            raise Unknown("no bound for the tail")
        degree = sum((Fraction(power) for atom, power in part if atom.kind != "exp"), Fraction(0))
        yield ball(coefficient) * ball(line[1]).exp(), degree, ball(line[0])


def least_from(form: Form, age: Fraction) -> arb:
    """A lower bound on an intensity from this age on."""
    try:
        parts = list(growth(form))
    except Unknown:
        return arb(0)
    if not all(size > 0 for size, *_ in parts):
        return arb(0)
    rising = (size * _shape(age, degree, rate) for size, degree, rate in parts if degree >= 0 and rate >= 0)
    return sum(rising, arb(0)).lower()


def tail(weight: Form, age: Fraction, decay: arb, stride: Fraction | None) -> arb:
    """A bound on the integral from this age on of |weight| exp(−decay · the years since), or on its sum."""
    result = arb(0)
    for size, degree, rate in growth(weight):
        fall = decay - rate - exactly(max(degree, Fraction(0)) / age)
        if not fall > 0:
            return arb.pos_inf()
        result += (
            abs(size)
            * _shape(age, degree, rate)
            / (fall if stride is None else 1 - (-fall * exactly(stride)).exp())
        )
    return result.upper()


def _shape(age: Fraction, degree: Fraction, rate: arb) -> arb:
    return exactly(age) ** exactly(degree) * (rate * exactly(age)).exp()
