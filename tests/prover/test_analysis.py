"""Each rule of analysis proves its claim, which mpmath confirms, and not its reverse or its strict form."""

import re
from contextlib import suppress
from fractions import Fraction

import mpmath
import pytest
from soundness import judge

from symlife.allowance import UNITS_A_SECOND, OutOfWork, allowed, counted
from symlife.checking.questions import Question
from symlife.notation import parse
from symlife.refuter.enclosure import approximate
from symlife.theory.givens.statements import read_given

RISING, FALLING = r"\frac{d}{dx}\mu_x \ge 0", r"\frac{d}{dx}\mu_x \le 0"
# Models that meet each premise, for the oracle.
MODELS = {
    RISING: [r"l_x = 50 e^{-0.1 x^2}", r"l_x = 7(1 - x/6.5)^{1.5}, 0 \le x \le 6.5", r"l_x = e^{-0.4x}"],
    FALLING: [r"l_x = 3(1 + x)^{-7}", r"l_x = e^{-3x} + 0.5 e^{-0.7x}"],
    r"\mu_{x+t} \le 3": [r"l_x = e^{-3x} + 0.5 e^{-0.7x}"],
    r"q_{x+1} \ge q_x": [r"l_x = 50 e^{-0.1 x^2}"],
}
PAID, JENSEN, SCHWARZ = "paid at each time", "Jensen", "Cauchy"

# A claim written with ≤ or ≥ is an equality in some model.
INEQUALITIES = [
    ("", r"A_x < \bar{A}_x", PAID),
    ("", r"A_x \le A_x^{(2)}", PAID),
    ("", r"\bar{A}_x > v^{\mathring{e}_x}", JENSEN),
    ("", r"A_x \ge v^{e_x + 1}", JENSEN),
    ("", r"\bar{A}_{x:\overline{n}|} \ge v^{\mathring{e}_{x:\overline{n}|}}", JENSEN),
    ("", r"\ln \bar{A}_x > -\delta\,\mathring{e}_x", JENSEN),
    ("", r"\bar{A}_{xy} > v^{\mathring{e}_{xy}}", JENSEN),
    ("", r"{}^2\bar{A}_x > (\bar{A}_x)^2", SCHWARZ),
    ("", r"{}^2A_x \ge (A_x)^2", SCHWARZ),
    ("", r"(E[T_x^2])^2 < E[T_x]\,E[T_x^3]", SCHWARZ),
    ("", r"(IA)_x \le (1 + e_x)\,A_x", "Chebyshev"),
    ("", r"\frac{\bar{A}_x}{\bar{a}_x} > \frac{A_x}{\ddot{a}_x}", "numerators"),
    (RISING, r"q_x \le q_{x+1}", "concavity"),
    (RISING, r"{}_np_x \le (p_x)^n", "concavity"),
    (RISING, r"\ddot{a}_{x+1:\overline{n}|} \le \ddot{a}_{x:\overline{n}|}", "each duration"),
    (RISING, r"\mu_x\,\mathring{e}_x \le 1", "bound on survival"),
    (RISING, r"E[T_x^2] \le 2 (\mathring{e}_x)^2", "s + t"),
    (FALLING, r"E[T_x^2] \ge 2 (\mathring{e}_x)^2", "s + t"),
    (r"\mu_{x+t} \le 3", r"\bar{a}_x \ge \frac{1}{3 + \delta}", "bound on survival"),
    (r"q_{x+1} \ge q_x", r"e_{x+1} \le e_x", "each duration"),
]
REVERSED = {" < ": r" \ge ", " > ": r" \le ", r" \le ": r" \ge ", r" \ge ": r" \le "}
STRICT = {r" \le ": " < ", r" \ge ": " > "}


def question(claim, *given):
    return Question(parse(claim), [read_given(text) for text in given if text], None)


def proof(claim, *given, work=10):
    with suppress(OutOfWork), allowed(work):
        return question(claim, *given).theorem
    return None


@pytest.mark.parametrize(("given", "claim", "rule"), INEQUALITIES)
def test_an_inequality_is_proved_by_its_rule_and_no_further(given, claim, rule):
    with counted() as cost:
        assert rule in proof(claim, given).rules[-1]
    work = 2 * cost.units / UNITS_A_SECOND  # the same rule would prove a neighbour as quickly
    for model in [[law] for law in MODELS[given]] if given else [[]]:
        fault, judged = judge.failure(model, claim, seed=0, count=1)
        assert judged
        assert not fault
    sign = next(sign for sign in REVERSED if sign in claim)
    assert not proof(claim.replace(sign, REVERSED[sign]), given, work=work)
    assert sign not in STRICT or not proof(claim.replace(sign, STRICT[sign]), given, work=work)


@pytest.mark.parametrize("symbol", [r"\bar{a}_x", r"e_x", r"\ddot{a}_{x:\overline{n}|}"])
def test_the_greater_force_gives_the_smaller_annuity(symbol):
    claim, given = rf"{symbol}^{{SM}} \le {symbol}^{{NS}}", r"\mu_x^{SM} \ge \mu_x^{NS}"
    assert given in proof(claim, given).givens
    assert not proof(claim.replace(r"\le", "<"), given, work=0.15)
    assert not proof(claim, given.replace(r"\ge", r"\le"), work=0.15)


def test_jensens_inequality_names_its_function():
    rule = proof(r"\bar{A}_x > v^{\mathring{e}_x}").rules[-1]
    assert rule.name == "Jensen's inequality, since {} is convex"
    assert approximate(rule.terms[0], values={"v": Fraction(2), "t": Fraction(3)}) == pytest.approx(8)


def survival(t):
    return mpmath.exp(-t / 5 - t * t / 3)


def annuity(m, delta=0.1):
    return mpmath.fsum(mpmath.exp(-delta * k / m) * survival(k / m) for k in range(12 * m)) / m


def continuous(delta=0.1):
    return mpmath.quad(lambda t: mpmath.exp(-delta * t) * survival(t), [0, 1 / delta, 12])


@pytest.mark.parametrize(
    ("limit", "value", "far_out", "expected"),
    [
        (r"\lim_{m \to \infty} \ddot{a}_x^{(m)}", r"\bar{a}_x", lambda: annuity(300) / continuous(), 1),
        (
            r"\lim_{m \to \infty} m (\ddot{a}_x^{(m)} - \bar{a}_x)",
            "1/2",
            lambda: 99 * (annuity(99) - continuous()),
            0.5,
        ),
        (r"\lim_{\delta \to \infty} \delta\,\bar{a}_x", "1", lambda: 500 * continuous(500), 1),
        (
            r"\lim_{\delta \to \infty} \delta\,\bar{A}_x",
            r"\mu_x",
            lambda: 500 * (1 - 500 * continuous(500)),
            0.2,
        ),
    ],
)
def test_a_limit_passes_into_a_sum_or_an_integral(limit, value, far_out, expected):
    assert far_out() == pytest.approx(expected, rel=0.01)
    assert proof(f"{limit} = {value}")
    assert not proof(f"{limit} = 2 ({value})")


@pytest.mark.parametrize(
    ("body", "function"),
    [
        (r"\ln t\,e^{-2 t^3}", lambda t: mpmath.log(t) * mpmath.exp(-2 * t**3)),
        (r"t (\ln t)^2 e^{-3t}", lambda t: t * mpmath.log(t) ** 2 * mpmath.exp(-3 * t)),
        (r"(1 - e^{-2/t^3})", lambda t: -mpmath.expm1(-2 / t**3)),
        (r"\frac{e^{-2t} - e^{-5t^2}}{t}", lambda t: (mpmath.expm1(-2 * t) - mpmath.expm1(-5 * t * t)) / t),
        (r"\ln t\,(4 + t^2)^{-a}", lambda t: mpmath.log(t) / (4 + t * t) ** 2.5),
        (r"t (1 - (1 - e^{-2t})^a)", lambda t: t * (1 - (1 - mpmath.exp(-2 * t)) ** 2.5)),
        (r"t e^{-t} (1 - e^{-2t})^a", lambda t: t * mpmath.exp(-t) * (1 - mpmath.exp(-2 * t)) ** 2.5),
    ],
)
def test_eulers_integrals(body, function):
    asked = question(rf"\int_0^\infty {body}\,dt = 0", "a > 1")
    value = asked.prover.value(asked.condition.left)
    assert re.fullmatch("the (gamma|beta) integral", value.rules[-1])
    found = approximate(value.term, values={"a": Fraction(5, 2)})
    assert float(found) == pytest.approx(float(mpmath.quad(function, [0, 1, 4, mpmath.inf])), rel=1e-8)


@pytest.mark.parametrize(
    ("term", "weight"),
    [
        (r"k^3 \binom{n}{k} a^k", lambda k, n: k**3 * mpmath.binomial(n, k) * 2.5**k),
        (r"\binom{n}{k} \frac{a^k}{k+1}", lambda k, n: mpmath.binomial(n, k) * 2.5**k / (k + 1)),
        (r"k \binom{n+1}{k+1} (-a)^k", lambda k, n: k * mpmath.binomial(n + 1, k + 1) * (-2.5) ** k),
    ],
)
def test_binomial_sums(term, weight):
    asked = question(rf"\sum_{{k=0}}^{{n}} {term} = 0", "a > 1")
    value = asked.prover.value(asked.condition.left)
    assert value.closed
    for n in 1, 4, 5:
        found = approximate(value.term, values={"a": Fraction(5, 2), "n": Fraction(n)})
        assert float(found) == pytest.approx(float(sum(weight(k, n) for k in range(n + 1))))


@pytest.mark.parametrize(
    ("given", "claim"),
    [
        ("", r"\prod_{k=0}^{n} q_{x+k} > 0"),
        ("", r"\lfloor 1 - q_x^t \rfloor = 0"),
        ("", r"\lim_{h \to 0^+} \left(\frac{l_{x-h} - l_x}{h\,l_x} - \mu_x\right) = 0"),
        ("", r"\lim_{h \to 0^+} \int_h^{2h} \frac{{}_tp_x}{t}\,dt = 0"),
        ("", r"\lim_{h \to 0^+} \int_0^1 \frac{h}{h^2 + (t - 1/2)^2}\,{}_tp_x\,dt = 0"),
        ("", r"\lim_{h \to 0^+} h \sum_{k=0}^{\infty} {}_{kh}p_x = 0"),
        ("", r"\int_0^2 \frac{d}{dt}\mu_{x+t}\,dt = \mu_{x+2} - \mu_x"),
        ("", r"\int_0^\infty \frac{e^{-t} - 1}{t}\,dt < 100"),
        (r"S_0(t) = \begin{cases} 1 & t < 50 \\ 0 & t \ge 50 \end{cases}", r"\operatorname{Var}(T_0) > 0"),
        (r"{}_tp_x \ge \frac{1}{1+t}", r"\lim_{t \to \infty} t\,{}_tp_x = 0"),
        (r"\mu_{x+t} \le \frac{1}{1+t}", r"\mathring{e}_x < e_x + 1"),
    ],
)
def test_what_fails_at_an_edge_is_not_proved(given, claim):
    assert question(claim, given).theorem is None


@pytest.mark.parametrize(
    ("given", "datum", "possible", "impossible"),
    [
        (["A_x = 0.5"], "{}^2A_x", 0.3, 0.2),
        (["A_x = 0.5"], "{}^2A_x", 0.4, 0.6),
        ([], "A_x", 0.1, 0),
        (["i = 0.05"], r"\ddot{a}_x", 20, 21),
        (["2 decrements", "q_x^{(1)} = 0.5"], "q_x'^{(1)}", 0.55, 0.4),
    ],
)
def test_data_that_break_an_inequality_clash(given, datum, possible, impossible):
    assert question("1 = 1", *given, f"{datum} = {possible}").prover.consistent
    assert not question("1 = 1", *given, f"{datum} = {impossible}").prover.consistent


def test_a_year_in_which_one_cause_takes_everyone_is_no_clash():
    given = "q_{60}^{(2)} = 0.25", "q_{61}^{(1)} = 1"
    assert proof("q_{61}'^{(1)} \\le 1", *given)
    assert not proof("q_{61}'^{(1)} \\le q_{60}'^{(2)}", *given, work=0.3)
