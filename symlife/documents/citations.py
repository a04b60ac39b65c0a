"""The equations that a text cites by their labels or numbers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from symlife.documents.sources.pieces import Formula, Piece, Words
from symlife.patterns import regex
from symlife.records import record

_CITATION = regex(r"\\ref\{([^{}]*)\}|\((\d+(?:\.\d+)*[a-z]?|\*+)\)")
_PIECES_BEFORE = 6  # enough for the words that introduce a formula


@record
class Labelled:
    """A formula that has a label, after the words that lead up to it."""

    name: str
    pieces: tuple[Piece, ...]


def names_cited(pieces: Iterable[Piece]) -> Iterator[str]:
    for piece in pieces:
        if isinstance(piece, Words):
            yield from (match[1] or match[2] or "" for match in _CITATION.finditer(piece.text.string))


def labelled(pieces: list[Piece]) -> Iterator[Labelled]:
    for index, piece in enumerate(pieces):
        if isinstance(piece, Formula) and piece.labels:
            start = index
            while start > max(0, index - _PIECES_BEFORE) and _is_inline(pieces[start - 1]):
                start -= 1
            yield from (Labelled(label.string, tuple(pieces[start : index + 1])) for label in piece.labels)


def _is_inline(piece: Piece) -> bool:
    return isinstance(piece, Words) or (isinstance(piece, Formula) and not piece.display)
