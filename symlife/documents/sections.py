"""Cuts a document into sections that can be checked apart, since no given passes from one to the next."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

from symlife.documents.citations import Labelled, labelled, names_cited
from symlife.documents.prose.assumptions import standard_tables
from symlife.documents.prose.phrases import says
from symlife.documents.prose.roles import names_a_solution
from symlife.documents.prose.sentences import plain
from symlife.documents.sources.pieces import Directive, Document, Formula, Heading, Piece, Words
from symlife.documents.sources.text import SourceMap
from symlife.patterns import regex
from symlife.records import record

if TYPE_CHECKING:
    from symlife.tables import LifeTable
    from symlife.theory.givens.statements import Given

_FLATTENED = regex(r"(?<![\\\w^{}])(?<![_|] )(?<![_|])[tsnk] ?p_")
_OURS = regex(
    r"[pql]\}?\s*(\^\{[^{}]*\})?_\s*\{?\[?[x\d]|\\(mu|ell)\s*([_(]|\^\{[(\d])|\\ddot|\\[pqaA]x|[AaeST]\}?_\{?[x\d]"
    r"|[as]\}?_\{\\(angl|overline)"
)
_MARKS = {
    "prime": r"'|prime|\*|′",
    "ring": r"ring|circ|\\r |\^\{?[o0]|K[_(]|e̊",
    "dots": r'ddot|x\*\*|[ä̈]|\\"',
    "bar": r"\\bar|\\overline\W*[aA]|[aA]x\*(?!\*)|[āĀ]",
    "rank": r"[APx}]\^[{ ~\\,;:!]*1(?![\d/+-])|(set|rel)\W*1|\\term|top|acute",
    "left": r"(^|[^\w}]|\{\})\s*_|x\*?\[|prescript",
    "comma": r"(?<![\d.,\[(])0(,|\{,\})\d\d",
    "of age": r"([SFfs]|\\mu)(_\{?[0X]\}?)?\s*(\\left)?\(x",
    "delta": r"\\delta|δ",
    "i": r"(?<![A-Za-z])i(?![A-Za-z])",
}
_LONG = 6  # equations


@record
class NotationStyle:
    """What the whole of a document shows about how it is written."""

    is_actuarial: bool
    is_scanned: bool  # left subscripts have been flattened, so primes may be lost too
    is_long: bool  # enough for a mark that it never writes to be no part of its notation
    standard_tables: tuple[str, ...]  # those that it names anywhere
    marks: frozenset[str]  # those of `_MARKS` that it writes anywhere, and whether it speaks of dependence


@record
class Section:
    """`lead_in` is what stands before the first section: it is read for its givens, and not reported."""

    atlas: SourceMap
    lead_in: list[Piece]
    pieces: list[Piece]
    style: NotationStyle
    givens: tuple[Given, ...]
    table: LifeTable | None
    timeout: float
    cited: tuple[Labelled, ...] = ()  # the formulas that it cites, wherever they stand

    def holds(self, file: str, line: int, cell: int | None) -> bool:
        texts = [piece.text for piece in self.pieces if isinstance(piece, Words | Formula)]
        edges = (self.atlas.place(text.origin(index)) for text in texts for index in (0, len(text)))
        lines = [edge.line for edge in edges if edge.cell == cell and _is_same_file(edge.file, file)]
        return bool(lines) and min(lines) <= line <= max(lines)


def _is_same_file(one: str, other: str) -> bool:
    return os.path.abspath(one) == os.path.abspath(other)


def sections_of(
    document: Document, givens: tuple[Given, ...], table: LifeTable | None, timeout: float
) -> Iterator[Section]:
    style, formulas = style_of(document), list(labelled(document.pieces))
    for lead_in, pieces in divided(document.pieces):
        names = set(names_cited(pieces)) if formulas else set()
        cited = tuple(formula for formula in formulas if formula.name in names)
        once = tuple(one for one in cited if sum(other.name == one.name for other in cited) == 1)
        yield Section(document.atlas, lead_in, pieces, style, givens, table, timeout, once)


def style_of(document: Document) -> NotationStyle:
    text = " \n ".join(piece.text.string for piece in document.pieces if isinstance(piece, Formula))
    words = " ".join(piece.text.string for piece in document.pieces if isinstance(piece, Words))
    marks = {mark for mark, written in _MARKS.items() if re.search(written, text)}
    marks |= {"prime"} if not says("independent_rates", words) else set()
    marks |= {"dependence"} if says("dependence", words) else set()
    return NotationStyle(
        is_actuarial=bool(_OURS.search(text)),
        is_scanned=len(_FLATTENED.findall(text)) > max(1, text.count("p_") // 50),
        is_long=text.count("=") >= _LONG,
        standard_tables=standard_tables(words),
        marks=frozenset(marks),
    )


def divided(pieces: list[Piece]) -> list[tuple[list[Piece], list[Piece]]]:
    """The lead-in and the pieces of each section. It is cut at the top level with several headings."""
    headings = [(index, piece) for index, piece in enumerate(pieces) if isinstance(piece, Heading)]
    levels = [heading.level for _, heading in headings]
    level = min((level for level in set(levels) if levels.count(level) > 1), default=-1)
    last_above = max((index for index, heading in headings if heading.level < level), default=-1)
    cuts = [
        index
        for index, heading in headings
        if heading.level == level and not names_a_solution(plain(heading.title.string))
    ]
    if not cuts or last_above > cuts[0] or any(isinstance(piece, Directive) for piece in pieces[cuts[0] :]):
        return [([], pieces)]  # a directive may reach across headings
    lead_in, edges = pieces[: cuts[0]], [0, *cuts[1:], len(pieces)]
    if sum(isinstance(piece, Formula) for piece in lead_in) > len(pieces) // (10 * len(cuts)) + 5:
        return [([], pieces)]
    return [(lead_in if start else [], pieces[start:end]) for start, end in pairwise(edges)]
