"""Values against published figures, and against sums written here from the definitions."""

import random
from fractions import Fraction

import mpmath
import pytest
import sympy

from symlife import LifeTable, SymlifeError, solve

SHORT = LifeTable.from_rates({95: "0.2", 96: "0.25", 97: "0.4", 98: "0.5", 99: "1"})
ALIVE = [Fraction(share) for share in ("1", "0.8", "0.6", "0.36", "0.18", "0")]  # from age 95
V = Fraction(20, 21)


def value(find, *given, table=None):
    answer = solve(find, given=given, table=table)
    assert answer.status == "solved", str(answer)
    return answer.value


# Dickson, Hardy and Waters, Actuarial Mathematics for Life Contingent Risks, Appendix D, at 5%.
@pytest.mark.parametrize(
    ("find", "table", "published"),
    [
        (r"\ddot{a}_{65}", "SULT", "13.5498"),
        ("A_{65}", "SULT", "0.35477"),
        ("{}^2A_{65}", "SULT", "0.15420"),
        ("{}_{20}E_{45}", "SULT", "0.35994"),
        (r"\ddot{a}_{45:\overline{20}|}", "SULT", "12.9391"),
        (r"A_{45:\overline{20}|}", "SULT", "0.38385"),
        (r"\ddot{a}_{65:65}", "SULT", "11.6831"),
        ("l_{65}", "SULT", "94579.7"),
        (r"\ddot{a}_{[40]}", "SSSM", "18.4596"),
    ],
)
def test_published_values(find, table, published):
    places = len(published.partition(".")[2])
    assert f"{float(value(find, 'i = 0.05', table=table)):.{places}f}" == published


@pytest.mark.parametrize(
    ("find", "expected"),
    [
        ("A_{95}", 1),
        (r"A_{95:\overline{2}|}", 1),
        (r"\bar{A}_{96}", 1),
        ("d^{(12)}", 0),
        (r"\ddot{a}_{95}", sum(ALIVE)),
        (r"\ddot{a}_{\overline{7}|}", 7),
    ],
)
def test_no_interest(find, expected):
    assert value(find, "i = 0", table=SHORT) == expected


@pytest.mark.parametrize(
    ("find", "expected"),
    [
        (r"\ddot{a}_{99}", 1),
        ("A_{99}", V),
        ("e_{99}", 0),
        ("A_{98}", V / 2 + V**2 / 2),
        (r"\ddot{a}_{95:\overline{30}|}", sum(V**k * alive for k, alive in enumerate(ALIVE))),
        ("{}_{30}E_{95}", 0),
        (r"A^1_{95:\overline{30}|} - A_{95}", 0),
        ("{}^2A_{95}", sum(V ** (2 * k + 2) * (ALIVE[k] - ALIVE[k + 1]) for k in range(5))),
        (r"\ddot{a}_{95:98}", 1 + V * ALIVE[1] / 2),
        (
            r"\ddot{a}_{\overline{95:98}}",
            1 + V * (1 - (1 - ALIVE[1]) / 2) + sum(V**k * ALIVE[k] for k in (2, 3, 4)),
        ),
    ],
)
def test_the_end_of_a_table(find, expected):
    assert value(find, "i = 0.05", table=SHORT) == expected


def test_a_fractional_issue_age():
    halfway = [(ALIVE[k] + ALIVE[k + 1]) / 2 for k in range(5)]
    expected = sum(V**k * alive / halfway[0] for k, alive in enumerate(halfway))
    assert value(r"\ddot{a}_{95.5}", "i = 0.05", "UDD", table=SHORT) == expected


def test_the_second_moment_is_the_first_at_twice_the_force():
    doubled = value("A_{40}", "i = 0.1025", table="SULT")
    assert value("{}^2A_{40}", "i = 0.05", table="SULT") == doubled


def test_values_are_exact_and_keep_the_users_letters():
    assert value("{}_{1/2}q_{x+1/4}", "q_x = 0.1", "UDD") == sympy.Rational(2, 39)
    omega, x = sympy.symbols("omega x")
    mean = value(r"\mathring{e}_x", r"l_x = \omega - x, 0 \le x \le \omega", r"x < \omega")
    assert sympy.expand(mean - (omega - x) / 2) == 0


def _by_definition(kind, age, term, rate):
    """The Standard Ultimate Life Table from its law, in mpmath."""
    c, v = mpmath.mpf("1.124"), 1 / (1 + mpmath.mpf(str(rate)))

    def alive(t):
        return mpmath.exp(
            -mpmath.mpf("0.00022") * t - mpmath.mpf("2.7e-6") * c**age * (c**t - 1) / mpmath.log(c)
        )

    def cover(years, moment=1):
        return mpmath.fsum(v ** (moment * (k + 1)) * (alive(k) - alive(k + 1)) for k in range(years))

    return {
        "term": cover(term),
        "whole": cover(130 - age),
        "second": cover(130 - age, 2),
        "pure": v**term * alive(term),
        "annuity": mpmath.fsum(v**k * alive(k) for k in range(term)),
    }[kind]


def test_a_grid_agrees_with_actuarialmath():
    peer = pytest.importorskip("actuarialmath")
    chance, agreed = random.Random(11), 0
    for _ in range(6):
        age, term, rate = (
            chance.randint(20, 85),
            chance.randint(1, 30),
            chance.choice([0.01, 0.035, 0.05, 0.08]),
        )
        life = peer.SULT(i=rate)
        for kind, find, theirs in [
            ("term", rf"A^1_{{{age}:\overline{{{term}}}|}}", life.term_insurance(age, t=term)),
            ("whole", f"A_{{{age}}}", life.whole_life_insurance(age)),
            ("second", f"{{}}^2A_{{{age}}}", life.whole_life_insurance(age, moment=2)),
            ("pure", f"{{}}_{{{term}}}E_{{{age}}}", life.E_x(age, t=term)),
            ("annuity", rf"\ddot{{a}}_{{{age}:\overline{{{term}}}|}}", life.temporary_annuity(age, t=term)),
        ]:
            ours = float(value(find, f"i = {rate}", table="SULT"))
            assert ours == pytest.approx(float(_by_definition(kind, age, term, rate)), rel=1e-11), find
            agreed += ours == pytest.approx(theirs, rel=1e-5)
    assert agreed == 30


def test_an_answer_is_a_float_only_if_it_is_a_number():
    assert float(solve("p80", given="q80 = 0.25")) == 0.75
    with pytest.raises(SymlifeError, match="p81 is underdetermined"):
        float(solve("p81", given="q80 = 0.25"))


def test_rates_without_their_ages_are_refused():
    with pytest.raises(SymlifeError, match="need their ages"):
        LifeTable.from_rates([0.1, 1])


def test_a_median_at_a_jump():
    law = r"S_0(t) = \begin{cases} 1 - t/200 & t < 50 \\ 0 & t \ge 50 \end{cases}"  # from 3/4 to 0
    assert solve(r"\operatorname{median}(T_0)", [law]).value == 50


@pytest.mark.parametrize(
    ("find", "given", "expected"),
    [
        ("mode(T_{40})", ["De Moivre", r"\omega = 100"], 0),  # of equal peaks, the first
        ("mode(T_{10})", [r"\mu_x = 0.01 + 0.0004x"], 15),  # where μ² = μ′
        ("median(T_0)", ["S_0(t) = 2e^{-t/50} - e^{-t/25}"], -50 * mpmath.log(1 - mpmath.sqrt(0.5))),
        # A survival function that has reached 0 stays 0.
        (r"\mathring{e}_0", ["S_0(t) = 2e^{-t/50} - 1"], 50 - 50 * mpmath.log(2)),
        ("{}_{50}p_0", [r"S_0(t) = 1 - \log(1 + t)/3"], 0),
        ("{}_{90}p_{20}", ["S_0(t) = 200/(100 + t) - 1"], 0),
        ("{}_{350}p_0", [r"S_0(t) = \cos(\pi t/200)"], 0),
        (r"\mathring{e}_0", ["S_0(t) = 1 - t/50 + t^2/10000"], 100 / 3),
        (r"\mathring{e}_0", ["S_0(t) = 1 - t/200 - t^3/2000000"], 62.5),
        ("{}_{150}p_0", [r"F_0(t) = \sin(\pi t/200)"], 0),
        ("{}_{20}p_0", ["S_0(t) = |1 - t/10|"], 0),
        ("e_{96}", ["q_x = 1/(100 - x)"], 1.5),
        (r"\mathring{e}_0", ["f_0(t) = (50 - t)/1250"], 50 / 3),
        ("{}_{2a}p_0", ["S_0(t) = 1 - 3(t/a)^2 + 2(t/a)^3"], 0),
        ("{}_{120}p_0", ["S_0(t) = e^{-t/(100 - t)}"], 0),
        ("{}_{12}p_0", [r"\mu_x = 3/(10 - x) - 1/(20 - x)"], 0),
        ("{}_{20}p_{[90]}", [r"\mu_{[x]+t} = 0.5/(100 - x - t)"], 0),
        ("{}_{4a}p_0", [r"F_0(t) = \sin(t/a)"], 0),
        ("{}_{2a}p_0", ["S_0(t) = |1 - t/a|"], 0),
        ("{}_5p_0", ["S_0(t) = (1 - t/100)(1 - t/20 - t^3/2000)"], 0.653125),
        ("{}_5p_0", ["S_0(t) = (1 - t/100)(1 - t/5 + t^2/100)"], 19 / 80),
    ],
)
def test_roots_that_fix_a_value(find, given, expected):
    assert float(value(find, *given)) == pytest.approx(float(expected))


def test_a_limiting_age_with_no_exact_form_is_asked_for():
    with pytest.raises(SymlifeError, match=r"comes down to 0 near 110\.369"):
        solve("p_0", given=["S_0(t) = 1 - t/200 - t^3/3000000"])


def test_an_age_that_no_one_reaches_has_no_rate():
    assert solve("q_{100}", table=SHORT).status == "undecided"


JUMPING = (r"S_0(t) = 1 - t/100, 0 \le t < 10", r"S_0(t) = 0.3 e^{10 - t}, t \ge 10")


@pytest.mark.parametrize(
    ("sign", "tenths"), [("=", 6), (r"\ge", 9), (">", 3), ("<", 1), (r"\le", 7), (r"\ne", 4)]
)
def test_the_deaths_at_a_jump_are_on_the_right_side_of_it(sign, tenths):
    assert value(rf"\Pr[T_0 {sign} 10]", *JUMPING) == Fraction(tenths, 10)


def test_an_order_of_deaths_is_not_guessed_where_all_die_at_once():
    assert solve(r"\Pr[T_{98} < T_{99}]", given=["CFM"], table=SHORT).value in (None, 0)


def test_select_givens_are_not_overruled_by_an_aggregate_table():
    assert value("{}_2p_{[95]}", "select period 1", "q_{[x]} = 0.5 q_x", table=SHORT) == Fraction(27, 40)


def test_a_force_does_not_fix_the_number_of_lives():
    assert solve("l_{10}", given=[r"\mu_x = 0.1"]).status == "underdetermined"


def test_a_derivative_under_a_law_that_is_a_square():
    assert value(r"\frac{d}{dx} \mathring{e}_x", "l_x = (100 - x)^2") == Fraction(-1, 3)


def test_a_law_carries_a_table_on():
    table = LifeTable.from_rates({60: "0.2"})
    assert value("e_{60}", r"q_x = 0.5, x \ge 61", table=table) == Fraction(8, 5)


@pytest.mark.parametrize(
    ("find", "given", "expected"),
    [
        ("{}_2p_0", [r"\mu_x = 0.5x", "x = 0"], mpmath.exp(-1)),
        ("{}_5p_0", [r"\mu_x = 1/(a - x) + 1/(b - x)", "a = 10", "b = 20"], 0.375),
        (r"\mathring{e}_x^{11}", [r"\mu^{01} = 0.1", r"\mu^{12} = 0.25"], 4),
        ("{}_4E_x^{11}", [r"\mu^{01} = 0.1", r"\mu^{12} = 0.2", r"\delta = 0.05"], mpmath.exp(-1)),
    ],
)
def test_letters_and_labels_keep_their_meanings(find, given, expected):
    assert float(value(find, *given)) == pytest.approx(float(expected))


def test_a_probability_in_letters_has_a_case_for_a_factor_of_0():
    chance = value(r"\Pr[a T_x < 1]", r"\mu = 0.5")
    assert [chance.subs("a", a) for a in (-1, 0, 1)] == [1, 1, 1 - sympy.exp(-sympy.S.Half)]


def test_two_values_of_the_discount_function_say_nothing_between_them():
    assert solve("v(1.5)", given=["v(1) = 0.9", "v(2) = 0.75"]).status in ("underdetermined", "undecided")


def test_the_term_of_an_annuity_certain_may_come_out_as_a_fraction():
    term = value("n", r"a_{\overline{n}|} = 10", "i = 0.05")
    assert float(term) == pytest.approx(float(mpmath.log(2) / mpmath.log(1.05)))


def test_a_law_in_letters_ends_where_a_difference_of_exponentials_does():
    assert value("{}_{3a}p_0", r"S_0(t) = \frac{e^{-t} - e^{-a}}{1 - e^{-a}}") == 0


def test_a_tangent_that_comes_down_to_0_is_not_called_inconsistent():
    with pytest.raises(SymlifeError, match=r"comes down to 0 near 1\.5708"):
        solve("{}_3p_0", given=[r"S_0(t) = 1 - \tan(t/2)"])
