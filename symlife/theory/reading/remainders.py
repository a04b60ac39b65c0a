"""Equations with a remainder o(h), which are statements about a limit."""

from __future__ import annotations

from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.theory.reading.survey import formula_letters, free_letters, parts_of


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
    orders: set[Node] = set()

    def without(node: Node) -> Node:
        """A remainder stays one when it is summed, or multiplied by what is bounded and need not vanish."""
        if order := order_of(node):
            orders.add(order)
            return build.ZERO
        if isinstance(node, tree.Times):
            is_scaled = any(is_small(factor) and not isinstance(factor, tree.Plus) for factor in node.factors)
            return node if is_scaled else tree.map_children(node, without)
        is_a_sum = isinstance(node, tree.Plus | tree.Minus) or (
            isinstance(node, tree.BigOperator) and node.kind == "sum" and node.upper != tree.Infinity()
        )
        return tree.map_children(node, without) if is_a_sum else node

    def is_small(factor: Node) -> bool:
        return any(free_letters(order_of(part)) & formula_letters(factor) for part in parts) and not order_of(
            factor
        )

    parts = [*parts_of(left), *parts_of(right)]
    if not any(map(order_of, parts)):
        return None
    first, second = without(left), without(right)
    if len(orders) != 1 or len(names := free_letters(size := orders.pop())) != 1:
        return None
    gap = tree.Quotient(tree.Plus((first, tree.Minus(second))), size)
    return tree.Limit(Symbol(min(names)), build.ZERO, "+", gap, span=(left.span[0], right.span[1]))
