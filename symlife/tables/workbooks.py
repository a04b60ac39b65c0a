"""Workbooks to sheets, with the values that their formulas had when they were saved.

python-calamine reads .xlsx and .ods. It tells nothing of number formats, and holds a sheet as a full
rectangle, so `survey` goes through the file first. An .xls file cannot be surveyed, and is left to xlrd.
"""

from __future__ import annotations

import io
import re
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import Any

from symlife.errors import SymlifeError
from symlife.tables.sheets import MOST_CELLS, Worksheet, rows_from, too_large
from symlife.tables.survey import Cell, shows_percent, survey

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def workbook_sheets(data: bytes) -> list[Worksheet]:
    try:
        return list(_old_excel(data) if data.startswith(OLD_EXCEL) else _zipped(data))
    except SymlifeError:
        raise
    except BaseException as error:  # a damaged file can fail anywhere, and Rust's panic is no Exception
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        if isinstance(error, ImportError):
            raise SymlifeError(
                f"reading a workbook needs {error.name}", hint="save the sheet as CSV"
            ) from None
        raise SymlifeError(
            "this is no workbook, or one that is damaged or has a password",
            hint="save the sheet as .xlsx or as CSV",
        ) from error


def _zipped(data: bytes) -> Iterator[Worksheet]:
    from python_calamine import CalamineWorkbook

    percentages = survey(data)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for name in book.sheet_names:
        if name in percentages:
            yield _sheet(
                name, book.get_sheet_by_name(name).to_python(skip_empty_area=False), percentages[name]
            )


def _old_excel(data: bytes) -> Iterator[Worksheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    formats = {key for key, found in book.format_map.items() if shows_percent(found.format_str or "")}
    styles, count = {index for index, style in enumerate(book.xf_list) if style.format_key in formats}, 0
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        if (count := count + sum(map(sheet.row_len, range(sheet.nrows)))) > MOST_CELLS:
            raise too_large()
        cells = [sheet.row(row) for row in range(sheet.nrows)]
        rows = [
            ["#ERROR" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value for cell in row] for row in cells
        ]
        shown = {
            (r, c) for r, row in enumerate(cells) for c, cell in enumerate(row) if cell.xf_index in styles
        }
        yield _sheet(sheet.name, rows, shown)
        book.unload_sheet(index)


def frame_sheet(frame: Any) -> Worksheet:
    """A pandas DataFrame or Series. An index that only numbers the rows is left out."""
    frame = frame.to_frame(frame.name or "values") if frame.ndim == 1 else frame
    if frame.size > MOST_CELLS:
        raise too_large()
    index = frame.index
    is_labelled = any(index.names) or list(index[:2]) != [0, 1] or frame.shape[1] == 1
    titles = [title if isinstance(title, tuple) else (title,) for title in frame.columns]
    has_ages = any(re.fullmatch(r"(?i)age|x", str(part)) for title in titles for part in title)
    names = list(index.names) if any(index.names) or (is_labelled and not has_ages) else []
    header = [[*names, *level] for level in zip(*titles, strict=True)]
    body = (
        [*(key if isinstance(key, tuple) else (key,))[: len(names)], *values]
        for key, values in zip(index, frame.itertuples(index=False, name=None), strict=True)
    )
    return _sheet("", [*header, *body], ())


def _sheet(name: str, rows: Iterable[Sequence[object]], percentages: Container[Cell]) -> Worksheet:
    records = (
        (
            r + 1,
            [_written(value, (r, c) in percentages) if value != "" else "" for c, value in enumerate(row)],
        )
        for r, row in enumerate([value if _is_known(value) else "" for value in row] for row in rows)
    )
    return Worksheet(name, rows_from(records))


def _is_known(value: object) -> bool:
    return value is not None and type(value).__name__ not in ("NAType", "NaTType")


def _written(value: object, is_percentage: bool) -> str:
    """What the spreadsheet shows, at full precision, and without the noise of binary fractions."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    return f"{value * 100:.15g}%" if is_percentage else f"{value:.15g}"
