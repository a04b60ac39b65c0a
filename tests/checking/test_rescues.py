"""A rescue counts as failed only when it is seen to fail, or a full try finds no proof."""

import pytest

import symlife


def test_a_rescue_that_was_given_up_is_named():
    (step,) = symlife.check(r"\mu_x\,\mathring{e}_x > 1", [r"\frac{d}{dx}\mu_x \ge 0"]).steps
    assert step.verdict == "refuted"
    assert step.reason[-1] == "; whether Balducci would rescue it was not settled"


def test_balducci_is_ruled_out_though_it_has_no_closed_form():
    (step,) = symlife.check(r"{}_{u|}\bar{a}_x = \bar{a}_x - \bar{a}_{x+u}").steps
    assert (step.verdict, step.reason) == ("refuted", ("this does not hold",))


def test_sides_that_the_data_fix_have_no_rescue():
    (step,) = symlife.check("p_{80} = 0.5", ["{}_3p_{80} = 0.6", "{}_2p_{81} = 0.7"]).steps
    assert step.verdict == "refuted"
    assert "rescue" not in str(step.reason)


def test_stock_models_keep_the_rescues_that_work():
    (step,) = symlife.check(r"q_x^{(1)} = q_x'^{(1)} (1 - q_x'^{(2)}/2)", ["2 decrements"]).steps
    assert step.needs == ("UDD in single decrement tables",)


def test_a_whole_letter_is_solved_for():
    (step,) = symlife.check("k = 27", [r"\frac{36 + k}{k} = 1.5"]).steps
    assert (step.verdict, step.counterexample.left) == ("refuted", "72")


def test_a_long_proof_under_balducci_is_not_given_up():
    claim = r"\mathring{e}_x = -\sum_{k=0}^\infty {}_kp_x \frac{p_{x+k}}{q_{x+k}} \ln p_{x+k}"
    assert symlife.check(claim).steps[0].needs == ("Balducci",)


def test_a_rounded_factor_is_rescued():
    assert symlife.check(r"\bar{A}_x = 1.0248 A_x", ["i = 0.05"]).steps[0].needs == ("UDD",)


@pytest.mark.parametrize(
    ("claim", "given", "verdict", "needs"),
    [
        # A law that leaves the model free does not rule a named assumption out.
        (r"{}_tq^{(1)}_x = t q^{(1)}_x", r"\mu^{(1)}_x = 2\mu^{(2)}_x", "conditional", ["UDD"]),
        (r"\mathring{e}^S_x = \mathring{e}_x/2", r"\mu^S_x = 2\mu_x", "conditional", ["constant force"]),
        # Under UDD a force is never constant, and under Balducci's assumption it falls.
        (r"{}_tq^{(1)}_x = t q^{(1)}_x", r"\mu^{(2)}_x = 0.1", "refuted", []),
        (r"\mu_x \ge -\ln p_x", "increasing force", "conditional", ["CFM"]),
        (r"\mu_x \le q_x", r"\frac{d}{dx}\mu_x \ge 0", "conditional", ["UDD"]),
    ],
)
def test_a_rescue_goes_with_the_laws_and_the_premises(claim, given, verdict, needs):
    (step,) = symlife.check(claim, given=[given, "0 < t < 1"]).steps
    assert (step.verdict, list(step.needs)) == (verdict, needs)
