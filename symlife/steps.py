"""One step of an argument: what `check` judges, and what a worked solution prints."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from symlife.notation.tree import Node

Prose = tuple[str | Node, ...]  # plain text, with formulas among it
IGNORED = "a comment says to ignore it"  # the reason for a relation that its author left unchecked


class Verdict(StrEnum):
    """From best to worst."""

    GIVEN = "given"
    PROVED = "proved"
    ROUNDED = "rounded"
    CONDITIONAL = "conditional"
    UNDECIDED = "undecided"
    UNREADABLE = "unreadable"
    REFUTED = "refuted"


@dataclass(frozen=True)
class Place:
    """Where a step's relation sign, or a given, stands. Lines, columns and cells count from 1."""

    file: str = ""
    line: int = 1
    column: int = 1
    cell: int | None = None
    source: str = ""  # the line as written


@dataclass(frozen=True)
class Extent:
    """A run of the author's own characters. `end` is the place just past the last of them."""

    start: Place
    end: Place


@dataclass(frozen=True)
class TextEdit:
    """What to write in place of a run of the author's own characters."""

    extent: Extent
    text: str


@dataclass(frozen=True)
class Unchecked:
    """A relation sign of a document that got no verdict, and why."""

    place: Place
    text: str
    reason: str


@dataclass(frozen=True)
class Proof:
    """Why a step holds: the method in words, and lines that lead from one side to the other."""

    reason: str
    assumptions: tuple[str, ...] = ()  # the standing assumptions that it used
    lines: Sequence[Step] = ()


@dataclass(frozen=True)
class Counterexample:
    """A model and values that meet every given, and what the two sides come to."""

    model: tuple[Node, ...]  # statements, each of which can be read back as a given
    values: tuple[Node, ...]  # x = 0, t = 1/2
    left: str
    right: str


@dataclass(frozen=True)
class Step:
    left: Node | None
    relation: str  # a sign of `notation.tree.Relation`
    right: Node | None
    verdict: Verdict = Verdict.UNDECIDED
    reason: Prose = ()  # printed beside a worked step; for a checked one, why it has its verdict
    text: str = ""
    place: Place = Place()
    conditions: tuple[Node, ...] = ()  # what was taken to be non-zero or positive
    givens: tuple[str, ...] = ()  # those that the verdict used
    proof: Proof | None = None
    counterexample: Counterexample | None = None
    needs: tuple[str, ...] = ()  # for `conditional`: givens, any one of which is enough
    help: Prose = ()
    origins: tuple[Place | None, ...] = ()  # where a document states each of `givens`
    expected: Verdict | None = None  # the verdict that the author asked for
    follows: Place | None = None  # the earlier mistake from which it follows rightly
    extent: Extent | None = None  # in a document, from the start of its left side to the end of its right
    edits: tuple[TextEdit, ...] = ()  # in a document, the repair that `help` describes
    opening: Place | None = None  # in a document, where its formula opens
