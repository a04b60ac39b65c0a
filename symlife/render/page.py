"""A page of mathematics, in no particular format. Every `str` in it is plain text, never markup."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from symlife.notation.tree import Node, Number
from symlife.records import record
from symlife.render.plots import Panel
from symlife.render.states import Diagram
from symlife.steps import Prose, Step


@record
class Heading:
    """Also the start of a new scope: givens stated under an earlier heading of this level end here."""

    text: Prose
    level: int = 1
    fresh_page: bool = False


@record
class Paragraph:
    text: Prose
    aside: str = ""  # set flush right at its end, as marks are
    lead: str = ""  # its first words, which stand out


@record
class Bullets:
    items: tuple[Prose, ...]


@record
class Givens:
    """What the following steps assume. It is printed so that `check` reads it back as given."""

    statements: tuple[Node, ...]
    lead: str = "Given"  # if empty, they are stated to `check` and not shown
    table: str = ""  # the `source` of a life table that the steps rely on
    afresh: bool = False  # earlier givens end here


@record
class Working:
    """Steps, aligned, each with its reason. One whose left is the last one's right continues the chain."""

    steps: tuple[Step, ...]
    boxed: bool = False  # box the last right side

    def chains(self) -> Iterator[list[Step]]:
        """The steps, parted wherever one starts from a new left side."""
        chain: list[Step] = []
        for step in self.steps:
            if chain and step.left is not None and step.left != chain[-1].right:
                yield chain
                chain = []
            chain.append(step)
        if chain:
            yield chain


@record
class Grid:
    header: tuple[Prose, ...]
    rows: tuple[tuple[Prose, ...], ...]

    def numeric_columns(self) -> list[bool]:
        """For each column, whether it holds only numbers, and so is set flush right."""
        return [
            all(_is_numeral(part) for row in self.rows for part in row[column])
            for column in range(len(self.header))
        ]


def _is_numeral(part: str | Node) -> bool:
    return not part.strip("0123456789.,+-e ") if isinstance(part, str) else isinstance(part, Number)


@record
class Item:
    """A part of a problem, indented behind its label."""

    label: str
    blocks: tuple[Block, ...]

    def run_in(self) -> tuple[Block, ...]:
        """Return its blocks with the label as their first word, for a format that cannot indent."""
        match self.blocks:
            case (Paragraph() as first, *others):
                return replace(first, text=(f"{self.label} ", *first.text)), *others
        return Paragraph((self.label,)), *self.blocks


@record
class Picture:
    """Curves side by side. A format that cannot draw leaves them out."""

    panels: tuple[Panel, ...]
    caption: Prose = ()


Block = Heading | Paragraph | Bullets | Givens | Working | Grid | Item | Picture | Diagram


@record
class Page:
    title: str
    blocks: tuple[Block, ...]
