"""What is drawn, read back from the figures."""

import math

import pytest

from symlife import LifeTable, SymlifeError, check


def lines(figure, panel=0):
    return {line.get_label(): dict(zip(*line.get_data(), strict=True)) for line in figure.axes[panel].lines}


def test_the_three_fractional_assumptions_side_by_side():
    figure = LifeTable.from_rates({70: 0.36}).plot(age=70)
    halfway = [{name: curve[0.5] for name, curve in lines(figure, panel).items()} for panel in (0, 1)]
    assert halfway[0] == pytest.approx({"UDD": 0.82, "CFM": 0.8, "Balducci": 0.64 / 0.82})
    assert halfway[1] == pytest.approx({"UDD": 0.36 / 0.82, "CFM": -math.log(0.64), "Balducci": 0.36 / 0.82})
    assert figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        ("tqx = t*qx", ["0 <= t <= 1"]),
        ("tpx = px^t", ["UDD", "0 <= t <= 1"]),
        ("npx = px^n", []),
        ("l_{x+1} = l_x q_x", [r"\mu_x = 0.1"]),
        (r"{}_tq_x^{(1)} = {}_tq'^{(1)}_x", ["2 decrements"]),
    ],
)
def test_the_sides_of_a_counterexample_pass_through_its_values(claim, given):
    report = check(claim, given)
    example, figure = report.steps[0].counterexample, report.plot()
    marked = figure.axes[0].lines[-1].get_xdata()[0]
    for name, value in (("left side", example.left), ("right side", example.right)):
        top, _, bottom = value.partition("/")
        assert lines(figure)[name][marked] == pytest.approx(float(top) / float(bottom or 1), rel=1e-4)
    if "0 <= t <= 1" in given:
        assert max(lines(figure)["left side"]) == 1


def test_a_true_claim_has_nothing_to_plot():
    with pytest.raises(SymlifeError, match="no counterexample"):
        check("px + qx = 1").plot()
