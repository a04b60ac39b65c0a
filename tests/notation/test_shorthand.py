"""What is typed in a shell is read as it was meant, or refused."""

import pytest

from symlife.errors import Unreadable
from symlife.notation import parse


@pytest.mark.parametrize(
    "typed, meant",
    [
        ("dx = lx - l_{x+1}", "d_x = l_x - l_{x+1}"),
        ("ex = px*(1 + e_{x+1})", "e_x = p_x (1 + e_{x+1})"),
        ("Ax = vqx + vpx*A_{x+1}", "A_x = v q_x + v p_x A_{x+1}"),
        ("q[x] = 0.5*qx", "q_{[x]} = 0.5 q_x"),
        ("2px = px*p(x+1)", "{}_2p_x = p_x p(x+1)"),
        ("Var(v^Tx)", "Var(v^{T_x})"),
        ("v^T_x", "v^{T_x}"),
        ("v^(Kx+1)", "v^{K_x + 1}"),
        ("10p40^NS", "{}_{10}p_{40}^{NS}"),
        ("e°40", r"\mathring{e}_{40}"),
        ("Abar_x + adue_{x+1}", r"\bar{A}_x + \ddot{a}_{x+1}"),
        ("z = ax^b", r"z = a \cdot x^b"),
        ("1000q60", "1000 q_{60}"),
        ("qx = 0.02 for all x", r"q_x = 0.02, x \ge 0"),
        ("q_{x} = ax + b", r"q_x = a \cdot x + b"),
        ("l_{x} = 100 - ax", r"l_x = 100 - a \cdot x"),
    ],
)
def test_read_as_meant(typed, meant):
    assert parse(typed) == parse(meant)


@pytest.mark.parametrize(
    "typed",
    ["¼q70.5", "10p_{40:50}", r"\ddot{a}_x^{\{m\}}", r"{}_tp_{\overline{xy}}^{[1]}", r"\input{secret}"],
)
def test_refused(typed):
    with pytest.raises(Unreadable):
        parse(typed)
