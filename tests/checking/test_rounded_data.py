"""Data that disagree only by rounding are usable, and the report says which was left out."""

import pytest

import symlife

LIVES = ["l_{60} = 9812.3", "l_{61} = 9714.2"]


@pytest.mark.parametrize(
    ("claim", "given", "verdict", "left_out"),
    [
        ("d = 0.04762", ["i = 0.05", "v = 0.95238"], "rounded", "v = 0.95238"),
        ("d = 0.04762", ["v = 0.95238", "i = 0.05"], "rounded", "v = 0.95238"),
        ("q_{60} = 0.009998", [*LIVES, "d_{60} = 98.12"], "rounded", "d₆₀ = 98.12"),
        ("d_{60} = 98.12", [*LIVES, "d_{60} = 98.12"], "rounded", "d₆₀ = 98.12"),
        ("d_{40} = 3", ["l_{40} = 1003", "l_{41} = 1001", "d_{40} = 3"], "proved", "ℓ₄₁ = 1001"),
        ("q_{60} = 0.02", [*LIVES, "d_{60} = 98.12"], "refuted", "d₆₀ = 98.12"),
    ],
)
def test_one_figure_is_left_out(claim, given, verdict, left_out):
    report = symlife.check(claim, given)
    assert (report.verdict, report.clash) == (verdict, ())
    assert [note.partition(" is not used")[0] for note in report.notes] == [left_out]


@pytest.mark.parametrize(
    "given",
    [
        ["i = 0.05", "v = 0.95338"],
        ["i = 0.05", "v = 0.95"],
        [*LIVES, "d_{60} = 98.32"],
        ["l_{40} = 1003", "l_{41} = 1001", "d_{40} = 4"],
        ["n = 1001", "n = 1002"],
        ["q_x = 0.1234", "q_x = 0.1235"],
        [r"\mu_x = B c^x", "B = 0.0001", "c = 1.045", r"\mu_{100} = 0.0082"],
        [r"\mu_x = B c^x", "B = 0.0001", "c = 1.0451", r"\mu_{100} = 0.00826"],
    ],
)
def test_a_larger_gap_is_a_clash(given):
    assert symlife.check("1 = 1", given).clash


def test_a_count_of_payments_between_two_whole_numbers_is_a_clash():
    given = [r"\ddot{a}_{x:\overline{n}|} = 2.5", "i = 0.05", r"\mu_x = 0.02"]  # 1.93 at 2, and 2.80 at 3
    assert symlife.check("n > 2.6", given).clash


@pytest.mark.parametrize("claim", ["d_{60} > 98.11", "d_{60} < 98.11"])
def test_an_inequality_is_not_settled_by_leaving_a_figure_out(claim):
    report = symlife.check(claim, [*LIVES, "d_{60} = 98.12"])
    assert report.verdict == "undecided" and report.clash
