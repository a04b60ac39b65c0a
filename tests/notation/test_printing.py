from fractions import Fraction

import mpmath
import pytest
import sympy

from symlife.errors import Unreadable
from symlife.notation import build, parse, to_latex, to_mathml, to_text
from symlife.notation.from_sympy import from_sympy
from symlife.notation.tree import Words


@pytest.mark.parametrize(
    ("typed", "latex", "text"),
    [
        ("10p30 = l40/l30", r"{}_{10}p_{30} = \frac{\ell_{40}}{\ell_{30}}", "₁₀p₃₀ = ℓ₄₀/ℓ₃₀"),
        ("tqx = t*qx", r"{}_tq_x = t\,q_x", "ₜqₓ = t·qₓ"),
        ("mux = A + B*c^x", r"\mu_x = A + Bc^x", "μₓ = A + B·cˣ"),
        (r"\Ax*{\termxn}", r"\bar{A}_{x:\overline{n}|}^1", "Ā¹ₓ:ₙ⌉"),
        ("2.5q[60]+1^(tau)", r"{}_{2.5}q_{[60]+1}^{(\tau)}", "₂.₅q[₆₀]₊₁⁽τ⁾"),
        (
            "int_0^inf e^(-delta*t) tpx dt",
            r"\int_0^{\infty} e^{-\delta t}\,{}_tp_x\,dt",
            "∫₀^∞ e^(−δ·t)·ₜpₓ dt",
        ),
        ("(100000)(0.960)", r"100{,}000 \times 0.960", "100000 × 0.960"),
        ("a - (b - c)", "a - (b - c)", "a − (b − c)"),
        ("(1 - x/omega)^2", r"\left(1 - \frac{x}{\omega}\right)^2", "(1 − x/ω)²"),
    ],
)
def test_printed_forms(typed, latex, text):
    assert (to_latex(parse(typed)), to_text(parse(typed))) == (latex, text)


def test_words_stay_text():
    words = Words("<b>\\input{x}\x1b[2J & 5%")
    assert "\\input" not in to_latex(words) and r"\& 5\%" in to_latex(words)
    assert "<b>" not in to_mathml(words)
    assert "\x1b" not in to_text(words) + to_latex(words) + to_mathml(words)


def test_built_trees_are_tidy():
    a, b, t = map(build.letter, "abt")
    minus_half = build.number(Fraction(-1, 2))
    assert build.plus(a, build.ZERO, build.plus(b, minus_half)) == parse("a + b - 1/2")
    assert build.times(build.minus(a), build.ONE, build.times(b, build.minus(t))) == parse("a b t")
    assert build.quotient(a, build.minus(b)) == parse("-a/b")
    assert [to_text(build.decimal(*given)) for given in (("2/3", 4), ("-1/8",), ("1/3",), ("-0.001", 2))] == [
        "0.6667",
        "−0.125",
        "1/3",
        "0.00",
    ]
    assert build.substitute(parse(r"t + \int_0^t t\,dt"), {t: a}) == parse(r"a + \int_0^a t\,dt")
    assert not build.mentions(parse(r"\int_0^1 t\,dt"), t)


x, t, A, B, c, omega, alpha, mu = sympy.symbols("x t A B c omega alpha mu", positive=True)


@pytest.mark.parametrize(
    ("expr", "written"),
    [
        (B * c**x + A, "A + Bc^x"),
        ((1 - x / omega) ** alpha, r"(1 - x/\omega)^\alpha"),
        (8 / (2 + t) ** 3, "8/(t + 2)^3"),
        ((omega - x) / 2, r"\frac{\omega - x}{2}"),
        ((1 - sympy.exp(-mu * t)) / mu, r"(1 - e^{-\mu t})/\mu"),
        (
            sympy.exp(-A * t - B * c**x * (c**t - 1) / sympy.log(c)),
            r"\exp(-At - \frac{Bc^x(c^t - 1)}{\ln c})",
        ),
        (sympy.sqrt(sympy.pi / (2 * B)), r"\sqrt{\frac{\pi}{2B}}"),
        (sympy.Rational(27, 10**7) * sympy.Rational(281, 250) ** x, r"0.0000027 \times 1.124^x"),
        (sympy.Rational(2, 39), "2/39"),
        (0.3 * x, "0.3x"),
        (sympy.expint(1, B), "E_1(B)"),
        (sympy.Symbol("c_1") * sympy.Symbol("lamda"), r"c_1 \lambda"),
        (sympy.Piecewise((t, (t >= 1) & (t < 2)), (0, True)), "{t if 1 <= t < 2; 0 otherwise}"),
        (sympy.Integral(t**2, (t, 0, sympy.oo)), r"\int_0^\infty t^2 dt"),
        (sympy.meijerg([], [2, 2], [0, 1, 1], [], B), "G_{2,3}^{3,0}(B; 2, 2; 0, 1, 1)"),
        (sympy.LambertW(B), r"\operatorname{W}(B)"),
        (sympy.hyper([1, A], [B], -x), "{}_2F_1(1, A; B; -x)"),
    ],
)
def test_sympy_is_written_as_in_a_textbook(expr, written):
    assert from_sympy(expr) == parse(written) == parse(to_latex(from_sympy(expr)))


@pytest.mark.parametrize("expr", [sympy.nan, sympy.zoo, sympy.I * x, sympy.Matrix([1]), "x", sympy.Limit])
def test_what_has_no_written_form_is_refused(expr):
    with pytest.raises(Unreadable):
        from_sympy(expr)


def test_eulers_constant_is_no_parameter():
    assert to_text(from_sympy(sympy.EulerGamma)) == "−ψ(1)"
    assert mpmath.almosteq(-mpmath.digamma(1), mpmath.euler)
