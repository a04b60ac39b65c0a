"""How a form grows or decays, with bounds that hold from a stated point on."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from symlife.refuter.enclosure.effort import Unknown, spend
from symlife.refuter.enclosure.forms import (
    ONE,
    ZERO,
    Atom,
    Form,
    Monomial,
    Symbol,
    collect,
    expand,
    exponent_of,
    number,
    total,
    vanishes,
)

UP_TO_ONE = arb(0.5, 0.5)


def rational(point: arb) -> Fraction:
    """The value of a ball with no radius."""
    if not point.is_finite():
        raise Unknown("no finite bound")
    mantissa, exponent = map(int, point.man_exp())
    if abs(exponent) > 4_000_000:
        raise Unknown("too large or too small to write down")
    return mantissa * Fraction(2) ** exponent


class Growth(NamedTuple):
    """c(t) · t^degree · exp(rate · t), where c(t) stays inside `size`."""

    size: arb
    rate: Form = ZERO
    degree: Form = ZERO

    def times(self, other: Growth) -> Growth:
        return Growth(self.size * other.size, self.rate + other.rate, self.degree + other.degree)


class Tail:
    """The range t ≥ start, where start ≥ 4. `value` encloses a form that does not depend on t."""

    def __init__(self, symbol: Symbol, start: int | Fraction, value: Callable[[Form], arb]) -> None:
        self.symbol, self.value = symbol, value
        self.start = value(number(start))
        self._ranges: dict[Symbol, Growth] = {symbol: Growth(arb(1), ZERO, ONE)}

    def sign(self, form: Form) -> int:
        """The sign of a constant."""
        if form.rational is not None:
            return (form.rational > 0) - (form.rational < 0)
        if (ball := self.value(form)) > 0 or ball < 0:
            return 1 if ball > 0 else -1
        if vanishes(form):
            return 0
        raise Unknown("two rates of growth cannot be told apart")

    def trend(self, growth: Growth) -> int:
        """+1 if its scale grows without bound, −1 if it tends to 0, and 0 if it is level."""
        return self.sign(growth.rate) or self.sign(growth.degree)

    def _peak(self, rate: Form, degree: Form) -> arb:
        """The value at the start of a scale that falls from there on."""
        a, p = self.value(rate), self.value(degree)
        if self.sign(rate) and not a + p.max(0) / self.start < 0:
            raise Unknown("not yet falling")
        return (a * self.start + p * self.start.log()).exp()

    def bound(self, growth: Growth) -> arb:
        """All the values that it takes."""
        if (trend := self.trend(growth)) > 0:
            raise Unknown("unbounded")
        return growth.size * UP_TO_ONE * self._peak(growth.rate, growth.degree) if trend else growth.size

    def integral(self, growth: Growth) -> arb | float:
        """Its integral over the range. A float is ±∞."""
        a, p = self.value(growth.rate), self.value(growth.degree)
        if self.trend(growth._replace(degree=growth.degree + 1)) >= 0:
            return definite(growth.size) * math.inf
        peak = growth.size * self._peak(growth.rate, growth.degree)
        if self.sign(growth.rate):
            return peak * UP_TO_ONE / -(a + p.max(0) / self.start)
        return peak * self.start / -(p + 1)

    def growth(self, form: Form) -> Growth:
        spend()
        groups: dict[Monomial, list[Form]] = {}
        for symbol in self._ranges:
            form = expand(form, symbol)
        for part, c in form.terms.items():
            varying = frozenset(factor for factor in part if self._varies(factor[0]))
            groups.setdefault(varying, []).append(Form({part - varying: c}))
        sums = ((part, total(sizes)) for part, sizes in groups.items())
        return self._sum([self._term(part, c) for part, c in sums if not self._nil(c)])

    def ranging(self, form: Form, variable: Symbol, lower: Form, upper: Form) -> Growth:
        """The growth of a form in which another variable stays between bounded ends."""
        self._ranges[variable] = Growth(self.bound(self.growth(lower)).union(self.bound(self.growth(upper))))
        try:
            return self.growth(form)
        finally:
            del self._ranges[variable]

    def _nil(self, form: Form) -> bool:
        return len(form.terms) > 1 and self.value(form).contains(0) and vanishes(form)

    def _varies(self, atom: Atom) -> bool:
        return not atom.symbols.isdisjoint(self._ranges)

    def _sum(self, parts: list[Growth]) -> Growth:
        lead = parts[0] if parts else Growth(arb(0))
        for part in parts[1:]:
            if self.trend(Growth(part.size, part.rate - lead.rate, part.degree - lead.degree)) > 0:
                lead = part
        scale = Growth(arb(1), -lead.rate, -lead.degree)
        return lead._replace(size=sum((self.bound(part.times(scale)) for part in parts), arb(0)))

    def _term(self, part: Monomial, c: Form) -> Growth:
        result = Growth(self.value(c))
        for atom, e in part:
            if atom.kind != "exp":
                result = result.times(self._power(self._atom(atom), number(e)))
        exponent = exponent_of(part)
        return result.times(self._exp(exponent)) if exponent.terms else result

    def _power(self, base: Growth, exponent: Form) -> Growth:
        if exponent.rational is not None and exponent.rational.denominator == 1:
            size = base.size ** int(exponent.rational)
        else:
            size = (base.size.log() * self.value(exponent)).exp()
        if not size.is_finite():
            raise Unknown("a base may be 0")
        return Growth(size, expand(base.rate * exponent), expand(base.degree * exponent))

    def _atom(self, atom: Atom) -> Growth:
        if isinstance(atom, Symbol):
            return self._ranges[atom]
        if atom.kind in ("sin", "cos", "atan"):
            return Growth(arb(0, 2 if atom.kind == "atan" else 1))
        if atom.kind == "erfc":
            return Growth(2 * UP_TO_ONE)
        if atom.kind == "integral" and len(atom.args) == 4:
            # The mean value theorem, for a range that stays bounded.
            (variable,), (body, lower, upper) = atom.args[0].symbols, atom.args[1:]
            return self.ranging(body, variable, lower, upper).times(self.growth(upper - lower))
        if atom.kind not in ("base", "log"):
            raise Unknown(f"no bound for {atom.kind}")
        inner = self.growth(atom.args[0])
        if atom.kind == "base":
            return inner
        parts = [Growth(inner.size.log())]
        if self.sign(inner.rate):
            parts.append(Growth(self.value(inner.rate), ZERO, ONE))
        if self.sign(inner.degree):  # 0 ≤ log t ≤ 6 t^(1/16)
            parts.append(Growth(self.value(inner.degree) * 6 * UP_TO_ONE, ZERO, number(Fraction(1, 16))))
        return self._sum(parts)

    def _exp(self, exponent: Form) -> Growth:
        result, rest = Growth(arb(1)), []
        for part, c in collect(exponent, self.symbol).items():
            atom, e = next(iter(part), (None, 0))
            if atom and len(part) == 1 and e == 1 and c.symbols.isdisjoint(self._ranges):
                if atom == self.symbol:
                    result = result.times(Growth(arb(1), c))
                    continue
                if atom.kind == "log":
                    result = result.times(self._power(self.growth(atom.args[0]), c))
                    continue
            rest.append(c * Form({part: Fraction(1)}))
        inner = self.growth(total(rest))
        if self.trend(inner) <= 0:
            return result.times(Growth(self.bound(inner).exp()))
        if not inner.size < 0:
            raise Unknown("it may grow faster than any exponential")
        per_year = Growth(arb(1), -inner.rate, ONE - inner.degree)
        if self.trend(per_year) <= 0:  # the exponent is below −Kt
            return result.times(Growth(UP_TO_ONE, -_below(-inner.size / self.bound(per_year).upper())))
        if not self.value(inner.degree) * self.start.log() > 1:
            raise Unknown("t^p / log t is not yet rising")
        least = -inner.size * self.start ** self.value(inner.degree) / self.start.log()
        return result.times(Growth(UP_TO_ONE, ZERO, -_below(least)))


def _below(ball: arb) -> Form:
    return number(rational(ball.lower().min(arb(2) ** 200).lower()))


def definite(ball: arb) -> int:
    if not (ball > 0 or ball < 0):
        raise Unknown("the sign is in doubt")
    return 1 if ball > 0 else -1
