"""Answers about syntax trees, remembered: a basis asks the same few things of each node many times."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from symlife.notation.tree import Node

N = TypeVar("N", bound=Node)
T = TypeVar("T")


def remembered(question: Callable[[N], T]) -> Callable[[N], T]:
    """The answer is kept on the node itself, since equal trees differ in their places."""

    @wraps(question)
    def ask(node: N) -> T:
        answers: dict[object, T] | None = getattr(node, "_answers", None)
        if answers is None:
            object.__setattr__(node, "_answers", answers := {})
        if question not in answers:
            answers[question] = question(node)
        return answers[question]

    return ask
