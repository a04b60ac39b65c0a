"""One law stated in each of five ways, and the quantities that need a root: all against mpmath."""

import random

import mpmath
import pytest
import sympy
from sympy import Rational, erfc, exp, log, sqrt

import symlife

a, b, x = sympy.symbols("a b x", positive=True)

LAWS = {
    "Weibull": exp(-a * x ** Rational(3, 2)),
    "Gompertz": exp(-a * (exp(b * x) - 1)),
    "Makeham": exp(-a * x - (2 ** (b * x) - 1)),
    "Lomax": (1 + b * x) ** (-a - 1),
    "log-logistic": 1 / (1 + (b * x) ** (a + 1)),
    "logistic": (1 + a) / (a + exp(b * x)),
    "Erlang": (1 + a * x) * exp(-a * x),
    "two lives": 1 - (1 - exp(-a * x)) ** 2,
    "half-normal": erfc(a * x),
    "lognormal": erfc((log(x) - a) / (b * sqrt(2))) / 2,
}
STATEMENTS = {
    "survival": lambda s: s,
    "distribution": lambda s: 1 - s,
    "lives": lambda s: 1000 * s,
    "density": lambda s: -s.diff(x),
    "force": lambda s: sympy.simplify(-s.diff(x) / s),
}


def at(value, point):
    return sympy.N(value.subs({symbol: point[symbol.name] for symbol in value.free_symbols}), 20)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("law", LAWS)
def test_any_statement_of_a_rescaled_law(law, seed):
    chance = random.Random(f"{law}{seed}")
    survival = LAWS[law].subs(x, x * Rational(chance.randint(1, 4), chance.randint(1, 4)))
    ways = [way for way in STATEMENTS if not (way in ("force", "lives") and survival.has(erfc))]
    way = chance.choice(ways)
    point = {name: Rational(chance.randint(6, 19), 10) for name in "abx"}
    model = symlife.derive(given="x > 0", timeout=60, **{way: STATEMENTS[way](survival)})
    curve = sympy.lambdify(x, survival.subs({a: point["a"], b: point["b"]}), "mpmath")
    age = mpmath.mpf(point["x"])
    assert not model.mean.has(sympy.Integral) and not model.median.has(sympy.Float)
    far = [mpmath.inf] if curve(mpmath.mpf(40)) > 1e-40 else []
    with mpmath.workdps(25):
        area = mpmath.quad(curve, [age, 3, 10, 40, *far])
    assert float(at(model.mean, point)) == pytest.approx(float(area / curve(age)), rel=1e-8), way
    assert float(curve(age + mpmath.mpf(at(model.median, point))) / curve(age)) == pytest.approx(0.5), way


@pytest.mark.parametrize(
    ("law", "givens", "survival"),
    [
        ("mu(x) = 1/(5 - x) + 1/(a + 5 - x), 0 <= x < 5", ["x < 5"], lambda s: (5 - s) * (6.5 - s)),
        ("mu(x) = a + 1/(5 - x), 0 <= x < 5", ["x < 5"], lambda s: (5 - s) * mpmath.exp(-1.5 * s)),
        ("l_x = sqrt(25 - x^2), 0 <= x <= 5", ["x < 5"], lambda s: mpmath.sqrt(25 - s**2)),
        ("mu(x) = a (1 - e^(-x))", [], lambda s: mpmath.exp(-1.5 * (s + mpmath.exp(-s)))),
        ("mu(x) = 0.1 + 0.02 * 1.5^x", [], lambda s: mpmath.exp(-s / 10 - 1.5**s / 50 / mpmath.log(1.5))),
        (
            r"\mu_x = \begin{cases} 0.2 & x < 2 \\ a & x \ge 2 \end{cases}",
            [],
            lambda s: mpmath.exp(-0.2 * min(s, 2) - 1.5 * max(s - 2, 0)),
        ),
    ],
)
@pytest.mark.parametrize("share", [0.1, 0.9])
def test_percentiles(law, givens, survival, share):
    found = symlife.derive(law, givens, timeout=60)[f"percentile(T_x, {share})"]
    time = mpmath.mpf(at(found, {"a": Rational(3, 2), "x": 1}))
    assert time > 0 and float(survival(1 + time) / survival(1)) == pytest.approx(1 - share)


def test_a_term_that_may_pass_the_limiting_age_keeps_both_cases():
    found = symlife.derive("l_x = (8 - b x)^a, 0 <= x <= 8/b")[r"\mathring{e}_{x:\overline{n}|}"]
    point = {"a": 1, "b": 2, "x": 0}
    assert [float(at(found, {**point, "n": n})) for n in (2, 9)] == [1.5, 2]


@pytest.mark.parametrize("name", ["mean", "curtate_mean"])
def test_a_heavy_tail_with_no_antiderivative_has_an_infinite_mean(name):
    assert getattr(symlife.derive("S0(t) = 1/ln(e + t)"), name) == sympy.oo


def test_an_infinite_mean_leaves_no_variance():
    assert symlife.derive("S0(t) = 1/(1 + t)").variance is None


def test_a_variance_at_a_great_age_can_be_evaluated():
    """Lives are then so short that the force is all but constant."""
    found = symlife.derive("mu(x) = 0.0003 * 1.07^x", age=200, timeout=60).variance
    assert float(found) == pytest.approx((0.0003 * 1.07**200) ** -2, rel=2e-3)


def test_heligman_and_pollard():
    values = {
        "A": "0.0005",
        "B": "0.01",
        "C": "0.1",
        "D": "0.001",
        "E": "10",
        "F": "20",
        "G": "0.00005",
        "H": "1.1",
    }
    model = symlife.derive("Heligman-Pollard", [f"{k} = {v}" for k, v in values.items()], age=30, timeout=60)
    with mpmath.workdps(30):
        A, B, C, D, E, F, G, H = map(mpmath.mpf, values.values())
        alive, wanted = 1, 0
        for age in range(30, 200):
            alive /= 1 + A ** ((age + B) ** C) + D * mpmath.exp(-E * mpmath.log(age / F) ** 2) + G * H**age
            wanted += alive
        assert abs(mpmath.mpf(model.curtate_mean) - wanted) < 1e-20
