"""The demographers' life table: ₙaₓ, ₙMₓ and Tₓ, and an eₓ that is the complete expectation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Self

from symlife.notation import build, to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.records import record
from symlife.terms import Term
from symlife.theory.givens.extensions import Extension, extension
from symlife.theory.givens.statements import Statement
from symlife.theory.reading.context import Context
from symlife.theory.reading.reader import Reader
from symlife.theory.reading.register import filled_slots

_WORDS = ("demography", "demographic notation")


@extension
@record
class Demography(Extension):
    @classmethod
    def take(cls, statements: list[Statement], about: Sequence[Node]) -> tuple[Self, list[Statement]] | None:
        rest = [
            one
            for one in statements
            if not (isinstance(one.node, tree.Assumption) and one.node.words.lower() in _WORDS)
        ]
        return (cls(), rest) if len(rest) < len(statements) else None

    def prepare(self, context: Context) -> None:
        context.person_years = True

    def term(self, reader: Reader, node: Node) -> Term | None:
        meant = _in_actuarial_notation(node)
        if meant is None:
            return None
        reader.context.note(f"{to_text(node)} is {to_text(meant)}")
        return reader.term(meant)

    def describe(self, node: Node) -> str:
        meant = _in_actuarial_notation(node)
        return f"the demographers' name for {to_text(meant)}" if meant else ""


def _in_actuarial_notation(node: Node) -> Node | None:
    if not isinstance(node, Symbol) or node.accent or not node.sub:
        return None
    if not filled_slots(node) <= {"sub", "left", "label", "upper"}:
        return None
    if node.name == "M":
        return replace(node, name="m")
    if node.name == "e" and not node.left:
        return replace(node, accent="ring")
    if node.name != "a" or node.upper:
        return None
    # The years that are lived in the interval by each of those who die in it.
    years = node.left or build.ONE
    if isinstance(years, tree.Infinity):  # in the open interval all die
        return replace(node, name="e", accent="ring", left=None)
    survivors = replace(node, name="l", sub=build.plus(node.sub, years), left=None)
    lived = build.plus(replace(node, name="L"), build.minus(build.times(years, survivors)))
    return build.quotient(lived, replace(node, name="d"))
