"""Bounds that hold without the data prove claims about them, and show which of them clash."""

import pytest

import symlife
from symlife.checking.questions import Question
from symlife.notation import parse
from symlife.prover.lemmas import LemmaProver
from symlife.theory.givens.statements import read_given

TERM = r"A^1_{x:\overline{10}|}"

# Each bound is from the payments: Aₓ ≤ Āₓ ≤ (1 + i) Aₓ, Aₓ² ≤ ²Aₓ ≤ v Aₓ, and a rising force raises qₓ.
BOUNDS = [
    (r"A_x = 0.32", r"\bar{A}_x", ">", 0.3, 0.33),
    (r"A_x = 0.32; i = 0.05", r"\bar{A}_x", "<", 0.35, 0.33),
    (r"A_x = 0.3", r"(IA)_x", ">", 0.2, 5),
    (r"A_x = 0.3; i = 0.05", r"{}^2A_x", "<", 0.29, 0.12),
    (f"{TERM} = 0.2", f"{{}}^2{TERM}", ">", 0.01, 0.15),
    (r"increasing force; q_{40} = 0.2", r"q_{41}", ">", 0.1, 0.3),
]


def clashes(given, table=None):
    report = symlife.check("p_y + q_y = 1", given=given.split("; "), table=table)
    return "inconsistent" in str(report)


@pytest.mark.parametrize(("given", "quantity", "sign", "impossible", "possible"), BOUNDS)
def test_a_datum_bounds_another_quantity(given, quantity, sign, impossible, possible):
    report = symlife.check(f"{quantity} {sign} {impossible}", given=given.split("; "))
    assert report.verdict == "proved"
    assert set(report.steps[0].givens) >= {given.split("; ")[0]}
    assert clashes(f"{given}; {quantity} = {impossible}")
    assert not clashes(f"{given}; {quantity} = {possible}")


@pytest.mark.parametrize(
    ("given", "table", "clash"),
    [
        (r"\bar{A}_x < A_x", None, True),
        (r"\bar{A}_x > A_x", None, False),
        (r"\operatorname{Var}(T_x) = 0", None, True),
        (r"\operatorname{Var}(K_x) = 0", None, False),
        (r"\mu_{x+t} \ge 0.1; \mathring{e}_x = 20", None, True),
        (r"\mathring{e}_{x:\overline{10}|} = 9; {}_5p_x = 0.5", None, True),
        (r"a_{60} = 0.794; q_{60} = 0.2; q_{61} = 0.05; i = 0.6", None, True),
        (r"decreasing force; \mu_x = 0.001 \cdot 1.1^x", None, True),
        (r"\mu_x \ge 0.01, x \ge 0; l_x = 50 - x, 0 \le x \le 50", None, False),
        # One decrement may act before the other starts, or after it ends, but no further apart than that.
        ("q_x^{(1)} = 0.3; q_x^{(2)} = 0.14; q_x'^{(1)} = 0.3", None, False),
        ("q_x^{(1)} = 0.24; q_x'^{(1)} = 0.3; q_x'^{(2)} = 0.2", None, False),
        ("q_x^{(1)} = 0.2; q_x'^{(1)} = 0.3; q_x'^{(2)} = 0.2", None, True),
        (r"\mu_{x+t} \le \ln 2; p_x = 0.5", None, False),
        (r"\mu_x = 0.02; q_{40}^{(1)} = 0.5", None, True),
        ("q_x = 0.1; m_x = 0.1", None, True),
        ("q_x = 0.1; m_x = 0.101", None, False),
        (r"{}_{10}p_x^{00} = 0.6; {}_{10}p_x^{\overline{00}} = 0.7", None, True),
        (r"{}_{10}p_x^{00} = 0.7; {}_{10}p_x^{\overline{00}} = 0.7", None, False),
        ("decreasing force; p_x = 0.9; q_{x+1} = 0.3", None, True),
        ("decreasing force; p_x = 0.9; q_{x+1} = 0.1", None, False),
        (r"l_x = 100 - x; \frac{d}{dx} l_x < 0", None, False),
        ("decreasing force", "SULT", True),
        ("increasing force", "SULT", False),
    ],
)
def test_clashes_are_found_and_none_is_made_up(given, table, clash):
    assert clashes(given, table) == clash


def test_a_false_lemma_is_not_believed():
    question = Question(parse(r"\bar{A}_x > 0.4"), [read_given("A_x = 0.32")], None)
    prover = LemmaProver(question.setting, None, lambda _, claim: iter([claim] if claim else []))
    assert prover.consistent
    assert not list(prover.helped(question.condition))
