"""Givens are picked up where they are stated, and reach as far as a reader would take them."""

import pytest

HALF = r"${}_{0.5}q_x = q_x / 2$"


@pytest.mark.parametrize(
    "opening",
    [
        "# Uniform distribution of deaths\n\n",
        "# Hypothèse DUD\n\n",
        "Under UDD, ",
        "We assume that deaths are uniformly distributed over each year of age. More words.\n\n",
        "<!-- symlife: given UDD -->\n",
    ],
)
def test_a_named_assumption_is_picked_up_with_its_place(checked, opening):
    (step,) = checked(opening + HALF).steps
    assert (step.verdict, step.givens, step.origins[0].line) == ("proved", ("UDD",), 1)


@pytest.mark.parametrize(
    "name, text",
    [
        ("notes.md", f"# UDD\n\n## Half a year\n\n{HALF}\n\n# Other matters\n\n{HALF}"),
        ("notes.md", f"Under UDD, {HALF}. In every model {HALF}."),
        ("notes.md", f"**Example 1.** Assume UDD. Then {HALF}.\n\n**Example 2.** Here {HALF}."),
        ("notes.md", f"::: {{#exm-half}}\nAssume UDD. Then {HALF}.\n:::\n\n{HALF}"),
        ("notes.tex", rf"\begin{{theorem}}[UDD] {HALF} \end{{theorem}} {HALF}"),
        ("notes.tex", f"% symlife: given UDD\n{HALF}\n% symlife: reset\n{HALF}"),
    ],
)
def test_an_assumption_ends_with_its_scope(verdicts, name, text):
    assert verdicts(text, name) == ["proved", "conditional"]


def test_an_assumption_that_is_denied_is_not_picked_up(verdicts):
    assert verdicts(f"Without UDD, {HALF}.") == ["conditional"]


def test_data_hold_for_an_example_and_its_solution_only(verdicts):
    text = r"""
        \begin{example} You are given $p_{60} = 0.9$ and $p_{61} = 0.8$. Find ${}_2q_{60}$. \end{example}
        \begin{solution} ${}_2p_{60} = 0.72$, so ${}_2q_{60} = 0.38$. \end{solution}
        \begin{example} You are given $p_{60} = 0.5$. Then $q_{60} = 0.5$. \end{example}
        """
    assert verdicts(text, "notes.tex") == ["given", "given", "proved", "refuted", "given", "proved"]


def test_the_items_of_a_sheet_are_separate_problems(verdicts):
    text = r"""
        \begin{enumerate}
        \item You are given $p_{60} = 0.9$. Find $q_{60}$. We get $q_{60} = 0.1$.
        \item You are given $q_{60} = 0.3$. Find $p_{60}$. We get $p_{60} = 0.7$.
        \end{enumerate}
        """
    assert verdicts(text, "notes.tex") == ["given", "proved", "given", "proved"]


@pytest.mark.parametrize(
    "name, table",
    [
        ("notes.md", "| $x$ | $l_x$ |\n|---|---|\n| 70 | 8,000 |\n| 71 | 7,600 |\n"),
        ("notes.md", "| $x$ | 70 | 71 |\n|---|---|---|\n| $l_x$ | 8000 | 7600 |\n"),
        ("notes.md", "Age\t$1000 q_x$\n70\t50\n71\t60\n"),
        ("notes.tex", r"\begin{tabular}{c|c} $k$ & $q_{70+k}$ \\ \hline 0 & 0.05 \\ 1 & 0.06 \end{tabular}"),
    ],
)
def test_a_printed_table_is_data(verdicts, name, table):
    assert verdicts(f"Example 1.\n\n{table}\nSo $p_{{70}} = 0.95$ and so $q_{{70}} = 0.5$.", name) == [
        "proved",
        "refuted",
    ]


def test_what_follows_from_a_law_is_a_claim(verdicts):
    text = r"""
        # A linear force

        $\mu_x = a + bx$

        $S_0(x) = e^{-ax - bx^2/2}$

        ${}_tp_x = e^{-at - bxt + bt^2/2}$

        # Another

        $\mu_x = c/(1 + x)$
        """
    assert verdicts(text) == ["given", "proved", "refuted", "given"]


def test_a_condition_after_the_formula_is_read_first(verdicts):
    assert verdicts(r"We have $\ddot{a}_x = 1 + e_x$ when $i = 0$.") == ["proved", "given"]


def test_scanned_text_says_which_reading_was_proved(checked):
    report = checked(
        r"$$tp_x + tq_x = 1$$ $$tp_x = l_{x+t} / l_x$$ $${}_tp_x^{(1)} = \exp(-\int_0^t \mu^{(1)}_{x+s} ds)$$"
    )
    assert [(str(step.verdict), bool(step.reason)) for step in report.steps] == [("proved", True)] * 3


def test_a_missing_prime_in_clean_text_is_a_mistake(verdicts):
    assert verdicts(r"$${}_tq_x^{(j)} = 1 - \exp(-\int_0^t \mu^{(j)}_{x+s} ds)$$") == ["refuted"]


WRONG = r"$p_x = 1 + q_x$"


@pytest.mark.parametrize(
    "text",
    [
        f"% symlife: ignore\n{WRONG}\n\n{HALF}",
        f"{WRONG} % symlife: ignore\n{HALF}",
        f"\\[ p_x = % symlife: ignore\n 1 + q_x \\] {HALF}",
        f"% symlife: ignore start\n{WRONG} {WRONG}\n% symlife: ignore end\n{HALF}",
    ],
)
def test_ignore(verdicts, text):
    assert verdicts(text, "notes.tex") == ["conditional"]


def test_ignore_file(verdicts):
    assert verdicts(f"{WRONG}\n\n<!-- symlife: ignore file -->") == []


def test_expect(checked):
    assert checked(f"<!-- symlife: expect refuted -->\n{WRONG}").verdict == "proved"
    assert checked("<!-- symlife: expect refuted -->\n$p_x = 1 - q_x$").verdict == "refuted"


def test_under_strict_only_declared_givens_count(verdicts):
    text = rf"""
        % symlife: strict
        \section{{UDD}}
        % symlife: given q_{{40}} = 0.1; q_{{41}} = 0.2
        {HALF} \[ q_{{40}} = 0.1 \] \[ {{}}_2p_{{40}} = 0.72 \] \[ q_{{42}} = 0.3 \]
        """
    assert verdicts(text, "notes.tex") == ["conditional", "given", "proved", "refuted"]


@pytest.mark.parametrize("comment", ["gvien UDD", "given q_x = (1", "expect success"])
def test_a_bad_directive_is_reported_at_its_line(checked, comment):
    (step,) = checked(f"Title\n% symlife: {comment}", "notes.tex").steps
    assert (step.verdict, step.place.line) == ("unreadable", 2)


@pytest.mark.parametrize(
    "text",
    [
        "Example 1. Given $l_{60} = 1000$, $l_{61} = 900$ and $i = 0.25$.\n$${}_1E_{60} = 0.95 v = 0.76$$",
        "Example 1. The table has $l_{60} = 1000$ and $l_{61} = 900$. Also $p_{60} = 0.95$.",
        "Example 1. Suppose $\\mu_x = 1/(100 - x)$ for $0 \\le x < 100$.\n\n1. ${}_tp_x = (100 - x - t)/100$",
        "From the Standard Ultimate Life Table at 5%, $A_{65} = 0.34577$.",
        "# Gompertz\n\n$\\mu_x = Bc^x$\n\n${}_tp_x = \\exp(B c^x (c^t - 1) / \\ln c)$",
        "It costs $100 and pays $5,000. Let $p_{60} = 0.9$. Then $q_{60} = 1 - 0.8$.",
    ],
)
def test_what_the_givens_fix_is_a_claim_however_it_is_put(verdicts, text):
    assert verdicts(text).count("refuted") == 1


def test_the_parts_of_a_question_share_its_data_and_the_next_question_does_not(verdicts):
    text = r"""
        \begin{questions}
        \question Mortality follows De Moivre's law with $\omega = 100$.
        \begin{parts}
        \part Find $q_{50}$. \begin{solution} $q_{50} = 0.02$ \end{solution}
        \part Find $q_{60}$. \begin{solution} $q_{60} = 0.04$ \end{solution}
        \end{parts}
        \question Find $q_{80}$ from your table. \begin{solution} $q_{80} = 0.02$ \end{solution}
        \end{questions}
        """
    assert verdicts(text, "notes.tex") == ["given", "proved", "refuted", "undecided"]


def test_a_wrong_figure_is_corrected_and_reported_once(checked):
    text = "Example 1. Let $p_{60} = 0.9$. So $q_{60} = 0.15$ and so $10 q_{60} = 10 \\times 0.15$."
    _, wrong, carried = checked(text).to_dict()["steps"]
    assert (wrong["verdict"], wrong["help"]) == ("refuted", "it is right with 0.10 in place of 0.15")
    assert carried["verdict"] != "refuted"


def test_uniform_in_the_single_tables_is_picked_up(verdicts):
    text = r"Each is uniform in its single decrement table, so $q_x^{(1)} = q_x'^{(1)} (1 - q_x'^{(2)}/2)$."
    assert verdicts(text) == ["proved"]
