"""Finds a table on a sheet by its ages, which count up, and then by the titles above them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice, pairwise, takewhile

from symlife.patterns import regex
from symlife.tables import ages, numerals
from symlife.tables.frames import Column, DataBlock, age_in, is_header, numbers_columns
from symlife.tables.headers import ColumnRole, per, role
from symlife.tables.options import folded
from symlife.tables.sheets import SheetRow, Worksheet, rows_from

_DEEPEST_HEADER = 8  # rows
_LONGEST_PREAMBLE = 200
_NO_AGE = regex(r"(?:policy|calendar)?years?|dur(?:ation)?|[tkn]|months?|time|term|id|no|index|rank|row")


def frame(sheet: Worksheet) -> DataBlock | None:
    """The table whose ages run down the sheet."""
    rows = sheet.rows
    titled, untitled = _titled(rows), None
    if not (titled and any(age_in(row, titled[2]) for row in rows[titled[1] : titled[1] + 5])):
        untitled = _untitled(rows)
    if not (found := untitled or titled):
        return None
    top, start, index = found
    if not any(age_in(row, index) for row in rows[start : start + _LONGEST_PREAMBLE]):
        return None
    while start - top < _DEEPEST_HEADER and top and _is_too_shallow(rows, top, start, index):
        top -= 1
    columns = _columns(rows[top:start], rows[start:], index)
    captions = [row for row in rows[top:start] if _is_caption(row, index)]
    notes: tuple[str, ...] = ()
    if role(columns[index].title).kind != "age":
        notes = (f"Column {index + 1} was read as the ages.",)
    preamble = tuple(row.text() for row in (*rows[:top], *captions))
    return DataBlock(preamble, columns, rows[start:], sheet.separator, notes)


def _titled(rows: Sequence[SheetRow]) -> tuple[int, int, int] | None:
    """The first row that names the ages, the first row of data under it, and the column."""
    fallback = None
    for top, row in enumerate(rows[:_LONGEST_PREAMBLE]):
        for index in (index for index, cell in enumerate(row.cells) if role(cell).kind == "age"):
            below = range(top + 1, min(top + 1 + _DEEPEST_HEADER, len(rows)))
            if (start := next((n for n in below if _is_data(rows[n], index)), None)) is None:
                continue
            if (
                any(age_in(row, index) for row in rows[start : start + 5])
                and len(row.cells) + start - top > 2
            ):
                return top, start, index
            fallback = fallback or (top, start, index)
    return fallback


def _is_data(row: SheetRow, index: int) -> bool:
    """The only numbers that head columns are calendar years, and durations one after another."""
    if numbers_columns(row):
        return False
    if age_in(row, index):
        return True
    numbers = [cell for cell in row.cells if numerals.is_numeral(cell)]
    if not all(cell.isdecimal() and len(cell) < 9 for cell in numbers):
        return True
    are_years = all(1600 < int(cell) < 2300 for cell in numbers)
    return not are_years and (
        len(numbers) == 1 or any(int(b) not in (0, 1, int(a) + 1) for a, b in pairwise(numbers))
    )


def _untitled(rows: Sequence[SheetRow]) -> tuple[int, int, int] | None:
    """The same, for ages under no title or under one in another language."""
    for start, row in enumerate(rows[:_LONGEST_PREAMBLE]):
        if numbers_columns(row) or len(row.cells) < 2:
            continue
        above = rows[start - 1] if start else SheetRow(0, ())
        found = [n for n in range(min(len(row.cells) - 1, 30)) if _starts_ages(rows, start, n)]
        found = [n for n in found if not _NO_AGE.fullmatch(folded(above[n]))]
        # Row numbers count up too, from 1 and under no title.
        found = [n for n in found if above[n] or row[n] != "1" or not start]
        if found:
            return start, start, min(found, key=lambda n: (not above[n], row[n] == "1", row[n].isdecimal()))
    return None


def _starts_ages(rows: Sequence[SheetRow], start: int, index: int) -> bool:
    if not age_in(rows[start], index) or (
        start and age_in(rows[start - 1], index) and _has_figures(rows[start - 1], index)
    ):
        return False
    figured = (age_in(row, index) for row in islice(rows, start, start + 3000) if _has_figures(row, index))
    years = [key for key, _ in islice(groupby(age.years for age in takewhile(bool, figured) if age), 5)]
    return _has_figures(rows[start], index) and (
        ages.counts_up(years) or ages.counts_up(years[:3]) & (years[3:4] == years[:1])
    )


def _has_figures(row: SheetRow, index: int) -> bool:
    return not numbers_columns(row) and any(map(numerals.is_numeral, row.cells[index + 1 :]))


def _is_caption(row: SheetRow, index: int) -> bool:
    return len(row.cells) <= index + 1 and role(row[index]).kind != "age" and not per(row.text())


def _is_too_shallow(rows: Sequence[SheetRow], top: int, start: int, index: int) -> bool:
    """Whether the row above the header is needed to say what the columns are, or to tell them apart."""
    header, above = [row for row in rows[top:start] if not _is_caption(row, index)], rows[top - 1]
    if not header:
        return start - top < 3 and any(not _is_caption(row, index) for row in rows[max(0, start - 3) : top])
    if len(above.cells) < 2 or (header[0].number - above.number > 3):
        return False
    columns = [c for c in _columns(header, rows[start:], index) if c.role.kind not in ("age", "text")]
    known = [column for column in columns if column.role.kind in ("l", "q", "p") or column.role.select]
    if not known and any(
        role(cell).kind in ("l", "q", "p", "m") and len(cell) < 60 for cell in above.cells[1:]
    ):
        return True
    labels = [column.titles for column in known or columns]
    return len(set(labels)) < len(labels)


def _columns(header: Sequence[SheetRow], body: Sequence[SheetRow], index: int) -> tuple[Column, ...]:
    header = [row for row in header if not _is_caption(row, index) and re.search(r"[^\W_]|[%‰]", row.text())]
    header = [row for n, row in enumerate(header) if not (n and numbers_columns(row) and row[index])]
    sample = [row for row in (*body[:20], *body[20 :: len(body) // 30 + 1]) if not is_header(row)]
    width = max((len(row.cells) for row in header or sample), default=0)
    width = max(width, index + 1)
    is_numeric = [any(numerals.is_numeral(row[n]) for row in sample) for n in range(width)]
    if len(header) > 1:  # the last titles of an upper row may stand over columns that have none of their own
        width = (
            max(width, *(len(row.cells) for row in sample[:1])) if len(header[-1].cells) < width else width
        )
        is_numeric += [True] * (width - len(is_numeric))
    columns = [_column(n, titles, is_numeric[n]) for n, titles in enumerate(_spread(header, is_numeric))]
    for column in columns:
        if column.index == index or (column.titles == columns[index].titles and _are_ages(column, sample)):
            columns[column.index] = replace(column, role=ColumnRole("age"))
        elif column.role.kind == "age" and not any(ages.age(row[column.index]) for row in sample):
            columns[column.index] = replace(column, role=ColumnRole("text"))
        elif column.is_unknown and _numbers_rows(column, body):
            columns[column.index] = column.of_kind("unused")
    symbols = [column for column in columns if column.role.kind in ("l", "L", "q")]
    if {column.role.kind + column.title[0] for column in symbols} == {"LL", "qQ"}:
        # Beside Qx, an Lx is only lx in capitals.
        return tuple(replace(c, role=replace(c.role, kind="l")) if c.role.kind == "L" else c for c in columns)
    return tuple(columns)


def _numbers_rows(column: Column, body: Sequence[SheetRow]) -> bool:
    cells = [row[column.index] for row in body[:6]]
    is_whole = len(cells) > 2 and all(cell.isdecimal() and len(cell) < 9 for cell in cells)
    return is_whole and all(int(b) == int(a) + 1 for a, b in pairwise(cells)) and int(cells[0]) < 1600


def _are_ages(column: Column, sample: Sequence[SheetRow]) -> bool:
    found = [ages.age(row[column.index]) for row in sample[:4]]
    return ages.counts_up([age.years for age in found if age]) and found[0] is not None


def _spread(header: Sequence[SheetRow], is_numeric: list[bool]) -> Iterator[tuple[str, ...]]:
    """The titles over each column. In an upper row, one stands over the empty cells to its right."""
    levels = [_centred(row, header[-1]) if row is not header[-1] else row for row in header]
    current = [""] * len(levels)
    for n in range(len(is_numeric)):
        is_new = any(role(row[n]).kind == "age" for row in levels)
        for level, row in enumerate(levels):
            is_new |= bool(row[n]) or level == len(levels) - 1
            current[level] = row[n] if is_new else current[level]
        if not is_numeric[n] and levels and not any(row[n] and role(row[n]).kind for row in levels):
            yield tuple(filter(None, (row[n] for row in levels)))
        else:
            yield tuple(dict.fromkeys(filter(None, current)))
        current = ["" if role(title).kind == "age" else title for title in current]


def _centred(row: SheetRow, titles: SheetRow) -> SheetRow:
    """The row with each entry at the start of its block, where like blocks have one entry each."""
    kinds = [(index, cell) for index, cell in enumerate(titles.cells) if role(cell).kind not in ("", "age")]
    starts = [index for index, cell in kinds if cell == kinds[0][1]]
    entries = [index for index, cell in enumerate(row.cells) if cell and starts and index >= starts[0]]
    if len(starts) < 2 or len(entries) != len(starts) or len({cell for _, cell in kinds}) < 2:
        return row
    if not all(
        a <= entry < b for entry, (a, b) in zip(entries, pairwise([*starts, len(row.cells) + 1]), strict=True)
    ):
        return row
    moved = dict(zip(starts, entries, strict=True))
    cells = (row[moved[n]] if n in moved else row[n] * (n < starts[0]) for n in range(len(row.cells)))
    return SheetRow(row.number, tuple(cells))


def _column(index: int, titles: tuple[str, ...], is_numeric: bool) -> Column:
    """Ages, or else the lowest title that means something, give the role."""
    roles = [role(title) for title in titles]
    scale = next(filter(None, map(per, titles)), None)
    for level in sorted(
        range(len(titles)), key=lambda n: (roles[n].kind != "age", not roles[n].is_symbol, -n)
    ):
        found = roles[level]
        if found.select and not found.kind and level and roles[level - 1].kind == "l":
            found = replace(found, kind="l")
        if found.kind or found.select or found.cause:
            return Column(index, titles[level], replace(found, per=scale), titles)
    whole = " ".join(titles)
    found = role(whole) if is_numeric else ColumnRole("text")
    return Column(index, whole or (f"column {index + 1}" if is_numeric else ""), found, titles)


def panels(sheet: Worksheet) -> list[Worksheet]:
    """The sheet, cut apart where tables stand side by side and start in different rows."""
    rows, starts = sheet.rows, {}
    for number, row in enumerate(rows[:_LONGEST_PREAMBLE]):
        for index, cell in enumerate(row.cells):
            is_first = index not in starts and cell.isdecimal() and not (index and row[index - 1])
            if (
                is_first
                and _starts_ages(rows, number, index)
                and all(age_in(r, index) for r in rows[number : number + 4])
            ):
                starts[index] = number
    if len(set(starts.values())) < 2 or any(role(row[n]).select for n in starts for row in rows[: starts[n]]):
        return [sheet]
    edges = [0, *sorted(starts)[1:], None]
    parts = [rows_from((row.number, list(row.cells[a:b])) for row in rows) for a, b in pairwise(edges)]
    lines = ([row.text() for row in level] for level in zip(*parts, strict=False))
    names = next((level for level in lines if len(set(level)) == len(level)), [""] * len(parts))
    return [
        replace(sheet, name=f"{sheet.name} {name}".strip(), rows=part)
        for name, part in zip(names, parts, strict=True)
    ]


def sections(sheet: Worksheet) -> list[tuple[str, DataBlock]]:
    """The tables that stand one under another, each with the caption that names it."""
    if (whole := frame(sheet)) is None:
        return []
    index, rows = whole.age_columns[0].index, whole.rows
    starts, after_data, seen = [0], 0, set[int]()
    for number, row in enumerate(rows):
        if (age := age_in(row, index)) and not numbers_columns(row):
            if age.years in seen and after_data < number and len(seen) > 1:
                starts.append(after_data)
                seen.clear()
            seen.add(age.years)
            after_data = number + 1
    if len(starts) == 1:
        return [(sheet.name, whole)]
    parts = [replace(whole, rows=rows[: starts[1]])]
    for start, end in pairwise([*starts[1:], len(rows)]):
        parts.append(_later(whole, rows[start:end], sheet))
    if any(not part.preamble for part in parts[1:]) and not all(
        map(_has_header, (rows[a:] for a in starts[1:]))
    ):
        return [(sheet.name, whole)]
    names = [part.preamble[-1] if part.preamble else "" for part in parts]
    if len(set(names)) < len(names):
        names = [" ".join(part.preamble[-2:]) for part in parts]
    if len(set(names)) < len(names) or not all(names):
        names = [f"{number} {name}".strip() for number, name in enumerate(names, 1)]
    return [(f"{sheet.name} {name}".strip(), part) for name, part in zip(names, parts, strict=True)]


def _has_header(rows: Sequence[SheetRow]) -> bool:
    return any(map(is_header, rows[:_DEEPEST_HEADER]))


def _later(first: DataBlock, rows: tuple[SheetRow, ...], sheet: Worksheet) -> DataBlock:
    """A table below the first, with a header of its own or else with only a caption."""
    index = first.age_columns[0].index
    start = next(number for number, row in enumerate(rows) if age_in(row, index))
    has_titles = any(sum(map(bool, row.cells)) > 1 and not _has_figures(row, index) for row in rows[:start])
    if has_titles and (own := frame(replace(sheet, rows=rows))):
        return own
    captions = tuple(row.text() for row in rows[:start] if sum(map(bool, row.cells)) == 1)
    kept = first.preamble[: max(len(first.preamble) - len(captions), 0)] if captions else ()
    return replace(first, preamble=(*kept, *captions), rows=rows[start:])


def unwrapped(found: DataBlock) -> DataBlock:
    """One long table, where it was wrapped into blocks that stand side by side."""
    starts = [column.index for column in found.age_columns]
    if len(starts) < 2:
        return found
    spans = list(pairwise([*starts, len(found.columns)]))
    blocks = [[column for column in found.columns[a:b] if column.role.kind != "text"] for a, b in spans]
    shapes = {tuple((c.index - block[0].index, c.role, c.titles[-1:]) for c in block) for block in blocks}
    years = [age.years for start in starts for row in found.rows if (age := age_in(row, start))]
    if len(shapes) > 1 or starts[0] or len(set(years)) < len(years):
        return found
    rows = (
        SheetRow(row.number, row.cells[a:b]) for a, b in spans for row in found.rows if any(row.cells[a:b])
    )
    return replace(
        found, columns=found.columns[: starts[1]], rows=tuple(rows), separator=found.separator.strip(" ")
    )
