"""The symbols for a contract's amounts, probabilities and unit benefits."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction

from symlife.notation import build, tree
from symlife.notation.tree import Node, Number, Symbol
from symlife.theory.contracts.cash_flows import (
    YEAR,
    CashFlow,
    Role,
    When,
    after,
    at_a_time,
    is_nothing,
    less,
)
from symlife.theory.reading.survey import free_letters

Part = tuple[Role, Node, Node]  # an amount, and the value of 1 paid in the same way


def aged(life: Node, years: Node) -> Node:
    if is_nothing(years):
        return life
    if isinstance(life, tree.Joint | tree.Last):
        return type(life)(tuple(aged(part, years) for part in life.parts))
    return after(life, years)


def policy_value(t: Node, label: str) -> Symbol:
    return Symbol("V", left=t, label=label)


def amount_in_year(flow: CashFlow, year: Node) -> Node:
    time = less(year, build.ONE) if flow.when == When.IN_ADVANCE else year
    if flow.index is None:
        return flow.amount
    if isinstance(year, Number) and isinstance(time, Number):
        return folded(at_a_time(flow.amount, {flow.index: year if flow.index == YEAR else time}))
    return build.substitute(flow.amount, {flow.index: year if flow.index == YEAR else time})


def folded(node: Node) -> Node:
    """With its sums and products of numerals worked out."""
    node = tree.map_children(node, folded)
    if isinstance(node, tree.Plus | tree.Times):
        parts = list(tree.children(node))
        numbers = [value for part in parts if (value := _number(part)) is not None]
        others = [part for part in parts if _number(part) is None]
        if isinstance(node, tree.Times):
            return build.times(build.decimal(math.prod(numbers, start=Fraction(1))), *others)
        return build.plus(*others, build.decimal(sum(numbers, Fraction(0))))
    return build.power(node.base, node.exponent) if isinstance(node, tree.Power) else node


def _number(node: Node) -> Fraction | None:
    if isinstance(node, tree.Minus) and isinstance(node.operand, Number):
        return -node.operand.value
    return node.value if isinstance(node, Number) else None


def benefit_symbol(name: str, status: Node, m: Node | None, accent: str = "") -> Symbol:
    return Symbol(name, status, accent="bar" if m is None else accent, upper=None if m == build.ONE else m)


def with_a_term(life: Node, years: Node) -> Node:
    return tree.Joint((*(life.parts if isinstance(life, tree.Joint) else (life,)), tree.Angle(years)))


def pure_endowment(life: Node, years: Node) -> Node:
    return build.ONE if is_nothing(years) else Symbol("E", life, left=years)


def surviving(life: Node, years: Node, flow: CashFlow | None) -> Node:
    total = Symbol("tau") if flow and (flow.cause or flow.excepted) else None
    return (
        build.ONE
        if is_nothing(years)
        else Symbol("p", life, left=None if years == build.ONE else years, upper=total)
    )


def leaving(flow: CashFlow, life: Node, years: Node | None) -> Node:
    """The probability of a claim within some years, or with none its force."""
    return by_cause(
        flow, Symbol("q", life, left=None if years == build.ONE else years) if years else Symbol("mu", life)
    )


def by_cause(flow: CashFlow, symbol: Symbol) -> Node:
    if flow.cause or not flow.excepted:
        return replace(symbol, upper=flow.cause)
    return build.plus(
        replace(symbol, upper=Symbol("tau")),
        *(build.minus(replace(symbol, upper=cause)) for cause in flow.excepted),
    )


def collected(parts: list[Part]) -> dict[Node, Node]:
    """The amounts that are paid in each way, added up."""
    amounts: dict[Node, list[Node]] = {}
    for _, amount, unit in parts:
        amounts.setdefault(unit, []).append(amount)
    return {
        unit: build.plus(*sorted(each, key=lambda amount: not free_letters(amount) & {"P", "G"}))
        for unit, each in amounts.items()
    }


def added(amounts: dict[Node, Node]) -> Node:
    return build.plus(*(build.times(amount, unit) for unit, amount in amounts.items()))
