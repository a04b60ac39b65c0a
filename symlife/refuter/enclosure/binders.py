"""Integrals, sums, products, derivatives, limits and "for all", taken piece by piece."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import TypeVar, cast

from symlife.refuter.enclosure import balls, calculus, forms
from symlife.refuter.enclosure.effort import Unknown, spend
from symlife.refuter.enclosure.forms import (
    ONE,
    ZERO,
    Atom,
    Form,
    Symbol,
    Undefined,
    collect,
    number,
    replace,
    single,
)
from symlife.refuter.enclosure.signs import Periodic, Signs, Value, vanishing

T = TypeVar("T")
Body = Callable[[Form], Value]

MOST_PIECES = 2_000
MOST_SUMMANDS = 50_000
FEW_SUMMANDS = 150


class Gone(Undefined):
    """An age that no one reaches is conditioned on."""


class Binders(Signs):
    diverged = False  # whether some integral or sum was infinite

    def total(self, values: list[Value]) -> Value:
        if float not in map(type, values):
            return forms.total(cast("list[Form]", values))
        infinite = {value for value in values if isinstance(value, float)}
        if len(infinite) > 1:
            raise Undefined("∞ − ∞")
        return infinite.pop()

    def order(self, left: Value, right: Value) -> int:
        a = left.rational if isinstance(left, Form) else None
        if a is not None and isinstance(right, Form) and (b := right.rational) is not None:
            gap = a.numerator * b.denominator - b.numerator * a.denominator
            return (gap > 0) - (gap < 0)
        return 0 if left == right else self.sign(self.total([left, -right]))

    def walk(
        self, body: Callable[[Form], T], lower: Form, upper: Form, whole: bool = False
    ) -> Iterator[tuple[Symbol, T, Form, Form]]:
        """The variable, the body's value, and the two ends, for each piece from `lower` to before `upper`."""
        for _ in range(MOST_PIECES):
            spend()
            if self.sign(upper - lower) <= 0:
                return
            with self.piece(lower, whole) as piece:
                result = body(single(piece.symbol))
            end = self.least([upper, *piece.breaks])
            end = -self.floor(-end) if whole else end
            self.confirm(piece, end)
            yield piece.symbol, result, lower, end
            lower = end
        raise Unknown("too many pieces")

    def last(self, body: Callable[[Form], T], lower: Form, whole: bool = False) -> tuple[Symbol, T, Form]:
        """The variable, the body's value and the start of the piece that has no end."""
        with self.piece(None, whole) as piece:
            result = body(single(piece.symbol))
        if not piece.breaks:
            return piece.symbol, result, lower
        start = self.least([lower - 1, *piece.breaks], -1)
        return piece.symbol, result, self.least([lower, self.floor(start) + 1 if whole else start], -1)

    def _period(self, signal: Periodic) -> Fraction:
        if signal.symbol != Symbol(f"v{len(self.pieces)}"):
            raise signal
        return signal.period

    def integral(self, body: Body, lower: Value, upper: Value) -> Value:
        if (direction := self.order(upper, lower)) <= 0:
            return -self.integral(body, upper, lower) if direction else ZERO
        if isinstance(lower, float):
            return self.total(
                [self.integral(lambda t: body(-t), ZERO, -lower), self.integral(body, ZERO, upper)]
            )
        parts = []
        if isinstance(upper, float):
            try:
                symbol, form, upper = self.last(body, lower)
            except Periodic as signal:
                period, start = self._period(signal), lower

                def cycle(k: Form) -> Value:
                    return self.integral(lambda s: body(start + k * period + s), ZERO, number(period))

                # Cycles that cancel within themselves would hide an integral that never settles.
                self._dies_away(body, start, period)
                return self.summation(cycle, ZERO, math.inf)
            parts.append(self._smooth_integral(form, symbol, upper, math.inf))
        parts += [self._smooth_integral(f, symbol, a, b) for symbol, f, a, b in self.walk(body, lower, upper)]
        return self.total(parts)

    def _smooth_integral(self, form: Value, symbol: Symbol, lower: Form, upper: Value) -> Value:
        if isinstance(form, float):
            raise Unknown("an infinite integrand")
        if not form.terms:
            return ZERO
        inside = lower + 1 if isinstance(upper, float) else (lower + upper) / 2
        with suppress(Unknown, Undefined):
            found, rest = calculus.antiderivative(
                form, symbol, lambda g: self.sign(replace(g, symbol, inside))
            )
            ends = [self.limit(found, symbol, upper, -1), -self.limit(found, symbol, lower)]
            if not rest.terms or all(isinstance(end, Form) for end in ends):
                return self._settled([*ends, self._leave("integral", rest, symbol, lower, upper)])
        return self._settled([self._leave("integral", form, symbol, lower, upper)])

    def _settled(self, parts: list[Value]) -> Value:
        result = self.total(parts)
        self.diverged |= isinstance(result, float)
        return result

    def _leave(self, kind: str, form: Form, symbol: Symbol, lower: Form, upper: Value) -> Value:
        """An atom for what has no closed form here. It is known to converge if it is a constant."""
        if not form.terms:
            return ZERO
        ends = [lower] if isinstance(upper, float) else [lower, upper]
        # ∫ ℓ(x + t) dt depends on x only through its ends, once the variable is shifted.
        shifts = [single(piece.symbol) for piece in self.pieces if kind == "integral"]
        for shift in [ZERO, *shifts]:
            groups = collect(replace(form, symbol, single(symbol) - shift), symbol)
            if all(other.bounds for part in groups for other in calculus.of(part).symbols - {symbol}):
                ends = [end + shift for end in ends]
                break
        else:
            groups = collect(form, symbol)
        scale = next(iter(groups.values()))
        if any(not (c / scale).constant for c in groups.values()) or not self.sign(scale):
            scale = ONE
        # Its variable is named for the atom's height, so that no substitution can capture it.
        body = forms.total(c / scale * calculus.of(part) for part, c in groups.items())
        bound = single(Symbol(f"bound{_height(body)}"))
        result = single(Atom(kind, bound, replace(body, symbol, bound), *ends))
        try:
            if result.constant and not next(balls.refinements(result)).is_finite():
                raise Unknown("no enclosure")
        except balls.Diverges as infinite:
            return infinite.value * self.sign(scale)
        return result * scale

    def summation(self, body: Body, lower: Form, upper: Value) -> Value:
        lower = -self.floor(-lower)
        if isinstance(upper, Form):
            return self._finite_sum(body, lower, self.floor(upper) + 1)
        if upper < 0:
            return ZERO
        try:
            symbol, form, start = self.last(body, lower, whole=True)
        except Periodic as signal:
            period = int(self._period(signal))
            if period > FEW_SUMMANDS:
                raise Unknown("too long a period") from None
            return self.total(
                [
                    self.summation(lambda k, r=r: body(lower + k * period + r), ZERO, upper)  # type: ignore[misc]
                    for r in range(period)
                ]
            )
        return self.total(
            [self._finite_sum(body, lower, start), self._smooth_sum(form, symbol, start, upper)]
        )

    def _finite_sum(self, body: Body, lower: Form, end: Form) -> Value:
        count = (end - lower).rational
        if count is None or count > FEW_SUMMANDS:
            with suppress(Unknown):
                pieces = self.walk(body, lower, end, whole=True)
                return self.total([self._smooth_sum(form, symbol, a, b) for symbol, form, a, b in pieces])
        return self.total([body(k) for k in self._indices(lower, end)])

    def _indices(self, lower: Form, end: Form) -> Iterator[Form]:
        count = (end - lower).rational
        if count is None or count > MOST_SUMMANDS:
            raise Unknown("too many terms")
        return (lower + k for k in range(int(count)))

    def _smooth_sum(self, form: Value, symbol: Symbol, lower: Form, end: Value) -> Value:
        if isinstance(form, float):
            raise Unknown("an infinite summand")
        found, rest = calculus.antidifference(form, symbol, self.sign)
        if not rest.terms:
            return self._settled([self.limit(found, symbol, end), -replace(found, symbol, lower)])
        if isinstance(end, Form):
            raise Unknown("no closed form")
        return self._settled([self._leave("series", form, symbol, lower, end)])

    def multiplication(self, body: Body, lower: Form, upper: Value) -> Value:
        lower = -self.floor(-lower)

        def factor(k: Form) -> Form:
            if isinstance(value := body(k), float):
                raise Unknown("an infinite factor")
            return value

        def logarithm(k: Form) -> Form:
            if self.sign(value := factor(k)) <= 0:
                raise Unknown("a factor is not positive")
            return forms.log(value)

        if isinstance(upper, float) or ((end := self.floor(upper) + 1) - lower).rational is None:
            diverged, exponent = self.diverged, self.summation(logarithm, lower, upper)
            self.diverged = diverged or exponent == math.inf
            return forms.exp(exponent) if isinstance(exponent, Form) else ZERO if exponent < 0 else exponent
        result = ONE
        for k in self._indices(lower, end):
            try:
                result *= factor(k)
            except Gone:
                if self.sign(result):
                    raise
        return result

    def _beside(self, body: Body, point: Form, side: int) -> tuple[Form, Symbol]:
        """The form of body(point ± h) for small h > 0, and h."""
        with self.piece(ZERO, tiny=True) as piece:
            form = body(point + single(piece.symbol) * side)
        if isinstance(form, float):
            raise Unknown("an infinite value")
        if piece.guesses:
            self.confirm(piece, self.least([number(Fraction(1, 1024)), *piece.breaks]))
        return form, piece.symbol

    def derivative(self, body: Body, point: Form, continuous: bool = False) -> Form:
        form, h = self._beside(body, point, 1)
        if not continuous and self.order(self.limit(form, h, ZERO), body(point)):
            raise Undefined("a jump has no derivative")
        if isinstance(result := self.limit(calculus.derivative(form, h), h, ZERO), float):
            raise Undefined("the slope is infinite")
        return result

    def approach(self, body: Body, point: Value, side: int) -> Value:
        if isinstance(point, Form):
            ways = [side] if side else [1, -1]
            first, *others = (self.limit(*self._beside(body, point, way), ZERO) for way in ways)
            if any(self.order(first, other) for other in others):
                raise Undefined("the limits from the two sides differ")
            return first
        if point < 0:
            return self.approach(lambda t: body(-t), math.inf, side)
        try:
            return self._at_last(body)
        except Periodic as signal:
            period = self._period(signal)
        # With recurring kinks, the only candidate is the limit along the starts of the cycles.
        level = ZERO
        with suppress(Unknown):
            if isinstance(found := self._at_last(lambda k: body(k * period), whole=True), Form):
                level = found
        self._dies_away(lambda t: self.total([body(t), -level]), ZERO, period)
        return level

    def _at_last(self, body: Body, whole: bool = False) -> Value:
        symbol, form, _ = self.last(body, ZERO, whole)
        return form if isinstance(form, float) else self.limit(form, symbol, math.inf)

    def _dies_away(self, body: Body, start: Form, period: Fraction) -> None:
        """Make sure that a body with recurring kinks tends to 0, whatever the place in the cycle."""

        def cycle(k: Form) -> None:
            for s, form, a, b in self.walk(lambda s: body(start + k * period + s), ZERO, number(period)):
                (index,) = k.symbols
                for value in (form, body(start + k * period + a)):
                    if isinstance(value, float) or not vanishing(value, index, s, a, b):
                        raise Unknown("it may not tend to 0")

        self.last(cycle, ZERO, whole=True)

    def always(self, holds: Callable[[Form], bool], whole: bool) -> bool:
        return self.onwards(holds, whole) and self.onwards(lambda t: holds(-t), whole)

    def onwards(self, holds: Callable[[Form], bool], whole: bool) -> bool:
        """Whether it holds at 0 and everywhere above."""
        try:
            _, finally_, start = self.last(holds, ZERO, whole)
        except Periodic as signal:
            period = self._period(signal)
            return self.onwards(
                lambda k: self._throughout(lambda s: holds(k * period + s), number(period), whole), True
            )
        return finally_ and holds(start) and self._throughout(holds, start, whole)

    def _throughout(self, holds: Callable[[Form], bool], end: Form, whole: bool) -> bool:
        if whole and end.rational is not None:
            return all(map(holds, self._indices(ZERO, end)))
        return all(inside and holds(a) for _, inside, a, _ in self.walk(holds, ZERO, end, whole))


def _height(form: Form) -> int:
    """How deeply integrals and series are nested in it."""
    return max(
        (
            (atom.kind in ("integral", "series")) + _height(arg)
            for part in form.terms
            for atom, _ in part
            for arg in atom.args
        ),
        default=0,
    )
