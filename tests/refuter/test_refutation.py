"""The kernel takes no model on trust."""

from fractions import Fraction as F

import pytest

from symlife.notation import parse
from symlife.refuter.refutation import AGE, ConcreteLife, Model, invalid, refutes, witness
from symlife.terms import TRUE, ZERO, Cases, compare, exp, term
from symlife.theory.basis import Basis

DE_MOIVRE = Cases(((compare(AGE, "<", 10), 10 - AGE), (TRUE, ZERO)))
CONSTANT = exp(-AGE / 10)


def checked(text, given, curves, **values):
    basis = Basis(given, [claim := parse(text)])
    condition = basis.condition(claim)
    curves = curves if isinstance(curves, dict) else {ConcreteLife(): curves}
    model = Model(curves, {name: term(F(value)) for name, value in values.items()})
    return witness(basis.setting, model, (condition.left, condition.right))


def test_a_sound_model_gives_exact_sides():
    found = checked("p_x = q_x", [], DE_MOIVRE, x=2)
    assert found.sides == (F(7, 8), F(1, 8))
    assert refutes(found, "=") and refutes(found, "<") and not refutes(found, ">=")


@pytest.mark.parametrize(
    "curve",
    [
        (1 + 5 * AGE) * exp(-AGE),
        (1 + exp(-AGE)) / 2,
        10 - AGE,
        AGE * 0,
        Cases(((compare(AGE, "<", 5), 10 - AGE), (TRUE, ZERO))),
        Cases(((compare(AGE, "=", 7), ZERO), (TRUE, CONSTANT))),
        CONSTANT * (1 + exp(-(10**6) * (AGE - F(22, 7)) ** 2) / 100),
    ],
    ids=["rises", "stays", "negative", "nobody", "jumps", "a hole", "a narrow bump"],
)
def test_what_is_no_survival_function_is_refused(curve):
    assert not checked("p_x = q_x", [], curve, x=2)


@pytest.mark.parametrize(
    ("given", "x"), [(["q_x = 0.1"], 2), (["x > 2"], 2), (["UDD"], "1/2"), ([], 10), ([], -1), (["CFM"], 2)]
)
def test_a_model_must_meet_every_given(given, x):
    assert not checked("p_x = q_x", given, DE_MOIVRE, x=x)


def test_a_premise_must_hold_at_every_age():
    rising = [r"\mu_{x+t} \le \mu_{x+t+1}"]
    late_fall = Cases(((compare(AGE, "<", 500), exp(-AGE)), (TRUE, exp(-250 - AGE / 2))))
    assert checked("p_x = q_x", rising, CONSTANT, x=0)
    assert not checked("p_x = q_x", rising, late_fall, x=0)


def test_the_causes_must_multiply_to_the_whole():
    claim, causes = (
        r"q_x^{(1)} = q_x^{(2)}",
        {ConcreteLife(cause=1): CONSTANT, ConcreteLife(cause=2): CONSTANT},
    )
    assert checked(claim, [], {ConcreteLife(): CONSTANT**2, **causes}, x=0)
    assert not checked(claim, [], {ConcreteLife(): CONSTANT, **causes}, x=0)
    assert not checked(claim, [], {ConcreteLife(): 100 * CONSTANT**2, **causes}, x=0)


def test_parameters_must_make_a_law_valid():
    assert checked("p_x = q_x", [r"\mu_x = Bc^x"], CONSTANT, x=0, B=1, c=2)
    assert not checked("p_x = q_x", [r"\mu_x = Bc^x"], CONSTANT, x=0, B=1, c="1/2")


def test_a_moment_is_infinite_only_under_a_law():
    claim = r"\mathring{e}_x = 1"
    assert not checked(claim, [], 1 / (1 + AGE), x=0)
    assert checked(claim, [r"S_0(t) = \frac{1}{1+t}"], CONSTANT, x=0).sides[0] == float("inf")


@pytest.mark.parametrize(
    ("law", "expected"),
    [
        (r"\mu_x = e^{-x}", True),
        (r"S_0(t) = 0.5 + 0.5e^{-t}", True),
        (r"\mu_x = 0.001(x - 10)^2 - 0.01", True),
        (r"l_x = 100 + 10x - x^2, 0 \le x \le 16", True),
        (r"\mu_x^{(1)} = -0.1", True),
        (r"\mu_x = 0.00022 + 0.0000027 \cdot 1.124^x", False),
        (r"l_x = 1000 - x, 0 \le x \le 50", False),
        (r"\mu_x = 0.01, 40 \le x \le 50", False),
        (r"\mu_x = Bc^x", False),
    ],
)
def test_laws_that_are_no_survival_model(law, expected):
    assert invalid(Basis([law]).setting) is expected
