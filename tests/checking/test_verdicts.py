import math
import pickle
import threading

import pytest
import sympy

import symlife
from symlife.allowance import OutOfWork
from symlife.checking.questions import Question
from symlife.notation import parse, to_latex, to_text
from symlife.theory.givens.statements import read_given

PATIENT = 120  # so that a busy machine changes no verdict


def step(claim, *given, **options):
    (only,) = symlife.check(claim, given, timeout=PATIENT, **options).steps
    return only


@pytest.mark.parametrize(
    ("claim", "given", "needs"),
    [
        (r"{}_sq_x = s\,q_x", ["0 <= s <= 1"], ["UDD"]),
        (r"{}_sq_x = s\,q_x", ["UDD"], [r"0 \le s \le 1"]),
        (r"{}_sp_x = (p_x)^s", [], [r"CFM, 0 \le s \le 1"]),
        (r"{}_{1-s}q_{x+s} = (1-s)\,q_x", ["0 <= s <= 1"], ["Balducci"]),
        (r"e_x = e_{x+1}", [], ["constant force"]),
        (r"{}_tp_x > 0", [], ["constant force"]),
        (r"A_{x+1} \ge A_x", [], ["constant force"]),
        ("0.5q60 = 0.05", ["q60 = 0.1"], ["UDD"]),
        (r"{}_{0.5}p_x = \sqrt{0.9}", ["{}_kp_x = 0.9^k"], ["CFM"]),
        (r"\mathring{e}_x = 9.5", ["{}_kp_x = 0.9^k"], ["UDD"]),
        (r"d_x = d_{x+1}", [], ["De Moivre"]),
        (
            r"{}_sq_x^{(j)}\,q_x^{(\tau)} = q_x^{(j)}\,{}_sq_x^{(\tau)}",
            ["0 <= s <= 1"],
            ["UDD", "CFM", "Balducci"],
        ),
        (r"q_x^{(1)} = q_x'^{(1)} (1 - q_x'^{(2)}/2)", [], ["UDD in single decrement tables"]),
        (r"{}_tq_{30} = t/50", ["l_x = 80 - x, 0 <= x <= 80"], [r"t \le 50"]),
    ],
)
def test_the_missing_assumption_is_named_and_is_enough(claim, given, needs):
    found = step(claim, *given)
    assert found.verdict == "conditional"
    assert found.counterexample
    assert [need for need in needs if not any(text.startswith(need) for text in found.needs)] == []
    assert all(step(claim, *given, need).verdict == "proved" for need in found.needs)


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        (r"{}_sq_x = s\,q_x", ["CFM", "0 <= s <= 1"]),  # UDD is not stacked on CFM
        (r"{}_sq_x = s\,q_x", ["UDD", "0 <= s <= 2"]),  # a declared range is not narrowed
        (r"{}_2p_x = 2 p_x", []),
        (r"p_x < 1", ["UDD", "q_{x+1} = 0.5", "q_x <= 0"]),
        (r"\ddot{a}_x = a_x", []),
        (r"{}_tp_x \le e^{-0.1t}", [r"\mu_{x+t} \le 0.1, t \ge 0", "CFM"]),
        (r"e^{\pi\sqrt{163}} = 640320^3 + 744", []),
        ("100p60 = 0", [r"\mu_x = 0.0000027 \times 1.124^x"]),
        ("10p60 = 0.9460", [r"\mu_x = 0.0000027 \times 1.124^x"]),  # 0.9446, and the law's c is exact
        ("0.1 + 0.1 = 0.3", []),
        ("2/3 = 0.68", []),
        ("100/3 = 33", []),
        ("1234 + 4321 = 5556", []),
        ("1/2^{99} = 1/2^{98}", []),
        ("q_{70} = 0.052", ["l_{70} = 800", "l_{71} = 760"]),
    ],
)
def test_it_is_false(claim, given):
    found = step(claim, *given)
    assert found.verdict == "refuted"
    assert found.counterexample


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        ("2/3 = 0.667", []),
        ("2/3 = 0.666", []),
        ("0.667 = 2/3", []),
        ("-2/3 = -0.666", []),
        ("1000/3 = 333", []),
        (r"1/30000 = 3.33 \times 10^{-5}", []),
        (r"2/3 \approx 0.67", []),
        (r"0.3333 \times 3000 = 1000", []),
        (r"\ddot{a}_x = 13.5498", ["A_x = 0.35477", "i = 0.05"]),
    ],
)
def test_it_is_right_to_the_digits_printed(claim, given):
    assert step(claim, *given).verdict == "rounded"


def test_an_assumption_that_makes_it_right_to_its_digits_is_named():
    assert step("0.5q60 = 0.051317", "q60 = 0.1").needs == ("CFM",)  # 1 − √0.9


def test_a_premise_about_all_t_is_not_refuted_at_one_t():
    claim = r"\mu_{x+t}^{(j)} = c_j\,\mu_{x+t}^{(\tau)} \Rightarrow c_j \le 1"
    assert step(claim).verdict in ("proved", "undecided")


def test_a_coefficient_may_be_rounded():
    assert step(r"\bar{A}_x = 1.0248\,A_x", "UDD", "i = 0.05").verdict == "rounded"
    assert step(r"\bar{A}_x = 1.0284\,A_x", "UDD", "i = 0.05").verdict == "refuted"


def test_a_chain_has_a_verdict_for_each_step_at_its_sign():
    text = r"q_x = 1 - p_x = 1 + p_x \le 2"
    report = symlife.check(text, timeout=PATIENT)
    assert [one.verdict for one in report.steps] == ["proved", "refuted", "proved"]
    assert [one.place.column - 1 for one in report.steps] == [4, 14, text.index(r"\le")]
    assert report.verdict == "refuted"


def test_an_unreadable_side_hides_no_other_step():
    report = symlife.check(r"q_x = 1 - p_x = \nonsense", timeout=PATIENT)
    assert [one.verdict for one in report.steps] == ["proved", "unreadable"]


def test_a_range_or_an_assumption_may_stand_in_the_claim():
    assert step(r"{}_sq_x \stackrel{UDD}{=} s\,q_x, \quad 0 \le s \le 1").verdict == "proved"


def test_an_equivalence_says_which_way_fails():
    assert step(r"q_x = 0.1 \Rightarrow {}_2p_x \le 0.9").verdict == "proved"
    assert step(r"{}_tp_x = 0.9 \Rightarrow {}_tq_x = 0.1").verdict == "proved"
    found = step(r"q_x = 0.1 \iff {}_2p_x \le 0.9")
    assert found.verdict in ("refuted", "conditional")
    assert found.reason[0].startswith("from right to left")


@pytest.mark.parametrize(
    "clashing",
    [
        ["2p40 = 0.9", "p_{40} = 0.8"],
        ["q_x = 1.5"],
        ["t > 2", "t < 1"],
        ["UDD", "CFM"],
        [r"\mu_x = -0.01"],
        ["E[T_{50}] = 10", "E[T_{50}^2] = 50"],
        [r"\ddot{a}_{50} = 15", "e_{50} = 10", "i = 0.05"],
        [r"\ddot{a}_x = 30", "i = 0.05"],
        [r"e_{50:\overline{12}|} = 7", "12p50 = 0.9"],
    ],
)
def test_nothing_follows_from_givens_that_clash(clashing):
    report = symlife.check("{}_tp_x + {}_tq_x = 1", ["q_{20} = 0.01", *clashing], timeout=PATIENT)
    assert report.verdict == "undecided"
    assert set(clashing) <= set(report.clash)
    assert "q_{20} = 0.01" not in report.clash


def test_nothing_follows_from_a_law_under_which_lives_never_run_out():
    assert symlife.check("p_x + q_x = 1", [r"\mu_x = Bc^x", "0 < c < 1"], timeout=PATIENT).clash


def test_a_proof_names_only_what_it_used():
    found = step("2p30 = 0.72", "p_{30} = 0.9", "q_{50} = 0.3", "p_{31} = 0.8", "UDD")
    assert set(found.givens) == {"p_{30} = 0.9", "p_{31} = 0.8"}


def test_a_proof_lists_its_denominators_and_standing_assumptions():
    assert [to_text(part) for part in step("(a^2 - 1)/(a - 1) = a + 1").conditions] == ["a ≠ 1"]
    assert "finite" in step(r"E[T_x^2] = \int_0^\infty t^2 f_x(t)\,dt").proof.assumptions[0]


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        (r"\int_0^\infty t\,f_x(t)\,dt = \mathring{e}_x", []),
        (r"\bar{A}_x = \frac{i}{\delta} A_x", ["UDD"]),
        (r"{}_sq_x^{(j)} = \frac{q_x^{(j)}}{q_x^{(\tau)}}\,{}_sq_x^{(\tau)}", ["CFM", "0 <= s <= 1"]),
        (r"e_x \le \mathring{e}_x", []),
    ],
)
def test_the_lines_of_a_proof_join_its_sides_and_are_each_proved(claim, given):
    found = step(claim, *given)
    lines = list(found.proof.lines)
    assert len(lines) > 1
    assert [found.left, *(line.right for line in lines)] == [*(line.left for line in lines), found.right]
    for line in lines:
        assert (
            step(f"{to_latex(line.left)} {line.relation} {to_latex(line.right)}", *given).verdict == "proved"
        )
    assert list(pickle.loads(pickle.dumps(found)).proof.lines) == lines


def test_a_flattened_subscript_is_a_product_and_the_other_reading_is_offered():
    found = step("2p_x = p_x p_{x+1}")
    assert found.verdict == "undecided"
    assert "{}_{2}p_x" in found.help[-1]
    assert step("2p_x = p_x p_{x+2}").verdict == "refuted"
    assert not any("reading" in str(part) for part in step("2p_x = p_x p_{x+2}").help)


def test_a_proof_under_udd_is_written_in_probabilities():
    claim = r"{}_tq_x^{(j)} = \frac{q_x^{(j)}}{q_x^{(\tau)}}\,{}_tq_x^{(\tau)}"
    lines = [to_latex(line.right) for line in step(claim, "UDD", "0 <= t <= 1").proof.lines]
    assert r"t\,q_x^{(j)}" in lines
    assert not any(r"\ell" in line for line in lines)


def test_a_sum_is_added_up_with_no_line_between():
    lines = step(r"\ddot{a}_{x:\overline{3}|} = 1 + v p_x + v^2 {}_2p_x").proof.lines
    assert [line.reason for line in lines] == [("by definition",), ("adding up",), ("by definition",)]


def test_a_refutation_gives_both_sides():
    example = step("{}_2p_x = 0.9", r"\mu_x = 0.1").counterexample
    assert (float(example.left), float(example.right)) == (pytest.approx(math.exp(-0.2), abs=1e-6), 0.9)


def test_a_report_is_true_only_if_every_step_stands():
    assert symlife.check("v = 0.8", {"i": 0.25})
    assert not any(map(symlife.check, ["p_x = q_x", "tqx = t*qx", r"\frac{1}{"]))


def test_an_identity_holds_in_a_table_only_at_ages_that_someone_reaches():
    table = symlife.LifeTable.from_rates({90: 0.5, 91: 1})
    verdicts = [
        step(rf"A_{{{x}}} = 1 - d\,\ddot{{a}}_{{{x}}}", "i = 0.05", table=table).verdict for x in (90, 95)
    ]
    assert verdicts == ["proved", "undecided"]


def test_sympy_relations_are_accepted():
    a = sympy.Symbol("a")
    assert symlife.check(sympy.Eq(sympy.sqrt(a**2), a), [a >= 0]).verdict == "proved"


@pytest.mark.parametrize("claim", [None, 7, "", "q_x", r"\frac{1}{", b"q_x = 1", '__import__("os")'])
def test_what_is_no_claim_is_unreadable(claim):
    assert symlife.check(claim).verdict == "unreadable"


@pytest.mark.parametrize("timeout", [0, -1, "soon", math.nan])
def test_a_time_limit_is_a_positive_number(timeout):
    with pytest.raises(symlife.SymlifeError, match="time limit"):
        symlife.check("1 = 1", timeout=timeout)


@pytest.mark.parametrize(
    "claim", [r"\sum_{k=0}^\infty 2^k = 1 + 2\sum_{k=0}^\infty 2^k", r"t^t > 0 \Rightarrow t > 0"]
)
def test_infinity_and_a_limiting_case_prove_no_falsehood(claim):
    assert step(claim).verdict != "proved"


def test_a_fault_of_ours_costs_one_step(monkeypatch):
    monkeypatch.delenv("SYMLIFE_DEBUG")
    monkeypatch.setattr("symlife.checking.missing_assumptions.needs", lambda question: 1 / 0)
    first, second = symlife.check("q_x = 1 - p_x = 2", timeout=PATIENT).steps
    assert (first.verdict, second.verdict) == ("proved", "undecided")
    assert "a fault in symlife" in second.reason[0]


def test_the_time_limit_holds_in_a_thread():
    reports = []
    claim = r"\sum_{k=1}^{1900} \sum_{n=1}^{1900} {}_{kn}p_x = \sum_{n=1}^{1900} \sum_{k=1}^{1900} {}_{kn}p_x"
    worker = threading.Thread(target=lambda: reports.append(symlife.check(claim, timeout=0.2)), daemon=True)
    worker.start()
    worker.join(PATIENT)
    assert "time limit" in reports[0].steps[0].reason[0]


@pytest.mark.parametrize(
    "claim", ["9^{9^{9^9}} = 1", "(a + b + c + 1)^{100000} = 1", "1/0 = 1/0", r"\ln(-1) = \ln(-1)"]
)
def test_what_has_no_value_or_is_too_large_is_not_proved(claim):
    assert symlife.check(claim, timeout=2).verdict in ("undecided", "unreadable", "refuted")


def test_a_claim_is_not_refuted_while_a_rescue_is_unsettled(monkeypatch):
    def too_slow(*arguments):
        raise OutOfWork

    monkeypatch.setattr("symlife.checking.missing_assumptions._enough", too_slow)
    assert step("tqx = t*qx", "0 <= t <= 1").verdict == "undecided"


@pytest.mark.parametrize("claim", [r"q_x \le q_{x+1}", r"\mu_x \le \mu_{x+t}", r"{}_2p_x \le p_x^2"])
def test_a_force_that_jumps_down_does_not_meet_a_premise_about_its_derivative(claim):
    question = Question(parse(claim), [read_given(r"\frac{d}{dx}\mu_x \ge 0")], None)
    assert question.witness is None
    assert Question(parse(claim.replace(r"\le", r"\ge")), question.givens, None).witness


def test_a_formula_for_a_policy_value_at_anniversaries_needs_a_whole_duration():
    claim, contract = r"{}_tV = 1 - \ddot{a}_{x+t}/\ddot{a}_x", "whole life insurance of 1 on (x)"
    (need,) = step(claim, contract).needs
    assert step(claim, contract, need).verdict == "proved"
