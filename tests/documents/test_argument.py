"""Every relation is accounted for, only what is new is given, and the author's meaning comes first."""

import pytest


def by_line(report):
    return [(step.place.line, str(step.verdict)) for step in report.steps]


def test_every_sign_is_a_step_or_is_listed_with_its_reason(checked):
    text = r"""
        # When x = 0

        For $0 \le t < 1$ we have $p_x = 1 - q_x \ge 0$, and $E[W] = \theta E[N]$ if $T_x > t$.
        Also $q_x = \ldots$ and $X \sim N$, and y = 3 in words.
        <!-- symlife: ignore -->
        $p_x = 7$
        """
    report = checked(text)
    places = [one.place for one in (*report.steps, *report.unchecked)]
    assert len(places) == len(set(places)) == 11
    assert all(place.source[place.column - 1] in "=<>\\" for place in places)
    assert all(one["reason"] and one["text"] for one in report.to_dict()["unchecked"])
    assert str(report).endswith("2 proved, 2 given; 6 unchecked (40% checked)")
    assert "unchecked: it stands in a heading" in report.text(verbose=True)


@pytest.mark.parametrize(
    "text",
    [
        r"Twelve boxes weigh $12 \times 2.5 = 32$ kilograms.",
        r"Recall that $(a - b)^2 = a^2 + 2ab + b^2$.",
        r"The area is $z = (w + 1)(w - 1) = w^2 - 2$.",
        r"We must have $4w + 3 = 23$, so $w = 6$.",
        r"The median solves $2t + 10 = 70$, so $t = 40$.",
    ],
)
def test_arithmetic_and_algebra_are_checked_on_any_subject(verdicts, text):
    assert verdicts(text).count("refuted") == 1


@pytest.mark.parametrize(
    "opening, right, wrong",
    [
        (r"Assume UDD and let $0 \le s < 1$. Put $c = q_x$. Hence", r"{}_sp_x = 1 - cs", r"{}_sp_x = 1 + cs"),
        (r"Let $M(t) = -\ln {}_tp_x$. Therefore", r"{}_tq_x = 1 - e^{-M(t)}", r"{}_tq_x = 1 - e^{M(t)}"),
        (r"**Example.** The benefits are worth $840 = 14 G$, and so", "G = 60", "G = 65"),
        (
            r"**Example.** Let $p_{30} = 0.98$. We get $q_{30} = 1 - 0.98 = 0.02$, so",
            r"500\,q_{30} = 10",
            r"500\,q_{30} = 12",
        ),
        (r"Write $W = 3v^{K_x+1} - 2 \cdot 5$. Then", "W = 3v^{K_x+1} - 10", "W = 3v^{K_x+1} + 10"),
        (r"**Example.** For (45) you are given $q_{45} = 0.2$. Find $p_{45}$. Then", "p_x = 0.8", None),
        (r"Let the select period be $d$ years. Then", r"{}_dp_{[x]} = l_{x+d}/l_{[x]}", None),
        (r"Mortality follows the Illustrative Life Table. Then", r"A_{40} = 0.16132", r"A_{40} = 0.19132"),
        (
            r"By Woolhouse's formula,",
            r"\ddot a_x^{(2)} = \ddot a_x - 1/4",
            r"\ddot a_x^{(2)} = \ddot a_x - 1/3",
        ),
        (r"For whole life,", r"{}_tV = A_{x+t} - P\,\ddot a_{x+t}", None),
    ],
)
def test_a_conclusion_is_a_claim(verdicts, opening, right, wrong):
    assert verdicts(f"{opening} ${right}$.")[-1] in ("proved", "rounded")
    assert wrong is None or verdicts(f"{opening} ${wrong}$.")[-1] == "refuted"


@pytest.mark.parametrize(
    "text",
    [
        r"Suppose that, for all $t \ge 0$, $$\mu_{x+t}^{(1)} = 3\mu_{x+t}^{(2)}.$$",
        r"If ${}_2p_x = p_x$, we are done.",
        r"Let $h(t) = t^2$ and $\kappa = 0.3$.",
        r"From our table, $A_{33} = 0.1194$.",
        r"$$p_{50}\,q_{51} = (0.96)(0.05)$$",
    ],
)
def test_what_is_new_is_given(verdicts, text):
    assert set(verdicts(text)) == {"given"}


def test_an_equation_is_in_force_where_it_is_cited(checked):
    text = r"""
        \section{A model}
        Suppose that \begin{equation} \mu^{(2)}_{x+t} = 0.4\,\mu^{(\tau)}_{x+t}. \label{share} \end{equation}
        \section{Its uses}
        By \eqref{share}, \[ {}_tq^{(2)}_x = 0.4\,{}_tq^{(\tau)}_x. \]
        \section{In general}
        Then \[ {}_tq^{(2)}_x = 0.4\,{}_tq^{(\tau)}_x. \]
        """
    _, cited, uncited = checked(text, "notes.tex").steps
    assert (cited.verdict, cited.origins[0].line, uncited.verdict) == ("proved", 2, "undecided")


def test_a_sentence_outranks_its_heading(verdicts):
    claim = r"$${}_3p_x = p_x^3$$"
    assert verdicts(f"# Constant force\n\n{claim}") == ["proved"]
    assert verdicts(f"# Constant force\n\nAssume a constant force within each year.\n\n{claim}") == [
        "conditional"
    ]


def test_expenses_are_no_expectation_of_life(verdicts):
    claim = r"$e_x = p_x (1 + e_{x+1})$"
    assert verdicts(f"We know that {claim}.") == ["proved"]
    assert "proved" not in verdicts(f"The expenses $e_x$ are paid yearly. We know that {claim}.")


@pytest.mark.parametrize("opening", ["Soit", "Supongamos", "Seja", "Sei", "Misalkan"])
def test_each_language_has_its_phrases(verdicts, opening):
    assert verdicts(f"{opening} $A_x = 1 + d \\ddot a_x$.") == ["given"]


def test_one_slip_is_one_refutation_however_far_it_is_carried(checked):
    report = checked(
        r"""
        ## Question 4

        You are given $p_{70} = 0.9$ and $p_{71} = 0.7$. Find ${}_2q_{70}$.

        First ${}_2p_{70} = 0.9 \times 0.7 = 0.56$.
        So ${}_2q_{70} = 1 - 0.56 = 0.44$,
        and so $50\,{}_2q_{70} = 22$.
        Also $e_{70:\overline{2}|} = 0.9 - 0.56$.
        """
    )
    problems = [step for step in report.to_dict()["steps"] if step["verdict"] in ("refuted", "conditional")]
    assert [(step["line"], step["follows"] and step["follows"]["line"]) for step in problems] == [
        (5, None),
        (6, 5),
        (7, 5),
        (8, None),
    ]
    assert "2 refuted, 2 carried forward" in str(report)


@pytest.mark.parametrize(
    "written, mended",
    [
        (r"e_x = \sum_{k=0}^\infty {}_kp_x", r"e_x = \sum_{k=1}^\infty {}_kp_x"),
        (r"\ddot a_x = 1 - v\,p_x\,\ddot a_{x+1}", r"\ddot a_x = 1 + v\,p_x\,\ddot a_{x+1}"),
        (r"\px[2]{x} = \px{x}\qx{x+1}", r"\px[2]{x} = \px{x}\px{x+1}"),
        (r"{}_2p_x = p_x\,p_{x+2}", r"{}_2p_x = p_x\,p_{x+1}"),
        (r"0.25 \times 0.8 = 0.21", r"0.25 \times 0.8 = 0.20"),
        # The sides on either hand agree, so the middle one is wrong.
        (r"q_x = 1 + p_x = d_x/l_x", r"q_x = 1 - p_x = d_x/l_x"),
        (r"z = 1 + 0.0566 \cdot 2.772 = 0.8431", r"z = 1 - 0.0566 \cdot 2.772 = 0.8431"),
    ],
)
def test_a_repair_edits_the_authors_own_characters_on_the_side_that_is_wrong(checked, written, mended):
    line = f"So ${written}$."
    ((edit,),) = [step.edits for step in checked(line).steps if step.verdict == "refuted"]
    assert (
        line[: edit.extent.start.column - 1] + edit.text + line[edit.extent.end.column - 1 :]
        == f"So ${mended}$."
    )


def test_a_folder_ends_with_a_row_for_each_file(write):
    from symlife import check_file

    write("ann.md", "$p_x = 1 - q_x$")
    folder = write("bo.md", "$p_x = 1 + q_x$ and $d_x = l_x q_x$").parent
    *_, ann, bo, total = str(check_file(folder)).splitlines()
    assert ann.split()[1:] == ["1", "proved"] and bo.endswith("bo.md   1 refuted, 1 proved")
    assert total.startswith("3 steps in 2 files")


@pytest.mark.parametrize("claim", [r"q_x^{(1)} = q_x^{(\tau)}", r"q_x^{(1)} = q_x'^{(1)}"])
def test_a_numbered_decrement_is_not_the_only_one(verdicts, claim):
    assert verdicts(f"Let $q_x^{{(\\tau)}} = 0.1$. We have $${claim}$$")[-1] not in ("proved", "given")


@pytest.mark.parametrize("age, verdict", [(35, "proved"), (36, "refuted")])
def test_an_equation_is_checked_against_the_line_before(verdicts, age, verdict):
    first = r"0 = 800 A_{35} + 20 a_{35} - G a_{40}"
    second = f"G = (800 A_{{35}} + 20 a_{{{age}}})/a_{{40}}"
    assert verdicts(rf"**Example.** We equate values. $${first} \\ {second}$$") == ["given", verdict]


def test_means_that_nothing_defines_are_different_unknowns(verdicts):
    assert verdicts(r"$z = 2E[W_1^2] - E[W_1^2] = E[W_1^2]$") == ["given", "proved"]
    assert verdicts(r"$z = 2E[W_1^2] - E[W_2^3] = E[W_1^2]$") == ["given"]


def test_a_supposition_ends_at_its_full_stop(verdicts):
    wrong = r"$$A_x = 1 + d \ddot a_x$$"
    assert verdicts(f"It is paid if the life dies.\n\n{wrong}") == ["refuted"]
    assert verdicts(f"Suppose the following.\n\n{wrong}") == ["given"]


def test_the_right_solution_of_a_wrong_equation_follows_from_it(checked):
    _, wrong, solved = checked(
        "**Example.** We need $300 = 16 G - G$.\nSo $300 = 12 G$.\nHence $G = 25$."
    ).steps
    assert (wrong.verdict, solved.verdict, solved.follows) == ("refuted", "conditional", wrong.place)
