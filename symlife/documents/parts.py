"""Cuts a document into parts that can be checked apart, since no given passes from one to the next."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import pairwise

from symlife.documents import wording
from symlife.documents.sentences import plain
from symlife.documents.sources.pieces import Directive, Document, Formula, Heading, Piece, Words
from symlife.documents.sources.text import SourceMap
from symlife.tables import LifeTable
from symlife.theory.givens.statements import Given

_FLATTENED = re.compile(r"(?<![\\\w^{}])(?<![_|] )(?<![_|])[tsnk] ?p_")
_OURS = re.compile(r"[pql]\}?\s*_\s*\{?\[?[x\d]|\\(mu|ell)\s*[_(]|\\ddot|\\[pqaA]x|[AaeST]\}?_\{?[x\d]")


@dataclass(frozen=True)
class NotationStyle:
    """What the whole of a document shows about how it is written."""

    is_actuarial: bool
    is_scanned: bool  # left subscripts have been flattened, so primes may be lost too
    primes_independent_rates: bool  # else q^(j) may be the rate of the associated single table
    names_standard_table: bool
    marks_complete_expectation: bool  # else a plain e_x may be the complete one, as demographers write it


@dataclass(frozen=True)
class Part:
    """`lead_in` is what stands before the first part: it is read again for its givens, and not reported."""

    atlas: SourceMap
    lead_in: list[Piece]
    pieces: list[Piece]
    habits: NotationStyle
    givens: tuple[Given, ...]
    table: LifeTable | None
    timeout: float


def habits_of(document: Document) -> NotationStyle:
    text = " \n ".join(piece.text.string for piece in document.pieces if isinstance(piece, Formula))
    words = " ".join(piece.text.string for piece in document.pieces if isinstance(piece, Words))
    return NotationStyle(
        is_actuarial=bool(_OURS.search(text)),
        is_scanned=len(_FLATTENED.findall(text)) > max(1, text.count("p_") // 50),
        primes_independent_rates=bool(re.search(r"'|prime|\*|′", text))
        or not wording.INDEPENDENT_RATES.search(words),
        names_standard_table=bool(wording.STANDARD_TABLE.search(words)),
        marks_complete_expectation=bool(re.search(r"ring|circ|\\r |\^\{?[o0]|K[_(]|e̊", text)),
    )


def divided(pieces: list[Piece]) -> list[tuple[list[Piece], list[Piece]]]:
    """The lead-in and the pieces of each part. It is cut at the top level with several headings."""
    headings = [(index, piece) for index, piece in enumerate(pieces) if isinstance(piece, Heading)]
    levels = [heading.level for _, heading in headings]
    level = min((level for level in set(levels) if levels.count(level) > 1), default=-1)
    last_above = max((index for index, heading in headings if heading.level < level), default=-1)
    cuts = [
        index
        for index, heading in headings
        if heading.level == level and not wording.SOLUTION.match(plain(heading.title.string))
    ]
    if not cuts or last_above > cuts[0] or any(isinstance(piece, Directive) for piece in pieces[cuts[0] :]):
        return [([], pieces)]  # a directive may reach across headings
    lead_in, edges = pieces[: cuts[0]], [0, *cuts[1:], len(pieces)]
    if sum(isinstance(piece, Formula) for piece in lead_in) > len(pieces) // (10 * len(cuts)) + 5:
        return [([], pieces)]
    return [(lead_in if start else [], pieces[start:end]) for start, end in pairwise(edges)]
