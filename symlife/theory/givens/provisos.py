"""Which parts of a statement are claimed, and which are the conditions under which they are claimed."""

from __future__ import annotations

from contextlib import suppress

from symlife.errors import SymlifeError
from symlife.notation import tree
from symlife.notation.tree import Node
from symlife.theory.givens.assumptions import is_independence
from symlife.theory.givens.statements import Given, Kind, about_the_model, kind_of, read_given
from symlife.theory.interest.rates import INTEREST_LETTERS
from symlife.theory.reading.survey import bare_name, free_letters, is_bare, parts_of, symbols


def separated(node: Node) -> list[tuple[Node, list[Given]]]:
    """Each claim in a statement, with the ranges and assumptions that the statement makes for it."""
    if not isinstance(node, tree.All):
        return [(node, [])]
    clauses: list[list[tuple[Node, bool]]] = [[]]
    of_lives = False  # whether the condition that is open is about the model, so that more data may follow
    for place, part in enumerate(node.parts):
        is_supposed = place in node.supposed
        has_a_condition = any(supposed for _, supposed in clauses[-1])
        is_a_bound = _kind(part) == Kind.RANGE and _is_a_bound(part)
        if has_a_condition and not (is_supposed or is_a_bound) and place + 1 in node.supposed:
            clauses.append([])
            of_lives = False
        of_lives = (about_the_model(part) and place > 0) if is_supposed else of_lives
        is_last_claim = place == len(node.parts) - 1 and all(supposed for _, supposed in clauses[-1])
        clauses[-1].append((part, (is_supposed or of_lives) and not is_last_claim))
    pairs = [node.parts[place - 1 : place + 1] for place in node.conjoined]
    return [claim for clause in clauses for claim in _of_one_clause(clause, pairs)]


def _of_one_clause(
    clause: list[tuple[Node, bool]], conjoined: list[tuple[Node, ...]]
) -> list[tuple[Node, list[Given]]]:
    stated = [part for part, supposed in clause if not supposed] or [clause[0][0]]
    claims = (
        [part for part in stated if not _is_proviso(part, stated)]
        or [part for part in stated if _kind(part) == Kind.RANGE and not _is_a_bound(part)]
        or [part for part in stated if _kind(part) == Kind.VALUE and _kind(stated[0]) == Kind.VALUE]
        or stated[:1]
    )
    for first, second in conjoined:
        is_claimed = first in claims or (first is stated[0] and second in claims)
        if is_claimed and tree.Assumption not in map(type, (first, second)):
            claims = [part for part in stated if part in claims or part is first or part is second]
    provisos = [read_given(part) for part, _ in clause if all(part is not claim for claim in claims)]
    return [(claim, provisos) for claim in claims]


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
