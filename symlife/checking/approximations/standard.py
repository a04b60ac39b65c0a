"""Which formulas are the start of an expansion, and what that expansion is called.

The sides must agree in their leading term, and no part of them may be left out without a loss in the order of
the error. A wrong sign or coefficient fails that test: the formula is then as good without the term.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, islice

from symlife import terms
from symlife.checking.approximations.expansions import INTEREST, Expansion
from symlife.checking.approximations.series import NoExpansion, Series
from symlife.checking.questions import Question
from symlife.errors import SymlifeError
from symlife.notation import build, tree
from symlife.notation.tree import Chain, Node, Plus, Quotient, Symbol, Times
from symlife.records import record
from symlife.terms import Compare, Term
from symlife.theory.reading.letters import AGES, COUNTS, DURATIONS

_MOST_VARIANTS = 80
_ORDINALS = ("", "first", "second", "third", "fourth")
_TERMS = {1: "one term", 2: "two terms", 3: "three terms", 4: "three terms"}
_RULES = {  # by the number of points, and the order of the relative error
    (1, 2): "the midpoint rule",
    (1, 3): "the midpoint rule",
    (2, 2): "the trapezium rule",
    (2, 3): "the trapezium rule",
    (3, 4): "Simpson's rule",
}


@record
class Approximation:
    """The sides agree in their leading term. `idle` is a part that adds nothing to the accuracy."""

    name: str
    order: int | None  # of the relative error, where it shows in the terms that were worked out
    small: str  # what the error is a power of
    idle: Node | None = None

    def __str__(self) -> str:
        order = f"the {_ORDINALS[self.order]}" if self.order and self.order < len(_ORDINALS) else "a high"
        return f"{self.name}, with a relative error of {order} order in {self.small}"


def approximation(question: Question) -> Approximation | None:
    """The expansion that the claim starts; failing that, one that it gets wrong; or else None."""
    found = []
    for asked in filter(None, (question, _with_a_letter(question))):
        if not (isinstance(claim := asked.claim, Chain) and (sides := _sides(asked))):
            continue
        for scales, small in _regimes(sides, asked.setting.whole):
            with suppress(NoExpansion):
                if one := _examined(asked, claim, sides, scales, small):
                    found.append(one)
                    if one.idle is None:
                        return one
    return next(iter(found), None)


def _examined(
    question: Question, claim: Chain, sides: tuple[Term, Term], scales: dict[str, int], small: str
) -> Approximation | None:
    causes = question.setting.causes
    expansion = Expansion(scales, int(causes.value) if isinstance(causes, terms.Num) else 0)
    left, right = (expansion.series(side, {}) for side in sides)
    error = left - right
    if not left.terms or error.order <= left.order:
        return None
    idle = None
    for index, part, simpler in islice(_simplifications(claim), _MOST_VARIANTS):
        with suppress(NoExpansion, SymlifeError):
            other = _sides(Question(simpler, question.givens, question.table))
            if other and (expansion.series(other[index], {}) - (left, right)[1 - index]).order >= error.order:
                idle = part
                break
    order = _relative_order(error, left)
    # All chances of surviving a short time are near 1, which makes none an approximation to another.
    if idle is None and order == 1 and left.order < 1 and math.inf not in (left.known, right.known):
        return None
    return Approximation(_name(claim, sides, order), order, small, idle)


def _relative_order(error: Series, side: Series) -> int | None:
    return int(error.order - side.order) if error.terms else None


def _sides(question: Question) -> tuple[Term, Term] | None:
    """In any model and at any rate of interest, though with the values of other letters."""
    values = {v.letter: v.term for v in question.setting.values if v.letter not in (*INTEREST, "delta", "mu")}
    if not isinstance(comparison := question.comparison, Compare):
        return None
    return terms.substitute(comparison.left, values), terms.substitute(comparison.right, values)


def _with_a_letter(question: Question) -> Question | None:
    """With z for a small figure that stands on both sides, as in e^(−0.02) ≈ 1 − 0.02."""
    if not isinstance(claim := question.claim, Chain) or terms.letters(question.condition):
        return None
    left, right = ({n for n in tree.walk(side) if isinstance(n, tree.Number)} for side in claim.sides)
    small = [
        number for number in left & right if 0 < number.value <= Fraction(1, 2) and number not in claim.sides
    ]
    return Question(build.substitute(claim, {small[0]: Symbol("z")}), (), None) if len(small) == 1 else None


def _regimes(sides: tuple[Term, Term], whole: frozenset[str]) -> Iterator[tuple[dict[str, int], str]]:
    """Each choice of the letters that are small or large, with its name."""
    names = sorted(terms.letters(sides) - {*INTEREST, "delta"})
    kinds = {type(part) for side in sides for part in terms.walk(side)}
    lives, interest = terms.Life in kinds, bool(terms.letters(sides) & {*INTEREST, "delta"})
    forces = " and ".join(["the force of mortality"] * lives + ["the rate of interest"] * interest)
    ages = dict.fromkeys(AGES, -1) if lives or terms.Apply in kinds else {}
    others = [name for name in names if name not in ages]
    durations = [name for name in others if name in DURATIONS]
    if forces or ages:
        yield ages | {"mu": 1}, forces or "the step"
    spans = [name for name in others if name in DURATIONS | COUNTS]
    if ages and spans:
        yield ages | dict.fromkeys(spans, -1), forces or "the step"
    for name in durations if ages and len(spans) > 1 else ():
        yield ages | dict.fromkeys(spans, -1) | {name: 0}, name
    if not ages:
        real = [name for name in others if name not in whole]
        yield from (({name: 1}, name) for name in real)
        yield from [(dict.fromkeys(real, 1), " and ".join(real))] if len(real) > 1 else []
        yield from (({name: -1}, f"1/{name}") for name in others)


def _simplifications(claim: Chain) -> Iterator[tuple[int, Node, Chain]]:
    """Which side changes, the part of it that is left out, and the claim without that."""
    ages = (n.sub for n in tree.walk(claim) if isinstance(n, Symbol) and isinstance(n.sub, tree.Number))
    first_age = next(ages, None)
    for index in (1, 0):
        for part in tree.walk(claim.sides[index]):
            for gone, rest in _lessened(part, first_age):
                sides = list(claim.sides)
                sides[index] = _swapped(sides[index], part, rest)
                yield index, gone, replace(claim, sides=tuple(sides))


def _lessened(node: Node, first_age: Node | None) -> Iterator[tuple[Node, Node]]:
    if isinstance(node, Plus):
        for at, part in enumerate(node.terms):
            yield part, build.plus(*node.terms[:at], *node.terms[at + 1 :])
    elif isinstance(node, Times | Quotient):
        factors = list(_factors(node, True))
        for gone in (chosen for size in (1, 2) for chosen in combinations(range(len(factors)), size)):
            kept = [factor for at, factor in enumerate(factors) if at not in gone]
            above, below = (build.times(*(part for part, up in kept if up == side)) for side in (True, False))
            # A pair such as i/δ may be 1 to the order that counts, where neither is alone.
            if len(gone) == 1 or factors[gone[0]][1] != factors[gone[1]][1]:
                yield factors[gone[0]][0], build.quotient(above, below)
    elif isinstance(node, Symbol) and isinstance(node.sub, tree.Number) and node.sub != first_age:
        yield node.sub, replace(node, sub=first_age)


def _factors(node: Node, above: bool) -> Iterator[tuple[Node, bool]]:
    if isinstance(node, Times):
        yield from (pair for factor in node.factors for pair in _factors(factor, above))
    elif isinstance(node, Quotient):
        yield from (*_factors(node.top, above), *_factors(node.bottom, not above))
    elif node != build.ONE:
        yield node, above


def _swapped(node: Node, old: Node, new: Node) -> Node:
    return new if node is old else tree.map_children(node, lambda part: _swapped(part, old, new))


def _name(claim: Chain, sides: tuple[Term, Term], order: int | None) -> str:
    kinds = [{type(part) for part in terms.walk(side)} for side in sides]
    symbols = [node for node in tree.walk(claim) if isinstance(node, Symbol)]
    if terms.Sum in kinds[0] | kinds[1]:
        annuities = any(symbol.name == "a" for symbol in symbols)
        if annuities and not any(symbol.name == "A" for symbol in symbols) and order in _TERMS:
            return f"Woolhouse's formula to {_TERMS[order]}"
        return "the Euler–Maclaurin formula"
    if (terms.Integral in kinds[0]) != (terms.Integral in kinds[1]):
        parts = terms.walk(sides[terms.Integral in kinds[0]])
        points = {p.args if isinstance(p, terms.Apply) else p.age for p in parts if isinstance(p, _VALUES)}
        return _RULES.get((len(points), order or 0), "a Taylor expansion")
    return "a Taylor expansion"


_VALUES = terms.Lives | terms.Force | terms.Apply
