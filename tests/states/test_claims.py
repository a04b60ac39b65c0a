"""Verdicts on claims about states, with their counterexamples and repairs."""

from fractions import Fraction

import pytest

import symlife
from symlife.checking.checker import Checker
from symlife.notation import parse, to_latex
from symlife.prover.states import ChainProver
from symlife.prover.toolkit import ONE, ZERO, exp
from symlife.render.terminal import prose
from symlife.theory.basis import Basis

SICK, PERMANENT = "transitions 01, 02, 10, 12", "transitions 01, 02, 12"
POLICY = [
    SICK,
    "20-year contract on (45)",
    "premium P in state 0",
    "annuity 300 in state 1",
    "benefit 800 on entering state 2",
]
THIELE = (
    r"\frac{d}{dt}{}_tV^{(1)} = \delta\,{}_tV^{(1)} - 300"
    r" - \mu_{45+t}^{10}({}_tV^{(0)} - {}_tV^{(1)}) - \mu_{45+t}^{12}(800 - {}_tV^{(1)})"
)
MATRIX = r"P = \begin{pmatrix} 0.7 & 0.2 & 0.1 \\ 0.3 & 0.5 & 0.2 \\ 0 & 0 & 1 \end{pmatrix}"
DATA = [
    SICK,
    "{}_5p_{60}^{00} = 0.8",
    "{}_5p_{60}^{01} = 0.1",
    "{}_5p_{65}^{01} = 0.2",
    "{}_5p_{65}^{11} = 0.5",
]


def verdict(text, givens):
    return Checker(givens, explain=False).statement(parse(text))[0].verdict


@pytest.mark.parametrize(
    ("expected", "text", "givens"),
    [
        ("proved", r"{}_3p_x^{ij} = \sum_k\sum_l p_x^{ik}p_{x+1}^{kl}p_{x+2}^{lj}", []),
        ("proved", r"\sum_j \ddot a_x^{ij} = 1/d", []),
        ("refuted", r"\sum_i {}_tp_x^{ij} = 1", []),
        ("proved", r"\mu_x^{ij} = \lim_{h \to 0^+} \frac{{}_hp_x^{ij}}{h}", []),
        ("proved", r"{}_0p_x^{ij} = \delta_{ij}", []),
        ("refuted", r"{}_0p_x^{ij} = 0", []),
        ("proved", r"{}_0p_x^{ij} = 0", [r"i \ne j"]),
        ("proved", r"\sum_j {}_tp_x^{0j} = 1", ["12 states"]),
        ("proved", r"{}_tp_x^{HH} + {}_tp_x^{HS} + {}_tp_x^{HD} = 1", ["transitions HS, HD, SH, SD"]),
        ("proved", r"{}_tp_x^{10} = 0", [PERMANENT]),
        ("refuted", r"{}_tp_x^{10} = 0", [SICK]),
        (
            "proved",
            r"\bar a_x^{01} = \int_0^\infty v^t {}_tp_x^{00}\mu_{x+t}^{01}\bar a_{x+t}^{11}\,dt",
            [PERMANENT],
        ),
        (
            "refuted",
            r"\bar a_x^{01} = \int_0^\infty v^t {}_tp_x^{00}\mu_{x+t}^{01}\bar a_{x+t}^{11}\,dt",
            [SICK],
        ),
        ("proved", r"A_x^{02} = 1 - d(\ddot a_x^{00} + \ddot a_x^{01})", [SICK]),
        ("proved", r"\bar A_x^{01} \le 1", [PERMANENT]),
        ("refuted", r"\bar A_x^{01} \le 1", [SICK]),
        (
            "proved",
            r"{}_tp_x^{02} = 1 - \exp(-\int_0^t \mu_{x+s}^{02}\,ds)",
            [SICK, r"\mu_x^{12} = \mu_x^{02}"],
        ),
        (
            "proved",
            r"{}_tp_x^{01} = a t e^{-ct}",
            [r"\mu^{01} = a", r"\mu^{02} = c - a", r"\mu^{12} = c", "c > a"],
        ),
        ("proved", r"{}_tp^{00} = e^{-t(\mu^{01} + \mu^{02})}", [PERMANENT]),
        ("proved", THIELE, POLICY),
        ("proved", "{}_0V^{(0)} = 0", POLICY),
        ("proved", "{}_2p_x^{01} = 0.24", [MATRIX]),
        ("proved", "{}_{10}p_{60}^{01} = 0.21", DATA),
        ("refuted", "{}_{10}p_{60}^{01} = 0.16", DATA),
        ("rounded", "{}_{10}p_{50}^{00} = 0.8393", ["Standard Sickness-Death Model"]),
        ("refuted", "{}_{10}p_{50}^{00} = 0.8493", ["Standard Sickness-Death Model"]),
        ("rounded", r"\ddot a_x^{(12)00} \approx \bar a_x^{00} + \frac{1}{24}", [SICK]),
    ],
)
def test_verdict(expected, text, givens):
    assert verdict(text, givens) == expected


@pytest.mark.parametrize(
    "text",
    [
        r"{}_\infty p_x^{00} > 0",  # the hazard may be infinite
        r"\int_0^\infty {}_tp_x^{02}\,dt < \infty",
        r"{}_tp_x^{01} > 0",
        r"\lim_{h \to 0^+} \mu_{x-h}^{01} = \mu_x^{01}",  # an intensity may jump
        r"\int_0^t |{}_sp_x^{01} - 1/2|\,ds = |\int_0^t ({}_sp_x^{01} - 1/2)\,ds|",
        r"{}_tp_x^{01} = {}_tp_{x+1}^{01}",
    ],
)
def test_a_tempting_falsehood_is_not_proved(text):
    assert verdict(text, [PERMANENT]) != "proved"


def test_a_wrong_closed_form_is_not_believed():
    def wrong(rates, origin, age, start, scope):
        return [exp(start - age.form), ONE - exp(start - age.form)] if origin == 0 else [ZERO, ONE]

    claim = parse("{}_tp_x^{00} = e^{-t}")
    for rate, believed in ("1", True), ("2", False):
        basis = Basis([rf"\mu^{{01}} = {rate}", r"\mu^{10} = 0", "transitions 01, 10"], [claim])
        assert bool(ChainProver(basis.setting, None, wrong).prove(basis.condition(claim))) == believed


@pytest.mark.parametrize(
    ("text", "givens"),
    [
        (r"{}_{t+s}p_x^{00} = {}_tp_x^{00}\,{}_sp_{x+t}^{00}", [SICK]),
        (r"{}_tp_x^{01} = {}_tp_x^{02}", [PERMANENT, r"\mu^{01} = 0.3"]),
        ("{}_{10}p_{60}^{01} = {}_5p_{65}^{11}", DATA[:3]),
    ],
)
def test_a_counterexample_can_be_given_back(text, givens):
    step = symlife.check(text, given=givens).steps[0]
    found = step.counterexample
    stated = [*givens, *map(to_latex, (*found.model, *found.values))]
    for side, shown in (step.left, found.left), (step.right, found.right):
        assert float(symlife.solve(to_latex(side), given=stated)) == pytest.approx(
            float(Fraction(shown)), rel=1e-5
        )


def test_a_repair_names_the_wrong_state():
    text = r"\frac{d}{dt}{}_tp_x^{00} = -{}_tp_x^{00}(\mu_{x+t}^{01} + \mu_{x+t}^{12})"
    assert "μₓ₊ₜ⁰² in place of μₓ₊ₜ¹²" in prose(symlife.check(text, given=[PERMANENT]).steps[0].help)


def test_the_report_echoes_the_model():
    report = symlife.check("{}_tp_x^{00} = e^{-0.05t}", given=[r"\mu^{01} = 0.02", r"\mu^{02} = 0.03"])
    assert "the model has the states 0, 1, 2 and the transitions 01, 02" in report.readings


def test_a_power_stays_a_power_where_nothing_speaks_of_states():
    assert verdict("p_x^{12} = (p_x^6)^2", []) == "proved"
    assert verdict("p_x^{12} = (p_x^6)^2", ["p_x^{01} = 0.1"]) != "proved"


def test_a_step_of_euler_is_a_standard_approximation():
    step = r"{}_{t+h}p_x^{00} \approx {}_tp_x^{00} SIGN h\,{}_tp_x^{00}(\mu_{x+t}^{01} + \mu_{x+t}^{02})"
    assert verdict(step.replace("SIGN", "-"), [PERMANENT]) == "rounded"
    assert verdict(step.replace("SIGN", "+"), [PERMANENT]) == "undecided"
