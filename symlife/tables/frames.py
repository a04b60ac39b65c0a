"""Where the table stands on a sheet: its title, its columns, and the rows that were asked for."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from symlife.errors import SymlifeError
from symlife.tables import numerals
from symlife.tables.headers import Role, per, role
from symlife.tables.options import flag, folded, shortened, some
from symlife.tables.series import Series
from symlife.tables.sheets import Row, Sheet

_DEEPEST_HEADER = 4  # rows
_LONGEST_PREAMBLE = 200
_COUNTS = ("l", "d", "L")
_UNIT = re.compile(r"[(\[].*|no\.?|number|rate|probability|years?|persons|lives", re.IGNORECASE)
_FOOTNOTE = re.compile(r"total|sum|all|average|mean|source|note|copyright|printed|generated|page")


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    role: Role

    @property
    def label(self) -> str:
        """Its title, with the group that stands over it."""
        group = self.role.group
        return self.title if folded(group) in folded(self.title) else f"{group} {self.title}"


@dataclass(frozen=True)
class Frame:
    preamble: tuple[str, ...]  # the lines above the header
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]  # all below the header, footnotes too
    spaced: bool

    def ages_of(self, column: Column) -> Column:
        """Tables that stand side by side each have their own column of ages."""
        ages = [other for other in self.columns if other.role.kind == "age"]
        return next((other for other in reversed(ages) if other.index < column.index), ages[0])

    @cached_property
    def data(self) -> list[Row]:
        ages = self.ages_of(self.columns[0]).index
        return [row for row in self.rows if numerals.age(row[ages])]

    @cached_property
    def point(self) -> str | None:
        return numerals.evident_point(cell for row in self.data[:300] for cell in row.cells)

    def series(self, column: Column, scale: int = 1) -> Series:
        """The column's numbers, divided by `scale`. A rate for an open age group is no yearly rate."""
        series, ages = Series(shortened(column.label, 40)), self.ages_of(column).index
        point = self._decimal_mark(column)
        for row in self.rows:
            text, age = row[column.index], numerals.age(row[ages])
            self._check(row, ages, text, age)
            if age is None or numerals.is_blank(text) or (age.open and column.role.kind not in ("l", "L")):
                continue
            if (number := numerals.numeral(text, point)) is None:
                raise SymlifeError(
                    f"row {row.number}: {shortened(text)!r} under {series.title} is not a number"
                )
            if age.years in series.values:
                raise SymlifeError(
                    f"row {row.number}: age {age.years} is also in row {series.rows[age.years]}"
                )
            divisor = 1 if number.scaled else scale
            series.values[age.years], series.steps[age.years] = number.value / divisor, number.step / divisor
            series.rows[age.years] = row.number
        return series

    def _decimal_mark(self, column: Column) -> str:
        cells = [row[column.index] for row in self.data]
        if point := numerals.evident_point(cells) or self.point:
            return point
        if not _is_a_count(column):
            return "," if any("," in cell for cell in cells) else "."
        others = [other.index for other in self.columns if _is_a_count(other) and other != column]
        return numerals.likely_point([cells, *([row[index] for row in self.data] for index in others)])

    def _check(self, row: Row, ages: int, text: str, age: numerals.Age | None) -> None:
        """Refuse a row that would otherwise be dropped or misread in silence."""
        if age is None:
            if _is_header(row):
                if [folded(cell) for cell in row.cells] != [folded(column.title) for column in self.columns]:
                    raise SymlifeError(f"row {row.number}: a second table starts here, with other columns")
            elif numerals.is_numeral(text) and not _FOOTNOTE.match(folded(row.text())):
                raise SymlifeError(f"row {row.number}: {shortened(row[ages])!r} is not a whole age")
        elif age.span != 1:
            raise SymlifeError(
                f"row {row.number}: {row[ages]!r} is not one year of age, so the table is abridged"
            )
        elif any(map(numerals.is_numeral, row.cells[len(self.columns) :])):
            hint = "a number with the separator inside it must stand in quotation marks"
            raise SymlifeError(f"row {row.number} has more values than the header has columns", hint=hint)
        elif self.spaced and len(row.cells) < len(self.columns) and len(self.columns) > 2:
            hint = "where spaces part the columns, write . in an empty cell"
            raise SymlifeError(f"row {row.number} has fewer values than the header has columns", hint=hint)

    def open_age(self) -> int | None:
        ages = self.ages_of(self.columns[0]).index
        return next((age.years for row in self.data if (age := numerals.age(row[ages])) and age.open), None)

    def where(self, key: str, value: str) -> Frame | None:
        """The rows with that value in that column, or None if there is no such column."""
        column = next((column for column in self.columns if folded(column.title) == folded(key)), None)
        if column is None:
            return None
        found = list(dict.fromkeys(row[column.index] for row in self.data))
        wanted = {cell for cell in found if _same(cell, value)}
        if not wanted:
            raise SymlifeError(f"no row has {column.title} = {shortened(value)}: there are {some(found)}")
        return replace(self, rows=tuple(row for row in self.rows if row[column.index] in wanted))

    def require_one_table(self) -> None:
        """Where ages repeat, name the column that tells the tables apart."""
        ages = self.ages_of(self.columns[0]).index
        if len({row[ages] for row in self.data}) == len(self.data):
            return
        for column in self.columns:
            found = list(dict.fromkeys(row[column.index] for row in self.data))
            if (
                column.title
                and not (column.role.kind or column.role.select)
                and 1 < len(found) <= len(self.data) // 2
            ):
                raise SymlifeError(
                    f"the file holds a table for each {column.title}: {some(found)}",
                    hint=f"choose one with {flag('where', f'{column.title}={found[-1]}')}",
                )


def titles(columns: Sequence[Column]) -> str:
    return some((column.label for column in columns if column.title), most=14)


def _same(cell: str, value: str) -> bool:
    first, second = numerals.numeral(cell), numerals.numeral(value)
    return first.value == second.value if first and second else folded(cell) == folded(value)


def frame(sheet: Sheet) -> Frame | None:
    """The table under the first header that has a column of ages; or two bare columns."""
    rows = sheet.rows
    for top in range(min(len(rows), _LONGEST_PREAMBLE)):
        if (start := _data_start(rows, top)) is None:
            continue
        columns = _columns(rows[top:start])
        labels = [column.label for column in columns if column.role.kind in ("l", "q")]
        if top and len(set(labels)) < len(labels) and len(list(filter(None, rows[top - 1].cells))) > 1:
            top -= 1  # "Males" and "Females" stand over their columns
            columns = _columns(rows[top:start])
        return Frame(tuple(row.text() for row in rows[:top]), columns, rows[start:], sheet.spaced)
    if len(rows) > 1 and all(len(row.cells) == 2 and numerals.age(row[0]) for row in rows):
        return Frame(
            (), (Column(0, "age", Role("age")), Column(1, "the second column", Role())), rows, sheet.spaced
        )
    return None


def sections(sheet: Sheet) -> list[Sheet]:
    """Tables that stand one under another, each with its own header, as sheets named by their captions."""
    rows, found = sheet.rows, frame(sheet)
    if found is None:
        return []
    ages, data = found.ages_of(found.columns[0]).index, {row.number for row in found.data}
    starts, after_data = [0], 0
    seen: set[str] = set()
    for index, row in enumerate(rows):
        if row.number in data:
            if row[ages] in seen and any(map(_is_header, rows[after_data:index])):
                starts.append(after_data)
                seen.clear()
            seen.add(row[ages])
            after_data = index + 1
    if len(starts) == 1:
        return [sheet]
    parts = [replace(sheet, rows=rows[a:b]) for a, b in zip(starts, [*starts[1:], len(rows)], strict=True)]
    return [replace(part, name=_caption(part) or str(number)) for number, part in enumerate(parts, 1)]


def _caption(sheet: Sheet) -> str:
    found = frame(sheet)
    return f"{sheet.name} {found.preamble[-1]}".strip() if found and found.preamble else ""


def _is_header(row: Row) -> bool:
    return len(row.cells) > 1 and any(
        role(cell).kind == "age" for cell in row.cells if cell[:1] not in "0123456789"
    )


def _data_start(rows: Sequence[Row], top: int) -> int | None:
    """The first row of data, if `top` is the row of the header that names the ages."""
    ages = next((index for index, cell in enumerate(rows[top].cells) if role(cell).kind == "age"), None)
    if ages is None:
        return None
    for index in range(top + 1, min(top + 1 + _DEEPEST_HEADER, len(rows))):
        row = rows[index]
        if numerals.age(row[ages]) or not _may_be_titles(row):
            return index
    return None


def _may_be_titles(row: Row) -> bool:
    """The only numbers that head columns are durations and calendar years, one after another."""
    numbers = [cell for cell in row.cells if numerals.numeral(cell) or numerals.numeral(cell, ",")]
    if len(numbers) == 1 or not all(cell.isdecimal() for cell in numbers):
        return False
    return all(int(b) == int(a) + 1 for a, b in pairwise(numbers))


def _columns(header: Sequence[Row]) -> tuple[Column, ...]:
    header = [row for row in header if any(c.isalnum() or c in "%‰" for c in row.text())]
    width = max(len(row.cells) for row in header)
    # In an upper row, a title stands over the empty cells to its right.
    levels = [*(list(_spread(row, width)) for row in header[:-1]), [header[-1][i] for i in range(width)]]
    columns = [_column(index, [level[index] for level in levels if level[index]]) for index in range(width)]
    symbols = [column for column in columns if column.role.kind in ("l", "L", "q")]
    if sorted(column.role.kind + column.title[0] for column in symbols) == ["LL", "qQ"]:
        # Beside Qx, an Lx is only lx in capitals.
        return tuple(replace(c, role=replace(c.role, kind="l")) if c.role.kind == "L" else c for c in columns)
    return tuple(columns)


def _spread(row: Row, width: int) -> Iterator[str]:
    title = ""
    for index in range(width):
        yield row[index] or title
        if row[index]:
            title = "" if role(row[index]).kind == "age" else row[index]


def _column(index: int, titles: list[str]) -> Column:
    """Ages, or else the lowest title that means something, give the role. The other titles give the group."""
    roles = [role(title) for title in titles]
    scale = next(filter(None, map(per, titles)), None)
    for level in sorted(range(len(titles)), key=lambda level: (roles[level].kind != "age", -level)):
        found = roles[level]
        if found.kind or found.select or found.cause:
            others = [title for title, other in zip(titles, roles, strict=True) if other.group == title]
            group = found.group or " ".join(
                title for title in others if not per(title) and not _UNIT.fullmatch(title)
            )
            return Column(index, titles[level], replace(found, group=group, per=scale))
    whole = " ".join(titles)
    return Column(index, whole, role(whole))


def _is_a_count(column: Column) -> bool:
    return column.role.kind in _COUNTS or bool(column.role.cause and not column.role.kind)
