"""Survival curves that a reader can check by hand, with their numbers left open for the givens to fix."""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from symlife.records import record
from symlife.refuter.enclosure.evaluation import argument
from symlife.refuter.refutation import AGE, ConcreteLife
from symlife.terms import (
    ONE,
    TRUE,
    ZERO,
    Add,
    Cases,
    Condition,
    Mul,
    Term,
    Var,
    compare,
    exp,
    substitute,
    term,
)
from symlife.terms.setting import Tabulated

MOST_KNOTS = 130
DEATHS = " deaths"  # ends the name of an open number of deaths


@record
class Shape:
    """How ℓ runs between knots and after the last, and the chances of surviving from each to the next."""

    between: str  # a "line", also one set by "deaths"; or a constant force set as a "force" or by a "chance"
    tail: str  # one of `ENDING`; "force", "slight" or "strong"; "chance", "power", or "fading" (cause 1)
    numbers: str = ""  # the forces or chances, in turn; with none, there are no knots
    step: Fraction = Fraction(1)
    causes: str = "shares"  # of one curve: "shares" that are constant, or "varying"; or each "apart"
    one_knot: bool = False  # a step after the youngest age, whatever other ages matter
    middle: Fraction = Fraction(1, 2)  # how far into a long gap between ages its knot lies


HALF, QUARTER = Fraction(1, 2), Fraction(1, 4)
DE_MOIVRE, CONSTANT = Shape("line", "line"), Shape("force", "force")
ENDING: dict[str, Callable[[Term], Term]] = {  # survival, by the part of the way to the limiting age
    "line": lambda part: 1 - part,
    "square": lambda part: (1 - part) ** 2,
    "arch": lambda part: 1 - part**2,
}
_TWO_FORCES = Shape("force", "force", "1/2 1/5", causes="apart", one_knot=True)
_AT_THE_EDGE = (
    Shape("force", "strong"),
    Shape("line", "line", "0", one_knot=True),
    Shape("line", "line", "1", one_knot=True),
    Shape("force", "force", "0", one_knot=True),
    replace(_TWO_FORCES, step=HALF),
)
PLAIN = (DE_MOIVRE, CONSTANT, Shape("line", "arch"), _TWO_FORCES, Shape("line", "square"), *_AT_THE_EDGE)
PLAIN_CAUSES = (
    CONSTANT,
    DE_MOIVRE,
    Shape("line", "line", causes="apart"),
    _TWO_FORCES,
    Shape("line", "chance", "4/5", causes="varying", one_knot=True),
    *_AT_THE_EDGE,
)
EXTREME = (
    *_AT_THE_EDGE,
    Shape("force", "fading", causes="apart"),
    Shape("force", "power"),
    Shape("force", "slight"),
    Shape("line", "slight", "1/100", one_knot=True),
    Shape("line", "strong", "1", Fraction(9, 10), one_knot=True),
    Shape("line", "line", "0", Fraction(0), one_knot=True),
)
LATE_AND_EARLY = (Shape("line", "line", "1", middle=Fraction(999, 1000)), Shape("line", "line", "1/100"))
AWKWARD = (  # a limiting age after a kink, a year of no deaths, and a year in which all die
    Shape("line", "line", "1/3", HALF, "varying", one_knot=True),
    Shape("force", "strong", "0", one_knot=True),
    Shape("line", "line", "0", one_knot=True),
)
FAR_APART = (
    Shape("force", "strong"),
    Shape("force", "slight"),
    DE_MOIVRE,
    Shape("line", "slight", "1/2", HALF, one_knot=True),
    Shape("line", "strong", "1", Fraction(9, 10), one_knot=True),
    CONSTANT,
)
VARIED = (
    Shape("force", "force", "1/10 1/2 1/5 1", causes="apart"),
    Shape("line", "line", "9/10 1/2 4/5 1/4", causes="varying"),
    Shape("line", "square", causes="apart"),
    Shape("force", "force", "2 1/10 1/2", HALF, "apart"),
    Shape("line", "chance", "1/5 9/10 1/2", HALF, "varying"),
    Shape("line", "line", "1 1/10 9/10 1/2 1", HALF, "apart"),
    Shape("line", "line", "0"),
    Shape("line", "line", "1"),
    Shape("force", "fading", causes="apart"),
    Shape("force", "power"),
    Shape("force", "slight"),
    Shape("line", "line", "1/100 1 1/2", QUARTER, "varying"),
    Shape("force", "force", "0 1/100 5", causes="apart"),
)
# Data about single ages are most easily solved for chances.
GEOMETRIC, BY_DEATHS = Shape("chance", "chance"), Shape("deaths", "line", "5 10 20 30 40 60 80 100")
BY_BURSTS = Shape("deaths", "line", "1/10 9/10 2 5 6 12 25 26 50 51 120")  # early or late in a year
PLAIN_YEARS = (
    DE_MOIVRE,
    GEOMETRIC,
    *(Shape("line", "chance", first, causes="varying", one_knot=True) for first in ("4/5", "1/5", "1")),
    Shape("line", "line", "0", one_knot=True),
)
FITTING = (
    Shape("line", "line", "9/10 1/2 4/5 1/4", causes="varying"),
    Shape("line", "chance", "4/5 9/10 1/2", causes="apart"),
    CONSTANT,
    BY_DEATHS,
    Shape("chance", "chance", "1/2 9/10 1/5 4/5"),
    Shape("line", "chance", "1/5 9/10 1/2", HALF, "varying"),
    Shape("chance", "force", "99/100 9/10", causes="varying"),
    Shape("chance", "chance", "9/10 1/2", causes="apart"),
    Shape("line", "chance", "9/10 1/10 1", QUARTER, "apart"),
    DE_MOIVRE,
    Shape("deaths", "line", "2 3 7 15 25 35 45 55 70 150"),
)
SHARES = [Fraction(n, 10) for n in (4, 8, 2, 6)]


def erratic(seed: int) -> Shape:
    """Years in which no one dies beside years in which nearly all do: what breaks a false inequality."""
    chance = random.Random(seed)
    between, pool = ("line", "1 1/100 1/2 1 1/10 1 1/2 0") if seed % 3 else ("force", "0 1/100 1 5")
    numbers = " ".join(chance.choices(pool.split(), k=5))
    tail, step = chance.choice(("line", "force")), chance.choice((Fraction(1), Fraction(1), HALF, QUARTER))
    return Shape(between, tail, numbers, step, "varying" if between == "line" else "apart")


Segment = tuple[Fraction, Term, Term]  # its first age; survival from there to `AGE`, and to the next


@dataclass
class Draft:
    """Curves in open numbers. Each has a first value, and each of `margins` must not be negative."""

    shape: Shape
    curves: dict[ConcreteLife, Term] = field(default_factory=dict)
    numbers: dict[str, Fraction] = field(default_factory=dict)
    margins: list[Term] = field(default_factory=list)

    def number(self, value: Fraction | int, most: int | None = None, kind: str = "") -> Term:
        letter = Var(f"number#{len(self.numbers)}{kind}")
        self.numbers[letter.name] = Fraction(value)
        self.margins += [letter] if most is None else [letter, most - letter]
        return letter

    def add_life(
        self, who: ConcreteLife, ages: Iterable[Fraction], causes: int, apart: bool, law: Term | None
    ) -> None:
        """`law` is the life's ℓ, where the givens fix it and leave its causes open."""
        first, turn = who.selected or Fraction(0), len(self.curves)
        ages = sorted(age for age in ages if age >= first) or [first]
        knots = _knots(first, ages, self.shape)
        if self.shape.between == "deaths" and not causes:
            self.curves[who] = self._by_deaths(first, ages, turn)
            return
        if causes and (apart or (self.shape.causes == "apart" and law is None)):
            radix = self.number(100)
            parts = [
                _joined(self._segments(knots, ages, turn + j), ONE if j else radix) for j in range(causes)
            ]
            self.curves[who] = Mul(tuple(parts))
        else:
            segments = self._segments(knots, ages, turn)
            radix = self.number(_round_above(ages[-1] + 4) if self.shape == DE_MOIVRE else 100)
            self.curves[who] = _joined(segments, radix)
            if law is not None:
                radix = substitute(law, {AGE.name: term(first)})
                segments = [(first, law / radix, ONE)]
            rows = [
                self._shares(causes, n) for n in range(len(segments) if self.shape.causes == "varying" else 1)
            ]
            parts = [
                _joined(
                    [(a, s ** r[j], p ** r[j]) for (a, s, p), r in zip(segments, itertools.cycle(rows))],
                    ONE if j else radix,
                )
                for j in range(causes)
            ]
        self.curves.update({who._replace(cause=j): part for j, part in enumerate(parts, 1)})

    def _by_deaths(self, first: Fraction, ages: list[Fraction], turn: int) -> Term:
        """Means and present values are linear in the deaths of each stretch. All start at 0 but the last."""
        later = [math.floor(ages[-1]) + Fraction(years) + turn for years in self.shape.numbers.split()]
        early = [part for part in map(Fraction, self.shape.numbers.split()) if part < ages[-1] - ages[0]]
        knots = sorted(
            {first, *ages, *(age + 1 for age in ages), *later, *(ages[0] + part for part in early)}
        )
        deaths = [self.number(int(age == knots[-2]), kind=DEATHS) for age in knots[:-1]]
        branches: list[tuple[Condition, Term]] = [
            (compare(AGE, "<", b), Add((deaths[n] * (b - AGE) / (b - a), *deaths[n + 1 :])))
            for n, (a, b) in enumerate(itertools.pairwise(knots))
        ]
        return Cases((*branches, (TRUE, ZERO)))

    def since_selection(self) -> Term:
        """A curve for lives selected at any age, with a chance for each of the first years."""
        years = [(Fraction(n), self.number(Fraction(9, 10), 1)) for n in range(4)]
        return _joined([(n, p ** (AGE - n), p) for n, p in years], ONE)

    def function(self, arguments: int, turn: int) -> Term:
        """A smooth formula, which differs from turn to turn. It is linear in its open numbers."""
        names = [argument(place) for place in range(arguments)]
        if turn % 4 == 2:
            parts = [exp(-name) for name in names]
        else:
            powers = (range(1, 2), range(1, 3), range(0), range(2, 5))[turn % 4]
            parts = [name if n == 1 else name**n for name in names for n in powers]
        parts += [Mul(tuple(names))] if arguments > 1 else []
        signs = (1, 1) if turn < 4 else (1, -1) if turn % 3 else (-1, 1)
        weights = [self._free(signs[n % 2] * (1 + (n + turn) % 3)) for n in range(len(parts) + 1)]
        return Add((weights[0], *(weight * part for weight, part in zip(weights[1:], parts, strict=True))))

    def _free(self, value: int) -> Term:
        letter = Var(f"number#{len(self.numbers)}")
        self.numbers[letter.name] = Fraction(value)
        return letter

    def _shares(self, causes: int, turn: int) -> list[Term]:
        shares = [self.number(SHARES[(turn + j) % 4] / max(1, causes - 1)) for j in range(causes - 1)]
        self.margins.append(last := 1 - sum(shares, ZERO))
        return [*shares, last]

    def _segments(self, knots: list[Fraction], ages: list[Fraction], turn: int) -> list[Segment]:
        numbers, oldest = [*map(Fraction, self.shape.numbers.split())], max(knots[0], *ages)
        segments: list[Segment] = []
        for n, (start, end) in enumerate(itertools.pairwise(knots)):
            value, part = numbers[(n + turn) % len(numbers)], (AGE - start) / (end - start)
            if self.shape.between == "force":
                force = self.number(value if end - start <= 4 else value / 10)
                segments.append((start, exp(-force * (AGE - start)), exp(-force * (end - start))))
            else:  # no one need die before the first age that matters
                p = self.number(1 if n == 0 and end <= ages[0] and self.shape.step else value, 1)
                segments.append((start, 1 - (1 - p) * part if self.shape.between == "line" else p**part, p))
        start, t = knots[-1], AGE - knots[-1]
        if self.shape.tail in ENDING:
            limit = _round_above(oldest + 4) * (1 + turn % 2) if len(knots) == 1 else math.floor(oldest) + 3
            end = Fraction(max(limit, math.floor(start) + 2))
            return [*segments, (start, ENDING[self.shape.tail](t / (end - start)), ZERO), (end, ONE, ONE)]
        tails: dict[str, Callable[[], Term]] = {
            "force": lambda: exp(-self.number(Fraction(1 + turn, 10)) * t),
            "chance": lambda: self.number(1 - Fraction(1, 2 + 3 * turn), 1) ** t,
            "fading": lambda: exp(-t / 10) if turn else (1 + exp(-t)) / 2,
            "strong": lambda: exp(-self.number(2 + turn) * t),
            "slight": lambda: exp(-self.number(Fraction(1, 10**5)) * t),
            "power": lambda: (1 + t) ** -(4 + turn),
        }
        return [*segments, (start, tails[self.shape.tail](), ONE)]


def _round_above(age: Fraction) -> int:
    return 10 if age <= 10 else 100 * math.ceil(age / 100)


def _knots(first: Fraction, ages: Sequence[Fraction], shape: Shape) -> list[Fraction]:
    """The ages that matter, one inside each long gap, and a few steps from the youngest."""
    if not shape.numbers:
        return [first]
    steps = [math.floor(ages[0]) + shape.step * n for n in range(1, 4)]
    if shape.one_knot:
        return sorted({first, max(first, steps[0])})
    middles = [
        Fraction(math.floor(a + (b - a) * shape.middle)) for a, b in itertools.pairwise(ages) if b - a >= 2
    ]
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


def through_table(table: Tabulated, who: ConcreteLife, causes: int, shape: Shape) -> dict[ConcreteLife, Term]:
    """Curves that agree with the table: level before it, and with few left soon after it."""
    ages = range(math.ceil(who.selected or 0), table.last_age + 1)
    points = [(age, lives) for age in ages if (lives := table.lives(who.life, age)) is not None]
    if not points:
        return {}
    if shape.between == "line" and points[-1][1]:
        points.append((points[-1][0] + 1, Fraction(0)))
    segments: list[Segment] = [(Fraction(0), ONE, ONE)] if points[0][0] else []
    pieces: list[tuple[int, Term]] = [(0, term(points[0][1]))]
    for (a, start), (b, end) in itertools.pairwise(points):
        part = (AGE - a) / (b - a)
        pieces.append((a, start + (end - start) * (part if shape.between == "line" else part**2)))
        segments += [(Fraction(a), pieces[-1][1] / start, term(end / start))] if start else []
    last, left = points[-1]
    pieces.append((last, left * term(2) ** (last - AGE)))
    segments.append((Fraction(last), term(2) ** (last - AGE), ONE))

    def share(cause: int, age: Fraction) -> Fraction:
        own, all_ = (table.leavers(who._replace(cause=j).life, int(age)) for j in (cause, None))
        return own / all_ if own is not None and all_ else Fraction(1, causes)

    return {who: _bisected(pieces)} | {
        who._replace(cause=j): _joined(
            [(a, s ** share(j, a), p ** share(j, a)) for a, s, p in segments],
            term(points[0][1] if j == 1 else 1),
        )
        for j in range(1, causes + 1)
    }


def _bisected(pieces: Sequence[tuple[int, Term]]) -> Term:
    if len(pieces) == 1:
        return pieces[0][1]
    half = len(pieces) // 2
    return Cases(
        ((compare(AGE, "<", pieces[half][0]), _bisected(pieces[:half])), (TRUE, _bisected(pieces[half:])))
    )
