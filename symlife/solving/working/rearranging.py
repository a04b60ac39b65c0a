"""Making one quantity the subject of a formula."""

from __future__ import annotations

from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.solving.working.quantities import is_quantity, leaves


def isolate(subject: Node, left: Node, right: Node) -> Node | None:
    """Return what the subject equals, if its terms can be collected or it can be unwrapped."""
    if gathered := collected(subject, left, right):
        return _divided(gathered[1], gathered[0])
    if [*leaves(left), *leaves(right)].count(subject) != 1:
        return None
    side, value = (left, right) if subject in leaves(left) else (right, left)
    while side != subject:
        inner = next(part for part in tree.children(side) if subject in leaves(part))
        undone = _undo(side, inner, value)
        if undone is None:
            return None
        side, value = inner, undone
    return value


def collected(subject: Node, left: Node, right: Node) -> tuple[Node, Node] | None:
    """Return a and b of a·subject = b, where it stands more than once in the equation."""
    if [*leaves(left), *leaves(right)].count(subject) < 2:
        return None
    for one, other in (left, right), (right, left):
        if isinstance(one, tree.Quotient) and subject in leaves(one.bottom):
            left, right = one.top, build.times(other, one.bottom)
    first, second = linear(subject, left), linear(subject, right)
    if first is None or second is None:
        return None
    if not first[0]:
        first, second = second, first
    factor, rest = (
        [*one, *map(build.minus, other)] for one, other in ((first[0], second[0]), (second[1], first[1]))
    )
    return _positives_first(factor), _positives_first(rest)


def linear(subject: Node, node: Node) -> tuple[list[Node], list[Node]] | None:
    """Return the terms of a and of b, if the node is a·subject + b."""
    if node == subject:
        return [build.ONE], []
    if not _holds(node, subject):
        return [], list(node.terms) if isinstance(node, tree.Plus) else [node]
    inner, *others = (part for part in tree.children(node) if _holds(part, subject))
    if isinstance(node, tree.Plus):
        lines = [line for term in node.terms if (line := linear(subject, term))]
        slopes, levels = ([term for line in lines for term in line[side]] for side in (0, 1))
        return (slopes, levels) if len(lines) == len(node.terms) else None
    if others or not (line := linear(subject, inner)):
        return None
    slopes, levels = ([_in_place_of(inner, term, node) for term in terms] for terms in line)
    is_a_multiple = isinstance(node, tree.Minus | tree.Times) or (
        isinstance(node, tree.Quotient) and inner is node.top
    )
    return (slopes, levels) if is_a_multiple else None


def _holds(node: Node, subject: Node) -> bool:
    return node == subject or (
        not is_quantity(node) and any(_holds(part, subject) for part in tree.children(node))
    )


def _in_place_of(inner: Node, term: Node, multiple: Node) -> Node:
    if isinstance(multiple, tree.Quotient):
        return build.quotient(term, multiple.bottom)
    if not isinstance(multiple, tree.Times):
        return build.minus(term)
    others = [factor for factor in multiple.factors if factor is not inner]
    sign, size = (build.minus, term.operand) if isinstance(term, tree.Minus) else (build.plus, term)
    if isinstance(size, tree.Quotient) and size.top == build.ONE:
        return sign(tree.Quotient(build.times(*others), size.bottom))
    return build.times(term, *others) if isinstance(size, tree.Number) else build.times(*others, term)


def _positives_first(terms: list[Node]) -> Node:
    return build.plus(*sorted(terms, key=lambda term: isinstance(term, tree.Minus)))


def _undo(outer: Node, inner: Node, value: Node) -> Node | None:
    """What `inner` equals, where `outer` equals `value`."""
    match outer:
        case tree.Plus(terms):
            return build.plus(value, *(build.minus(term) for term in terms if term is not inner))
        case tree.Minus():
            return _negated(value)
        case tree.Times(factors):
            return _divided(value, build.times(*(factor for factor in factors if factor is not inner)))
        case tree.Quotient(top, bottom):
            return build.times(bottom, value) if inner is top else _divided(top, value)
        case tree.Power(base, exponent) if inner is base:
            return build.power(value, _divided(build.ONE, exponent))
        case tree.Power(base, _):
            return _log(value) if base == Symbol("e") else _divided(_log(value), _log(base))
        case tree.Function("exp"):
            return _log(value)
        case tree.Function("log"):
            return tree.Power(Symbol("e"), value)
        case tree.Function("sqrt"):
            return tree.Power(value, build.number(2))
    return None


def _log(value: Node) -> Node:
    return tree.Function("log", (value,))


def _negated(value: Node) -> Node:
    if not isinstance(value, tree.Plus):
        return build.minus(value)
    return _positives_first(list(map(build.minus, value.terms)))


def _divided(top: Node, bottom: Node) -> Node:
    if isinstance(bottom, tree.Quotient):
        return build.quotient(build.times(bottom.bottom, top), bottom.top)
    return build.quotient(top, bottom)
