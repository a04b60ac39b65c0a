"""A term, printed and read back, is the same number."""

import random
from fractions import Fraction

import pytest

from symlife import terms
from symlife.notation import parse, to_latex
from symlife.refuter.enclosure import approximate
from symlife.terms.setting import Setting
from symlife.theory.basis import Basis
from symlife.theory.reading.algebra import tidy
from symlife.theory.spelling import spell

VALUES = {"a": Fraction(7, 5), "b": Fraction(2, 3), "t": Fraction(5, 2)}


def read(text):
    node = parse(text)
    return Basis([], [node]).term(node)


def random_term(rng, depth):
    if depth == 0:
        number = Fraction(rng.randint(-30, 30), rng.choice([1, 1, 2, 3, 100]))
        return rng.choice([terms.term(number), *map(terms.Var, VALUES)])
    a, b = random_term(rng, depth - 1), random_term(rng, rng.randrange(depth))
    exponent = terms.term(rng.choice([-2, -1, 2, Fraction(1, 2), Fraction(-3, 2)]))
    return rng.choice([a + b, a - b, a * b, a / b, -a, a**exponent, terms.exp(b / 50), terms.log(a)])


@pytest.mark.parametrize("seed", range(4))
def test_printing_keeps_the_value(seed):
    rng, compared = random.Random(seed), 0
    for _ in range(60):
        term = random_term(rng, 3)
        if (expected := approximate(term, Setting(), VALUES, 12)) is not None:
            again = approximate(read(to_latex(spell(term))), Setting(), VALUES, 12)
            assert float(again) == pytest.approx(float(expected)), to_latex(spell(term))
            compared += 1
    assert compared > 20


@pytest.mark.parametrize(
    ("text", "spelled"),
    [
        ("{}_tq_x", r"1 - \frac{l_{x+t}}{l_x}"),
        (r"t + \mathring{e}_x", r"t + \int_0^\infty \frac{l_{x+s}}{l_x} ds"),
        ("l_{[x]+1}", "l_{[x]+1}"),
        (r"\mu^{(j)}(1 + t + x)", r"\mu^{(j)}_{x+t+1}"),
    ],
)
def test_textbook_spelling(text, spelled):
    assert spell(read(text)) == parse(spelled)


@pytest.mark.parametrize(
    "call",
    [
        terms.call("hyp2f2", 1, 2, 3, 4, 5),
        terms.call("integroexp", 1, 2, 3),
        terms.call("imdigamma", 2, 3),
        terms.call("imE1", 2, 3),
        terms.call("imE1", 2, 0),
    ],
)
def test_special_functions_come_back(call):
    assert tidy(Basis().term(spell(call))) == call
