"""Which parts of a statement are claimed, and which are the conditions under which they are claimed."""

from __future__ import annotations

from contextlib import suppress

from symlife.errors import SymlifeError
from symlife.notation import tree
from symlife.notation.tree import Node
from symlife.theory.givens.assumptions import is_independence
from symlife.theory.givens.statements import Given, Kind, kind_of, read_given
from symlife.theory.interest.rates import INTEREST_LETTERS
from symlife.theory.reading.survey import bare_name, free_letters, is_bare, parts_of, symbols


def separated(node: Node) -> tuple[list[Node], list[Given]]:
    """The claims in a statement, and the ranges and assumptions that it states for them."""
    if not isinstance(node, tree.All):
        return [node], []
    stated = [part for place, part in enumerate(node.parts) if place not in node.supposed] or [node.parts[0]]
    claims = (
        [part for part in stated if not _is_proviso(part, stated)]
        or [part for part in stated if _kind(part) == Kind.RANGE and not _is_a_bound(part)]
        or [part for part in stated if _kind(part) == Kind.VALUE and _kind(stated[0]) == Kind.VALUE]
        or stated[:1]
    )
    return claims, [read_given(part) for part in node.parts if all(part is not claim for claim in claims)]


def _kind(node: Node) -> Kind | None:
    with suppress(SymlifeError):
        if not any(isinstance(part, tree.Unread) for part in parts_of(node)):
            return kind_of(node)
    return None


def _is_proviso(node: Node, stated: list[Node]) -> bool:
    follows = node is not stated[0]
    if isinstance(node, tree.Assumption):
        return follows or not is_independence(node.words)
    if not isinstance(node, tree.Chain):
        return _kind(node) == Kind.RANGE
    if _kind(node) == Kind.VALUE:
        name, is_a_figure = bare_name(node.sides[0]), not symbols(node.sides[-1])
        others = [part for part in stated if _kind(part) != Kind.VALUE]
        is_used = any(name in free_letters(part) for part in others if _kind(part) != Kind.RANGE)
        if name in INTEREST_LETTERS:
            return is_a_figure and any(_kind(part) in (Kind.FACT, Kind.LAW, Kind.PREMISE) for part in others)
        return is_used or (is_a_figure and follows and bool(others))
    compares_rates = sum(not free_letters(side).isdisjoint(INTEREST_LETTERS) for side in node.sides) > 1
    return _kind(node) == Kind.RANGE and not compares_rates


def _is_a_bound(node: Node) -> bool:
    return not isinstance(node, tree.Chain) or all(is_bare(side) or not symbols(side) for side in node.sides)
