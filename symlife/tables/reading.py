"""From a file's name or a table's name to the table."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from symlife.errors import SymlifeError
from symlife.tables import collection, columns, frames, sheets, soa
from symlife.tables.life_table import LifeTable
from symlife.tables.options import Options, flag, folded, shortened, some
from symlife.tables.standard import BUILT_IN

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def read_table(
    source: str | os.PathLike[str] | LifeTable,
    *,
    where: Mapping[str, object] | None = None,
    column: str | None = None,
    sheet: str | int | None = None,
    layout: str | None = None,
    per: int | None = None,
) -> LifeTable:
    """Read a life table from a file, or by name: "SULT", "SSSM", or with pymort "AM92" or "soa:1705".

    Where a file can be read in more than one way, the error names the option that settles it:
    `where` picks rows, `column` a column, and `sheet` one of several tables; `layout` says whether
    select rows are by "issue" or "attained" age; `per=1000` says that rates are per thousand.
    """
    if isinstance(source, LifeTable):
        return source
    if not isinstance(source, str | os.PathLike) or not isinstance(where, Mapping | None):
        raise SymlifeError("a table is given by its name or its file's, and `where` is a dict")
    name, pairs = os.fspath(source), tuple((str(key), str(value)) for key, value in (where or {}).items())
    options = Options(pairs, str(column or ""), str(sheet or ""), layout or "", per)
    if "?" in name and not os.path.exists(name):
        name, _, query = name.rpartition("?")
        options = options.over(Options.from_query(query))
    if os.path.exists(name) or isinstance(source, os.PathLike) or re.search(r"[/\\]|\.[A-Za-z]{2,5}$", name):
        origin, path = os.path.abspath(name), Path(name)
    elif folded(name) in BUILT_IN:
        if options.query():
            raise SymlifeError(f"{name} is built in, and has no rows or columns to choose from")
        return BUILT_IN[folded(name)]()
    else:
        origin, path = collection.find(name)
    try:
        table = parse_table(_contents(path), path.stem, options)
    except SymlifeError as error:
        raise SymlifeError(f"{name}: {error.message}", hint=error.hint) from None
    return replace(table, source=origin + options.query())


def _contents(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(sheets.MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        raise SymlifeError(str(getattr(error, "strerror", error)).lower()) from None
    if len(data) > sheets.MOST_BYTES:
        raise SymlifeError(f"the file is larger than {sheets.MOST_BYTES // 10**6} MB")
    return data


def parse_table(data: bytes, name: str, options: Options) -> LifeTable:
    """The format is known by the contents, since names mislead."""
    if data.startswith(_OLD_EXCEL):
        raise SymlifeError("this is an old .xls workbook", hint="save it as .xlsx or as CSV")
    if data.startswith(b"PK\x03\x04"):
        return _from_sheets(sheets.workbook_sheets(data), name, options)
    text = sheets.decoded(data)
    if not text.strip():
        raise SymlifeError("the file is empty")
    if text.lstrip().startswith("<"):
        table = soa.from_xml(text, options)
        return table if table.name else replace(table, name=name)
    return _from_sheets([sheets.text_sheet(text)], name, options)


def _from_sheets(all_sheets: list[sheets.Sheet], name: str, options: Options) -> LifeTable:
    if export := next(filter(soa.is_export, all_sheets), None):
        return soa.from_export(export, options)
    tables = [section for sheet in all_sheets for section in frames.sections(sheet)]
    frame = frames.frame(chosen := _chosen(tables, options.sheet)) if tables else None
    if frame is None:
        hint = "it needs a header with 'age' or 'x' and with 'lx' or 'qx', and a row for each whole age"
        raise SymlifeError("no life table was found", hint=hint)
    title = next((line for line in frame.preamble if not line.lower().startswith("sep=")), name)
    title = shortened(re.split(r"Last modified", title)[0].strip("# ") or name, 120)
    choices = [chosen.name] * (len(tables) > 1 and chosen.name not in title) + [
        value for _, value in options.where
    ]
    return columns.life_table(frame, ", ".join((title, *choices)), options)


def _chosen(tables: list[sheets.Sheet], wanted: str) -> sheets.Sheet:
    names = [table.name for table in tables]
    if not wanted and len(tables) == 1:
        return tables[0]
    if not wanted:
        hint = f"choose one with {flag('sheet', names[0])}"
        raise SymlifeError(f"the file holds {len(tables)} tables: {some(names)}", hint=hint)
    numbered = [table for number, table in enumerate(tables, 1) if wanted == str(number)]
    if found := [table for table in tables if folded(table.name) == folded(wanted)] or numbered:
        return found[0]
    raise SymlifeError(
        f"there is no sheet {shortened(wanted)!r} with a table: there are {some(names) or 'no sheets'}"
    )
