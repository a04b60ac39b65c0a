"""A percentile or a mode in a claim. Where the givens fix the distribution, its value takes its place."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from symlife import terms
from symlife.prover import Prover
from symlife.refuter.enclosure.evaluation import FAILURES, Evaluator
from symlife.search.models import examples
from symlife.terms import Condition, Term
from symlife.terms.setting import Setting
from symlife.theory.reading.context import Statistic

_MARGIN = Fraction(1, 10**20)
_MODELS = 3


class Settled(NamedTuple):
    setting: Setting
    claim: Condition
    near: dict[str, Term]  # values known only to so many digits: they serve rounding, and never a proof


def settled(statistics: list[Statistic], setting: Setting, claim: Condition) -> Settled:
    """One that a given speaks of is a datum, and is left as it is."""
    if not statistics:
        return Settled(setting, claim, {})
    in_givens = terms.letters(tuple(fact.condition for fact in setting.facts if fact.given))
    near = {}
    for statistic in (each for each in statistics if each.letter not in in_givens):
        from symlife.explaining.statistics import locate  # slow to load, and seldom needed

        without_it = without_statistic(statistic, setting)
        if not (found := locate(statistic, without_it)):
            continue
        if found.exact and is_confirmed(statistic, without_it, found.term):
            setting, claim = without_it, terms.substitute(claim, {statistic.letter: found.term})
        elif not terms.letters(found.term):
            near[statistic.letter] = found.term
    return Settled(setting, claim, near)


def without_statistic(statistic: Statistic, setting: Setting) -> Setting:
    """The setting without the fact that defines the statistic."""
    others = (fact for fact in setting.facts if statistic.letter not in terms.letters(fact.condition))
    return replace(setting, facts=tuple(others))


def is_confirmed(statistic: Statistic, setting: Setting, value: Term) -> bool:
    """Whether survival passes a percentile's level there.

    The value is a root in the kernel's normal form already. What may be wrong is the choice among roots, so
    unless the prover shows it from the start, enclosures have to show the crossing in concrete models.
    """
    if statistic.probability is None:
        return True
    level, margin = 1 - statistic.probability, terms.call("abs", value) * _MARGIN
    if Prover(setting).prove(terms.compare(statistic.survival(value), "=", level), patient=False):
        return True
    gaps = (statistic.survival(value - margin) - level, level - statistic.survival(value + margin))
    if not terms.letters(value) and all(Prover(setting).prove(terms.compare(gap, ">", 0)) for gap in gaps):
        return True  # which holds at a jump too
    models = list(islice(examples(setting, gaps), _MODELS))
    with suppress(*FAILURES):
        return bool(models) and all(Evaluator().sign(gap) > 0 for model in models for gap in model.exact)
    return False
