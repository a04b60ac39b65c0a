"""LaTeX, with its macros already expanded, to pieces."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial

from symlife.documents.sources.cells import latex_grid
from symlife.documents.sources.labels import with_plain_citations
from symlife.documents.sources.macros import FILE, FILE_END
from symlife.documents.sources.markup import COMMENT, OPENING, formula_at, set_aside, unpacked
from symlife.documents.sources.pieces import Begin, Break, Directive, End, Heading, Piece, Words
from symlife.documents.sources.text import Text, argument, join, option
from symlife.patterns import regex

_LEVELS = ("part", "chapter", "section", "subsection", "subsubsection", "paragraph", "subparagraph")
_MARK = regex(
    rf"{OPENING}|{COMMENT}|\\(?!part\s*[^\s*{{])(?P<heading>{'|'.join(_LEVELS)}|frametitle)(?![A-Za-z])\*?"
    r"|\\(?P<edge>begin|end)\s*\{(?P<name>[^{}]*)\}|(?P<item>\\(?:item|question|subpart|part)(?![A-Za-z]))"
    rf"|(?P<paragraph>\n\s*\n|\\par(?![A-Za-z]))|(?P<file>[{FILE}{FILE_END}])"
    r"|(?P<unseen>\\(?:label|cite|includegraphics|href|index|hspace|vspace|color|textcolor)"
    r"(?![A-Za-z])\*?)|(?P<struck>\\(?:sout|st|xout)(?=\{))|\\.",
    re.DOTALL,
)
# These arrange the page, and say nothing about where an assumption holds.
_LAYOUT = regex(
    r"document|center|flush(left|right)|itemize|enumerate|description|compact\w+|quot(e|ation)|minipage|table"
    r"|multicols|columns?|figure|subequations|small|footnotesize|questions|parts|subparts|tasks|adjustbox"
    r"|spacing"
    r"|empheq|\w*picture"
)
_LIST = regex(r"itemize|enumerate|description|compact\w+|questions|parts|subparts")
_TABLE = regex(r"tabular[xy]?|longtable")
# The usual shorthands for a display, in a file that comes without the macros which define them.
_SHORT_DISPLAY = regex(r"\\b(e[aqn]{0,3})(?![A-Za-z])((?:(?!\\be)[^$]|\\beta){1,5000}?)\\e\1(?![A-Za-z])")
MAX_TABLE = 50_000  # characters


def read_latex(text: Text) -> Iterator[Piece]:
    text = with_plain_citations(text)
    text = text.sub(_SHORT_DISPLAY, partial(_as_display, text))
    body = re.search(r"\\begin\s*\{document\}", text.string)
    index = done = body.end() if body else 0
    for comment in regex(COMMENT).finditer(text.string, 0, index):
        yield Directive(text.group(comment, "directive").strip())
    files = lists = 0
    while mark := _MARK.search(text.string, index):
        index = mark.end()
        found = formula_at(text, mark) if mark["math"] else None
        if not mark.lastgroup or (mark["math"] and not found):
            continue
        yield Words(text[done : mark.start()])
        if found:
            formula, index = found
            yield from unpacked(formula)
        elif mark["directive"] is not None:
            yield Directive(text.group(mark, "directive").strip())
        elif mark["heading"]:
            title, index = argument(text, option(text, index)[1])
            yield Heading(_LEVELS.index(mark["heading"]) if mark["heading"] in _LEVELS else 7, title)
        elif mark["edge"]:
            if (mark["edge"], mark["name"]) == ("end", "document") and files <= 0:
                return
            if _LIST.fullmatch(mark["name"]):
                lists += 1 if mark["edge"] == "begin" else -1
                yield from [Break()] * (mark["edge"] == "end")
            pieces, index = _environment(text, mark)
            yield from pieces
        elif mark["item"] or mark["paragraph"]:
            marker, index = option(text, index) if mark["item"] else (None, index)
            is_short = marker is not None and len(marker) < 8 and "$" not in marker.string
            yield Break(max(lists, 1) if mark["item"] else 0, marker.string if marker and is_short else "")
            index = index if is_short else mark.end()
        elif mark["file"]:
            files += 1 if mark[0] == FILE else -1
            yield Begin(FILE, text[0:0]) if mark[0] == FILE else End(FILE)
        elif mark["struck"]:
            struck, index = argument(text, index)
            yield from set_aside(
                read_latex(struck.sub(regex(r"\\(?:sout|st|xout)\b"), "")), "it is struck out"
            )
        elif mark["unseen"]:
            index = argument(text, option(text, index)[1])[1]
        done = index
    yield Words(text[done:])


def _as_display(text: Text, match: re.Match[str]) -> Text:
    return join(
        [text.inserted(r"\[", match.start()), text.group(match, 2), text.inserted(r"\]", match.end(2))]
    )


def _environment(text: Text, mark: re.Match[str]) -> tuple[list[Piece], int]:
    name, index = mark["name"].rstrip("*"), mark.end()
    if _TABLE.fullmatch(name) and mark["edge"] == "begin":
        index = option(text, index)[1]
        for _ in range(1 + (mark["name"] in ("tabularx", "tabulary", "tabular*"))):
            index = argument(text, index)[1]
        end = text.string.find(f"\\end{{{mark['name']}}}", index, index + MAX_TABLE)
        return [latex_grid(text[index : max(index, end)])], index
    if name.endswith("picture") and mark["edge"] == "begin":
        end = text.string.find(f"\\end{{{name}}}", index)
        drawn = text[index : end if end >= 0 else len(text)].sub(regex(r"\\begin\s*\{\w*picture\}"), "")
        return list(set_aside(read_latex(drawn), "it is part of a picture")), len(text) if end < 0 else end
    if _LAYOUT.fullmatch(name) or _TABLE.fullmatch(name):
        return [], option(text, index)[1]
    if mark["edge"] == "end":
        return [End(name)], index
    title, index = option(text, index)
    if text.string.startswith("{", index):  # the title of a frame or a box
        title, index = argument(text, index)
    return [Begin(name, title or text[mark.start() : mark.start()])], index
