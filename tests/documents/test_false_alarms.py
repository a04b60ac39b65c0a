"""A correct page is never refuted, however loosely it is written."""

from pathlib import Path

import pytest

PASSAGES = Path(__file__).with_name("innocent.txt").read_text().split("\n----\n")[1:]


@pytest.mark.parametrize("passage", PASSAGES, ids=lambda passage: passage[:40])
def test_a_correct_passage_is_not_refuted(checked, passage):
    report = checked(passage)
    assert report.steps or report.unchecked
    assert [step.text for step in report.steps if step.verdict == "refuted"] == []


def test_the_passages_are_judged_and_not_merely_passed_over(checked):
    verdicts = [checked(passage).counts for passage in PASSAGES[::3]]
    assert sum(bool(counts["proved"] or counts["rounded"]) for counts in verdicts) >= 0.5 * len(verdicts)


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("$$200(1+i)^2 = 242$$\n\n$$i = 0.1$$", "proved"),
        ("$$200(1+i)^2 = 242$$\n\n$$i = 0.12$$", "refuted"),
        (r"$$\frac{36 + t}{t} = 1.5$$" "\n\n$$t = 72$$", "proved"),
        (r"$$\frac{36 + t}{t} = 1.5$$" "\n\n$$t = 27$$", "refuted"),
    ],
)
def test_the_solution_of_the_line_before_is_a_claim(verdicts, text, last):
    assert verdicts(text) == ["given", last]


@pytest.mark.parametrize(("sign", "verdict"), [(">", "proved"), (r"\le", "refuted")])
def test_a_bare_lifetime_beside_a_plain_survival_function_runs_from_birth(verdicts, sign, verdict):
    assert verdicts(rf"With $T_0$ written $T$, we have $1 - F(t) = S(t) = P(T {sign} t)$.") == [
        "proved",
        verdict,
    ]


def test_a_figure_for_the_unknown_of_an_equation_above_is_no_given(checked):
    report = checked("$$900 = 50 a_{\\overline{20}|j} + 1000 (1+j)^{-20}$$\n\nBy trial, $j = 0.0586$.")
    assert [step.text for step in report.steps if step.verdict == "given" and step.text.startswith("j")] == []
    assert any(one.text.startswith("j") for one in (*report.steps, *report.unchecked))


@pytest.mark.parametrize("words", ["are refunded without interest", "are returned with no interest"])
def test_a_refund_without_interest_sets_no_rate(verdicts, words):
    assert "proved" not in verdicts(rf"**Example.** Premiums {words}. Then $\ddot{{a}}_x = 1 + e_x$.")
