"""Equations with a remainder o(h), which are statements about a limit."""

from __future__ import annotations

from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.theory.reading.survey import free_letters


def order_of(node: Node) -> Node | None:
    """The h of o(h), if the node is that."""
    match node:
        case tree.Minus(operand):
            return order_of(operand)
        case Symbol("o", None, args=(order,)):
            return order
        case tree.Times((Symbol("o", None), order), before_brackets=(0,)):
            return order
    return None


def as_a_limit(left: Node, right: Node) -> Node | None:
    """The limit that is 0 if the sides differ by o(h) as h falls to 0. None where no term is o(h)."""
    sides = [side.terms if isinstance(side, tree.Plus) else (side,) for side in (left, right)]
    orders = {order for side in sides for term in side if (order := order_of(term))}
    if len(orders) != 1 or len(names := free_letters(size := orders.pop())) != 1:
        return None
    first, second = (build.plus(*(term for term in side if not order_of(term))) for side in sides)
    gap = tree.Quotient(tree.Plus((first, tree.Minus(second))), size)
    return tree.Limit(Symbol(min(names)), build.ZERO, "+", gap, span=(left.span[0], right.span[1]))
