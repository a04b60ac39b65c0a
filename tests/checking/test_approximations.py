import mpmath
import pytest

import symlife

WOOLHOUSE = r"\ddot{a}_x^{(m)} \approx \ddot{a}_x - \frac{m-1}{2m}"
TERM = r"_{x:\overline{n}|}"
STANDARD = [
    (WOOLHOUSE, "Woolhouse's formula to two terms, with a relative error of the second order"),
    (
        WOOLHOUSE + r" - \frac{m^2-1}{12m^2}(\delta + \mu_x)",
        "three terms, with a relative error of the fourth",
    ),
    (rf"\ddot{{a}}^{{(4)}}{TERM} \approx \ddot{{a}}{TERM} - \frac38 (1 - {{}}_nE_x)", "two terms"),
    (r"{}_{n|}\ddot{a}_x^{(12)} \approx {}_{n|}\ddot{a}_x - \frac{11}{24}\,{}_nE_x", "two terms"),
    (r"\ddot{a}_{xy}^{(12)} \approx \ddot{a}_{xy} - \frac{11}{24}", "two terms"),
    (r"\mathring{e}_x \approx e_x + 1/2", "under UDD"),
    (r"\mathring{e}_x \approx e_x + 1/2 - \mu_x/12", "Euler–Maclaurin"),
    (r"\bar{A}_x \approx (1+i)^{1/2} A_x", "Euler–Maclaurin"),
    (
        r"\mu_{60} \approx \frac{l_{59} - l_{61}}{2 l_{60}}",
        "Taylor expansion, with a relative error of the second",
    ),
    (r"\int_0^2 l_{x+t}\,dt \approx l_x + l_{x+2}", "trapezium"),
    (r"\int_0^2 \mu_{x+t}\,dt \approx 2\mu_{x+1}", "midpoint"),
    (r"\Pr[t < T_x \le t + dt] \approx {}_tp_x\,\mu_{x+t}\,dt", "first order in dt"),
    (r"e^{-z} \approx 1 - z + z^2/2", "third order in z"),
    (r"e^{-0.02} \approx 1 - 0.02", "Taylor"),
]
NOT_STANDARD = [
    r"\ddot{a}_x^{(m)} \approx \ddot{a}_x + \frac{m-1}{2m}",
    WOOLHOUSE + r" - \frac{m^2-1}{6m^2}(\delta + \mu_x)",
    WOOLHOUSE + r" - \frac{m^2-1}{12m^2}\delta",
    rf"\ddot{{a}}^{{(4)}}{TERM} \approx \ddot{{a}}{TERM} - \frac38 (1 - {{}}_np_x)",
    r"\mathring{e}_x \approx e_x - 1/2",
    r"\bar{A}_x \approx \frac{\delta}{i} A_x",
    r"\bar{A}_x \approx (1+i) A_x",
    r"\mu_{60} \approx \frac{l_{59} - l_{61}}{2 l_{61}}",
    r"{}_tp_x \approx {}_sp_x",
    r"p_x \approx p_{x+1}",
    r"\ddot{a}_x \approx 1/d",
    r"\delta \approx i + i^2/2",
]


@pytest.mark.parametrize(("claim", "name"), STANDARD)
def test_a_standard_approximation_is_named(claim, name):
    (step,) = symlife.check(claim).steps
    assert step.verdict == "rounded"
    assert name in step.reason[0]


@pytest.mark.parametrize("claim", NOT_STANDARD)
def test_any_other_formula_is_undecided(claim):
    assert symlife.check(claim).verdict == "undecided"


@pytest.mark.parametrize(("terms", "order"), [(2, 2), (3, 4)])
def test_the_orders_of_woolhouse_are_those_that_mpmath_sees(terms, order):
    def error(scale):
        def paid(t):
            return mpmath.exp(-scale * t - (scale * t) ** 2)

        yearly, quarterly = (
            mpmath.fsum(paid(mpmath.mpf(k) / m) for k in range(1200 * m)) / m for m in (1, 4)
        )
        return (yearly - 3 / 8 - (terms == 3) * 15 / 192 * scale) / quarterly - 1

    with mpmath.workdps(30):
        assert mpmath.log(error(mpmath.mpf("0.02")) / error(mpmath.mpf("0.01")), 2) == pytest.approx(
            order, abs=0.1
        )


@pytest.mark.parametrize(
    ("claim", "method"),
    [(NOT_STANDARD[0], "Woolhouse"), (NOT_STANDARD[1], "Woolhouse"), (NOT_STANDARD[-1], "Taylor")],
)
def test_a_named_method_with_a_wrong_coefficient_is_refuted(claim, method):
    (step,) = symlife.check(claim, [method]).steps
    assert step.verdict == "refuted"
    assert step.counterexample


def test_a_named_method_may_go_to_more_terms():
    assert symlife.check(STANDARD[1][0], ["Woolhouse"]).verdict == "rounded"


@pytest.mark.parametrize(
    ("figure", "verdict"), [("49.5", "rounded"), ("50", "rounded"), ("49.1", "undecided"), ("45", "refuted")]
)
def test_a_figure_may_be_off_by_its_last_digit_or_a_twentieth(figure, verdict):
    assert symlife.check(rf"e_{{40}} \approx {figure}", [r"\mu_x = 0.02"]).verdict == verdict  # 49.5017
