"""The age at which a law leaves no one alive."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial, reduce

from symlife.errors import Meaningless
from symlife.prover import Prover
from symlife.prover.toolkit import Scope, Split, Stuck, Undefined, lift, normalise
from symlife.prover.toolkit import factor as factorised
from symlife.refuter.enclosure import exact
from symlife.terms import (
    INFINITY,
    ZERO,
    Call,
    Compare,
    Derivative,
    Life,
    Limit,
    Num,
    Pow,
    Term,
    Var,
    call,
    compare,
    letters,
    substitute,
    walk,
)
from symlife.terms.setting import Setting
from symlife.theory.models.laws import Law
from symlife.theory.models.pieces import at_zero_powers, vanishes
from symlife.theory.probability.polynomials import coefficients
from symlife.theory.probability.thresholds import falling_zero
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
    ends = ends or _by_a_limit(law, formula, known)
    ends = [end for end in ends if not known.at_most(end, last.lower)]
    if law.form != "mu" and not law.as_it_stands and last.upper == INFINITY:
        bases = (part.base if isinstance(part, Pow) else part for part in factors(formula))
        unsolved = [base for base in bases if name in letters(base) and not zeros(base, name, known)]
        more = (end for base in unsolved for end in _of_its_factors(base, name, known))
        ends += [end for end in more if not known.at_most(end, last.lower)]
        if not ends or not all(_stays_positive(base, law, known) for base in unsolved):
            ends = _charted_zero(law, known, ends) or ends
    if law.as_it_stands and law.form != "mu":
        ends = [end for end in ends if known.evaluated(end - last.upper) == ZERO]
    first = next((end for end in ends if all(known.at_most(end, other) for other in ends)), None)
    if ends and first is None and last.upper == INFINITY:
        first = reduce(partial(call, "min"), ends)
    if last.upper != INFINITY and any(known.evaluated(end - last.upper) == ZERO for end in ends):
        first = first or last.upper
    if first is not None and known.at_most(first, last.upper):
        return replace(law, pieces=(*earlier, replace(last, upper=first)), closed=True)
    at_end = last.upper != INFINITY and vanishes(law.formula(last, last.upper), known)
    return replace(law, closed=at_end and law.form != "mu")


def zeros(formula: Term, name: str, known: Letters) -> list[Term]:
    """Where the factors of a formula first come down to 0, as far as they are simple."""
    found: list[Term] = []
    for factor in factors(formula):
        if isinstance(factor, Pow):
            if known.is_positive(factor.exponent):
                found += zeros(factor.base, name, known)
        elif isinstance(factor, Call) and factor.name == "abs":
            found += [end for side in (1, -1) for end in zeros(tidy(side * factor.args[0]), name, known)]
        elif name in letters(factor) and (root := _first_zero(factor, name, known)):
            found.append(root)
    return found


def _first_zero(formula: Term, name: str, known: Letters) -> Term | None:
    """The other bound letter is an age at selection, which lies below the limiting age."""
    if (root := falling_zero(formula, name, known)) is None:
        return None
    start = at_zero_powers(
        substitute(formula, {one: ZERO for one in letters(formula) if one == name or "#" in one}), known
    )
    starts_above = known.is_positive(start) or _is_plain(compare(start, ">", 0), known)
    return root if starts_above else None


def _by_a_limit(law: Law, formula: Term, known: Letters) -> list[Term]:
    """Where a denominator comes to 0, if survival tends to 0 there or the force is at least c/(ω − t)."""
    t, found = law.variable, []
    below = (part.base for part in walk(formula) if isinstance(part, Pow) and as_power(part)[1] < 0)
    for base in dict.fromkeys(base for base in below if t.name in letters(base)):
        for end in zeros(base, t.name, known):
            body, sign = ((end - t) * formula, ">") if law.form == "mu" else (formula, "=")
            if _is_plain(compare(Limit(t, end, -1, body), sign, 0), known):
                found.append(end)
    return found


def _of_its_factors(formula: Term, name: str, known: Letters) -> list[Term]:
    """The zeros of a polynomial in letters that was written multiplied out."""
    with suppress(Split, Stuck, Undefined):
        if letters(formula) != {name} and len(coefficients(formula, name) or ()) > 2:
            pieces = (piece for piece, _ in factorised(normalise(formula, Scope()))[1])
            lines = (tidy(lift(piece * side)) for piece in pieces for side in (1, -1))
            return [end for line in lines for end in zeros(line, name, known)]
    return []


def _stays_positive(formula: Term, law: Law, known: Letters) -> bool:
    return known.is_positive(substitute(formula, {law.variable.name: call("exp", law.variable)}))


def _charted(law: Law, known: Letters) -> Term | Fraction | None:
    """Where a concrete formula first comes down to 0, by a chart of its signs."""
    last = law.pieces[-1]
    formula, start = tidy(substitute(last.formula, known.numbers)), known.evaluated(last.lower)
    is_concrete = letters(formula) == {law.variable.name} and Life not in map(type, walk(formula))
    if not is_concrete or not isinstance(start, Num):
        return None
    if _stays_positive(formula, law, known):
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


def _charted_zero(law: Law, known: Letters, others: list[Term]) -> list[Term]:
    found = _charted(law, known)
    if isinstance(found, Fraction) or (found is None and not others and _falls_below_zero(law, known)):
        place = f"near {float(found):.6g}, which" if found else "at an age that"
        raise Meaningless(
            f"{law.givens[0]} comes down to 0 {place} has no exact form",
            hint="state the range on which it holds",
        )
    return [] if found is None else [found]


def _falls_below_zero(law: Law, known: Letters) -> bool:
    t, formula = law.variable, tidy(law.pieces[-1].formula)
    if not any(coefficient(part)[0] < 0 for part in addends(expand(formula))) or Life in map(
        type, walk(formula)
    ):
        return False
    if known.is_positive(tidy(-substitute(formula, {t.name: law.pieces[-1].lower}))):
        return False  # it does not come down to 0, and is no law at all
    far, slope = Limit(t, INFINITY, -1, formula), Derivative(t, Var("t"), formula)
    return _is_plain(compare(far, "<", 0), known) and _is_plain(compare(slope, "<=", 0), known)


def _is_plain(claim: Compare, known: Letters) -> bool:
    prover = Prover(Setting(ranges=tuple(known.facts(letters(claim)))))
    return prover.prove(claim, patient=False) is not None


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
