"""Markdown, Quarto and R Markdown to pieces."""

from __future__ import annotations

import re
from collections.abc import Iterator

from symlife.documents.sources.macros import DIRECTIVE, DIRECTIVE_END
from symlife.documents.sources.markup import COMMENT, OPENING, formula_at, with_directives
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
from symlife.documents.sources.text import Text, join

_FRONT_MATTER = re.compile(r"\A---[ \t]*\n(?=[\w-]+:).*?\n(?:---|\.\.\.)[ \t]*$", re.DOTALL | re.MULTILINE)
_CODE = re.compile(
    r"^[ \t>]*(?P<fence>`{3,}+|~{3,}+)(?P<language>[^`\n]*)\n(?P<code>.*?)(?:^[ \t>]*(?P=fence)[`~]*[ \t]*$"
    r"|\Z)"
    r"|<!--(?P<comment>.*?)(?:-->|\Z)|<(?P<tag>pre|code|script|style)\b.*?(?:</(?P=tag)>|\Z)"
    r"|\$`(?P<math>[^`\n]+)`\$|(?P<ticks>`{1,3}+)[^\n]{1,1000}?(?P=ticks)"
    r"|~~[^\s~$][^~\n]{0,500}~~(?=[\s.,]|\Z)"
    r"|~~\$[^~\n]{0,500}\$~~|\]\([^()\s$]{0,500}[./][^()\s$]{0,500}\)(?![^\n$]{0,200}\$)|^[ \t]*(?:>[ \t]?)+",
    re.DOTALL | re.MULTILINE,
)
_QUOTE = re.compile(r"^[ \t]*>[ >]*", re.MULTILINE)
_INDENTED = re.compile(
    r"^(?P<before>\S[^\n]*)\n(?:[ \t]*\n)+(?P<code>(?:(?: {4}|\t)[^\n]*(?:\n|\Z)\n*)+)", re.MULTILINE
)
_HOLDS_BLOCKS = re.compile(r"[-*+<:]|\(?\w{1,4}[.)]\s|!!!|\?\?\?|===|.*(\$|\\\[|\\begin|\\\\)")
_MARK = re.compile(
    rf"{OPENING}|{COMMENT}|^ {{0,3}}(?P<hashes>#{{1,6}})(?:[ \t]+(?P<title>[^\n]*)|$)"
    r"|^(?P<underlined>[^\W\d][^\n$]*)\n(?P<rule>={3,}|-{3,})[ \t]*$|^[ \t]*:{3,}(?P<div>[^\n]*)"
    r"|^[ \t]*(?P<item>[-*+•]|\(?(?:\d{1,2}|[a-h]|[ivx]{1,4})[.)])[ \t]|(?P<paragraph>\n[ \t]*(?=\n))|\\.",
    re.MULTILINE,
)
_CELL_END = re.compile(r"\$[^$]*\$|([|\t])")
_WORDS = re.compile(r"(?<![\\\w{])[^\W\d_]{2,}[,.;:]?\s+[^\W\d_]{2,}\b")
_AMOUNT = re.compile(r"[\d,.]*\d(?:[.,;:]?\s+[^\W\d_]{2,}[,:]?|[.,;:])\s+")
_TEXT_IN_FORMULA = re.compile(r"\\[a-z]+\s*\{[^{}]*\}")


def without_code(text: Text) -> Text:
    """The text without code, comments and quotation marks. Directives and fenced formulas stay."""
    text = text.sub(_FRONT_MATTER, "")

    def replacement(match: re.Match[str]) -> Text:
        def between(opening: str, part: Text, ending: str) -> Text:
            return join([text.inserted(opening, match.start()), part, text.inserted(ending, match.end() - 1)])

        language = (match["language"] or "").strip(" {}")
        if language == "math":
            return between("$$", text.group(match, "code").sub(_QUOTE, " "), "$$")
        if language in ("=latex", "=tex"):
            return text.group(match, "code")
        if match["math"]:
            return between("$", text.group(match, "math"), "$")
        if (match["comment"] or "").lstrip().startswith("symlife:"):
            return between(DIRECTIVE, text.group(match, "comment").strip()[len("symlife:") :], DIRECTIVE_END)
        return text.inserted("]" if match[0].startswith("]") else "", match.start())

    text = text.sub(_CODE, replacement)
    return text.blanked(
        block.span("code")
        for block in _INDENTED.finditer(text.string)
        if not _HOLDS_BLOCKS.match(block["before"])
        and not re.match(r"\s*(\$\$|\\\[|\\begin|[-*+] )", block["code"])
    )


def read_markdown(text: Text) -> Iterator[Piece]:
    tables = list(_tables(text))[::-1]
    index = done = 0
    while mark := _MARK.search(text.string, index):
        index = mark.end()
        found = formula_at(text, mark) if mark["math"] else None
        if not mark.lastgroup or (
            mark["math"] and (not found or _is_money(found[0], text.string[found[1] : found[1] + 1]))
        ):
            continue
        yield Words(text[done : mark.start()])
        while tables and tables[-1][0] <= mark.start():
            yield tables.pop()[1]
        if found:
            formula, index = found
            yield from with_directives(formula)
        elif mark["directive"] is not None:
            yield Directive(text.group(mark, "directive").strip())
        elif mark["hashes"]:
            yield Heading(len(mark["hashes"]), text.group(mark, "title"))
        elif mark["rule"]:
            yield Heading(1 if "=" in mark["rule"] else 2, text.group(mark, "underlined"))
        elif mark["div"] is not None:
            yield Begin("div", text.group(mark, "div")) if mark["div"].strip() else End("div")
        else:
            yield Break(item=_depth(mark) if mark["item"] else 0)
        done = index
    yield Words(text[done:])


def _depth(item: re.Match[str]) -> int:
    """Parts (a) and (i) rank below a numbered item even where they are not indented."""
    return 1 + item.start("item") - item.start() + (not item["item"][0].isdigit())


def _is_money(formula: Formula, following: str) -> bool:
    """Whether the dollar signs are currency, as in "pays $1 at the end of year $n$"."""
    string = formula.text.string
    if formula.display:
        return False
    words = len(_WORDS.findall(_TEXT_IN_FORMULA.sub("", string)))
    if re.match(r"\s?\d", string):
        return words > 0 or following.isdigit() or bool(_AMOUNT.fullmatch(string))
    return words > 1 and "\\" not in string


def _tables(text: Text) -> Iterator[tuple[int, Grid]]:
    """Runs of lines with cells parted by bars or tabs, each with the index at which it starts."""
    rows: list[tuple[Text, ...]] = []
    start = 0
    for line in re.finditer(r"^[^\n]*$|\Z", text.string + "\n", re.MULTILINE):
        row = text.group(line).strip() if "|" in line[0] or "\t" in line[0] else text[0:0]
        cells = row.cut(end.span() for end in _CELL_END.finditer(row.string) if end[1])
        if len(cells) > 1:
            start = start if rows else line.start()
            cells = cells[row.string.startswith("|") : len(cells) - row.string.endswith("|")]
            if not re.fullmatch(r"[-:| \t]*", row.string):
                rows.append(tuple(cell.strip() for cell in cells))
        elif rows:
            yield start, Grid(tuple(rows))
            rows = []
