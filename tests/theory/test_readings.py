"""Formulas that could be read in more than one way: each is read as its author meant, or refused."""

from dataclasses import replace

import pytest

from symlife import check
from symlife.errors import Inconsistent, Meaningless
from symlife.notation import parse
from symlife.tables import LifeTable
from symlife.theory.basis import Basis

TRUE = r"""
    \ddot{a}_x|_{i=0} = 1 + e_x
    [-c^{x+t}]_0^t = c^x - c^{x+t}
    \ddot{a}_{40:20} = \ddot{a}_{40} - {}_{20}E_{40}\,\ddot{a}_{60}
    E[R_x] = 1/2 ; R_x = T_x - K_x ; UDD
    E[Z_x] = \bar{A}_x ; Z_x = v^{T_x}
    E[T] = \sum_{j=1}^m E[T \mid J = j]\,\Pr[J = j]
    {}_5p_{xyz} = 0.504 ; {}_5p_x = 0.9 ; {}_5p_y = 0.8 ; {}_5p_z = 0.7
    {}_tq_x^{(j)} = c_j\,{}_tq_x^{(\tau)} ; \Pr[J = j \mid T = t] = c_j
    \mathring{e}^*_{40} = 20 ; \mu^*_x = 2\mu_x ; \mu_x = \frac{1}{100 - x}, 0 \le x < 100
    \bar{a}'_x = \frac{1}{0.04 + \delta} ; \mu'_x = 2\mu_x ; \mu_x = 0.02
    p_0 = 1/2 ; S_0(t) = 1 - \Phi(\ln t)
    p_0 = 1 - e^{-1} ; S_0(t) = (1 - e^{-t})/t
    \mu_x = \frac{1}{\omega - x} ; {}_tp_x = \frac{\omega - x - t}{\omega - x}
    {}_tp_x = (p_x)^t ; \mu_{x+t} = \mu_x, 0 \le t < 1 ; 0 < t < 1
"""


@pytest.mark.parametrize("line", [line.strip() for line in TRUE.strip().splitlines()])
def test_it_is_read_as_it_was_meant(line):
    text, *given = line.split(" ; ")
    assert check(text, given).verdict == "proved"


@pytest.mark.parametrize(
    "text", [r"q_x^d + q_x^w = q_x^\tau", r"\ddot{a}_x^m = \frac{1 - A_x^m}{d^m}", r"A_x^{2\delta} = {}^2A_x"]
)
def test_a_superscript_in_doubt_is_refused(text):
    node = parse(text)
    with pytest.raises(Meaningless):
        Basis([], [node]).condition(node)


@pytest.mark.parametrize("given", [["Gompertz", "B=0.0003 c=1.07"], ["De Moivre", "w = 100"]])
def test_a_likely_slip_in_a_given_is_refused(given):
    with pytest.raises(Meaningless):
        Basis(given)


def test_a_formula_for_one_year_does_not_tie_the_years_together():
    assert check("p_{x+1} = p_x", [r"\mu_{x+t} = \mu_x, 0 \le t < 1"]).verdict == "conditional"


def test_a_formula_in_age_and_duration_is_one_law_only_if_it_chains():
    assert not Basis([r"{}_tp_x = \left(\frac{1 + x}{1 + x + t}\right)^a"]).setting.facts
    assert Basis([r"{}_tp_x = e^{-xt - t}"]).setting.facts


def test_a_law_that_starts_at_one_after_cancelling_fixes_no_parameter():
    assert not Basis([r"S_0(t) = \frac{1 + a}{a + e^{bt}}"]).setting.facts
    assert Basis([r"S_0(t) = \frac{a}{1 + e^{bt}}"]).setting.facts


def test_a_flattened_subscript_in_a_given_is_pointed_out():
    assert any("{}_{10}p_{30}" in reading for reading in Basis(["10p_30 = 0.9"]).readings)
    assert not Basis([r"10\,p_{30} = 0.9"]).readings


def test_a_select_table_states_its_own_period():
    table = replace(LifeTable.from_lives({60: 100, 61: 80, 62: 0}), select_period=2)
    assert Basis([], table=table).select_period.value == 2
    with pytest.raises(Inconsistent):
        Basis(["select period 3"], table=table)
