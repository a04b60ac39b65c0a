"""One integral or sum for each structure, against mpmath."""

import mpmath
import pytest
import sympy
from mpmath import cos, erfc, exp, gammainc, inf, log, sin, sqrt

from symlife.checking.questions import prover
from symlife.derivation.symbolic import to_sympy
from symlife.explaining.textbook import textbook
from symlife.notation import parse
from symlife.theory.basis import Basis

A, B = mpmath.mpf(7) / 4, mpmath.mpf(5) / 8


def closed_form(text):
    node = parse(text)
    basis = Basis(["a > 1", "0 < b < 1"], [node])
    term = basis.term(node)
    found = prover(basis.setting).value(term)
    assert found and found.closed
    value = to_sympy(textbook(found.term, basis.setting, found.conditions))
    return sympy.N(value.subs({"a": sympy.Rational(7, 4), "b": sympy.Rational(5, 8)}), 20)


@pytest.mark.parametrize(
    ("body", "function", "upper"),
    [
        (r"\frac{t^3}{(t + a)^2 (t + b)}", lambda t: t**3 / ((t + A) ** 2 * (t + B)), 2),
        (r"\frac{1}{(t + a)(t + b)}", lambda t: 1 / ((t + A) * (t + B)), inf),
        (r"\frac{t + 1}{(t^2 + a)^2}", lambda t: (t + 1) / (t**2 + A) ** 2, inf),
        (r"\frac{1}{t^2 + 3t + 1}", lambda t: 1 / (t**2 + 3 * t + 1), inf),
        (r"\frac{1}{8 + t^3}", lambda t: 1 / (8 + t**3), inf),
        (r"\frac{1}{1 + t^6}", lambda t: 1 / (1 + t**6), inf),
        (r"\frac{4t^3 + 1}{(t^4 + t + 1)^a}", lambda t: (4 * t**3 + 1) / (t**4 + t + 1) ** A, inf),
        (r"t^2 (2 - t)^b", lambda t: t**2 * (2 - t) ** B, 2),
        (r"t \ln(t + a)", lambda t: t * log(t + A), 2),
        (r"(\ln t)^2", lambda t: log(t) ** 2, 1),
        (r"\frac{1}{(t + 2) \ln(t + 2)}", lambda t: 1 / ((t + 2) * log(t + 2)), 3),
        (r"\frac{\ln(t + 1)}{(t + 2)^2}", lambda t: log(t + 1) / (t + 2) ** 2, 3),
        (r"t^a (1 - t)^b", lambda t: t**A * (1 - t) ** B, 1),
        (r"\sqrt{4 - t^2}", lambda t: sqrt(4 - t**2), 2),
        (r"t^3 (1 + t^2)^{-b}", lambda t: t**3 * (1 + t**2) ** -B, 2),
        (r"t e^{-bt} \sin(at)", lambda t: t * exp(-B * t) * sin(A * t), 3),
        (r"\cos(at + b)", lambda t: cos(A * t + B), 3),
        (r"t^a e^{-bt}", lambda t: t**A * exp(-B * t), inf),
        (r"\frac{e^{-bt}}{(t + a)^2}", lambda t: exp(-B * t) / (t + A) ** 2, inf),
        (r"(2 - t)^a e^{-bt}", lambda t: (2 - t) ** A * exp(-B * t), 2),
        (r"t^2 \exp(-at - bt^2)", lambda t: t**2 * exp(-A * t - B * t**2), inf),
        (r"t \exp(-b(t + 1)^3)", lambda t: t * exp(-B * (t + 1) ** 3), inf),
        (r"\exp(-(\ln t - b)^2)", lambda t: exp(-((log(t) - B) ** 2)), inf),
        (r"t^2 \exp(-b e^{at})", lambda t: t**2 * exp(-B * exp(A * t)), 2),
        (r"t \exp(-at + b e^{-t})", lambda t: t * exp(-A * t + B * exp(-t)), inf),
        (r"\exp(b e^{-t})", lambda t: exp(B * exp(-t)), 2),
        (r"\frac{e^{t/2}}{1 + b e^t}", lambda t: exp(t / 2) / (1 + B * exp(t)), inf),
        (r"\frac{e^{2t}}{(1 + b e^t)^a}", lambda t: exp(2 * t) / (1 + B * exp(t)) ** A, 2),
        (r"t (1 + b e^t)^{-a}", lambda t: t * (1 + B * exp(t)) ** -A, inf),
        (r"t \operatorname{erfc}(bt)", lambda t: t * erfc(B * t), 4),
        (r"\Gamma(a, bt)", lambda t: gammainc(A, B * t), 3),
    ],
)
def test_integrals(body, function, upper):
    end = r"\infty" if upper == inf else upper
    expected = mpmath.quad(function, [0, 1, 10, inf] if upper == inf else [0, upper])
    assert closed_form(rf"\int_0^{{{end}}} {body} \,dt") == pytest.approx(float(expected), rel=1e-10)


@pytest.mark.parametrize(
    ("body", "function"),
    [
        (r"\frac{k}{(k + b)^{a + 2}}", lambda k: k / (k + B) ** (A + 2)),
        (r"\frac{1}{(k + a)(k + b)}", lambda k: 1 / ((k + A) * (k + B))),
        (r"\frac{1}{(2k + 1)^2}", lambda k: 1 / (2 * k + 1) ** 2),
        (r"\frac{1}{(k + b)^2 + a}", lambda k: 1 / ((k + B) ** 2 + A)),
        (r"\frac{k b^k}{(k + 1)^a}", lambda k: k * B**k / (k + 1) ** A),
        (r"\frac{b^k}{k + a}", lambda k: B**k / (k + A)),
    ],
)
def test_sums(body, function):
    expected = mpmath.nsum(function, [0, inf], method="euler-maclaurin")
    assert closed_form(rf"\sum_{{k=0}}^\infty {body}") == pytest.approx(float(expected), rel=1e-10)


@pytest.mark.parametrize(
    "text",
    [
        r"\int_0^1 \frac{1}{t} \,dt",
        r"\int_0^\infty (t + 1)^{-b} \,dt",
        r"\int_0^\infty \frac{1}{1 + t^b} \,dt",
        r"\int_0^\infty \exp(e^{-t}) \,dt",
        r"\sum_{k=1}^\infty \frac{1}{k}",
        r"\sum_{k=1}^\infty k^{-b}",
    ],
)
def test_divergence_is_decided(text):
    assert closed_form(text) == sympy.oo
