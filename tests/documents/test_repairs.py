import pytest

from symlife.allowance import allowed
from symlife.checking.checker import Checker
from symlife.checking.repairing.repairs import repair
from symlife.notation import parse, to_text


def advice(claim, proves=None):
    chain = parse(claim)
    words = repair(chain.sides[0], chain.relations[0], chain.sides[1], proves or Checker([]).proves)
    return [part if isinstance(part, str) else to_text(part) for part in words]


@pytest.mark.parametrize(
    "claim, mended",
    [
        (r"e_x = \sum_{k=0}^{\infty} {}_kp_x", "k = 1"),
        (r"\ddot{a}_{x:\overline{n}|} = \sum_{k=0}^{n} v^k {}_kp_x", "n - 1"),
        (r"e_x = \sum_{k=1}^{\infty} {}_kq_x", "{}_kp_x"),
        (r"{}_{t+u}p_x = {}_tp_x \, {}_up_x", "{}_tp_{x+u}"),
        (r"{}_tp_x^{(1)} = \exp(-\int_0^t \mu_{x+s}^{(1)} ds)", "{}_tp_x'^{(1)}"),
        (r"\mathring{e}_x = \int_0^\infty t \, {}_tp_x \mu_{x+t} \, ds", "t"),
        (r"A_x = 1 - i \ddot{a}_x", "d"),
        (r"\ddot{a}_x = 1 + v \ddot{a}_{x+1}", r"p_x \ddot{a}_{x+1}"),
        (r"q_x = (l_x + l_{x+1}) / l_x", "l_{x+1}"),
    ],
)
def test_a_slip_is_mended(claim, mended):
    assert to_text(parse(mended)) in advice(claim)


def test_nothing_is_offered_that_is_not_proved():
    assert advice(r"e_x = l_x + \mu_x^3") == []


@pytest.mark.parametrize(
    "claim, mended",
    [
        (r"{}_2p_{60} = p_{60} p_{81}", "p₆₁"),
        (r"{}_{3.4}p_{50} = l_{83.4}/l_{50}", to_text(parse("l_{53.4}"))),
        (r"{}_tp_x = \exp(-\int_x^x \mu_s ds)", "x + t"),
        (r"A_{x:\angl n} = 1 - d \ddot a_x", to_text(parse(r"\ddot a_{x:\angl n}"))),
        (r"{}_3q_{47} = 1 - l_{80}/l_{47}", "ℓ₅₀"),
        (r"{}_up_x - {}_{u+t}p_x = {}_{u+t}q_x \cdot {}_uq_x", "ᵤ₊ₜqₓ − ᵤqₓ"),
    ],
)
def test_a_wrong_age_or_operation_is_mended(claim, mended):
    assert mended in advice(claim)


def test_making_both_sides_the_same_is_no_repair():
    assert advice(r"e_x = e_{x+1}") == []


def test_it_stops_at_the_time_limit():
    chain = parse("p_x = 1 + q_x")
    with allowed(-1):
        assert repair(chain.sides[0], chain.relations[0], chain.sides[1], lambda claim: True) == ()
