"""How a function ends: the mean of its sines and cosines, and whether its integral is finite."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

from symlife.prover import algebra
from symlife.prover.one_variable.pieces import Smooth
from symlife.prover.polynomials.forms import INFINITE, Atom, Form, Monomial, Stuck, add, number, term
from symlife.prover.polynomials.sign_sets import POSITIVE

_JUST_OVER_ONE = Fraction(1001, 1000)


def is_wave(part: Atom) -> bool:
    return part.kind == "call" and part.args[0] in ("sin", "cos")


def apart(piece: Smooth) -> Iterator[tuple[Form, Smooth, Monomial]]:
    """Each term as its coefficient, a steady factor, and a product of waves."""
    for monomial, size in piece.form.split(piece.variable).items():
        waves = tuple(
            pair for pair in monomial if is_wave(pair[0]) and isinstance(pair[1], int) and pair[1] > 0
        )
        steady = term(tuple(pair for pair in monomial if pair not in waves))
        if any(is_wave(part) and part.has(piece.variable) for part in steady.atoms):
            raise Stuck("a sine or a cosine stands inside another function")
        yield size, piece.of(steady), waves


def averaged(piece: Smooth) -> Smooth:
    """With each wave's mean in its place. By Abel's test, that changes integrals to ∞ by a bounded amount."""
    parts = []
    for size, steady, waves in apart(piece):
        if waves and steady.last.infinite:
            raise Stuck("it swings ever more widely")
        parts.append(size * steady.form * _mean(waves, piece))
    return piece.of(add(parts))


def diverges(piece: Smooth) -> bool:
    """Whether its integral to ∞ is +∞ or finite, by comparison with 1/t and with 1/t^1.001."""
    mean, t = averaged(piece), piece.variable.form
    slow = mean.of(mean.form * t).last
    if slow == INFINITE or (not slow.infinite and piece.scope.holds(slow, POSITIVE)):
        return True
    if mean.of(mean.form * algebra.power(t, number(_JUST_OVER_ONE), piece.inside)).last.infinite:
        raise Stuck("its integral was not found")
    return False


def _mean(waves: Monomial, piece: Smooth) -> Fraction:
    """Of sinᵐφ cosⁿφ, by Wallis's formula."""
    lines = [angle.linear(piece.variable) for angle in {part.args[1] for part, _ in waves}]
    if len(lines) > 1 or not all(line and not piece.scope.vanishes(line[0]) for line in lines):
        raise Stuck("its swings have no one period")
    counts = [int(count) for _, count in waves]
    if any(count % 2 for count in counts):
        return Fraction(0)
    odd = math.prod(factor for count in counts for factor in range(1, count, 2))
    return Fraction(odd, math.prod(range(2, sum(counts) + 1, 2)))
