from pathlib import Path

import pytest

import symlife

LINES = [
    line
    for line in (Path(__file__).parent / "theorems.txt").read_text(encoding="utf-8").splitlines()
    if line and not line.startswith("#")
]


@pytest.mark.parametrize("line", LINES)
def test_it_is_proved(line):
    givens, _, claim = line.rpartition("::")
    report = symlife.check(claim, [given for given in givens.split(";") if given.strip()], timeout=120)
    assert report.verdict == "proved", report.text()
