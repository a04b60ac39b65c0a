"""A page of mathematics, in no particular format. Every `str` in it is plain text, never markup."""

from __future__ import annotations

from dataclasses import dataclass

from symlife.notation.tree import Node
from symlife.steps import Prose, Step


@dataclass(frozen=True)
class Heading:
    """Also the start of a new scope: givens stated under an earlier heading of this level end here."""

    text: Prose
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    text: Prose


@dataclass(frozen=True)
class Bullets:
    items: tuple[Prose, ...]


@dataclass(frozen=True)
class Givens:
    """What the following steps assume. It is printed so that `check` reads it back as given."""

    statements: tuple[Node, ...]
    lead: str = "Given"


@dataclass(frozen=True)
class Working:
    """Steps, aligned, each with its reason. One whose left is the last one's right continues the chain."""

    steps: tuple[Step, ...]
    boxed: bool = False  # box the last right side


@dataclass(frozen=True)
class Grid:
    header: tuple[Prose, ...]
    rows: tuple[tuple[Prose, ...], ...]


Block = Heading | Paragraph | Bullets | Givens | Working | Grid


@dataclass(frozen=True)
class Page:
    title: str
    blocks: tuple[Block, ...]
