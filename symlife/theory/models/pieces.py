"""The ranges of a law: its pieces in order, and the age at which it leaves no one alive."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from symlife.errors import Meaningless
from symlife.refuter.enclosure import exact
from symlife.terms import (
    INFINITY,
    TRUE,
    ZERO,
    Call,
    Cases,
    Compare,
    Condition,
    Life,
    Num,
    Pow,
    Term,
    call,
    conjuncts,
    letters,
    map_parts,
    substitute,
    walk,
)
from symlife.theory.models.laws import Law, LawPiece
from symlife.theory.probability.thresholds import falling_zero, threshold
from symlife.theory.reading.algebra import (
    addends,
    as_power,
    coefficient,
    expand,
    factors,
    product,
    tidy,
)
from symlife.theory.reading.letters import Letters

comparisons = conjuncts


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


def with_its_limit(law: Law, known: Letters) -> Law:
    """A survival function that has reached 0 stays 0, unless a stated range goes on past that age."""
    *earlier, last = law.pieces
    if law.form == "p" and not law.closed and last.upper == INFINITY:
        return _until_all_die(law, known)
    if law.closed or law.form not in ("S", "l", "mu"):
        return law
    if earlier and law.form != "mu" and tidy(last.formula) == ZERO:
        return replace(law, pieces=tuple(earlier), closed=True)
    formula, name = tidy(last.formula), law.variable.name
    ends = _poles(formula, name, known) if law.form == "mu" else zeros(formula, name, known)
    ends = [end for end in ends if not known.at_most(end, last.lower)]
    if not ends and law.form != "mu" and not law.as_it_stands and last.upper == INFINITY:
        ends = _charted_zero(law, known)
    if law.as_it_stands and law.form != "mu":
        ends = [end for end in ends if known.evaluated(end - last.upper) == ZERO]
    first = next((end for end in ends if all(known.at_most(end, other) for other in ends)), None)
    if last.upper != INFINITY and any(known.evaluated(end - last.upper) == ZERO for end in ends):
        first = first or last.upper
    if first is not None and known.at_most(first, last.upper):
        return replace(law, pieces=(*earlier, replace(last, upper=first)), closed=True)
    at_end = last.upper != INFINITY and _vanishes(law.formula(last, last.upper), known)
    return replace(law, closed=at_end and law.form != "mu")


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
        not _vanishes(law.formula(piece, piece.upper) - law.formula(after, piece.upper), known)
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


def _vanishes(value: Term, known: Letters) -> bool:
    return known.evaluated(at_zero_powers(value, known)) == ZERO


def zeros(formula: Term, name: str, known: Letters) -> list[Term]:
    """Where the factors of a formula first come down to 0, as far as they are simple."""
    found: list[Term] = []
    for factor in factors(formula):
        if isinstance(factor, Pow):
            if known.is_positive(factor.exponent):
                found += zeros(factor.base, name, known)
        elif name in letters(factor) and (root := _first_zero(factor, name, known)):
            found.append(root)
    return found


def _first_zero(formula: Term, name: str, known: Letters) -> Term | None:
    starts_above = known.is_positive(at_zero_powers(substitute(formula, {name: ZERO}), known))
    return falling_zero(formula, name, known) if starts_above else None


def _charted(law: Law, known: Letters) -> Term | Fraction | None:
    """Where a concrete formula first comes down to 0, by a chart of its signs."""
    last = law.pieces[-1]
    formula, start = tidy(substitute(last.formula, known.numbers)), known.evaluated(last.lower)
    is_concrete = letters(formula) == {law.variable.name} and Life not in map(type, walk(formula))
    if not is_concrete or not isinstance(start, Num):
        return None
    if known.is_positive(substitute(formula, {law.variable.name: call("exp", law.variable)})):
        return None
    from symlife.prover.one_variable.sign_charts import first_zero  # slow to load, and seldom needed

    return first_zero(formula, law.variable, start.value)


def _until_all_die(law: Law, known: Letters) -> Law:
    """A law of rational yearly rates ends with the first whole age at which q is 1."""
    *earlier, last = law.pieces
    is_rational = exact(substitute(law.formula(last, last.lower + Fraction(1, 7)), known.numbers)) is not None
    age = _charted(law, known) if is_rational else None
    if isinstance(age, Term) and known.is_whole(age):
        return replace(law, pieces=(*earlier, replace(last, upper=tidy(age + 1))), closed=True)
    return law


def _charted_zero(law: Law, known: Letters) -> list[Term]:
    found = _charted(law, known)
    if isinstance(found, Fraction):
        raise Meaningless(
            f"{law.givens[0]} comes down to 0 near {float(found):.6g}, which has no exact form",
            hint="state the range on which it holds",
        )
    return [] if found is None else [found]


def _poles(force: Term, name: str, known: Letters) -> list[Term]:
    """Where the integral of a force is infinite, because it has a term c/(a − b·t)ⁿ and no negative one."""
    found: list[Term] = []
    for addend in addends(force):
        if coefficient(addend)[0] < 0:
            return []
        for factor in factors(addend):
            base, power = as_power(factor)
            root = _first_zero(base, name, known) if power <= -1 and name in letters(base) else None
            rest = product(other for other in factors(addend) if other != factor)
            if root is not None and known.is_positive(substitute(rest, {name: root})):
                found.append(root)
    return found


def replaced(node: Term, old: Term, new: Term) -> Term:
    return new if node == old else map_parts(node, lambda part: replaced(part, old, new))
