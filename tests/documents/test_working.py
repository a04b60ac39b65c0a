"""What a step may take from the lines before it, and the slips that are found among an example's data."""

import pytest


def test_nothing_is_proved_from_a_claim_that_is_open(checked):
    text = r"""
        **Example.** Find $q_{50}$ for a miner.

        **Solution.** By a long argument we get $p_{50} = 0.91/0.93 = 0.97849$, so $q_{50} = 0.02151$.
        """
    first, arithmetic, last = checked(text).steps
    assert [str(step.verdict) for step in (first, arithmetic, last)] == [
        "undecided",
        "rounded",
        "conditional",
    ]
    assert last.needs == ("p_{50} = 0.97849",) and not last.proof


def test_a_result_that_the_data_prove_may_be_built_on(verdicts):
    text = r"""
        **Example.** You are given $l_{50} = 930$ and $l_{51} = 910$. Find $q_{50}$.

        **Solution.** We get $p_{50} = 910/930 = 0.97849$, so $q_{50} = 0.02151$.
        """
    assert verdicts(text)[2:] == ["proved", "rounded", "rounded"]


@pytest.mark.parametrize(
    "right, wrong",
    [
        (r"Var[Z] = E[Z^2] - E[Z]^2", r"Var[Z] = E[Z^2] + E[Z]^2"),
        (r"Var[(1 + P/d) Z - P/d] = (1 + P/d)^2 Var[Z]", r"Var[(1 + P/d) Z - P/d] = (1 + P/d) Var[Z]"),
        (r"Cov(U, W) = E[U W] - E[U] E[W]", r"Cov(U, W) = E[U W] + E[U] E[W]"),
        (r"E[3 Z - P Y] = 3 E[Z] - P E[Y]", r"E[3 Z - P Y] = 3 E[Z] + P E[Y]"),
    ],
)
def test_the_rules_of_moments_need_no_definition(verdicts, right, wrong):
    opening = "Recall that $p_x = 1 - q_x$. Therefore"
    assert verdicts(f"{opening} ${right}$.")[1:] == ["proved"]
    assert "proved" not in verdicts(f"{opening} ${wrong}$.")[1:]


@pytest.mark.parametrize(
    "claim", [r"E[Y Z] = E[Y] E[Z]", r"Var[Y + Z] = Var[Y] + Var[Z]", r"E[N Z] = N E[Z]"]
)
def test_no_variable_is_taken_as_constant_or_independent(verdicts, claim):
    assert "proved" not in verdicts(f"Recall that $p_x = 1 - q_x$. Therefore ${claim}$.")[1:]


def test_a_formula_for_a_mean_is_put_in(verdicts):
    text = r"""
        **Example.** A payment is made if (x) is alive, with chance $p_x$. Find its variance.

        **Solution.** We have $E[Z] = v p_x$ and $E[Z^2] = v^2 p_x$, so $E[Z^2] - E[Z]^2 = v^2 p_x q_x$.
        """
    assert verdicts(text) == ["proved"]


@pytest.mark.parametrize("words, verdict", [("Die Bank zahlt 7 % im Jahr.", "rounded"), ("", "conditional")])
def test_a_round_rate_of_interest_is_recognised(checked, words, verdict):
    (step,) = checked(rf"{words} Hence $500\,a_{{\overline{{6}}|}} = 2383.27$.").steps  # 500 × 4.766540
    assert str(step.verdict) == verdict and "i = 0.07" in (*step.needs, *step.givens)


def test_a_figure_at_no_round_rate_stays_open(verdicts):
    assert verdicts(r"Hence $500\,a_{\overline{6}|} = 2388.27$.") == ["undecided"]


@pytest.mark.parametrize(
    "wrong",
    [
        r"{}_2q_{60} = q_{60} - p_{60} q_{61}",
        r"\ddot a_{60:\overline{10}|} = \ddot a_{60} + {}_{10}E_{60} \ddot a_{70}",
    ],
)
def test_a_slip_in_a_formula_is_found_among_data(checked, wrong):
    data = r"$q_{70} = 0.02$, $A_{62} = 0.41$, $\ddot a_{63} = 12.2$ and $i = 0.05$"
    last = checked(f"**Example.** You are given {data}. Find the premium. We have ${wrong}$.").steps[-1]
    assert str(last.verdict) == "refuted" and last.help


def test_open_working_is_a_claim(verdicts):
    assert verdicts(r"Recall $p_x = 1 - q_x$. Then $k (1 + r) = k + k r = 17.3$.")[1:] == [
        "proved",
        "undecided",
    ]


def test_a_stray_sign_does_not_chain_a_row_to_the_next(verdicts):
    assert verdicts(r"$$\begin{aligned} 2 + 3 &= 5 = \\ 2 \times 3 &= 6 \end{aligned}$$") == ["proved"] * 2


@pytest.mark.parametrize(
    "definition, status",
    [
        (r"\newcommand\ang[1]{\vbox{\hrule\kern1pt\hbox{$\scriptstyle#1$\kern1pt}}\vrule}", r"x:\ang{n}"),
        (r"\newcommand\ang[2][]{\begin{array}{cc|}\cline{2-2}#1&#2\end{array}}", r"\ang[x]{n}"),
        (r"\newcommand\ang[1]{\overline{#1}\kern-2pt\raisebox{1pt}{\tiny$|$}}", r"x:\ang{n}"),
    ],
)
def test_an_angle_that_is_drawn_with_rules_is_read(verdicts, definition, status):
    claim = rf"$\ddot a_{{{status}}} = \ddot a_x %s {{}}_nE_x \ddot a_{{x+n}}$"
    found = [verdicts(f"{definition}\nSo {claim % sign}.", "notes.tex") for sign in "-+"]
    assert found == [["proved"], ["refuted"]]


def test_a_frame_is_no_angle(verdicts):
    frame = r"\newcommand\ang[1]{\vbox{\hrule\hbox{\vrule$#1$\vrule}\hrule}}"
    assert "proved" not in verdicts(rf"{frame} So $a_{{\ang{{n}}}} = (1 - v^n)/i$.", "notes.tex")


@pytest.mark.parametrize(
    "right, wrong",
    [
        (r"P_x = b \cdot A_x/\ddot a_x", r"P_x = b \cdot b \cdot A_x/a_x"),
        (r"{}_tV = B A_{x+t} - P \ddot a_{x+t}", r"{}_tV = B A_{x+t} - B P \ddot a_{x+t}"),
        (r"A_x = S \sum_{k=0}^\infty v^{k+1} {}_{k|}q_x", r"A_x = S \sum_{k=0}^\infty v^k {}_{k|}q_x"),
    ],
)
def test_a_symbol_may_include_the_sum_insured(verdicts, right, wrong):
    assert verdicts(f"Therefore ${right}$.") == ["proved"]
    assert "proved" not in verdicts(f"Therefore ${wrong}$.")


@pytest.mark.parametrize(
    "right, wrong",
    [
        (r"Var(Z) = {}^2A_x - A_x^2", r"Var(Z) = {}^2A_x + A_x^2"),
        (r"Var(Y) = ({}^2\bar A_x - \bar A_x^2)/\delta^2", r"Var(Y) = ({}^2\bar A_x - \bar A_x^2)/d^2"),
        (r"Var(L) = (1 + P/d)^2 ({}^2A_x - A_x^2)", r"Var(L) = (1 - P/d)^2 ({}^2A_x - A_x^2)"),
    ],
)
def test_the_usual_random_variables_need_no_definition(verdicts, right, wrong):
    found = [verdicts(f"Recall $p_x = 1 - q_x$.\n\n${claim}$")[1:] for claim in (right, wrong)]
    assert found == [["proved"], ["refuted"]]


def test_the_authors_own_variable_outranks_the_usual_one(verdicts):
    assert verdicts(r"Let $Z = 2 v^{K_x+1}$. Then $Var(Z) = {}^2A_x - A_x^2$.")[1] != "proved"


@pytest.mark.parametrize(
    "claim, verdict",
    [
        (r"\ddot a_x = \sum v^k {}_kp_x", "proved"),
        (r"{}_tp_x = e^{-\int \mu_{x+s}\,ds}", "proved"),
        (r"A_x = \sum v^k {}_kp_x", "undecided"),
        (r"{}_tp_{\overline{xy}} \ne {}_tp_x \, {}_tp_y", "proved"),
        (r"{}_tp_{xy} \ne {}_tp_x \, {}_tp_y", "undecided"),
    ],
)
def test_a_loose_statement_is_proved_only_with_its_reading(checked, claim, verdict):
    (step,) = checked(f"We have ${claim}$.").steps
    assert str(step.verdict) == verdict and step.reason[0].startswith("reading") == (verdict == "proved")


def test_the_solution_of_an_equation_that_is_not_linear_is_checked(verdicts):
    text = r"We need $(64 + k)/k - (16 + k)/k = 0.4$, so $k = %s$."
    assert [verdicts(text % value)[-1] for value in (120, 920)] == ["proved", "refuted"]


def test_an_estimate_in_unknown_counts_hides_no_slip(verdicts):
    text = r"Define ${}_nq_x = {}_nW_x / {}_nU_x$. Also ${}_np_x = 1 - {}_nq_{x+1}$."
    assert verdicts(text)[-1] in ("refuted", "conditional")


@pytest.mark.parametrize(
    "equation, right, wrong",
    [
        ("(1 + j)^{12} = 1.04^2", "j = 0.0065582", "j = 0.0075582"),  # 1.04^(1/6) = 1.00655820
        (r"100\,a_{\overline{10}|} = 750", "i = 0.05604", "i = 0.06604"),  # mpmath's findroot gives 0.0560446
    ],
)
def test_a_solution_is_checked_by_putting_it_in(verdicts, equation, right, wrong):
    found = [verdicts(f"We need ${equation}$, so ${value}$.")[-1] for value in (right, wrong)]
    assert found == ["rounded", "refuted"]


@pytest.mark.parametrize(
    "text, expected",
    [
        (r"So $s_{\overline{4}|4\%} = (1.04^4 - 1)/0.04$.", ["proved"]),
        (r"So $s_{\overline{4}|4\%} = (1.04^4 - 1)/0.05$.", ["refuted"]),
        (r"So $3 a_{\overline{2}|0.25} + 50 v^2 = 36.32$.", ["proved"]),  # 3 × 1.44 + 50 × 0.64
        (r"Money earns 8.5% here. So $a_{\overline{n}|}/i = (1 - v^n)/0.007225$.", ["proved"]),
        (r"So $\int_0^2 (0.1 + 0.02t)\,dt = [0.1t + 0.01t^2]_0^2 = 0.24$.", ["proved", "proved"]),
    ],
)
def test_a_rate_is_taken_from_the_symbol_or_the_words(verdicts, text, expected):
    assert verdicts(text) == expected


def test_a_rate_that_is_given_outranks_one_that_is_mentioned(verdicts):
    text = r"**Example.** Given $i = 0.05$ and a fee of 25%, find the value. So $50 a_{\overline{2}|} = 72$."
    assert verdicts(text)[-1] == "refuted"


@pytest.mark.parametrize(
    "text",
    [
        r"$$B = 100 (v + v^2), \quad v = \frac{1}{1.25}$$ $$= 100 (0.8 + 0.64) = 144$$",
        r"$$\begin{aligned} v &= 0.8 \Rightarrow i \\ &= 25\%, \qquad v \\ &= 0.5 \end{aligned}$$",
    ],
)
def test_a_row_carries_on_the_chain_that_it_belongs_to(verdicts, text):
    assert "refuted" not in verdicts(text) and "proved" in verdicts(text)


def test_a_rate_is_not_proved_by_being_mentioned(verdicts):
    assert "proved" not in verdicts(r"**Example.** Find the yield: 4% or 5%? The answer is $i = 5\%$.")


@pytest.mark.parametrize(
    "text",
    [
        r"The total interest $= 20 (75) = %s$.",
        r"So $I_1 = 30{,}000 \times 0.05 = %s$.",
        r"With $a_{\overline{n}|}$ known, $W = i (30000 - 150 \times 190) = %s\,i$.",
    ],
)
def test_working_is_checked_whatever_it_starts_from(verdicts, text):
    assert [verdicts(text % total)[-1] for total in (1500, 1600)] == ["proved", "refuted"]


def test_each_line_of_a_solution_may_follow_from_the_last(verdicts):
    text = r"""
        Suppose $1000 v^n = 600$, in notes on $a_{\overline{n}|}$.

        $$v^n = 0.6$$

        $$(1 + i)^n = 5/3$$

        $$(1 + i)^n = 7/3$$
        """
    assert [verdict == "proved" for verdict in verdicts(text)] == [False, True, True, False]


def test_a_callout_holds_its_data(verdicts):
    text = r"""
        > [!example]- One year
        > Here $q_{60} = 0.1$.
        >
        > > [!answer]-
        > > $p_{60} = 0.8$

        > [!example] Another
        > Here $q_{60} = 0.2$, so $p_{60} = 0.8$.
        """
    assert verdicts(text) == ["given", "refuted", "given", "proved"]


def test_working_from_a_law_stays_within_its_range(verdicts):
    law = r"**Example.** You are given $S_0(t) = (1 - t/90)^2$, $0 \le t \le 90$. Find the density."
    found = [verdicts(rf"{law} We have $-S_0'(t) = (1 {sign} t/90)/45$.")[-1] for sign in "-+"]
    assert found == ["proved", "refuted"]


@pytest.mark.parametrize(
    "text",
    [
        r"So $w = (1 - 1.05^{-5})\,g/0.05 + 100/1.05 = %s\,g + 95.24$.",  # the annuity is 4.329477
        r"Suppose $0 = 100/1.05 - G (1 - 1.05^{-5})/0.05$. Then $0 = 95.24 - %s\,G$.",
    ],
)
def test_rounded_coefficients_of_an_unknown_are_checked(verdicts, text):
    assert [verdicts(text % factor)[-1] for factor in (4.3295, 4.5295)] == ["rounded", "refuted"]


def test_a_drawn_angle_may_have_no_age_or_a_later_one(verdicts):
    definition = r"\newcommand\ang[2][]{\begin{array}{cc|}\cline{2-2}#1&#2\end{array}}"
    claims = r"$a_{\ang{n}} = (1 - v^n)/i$ and $\ddot a_{\ang[x+t]{1}} = 1$"
    assert verdicts(f"{definition}\nSo {claims}.", "notes.tex") == ["proved"] * 2


def test_an_answer_that_cannot_be_checked_is_undecided(verdicts):
    text = r"""
        Suppose $500 = W a_{\overline{n}|} + 20.5$.

        $$W = 31.75$$
        """
    assert verdicts(text) == ["given", "undecided"]


@pytest.mark.parametrize("first", ["$$3 + 4 = 7$$", r"$$7 w = w (3 + 4).$$"])
def test_a_finished_chain_is_not_carried_on_past_words(verdicts, first):
    assert verdicts(f"{first}\n\nThe cost is\n$$= 2 + 3 = 5$$") == ["proved"] * 2


def test_a_letter_that_is_no_constant_of_the_law_is_left_out(verdicts):
    text = (
        r"**Example.** Under De Moivre's law, let $\omega = 100$ and $n = 20$. Find it. So $q_{50} = 0.02$."
    )
    assert verdicts(text)[-1] == "proved"
