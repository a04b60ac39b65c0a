"""From a question and a law to the best form of the answer that can be had."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from symlife import terms
from symlife.checking.percentiles import locate
from symlife.derivation.quantity import DIGITS_KEPT, Quantity, called, is_deviation, moments_of
from symlife.derivation.yearly import by_tabulating
from symlife.explaining.ordering import cost
from symlife.explaining.textbook import in_every_case, textbook
from symlife.notation.tree import Node
from symlife.prover import Prover, Value
from symlife.search.integration.antiderivatives import propose
from symlife.terms import Condition, Num, Term
from symlife.terms.setting import Setting, Tabulated
from symlife.theory.basis import Basis
from symlife.theory.givens.statements import Given
from symlife.theory.reading.algebra import linear, tidy, whole_number

_MOST_WRITTEN_OUT = 12
_LONGEST_TIDIED = 150  # by `cost`, beyond which a number would be shown as a decimal however it was tidied
_ROUTINE = frozenset(("exp", "floor", "sin", "cos"))


def work_out(
    find: Node, givens: Sequence[Given], table: Tabulated | None = None, digits: int = 6
) -> Quantity | None:
    """None if the givens do not determine it, or if it is undefined."""
    basis = Basis(givens, [find], table)
    another = partial(work_out, givens=givens, table=table, digits=digits)
    question = Quantity(find, basis.term(find), False, (), basis, basis.setting, digits, another)
    if not _unlocated(question):
        return _by_years(question) or _by_the_prover(question)
    if not (located := _located(question)):
        return None if basis.laws else _by_the_prover(question)
    if isinstance(question.term, terms.Var):
        by_cases = isinstance(located.term, terms.Cases)
        return replace(located, term=textbook(located.term, located.setting)) if by_cases else located
    found = _by_the_prover(replace(located, closed=False))
    return replace(found, closed=found.closed and located.closed) if found else None


def _unlocated(quantity: Quantity) -> set[str]:
    """The letters in it that stand for a percentile or a mode."""
    return {statistic.letter for statistic in quantity.basis.statistics} & terms.letters(quantity.term)


def _located(question: Quantity) -> Quantity | None:
    """With each percentile and mode put in. It is closed if they are exact."""
    names, setting = _unlocated(question), question.setting
    free = tuple(fact for fact in setting.facts if fact.given or not terms.letters(fact.condition) & names)
    question = replace(question, closed=True, setting=replace(setting, facts=free))
    for statistic in (each for each in question.basis.statistics if each.letter in names):
        if not (found := locate(statistic, question.setting)):
            return None
        question = replace(
            question,
            term=terms.substitute(question.term, {statistic.letter: found.term}),
            closed=question.closed and found.exact,
            is_alone=question.is_alone and found.is_alone,
            required=question.required + _about_letters(found.conditions),
        )
    return question


def _by_years(question: Quantity) -> Quantity | None:
    """As a number, where the exact form would be a long list of roots or products."""
    if (number := by_tabulating(question.term, question.basis, question.setting, DIGITS_KEPT)) is not None:
        return replace(question, term=Num(number))
    has_sum = any(isinstance(part, terms.Sum) for part in terms.walk(question.term))
    listing = question.left_open() if has_sum else None
    return listing if listing and _is_long_list(listing.term) and listing.number is not None else None


def _by_the_prover(question: Quantity) -> Quantity | None:
    setting = question.setting
    if (value := Prover(setting, propose).value(question.term)) is None:
        if any(
            mean and mean.term == terms.INFINITY
            for mean in map(question.another, moments_of(question.find)[:1])
        ):
            return None  # the variance would be ∞ − ∞
        guess = question.left_open()
        return guess if guess and (guess.number is not None or _is_defining(guess.term, setting)) else None
    if not value.determined or _unlocated(replace(question, term=value.term)):
        return None
    conditions = _about_letters(in_every_case(value.conditions, value.term, setting))
    question = replace(question, required=question.required + conditions)
    if not value.closed:
        return question.left_open() or replace(question, term=value.term)
    return _from_moments(question, value) or replace(question, term=_tidied(question, value), closed=True)


def _tidied(question: Quantity, value: Value) -> Term:
    is_long = cost(value.term) > _LONGEST_TIDIED and called(value.term) - _ROUTINE
    if isinstance(value.term, Num) or (is_long and not terms.letters(value.term)):
        return value.term
    return textbook(value.term, question.setting, question.required)


def _from_moments(question: Quantity, value: Value) -> Quantity | None:
    """With special functions a variance is best left as the second moment less the square of the first."""
    if not called(value.term) - _ROUTINE - {"log"} or isinstance(value.term, terms.Cases):
        return None
    found = map(question.another, moments_of(question.find))
    moments = tuple(part for part in found if part and part.closed and not isinstance(part.term, terms.Cases))
    if len(moments) < 2:
        return None
    spread = moments[1].term - moments[0].term ** 2
    term = spread ** Fraction(1, 2) if is_deviation(question.find) else spread
    return replace(question, term=term, closed=True, moments=moments)


def _about_letters(conditions: tuple[Condition, ...]) -> tuple[Condition, ...]:
    """That someone is alive at the age conditioned on goes without saying."""
    return tuple(
        condition
        for condition in conditions
        if terms.letters(condition)
        and not any(isinstance(part, terms.Lives | terms.Force) for part in terms.walk(condition))
    )


def _is_defining(value: Term, setting: Setting) -> bool:
    """Whether it is an integral or a sum in letters that no datum has yet to fix."""
    in_data = terms.letters(tuple(fact.condition for fact in setting.facts if fact.given))
    has_binder = any(isinstance(part, terms.Integral | terms.Sum) for part in terms.walk(value))
    return has_binder and bool(terms.letters(value)) and terms.letters(value).isdisjoint(in_data)


def _is_long_list(value: Term) -> bool:
    """Whether it has a sum of many roots or exponentials, which would be no closed form if written out."""

    def is_irrational(part: terms.Syntax, index: str) -> bool:
        if isinstance(part, terms.Pow):
            return index in terms.letters(part.base) and whole_number(part.exponent) is None
        return isinstance(part, terms.Call) and linear(part.args[-1], index) is None

    return any(
        (whole_number(tidy(series.upper - series.lower)) or 0) > _MOST_WRITTEN_OUT
        and any(is_irrational(part, series.variable.name) for part in terms.walk(series.body))
        for series in terms.walk(value)
        if isinstance(series, terms.Sum)
    )
