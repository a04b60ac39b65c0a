"""Making one quantity the subject of a formula."""

from __future__ import annotations

from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.solving.working.quantities import leaves


def isolate(subject: Node, left: Node, right: Node) -> Node | None:
    """What the subject equals, if it stands once in `left = right` and can be unwrapped."""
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
    return build.plus(*sorted(map(build.minus, value.terms), key=lambda term: isinstance(term, tree.Minus)))


def _divided(top: Node, bottom: Node) -> Node:
    if isinstance(bottom, tree.Quotient):
        return build.quotient(build.times(bottom.bottom, top), bottom.top)
    return build.quotient(top, bottom)
