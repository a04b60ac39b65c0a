"""Cuts printed tables into cells, so that an empty cell keeps its place."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from symlife.documents.sources.pieces import Grid
from symlife.documents.sources.text import Text, argument, option, outermost
from symlife.patterns import regex

Row = tuple[Text, ...]

_ROW_END = regex(r"\\\\(\[[^\]]*\])?|\\tabularnewline")
_CELL_END = regex(r"(?<!\\)&")
_RULE = regex(
    r"\\(?:hline|toprule|midrule|bottomrule|end(?:first)?head|end(?:last)?foot|addlinespace"
    r"|(?:cline|rowcolor|noalign|cmidrule(?:\(\w*\))?)\{[^{}]*\})"
)
_WIDE_CELL = regex(r"\\multicolumn\s*\{\s*(\d\d?)\s*\}")
_ARRAY = regex(r"\s*\\begin\s*\{(array|matrix)\}")
_BAR = regex(r"\$\$[^$]*\$\$|\\\[.*?\\\]|\$[^$]*\$(?!\d)|\\\(.*?\\\)|\\.|(\|)")
_PRICE = regex(r"\$[\d,.]+ *(?=\|)")
_RULED_LINE = regex(r"[-:=+| \t]*")
_COLUMN_RULES = regex(r" *-{2,}(?: +-{2,})+ *")
_HTML_ROW = regex(r"<tr\b[^<>]*>", re.IGNORECASE)
_HTML_CELL = regex(r"<t[dh]\b([^<>]*)>", re.IGNORECASE)
_HTML_END = regex(r"</t(?:[dhr]|head|body|able)>", re.IGNORECASE)


def latex_grid(body: Text) -> Grid:
    body = body.sub(_RULE, " ")
    rows = body.cut(end.span() for end in outermost(_ROW_END, body.string))
    return Grid(tuple(tuple(_latex_cells(row)) for row in rows if row.strip()))


def _latex_cells(row: Text) -> Iterator[Text]:
    for cell in (part.strip() for part in row.cut(end.span() for end in outermost(_CELL_END, row.string))):
        if wide := _WIDE_CELL.match(cell.string):
            yield argument(cell, argument(cell, wide.end())[1])[0]
            yield from [cell[0:0]] * (int(wide[1]) - 1)
        else:
            yield cell


def array_in(formula: Text) -> Grid | None:
    """The table, if the formula is an array of figures under a row of headings."""
    if not (start := _ARRAY.match(formula.string)):
        return None
    index = argument(formula, option(formula, start.end())[1])[1] if start[1] == "array" else start.end()
    body = formula[index : formula.string.rfind("\\end")]
    return latex_grid(body) if "\\\\" in body.string and not re.search(r"&\s*=", body.string) else None


def markdown_grids(text: Text) -> Iterator[tuple[int, Grid]]:
    """The tables in a paragraph, each with the index at which it starts."""
    if "<t" in text.string and (first := _HTML_ROW.search(text.string)):
        rows = text.cut(mark.span() for mark in _HTML_ROW.finditer(text.string))[1:]
        yield first.start(), Grid(tuple(tuple(_html_cells(row)) for row in rows))
    elif "\n" in text.string and re.search(r"[|\t]|-- +--", text.string):
        lines = text.cut(end.span() for end in re.finditer("\n", text.string))
        if rules := next((line for line in lines if _COLUMN_RULES.fullmatch(line.string)), None):
            yield 0, _aligned(lines, rules.string)
        else:
            yield from _parted(lines)


def _html_cells(row: Text) -> Iterator[Text]:
    marks = list(_HTML_CELL.finditer(row.string))
    for mark, cell in zip(marks, row.cut(mark.span() for mark in marks)[1:], strict=True):
        end, width = _HTML_END.search(cell.string), re.search(r"colspan\W+(\d\d?)", mark[1])
        yield (cell[: end.start()] if end else cell).strip()
        yield from [cell[0:0]] * (int(width[1]) - 1 if width else 0)


def _aligned(lines: Sequence[Text], rules: str) -> Grid:
    """Pandoc's table, in which a row of dashes shows where each column starts."""
    starts = [0, *(dashes.start() for dashes in re.finditer("(?<=- ) *-", rules))]
    spans = list(zip(starts, [*starts[1:], None], strict=True))
    rows = [line for line in lines if not _RULED_LINE.fullmatch(line.string)]
    if any(" " not in row.string[start - 1 : start + 1].ljust(2) for row in rows for start in starts[1:]):
        return Grid(())  # an entry lies across two columns
    return Grid(tuple(tuple(row[start:end].strip() for start, end in spans) for row in rows))


def _parted(lines: Sequence[Text]) -> Iterator[tuple[int, Grid]]:
    """Runs of lines whose cells are parted by bars or by tabs."""
    rows: list[Row] = []
    start = index = 0
    for line in (*lines, lines[0][0:0]):
        if len(cells := _markdown_cells(line)) > 1:
            start = start if rows else index
            if not (_RULED_LINE.fullmatch(line.string) and "-" in line.string):
                rows.append(cells)
        elif rows and not line.string.lstrip().startswith("+"):
            yield from [(start, Grid(tuple(rows)))] * (len(rows) > 1)
            rows = []
        index += len(line) + 1


def _markdown_cells(line: Text) -> Row:
    unpriced = _PRICE.sub(lambda price: "0" * len(price[0]), line.string)
    bars = [bar.span() for bar in _BAR.finditer(unpriced) if bar[1]]
    if not bars:
        return tuple(cell.strip() for cell in line.cut(tab.span() for tab in re.finditer("\t", line.string)))
    cells = [cell.strip() for cell in line.cut(bars)]
    return tuple(cells[not cells[0] : len(cells) - (not cells[-1])])
