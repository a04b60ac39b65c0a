"""Concrete chains, and enclosures of their probabilities and of what is linear in them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from flint import arb

from symlife.records import record
from symlife.refuter.enclosure.balls import ball
from symlife.refuter.enclosure.effort import Unknown, spend
from symlife.refuter.enclosure.forms import (
    UNIT,
    ZERO,
    Form,
    Symbol,
    Undefined,
    collect,
    expand,
    linear,
    number,
    replace,
    single,
    total,
)
from symlife.refuter.enclosure.growth import rational
from symlife.refuter.enclosure.states import taylor
from symlife.refuter.enclosure.states.exact import Matrix, eigenvalues
from symlife.refuter.enclosure.states.taylor import AGE, ERROR_BITS, Stretch, Trajectory, precisely
from symlife.terms.states import Chain, Law

Entry = Any  # a Fraction, or else a ball; the two are never mixed in arithmetic

_TAIL_BITS = ERROR_BITS - 22
_MOST_BITS = 4000  # in an exact probability after many steps
_MOST_STRIDES = 2000


class Step(NamedTuple):
    start: Fraction
    end: Fraction
    matrix: Matrix


@record
class Filling:
    """What makes a chain concrete: the intensities that its laws leave open, or else matrices for some steps.

    The second is enough where nothing speaks of intensities, or of other ages.
    """

    laws: tuple[Law, ...] = ()
    steps: tuple[Step, ...] = ()

    def law(self, origin: int, target: int) -> Law | None:
        return next((law for law in self.laws if (law.origin, law.target) == (origin, target)), None)

    def row(self, chain: Chain, origin: int, start: Fraction, end: Fraction) -> list[Fraction]:
        if chain.laws or any(before.end != after.start for before, after in pairwise(self.steps)):
            raise Unknown("matrices are no model of laws")
        row = [Fraction(state == origin) for state in range(len(self.steps[0].matrix))]
        for step in self.steps:
            if not _is_stochastic(step.matrix, chain):
                raise Undefined("a matrix is not one of this chain")
            if step.start == start < end:
                row = [
                    sum((a * line[j] for a, line in zip(row, step.matrix, strict=True)), Fraction(0))
                    for j in range(len(row))
                ]
                start = step.end
        if start != end:
            raise Unknown("the model has no such step")
        return row


def _is_stochastic(matrix: Matrix, chain: Chain) -> bool:
    return len(matrix) == (len(chain.names) or len(matrix)) and all(
        sum(line) == 1
        and min(line) >= 0
        and all(not chain.names or j in chain.reach(i) for j, entry in enumerate(line) if entry)
        for i, line in enumerate(matrix)
    )


def bounded(value: arb) -> Form:
    """A constant that is known only to lie in the ball."""
    if not value.is_finite():
        raise Unknown("no enclosure")
    lower, upper = rational(value.lower()), rational(value.upper())
    return number(lower) if lower == upper else single(Symbol("enclosed", (lower, upper)))


class ConcreteChain:
    def __init__(self, stretches: Sequence[Stretch], size: int) -> None:
        self.stretches, self.size = stretches, size
        self._trajectories: dict[tuple[int, Fraction], Trajectory] = {}

    def rational(self, stretch: Stretch) -> Matrix | None:
        """The generator, if it is constant and its eigenvalues are rational."""
        matrix = [[Fraction(0)] * self.size for _ in range(self.size)]
        if stretch.rates is None:
            raise Unknown("an intensity is not known at this age")
        for origin, target, rate in stretch.rates:
            if rate.rational is None:
                return None
            matrix[origin][target] += rate.rational
            matrix[origin][origin] -= rate.rational
        found = tuple(map(tuple, matrix))
        return found if eigenvalues(found) else None

    def trajectory(self, origin: int, start: Fraction) -> Trajectory:
        return self._trajectories.setdefault(
            (origin, start), Trajectory(self.stretches, self.size, origin, start)
        )

    def probability(self, origin: int, target: int, start: Fraction, end: Fraction) -> Form:
        with precisely():
            return (
                bounded(self.trajectory(origin, start).at(end)[target])
                if start < end
                else number(int(origin == target))
            )


class Moving(NamedTuple):
    """A probability whose end moves with the variable of an integral or a sum."""

    chain: ConcreteChain
    origin: int
    target: int
    start: Fraction
    end: Form


def accumulated(
    body: Form,
    variable: Symbol,
    standing: Mapping[Symbol, Moving],
    lower: Fraction,
    upper: Fraction | None,
    whole: bool,
) -> tuple[Form, Form]:
    """The part of the body that holds no probability, and the integral or the sum of the rest."""
    groups: dict[tuple[ConcreteChain, int, Fraction, Fraction, Fraction], dict[int, Form]] = defaultdict(dict)
    for symbol, moving in standing.items():
        parts = collect(expand(body, symbol), symbol)
        body, weight = parts.pop(UNIT, ZERO), parts.pop(frozenset([(symbol, 1)]), ZERO)
        if not (weight.terms or parts):
            continue
        slope, offset = (part.rational for part in linear(moving.end, variable) or (ZERO, ZERO))
        if (
            parts
            or not slope
            or slope < 0
            or offset is None
            or any(not one.bounds for one in weight.symbols - {variable})
        ):
            raise Unknown("the body is not linear in probabilities from fixed ages")
        by_age = replace(weight, variable, (single(AGE) - offset) / slope) / (1 if whole else slope)
        groups[moving.chain, moving.origin, moving.start, slope, offset][moving.target] = by_age
    if any(not one.bounds for one in body.symbols - {variable}):
        raise Unknown("the body varies with another letter")
    with precisely():
        found = arb(0)
        for (chain, origin, start, slope, offset), weights in groups.items():
            path, first = chain.trajectory(origin, start), slope * lower + offset
            if upper is None:
                found += _for_ever(path, weights, first, slope if whole else None)
            else:
                found += path.integral(weights, first, slope * upper + offset)
        return body, bounded(found)


def _for_ever(path: Trajectory, weights: Mapping[int, Form], age: Fraction, stride: Fraction | None) -> arb:
    """It is taken on until a bound on what is left is negligible.

    A state that absorbs keeps what it has, and can gain no more than the others hold. They lose what they
    hold at least as fast as the least intensity into such states.
    """
    last = path.stretches[-1]
    rates = last.rates or ()
    living = sorted({origin for origin, *_ in rates})
    deaths = [total(rate for i, j, rate in rates if i == state and j not in living) for state in living]
    found = arb(0)
    for _ in range(_MOST_STRIDES):
        path.at(age + (stride or Fraction(1, 2**30)))
        if stride is None:
            found, age = found + path.integral(weights, age, path.reached), path.reached
        while stride is not None and age < path.reached:
            row = path.at(age)
            found += sum(
                ball(replace(weight, AGE, number(age))) * row[state] for state, weight in weights.items()
            )
            age += stride
        if age < last.start:
            continue
        row = path.at(age)
        left = sum((row[state] for state in living), arb(0)).upper()
        decay = min((taylor.least_from(rate, age) for rate in deaths), default=arb(0))
        bound = left * sum(
            taylor.tail(w, age, decay if state in living else arb(0), stride) for state, w in weights.items()
        )
        if bound < (abs(found) + 1) * arb(2) ** -_TAIL_BITS or (
            left < arb(2) ** -_TAIL_BITS and bound.is_finite()
        ):
            kept = (
                row[state] * _plain_tail(w, age, stride)
                for state, w in weights.items()
                if state not in living
            )
            return found + sum(kept, arb(0)) + arb(0, bound.upper())
        if left < arb(2) ** -_TAIL_BITS:
            break
    raise Unknown("no bound for the tail")


def _plain_tail(weight: Form, age: Fraction, stride: Fraction | None) -> arb:
    result = arb(0)
    for size, degree, rate in taylor.growth(weight):
        if degree:
            raise Unknown("no closed form for the tail")
        share = -rate if stride is None else 1 - (rate * taylor.exactly(stride)).exp()
        result += size * (rate * taylor.exactly(age)).exp() / share
    return result


class Walk:
    """A chain whose laws give the matrix of each step. Its rows are exact for as long as they stay short."""

    def __init__(self, chain: Chain) -> None:
        self.chain = chain
        self._matrices: dict[Fraction, list[tuple[Law, Entry]]] = {}
        self._rows: dict[tuple[int, Fraction], list[list[Entry]]] = {}

    def row(
        self, origin: int, start: Fraction, count: int, entry: Callable[[Law, Fraction], Form]
    ) -> list[Form]:
        states, step = self.chain.states, self.chain.step or 1
        rows = self._rows.setdefault((origin, start), [[Fraction(state == origin) for state in states]])
        with precisely():
            while len(rows) <= count:
                spend(len(self.chain.laws))
                before, matrix = rows[-1], self._matrix(start + (len(rows) - 1) * step, entry)
                if not all(_is_short(value) for value in (*before, *(value for _, value in matrix))):
                    before, matrix = list(map(_ball, before)), [(law, _ball(value)) for law, value in matrix]
                rows.append(
                    [
                        sum(before[law.origin] * value for law, value in matrix if law.target == state)
                        + 0 * before[0]
                        for state in states
                    ]
                )
            return [number(value) if isinstance(value, Fraction) else bounded(value) for value in rows[count]]

    def _matrix(self, age: Fraction, entry: Callable[[Law, Fraction], Form]) -> list[tuple[Law, Entry]]:
        if age not in self._matrices:
            forms = ((law, entry(law, age)) for law in self.chain.laws)
            found = [(law, ball(form) if form.rational is None else form.rational) for law, form in forms]
            if not (self.chain.euler or all(value >= 0 for _, value in found)):
                raise Undefined("a probability is negative")
            self._matrices[age] = found
        return self._matrices[age]


def _is_short(value: Entry) -> bool:
    return isinstance(value, Fraction) and value.denominator.bit_length() < _MOST_BITS


def _ball(value: Entry) -> Entry:
    return taylor.exactly(value) if isinstance(value, Fraction) else value
