"""Givens that state a probability for every duration, such as ₜpₓ⁰⁰ = exp(−0.05t). They are put in for it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from symlife import terms
from symlife.prover.toolkit import Scope, Split, Stuck, Undefined, normalise
from symlife.terms import TRUE, And, Cases, Compare, Condition, ForAll, S, Term, Var, compare, conjuncts, term
from symlife.terms.setting import Fact
from symlife.terms.states import Occupancy, Transition, has_states, indices, replaced


class Formula(NamedTuple):
    subject: Transition | Occupancy
    value: Term
    variables: tuple[Var, ...]
    within: Condition
    given: str


def formulas_in(facts: Iterable[Fact]) -> Iterator[Formula]:
    for fact in facts:
        body, variables, ranges = fact.condition, list[Var](), list[Condition]()
        while isinstance(body, ForAll):
            variable = body.variable
            ranges += [*conjuncts(body.within), *[compare(terms.floor(variable), "=", variable)] * body.whole]
            variables, body = [*variables, variable], body.body
        match body:
            case Compare(Transition() | Occupancy() as subject, "=", value) if variables and not has_states(
                value
            ):
                yield Formula(subject, value, tuple(variables), And(tuple(ranges)), fact.given)


def put_in(node: S, formulas: list[Formula], used: list[str]) -> S:
    """The entry of a row that alone has no formula is what the others leave of 1."""

    def value(part: Transition | Occupancy) -> Term | None:
        for formula in formulas:
            if (values := _matched(formula, part)) is not None:
                used.append(formula.given)
                found, within = (terms.substitute(one, values) for one in (formula.value, formula.within))
                assert isinstance(found, Term) and isinstance(within, Condition)
                return Cases(((within, found), (TRUE, part)))
        return None

    def change(part: object) -> Term | None:
        if not isinstance(part, Transition | Occupancy):
            return None
        if (found := value(part)) or not (
            isinstance(part, Transition) and isinstance(part.origin, terms.Num)
        ):
            return found or part
        row = [term(state) for state in part.chain.reach(int(part.origin.value))]
        others = [value(replace(part, target=state)) for state in row if state != part.target]
        is_last = part.chain.names and part.target in row and others and all(others)
        return 1 - terms.Add(tuple(filter(None, others))) if is_last else part

    return replaced(node, change) if formulas else node


def _matched(formula: Formula, part: Transition | Occupancy) -> dict[str, Term] | None:
    """The values of the formula's variables, each of which is its first age or its duration."""
    subject, values = formula.subject, {}
    if type(subject) is not type(part) or indices(subject) != indices(part) or part.end == terms.INFINITY:
        return None
    for own, other in (subject.start, part.start), (subject.end - subject.start, part.end - part.start):
        if variable := next((one for one in formula.variables if _are_equal(own, one)), None):
            values[variable.name] = other
        elif not _are_equal(own, other):
            return None
    return values if len(values) == len(formula.variables) else None


def _are_equal(first: Term, second: Term) -> bool:
    with suppress(Split, Stuck, Undefined):
        return not normalise(first - second, Scope())
    return False
