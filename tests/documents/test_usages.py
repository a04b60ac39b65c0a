"""A step that holds under its author's convention is conditional on it, and elsewhere is a slip."""

import pytest

REST = "\n\n# Sums\n\n$1+1=2$, $2+2=4$, $3+3=6$, $4+4=8$, $5+5=10$."


@pytest.mark.parametrize(
    ("formula", "elsewhere"),
    [
        (r"A_x = 1 - d a_x", r"\ddot{a}_x"),
        (r"a_x = \int_0^\infty v^t {}_tp_x dt", r"\bar{A}_x"),
        (r"A_{x:\overline{n}|} = \frac{M_x - M_{x+n}}{D_x}", r"A^1_{x:\overline{n}|}"),
        (r"v = e^{-i}", r"\delta"),
        (r"l_{x+5} = l_x (1 - q_x)", r"{}_tp_x"),
    ],
)
def test_a_mark_that_is_written_nowhere_was_not_dropped(verdicts, formula, elsewhere):
    text = f"With $q_x$ as usual, ${formula}$.{REST}"
    assert verdicts(text)[0] == "conditional"
    assert verdicts(f"{text} We come to ${elsewhere}$ later.")[0] == "refuted"


@pytest.mark.parametrize(
    ("text", "need"),
    [
        (r"$l_x = {}_xp_0$", "l_0 = 1"),
        (r"$q_x = \frac{d_x}{l_x} \times 1000$", "the right side is in units 1000 times smaller"),
        (r"$3.2 \times 500000 = 1.6$ million", "the left side is in units 1000000 times smaller"),
        (r"$1000 \times 0.05 = 50 + 10 = 60$", "= carries a running total"),
        (r"$\log(1000) = 3$", "log is to base 10"),
        (r"${}_4p_{[60]} = {}_3p_{[60]} \, p_{63}$", "select period 3"),
        (r"Take $i = 0.08$. Then $a_{\overline{10}|} = \frac{1 - 1.04^{-10}}{0.04}$", "i = 0.04"),
        (r"Let $p = 1 - q$. Then $\ddot{a}_x = \frac{1}{1 - vp}$", "p and q are the rates at every age"),
        (r"$l_{x+t} < l_x$", "the sides are not equal"),
    ],
)
def test_what_is_taken_for_granted_is_named(checked, text, need):
    assert [step.needs for step in checked(text).steps if step.verdict == "conditional"] == [(need,)]


@pytest.mark.parametrize(
    "text",
    [
        r"$0.05 \times 0.02 = 0.1$",
        r"$1000 \times 0.05 = 50 + 10$",
        r"Take $i = 0.08$. Then $a_{\overline{10}|} = \frac{1 - 1.06^{-10}}{0.06}$",
        r"Let $d$ be the rate of discount. Then $A_x = 1 + d \ddot{a}_x$.",
    ],
)
def test_no_usage_excuses_a_mistake(verdicts, text):
    assert verdicts(text)[-1] == "refuted"


@pytest.mark.parametrize(("age", "is_right"), [(75, True), (76, False)])
def test_an_identity_over_a_long_term_is_proved_in_letters(verdicts, age, is_right):
    formula = (
        rf"\ddot{{a}}_{{45}} = \ddot{{a}}_{{45:\overline{{30}}|}} + {{}}_{{30}}E_{{45}} \ddot{{a}}_{{{age}}}"
    )
    assert (verdicts(f"${formula}$") == ["proved"]) == is_right


def test_chinese_words_are_read_without_spaces(verdicts):
    text = "## 例1\n\n已知$q_{60} = 0.1$，且UDD假设成立。试求${}_{0.5}q_{60}$。"
    text += "\n\n由此可得${}_{0.5}q_{60} = 0.06$。"
    assert verdicts(text) == ["given", "refuted"]


def test_a_function_of_time_has_no_age_where_the_text_writes_none(verdicts):
    formula = r"${}_tp_x = \exp\left(-\int_0^t \mu(s) ds\right)$"
    assert verdicts(formula) == ["proved"]
    assert verdicts(rf"The force at age $x$ is $\mu(x)$, and {formula}.") != ["proved"]


@pytest.mark.parametrize(("age", "is_proved"), [("x", True), ("x+1", False)])
def test_a_constant_force_for_part_of_a_year_is_that_of_its_age(verdicts, age, is_proved):
    text = rf"With a constant force, $e^{{-\mu_x/m}} = p_{{{age}}}^{{1/m}}$."
    assert (verdicts(f"# Fractional ages\n\n{text}") == ["proved"]) == is_proved
