"""Values of contracts, losses and varying interest, against sums and integrals taken here."""

from math import ceil, exp, log, prod, sqrt
from statistics import NormalDist

import mpmath
import pytest

import symlife

WHOLE_LIFE = "whole life insurance of B on (x)"
CONSTANT = [r"\mu_x = 0.02", r"\delta = 0.05"]
CONTINUOUS = ["fully continuous whole life insurance of 1000 on (x)", *CONSTANT]
A, SECOND = 2 / 7, 2 / 12  # μ/(μ + δ) and μ/(μ + 2δ)


def total_loss_is_negative(premium):
    scale = 1000 + premium / 0.05
    return NormalDist(400 * (scale * A - premium / 0.05), 20 * scale * sqrt(SECOND - A**2)).cdf(0)


@pytest.mark.parametrize(
    ("find", "given", "expected"),
    [
        (r"\Pr[L_0 > 0]", CONTINUOUS, 1 - (20 / 70) ** 0.4),
        ("percentile(L_0, 0.9)", CONTINUOUS, 1400 * 0.9**2.5 - 400),
        ("P", [*CONTINUOUS, r"\Pr[L_0 > 0] = 0.25"], 50 * 0.75**2.5 / (1 - 0.75**2.5)),
        (
            r"\Pr[\sum L_0 < 0]",
            [*CONTINUOUS, "P = 21", "400 policies", "normal approximation"],
            total_loss_is_negative(21),
        ),
        (
            "P",
            [*CONTINUOUS, "400 policies", "normal approximation", r"\Pr[\sum L_0 < 0] = 0.9"],
            mpmath.findroot(
                lambda premium: total_loss_is_negative(float(premium)) - 0.9, (20, 23), "anderson", tol=1e-24
            ),
        ),
        (
            "N",
            [*CONTINUOUS, "P = 21", "N policies", "normal approximation", r"\Pr[\sum L_0 < 0] \ge 0.9"],
            ceil((NormalDist().inv_cdf(0.9) * 1420 / (1420 * A - 420)) ** 2 * (SECOND - A**2)),
        ),
        ("median(Z)", ["Z = {0 if T_x < 10; v^{T_x} otherwise}", *CONSTANT], (exp(-0.2) - 0.5) ** 2.5),
        ("median(K_{40})", [r"l_x = 100 - x, 0 \le x \le 100"], 29),
        ("{}_4V", ["10-year term insurance on (x)", "fully continuous", "b_t = 100 + {}_tV", *CONSTANT], 0),
        (
            "{}_{12.3}V",
            ["whole life insurance of 600 on (x)", "UDD", "i = 0.06", "{}_{13}V = 170", "q_{x+12} = 0.03"],
            (0.021 * 600 + 0.97 * 170) / 0.991 / 1.06**0.7,
        ),
        (
            "P",
            ["whole life insurance of 100 on (x)", "monthly premiums", "Woolhouse", "i = 0.06", "A_x = 0.2"],
            20 / (0.8 * 1.06 / 0.06 - 11 / 24),
        ),
        (
            r"\ddot{a}^{(4)}_x",
            ["Woolhouse 3 terms", *CONSTANT],
            1 / (1 - exp(-0.07)) - 3 / 8 - 15 / 192 * 0.07,
        ),
        ("v(16)/v(4)", [r"\delta_t = {0.06 - 0.002 t if t <= 10; 0.04 otherwise}"], exp(-0.276 - 0.24)),
        ("v(2.5)", ["i_1 = 0.03", "i_2 = 0.04", "i_3 = 0.05"], 1 / (1.03 * 1.04 * sqrt(1.05))),
        (
            r"\ddot{s}_{\overline{3}|}",
            ["i_k = 0.01 k"],
            sum(prod(1 + j / 100 for j in range(k, 4)) for k in (1, 2, 3)),
        ),
        (r"\delta_3", ["v(t) = 1/(1 + 0.06 t)"], 0.06 / 1.18),
        (
            r"\bar{a}_{55}",
            [r"\delta_t = 1/(20 + t)", r"l_x = 100 - x, 0 \le x \le 100"],
            20 * (65 * log(65 / 20) - 45) / 45,
        ),
        (r"\bar{A}_{90}", ["q_{90} = 0.5", "q_{91} = 1", "Balducci", "i = 0"], 1),
        (r"E[\min(T_0, 60)]", ["S_0(t) = {1 - t/100 if t < 50; 0 otherwise}"], 37.5),
        (r"E[T_x \mid T_x + 1 = 6]", [r"\mu_x = 0.1"], 5),
        (r"\Pr[T_x < T_y \mid T_{xy} = 4]", [r"\mu_{x+t} = 0.1", r"\mu_{y+t} = 0.3"], 0.25),
    ],
)
def test_a_value(find, given, expected):
    assert float(symlife.solve(find, given)) == pytest.approx(float(expected), rel=1e-11, abs=1e-12)


@pytest.mark.parametrize(
    ("find", "given", "status"),
    [
        (
            "{}_{10}V",
            ["whole life insurance of 350 on (44)", "i = 0.05", r"\ddot{a}_{44} = 16.2"],
            "underdetermined",
        ),
        (
            "q_{x+5}",
            ["whole life insurance of 500 on (x)", "P = 9", "{}_5V = 40", "{}_6V = 56", "i = 0.05"],
            "inconsistent",
        ),
        (r"E[T_x \mid T_x^2 = 4]", [r"\mu_x = 0.1"], "undecided"),
    ],
)
def test_a_question_that_has_no_value(find, given, status):
    assert symlife.solve(find, given).status == status


@pytest.mark.parametrize(
    ("claim", "given", "verdict"),
    [
        (r"({}_kV + P)(1+i) = B q_{x+k} + {}_{k+1}V", [WHOLE_LIFE, "any premium"], "refuted"),
        (r"E[L_k] = {}_kV", [WHOLE_LIFE], "proved"),
        (r"L_0 = B v^{K_x+1} - P \ddot{a}_{\overline{K_x+1}|}", [WHOLE_LIFE], "proved"),
        (r"{}_0V = 0", [WHOLE_LIFE, "any premium"], "refuted"),
        (r"v(2) = e^{-0.02}", [r"\delta_t = 0.01 t"], "proved"),
        (r"\frac{d}{da} v(2) = -2 v(2)", [r"\delta_t = a + 0.01 t"], "proved"),
        (
            r"\ddot{a}_{x:\overline{3}|} = 1 + v(1) p_x \ddot{a}_{x+1:\overline{2}|}",
            ["i_k = 0.03 + 0.005 k"],
            "refuted",
        ),
        (r"v = 0.95", [r"\delta_t = 0.01 t"], "undecided"),
        (
            r"(I^{(m)}a)^{(m)}_{\overline{n}|} = (\ddot{a}^{(m)}_{\overline{n}|} - n v^n)/i^{(m)}",
            [],
            "proved",
        ),
    ],
)
def test_a_claim(claim, given, verdict):
    assert symlife.check(claim, given).verdict == verdict


def test_losses_at_two_durations_are_not_taken_as_independent():
    with pytest.raises(symlife.SymlifeError, match="another lifetime"):
        symlife.solve("Cov(L_0, L_5)", ["whole life insurance of 1 on (40)", *CONSTANT])


def test_the_distribution_of_a_total_needs_the_approximation():
    with pytest.raises(symlife.SymlifeError, match="exact distribution"):
        symlife.solve(r"\Pr[\sum L_0 > 0]", [*CONTINUOUS, "400 policies"])
