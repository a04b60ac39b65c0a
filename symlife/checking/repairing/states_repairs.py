"""The slips that are made with states: one wrong state, the two the wrong way round, and a bar."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from symlife.notation import tree
from symlife.notation.tree import Node, Symbol
from symlife.theory.models.states.labels import ANY_EXIT, split_pair, token, valued_state
from symlife.theory.reading.survey import symbols
from symlife.theory.states_spelling import joined


def state_edits(node: Node, claim: Node) -> Iterator[Node]:
    """What a part of the claim may have been meant to be. The other states are those that the claim names."""
    match node:
        case tree.Plus((first, tree.Minus(second))) if valued_state(second):
            yield tree.Plus((second, tree.Minus(first)))
    if not isinstance(node, Symbol) or not (split_pair(node.label) or valued_state(node)):
        return
    written = (
        name for symbol in symbols(claim) for name in split_pair(symbol.label) or (valued_state(symbol),)
    )
    states = sorted({*written} - {"", ANY_EXIT})
    if pair := split_pair(node.label):
        origin, target = pair
        others = [(target, origin), *((one, target) for one in states), *((origin, one) for one in states)]
        for i, j in others if not node.stays else ((one, one) for one in states):
            if (i, j) != pair and (i != j or node.name != "mu"):
                yield replace(node, label=joined(i, j))
        if origin == target and node.name != "mu":
            yield replace(node, stays=not node.stays)
        return
    for state in (state for state in states if state != token(node.upper)):
        yield replace(node, upper=tree.Number(Fraction(state)) if state.isdecimal() else Symbol(state))
