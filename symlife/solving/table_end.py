"""The ends of a table. If it stops with very few lives left, a whole life value is summed to there."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from symlife import terms
from symlife.checking.table_ends import table_ends
from symlife.derivation.working import significant
from symlife.notation.tree import Node, Symbol
from symlife.refuter.enclosure import exact
from symlife.solving.question import Question
from symlife.solving.working.figures import Figure
from symlife.steps import Prose
from symlife.theory.models.tables import LabelledTables

_OPENING = "Sums stop at the table's last age"
_TRIFLE = Fraction(1, 10**12)


def summed_to_the_end(question: Question) -> tuple[Question, Prose] | None:
    """The question with the given that no one outlives the table by a year, and a note that says so."""
    if not (ends := table_ends(question.basis.setting, question.term)):
        return None
    end, last_age = ends[0], ends[0].last_age
    note: Prose = (
        f"{_OPENING}, {last_age}, which only ",
        significant(end.share, 2),
        f" of the lives aged {end.oldest} reach.",
    )
    if len(ends) == 1 and (bound := _left_out(question, end.share, last_age - end.oldest)):
        note += (" What is left out is less than ", bound, ".")
    return question.giving((*question.givens, *(end.given for end in ends))), note


def is_a_trifle(note: Prose, question: Question) -> bool:
    """Whether the note tells of a table's end that no printed digit can show."""
    if question.table is None or not str(note[0]).startswith(_OPENING):
        return False
    return all(end.share < _TRIFLE for end in table_ends(question.basis.setting, question.term))


def carried_back(question: Question, growth: Fraction) -> Question | None:
    """If it speaks of an age before the table's first: the question on a table that starts at birth."""
    table = question.table
    if not table or table.decrements or isinstance(table, LabelledTables):
        return None
    lives = (part for part in terms.walk(question.term) if isinstance(part, terms.Lives | terms.Force))
    ages = (exact(part.age, question.basis.setting) for part in lives if part.life.selected is None)
    if all(age is None or age >= table.first_age for age in ages):
        return None
    first = table.first_age
    younger = {age: table.ultimate[first] * (1 + growth) ** (first - age) for age in range(first)}
    return replace(question, table=replace(table, ultimate={**younger, **table.ultimate}))


def _left_out(question: Question, share: Fraction, years: int) -> Node | None:
    """For a level benefit, the few who are left can at most be paid at once, or for ever."""
    find = question.find.node
    if not isinstance(find, Symbol) or find.name not in ("A", "a") or find.varying:
        return None
    discount = question.asking(Symbol("v")).value
    v = Figure.of(discount.term, question.basis.setting).number if discount and discount.determined else None
    if v is None or v >= 1:
        return None
    bound = share * v**years / (1 if find.name == "A" else 1 - v)
    return significant(bound * Fraction(11, 10), 2)  # so that rounding it down leaves a bound
