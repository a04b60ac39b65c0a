"""Generated values against the oracle, and pairs of questions whose answers must agree.

For a long run: SYMLIFE_PAIRS=300 pytest tests/soundness/test_pairs.py
"""

import os
import random
import re

import pytest
import sympy

import symlife
from soundness import claims
from soundness.oracle import Oracle
from symlife.notation import parse

SEEDS = range(int(os.environ.get("SYMLIFE_PAIRS", 12)))
LAWS = [
    r"\mu_x = 0.<a>",
    r"l_x = (1<a> - x)^<b>, 0 \le x \le 1<a>",
    r"l_x = (<a> + x)^{-<b> - 5}",
    r"\mu_x = 0.<a> + 0.0<b> x",
    r"\mu_x = 0.0<a> \cdot 1.<b>^x",
    r"\mu_x = \begin{cases} 0.<a> & 0 \le x < 3.5 \\ 0.<b> & x \ge 3.5 \end{cases}",
]
QUANTITIES = [
    r"{}_{T}q_{X}",
    r"{}_{1|T}q_{X}",
    r"\mathring{e}_{X}",
    r"e_{X:\overline{3}|}",
    r"\mathrm{Var}(T_{X})",
    r"m_{X}",
    r"\bar{A}^1_{X:\overline{4}|}",
    r"\ddot{a}_{X}",
    r"\ddot{a}^{(2)}_{X:\overline{3}|}",
    r"{}_2V_{X}",
    r"{}_{T}p_{\overline{X:1}}",
]
AT_WHOLE_AGES = [r"{}_{2|3}q_{X}", r"e_{X}", r"A_{X}", r"\ddot{a}_{X:\overline{4}|}", r"{}_2V_{X}", r"P_{X}"]
NEGATIONS = {"=": r"\ne", r"\le": ">", r"\ge": "<", "<": r"\ge", ">": r"\le"}
RATE = "i = 0.25"


def drawn(seed, laws=LAWS, quantities=QUANTITIES):
    chance = random.Random(seed)
    law = (
        laws[seed % len(laws)]
        .replace("<a>", str(chance.randint(1, 9)))
        .replace("<b>", str(chance.randint(1, 3)))
    )
    find = re.sub(r"\bX\b", str(chance.randint(0, 4)), chance.choice(quantities))
    return law, find.replace("{T}", f"{{{chance.choice(['0.5', '2', '3.25'])}}}")


def expected(law, find):
    return pytest.approx(Oracle([parse(law)], {"i": 0.25}).number(parse(find)), rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_solve_and_derive_give_the_value_of_the_definition(seed):
    law, find = drawn(seed)
    assert float(symlife.solve(find, [law, RATE])) == expected(law, find)
    assert float(symlife.derive(law, [RATE])[find]) == expected(law, find)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_law_and_its_table_agree(seed):
    law, find = drawn(seed, LAWS[1:2], AT_WHOLE_AGES)
    assert float(symlife.solve(find, [RATE], symlife.derive(law).table())) == expected(law, find)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_name_and_its_formula_agree(seed):
    chance = random.Random(seed)
    formula = chance.choice([r"{}_tp_x", r"t^2 + x", r"e^{-t}\,{}_tq_x", r"t\,{}_{t|}q_x"])
    use = chance.choice(
        [r"\int_0^2 W\,dt", r"\frac{d}{dt} W", r"\sum_{t=0}^{2} W", r"\lim_{t \to 1} W", "W^2"]
    )
    written_out = use.replace("W", rf"\left({formula}\right)")
    given = [f"W = {formula}", r"\mu_x = 0.1 + 0.01 x"]
    assert symlife.check(f"{use} = {written_out}", given).verdict == "proved"
    assert symlife.check(f"{use} = {written_out} + 1", given).verdict == "refuted"


@pytest.mark.parametrize("seed", SEEDS)
def test_latex_and_sympy_agree(seed):
    chance, t = random.Random(seed), sympy.Symbol("t")
    a, b = (sympy.Rational(chance.randint(1, 9), chance.randint(1, 4)) for _ in range(2))
    survival = [sympy.exp(-a * t), (a / (a + t)) ** (b + 2), (sympy.exp(-a * t) + sympy.exp(-b * t)) / 2][
        seed % 3
    ]
    means = symlife.derive(survival=survival).mean, symlife.derive(f"S_0(t) = {sympy.latex(survival)}").mean
    at_two = [float(mean.subs(dict.fromkeys(mean.free_symbols, 2))) for mean in means]
    by_quadrature = float(sympy.Integral(survival, (t, 2, sympy.oo)).evalf(12) / survival.subs(t, 2))
    assert at_two == [pytest.approx(by_quadrature, rel=1e-6)] * 2


@pytest.mark.parametrize("seed", SEEDS)
def test_a_claim_and_its_negation_are_never_both_proved(seed):
    chance = random.Random(seed)
    given, template = chance.choice([pair for pair in claims.TEMPLATES if "Pr" not in pair[1]])
    text = claims.filled(template, chance)
    sign = re.search(r" (=|\\le|\\ge|<|>) ", text)
    negation = f"{text[: sign.start()]} {NEGATIONS[sign[1]]} {text[sign.end() :]}"
    assert symlife.check(text, given).verdict == "proved"
    assert symlife.check(negation, given).verdict in ("refuted", "conditional")
