"""Contracts made at random, against the oracle. SYMLIFE_CONTRACTS says how many."""

import os
import random
from dataclasses import replace
from fractions import Fraction

import pytest

import symlife
from contracts.listing import AGE, LIFE, RATES, Terms
from symlife.solving.contracts.schedule import policy_values
from symlife.tables import LifeTable

COUNT = int(os.environ.get("SYMLIFE_CONTRACTS", 3))
FIRST = int(os.environ.get("SYMLIFE_FIRST_CONTRACT", 2))


def table():
    lives = [Fraction(1000)]
    for q in RATES:
        lives.append(lives[-1] * (1 - Fraction(str(q))))
    return LifeTable("eight years", dict(enumerate(lives, AGE)), "l")


def benefits(rng, rates):
    n, life = rng.randint(3, 6), f"on ({AGE})"
    kind = rng.choice(["whole life", "term", "endowment", "pure endowment", "annuity", "deferred"])
    terms = Terms(n, rates, lambda *_: 1000, paying=n)
    if kind == "whole life":
        return [f"whole life insurance of 1000 {life}"], replace(terms, term=LIFE, paying=LIFE)
    if kind == "deferred":
        later = replace(terms, term=LIFE, paying=2, on_death=lambda k, *_: 1000 * (k > 2))
        return [f"2-year deferred whole life insurance of 1000 {life}"], later
    if kind == "pure endowment":
        return [f"{n}-year pure endowment of 1000 {life}"], replace(
            terms, on_death=lambda *_: 0, maturity=1000
        )
    if kind != "annuity":
        return [f"{n}-year {kind} insurance of 1000 {life}"], replace(
            terms, maturity=1000 * (kind == "endowment")
        )
    m, arrear, sure = rng.choice([1, 1, 4]), rng.random() < 0.4, rng.choice([0, 0, 2])
    words = f"3-year deferred annuity-{'immediate' if arrear else 'due'} of 400 {life}"
    words += ", payable quarterly" * (m == 4) + ", guaranteed for 2 years" * bool(sure)
    return [words], Terms(LIFE, rates, lambda *_: 0, annuity=(400, 3, m, arrear, sure), paying=3)


def contract(rng):
    varies = rng.random() < 0.2
    given, terms = benefits(rng, tuple(0.02 + 0.01 * k if varies else 0.06 for k in range(1, LIFE + 1)))
    given += ["UDD", "i_k = 0.02 + 0.01 k" if varies else "i = 0.06"]
    timing = rng.choice(["fully discrete"] * 3 + ["semi-continuous", "fully continuous"])
    given.append(timing)
    terms = replace(terms, at_once=timing != "fully discrete", often=int(timing != "fully continuous"))
    for words, change in rng.sample([*premiums(terms)], 1):
        given, terms = given + words, replace(terms, **change)
    if "deferred whole" not in given[0] and rng.random() < 0.5:
        words, on_death = rng.choice([*death_benefits(terms)])
        given, terms = [*given, words], replace(terms, on_death=on_death)
    gross = rng.random() < 0.5 and not any(
        "P" in words or "V" in words for words in given if words[:2] == "b_"
    )
    if gross:
        given += ["initial expenses 0.3 G + 20", "renewal expenses 0.05 G + 3"]
        terms = replace(terms, initial=(0.3, 20), renewal=(0.05, 3))
        if "annuity" not in given[0]:
            given, terms = [*given, "claim expenses 15"], replace(terms, claim=15)
    return given, terms, gross


def premiums(terms):
    yield [], {}
    yield ["premiums for 2 years"], {"paying": 2}
    yield ["premium in year k = 1.1^{k-1} P"], {"pattern": lambda k: 1.1 ** (k - 1)}
    yield ["premium in year k = {P if k <= 2; 0.5 P otherwise}"], {"pattern": lambda k: 1 if k <= 2 else 0.5}
    if terms.often:
        yield ["single premium"], {"paying": 0}
        yield ["quarterly premiums"], {"often": 4}


def death_benefits(terms):
    yield "b_k = 100 (10 - k)", lambda k, *_: 100 * (10 - k)
    yield "b_k = {500 if k <= 2; 900 otherwise}", lambda k, *_: 500 if k <= 2 else 900
    if terms.paying:
        yield "b_k = {0.5 k P if k < 3; 0 otherwise}", lambda k, premium, _: 0.5 * k * premium * (k < 3)
    if not terms.at_once and terms.term < LIFE:
        yield "b_k = 300 + {}_kV", lambda k, _, value: 300 + value()
        yield (
            "b_k = {0.8 {}_kV if k <= 2; 700 otherwise}",
            lambda k, _, value: 0.8 * value() if k <= 2 else 700,
        )


def questions(rng, terms, gross):
    premium, label = terms.premium(gross), "^g" * gross
    year = rng.randint(1, min(terms.term, LIFE - 1))
    inside = rng.randrange(terms.term - 1) + rng.choice([0.25, 0.6])
    t = rng.choice([0, 1, 2, 1.5])
    yield "G" if gross else "P", premium
    yield f"{{}}_{{{year}}}V{label}", terms.value(year, premium, gross)
    yield f"{{}}_{{{inside}}}V{label}", terms.value(inside, premium, gross)
    if terms.paying:
        yield f"{{}}_{{{year}}}V^{{FPT}}", terms.value(year, terms.premium(False, 1), False)
    yield f"Var(L_{{{t}}}{label})", terms.variance(t, premium, gross)
    if not terms.at_once:
        yield rf"\Pr[L_{{{t}}}{label} > 37]", terms.chance_above(37, t, premium, gross)
    if not terms.at_once and terms.term < 5 and t == int(t):
        yield f"percentile(L_{{{t}}}{label}, 0.71)", terms.percentile(0.71, t, premium, gross)


@pytest.mark.parametrize("seed", range(FIRST, FIRST + COUNT))
def test_a_contract_has_the_values_of_its_listed_payments(seed):
    rng = random.Random(seed)
    given, terms, gross = contract(rng)
    for find, expected in questions(rng, terms, gross):
        assert float(symlife.solve(find, given, table())) == pytest.approx(expected, rel=1e-8, abs=1e-7), (
            find,
            given,
        )
    years = range(min(terms.term + 1, LIFE))
    expected = [terms.value(year, terms.premium(gross), gross) for year in years]
    assert policy_values("{}_tV" + "^g" * gross, given, table()) == pytest.approx(
        expected, rel=1e-8, abs=1e-7
    )
