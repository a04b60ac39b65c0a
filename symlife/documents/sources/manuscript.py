"""A document as its reader sees it, for the page that shows it with its verdicts."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from symlife.documents.sources.chains import merged
from symlife.documents.sources.decorations import undressed
from symlife.documents.sources.formulas import rows_of, tokens
from symlife.documents.sources.macros import FILE
from symlife.documents.sources.markdown import read_paragraph
from symlife.documents.sources.pieces import (
    CODE,
    Begin,
    Break,
    Document,
    End,
    Formula,
    Grid,
    Heading,
    Piece,
    Words,
)
from symlife.documents.sources.relations import RELATION, sign_spans
from symlife.documents.sources.signs import signs_in
from symlife.documents.sources.text import SourceMap, Text, join, outermost
from symlife.patterns import regex
from symlife.render.webpage_text import Fragment, Manuscript, Mark, Math, Passage, Phrase, Run, Style, Table

_ACCENTS = {"'": "\u0301", "`": "\u0300", "^": "\u0302", '"': "\u0308", "~": "\u0303"}
_SPELLINGS = {"``": "“", "''": "”", "---": "—", "--": "–", r"\ldots": "…", r"\dots": "…", r"\pounds": "£"}
_MARKUP = regex(
    r"\\(?P<accent>['`^\"~])\{?(?P<letter>[A-Za-z])\}?|\\ref\{(?P<cited>[^{}]*)\}|\\(?P<escaped>[%$&#_*{}\[\]|])"
    r"|(?P<bold>\\textbf\s*\{|\{\\bf(?:series)?\b)|(?P<italic>\\(?:emph|textit)\s*\{|\{\\(?:it|em|itshape)\b)"
    r"|(?P<toggle>\*\*|__|\*(?=\S)|(?<=\S)\*|(?<!\w)_(?=\S)|(?<=\S)_(?!\w))"
    rf"|[{{}}~{CODE}]|``|''|---?|\\(?:set|addto)(?:counter|length)\{{[^{{}}]*\}}\{{[^{{}}]*\}}"
    r"|\\[A-Za-z]+\*?|\\\\(?:\[[^\]]*\])?|\\."
)
_INLINE_CODE = regex(r"[^`<]*(`+)(?P<code>.*?)\1|<\w+[^>]*>(?P<tagged>.*?)</", re.DOTALL)
_TITLE_MARKUP = regex(r'prf:|callout-|#[\w:-]+|\b(?:name|title)\s*=|[{}",]|(?<!\w)\.(?=\w)')


def manuscript(document: Document) -> Manuscript:
    return Manuscript(document.file, tuple(_blocks(document.shown, document.atlas)))


def _blocks(pieces: Sequence[Piece], atlas: SourceMap) -> Iterator[Passage | Table]:
    opening, waiting, tabled = Break(), list[Piece](), range(0)
    boxes = 0
    for index, piece in enumerate((*pieces, Break())):
        if isinstance(piece, Words | Formula):
            waiting += _outside(piece, tabled)
        elif isinstance(piece, Break | Heading | Begin | End | Grid):
            if isinstance(piece, Grid) and not _is_table(piece, pieces[index + 1 : index + 2]):
                continue
            if isinstance(piece, Grid) and waiting and isinstance(words := waiting[-1], Words):
                waiting[-1] = Words(words.text[: len(words.text.string.rstrip("| "))])
            if runs := _runs(waiting, atlas):
                yield Passage(
                    "item" if opening.item else "paragraph", runs, opening.item, opening.marker, boxes > 0
                )
            elif isinstance(piece, Break) and not piece.item:
                piece = opening
            opening, waiting = piece if isinstance(piece, Break) else Break(), []
            if isinstance(piece, Begin | End) and piece.name not in (FILE, "frame"):
                boxes = max(0, boxes + (1 if isinstance(piece, Begin) else -1))
            if isinstance(piece, Heading):
                yield Passage("heading", _read(piece.title, atlas), piece.level)
            elif isinstance(piece, Begin) and piece.name != FILE:
                name = "" if piece.name in ("div", "frame") else f"{piece.name.capitalize()} "
                title = piece.title if "$" in piece.title.string else piece.title.sub(_TITLE_MARKUP, " ")
                yield Passage("title", _read(join([title.inserted(name), title]), atlas), is_boxed=boxes > 0)
            elif isinstance(piece, Grid):
                origins = [origin for row in piece.rows for cell in row for origin in cell.origins]
                tabled = range(min(origins), max(origins) + 1)
                is_array = isinstance(pieces[index + 1], Formula) if index + 1 < len(pieces) else False
                yield Table(tuple(tuple(_cell(cell, is_array, atlas) for cell in row) for row in piece.rows))


def _is_table(grid: Grid, following: Sequence[Piece]) -> bool:
    """An array with relations in it is better shown as the formula that it is."""
    has_signs = any(isinstance(piece, Formula) and sign_spans(piece.text.string) for piece in following)
    return any(cell.string for row in grid.rows for cell in row) and not has_signs


def _outside(piece: Words | Formula, tabled: range) -> list[Piece]:
    """The piece, less what has been shown in a table."""
    text = piece.text
    if not tabled or not text.string or text.origin() > tabled[-1]:
        return [piece]
    if text.origin(len(text)) < tabled[0]:
        return [] if isinstance(piece, Words) and not text.string.strip("| \n") else [piece]
    first = next((index for index, origin in enumerate(text.origins) if origin > tabled[-1]), len(text))
    rest = text[first:].sub(regex(r"\A[\s|+=-]*"), "")
    return [Words(rest)] if isinstance(piece, Words) else []


def _cell(cell: Text, is_math: bool, atlas: SourceMap) -> tuple[Run, ...]:
    return _runs([Formula(cell, False)], atlas) if is_math and cell.string else _read(cell, atlas)


def _read(text: Text, atlas: SourceMap) -> tuple[Run, ...]:
    return _runs(merged(read_paragraph(text)), atlas)


def _runs(pieces: Iterable[Piece], atlas: SourceMap) -> tuple[Run, ...]:
    runs: list[Run] = []
    styles: list[tuple[str, Style]] = []  # what ends each open style, and the style
    for piece in pieces:
        if isinstance(piece, Formula) and piece.text.strip():
            runs.append(_math(piece, atlas))
        elif isinstance(piece, Words):
            origins = {sign.origin for sign in signs_in([piece])}
            for style, parts in groupby(_styled(piece.text, styles, atlas), key=lambda part: part[0]):
                text = join([part for _, part in parts])
                signs = (sign for sign in re.finditer(r"[<>!:]?=|\W", text.string) if origins)
                marks = tuple(
                    Mark(*sign.span(), atlas.place(origin))
                    for sign in signs
                    if (origin := text.origin(sign.start())) in origins and sign[0].strip()
                )
                runs += [Phrase(text.string, style, marks)] * bool(text.string)
    return tuple(runs) if any(isinstance(run, Math) or run.text.strip() for run in runs) else ()


def _styled(words: Text, styles: list[tuple[str, Style]], atlas: SourceMap) -> Iterator[tuple[Style, Text]]:
    """The words without their markup, in parts of one style each."""

    def current() -> Style:
        return next((style for _, style in reversed(styles) if style), "")

    done = 0
    for mark in _MARKUP.finditer(words.string):
        yield current(), words[done : mark.start()]
        done, shown = mark.end(), ""
        if mark[0] == CODE:
            origin = words.origin(mark.start())
            code = _INLINE_CODE.match(atlas.text(origin, origin + 1100))
            yield "code", words.inserted(code["code"] or code["tagged"] or "" if code else "", mark.start())
        elif styles and styles[-1][0] == mark[0]:
            styles.pop()
        elif mark["toggle"]:
            styles.append((mark[0], "bold" if len(mark[0]) == 2 else "italic"))
        elif mark["bold"] or mark["italic"] or mark[0] == "{":
            styles.append(("}", "bold" if mark["bold"] else "italic" if mark["italic"] else ""))
        elif mark["accent"]:
            shown = unicodedata.normalize("NFC", mark["letter"] + _ACCENTS[mark["accent"]])
        elif mark["cited"] is not None:
            shown = f"({mark['cited']})"
        else:
            shown = mark["escaped"] or _SPELLINGS.get(mark[0], "" if mark[0] == "}" else " ")
        yield current(), words.inserted(shown, mark.start())
    yield current(), words[done:]


def _math(formula: Formula, atlas: SourceMap) -> Math:
    text = formula.text
    marks = tuple(Mark(*span, atlas.place(text.origin(span[0]))) for span in sign_spans(text.string))
    origins = {text.origin(mark.start): mark.place for mark in marks}

    def placed(fragment: Fragment, part: Text) -> Fragment:
        places = (origins.pop(origin) for origin in part.strip().origins if origin in origins)
        return replace(fragment, places=tuple(places) if re.search(r"[^\w\s]", part.string) else ())

    rows = (tuple(placed(*pair) for pair in _fragments(row)) for row in rows_of(undressed(text)))
    labels = tuple(label.string for label in formula.labels)
    return Math(text.string, formula.display, marks, tuple(filter(None, rows)), labels)


def _fragments(row: Text) -> Iterator[tuple[Fragment, Text]]:
    row = row.sub(regex(r"&\s*&"), r"\quad ")
    for kind, part in tokens(row.blanked(mark.span() for mark in outermost(regex(r"(?<!\\)&"), row.string))):
        if kind != "math":
            yield (
                Fragment("arrow" if kind == "arrow" else "words" if kind == "words" else "gap", part.string),
                part,
            )
            continue
        signs = [_whole_sign(part, sign) for sign in outermost(RELATION, part.string, brackets=True)]
        signs = [span for n, span in enumerate(signs) if not n or span[0] >= signs[n - 1][1]]
        for side, span in zip(part.cut(signs), [*signs, None], strict=True):
            if side.strip():
                yield Fragment("math", side.string.strip()), side
            if span:
                yield Fragment("sign", part.string[span[0] : span[1]]), part[span[0] : span[1]]


def _whole_sign(text: Text, sign: re.Match[str]) -> tuple[int, int]:
    r"""With the rest of `<=`, or the brace that closes `\stackrel{UDD}{=}`."""
    is_open = sign[0].count("{") > sign[0].count("}")
    rest = regex(r"\s*\}" if is_open else "=").match(text.string, sign.end())
    return sign.start(), rest.end() if rest else sign.end()
