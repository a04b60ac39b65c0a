"""How a family of symbols takes part in reading once its givens bring it into play, as a contract does."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import ClassVar, Self, TypeVar

from symlife.errors import Unreadable
from symlife.notation import parse, tree
from symlife.notation.tree import Node
from symlife.patterns import regex
from symlife.terms import Term
from symlife.theory.givens.statements import PHRASES, Statement
from symlife.theory.interest.rates import Interest
from symlife.theory.reading.context import Context
from symlife.theory.reading.reader import Reader


class Extension(ABC):
    """What some givens said, as a frozen dataclass. All that reading turns up goes to `reader.context`."""

    # Patterns of givens that arrive whole, as an `Assumption`. From a group `formula` on, they print as one.
    phrases: ClassVar[tuple[str, ...]] = ()

    @classmethod
    @abstractmethod
    def take(cls, statements: list[Statement], about: Sequence[Node]) -> tuple[Self, list[Statement]] | None:
        """The extension and the statements that it leaves to others, or None if it is not in play."""

    def mentions(self) -> Iterable[Node]:
        """The formulas that count as written, when it is settled what the letters stand for."""
        return ()

    def prepare(self, context: Context) -> None:
        """Change the standing readings, before any given is read."""
        return

    def interest(self, reader: Reader) -> Interest | None:
        """The interest at which every symbol is valued, if it is not the usual constant rate."""
        return None

    def term(self, reader: Reader, node: Node) -> Term | None:
        """The meaning of a node, or None to leave it its usual one."""
        return None

    def complete(self, reader: Reader) -> None:
        """Add values, facts and definitions to the context, after the other givens are read."""
        return

    def describe(self, node: Node) -> str:
        """What a symbol stands for in words, or nothing if it is none of this family's."""
        return ""


E = TypeVar("E", bound=type[Extension])
_EXTENSIONS: list[type[Extension]] = []


def extension(kind: E) -> E:
    """Register a family. Its module has to be imported in `symlife.theory`."""
    _EXTENSIONS.append(kind)
    PHRASES.extend(regex(phrase, re.IGNORECASE) for phrase in kind.phrases)
    return kind


def in_play(statements: list[Statement], about: Sequence[Node]) -> tuple[list[Extension], list[Statement]]:
    """The extensions that these givens call for, and the statements that none of them takes."""
    found = []
    for kind in _EXTENSIONS:
        if taken := kind.take(statements, about):
            found.append(taken[0])
            statements = taken[1]
    return found, statements


def formula_in(statement: Statement, start: int, end: int) -> Node:
    """The formula in a stretch of a statement in words. Its places and errors point into the given."""
    assert isinstance(statement.node, tree.Assumption)
    words, text = statement.node.words, statement.given.text
    offset = text.find(words)
    try:
        return parse(" " * (max(offset, 0) + start) + words[start:end])
    except Unreadable as error:
        error.text = text if offset >= 0 else words
        raise
