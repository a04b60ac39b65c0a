"""Numerical survival models for the oracle. Ages may be complex, which gives exact slopes from the right."""

import math
from functools import cache

from mpmath import fp, mp
from mpmath.calculus.quadrature import GaussLegendre

STEP = 1e-30
RULE = [(float(node), float(weight)) for node, weight in GaussLegendre(mp).calc_nodes(2, 60)]


class NoValue(Exception):
    """Undefined, divergent, or beyond the oracle's accuracy."""


def _panel(f, a, b):
    return sum(weight * f((a + b) / 2 + (b - a) / 2 * node) for node, weight in RULE) * (b - a) / 2


def _refined(f, a, b, rough, depth=0):
    cut = a + (b - a) * 0.4375
    left, right = _panel(f, a, cut), _panel(f, cut, b)
    if abs(left + right - rough) <= 1e-12 * (1 + abs(rough)):
        return left + right
    if depth == 40:
        if abs(left + right - rough) > 1e-8:
            raise NoValue
        return left + right
    return _refined(f, a, cut, left, depth + 1) + _refined(f, cut, b, right, depth + 1)


def integrate(f, a, b, kinks=()):
    if b < a:
        return -integrate(f, b, a, kinks)
    total, quiet, kinks = 0, 0, sorted(kink for kink in kinks if a < kink < b)
    while a < b:
        end = min(b, math.floor(a + 1e-9) + 1 if a < 16 or b < 200 else 2 * a, *kinks[:1])
        kinks = [kink for kink in kinks if kink > end]
        part = _refined(f, a, end, _panel(f, a, end))
        total, a = total + part, end
        quiet = quiet + 1 if abs(part) < 1e-14 * abs(total) or not part else 0
        if b == math.inf and quiet > 3 and a > 8 and not kinks:
            break
        if a > 1e12 or abs(total) > 1e30:
            raise NoValue
    return total


def add_up(f, first, last):
    total, quiet, k = 0, 0, first
    while k <= last:
        total, k = total + (part := f(k)), k + 1
        quiet = quiet + 1 if abs(part) < 1e-14 * abs(total) or not part else 0
        if last == math.inf and quiet > 60:
            break
        if k > first + 30_000 or abs(total) > 1e30:
            raise NoValue
    return total


class Curve:
    """ℓ, with the force that it implies and the ages of its kinks."""

    def __init__(self, lives, kinks=(), force=None):
        self.lives, self.kinks = lives, set(kinks)
        self.force = force or self._slope

    def _slope(self, age):
        value = complex(self.lives(complex(age, STEP)))
        if value.real <= 0:
            raise NoValue
        return -value.imag / STEP / value.real

    def density(self, age):
        """−ℓ′, which is 0 where no one is left."""
        return lives * self.force(age) if (lives := self.lives(age).real) > 0 else 0


def from_force(force, first, end, kinks, radix):
    @cache
    def hazard_to(year):
        return hazard_to(year - 1) + integrate(force, first + year - 1, first + year, kinks) if year else 0

    @cache
    def lives(age):
        if age >= end - 1e-12:
            return 0
        if age > 5000:
            return radix * fp.exp(-integrate(force, first, age, kinks))
        for year in range(0, whole := max(0, math.floor(age - first)), 200):  # keeps the recursion shallow
            if hazard_to(year) > 700:
                return 0
        return radix * fp.exp(-hazard_to(whole) - integrate(force, first + whole, age, kinks))

    return Curve(lives, {*kinks, end} - {math.inf}, force)


def from_rates(own, rivals, radix_age, radix):
    """Each rate is {start: (end, q)}. Exits fall evenly, and each of the rivals keeps its share of them.

    After the last rate the force is constant: were no one to die, there would be no mean to judge.
    """
    last = max(end for rates in rivals for end, _ in rates.values())

    def survival(age):
        result = 0.5 ** (age - last) if age.real >= last else 1
        for start, (end, q) in sorted(own.items()):
            if age.real >= start and (leaving := sum(rates[start][1] for rates in rivals)):
                part = (age - start) / (end - start) if age.real < end else 1
                result *= left ** (q / leaving) if abs(left := 1 - part * leaving) > 1e-14 else 0
        return result

    kinks = {age for start, (end, _) in own.items() for age in (start, end)} | {last}
    return Curve(lambda age: radix * survival(age) / survival(radix_age), kinks)


def product(curves):
    return Curve(
        lambda age: math.prod(curve.lives(age) for curve in curves),
        set().union(*(curve.kinks for curve in curves)),
        lambda age: sum(curve.force(age) for curve in curves),
    )


def interpolated(curve, assumption):
    def lives(age):
        whole = math.floor(age.real + 1e-12)
        s, a, b = age - whole, curve.lives(whole).real, curve.lives(whole + 1).real
        if assumption == "UDD":
            return (1 - s) * a + s * b
        if not b:
            return a if not s else 0
        return a * (b / a) ** s if assumption == "CFM" else 1 / ((1 - s) / a + s / b)

    return Curve(lives, range(60))


def sharing(whole, raw, cause):
    """A decrement that takes one share of the force of `whole` throughout each year."""

    @cache
    def share(year):
        gone = raw.lives(year).real - raw.lives(year + 1).real
        return (
            gone and integrate(lambda a: raw.lives(a).real * cause.force(a), year, year + 1, raw.kinks) / gone
        )

    def lives(age):
        years = range(math.floor(age + 1e-12) + 1)
        ratios = [(whole.lives(min(age, n + 1)) / whole.lives(n), share(n)) for n in years if whole.lives(n)]
        return math.prod(ratio**part for ratio, part in ratios)

    return Curve(lives, whole.kinks, lambda age: share(math.floor(age + 1e-12)) * whole.force(age))


def joined(select, ultimate, age):
    scale = ultimate.lives(age).real / select.lives(age).real
    return Curve(
        lambda a: ultimate.lives(a) if a.real >= age else scale * select.lives(a),
        {age, *select.kinks, *ultimate.kinks},
        lambda a: (ultimate if a >= age else select).force(a),
    )
