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


@pytest.mark.parametrize(
    ("claim", "givens"),
    [
        ("p_x = 1", ["constant force", "q_{x+1} = q_x/2"]),
        ("u_3 = 10", ["u_{k+1} = 2 u_k", "u_0 = 1", "u_2 = 5"]),
        ("i < 0", ["A_x = 1.2", "i < 0.1"]),
        ("{}_{0.5}q_y > q_y/2", ["UDD", "q_y = 0.1", "{}_{0.5}q_y = 0.06", "y > 20"]),
        ("q_x < q_y", [r"\mu_x = 0.02", "q_y = 0.5", "x = y"]),
    ],
)
def test_a_letter_does_not_give_way_to_data_that_clash_without_it(claim, givens):
    (step,) = symlife.check(claim, given=givens).to_dict()["steps"]
    assert "inconsistent" in step["reason"]
