"""Whatever is put round a letter, it gets a meaning or a clear error, as a claim and as a given."""

import contextlib
import random
from dataclasses import replace
from itertools import product

import pytest

from symlife.errors import SymlifeError
from symlife.notation import parse, to_text, tree
from symlife.terms.digests import canonical
from symlife.theory.basis import Basis
from symlife.theory.givens.statements import Given
from symlife.theory.glossary import describe
from symlife.theory.reading.register import ENTRIES
from symlife.theory.spelling import spell

SUBSCRIPTS = [
    parse(f"A_{{{text}}}").sub
    for text in (
        *(
            "x",
            "x",
            "x",
            "40",
            "x+t",
            "x+k",
            "[x]+t",
            "[50]",
            "xy",
            "x:n",
            r"\overline{xy}",
            "x|y",
            "T",
            "T_x",
            "n",
        ),
        *(
            r"x:\overline{n}|",
            r"\overset{1}{x}:\overline{5}|",
            r"\overset{2}{x}y",
            r"\overline{n}|",
            r"\infty",
        ),
    )
]
AMOUNTS = [
    parse(text) for text in ("t", "t", "k", "n", "2", "0", "1/2", "-1", r"\infty", "x", "j", "m", "T_x")
]
FORMULAS = [
    parse(text) for text in ("0.1", "0", "x/100", "e^{-t}", "1-t/10", "0.9^k", r"2\mu_{x+t}", "v^{K_x}")
]
RANGES = [
    parse(text) for text in (r"0 \le t \le 1", "x < 0", r"k = 0, 1, \ldots", "k = 1, 2", r"x + t < \omega")
]
ASSUMED = ["UDD", "CFM", "2 decrements", "select period 2", "i = 0", "Gompertz", "constant force"]


def random_symbol(rng):
    symbol = tree.Symbol(rng.choice(sorted(ENTRIES)), rng.choice(SUBSCRIPTS) if rng.random() < 0.85 else None)
    slots = {
        **{slot: rng.choice(AMOUNTS) for slot in ("left", "deferred", "moment", "upper")},
        "accent": rng.choice(["bar", "ddot", "ring"]),
        "varying": rng.choice(["I", "D", "Ibar"]),
        "args": tuple(rng.choices([*AMOUNTS, parse("A_x")], k=rng.choice([1, 1, 2]))),
        "primes": 1,
        "label": "f",
    }
    return replace(symbol, **dict(rng.sample(sorted(slots.items()), rng.choice([0, 1, 1, 2]))))


def random_statement(rng):
    left = random_symbol(rng)
    if rng.random() < 0.2:
        event = tree.Chain((left, rng.choice(AMOUNTS)), (tree.Relation(rng.choice(["=", "<", "!="])),))
        subject = rng.choice([left, event, tree.Conditioned(event, event)])
        left = tree.Function(rng.choice(["Pr", "E", "Var", "median", "Cov"]), (subject,))
    statement = tree.Chain((left, rng.choice(FORMULAS)), (tree.Relation(rng.choice("===<")),))
    return tree.All((statement, rng.choice(RANGES))) if rng.random() < 0.3 else statement


@pytest.mark.parametrize("seed", range(3))
def test_no_formula_raises_anything_but_a_clear_error(seed):
    rng, understood = random.Random(seed), 0
    for _ in range(400):
        claim, given = random_statement(rng), random_statement(rng)
        givens = [*rng.sample(ASSUMED, rng.randrange(3)), *[Given("a given", given)] * rng.randrange(2)]
        for part in tree.walk(claim):
            describe(part)
        with contextlib.suppress(SymlifeError):
            basis = Basis(givens, [claim])
            condition = basis.condition(claim)
            understood += bool(to_text(spell(basis.setting.unfold(condition))))
    assert understood > 20


@pytest.mark.parametrize("name", sorted(ENTRIES))
def test_no_script_is_passed_over(name):
    """Two symbols that differ in one script never mean the same."""
    pairs = dict.fromkeys(("left", "deferred", "moment", "upper"), (parse("2"), parse("4")))
    pairs |= {"args": ((parse("3"),), (parse("5"),)), "label": ("", "S"), "primes": (0, 1)}
    pairs |= {"rate": (parse("0.03"), parse("0.07")), "varying": ("I", "Ibar")}

    def meaning(symbol):
        node = tree.Function("E", (symbol,)) if name in "TKXJI" else symbol
        with contextlib.suppress(SymlifeError):
            return canonical(Basis([], [node]).term(node))

    ages = [parse(f"A_{{{text}}}").sub for text in ("x", r"x:\angl{9}", r"\angl{9}", "xy")]
    for entry in ENTRIES[name]:
        needed = {slot: pairs[slot][0] for slot in entry.needs & pairs.keys()}
        for accent, age in product(entry.accents, ages if "sub" in entry.allows else [None]):
            symbol = tree.Symbol(name, age, accent=accent, **needed)
            for slot in entry.allows & pairs.keys():
                first, second = (meaning(replace(symbol, **{slot: value})) for value in pairs[slot])
                assert first is None or first != second, (to_text(symbol), slot)
