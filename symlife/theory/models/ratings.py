"""Rated lives, whose mortality a law gives in terms of another life's table or law."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction

from symlife import allowance
from symlife.records import record
from symlife.refuter.enclosure import exact, holds
from symlife.tables import LifeTable
from symlife.terms import (
    INFINITY,
    ONE,
    ZERO,
    Call,
    Force,
    Life,
    Lives,
    Num,
    Product,
    Sum,
    Syntax,
    Term,
    compare,
    exp,
    fresh,
    letters,
    substitute,
    term,
    walk,
)
from symlife.terms.setting import Setting
from symlife.theory.models.laws import Law, LawPiece
from symlife.theory.models.pieces import replaced
from symlife.theory.reading.algebra import linear, tidy, whole_number
from symlife.theory.reading.letters import KnownLetters, Letters

_OLDEST = 200  # the age up to which a rated q is watched for reaching 1
_HARDLY_ANY = 1e-6


@record
class TableAges:
    """The ages of which a table speaks."""

    first: int
    last: int
    left: Fraction | None  # the share of its lives that it has at the end; None unless none are to outlive it


def drawn_on(law: Law, pieces: Iterable[LawPiece] | None = None) -> list[tuple[Lives | Force, int | None]]:
    """Each ℓ and μ of another life in the law, and by how many years its age exceeds the law's own."""
    found: list[tuple[Lives | Force, int | None]] = []
    for part in (part for piece in pieces or law.pieces for part in walk(piece.formula)):
        if isinstance(part, Lives | Force) and part.life.name != law.life.name:
            line = linear(part.age - law.origin, law.variable.name)
            found.append((part, whole_number(line[1]) if line and line[0] == ONE else None))
    return found


def within_the_tables(law: Law, spans: Mapping[str, TableAges], setting: Setting | None = None) -> Law:
    """The law for the ages at which the tables that it draws on speak, and it describes a life."""
    origin, pieces, closed = whole_number(law.origin), list[LawPiece](), False
    if origin is None or law.form not in ("p", "mu") or not drawn_on(law):
        return law
    for piece in law.pieces:
        drawn = [(part, spans.get(part.life.name), shift) for part, shift in drawn_on(law, [piece])]
        known = [(span, origin + shift) for _, span, shift in drawn if span and shift is not None]
        lower, upper = whole_number(piece.lower), whole_number(piece.upper)
        if len(known) < len(drawn) or not known:
            pieces.append(piece)
            continue
        if lower is None or (upper is None and piece.upper != INFINITY):
            return law
        first = max(span.first - shift for span, shift in known)
        last = min(span.last - shift + (law.form == "p") for span, shift in known)
        lower, upper = max(lower, first), last if upper is None else min(upper, last)
        if setting and law.form == "mu" and len(drawn) == 1 and not pieces:
            lower = _after_a_negative_force(law, piece, drawn[0][0], range(lower, upper), setting)
        if lower < upper:
            if pieces and pieces[-1].upper != term(lower):
                return law
            pieces.append(LawPiece(term(lower), term(upper), piece.formula))
            closed = upper == last and len(drawn) == 1 and _empties(piece.formula, drawn[0][0], known[0][0])
    return replace(law, pieces=tuple(pieces), closed=closed) if pieces else law


def _after_a_negative_force(
    law: Law, piece: LawPiece, source: Lives | Force, years: range, setting: Setting
) -> int:
    """The first of the years from which on a table's force, less a constant, leaves no q below 0."""
    force = fresh("mu")
    line = linear(
        substitute(replaced(piece.formula, source, force), {v.letter: v.term for v in setting.values}),
        force.name,
    )
    if line and isinstance(line[1], Num) and line[1].value < 0:
        chance = Lives(source.life, source.age + 1) / Lives(source.life, source.age)
        for t in reversed(years):
            p = exact(substitute(chance, {law.variable.name: term(t)}), setting)
            if p and holds(compare(term(p) ** line[0] * exp(-line[1]), ">", 1)):
                return t + 1
    return years.start


def _empties(formula: Term, source: Lives | Force, span: TableAges) -> bool:
    """Whether a force in terms of a table's leaves no one, or hardly anyone, where that table ends."""
    force = fresh("mu")
    line = linear(replaced(formula, source, force), force.name) if isinstance(source, Force) else None
    if span.left is None or not line or not isinstance(line[0], Num) or line[0].value <= 0:
        return False
    return line[0].value >= 1 or float(span.left) ** float(line[0].value) < _HARDLY_ANY


def tabulated(law: Law, setting: Setting) -> LifeTable | None:
    """The table of a life whose q is a formula in other tables' figures, or whose age is rated up or down."""
    origin, lives = whole_number(law.origin), {whole_number(law.start) or 0: Fraction(100_000)}
    if origin is None or law.life != Life(law.life.name) or not drawn_on(law):
        return None
    for piece in law.pieces:
        lower, upper = whole_number(piece.lower), whole_number(piece.upper)
        if law.form == "mu" and isinstance(force := piece.formula, Force):
            piece = replace(piece, formula=Lives(force.life, force.age + 1) / Lives(force.life, force.age))
        elif law.form != "p":
            return None
        if lower is None or upper is None:
            return None
        for t in range(lower, upper):
            allowance.spend()
            last = law.closed and piece.upper == law.pieces[-1].upper and t + 1 == upper
            chance = Fraction(0) if last else exact(law.formula(piece, term(t)), setting)
            if chance is None or chance < 0:
                return None
            if chance > 1:  # a q below 0 describes no life, so the table starts after it
                lives = {origin + t + 1: Fraction(100_000)}
                continue
            lives[origin + t + 1] = lives[origin + t] * chance
            if not chance:
                return LifeTable(law.givens[0], lives, "q", has_radix=False)
    return LifeTable(law.givens[0], lives, "q", has_radix=False) if len(lives) > 1 else None


def until_none_are_left(law: Law, setting: Setting) -> Law:
    """A law whose q is capped at 1, without the cap and up to the first age at which that would act."""
    piece = law.pieces[-1]
    caps = [part for part in walk(piece.formula) if isinstance(part, Call) and part.name == "min"]
    lower = whole_number(piece.lower)
    if law.form != "p" or len(caps) != 1 or caps[0].args[1] != ONE or lower is None or not drawn_on(law):
        return law
    bare = replace(piece, formula=replaced(piece.formula, caps[0], caps[0].args[0]))
    upper, plain = whole_number(piece.upper) or _OLDEST, replace(setting, definitions=())
    chance = setting.unfold(bare.formula)
    if setting.table is None:  # the radix of a law cancels
        chance = replaced(chance, Lives(Life(), ZERO), ONE)
    for t in range(lower, upper):
        allowance.spend()
        survives = holds(compare(substitute(chance, {law.variable.name: term(t)}), ">", 0), plain)
        if survives is None:
            return law
        if not survives:
            return replace(law, pieces=(*law.pieces[:-1], replace(bare, upper=term(t + 1))), closed=True)
    return law if piece.upper == INFINITY else replace(law, pieces=(*law.pieces[:-1], bare))


def youngest_ages(names: Iterable[str], said: Iterable[Syntax], known: Letters) -> dict[str, Term]:
    """The youngest age at which each of these lives is spoken of, if all of its ages are whole."""
    parts = [part for node in said for part in walk(node)]
    for series in (part for part in parts if isinstance(part, Sum | Product)):
        known.whole.add(series.variable.name)
        if known.is_nonnegative(series.lower):
            known.nonnegative.add(series.variable.name)
    found = {}
    for name in names:
        own = [part for part in parts if isinstance(part, Lives | Force) and part.life.name == name]
        ages = list(dict.fromkeys(tidy(part.age) for part in own))
        if all(isinstance(part, Lives) for part in own) and all(map(known.is_whole, ages)):
            free = (age for age in ages if not any("#" in letter for letter in letters(age)))
            found[name] = next(
                (age for age in free if all(known.at_most(age, other) for other in ages)), ZERO
            )
    return found


def starting_at(law: Law, age: Term, known: KnownLetters) -> Law:
    """A law of yearly rates from that age on, which spares the product of the earlier rates."""
    time, (first, *later) = tidy(age - law.origin), law.pieces
    before_its_end = first.upper == INFINITY or known.is_positive(first.upper - time)
    if law.form != "p" or not (known.is_whole(time) and known.at_most(first.lower, time) and before_its_end):
        return law
    return replace(law, pieces=(replace(first, lower=time), *later))
