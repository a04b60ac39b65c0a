"""Signs of forms in variables that each move over a piece, and the pieces on which those signs hold.

A variable starts at its anchor, and its piece ends at the first place where some sign that was asked
for may change. So a term with kinks, evaluated once, gives the smooth form that it has on that piece.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeVar

from flint import acb

from symlife.refuter.enclosure import balls, calculus
from symlife.refuter.enclosure.calculus import derivative
from symlife.refuter.enclosure.effort import Unknown, spend
from symlife.refuter.enclosure.forms import (
    UNIT,
    ZERO,
    Atom,
    Form,
    Monomial,
    Symbol,
    Undefined,
    collect,
    exp,
    expand,
    exponent_of,
    factored,
    fraction,
    linear,
    number,
    replace,
    single,
    single_base,
    total,
    vanishes,
)
from symlife.refuter.enclosure.growth import Tail, definite, rational
from symlife.refuter.enclosure.precision import working_precision

Value = Form | float  # a float is ±∞
T = TypeVar("T")
NEAR = Fraction(1, 2**24)
FAR = (4, 16, 64, 256, 1024, 2**14, 2**24, 2**48)


@dataclass
class Piece:
    """An open range beside the anchor, or for a whole variable the values from the anchor on.

    With no anchor it is the range that ends at +∞.
    """

    symbol: Symbol
    anchor: Form | None
    whole: bool = False
    tiny: bool = False  # it may be as short as we like
    breaks: list[Form] = field(default_factory=list)
    guesses: dict[Form, int] = field(default_factory=dict)  # signs to confirm once the end is known


class Periodic(Exception):
    """The kinks of a variable never end, but recur with this period."""

    def __init__(self, symbol: Symbol, period: Fraction) -> None:
        self.symbol, self.period = symbol, period


class Signs:
    def __init__(self) -> None:
        self.pieces: list[Piece] = []

    @contextmanager
    def piece(self, anchor: Form | None, whole: bool = False, tiny: bool = False) -> Iterator[Piece]:
        self.pieces.append(Piece(Symbol(f"v{len(self.pieces)}"), anchor, whole, tiny))
        try:
            yield self.pieces[-1]
        finally:
            self.pieces.pop()

    def innermost(self, form: Form) -> Piece:
        for piece in reversed(self.pieces):
            if piece.symbol in form.symbols:
                return piece
        raise Unknown("a variable has no range")

    def sign(self, form: Value) -> int:
        if isinstance(form, float):
            return 1 if form > 0 else -1
        if form.constant:
            return balls.constant_sign(form)
        piece = self.innermost(form)
        line = linear(form, piece.symbol)
        if line and line[0].constant:
            return self._line(piece, *line)
        with suppress(Unknown):
            if evident := self._evident(form):
                return evident
        if vanishes(form):
            return 0
        if not line and (factors := _separated(form, piece.symbol) or factored(form, piece.symbol)):
            return math.prod(map(self.sign, factors))
        if not line and (quotient := self._sign_of_quotient(form)):
            return quotient
        if piece.anchor is None:
            start, result = eventually(piece.symbol, lambda tail: definite(tail.growth(form).size))
            piece.breaks.append(number(start))
            return result
        if piece.tiny and (result := self.sign(self.limit(form, piece.symbol, piece.anchor))):
            return result
        if piece.whole and not line:
            piece.breaks.append(piece.anchor + 1)
            return self.sign(replace(form, piece.symbol, piece.anchor))
        if line:
            guess = self.sign(replace(form, piece.symbol, piece.anchor)) or self.sign(line[0])
        else:
            guess = self.sign(replace(form, piece.symbol, piece.anchor + NEAR))
        piece.guesses[form] = guess
        return guess

    def _line(self, piece: Piece, slope: Form, rest: Form) -> int:
        rising = self.sign(slope)
        if not rising:
            return self.sign(rest)
        root = -rest / slope
        if piece.anchor is None:
            piece.breaks.append(root)
            return rising
        ahead = self.sign(root - piece.anchor)
        if ahead > 0:
            piece.breaks.append(root)
        elif ahead == 0 and piece.whole:
            piece.breaks.append(root + 1)
            return 0
        return -rising if ahead > 0 else rising

    def _sign_of_quotient(self, form: Form) -> int:
        """The sign that is evident once the terms are over one denominator, or 0."""
        with suppress(Unknown):
            return math.prod(map(self._evident, fraction(form)))
        return 0

    def _evident(self, form: Form) -> int:
        """The sign that all terms share, or 0."""
        signs = set()
        for part, c in form.terms.items():
            result = 1 if c > 0 else -1
            for atom, e in part:
                if atom.kind != "exp":
                    found = self._atom_sign(atom)
                    result *= found if isinstance(e, int) and e % 2 else abs(found)
            signs.add(result)
        return sum(signs) if len(signs - {0}) == 1 else 0

    def _atom_sign(self, atom: Atom) -> int:
        if atom.kind == "log":
            return self.sign(atom.args[0] - 1)
        if atom.kind == "erfc" or (atom.kind in ("E1", "uppergamma") and self.sign(atom.args[-1]) > 0):
            return 1
        if atom.kind == "base" or isinstance(atom, Symbol) or single(atom).constant:
            return self.sign(single_base(atom))
        raise Unknown(f"no sign for {atom.kind}")

    def least(self, values: list[Form], side: int = 1) -> Form:
        best = values[0]
        for value in dict.fromkeys(values[1:]):
            if self.sign(best - value) == side:
                best = value
        return best

    def confirm(self, piece: Piece, end: Form) -> None:
        """Check the guessed signs, now that the piece is known to end at `end`."""
        assert piece.anchor is not None
        for form, guess in piece.guesses.items():
            ends = (piece.anchor, end - piece.whole)
            if linear(form, piece.symbol):
                signs = [self.sign(replace(form, piece.symbol, at)) * guess for at in ends]
                holds = min(signs) > 0 if piece.whole else min(signs) >= 0 and max(signs) > 0
            else:
                holds = guess != 0 and positive(form * guess, piece.symbol, *ends)
            if not holds:
                raise Unknown("a sign may change inside a piece")

    def floor(self, form: Form) -> Form:
        if form.constant:
            return number(_constant_floor(form))
        piece = self.innermost(form)
        line = linear(form, piece.symbol)
        if not line or (slope := line[0].rational) is None:
            raise Unknown("the floor of a curve")
        if not slope or (piece.whole and slope.denominator == 1):
            return single(piece.symbol) * slope + self.floor(line[1])
        if piece.anchor is None:
            raise Periodic(piece.symbol, Fraction(slope.denominator) if piece.whole else 1 / abs(slope))
        result = self.floor(replace(form, piece.symbol, piece.anchor))
        if self.sign(form - result) < 0:
            result -= 1
        self.sign(form - result - (slope > 0))
        return result

    def limit(self, form: Form, symbol: Symbol, point: Value, side: int = 1) -> Value:
        """The limit of a form that is defined on that side of the point."""
        t = single(symbol)
        if isinstance(point, Form) and self._continuous(form, symbol, point):
            return replace(form, symbol, point)
        if isinstance(point, Form):
            near = replace(form, symbol, point + t * side)
            with suppress(Unknown, Undefined):
                return self._at_zero(near, symbol)
            return self._at_infinity(replace(near, symbol, single(symbol, -1)), symbol)
        far = replace(form, symbol, -t) if point < 0 else form
        with suppress(Unknown):
            return self._at_infinity(far, symbol)
        return self._at_zero(replace(far, symbol, single(symbol, -1)), symbol)

    def _at_zero(self, form: Form, symbol: Symbol) -> Form:
        """By L'Hôpital's rule."""
        above, below = fraction(form)
        for _ in range(8):
            if not (self._continuous(above, symbol, ZERO) and self._continuous(below, symbol, ZERO)):
                break
            top, bottom = replace(above, symbol, ZERO), replace(below, symbol, ZERO)
            if self.sign(bottom):
                return top / bottom
            if self.sign(top):
                break
            above, below = derivative(above, symbol), derivative(below, symbol)
        raise Unknown("no limit was found")

    def _continuous(self, form: Form, symbol: Symbol, point: Form) -> bool:
        for atom, e in {factor for part in form.terms for factor in part if symbol in factor[0].symbols}:
            bound = atom.kind in ("integral", "series")
            if bound and symbol in atom.args[1].symbols:
                return False
            if not all(self._continuous(arg, symbol, point) for arg in atom.args):
                return False
            if atom.kind in ("log", "E1", "uppergamma") and not self.sign(
                replace(atom.args[-1], symbol, point)
            ):
                return False
            if e < 0 and atom.kind != "exp" and not self.sign(replace(single_base(atom), symbol, point)):
                return False
        return True

    def _at_infinity(self, form: Form, symbol: Symbol) -> Value:
        groups = collect(expand(form, symbol), symbol)
        level = groups.pop(UNIT, ZERO)
        if len(groups) == 1:
            ((part, c),) = groups.items()
            with suppress(Unknown):
                value = self._through_a_function(part, symbol)
                return level + c * value if isinstance(value, Form) else value * self._nonzero_sign(c)

        def limit(moving: Form) -> Value:
            def read(tail: Tail) -> Value:
                growth = tail.growth(moving)
                if (trend := tail.trend(growth)) or growth.size.is_zero():
                    return definite(growth.size) * math.inf if trend > 0 else ZERO
                # Level: the limit is exact if a part of the form cancels the rest.
                return self._level(moving, symbol)

            return eventually(symbol, read)[1]

        # Factors in the outer variables are no obstacle if every term vanishes.
        with suppress(Unknown):
            if all(limit(Form({part: Fraction(1)})) == ZERO for part in groups):
                return level
        result = limit(total(c * Form({part: Fraction(1)}) for part, c in groups.items()))
        return result if isinstance(result, float) else level + result

    def _nonzero_sign(self, form: Form) -> int:
        if not (sign := self.sign(form)):
            raise Unknown("0 times ∞")
        return sign

    def _through_a_function(self, part: Monomial, symbol: Symbol) -> Value:
        """The limit at ∞ of one exp, log or erfc, from that of its argument."""
        if all(atom.kind == "exp" for atom, _ in part):
            if isinstance(exponent := self.limit(exponent_of(part), symbol, math.inf), Form):
                return exp(exponent)
        elif len(part) == 1 and (factor := next(iter(part)))[0].kind in ("log", "erfc"):
            atom, e = factor
            argument = self.limit(atom.args[0], symbol, math.inf)
            if atom.kind == "log" and argument == math.inf:
                return math.inf if e > 0 else ZERO
            if atom.kind == "erfc" and e == 1 and isinstance(argument, float):
                return ZERO if argument > 0 else number(2)
        raise Unknown("no limit was found")

    def _level(self, form: Form, symbol: Symbol) -> Form:
        """The limit of a bounded form: a simple rational number from which it provably ceases to differ."""
        with working_precision(256):
            tail = Tail(symbol, 2**80, balls.ball)
            near = number(rational(tail.growth(form).size.mid()).limit_denominator(10**9))
            above, below = fraction(form - near)
            top, bottom = tail.growth(above), tail.growth(below)
            definite(bottom.size)
            gap = top._replace(rate=top.rate - bottom.rate, degree=top.degree - bottom.degree)
            if top.size.is_zero() or tail.trend(gap) < 0:
                return near
        raise Unknown("no limit was found")


def _separated(form: Form, symbol: Symbol) -> tuple[Form, ...]:
    """A form in several variables as a part in this one alone, a part without it, and a denominator."""
    if all(other.bounds for other in form.symbols - {symbol}):
        return ()
    above, below = fraction(form)
    first = next(iter(above.terms))
    outer = calculus.of(
        frozenset(f for f in first if symbol not in f[0].symbols and not single(f[0]).constant)
    )
    inner = total(Form({part: c}) / outer for part, c in above.terms.items())
    return (inner, outer, below) if all(other.bounds for other in inner.symbols - {symbol}) else ()


def _constant_floor(form: Form) -> int:
    if form.rational is not None:
        return math.floor(form.rational)
    nearest = round(rational(next(balls.refinements(form)).mid()))
    below = nearest - (balls.constant_sign(form - nearest) < 0)
    if balls.constant_sign(form - below) < 0 or balls.constant_sign(form - below - 1) >= 0:
        raise Unknown("a floor is in doubt")
    return below


def eventually(symbol: Symbol, read: Callable[[Tail], T]) -> tuple[int, T]:
    """The first start from which `read` can say something, and what it says."""
    for start in FAR:
        with suppress(Unknown), working_precision(balls.PRECISIONS[0] + 64):
            return start, read(Tail(symbol, start, balls.ball))
    raise Unknown("no bound at infinity")


def vanishing(form: Form, symbol: Symbol, other: Symbol, lower: Form, upper: Form) -> bool:
    """Whether the form tends to 0 as `symbol` grows, uniformly while `other` stays between two constants."""

    def falls(part: Form) -> bool:
        def read(tail: Tail) -> bool:
            growth = tail.ranging(part, other, lower, upper)
            return bool(growth.size.is_finite() and tail.trend(growth) < 0)

        return eventually(symbol, read)[1]

    return all(falls(calculus.of(part)) for part in collect(form, symbol))


def positive(form: Form, symbol: Symbol, lower: Form, upper: Form) -> bool:
    """Whether the form is proved positive strictly between two constants."""
    if not (lower.constant and upper.constant and all(s.bounds for s in form.symbols - {symbol})):
        return False
    work = iter(range(600))

    def search(g: Form, a: Form, b: Form, order: int, depth: int) -> bool:
        spend()
        if next(work, None) is None or not g.terms:
            return False
        if balls.real(balls.compiled(g)({symbol: acb(balls.ball(a).union(balls.ball(b)))})) > 0:
            return True
        signs = [_sign_at(g, symbol, end) for end in (a, b)]
        if -1 in signs:
            return False
        # It is positive if it moves away from an end where it is not negative.
        for sign, side in zip(signs, (1, -1), strict=True):
            promising = sign is not None and order < (1 if sign else 4)
            if promising and search(derivative(g, symbol) * side, a, b, order + 1, 0):
                return True
        middle = (a + b) / 2
        return (
            depth > 0
            and _sign_at(g, symbol, middle) == 1
            and all(search(g, *half, order, depth - 1) for half in ((a, middle), (middle, b)))
        )

    with working_precision(balls.PRECISIONS[0]):
        return search(form, lower, upper, 0, 16)


def _sign_at(form: Form, symbol: Symbol, point: Form) -> int | None:
    try:
        return balls.constant_sign(replace(form, symbol, point))
    except (Unknown, Undefined):
        return None
