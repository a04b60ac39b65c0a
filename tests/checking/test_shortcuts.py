"""Shortcuts that save work change no verdict."""

import pytest

import symlife


def test_a_counterexample_is_not_carried_to_a_claim_that_only_looks_the_same():
    right, given = r"\ge \sin(a) + \cos(a) + \sin(3a)/a", ["h(t) = t^3"]
    assert symlife.check(rf"h \cdot 2 {right}", given).verdict == "refuted"
    assert symlife.check(f"h(2) {right}", given).verdict in ("proved", "undecided")  # 8 > √2 + 3


@pytest.mark.parametrize(
    ("claim", "need"),
    [
        (r"\sum_{k=0}^\infty \frac{1-(-1)^k}{2} {}_{k|}q_x = p_x/(1+p_x)", "constant force"),
        (r"\int_0^{0.9} \lfloor 12t \rfloor {}_tp_x \mu_{x+t} dt = 53 q_x/12", "UDD"),
    ],
)
def test_a_body_that_would_fool_samples_keeps_its_rescue(claim, need):
    assert need in symlife.check(claim).steps[0].needs
