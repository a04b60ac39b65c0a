"""A table as it stands on a sheet: its title, its columns and its rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from symlife.errors import SymlifeError
from symlife.patterns import regex
from symlife.tables import ages, numerals
from symlife.tables.ages import AgeCell
from symlife.tables.headers import ColumnRole, role
from symlife.tables.options import folded, shortened, some
from symlife.tables.series import ColumnValues
from symlife.tables.sheets import SheetRow

_COUNTS = ("l", "d", "L", "T")
_FOOTNOTE = regex(
    r"total|sum|all|average|mean|source|note|copyright|printed|generated|page|insgesamt|ensemble|tot[ae]l"
)


@dataclass(frozen=True)
class Column:
    index: int
    title: str  # the one that gives its role
    role: ColumnRole
    titles: tuple[str, ...] = ()  # all that stand over it
    group: str = ""  # the words that tell it from others with its role, such as "Males"

    @property
    def is_unknown(self) -> bool:
        return not (self.role.kind or self.role.select or self.role.cause)

    def of_kind(self, kind: str) -> Column:
        return replace(self, role=replace(self.role, kind=kind))

    @property
    def label(self) -> str:
        return self.title if folded(self.group) in folded(self.title) else f"{self.group} {self.title}"


@dataclass(frozen=True)
class DataBlock:
    preamble: tuple[str, ...]  # the lines above the header
    columns: tuple[Column, ...]
    rows: tuple[SheetRow, ...]  # all below the header, footnotes too
    separator: str  # empty for a workbook
    notes: tuple[str, ...] = ()
    _read: dict[tuple[int, bool, int, str], ColumnValues] = field(
        init=False, default_factory=dict, compare=False
    )

    @cached_property
    def age_columns(self) -> list[Column]:
        return [column for column in self.columns if column.role.kind == "age"]

    def ages_of(self, column: Column) -> Column:
        """Tables that stand side by side each have their own column of ages."""
        return next(
            (other for other in self.age_columns[::-1] if other.index < column.index), self.age_columns[0]
        )

    @cached_property
    def data(self) -> list[SheetRow]:
        return [row for row in self.rows if any(age_in(row, column.index) for column in self.age_columns)]

    @cached_property
    def point(self) -> str | None:
        numbers = (column.index for column in self.columns if column.role.kind != "age")
        return numerals.evident_point(row[index] for index in numbers for row in self.data[:30])

    def _ages(self, column: Column) -> list[AgeCell]:
        """One for each row. Of "80" and "80+", it is the one at which the column has a value."""
        index, found = self.ages_of(column).index, dict[int, AgeCell]()
        for row in self.data:
            if (age := age_in(row, index)) and (
                age.years not in found or not numerals.is_blank(row[column.index])
            ):
                found[age.years] = age
        return list(found.values())

    def open_age(self, column: Column) -> int | None:
        """The age of a last row such as "110+", or of one that has words which no other row has."""
        found = sorted(self._ages(column), key=lambda age: age.years)
        if len(found) > 3 and found[-1].words.count(" ") > max(age.words.count(" ") for age in found[-4:-1]):
            return found[-1].years
        return next((age.years for age in found if age.open), None)

    def series(self, column: Column, scale: int = 1) -> ColumnValues:
        """The column's numbers, divided by `scale`. It is shared, so it must not be changed."""
        if (key := (column.index, _is_a_count(column), scale, column.label)) not in self._read:
            self._read[key] = self._series(column, scale)
        return self._read[key]

    def _series(self, column: Column, scale: int) -> ColumnValues:
        series, index = ColumnValues(shortened(column.label, 40)), self.ages_of(column).index
        point = self._decimal_mark(column)
        for row in self.rows:
            text, age = row[column.index], age_in(row, index)
            self._check(row, index, text, age)
            if age is None or numerals.is_blank(text):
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
        series.ends = ages.intervals(self._ages(column))
        return series

    def _decimal_mark(self, column: Column) -> str:
        cells = [row[column.index] for row in self.data]
        if point := numerals.evident_point(cells):
            return point
        if not self.separator and not any("," in cell or cell.endswith(".000") for cell in cells):
            return "."
        if self.point and (self.separator or self.point == "," or not any("," in cell for cell in cells)):
            return self.point
        if not _is_a_count(column):
            return "," if any("," in cell for cell in cells) else "."
        others = [other.index for other in self.columns if _is_a_count(other) and other != column]
        counts = [cells, *([row[index] for row in self.data] for index in others)]
        return numerals.likely_point(counts, is_continental=self.separator == ";")

    def _check(self, row: SheetRow, index: int, text: str, age: AgeCell | None) -> None:
        """Refuse a row that would otherwise be dropped or misread in silence."""
        if age is None:
            if is_header(row):
                own = ((column.titles or ("",), row[column.index]) for column in self.columns)
                if any(cell and folded(cell) not in map(folded, titles) for titles, cell in own):
                    raise SymlifeError(f"row {row.number}: a second table starts here, with other columns")
            elif numerals.is_numeral(text) and not _is_aside(row, index, self.data[-1]):
                raise SymlifeError(f"row {row.number}: {shortened(row[index])!r} is not a whole age")
        elif self.separator and any(map(numerals.is_numeral, row.cells[len(self.columns) :])):
            hint = "a number with the separator inside it must stand in quotation marks"
            raise SymlifeError(f"row {row.number} has more values than the header has columns", hint=hint)
        elif self.separator == " " and len(row.cells) < len(self.columns) and len(self.columns) > 2:
            hint = "where spaces part the columns, write . in an empty cell"
            raise SymlifeError(f"row {row.number} has fewer values than the header has columns", hint=hint)


def age_in(row: SheetRow, index: int) -> AgeCell | None:
    """The row's age. A footnote may start with a number too, but has no figures beside it."""
    age = ages.age(row[index])
    if age and (age.words or age.end) and not any(map(numerals.is_numeral, row.cells[index + 1 :])):
        return age if any(map(numerals.is_numeral, row.cells[:index])) else None
    return age


def _is_aside(row: SheetRow, index: int, last: SheetRow) -> bool:
    """Whether it is a total, a part of the first year, or the numbers of the columns."""
    if not row[index] and row.number > last.number:
        return True
    is_footnote = _FOOTNOTE.match(folded(row[index] or row.text())) or _FOOTNOTE.match(folded(row.text()))
    return bool(is_footnote) or ages.is_part_of_a_year(row[index]) or numbers_columns(row)


def numbers_columns(row: SheetRow) -> bool:
    """Whether it is a row such as (1) (2) (3) (4)."""
    cells = [cell.strip("()[]-") for cell in row.cells if cell]
    cells = cells[not cells[0].isdecimal() :] if cells else cells
    return len(cells) > 3 and cells in (
        [str(n) for n in range(first, first + len(cells))] for first in (0, 1)
    )


def is_header(row: SheetRow) -> bool:
    return len(row.cells) > 1 and any(
        role(cell).kind == "age" for cell in row.cells if cell[:1] not in "0123456789"
    )


def titles(columns: Sequence[Column]) -> str:
    return some((column.label for column in columns if column.title), most=14)


def _is_a_count(column: Column) -> bool:
    return column.role.kind in _COUNTS or bool(column.role.cause and not column.role.kind)
