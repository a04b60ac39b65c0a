"""A page as plain text."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Iterator
from typing import assert_never

from symlife.errors import printable
from symlife.notation import to_text
from symlife.render.page import Block, Bullets, Givens, Grid, Heading, Item, Page, Paragraph, Picture, Working
from symlife.render.states import Diagram, in_lines
from symlife.steps import Prose

WIDTH = 100
SIGNS = {"<=": "≤", ">=": "≥", "!=": "≠", "approx": "≈", "=>": "⇒", "<=>": "⇔", "<==": "⇐"}
_WIDEST_LEFT = 28
_JOINER = "\ue000"  # stands for a space that must not end a line; `printable` lets none through


def text(page: Page, width: int = WIDTH) -> str:
    blocks = [_underlined(printable(page.title), "=")] if page.title else []
    blocks += ["\n".join(_lines(block, width)) for block in page.blocks]
    return "\n\n".join(filter(None, blocks))


def prose(parts: Prose) -> str:
    return printable("".join(part if isinstance(part, str) else to_text(part) for part in parts))


def columns(line: str) -> int:
    """How many cells of a terminal the line takes."""
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) == "W" else 1 for c in line
    )


def _lines(block: Block, width: int) -> Iterator[str]:
    match block:
        case Heading(words, level):
            yield _underlined(prose(words), "-") if level == 1 else prose(words)
        case Paragraph(words, aside, lead):
            yield from filled((lead, " " * bool(lead), *words, " " * bool(aside), aside), width)
        case Item(label, blocks):
            indent = " " * (columns(label) + 1)
            inside = text(Page("", blocks), width - len(indent))
            yield printable(label) + textwrap.indent(inside, indent)[len(indent) - 1 :]
        case Diagram():
            yield from (f"  {line}" for line in in_lines(block))
        case Picture():
            pass
        case Bullets(items):
            for item in items:
                yield from filled(item, width, "  - ")
        case Givens(statements, lead):
            if statements and lead:
                listed = [part for node in statements for part in ("; ", node)][1:]
                yield from filled((lead, " ", *listed, "."), width)
        case Working():
            yield from working_lines(block, width)
        case Grid():
            yield from _grid(block)
        case _:
            assert_never(block)


def _underlined(line: str, rule: str) -> str:
    return f"{line}\n{rule * min(columns(line), WIDTH)}"


def filled(parts: Prose, width: int, opening: str = "") -> list[str]:
    """Wrapped prose, in which a short formula stays on one line."""
    pieces = [(isinstance(part, str), prose((part,))) for part in parts]
    joined = "".join(p if words or len(p) > width // 2 else p.replace(" ", _JOINER) for words, p in pieces)
    wrapper = textwrap.TextWrapper(
        width, opening, " " * len(opening), break_long_words=False, break_on_hyphens=False
    )
    return [line.replace(_JOINER, " ") for line in wrapper.wrap(joined)]


def working_lines(working: Working, width: int) -> Iterator[str]:
    starts = [prose((chain[0].left,)) if chain[0].left else "" for chain in working.chains()]
    indent = 2 + max((columns(start) for start in starts if columns(start) <= _WIDEST_LEFT), default=2)
    rows: list[tuple[str, Prose]] = []
    for start, chain in zip(starts, working.chains(), strict=True):
        if columns(start) > _WIDEST_LEFT and len(chain) == 1 and chain[0].right:
            whole = f"  {start} {SIGNS.get(chain[0].relation, chain[0].relation)} {prose((chain[0].right,))}"
            if columns(whole) <= width:
                rows.append((whole, chain[0].reason))
                continue
        if columns(start) > _WIDEST_LEFT:
            rows += [("  " + line, ()) for line in _broken(start, width - 2)]
            start = ""
        for step in chain:
            first, *others = _broken(prose((step.right,)) if step.right else "", width - indent - 5)
            sign = SIGNS.get(step.relation, step.relation)
            lines = [f"{' ' * (indent - columns(start))}{start} {sign} {first}"]
            lines += [" " * (indent + 5) + line for line in others]
            rows += [*((line, ()) for line in lines[:-1]), (lines[-1], step.reason)]
            start = ""
    fitting = [
        columns(line) for line, reason in rows if reason and columns(line + prose(reason)) + 5 <= width
    ]
    margin = 3 + max(fitting, default=0)
    for line, reason in rows:
        column = min(margin, width - 2 - columns(prose(reason)))
        if reason and columns(line) + 3 <= column:
            yield f"{line}{' ' * (column - columns(line))}[{prose(reason)}]"
        else:
            yield line
            yield from filled(("[", *reason, "]"), width, " " * max(column, indent + 7)) if reason else ()


def _broken(formula: str, room: int) -> list[str]:
    """Break before the + or − that is least deep in brackets, in the later part of each line."""
    lines = []
    while len(formula) > room:
        cuts = [match.start() for match in re.finditer(" [-+−×·] ", formula)]
        if not cuts:
            break
        depths = {
            cut: formula.count("(", 0, cut) - formula.count(")", 0, cut)
            for cut in cuts
            if room // 3 < cut <= room
        }
        cut = min(depths, key=lambda cut: (depths[cut], -cut), default=cuts[0])
        lines.append(formula[:cut])
        formula = formula[cut + 1 :]
    return [*lines, formula]


def _grid(grid: Grid) -> Iterator[str]:
    rows = [[prose(cell) for cell in row] for row in (grid.header, *grid.rows)]
    widths = [max(map(columns, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * min(width, WIDTH // 2) for width in widths])
    numeric = grid.numeric_columns()
    for row in rows:
        pads = [" " * (width - columns(cell)) for width, cell in zip(widths, row, strict=True)]
        cells = [
            pad + cell if right else cell + pad for pad, cell, right in zip(pads, row, numeric, strict=True)
        ]
        yield ("  " + "  ".join(cells)).rstrip()
