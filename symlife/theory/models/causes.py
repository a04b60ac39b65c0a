"""The decrements that some formulas speak of: how many there are, and what they are called."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from symlife.errors import Inconsistent, Meaningless
from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.terms import Num, Term, Var, compare, term
from symlife.terms.setting import Fact
from symlife.theory.givens.assumptions import (
    DECREMENTS,
    INDEPENDENCE,
    MOST_DECREMENTS,
    Assumptions,
    is_independence,
)
from symlife.theory.givens.statements import Given, Statement
from symlife.theory.models.fractional import UDD_IN_SINGLE_TABLES
from symlife.theory.reading.algebra import whole_number
from symlife.theory.reading.register import entry_for
from symlife.theory.reading.survey import (
    bare_name,
    cause_indices,
    cause_name,
    formula_letters,
    free_letters,
    names_a_cause,
    over_causes,
    parts_of,
    symbols,
)

_INDEX_LETTERS = frozenset("ijkmn")


class Causes:
    """`columns` are the names of the decrements in the life table, if there is one."""

    def __init__(self, nodes: list[Node], assumed: Assumptions, columns: tuple[str, ...]) -> None:
        self._nodes, self._assumed, self._columns = nodes, assumed, columns
        parts = [part for node in nodes for part in parts_of(node)]
        indices = [index for node in nodes for index in cause_indices(node)]
        self._operators = [
            part
            for part in parts
            if isinstance(part, tree.BigOperator) and part.kind != "integral" and over_causes(part)
        ]
        written = dict.fromkeys(map(cause_name, indices))
        bound = {bare_name(operator.variable) for operator in self._operators}
        self._names = [name for name in written if name not in {"", "tau", *_INDEX_LETTERS, *bound}]
        if self._names and "i" in written.keys() - bound and "j" not in written:  # ill health, beside (d)
            self._names = [name for name in written if name in (*self._names, "i")]
        free = set().union(*map(free_letters, nodes)) - set(self._names)
        self.letters = sorted(_INDEX_LETTERS & written.keys() & free)
        ends = [operator.upper for operator in self._operators]
        numerals = [index for index in (*indices, *ends) if isinstance(index, tree.Number)]
        self.highest = int(max((numeral.value for numeral in numerals), default=0)) + len(self._names)
        if self.highest > MOST_DECREMENTS:
            span = max(numerals, key=lambda numeral: numeral.value).span if numerals else None
            raise Meaningless(f"there can be at most {MOST_DECREMENTS} decrements", span=span)
        independence = assumed.value(INDEPENDENCE) or any(
            isinstance(part, tree.Assumption) and is_independence(part.words) for part in parts
        )
        spoken_of = indices or independence or assumed.fractional == UDD_IN_SINGLE_TABLES
        if columns:  # beside a table of decrements, A⁽¹⁾ is no yearly insurance
            spoken_of = spoken_of or any(one.name in ("A", "b") and one.upper for one in symbols(*nodes))
        self.count = self._declared() or (self._implied() if spoken_of else None)
        if independence and not self.letters and not whole_number(self.count):
            self.letters = ["j"]  # a typical one

    def _declared(self) -> Term | None:
        number = self._assumed.value(DECREMENTS)
        if isinstance(number, Fraction) and number < len(self._columns):
            raise Inconsistent(f"the table has {len(self._columns)} decrements", (f"{number} decrements",))
        return Num(number) if isinstance(number, Fraction) else None

    def _implied(self) -> Term:
        """The highest index named, or any number where an index is a letter."""
        if self._columns:
            return term(len(self._columns))
        uses = (
            symbol for symbol in symbols(*self._nodes) if symbol.name != "m" and not names_a_cause(symbol)
        )
        m_is_taken = any("m" in free_letters(symbol) for symbol in uses)
        for node in self._nodes if not m_is_taken else ():
            match node:
                case tree.Chain((Symbol("m", None), tree.Number(value, 0)), (tree.Relation("="),)):
                    if 1 <= value <= MOST_DECREMENTS:
                        return Num(value)
        if self._counting_letter:
            return Var(self._counting_letter)
        limited = any(operator.upper for operator in self._operators)
        all_named = self.highest > (1 if self._names else 0) and (
            limited or not (self.letters or self._operators)
        )
        return term(self.highest) if all_named else Var("m#decrements" if m_is_taken else "m")

    @property
    def _counting_letter(self) -> str:
        """The m of a sum over j = 1, …, m."""
        return next((name for operator in self._operators if (name := bare_name(operator.upper))), "")

    @property
    def numbered(self) -> range:
        """The decrements that are known to exist."""
        return range(1, (whole_number(self.count) or self.highest) + 1)

    def numbers(self) -> dict[str, int]:
        """For those with a name, such as q⁽ᵈ⁾: the table's number, or the next after the numbered ones."""
        found = {}
        for number, name in enumerate(self._names, self.highest - len(self._names) + 1):
            places = [
                at for at, title in enumerate(self._columns, 1) if title.lower().startswith(name.lower())
            ]
            if self._columns and len(places) != 1:
                raise Meaningless(f'the table has no one decrement "{name}"', hint=", ".join(self._columns))
            found[name] = places[0] if places else number
            if found[name] not in self.numbered:
                raise Meaningless(f'"{name}" is one decrement more than the givens declare')
        return found

    def ranges(self, indices: list[Term]) -> Iterator[Fact]:
        if self.count is None:
            return
        if not isinstance(self.count, Num):
            yield Fact(compare(self.count, ">=", self.highest or 1))
        for index in indices:
            yield Fact(compare(index, ">=", 1))
            yield Fact(compare(index, "<=", self.count))

    def completed(self, statements: list[Statement]) -> list[Statement]:
        """The statements for each decrement that they are about, and m = 2 where there are 2 decrements."""
        if self.count is None:
            return statements
        found = [one for statement in statements for one in self._for_each(statement)]
        if self._declared() and self._counting_letter:
            equation = build.equation(Symbol(self._counting_letter), build.number(len(self.numbered)))
            found.append(Statement(Given(self._assumed.source(DECREMENTS), equation), equation))
        return found

    def _for_each(self, statement: Statement) -> list[Statement]:
        """A statement whose constants depend on j, as c_j does, holds for every decrement."""
        numerals = [build.number(j) for j in self.numbered]
        labels = [symbol.sub for symbol in symbols(statement.node) if symbol.sub and not entry_for(symbol)]
        name = next((name for name in ("j", "i") if Symbol(name) in labels), "")
        if name and name not in statement.variables:
            others = [*(Symbol(letter) for letter in self.letters if letter != name), *numerals]
            return [statement, *(statement.at(name, index) for index in others)]
        named = {bare_name(index) for index in cause_indices(statement.node)} & _INDEX_LETTERS
        in_formula = named & formula_letters(statement.node) - set(statement.variables)
        if len(in_formula) != 1 or not statement.variables:
            return [statement]
        (name,) = in_formula
        if whole_number(self.count):
            return [statement.at(name, numeral) for numeral in numerals]
        return [replace(statement, variables=(name, *statement.variables))]
