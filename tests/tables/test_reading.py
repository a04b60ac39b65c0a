"""Files as people save them give the table of the clean file, or an error that names the way out."""

import io
import zipfile
from fractions import Fraction as F

import openpyxl
import pytest

from symlife import SymlifeError, read_table
from symlife.terms import Life, Num

RATES = "age,qx\n60,0.012\n61,0.025\n62,0.5\n63,1\n"
LIVES = {60: 100000, 61: 98800, 62: 96330, 63: 48165, 64: 0}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


SAME = {
    "clean": RATES,
    "semicolons and decimal commas": RATES.replace(",", ";").replace(".", ","),
    "quoted decimal commas": 'age,qx\n60,"0,012"\n61,"0,025"\n62,"0,5"\n63,1\n',
    "tabs": RATES.replace(",", "\t"),
    "spaces": "Age x   q(x)\n 60  .012\n 61  .025\n 62  .5\n 63  1\n",
    "markdown": "| x | $q_x$ |\n|---|---|\n| 60 | 1.2e-2 |\n| 61 | 0.025 |\n| 62 | 0.5 |\n| 63 | 1 |\n",
    "byte-order mark": "\ufeff" + RATES,
    "utf-16": RATES.encode("utf-16"),
    "utf-16 unmarked": RATES.encode("utf-16-be"),
    "windows": ("Mortalité – 2020\r\n" + RATES.replace("age", "Âge").replace("\n", "\r\n")).encode("cp1252"),
    "old mac": RATES.replace("\n", "\r"),
    "title and footnotes": "Table 1, by age\n,\n"
    + RATES.replace("62", "\n62")
    + "\nSource: us, 2020\nTotal,1.5",
    "upper case": RATES.upper(),
    "words": RATES.replace("age,qx", "Exact age (years),Probability of dying between ages x and x+1"),
    "other order": "note,q_x,x\na,0.012,60\nb,0.025,61\nc,0.5,62\nd,1,63\n",
    "ages with exponents": "x,qx\n6.0E+01,0.012\n6.1E+01,0.025\n6.2E+01,0.5\n6.3E+01,1\n",
    "spaces and decimal commas": "x qx px\n60 0,012 0,988\n61 0,025 0,975\n62 0,5 0,5\n63 1 0\n",
    "margins of error": "Age,qx,m.e.(qx)\n60 years,0.012,0.1\n61 years,0.025,0.1\n62,0.5,0.1\n63,1,0\n",
    "French": "Âge;Quotient de mortalité q(x) pour 100 000\n60;1 200\n61;2 500\n62;50 000\n63;100 000\n",
    "descending": "x,qx\n63,1\n62,0.5\n61,0.025\n60,0.012\n",
    "intervals": "Age,qx\n60–61,0.012\n61–62,0.025\n62–63,0.5\n63–64,1\n",
    "per thousand": "x,1000 qx\n60,12\n61,25\n62,500\n63,1000\n",
    "per thousand in the title": "Deaths per 1,000\nx,qx\n60,12\n61,25\n62,500\n63,1000\n",
    "units row": "x,qx\nyears,%\n60,1.2\n61,2.5\n62,50\n63,100\n",
    "per cent": "x,qx\n60,1.2%\n61,2.5 %\n62,50%\n63,100%\n",
    "survival rates": "x,px\n60,0.988\n61,0.975\n62,0.5\n63,0\n",
    "padded lives": "x,lx\n60,100000\n61,98800\n62,96330\n63,48165\n64,0\n65,\n66,0\n",
    "an empty column": RATES.replace("age,qx", "age,qx,lx"),
    "a rate left out": "x,qx,lx\n60,,100000\n61,0.0250000,98800\n62,0.5,96330\n63,1,48165\n",
    "padded": RATES + "64,1\n65,\n66,0\n",
    "no header": RATES.removeprefix("age,qx\n"),
    "header repeated": RATES.replace("62,", "age,qx\n62,"),
    "lives": "x,lx\n60,1e+05\n61,98800\n62,96330\n63,48165\n64,0\n",
    "lives with a capital I": "x,Ix\n60,100000\n61,98800\n62,96330\n63,48165\n64,0\n",
    "thousands commas": 'x,lx\n60,"100,000"\n61,"98,800"\n62,"96,330"\n63,"48,165"\n64,0\n',
    "thousands points": "x;lx\n60;100.000,0\n61;98.800,0\n62;96.330,0\n63;48.165,0\n64;0\n",
    "thousands spaces": "x;lx\n60;100\xa0000\n61;98 800\n62;96'330\n63;48\u202f165\n64;0\n",
    "lives and deaths": "x,lx,dx\n60,100000,1200\n61,98800,2470\n62,96330,48165\n63,48165,48165\n",
    "years lived too": "x,L(x),l(x)\n60,99400,100000\n61,97565,98800\n62,1,96330\n63,1,48165\n64,0,0\n",
    "workbook": workbook(
        Notes=[["Read me"]], Data=[["T"], [], ["age", "qx"], [60, 0.012], [61, 0.025], [62, "0.5"], [63, 1]]
    ),
}


@pytest.mark.parametrize("name", SAME)
def test_every_way_of_saving_gives_the_same_table(read, name):
    table = read(SAME[name])
    assert table.ultimate == LIVES
    assert table.closed


@pytest.mark.parametrize("mark", ",.")
def test_thousands_are_parted_alike_under_named_decrements(read, mark):
    table = read("x;lx;Deaths;Withdrawals\n60;10'000;120;1'500\n61;8'380;110;1'200\n".replace("'", mark))
    assert [table.survivors(age) for age in (60, 61, 62)] == [10000, 8380, 7070]


def test_points_that_part_thousands_are_known_by_the_fall_below_a_thousand(read):
    assert read("x;lx\n0;10.000\n1;1.204\n2;873\n").ultimate == {0: 10000, 1: 1204, 2: 873}
    assert read("x;lx\n0;1000\n1;999.125\n").ultimate[1] == F("999.125")


YEARS = "Year,Age,qx\n2019,0,0.1\n2019,1,0.2\n2020,0,0.3\n2020,1,0.4\n"
SEXES = "Males,,,,Females\nage,qx,lx,,age,qx,lx\n0,0.1,1000,,0,0.3,1000\n1,0.2,900,,1,0.4,700\n"
STACKED = "Men\nage,qx\n0,0.1\n1,0.2\n\nWomen\nage,qx\n0,0.3\n1,0.4\n"
BOOK = workbook(A=[["x", "qx"], [0, 0.1], [1, 0.2]], B=[["x", "qx"], [0, 0.3], [1, 0.4]])
SELECT = "Age,Duration 0,Duration 1,Durations 2+\n50,0.01,0.02,0.03\n51,0.04,0.05,0.06\n52,0.07,0.08,0.09\n"


@pytest.mark.parametrize(
    ("content", "hint", "options"),
    [
        (YEARS, "--where Year=2020", {"where": {"year": 2020}}),
        (SEXES, "--column Males", {"column": "female"}),
        (SEXES, "--column Males", {"where": {"sex": "Females"}, "column": "qx"}),
        ("age,qx_male,qx_female\n0,0.1,0.3\n1,0.2,0.4\n", "--column male", {"column": "qx_female"}),
        ("age,male,female\n0,0.1,0.3\n1,0.2,0.4\n", "--column male", {"column": "female"}),
        ("age,2019,2020\n0,0.1,0.3\n1,0.2,0.4\n", "--column 2019", {"column": "2020"}),
        (
            "Age,Male,,Female,\n,qx,lx,qx,lx\n0,0.1,100,0.3,100\n1,0.2,90,0.4,70\n",
            "--column Male",
            {"column": "Female"},
        ),
        ("Age,Men,Women\n,qx,qx\n,rate,rate\n<1,0.1,0.3\n1,0.2,0.4\n", "--column Men", {"column": "women"}),
        ("age,fitted\n0,0.3\n1,0.4\n", "--column fitted", {"column": "fitted"}),
        (STACKED, "--sheet Men", {"sheet": "women"}),
        (BOOK, "--sheet A", {"sheet": 2}),
        ("age,qx\n0,300\n1,400\n", "--per 1000", {"per": 1000}),
        ("age,qx,lx\n0,0.300,1000\n1,0.400,900\n", "--column qx", {"column": "q"}),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(read, content, hint, options):
    with pytest.raises(SymlifeError) as caught:
        read(content)
    assert hint in caught.value.hint
    table = read(content, **options)
    assert (table.rate(0), table.rate(1)) == (F("0.3"), F("0.4"))
    assert read_table(table.source).ultimate == table.ultimate


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,qx\n0,0.1\n2,0.2\n", "row 3: .*age 1 is missing"),
        ("x,qx\n0,0.1\n1,\n2,0.2\n", "row 4: .*age 1 is missing"),
        ("x,lx\n0,100\n1,90\n2,95\n", "row 4: lx rises from 90"),
        ("x,qx\n0,0.1\n1,1.2\n", "row 3: .*above 1"),
        ("x,qx\n0,0.1\n1,−0.2\n", "row 3: .*negative"),
        ("x,qx\n0,1\n1,0.5\n", "row 2: .*goes on"),
        ("x,qx\n0,0.1\n1,#DIV/0!\n", "row 3: .*not a number"),
        ("x,qx\n0,0.1\n1,0.2\n1,0.3\n", "row 4: age 1 is also in row 3"),
        ("x,qx\n0,0.1\n1,0.2\n2O,0.3\n", "row 4: '2O' is not a whole age"),
        ("x,lx\n#REF!,100\n1,90\n2,80\n", "row 2: '#REF!' is not a whole age"),
        ("x,qx\n0,0.1\n0.5,0.2\n", "row 3: '0.5' is not a whole age"),
        ("x,qx\n0,0.1\n1-4,0.2\n", "row 3: .*abridged"),
        ("x,lx\n0,100,000\n1,99,000\n", "row 2 has more values"),
        ("x q[x] qx\n0 0.1 0.2\n1 0.3\n", "row 3 has fewer values"),
        ('x,qx\n0,0.1\n1,"0.2\n2,0.3\n', "row 3: a quotation mark"),
        ("x,lx,dx\n0,100,10\n1,80,10\n", "row 2: lx less dx"),
        ("x,Dx,ex\n0,0.1,70\n1,0.2,69\n", "no column is titled"),
        ("x,qx\n0,0.1\n999,0.2\n", "row 3: age 999"),
        ("x,qx\n", "no life table"),
        ("", "empty"),
        ("<html><body>Not found</body></html>", "not the SOA's XTbML"),
        (b"PK\x03\x04 and nothing more", "damaged"),
        (b"\xd0\xcf\x11\xe0", "damaged"),
        ('<!DOCTYPE a [<!ENTITY b "bb">]><XTbML>&b;</XTbML>', "entities"),
    ],
)
def test_a_fault_is_refused_with_its_row(read, content, message):
    with pytest.raises(SymlifeError, match=message):
        read(content)


def test_a_workbook_that_unpacks_to_too_much_is_refused(read):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 50_000_001)
    with pytest.raises(SymlifeError, match="unpacks to more than 50 MB"):
        read(buffer.getvalue())


def test_too_many_rows_or_tags_are_refused(read):
    with pytest.raises(SymlifeError, match="100,000 rows"):
        read("x,qx\n" + "1,1\n" * 100_001)
    with pytest.raises(SymlifeError, match="500,000 XML tags"):
        read("<a>" * 500_001)


def test_a_missing_file_is_not_taken_for_a_name(tmp_path):
    with pytest.raises(SymlifeError, match=r"sult\.csv: no such file"):
        read_table("sult.csv")
    with pytest.raises(SymlifeError, match="directory"):
        read_table(tmp_path)


def test_of_l_and_q_the_finer_column_is_used_and_named(read):
    coarse_lives = read("x,qx,lx\n0,0.01234,100\n1,0.5,99\n")
    assert coarse_lives.ultimate[1] == F("98.766")
    assert "Column qx was used" in coarse_lives.notes[0]
    assert read("x,qx,lx\n0,0.01,100000\n1,0.5,98766\n").ultimate == {0: 100000, 1: 98766, 2: 49383}


def test_an_age_past_an_open_table_is_unknown_and_never_death(read):
    table = read("x,qx\n0,0.1\n1,0.2\n")
    assert (table.closed, table.survivors(2), table.survivors(3), table.rate(2)) == (False, 72000, None, None)
    assert read(RATES).survivors(90) == 0
    assert read(RATES).survivors(59) is None


@pytest.mark.parametrize("last", ["2+", "2 and over"])
def test_an_open_age_group_does_not_die_within_a_year(read, last):
    table = read(f"x,qx\n0,0.1\n1,0.2\n{last},1\n")
    assert (table.closed, table.last_age) == (False, 2)


def test_select_rows_are_read_by_the_layout_that_is_asked_for(read):
    with pytest.raises(SymlifeError) as caught:
        read(SELECT)
    assert "--layout attained" in caught.value.hint
    issue, attained = read(SELECT, layout="issue"), read(SELECT, layout="attained")
    assert [issue.rate(age, 50) for age in (50, 51, 52)] == [F("0.01"), F("0.02"), F("0.03")]
    assert [attained.rate(age, 50) for age in (50, 51, 52)] == [F("0.01"), F("0.05"), F("0.09")]
    life = Life(selected=Num(F(50)))
    assert attained.lives(life, 53) / attained.lives(life, 50) == F("0.99") * F("0.95") * F("0.91")
    assert attained.lives(life, 52) == attained.lives(Life(), 52)


@pytest.mark.parametrize(
    ("content", "second"),
    [
        ("values of q[x-t]+t\n" + SELECT, "0.05"),
        (SELECT.replace("Age,", "Issue age,"), "0.02"),
        (SELECT.replace("Age,", "Issue age,").replace(",", "\t"), "0.02"),
        (SELECT.replace("Age,Duration 0,Duration 1,Durations 2+", "Issue age,Duration\n,1,2,Ult"), "0.02"),
        (SELECT.replace("Duration 0,Duration 1,Durations 2+", "q[x],q[x-1]+1,qx"), "0.05"),
        (SELECT.replace("Age,Duration 0,Duration 1,Durations 2+", "[x],q_{[x]},q_{[x]+1},q_{x+2}"), "0.02"),
        (SELECT.replace("Age,Duration 0,Duration 1,Durations 2+", "Iss. Age,1,2,Ult."), "0.02"),
    ],
)
def test_a_layout_that_the_file_states_is_followed(read, content, second):
    assert read(content).rate(51, 50) == F(second)


def test_select_lives_that_do_not_reach_the_ultimate_table_have_no_l(read):
    table = read(SELECT, layout="attained")
    assert table.rate(52, 52) == F("0.07")
    assert table.survivors(52, 52) is None


def test_a_select_table_of_survivors(read):
    table = read("x,l[x],l[x]+1,lx+2,x+2\n30,1000,990,970,32\n31,985,968,950,33\n")
    assert (table.select_period, table.rate(31, 30), table.rate(32, 30)) == (2, F(20, 990), F(20, 970))
    with pytest.raises(SymlifeError, match="rises"):
        read("x,l[x],lx+1\n30,1000,1001\n31,990,980\n")


@pytest.mark.parametrize(
    "content",
    [
        "x,lx,d(1),d(2)\n60,1000,10,40\n61,950,19,38\n",
        "x,l_x^{(\\tau)},d_x^{(2)},d_x^{(1)}\n60,1000,40,10\n61,950,38,19\n",
        "x,(al)x,(ad)x^d,(ad)x^w\n60,1000,10,40\n61,,19,38\n",
        "Age,Lives,Deaths,Withdrawals\n60,1000,10,40\n61,950,19,38\n62,893,,\n",
        "x,qx(1),qx(2),qx(total)\n60,0.01,0.04,0.05\n61,0.02,0.04,0.06\n",
        "x;lx;d1;d2\n60;100.000;1.000;4.000\n61;95.000;1.900;3.800\n",
        "x,q_death,q_lapse\n60,0.01,0.04\n61,0.02,0.04\n",
    ],
)
def test_multiple_decrements(read, content):
    table = read(content)
    shares = [table.leavers(Life(cause=Num(F(j))), 61) / table.lives(Life(), 60) for j in (1, 2)]
    assert shares == [F("0.019"), F("0.038")]
    assert (len(table.causes), table.last_age) == (2, 62)
    assert table.leavers(Life(cause=Num(F(3))), 61) is None


def test_decrements_that_do_not_add_up_are_refused(read):
    with pytest.raises(SymlifeError, match="row 2: lx less"):
        read("x,lx,d1,d2\n60,1000,10,40\n61,900,19,38\n")
    with pytest.raises(SymlifeError, match="lx must be positive"):
        read("x,q(1),q(2),lx\n60,0.1,0.2,-10\n61,0.5,0.5,7\n")
    with pytest.raises(SymlifeError, match="disagree at age 60"):
        read("x,q(1),q(2),lx\n60,0.10,0.20,1000\n61,0.50,0.50,900\n")
    with pytest.raises(SymlifeError, match="single decrement"):
        read("x,q'(1),q'(2)\n60,0.1,0.2\n61,0.1,0.2\n")


@pytest.mark.parametrize(
    "content",
    [RATES, "values of q[x-t]+t\n" + SELECT, "x,lx,=deaths(),lapses\n60,1000,10,40\n61,950,19,38\n"],
)
def test_the_csv_that_we_write_reads_back_and_holds_no_formula(read, content):
    table = read(content)
    written = table.csv()
    assert not any(
        cell[:1] in ("=", "+", "-", "@") for line in written.splitlines() for cell in line.split(",")
    )
    again = read(written)
    for age in range(table.first_age, table.last_age):
        assert again.rate(age, table.first_age) == pytest.approx(table.rate(age, table.first_age), abs=1e-12)
    assert (again.select_period, len(again.causes)) == (table.select_period, len(table.causes))
