"""A wrong answer from present values is refuted, which takes a model that has those values."""

import pytest

import symlife

TERM = r"A^1_{x:\overline{n}|}"


@pytest.mark.parametrize(
    ("given", "right", "wrong"),
    [
        (rf"{TERM} = 0.1; {{}}_nE_x = 0.4; A_{{x+n}} = 0.5", "A_x = 0.3", "A_x = 0.4"),
        ("A_x = 0.3; {}^2A_x = 0.12; q_x = 0.01", "{}^2A_x - A_x^2 = 0.03", "{}^2A_x - A_x^2 = 0.18"),
        (
            r"\ddot{a}_{40} = 15; A_{40} = 0.25; {}_{20}E_{40} = 0.3; \ddot{a}_{60} = 11",
            "A_{60} = 0.45",
            "A_{60} = 0.55",
        ),
        (r"\operatorname{Var}(T_x) = 100; \mathring{e}_x = 30", "E[T_x^2] = 1000", "E[T_x^2] = 800"),
    ],
)
def test_the_right_answer_is_proved_and_a_wrong_one_refuted(given, right, wrong):
    assert symlife.check(right, given=given.split("; ")).verdict == "proved"
    assert symlife.check(wrong, given=given.split("; ")).verdict == "refuted"
