"""The columns of a printed life table, such as ℓ and ä, which a candidate reads off and does not add up."""

from __future__ import annotations

from fractions import Fraction
from functools import cache

from symlife.allowance import remembered
from symlife.notation import parse
from symlife.notation.tree import Node
from symlife.solving.evaluation import figure_of
from symlife.solving.question import INTEREST, Find, Question
from symlife.solving.table_end import summed_to_the_end
from symlife.solving.working.points import ONE, Point
from symlife.solving.working.quantities import AGE, SPAN, Quantity, Skeleton, leaves, read_quantity
from symlife.tables import LifeTable
from symlife.theory.givens.statements import Given
from symlife.theory.models.tables import LabelledTables

_WITH_INTEREST = (r"\ddot{a}_x", "A_x", "{}^2A_x", "(IA)_x", r"(I\ddot{a})_x", "{}_tE_x", r"\ddot{a}_{x:y}")
_TERMS = (5, 10, 20)  # of the pure endowments
_FEW = Fraction(1, 10**6)  # of the lives, who may be left at the end of the table
_FEWEST_YEARS_LEFT = 12  # in a shorter table the sums are done by hand


@cache
def _columns(interest: bool) -> tuple[Skeleton, ...]:
    return tuple(read_quantity(parse(text)).shape for text in ("e_x", *_WITH_INTEREST * interest))


def column_of(quantity: Quantity) -> int:
    """Return its place among the columns. Those of the table itself come first."""
    return _columns(True).index(quantity.shape) if quantity.shape in _columns(True) else -1


def rates_of(question: Question) -> tuple[Given, ...]:
    """Return the givens that fix the rate of interest at a number."""
    texts = {value.given for value in question.basis.setting.values if value.letter in INTEREST}
    rates = tuple(given for given in question.givens if given.text in texts)
    names = {getattr(leaf, "name", "") for given in rates for leaf in leaves(given.node)}
    return rates if names <= INTEREST else ()


def tabulated(table: LifeTable, quantity: Quantity) -> Fraction | None:
    """Return the table's own figure: ℓ, a rate that it states, or the number who leave by a cause."""
    members = table.members if isinstance(table, LabelledTables) else {"": table}
    if (label := getattr(quantity.shape.skeleton, "label", "")) not in members:
        return None
    table = members[label]
    if quantity.shape.marks or len(ages := quantity.having(AGE)) != 1:
        return None
    (age,), name = ages, quantity.shape.name
    if age.letters or not age.is_whole or not (age.selected or age).is_whole:
        return None
    attained, selected = int(age.number), int(age.selected.number) if age.selected else None
    if name == "l" and quantity.slots == (age,):
        return table.survivors(attained, selected)
    if name == "q" and quantity.slots == (ONE, age) and table.basis == "q":
        return table.rate(attained, selected)
    columns = {(ONE, age, Point(j)): column for j, column in enumerate(table.decrements.values(), 1)}
    return columns[quantity.slots].get(attained) if name == "d" and quantity.slots in columns else None


def is_in_a_column(quantity: Quantity, table: LifeTable, interest: bool) -> bool:
    if quantity.shape not in _columns(interest) or table.decrements or table.gaps:
        return False
    if any(slot.letters or not slot.is_whole for slot in quantity.slots):
        return False
    ages, left = quantity.having(AGE), table.ultimate[table.last_age]
    starts = [table.survivors(int(age.number), age.selected and int(age.selected.number)) for age in ages]
    return (
        all(span.number in _TERMS for span in quantity.having(SPAN))
        and all(start and left < start * _FEW for start in starts)
        and all(age.number + _FEWEST_YEARS_LEFT <= table.last_age for age in quantity.ages())
    )


@remembered(2048)
def entry(symbol: Node, rates: tuple[Given, ...], table: LifeTable) -> Fraction | None:
    """Return the number in the table, at this rate of interest."""
    question = Question(Find("", symbol), rates, table)
    figure = figure_of((summed_to_the_end(question) or (question,))[0])
    return figure.number if figure else None
