"""A law: a formula for one life's S, f, ℓ, μ or p over a range of ages, and the ℓ and μ that it defines."""

from __future__ import annotations

from dataclasses import replace

from symlife.records import record
from symlife.terms import (
    INFINITY,
    ONE,
    TRUE,
    ZERO,
    Alive,
    And,
    Call,
    Cases,
    Condition,
    Derivative,
    Force,
    Integral,
    Life,
    Lives,
    Pow,
    Product,
    Syntax,
    Term,
    Var,
    compare,
    exp,
    floor,
    fresh,
    substitute,
    walk,
)
from symlife.theory.models.statuses import later
from symlife.theory.reading.algebra import coefficient, tidy
from symlife.theory.reading.letters import KnownLetters

NO_FORCE = 1 / Alive(ZERO)  # μ is undefined where no one is left


@record
class LawPiece:
    lower: Term
    upper: Term
    formula: Term


@record
class Law:
    givens: tuple[str, ...]
    form: str  # "S", "f", "l", "mu", or "p" for a law of one-year probabilities
    life: Life
    variable: Var
    origin: Term  # the age at which the variable is 0
    pieces: tuple[LawPiece, ...]  # ascending, each starting where the last one ends
    closed: bool = False  # no one is left at the end of the last piece
    whole: bool = False  # it holds for whole values of the variable only
    parameters: frozenset[str] = frozenset()
    as_it_stands: bool = False  # its range was stated, so it does not end where it first reaches 0

    @property
    def start(self) -> Term:
        return tidy(self.origin + self.pieces[0].lower)

    @property
    def end(self) -> Term:
        return tidy(self.origin + self.pieces[-1].upper)

    @property
    def limit(self) -> Term | None:
        """The limiting age."""
        return self.end if self.closed else None

    @property
    def opens_with_a_limit(self) -> bool:
        """Whether it is a survival function with no value at 0 itself, as a lognormal one has none."""
        if self.form != "S" or self.pieces[0].lower != ZERO:
            return False
        return any(map(_is_singular, walk(self.formula(self.pieces[0], ZERO))))

    def formula(self, piece: LawPiece, t: Term) -> Term:
        return substitute(piece.formula, {self.variable.name: t})

    def survival(self, t: Term) -> Term:
        """Survival from the start of the law, as it is stated. For ℓ it is the number of lives."""
        *earlier, last = self.pieces
        rows = [(compare(t, "<", piece.upper), self._survival(piece, t)) for piece in earlier]
        return _cases([*rows, (TRUE, self._survival(last, t))])

    def _survival(self, piece: LawPiece, t: Term) -> Term:
        if self.form in ("S", "l"):
            return self.formula(piece, t)
        spans = [(other, other.upper) for other in self.pieces[: self.pieces.index(piece)]] + [(piece, t)]
        total: Term = ONE if self.form == "p" else ZERO
        for part, end in spans:
            s = fresh("k" if self.form == "p" else "s")
            if self.form == "p":
                total = total * Product(s, part.lower, end - 1, self.formula(part, s))
            else:
                total = later(total, Integral(s, part.lower, end, self.formula(part, s)))
        return total if self.form == "p" else exp(-total) if self.form == "mu" else 1 - total

    def _force(self, piece: LawPiece, t: Term) -> Term:
        if self.form == "mu":
            return self.formula(piece, t)
        s = fresh("s")
        density = self.formula(piece, t) if self.form == "f" else -Derivative(s, t, self.formula(piece, s))
        return density / Alive(self._survival(piece, t))

    def _lives(self, piece: LawPiece, t: Term) -> Term:
        first, survival = self.pieces[0], self._survival(piece, t)
        if self.form == "l":
            return survival
        if self.form == "S" and first.lower != ZERO:
            survival = survival / self.formula(first, first.lower)
        elif piece is first and self.opens_with_a_limit:
            survival = Cases(((compare(t, ">", 0), survival), (TRUE, ONE)))
        return Lives(self.life, self.start) * survival

    def define(self, value: Lives | Force, known: KnownLetters) -> Term:
        """ℓ or μ under the law. Outside its range they stay unknown, and ℓ is continuous."""
        life = value.life
        if life.name != self.life.name:
            return value
        law = self
        if (
            isinstance(self.life.selected, Var)
            and "#" in self.life.selected.name
            and life.selected is not None
        ):
            law = self._selected_at(self.life.selected.name, life.selected)
        matches: list[Condition] = []
        for own, other in ((law.life.selected, life.selected), (law.life.cause, life.cause)):
            if own is None or other is None:
                if own is not other:
                    return value
            elif known.is_positive(own - other) or known.is_positive(other - own):
                return value
            elif known.evaluated(own - other) != ZERO:
                matches.append(compare(other, "=", own))
        defined = law._at_any_age(replace(value, life=law.life), known)
        return Cases(((And(tuple(matches)), defined), (TRUE, value))) if matches else defined

    def _selected_at(self, name: str, age: Term) -> Law:
        put = {name: age}
        pieces = tuple(
            LawPiece(*(substitute(part, put) for part in vars(piece).values())) for piece in self.pieces
        )
        return replace(
            self, life=substitute(self.life, put), origin=substitute(self.origin, put), pieces=pieces
        )

    def _at_any_age(self, value: Lives | Force, known: KnownLetters) -> Term:
        t = tidy(value.age - self.origin)
        if not self.whole or (isinstance(value, Lives) and known.is_whole(t)):
            return self._at(value, t, known)
        # Between whole values the year's deaths are the law's, and fall as the unknown ℓ has them.
        ends = [Lives(self.life, later(self.origin, k)) for k in (floor(t), floor(t) + 1)]
        first, last = (self._at(end, k, known) for end, k in zip(ends, (floor(t), floor(t) + 1), strict=True))
        scale, unknown = (first - last) / (ends[0] - ends[1]), Lives(self.life, value.age)
        lives = last + scale * (unknown - ends[1])
        if isinstance(value, Lives):
            return Cases(((compare(floor(t), "=", t), self._at(value, t, known)), (TRUE, lives)))
        return scale * unknown * value / Alive(lives)

    def _at(self, value: Lives | Force, t: Term, known: KnownLetters) -> Term:
        first, last, is_force = self.pieces[0], self.pieces[-1], isinstance(value, Force)
        rows: list[tuple[Term, Term]] = []  # each value holds below the time beside it
        if self.start not in (ZERO, self.life.selected):
            scaled = self.form == "l" and not is_force
            rows.append((first.lower, self._continued(value, first, first.lower) if scaled else value))
        rows += [
            (piece.upper, self._force(piece, t) if is_force else self._lives(piece, t))
            for piece in self.pieces
        ]
        if self.closed:
            rows.append((INFINITY, NO_FORCE if is_force else ZERO))
        elif last.upper != INFINITY:
            rows.append((INFINITY, value if is_force else self._continued(value, last, last.upper)))
        branches: list[tuple[Condition, Term]] = []
        for end, result in rows:
            if end == INFINITY or known.is_positive(end - t):
                return _cases([*branches, (TRUE, result)])
            if not known.at_most(end, t):
                branches.append((compare(t, "<", end), result))
        raise AssertionError("the last row has no end")

    def _continued(self, lives: Term, piece: LawPiece, edge: Term) -> Term:
        return self._lives(piece, edge) * lives / Alive(Lives(self.life, later(self.origin, edge)))


def _is_singular(part: Syntax) -> bool:
    match part:
        case Call("log", (argument,)):
            return tidy(argument) == ZERO
        case Pow(base, exponent):
            return tidy(base) == ZERO and coefficient(tidy(exponent))[0] < 0
    return False


def _cases(branches: list[tuple[Condition, Term]]) -> Term:
    return Cases(tuple(branches)) if len(branches) > 1 else branches[0][1]
