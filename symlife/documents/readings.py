"""What else a step may have said: scanning loses marks, and some authors leave them off."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from symlife.documents.parts import Habits
from symlife.documents.shapes import makeup
from symlife.documents.statements import Link
from symlife.notation import tree
from symlife.notation.scanned import readings
from symlife.notation.tree import Node, Symbol

MAX_READINGS = 12


def other_readings(link: Link, habits: Habits) -> list[tuple[Link, str]]:
    """Each with a note that says how it was read, likeliest first."""
    found = [
        (replace(link, left=chain.sides[0], right=chain.sides[1]), note)
        for chain, note in _readings(link, habits)
        # `tq_x = t q_x` is no claim that a thing equals itself.
        if isinstance(chain, tree.Chain) and len(chain.sides) == 2 and chain.sides[0] != chain.sides[1]
    ]
    return found[:MAX_READINGS]


def _readings(link: Link, habits: Habits) -> Iterator[tuple[Node, str]]:
    symbols = [part for part in tree.walk(link.chain) if isinstance(part, Symbol)]
    if habits.is_scanned or not any(symbol.left or symbol.deferred or symbol.upper for symbol in symbols):
        yield from ((reading.node, reading.note) for reading in readings(link.text))
    if habits.is_scanned and (restored := _with_durations(link.chain)) != link.chain:
        yield restored, "reading p under an integral as having lost its left subscript"
    if (continuous := _fully_continuous(link.chain)) != link.chain:
        yield continuous, "reading a barred premium or reserve as that of a fully continuous policy"
    if not habits.marks_complete_expectation and (ringed := _with_rings(link.chain)) != link.chain:
        yield ringed, "reading e as the complete expectation of life"


def _fully_continuous(node: Node) -> Node:
    if isinstance(node, Symbol) and node.name in ("P", "V") and node.accent == "bar" and node.sub:
        return replace(node, sub=None, args=(Symbol("A", sub=node.sub, accent="bar"),))
    return tree.map_children(node, _fully_continuous)


def _with_durations(node: Node, variable: Symbol | None = None) -> Node:
    if isinstance(node, Symbol):
        is_bare = node.name == "p" and node.sub and not node.left and makeup(node).indices == {"x"}
        return replace(node, left=variable) if is_bare else node
    inner = node.variable if isinstance(node, tree.BigOperator) and node.kind == "integral" else variable
    return tree.map_children(node, lambda child: _with_durations(child, inner))


def _with_rings(node: Node) -> Node:
    if isinstance(node, Symbol):
        return replace(node, accent="ring") if node.name == "e" and node.sub and not node.accent else node
    return tree.map_children(node, _with_rings)
