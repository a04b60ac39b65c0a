"""Problems of every topic, against values from the definitions."""

import tomllib
from pathlib import Path

import pytest

from symlife import solve

TOPICS = tomllib.loads(Path(__file__).with_name("problems.toml").read_text(encoding="utf-8"))
PROBLEMS = [
    pytest.param(problem, id=f"{topic}-{number}")
    for topic, problems in TOPICS.items()
    for number, problem in enumerate(problems, 1)
]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_problem(problem):
    answer = solve(problem["find"], given=problem["given"], table=problem.get("table"), timeout=60)
    if problem["is"] in ("underdetermined", "inconsistent"):
        assert answer.status == problem["is"]
    else:
        assert float(answer) == pytest.approx(float(problem["is"]), rel=1e-12, abs=1e-25)
