"""The verdict on a step written with ≈ that is neither exact nor right to its digits."""

from __future__ import annotations

import re
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from symlife.checking import missing_assumptions, rounding
from symlife.checking.questions import Question
from symlife.errors import SymlifeError
from symlife.notation import tree
from symlife.refuter.enclosure import decimal
from symlife.steps import Prose, Verdict
from symlife.theory.givens.statements import read_given

WOOLHOUSE = "Woolhouse's formula"
_METHODS = {
    r"woolhouse": WOOLHOUSE,
    r"euler\W*maclaurin": "the Euler–Maclaurin formula",
    r"taylor|maclaurin": "a Taylor expansion",
    r"trapez": "the trapezium rule",
    r"mid\W?point": "the midpoint rule",
    r"simpson": "Simpson's rule",
}
_VALUATIONS = {"Woolhouse": "two", "Woolhouse 3 terms": "three"}
_NEAR = Fraction(5, 100)


class Ruling(NamedTuple):
    verdict: Verdict
    reason: Prose


def named_method(given: tree.Node) -> str:
    """The method of approximation that a given in words names, if it names one."""
    words = given.words.lower() if isinstance(given, tree.Assumption) else ""
    return next((name for pattern, name in _METHODS.items() if words and re.search(pattern, words)), "")


def judged_approximation(question: Question, method: str) -> Ruling:
    """`method` is the one that the text names. Without one, no formula is refuted."""
    from symlife.checking.approximations.standard import approximation
    from symlife.checking.approximations.states_approximations import is_a_step_of_euler

    if is_a_step_of_euler(question):
        return Ruling(Verdict.ROUNDED, ("a standard approximation: a step of Euler's method",))
    sides = rounding.values(question)
    assumption = None if sides else missing_assumptions.usual_assumption(question)
    written = question.claim.sides if isinstance(question.claim, tree.Chain) else ()
    figures = [(index, figure) for index, side in enumerate(written) if (figure := rounding.printed(side))]
    # An assumption that needs a range as well says less than an expansion does.
    found = None if figures or (assumption and "," not in assumption) else approximation(question)
    if found and found.idle is None:
        return Ruling(Verdict.ROUNDED, (f"a standard approximation: {found}",))
    if assumption:
        return Ruling(Verdict.ROUNDED, (f"a standard approximation: it holds under {assumption}",))
    if terms := _by_woolhouse(question):
        return Ruling(Verdict.ROUNDED, (f"a standard approximation: {WOOLHOUSE} to {terms} terms",))
    if figures and sides:
        index, (numeral, unit) = max(reversed(figures), key=lambda pair: pair[1][1])
        return _before_a_figure(sides[1 - index], sides[index], numeral, unit)
    if found and found.idle and method:
        return Ruling(Verdict.REFUTED, (f"this is not what {method} gives: ", found.idle, " is wrong"))
    reason: Prose = ("an approximation that is not a standard one",)
    if found and found.idle:
        reason += (": ", found.idle, " adds nothing to its accuracy, and may be wrong")
    if sides:
        reason += (f"; the sides are {decimal(sides[0])} and {decimal(sides[1])}",)
    return Ruling(Verdict.UNDECIDED, reason)


def has_annuity(node: tree.Node | None) -> bool:
    """Whether the symbol of an annuity stands in it."""
    parts = tree.walk(node) if node else ()
    return any(isinstance(part, tree.Symbol) and part.name == "a" and part.sub for part in parts)


def _by_woolhouse(question: Question) -> str:
    """The number of terms with which that formula makes the claim right."""
    others = [given for given in question.givens if not named_method(given.node)]
    for given, terms in _VALUATIONS.items() if has_annuity(question.claim) else ():
        with suppress(SymlifeError):
            valued = Question(question.claim, [*others, read_given(given)], question.table)
            if rounding.excuse(valued) if rounding.has_rounding(valued) else valued.quick_theorem:
                return terms
    return ""


def _before_a_figure(value: Fraction, figure: Fraction, numeral: tree.Number, unit: Fraction) -> Ruling:
    gap, digits = abs(value - figure), str(numeral.value * 10**numeral.places)
    near, shown = gap <= abs(value) * _NEAR, f"the value is {decimal(value)}"
    zeros = 0 if numeral.places or not figure else len(digits) - len(digits.rstrip("0"))
    if gap <= unit / 2 or (near and gap <= unit * 10**zeros / 2):
        return Ruling(Verdict.ROUNDED, (f"{rounding.Fit.ROUNDED}: {shown}",))
    if near:
        return Ruling(Verdict.UNDECIDED, (f"it is within 5%, but not right to the digits printed: {shown}",))
    return Ruling(Verdict.REFUTED, (f"it is off by more than its last digit, and by more than 5%: {shown}",))
