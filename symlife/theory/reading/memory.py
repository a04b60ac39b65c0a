"""Answers about syntax trees, remembered: a basis asks the same few things of each node many times."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from symlife.notation.tree import Node

N = TypeVar("N", bound=Node)
T = TypeVar("T")

_MOST_NODES = 20_000


def remembered(question: Callable[[N], T]) -> Callable[[N], T]:
    """Keyed by identity, since hashing a tree walks it and equal trees differ in their places."""
    answers: dict[int, tuple[N, T]] = {}  # holding the node keeps its id from being reused

    @wraps(question)
    def ask(node: N) -> T:
        known = answers.get(id(node))
        if known is None:
            if len(answers) > _MOST_NODES:
                answers.clear()
            known = answers[id(node)] = node, question(node)
        return known[1]

    return ask
