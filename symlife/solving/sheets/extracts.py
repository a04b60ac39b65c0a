"""The rows of a life table that a problem needs, as they are printed under its wording."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from symlife.derivation.working import significant
from symlife.notation import build, parse, to_latex, tree
from symlife.notation.tree import Node, Symbol
from symlife.render.aligning import LINE
from symlife.render.breaking import width
from symlife.render.page import Block, Grid, Paragraph
from symlife.solving.question import Question
from symlife.solving.sheets.wording import listed
from symlife.solving.working.points import Point, spell_point
from symlife.solving.working.quantities import AGE, SPAN, Quantity, leaves, read_quantity, spell_quantity
from symlife.solving.working.table_columns import column_of, entry, is_in_a_column, rates_of, tabulated
from symlife.tables import LifeTable
from symlife.theory.givens.statements import Given

Column = tuple[Quantity, tuple[Given, ...]]  # a quantity at the age x, and its rate of interest
Reading = tuple[Question, Sequence[Node] | None]  # with what its solution read, unless it used whole rows

_X = Point(0, (("x", 1),))
_SHORT_TABLE = 12  # rows, which are all printed
_MOST_ROWS = 14  # before they are set side by side
_GAP = 1.2  # em, between columns
_LARGE = 10  # a figure is large if it is within this factor of the largest
_DIGITS = 7


def extract(table: LifeTable, readings: Iterable[Reading], asked: Iterable[Node]) -> Iterator[Block]:
    """Yield every column that a solution reads, at every age that one reads. No answer is given away."""
    cells: dict[Column, dict[int, Node | None]] = {}
    for question, equations in readings:
        for symbol, value in _read(table, question, equations):
            column, age = _place(symbol)
            rates = rates_of(question) if column_of(symbol) > 0 else ()
            known = cells.setdefault((column, rates), {})
            known[age] = max(filter(None, (value, known.get(age))), key=_places, default=None)
    hidden = set(map(read_quantity, (leaf for node in asked for leaf in leaves(node) if leaf == node)))
    for rates in list(dict.fromkeys(rates for _, rates in cells if rates)) or [()]:
        own = {column: cells.pop((column, rate)) for column, rate in list(cells) if rate in (rates, ())}
        if own:
            interest = (", at ", *listed([given.node for given in rates])) if rates else ()
            yield Paragraph((f"From the table ({table.name}", *interest, "):"))
            yield _grid(table, own, rates, hidden)


def _read(
    table: LifeTable, question: Question, equations: Sequence[Node] | None
) -> Iterator[tuple[Quantity, Node | None]]:
    for equation in equations or ():
        assert isinstance(equation, tree.Chain)
        yield read_quantity(equation.sides[0]), equation.sides[1]
    # The rows that a median lies between would give it away.
    if equations is None or len(table.ultimate) <= _SHORT_TABLE or question.basis.statistics:
        yield from ((symbol, None) for symbol in _whole_rows(table, question))


def _whole_rows(table: LifeTable, question: Question) -> Iterator[Quantity]:
    """Yield the table's own columns, from the youngest age that is named to the oldest that may matter."""
    sources = (question.find.node, *(given.node for given in question.givens))
    named = [each for node in sources for leaf in leaves(node) if (each := read_quantity(leaf)).having(AGE)]
    ages = [age for each in named for age in each.ages() if not age.letters]
    first = min((int(age.number) for age in ages), default=table.first_age)
    last = max((-int(-age.number) for age in ages), default=table.last_age)
    if any(not each.having(SPAN) or isinstance(each.shape.skeleton, tree.Function) for each in named):
        last = table.last_age
    if len(table.ultimate) <= _SHORT_TABLE:
        first, last = table.first_age, table.last_age
    names = ["q_x" if table.basis == "q" else "l_x"]
    names += [f"d_x^{{({cause})}}" for cause in range(1, len(table.decrements) + 1)]
    selected = [age.selected for age in ages if age.selected and table.select_period]
    points = [at.plus(Point(k))._replace(selected=at) for at in selected for k in range(table.select_period)]
    for pattern in (read_quantity(parse(name)) for name in names):
        for point in (*points, *(Point(age) for age in range(first, last + 1))):
            symbol = pattern._replace(slots=tuple(point if slot == _X else slot for slot in pattern.slots))
            if _value(table, symbol, ()) is not None:
                yield symbol


def _place(symbol: Quantity) -> tuple[Quantity, int]:
    """Return its column and its row. A select life stands in the row of its age at selection."""
    age = symbol.having(AGE)[0]
    row = age.selected or age
    return _moved(symbol, _X.minus(row)), int(row.number)


def _moved(symbol: Quantity, years: Point) -> Quantity:
    def move(age: Point) -> Point:
        return age.attained.plus(years)._replace(selected=age.selected and age.selected.plus(years))

    slots = zip(symbol.slots, symbol.shape.roles, strict=True)
    return symbol._replace(slots=tuple(move(slot) if role == AGE else slot for slot, role in slots))


def _value(table: LifeTable, symbol: Quantity, rates: tuple[Given, ...]) -> Fraction | None:
    if column_of(symbol) < 0:
        return tabulated(table, symbol)
    return entry(spell_quantity(symbol), rates, table) if is_in_a_column(symbol, table, bool(rates)) else None


def _places(numeral: Node) -> int:
    return numeral.places if isinstance(numeral, tree.Number) else 0


def _order(column: Quantity) -> list[tuple[bool, Fraction | int]]:
    return [(not slot.selected, slot.number) for slot in column.slots]


def _column(values: list[Fraction | None], read: Iterable[Node | None]) -> list[Node | str]:
    """Return the values exactly if they are short, or else to the places of the large ones that were read."""
    known = [value for value in values if value]
    exact = [build.decimal_places(value) for value in known]
    large = [
        each for each in read if isinstance(each, tree.Number) and each.value * _LARGE > max(known, default=0)
    ]
    if all(count is not None and count <= _DIGITS for count in exact):
        places = max(filter(None, exact), default=0)
    else:
        places = max(map(_places, large)) if large else _places(significant(max(known), _DIGITS))
    return ["" if value is None else build.decimal(value, places) for value in values]


def _grid(
    table: LifeTable,
    cells: dict[Quantity, dict[int, Node | None]],
    rates: tuple[Given, ...],
    hidden: set[Quantity],
) -> Grid:
    ages = sorted({age for column in cells.values() for age in column})
    order = sorted(cells, key=lambda each: (column_of(each), each.shape.name != "l", _order(each)))
    columns: list[list[Node | str]] = [[spell_point(Point(age)) for age in ages]]
    for column in order:
        symbols = {age: _moved(column, Point(age).minus(_X)) for age in ages}
        is_full = len(ages) <= _MOST_ROWS
        shown = {
            age for age, each in symbols.items() if age in cells[column] or (is_full and each not in hidden)
        }
        values = [_value(table, symbols[age], rates) if age in shown else None for age in ages]
        columns.append(_column(values, cells[column].values()))
    rows = list(zip(*columns, strict=True))
    while len(rows) > _MOST_ROWS and not any(
        getattr(cell, "value", 0) for row in rows[-2:] for cell in row[1:]
    ):
        rows.pop()  # no one is left, to the places shown
    header = [Symbol("x"), *(spell_quantity(each, bool(table.decrements)) for each in order)]
    return _side_by_side(header, rows)


def _side_by_side(header: Sequence[Node], rows: list[tuple[Node | str, ...]]) -> Grid:
    """Return a long table in as many blocks as fit across the page."""
    widths = (
        [width(to_latex(cell)) for cell in column if isinstance(cell, Node)]
        for column in zip(header, *rows, strict=True)
    )
    block = sum(max(column) + _GAP for column in widths)
    count = max(min(math.ceil(len(rows) / _MOST_ROWS), int(LINE / block)), 1)
    depth = math.ceil(len(rows) / count)
    rows = rows + [("",) * len(header)] * (depth * count - len(rows))
    across = (tuple((cell,) for row in rows[at::depth] for cell in row) for at in range(depth))
    return Grid(tuple((cell,) for cell in [*header] * count), tuple(across))
