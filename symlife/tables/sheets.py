"""Bytes to rows of cells, whatever the encoding, the separator or the program that saved them."""

from __future__ import annotations

import codecs
import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from symlife.errors import SymlifeError
from symlife.tables.ages import age
from symlife.tables.numerals import is_numeral

MOST_BYTES = 20_000_000
MOST_ROWS = 100_000
MOST_CELLS = 2_000_000
MOST_COLUMNS = 1000

_SEPARATORS = "\t;|, "  # in order of preference
_SCRIPTS = {
    "cp932": "[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]",
    "euc_kr": "[\uac00-\ud7a3]",
    "gb2312": "[\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e]",
    "cp1251": "[\u0401-\u045f]",
}
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}


@dataclass(frozen=True)
class SheetRow:
    number: int
    cells: tuple[str, ...]  # never ending in an empty one

    def __getitem__(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    def text(self) -> str:
        return " ".join(filter(None, self.cells))


@dataclass(frozen=True)
class Worksheet:
    name: str
    rows: tuple[SheetRow, ...]  # those that hold something
    separator: str = ""  # empty for a workbook


def decoded(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and data[:200].count(0) > len(data[:200]) // 3:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return data.decode(_old_encoding(data), errors="replace")


def _old_encoding(data: bytes) -> str:
    """Another script is written in words of its own, while Western accents stand among ASCII letters."""
    for encoding, script in _SCRIPTS.items():
        text = data[:20_000].decode(encoding, errors="replace")
        foreign = sum(not c.isascii() for c in text)
        words = re.findall(rf"(?<![A-Za-z]){script}++(?![A-Za-z])", text)
        is_wordy = any(len(word) > 1 for word in words)
        if (
            is_wordy
            and len(re.findall(script, text)) >= 0.95 * foreign
            and sum(map(len, words)) >= 0.8 * foreign
        ):
            return encoding
    return "cp1252"


def text_sheet(text: str) -> Worksheet:
    if max(map(text.count, "\r\n")) > MOST_ROWS or max(map(text.count, "\t;|,")) > MOST_CELLS:
        raise too_large()
    lines = re.split(r"\r\n?|\n", text)
    sample = [line[:2000] for line in islice(filter(str.strip, lines), 300)]
    scores = {mark: sum(_is_data(_cells(line, mark)) for line in sample) for mark in _SEPARATORS}
    separator = next(mark for mark, score in scores.items() if score >= 0.6 * max(scores.values()))
    if separator == " ":
        width = max((len(line.split()) for line in sample if _is_data(line.split())), default=0)
        return Worksheet("", rows_from(enumerate((_spaced(line, width) for line in lines), 1)), " ")
    if separator == "\t" and re.match(r"\w+(?:,\w+){2,}\\\w+\t", lines[0]):
        lines = [line.replace(",", "\t") for line in lines]  # Eurostat parts its keys by commas
    return Worksheet("", rows_from(_records(lines, separator)), separator)


def too_large() -> SymlifeError:
    return SymlifeError(f"there are more than {MOST_ROWS:,} rows or {MOST_CELLS:,} cells")


def _records(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            quoted = (line for cell in cells for line in cell.split("\n")[1:])
            if reader.line_num > number and any(_is_data(line.split(separator)) for line in quoted):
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
    numbers = (cell for cell in cells[:50] if is_numeral(text := _tidied(cell)) or age(text))
    return len(list(islice(numbers, 2))) == 2


def _spaced(line: str, width: int) -> list[str]:
    """A header's words belong together where there are too many of them for the columns."""
    cells = line.split()
    return cells if len(cells) == width or _is_data(cells) else re.split(r"\s{2,}", line.strip())


def _tidied(cell: str) -> str:
    if not cell:
        return cell
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("\ufeff", "").replace("\u200b", "")
    return " ".join(cell.split())


def rows_from(records: Iterable[tuple[int, list[str]]]) -> tuple[SheetRow, ...]:
    rows, count = list[SheetRow](), 0
    for number, record in records:
        count += len(record) or 1
        if count > MOST_CELLS or len(rows) > MOST_ROWS:
            raise too_large()
        cells = [_tidied(cell) for cell in record]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > MOST_COLUMNS:
            raise SymlifeError(f"row {number} has more than {MOST_COLUMNS:,} columns")
        if cells:
            rows.append(SheetRow(number, tuple(cells)))
    return tuple(rows)
