"""Claims that turn on the last value of a range, or on the end of a table."""

import pytest

import symlife


@pytest.mark.parametrize(
    ("claim", "given", "table", "verdict"),
    [
        (r"n^2 - n + 41 \ne 1681", [r"n \le 40"], None, "proved"),  # 41² − 41 + 41 = 1681
        (r"n^2 - n + 41 \ne 1681", [r"n \le 41"], None, "refuted"),
        # The published table has q₈₀ = 0.032658, q₉₀ = 0.100917 and A₅₀ = 0.18931 (0.189308).
        (r"q_x < 0.1", [r"20 \le x \le 80"], "SULT", "proved"),
        (r"q_x < 0.1", [r"20 \le x \le 90"], "SULT", "refuted"),
        (r"A_{50} < 0.18931", ["i = 0.05"], "SULT", "proved"),
        (r"A_{50} > 0.18931", ["i = 0.05"], "SULT", "refuted"),
        (r"{}_tp_{90:80} = (1 - t/10)(1 - t/20)", ["l_x = 100 - x", r"t \le 20"], None, "refuted"),
        (r"\bar{A}_x \ge A_x", ["-0.02 < i < 0"], None, "refuted"),
        (r"E[\lceil T_x \rceil] = 1 + e_x", [], None, "proved"),
        (r"\int_0^n \lfloor 0.5 - t \rfloor dt = -n^2/2", [], None, "proved"),
        (r"{}_{10}p_x > 0", ["e_x = 10"], None, "proved"),
        (r"q_x = 1", [r"\ddot{a}_x = 1"], None, "proved"),
        (r"1/q_x = 7", ["p_x = 1"], None, "undecided"),
        (r"{}_{10}p_{40} \le e^{-0.25}", [r"\mu_x \ge 0.05, x \ge 45"], None, "proved"),
        (r"\mathring{e}_{50} < 5", ["l_{55} = 0"], None, "proved"),
        (r"e_{50} < 4", ["l_{55} = 0"], None, "conditional"),  # on De Moivre's law
        (r"{}_5p_x \le 0.9", [r"\mu_{x+t} \ge 0.1, 5 \le t \le n", r"n \le 2"], None, "refuted"),
        (r"q_{40} > 0", [r"\mu_{40.5} = 0.1"], None, "proved"),
        (r"q_{39} > 0", [r"\mu_{40} = 0.1"], None, "conditional"),  # on a constant force
    ],
)
def test_verdict(claim, given, table, verdict):
    assert symlife.check(claim, given=given, table=table).verdict == verdict


@pytest.mark.parametrize(
    ("given", "status"),
    [
        ("e_{53} = 1.5", "inconsistent"),
        ("l_{49} = 990", "inconsistent"),
        (r"\mu_{51.5} = 0.1", "inconsistent"),
        (r"\mu_{50.5} = 0.1", "solved"),
    ],
)
def test_data_are_held_against_the_rows_of_a_table(tmp_path, given, status):
    (path := tmp_path / "table.csv").write_text("x,lx\n50,1000\n51,900\n52,900\n53,500\n54,100\n55,0\n")
    assert symlife.solve("p_{50}", given=[given], table=symlife.read_table(path)).status == status


def test_a_claim_for_all_times_is_not_proved_by_the_times_outside_its_range(tmp_path):
    # The first cause takes a fifth of the first year's leavers, and all of the second's.
    (path := tmp_path / "table.csv").write_text("x,lx,d(1),d(2)\n62,1000,20,80\n63,900,900,0\n")
    claim = r"T \text{ and } J \text{ independent}"
    report = symlife.check(claim, given=["x = 62", "CFM"], table=symlife.read_table(path))
    assert report.verdict in ("refuted", "undecided")


def test_no_force_accounts_for_a_jump():
    # Survival falls from 0.75 to 0.5 at age 5, so across it the right side is too large by half.
    law = r"S_0(t) = \begin{cases} 1 - t/20 & t < 5 \\ 0.5 e^{5-t} & t \ge 5 \end{cases}"
    assert symlife.check(r"{}_tp_x = \exp(-\int_0^t \mu_{x+s}\,ds)", given=[law]).verdict != "proved"
