"""Estimates decide which rescues and repairs are tried, so each is held against mpmath or a closed form."""

import mpmath
import pytest

from symlife.checking.questions import Question
from symlife.notation import parse
from symlife.refuter.refutation import AGE, ConcreteLife, Model
from symlife.search.models.estimates import Estimator
from symlife.terms import TRUE, ZERO, Cases, compare, exp, term
from symlife.theory.givens.statements import read_given

LINEAR = Cases(((compare(AGE, "<", 10), 10 - AGE), (TRUE, ZERO)))
STEADY = exp(-AGE / 10)
E = mpmath.e


def estimator_for(claim, curve, givens=()):
    question = Question(parse(claim), [*map(read_given, givens)], None)
    values = {"x": term(1), "t": term(1) / 3, "delta": term(1) / 20, "m": term(3)}
    values["i"] = exp(values["delta"]) - 1
    return Estimator(question.setting, Model({ConcreteLife(): curve}, values)), question.comparison


def under_balducci():
    q = 1 - E**-0.1
    return mpmath.quad(lambda s: (1 - q) / (1 - (1 - s) * q), [0, 1]) / q


@pytest.mark.parametrize(
    ("formula", "curve", "givens", "expected"),
    [
        (r"\bar{A}_x", LINEAR, [], (1 - E**-0.45) / 0.45),
        (r"\bar{A}_x", STEADY, [], 2 / 3),
        (r"\ddot{a}_x^{(m)}", STEADY, [], 1 / (3 * (1 - E**-0.05))),
        (r"\mathring{e}_{x+t}", LINEAR, [], 13 / 3),
        (r"Var(T_x)", LINEAR, [], 81 / 12),
        (r"\mu_{x+t}", LINEAR, [], 3 / 26),
        (r"\mathring{e}_x", STEADY, ["Balducci"], under_balducci()),
        (r"\frac{\partial}{\partial \delta} \bar{a}_x", STEADY, [], -1 / 0.15**2),
        (r"\int_0^\infty \mathbb{1}(20 < s < 21)\,ds", STEADY, [], 1),
        (r"\sum_{k=0}^\infty \mathbb{1}(70 < k < 73)", STEADY, [], 2),
        (r"10^{20} {}_{10^{-20}}q_x", LINEAR, [], 1 / 9),
    ],
)
def test_an_estimate_holds_the_value(formula, curve, givens, expected):
    estimator, claim = estimator_for(f"{formula} = 0", curve, givens)
    value = estimator.value(claim.left)
    assert abs(float(value) - expected) <= float(value.rad()) + 1e-12 < abs(expected) / 100


@pytest.mark.parametrize(
    "formula", [r"\sum_{k=1}^\infty 1/k", r"\int_0^\infty {}_sq_x\,ds", r"\int_0^1 ds/s", r"{}_tp_{x+20}"]
)
def test_what_has_no_finite_value_has_no_estimate(formula):
    estimator, claim = estimator_for(f"{formula} = 0", LINEAR)
    assert estimator.value(claim.left) is None


def test_sides_that_cancel_are_not_taken_to_differ():
    estimator, claim = estimator_for(r"10^{12} (\bar{A}_x + \delta \bar{a}_x - 1) = 0", LINEAR)
    assert estimator.holds(claim) is None
