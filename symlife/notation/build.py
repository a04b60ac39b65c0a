"""Tidy trees from parts: sums and products are flat, signs are in front, and zeros and ones are left out."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from symlife.notation.tree import (
    BigOperator,
    Chain,
    Evaluated,
    Limit,
    Minus,
    Node,
    Number,
    Plus,
    Power,
    Quotient,
    Relation,
    Symbol,
    Times,
    children,
    map_children,
)

ZERO, ONE = Number(Fraction(0)), Number(Fraction(1))


def number(value: Fraction | int, places: int | None = None) -> Node:
    """A whole number or a fraction, exactly. With `places` it is a decimal, rounded to so many."""
    if places is not None:
        return decimal(value, places)
    if value < 0:
        return Minus(number(-value))
    top = Number(Fraction(value.numerator))
    return top if value.denominator == 1 else Quotient(top, Number(Fraction(value.denominator)))


def decimal(value: Fraction | int | str, places: int | None = None) -> Node:
    """A decimal, rounded to `places`. Without them it is exact, and a fraction if it would never end."""
    exact = Fraction(value)
    if places is None:
        places = decimal_places(exact)
        if places is None:
            return number(exact)
    size = Fraction(int(abs(exact) * 10**places + Fraction(1, 2)), 10**places)
    return Minus(Number(size, places)) if exact < 0 and size else Number(size, places)


def decimal_places(value: Fraction) -> int | None:
    """How many places the value has as a decimal, or None if it never ends."""
    rest, counts = value.denominator, []
    for prime in (2, 5):
        counts.append(0)
        while rest % prime == 0:
            rest //= prime
            counts[-1] += 1
    return max(counts) if rest == 1 else None


def letter(name: str, **slots: Any) -> Symbol:
    return Symbol(name, **slots)


def plus(*terms: Node) -> Node:
    flat = [part for term in terms for part in (term.terms if isinstance(term, Plus) else (term,))]
    kept = [term for term in flat if term != ZERO]
    return Plus(tuple(kept)) if len(kept) > 1 else kept[0] if kept else ZERO


def minus(node: Node) -> Node:
    return node.operand if isinstance(node, Minus) else node if node == ZERO else Minus(node)


def times(*factors: Node) -> Node:
    kept, negative, pending = [], False, list(factors[::-1])
    while pending:
        factor = pending.pop()
        if isinstance(factor, Minus):
            negative = not negative
            pending.append(factor.operand)
        elif isinstance(factor, Times):
            pending += factor.factors[::-1]
        elif factor != ONE:
            kept.append(factor)
    product = ZERO if ZERO in kept else Times(tuple(kept)) if len(kept) > 1 else kept[0] if kept else ONE
    return minus(product) if negative else product


def quotient(top: Node, bottom: Node) -> Node:
    if isinstance(top, Minus):
        return minus(quotient(top.operand, bottom))
    if isinstance(bottom, Minus):
        return minus(quotient(top, bottom.operand))
    return top if bottom == ONE else Quotient(top, bottom)


def power(base: Node, exponent: Node) -> Node:
    return base if exponent == ONE else ONE if exponent == ZERO else Power(base, exponent)


def chain(*parts: Node | str) -> Chain:
    """Sides and signs by turns: `chain(zero, "<=", t, "<", one)`."""
    sides = tuple(part for part in parts if isinstance(part, Node))
    return Chain(sides, tuple(Relation(part) for part in parts if isinstance(part, str)))


def equation(left: Node, right: Node) -> Chain:
    return chain(left, "=", right)


def mentions(node: Node, symbol: Node) -> bool:
    """Whether the symbol stands free in the node: an integral over t does not mention t."""
    if node == symbol:
        return True
    if isinstance(node, BigOperator | Limit | Evaluated) and node.variable == symbol:
        outside = (child for child in children(node) if child is not node.body and child is not node.variable)
        return any(mentions(child, symbol) for child in outside)
    return any(mentions(child, symbol) for child in children(node))


def substitute(node: Node, values: Mapping[Any, Node]) -> Node:
    """The node with each free occurrence of a key replaced by its value. Nothing is worked out."""
    if node in values:
        return values[node]
    if isinstance(node, BigOperator | Limit | Evaluated) and node.variable in values:
        inner = {key: value for key, value in values.items() if key != node.variable}
        bound = (id(node.body), id(node.variable))
        return map_children(node, lambda child: substitute(child, inner if id(child) in bound else values))
    return map_children(node, lambda child: substitute(child, values))
