"""The full life table, as a page, as CSV and as plain data."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from symlife.notation import parse
from symlife.render.page import Block, Grid, Heading, Page, Paragraph
from symlife.tables.contents import TableContents
from symlife.tables.numerals import fixed, significant
from symlife.tables.series import ByAge

_NEGLIGIBLE = Fraction(1, 10_000)  # the share of lives that an expectation may leave at the table's end
_WIDEST = 7  # columns beside the age


@dataclass(frozen=True)
class _Column:
    key: str  # its title in CSV and JSON
    latex: str
    values: ByAge
    places: int  # the most that a page shows

    def cells(self, ages: list[int]) -> list[str]:
        values = self.values.values()
        places = next(
            (n for n in range(self.places) if all(10**n % v.denominator == 0 for v in values)), self.places
        )
        return [fixed(self.values[age], places) if age in self.values else "" for age in ages]


def csv(table: TableContents) -> str:
    columns = [*_ultimate(table), *_select(table)]
    rows = [["x", *(column.key for column in columns)]]
    for age in _ages(columns):
        rows.append([str(age), *(significant(c.values[age], 15) if age in c.values else "" for c in columns)])
    return "".join(",".join(row) + "\n" for row in rows)


def records(table: TableContents) -> list[dict[str, int | str]]:
    columns = [*_ultimate(table), *_select(table)]
    return [
        {"x": age, **{c.key: significant(c.values[age], 15) for c in columns if age in c.values}}
        for age in _ages(columns)
    ]


def page(table: TableContents) -> Page:
    ultimate, select = _ultimate(table), _select(table)
    blocks: list[Block] = [Paragraph((" ".join((*_description(table), *table.notes)),))]
    if any(column.key == "Lx" for column in ultimate):
        complete = parse(r"\mathring{e}_x")
        blocks.append(Paragraph((parse("L_x"), " and ", complete, " take deaths as uniform over each year.")))
    if select:
        blocks += [Heading(("Select lives",)), *_grids(select), Heading(("Ultimate lives",))]
    return Page(table.name, (*blocks, *_grids(ultimate)))


def _description(table: TableContents) -> Iterator[str]:
    kind = "A multiple decrement table" if table.causes else "An aggregate table"
    if table.select_period:
        kind = f"A select table with a select period of {table.select_period}, and ultimate values"
    yield f"{kind} from age {table.first_age}."
    if table.causes:
        named = [f"({j}) {cause}" for j, cause in enumerate(table.causes, 1) if not cause.isdecimal()]
        yield (
            f"Its decrements are {', '.join(named)}." if named else f"It has {len(table.causes)} decrements."
        )
    if table.central:
        return
    if table.gaps:
        yield "It is abridged: it says nothing between its ages, unless an assumption such as UDD is given."
    if table.closed:
        yield f"No one reaches age {table.last_age}."
    elif table.last_expectation:
        years = significant(table.last_expectation, 4)
        yield f"It stops at age {table.last_age}, where those left have {years} years to live on average."
    else:
        yield f"It stops at age {table.last_age} with lives left, and says nothing of later ages."


def _grids(columns: list[_Column]) -> Iterator[Grid]:
    for start in range(0, len(columns), _WIDEST):
        part = columns[start : start + _WIDEST]
        ages = _ages(part)
        header = ((parse("x"),), *((parse(column.latex),) for column in part))
        rows = zip(map(str, ages), *(column.cells(ages) for column in part), strict=True)
        yield Grid(header, tuple(tuple((cell,) for cell in row) for row in rows))


def _ages(columns: list[_Column]) -> list[int]:
    return sorted({age for column in columns for age in column.values})


def _count_places(table: TableContents) -> int:
    return max(2, 8 - len(str(int(table.ultimate[table.first_age]))))


def _ultimate(table: TableContents) -> list[_Column]:
    lives, places = table.ultimate, _count_places(table)
    deaths = {age: lives[age] - lives[later] for age, later in pairwise(sorted(lives))}
    rates = {age: deaths[age] / lives[age] for age in deaths}
    if table.central:
        return [_Column("mx", "m_x", table.central, 6)]
    if table.gaps:
        grouped = _Column("ndx", "{}_nd_x", deaths, places), _Column("nqx", "{}_nq_x", rates, 6)
        return [_Column("lx", "l_x", lives, places), *grouped]
    if table.causes:
        exits = list(enumerate(table.decrements.values(), 1))
        return [
            _Column("lx", r"l_x^{(\tau)}", lives, places),
            *(_Column(f"dx({j})", f"d_x^{{({j})}}", d, places) for j, d in exits),
            *(
                _Column(f"qx({j})", f"q_x^{{({j})}}", {x: d[x] / lives[x] for x in deaths}, 6)
                for j, d in exits
            ),
            _Column("qx", r"q_x^{(\tau)}", rates, 6),
        ]
    curtate = _expectations(table)
    columns = [
        _Column("lx", "l_x", lives, places),
        _Column("dx", "d_x", deaths, places),
        _Column("qx", "q_x", rates, 6),
        _Column("px", "p_x", {age: 1 - rate for age, rate in rates.items()}, 6),
        _Column("Lx", "L_x", {age: lives[age] - deaths[age] / 2 for age in deaths}, places),
        _Column("ex", "e_x", curtate, 3),
        _Column("ex_complete", r"\mathring{e}_x", {x: e + Fraction(1, 2) for x, e in curtate.items()}, 3),
    ]
    return [column for column in columns if column.values]


def _expectations(table: TableContents) -> ByAge:
    """e_x, at the ages of which almost no one outlives the table."""
    lives, later, curtate = table.ultimate, Fraction(0), {}
    for age in range(table.last_age - 1, table.first_age - 1, -1):
        later += lives[age + 1]
        if lives[table.last_age] < _NEGLIGIBLE * lives[age]:
            curtate[age] = later / lives[age]
    return curtate


def _select(table: TableContents) -> list[_Column]:
    """By age at selection."""
    columns = []
    for letter, value, places in (("q", table.rate, 6), ("l", table.survivors, _count_places(table))):
        for duration in range(table.select_period):
            status = f"[x]+{duration}" if duration else "[x]"
            values = {x: v for x in table.select if x >= 0 and (v := value(x + duration, x)) is not None}
            columns.append(_Column(letter + status, f"{letter}_{{{status}}}", values, places))
    return [column for column in columns if column.values]
