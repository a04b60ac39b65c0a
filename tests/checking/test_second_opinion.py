"""With a prover that is made to lie, no false result gets out."""

from dataclasses import replace

import pytest

import symlife
from symlife.checking.questions import Question
from symlife.notation import parse
from symlife.prover import Prover


@pytest.mark.parametrize(
    "claim", [r"\mathring{e}_x = e_x + 1/2", "q_x > 0", "p_x > 0", r"\mu_{x+1} = \mu_x", r"\ddot{a}_x > 1"]
)
def test_a_false_proof_is_caught(monkeypatch, claim):
    theorem = Question(parse(r"A_x = 1 - d\,\ddot{a}_x"), [], None).theorem
    monkeypatch.delenv("SYMLIFE_DEBUG")
    monkeypatch.setattr(Prover, "prove", lambda *_, **__: theorem)
    (step,) = symlife.check(claim).steps
    assert step.verdict == "undecided"
    assert "a fault in symlife" in step.reason[0]
    assert step.counterexample


def test_a_false_value_is_caught(monkeypatch):
    value = Prover.value
    monkeypatch.setattr(Prover, "value", lambda *args: replace(found := value(*args), term=found.term / 2))
    answer = symlife.solve("e_{60}", ["e_{61} = 20", "p_{60} = 0.9"])
    assert answer.status == "undecided"
    assert "a fault in symlife" in answer.notes[0]


def test_a_false_clash_is_caught(monkeypatch):
    monkeypatch.setattr(Prover, "clash", lambda _: ("q_x = 0.1",))
    assert symlife.solve("p_x", ["q_x = 0.1"]).status == "undecided"
    assert not symlife.check("p_x = 0.9", ["q_x = 0.1"]).clash
