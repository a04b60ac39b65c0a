"""The layouts of statistics offices, each holding the same two small tables."""

from fractions import Fraction as F

import pytest
from tables.test_reading import BOOK, SELECT, SEXES, STACKED, YEARS
from tables.test_soa import xtbml

from symlife import SymlifeError, read_table
from symlife.tables.options import Ambiguous, Options
from symlife.tables.reading import parse_table

MEN, WOMEN = [F("0.1"), F("0.2"), F("0.5")], [F("0.05"), F("0.1"), F("0.4")]


def rows(pattern, ages=("0", "1", "2")):
    """The pattern for each age. Capitals are the women's: {q} {l} {d} and {Q} {L} {D}."""
    figures = {
        "q": ("0.100", "0.200", "0.500"),
        "l": (100000, 90000, 72000),
        "d": (10000, 18000, 36000),
        "Q": ("0.050", "0.100", "0.400"),
        "L": (100000, 95000, 85500),
        "D": (5000, 9500, 34200),
    }
    lines = (pattern.format(x=age, **{k: v[n] for k, v in figures.items()}) for n, age in enumerate(ages))
    return "\n".join(lines) + "\n"


BOTH = rows("{x},{q},{l},{Q},{L}")
LAYOUTS = {
    "a long heading": "Period table Males,,,Period table Females\nage,qx,lx,age,qx,lx\n"
    + rows("{x},{q},{l},{x},{Q},{L}"),
    "a row of units": ",Males,,Females\n,qx,lx,qx,lx\nAge,rate,no.,rate,no.\n" + BOTH,
    "centred headings": ",,Men,,,Women\nx,qx,lx,dx,qx,lx,dx\n" + rows("{x},{q},{l},{d},{Q},{L},{D}"),
    "sexes under each function": "Age,lx,,qx\n,M,F,M,F\n" + rows("{x},{l},{L},{q},{Q}"),
    "numbered columns": "x,Men,,Women\n,qx,lx,qx,lx\n0,1,2,3,4\n" + BOTH,
    "x and y": "x,qx(2012),qy(2012)\n" + rows("{x},{q},{Q}"),
    "flags, and ages in words": ",männlich,,,weiblich\n"
    + ",Ziffer [q(x)],,Anzahl [l(x)]" * 2
    + "\n2022/24\n"
    + rows("{x},{q},e,{l},{Q},e,{L}", ["unter 1 Jahr", "1 Jahr", "2 Jahre"]),
    "another language": "年齢,死亡率(男),生存数(男),死亡率(女),生存数(女)\n" + BOTH,
    "an old encoding": ("年齢,死亡率(男),生存数(男),死亡率(女),生存数(女)\n" + BOTH).encode("cp932"),
    "rates per thousand, unsaid": "età,Maschi,,Femmine\n,morte,vivi,morte,vivi\n"
    + BOTH.replace(",0.0", ",").replace(",0.", ","),
    "captions": "Edad,qx\nHombres\n" + rows("{x},{q}") + "Mujeres\n" + rows("{x},{Q}"),
    "a key written once": "sex,age,qx\nmen" + rows(",{x},{q}") + "women" + rows(",{x},{Q}"),
    "long form": "REF,Age group,Sex,Element,UOM,VECTOR,VALUE,DECIMALS\n"
    + rows(
        "2020,{x} years,Males,Number of survivors at age x (lx),Number,v1{x},{l},0\n"
        "2020,{x} years,Males,Death probability between age x and x+1 (qx),Probability,v2{x},{q},3\n"
        "2020,{x} years,Females,Number of survivors at age x (lx),Number,v3{x},{L},0\n"
        "2020,{x} years,Females,Death probability between age x and x+1 (qx),Probability,v4{x},{Q},3"
    ),
    "long form in codes": "indic,sex,age,2020\n"
    + rows("A,M,{x},{q}\nB,M,{x},{l}\nA,F,{x},{Q}\nB,F,{x},{L}", ["Y_LT1", "Y1", "Y2"]),
    "keys parted by commas": "freq,indic_de,sex,age\\TIME_PERIOD\t2020 \n"
    + rows("A,PROBDEATH,M,Y{x}\t{q} p\nA,LIFEXP,M,Y{x}\t:\nA,PROBDEATH,F,Y{x}\t{Q} \nA,LIFEXP,F,Y{x}\t1.5"),
    "escaped signs": "Indicator,Age Group,Male,Female\n"
    + rows("nqx - probability of dying,{x},{q},{Q}\nlx - left alive,{x},{l},{L}", ["&lt;1 year", "1", "2"]),
    "ages across the top": "Probabilities of death\nSex,0,1,2\nMale,0.1,0.2,0.5\nFemale,0.05,0.1,0.4\n",
    "functions down the side": ",,0,1,2\nmen,lx,1000,900,720\n,dx,100,180,360\n"
    "women,lx,1000,950,855\n,dx,50,95,342\n",
    "out of step": "Men,,,Women\nnote,,,x,qx\n"
    "x,qx,,0,0.05\n0,0.1,,1,0.1\n1,0.2,,2,0.4\n2,0.5,,3,0.5\n3,0.6\n",
    "wrapped": "x,Male,Female,,x,Male,Female\n0,0.1,0.05,,2,0.5,0.4\n1,0.2,0.1\n",
    "row numbers": '"","x","male","female"\n"1",0,0.1,0.05\n"2",1,0.2,0.1\n"3",2,0.5,0.4\n',
}


def endings(content, options=None, depth=0):
    """Every table that the hints lead to. A hint that leads to a plain error fails the test."""
    options, data = options or Options(), content if isinstance(content, bytes) else content.encode()
    assert depth < 5
    try:
        return [parse_table(data, "t", options)]
    except Ambiguous as error:
        assert f"--{error.option} " in error.hint
        answers = [options.answered(error.option, choice) for choice in error.choices]
    return [table for answer in answers for table in endings(content, answer, depth + 1)]


@pytest.mark.parametrize("name", LAYOUTS)
def test_the_hints_lead_to_each_table_and_to_no_other(name):
    assert sorted([table.rate(age) for age in range(3)] for table in endings(LAYOUTS[name])) == [WOMEN, MEN]


@pytest.mark.parametrize("name", LAYOUTS)
def test_one_word_chooses_the_sex(read, name):
    with pytest.raises(Ambiguous) as caught:
        read(LAYOUTS[name])
    table = read(LAYOUTS[name], **{"sheet" if caught.value.option == "sheet" else "column": "female"})
    assert [table.rate(age) for age in range(3)] == WOMEN


@pytest.mark.parametrize(
    "content, count",
    [
        (YEARS, 2),
        (SEXES, 2),
        (STACKED, 2),
        (BOOK, 2),
        (SELECT, 2),
        (xtbml(tables=["ultimate"] * 2), 2),
        ("age,qx\n0,300\n1,400\n", 2),
        ("age,qx,lx\n0,0.300,1000\n1,0.400,900\n", 2),
        ("age,a,b\n0,0.3,-1\n1,0.4,-2\n", 1),
        ("Year,Sex,Age,qx\n1,M,0,0.1\n1,M,1,0.1\n1,F,0,0.1\n1,F,1,0.1\n2,M,0,0.1\n2,M,1,0.1\n", 3),
    ],
)
def test_every_hint_works(content, count):
    assert len(endings(content)) == count


@pytest.mark.parametrize(
    "content, expectation",
    [
        ("age,qx,lx,ex\n83,0.1,1000,5.8\n84,0.1,900,5.39\n85,1,810,4.93\n", F("4.93")),
        ("age,lx,dx,Lx\n83,1000,100,950\n84,900,90,855\n85,810,810,3995\n", F(3995, 810)),
        ("age,a,b,c\n83,0.1,1000,5.8\n84,0.1,900,5.39\n85,1,810,4.93\n", F("4.93")),
        ("age,qx\n82 jaar,0.1\n83 jaar,0.1\n84 jaar,0.1\n85 jaar en daarboven,1\n", None),
    ],
)
def test_an_open_last_group_is_known_by_its_numbers_or_its_words(read, content, expectation):
    table = read(content)
    assert (table.last_age, table.closed, table.last_expectation) == (85, False, expectation)
    assert read("age,qx,ex\n84,0.1,1.4\n85,1,0.5\n").closed


def test_points_after_a_radix_part_thousands(read):
    for separator in ",;\t":
        assert read("x;lx\n70;100.000\n71;97.500\n".replace(";", separator)).ultimate == {
            70: 100000,
            71: 97500,
        }
    assert read("x,lx\n70,1.000\n71,0.975\n").survivors(71) == F("0.975")


def test_mortality_beside_other_causes_is_one_of_them(read):
    table = read("Age,Mortality,Withdrawal,Retirement\n60,0.01,0.05,0.1\n61,0.011,0.04,0.2\n")
    assert (table.causes[0], table.rate(60)) == ("death", F("0.16"))


def test_an_untitled_table_beside_a_titled_one_is_offered():
    found = endings("x,lx,second\n0,1000,1000\n1,900,950\n2,720,855\n")
    assert [table.rate(1) for table in found] == [MEN[1], WOMEN[1]]


def test_m_is_not_male_beside_h(read):
    with pytest.raises(Ambiguous, match="no column 'male'"):
        read("Edad,H,M\n0,0.1,0.05\n1,0.2,0.1\n", column="male")


@pytest.mark.parametrize(
    "title, encoding",
    [
        ("Größe", "cp1252"),
        ("Décès à Évry – été", "cp1252"),
        ("생명표", "euc_kr"),
        ("Таблица смертности", "cp1251"),
    ],
)
def test_an_old_encoding_is_known_by_its_words(read, title, encoding):
    assert read(f"{title}\nx,qx\n0,0.1\n1,0.2\n".encode(encoding)).name == title


def test_single_precision_is_no_disagreement(read):
    table = read("x,qx,lx\n0,0.00551604153588414,100000.000000\n1,0.00038,99448.3984375\n")
    assert table.rate(0) == pytest.approx(0.005516, abs=1e-6)


def test_redundant_columns_are_checked(read):
    header = "x,qx,lx,dx,Lx,Tx,ex\n"
    body = "0,0.1,1000,100,950,2120,2.12\n1,0.2,900,180,810,1170,1.30\n2,1,720,720,360,360,0.50\n"
    assert not any("disagrees" in note for note in read(header + body).notes)
    for old, new, column in [(",180,", ",130,", "dx"), ("810", "610", "Lx"), ("1.30", "2.30", "ex")]:
        (note,) = [note for note in read(header + body.replace(old, new)).notes if "disagrees" in note]
        assert note.startswith(f"Column {column} disagrees with lx at age")


@pytest.mark.parametrize(
    "content",
    [
        "x,lx\n0,1000\n1,900\n5,720\n10,360\n",
        "Age,nqx\n<1,0.1\n1-4,0.2\n5-9,0.5\n10+,1\n",
        "Age,qx\n0,0.1\n1,0.2\n5,0.5\n10,1\n",
        "Age,a,b\n0–1,0.1,1000\n1–5,0.2,900\n5–10,0.5,720\n10 and over,1,360\n",
    ],
)
def test_an_abridged_table_says_nothing_between_its_ages(read, content):
    table = read(content)
    assert {age: 1000 * lives / table.ultimate[0] for age, lives in table.ultimate.items()} == {
        0: 1000,
        1: 900,
        5: 720,
        10: 360,
    }
    assert (table.rate(2), table.closed) == (None, False)
    assert read(table.csv()).ultimate == table.ultimate


def test_rates_at_every_fifth_age_are_not_taken_for_five_years(read):
    with pytest.raises(SymlifeError, match="one year or of the whole"):
        read("x,qx\n20,0.001\n25,0.002\n30,0.003\n")


@pytest.mark.parametrize(
    "content", ["age,mx\n60,0.02\n61,0.5\n", "Utopia, Death rates (period 1x1)\nAge,Total\n60,0.02\n61,0.5\n"]
)
def test_central_rates_are_read_as_m(read, content):
    table = read(content)
    assert (table.rate(60), table.facts[61]) == (None, "m_{61} = 1/2")
    assert table.filled("UDD").rate(61) == F(2, 5)


@pytest.mark.parametrize(
    "content, message",
    [
        ("Mortality improvement\nAge,Rate\n60,0.015\n61,0.015\n", "an improvement scale"),
        ("Scale AA\n,2020,2021\n60,0.015,0.01\n61,0.015,0.01\n", "an improvement scale"),
        ("Age,Remarriage\n60,0.015\n61,0.015\n", "remarriage"),
        ("Life expectancy by age\nAge,Male\n60,21.5\n61,20.8\n62,20.0\n", "expectations of life"),
        ("Age,Male\n60,21.5\n61,20.8\n62,20.0\n", "may not be l"),
        ("Age,Male\n" + "".join(f"{age},0.015\n" for age in range(40, 80)), "do not rise"),
        ("Age,Deaths,Population\n60,100,10000\n61,110,9000\n62,120,8500\n", "no column is titled"),
        ("Age,Male\n60,95%\n61,96%\n62,97%\n", "may be q, p or l"),
        ("Age,Total\n60,0.016\n61,0.015\n62,0.015\n", "do not rise"),
        ("x,qx,q_lapse,q_retirement\n60,0.010,0.050,0.100\n61,0.010,0.050,0.100\n", "qx is not q_lapse"),
        ("Duration,qx\n0,0.1\n1,0.2\n2,0.3\n", "no life table"),
        (",qx\n1,0.1\n2,0.2\n3,0.3\n", "no life table"),
    ],
)
def test_what_is_no_table_of_q_is_refused(read, content, message):
    with pytest.raises(SymlifeError, match=message):
        read(content)


def test_a_scale_that_is_mentioned_in_passing_refuses_nothing(read):
    assert read("Rates projected with Scale AA\nAge,Male\n60,0.015\n61,0.016\n").rate(60) == F("0.015")


@pytest.mark.parametrize(
    "number, subject", [(3139, "improvement"), (2855, "adjustment"), (950, "remarriage")]
)
def test_the_collection_holds_other_things_under_mortality(number, subject):
    with pytest.raises(SymlifeError, match=f"no life table, but .*{subject}"):
        read_table(f"soa:{number}")
