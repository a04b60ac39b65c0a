"""A stock model for each named assumption, in which most claims that it would not rescue are seen to fail."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import islice

from symlife.interpolation import BALDUCCI, CFM, INTERPOLATIONS, UDD
from symlife.refuter.refutation import AGE, ConcreteLife, Model
from symlife.search.models.estimates import Estimator
from symlife.search.models.letters import assignments
from symlife.search.models.survey import Survey
from symlife.terms import TRUE, ZERO, Cases, Compare, Life, Term, compare, floor, term, walk
from symlife.terms.setting import Setting

CONSTANT_FORCE, DE_MOIVRE = "constant force", "De Moivre"


def _yearly(assumption: str) -> Term:
    """ℓ under it, where the rates differ from year to year and lives are soon few."""
    year = floor(AGE)
    first, last = (term(2) ** -age / (age + 1) for age in (year, year + 1))
    return INTERPOLATIONS[assumption](first, last).lives(AGE - year)


_GEOMETRIC, _YEARLY = term(2) ** -AGE, {name: _yearly(name) for name in (UDD, CFM, BALDUCCI)}


def failing_assumptions(
    setting: Setting, claim: Compare, names: Sequence[str], ages: Sequence[Term]
) -> Iterator[str]:
    """Those under which an estimate shows it to fail. Lives are left at all the `ages`.

    The setting must leave ℓ free, and make the ages of its lives whole.
    """
    survey = Survey(setting, (claim.left, claim.right))
    if survey.facts:
        return
    lives = {
        ConcreteLife(part.name) for node in survey.written for part in walk(node) if isinstance(part, Life)
    }
    left = set(names)
    choices = assignments(survey.names, setting.whole, survey.ranges, survey.landmarks)
    for chosen in (one for one in islice(choices, 2) if one is not None):
        values = {name: term(value) for name, value in chosen.items()}
        reached = [*map(Estimator(setting, Model({}, values)).value, ages)]
        if any(age is None for age in reached):
            return
        limit = 7 + math.floor(max((float(age) for age in reached if age is not None), default=0))
        linear = Cases(((compare(AGE, "<", limit), limit - AGE), (TRUE, ZERO)))
        curves = [(linear, {DE_MOIVRE, UDD}), (_GEOMETRIC, {CONSTANT_FORCE, CFM})]
        for curve, met in (*curves, *((curve, {name}) for name, curve in _YEARLY.items())):
            if (
                met & left
                and Estimator(setting, Model(dict.fromkeys(lives, curve), values)).holds(claim) is False
            ):
                yield from met & left
                left -= met
