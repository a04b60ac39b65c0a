"""Inputs that invite a misreading. Whether each is true was computed from the definitions with mpmath."""

import re
from contextlib import suppress
from pathlib import Path

import pytest

import symlife
from symlife.errors import Unreadable
from symlife.notation import parse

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


def tree_of(text):
    with suppress(Unreadable):
        return parse(text)
    return None


def test_every_digit_and_letter_is_part_of_the_reading():
    """Those in an equation's number, in an item's letter or in words are none."""
    texts = {text for line in LINES[::3] for text in line.split(" ;; ")[1:]}
    for text in sorted(text for text in texts if tree_of(text) and not re.search(r"\\text|\\qquad", text)):
        for found in re.finditer(r"\d|(?<![\\A-Za-z])[A-Za-z](?![A-Za-z])", text):
            other = "73"[found[0] == "7"] if found[0].isdigit() else "zg"[found[0] == "z"]
            changed = text[: found.start()] + other + text[found.end() :]
            assert tree_of(changed) != tree_of(text), changed
