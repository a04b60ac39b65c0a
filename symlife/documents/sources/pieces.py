"""What a document is made of, whatever its format."""

from __future__ import annotations

from dataclasses import dataclass, field

from symlife.documents.sources.text import SourceMap, Text
from symlife.records import record

CODE = "\ufffc"  # stands for a piece of inline code
LABEL_LEVEL = 9  # of a bold line or a bare "Example 2", which ranks below every real heading


@record
class Heading:
    level: int
    title: Text


@record
class Begin:
    """The start of a theorem, an example, a box or an included file."""

    name: str
    title: Text


@record
class End:
    name: str


@record
class Break:
    """A new paragraph, or a new item of a list."""

    item: int = 0  # the depth of its list
    marker: str = ""  # the number or letter of the item, where the source shows it


@record
class Words:
    text: Text


@record
class Formula:
    text: Text
    display: bool
    opening: int = 0  # the origin of its opening delimiter
    unread: str = ""  # why its relations cannot be checked, such as "it holds inline code"
    labels: tuple[Text, ...] = ()  # the names and numbers by which its rows are cited


@record
class Grid:
    """A table, which may hold data. The formulas in its cells follow it as pieces of their own."""

    rows: tuple[tuple[Text, ...], ...]


@record
class Directive:
    """What follows `symlife:` in a comment."""

    text: Text
    table: str = ""  # for `table`, what `read_table` takes; empty if the file lies outside the project


Piece = Heading | Begin | End | Break | Words | Formula | Grid | Directive


@dataclass
class Document:
    file: str
    atlas: SourceMap = field(default_factory=SourceMap)
    pieces: list[Piece] = field(default_factory=list)
    shown: list[Piece] = field(default_factory=list)  # the same, before chains are joined across blocks
    included: list[str] = field(default_factory=list)  # the files that it reads with \input
    consulted: list[str] = field(default_factory=list)  # the other files that lent it their macros
    notes: list[str] = field(default_factory=list)
