import json
import math
import re

import mpmath
import pytest
import sympy

import symlife
from symlife import SymlifeError
from symlife.allowance import Timeout

t, x = sympy.symbols("t x")
PIECES = r"\mu_x = \begin{cases} 0.01 & x < 40 \\ 0.001 (x - 30) & x \ge 40 \end{cases}"
DECREMENTS = [r"\mu_x^{(1)} = \frac{1}{90 - x}, 0 \le x < 90", r"\mu_x^{(2)} = 0.02"]


def test_the_quantities_are_sympy_expressions():
    model = symlife.derive("S0(t) = 81/(t + 3)^4")
    assert model.force == 4 / (x + 3)
    assert model.survival == (x + 3) ** 4 / (x + t + 3) ** 4
    assert model.mean == (x + 3) / 3
    assert model.variance == 2 * (x + 3) ** 2 / 9
    assert model["{}_3p_x"] == (x + 3) ** 4 / (x + 6) ** 4


def test_an_age_stands_for_x():
    model = symlife.derive("l_x = 80 - x, 0 <= x <= 80", age=20)
    assert (model.mean, model.variance, model.median) == (30, 300, 30)
    assert model.curtate_mean == sympy.Rational(59, 2)
    assert model["{}_{5|10}q_x"] == sympy.Rational(1, 6)
    assert model.survival.subs(t, 70) == 0


def test_a_density_on_a_range_sets_the_limiting_age():
    assert symlife.derive("f_0(t) = (60 - t)/1800, 0 <= t <= 60").force == 2 / (60 - x)


def test_sympy_input_keeps_its_own_symbols():
    age, b = sympy.symbols("x b", positive=True)
    assert symlife.derive(force=b * age).force == b * age
    assert symlife.derive(survival=sympy.exp(-sympy.Symbol("z") / 4)).mean == 4
    assert symlife.derive(force=0.04).mean == 25


def test_no_closed_form_gives_the_defining_sum():
    model = symlife.derive("Gompertz")
    assert model.curtate_mean.has(sympy.Sum)
    assert "No closed form was found" in str(model)


def test_an_invalid_model_has_no_moments():
    model = symlife.derive("S0(t) = 2/(t + 1)^3")
    assert "Var" not in str(model) and model.to_dict()["quantities"] == []
    with pytest.raises(SymlifeError, match="which is not 1"):
        _ = model.mean


def test_a_conditional_model_is_derived_where_it_is_valid():
    assert symlife.derive("S0(t) = a/(t + 4)^2", age=0).mean == 4


def test_decrements():
    model = symlife.derive(DECREMENTS, age=40)
    assert model[r"\Pr[J_x = 1]"] == 1 - sympy.exp(-1)
    assert "not independent" in str(model)
    assert "J are independent" in str(symlife.derive([r"\mu_x^{(1)} = a x", r"\mu_x^{(2)} = b x"], age=0))


def test_insurances_come_with_a_rate_of_interest():
    found = symlife.derive("mu(x) = 0.02", [r"\delta = 0.03"]).to_dict()
    decimals = {entry["find"]: entry["decimal"] for entry in found["quantities"]}
    assert (decimals[r"\bar{A}_x"], decimals[r"\bar{a}_x"]) == ("0.4", "20")
    json.dumps(found)


@pytest.mark.parametrize(
    ("model", "givens", "age"),
    [
        ("S0(t) = 81/(t + 3)^4", [], None),
        ("S0(t) = (1 - t/120)^(1/6), 0 <= t <= 120", [], 30),
        ("De Moivre", [], None),
        ("Gompertz", [], None),
        ("Lomax", [], None),
        ("mu(x) = 0.03", ["i = 0.04"], None),
        (DECREMENTS, [], 40),
        (PIECES, [], None),
        ("S0(t) = 0.3 e^(-t/10) + 0.7 e^(-t/50)", [], None),
    ],
)
def test_the_page_passes_the_checker(model, givens, age, tmp_path):
    path = tmp_path / "derivation.tex"
    path.write_text(
        symlife.derive(model, givens, age=age, timeout=60).latex(standalone=True), encoding="utf-8"
    )
    steps = symlife.check_file(path, timeout=60).steps
    assert len(steps) > 15
    assert [step.text for step in steps if step.verdict not in ("proved", "rounded", "given")] == []


def test_the_steps_show_the_substitution():
    page = str(symlife.derive("Makeham", timeout=60))
    assert "put u = z·cᵗ" in page and "incomplete gamma function" in page
    assert "z^a·e^z·Γ(−a, z)/ln c" in page


def test_the_page_leaves_out_an_edge_with_formulas_of_its_own():
    page = str(symlife.derive("mu(x) = B c^x", timeout=60))
    assert "exactly when c ≥ 1" in page and "take c > 1" in page and "c = 1" not in page


def test_whole_years_up_to_a_limiting_age():
    assert "eₓ = (ω − x − 1)/2" in str(symlife.derive("De Moivre", timeout=60))


def test_a_fault_costs_one_quantity(monkeypatch):
    monkeypatch.delenv("SYMLIFE_DEBUG")
    monkeypatch.setattr("symlife.derivation.model.work_out", lambda *_: 1 / 0)
    model = symlife.derive("mu(x) = 0.02")
    assert model.mean is None and "ZeroDivisionError" in str(model)


def test_a_life_table_from_a_law():
    table = symlife.derive("mu(x) = 0.05").table(20, 30)
    assert (table.first_age, table.last_age) == (20, 30)
    assert float(table.rate(25)) == pytest.approx(1 - math.exp(-0.05), rel=1e-12)


def test_a_table_in_place_of_a_law():
    table = symlife.LifeTable.from_lives({60: 10, 61: 6, 62: 2, 63: 0})
    assert symlife.derive(table=table, age=60).curtate_mean == sympy.Rational(4, 5)
    assert symlife.derive("UDD", table=table, age=60).mean == sympy.Rational(13, 10)


def test_the_plot_draws_survival():
    curve = symlife.derive("mu(x) = 0.05").plot().axes[0].lines[0]
    assert curve.get_ydata()[40] == pytest.approx(math.exp(-0.05 * curve.get_xdata()[40]), rel=1e-4)


def test_a_plot_needs_numbers():
    with pytest.raises(SymlifeError, match="numbers are needed for B, c"):
        symlife.derive("Gompertz").plot()


def test_the_time_limit_leaves_it_undecided():
    model = symlife.derive("Perks", timeout=1e-6)
    assert (model.validity.status, model.variance) == ("undecided", None)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "no model was given"),
        ({"model": "q_40 = 0.1"}, "states no law"),
        ({"model": "S0(t) = (1 + t"}, r"\("),
        ({"model": "l_x = 90 - x", "age": 95}, "the limiting age is 90"),
        ({"model": "Makeham", "age": -1}, "not negative"),
        ({"model": "Makeham", "age": math.nan}, "no finite number"),
        ({"model": "Makeham", "digits": 0}, "digits"),
        ({"model": ["mu1(x) = 0.01", "mu2(x) = 1/(100 - x)"]}, "force at age 1"),
        ({"model": 5}, "text or a SymPy expression"),
        ({"survival": sympy.Symbol("a") * sympy.Symbol("b")}, "no variable"),
        ({"force": sympy.Symbol("B") * sympy.Symbol("c") ** sympy.Symbol("y")}, "name the age"),
        ({"force": x * sympy.Symbol("y"), "variable": "y"}, "x is kept for the age"),
        ({"force": math.exp}, "could not be applied to a symbol"),
        ({"force": sympy.Function("g")}, "has no formula"),
        ({"model": "Gompertz", "table": "SULT"}, "both say what mortality is"),
        ({"model": "Gompertz", "sections": "momens"}, "no section 'momens'"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(SymlifeError, match=message):
        symlife.derive(**arguments)


def test_a_handout_has_the_name_of_its_law_and_a_plot():
    for model in "Makeham", "mu(x) = b*k^x + 0.001":
        page = symlife.derive(model, sections="plot").latex(standalone=True)
        assert r"\bfseries Makeham's law" in page and "Under Makeham's law, $" in page
        assert page.count(r"\begin{picture}") == 3
    assert "picture" not in symlife.derive("mu(x) = a x + b x^2", sections="plot").latex()
    assert "Makeham" not in str(symlife.derive("mu(x) = 0.001 x + 0.002 * 1.1^x", sections="validity"))


def test_a_choice_of_sections():
    page = str(symlife.derive("mu(x) = 0.02", sections=["moments"]))
    assert "Var(Tₓ)" in page and not re.search("median|Summary|survival model|Fₓ", page)
    assert "no survival model" in str(symlife.derive("mu(x) = -1", sections="moments"))


def test_a_mixture_and_a_law_in_pieces_keep_their_structure():
    mixture = symlife.derive("S0(t) = w e^(-a t) + (1 - w) e^(-b t)", "w < 1", sections="functions")
    assert "μₓ = (w·a·e^(−a·x) + (1 − w)·b·e^(−b·x))/S₀(x)" in str(mixture)
    page = str(symlife.derive(PIECES, sections="functions, moments"))
    assert "= ₄₀₋ₓpₓ·ₓ₊ₜ₋₄₀p₄₀" in page and "= e̊ₓ:₄₀₋ₓ⌉ + ₄₀₋ₓpₓ·e̊₄₀" in page
    assert "x = 40" not in page


def test_a_quantity_with_no_closed_form_is_not_dropped():
    page = str(symlife.derive("Siler", sections="typical,curtate"))
    assert "E[Kₓ²] = ∑" in page and "Var(Kₓ) =" in page and "The median is the root of Sₓ(t) = 1/2" in page


def test_a_quantity_that_was_stopped_says_by_what():
    model = symlife.derive("Perks", timeout=Timeout(1e-4, clock=60), sections="moments")
    assert model.variance is None
    assert model.notes == (
        "Var(Tₓ) was not finished within the allowance of work for a time limit of 0.0001 s.",
    )
    assert "e̊ₓ was not finished within the allowance" in str(model)
    assert "stopped by the clock" in str(symlife.derive("Perks", timeout=Timeout(10, clock=1e-9)))


def test_the_caller_names_the_age_and_may_pass_functions_and_lists():
    y, b = sympy.symbols("y b", positive=True)
    named = symlife.derive(force=b * y, variable=y)
    assert (named.force, named.symbols) == (b * y, {"x": y, "t": t, "b": b})
    assert symlife.derive(force=sympy.Lambda(y, 2 / (y + 1))).mean == x + 1
    assert symlife.derive(survival=lambda age: sympy.exp(-age / 4)).mean == 4
    assert symlife.derive(force=[0.01, b])[r"\Pr[J_x = 2]"].subs(b, sympy.Rational(3, 100)) == sympy.Rational(
        3, 4
    )


def test_the_assumptions_of_a_sympy_symbol_hold():
    b, e = sympy.symbols("B e")
    falling = symlife.derive(force=b * sympy.exp(sympy.Symbol("a", negative=True) * x)).validity
    assert (falling.status, falling.failed) == ("invalid", ("tends_to_zero",))
    assert symlife.derive(force=-sympy.Symbol("a", negative=True), variable=x).validity.status == "valid"
    assert symlife.derive(force=e * x).force == e * x


def test_a_numeric_function_of_a_result():
    mean = symlife.derive("Gompertz").function(r"\mathring{e}_x")
    expected = mpmath.quad(
        lambda s: mpmath.exp(-3e-4 * 1.07**70 * (1.07**s - 1) / math.log(1.07)), [0, 30, 120]
    )
    assert mean(x=70, B=3e-4, c=1.07) == pytest.approx(float(expected), rel=1e-10)
    assert math.isnan(mean(x=70, B=3e-4, c=0.5))
    with pytest.raises(SymlifeError, match="needs a number for B, c"):
        mean(x=70)


def test_the_mode_under_makeham():
    model = symlife.derive("Makeham", r"(A + B)^2 < B \ln c", age=0)
    a, b, c = map(mpmath.mpf, ("0.0007", "0.00005", "1.1"))
    peak = mpmath.findroot(
        lambda s: b * c**s * mpmath.log(c) - (a + b * c**s) ** 2, (70, 90), solver="illinois"
    )
    assert model.function("mode(T_x)")(A=0.0007, B=0.00005, c=1.1) == pytest.approx(float(peak), rel=1e-10)
