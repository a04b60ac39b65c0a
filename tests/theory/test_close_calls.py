"""Inputs that invite a misreading. Whether each is true was computed from the definitions with mpmath."""

from pathlib import Path

import pytest

import symlife

VERDICTS = {
    "true": ("proved", "rounded"),
    "false": ("refuted", "conditional"),
    "two readings": ("undecided",),
    "open": ("undecided",),
    "unreadable": ("unreadable",),
}
LINES = Path(__file__).with_name("close_calls.txt").read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize("line", LINES)
def test_a_close_call(line):
    kind, claim, *givens = line.split(" ;; ")
    report = symlife.check(claim, given=givens)
    assert report.verdict in VERDICTS[kind]
    reasons = " ".join(step["reason"] or "" for step in report.to_dict()["steps"])
    assert ("two readings" in reasons) == (kind == "two readings")
    assert "inconsistent" not in reasons
