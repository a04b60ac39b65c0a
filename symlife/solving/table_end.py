"""The ends of a table. If it stops with very few lives left, a whole life value is summed to there."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from symlife import terms
from symlife.checking.questions import NEGLIGIBLE
from symlife.derivation.working import significant
from symlife.notation import build
from symlife.notation.tree import Node, Symbol
from symlife.solving.question import Question
from symlife.solving.working.figures import Figure
from symlife.solving.working.formula_library import evaluate
from symlife.solving.working.quantities import AGE, leaves, read_quantity
from symlife.steps import Prose
from symlife.theory.givens.statements import read_given


def summed_to_the_end(question: Question) -> tuple[Question, Prose] | None:
    """The question with the given that no one outlives the table by a year, and a note that says so."""
    table = question.table
    if table is None or table.closed:
        return None
    written = (question.find.node, *(given.node for given in question.data))
    for_life = [leaf for node in written for leaf in leaves(node) if _runs_for_life(question, leaf)]
    ages = [age for leaf in for_life for age in read_quantity(leaf).having(AGE)]
    ages = [evaluate(age, question.numbers) for age in ages]
    oldest = max((-int(-age.number) for age in ages if not age.letters), default=None)
    start, end = oldest is not None and table.survivors(oldest), table.survivors(table.last_age)
    if oldest is None or not start or not end or end / start >= NEGLIGIBLE:
        return None
    ending = build.equation(Symbol("l", build.number(table.last_age + 1)), build.ZERO)
    note: Prose = (
        f"Sums stop at the table's last age, {table.last_age}, which only ",
        significant(end / start, 2),
        f" of the lives aged {oldest} reach.",
    )
    if bound := _left_out(question, end / start, table.last_age - oldest):
        note += (" What is left out is less than ", bound, ".")
    return question.giving((*question.givens, read_given(ending))), note


def carried_back(question: Question, growth: Fraction) -> Question | None:
    """If it speaks of an age before the table's first: the question on a table that starts at birth."""
    table = question.table
    ages = (age for leaf in leaves(question.find.node) for age in read_quantity(leaf).having(AGE))
    if (
        not table
        or table.decrements
        or all(a.letters or a.selected or a.number >= table.first_age for a in ages)
    ):
        return None
    first = table.first_age
    younger = {age: table.ultimate[first] * (1 + growth) ** (first - age) for age in range(first)}
    return replace(question, table=replace(table, ultimate={**younger, **table.ultimate}))


def _runs_for_life(question: Question, quantity: Node) -> bool:
    series = (
        part
        for part in terms.walk(question.basis.term(quantity))
        if isinstance(part, terms.Sum | terms.Integral)
    )
    return any(terms.INFINITY in terms.walk(part.upper) for part in series)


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
