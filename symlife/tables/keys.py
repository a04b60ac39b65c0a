"""Files that hold many tables in their rows: by year or sex, in long form, or with ages across the top."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace

from symlife.errors import SymlifeError
from symlife.patterns import regex
from symlife.tables import ages, numerals
from symlife.tables.frames import Column, DataBlock, age_in, numbers_columns
from symlife.tables.headers import ColumnRole, role
from symlife.tables.options import Ambiguous, folded, picked, shortened, some
from symlife.tables.sheets import MOST_ROWS, SheetRow, Worksheet, too_large

Where = tuple[tuple[str, str], ...]

_VALUE = regex(r"(?:obs|data|fact)?(?:values?|valeur|valor|valore|wert)(?:numeric)?|numeric|total")
_LONGEST_PREAMBLE = 200
_MOST_INDICATORS = 40


def narrowed(frame: DataBlock, where: Where) -> tuple[DataBlock, Where]:
    """The one table that `where` picks from the rows, and the pairs that name no column of the file."""
    index = frame.age_columns[0].index
    keys = [column for column in frame.columns if _is_key(column, frame.data)]
    rows, others = _filled_down(frame.data, [key.index for key in keys if key.index < index]), []
    for name, value in where:
        if column := next((c for c in frame.columns if folded(c.title) == folded(name)), None):
            rows = _having(rows, column, value)
        else:
            others.append((name, value))
    indicator = _indicator(keys, frame, rows)
    _require_one(rows, keys, lambda row: (ages.age(row[index]), indicator and row[indicator.index]))
    if len(others) < len(where):
        frame = replace(frame, rows=tuple(rows))
    said = [
        rows[0][key.index] for key in keys if key != indicator and len({row[key.index] for row in rows}) == 1
    ]
    columns = tuple(replace(c, role=ColumnRole("text")) if c in keys else c for c in frame.columns)
    frame = replace(frame, columns=columns, preamble=(*(frame.preamble or ("",)), *said))
    return (_pivoted(frame, rows, indicator) if indicator else frame), tuple(others)


def _is_key(column: Column, rows: Sequence[SheetRow]) -> bool:
    """Whether it holds words, or a few whole numbers such as years."""
    if column.role.kind == "text":
        return any(row[column.index] for row in rows[:50])
    if column.role.kind or column.role.select or column.role.cause:
        return False
    found = {row[column.index] for row in rows} - {""}
    is_few = len(found) <= len(rows) // 2 or all(
        re.fullmatch(r"(?:1[6-9]|2[0-2])\d\d", cell) for cell in found
    )
    is_whole = all(
        re.fullmatch(r"\d{1,9}(?:\.[05]0*)?", cell) or not numerals.is_numeral(cell) for cell in found
    )
    return bool(column.titles) and is_few and is_whole


def _filled_down(rows: Sequence[SheetRow], indices: Sequence[int]) -> list[SheetRow]:
    """A key before the ages may be written only where it changes."""
    filled: list[SheetRow] = []
    for row in rows:
        if filled and (blank := [index for index in indices if not row[index]]):
            row = SheetRow(
                row.number, tuple(filled[-1][n] if n in blank else cell for n, cell in enumerate(row.cells))
            )
        filled.append(row)
    return filled


def _having(rows: Sequence[SheetRow], column: Column, value: str) -> list[SheetRow]:
    found = list(dict.fromkeys(row[column.index] for row in rows))
    number = numerals.numeral(value)
    same = [
        cell for cell in found if number and (own := numerals.numeral(cell)) and own.value == number.value
    ]
    wanted = set([cell for cell in found if cell == value] or same or picked(value, found))
    if not wanted:
        raise _choice(
            f"no row has {column.title} = {shortened(value)}: there are {some(found)}", column, found
        )
    return [row for row in rows if row[column.index] in wanted]


def _choice(message: str, column: Column, found: Sequence[str]) -> Ambiguous:
    return Ambiguous(message, "where", [f"{column.title}={cell}" for cell in reversed(found)])


def _require_one(
    rows: Sequence[SheetRow], keys: Sequence[Column], entry: Callable[[SheetRow], Hashable]
) -> None:
    """Where two rows give the same entry, name the column that tells their tables apart."""
    first: dict[Hashable, SheetRow] = {}
    for row in rows:
        other = first.setdefault(entry(row), row)
        if key := next((key for key in keys if key.title and other[key.index] != row[key.index]), None):
            found = list(dict.fromkeys(row[key.index] for row in rows))
            raise _choice(f"the file holds a table for each {key.title}: {some(found)}", key, found)


def _figures(frame: DataBlock, keys: Sequence[Column]) -> list[Column]:
    columns = [c for c in frame.columns if c.role.kind not in ("age", "text") and c not in keys]
    return [column for column in columns if _VALUE.fullmatch(folded(column.title))][-1:] * (
        len(keys) > 2
    ) or columns


def _indicator(keys: Sequence[Column], frame: DataBlock, rows: Sequence[SheetRow]) -> Column | None:
    """The column that says what each figure is: by names such as qx, or by parting rates from counts."""
    figures = _figures(frame, keys)
    if not figures or any(column.role.kind in ("l", "q", "p") or column.role.select for column in figures):
        return None
    entries = {
        key: found for key in keys if len(found := {row[key.index] for row in rows}) <= _MOST_INDICATORS
    }
    scores = {key: len({role(cell).kind for cell in found} & set("lqpm")) for key, found in entries.items()}
    if any(scores.values()):
        return max(scores, key=lambda key: (scores[key], -key.index))
    for key in entries:
        most: dict[str, int] = {}
        for row in rows[:5000]:
            if number := numerals.numeral(row[figures[0].index], frame.point or "."):
                most[row[key.index]] = max(most.get(row[key.index], 0), int(number.value))
        if most and max(most.values()) >= 10_000 and min(most.values()) * 50 <= max(most.values()):
            return key
    return None


def _pivoted(frame: DataBlock, rows: Sequence[SheetRow], indicator: Column) -> DataBlock:
    """A column for each entry of the indicator, under each column of figures."""
    index, names = frame.age_columns[0].index, list(dict.fromkeys(row[indicator.index] for row in rows))
    figures = _figures(frame, [column for column in frame.columns if column.role.kind == "text"])
    pairs = [(figure, name) for figure in figures for name in names]
    by_age: dict[str, dict[str, SheetRow]] = {}
    for row in rows:
        if (other := by_age.setdefault(row[index], {}).setdefault(row[indicator.index], row)) is not row:
            raise SymlifeError(f"row {row.number}: age {row[index]} is also in row {other.number}")
    columns = (
        Column(n, name, role(name), (*figure.titles, name)) for n, (figure, name) in enumerate(pairs, 1)
    )
    turned = (
        SheetRow(
            min(row.number for row in own.values()),
            (age, *(own[n][f.index] if n in own else "" for f, n in pairs)),
        )
        for age, own in by_age.items()
    )
    age_column = replace(frame.age_columns[0], index=0)
    return replace(
        frame, columns=(age_column, *columns), rows=tuple(turned), separator=frame.separator.strip(" ")
    )


def in_long_form(sheet: Worksheet) -> Worksheet | None:
    """The sheet with a row for each figure, if its ages run across the top."""
    rows = sheet.rows
    top = next((n for n, row in enumerate(rows[:_LONGEST_PREAMBLE]) if _first_age(row) is not None), None)
    if top is None or (first := _first_age(header := rows[top])) is None:
        return None
    titles = [
        header[n] if header[n] and role(header[n]).kind != "age" else f"row{n or ''}" for n in range(first)
    ]
    long = [*rows[:top], SheetRow(header.number, (*titles, "age", "value"))]
    for row in rows[top + 1 :]:
        if _first_age(row) == first and row[0] == header[0]:
            header = row
        elif any(map(numerals.is_numeral, row.cells[first:])):
            long += [
                SheetRow(row.number, (*row.cells[:first], header[n], row[n]))
                for n in range(first, len(header.cells))
                if ages.age(header[n])
            ]
        if len(long) > 3 * MOST_ROWS:
            raise too_large()
    return replace(sheet, rows=tuple(long), separator=sheet.separator.strip(" "))


def _first_age(row: SheetRow) -> int | None:
    """Where the ages start, if the row is one of ages."""
    first = next((n for n in range(len(row.cells)) if age_in(row, n)), len(row.cells))
    found = [ages.age(cell) for cell in row.cells[first : first + 5]]
    years = [age.years for age in found if age]
    is_named = any(role(cell).kind == "age" for cell in row.cells[:first])
    if len(years) < max(len(found), 3) or (numbers_columns(row) and years[0] and not is_named):
        return None
    return first if ages.counts_up(years) else None
