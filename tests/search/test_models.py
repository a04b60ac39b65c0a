"""The search for counterexamples, and for two models that the givens do not tell apart."""

from fractions import Fraction as F

import pytest

from symlife.checking.counterexamples import described
from symlife.notation import parse, to_latex, to_text
from symlife.search.models import counterexample, example, witnesses
from symlife.tables import LifeTable
from symlife.theory.basis import Basis


def refuted(line, table=None):
    text, *given = line.split(" ; ")
    basis = Basis(given, [claim := parse(text)], table)
    condition = basis.condition(claim)
    return counterexample(basis.setting, condition)


def asked(find, given):
    basis = Basis(given, [node := parse(find)])
    subject = basis.term(node)
    return basis.setting, [subject]


FALSE = r"""
    e_x \le 100
    L_1 < l_1
    e_x > 0
    \mathring{e}_{x+1} \le \mathring{e}_x
    \mathrm{Var}(K_x) \le \mathrm{Var}(T_x)
    \mathrm{median}(T_x) = \mathring{e}_x
    \frac{d}{dx} \ddot{a}_x = \mu_x \ddot{a}_x
    \lim_{m \to \infty} i^{(m)} = i
    \prod_{k=0}^\infty p_{x+k} = 1
    (a^2)^b = a^{2b}
    a^2 + ab + b^2 > 0
    l_1 > 0
    f_0(t) = 1/100 ; l_x = 100 - x, 0 \le x \le 100
    {}^2A_x \le A_{x+1}
    \bar{a}_x < \ddot{a}_x - 1/2
    \mu_{x+t} = \mu_x ; CFM ; 0 \le t \le 1
    {}_tq_x = t\,q_x ; 1 < t < 1.001
    {}_sp_x = {}_tp_x ; s + t = 1
    \mu_x = 0.1 ; 0.3 < q_x < 0.31
    q_x = \frac{1}{100-x} ; l_x = 100 - x, 0 \le x \le 100
    \frac{d}{dx}\mathring{e}_x = -1 ; \mu_x = A + Bc^x ; c > 1
    \mathring{e}_{50} = 25 ; l_x = \sqrt{10000 - x^2}, 0 \le x \le 100
    e_x = 5 ; {}_kp_x = 0.8^k
    e_{[x]} = e_x ; select period 1 ; q_{[x]} = 0.5 q_x
    {}_\infty q_x'^{(1)} = 1 ; 2 decrements
    q_x^{(1)} = q_x^{(2)} ; \mu_{x+t}^{(1)} = c\,\mu_{x+t}^{(\tau)} ; 2 decrements
    q_x^{(1)} = 0.05 ; q_x'^{(1)} = 0.05 ; q_x'^{(2)} = 0.2 ; UDD
    \ddot{a}_x = 15 ; A_x = 0.3 ; i = 0.05
    {}_{10}V_{40} = 1/4 ; \ddot{a}_{40} = 15 ; \ddot{a}_{50} = 12
    {}_tp_{x+0.01} = (p_x)^t ; CFM ; 0 \le t < 1
    {}_tq_{x+s} = \frac{t\,q_x}{1 - s\,q_x} ; UDD ; 0 \le s < 0.5 ; 0 \le t \le 0.51
    e_x = \sum_{k=1}^\infty p_{x+k}
    E[T_x] = \int_0^\infty t\,\mu_{x+t}\,dt
    \lim_{t \to \infty} {}_tp_x'^{(j)} = 0
    \lim_{n \to \infty} A_{x:\overline{n}|} = 0
    \mathring{e}_0 = \int_0^{150} {}_tp_0\,dt ; \mu_x = 0.0003 \times 1.07^x
    p_0 = 1/7 ; F_0(t) = \frac{t^2}{3600 + t^2}
    p_0 = 1/7 ; \mu_x = \frac{x}{10000 - x^2}, 0 \le x < 100
    p_0 = 1/7 ; S_0(t) = 1 - \Phi(\ln t)
    p_0 = 1/7 ; S_0(t) = \frac{1}{\ln(e + t)}
    p_0 = 1/7 ; f_0(t) = \exp(1 + t - e^t)
"""


@pytest.mark.parametrize("line", [line.strip() for line in FALSE.strip().splitlines()])
def test_false_claims_get_a_model_that_reads_back(line):
    shown = described(refuted(line))
    for statement in (*shown.model, *shown.values):
        assert to_latex(parse(to_latex(statement))) == to_latex(statement)


def test_the_first_model_can_be_checked_by_hand():
    shown = described(refuted(r"m_x = q_x"))
    assert [to_text(node) for node in (*shown.model, *shown.values)] == ["ℓₓ = 10 − x, 0 ≤ x < 10", "x = 1"]
    assert (shown.left, shown.right) == ("2/17", "1/9")


@pytest.mark.parametrize(
    ("line", "statements"),
    [
        (r"q_x \le \mu_x", ["ℓₓ = 100 − x², 0 ≤ x < 10"]),
        ("p_{80} = 7/6 ; {}_3p_{80} = 0.6 ; {}_2p_{81} = 0.7", ["q₈₀ = 1/7", "₂q₈₁ = 0.3"]),
        (r"{}_tq_x = t\,q_x ; Balducci ; 0 \le t \le 1", ["q₁ = 1/2"]),
        (
            r"{}_tq_x^{(j)} = \Pr[J = j]\,{}_tq_x^{(\tau)}",
            ["μₓ⁽¹⁾ = 1/(10 − x), 0 ≤ x < 10", "μₓ⁽²⁾ = 1/(20 − x), 0 ≤ x < 20"],
        ),
    ],
)
def test_a_model_is_a_plain_law_or_a_few_rates(line, statements):
    assert [*map(to_text, described(refuted(line)).model)] == statements


def test_a_density_is_not_refuted_at_the_end_of_its_range():
    assert not refuted(r"f_{40}(t) = 1/60 ; l_x = 100 - x, 0 \le x \le 100 ; 0 \le t \le 60")


def test_an_infinite_moment_refutes_nothing():
    assert not refuted(r"E[e^{T_x}] < \infty")


def test_a_premise_is_not_met_by_an_age_that_no_one_reaches():
    assert not refuted(r"\mathrm{mode}(T_0) \le 9 ; S_0(t) = \sqrt{1 - t/9}, 0 \le t \le 9")


def test_sides_get_digits_enough_to_differ():
    shown = described(refuted(r"\frac{1}{18} = \frac{1}{18} + 10^{-12}"))
    assert (shown.left, shown.right) == ("0.0555555555555556", "0.0555555555565556")


def test_a_table_is_the_model_at_whole_ages():
    table = LifeTable.from_lives({60: 100, 61: 80, 62: 30, 63: 0})
    assert refuted(r"q_x \ge q_{x+1}", table).sides[0] in (F(1, 5), F(5, 8))
    assert not refuted(r"q_x \le q_{x+1}", table)
    assert refuted(r"{}_{0.5}q_{60} = 0.1", table).sides[0] != F(1, 10)


@pytest.mark.parametrize(
    ("find", "given", "value"),
    [
        ("p_{70}", ["{}_3p_{70} = 0.5", "{}_2p_{71} = 0.6"], F(5, 6)),
        ("p_{50}", ["e_{50} = 19", "e_{51} = 19"], F(19, 20)),
        ("q_x", ["{}_{0.5}q_{x+0.5} = 0.2", "UDD"], F(1, 3)),
        (r"\omega", [r"l_x = \omega - x, 0 \le x \le \omega", r"\mathring{e}_{30} = 25"], 80),
    ],
)
def test_data_are_met_exactly_and_leave_one_answer(find, given, value):
    assert example(*asked(find, given)).sides == (value,)
    assert not witnesses(*asked(find, given), fixed="x")


def test_two_models_show_what_is_underdetermined():
    first, second = witnesses(*asked("{}_{0.5}q_x", ["q_x = 0.2"]), fixed="x")
    assert first.values["x"] == second.values["x"]
    assert first.sides != second.sides


def test_givens_that_clash_have_no_model():
    assert not example(*asked("p_x", ["p_x = 0.5", "{}_2p_x = 0.6"]))
