"""The ranges of a law: its pieces in order, and whether they join."""

from __future__ import annotations

from symlife.refuter.enclosure import exact
from symlife.terms import (
    INFINITY,
    TRUE,
    ZERO,
    Call,
    Cases,
    Compare,
    Condition,
    Pow,
    Term,
    conjuncts,
    map_parts,
    walk,
)
from symlife.theory.models.laws import Law, LawPiece
from symlife.theory.probability.thresholds import threshold
from symlife.theory.reading.algebra import (
    expand,
    tidy,
)
from symlife.theory.reading.letters import Letters


def interval(condition: Condition, name: str, known: Letters, whole: bool) -> tuple[Term | None, Term] | None:
    """The ends of the range that a condition gives a variable, if that is all it says."""
    lower: Term | None = None
    upper: Term = INFINITY
    for test in conjuncts(condition):
        if isinstance(test, Compare) and INFINITY in (test.left, test.right):
            continue
        found = threshold(test, name, known) if isinstance(test, Compare) else None
        if found is None:
            return None
        sign, bound = found
        if whole and sign in ("<", ">"):
            bound = tidy(bound + (1 if sign == ">" else -1))
        if sign[0] == ">" and (lower is None or known.at_most(lower, bound)):
            lower = bound
        elif sign[0] == "<" and known.at_most(bound, upper):
            upper = bound
        elif not (known.at_most(bound, lower or ZERO) if sign[0] == ">" else known.at_most(upper, bound)):
            return None
    return ZERO if lower is not None and known.at_most(lower, ZERO) else lower, upper


def pieces_of(whole_range: LawPiece, name: str, known: Letters) -> tuple[LawPiece, ...]:
    """A formula by cases as consecutive pieces. Cases that cannot be put in order stay one formula."""
    formula = whole_range.formula
    if not isinstance(formula, Cases):
        return (whole_range,)
    rows: list[LawPiece] = []
    otherwise: Term | None = None
    for condition, value in formula.branches:
        ends = interval(condition, name, known, whole=False)
        if ends is None:
            return (whole_range,)
        if condition == TRUE:
            otherwise = value
            break
        follows = bool(rows) and rows[-1].upper != INFINITY
        if not known.at_most(ends[1], ZERO):
            rows.append(LawPiece(ends[0] or (rows[-1].upper if follows else ZERO), ends[1], value))
    ordered, reached = list[LawPiece](), whole_range.lower
    while rows:
        row = next((row for row in rows if known.evaluated(row.lower - reached) == ZERO), None)
        if row is None:
            row = next(
                (row for row in rows if all(known.at_most(row.lower, other.lower) for other in rows)), None
            )
            if row is None or not known.at_most(reached, row.lower) or (ordered and otherwise is None):
                return (whole_range,)
            ordered += [] if otherwise is None else [LawPiece(reached, row.lower, otherwise)]
        if reached == INFINITY or known.at_most(row.upper, row.lower):
            return (whole_range,)
        rows.remove(row)
        ordered.append(row)
        reached = row.upper
    if otherwise is not None and not known.at_most(whole_range.upper, reached):
        ordered.append(LawPiece(reached, whole_range.upper, otherwise))
    if not ordered or not known.at_most(ordered[-1].upper, whole_range.upper):
        return (whole_range,)
    return tuple(ordered)


def jumps(law: Law, known: Letters) -> bool:
    """Whether survival may fall at an instant, since a piece does not evidently end where the next starts."""
    if law.form not in ("S", "l"):
        return False
    following = [*law.pieces[1:], *[LawPiece(law.pieces[-1].upper, INFINITY, ZERO)] * law.closed]
    return any(
        isinstance(part, Cases | Call) and _is_a_step(part)
        for piece in law.pieces
        for part in walk(piece.formula)
    ) or any(
        not vanishes(law.formula(piece, piece.upper) - law.formula(after, piece.upper), known)
        and exact(law.formula(piece, piece.upper) - law.formula(after, piece.upper)) != 0
        for piece, after in zip(law.pieces, following, strict=False)
    )


def _is_a_step(part: Cases | Call) -> bool:
    return isinstance(part, Cases) or part.name == "floor"


def at_zero_powers(value: Term, known: Letters) -> Term:
    """The tidy term, with 0 to a positive power taken as 0."""

    def visit(node: Term) -> Term:
        node = map_parts(node, visit)
        zero = (
            isinstance(node, Pow) and known.evaluated(node.base) == ZERO and known.is_positive(node.exponent)
        )
        return ZERO if zero else node

    return expand(visit(value))


def vanishes(value: Term, known: Letters) -> bool:
    return known.evaluated(at_zero_powers(value, known)) == ZERO


def replaced(node: Term, old: Term, new: Term) -> Term:
    return new if node == old else map_parts(node, lambda part: replaced(part, old, new))
