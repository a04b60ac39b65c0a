"""Laws under seeded parameters and rescalings: each closed form against quadrature."""

import random
from fractions import Fraction

import mpmath
import pytest
import sympy
from mpmath import erfc, exp, gammainc, log, sqrt

import symlife

# The law in the age AGE, the ranges of its letters, its survival function, and what has a closed form.
MOMENTS = ("mean", "variance")
ALL = (*MOMENTS, "median")
LAWS = {
    "exponential": ("F_0(x) = 1 - 3^{-AGE/a}", [], lambda x, a, b, c: 3 ** (-x / a), (*ALL, "curtate_mean")),
    "Lomax": (
        "S_0(x) = (1 + b AGE)^{-a - 2}",
        [],
        lambda x, a, b, c: (1 + b * x) ** (-a - 2),
        (*ALL, "curtate_mean"),
    ),
    "Weibull": (r"S_0(x) = \exp(-b AGE^a)", [], lambda x, a, b, c: exp(-b * x**a), ALL),
    "Gompertz": (r"S_0(x) = b^{c^{AGE} - 1}", ["b < 1", "c > 1"], lambda x, a, b, c: b ** (c**x - 1), ALL),
    "Makeham": (
        r"l_x = 7 \exp(-a AGE - b e^{c AGE})",
        [],
        lambda x, a, b, c: exp(-a * x - b * exp(c * x)),
        ALL,
    ),
    "linear force": (r"S_0(x) = \exp(-a AGE - b AGE^2)", [], lambda x, a, b, c: exp(-a * x - b * x**2), ALL),
    "logistic": (
        r"l_x = (1 + b e^{c AGE})^{-a}",
        [],
        lambda x, a, b, c: (1 + b * exp(c * x)) ** -a,
        ALL,
    ),
    "Burr": (
        r"S_0(x) = (1 + b AGE^c)^{-3}",
        ["c > 1"],
        lambda x, a, b, c: (1 + b * x**c) ** -3,
        ("mean", "median"),
    ),
    "gamma": (r"l_x = \Gamma(a, b AGE)", [], lambda x, a, b, c: gammainc(a, b * x), MOMENTS),
    "lognormal": (
        r"S_0(x) = \operatorname{erfc}((\ln AGE - b)/(c \sqrt{2}))/2",
        [],
        lambda x, a, b, c: erfc((log(x) - b) / (c * sqrt(2))) / 2,
        ("mean",),
    ),
    "mixture": (
        r"S_0(x) = b e^{-a AGE} + (1 - b) e^{-c AGE}",
        ["b < 1"],
        lambda x, a, b, c: b * exp(-a * x) + (1 - b) * exp(-c * x),
        (*MOMENTS, "curtate_mean"),
    ),
}


def expected(name, survival):
    cuts = [0, 1, 4, 16, 64, 256]
    cuts += [mpmath.inf] if survival(mpmath.mpf(256)) > 1e-30 else []
    cuts = [
        cut for before, cut in zip([0, *cuts], cuts, strict=False) if survival(mpmath.mpf(before)) > 1e-30
    ]
    if name == "median":
        return mpmath.findroot(lambda t: survival(t) - 0.5, (0, 64), solver="bisect", verify=False)
    if name == "curtate_mean":
        return mpmath.nsum(survival, [1, mpmath.inf], method="euler-maclaurin")
    mean = mpmath.quad(survival, cuts)
    return mean if name == "mean" else mpmath.quad(lambda t: 2 * t * survival(t), cuts) - mean**2


@pytest.mark.parametrize("concrete", [False, True], ids=["letters", "numbers"])
@pytest.mark.parametrize("law", LAWS)
def test_closed_forms_agree_with_quadrature(law, concrete):
    text, ranges, function, names = LAWS[law]
    chance = random.Random(f"{law}{concrete}")
    scale = chance.choice([Fraction(1, 2), Fraction(2, 3), Fraction(3, 2)])
    point = {
        name: Fraction(chance.randint(*ends), 10)
        for name, ends in {"a": (6, 25), "b": (2, 9), "c": (11, 19), "x": (1, 20)}.items()
    }
    text = text.replace("AGE", f"({scale.numerator}x/{scale.denominator})")
    if concrete:
        values = [f"{name} = {float(point[name])}" for name in "abc" if name in text.replace("amma", "")]
        model = symlife.derive(text, values, age=float(point["x"]), timeout=60)
    else:
        model = symlife.derive(text, [*ranges, "x > 0"], timeout=60)
    a, b, c, x, k = (mpmath.mpf(value.numerator) / value.denominator for value in (*point.values(), scale))
    assert model.validity.status == "valid"
    for name in names:
        value = getattr(model, name)
        assert not value.atoms(sympy.Integral, sympy.Sum, sympy.Float)
        found = sympy.N(
            value.subs({symbol: sympy.Rational(point[symbol.name]) for symbol in value.free_symbols})
        )
        wanted = expected(name, lambda t: function(k * (x + t), a, b, c) / function(k * x, a, b, c))
        assert float(found) == pytest.approx(float(wanted), rel=1e-8), name


@pytest.mark.parametrize(
    ("force", "hazard", "age"),
    [
        (
            "0.0003 * 1.07^x",
            lambda x: mpmath.mpf("0.0003") * mpmath.mpf("1.07") ** x / log(mpmath.mpf("1.07")),
            200,
        ),
        ("10^(-12) + 10^(-15) e^(x/10)", lambda x: x / 10**12 + exp(x / 10) / 10**14, 30),
        ("0.01 e^(-x) + 0.0001 e^(x/10)", lambda x: exp(x / 10) / 1000 - exp(-x) / 100, 2),
    ],
    ids=["old age", "tiny parameters", "no closed form"],
)
def test_twenty_digits(force, hazard, age):
    mean = symlife.derive(f"mu(x) = {force}", age=age, timeout=60).mean
    with mpmath.workdps(30):
        start = mpmath.mpf(age)
        cuts = [0, 0.01, 0.1, 0.5] if age == 200 else [0, 5, *range(20, 361, 20)]
        wanted = mpmath.quad(lambda t: exp(hazard(start) - hazard(start + t)), cuts)
        assert abs(mpmath.mpf(sympy.N(mean, 25)) / wanted - 1) < 1e-20


@pytest.mark.parametrize(
    ("law", "age", "density"),
    [
        ("mu(x) = 0.0003 * 1.07^x", 40, lambda x: 1.07**x * exp(-0.0003 * 1.07**x / log(1.07))),
        ("mu(x) = 0.0003 * 1.07^x", 90, lambda x: 1.07**x * exp(-0.0003 * 1.07**x / log(1.07))),
        ("f_0(t) = t e^(-t/30)/900", 10, lambda x: x * exp(-x / 30)),
        (
            "mu(x) = 0.001 + 0.0001 e^(x/10)",
            0,
            lambda x: (10 + exp(x / 10)) * exp(-x / 1000 - exp(x / 10) / 1000),
        ),
        (
            "mu(x) = 0.1 e^(-x) + 0.0001 e^(x/10)",
            3,
            lambda x: (1000 * exp(-x) + exp(x / 10)) * exp(exp(-x) / 10 - exp(x / 10) / 1000),
        ),
        (
            "mu(x) = 0.1 e^(-x) + 0.0001 e^(x/10)",
            0,
            lambda x: (1000 * exp(-x) + exp(x / 10)) * exp(exp(-x) / 10 - exp(x / 10) / 1000),
        ),
    ],
)
def test_the_mode_is_where_the_density_is_highest(law, age, density):
    highest = max((step / 20 for step in range(2400)), key=lambda t: density(age + t))
    assert float(symlife.derive(law, age=age, timeout=60).mode) == pytest.approx(highest, abs=0.05)


def test_a_median_with_no_closed_form_has_twenty_digits():
    median = symlife.derive("S_0(t) = (e^(-t/30) + e^(-t/7))/2", age=0).median
    with mpmath.workdps(30):
        wanted = mpmath.findroot(lambda t: exp(-t / 30) + exp(-t / 7) - 1, 10)
        assert abs(mpmath.mpf(median) - wanted) < 1e-21


def test_a_moment_carries_its_conditions():
    alpha, theta, x = sympy.symbols("alpha theta x")
    mean = symlife.derive("Lomax").mean
    assert mean.subs(alpha, 3) == (theta + x) / 2
    assert mean.subs(alpha, 1) == mean.subs(alpha, sympy.Rational(1, 2)) == sympy.oo


@pytest.mark.parametrize("time", [0, 50])
def test_one_of_many_modes_is_neither_proved_nor_refuted(time):
    report = symlife.check(f"mode(T_0) = {time}", given=["l_x = 100 - x"])
    assert report.verdict in ("undecided", "unreadable") and "no one mode" in str(report)


def test_a_page_names_no_mode_for_a_level_density():
    page = str(symlife.derive("De Moivre", sections=["typical"]))
    assert "no one mode" in page and "mode(" not in page


def test_no_mode_is_found_where_survival_jumps():
    law = [r"S_0(t) = 1 - t/100, 0 \le t < 10", r"S_0(t) = 0.1 e^{(10 - t)/100}, t \ge 10"]
    assert symlife.solve("mode(T_0)", given=law).status == "undecided"
    assert symlife.check("mode(T_0) = 0", given=law).verdict != "proved"
