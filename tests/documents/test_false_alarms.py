"""A correct page is never refuted, however loosely it is written."""

from pathlib import Path

import pytest

PASSAGES = Path(__file__).with_name("innocent.txt").read_text().split("\n----\n")[1:]


@pytest.mark.parametrize("passage", PASSAGES, ids=lambda passage: passage[:40])
def test_a_correct_passage_is_not_refuted(checked, passage):
    report = checked(passage)
    assert report.steps or report.unchecked
    assert [step.text for step in report.steps if step.verdict == "refuted"] == []


def test_the_passages_are_judged_and_not_merely_passed_over(checked):
    verdicts = [checked(passage).counts for passage in PASSAGES[::3]]
    assert sum(bool(counts["proved"] or counts["rounded"]) for counts in verdicts) >= 0.4 * len(verdicts)
