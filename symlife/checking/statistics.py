"""A percentile or a mode in a claim. Where the givens fix the distribution, its value takes its place."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from symlife import terms
from symlife.explaining.statistics import locate
from symlife.terms import Condition, Term
from symlife.terms.setting import Setting
from symlife.theory.reading.context import Statistic


class Settled(NamedTuple):
    setting: Setting
    claim: Condition
    near: dict[str, Term]  # values known only to so many digits: they serve rounding, and never a proof


def settled(statistics: list[Statistic], setting: Setting, claim: Condition) -> Settled:
    """One that a given speaks of is a datum, and is left as it is."""
    in_givens = terms.letters(tuple(fact.condition for fact in setting.facts if fact.given))
    near = {}
    for statistic in (each for each in statistics if each.letter not in in_givens):
        others = (fact for fact in setting.facts if statistic.letter not in terms.letters(fact.condition))
        without_it = replace(setting, facts=tuple(others))
        if not (found := locate(statistic, without_it)):
            continue
        if found.exact:
            setting, claim = without_it, terms.substitute(claim, {statistic.letter: found.term})
        else:
            near[statistic.letter] = found.term
    return Settled(setting, claim, near)
