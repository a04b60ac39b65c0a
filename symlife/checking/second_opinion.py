"""Before a result is reported, the refuter evaluates it in a few awkward models that meet the givens."""

from __future__ import annotations

import os
from contextlib import suppress

from symlife.allowance import OutOfWork, afresh, allowed
from symlife.checking.questions import Question, comparisons_in
from symlife.prover import Theorem
from symlife.refuter.refutation import Witness
from symlife.search.models import awkward_counterexample
from symlife.terms import INFINITY, And, Binder, Compare, Condition, Term, compare, substitute, walk
from symlife.terms.setting import Setting

DISAGREEMENT = "a fault in symlife: its prover and its refuter disagree about this, so neither is believed"
_SECONDS, _ALL = 0.5, 3


def on_theorem(question: Question, theorem: Theorem) -> Witness | None:
    """A model that breaks it."""
    return dissent(
        question.setting, question.condition, _models_for(theorem) if question.is_equation else _ALL
    )


def on_value(setting: Setting, subject: Term, value: Term, theorem: Theorem | None) -> Witness | None:
    """A model in which the subject has another value."""
    return dissent(setting, compare(subject, "=", value), _models_for(theorem) if theorem else _ALL)


def _models_for(theorem: Theorem) -> int:
    """A model costs as much as a plain proof, so that gets none, or one if its range is endless."""
    if os.environ.get("SYMLIFE_DEBUG"):  # the tests spare none
        return _ALL
    setting = theorem.setting
    parts = walk(substitute(theorem.statement, {value.letter: value.term for value in setting.values}))
    by_algebra = all(
        not isinstance(p, Binder) and (not isinstance(p, Compare) or p.sign == "=") for p in parts
    )
    if by_algebra or (setting.table is not None and not setting.definitions):  # a table is added up
        return 0
    if not theorem.elementary:
        return _ALL
    data = (fact.condition for fact in setting.facts if fact.given in theorem.givens)
    if INFINITY not in walk(setting.unfold(And((theorem.statement, *data)))):
        return 0
    return _ALL if setting.facts else 1  # the first model may not fit the data


def on_clash(setting: Setting) -> Witness | None:
    """A model that meets the givens which the prover took to be inconsistent."""
    return dissent(setting, compare(0, "=", 1))


def dissent(setting: Setting, claim: Condition, models: int = _ALL) -> Witness | None:
    """A model that meets the givens and breaks the claim, if one of a few does."""
    if not models:
        return None
    with suppress(OutOfWork), afresh(_SECONDS), allowed(_SECONDS):
        found = (
            awkward_counterexample(wider, part, models) for wider, part in comparisons_in(setting, claim)
        )
        return next(filter(None, found), None)
    return None
