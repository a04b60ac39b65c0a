"""Integrals and sums from samples. Their radii are estimates of the error, and prove nothing."""

from __future__ import annotations

import math
from collections.abc import Callable

from flint import arb

from symlife.refuter.enclosure.effort import Unknown

# The value at a point, and a number for the cases that were taken there. Where two points differ in that
# number, the body may do anything between them.
Sampled = Callable[[float], tuple[arb, int]]

_TOLERANCE = 1e-6
_HORIZON, _FAR = 1024, 2**32  # an endless range is followed at least to the first, and at most to the second
_NARROW, _NARROWEST, _INSIDE = 2**-5, 2**-30, 2**-38
_DENSE, _MOST_TERMS = 32, 2048
# On [−1, 1]: each node, with its weight in Lobatto's rule of 4 points and in Kronrod's extension to 7.
_HALF = ((1.0, 1 / 6, 11 / 210), (math.sqrt(2 / 3), 0.0, 72 / 245), (math.sqrt(1 / 5), 5 / 6, 125 / 294))
_RULES = (*((-node, *weights) for node, *weights in _HALF), (0.0, 0.0, 16 / 35), *_HALF)


class _Total:
    def __init__(self, body: Sampled, has_steps: bool) -> None:
        self.body, self.has_steps = body, has_steps
        self.value = self.size = self.error = 0.0

    def sample(self, at: float) -> tuple[float, float, int]:
        value, cases = self.body(at)
        centre, radius = float(value), float(value.rad())
        if not math.isfinite(centre + radius):
            raise Unknown("a sample has no value")
        return centre, radius, cases

    def panel(self, lower: float, upper: float) -> None:
        """Add the integral over a finite range. Its ends are sampled from just inside, past any jump."""
        centre, half = (lower + upper) / 2, (upper - lower) / 2
        reach = half - min(half / 8, _INSIDE * max(1, abs(centre)))
        rough = fine = size = noise = 0.0
        cases = set()
        for node, lobatto, kronrod in _RULES:
            value, radius, taken = self.sample(centre + node * reach)
            rough, fine = rough + lobatto * value, fine + kronrod * value
            size, noise = size + kronrod * abs(value), noise + kronrod * radius
            cases.add(taken)
        # A kink in every year can fool both rules alike.
        error = (size / 10 if self.has_steps and half > 0.5 else abs(fine - rough)) * half
        is_smooth = len(cases) == 1 or half < _NARROW
        if is_smooth and error <= _TOLERANCE * (self.size + size * half) + 4 * noise * half:
            self.value, self.size = self.value + fine * half, self.size + size * half
            self.error += error + noise * half
        elif half < _NARROWEST:
            raise Unknown("the integrand does not settle")
        else:  # kinks tend to lie at round numbers
            step = 2.0 ** math.floor(math.log2(half * 1.01))
            middle = round(centre / step) * step
            self.panel(lower, middle)
            self.panel(middle, upper)

    def terms(self, lower: float, upper: float) -> None:
        """Add the terms from `lower` to before `upper`."""
        if upper - lower > _MOST_TERMS:
            raise Unknown("too many terms")
        for index in range(int(lower), int(upper)):
            value, radius, _ = self.sample(index)
            self.value, self.size, self.error = (
                self.value + value,
                self.size + abs(value),
                self.error + radius,
            )

    def onwards(self, add: Callable[[float, float], None], lower: float, offset: float) -> None:
        """Add ever longer stretches, but for those whose ends are alike and count for nothing."""
        start, width = math.floor(lower) + 4, 4
        add(lower, start)
        first = self.sample(start + offset)
        while width < _FAR:
            last = self.sample(start + width + offset)
            most = max(abs(first[0]), abs(last[0])) * width
            if (
                width == _DENSE
                and self.has_steps
                and abs(self.sample(_HORIZON + start)[0]) > _TOLERANCE * self.size
            ):
                raise Unknown("it falls too slowly to be followed step by step")
            if first[2] != last[2] or most > _TOLERANCE * self.size or (width < 16 and not most):
                add(start, start + width)
            elif width >= _HORIZON and abs(last[0]) * 2 <= abs(first[0]):
                self.error += 8 * most
                return
            else:
                self.error += most
            start, width, first = start + width, 2 * width, last
        raise Unknown("it may not converge")

    @property
    def ball(self) -> arb:
        return arb(self.value, self.error + self.size * 1e-9)


def integral(body: Sampled, lower: float, upper: float, has_steps: bool) -> arb:
    """`has_steps` says that the body takes the whole part of something."""
    if upper < lower:
        return -integral(body, upper, lower, has_steps)
    total = _Total(body, has_steps)
    if not math.isfinite(lower):
        raise Unknown("no first point")
    if upper == math.inf:
        total.onwards(total.panel, lower, 1 / 3)
    elif lower < upper:
        total.panel(lower, upper)
    return total.ball


def series(body: Sampled, lower: int) -> arb:
    total = _Total(body, has_steps=True)
    total.onwards(total.terms, lower, 0)
    return total.ball
