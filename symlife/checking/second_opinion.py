"""Before a result is reported, the refuter evaluates it in a few awkward models that meet the givens."""

from __future__ import annotations

import os
from contextlib import suppress

from symlife.allowance import OutOfWork, afresh, allowed
from symlife.checking.questions import Question, comparisons_in
from symlife.prover import Theorem
from symlife.refuter.refutation import Witness
from symlife.search.models import awkward_counterexample
from symlife.terms import Binder, Compare, Condition, Term, compare, substitute, walk
from symlife.terms.setting import Setting

DISAGREEMENT = "a fault in symlife: its prover and its refuter disagree about this, so neither is believed"
_SECONDS = 0.5


def on_theorem(question: Question, theorem: Theorem) -> Witness | None:
    """A model that breaks it."""
    return None if _is_spared(theorem) else dissent(question.setting, question.condition)


def on_value(setting: Setting, subject: Term, value: Term, theorem: Theorem | None) -> Witness | None:
    """A model in which the subject has another value."""
    return None if theorem and _is_spared(theorem) else dissent(setting, compare(subject, "=", value))


def _is_spared(theorem: Theorem) -> bool:
    """A model costs as much as a proof by algebra and calculus on a finite range. The tests spare none."""
    if os.environ.get("SYMLIFE_DEBUG"):
        return False
    values = {value.letter: value.term for value in theorem.setting.values}
    parts = walk(substitute(theorem.statement, values))
    by_algebra = all(
        not isinstance(p, Binder) and (not isinstance(p, Compare) or p.sign == "=") for p in parts
    )
    added_up = theorem.setting.table is not None and not theorem.setting.definitions  # its range is finite
    return theorem.elementary or by_algebra or added_up


def on_clash(setting: Setting) -> Witness | None:
    """A model that meets the givens which the prover took to be inconsistent."""
    return dissent(setting, compare(0, "=", 1))


def dissent(setting: Setting, claim: Condition) -> Witness | None:
    """A model that meets the givens and breaks the claim, if one of a few does."""
    with suppress(OutOfWork), afresh(_SECONDS), allowed(_SECONDS):
        found = (awkward_counterexample(wider, part) for wider, part in comparisons_in(setting, claim))
        return next(filter(None, found), None)
    return None
