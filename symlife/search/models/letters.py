"""Round values for letters, the plainest first."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import pairwise

from symlife.refuter.enclosure.evaluation import FAILURES, Evaluator
from symlife.refuter.enclosure.forms import Form, number
from symlife.terms import Condition, Num, Syntax, letters, walk

_POOLS = {
    "x": "1 0 2 3 1/2 5 20",
    "y": "2 1 0 3 3/2 5 30",
    "t": "2 1/2 1 3 1/4 3/4 3/2 5 1/10 0",
    "s u r h": "3 1/4 1 1/2 2 3/4 1/10 5/2 0",
    "n": "2 3 1 5 4 10 0",
    "k": "1 2 3 0 4 6",
    "m": "2 3 1 4",
    "j": "1 2 3",
    "i": "1/10 1/4 2 1 1/100 1/2 3",
    "delta d mu lambda A B": "1/10 1/2 1/100 1 1/4 2 1/1000",
    "v": "9/10 1/2 4/5 99/100 1/10",
    "omega": "10 100 5 20 120",
}
# Annuities and insurances that are given as numbers come from the rates of real life.
_USUAL_RATES = {"i delta d": "1/20 1/25 1/100 3/50 1/10", "v": "19/20 24/25 99/100 9/10"}

Pools = dict[str, list[Fraction]]


def _pools(written: dict[str, str]) -> Pools:
    return {name: [*map(Fraction, pool.split())] for names, pool in written.items() for name in names.split()}


POOLS, POOLS_FOR_DATA = _pools(_POOLS), _pools(_POOLS | _USUAL_RATES)
ANY = [*map(Fraction, ["2", "1/2", "3", "1/10", "1", "-1", "10", "1/4", "-1/2", "0", "-2", "100", "1/100"])]
MOST_TRIES = 400


def landmarks(nodes: Iterable[Syntax]) -> list[Fraction]:
    """Values at, beside and between the numbers that were written, where a claim may change its nature."""
    written = sorted(
        {part.value for node in nodes for part in walk(node) if isinstance(part, Num)} - {0, 1, -1}
    )
    written = [value for value in written if abs(value) < 10**6 and value.denominator < 10**9][-12:]
    around = [
        near
        for value in written
        for near in (value + 1, value / 2, value, value - 1, value * 2, value - Fraction(1, 2))
    ]
    return list(
        dict.fromkeys(
            around + [(a + b) / 2 for a, b in pairwise(sorted([*written, Fraction(0), Fraction(1)]))]
        )
    )


def edges(values: dict[str, Fraction], further: list[Fraction]) -> Iterator[dict[str, Fraction]]:
    """All letters at 0, and then one at a time moved to where claims tend to break."""
    yield dict.fromkeys(values, Fraction(0))
    top = max(further, default=Fraction(2)) / 2
    for edge in dict.fromkeys(
        (Fraction(0), Fraction(1), top + 1, top - Fraction(1, 2), Fraction(2), Fraction(-1), Fraction(-1, 20))
    ):
        yield from (values | {name: edge} for name in values if values[name] != edge)


def range_ends(ranges: Iterable[Condition]) -> list[Fraction]:
    """The positive numbers that bound letters, each with a value just below it, from the largest down."""
    ends = {part.value for test in ranges for part in walk(test) if isinstance(part, Num) and part.value > 0}
    return sorted({near for end in ends for near in (end, end * Fraction(999, 1000))}, reverse=True)


def assignments(
    names: list[str],
    whole: frozenset[str],
    ranges: list[Condition],
    further: list[Fraction],
    pools: Pools = POOLS,
) -> Iterator[dict[str, Fraction] | None]:
    """One choice that meets the ranges after another, without end. None where a try found nothing."""
    chance, evaluator = random.Random(0), Evaluator()
    due: dict[str, list[Condition]] = {name: [] for name in names}
    for condition in ranges:
        if (needed := letters(condition)) and needed <= due.keys():
            due[max(needed, key=names.index)].append(condition)

    def allowed(name: str, values: dict[str, Form]) -> bool:
        try:
            return all(evaluator.truth(condition, values) for condition in due[name])
        except FAILURES:
            return False

    def extend(values: dict[str, Form], order: Pools, tries: Iterator[int]) -> bool:
        if len(values) == len(names):
            return True
        name = names[len(values)]
        for value, _ in zip(order[name], tries, strict=False):
            values[name] = number(value)
            if allowed(name, values) and extend(values, order, tries):
                return True
        values.pop(name, None)
        return False

    def pool(name: str, turn: int) -> list[Fraction]:
        usual = pools.get(name, ANY)
        if turn < 2:
            # Letters of one kind start at different places, so that they do not come out equal.
            skip = turn + sum(pools.get(other, ANY) is usual for other in names[: names.index(name)])
            values = usual[skip:] + usual[:skip] + further
        elif turn > 12 and turn % 2:
            values = chance.sample(usual, len(usual)) + further
        elif turn % 3 == 2 and chance.random() < 0.6:
            values = chance.sample(further, len(further)) + usual
        else:
            values = sorted(usual, key=lambda value: chance.random() * (4 + usual.index(value))) + further
        values += [*ANY, *(-value for value in further)]
        return [value for value in dict.fromkeys(values) if name not in whole or value.denominator == 1]

    turn = 0
    while True:
        values: dict[str, Form] = {}
        found = extend(values, {name: pool(name, turn) for name in names}, iter(range(MOST_TRIES)))
        yield {name: Fraction(value.rational or 0) for name, value in values.items()} if found else None
        turn += 1
