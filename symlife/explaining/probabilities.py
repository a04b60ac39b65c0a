"""A formula in ℓ, rewritten in the probabilities of its first age, as a textbook gives fractional ages."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from symlife import terms
from symlife.explaining.symbols import in_lives, survival
from symlife.explaining.textbook import textbook
from symlife.notation import build
from symlife.notation.tree import Node, Symbol, Times, map_children, walk
from symlife.terms import Condition, Integral, Life, Lives, Term, Var, compare
from symlife.terms.setting import Setting
from symlife.theory.glossary import is_actuarial
from symlife.theory.spelling import spell


def in_probabilities(term: Term, setting: Setting) -> Iterator[Node]:
    """Through p, and through q. These are proposals, and there is none unless every ℓ cancels."""
    for variant in _with_the_total_split(term, setting):
        for letter in "pq":
            if node := _Rewriting(variant, setting, letter).node():
                yield node


def _with_the_total_split(term: Term, setting: Setting) -> Iterator[Term]:
    """The term, and the same with ℓ⁽τ⁾ as the product of the single tables' ℓ."""
    yield term
    if isinstance(count := setting.causes, terms.Num) and any(part.life.cause for part in _lives(term)):
        causes = [terms.term(index + 1) for index in range(int(count.value))]

        def split(node: Any) -> Any:
            if isinstance(node, Lives) and node.life.cause is None:
                return math.prod(Lives(replace(node.life, cause=cause), node.age) for cause in causes)
            return terms.map_parts(node, split)

        yield split(term)


def _lives(term: Term) -> list[Lives]:
    """Those at ages that no integral or sum moves."""
    found = (part for part in terms.walk(term) if isinstance(part, Lives))
    return [part for part in dict.fromkeys(found) if not any("#" in name for name in terms.letters(part))]


def _durations_first(node: Node) -> Node:
    """t·qₓ, which is how it is said."""
    node = map_children(node, _durations_first)
    if not isinstance(node, Times):
        return node
    return build.times(*sorted(node.factors, key=lambda part: any(map(is_actuarial, _symbols(part)))))


def _symbols(node: Node) -> Iterator[Symbol]:
    return (part for part in walk(node) if isinstance(part, Symbol))


class _Rewriting:
    """Each probability is a letter while the formula is simplified."""

    def __init__(self, term: Term, setting: Setting, letter: str) -> None:
        self.term, self.setting, self.letter = term, setting, letter
        self.letters: dict[Node, Var] = {}
        self.ranges: list[Condition] = []
        lives = _lives(term)
        self.first: dict[Life, Lives] = {}
        for start in lives:
            later = (end for end in lives if end.life == start.life and end != start)
            if all(survival(start, end) for end in later):
                self.first[start.life] = start

    def node(self) -> Node | None:
        simple = self._simplified(self._in_letters(self.term))
        meanings = {spell(letter): symbol for symbol, letter in self.letters.items()}
        node = _durations_first(build.substitute(self._spelt(simple), meanings))
        left = any(build.mentions(node, self._spelt(start)) for start in self.first.values())
        return None if left or not meanings else node

    def _spelt(self, term: Term) -> Node:
        return in_lives(term, self.setting)

    def _simplified(self, term: Term) -> Term:
        if isinstance(term, Integral):
            return replace(term, body=self._simplified(term.body))
        return textbook(term, self.setting, self.ranges)

    def _letter(self, symbol: Node) -> Var:
        if symbol not in self.letters:
            letter = self.letters[symbol] = Var(f"w_{len(self.letters)}")
            self.ranges += [compare(letter, ">", 0), compare(letter, "<", 1)]
        return self.letters[symbol]

    def _in_letters(self, node: Any) -> Any:
        if isinstance(node, Lives) and node.life in self.first:
            start = self._spelt(self.first[node.life])
            if node == self.first[node.life]:
                return self._letter(start)
            if (ratio := survival(self.first[node.life], node)) and isinstance(
                symbol := self._spelt(ratio), Symbol
            ):
                chance = self._letter(replace(symbol, name=self.letter))
                return self._letter(start) * (chance if self.letter == "p" else 1 - chance)
        if isinstance(node, Integral) and isinstance(leavers := self._spelt(node), Symbol):
            for life, lives in self.first.items():
                if life.cause is None and lives.age == node.lower:
                    return self._letter(self._spelt(lives)) * self._letter(replace(leavers, name="q"))
        return terms.map_parts(node, self._in_letters)
