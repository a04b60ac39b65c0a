"""The Society of Actuaries' two formats, XTbML and CSV, which hold the same things."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING

from symlife.errors import SymlifeError
from symlife.patterns import regex
from symlife.tables import numerals, select, series
from symlife.tables.life_table import LifeTable
from symlife.tables.options import Ambiguous, Options, flag, folded, shortened, some
from symlife.tables.series import ColumnValues
from symlife.tables.sheets import Worksheet
from symlife.tables.subjects import refuse_other_subjects

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

MOST_TAGS = 500_000

_MORTALITY = regex(r"mortality|life|cso|^$", re.IGNORECASE)
_CMI = regex(r"Continuous Mortality|\bCMI|actuaries\.org\.uk")
# Tables that do not state their layout, and whose publisher's own edition does.
_KNOWN_LAYOUTS = {"2360": "attained"}


@dataclass
class _Part:
    """One table of a file. A cell is its row's label, its column's, its text and its row in the file."""

    axes: list[str] = field(default_factory=list)
    scaling: str = "0"
    title: str = ""
    cells: list[tuple[str, str, str, int | None]] = field(default_factory=list)

    def columns(self, per: int) -> dict[int, ColumnValues]:
        """By duration or year, each by age."""
        if (scaling := numerals.numeral(self.scaling or "0")) is None or scaling.value:
            raise SymlifeError(f"the scaling factor is {shortened(self.scaling)}, and only 0 is understood")
        point = numerals.evident_point(cell[2] for cell in self.cells) or "."
        columns: dict[int, ColumnValues] = {}
        for first, second, text, row in self.cells:
            if numerals.is_blank(text):
                continue
            age, key, value = (numerals.numeral(cell, point) for cell in (first, second, text))
            place = f"row {row}" if row else f"age {shortened(first)}"
            if not (age and key and value) or age.value.denominator > 1 or key.value.denominator > 1:
                wrong = text if not value else f"{first}, {second}"
                raise SymlifeError(
                    f"{place}: {shortened(wrong)!r} is not a number of the kind that belongs there"
                )
            column = columns.setdefault(int(key.value), ColumnValues("the table"))
            if int(age.value) in column.values:
                raise SymlifeError(f"{place}: age {first} appears twice")
            column.values[int(age.value)] = value.value / per
            if row:
                column.rows[int(age.value)] = row
        if not columns:
            raise SymlifeError("the table has no values")
        return columns


@dataclass
class _File:
    name: str = ""
    identity: str = ""
    content: str = ""
    prose: str = ""  # every description and comment
    parts: list[_Part] = field(default_factory=list)


def from_xml(text: str, options: Options) -> LifeTable:
    from defusedxml import DefusedXmlException, ElementTree

    if text.count("<") > MOST_TAGS:
        raise SymlifeError(f"there are more than {MOST_TAGS:,} XML tags")
    try:
        root = ElementTree.fromstring(text.lstrip(), forbid_dtd=True)
    except DefusedXmlException:
        raise SymlifeError("XML with a DTD or entities is not read") from None
    except (ElementTree.ParseError, ValueError) as error:
        raise SymlifeError(f"this is not well-formed XML: {error}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2].lower()
    if root.tag != "xtbml":
        raise SymlifeError("this is XML or HTML, but not the SOA's XTbML")
    name, identity, content = (_text(root, tag) for tag in ("tablename", "tableidentity", "contenttype"))
    prose = " ".join(element.text or "" for element in root.iter() if element.tag != "y")
    return _life_table(
        _File(name, identity, content, prose, list(map(_part, root.findall("table")))), options
    )


def _part(table: Element) -> _Part:
    axes = [_text(axis, "axisname") for axis in table.iter("axisdef")]
    return _Part(axes, _text(table, "scalingfactor"), _text(table, "tabledescription"), list(_cells(table)))


def _text(element: Element, tag: str) -> str:
    return " ".join(element.findtext(f".//{tag}", "").split())


def _cells(table: Element) -> Iterator[tuple[str, str, str, None]]:
    for axis in table.findall("values/axis"):
        for cell in axis.iter("y"):
            label, value = cell.get("t", "").strip(), (cell.text or "").strip()
            yield (
                (axis.attrib["t"].strip(), label, value, None)
                if "t" in axis.attrib
                else (label, "1", value, None)
            )


def is_export(sheet: Worksheet) -> bool:
    return any(folded(row[0]) == "rowcolumn" for row in sheet.rows[:100])


def from_export(sheet: Worksheet, options: Options) -> LifeTable:
    file, part, header = _File(), _Part(), None
    for row in sheet.rows:
        key = folded(row[0])
        if key == "rowcolumn":
            header = row
            file.parts.append(part)
        elif header and numerals.is_numeral(row[0]):
            if any(map(numerals.is_numeral, row.cells[len(header.cells) :])):
                raise SymlifeError(f"row {row.number} has more values than the header has columns")
            part.cells += [
                (row[0], label, row[i], row.number) for i, label in enumerate(header.cells) if i and label
            ]
        elif key == "table":
            part, header = _Part(), None
        elif header and numerals.is_numeral(row[1]) and not key.startswith("total"):
            raise SymlifeError(f"row {row.number}: {shortened(row[0])!r} is not an age")
        elif key.endswith("axisname"):
            part.axes = [cell for cell in row.cells[1:] if cell]
        elif key == "scalingfactor":
            part.scaling = row[1]
        else:
            file.prose += " " + row.text()
            if key == "tabledescription":
                part.title = row[1]
            if attribute := {"tablename": "name", "tableidentity": "identity", "contenttype": "content"}.get(
                key
            ):
                setattr(file, attribute, row[1])
    return _life_table(file, options)


def _life_table(file: _File, options: Options) -> LifeTable:
    parts = _chosen(file, options)
    columns = parts[0].columns(options.per or 1)
    if len(parts) == 2:
        return _select_table(file, columns, parts[1].columns(options.per or 1), options)
    column, name = _one_column(parts[0], columns, options)
    name = (parts[0].title if options.sheet and parts[0].title else file.name) + name
    first = column.values[min(column.values)]
    if folded(file.content) == "lifetable" and first > 1:
        return LifeTable(name, series.checked_lives(column), "l")
    return LifeTable(name, series.survivors(series.checked_rates(column)), "q", has_radix=False)


def _chosen(file: _File, options: Options) -> Sequence[_Part]:
    """One table, or a select table and its ultimate one."""
    parts, numbers = file.parts, [str(number) for number in range(1, len(file.parts) + 1)]
    if not parts:
        raise SymlifeError("the file holds no table")
    said, anyway = (
        f"{file.content}\n{file.name}",
        f"to read its rates as q all the same, say {flag('sheet', 1)}",
    )
    try:
        refuse_other_subjects(said, only_factors=bool(options.sheet), hint=anyway)
    except SymlifeError as error:
        raise Ambiguous(error.message, "sheet", numbers[:1], anyway) if error.hint else error from None
    if options.sheet:
        if options.sheet not in numbers:
            message = f"there is no table {options.sheet!r} in the file: it has {some(numbers)}"
            raise Ambiguous(message, "sheet", numbers)
        parts = [parts[int(options.sheet) - 1]]
    elif not _MORTALITY.search(file.content):
        raise Ambiguous(
            f"the file holds {shortened(file.content)!r}, not mortality", "sheet", numbers[:1], anyway
        )
    elif len(parts) > 1 and not (len(parts) == 2 and _has_durations(parts[0])):
        listed = some((f"({number}) {part.title}" for number, part in enumerate(parts, 1)), most=5)
        raise Ambiguous(f"the file holds {len(parts)} tables: {listed}", "sheet", numbers)
    for part in parts:
        if len(part.axes) > 2 or (part.axes and "age" not in part.axes[0].lower()):
            raise SymlifeError(f"the table is by {some(part.axes)}, and not by age")
    return parts


def _has_durations(part: _Part) -> bool:
    return len(part.axes) == 2 and part.axes[1].lower().startswith("du")


def _one_column(part: _Part, columns: dict[int, ColumnValues], options: Options) -> tuple[ColumnValues, str]:
    """The only column, or that of the calendar year that was asked for, and what to add to the name."""
    wanted = options.column or next((value for _, value in options.where), "")
    if len(columns) == 1 and (not wanted or wanted in ("q", "qx")):
        return next(iter(columns.values())), ""
    if _has_durations(part) and len(columns) > 1:
        raise SymlifeError("the table has select rates, and no ultimate ones to follow them")
    for key, column in columns.items():
        if wanted == str(key):
            return column, f", {key}"
    if len(columns) == 1:
        raise SymlifeError(f"the table has one column, so there is no {wanted!r} to choose")
    years = list(map(str, sorted(columns, reverse=True)))
    raise Ambiguous(f"the table has a column for each of {some(columns)}", "column", years)


def _select_table(
    file: _File, by_duration: dict[int, ColumnValues], later: dict[int, ColumnValues], options: Options
) -> LifeTable:
    if len(later) > 1:
        raise SymlifeError("the second table has several durations, so it is no ultimate table")
    if options.where or options.column not in ("", "q", "qx"):
        raise SymlifeError("a select table of the SOA's has no rows or columns to choose from")
    layout = options.layout or select.stated_layout(file.prose) or _KNOWN_LAYOUTS.get(file.identity)
    # The SOA's convention is age at selection, but it copied the CMI's tables as they stood.
    if not layout and len(by_duration) > 1 and (_has_durations(file.parts[1]) or _CMI.search(file.prose)):
        raise select.unknown_layout()
    layout = layout or "issue"
    select.require_durations(list(by_duration))
    period, (ultimate,) = len(by_duration), later.values()
    columns = [
        by_duration[key].later(t if layout == "issue" else 0) for t, key in enumerate(sorted(by_duration))
    ]
    notes = [select.layout_note(layout)]
    if layout == "issue" and _shares_rows(ultimate, by_duration[max(by_duration)], period):
        ultimate = ultimate.later(period)
        notes.append(f"So were its ultimate rates: row x holds q at age x+{period}.")
    return replace(select.assembled(file.name, columns, ultimate, "q"), notes=tuple(notes))


def _shares_rows(ultimate: ColumnValues, last: ColumnValues, period: int) -> bool:
    """Whether the ultimate rates are by age at selection too: they carry on the select rows."""
    if ultimate.values.keys() != last.values.keys():
        return False
    ages = [age for age in last.values if age + period in ultimate.values]

    def distance(years: int) -> Fraction:
        return sum((abs(ultimate.values[age + years] - last.values[age]) for age in ages), Fraction(0))

    return distance(0) < distance(period)
