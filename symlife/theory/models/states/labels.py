"""Which symbols speak of states, and of which. All of this is syntax."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import replace

from symlife.notation import tree
from symlife.notation.tree import Node, Symbol
from symlife.patterns import regex
from symlife.theory.reading.letters import COUNTS, DURATIONS
from symlife.theory.reading.survey import bare_name, is_bare, parts_of

ANY_STATE = ("i", "j", "k", "l")
ANY_EXIT = "."  # the dot of μ^{0•}
PAIRED = ("p", "mu", "a", "A", "e", "E")

Pair = tuple[str, str]

_PAIR = regex(r"(\w)([\w.])|(\w+),(\w+)", re.ASCII)


def split_pair(text: str) -> Pair | None:
    found = _PAIR.fullmatch(text)
    return (found[1] or found[3], found[2] or found[4]) if found else None


def token(node: Node | None) -> str:
    """A state as it is written alone, as in V⁽¹⁾ and k ≠ j."""
    if isinstance(node, tree.Number) and not node.places:
        return str(node.value)
    return node.text if isinstance(node, tree.Words) else bare_name(node)


def pair_of(node: Node, named: Collection[str] = ()) -> Pair | None:
    """The two states of a symbol. A letter other than i, j, k and l is a state only if it is `named`."""
    if not (isinstance(node, Symbol) and node.name in PAIRED and (pair := split_pair(node.label))):
        return None
    known = all(one.isdecimal() or one in ANY_STATE or one in named or one == ANY_EXIT for one in pair)
    return pair if known else None


def speaks_of_states(node: Node) -> bool:
    """Whether the symbol can mean nothing else. Alone, μ¹² may be the force in a model called 12."""
    if not (isinstance(node, Symbol) and node.label and (pair := pair_of(node))):
        return False
    return node.stays or node.name != "mu" or pair[0] == "0" or not (pair[0] + pair[1]).isdecimal()


def labelled(node: Node, named: Collection[str]) -> Node:
    """The symbol with the pair that was read as a power, as in p¹², made its label."""
    match node:
        case tree.Power(Symbol(label="") as base, exponent) if base.name in PAIRED:
            parts = exponent.factors if isinstance(exponent, tree.Times) else (exponent,)
            symbol = replace(base, label="".join(map(token, parts)), span=node.span)
            if (base.sub or base.name in PAIRED[:2]) and all(map(token, parts)) and pair_of(symbol, named):
                return symbol
    return node


def all_labelled(node: Node, named: Collection[str]) -> Node:
    if not any(isinstance(part, tree.Power) for part in parts_of(node)):
        return node
    return tree.map_children(labelled(node, named), lambda part: all_labelled(part, named))


def valued_state(node: Node) -> str:
    """The j of a policy value in state j."""
    if not (isinstance(node, Symbol) and node.name == "V" and (node.left or node.sub or node.args)):
        return ""
    return token(node.upper)


def states_in(node: Node, named: Collection[str]) -> Iterator[str]:
    """The states that are written in a formula, less the letters that its own sums run over."""
    node = labelled(node, named)
    if isinstance(node, tree.BigOperator) and node.kind != "integral" and node.variable:
        inside = list(states_in(node.body, named))
        if node.variable.name in inside:
            inside += filter(None, [token(node.skipped)])
            inside += [one for one in map(token, (node.lower, node.upper)) if one.isdecimal()]
        yield from (one for one in inside if one != node.variable.name)
    elif pair := pair_of(node, named):
        yield from (one for one in pair if one != ANY_EXIT)
    elif state := valued_state(node):
        yield state
    else:
        for part in tree.children(node):
            yield from states_in(part, named)


def runs_over_states(node: Node, named: Collection[str]) -> bool:
    if not (isinstance(node, tree.BigOperator) and node.kind != "integral" and node.variable):
        return False
    return node.variable.name in ANY_STATE and node.variable.name in states_in(node.body, named)


def ages_and_term(subscript: Node | None, numbers: Collection[Node] = ()) -> tuple[list[Node], Node | None]:
    """The ages of one life or two, and the term. One of the `numbers` is a term even with no angle."""
    parts = list(tree.children(subscript)) if isinstance(subscript, tree.Joint | tree.Items) else [subscript]
    found = [part.part if isinstance(part, tree.Ranked) else part for part in parts if part]
    if found and isinstance(found[-1], tree.Angle):
        return found[:-1], found[-1].term
    if found[1:] and (is_bare(found[-1], *DURATIONS, *COUNTS) or found[-1] in numbers):
        return found[:-1], found[-1]
    return found, None


def is_by_state(node: Node) -> bool:
    """Whether a text means the symbol as one of a multi-state model, as it does μ¹² too."""
    is_value = isinstance(node, Symbol) and node.left is not None and len(valued_state(node)) == 1
    is_lettered = isinstance(node, Symbol) and node.label.isupper() and len(node.label) == 2
    if is_lettered and isinstance(node, Symbol) and (node.stays or (node.name == "mu" and not node.sub)):
        return True
    return pair_of(node) is not None or (is_value and valued_state(node) in (*"0123456789", *ANY_STATE))
