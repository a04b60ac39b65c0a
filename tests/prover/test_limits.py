"""Limits that are known from calculus."""

import pytest
import sympy

from symlife.checking.questions import prover
from symlife.derivation.symbolic import to_sympy
from symlife.notation import parse
from symlife.theory.basis import Basis

a, b = sympy.symbols("a b")


def limit(point, body, *givens):
    node = parse(rf"\lim_{{t \to {point}}} \left({body}\right)")
    basis = Basis(["a > 0", "b > 0", *givens], [node])
    term = basis.term(node)
    found = prover(basis.setting).value(term)
    return found and to_sympy(found.term)


@pytest.mark.parametrize(
    ("point", "body", "expected"),
    [
        (r"\infty", r"\frac{3t^2 + 1}{2t^2 + t}", sympy.Rational(3, 2)),
        (r"\infty", r"t^{40} e^{-at}", 0),
        (r"\infty", r"t - e^{at}", -sympy.oo),
        (r"\infty", r"\frac{\ln t}{t^a}", 0),
        (r"\infty", r"\ln(2t + a) - \ln(t + b)", sympy.log(2)),
        (r"\infty", r"\ln(\ln t)", sympy.oo),
        (r"\infty", r"\frac{t^2}{t + a} - t", -a),
        (r"\infty", r"e^{at} \exp(-b e^t)", 0),
        (r"\infty", r"t^a \exp(-(\ln t)^2)", 0),
        (r"\infty", r"e^{-at} \exp(t^2)", sympy.oo),
        (r"\infty", r"t^5 \exp(-a\sqrt{t})", 0),
        (r"\infty", r"e^{-t} \sin t", 0),
        (r"\infty", r"t + 5\cos t", sympy.oo),
        (r"\infty", r"\exp(-t + 3\sin t)", 0),
        (r"\infty", r"t (e^{a/t} - 1)", a),
        (r"\infty", r"(1 + a/t)^t", sympy.exp(a)),
        (r"\infty", r"\ln(1 + a e^t) - t", sympy.log(a)),
        (r"\infty", r"\sqrt{t^2 + at} - t", a / 2),
        (r"\infty", r"\sqrt{t} (\sqrt{t + a} - \sqrt{t})", a / 2),
        ("0^+", r"t \ln t", 0),
        ("0^+", r"t^t", 1),
        ("0^+", r"t^a \ln t", 0),
        ("0^+", r"\frac{1 - e^{-at}}{t}", a),
        ("0^+", r"\frac{e^t - 1 - t}{t^2}", sympy.Rational(1, 2)),
        ("0^-", r"\frac{1 - \cos t}{t^2}", sympy.Rational(1, 2)),
        ("0^-", r"\frac{\sin t}{t}", 1),
        ("0^-", r"\frac{1}{t}", -sympy.oo),
        ("0^+", r"e^{-1/t} / t^3", 0),
        ("a^-", r"\ln(a - t)", -sympy.oo),
        ("a^-", r"(a - t)^b", 0),
        ("1^-", r"\frac{\ln t}{1 - t}", -1),
    ],
)
def test_limits(point, body, expected):
    assert limit(point, body) == expected


@pytest.mark.parametrize(
    ("point", "body"),
    [
        (r"\infty", r"\sin t"),
        (r"\infty", r"t \sin t"),
        (r"\infty", r"t (1 + \sin t)"),
        (r"\infty", r"\exp(\sin t)"),
        (r"\infty", r"\exp(t \cos t)"),
        (r"\infty", r"\frac{1}{2 + \sin t}"),
        ("0^+", r"\sin(1/t)"),
    ],
)
def test_what_has_no_limit_is_given_none(point, body):
    assert limit(point, body) is None


@pytest.mark.parametrize(("given", "expected"), [("a > b", b), ("a < b", sympy.oo), ("a = b", 2 * b)])
def test_a_limit_that_depends_on_the_parameters(given, expected):
    assert limit(r"\infty", "(a e^{-at} + b e^{-bt}) e^{bt}", given) == expected
