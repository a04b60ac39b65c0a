"""An author's text as plain data, in its order, with the place of each relation sign."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal

from symlife.records import record
from symlife.steps import Place

Style = Literal["", "bold", "italic", "code"]


@record
class Mark:
    """A relation sign: its offsets in the text of its run, and the place that a step for it has."""

    start: int
    end: int
    place: Place


@record
class Phrase:
    text: str
    style: Style = ""
    marks: tuple[Mark, ...] = ()


@record
class Fragment:
    """Part of a row of a formula. `places` are those of the signs that it is or holds."""

    kind: Literal["math", "sign", "arrow", "words", "gap"]
    text: str
    places: tuple[Place, ...] = ()


@record
class Math:
    """A formula with its macros expanded: whole for a typesetter of LaTeX, and cut up for our own."""

    latex: str
    display: bool
    marks: tuple[Mark, ...]
    rows: tuple[tuple[Fragment, ...], ...]
    labels: tuple[str, ...] = ()


Run = Phrase | Math


@record
class Passage:
    """A "title" is that of a theorem, an example or a box. `level` is a heading's, or the depth of a list."""

    kind: Literal["heading", "title", "paragraph", "item"]
    runs: tuple[Run, ...]
    level: int = 0
    marker: str = ""  # the number or letter of an item
    is_boxed: bool = False  # it lies within a theorem, an example or a box


@record
class Table:
    rows: tuple[tuple[tuple[Run, ...], ...], ...]


@record
class Manuscript:
    file: str
    blocks: tuple[Passage | Table, ...]

    def signs(self) -> Iterator[Place]:
        for block in self.blocks:
            cells = (
                [block.runs] if isinstance(block, Passage) else [cell for row in block.rows for cell in row]
            )
            yield from (mark.place for runs in cells for run in runs for mark in run.marks)
