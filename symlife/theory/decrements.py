"""Several decrements: how many there are, and how the single tables make up the whole."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from symlife.kernel import terms
from symlife.kernel.terms import (
    INFINITY,
    ONE,
    ZERO,
    Condition,
    ForAll,
    Force,
    Life,
    Lives,
    Term,
    Var,
    compare,
    fresh,
)
from symlife.notation import tree
from symlife.notation.tree import Node
from symlife.theory.algebra import whole_number
from symlife.theory.statuses import Single
from symlife.theory.survey import (
    bare_name,
    cause_indices,
    cause_name,
    free_letters,
    names_a_cause,
    over_causes,
    parts_of,
    symbols,
)

_INDICES = frozenset("ijkmn")


def cause_names(nodes: list[Node]) -> list[str]:
    """Decrements that are called by a name, as in q⁽ᵈ⁾ and q^(lapse), in the order in which they come."""
    bound = {bare_name(operator.variable) for operator in _operators(nodes)}
    names = (cause_name(index) for node in nodes for index in cause_indices(node))
    return [name for name in dict.fromkeys(names) if name not in {"", "tau", *_INDICES, *bound}]


def index_letters(nodes: list[Node]) -> list[str]:
    """The free letters that stand for a decrement."""
    named = {bare_name(index) for node in nodes for index in cause_indices(node)} & _INDICES
    return sorted(name for name in named if any(name in free_letters(node) for node in nodes))


def highest_index(nodes: list[Node]) -> Fraction:
    indices = [index for node in nodes for index in cause_indices(node)]
    indices += [operator.upper for operator in _operators(nodes) if operator.upper]
    numbered = max((index.value for index in indices if isinstance(index, tree.Number)), default=Fraction(0))
    return numbered + len(cause_names(nodes))


def counting_letter(nodes: list[Node]) -> str:
    """The m of a sum over j = 1, …, m."""
    return next((name for operator in _operators(nodes) if (name := bare_name(operator.upper))), "")


def number_of_decrements(nodes: list[Node], implied: bool) -> Term | None:
    """The highest index named, or any number where an index is a letter."""
    if not implied and not any(map(cause_indices, nodes)):
        return None
    if name := counting_letter(nodes):
        return Var(name)
    highest, operators = highest_index(nodes), _operators(nodes)
    limited = any(operator.upper for operator in operators)
    if (
        highest
        and not (highest == 1 and cause_names(nodes))
        and (limited or not (index_letters(nodes) or operators))
    ):
        return terms.term(int(highest))
    return Var("m#decrements" if m_is_a_frequency(nodes) else "m")


def m_is_a_frequency(nodes: list[Node]) -> bool:
    uses = (symbol for symbol in symbols(*nodes) if not names_a_cause(symbol))
    return any("m" in free_letters(symbol) and symbol.name != "m" for symbol in uses)


def _operators(nodes: list[Node]) -> list[tree.BigOperator]:
    found = (part for node in nodes for part in parts_of(node) if isinstance(part, tree.BigOperator))
    return [operator for operator in found if operator.kind != "integral" and over_causes(operator)]


def from_single_tables(
    value: Lives | Force, count: Term, single: Callable[[Lives | Force], Term] = lambda value: value
) -> Term:
    """ℓ^τ is the product of the single tables' ℓ, and μ^τ is the sum of their forces."""

    def part(j: Term) -> Term:
        return single(type(value)(replace(value.life, cause=j), value.age))

    if number := whole_number(count):
        parts = tuple(part(terms.term(j)) for j in range(1, number + 1))
        return terms.Mul(parts) if isinstance(value, Lives) else terms.Add(parts)
    j = fresh("j")
    return (terms.Product if isinstance(value, Lives) else terms.Sum)(j, ONE, count, part(j))


def forces_add_up(life: Life, start: Term, count: Term) -> Condition:
    t = fresh("t")
    total = Force(life, start + t)
    return ForAll(t, False, compare(t, ">=", 0), compare(from_single_tables(total, count), "=", total))


def independent_of_time(life: Single, cause: Term) -> Condition:
    """Pr[T ≤ t, J = j] = Pr[T ≤ t] Pr[J = j], for all t."""
    t = fresh("t")
    leaving = replace(life, cause=cause)
    product = life.failure(ZERO, t) * leaving.failure(ZERO, INFINITY)
    return ForAll(t, False, compare(t, ">=", 0), compare(leaving.failure(ZERO, t), "=", product))
