"""A question as the search for a route sees it: what is known, and which ages are spoken of."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from fractions import Fraction

from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.solving import book
from symlife.solving.book import Formula
from symlife.solving.points import ONE, ZERO, Point, is_letter, read_point, spell_point
from symlife.solving.quantities import (
    AGE,
    INDEX,
    Quantity,
    leaves,
    read_quantity,
    spell_quantity,
)
from symlife.solving.question import INTEREST, Question, as_datum
from symlife.theory.algebra import whole_number
from symlife.theory.givens import Statement
from symlife.theory.spelling import spell

_BENEFITS = frozenset("AaEPVsDNCM")
_FROM_A_LAW = frozenset(("p", "S", "mu", "e", "A", "a", "E", "median", "mode", "percentile"))
_MOST_YEARS_FILLED = 6
_COST_FROM_A_LAW, _COST_OF_SOLVING = 36, 50


class Scene:
    def __init__(self, question: Question) -> None:
        self.question, basis = question, question.basis
        self.table = question.table
        self.causes = whole_number(basis.causes) or 0
        self.select_period = whole_number(basis.select_period) or (
            self.table.select_period if self.table else 0
        )
        self.stated: dict[Quantity, tuple[Node, str]] = {}  # a number, and the given that states it
        self.formulas: list[Formula] = []
        self._numbers = question.numbers
        self._written = {self.read(node): node for node in leaves(question.find.node)}
        self._in_laws: list[Quantity] = []
        for statement in question.statements:
            self._note(statement)
        self.ending: set[str] = set()  # the givens which say that no one is left
        self.horizon = min(self._horizons(), key=lambda age: age.number, default=None)
        self._fractions = any(
            isinstance(part, tree.Quotient) for node in self._written.values() for part in tree.walk(node)
        )
        self._gaps = {_gap(quantity) for quantity in self._written} - {None}
        self.starts = list(dict.fromkeys(self._starts()))
        self.ages = dict.fromkeys(age.attained for age in self.starts)
        self.frequencies = list({m: 0 for quantity in self._written for m in quantity.having(INDEX)})
        labels = frozenset(node.label for node in self._symbols() if node.label)
        marks = {mark for quantity in (*self._written, *self._in_laws) for mark in quantity.shape.marks}
        relevant = book.formulas_for(frozenset(self._features()), labels)
        self.formulas += (formula for formula in relevant if formula.marks <= marks)

    def read(self, node: Node) -> Quantity:
        shape, slots = read_quantity(node)
        return Quantity(shape, tuple(self.ultimate(book.evaluate(slot, self._numbers)) for slot in slots))

    def spell(self, quantity: Quantity) -> Node:
        """As the question wrote it, if it did."""
        return self._written.get(quantity) or spell_quantity(quantity, bool(self.causes), self._fractions)

    def spell_point(self, point: Point) -> Node:
        return spell_point(point, self._fractions)

    def ultimate(self, age: Point) -> Point:
        """[x] + k is x + k once the select period is over."""
        if age.selected and (self.select_period or self.table):
            years = age.minus(age.selected)
            if not years.letters and years.number >= self.select_period:
                return age.attained
        return age

    def admits(self, quantity: Quantity) -> bool:
        if any(slot.sign == -1 for slot in quantity.slots):
            return False
        if quantity in self._written or self.tabulated(quantity) is not None:
            return True
        return all(age.attained in self.ages for age in quantity.ages()) and (
            _gap(quantity) is None or _gap(quantity) in self._gaps
        )

    def is_at_hand(self, quantity: Quantity) -> bool:
        return quantity in self.stated or self.tabulated(quantity) is not None or self.is_free(quantity)

    def is_from_the_table(self, quantity: Quantity) -> bool:
        return quantity not in self.stated and self.tabulated(quantity) is not None

    def is_free(self, quantity: Quantity) -> bool:
        """A letter that stays in the answer."""
        return is_letter(quantity.shape.skeleton) and quantity.shape.name in self.question.free_letters

    def is_unknown(self, quantity: Quantity) -> bool:
        """A letter that the data fix between them."""
        return is_letter(quantity.shape.skeleton) and quantity.shape.name in self.question.solved_letters

    def cost_of_knowing(self, quantity: Quantity) -> float | None:
        """What it takes to have the quantity without a formula of the book."""
        if self.is_at_hand(quantity):
            is_worked_out = self.table and self.table.basis == "q" and quantity.shape.name == "l"
            return 1.5 if is_worked_out else 0
        if self.is_unknown(quantity):
            return _COST_OF_SOLVING
        if self._comes_from_the_law(quantity):
            return _COST_FROM_A_LAW + (_COST_OF_SOLVING if self.question.solved_letters else 0)
        return None

    def _comes_from_the_law(self, quantity: Quantity) -> bool:
        """It is worked out from its definition. What needs an interpolation, or two laws in turn, is not."""
        basis, ages, name = self.question.basis, list(quantity.ages()), quantity.shape.name
        if (
            not basis.laws
            or not ages
            or not (name in _FROM_A_LAW or (name == "q" and quantity.having(INDEX)))
        ):
            return False
        if basis.fractional and not all(age.is_whole for age in ages):
            return False
        return not (
            name == "p"
            and self.select_period
            and ages[0].selected
            and ages[-1].minus(ages[0].selected).number > self.select_period
        )

    def tabulated(self, quantity: Quantity) -> Fraction | None:
        """The table's own figure."""
        symbol, ages = quantity.shape.skeleton, quantity.having(AGE)
        if (
            self.table is None
            or not isinstance(symbol, Symbol)
            or len(ages) != 1
            or symbol.primes
            or symbol.label
        ):
            return None
        age, selected = ages[0], ages[0].selected
        if age.letters or not age.is_whole or (selected and not selected.is_whole):
            return None
        place = (int(age.number), int(selected.number) if selected else None)
        if symbol.name == "l" and len(quantity.slots) == 1:
            return self.table.survivors(*place)
        if symbol.name == "q" and quantity.slots == (ONE, age) and self.table.basis == "q":
            return self.table.rate(*place)
        if symbol.name == "d" and quantity.slots[:2] == (ONE, age) and quantity.having(INDEX):
            columns = {Point(j): column for j, column in enumerate(self.table.decrements.values(), 1)}
            return columns.get(quantity.slots[2], {}).get(place[0])
        return None

    def _note(self, statement: Statement) -> None:
        if statement.variables:
            self._in_laws += map(read_quantity, leaves(statement.node))
        else:
            for node in leaves(statement.node):
                self._written.setdefault(self.read(node), node)
        if datum := as_datum(statement):
            self.stated.setdefault(self.read(datum[0]), (datum[1], statement.given.text))
        else:
            self.formulas += book.from_given(statement)

    def _symbols(self) -> Iterator[Symbol]:
        for quantity in (*self._written, *self._in_laws):
            yield from (node for node in tree.walk(quantity.shape.skeleton) if isinstance(node, Symbol))

    def _features(self) -> Iterator[str]:
        names = {symbol.name for symbol in self._symbols() if not is_letter(symbol)}
        yield from names | {quantity.shape.name for quantity in self._written if quantity.slots}
        if names & _BENEFITS or any(symbol.name in INTEREST and not symbol.sub for symbol in self._symbols()):
            yield "interest"
        fractional = self.question.basis.fractional
        held = {
            fractional: fractional,
            "fractional": fractional,
            "UDD or CFM": fractional in ("UDD", "CFM"),
            "decrements": self.causes,
            "two lives": self._gaps,
            "table": self.table,
            "i = 0": ZERO in (self._numbers.get("i"), self._numbers.get("delta")),
        }
        yield from (feature for feature, present in held.items() if present)

    def _horizons(self) -> Iterator[Point]:
        """Ages that no one reaches."""
        if self.table and self.table.closed:
            yield Point(self.table.last_age)
        for law in self.question.basis.laws:
            if law.limit is not None and (limit := read_point(spell(law.limit))):
                yield book.evaluate(limit, self._numbers)
        for quantity, (value, text) in self.stated.items():
            end = {"q": build.ONE, "p": build.ZERO, "l": build.ZERO}.get(quantity.shape.name)
            if end and read_point(value) == read_point(end) and quantity.slots and not quantity.having(INDEX):
                self.ending.add(text)
                yield [*quantity.ages()][-1]

    def _starts(self) -> Iterator[Point]:
        """The ages of the question, with the whole ages among them."""
        ages = [age for quantity in self._written for age in quantity.ages()]
        ages += [age for quantity in self._in_laws for age in quantity.ages() if not age.letters]
        if any(symbol.name == "K" for symbol in self._symbols()):
            ages += [
                [*quantity.ages()][-1].plus(ONE)
                for quantity in self._written
                if quantity.shape.name == "Pr" and quantity.having(AGE)
            ]
        if self.question.basis.fractional:
            ages += [age.floor.plus(Point(years)) for age in ages for years in (0, 1) if not age.is_whole]
            ages += [age.plus(ONE) for q in self._written if q.shape.name in ("mu", "f") for age in q.ages()]
        ages += [age.selected.plus(Point(self.select_period)) for age in ages if age.selected]
        ages += [self.horizon] if self.horizon else []
        yield from map(self.ultimate, ages)
        ends = sorted({age.attained for age in ages}, key=lambda age: (age.letters, age.number))
        for low, high in itertools.pairwise(ends):
            if low.letters == high.letters and high.number - low.number <= _MOST_YEARS_FILLED:
                whole = range(1, int(high.number - low.floor.number) + 1)
                ends += [
                    low.floor.plus(Point(years))
                    for years in whole
                    if low.is_whole or self.question.basis.fractional
                ]
        yield from ends
        for selected in dict.fromkeys(age.selected for age in ages if age.selected):
            yield from (
                self.ultimate(age._replace(selected=selected))
                for age in ends
                if age.minus(selected).sign in (0, 1)
            )


def _gap(quantity: Quantity) -> Point | None:
    """How much older the second of two lives is."""
    ages = quantity.having(AGE)
    return ages[1].minus(ages[0]) if len(ages) == 2 else None
