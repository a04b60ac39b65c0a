"""Differential tests: on ordinary formulas, latex2sympy2 reads what we read."""

import importlib.util
import random
import sys
from collections import Counter

import pytest
import sympy

from symlife.notation import to_latex
from symlife.notation.from_sympy import from_sympy
from symlife.notation.reading.second_reader import compare

installed = pytest.mark.skipif(not importlib.util.find_spec("latex2sympy2"), reason="needs latex2sympy2")
SHAPES = r"""# + #  ;;  # - #  ;;  # \cdot #  ;;  \frac{#}{#}  ;;  \left(#\right)^{#}  ;;  \sqrt{#}
e^{-#}
\ln\left(#\right)  ;;  2\left(#\right)  ;;  \left(-#\right)  ;;  \left(#\right) / \left(#\right)
# \times #"""
ATOMS = ["a", "x", r"\mu", r"\theta", "3", "0.25", "2t", "Bc^{x}", "x^2"]


def formula(generator, depth):
    if not depth:
        return generator.choice(ATOMS)
    first, *rest = generator.choice(SHAPES.replace("\n", "  ;;  ").split("  ;;  ")).split("#")
    return first + "".join(formula(generator, generator.randrange(depth)) + piece for piece in rest)


@installed
def test_the_readers_agree_on_ordinary_formulas():
    generator = random.Random(2)
    outcomes = {text: compare(text).outcome for text in (formula(generator, 4) for _ in range(50))}
    assert [text for text, outcome in outcomes.items() if outcome == "differs"] == []
    assert Counter(outcomes.values())["agrees"] >= 0.8 * len(outcomes)


@installed
def test_what_is_printed_for_sympy_has_the_same_value_to_the_other_reader():
    import latex2sympy2

    generator, letters = random.Random(3), sympy.symbols("x t a", positive=True)

    def expression(depth):
        if not depth:
            return generator.choice([*letters, *letters, sympy.Rational(3, 2), sympy.Rational(7, 100)])
        f, g = expression(depth - 1), expression(generator.randrange(depth))
        return generator.choice(
            [f + g, f - 2 * g, f * g, f / (1 + g**2), sympy.exp(-f), sympy.sqrt(2 + f**2) * g]
        )

    point = {"x": 0.3, "t": 0.7, "a": 1.1}
    for expr in (expression(3) for _ in range(25)):
        theirs = latex2sympy2.latex2sympy(to_latex(from_sympy(expr)).replace("{,}", ""))
        values = [float(f.evalf(subs={s: point[s.name] for s in f.free_symbols})) for f in (expr, theirs)]
        assert values[0] == pytest.approx(values[1]), expr


@installed
def test_a_difference_is_shown():
    comparison = compare(r"\mu_x = \log(x + 2)")
    assert (comparison.outcome, comparison.theirs) == ("differs", "log(x + 2, 10)")


@pytest.mark.parametrize("text", ["{}_tp_x = 1 - {}_tq_x", "mu*t", "UDD", "9^{9^{9^9}}"])
def test_only_ordinary_formulas_are_compared(text):
    assert compare(text).outcome in ("not applicable", "not installed")


def test_the_second_reader_is_optional(monkeypatch):
    monkeypatch.setitem(sys.modules, "latex2sympy2", None)
    assert compare("a + b").outcome == "not installed"
