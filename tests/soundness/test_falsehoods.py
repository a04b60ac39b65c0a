"""Attempts to prove what is false."""

from pathlib import Path

import pytest

from symlife.checking.checker import Checker
from symlife.notation import parse
from symlife.theory.givens import read_given

LINES = Path(__file__).with_name("falsehoods.txt").read_text().splitlines()


@pytest.mark.parametrize("line", [line for line in LINES if line and not line.startswith("#")])
def test_it_is_not_proved(line):
    text, *given = line.split(" ; ")
    assert not Checker([*map(read_given, given)]).proves(parse(text))
