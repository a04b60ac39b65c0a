"""What a release offered still works, and what users stored with it still opens. Never edit its folder."""

import json
import re
from pathlib import Path

import pytest

import symlife
from released.surface import surface
from symlife.cli import run

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.txt"))
FIRST = Path(__file__).with_name("first")


def test_every_name_argument_flag_and_field_is_still_there():
    today = set(surface())
    promised = [line for release in RELEASES for line in (release / "surface.txt").read_text().splitlines()]
    assert len(promised) > 300
    assert [line for line in promised if line not in today] == []


def test_a_stored_problem_file_with_its_saved_table(capsys):
    assert run(["solve", str(FIRST / "problems.toml"), "--format", "json"]) == 0
    decimals = [answer["decimal"] for answer in json.loads(capsys.readouterr().out)["answers"]]
    # 0.96 × 0.95; 0.04 + 0.96 × 0.025; the SOA's published table; 0.9 + 0.72; 70/80.
    assert decimals == ["0.912", "0.064", "13.55", "0.35477", "1.62", "0.875"]


def test_stored_settings_and_comments():
    report = symlife.check_file(FIRST / "project")
    assert report
    assert [(step.place.line, step.verdict) for step in report.steps if step.place.line > 2] == [
        (3, "proved"),
        (6, "proved"),
        (13, "refuted"),
        (17, "proved"),
    ]


@pytest.mark.parametrize(
    ("name", "steps"),
    [("derivation.tex", 33), ("proof.tex", 4), ("solution.tex", 9), ("solution.md", 3)],
)
def test_a_saved_solution_is_proved_again(name, steps):
    counts = symlife.check_file(FIRST / f"saved-{name}").counts
    assert counts["proved"] + counts["rounded"] == sum(counts.values()) == steps


def test_a_saved_solution_whose_table_lies_outside_its_project(tmp_path):
    table, solution = tmp_path / "rates.csv", tmp_path / "project" / "solution.tex"
    table.write_text("age,qx\n90,0.2\n91,1\n")
    solution.parent.mkdir()
    saved = symlife.solve("q_{90}", table=table).latex(standalone=True)
    solution.write_text(saved)
    assert symlife.check_file(solution).verdict == "proved"

    solution.write_text(re.sub(r" sha256=\w+", "", saved))  # as the first release wrote it
    assert symlife.check_file(solution, table=table).verdict == "proved"
    assert {step.verdict for step in symlife.check_file(solution).steps} == {"unreadable", "undecided"}

    solution.write_text(saved)
    table.write_text("age,qx\n90,0.3\n91,1\n")
    assert {step.verdict for step in symlife.check_file(solution).steps} == {"unreadable", "undecided"}
