"""Groups words and formulas into sentences, and joins the chains that run across blocks."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from symlife.documents.prose.phrases import FORMULA
from symlife.documents.sources.pieces import (
    Begin,
    Break,
    Directive,
    End,
    Formula,
    Grid,
    Heading,
    Piece,
    Words,
)
from symlife.documents.sources.relations import has_relation
from symlife.patterns import regex

_FULL_STOP = regex(
    r"(?<!\b[a-z])(?<!\bcf)(?<!\b[Ee]q)(?<!\b\d)(?<!\bapprox)[.?!][*_})]*(?=\s+[^\sa-z]|\s*$)|[。？！]"
)
_EDGE_OF_A_SCRIPT = regex(r"(?<=[A-Za-z\d])(?=[一-鿿])|(?<=[一-鿿])(?=[A-Za-z\d])")
_WIDE = str.maketrans({"，": ", ", "、": ", ", "：": ": ", "；": "; ", "（": " (", "）": ") "})
_MARKUP = regex(r"\\ref\{[^{}]*\}|\\[A-Za-z]+|[*{}\\~]|(?<!\w)_+|_+(?!\w)|</?\w+>")
_FIGURE = regex(r"\s*[(\[]?\d[\d.,]*\s*(?:\\%)?[)\]]?[\s.,]*")
_ABOUT_ONE_FORMULA = regex(r"ignore|expect .*")
_ENDS_SENTENCE = regex(r"\.\s*(\\end\{\w+\*?\}\s*)?$")


@dataclass
class Sentence:
    parts: list[Words | Formula | Directive] = field(default_factory=list)
    opens_paragraph: bool = False
    item: int = 0  # the depth of the list in which it lies
    opens_item: bool = False
    after_a_stop: set[int] = field(default_factory=set)  # the origins of displays that follow a full stop
    sets_a_problem: bool = False  # a question follows it
    is_denied: bool = False  # its formulas may be shown as wrong
    is_carried_on: bool = False  # the next sentence draws a conclusion from it

    @property
    def origin(self) -> int:
        return self.parts[0].text.strip().origin()

    @cached_property
    def words(self) -> str:
        return words_of(self.parts)

    @cached_property
    def prose(self) -> str:
        """Its words, with its short formulas left among them between dollar signs."""
        return " ".join(
            plain(part.text.string) if isinstance(part, Words) else f"${part.text.string.strip()}$"
            for part in self.parts
            if isinstance(part, Words) or (isinstance(part, Formula) and not part.display)
        )


Passage = Sentence | Heading | Begin | End | Grid | Directive


def plain(string: str) -> str:
    """The words, without commands, emphasis and line breaks."""
    if not string.isascii():
        string = _EDGE_OF_A_SCRIPT.sub(" ", string.translate(_WIDE))
    return " ".join(_MARKUP.sub(" ", string.replace("\\%", "%")).split())


def words_of(parts: Iterable[Words | Formula | Directive]) -> str:
    spoken = (part for part in parts if not isinstance(part, Directive))
    return plain("".join(map(_spoken, spoken)))


def _spoken(part: Words | Formula) -> str:
    """A figure or an age reads the same with dollar signs around it."""
    string = part.text.string
    return string if isinstance(part, Words) or _FIGURE.fullmatch(string) else f" {FORMULA} "


def passages(pieces: Iterable[Piece]) -> Iterator[Passage]:
    """A sentence takes in the displays that it leads up to, and the "where ..." that follows them."""
    sentence = Sentence(opens_paragraph=True)
    stopped = False  # a full stop or a break has come since the sentence's last part
    broken: Break | None = None
    trailing = False  # the sentence has run on past a display into another paragraph
    for piece in _cut_at_stops(pieces):
        if piece is None or isinstance(piece, Break):
            stopped |= piece is None
            broken = piece if piece and not (broken and broken.item) else broken
        elif isinstance(piece, Words | Formula):
            if sentence.parts and (stopped or broken):
                if _runs_on(sentence, piece, stopped, broken, trailing):
                    trailing = isinstance(piece, Words) and broken is not None
                else:
                    yield sentence
                    item = broken.item if broken else sentence.item
                    sentence, trailing = (
                        Sentence([], broken is not None, item, bool(broken and broken.item)),
                        False,
                    )
            elif broken:
                sentence.item, sentence.opens_item = broken.item, bool(broken.item)
            if stopped and sentence.parts:
                sentence.after_a_stop.add(piece.text.origin())
            sentence.parts.append(piece)
            stopped, broken = (
                isinstance(piece, Formula) and bool(_ENDS_SENTENCE.search(piece.text.string[-40:])),
                None,
            )
        elif (
            isinstance(piece, Directive)
            and sentence.parts
            and _ABOUT_ONE_FORMULA.fullmatch(piece.text.string)
        ):
            sentence.parts.append(piece)
        else:
            yield from [sentence] * bool(sentence.parts)
            yield piece
            sentence, stopped, trailing = Sentence(opens_paragraph=not isinstance(piece, Grid)), False, False
    yield from [sentence] * bool(sentence.parts)


def _runs_on(
    sentence: Sentence, piece: Words | Formula, stopped: bool, broken: Break | None, trailing: bool
) -> bool:
    if isinstance(piece, Formula):
        stands_alone = piece.display or (broken is not None and not broken.item and has_relation(piece.text))
        return stands_alone and not trailing and len(sentence.parts) < 40
    after_formula = isinstance(sentence.parts[-1], Formula) and not stopped
    return (
        after_formula
        and not (broken and broken.item and sentence.item)
        and bool(re.match(r"\s*(,|[a-zàé]{2})", piece.text.string))
    )


def _cut_at_stops(pieces: Iterable[Piece]) -> Iterator[Piece | None]:
    """The pieces, with None at each full stop."""
    for piece in pieces:
        if not isinstance(piece, Words):
            yield piece
            continue
        runs = piece.text.cut(stop.span() for stop in _FULL_STOP.finditer(piece.text.string))
        for number, run in enumerate(runs):
            yield from [None] * (number > 0)
            if plain(run.string) or "\\ref{" in run.string:
                yield Words(run)
