"""Each symbol's value in a small model, against mpmath working from the textbook definition."""

import mpmath
import pytest
from mpmath import exp, log, mpf, sqrt

from symlife import terms
from symlife.notation import parse
from symlife.refuter.enclosure import approximate
from symlife.terms.setting import Definition, Setting, defined
from symlife.theory.basis import Basis

END = 12
LAW = r"l_x = 144 - x^2, 0 \le x \le 12"
V = 1 / mpf("1.25")
DELTA = -log(V)


def lives(x):
    return max(144 - mpf(x) ** 2, 0)


def p(t, x=3):
    return lives(x + t) / lives(x)


def f(t, x=3):
    return 2 * (x + t) / lives(x) if x + t < END else 0


def quad(body, *points):
    return mpmath.quad(body, points)


def mean_of_t(payoff, *kinks):
    return quad(lambda t: payoff(t) * f(t), 0, *kinks, END - 3)


def mean_of_k(payoff, m=1):
    return sum(payoff(mpf(k) / m) * (p(mpf(k) / m) - p(mpf(k + 1) / m)) for k in range(END * m))


def certain(n, m=1):
    return sum(V ** (mpf(k) / m) for k in range(int(mpmath.nint(n * m)))) / m


def joint(t):
    return p(t) * p(t, 5)


def due(x, n=END):
    return sum(V**k * p(k, x) for k in range(n))


def term_insurance(x, n=END):
    return sum(V ** (k + 1) * (p(k, x) - p(k + 1, x)) for k in range(n))


def endowment(x, n):
    return term_insurance(x, n) + V**n * p(n, x)


def continuous_annuity(x):
    return quad(lambda t: V**t * p(t, x), 0, END - x)


def any_lives(unknown):
    return 7 * terms.exp(-unknown.age) if isinstance(unknown, terms.Lives) else terms.ONE


def value(text, givens):
    """Wherever the givens leave ℓ unknown, as at the radix, an arbitrary one is put in."""
    node = parse(text)
    basis = Basis(givens, [node])
    term = basis.term(node)
    concrete = defined(basis.setting.unfold(term), [Definition("law", any_lives, ())])
    return float(approximate(concrete, Setting(), {}, 12))


ONE_LIFE = {
    r"{}_{2|3}q_3": lambda: p(2) - p(5),
    r"{}_{2|}q_3": lambda: p(2) - p(3),
    r"{}_{20}p_3": lambda: 0,
    r"\mu_3(2)": lambda: f(2) / p(2),
    r"f_3(2) + F_3(2) + S(2)": lambda: f(2) + 1 - p(2) + p(2, 0),
    r"S_0'(2)": lambda: -f(2, 0),
    r"s'(2) / s(2)": lambda: -f(2, 0) / p(2, 0),
    r"{}_2d_3": lambda: lives(3) - lives(5),
    r"{}_2m_3": lambda: (lives(3) - lives(5)) / quad(lives, 3, 5),
    r"T_3 / L_3": lambda: quad(lives, 3, END) / quad(lives, 3, 4),
    r"\mathring{e}_{3:\overline{2.5}|}": lambda: mean_of_t(lambda t: min(t, 2.5), 2.5),
    r"e_{3:\overline{4}|}": lambda: mean_of_k(lambda k: min(k, 4)),
    r"e_3^{(4)}": lambda: mean_of_k(lambda k: k, 4),
    r"\mathrm{Var}(T_3)": lambda: mean_of_t(lambda t: t**2) - mean_of_t(lambda t: t) ** 2,
    r"E[K_3^3]": lambda: mean_of_k(lambda k: k**3),
    r"E[(K_3^{(2)})^2]": lambda: mean_of_k(lambda k: k**2, 2),
    r"E[\min(K_3, 2.5)]": lambda: mean_of_k(lambda k: min(k, 2.5)),
    r"E[\max(T_3 - 2, 0)]": lambda: mean_of_t(lambda t: max(t - 2, 0), 2),
    r"E[T_3 \mid T_3 > 2]": lambda: mean_of_t(lambda t: t * (t > 2), 2) / p(2),
    r"E[T_3 - K_3]": lambda: mean_of_t(lambda t: t) - mean_of_k(lambda k: k),
    r"\Pr[K_3 > 2.5]": lambda: p(3),
    r"\Pr[K_3 = 2.5]": lambda: 0,
    r"\Pr[2 < K_3 \le 4]": lambda: p(3) - p(5),
    r"\Pr[K_3^{(4)} = 1.25]": lambda: p(1.25) - p(1.5),
    r"\Pr[v^{T_3} > 0.5]": lambda: 1 - p(log(2) / DELTA),
    r"\Pr[\bar{a}_{\overline{T_3}|} > 2]": lambda: p(-log(1 - 2 * DELTA) / DELTA),
    r"E[\ddot{a}_{\overline{K_3+1}|}]": lambda: due(3),
    r"p_3 + {}_2p_3 + {}_3p_3 + \cdots": lambda: mean_of_k(lambda k: k),
    r"p_3 p_4 \cdots p_7": lambda: p(5),
}
INTEREST = {
    r"d^{(4)} + 2 i^{(2)}": lambda: 4 * (1 - V**0.25) + 4 * (sqrt(1.25) - 1),
    r"a^{(4)}_{\overline{3}|}": lambda: certain(3, 4) * V**0.25,
    r"\ddot{s}_{\overline{3}|}": lambda: certain(3) / V**3,
    r"(Da)_{\overline{3}|}": lambda: 3 * V + 2 * V**2 + V**3,
    r"{}_{2|}\bar{a}_{\overline{3}|}": lambda: quad(lambda t: V**t, 2, 5),
    r"\alpha(2)": lambda: 0.25 * 0.2 / (4 * (sqrt(1.25) - 1) * (1 - sqrt(0.8))),
}
BENEFITS = {
    r"A_3^{(2)}": lambda: mean_of_k(lambda k: V ** (k + 0.5), 2),
    r"{}^2\bar{A}_{3:\overline{4}|}": lambda: mean_of_t(lambda t: V ** (2 * min(t, 4)), 4),
    r"{}_{2|}A^1_{3:\overline{4}|}": lambda: mean_of_k(lambda k: V ** (k + 1) * (2 <= k < 6)),
    r"A^1_{3:\overline{40}|}": lambda: term_insurance(3),
    r"A_{3:\overset{1}{\overline{4}|}}": lambda: V**4 * p(4),
    r"(IA)_{3:\overline{4}|}": lambda: mean_of_k(lambda k: min(k + 1, 4) * V ** min(k + 1, 4)),
    r"(DA)^1_{3:\overline{4}|}": lambda: mean_of_k(lambda k: max(4 - k, 0) * V ** (k + 1)),
    r"(I\bar{A})^1_{3:\overline{3}|}": lambda: mean_of_t(lambda t: (int(t) + 1) * V**t * (t < 3), 1, 2, 3),
    r"(\bar{I}\bar{A})_3": lambda: mean_of_t(lambda t: t * V**t),
    r"\ddot{a}_{3.5}": lambda: due(3.5),
    r"\ddot{a}^{(4)}_{3:\overline{2.5}|}": lambda: mean_of_k(lambda k: certain(min(k + 0.25, 2.5), 4), 4),
    r"{}_{2|}a_3": lambda: sum(V**k * p(k) for k in range(3, END)),
    r"\ddot{a}_{\overline{3:\overline{4}|}}": lambda: mean_of_k(lambda k: certain(max(k + 1, 4))),
    r"(I\ddot{a})_3": lambda: sum((k + 1) * V**k * p(k) for k in range(END)),
    r"\ddot{s}_{3:\overline{4}|}": lambda: due(3, 4) / (V**4 * p(4)),
    r"(M_3 + N_3) / D_3": lambda: term_insurance(3) + due(3),
    r"S_3 / D_3": lambda: sum((k + 1) * V**k * p(k) for k in range(END)),
    r"R_3 / D_3": lambda: mean_of_k(lambda k: (k + 1) * V ** (k + 1)),
    r"{}_2P_{3:\overline{4}|}": lambda: endowment(3, 4) / due(3, 2),
    r"P(\bar{A}_3)": lambda: mean_of_t(lambda t: V**t) / due(3),
    r"P({}_{2|}\ddot{a}_3)": lambda: (due(3) - due(3, 2)) / due(3, 2),
    r"{}_1V_{3:\overline{4}|}": lambda: 1 - due(4, 3) / due(3, 4),
    r"{}_4V_{3:\overline{4}|}": lambda: 1,
    r"{}^2_3V_3": lambda: term_insurance(6),
    r"{}_{1.5}\bar{V}(\bar{A}_3)": lambda: 1 - continuous_annuity(4.5) / continuous_annuity(3),
}
TWO_LIVES = {
    r"\ddot{a}_{3:5}": lambda: sum(V**k * joint(k) for k in range(END)),
    r"\mathring{e}_{\overline{3:5}}": lambda: quad(lambda t: p(t) + p(t, 5) - joint(t), 0, 7, 9),
    r"\bar{A}_{\overline{3:5}}": lambda: (
        1 - DELTA * quad(lambda t: V**t * (p(t) + p(t, 5) - joint(t)), 0, 7, 9)
    ),
    r"{}_8q_{\overset{2}{3}:5}": lambda: quad(lambda t: f(t) * (1 - p(t, 5)), 0, 7, 8),
    r"\Pr[T_3 < T_5]": lambda: quad(lambda t: f(t) * p(t, 5), 0, 7),
    r"l_{3:5}": lambda: lives(3) * lives(5),
    r"\mu_{\overline{3+2:5+2}}": lambda: (
        (f(2) * (1 - p(2, 5)) + f(2, 5) * (1 - p(2))) / (p(2) + p(2, 5) - joint(2))
    ),
    r"a_{5|3}": lambda: sum(V**k * p(k) * (1 - p(k, 5)) for k in range(1, END)),
}
SYMBOLS = ONE_LIFE | INTEREST | BENEFITS | TWO_LIVES


@pytest.mark.parametrize("text", SYMBOLS)
def test_a_symbol_has_its_textbook_value(text):
    assert value(text, [LAW, "i = 0.25"]) == pytest.approx(float(SYMBOLS[text]()), rel=1e-9, abs=1e-12)


@pytest.mark.parametrize(
    "rate", ["v = 0.8", "d = 0.2", r"\delta = \ln 1.25", r"i^{(2)} = \sqrt{5} - 2", r"d^{(1)} = 20\%"]
)
def test_any_letter_can_fix_the_interest(rate):
    assert value(r"\ddot{a}_3 + i + d + \delta", [LAW, rate]) == pytest.approx(float(due(3) + 0.45 + DELTA))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A_3", 1),
        (r"\bar{A}_3", 1),
        ("d^{(12)}", 0),
        (r"\alpha(12)", 1),
        (r"\beta(4)", 3 / 8),
        (r"\bar{s}_{\overline{7}|}", 7),
        (r"\ddot{a}_3 - e_3", 1),
    ],
)
def test_nothing_divides_by_a_rate_of_zero(text, expected):
    assert value(text, [LAW, "i = 0"]) == pytest.approx(expected)


@pytest.mark.parametrize(
    "givens",
    [
        [r"S_0(t) = 1 - (t/12)^2, 0 \le t \le 12"],
        [r"S(x) = \frac{144 - x^2}{144}"],
        [r"F_0(t) = \begin{cases} t^2/144 & t < 12 \\ 1 & \text{otherwise} \end{cases}"],
        [r"f_0(t) = t/72, 0 \le t \le 12"],
        [r"\mu_x = \frac{2x}{144 - x^2}, 0 \le x < 12"],
        [r"\mu_x = \frac{2x}{144 - x^2}, x < 4", r"\mu_x = \frac{1}{12-x} - \frac{1}{12+x}, 4 \le x < 12"],
        [r"\mu_{3+t} = \frac{2(3+t)}{144 - (3+t)^2}, 0 \le t < 9"],
        [r"{}_tp_3 = \frac{144 - (3+t)^2}{135}, 0 \le t \le 9"],
        [r"{}_tp_x = \frac{144 - (x+t)^2}{144 - x^2}, 0 \le x + t \le 12"],
        [r"q_x = \frac{2x + 1}{144 - x^2}, x = 0, 1, \ldots"],
        [r"l_x = l_0 (1 - x^2/\omega^2)", r"\omega = 12"],
    ],
)
def test_one_model_in_any_form(givens):
    assert value("{}_2p_3", givens) == pytest.approx(float(p(2)))


@pytest.mark.parametrize(
    ("assumption", "between"),
    [
        ("UDD", lambda a, b, s: (1 - s) * a + s * b),
        ("CFM", lambda a, b, s: a ** (1 - s) * b**s),
        ("Balducci", lambda a, b, s: 1 / ((1 - s) / a + s / b)),
    ],
)
def test_a_law_fixes_whole_ages_and_the_assumption_the_rest(assumption, between):
    def interpolated(age):
        return between(lives(int(age)), lives(int(age) + 1), age - int(age))

    force = -mpmath.diff(interpolated, mpf(3.25)) / interpolated(3.25)
    assert value("{}_{1.5}p_{3.25}", [LAW, assumption]) == pytest.approx(
        interpolated(4.75) / interpolated(3.25)
    )
    assert value(r"\mu_{3.25}", [LAW, assumption]) == pytest.approx(float(force))


FORCES = [r"\mu_x^{(1)} = 0.1", r"\mu_x^{(2)} = x/50"]


def staying(t):
    return exp(-t / 10 - ((2 + t) ** 2 - 4) / 100)


def second_cause(t):
    return staying(t) * (2 + t) / 50


DECREMENTS = {
    r"{}_{1|2}q_2^{(2)}": lambda: quad(second_cause, 1, 3),
    r"{}_3q_2'^{(1)}": lambda: 1 - exp(-0.3),
    r"\sum_{j=1}^2 \mu_2^{(j)}": lambda: 0.14,
    r"\Pr[K_2 = 1, J = 2]": lambda: quad(second_cause, 1, 2),
    r"\Pr[J = 2 \mid T_2 = 3]": lambda: 0.5,
    r"\Pr[J \ne 1, T_2 \le 3]": lambda: quad(second_cause, 0, 3),
    r"E[J \mid T_2 = 8]": lambda: 5 / 3,
    r"f_{T_2, J}(3, 2)": lambda: second_cause(3),
    r"\Pr[T_2^{(1)} > 3]": lambda: exp(-0.3),
    r"\bar{A}^{(2)}_{\overset{1}{2}:\overline{3}|}": lambda: quad(lambda t: V**t * second_cause(t), 0, 3),
}


@pytest.mark.parametrize("text", DECREMENTS)
def test_a_symbol_of_several_decrements(text):
    assert value(text, [*FORCES, "i = 0.25"]) == pytest.approx(float(DECREMENTS[text]()))


def test_the_total_force_gives_the_one_that_is_left():
    givens = ["2 decrements", r"\mu_x^{\tau} = 0.1 + x/50", FORCES[0]]
    assert value(r"{}_3q_2^{(2)}", givens) == pytest.approx(float(quad(second_cause, 0, 3)))


@pytest.mark.parametrize("assumption", ["UDD", "CFM"])
def test_each_cause_keeps_its_share_of_a_year(assumption):
    total = 1 - staying(1)
    assert value("q_2^{(1)} + 0 q_2'^{(1)}", [*FORCES, assumption]) == pytest.approx(total / 1.5)


def test_udd_in_the_single_tables():
    first, second = 1 - exp(-0.1), 1 - exp(-0.05)
    found = value("q_2^{(1)}", [*FORCES, "UDD in single decrement tables"])
    assert found == pytest.approx(first * (1 - second / 2))


def test_a_select_life_joins_the_ultimate_table():
    givens = ["select period 2", r"\mu_{[x]+t} = \frac{t}{2} \mu_{x+t}, 0 \le t \le 2", r"\mu_x = 0.1"]
    assert value("{}_5p_{[30]}", givens) == pytest.approx(exp(-0.4))
    assert value("l_{[30]+1} / l_{32}", givens) == pytest.approx(exp(0.075))


def test_two_lives_described_apart_have_two_models():
    givens = [r"\mu_x = 0.1", r"\mu_y = 0.3", "x = 40", "y = 40"]
    assert value(r"{}_2q^1_{xy}", givens) == pytest.approx((1 - exp(-0.8)) / 4)


def test_a_given_can_define_a_random_variable_or_a_benefit():
    givens = [
        LAW,
        "i = 0.25",
        r"Z = \begin{cases} b_{K_3+1} v^{K_3+1} & K_3 < 4 \\ 0 & K_3 \ge 4 \end{cases}",
    ]
    expected = mean_of_k(lambda k: (10 * k * V ** (k + 1)) ** 2 * (k < 4))
    assert value("E[Z^2]", [*givens, "b_{k+1} = 10 k"]) == pytest.approx(float(expected))


@pytest.mark.parametrize("assumption", ["UDD", "CFM", "Balducci"])
def test_an_assumption_keeps_the_last_whole_age(assumption):
    assert value("e_9", [LAW, assumption]) == pytest.approx(float(p(1, 9) + p(2, 9)))


@pytest.mark.parametrize(
    ("text", "givens", "expected"),
    [
        (r"\bar{a}_{30}", [r"\mu = 0.04", r"\delta = 0.06"], 10),
        (r"{}_\infty q_{30}^{(d)}", [r"\mu^{(d)} = 0.01", r"\mu^{(w)} = 0.03"], 0.25),
        (r"{}_2p'_{30}", [r"\mu_x = 0.1", r"\mu'_x = 2 \mu_x"], exp(-0.4)),
        (r"{}_2p_{30:40}", [r"\mu^m_x = 0.2", r"\mu^f_y = 0.1"], exp(-0.6)),
        (r"{}_2p_x", [r"{}_{k|}q_x = 0.1 \cdot 0.9^k", "x = 5"], 0.81),
        (r"a_n + s_{2}", ["i = 0.25", "n = 1"], 3.05),
        (r"E[L_0]", [LAW, "i = 0.25", "L_0 = v^{K_3 + 1} - 0.5"], term_insurance(3) - 0.5),
        (r"\omega + l_{\omega}", [LAW], 12),
    ],
)
def test_what_authors_leave_unsaid(text, givens, expected):
    assert value(text, givens) == pytest.approx(float(expected))
