"""Survival curves that a reader can check by hand, with their numbers left open for the givens to fix."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from symlife.kernel.refutation import AGE, Who
from symlife.kernel.setting import Tabulated
from symlife.kernel.terms import ONE, TRUE, ZERO, Cases, Condition, Mul, Term, Var, compare, exp, term

MOST_KNOTS = 40


@dataclass(frozen=True)
class Shape:
    """How ℓ runs between knots and after the last, and the chances of surviving from each to the next."""

    between: str  # "line" or "force"
    tail: str  # "line", "square", "force", "halving" or "power"
    chances: str = ""  # with none, there are no knots
    step: Fraction = Fraction(1)
    causes: str = "shares"  # of one curve: "shares" that are constant, or "varying"; or each "apart"


SHAPES = (
    Shape("line", "line"),
    Shape("force", "force"),
    Shape("line", "line", "9/10 1/2 4/5 1/4", causes="varying"),
    Shape("line", "square", causes="apart"),
    Shape("force", "halving", "1/2 9/10 1/5 4/5", causes="apart"),
    Shape("line", "halving", "1/5 9/10 1/2", Fraction(1, 2), "varying"),
    Shape("line", "halving", "9/10 4/5 1/2"),
    Shape("line", "line", "1 1/10 9/10 1/2 1", Fraction(1, 2), "apart"),
    Shape("force", "halving", "99/100 9/10", causes="varying"),
    Shape("force", "power"),
    Shape("line", "line", "1/100 1 1/2", Fraction(1, 4), "varying"),
    Shape("force", "halving", "4/5 1/2"),
)
SHARES = [Fraction(n, 20) for n in (5, 12, 2, 16)]

Segment = tuple[Fraction, Term, Term]  # its first age; survival from there to `AGE`, and to the next


@dataclass
class Draft:
    """Curves in open numbers. Each has a first value, and each of `margins` must not be negative."""

    shape: Shape
    curves: dict[Who, Term] = field(default_factory=dict)
    numbers: dict[str, Fraction] = field(default_factory=dict)
    margins: list[Term] = field(default_factory=list)

    def number(self, value: Fraction | int, most: int | None = None) -> Term:
        letter = Var(f"number#{len(self.numbers)}")
        self.numbers[letter.name] = Fraction(value)
        self.margins += [letter] if most is None else [letter, most - letter]
        return letter

    def add_life(
        self, who: Who, ages: Iterable[Fraction], causes: int, apart: bool, law: Term | None
    ) -> None:
        """`law` is the life's survival function, where the givens fix it and leave its causes open."""
        first, turn = who.selected or Fraction(0), len(self.curves)
        knots = _knots(first, sorted(ages), self.shape)
        oldest = max([first, *ages])
        if causes and (apart or (self.shape.causes == "apart" and law is None)):
            radix = self.number(100)
            parts = [
                _joined(self._segments(knots, oldest, turn + j), ONE if j else radix) for j in range(causes)
            ]
            self.curves[who] = Mul(tuple(parts))
        else:
            segments = self._segments(knots, oldest, turn)
            self.curves[who] = _joined(segments, self.number(100 if knots[1:] else _round_above(oldest + 4)))
            if law is not None:
                segments = [(first, law, ONE)]
            rows = [
                self._shares(causes, n) for n in range(len(segments) if self.shape.causes == "varying" else 1)
            ]
            parts = [
                _joined(
                    [(a, s ** r[j], p ** r[j]) for (a, s, p), r in zip(segments, itertools.cycle(rows))], ONE
                )
                for j in range(causes)
            ]
        self.curves.update({who._replace(cause=j): part for j, part in enumerate(parts, 1)})

    def _shares(self, causes: int, turn: int) -> list[Term]:
        shares = [self.number(SHARES[(turn + j) % 4] / max(1, causes - 1)) for j in range(causes - 1)]
        self.margins.append(last := 1 - sum(shares, ZERO))
        return [*shares, last]

    def _segments(self, knots: list[Fraction], oldest: Fraction, turn: int) -> list[Segment]:
        chances = [*map(Fraction, self.shape.chances.split())]
        segments = []
        for n, (start, end) in enumerate(itertools.pairwise(knots)):
            p, part = self.number(chances[(n + turn) % len(chances)], 1), (AGE - start) / (end - start)
            segments.append((start, 1 - (1 - p) * part if self.shape.between == "line" else p**part, p))
        start, t = knots[-1], AGE - knots[-1]
        if self.shape.tail in ("line", "square"):
            end = _round_above(oldest + 4) * (1 + turn % 2) if len(knots) == 1 else math.floor(oldest) + 3
            end = max(end, math.floor(start) + 2)
            left = 1 - t / (end - start)
            return [
                *segments,
                (start, left if self.shape.tail == "line" else left**2, ZERO),
                (Fraction(end), ONE, ONE),
            ]
        tails: dict[str, Callable[[], Term]] = {
            "force": lambda: exp(-self.number(Fraction(1 + turn, 10)) * t),
            "halving": lambda: self.number(Fraction(1, 2), 1) ** t,
            "power": lambda: (1 + t) ** -(4 + turn),
        }
        return [*segments, (start, tails[self.shape.tail](), ONE)]


def _round_above(age: Fraction) -> int:
    return 10 if age <= 10 else 100 * math.ceil(age / 100)


def _knots(first: Fraction, ages: Sequence[Fraction], shape: Shape) -> list[Fraction]:
    """The ages that matter, one inside each long gap, and a few steps from the youngest."""
    if not shape.chances:
        return [first]
    ages = [age for age in ages if age >= first] or [first]
    steps = [math.floor(ages[0]) + shape.step * n for n in range(1, 4)]
    middles = [Fraction((a + b) // 2) for a, b in itertools.pairwise(ages) if b - a >= 2]
    return sorted(
        list(dict.fromkeys([first, *ages, *(a for a in steps + middles if a > first)]))[:MOST_KNOTS]
    )


def _joined(segments: Sequence[Segment], radix: Term) -> Term:
    branches: list[tuple[Condition, Term]] = []
    so_far = [radix]
    for (_, survival, chance), following in zip(segments, [*segments[1:], None], strict=True):
        branches.append((compare(AGE, "<", following[0]) if following else TRUE, Mul((*so_far, survival))))
        so_far.append(chance)
    return Cases(tuple(branches))


def through_table(table: Tabulated, who: Who, shape: Shape) -> Term | None:
    """A curve that agrees with the table: level before it, and halving each year after it."""
    ages = range(math.ceil(who.selected or 0), table.last_age + 1)
    points = [(age, lives) for age in ages if (lives := table.lives(who.life, age)) is not None]
    if not points:
        return None
    pieces: list[tuple[int, Term]] = [(0, term(points[0][1]))]
    for (a, start), (b, end) in itertools.pairwise(points):
        part = (AGE - a) / (b - a)
        pieces.append((a, start + (end - start) * (part if shape.between == "line" else part**2)))
    pieces.append((points[-1][0], points[-1][1] * 2 ** (points[-1][0] - AGE)))
    return _bisected(pieces)


def _bisected(pieces: Sequence[tuple[int, Term]]) -> Term:
    if len(pieces) == 1:
        return pieces[0][1]
    half = len(pieces) // 2
    return Cases(
        ((compare(AGE, "<", pieces[half][0]), _bisected(pieces[:half])), (TRUE, _bisected(pieces[half:])))
    )
