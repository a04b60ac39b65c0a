"""True claims, each with at most one slip, are held against an independent solver of Kolmogorov's equations.

The long run is `SYMLIFE_CLAIMS=1000 pytest -s tests/states/test_generated.py`.
"""

import itertools
import os
import random
from collections import Counter
from functools import cache, reduce
from operator import add

from states.oracle import (
    DELTA,
    World,
    benefit,
    derivative,
    discount,
    integral,
    letter,
    mu,
    number,
    over_states,
    p,
    stay,
)
from symlife.checking.checker import Checker
from symlife.notation import parse

COUNT = int(os.environ.get("SYMLIFE_CLAIMS", "24"))
MODELS = ("01 02 12", "01 02 10 12", "01 10", "01 02 03 13 23", "01 03 12 13 20 23", "")
X, T, S, N, U, ONE = (*map(letter, "xtsnu"), number(1))
BENEFITS = (r"\bar{a}", r"\ddot{a}", r"\bar{A}")


class Author:
    """Writes the right thing at every choice but one."""

    def __init__(self, rng, model):
        self.rng, self.moves = rng, [(int(i), int(j)) for i, j in model.split()]
        self.states = sorted({state for move in self.moves for state in move})
        self.slip, self.choices = rng.choice([-1, -1, *range(5)]), itertools.count()
        self.i, self.j = (rng.choice(self.moves)[0], rng.choice(self.states)) if model else ("i", "j")

    def either(self, right, *wrong):
        return self.rng.choice(wrong) if next(self.choices) == self.slip else right

    def state(self, right):
        return self.either(right, *(self.states or "ij"))

    def total(self, body, but=None):
        if not self.moves:
            return over_states("k", body("k"), but)
        return reduce(add, (body(k) for k in self.states if k != but))

    def chapman_kolmogorov(self):
        age = self.either(X + T, X, X + S)
        return (
            p(self.i, self.j, X, T + S),
            "=",
            self.total(lambda k: p(self.i, k, X, T) * p(self.state(k), self.j, age, S)),
        )

    def forward(self):
        i, j, age = self.i, self.j, self.either(X + T, X)
        flows = self.total(
            lambda k: (
                p(self.state(i), k, X, T) * mu(k, j, age)
                - p(i, j, X, T) * mu(*self.either((j, k), (k, j)), age)
            ),
            j,
        )
        return derivative("t", p(i, j, X, T)), "=", flows

    def backward(self):
        i, j, age = self.i, self.j, X + S
        flows = self.total(
            lambda k: (
                mu(i, k, self.either(age, X + T)) * (p(i, j, age, T - S) - p(self.state(k), j, age, T - S))
            ),
            i,
        )
        return derivative("s", p(i, j, age, T - S)), "=", flows

    def first_move(self):
        i, j = self.i, self.j
        before = self.either(stay(i, X, U), p(i, i, X, U))
        moves = self.total(lambda k: before * mu(i, k, X + U) * p(k, self.state(j), X + U, T - U), i)
        return p(i, j, X, T), "=", integral("u", T, moves) + (stay(i, X, T) if i == j else 0)

    def last_move(self):
        i, j = self.i, self.j
        after = self.either(stay(j, X + U, T - U), p(j, j, X + U, T - U), stay(j, X, T - U))
        moves = self.total(lambda k: p(self.state(i), k, X, U) * mu(k, j, X + U) * after, j)
        return p(i, j, X, T), "=", integral("u", T, moves) + (stay(i, X, T) if i == j else 0)

    def deferral(self):
        name, i, j, age = self.rng.choice(BENEFITS), self.i, self.j, self.either(X + N, X)
        later = self.total(lambda k: p(i, k, X, N) * benefit(name, self.state(k), j, age))
        return benefit(name, i, j, X), "=", benefit(name, i, j, X, N) + discount(self.either(N, ONE)) * later

    def balance(self):
        i, j = self.i, self.j
        exits = integral(
            "u", N, discount(U) * p(i, self.state(j), X, U) * self.total(lambda k: mu(j, k, X + U), j)
        )
        left = DELTA * benefit(self.either(r"\bar{a}", r"\ddot{a}"), i, j, X, N) + discount(N) * p(
            i, self.state(j), X, N
        )
        return benefit(r"\bar{A}", self.state(i), j, X, N) + int(i == j), "=", left + exits

    def order(self):
        i, j = self.i, self.j
        smaller, larger = self.rng.choice(
            [
                (p(i, j, X, T) * p(self.state(j), i, X + T, S), p(i, i, X, T + S)),
                (stay(i, X, T), p(i, self.state(i), X, T)),
                (p(i, j, X, T), p(i, j, X, T + S)),
                (benefit(self.rng.choice(BENEFITS), i, j, X, N), benefit(r"\bar{A}", i, j, X)),
            ]
        )
        return smaller, self.either(r"\le", "<", "="), larger


KINDS = (
    Author.chapman_kolmogorov,
    Author.forward,
    Author.backward,
    Author.first_move,
    Author.last_move,
    Author.deferral,
    Author.balance,
    Author.order,
)


@cache
def worlds(model):
    moves = [(int(i), int(j)) for i, j in model.split()] or list(itertools.permutations(range(3), 2))
    return [World(max(map(max, moves)) + 1, moves, seed) for seed in range(2)]


def gaps(model, left, right):
    for world in worlds(model):
        for i, j in [(0, 1), (1, 1)] if not model else [(0, 0)]:
            at = {**world.letters, "state i": i, "state j": j}
            yield right.value(world, at) - left.value(world, at)


def test_no_verdict_goes_against_the_solver():
    tally = Counter()
    for seed in range(COUNT):
        rng = random.Random(seed)
        model = rng.choice(MODELS)
        left, sign, right = KINDS[seed % len(KINDS)](Author(rng, model))
        text, givens = (
            f"{left.text} {sign} {right.text}",
            [f"transitions {model}" if model else "any number of states", "s < t"],
        )
        (step,) = Checker(givens, timeout=2, explain=False).statement(parse(text))
        found = list(gaps(model, left, right))
        if step.verdict == "proved":
            assert all(
                abs(gap) < 1e-6 if sign == "=" else gap > (1e-9 if sign == "<" else -1e-6) for gap in found
            ), (seed, text)
        if step.verdict == "refuted" and sign == "=":
            assert max(map(abs, found)) > 1e-6, (seed, text)
        tally[str(step.verdict)] += 1
    print(dict(tally))
    assert min(tally["proved"], tally["refuted"]) >= COUNT / 5
    assert tally["proved"] + tally["refuted"] >= 0.9 * COUNT
