"""Symbols that tie in with nothing else, and so may stand for something that the reader does not know."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symlife.notation import to_text, tree
from symlife.notation.printing.hazards import is_states
from symlife.notation.tree import Node, Symbol
from symlife.theory.givens.statements import Given, Kind, about_the_model
from symlife.theory.interest.rates import INTEREST_LETTERS
from symlife.theory.reading.letters import AGES, COUNTS, DURATIONS
from symlife.theory.reading.register import entry_for
from symlife.theory.reading.survey import bound_letters, free_letters, is_bare, symbols

_STANDING = AGES | DURATIONS | COUNTS | {"m", "j", "z", "e", "pi", "mu", "omega", "tau", *INTEREST_LETTERS}


def loose_ends(left: Node, right: Node, givens: Sequence[Given]) -> Iterator[str]:
    """In words: each given that nothing uses, and each symbol of one side that nothing explains."""
    stated = [one for given in givens for one in given.statements]
    if not any(map(_is_actuarial, (left, right, *(one.node for one in stated)))):
        return
    # A named law and a contract use their letters without writing them.
    has_words = any(one.kind == Kind.ASSUMPTION for one in stated)
    for one in stated:
        if one.kind == Kind.VALUE and one.equation and isinstance(name := one.equation[0], Symbol):
            others = _names(left, right, *(other.node for other in stated if other is not one))
            is_standing = name.name in _STANDING - {"r"} and (is_bare(name) or name.name in INTEREST_LETTERS)
            if not (is_standing or has_words or name.name in others or name.name == "mu"):
                yield f"nothing uses the {to_text(name)} of the given {one.given.text}"
    claimed = [symbol for symbol in symbols(left, right) if entry_for(symbol) and not is_bare(symbol)]
    described = [
        symbol for symbol in symbols(*(one.node for one in stated)) if entry_for(symbol) and symbol.sub
    ]
    if claimed and described and not {one.label for one in claimed} & {one.label for one in described}:
        yield f"no given is about the same lives as {to_text(claimed[0])}"
    for side, other in ((left, right), (right, left)):
        known = _names(other, *(given.node for given in givens)) | bound_letters(side)
        for symbol in symbols(side):
            if symbol.label and not is_states(symbol.label) and f"^{symbol.label}" not in known:
                yield f"nothing says what the mark on {to_text(symbol)} means"
            is_standing = (
                has_words
                or (is_bare(symbol) and symbol.name in _STANDING)
                or symbol.name.startswith(tree.OWN)
            )
            if not (is_standing or entry_for(symbol) or symbol.name in known):
                yield f"nothing says what {to_text(symbol)} is"


def _is_actuarial(node: Node) -> bool:
    return about_the_model(node) or not free_letters(node).isdisjoint(INTEREST_LETTERS)


def _names(*nodes: Node) -> set[str]:
    return {name for symbol in symbols(*nodes) for name in (symbol.name, f"^{symbol.label}")}
