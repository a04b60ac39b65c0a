"""Formulas are cut into the steps that their author meant."""

import pytest


def lines(report):
    return [(step.place.line, str(step.verdict)) for step in report.steps]


def test_a_chain_runs_across_rows_and_a_side_across_lines(checked):
    report = checked(
        r"""
        \begin{align*}
          {}_2q_x &= 1 - {}_2p_x && \text{by definition} \\
                  &= q_x \\
                  &\quad + p_x q_{x+1} =\\
                  &= q_x + {}_{1|}q_x \quad (\text{a deferred death}).
        \end{align*}
        """,
        "notes.tex",
    )
    assert lines(report) == [(2, "proved"), (3, "proved"), (5, "proved")]


def test_a_chain_runs_across_blocks_and_into_words(checked):
    report = checked("$$q_x = 1 - p_x$$\n\n$$= d_x / l_x$$\n\nAlso $0.9 \\times 0.8$ = 0.73.")
    assert lines(report) == [(1, "proved"), (3, "proved"), (5, "refuted")]


def test_columns_are_chains_of_their_own(verdicts):
    text = r"\begin{align} p_x &= 1 - q_x & d_x &= l_x q_x \\ &= l_{x+1}/l_x & &= l_x - l_{x+1} \end{align}"
    assert verdicts(text, "notes.tex") == ["proved"] * 4


@pytest.mark.parametrize(
    "between", [r"\qquad", ",", r"\quad\text{and}\quad", r"\\", r"\Longrightarrow", r"\therefore"]
)
def test_several_equations_in_a_block(verdicts, between):
    assert verdicts(rf"$$p_x = 1 - q_x {between} d_x = l_x q_x$$") == ["proved", "proved"]


def test_a_bad_side_is_reported_once(checked):
    report = checked(
        r"""
        $$\begin{aligned}
        {}_{u|t}q_x &= {}_up_x - {}_{u+t}p_x \\
          &= {}_up_x \, {}_tq_x \\
          &= {}_{u+t}q_x - {}_uq_x
        \end{aligned}$$
        """
    )
    assert lines(report) == [(2, "proved"), (3, "refuted"), (4, "proved")]
    assert report.steps[2].left == report.steps[0].right


def test_an_unreadable_side_hides_nothing_else(verdicts):
    assert verdicts(r"$$q_x = \mystery{x} = 1 - p_x = d_x / l_{x+1}$$") == ["unreadable", "proved", "refuted"]


def test_an_assumption_over_the_sign_holds_for_that_step_only(verdicts):
    text = r"$${}_tq_x \stackrel{UDD}{=} t\,q_x, \quad 0 \le t \le 1$$ Next, $${}_{0.5}q_x = q_x / 2$$"
    assert verdicts(text) == ["proved", "given", "given", "conditional"]


def test_an_implication_is_judged_from_its_premise(verdicts):
    assert verdicts(r"$$2 q_x + 0.1 = 0.5 \implies p_x = 0.8$$") == ["given", "proved"]


def test_an_approximation_is_not_refuted(verdicts):
    assert "refuted" not in verdicts(r"$$\mu_x \approx q_x$$")


def test_the_rows_of_a_law_in_pieces_are_no_chain(verdicts):
    text = r"""
        $$\begin{aligned} S_0(x) &= 1 - x/200, \quad 0 \le x < 50 \\
                                 &= 1 - (x/100)^2, \quad 50 \le x \le 100 \end{aligned}$$
        So $S_0(80) = 0.36$ and $S_0(20) = 0.9$.
        """
    assert verdicts(text) == [*["given"] * 6, "proved", "proved"]


def test_other_mathematics_is_given_or_listed_as_unchecked(checked):
    report = checked(
        r"$p_x + q_x = 1$. The line $y = mx + c$ and $\det A = \prod_k \lambda_k$ and $f(x) = x^2$."
    )
    assert len(report.steps) + len(report.unchecked) == 4
    assert [step.text for step in report.steps if step.verdict != "given"] == ["p_x + q_x = 1"]
