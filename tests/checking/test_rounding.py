import pytest

import symlife


@pytest.mark.parametrize(
    ("claim", "given", "words"),
    [
        ("2/3 = 0.67", [], "right to the digits printed"),
        ("2/3 = 0.666", [], "cut off"),
        (r"0.3333 \times 3000 = 1000.0", [], "explained by rounded inputs"),
        (r"1000 A_x = 352.14", ["A_x = 0.3521"], "explained by rounded inputs"),
        (r"0.9524^{10} = 0.6139", [], "explained by rounded inputs"),
    ],
)
def test_the_report_says_how_a_figure_differs(claim, given, words):
    (step,) = symlife.check(claim, given).steps
    assert step.verdict == "rounded"
    assert words in step.reason[0]


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        ("2/3 = 0.66", []),
        ("0.019 = 0.01", []),
        (r"1000 \times 1.005^{360} = 5000", []),
        (r"1000 \times 1.005^{12} = 1063", []),  # 1061.68
        (r"1.045 \times 2000 = 2090.6", []),
        (r"e^{-2.345} = 0.09588", []),  # 0.095847
        (r"1001/3 - 1000/3 = 0.5", []),
        (r"1001/3 = 333.8", []),
        (r"0.3333 - 0.3333 + 1 = 1.0001", []),
        (r"0.5004 - 0.5001 = 0.00035", []),
        (r"\mu_{10} = 3.225", [r"\mu_x = c^x", "c = 1.124"]),  # 3.2186
    ],
)
def test_rounding_does_not_explain_too_much(claim, given):
    assert symlife.check(claim, given).verdict == "refuted"
