"""Before a result is reported, the refuter evaluates it in a few awkward models that meet the givens."""

from __future__ import annotations

import os
from contextlib import suppress

from symlife.allowance import OutOfWork, afresh, allowed
from symlife.checking.questions import Question, comparisons_in
from symlife.prover import Theorem
from symlife.refuter.refutation import Witness
from symlife.search.models import awkward_counterexample
from symlife.terms import Condition
from symlife.terms.setting import Setting

DISAGREEMENT = "a fault in symlife: its prover and its refuter disagree about this, so neither is believed"
_SECONDS = 0.3


def on_theorem(question: Question, theorem: Theorem) -> Witness | None:
    """A model that breaks it. Algebra and calculus on a finite range are spared, except in the tests."""
    if theorem.elementary and not os.environ.get("SYMLIFE_DEBUG"):
        return None
    return dissent(question.setting, question.condition)


def dissent(setting: Setting, claim: Condition) -> Witness | None:
    """A model that meets the givens and breaks the claim, if one of a few does."""
    with suppress(OutOfWork), afresh(_SECONDS), allowed(_SECONDS):
        found = (awkward_counterexample(wider, part) for wider, part in comparisons_in(setting, claim))
        return next(filter(None, found), None)
    return None
