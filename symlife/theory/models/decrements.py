"""Several decrements: how the single tables make up the whole."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from symlife import terms
from symlife.terms import INFINITY, ONE, ZERO, Condition, ForAll, Force, Life, Lives, Term, compare, fresh
from symlife.theory.models.statuses import Single
from symlife.theory.reading.algebra import whole_number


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
