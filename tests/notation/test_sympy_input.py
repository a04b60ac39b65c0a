"""SymPy input means what it means in SymPy."""

import pytest
import sympy
from sympy import Abs, Dummy, Eq, Integral, Product, Rational, Sum, Symbol, floor, log, sqrt, symbols

import symlife
from symlife.errors import Unreadable
from symlife.notation.from_sympy import assumed

x, n, k, e = symbols("x n k e")
negative, first, second = Symbol("a", negative=True), Dummy("u"), Dummy("u")


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (Eq(sqrt(x**2), x), "refuted"),
        (Eq(floor(n), n), "refuted"),
        (Eq(log(e), 1), "refuted"),
        (Eq(first, second), "refuted"),
        (Eq(Abs(negative, evaluate=False), -negative, evaluate=False), "proved"),
        (Eq(Integral(first * second, (first, 0, 1)), second / 2), "proved"),
        (Eq(Sum(k, (k, 5, 2)), -7), "proved"),
        (Eq(Product(2, (k, 3, 1)), Rational(1, 2)), "proved"),
    ],
)
def test_verdict(claim, verdict):
    assert symlife.check(claim).verdict == verdict


def test_two_symbols_of_one_name_are_refused():
    with pytest.raises(Unreadable, match="two different"):
        assumed(x + 1, Symbol("x", positive=True) + 2)


def test_a_step_and_a_reciprocal_function_mean_what_they_do_in_sympy():
    t = sympy.Symbol("t", real=True)
    for claim, at in (
        (sympy.Eq(sympy.Heaviside(t - 1), sympy.Rational(1, 2)), 1),
        (sympy.Eq(sympy.sign(t), -1), -3),
        (sympy.Eq(sympy.sech(t), 2 / (sympy.exp(t) + sympy.exp(-t))), 2),
    ):
        assert symlife.check(claim, given=[sympy.Eq(t, at)]).verdict == "proved"
