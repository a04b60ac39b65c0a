"""A status is held against every given: a redundant one changes nothing, and one that clashes counts."""

import mpmath
import pytest

from symlife import LifeTable, derive, solve

MAKEHAM = "Makeham(A = 0.0002, B = 0.00003, c = 1.1)"
MIXTURE = "S_0(t) = 0.4 e^{-0.04 t} + 0.6 e^{-0.03 t}"
GOMPERTZ = r"\mu_x = 0.0001 c^x"


def gompertz(size, growth, age, years):
    return mpmath.exp(-size * growth**age * (growth**years - 1) / mpmath.log(growth))


@pytest.mark.parametrize(
    ("find", "given", "table"),
    [
        ("A_{50}", [r"\bar{A}_{62} = 0.29", "UDD", "i = 0.05"], "SULT"),
        ("q_{35}", ["e_{20} = 58.9"], "SULT"),
        ("q_{50}", ["A_{50} > 0.9", "i = 0.03"], "SULT"),
        ("q_{50}", [MAKEHAM, "mode(T_{50}) = 20"], None),
        ("{}_5p_{50}^{00}", [r"\mu^{01} = 0.1", r"\mu^{10}_x = 0.01 x", "{}_5p_{50}^{01} = 0.3"], None),
        ("q_{40}", [r"A_{50:\overline{5}|} = 1.2"], "SULT"),
        ("q_{40}", [r"l_x = \omega - x", r"\mathring{e}_{20} = 30", r"\mathring{e}_{30} = 31"], None),
        ("c", [GOMPERTZ, "{}_{10}p_{50} = 0.9", "{}_{10}q_{60} = 0.5"], None),
        ("p_{61}", ["a_{60} = 0.794", "q_{60} = 0.2", "q_{61} = 0.05", "i = 0.6"], None),
    ],
)
def test_a_datum_that_the_rest_contradict(find, given, table):
    assert solve(find, given, table=table).status == "inconsistent"


def test_no_value_is_given_from_means_that_no_model_has():
    # Whoever lives for 3 years on average is paid fewer than 4 times.
    given = [r"\ddot{a}_x = 12", r"\mathring{e}_x = 3", "i = 0.05"]
    assert solve("A_x", given).status in ("inconsistent", "undecided")


@pytest.mark.parametrize(
    ("find", "given", "redundant", "table"),
    [
        ("p_{50}", [MIXTURE], "median(T_{35}) = 21.021", None),
        ("Var(K_{62})", [], "e_{35} = 50.671", "SULT"),
        ("c", [GOMPERTZ, "{}_{10}p_{50} = 0.9"], "{}_{10}q_{50} = 0.1", None),
        ("c", [GOMPERTZ, "{}_{10}p_{50} = 0.8218"], "{}_{10}p_{60} = 0.6010", None),
        ("i", [r"A_{60:\overline{5}|} = 0.8"], r"10 A_{60:\overline{5}|} = 8", "SULT"),
    ],
)
def test_a_redundant_datum_changes_nothing(find, given, redundant, table):
    before, after = (float(solve(find, each, table=table)) for each in (given, [*given, redundant]))
    assert after == pytest.approx(before, rel=1e-15)


def test_a_datum_that_makes_a_second_model_is_not_held_against_the_first():
    given = ["{}_tp_x = 1 - t/50", "q_y = 0.1", "x = 40", "y = 50"]
    assert float(solve("p_{xy}", given)) == pytest.approx(0.98 * 0.9)


def test_a_constant_that_moves_the_force_one_way():
    growth = mpmath.findroot(lambda c: gompertz(0.004, c, 0, 10) - 0.94, 1.08)
    given = ["Gompertz", r"\mu_{50} = 0.004", r"\Pr[T_{50} > 10] = 0.94"]
    assert float(solve("c", given)) == pytest.approx(growth, rel=1e-12)


def test_a_probability_that_rises_and_then_falls_fixes_no_constant():
    # It is 0.2 at both μ = 0.03235 and μ = 0.12859.
    assert solve("b", [r"\mu_x = b", "{}_{10|10}q_{40} = 0.2"]).status != "solved"


def test_three_constants_whose_exact_forms_are_too_long():
    given = [r"\mu_x = A + B c^x", "{}_{10}p_{30} = 0.99", "{}_{10}p_{40} = 0.98", "{}_{10}p_{50} = 0.955"]
    first, second, third = map(mpmath.log, (0.99, 0.98, 0.955))
    expected = mpmath.exp(third + (third - second) ** 2 / (second - first))
    assert float(solve("{}_{10}p_{60}", given)) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("find", "expected"),
    [
        (r"\ddot{a}_{90:\overline{1.5}|}", 1 + 0.9 / 1.1),
        (r"a_{90:\overline{1.5}|}", 0.9 / 1.1),
        (r"A_{90:\overline{1.5}|}", 0.1 / 1.1 + 0.09 / 1.1**2 + 0.81 / 1.1**1.5),
    ],
)
def test_a_term_that_ends_inside_a_year(find, expected):
    answer = solve(find, ["q_{90} = 0.1", "q_{91} = 0.2", "UDD", "i = 0.1"])
    assert float(answer) == pytest.approx(expected, rel=1e-14)
    assert any("ends inside" in note for note in answer.notes)


@pytest.mark.parametrize(
    ("test", "least"), [("{}_np_{70} < 0.5", 16), (r"{}_np_{70} \le 0.5", 15), ("{}_{n-3}q_{70} > 0.05", 5)]
)
def test_the_least_whole_number(test, least):
    answer = solve("n", [f"smallest n such that {test}", "l_x = 100 - x"])
    assert answer.value == least
    assert f"So n = {least}." in str(answer)


def test_no_answer_is_left_in_a_least_number_that_was_not_found():
    assert solve("2n", ["smallest n such that {}_np_{70} < 0.5", "q_{70} = 0.1"]).status != "solved"


def test_a_threshold_that_runs_for_life_is_summed_to_the_end_of_the_table():
    # Dickson, Hardy and Waters: ä₆₀ is 14.9041, which 26 payments exceed and 25 do not.
    chance = solve(r"\Pr[\ddot{a}_{\overline{K_{60}+1}|} > \ddot{a}_{60}]", ["i = 0.05"], table="SULT")
    assert float(chance) == pytest.approx(61184.9 / 96634.1, rel=1e-5)


def test_a_mean_that_an_open_table_rules_out():
    table = LifeTable.from_lives({50: 1000, 51: 980, 52: 950, 53: 900})
    assert (
        solve("p_{50}", [r"\mathring{e}_{50} = 2.5"], table=table).status != "solved"
    )  # e₅₀ is 2.83 already
    assert float(solve("p_{50}", [r"\mathring{e}_{50} = 25"], table=table)) == 0.98


def test_no_annuity_is_worth_more_than_a_perpetuity():
    given = [r"\ddot{a}_x = 8", r"\ddot{a}_y = 9", r"\ddot{a}_{xy} = 5.5", "i = 0.1"]
    assert solve(r"\ddot{a}_{\overline{xy}}", given).status in ("inconsistent", "undecided")


def test_a_formula_says_how_it_takes_its_letters_to_be_ordered():
    assert "The formula takes t − s ≥ 0." in solve(r"\Pr[s < T_x < t]", [r"\mu = 1"]).notes


def test_a_term_of_which_no_given_speaks_stays_in_the_answer():
    value = solve("v^n", ["i = 0.25"]).value
    assert float(value.subs(*value.free_symbols, 2)) == pytest.approx(0.64)


@pytest.mark.parametrize("given", ["q_{62}'^{(3)} = 0.01", "2 decrements"])
def test_a_table_of_decrements_is_not_overruled(given, tmp_path):
    table = tmp_path / "exits.csv"
    table.write_text("x,lx,d(1),d(2),d(3)\n62,1000,20,80,0\n63,900,45,45,210\n64,600,60,0,540\n")
    assert solve(r"q_{62}^{(\tau)}", [given], table=str(table)).status == "inconsistent"


def test_an_equation_that_holds_all_along_has_no_one_root():
    assert solve("t", ["{}_tp_{40} = 0", "l_x = 100 - x"]).status == "underdetermined"


@pytest.mark.parametrize(
    ("law", "status"),
    [
        (r"\sin x", "invalid"),
        (r"1 + \sin x", "valid"),
        (r"a + \sin x", "conditional"),
        ("0.1 - a x", "invalid"),
    ],
)
def test_the_age_is_no_parameter_of_an_intensity(law, status):
    assert derive(rf"\mu_x^{{01}} = {law}", given=[r"\mu^{10} = 0.1"]).validity.status == status


def test_a_polynomial_that_may_end_first_is_not_called_invalid():
    assert derive("S_0(t) = 1 - a t + t^2").validity.status in ("conditional", "undecided")  # a = 2 will do
    assert derive("S_0(t) = 1 + a t + t^2").validity.status == "invalid"
