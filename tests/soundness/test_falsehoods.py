"""Attempts to prove what is false. They go to the prover itself, which a counterexample would forestall."""

from contextlib import suppress
from pathlib import Path

import pytest

from symlife.allowance import allowed
from symlife.checking.questions import Question
from symlife.errors import SymlifeError
from symlife.notation import parse
from symlife.theory.givens.statements import read_given

LINES = Path(__file__).with_name("falsehoods.txt").read_text().splitlines()
FALSEHOODS = [line for line in LINES if line and not line.startswith("#")]


def question(line):
    text, *given = line.removeprefix("? ").split(" ; ")
    return Question(parse(text), [*map(read_given, given)], None)


@pytest.mark.parametrize("line", FALSEHOODS)
def test_the_prover_tries_all_that_it_has_and_finds_no_proof(line):
    with suppress(*[SymlifeError] * line.startswith("? ")), allowed(30):
        assert question(line).theorem is None


@pytest.mark.parametrize("line", [line for line in FALSEHOODS if not line.startswith("? ")])
def test_it_has_a_counterexample(line):
    assert question(line).witness
