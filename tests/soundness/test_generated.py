"""Generated claims, each verdict held against the oracle.

For a long run: SYMLIFE_CLAIMS=10000 pytest -s tests/soundness/test_generated.py
"""

import os
import random
from collections import Counter

from soundness import claims, judge
from soundness.worlds import NoValue
from symlife.checking.checker import Checker
from symlife.notation import parse
from symlife.steps import Verdict
from symlife.theory.givens.statements import read_given

COUNT = int(os.environ.get("SYMLIFE_CLAIMS", len(claims.TEMPLATES)))
FIRST = int(os.environ.get("SYMLIFE_FIRST_SEED", 0))


def trial(seed):
    """The verdict, whether the oracle could judge it, and what is wrong with it."""
    given, text, true = claims.claim(seed)
    (step,) = Checker([*map(read_given, given)], timeout=30, explain=False).statement(parse(text))
    if true and step.verdict in (Verdict.REFUTED, Verdict.CONDITIONAL, Verdict.ROUNDED):
        return step.verdict, True, "it is true"
    judged, faults = False, []
    proofs = [given] if step.verdict == Verdict.PROVED else [(*given, need) for need in step.needs]
    for premises in proofs:
        fault, models = judge.failure(premises, text, seed)
        judged, faults = judged or models > 0, [*faults, fault]
    if step.counterexample:
        try:
            faults.append(judge.flaw(given, text, step.counterexample))
            judged = True
        except NoValue:
            pass
    return step.verdict, judged, next(filter(None, faults), None)


def test_no_verdict_is_wrong():
    tally, wrong = Counter(), []
    for seed in range(FIRST, FIRST + COUNT):
        verdict, judged, fault = trial(seed)
        tally[str(verdict), "judged" if judged else "not judged"] += 1
        if fault:
            wrong.append(f"seed {seed}: {claims.claim(seed)[:2]} is {verdict}, but {fault}")
    print(*sorted(tally.items()), sep="\n")
    assert not wrong, "\n".join(wrong)
    assert tally["proved", "judged"] > COUNT / 5
    assert tally["refuted", "judged"] > COUNT / 5


def test_the_oracle_tells_true_from_false():
    for seed, (given, template) in list(enumerate(claims.TEMPLATES))[::4]:
        text = claims.filled(template, random.Random(seed))
        fault, models = judge.failure(given, text, seed, count=2)
        assert models and not fault, text
        if claims.is_plain_equation(text):
            assert judge.failure(given, text + " + 0.01", seed, count=2)[0], text
