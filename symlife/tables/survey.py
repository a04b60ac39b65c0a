"""A first pass through an .xlsx or .ods file: is it within the limits, and which cells show a percentage?"""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from collections.abc import Callable
from xml.parsers import expat

from symlife.errors import SymlifeError
from symlife.patterns import regex
from symlife.tables.sheets import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, too_large

MOST_UNPACKED_BYTES = 50_000_000  # also the most text that its cells may hold, however it is shared
MOST_STYLES = 200_000
_MOST_TAGS = 3 * MOST_CELLS // 2

Cell = tuple[int, int]  # row and column, from 0
Attributes = dict[str, str]

_BUILT_IN_PERCENT = ("9", "10")
_REFERENCE = regex(r"([A-Za-z]{1,4})(\d{1,10})")


def shows_percent(number_format: str) -> bool:
    """A % in quotation marks is only a label, and does not scale the number."""
    return "%" in re.sub(r'"[^"]*"|\\.|\[[^\]]*\]|[_*].', "", number_format[:300])


def survey(data: bytes) -> dict[str, set[Cell]]:
    """The cells that show a percentage, for each worksheet by its name."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise SymlifeError(f"the workbook unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB")
        book = _OpenDocument(archive) if "content.xml" in archive.namelist() else _Excel(archive)
        book.read()
        return book.percentages


class _WorkbookSurvey:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.percentages: dict[str, set[Cell]] = {}
        self._archive = archive
        self._members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        self._tags = self._area = self._characters = self._height = self._width = 0
        self._row = self._column = -1
        self._shown: set[Cell] = set()

    def _parse(
        self, member: str, start: Callable[[str, Attributes], None], text: Callable[[str], None] | None = None
    ) -> None:
        def started(tag: str, attributes: Attributes) -> None:
            self._tags += 1
            if self._tags > _MOST_TAGS:
                raise too_large()
            start(tag.rpartition(":")[2], attributes)

        def refuse(*_: object) -> None:
            raise SymlifeError("XML with a DTD or entities is not read")

        if member.lower() in self._members:
            parser = expat.ParserCreate()
            parser.StartElementHandler, parser.StartDoctypeDeclHandler = started, refuse
            parser.CharacterDataHandler, parser.buffer_text = text, True
            parser.Parse(self._archive.read(self._members[member.lower()]), True)

    def _open(self, name: str) -> None:
        self._area += self._height * self._width
        self._shown, self._row, self._height, self._width = self.percentages.setdefault(name, set()), -1, 0, 0

    def _reach(self, row: int, column: int) -> None:
        """There is a value in this cell."""
        if row >= self._height or column >= self._width:
            self._height, self._width = max(self._height, row + 1), max(self._width, column + 1)
            if self._width > MOST_COLUMNS:
                raise SymlifeError(f"row {row + 1} has more than {MOST_COLUMNS:,} columns")
            if self._height > MOST_ROWS or self._area + self._height * self._width > MOST_CELLS:
                raise too_large()

    def _hold(self, characters: int) -> None:
        self._characters += characters
        if self._characters > MOST_UNPACKED_BYTES:
            raise SymlifeError(f"the cells hold more than {MOST_UNPACKED_BYTES // 10**6} MB of text")


class _Excel(_WorkbookSurvey):
    def read(self) -> None:
        self._formats, self._styles = set(_BUILT_IN_PERCENT), list[bool]()
        self._lengths: list[int] = []  # of the shared strings
        self._cell: Attributes = {}
        self._inside, self._style_tags = "", 0
        found: list[tuple[str, Attributes]] = []
        for member in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"):
            self._parse(
                member,
                lambda tag, attributes: found.append((tag, attributes)) if len(found) < 10**5 else None,
            )
        self._parse("xl/styles.xml", self._style)
        self._parse("xl/sharedStrings.xml", self._string, self._lengthen)
        targets = {one.get("Id"): one.get("Target", "") for tag, one in found if tag == "Relationship"}
        for sheet in (attributes for tag, attributes in found if tag == "sheet"):
            target = targets[next(value for key, value in sheet.items() if key.endswith(":id"))]
            if "chartsheets" not in target:
                self._open(sheet["name"])
                folder = "" if target.startswith(("/", "xl/")) else "xl"
                self._parse(posixpath.join(folder, target).lstrip("/"), self._entry, self._value)
        if not self.percentages:
            raise ValueError("no worksheet")

    def _style(self, tag: str, attributes: Attributes) -> None:
        self._style_tags += 1
        if self._style_tags > MOST_STYLES:
            raise SymlifeError(
                f"the workbook has more than {MOST_STYLES:,} styles", hint="save the sheet as CSV"
            )
        if tag in ("cellXfs", "cellStyleXfs", "numFmts", "dxfs"):
            self._inside = tag
        elif (tag, self._inside) == ("numFmt", "numFmts") and shows_percent(attributes.get("formatCode", "")):
            self._formats.add(attributes.get("numFmtId", ""))
        elif (tag, self._inside) == ("xf", "cellXfs"):
            self._styles.append(attributes.get("numFmtId") in self._formats)

    def _string(self, tag: str, _: Attributes) -> None:
        self._lengths += [0] * (tag == "si")

    def _lengthen(self, text: str) -> None:
        if self._lengths:
            self._lengths[-1] += len(text)

    def _entry(self, tag: str, attributes: Attributes) -> None:
        self._inside = tag
        if tag == "c":
            self._cell, self._column = attributes, self._column + 1
            if reference := _REFERENCE.fullmatch(attributes.get("r", "")):
                self._row, self._column = int(reference[2]) - 1, -1
                for letter in reference[1].upper():
                    self._column = (self._column + 1) * 26 + ord(letter) - ord("A")
            if self._column >= 2**14:
                raise SymlifeError(f"row {self._row + 1} has more than {MOST_COLUMNS:,} columns")
        elif tag in ("v", "is"):
            self._reach(self._row, self._column)
            if (style := int(self._cell.get("s", 0))) < len(self._styles) and self._styles[style]:
                self._shown.add((self._row, self._column))
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1

    def _value(self, text: str) -> None:
        if self._inside == "v" and self._cell.get("t") == "s" and text.strip():
            self._hold(self._lengths[int(text)])


class _OpenDocument(_WorkbookSurvey):
    def read(self) -> None:
        self._rows = self._copies = 1  # how often the row is repeated, and how many cells the last one fills
        self._parse("content.xml", self._entry, lambda text: self._hold(len(text) * self._copies))

    def _entry(self, tag: str, attributes: Attributes) -> None:
        if tag in ("table-cell", "covered-table-cell"):
            columns = _count(attributes.get("table:number-columns-repeated"))
            first, self._column, self._copies = self._column + 1, self._column + columns, 0
            if any(name.startswith("office:") for name in attributes):
                self._reach(self._row, self._column)
                self._copies = columns * self._rows
                self._hold(len(attributes.get("office:string-value", "")) * self._copies)
                if attributes.get("office:value-type") == "percentage":
                    rows = range(self._row - self._rows + 1, self._row + 1)
                    self._shown |= {
                        (row, column) for row in rows for column in range(first, self._column + 1)
                    }
            if self._column > 2**14:
                raise SymlifeError(f"row {self._row + 1} has more than {MOST_COLUMNS:,} columns")
        elif tag == "table-row":
            self._rows = _count(attributes.get("table:number-rows-repeated"))
            self._row, self._column = self._row + self._rows, -1
        elif tag == "table":
            self._open(attributes.get("table:name", ""))
            self._rows = 1
        elif tag == "s":
            self._hold(_count(attributes.get("text:c")) * max(self._copies, 1))


def _count(attribute: str | None) -> int:
    return max(int(attribute or 1), 1)
