"""The data in a printed table: each figure under a heading such as q_x, in a row that gives x."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest

from symlife.documents.shapes import features_of
from symlife.documents.sources.cells import Row
from symlife.documents.sources.pieces import Grid
from symlife.documents.sources.text import Text
from symlife.errors import Unreadable
from symlife.notation import parse, tree
from symlife.notation.tree import Node, Symbol
from symlife.patterns import regex

MAX_FIGURES = 150  # a larger table is for reference, and would slow every step near it

_FIGURE = regex(r"\[?(\d{1,3}(?:[ ,]\d{3})+|\d*)(\.\d+)?\]?(?: ?\\?(%))?")
_WRAPPING = regex(
    r"\\?\$|\\[()]|\*\*|\\(?:textbf|mathbf|boldsymbol|displaystyle|hfill|centering|(?:math)?strut)\b|\{,\}|\\,"
    r"|\\rule(?:\[[^\]]*\])?\{[^{}]*\}\{[^{}]*\}|\\(?:[hv]space\*?|[hv]?phantom|cellcolor|color)\{[^{}]*\}"
)


def data_in(grid: Grid) -> list[tuple[Node, Node, Text]]:
    """Each symbol that the table gives a value to, with the value and its cell."""
    rows = _from_headings(grid.rows)
    if len(rows) < 2:
        return []
    turned = list(zip_longest(*rows, fillvalue=Text("", ())))
    data = list(_by_rows(_unwrapped(rows))) or list(_by_rows(turned))
    return data if len(data) <= MAX_FIGURES else []


def _from_headings(rows: Sequence[Row]) -> Sequence[Row]:
    """The rows below a caption, which is a first row with one entry."""
    is_captioned = (
        len(rows) > 2 and sum(bool(cell.string) for cell in rows[0]) < 2 and not any(map(_heading, rows[0]))
    )
    return rows[is_captioned:]


def _unwrapped(rows: Sequence[Row]) -> Sequence[Row]:
    """One long table, where it was printed as blocks side by side under the same headings."""
    titles = [cell.string for cell in rows[0]]
    starts = [index for index, title in enumerate(titles) if title == titles[0] != ""]
    spans = list(pairwise([*starts, len(titles)]))
    if len(spans) < 2 or len({tuple(filter(None, titles[a:b])) for a, b in spans}) > 1:
        return rows
    return [rows[0][: starts[1]], *(row[a:b] for a, b in spans for row in rows[1:] if row[a:b])]


def _by_rows(rows: Sequence[Row]) -> Iterator[tuple[Node, Node, Text]]:
    headings = [_heading(cell) for cell in rows[0][1:]] if rows else []
    letters = {letter for heading in headings if heading for letter in features_of(heading).indices}
    if not letters:
        return
    named = [
        name for name in re.findall(r"(?<![A-Za-z\\])[a-z](?![a-z])", rows[0][0].string) if name in letters
    ]
    if len(named) != 1 and letters != {"x"}:
        return
    letter = Symbol(named[0] if named else "x")
    keys = [_figure(row[0]) if row else None for row in rows[1:]]
    for key, row in zip(keys, rows[1:], strict=True):
        if key and keys.count(key) == 1 and len(row) <= len(rows[0]):
            for heading, cell in zip(headings, row[1:], strict=False):
                if heading and headings.count(heading) == 1 and (value := _figure(cell)):
                    yield _with_value(heading, letter, key), value, cell


def _heading(cell: Text) -> Node | None:
    """The heading of a column, if it is a quantity or a multiple of one, as in 1000 q_x."""
    try:
        node = (
            parse(_WRAPPING.sub("", cell.string).replace("_X", "_x").replace("_{(x)+", "_{[x]+"))
            if re.search(r"[_\\]|^\W*[ldqp](?:x|\(x\))\W*$", cell.string)
            else None
        )
    except Unreadable:
        return None
    made = features_of(node) if isinstance(node, Symbol | tree.Times) else None
    return node if made and len(made.quantities) == 1 and not made.unknowns else None


def _figure(cell: Text) -> Node | None:
    match = _FIGURE.fullmatch(_WRAPPING.sub("", cell.string).strip(" {}"))
    digits = re.sub("[ ,]", "", match[1]) + (match[2] or "") if match else ""
    return parse(digits + r"\%" * bool(match and match[3])) if 0 < len(digits) < 30 else None


def _with_value(node: Node, letter: Symbol, value: Node) -> Node:
    if node == letter:
        return value
    node = tree.map_children(node, lambda child: _with_value(child, letter, value))
    if isinstance(node, tree.Plus) and len(
        numbers := [n for n in node.terms if isinstance(n, tree.Number)]
    ) == len(node.terms):
        return tree.Number(
            sum((n.value for n in numbers[1:]), numbers[0].value), max(n.places for n in numbers)
        )
    return node
