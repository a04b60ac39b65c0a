"""A question as the search for a route sees it: what is known, and which formulas may bear on it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from symlife import terms
from symlife.explaining.symbols import in_symbols
from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.solving.question import INTEREST, Question, as_datum
from symlife.solving.working import formula_library
from symlife.solving.working.ages import Ages, ultimate
from symlife.solving.working.formula_library import Identity
from symlife.solving.working.points import ONE, ZERO, Point, is_letter, read_point, spell_point
from symlife.solving.working.quantities import (
    INDEX,
    Quantity,
    is_quantity,
    leaves,
    read_quantity,
    spell_quantity,
)
from symlife.solving.working.table_columns import is_in_a_column, rates_of, tabulated
from symlife.theory.givens.statements import Kind, Statement
from symlife.theory.reading.algebra import whole_number
from symlife.theory.spelling import spell

_BENEFITS = frozenset("AaEPVsDNCM")
_FROM_A_LAW = frozenset(("p", "S", "mu", "e", "A", "a", "E", "median", "mode", "percentile"))
_WHEN_NO_ONE_IS_LEFT = {"q": ONE, "p": ZERO, "l": ZERO}
_COST_OF_A_ROUNDED_ENTRY, _COST_FROM_A_LAW, _COST_OF_SOLVING = 1.5, 36, 50
_COST_OF_WORDS, _COST_OF_A_LAST_RESORT = 4, 500


class SearchProblem:
    def __init__(self, question: Question, *special: Identity) -> None:
        """The `special` formulas are those that were made for this question."""
        self.question, self.table, basis = question, question.table, question.basis
        self.causes = whole_number(basis.causes) or 0
        self.select_period = self.table.select_period if self.table else whole_number(basis.select_period)
        self.stated: dict[Quantity, tuple[Node, str]] = {}  # a number, and the given that states it
        self.formulas: list[Identity] = []
        self._numbered = self._named_causes()
        sources = (question.find.node, *(formula.equation for formula in special))
        self._written = {self.read(node): node for source in sources for node in leaves(source)}
        self._in_laws: list[Quantity] = []
        self.rates = rates_of(question) if self.table else ()
        # What is asked for is worked out, even if a table would list it.
        asked = self.read(question.find.node) if is_quantity(question.find.node) else None
        self.reads_columns = bool(self.table) and not (asked and self._is_in_a_column(asked))
        self.earlier = {self.read(node): node for node in question.earlier}
        self.earlier = {each: node for each, node in self.earlier.items() if each != asked}
        self._written |= self.earlier
        for statement in question.statements:
            self._note(statement)
        ends = dict(self._ends()) or self._end_of_the_data()
        self.horizon = min(ends, key=lambda age: age.number, default=None)  # an age that no one reaches
        self.ending = set(ends.values())  # the givens that say so
        self.frequencies = list({m: None for quantity in self._written for m in quantity.having(INDEX)})
        in_laws = [age for quantity in self._in_laws for age in quantity.ages() if not age.letters]
        self.ages = Ages(self._written, [*in_laws, *ends], self.select_period, bool(basis.fractional))
        self.formulas += self._from_the_book()
        self.formulas += special
        self.formulas += list(self._definitions())
        nodes = (part for node in self._written.values() for part in tree.walk(node))
        self._fractions = any(isinstance(node, tree.Quotient) for node in nodes)

    def read(self, node: Node) -> Quantity:
        return self.filled(read_quantity(_with_cause(node, self._numbered)), self.question.numbers)

    def filled(self, pattern: Quantity, values: dict[str, Point]) -> Quantity:
        slots = (
            ultimate(formula_library.evaluate(slot, values), self.select_period) for slot in pattern.slots
        )
        return Quantity(pattern.shape, tuple(slots)).at_once

    def spell(self, quantity: Quantity) -> Node:
        """As the question wrote it, if it did."""
        if written := self._written.get(quantity):
            return written
        names = {number: name for name, number in self._numbered.items()}
        return _with_cause(spell_quantity(quantity, bool(self.causes), self._fractions), names)

    def spell_point(self, point: Point) -> Node:
        return spell_point(point, self._fractions)

    def admits(self, quantity: Quantity) -> bool:
        if any(slot.sign == -1 for slot in quantity.slots):
            return False
        return quantity in self._written or self.tabulated(quantity) is not None or self.ages.cover(quantity)

    def is_at_hand(self, quantity: Quantity) -> bool:
        is_known = quantity in self.stated or quantity in self.earlier or self.is_free(quantity)
        return is_known or self.is_from_the_table(quantity)

    def is_from_the_table(self, quantity: Quantity) -> bool:
        if self.table is None or quantity in self.stated or quantity in self.earlier:
            return False
        return self.tabulated(quantity) is not None or self.is_read_off(quantity)

    def is_read_off(self, quantity: Quantity) -> bool:
        """Whether it stands in a column of the printed table that is worked out from ℓ, as ä does."""
        return self.reads_columns and quantity not in self.stated and self._is_in_a_column(quantity)

    def _is_in_a_column(self, quantity: Quantity) -> bool:
        return self.table is not None and is_in_a_column(quantity, self.table, bool(self.rates))

    def is_free(self, quantity: Quantity) -> bool:
        """A letter that stays in the answer."""
        return is_letter(quantity.shape.skeleton) and quantity.shape.name in self.question.free_letters

    def is_unknown(self, quantity: Quantity) -> bool:
        """A letter that the data fix between them."""
        return is_letter(quantity.shape.skeleton) and quantity.shape.name in self.question.solved_letters

    def cost_of_knowing(self, quantity: Quantity) -> float | None:
        """What it takes to have the quantity without a formula of the book."""
        if self.is_at_hand(quantity):
            is_rounded = self.table and self.table.basis == "q" and quantity.shape.name == "l"
            return _COST_OF_A_ROUNDED_ENTRY if is_rounded or self.is_read_off(quantity) else 0
        if self.is_unknown(quantity):
            return _COST_OF_SOLVING if self.question.basis.laws else _COST_OF_A_LAST_RESORT
        if self.question.basis.laws and self._comes_from_the_law(quantity):
            in_words = isinstance(quantity.shape.skeleton, tree.Function)  # E[T] is first written as e̊
            return (
                _COST_FROM_A_LAW
                + _COST_OF_WORDS * in_words
                + (_COST_OF_SOLVING if self.question.solved_letters else 0)
            )
        return None

    def tabulated(self, quantity: Quantity) -> Fraction | None:
        """The table's own figure."""
        return tabulated(self.table, quantity) if self.table else None

    def _comes_from_the_law(self, quantity: Quantity) -> bool:
        """It is worked out from its definition. What needs an interpolation, or two laws in turn, is not."""
        ages, name = list(quantity.ages()), quantity.shape.name
        if not ages or not (name in _FROM_A_LAW or (name == "q" and quantity.having(INDEX))):
            return False
        if self.question.basis.fractional and (name == "mu" or not all(age.is_whole for age in ages)):
            return False
        selected = ages[0].selected if name == "p" else None
        return not (selected and self.select_period and ages[-1].minus(selected).number > self.select_period)

    def _named_causes(self) -> dict[Node, Node]:
        """The number of each decrement that has a name, as in q⁽ᵈ⁾."""
        written = (self.question.find.node, *(given.node for given in self.question.givens))
        found: dict[Node, Node] = {}
        for symbol in (leaf for node in written for leaf in leaves(node)) if self.causes else ():
            if isinstance(symbol, Symbol) and symbol.name in ("q", "d", "mu") and symbol.sub and symbol.upper:
                force = self.question.basis.term(Symbol("mu", symbol.sub, upper=symbol.upper))
                number = whole_number(force.life.cause) if isinstance(force, terms.Force) else None
                found |= {symbol.upper: build.number(number)} if number else {}
        return found

    def _note(self, statement: Statement) -> None:
        if statement.variables:
            self._in_laws += map(read_quantity, leaves(statement.node))
        else:
            for node in leaves(statement.node):
                self._written.setdefault(self.read(node), node)
        if datum := as_datum(statement):
            self.stated.setdefault(self.read(datum[0]), (datum[1], statement.given.text))
        elif statement.kind != Kind.LAW or not self.question.basis.fractional:
            self.formulas += formula_library.from_given(statement)

    def _ends(self) -> Iterator[tuple[Point, str]]:
        if self.table and self.table.closed:
            yield Point(self.table.last_age), ""
        for law in self.question.basis.laws:
            if law.limit is not None and (limit := read_point(spell(law.limit))):
                yield formula_library.evaluate(limit, self.question.numbers), ""
        for quantity, (value, text) in self.stated.items():
            ending = _WHEN_NO_ONE_IS_LEFT.get(quantity.shape.name)
            if ending and read_point(value) == ending and quantity.slots and not quantity.having(INDEX):
                yield [*quantity.ages()][-1], text

    def _end_of_the_data(self) -> dict[Point, str]:
        """The oldest age named, if the deaths before it add up to all the lives."""
        question, ages = self.question, [age for quantity in self.stated for age in quantity.ages()]
        ages += [
            [*each.ages()][-1].plus(ONE) for each in self.stated if each.shape.name == "Pr" and each.slots
        ]
        if not ages or question.basis.laws or terms.INFINITY not in terms.walk(question.term):
            return {}
        oldest = max(ages, key=lambda age: age.number)
        left = question.asking(Symbol("l", spell_point(oldest))).value
        return {oldest: ""} if left and left.term == terms.ZERO else {}

    def _from_the_book(self) -> Iterator[Identity]:
        shapes = {quantity.shape for quantity in (*self._written, *self._in_laws)}
        symbols = [node for shape in shapes for node in tree.walk(shape.skeleton) if isinstance(node, Symbol)]
        names = {symbol.name for symbol in symbols if not is_letter(symbol)}
        fractional, numbers = self.question.basis.fractional, self.question.numbers
        features = {
            fractional: fractional,
            "fractional": fractional,
            "UDD or CFM": fractional in ("UDD", "CFM"),
            "decrements": self.causes,
            "two lives": self.ages.gaps,
            "table": self.table,
            "interest": names & _BENEFITS or any(each.name in INTEREST and not each.sub for each in symbols),
            "i = 0": ZERO in (numbers.get("i"), numbers.get("delta")),
        }
        names |= {shape.name for shape in shapes if shape.roles} | {
            name for name, held in features.items() if held
        }
        marks = {mark for shape in shapes for mark in shape.marks}
        rates = dict.fromkeys(
            rate for each in self._written.values() if (rate := getattr(each, "rate", None))
        )
        labels = {symbol.label for symbol in symbols if symbol.label}
        return (
            formula
            for formula in formula_library.formulas_for(names, labels, rates)
            if formula.marks <= marks
        )

    def _definitions(self) -> Iterator[Identity]:
        """For what the book has no formula: its meaning, where that is arithmetic on probabilities."""
        known = {
            pattern.shape for formula in self.formulas if not formula.given for pattern, _ in formula.patterns
        }
        for quantity, node in self._written.items():
            if isinstance(node, tree.Function) and node.name == "SD":
                yield formula_library.by_definition(node, tree.Function("sqrt", (replace(node, name="Var"),)))
            elif quantity.slots and quantity.shape not in known:
                meaning = in_symbols(self.question.asking(node).term, self.question.basis)
                if formula_library.is_arithmetic(meaning) and meaning != build.ONE:
                    yield formula_library.by_definition(node, meaning)


def _with_cause(node: Node, causes: dict[Node, Node]) -> Node:
    if isinstance(node, Symbol) and node.sub and node.upper in causes:
        return replace(node, upper=causes[node.upper])
    return node
