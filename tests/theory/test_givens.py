"""How givens are classified, and what is assumed about letters."""

import pytest

from symlife import terms
from symlife.errors import Inconsistent, Meaningless
from symlife.notation import parse, to_text
from symlife.prover.theorems import Prover
from symlife.theory.basis import Basis
from symlife.theory.givens.statements import read_given
from symlife.theory.glossary import describe
from symlife.theory.models.named_laws import LAWS
from symlife.theory.spelling import spell


def basis_for(givens, text):
    node = parse(text)
    basis = Basis(givens, [node])
    basis.term(node)
    return basis


def ranges(givens, text):
    return {to_text(spell(fact.condition)) for fact in basis_for(givens, text).setting.ranges}


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("q_x = 0.2", "fact"),
        ("{}_np_x = 0.7", "fact"),
        ("{}_tp_{30} = 0.5", "fact"),
        (r"\mu_{50} = 0.01", "fact"),
        ("a + b = 1", "fact"),
        (r"\mu_x = 0.03", "law"),
        (r"0.03 = \mu(x)", "law"),
        (r"\mu_{x+t}^{(1)} = 0.03", "law"),
        ("{}_kp_x = 0.8^k", "law"),
        (r"q_x = 0.2, x \ge 0", "law"),
        (r"\mathring{e}_x = 40 - x/2", "premise"),
        (r"\mu_{x+t}^{\tau} > 0", "premise"),
        (r"0 \le t \le 1", "range"),
        (r"n \in \mathbb{N}", "range"),
        ("i = 0.04", "value"),
        ("i^{(12)} = 0.04", "value"),
        ("Z = v^{T_x}", "value"),
        (r"c_j = q_x^{(j)} / q_x^{\tau}", "value"),
        ("select period 2", "assumption"),
    ],
)
def test_the_kind_of_a_given(text, kind):
    assert read_given(text).kind == kind


def test_an_age_that_data_pin_is_one_age():
    def is_general(givens):
        return any(isinstance(fact.condition, terms.ForAll) for fact in Basis(givens).setting.facts)

    assert is_general(["p_{x+1} = 0.9 p_x"])
    assert not is_general(["p_{x+1} = 0.9 p_x", "q_x = 0.1"])
    assert not is_general(["q_{x+1} = 2 q_x"])  # no model has it at every age


def test_a_listed_range_gives_one_fact_for_each_value():
    assert len(Basis([r"q_{x+k} = 0.1 (k + 1), k = 0, 1, \ldots, 4"]).setting.facts) == 5


def test_a_range_beside_a_law_bounds_the_law_or_its_parameter():
    basis = Basis([r"\mu_x = B c^x, 20 \le x \le 90, c > 1"])
    (law,) = basis.laws
    assert (law.start, law.end, law.limit) == (terms.term(20), terms.term(90), None)
    assert [to_text(spell(fact.condition)) for fact in basis.setting.ranges if fact.given] == ["c > 1"]


@pytest.mark.parametrize(
    ("law", "limit"),
    [
        ("l_x = 90 - x", "90"),
        (r"S_0(t) = (1 - t/\omega)^{\alpha}", "ω"),
        ("l_x = 6400 - x^2", "80"),
        ("S_0(x) = (6000 - 40x - x^2)/6000", "60"),
        (r"\mu_x = 0.01 + \frac{2}{110 - x}", "110"),
        (r"\mu_x = (100 - x)^{-1/2}, 0 \le x < 100", None),
        (r"l_x = 90 - x, 0 \le x \le 50", None),
    ],
)
def test_the_limiting_age_is_where_no_one_is_left(law, limit):
    found = Basis([law]).laws[0].limit
    assert (found and to_text(spell(found))) == limit


def test_a_second_law_for_the_same_ages_is_kept_as_a_premise():
    basis = Basis([r"\mu_x = 0.1", r"S_0(t) = e^{-t}"])
    assert len(basis.laws) == 1
    assert {fact.given for fact in basis.setting.facts} == {r"S_0(t) = e^{-t}"}


@pytest.mark.parametrize(
    "givens",
    [
        [r"\mu_x = 0.1", r"\mu_x = 0.2"],
        ["{}_tp_x = e^{-(x+1)t}"],
        [r"\mu_x^{\tau} = 0.05", r"\mu_x^{(1)} = 0.01", r"\mu_x^{(2)} = 0.01"],
    ],
)
def test_laws_that_disagree_are_inconsistent(givens):
    assert Prover(Basis(givens).setting).clash()


def test_a_survival_function_must_start_at_one():
    (fact,) = Basis([r"S_0(t) = a (50 - t), 0 \le t \le 50"]).setting.facts
    assert to_text(spell(fact.condition)) == "50a = 1"


@pytest.mark.parametrize("law", LAWS, ids=lambda law: law.name)
def test_a_named_law_is_one_law(law):
    basis = Basis([law.name])
    assert len(basis.laws) == 1
    assert not basis.setting.facts


def test_a_named_law_takes_values():
    setting = Basis(["Gompertz(B = 0.001, c = 1.1)"]).setting
    assert {value.letter for value in setting.values} == {"B", "c"}


def test_the_parameters_of_a_law_are_positive_and_need_not_be_whole():
    basis = basis_for([r"\mu_x = k x^n"], "{}_tp_x")
    assert not basis.setting.whole
    assert ranges([r"\mu_x = k x^n"], "{}_tp_x") == {"k > 0", "n > 0", "t ≥ 0", "x ≥ 0"}


def test_a_given_overrides_a_standing_reading():
    assert "b > 0" not in ranges([r"\mu_x = a + e^{b x}", "b < 0"], "p_x")
    assert "A > 0" not in ranges([r"\mu_x = A + B x", r"A \ge 0"], "p_x")
    assert "i > 0" not in ranges([r"i \ge 0"], "A_x")
    assert "x" in basis_for(["UDD"], "p_x").setting.whole
    assert "x" not in basis_for(["UDD", "x = 40.5"], "p_x").setting.whole


def test_a_symbol_asks_for_the_range_in_which_it_is_defined():
    assert "t − s ≥ 0" in ranges([], "{}_{t-s}p_x")
    assert "n − 1 ≥ 0" in ranges([], r"a_{x:\overline{n-1}|}")
    assert "t" in basis_for([], "{}_tV_x").setting.whole
    assert "t" not in basis_for([], r"{}_t\bar{V}(\bar{A}_x)").setting.whole


@pytest.mark.parametrize(
    ("givens", "text", "count"),
    [
        ([], "q_x", None),
        ([], "q_x^{(1)} + q_x^{(3)}", "3"),
        (["4 decrements"], "q_x^{(1)}", "4"),
        ([], "q_x^{(j)} + q_x^{(2)}", "m"),
        ([], r"\sum_{j=1}^n q_x^{(j)}", "n"),
        ([], r"\Pr[J = 2]", "2"),
        ([], "q_x^{(d)} + q_x^{(w)}", "2"),
        ([], "q_x^{(d)}", "m"),
        ([], r"A_x^{(12)} + d^{(4)}", None),
    ],
)
def test_the_number_of_decrements(givens, text, count):
    causes = basis_for(givens, text).causes
    assert (causes and to_text(spell(causes))) == count


def test_a_decrement_called_i_is_not_the_rate_of_interest():
    node = parse(r"i \cdot q_x^{(i)} \cdot \ddot{a}_x")
    assert len(terms.letters(Basis([], [node]).term(node)) - {"x"}) == 2


def test_assumptions_that_clash():
    with pytest.raises(Inconsistent) as caught:
        Basis(["UDD", "CFM"])
    assert caught.value.givens == ("UDD", "CFM")


@pytest.mark.parametrize(
    ("text", "place", "reason"),
    [
        ("1 + p_x^{(1)}", "p_x^{(1)}", "one decrement among several"),
        ("2 q_x'", "q_x'", "prime and no decrement"),
        (r"\ddot{q}_x", r"\ddot{q}_x", "no definition"),
        ("{}_{-1}p_x", "-1", "negative"),
        (r"P_{x:\overline{2.5}|}", r"P_{x:\overline{2.5}|}", "whole number"),
        ("(DA)_x", "(DA)_x", "needs a term"),
        ("q_x^{(1000000000)}", "1000000000", "at most 50"),
        (r"T_x - E[T_x]", "T_x", "is a random variable"),
        ("E[Z]", "Z", "no given says what Z is"),
        (r"\Pr[T_x > T_{x+1}]", r"\Pr[T_x > T_{x+1}]", "one life or of two"),
        (r"\sum_{k=0}^{\infty} b_k", "b_k", "varies with k"),
        (r"1 + 2 + 4 + 8 + \cdots", r"\cdots", "dots"),
        ("{}_tV", "{}_tV", "no definition"),
    ],
)
def test_nothing_is_guessed(text, place, reason):
    with pytest.raises(Meaningless, match=reason) as caught:
        basis_for([], text)
    assert text[slice(*caught.value.span)].removeprefix("{}") == place.removeprefix("{}")


def test_an_error_in_a_given_quotes_it():
    with pytest.raises(Meaningless, match='did you mean "Makeham"') as caught:
        Basis(["Makeam"])
    assert caught.value.text == "Makeam"


def test_the_readings_are_echoed():
    assert basis_for(["UDD"], r"{}_tp_x \ddot{a}_x").readings == (
        "interest is at a constant rate i > 0",
        "t is real and ≥ 0",
        "x is whole and ≥ 0",
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{}_tp_x", "the probability that a life aged x survives t years"),
        ("q_{[40]+1}", "the probability that a life selected one year ago at age 40 dies within one year"),
        (r"A^1_{x:\overline{n}|}", "the expected present value of an n-year term insurance on a life aged x"),
        ("c_j", ""),
    ],
)
def test_a_symbol_in_words(text, words):
    assert describe(parse(text)) == words
