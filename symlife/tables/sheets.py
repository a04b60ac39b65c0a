"""Bytes to rows of cells, whatever the encoding, the separator or the program that saved them."""

from __future__ import annotations

import codecs
import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from symlife.errors import SymlifeError
from symlife.tables.numerals import is_numeral

MOST_BYTES = 20_000_000
MOST_UNPACKED_BYTES = 50_000_000
MOST_ROWS = 100_000
MOST_CELLS = 2_000_000
MOST_COLUMNS = 1000

_SEPARATORS = "\t;|, "  # in order of preference
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}


@dataclass(frozen=True)
class Row:
    number: int
    cells: tuple[str, ...]  # never ending in an empty one

    def __getitem__(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    def text(self) -> str:
        return " ".join(filter(None, self.cells))


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: tuple[Row, ...]  # those that hold something
    spaced: bool = False  # parted by spaces, so that an empty cell shifts the ones after it


def decoded(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and data[:200].count(0) > len(data[:200]) // 3:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def text_sheet(text: str) -> Sheet:
    if max(map(text.count, "\r\n")) > MOST_ROWS or max(map(text.count, "\t;|,")) > MOST_CELLS:
        raise _too_large()
    lines = re.split(r"\r\n?|\n", text)
    sample = [line[:2000] for line in islice(filter(str.strip, lines), 300)]
    scores = {mark: sum(_is_data(_cells(line, mark)) for line in sample) for mark in _SEPARATORS}
    separator = next(mark for mark, score in scores.items() if score >= 0.6 * max(scores.values()))
    if separator == " ":
        width = max((len(line.split()) for line in sample if _is_data(line.split())), default=0)
        return Sheet("", _rows(enumerate((_spaced(line, width) for line in lines), 1)), spaced=True)
    return Sheet("", _rows(_records(lines, separator)))


def _too_large() -> SymlifeError:
    return SymlifeError(f"there are more than {MOST_ROWS:,} rows or {MOST_CELLS:,} cells")


def _records(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number and any(
                _is_data(_cells(line, separator)) for line in lines[number:][:1]
            ):
                raise SymlifeError(f"row {number}: a quotation mark is not closed")
            yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise SymlifeError(f"row {number}: {error}") from None


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return line.split()
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _is_data(cells: list[str]) -> bool:
    numbers = (cell for cell in cells[:50] if is_numeral(_tidied(cell)))
    return len(list(islice(numbers, 2))) == 2


def _spaced(line: str, width: int) -> list[str]:
    """A header's words belong together where there are too many of them for the columns."""
    cells = line.split()
    return cells if len(cells) == width or _is_data(cells) else re.split(r"\s{2,}", line.strip())


def _tidied(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("\ufeff", "").replace("\u200b", "")
    return " ".join(cell.split())


def _rows(records: Iterable[tuple[int, list[str]]]) -> tuple[Row, ...]:
    rows, count = list[Row](), 0
    for number, record in records:
        count += len(record) or 1
        if count > MOST_CELLS or len(rows) > MOST_ROWS:
            raise _too_large()
        cells = [_tidied(cell) for cell in record]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > MOST_COLUMNS:
            raise SymlifeError(f"row {number} has more than {MOST_COLUMNS:,} columns")
        if cells:
            rows.append(Row(number, tuple(cells)))
    return tuple(rows)


def workbook_sheets(data: bytes) -> list[Sheet]:
    """The sheets of an .xlsx file, with the values that its formulas had when it was saved."""
    import openpyxl  # which parses with defusedxml, since that is installed

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise SymlifeError(f"the workbook unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            sheets = []
            for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # some programs write wrong ones
                records = ([_written(value) for value in row] for row in sheet.iter_rows(values_only=True))
                sheets.append(Sheet(sheet.title, _rows(enumerate(records, 1))))
            return sheets
    except SymlifeError:
        raise
    except Exception as error:  # a damaged archive can fail in any part of zipfile, zlib or openpyxl
        raise SymlifeError(
            "this is no .xlsx workbook, or a damaged one", hint="save the sheet as .xlsx or as CSV"
        ) from error


def _written(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"  # what the spreadsheet shows, without the noise of binary fractions
    return "" if value is None else str(value)
