"""Contracts in an exam question's words mean what the fixed spellings do, and bad ones are refused."""

import pytest

import symlife
from symlife.errors import SymlifeError
from symlife.notation import to_latex
from symlife.theory.basis import Basis
from symlife.theory.contracts.contract import Contract
from symlife.theory.givens.statements import read_given

TERM = "4-year term insurance of 1000 on (60)"
MODEL = ["l_x = 100 - x, 0 \\le x \\le 100", "i = 0.05"]
ALIKE = [
    (["a fully discrete four-year term assurance with sum assured $1,000, issued to a life aged 60"], [TERM]),
    (["2-pay 4-year term insurance policy of 1000 on (60)"], [TERM, "premiums for 2 years"]),
    (
        ["term insurance of 1000 on (60) to age 64, with premiums payable quarterly in advance"],
        [TERM, "quarterly premiums"],
    ),
    ([TERM, "the death benefit is payable at the moment of death"], [TERM, "semi-continuous"]),
    ([TERM, "return of premiums without interest"], [TERM, "b_k = 1000 + k G"]),
    ([TERM, "return of premiums with interest"], [TERM, r"b_k = 1000 + G \ddot{s}_{\overline{k}|}"]),
    ([TERM, "b_1 = 5", "b_k = 7, k = 2, 3"], [TERM, "b_k = {5 if k = 1; 7 if k <= 3; 1000 otherwise}"]),
    ([TERM, "b_{k+1} = 100 (k + 1)"], [TERM, "death benefit in year k = 100 k"]),
    (
        [
            TERM,
            "the death benefit is 500 in the first 2 years and 900 thereafter",
            "the premium is G in year 1, 0.5 G for years 2 through 3, and 0 thereafter",
        ],
        [
            TERM,
            "b_k = {500 if k <= 2; 900 otherwise}",
            "premium in year k = {G if k = 1; 0.5 G if k <= 3; 0 otherwise}",
        ],
    ),
    (
        [
            "2-year deferred 2-year term insurance of 1000 on (60)",
            "premium in year k = {G if k <= 3; 0 otherwise}",
        ],
        ["2-year deferred 2-year term insurance of 1000 on (60)", "premiums for 3 years"],
    ),
    ([TERM, "maturity benefit 1000"], ["4-year endowment insurance of 1000 on (60)"]),
    (
        [
            TERM,
            "commissions are 40% of the first premium and 5% of subsequent premiums",
            "expenses 30 in year 1 and 4 thereafter",
        ],
        [TERM, "initial expenses 0.4 G + 30", "renewal expenses 0.05 G + 4"],
    ),
    (
        [TERM, "taxes 2% of each premium", "first year expenses 3 per 1000 plus 10 per policy"],
        [TERM, "initial expenses 0.02 G + 13", "renewal expenses 0.02 G"],
    ),
    (
        [TERM, "expenses of 21 are payable at the end of each year including the year of death"],
        [TERM, "expenses 20"],
    ),
    (
        ["3-year deferred 2-year temporary annuity-due of 100 a month on (60)"],
        ["3-year deferred 2-year annuity-due of 1200 on (60), payable monthly"],
    ),
]


@pytest.mark.parametrize(("natural", "fixed"), ALIKE)
def test_natural_words_give_the_same_premium(natural, fixed):
    first, second = (float(symlife.solve("G", [*given, *MODEL])) for given in (natural, fixed))
    assert first == pytest.approx(second, rel=1e-15)


@pytest.mark.parametrize(
    "text", sorted({text for pair in ALIKE for given in pair for text in given if "_" not in text})
)
def test_a_phrase_is_read_back_as_it_is_printed(text):
    def flows(words):
        given = [words] if "on (60)" in text or "aged 60" in text else [TERM, words]
        return [
            (flow.amount, flow.start, flow.end, flow.m)
            for flow in Basis(given).extension(Contract).policy.flows
        ]

    assert flows(to_latex(read_given(text).node)) == flows(text)


@pytest.mark.parametrize(
    ("given", "reason", "words"),
    [
        (["whole life insurance of 1000 on (60) with a bonus"], "not understood", "bonus"),
        ([TERM, "death benefit is the usual one"], "not understood", "death benefit is the usual one"),
        ([TERM, "premiums payable 0 times a year"], "at least one payment", "payable 0 times a year"),
        ([TERM, "premiums for 5 years"], "after the contract has ended", "for 5 years"),
        ([TERM, "single premium", "premiums for 2 years"], "once only", "for 2 years"),
        ([TERM, "fully continuous", "monthly premiums"], "does not have such premiums", "monthly premiums"),
        ([TERM, "fully discrete", "semi-continuous"], "stated twice", "semi-continuous"),
        ([TERM, "claim expenses 5", "claim expenses 6"], "stated twice", "claim expenses"),
        ([TERM, "b_k = 5", "b_k = 6, k \\le 2"], "already says", "b_k = 6"),
        ([TERM, "4-year term insurance of 1000 on (61)"], "second contract", "insurance"),
        (["20-year whole life insurance of 1 on (60)"], "has no term", "20-year"),
        (["term insurance of 1000 on (60)"], "what the term is", "insurance"),
        (["0-year term insurance of 1000 on (60)"], "positive number of years", "0-year"),
        (["2.5-year term insurance of 1000 on (60)"], "whole number", "insurance"),
        (["whole life annuity of 10 on (60)"], "when the annuity is paid", "annuity"),
        (["premiums for 10 years"], "what the contract is", "for 10 years"),
        ([TERM, "b_k = {}_{k-1}V"], "in terms of itself", "insurance"),
    ],
)
def test_a_bad_contract_is_refused_at_its_words(given, reason, words):
    with pytest.raises(SymlifeError, match=reason) as refusal:
        symlife.solve("P", [*given, *MODEL])
    assert refusal.value.text[slice(*refusal.value.span)] == words


def test_without_a_contract_its_letters_are_the_users_own():
    assert symlife.solve("P + G + b_k + {}_5V", ["P = 1", "G = 2", "b_k = 3", "{}_5V = 4"]).value == 10
