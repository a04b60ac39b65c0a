"""Attempts to prove what is false. They go to the prover itself, which a counterexample would forestall."""

from contextlib import suppress
from pathlib import Path

import pytest

from symlife.allowance import OutOfWork, allowed
from symlife.checking.checker import Checker
from symlife.checking.questions import Question
from symlife.errors import SymlifeError
from symlife.notation import parse, tree
from symlife.theory.givens.statements import read_given

LINES = Path(__file__).with_name("falsehoods.txt").read_text().splitlines()
PATIENCE = 2  # seconds for the prover, which can search for long where there is no proof


@pytest.mark.parametrize("line", [line for line in LINES if line and not line.startswith("#")])
def test_it_is_not_proved(line):
    text, *given = line.split(" ; ")
    claim, givens = parse(text), [*map(read_given, given)]
    assert not Checker(givens).proves(claim)
    if isinstance(claim, tree.Chain):
        with suppress(SymlifeError, OutOfWork), allowed(PATIENCE):
            assert Question(claim, givens, None).theorem is None
