"""Unknown functions: what their signatures allow to be proved, and what they do not."""

from dataclasses import replace
from functools import partial

import pytest

from symlife import terms
from symlife.prover import Prover
from symlife.terms import (
    INFINITY,
    ONE,
    Apply,
    Derivative,
    ForAll,
    Var,
    apply,
    compare,
    exp,
    integral,
    summation,
)
from symlife.terms.digests import canonical, digest
from symlife.terms.setting import Definition, Fact, Setting
from symlife.terms.signatures import CONTINUOUS, PIECEWISE, Axiom, Signature

T, S, N, U = map(Var, "tsnu")
g, h, v, rate, share = (partial(apply, name) for name in ("g", "h", "v", "rate", "share"))
SETTING = Setting(
    frozenset("n"),
    tuple(Fact(compare(letter, ">=", 0)) for letter in (T, S, N)),
    signatures=(
        Signature("rate", (T,), regularity=PIECEWISE),
        Signature(
            "v", (T,), (-rate(T) * v(T),), ((compare(T, "=", 0), ONE),), sign=">", regularity=CONTINUOUS
        ),
        Signature(
            "share",
            (T,),
            values=((compare(T, "=", INFINITY), terms.ZERO),),
            sign=">=",
            trends=(-1,),
            axioms=(Axiom("a share is at most 1", compare(share(T), "<=", 1)),),
        ),
    ),
)


def slope(function, at, order=1):
    return Apply(function.args[0], (terms.term(at),), (order,))


def d(body, at=T):
    return Derivative(U, at, body(U))


def discount(t):
    return exp(-integral(0, t, rate))


def prove(left, sign, right, *premises):
    facts = tuple(Fact(ForAll(U, False, compare(U, ">=", 0), premise), "premise") for premise in premises)
    return Prover(replace(SETTING, facts=facts)).prove(compare(left, sign, right))


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (d(lambda u: integral(0, u, g)), g(T)),
        (d(lambda u: g(u**2) * h(u)), 2 * T * slope(g, T**2) * h(T) + g(T**2) * slope(h, T)),
        (d(lambda u: slope(g, u)), slope(g, T, 2)),
        (integral(0, T, lambda u: slope(g, u)), g(T) - g(0)),
        (integral(0, T, lambda u: u * slope(g, u, 2)), T * slope(g, T) - g(T) + g(0)),
        (integral(0, T, lambda u: g(u) * slope(g, u)), (g(T) ** 2 - g(0) ** 2) / 2),
        (integral(0, T, lambda u: exp(g(u)) * slope(g, u)), exp(g(T)) - exp(g(0))),
        (integral(0, T, lambda u: g(u) * slope(h, u) + h(u) * slope(g, u)), g(T) * h(T) - g(0) * h(0)),
        (integral(0, T, lambda u: g(S + u)), integral(S, S + T, g)),
        (summation(0, N - 1, lambda k: g(k + 1) - g(k)), g(N) - g(0)),
        (d(v), -rate(T) * v(T)),
        (v(0), 1),
        (d(discount), -rate(T) * discount(T)),
        (integral(0, T, lambda u: rate(u) * discount(u)), 1 - discount(T)),
        (terms.Limit(U, INFINITY, 0, 1 + share(U) * exp(1 / U)), 1),
    ],
)
def test_an_identity_is_proved_and_its_neighbour_is_not(left, right):
    assert prove(left, "=", right)
    assert not prove(left, "=", right + g(1))


@pytest.mark.parametrize(
    ("left", "right", "premises"),
    [
        (v(T), 0, ()),
        (share(T), share(T + S), ()),
        (1, share(T), ()),
        (g(T + S), g(T), (compare(slope(g, U), ">=", 0),)),
        (integral(0, T, g), 0, (compare(g(U), ">=", 0),)),
        (g(T) - g(0), T * slope(g, 0), (compare(slope(g, U, 2), ">=", 0),)),
    ],
)
def test_an_inequality_is_proved_one_way_only(left, right, premises):
    assert prove(left, ">=", right, *premises)
    assert not prove(left, "<=", right, *premises)
    assert not premises or not prove(left, ">=", right)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (integral(0, T, lambda u: slope(rate, u)), rate(T) - rate(0)),  # it may jump
        (terms.Limit(U, T, -1, rate(U)), rate(T)),
        (integral(0, INFINITY, lambda u: g(u) - g(u + 1)), integral(0, 1, g)),
        (integral(0, INFINITY, lambda u: exp(-u) * (g(u) - slope(g, u))), g(0)),
        (terms.Limit(U, INFINITY, 0, exp(-U) * g(U)), 0),
    ],
)
def test_what_a_signature_does_not_say_is_not_used(left, right):
    assert not prove(left, "=", right)


def test_a_theorem_holds_its_statement_and_its_axioms():
    theorem = prove(share(T), "<=", 1)
    assert theorem.statement == compare(share(T), "<=", 1)
    assert theorem.setting == SETTING
    assert theorem.axioms == ("a share is at most 1",)


def test_a_digest_sees_everything_but_the_numbers_of_bound_names():
    first, second = (integral(0, T, lambda u: summation(0, N, lambda k: g(u + k))) for _ in range(2))
    assert first != second
    assert canonical(first) == canonical(second)
    assert digest(first, SETTING) == digest(second, SETTING)
    assert digest(first) != digest(integral(0, T, lambda u: summation(0, N, lambda k: g(k + u))))
    assert digest(SETTING) != digest(replace(SETTING, whole=frozenset("nt")))
    with pytest.raises(TypeError):
        digest(Definition("law", lambda value: value, ()))
