"""Every relation sign that a reader of the document sees, so that each can be accounted for."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from symlife.documents.sources.pieces import Begin, Formula, Heading, Piece, Words
from symlife.documents.sources.relations import sign_spans
from symlife.documents.sources.text import Text
from symlife.patterns import regex
from symlife.records import record

_AROUND = 60  # characters that are quoted on each side of a sign
_IN_WORDS = regex(
    r"(?<![=<>!:-])[<>!:]?=(?![=>])|[≤≥≈≠≡]|(?<=[\w)] )[<>](?= [\w(])|\\(?:leq?|geq?|neq?|approx|equiv)\b"
)
_SETTING = regex(
    r"""\s*["']|\s*(?:TRUE|FALSE|true|false)\b|[\d.]*\s*(?:\\\w+(?:width|height)|[cme]m\b|pt\b|in\b)"""
)
_OPTIONS = regex(r"\\[A-Za-z]+\*?(?:\{[^{}]*\})?\[[^\[\]]*\]|\\\w*(?:set|setup|style|geometry)\s*\{[^$]*\}")


@record
class Sign:
    origin: int
    text: str  # the sign, with what stands around it
    reason: str = ""  # why it cannot be a step, if that is known from the markup alone


def signs_in(pieces: Iterable[Piece]) -> Iterator[Sign]:
    for piece in pieces:
        if isinstance(piece, Formula):
            for start, end in sign_spans(piece.text.string):
                yield Sign(piece.text.origin(start), _quoted(piece.text.string, start, end), piece.unread)
        elif isinstance(piece, Words):
            yield from _in_words(piece.text, "it stands outside any formula")
        elif isinstance(piece, Heading | Begin):
            yield from _in_words(piece.title, "it stands in a heading")


def _in_words(words: Text, reason: str) -> Iterator[Sign]:
    for sign in _IN_WORDS.finditer(words.string):
        start = max(0, sign.start() - 300)
        options = _OPTIONS.finditer(words.string, start, sign.end() + 300)
        is_option = any(option.start() < sign.start() < option.end() for option in options)
        is_option |= bool(re.search(r"\\[A-Za-z@]+\s*$", words.string[start : sign.start()]))  # \hoffset=1in
        if not (is_option or _SETTING.match(words.string, sign.end())):
            yield Sign(words.origin(sign.start()), _quoted(words.string, *sign.span()), reason)


def _quoted(string: str, start: int, end: int) -> str:
    """The sign's row or line, cut short at a space where it is long."""
    before = re.split(r"\\\\|\n(?=.*\S)|\. ", string[max(0, start - _AROUND) : start])
    after = re.split(r"\\\\|(?<=\S) *\n|\. ", string[end : end + _AROUND])
    left = "… " + before[0].partition(" ")[2] if len(before) == 1 and start > _AROUND else before[-1]
    right = (
        after[0].rpartition(" ")[0] + " …" if len(after) == 1 and end + _AROUND < len(string) else after[0]
    )
    return " ".join(f"{left}{string[start:end]}{right}".replace("&", "").split())
