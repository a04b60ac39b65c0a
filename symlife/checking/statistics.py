"""A percentile or a mode in a claim. Where the givens fix the distribution, its value takes its place."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from symlife import terms
from symlife.prover import Prover
from symlife.terms import Condition, Term
from symlife.terms.setting import Setting
from symlife.theory.reading.context import Statistic

_MARGIN = Fraction(1, 10**25)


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
    """Whether the kernel proves that survival passes a percentile's level there, or within 25 digits."""
    if statistic.probability is None:
        return True
    prover, level, before = Prover(setting), 1 - statistic.probability, terms.fresh("t")
    if prover.prove(terms.compare(statistic.survival(value), "=", level)):
        return True
    margin = terms.call("abs", value) * _MARGIN
    around = (statistic.survival(value - margin) - level, level - statistic.survival(value + margin))
    if not terms.letters(value) and all(prover.prove(terms.compare(gap, ">", 0), False) for gap in around):
        return True
    just_before = terms.Limit(before, value, -1, statistic.survival(before))
    sides = terms.compare(statistic.survival(value), "<=", level), terms.compare(just_before, ">=", level)
    return all(map(prover.prove, sides))
