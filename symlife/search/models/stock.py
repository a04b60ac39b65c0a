"""A stock model for each named assumption, in which most claims that it would not rescue are seen to fail."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from symlife.interpolation import BALDUCCI, CFM, INTERPOLATIONS, UDD
from symlife.refuter.refutation import AGE, ConcreteLife, Witness, witness
from symlife.search.models.estimates import Estimator
from symlife.search.models.proposals import Proposer
from symlife.search.models.shapes import CONSTANT
from symlife.search.models.survey import Survey, about_the_model
from symlife.search.models.trials import Trial, in_range, trials
from symlife.terms import TRUE, ZERO, Cases, Compare, Life, Mul, Num, Term, compare, floor, term, walk
from symlife.terms.setting import Setting
from symlife.theory.models.fractional import UDD_IN_SINGLE_TABLES

CONSTANT_FORCE, DE_MOIVRE = "constant force", "De Moivre"


def _yearly(assumption: str) -> Term:
    """ℓ under it, where the rates differ from year to year and lives are soon few."""
    year = floor(AGE)
    first, last = (term(2) ** -age / (age + 1) for age in (year, year + 1))
    return INTERPOLATIONS[assumption](first, last).lives(AGE - year)


_GEOMETRIC, _YEARLY = term(2) ** -AGE, {name: _yearly(name) for name in (UDD, CFM, BALDUCCI)}


def failing_assumptions(
    setting: Setting, claim: Compare, names: Sequence[str], ages: Sequence[Term], known: Witness | None
) -> set[str]:
    """Those under which an estimate shows it to fail. Lives are left at all the `ages`.

    The setting must have no law or table, and make the ages of its lives whole.
    """
    proposer, left, seen = Proposer(setting, (claim.left, claim.right)), set(names), []
    survey = proposer.survey
    if any(map(about_the_model, survey.facts)):
        return set()
    lives = {part.name for node in survey.written for part in walk(node) if isinstance(part, Life)}
    for _, chosen, model in proposer.models(_trials(survey, known)):
        plain = Estimator(setting, model)
        numbers = [*map(plain.value, (setting.causes or ZERO, *ages))]
        if chosen in seen or None in numbers or (survey.facts and not witness(setting, model, ())):
            continue
        seen.append(chosen)
        causes, *reached = [math.floor(float(number)) for number in numbers if number is not None]
        for met, curves in _stock(7 + max(reached, default=0), causes):
            if met & left:
                every = {
                    ConcreteLife(name, None, j or None): one for name in lives for j, one in enumerate(curves)
                }
                estimator = Estimator(setting, replace(model, curves=every, since_selection=None))
                left -= met if estimator.holds(claim) is False else set()
                if estimator.is_slow:
                    break
        if not left:
            break
    return set(names) - left


def _trials(survey: Survey, known: Witness | None) -> Iterator[Trial]:
    """The letters as a counterexample has them, then plain, and then at 0 where they can be."""
    stated = known.values if known else {}
    values = {name: one.value for name in survey.names if isinstance(one := stated.get(name), Num)}
    if len(values) == len(survey.names) and in_range(survey, values):
        yield CONSTANT, values
    yield from (plain := list(trials(survey, 3)))
    if least := plain[0][1]:
        for name in survey.names:
            least = lower if in_range(survey, lower := least | {name: Fraction(0)}) else least
        yield CONSTANT, least


def _stock(limit: int, causes: int) -> Iterator[tuple[set[str], list[Term]]]:
    """The assumptions that each model meets, with its ℓ and then that of each decrement's own table."""

    def linear(end: int) -> Term:
        return Cases(((compare(AGE, "<", end), end - AGE), (TRUE, ZERO)))

    shares = [Fraction(2 * j, causes * (causes + 1)) for j in range(1, causes + 1)]
    plain = [({DE_MOIVRE, UDD}, linear(limit)), ({CONSTANT_FORCE, CFM}, _GEOMETRIC)]
    for met, curve in (*plain, *(({name}, curve) for name, curve in _YEARLY.items())):
        yield met, [curve, *(curve**share for share in shares)]
    if apart := [linear(limit + j) for j in range(causes)]:
        yield {UDD_IN_SINGLE_TABLES}, [Mul(tuple(apart)), *apart]
