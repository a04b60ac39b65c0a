"""XTbML, the SOA's CSV, and its collection in pymort."""

from fractions import Fraction as F

import pytest

from symlife import SymlifeError, read_table

SELECT = {30: ("0.01", "2E-02"), 31: ("0.04", "0.05"), 32: ("0.07", "")}
ULTIMATE = {32: "0.09", 33: "0.1", 34: "1"}


def xtbml(content="Insured Lives Mortality", comment="", first=1, tables=("select", "ultimate")):
    def table(axes, values):
        axes = "".join(f"<AxisDef><AxisName>{axis}</AxisName></AxisDef>" for axis in axes)
        meta = f"<MetaData><ScalingFactor>0</ScalingFactor>{axes}</MetaData>"
        return f"<Table>{meta}<Values>{values}</Values></Table>"

    def cells(pairs):
        return "<Axis>" + "".join(f'<Y t="{t}">{value}</Y>' for t, value in pairs) + "</Axis>"

    rows = "".join(f'<Axis t="{age}">{cells(enumerate(row, first))}</Axis>' for age, row in SELECT.items())
    parts = {"select": table(["Age", "Duration"], rows), "ultimate": table(["Age"], cells(ULTIMATE.items()))}
    about = f"<TableName>Toy</TableName><ContentType>{content}</ContentType><Comments>{comment}</Comments>"
    return f'\ufeff<?xml version="1.0"?>\n<XTbML>{about}{"".join(map(parts.get, tables))}</XTbML>'


EXPORT = """Table Name:,Toy,
Content Type:,Insured Lives Mortality,
Table # ,1,
"Row, Column (if applicable)->AxisName:",Age,Duration
Row\\Column,1,2
30,0.01,0.02
31,0.04,0.05
32,0.07,

Table # ,2,
"Row, Column (if applicable)->AxisName:",Age,
Row\\Column,1,
32,0.09,
33,0.1,
34,1,
"""


@pytest.mark.parametrize(
    "text", [xtbml(), xtbml(first=0), EXPORT, EXPORT.replace(",", ";").replace(".", ",")]
)
def test_select_rows_are_by_age_at_selection(read, text):
    table = read(text)
    assert (table.name, table.select_period, table.closed) == ("Toy", 2, True)
    assert table.survivors(33, 30) / table.survivors(30, 30) == F("0.99") * F("0.98") * F("0.91")


def test_a_stated_layout_is_followed_and_a_doubtful_one_is_asked_for(read):
    assert read(xtbml(comment="values of q[x-t]+t")).rate(31, 30) == F("0.05")
    assert read(xtbml(comment="data combined by attained age")).rate(31, 30) == F("0.02")
    doubtful = xtbml(comment="From the Continuous Mortality Investigation")
    with pytest.raises(SymlifeError, match="attained age"):
        read(doubtful)
    assert read(doubtful, layout="issue").rate(31, 30) == F("0.02")


def test_what_is_not_one_mortality_table_must_be_chosen(read):
    for text in (xtbml("Termination Voluntary", tables=["ultimate"]), xtbml(tables=["ultimate"] * 2)):
        with pytest.raises(SymlifeError, match="--sheet 1"):
            read(text)
        assert read(text, sheet=1).rate(32) == F("0.09")
    with pytest.raises(SymlifeError, match="no ultimate"):
        read(xtbml(tables=["select"]))


@pytest.mark.parametrize("name", ["AM92", "am 92", "soa:2360", "2360"])
def test_am92_is_by_attained_age(name):
    table = read_table(name)
    deferred = (table.survivors(63, 53) - table.survivors(64, 53)) / table.survivors(53, 53)
    assert float(deferred) == pytest.approx(0.01065577, abs=5e-9)
    assert table.source == "soa:2360"


def test_a_name_that_fits_several_tables_lists_them():
    with pytest.raises(SymlifeError, match=r"soa:1704 is .*Female.*soa:1705"):
        read_table("ELT15")
    table = read_table("ELT15 (Males)")
    assert float(table.survivors(65) / table.survivors(40)) == pytest.approx(0.82170388, abs=5e-9)
    with pytest.raises(SymlifeError, match="not a file"):
        read_table("no such mortality anywhere")


def test_ultimate_rates_that_are_listed_by_age_at_selection():
    table = read_table("soa:3601")  # its row 45 ends 0.01002 at duration 15, and 0.01189 ultimate
    assert (table.rate(59, 45), table.rate(60, 45)) == (F("0.01002"), F("0.01189"))
