"""A line is proved as it stands, and refuted with one slip in it. `@` marks where the slip goes."""

import pytest

SOLUTION = "## Example\n\nFind the premium.\n\nSolution.\n\n"
WORKING = SOLUTION + "We have $b - {}_9V = 850$.\n\nNow $400 \\times 1.04 = 0.02\\,b + 0.98\\,{}_9V$.\n\n"
CASES = {
    "a law that does not bear on it": ("Let ${}_kp_{30} = 0.97^k$. Then $q_{x+h} = @ - p_{x+h}$.", "1", "3"),
    "a stray age": (SOLUTION + r"$v^{15}\,{}_{15}p_{30} = {}_{15}E_{@}$", "30", "60"),
    "a reading": (r"Hence ${}_tV = A_{x+t} - P\,\ddot a_{@}$.", "x+t", "x"),
    "a recursion": (r"Hence ${}_hV = v q_{x+h} b_{h+1} - P_h + v p_{x+h}\,{}_{@}V$.", "h+1", "h+2"),
    "the mark of a term insurance": (r"$A_{x:\angl n} = A^{@}_{x:\angl n} + {}_nE_x$", "1", "3"),
    "a formula for an annuity certain": (r"Also $s_{\angl n} = \frac{(1+i)^n - @}{i}$.", "1", "3"),
    "two kinds of annuity": (r"$\bar A_x = @$", r"1 - \delta \bar a_x", r"(1 + i) A_x"),
    "a slip that is copied from a definition": (
        r"Let $Z = v^{K_x^{(@)}+1/m}$. Then $E[Z^2] = E[(v^2)^{K_x^{(@)}+1/m}] = {}^2A^{(m)}_x$.",
        "m",
        "k",
    ),
    "two equations solved together": (WORKING + "So ${}_9V = 416 - @$.", "17", "27"),
    "a premium before a bracket": (SOLUTION + "$0.95 G (8.2) = 779$\n\nSo $G = @$.", "100", "110"),
    "a final answer that is miscopied": (
        SOLUTION + "$P = 1000 \\times 0.3/12.5 = 24.00$\n\n$2 + 2 = 4$\n\n**Answer:** $P = @$",
        "24.00",
        "29.00",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_a_slip_is_refuted(verdicts, case):
    text, right, wrong = CASES[case]
    as_meant, as_typed = (verdicts(text.replace("@", one)) for one in (right, wrong))
    assert as_meant[-1] in ("proved", "rounded") and "refuted" not in as_meant
    assert as_typed[-1] == "refuted"


@pytest.mark.parametrize(
    "text",
    [
        SOLUTION + r"Benefits grow at the rate j: $\ddot a_x = \sum_{k=0}^\infty (1+j)^k v^k\,{}_kp_x$.",
        SOLUTION + r"$P\,\ddot a_{x:\angl{20}} = 500 (A^1_{x:\angl{20}} - A^1_{x:\angl 2}) + P\,A_x$",
        SOLUTION + r"With $\ddot a_{30} = 14.73113$, $0.025 G \ddot a_{30} + 0.475 G = 0.843278 G$.",
        SOLUTION + "$P = 1000 \\times 0.3/12.5 = 24.00$\n\nFor the other policy, then, $P = 31.50$.",
    ],
    ids=["an added factor", "a difference that an edit would make 0", "rounding", "another case"],
)
def test_an_edit_that_fits_by_chance_refutes_nothing(verdicts, text):
    assert "refuted" not in verdicts(text)


def test_the_equations_of_two_cases_neither_refute_each_other_nor_prove_a_third(verdicts):
    cases = [
        rf"({part}) ${amount} A_{{40}} = P\,\ddot a_{{40}}$" for part, amount in (("a", 1000), ("b", 2000))
    ]
    text = SOLUTION + "\n\n".join([*cases, r"For the third, $P = 3500 A_{40}/\ddot a_{40}$."])
    assert not {"proved", "refuted"} & set(verdicts(text))


def test_a_law_that_follows_from_the_last_is_no_given_but_a_restated_one_is(verdicts):
    text = "Let $S_0(x) = (1 - x/w)^a$.\n\nHere $\\mu_x = a/(w - x)$.\n\nRecall $S_0(x) = (1 - x/w)^a$."
    assert verdicts(text) == ["given", "proved", "given"]


def test_a_wrong_side_that_is_solved_is_carried_forward(checked):
    text = "## Example\n\nAssume UDD and $m_x = 0.3$. Find $q_x$.\n\nSolution. "
    steps = checked(text + r"$m_x = \frac{q_x}{1 - q_x} = 0.3$, so $q_x = 0.3/1.3$.").steps
    assert [step.verdict for step in steps].count("refuted") == 1 and steps[-1].follows


@pytest.mark.parametrize("opening", ["Suppose", "Suppose instead"])
@pytest.mark.parametrize("figure", ["0.002 \\times 1.05^{40}", "1/70"])
def test_a_result_under_one_law_says_nothing_under_the_next(verdicts, opening, figure):
    first = "Suppose $\\mu_x = 1/(110 - x)$. Then $\\mu_{40} = 1/70 = 0.014286$.\n\n"
    second = f"{opening} $\\mu_x = B c^x$. Then $\\mu_{{40}} = {figure}$."
    assert verdicts(SOLUTION + first + second)[-1] == "undecided"
