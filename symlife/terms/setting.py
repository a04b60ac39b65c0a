"""All that the kernel may assume. Each `given` is the text that the assumption came from."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any, Protocol

from symlife.allowance import remembered
from symlife.records import Tree, record
from symlife.terms import ZERO, Condition, Force, Life, Lives, S, Term, letters, map_parts, substitute
from symlife.terms.signatures import Signature


@record
class Fact:
    condition: Condition
    given: str = ""  # empty for the standing reading of a letter, such as t ≥ 0


@record
class Value:
    """A letter that a given fixes: i = 0.05, or c_j = q^(j)/q^(τ)."""

    letter: str
    term: Term
    given: str


@record
class Definition(Tree):
    """Part of a model. `define` gives a term for an ℓ or μ, or returns its argument to leave it be.

    `kind` is "select" (the join to the ultimate table), "law" or "fractional" (an interpolation).
    `define` is a frozen dataclass that can be called, and no closure, so that a setting is plain data.
    """

    kind: str
    define: Callable[[Lives | Force], Term]
    givens: tuple[str, ...]


class Tabulated(Protocol):
    """Exact values of ℓ at whole ages."""

    @property
    def name(self) -> str: ...

    @property
    def last_age(self) -> int:
        """The last age with a value of ℓ, which is 0 there if the table is closed."""

    def lives(self, life: Life, age: int) -> Fraction | None: ...

    def leavers(self, life: Life, age: int) -> Fraction | None:
        """The number who leave by `life.cause` in the year from `age`."""


@record
class Setting(Tree):
    whole: frozenset[str] = frozenset()  # the letters that are whole numbers
    ranges: tuple[Fact, ...] = ()  # conditions on letters alone
    values: tuple[Value, ...] = ()  # no value mentions a letter that has one
    definitions: tuple[Definition, ...] = ()  # applied in order, each once, after the values
    facts: tuple[Fact, ...] = ()  # conditions on the model: data, and premises that hold for all t
    unknowns: frozenset[str] = frozenset()  # the letters that the facts may be solved for
    causes: Term | None = None  # the number of decrements: a number or a letter
    table: Tabulated | None = None
    bases: tuple[Term, ...] = ()  # such as 1 + i, kept whole: its high powers are costly to expand
    signatures: tuple[Signature, ...] = ()  # of the unknown functions, other than ℓ and μ

    def without(self, givens: Collection[str]) -> Setting:
        """With the data and ranges of these givens left out."""
        facts = tuple(fact for fact in self.facts if fact.given not in givens)
        return replace(
            self, facts=facts, ranges=tuple(fact for fact in self.ranges if fact.given not in givens)
        )

    def of_the_givens(self) -> Setting:
        """Without the letters that only a claim brings in, so that one result serves every claim."""
        stated = (fact.condition for fact in (*self.facts, *self.ranges) if fact.given or fact in self.facts)
        names = letters((*stated, *(value.term for value in self.values), self.causes))
        names |= letters(self.unfold(Lives(Life(), ZERO))) if self.definitions else set()
        ranges = tuple(fact for fact in self.ranges if letters(fact.condition) <= names)
        return replace(self, whole=self.whole & names, ranges=ranges)

    def unfold(self, node: S) -> S:
        """The term or condition in the model that the values and definitions describe."""
        values = {value.letter: value.term for value in self.values}
        if not values:
            return defined(node, self.definitions)
        # A law's formula may bring in further letters that have values.
        return substitute(defined(substitute(node, values), self.definitions), values)


def defined(node: S, definitions: Iterable[Definition]) -> S:
    for definition in definitions:
        node = _rewrite(node, definition)
    return node


def _rewrite(node: Any, definition: Definition) -> Any:
    node = map_parts(node, lambda part: _rewrite(part, definition))
    return _by_definition(node, definition) if isinstance(node, Lives | Force) else node


@remembered(1024)
def _by_definition(node: Lives | Force, definition: Definition) -> Term:
    return definition.define(node)
