"""Enclosures against mpmath and against values known in closed form."""

import math
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction as F

import mpmath as mp
import pytest
from flint import ctx

from symlife.refuter.enclosure import approximate, decimal, enclose, exact, holds
from symlife.terms import (
    INFINITY,
    ONE,
    TRUE,
    ZERO,
    Alive,
    Cases,
    Derivative,
    ForAll,
    Limit,
    Product,
    Var,
    call,
    compare,
    exp,
    floor,
    integral,
    log,
    summation,
    term,
)

x = Var("x")
HALF = term(F(1, 2))


@pytest.fixture(autouse=True)
def _digits():
    with mp.workdps(40):
        yield


def makeham(age, t):
    c = term(F("1.124"))
    return exp(-integral(age, age + t, lambda s: F("0.00022") + F("2.7e-6") * c**s))


def makeham_by_hand(age, t):
    c = mp.mpf("1.124")
    return mp.exp(-mp.mpf("0.00022") * t - mp.mpf("2.7e-6") * c**age * (c**t - 1) / mp.log(c))


def interpolated(t, lives):
    return (1 - (t - floor(t))) * lives(floor(t)) + (t - floor(t)) * lives(floor(t) + 1)


def balducci(t, lives):
    return 1 / interpolated(t, lambda k: 1 / lives(k))


EXACT = {
    "a singular end": (integral(0, 81, lambda t: t / (81 - t) ** HALF / 18), 54),
    "a heavy tail": (integral(0, INFINITY, lambda t: 16 * t / (t + 2) ** 3), 4),
    "reversed ends": (integral(2, 0, lambda t: t), -2),
    "kinks": (integral(0, F(7, 2), lambda t: floor(t) + call("abs", t - 1)), F(65, 8)),
    "a geometric series": (summation(1, INFINITY, lambda k: k * k * term(F(9, 10)) ** k), 1710),
    "an alternating series": (summation(0, INFINITY, lambda k: term(F(-1, 2)) ** k), F(2, 3)),
    "an empty sum": (summation(5, 2, lambda k: k), 0),
    "a long sum": (summation(1, 10**9, lambda k: k), 10**9 * (10**9 + 1) // 2),
    "a double sum": (summation(1, INFINITY, lambda k: HALF**k * summation(1, k, lambda j: j)), 4),
    "a double integral": (integral(0, 2, lambda t: integral(0, t, lambda s: call("min", s, 1))), F(7, 6)),
    "a kink in every year": (integral(0, INFINITY, lambda t: interpolated(t, lambda k: HALF**k)), F(3, 2)),
    "the whole line": (integral(-INFINITY, INFINITY, lambda t: exp(-call("abs", t))), 2),
    "a product": (Product(x, ONE, term(5), x), 120),
    "a slope from the right": (Derivative(x, ZERO, call("abs", x)), 1),
    "a moving end": (Derivative(x, ZERO, integral(x, INFINITY, lambda t: exp(-t * t))), -1),
    "0/0": (Limit(x, ZERO, 0, (1 - exp(-3 * x)) / x), 3),
    "0 times infinity": (Limit(x, ZERO, 1, x * log(x)), 0),
    "a ratio at infinity": (Limit(x, INFINITY, 0, (2 * x + 1) / (3 * x + 5)), F(2, 3)),
    "logarithms": (exp(log(6) - log(4)) * term(8) ** F(1, 3), 3),
    "no one left": (0 * (1 / Alive(ZERO)), 0),
}


@pytest.mark.parametrize("name", EXACT)
def test_exact_values(name):
    subject, expected = EXACT[name]
    assert exact(subject) == expected


ENCLOSED = {
    "Makeham's mean": (
        integral(0, INFINITY, lambda t: makeham(30, t)),
        lambda: mp.quad(lambda t: makeham_by_hand(30, t), mp.linspace(0, 130, 14)),
    ),
    "at a great age": (
        integral(0, INFINITY, lambda t: makeham(200, t)),
        lambda: mp.quad(lambda t: makeham_by_hand(200, t), [0, 1e-4, 1e-3, 1e-2]),
    ),
    "an annuity": (
        summation(0, INFINITY, lambda k: makeham(65, k) / term(F("1.05")) ** k),
        lambda: mp.fsum(makeham_by_hand(65, k) / mp.mpf("1.05") ** k for k in range(100)),
    ),
    "a tiny force": (1 - exp(term(F(-1, 10**30))), lambda: -mp.expm1(-(mp.mpf(10) ** -30))),
    "a slow series": (summation(1, INFINITY, lambda k: 8 / (k + 2) ** 3), lambda: 8 * mp.zeta(3, 3)),
    "a slow tail": (
        integral(0, INFINITY, lambda t: 1 / (1 + t ** F(3, 2))),
        lambda: 2 * mp.pi / 3 / mp.sin(2 * mp.pi / 3),
    ),
    "Weibull": (integral(0, INFINITY, lambda t: exp(-(t ** F(2, 5)))), lambda: mp.gamma(3.5)),
    "a root at the end": (
        integral(0, 1, lambda t: exp(t) / (1 - t) ** HALF),
        lambda: mp.e * mp.sqrt(mp.pi) * mp.erf(1),
    ),
    "a logarithm at the end": (integral(0, INFINITY, lambda t: log(t) * exp(-t)), lambda: -mp.euler),
    "an integral in an integrand": (
        integral(0, 1, lambda t: t * integral(0, t, lambda s: exp(-s * s))),
        lambda: mp.quad(lambda t: t * mp.erf(t) * mp.sqrt(mp.pi) / 2, [0, 1]),
    ),
    "Balducci for ever": (
        integral(0, INFINITY, lambda t: balducci(t, lambda k: HALF**k)),
        lambda: 2 * mp.log(2),
    ),
    "Makeham under UDD": (
        integral(0, INFINITY, lambda t: interpolated(t, lambda k: makeham(60, k))),
        lambda: mp.fsum(makeham_by_hand(60, k) for k in range(100)) - 0.5,
    ),
    "Makeham under CFM": (
        integral(0, INFINITY, lambda t: exp(interpolated(t, lambda k: log(makeham(90, k))))),
        lambda: mp.fsum(
            (a - b) / mp.log(a / b)
            for k in range(70)
            for a, b in [(makeham_by_hand(90, k), makeham_by_hand(90, k + 1))]
        ),
    ),
    "special functions": (
        call("uppergamma", -HALF, 2) * call("E1", 3) + call("hyp2f1", 1, 2, F(7, 2), -3),
        lambda: mp.gammainc(-0.5, 2) * mp.e1(3) + mp.hyp2f1(1, 2, 3.5, -3),
    ),
}


@pytest.mark.parametrize("name", ENCLOSED)
def test_bounds_are_tight_and_hold_the_value(name):
    subject, reference = ENCLOSED[name]
    lower, upper = (mp.mpf(end.numerator) / end.denominator for end in enclose(subject))
    value = reference()
    assert lower - abs(value) * 1e-35 <= value <= upper + abs(value) * 1e-35
    assert upper - lower < abs(value) * 1e-20


@pytest.mark.parametrize(
    ("subject", "expected"),
    [
        (integral(0, 1, lambda t: 1 / t), math.inf),
        (integral(0, 1, lambda t: -exp(t) / t), -math.inf),
        (integral(0, INFINITY, lambda t: 1 / (1 + t * t) ** HALF), math.inf),
        (summation(1, INFINITY, lambda k: 1 / k), math.inf),
        (summation(0, INFINITY, lambda k: term(F(21, 20)) ** k), math.inf),
    ],
)
def test_divergence_is_proved(subject, expected):
    assert approximate(subject) == expected
    assert enclose(subject) is None


NO_VALUE = {
    "0/0": ZERO / 0,
    "a hidden 0/0": (log(4) - 2 * log(2)) / (log(9) - 2 * log(3)),
    "a root of a negative": (term(-4) ** HALF) ** 2,
    "a logarithm of a negative": log(-1) - log(-1),
    "a pole inside": integral(-1, 1, lambda t: 1 / t),
    "a pole of a curve inside": integral(0, 2, lambda t: 2 * t / (t * t - 2) ** 2),
    "a root that is not real throughout": integral(0, 2, lambda t: ((2 - t * t) ** HALF) ** 2),
    "a term that is 0/0": summation(0, INFINITY, lambda k: (k - 3) / (k - 3) * HALF**k),
    "a series that swings": summation(0, INFINITY, lambda k: (-1) ** k),
    "an integral that swings": integral(0, INFINITY, lambda t: t - floor(t) - HALF),
    "a wave": integral(0, INFINITY, lambda t: call("sin", t)),
    "two limits": Limit(x, ZERO, 0, call("abs", x) / x),
    "a slope at a jump": Derivative(x, ZERO, Cases(((compare(x, "<=", 0), ZERO), (TRUE, ONE)))),
    "a tower": 9 ** (9 ** (9 ** term(9))),
    "no one left": 1 / Alive(ZERO),
    "a letter": x,
}


@pytest.mark.parametrize("name", NO_VALUE)
def test_what_has_no_value_gets_none(name):
    assert approximate(NO_VALUE[name]) is None


def test_conditions_are_three_valued():
    assert holds(compare(F(1, 2**99), "=", F(1, 2**98))) is False
    assert holds(compare(exp(x), ">", 1 + x), values={"x": F(1, 10**30)}) is True
    assert holds(compare(1 / x, ">", 0), values={"x": 0}) is None


def test_for_all_is_not_decided_by_samples():
    def always(condition, whole=False):
        return holds(ForAll(x, whole, compare(x, ">=", 0), condition))

    assert always(compare(exp(x), ">=", 1 + x)) is True
    assert always(compare(floor(x), "<=", x)) is True
    assert always(compare((x - F(22, 7)) ** 2, ">", 0)) is False
    assert always(compare((x - F(22, 7)) ** 2, ">", 0), whole=True) is True
    assert always(compare((x * x - 2) ** 2, ">", F(1, 10**20))) is not True


def test_decimals():
    assert [decimal(F(2, 3)), decimal(F(1500)), decimal(F(3, 10**22))] == ["0.666667", "1500", "3e-22"]


def test_a_number_of_a_million_digits_is_printed():
    with mp.workdps(20):
        assert decimal(F(-(2**3_000_000), 3)) == mp.nstr(-(mp.mpf(2) ** 3_000_000) / 3, 6)
        assert decimal(F(3, 2**3_000_000)) == mp.nstr(3 / mp.mpf(2) ** 3_000_000, 6)


def test_threads_leave_the_precision_of_flint_as_it_was():
    def work(n):
        return approximate(integral(0, n, lambda t: exp(-t * t * t)))

    with ThreadPoolExecutor(4) as pool:
        before, values = ctx.prec, list(pool.map(work, range(5, 13)))
    assert ctx.prec == before
    assert [*map(float, values)] == [pytest.approx(math.gamma(4 / 3))] * 8
