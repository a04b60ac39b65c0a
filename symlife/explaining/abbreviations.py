"""A formula in ℓ, with the actuarial symbols put back where they make it shorter."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from symlife.notation import build
from symlife.notation.tree import BigOperator, Node, Number, Plus, Quotient, Symbol, Times, map_children, walk


def abbreviated(node: Node, inside: bool = False) -> Node:
    """∫ℓμ over a year becomes d, and within a sum or an integral ℓ(x+t)/ℓ(x) becomes ₜpₓ."""
    if leavers := _leavers(node):
        return leavers
    node = map_children(node, lambda child: abbreviated(child, inside or isinstance(node, BigOperator)))
    return _survival(node) if inside and isinstance(node, Quotient) else node


def _factors(node: Node) -> list[Node]:
    return list(node.factors) if isinstance(node, Times) else [node]


def _gap(late: Node, early: Node) -> Node | None:
    """late − early, where that takes no more than striking out terms."""
    kept, struck = (list(age.terms) if isinstance(age, Plus) else [age] for age in (late, early))
    years = sum((part.value for part in kept if isinstance(part, Number)), Fraction(0))
    years -= sum(part.value for part in struck if isinstance(part, Number))
    kept = [part for part in kept if not isinstance(part, Number)]
    for part in (part for part in struck if not isinstance(part, Number)):
        if part not in kept:
            return None
        kept.remove(part)
    return build.plus(*kept, build.number(years)) if years >= 0 and (kept or years) else None


def survival_symbol(end: Node, start: Node) -> Symbol | None:
    """ₜpₓ, where the two are ℓ(x + t) and ℓ(x) of one life."""
    if not (isinstance(start, Symbol) and isinstance(end, Symbol) and start.sub and end.sub):
        return None
    years = _gap(end.sub, start.sub) if start.name == "l" and replace(end, sub=start.sub) == start else None
    return replace(start, name="p", left=None if years == build.ONE else years) if years else None


def _survival(node: Quotient) -> Node:
    above, below = _factors(node.top), _factors(node.bottom)
    for start in list(below):
        for index, end in enumerate(above):
            if symbol := survival_symbol(end, start):
                above[index] = symbol
                below.remove(start)
                break
    return build.quotient(build.times(*above), build.times(*below))


def _leavers(node: Node) -> Node | None:
    if not (isinstance(node, BigOperator) and node.kind == "integral" and node.lower and node.upper):
        return None
    symbols = {part.name: part for part in _factors(node.body) if isinstance(part, Symbol)}
    if len(_factors(node.body)) != 2 or symbols.keys() != {"l", "mu"} or symbols["l"].primes:
        return None
    if any(part.sub != node.variable for part in symbols.values()) or any(
        part == node.variable for part in walk(node.lower)
    ):
        return None
    if not (years := _gap(node.upper, node.lower)):
        return None
    return replace(symbols["mu"], name="d", sub=node.lower, left=None if years == build.ONE else years)
