"""A percentile or a mode in a claim. Where the givens fix the distribution, its value takes its place."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from symlife import terms
from symlife.errors import Meaningless
from symlife.terms import Condition, Term
from symlife.terms.setting import Setting
from symlife.theory.reading.context import Statistic

_MARGIN, _STEP = Fraction(1, 10**12), Fraction(1, 100)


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
        from symlife.checking.percentiles import locate  # slow to load, and seldom needed

        without_it = without_statistic(statistic, setting)
        if not (found := locate(statistic, without_it)):
            continue
        if not found.is_alone:
            raise Meaningless("the density is highest at more than one time, so there is no one mode")
        if found.exact:
            setting, claim = without_it, terms.substitute(claim, {statistic.letter: found.term})
        elif not terms.letters(found.term):
            near[statistic.letter] = found.term
    return Settled(setting, claim, near)


def without_statistic(statistic: Statistic, setting: Setting) -> Setting:
    """The setting without the fact that defines the statistic."""
    others = (fact for fact in setting.facts if statistic.letter not in terms.letters(fact.condition))
    return replace(setting, facts=tuple(others))


def marks(statistic: Statistic, value: Term) -> Condition:
    """What holds of a percentile or a mode with this value, at a jump too. It is for the second opinion."""
    before = value * (1 - _MARGIN)
    if statistic.probability is not None:
        level = 1 - statistic.probability
        early, late = statistic.survival(before), statistic.survival(value * (1 + _MARGIN) + _MARGIN)
        return terms.And((terms.compare(early, ">=", level), terms.compare(late, "<=", level)))
    peak = terms.call("max", statistic.density(before), statistic.density(value)) * (1 + _STEP**2)
    others = terms.ZERO, value * (1 - _STEP), value * (1 + _STEP) + _STEP, 2 * value + 1
    return terms.And(tuple(terms.compare(statistic.density(time), "<=", peak) for time in others))
