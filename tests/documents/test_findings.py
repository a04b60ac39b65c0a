"""Findings come as they are made, and are the same however they are come by."""

import os
import subprocess
import sys

import pytest

from symlife import allowance, check_file
from symlife.checking.report import Report
from symlife.documents import findings

NOTES = r"""
# One

**Example.** Let $p_{60} = 0.9$. So $q_{60} = 0.15$, and so $10 q_{60} = 1.5$.

# Two

Under UDD, ${}_{0.5}q_x = q_x / 2$, and $E[W] = \theta E[N]$.

# Three

$$e_x = \sum_{k=0}^\infty {}_kp_x$$
"""


def test_unsaved_text_is_checked_from_the_line_asked_for(write):
    path = write("notes.md", "saved")
    parts = list(findings(path, texts={path.resolve(): NOTES}, line=12))
    assert [step.place.line for part in parts for step in part.steps] == [12, 4, 4, 4, 8]
    assert [step.place.line for step in Report.joined(parts).steps] == [4, 4, 4, 8, 12]


def test_it_can_be_cancelled(write):
    with pytest.raises(allowance.Cancelled), allowance.cancellable(lambda: True):
        check_file(write("notes.md", NOTES))


def test_a_section_is_found_in_the_cache_wherever_its_lines_move(write, tmp_path, monkeypatch):
    moved = "# Nought\n\nWords.\n" + NOTES
    expected = check_file(write("notes.md", moved)).to_dict()
    monkeypatch.setenv("SYMLIFE_NO_CACHE", "0")
    monkeypatch.setenv("SYMLIFE_CACHE_DIR", str(tmp_path / "cache"))
    check_file(write("notes.md", NOTES + "\n"))
    judged = []
    monkeypatch.setattr("symlife.documents.review.Argument", lambda *args: judged.append(args))
    assert check_file(write("notes.md", moved)).to_dict() == expected
    assert not judged


def test_the_report_is_the_same_with_another_hash_seed_and_two_jobs(write):
    path = write("notes.md", NOTES)

    def output(seed, jobs):
        command = [sys.executable, "-m", "symlife", "check", path, "--format", "json", "--jobs", jobs]
        return subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONHASHSEED": seed}).stdout

    assert b'"follows": {' in (first := output("1", "1"))
    assert output("2", "2") == first


def test_only_a_step_that_ran_out_says_so(checked):
    text = r"$$\bar A_x = 1 - \delta \bar a_x$$ So $q_{40} = 0.3 / 7$."

    def ran_out(timeout):
        steps = checked(text, timeout=allowance.Timeout(timeout, clock=60)).to_dict()["steps"]
        return ["allowance of work" in step["reason"] for step in steps]

    assert ran_out(10) == [False, False]
    assert ran_out(0.001)[0]
