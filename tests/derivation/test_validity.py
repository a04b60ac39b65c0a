import pytest

import symlife
from symlife.notation import to_text

STARTS, MONOTONE, ENDS = "starts_at_one", "monotone", "tends_to_zero"


def validity(model, *givens):
    return symlife.derive(model, givens, timeout=60).validity


@pytest.mark.parametrize(
    "model",
    [
        *("Makeham", "Perks", "Siler", "Thiele", "Heligman-Pollard", "log-logistic", "generalised De Moivre"),
        "S0(t) = (1 + t) e^(-t)",
        "S0(t) = (1 + t + t^2/2) e^(-t)",
        r"S_0(t) = \cos(\pi t/200), 0 \le t \le 100",
        r"S_0(t) = 1 - \frac{2}{\pi} \arctan t",
        "S0(t) = 1/ln(e + 2t)",
        "S0(t) = e^(-t) (1 + 0.5 sin(t))",
        "S0(t) = e^(-t/40) + 10^(-8) t e^(-10^6 (t - 21.7)^2)",
        "l_x = 8000 - (x - 20)^3, 0 <= x <= 40",
        "mu(x) = 0.01 (1 + sin(x))",
        "mu(x) = 0.001 (x - 5)^2",
        "mu(x) = 1/(2 sqrt(x))",
        "mu(x) = 0.02 - 0.001 x + 0.001 e^(x/10)",
        "mu(x) = 0.01 + e^(-x^3)/(1 + x)",
        "f_0(t) = 6t (10 - t)/1000, 0 <= t <= 10",
        r"\mu_x = \begin{cases} 0.2 & x < 1 \\ 0 & 1 \le x < 5 \\ x/100 & x \ge 5 \end{cases}",
        "{}_kp_x = 0.95^k",
        "De Moivre",
        "mu(x) = sin(x)^2",
        "mu(x) = (1 + sin(x))/(1 + x)",
        "mu(x) = 0.01 - 0.0099 e^(-10^8 (x - 55)^2)",
        "S0(t) = sqrt(t^2 + 1) - t",
        "S0(t) = min(1, 2 e^(-t))",
        "F_0(t) = e^(-1/t)",
    ],
)
def test_valid(model):
    assert validity(model).status == "valid"


@pytest.mark.parametrize(
    ("model", "failed", "witness"),
    [
        ("S0(t) = 3/(t + 2)", [STARTS], "S₀(0) = 3/2"),
        ("mu(x) = 1/x", [STARTS], "no finite integral"),
        ("S0(t) = (1 + 3t) e^(-t)", [MONOTONE], "0 < t < 0.666667"),
        ("mu(x) = (x - 70)(x - 70.001)", [MONOTONE], "70 < x < 70.001"),
        ("S0(t) = e^(-t/40) + 10^(-5) t e^(-10^6 (t - 21.7)^2)", [MONOTONE], "21.69"),
        ("S0(t) = e^(-t) (1 + 0.8 sin(t))", [MONOTONE], "rises for 5.0"),
        (
            r"S_0(t) = \begin{cases} 1 - t/10 & t < 5 \\ 0.6 e^{5-t} & t \ge 5 \end{cases}",
            [MONOTONE],
            "jumps up",
        ),
        ("S0(t) = (1 + e^(-t))/2", [ENDS], "tends to 1/2"),
        ("mu(x) = e^(-x)", [ENDS], "tends to e⁻¹"),
        ("mu(x) = e^(-x^3)/(1 + x)", [ENDS], "finite integral"),
        ("f_0(t) = 2 e^(-t)", [ENDS], "tends to −1"),
        ("mu(x) = x/(1 + x^3)", [ENDS], "not to 0"),
        ("mu(x) = (1 + sin(x))/(1 + x)^2", [ENDS], "finite integral"),
        ("S0(t) = 1 + t - sqrt(t^2 + t)", [ENDS], "tends to 1/2"),
        ("S0(t) = (3 + cos(t))/4", [MONOTONE, ENDS], "keeps swinging"),
        ("mu(x) = 0.01 - 0.0101 e^(-10^8 (x - 55)^2)", [MONOTONE], "54.9999"),
        ("mu(x) = 1 - x", [MONOTONE, ENDS], "x > 1"),
        ("S0(t) = 2 + t", [STARTS, MONOTONE, ENDS], "tends to ∞"),
    ],
)
def test_invalid_with_a_witness(model, failed, witness):
    found = validity(model)
    assert (found.status, list(found.failed)) == ("invalid", failed)
    assert witness in found.to_dict()["reason"]


@pytest.mark.parametrize(
    ("model", "givens", "conditions"),
    [
        ("mu(x) = B c^x", [], ["c ≥ 1"]),
        ("mu(x) = a/(2 + x)^b", [], ["b ≤ 1"]),
        ("mu(x) = a + 0.01 cos(x)", [], ["a ≥ 0.01"]),
        ("mu(x) = x^2 - 2x + a", [], ["a ≥ 1"]),
        ("S0(t) = w e^(-t) + (1 - w) e^(-3t)", [], ["w ≤ 3/2"]),
        ("S0(t) = (1 + a t) e^(-t)", [], ["a ≤ 1"]),
        ("S0(t) = a/(t + 4)^2", [], ["a = 16"]),
        ("f_0(t) = a t e^(-2t)", [], ["a = 4"]),
    ],
)
def test_conditions_on_the_parameters(model, givens, conditions):
    found = validity(model, *givens)
    assert (found.status, [to_text(node) for node in found.conditions]) == ("conditional", conditions)


def test_a_range_can_settle_the_conditions():
    assert validity("mu(x) = B c^x", "c > 2").status == "valid"
    assert validity("mu(x) = B c^x", "c < 1/2").failed == (ENDS,)


def test_a_jump_down_is_valid_with_a_warning():
    found = validity(r"S_0(t) = \begin{cases} 1 - t/200 & t < 100 \\ 0 & t \ge 100 \end{cases}")
    assert found.status == "valid"
    assert "no density" in found.to_dict()["warnings"][0]


def test_a_law_that_stops_with_lives_left_says_nothing_of_the_limit():
    assert validity("S0(t) = 1 - t/200, 0 <= t <= 100").status == "undecided"


def test_a_radix_that_may_set_the_limiting_age_is_not_taken_for_a_number():
    assert validity("l_x = l_0 - x").status != "invalid"


def test_a_stated_range_is_taken_as_it_stands():
    assert validity("S0(t) = 1 - t/100, 0 <= t <= 110").failed == (ENDS,)
    assert validity("S0(t) = (1 - t)/(1 + t), t >= 0").failed == (ENDS,)
    assert validity("S0(t) = 1 - t/100").status == "valid"


def test_one_cause_need_not_leave_no_one():
    assert validity([r"\mu_x^{(1)} = e^{-x}", r"\mu_x^{(2)} = 0.01"]).status == "valid"
    assert validity([r"\mu_x^{(1)} = e^{-x}", r"\mu_x^{(2)} = e^{-2x}"]).failed == (ENDS,)


@pytest.mark.parametrize(
    "model", [r"S_x(t) = \frac{1+x}{1+x+2t}", "{}_tp_x = e^{-(x+1)t}", r"\mu_{x+t} = x^2 + t"]
)
def test_a_formula_for_every_age_must_agree_with_itself(model):
    found = validity(model)
    assert found.status == "invalid"
    assert "from the first age makes that" in found.to_dict()["reason"]


def test_a_formula_for_every_age_that_does_agree():
    assert validity(r"S_x(t) = \frac{1+x}{1+x+t}").status == "valid"
    assert validity("{}_tp_x = e^{-a t (2x + t)}").status == "valid"


def test_the_cause_with_the_first_limiting_age_is_the_one_that_leaves_no_one():
    found = validity(["mu_x^(1) = 0.01", "mu_x^(2) = 1/(100 - x)", "mu_x^(3) = 1/(90 - x)"])
    assert "at age 90, because the integral of the force μₓ⁽³⁾" in found.to_dict()["findings"][2]


def test_a_range_on_its_own_does_not_hide_where_a_law_fails():
    assert symlife.derive(r"\mu_x = x - 1", given=["x > 2"]).validity.status == "invalid"
