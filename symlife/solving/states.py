"""The value of a quantity in a multi-state model."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from symlife import terms
from symlife.allowance import OutOfWork, allowed, remaining
from symlife.derivation.states_forms import written_out
from symlife.refuter.enclosure import enclose
from symlife.solving.question import INTEREST, Question
from symlife.solving.working.figures import Figure
from symlife.terms import Term, letters
from symlife.terms.states import has_states

_SOUGHT, _NEEDED = 30, 20  # digits
_SHORT = 150  # parts of a closed form that is worth showing in place of a number


def about_states(question: Question) -> bool:
    setting = question.basis.setting
    return has_states(setting.unfold(question.term), *(fact.condition for fact in setting.facts))


def figure(question: Question) -> Figure | None:
    """A closed form where there is a short one, and otherwise a number from an enclosure."""
    setting, subject = question.basis.setting, question.basis.setting.unfold(question.term)
    number = None if letters(subject) else _number(subject)
    value = None
    if number is None:
        value = question.value
    else:
        with suppress(OutOfWork), allowed(min(remaining() / 4, 0.5)):
            value = question.value
    if value and value.determined and number is None and has_states(value.term) and not letters(value.term):
        subject, number = value.term, _number(value.term)
    elif value and value.determined and (number is None or (value.closed and _is_short(value.term))):
        found = Figure.of(value.term, setting, value.closed)
        if fraction := _as_a_fraction(found, question):
            return fraction
        if found.node and not isinstance(value.term, terms.Num) and (form := written_out(value, setting)):
            notes = tuple(("The formula takes ", condition, ".") for condition in form.conditions)
            found = replace(found, term=form.term, node=form.node, notes=notes)
        names = letters(found.term)
        # An answer that is in the letters of a law anyway may be in the rate of interest too.
        sought = question.sought_letters - (INTEREST if names - INTEREST else frozenset())
        return None if names & sought or has_states(found.term) else found
    return None if number is None else Figure(subject, None, number, False)


def _as_a_fraction(found: Figure, question: Question) -> Figure | None:
    """The roots in a model's eigenvalues cancel in a value for the whole of life."""
    if found.number is None or found.is_rational or not found.closed:
        return None
    guess = terms.Num(found.number.limit_denominator(10**8))
    is_near = abs(guess.value - found.number) * 10**_NEEDED <= abs(found.number)
    is_proved = is_near and question.prover.prove(terms.compare(found.term, "=", guess), patient=False)
    return Figure.of(guess, question.basis.setting) if is_proved else None


def _number(subject: Term) -> Fraction | None:
    found = enclose(subject, digits=_SOUGHT)
    if found is None or (found[1] - found[0]) * 10**_NEEDED > abs(found[0]):
        return None
    return (found[0] + found[1]) / 2


def _is_short(value: Term) -> bool:
    parts = list(terms.walk(value))
    special = any(
        isinstance(part, terms.Call) and part.name not in ("exp", "log", "sin", "cos") for part in parts
    )
    return len(parts) <= _SHORT and not special
