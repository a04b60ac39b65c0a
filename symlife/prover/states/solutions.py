"""Rows that the laws determine. Solutions of a linear system that agree at a point are equal."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from symlife.prover.states.quantities import Quantities
from symlife.prover.toolkit import (
    ONE,
    ZERO,
    Atom,
    Form,
    Scope,
    Split,
    Stuck,
    Undefined,
    add,
    algebra,
    derivative,
    inverse,
    is_zero,
    letter,
    lift,
    normalise,
    number,
)
from symlife.terms import INFINITY, Cases, Compare, Syntax, Term, Var, fresh, letters
from symlife.terms.states import Age, Intensity, StateTerm, has_states, replaced

Row = list[Form]
# From a generator matrix, the first state, the age that the matrix is a function of, and the first age.
Solver = Callable[[Sequence[Row], int, Atom, Form, Scope], Row | None]

UNIQUENESS = "a solution of Kolmogorov's equations, checked by differentiation"
MOST_STEPS = 2000
_MOST_TERMS = 150


def solved_row(
    quantities: Quantities, solver: Solver, origin: int, start: Form, end: Form, scope: Scope
) -> Row | None:
    """The solver's row, once it is seen to start rightly and to meet the forward equations."""
    age, states = quantities.moving_age(start), quantities.chain.states
    inside, reach = scope.over(age, start, end), quantities.chain.reach(origin)
    try:
        rates = [
            [quantities.rate(number(i), number(j), age.form, inside) if i in reach else ZERO for j in states]
            for i in states
        ]
        if any(quantities.register.within(rate) for line in rates for rate in line):
            return None
        if not (proposed := solver(rates, origin, age, start, inside)):
            return None
        # To read it again shows that it has no pole on the way.
        row = [entry if entry.modelled else normalise(lift(entry), inside.aside()) for entry in proposed]
        for j, entry in zip(states, row, strict=True):
            flow = add(row[k] * rates[k][j] for k in states)
            first = algebra.substitute(entry, {age: start}, scope)
            if not (is_zero(derivative(entry, age, inside) - flow) and is_zero(first - int(j == origin))):
                return None
        scope.used(UNIQUENESS)
        return [algebra.substitute(entry, {age: end}, scope) for entry in row]
    except Split as split:
        if age not in split.form.atoms:
            raise
    except (Stuck, Undefined):
        pass
    return None


def step_count(quantities: Quantities, start: Form, end: Form) -> int | None:
    """How many of the chain's own steps lead from one age to the other."""
    count = (
        ((end - start) * inverse(number(quantities.chain.step))).constant if quantities.chain.step else None
    )
    return int(count) if count is not None and count.denominator == 1 and 0 <= count <= MOST_STEPS else None


def stepped_row(quantities: Quantities, row: Row, age: Form, scope: Scope) -> Row:
    """The row after one more of the chain's own steps, which starts at this age."""
    after = [ZERO for _ in row]
    for law in (law for law in quantities.chain.laws if row[law.origin]):
        after[law.target] += row[law.origin] * quantities.by_law(law, age, scope)
    if sum(len(entry.terms) for entry in after) > _MOST_TERMS:
        raise Stuck("the product of the steps is too long to write out")
    return after


def unit_row(quantities: Quantities, origin: int) -> Row:
    return [ONE if state == origin else ZERO for state in quantities.chain.states]


def counts_from(node: Any, name: str, age: Term | None = None) -> bool:
    """Whether the letter stands only as the origin of the ages, in the terms and in their laws alike."""

    def is_free(part: Term) -> bool:
        part = replaced(part, lambda one: isinstance(one, Age) and age)
        with suppress(Split, Stuck, Undefined):
            return name not in letters(part) or letter(name) not in normalise(part, Scope().unchecked()).atoms
        return False

    if isinstance(node, StateTerm):
        ages = (node.age,) if isinstance(node, Intensity) else (node.start, node.end)
        laws = (counts_from(law.formula, name, Var(name) + fresh("u")) for law in node.chain.laws)
        return all(one == INFINITY or is_free(one - Var(name)) for one in ages) and all(laws)
    if isinstance(node, Compare) and not has_states(node):
        return is_free(node.left - node.right)
    if isinstance(node, Term) and not has_states(node) and not isinstance(node, Cases):
        return is_free(node)
    parts = node if isinstance(node, tuple) else vars(node).values() if isinstance(node, Syntax) else ()
    return all(counts_from(part, name, age) for part in parts)
