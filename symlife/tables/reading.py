"""From a file's name or a table's name to the table."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from symlife.errors import SymlifeError
from symlife.patterns import regex
from symlife.tables import collection, columns, finding, keys, sheets, soa, workbooks
from symlife.tables.frames import DataBlock
from symlife.tables.life_table import LifeTable
from symlife.tables.options import Ambiguous, Options, folded, picked, shortened, some
from symlife.tables.standard import BUILT_IN

_MOST_TRIED = 30_000  # rows, for all the choices that are tried before an error lists them
_TITLE = regex(r"table|tafel|tabla|tavol|t[aá]bua|mortal", re.IGNORECASE)


@runtime_checkable
class DataFrame(Protocol):
    """A DataFrame or Series of pandas, which is never imported."""

    def to_csv(self, *args: Any, **options: Any) -> Any: ...
    def reset_index(self, *args: Any, **options: Any) -> Any: ...


def read_table(
    source: str | os.PathLike[str] | LifeTable | DataFrame,
    *,
    where: Mapping[str, object] | None = None,
    column: str | None = None,
    sheet: str | int | None = None,
    layout: str | None = None,
    per: int | None = None,
) -> LifeTable:
    """Read a life table from a file or a DataFrame, or by name: "SULT", "ILT", or with pymort "AM92".

    Where a file can be read in more than one way, the error names the option that settles it:
    `where` picks rows, `column` a column, and `sheet` one of several tables; `layout` says whether
    select rows are by "issue" or "attained" age; `per=1000` says that rates are per thousand.
    """
    if isinstance(source, LifeTable):
        return source
    if not isinstance(source, str | os.PathLike | DataFrame) or not isinstance(where, Mapping | None):
        raise SymlifeError("a table is given by its name, its file's or a DataFrame, and `where` is a dict")
    pairs = tuple((str(key), str(value)) for key, value in (where or {}).items())
    options = Options(pairs, str(column or ""), str(sheet or ""), layout or "", per)
    if isinstance(source, DataFrame):
        return _from_sheets([workbooks.frame_sheet(source)], "Life table", options)
    name = os.fspath(source)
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
    except Ambiguous as error:
        raise Ambiguous(f"{name}: {error.message}", error.option, error.choices, error.own_hint) from None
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
    if data.startswith((workbooks.ZIP, workbooks.OLD_EXCEL)):
        return _from_sheets(workbooks.workbook_sheets(data), name, options)
    text = sheets.decoded(data)
    if not text.strip():
        raise SymlifeError("the file is empty")
    if text.lstrip().startswith("<"):
        table = _with_working_hints(partial(soa.from_xml, text), options, text.count("<"))
        return table if table.name else replace(table, name=name)
    return _from_sheets([sheets.text_sheet(text)], name, options)


def _from_sheets(all_sheets: list[sheets.Worksheet], name: str, options: Options) -> LifeTable:
    if export := next(filter(soa.is_export, all_sheets), None):
        return _with_working_hints(partial(soa.from_export, export), options, len(export.rows))
    tables = [table for sheet in all_sheets for table in _tables_on(sheet)]
    if not tables:
        hint = "it needs a column of ages that count up, and beside it a column of lx or of qx"
        raise SymlifeError("no life table was found", hint=hint)
    readers = [(caption, columns.ColumnReader(frame)) for caption, frame in tables]
    size = max(len(frame.rows) * (1 + len(frame.columns) // 10) for _, frame in tables)
    return _with_working_hints(partial(_from_frames, readers, name), options, size)


def _tables_on(sheet: sheets.Worksheet) -> list[tuple[str, DataBlock]]:
    if found := [table for panel in finding.panels(sheet) for table in finding.sections(panel)]:
        return found
    long = keys.in_long_form(sheet)
    frame = long and finding.frame(long)
    return [(sheet.name, frame)] if frame else []


def _with_working_hints(read: Callable[[Options], LifeTable], options: Options, size: int) -> LifeTable:
    """The table. An error offers only the choices that lead to a table or to another question."""
    try:
        return read(options)
    except Ambiguous as error:
        question = error
    faults: dict[str, SymlifeError] = {}
    for choice in question.choices[: _MOST_TRIED // max(size, _MOST_TRIED // 60)]:
        try:
            read(options.answered(question.option, choice))
        except SymlifeError as error:
            if not isinstance(error, Ambiguous) or error.message == question.message:
                faults[choice] = error
    if choices := [choice for choice in question.choices if choice not in faults]:
        raise Ambiguous(question.message, question.option, choices, "" if faults else question.own_hint)
    fault = next(iter(faults.values()))
    if isinstance(fault, Ambiguous) or (len(faults) == 1 and question.option != "column"):
        raise SymlifeError(question.message)
    raise fault


def _from_frames(tables: list[tuple[str, columns.ColumnReader]], name: str, options: Options) -> LifeTable:
    caption, reader = _chosen(tables, options.sheet)
    lines = [line for line in reader.frame.preamble if not line.lower().startswith("sep=")]
    title = next(filter(_TITLE.search, lines), lines[0] if lines else name)
    title = shortened(re.split(r"Last modified", title)[0].strip("# ") or name, 120)
    choices = [caption] * (len(tables) > 1 and caption not in title) + [value for _, value in options.where]
    return reader.life_table(", ".join((title, *choices)), options)


def _chosen(tables: list[tuple[str, columns.ColumnReader]], wanted: str) -> tuple[str, columns.ColumnReader]:
    names = [name for name, _ in tables]
    if not wanted and len(tables) == 1:
        return tables[0]
    if not wanted:
        raise Ambiguous(f"the file holds {len(tables)} tables: {some(names)}", "sheet", names)
    same = [name for name in names if folded(name) == folded(wanted)]
    numbered = [name for number, name in enumerate(names, 1) if wanted == str(number)]
    found = numbered if numbered and not same else picked(wanted, names)
    if len(found) == 1 or same:
        return tables[names.index(found[0])]
    if found:
        raise Ambiguous(
            f"{len(found)} tables are called {shortened(wanted)!r}: {some(found)}", "sheet", found
        )
    message = f"there is no sheet {shortened(wanted)!r} with a table"
    if not any(names):
        raise SymlifeError(f"{message}: the file holds one table")
    raise Ambiguous(f"{message}: there are {some(names)}", "sheet", names)
