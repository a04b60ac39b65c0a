"""The way back from the terms of a multi-state model to its symbols."""

from __future__ import annotations

from collections.abc import Callable

from symlife.notation import to_text
from symlife.notation.tree import Node, Symbol
from symlife.terms import INFINITY, ONE, Num, Term
from symlife.terms.states import Age, Chain, Intensity, Occupancy, StateTerm, indices
from symlife.theory.reading.algebra import expand


def spelt(term: Term, spell: Callable[[Term], Node]) -> Node | None:
    """None for a term that is not about states."""
    if isinstance(term, Age):
        return Symbol("x")
    if not isinstance(term, StateTerm):
        return None
    origin, target = (_state(term.chain, index, spell) for index in (indices(term)[0], indices(term)[-1]))
    label = joined(origin, target)
    if isinstance(term, Intensity):
        return Symbol("mu", spell(term.age), label=label)
    years = INFINITY if term.end == INFINITY else expand(term.end - term.start)
    left = None if years == ONE else spell(years)
    return Symbol("p", spell(term.start), left, label=label, stays=isinstance(term, Occupancy))


def joined(origin: str, target: str) -> str:
    """The superscript of a pair of states."""
    return origin + target if len(origin) == len(target) == 1 else f"{origin},{target}"


def _state(chain: Chain, index: Term, spell: Callable[[Term], Node]) -> str:
    if isinstance(index, Num) and chain.names:
        return chain.names[int(index.value)]
    return to_text(spell(index))
