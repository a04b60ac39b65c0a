"""A rescue counts as failed only when it is seen to fail, or a full try finds no proof."""

import symlife


def test_a_rescue_that_was_given_up_is_named():
    (step,) = symlife.check(r"\mu_x\,\mathring{e}_x > 1", [r"\frac{d}{dx}\mu_x \ge 0"]).steps
    assert step.verdict == "refuted"
    assert step.reason[-1] == "; whether Balducci would rescue it was not settled"


def test_balducci_is_ruled_out_though_it_has_no_closed_form():
    (step,) = symlife.check(r"{}_{u|}\bar{a}_x = \bar{a}_x - \bar{a}_{x+u}").steps
    assert (step.verdict, step.reason) == ("refuted", ("this does not hold",))
