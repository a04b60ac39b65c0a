"""Equations with a remainder o(h), which are statements about a limit."""

from __future__ import annotations

from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.theory.reading.survey import free_letters, parts_of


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
        """A remainder stays one when it is summed, or multiplied by what does not depend on h."""
        if order := order_of(node):
            orders.add(order)
            return build.ZERO
        if isinstance(node, tree.Times):
            rest = [factor for factor in node.factors if not any(map(order_of, parts_of(factor)))]
            is_steady = not any(factor == build.ZERO or small & free_letters(factor) for factor in rest)
            return (
                tree.map_children(node, without) if is_steady and len(rest) + 1 == len(node.factors) else node
            )
        is_a_sum = isinstance(node, tree.Plus | tree.Minus) or (
            isinstance(node, tree.BigOperator) and node.kind == "sum" and node.upper != tree.Infinity()
        )
        return tree.map_children(node, without) if is_a_sum else node

    small = set[str]().union(
        *(free_letters(order_of(part)) for side in (left, right) for part in parts_of(side))
    )
    if not small:
        return None
    first, second = without(left), without(right)
    if len(orders) != 1 or len(names := free_letters(size := orders.pop())) != 1:
        return None
    gap = tree.Quotient(tree.Plus((first, tree.Minus(second))), size)
    return tree.Limit(Symbol(min(names)), build.ZERO, "+", gap, span=(left.span[0], right.span[1]))
