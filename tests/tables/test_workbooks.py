"""Workbooks of each format, DataFrames, and workbooks that would fill the memory."""

import io
import zipfile
from fractions import Fraction as F

import openpyxl
import pandas
import pytest
import xlwt

from symlife import SymlifeError, read_table

RATES = {60: F("0.012"), 61: F("0.5")}
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"


def xlsx(values=(0.012, 0.5), number_format="General", title="qx"):
    book = openpyxl.Workbook()
    for row in [("age", title), *zip(RATES, values, strict=True)]:
        book.active.append(row)
        book.active.cell(book.active.max_row, 2).number_format = number_format
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def xls(values=(0.012, 0.5), number_format="General", title="qx"):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Rates")
    for number, (age, value) in enumerate([("age", title), *zip(RATES, values, strict=True)]):
        sheet.write(number, 0, age)
        sheet.write(number, 1, value, xlwt.easyxf(num_format_str=number_format))
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def zipped(members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def ods(values=(0.012, 0.5), number_format="General", title="qx", more=""):
    def cell(value, kind="float"):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="{kind}" office:value="{value}"/>'

    kind = "percentage" if number_format.endswith("%") else "float"
    rows = [("age", title), *zip(RATES, values, strict=True)]
    body = "".join(
        f"<table:table-row>{cell(age)}{cell(value, kind)}</table:table-row>" for age, value in rows
    )
    content = (
        '<office:document-content xmlns:office="o" xmlns:table="t" xmlns:text="x"><office:body>'
        f'<office:spreadsheet><table:table table:name="Rates">{body}{more}</table:table></office:spreadsheet>'
        "</office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def changed(book, changes, **added):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    for old, new in changes.items():
        members = {name: content.replace(old, new) for name, content in members.items()}
    return zipped(members | {f"xl/{name}.xml": content for name, content in added.items()})


@pytest.mark.parametrize("saved", [xlsx, xls, ods])
@pytest.mark.parametrize(
    "values, number_format, title",
    [
        ((0.012, 0.5), "General", "qx"),
        ((0.012, 0.5), "0.00%", "qx"),
        ((0.012, 0.5), "0.0%", "qx (%)"),
        ((1.2, 50), '0.0"%"', "qx (%)"),
        (("0,012", "0,5"), "General", "qx"),
    ],
)
def test_a_cell_is_read_as_it_is_shown(read, saved, values, number_format, title):
    table = read(saved(values, number_format, title))
    assert {age: table.rate(age) for age in RATES} == RATES


def test_a_strict_workbook(read):
    strict = {
        MAIN: "http://purl.oclc.org/ooxml/spreadsheetml/main",
        "http://schemas.openxmlformats.org/officeDocument/2006/": "http://purl.oclc.org/ooxml/officeDocument/",
    }
    assert read(changed(xlsx(), strict)).rate(60) == RATES[60]


def test_a_data_frame():
    frame = pandas.DataFrame({"age": [60, 61, 62], "qx": [0.012, 0.5, None]})
    sexes = pandas.concat({"men": frame.set_index("age") / 2, "women": frame.set_index("age")}, axis=1)
    tables = [
        frame,
        frame[::-1],
        frame.convert_dtypes(),
        frame.set_index("age"),
        frame.set_index("age")["qx"],
    ]
    for table in (*map(read_table, tables), read_table(sexes, column="female")):
        assert ({age: table.rate(age) for age in RATES}, table.last_age) == (RATES, 62)
    with pytest.raises(SymlifeError, match="no life table"):
        read_table(pandas.DataFrame({"qx": [0.1, 0.2], "lx": [10, 9]}))


FAR = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
SHARED = "<row>" + '<c t="s"><v>0</v></c>' * 900 + "</row>"
LONG = f"<sst><si><t>{'a' * 10**6}</t></si></sst>"
REPEATED = (
    '<table:table-row table:number-rows-repeated="90000"><table:table-cell office:value-type="float" '
    'office:value="1" table:number-columns-repeated="900"/></table:table-row>'
)


@pytest.mark.parametrize(
    "made, message",
    [
        (
            lambda: changed(xlsx(), {"</sheetData>": f"<row>{'<c/>' * 8_000_000}</row></sheetData>"}),
            "columns",
        ),
        (lambda: changed(xlsx(), {"</sheetData>": FAR + "</sheetData>"}), "columns"),
        (lambda: changed(xlsx(), {"</sheetData>": FAR.replace("XFD", "A") + "</sheetData>"}), "rows"),
        (lambda: changed(xlsx(), {"</cellXfs>": "<xf/>" * 2_000_000 + "</cellXfs>"}), "styles"),
        (
            lambda: changed(xlsx(), {"</sheetData>": SHARED + "</sheetData>"}, sharedStrings=LONG),
            "text",
        ),
        (lambda: changed(xlsx(), {"<styleSheet": "<!DOCTYPE a []><styleSheet"}), "DTD"),
        (lambda: ods(more=REPEATED), "cells"),
        (lambda: changed(ods(), {"age<": '<text:s text:c="2000000000"/><'}), "text"),
    ],
)
def test_a_small_file_cannot_fill_the_memory(read, made, message):
    with pytest.raises(SymlifeError, match=message):
        read(made())


def test_empty_rows_to_the_end_of_a_sheet_cost_nothing(read):
    empty = REPEATED.replace("90000", "1048000").replace('office:value-type="float" office:value="1"', "")
    assert read(ods(more=empty)).rate(60) == RATES[60]
