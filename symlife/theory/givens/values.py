"""Givens about letters: their values and ranges, and how these change the standing readings."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from symlife import terms
from symlife.errors import Meaningless
from symlife.notation import build, to_text, tree
from symlife.notation.tree import Symbol
from symlife.refuter.enclosure import approximate
from symlife.terms import ONE, ZERO, Compare, Force, Lives, Num, Term, Var, compare, letters, substitute
from symlife.terms.setting import Fact, Value
from symlife.theory.givens.statements import Kind, Statement
from symlife.theory.givens.variables import admits_fractions
from symlife.theory.interest.rates import Interest
from symlife.theory.reading.algebra import factors, tidy
from symlife.theory.reading.context import Context
from symlife.theory.reading.conventions import is_abbreviation
from symlife.theory.reading.formulas import FormulaReader
from symlife.theory.reading.reader import Reader
from symlife.theory.reading.survey import (
    abbreviation_key,
    bare_name,
    free_letters,
    is_bare,
    letter_name,
    parts_of,
    symbols,
)
from symlife.theory.spelling import letter

# The standing readings that give way where the givens clash with them.
FRACTION, ANY_SIGN = "fraction", "any sign"


class LetterValues:
    def __init__(self, context: Context, interest_letter: str) -> None:
        self._context, self._known = context, context.letters
        self._rate = Var(interest_letter)
        self._values: dict[str, Value] = {}
        self._mentioned: set[str] = set()  # the letters in the values
        self.ranges: list[Fact] = []
        self.rate_is_free = (
            interest_letter in self._known.positive
        )  # no given fixes the rate of interest, or lets it be 0

    def copy(self, context: Context) -> LetterValues:
        other = LetterValues(context, self._rate.name)
        other._values, other._mentioned = dict(self._values), set(self._mentioned)
        other.ranges, other.rate_is_free = [*self.ranges], self.rate_is_free
        return other

    def change_sign(self, name: str, sign: str) -> None:
        """Drop a letter's standing reading, or take a constant of a law to be below 0 or equal to it."""
        if sign == FRACTION:
            self._known.whole.discard(name)
            self._context.note(f"{to_text(letter(name))} need not be whole, since the givens then clash")
            return
        self._release(name)
        if sign == ANY_SIGN:
            self._context.note(
                f"{to_text(letter(name))} has any sign, since the givens clash if it is positive"
            )
            return
        self._known.negative |= {name} if sign == "<" else set()
        self.ranges.append(Fact(compare(Var(name), sign, 0)))
        what = f"{to_text(letter(name))} is {'negative' if sign == '<' else '0'}"
        self._context.note(f"{what}, since the data fit no model in which it is positive")

    @property
    def resolved(self) -> tuple[Value, ...]:
        return tuple(self._values.values())

    def reader_for(self, statements: list[Statement]) -> Reader:
        """Apply "unless a given says otherwise" to the standing readings, which the reader relies on."""
        reader = FormulaReader(self._context, Interest(self._rate.name, self._rate))
        declared = {letter_name(one.node.letter) for one in statements if isinstance(one.node, tree.Whole)}
        for statement in statements:
            node = statement.node
            if isinstance(node, tree.Whole):
                self._known.whole.add(letter_name(node.letter))
            elif statement.kind == Kind.VALUE and statement.equation:
                left, right = statement.equation
                if isinstance(left, Symbol) and not any(symbols(right)) and not left.upper:
                    self._fix_at_a_number(letter_name(left), right, reader)
                is_nominal = (
                    isinstance(left, Symbol) and left.name in ("i", "d") and not left.sub and left.upper
                )
                is_the_rate = bare_name(left) == self._rate.name or (
                    is_nominal and isinstance(right, tree.Minus)
                )
                if is_the_rate and self.rate_is_free and _is_a_constant(right):
                    size = approximate(reader.term(right), digits=15)
                    if size is not None and (size >= 1 if left == Symbol("v") else size <= 0):
                        self._release(self._rate.name)
            elif statement.kind == Kind.RANGE and isinstance(node, tree.Chain):
                if isinstance(listed := node.sides[-1], tree.Items):
                    whole = all(map(_is_whole_or_dots, listed.items))
                    (self._known.whole.add if whole else self._known.whole.discard)(bare_name(node.sides[0]))
                    if isinstance(listed.items[0], tree.Minus) or isinstance(listed.items[-1], tree.Minus):
                        self._release(bare_name(node.sides[0]))
                    elif build.ZERO in listed.items:
                        self._known.positive.discard(bare_name(node.sides[0]))
                if (name := admits_fractions(node)) and name not in declared:
                    self._known.whole.discard(name)
                self._widen(node, reader)
        number = self._known.numbers.get(self._rate.name)
        none = ONE if self._rate.name == "v" else ZERO
        may_be_zero = not self.rate_is_free if number is None else number == none
        return replace(reader, interest=replace(reader.interest, may_be_zero=may_be_zero))

    def _fix_at_a_number(self, name: str, formula: tree.Node, reader: Reader) -> None:
        if not all(isinstance(part, _ARITHMETIC) for part in parts_of(formula)):
            return
        value, known = tidy(reader.term(formula)), self._known
        if isinstance(value, Num) and name not in known.numbers:
            known.numbers[name] = value
            known.release(name)
            if value.value.denominator != 1:
                known.whole.discard(name)
            self.rate_is_free = self.rate_is_free and name != self._rate.name

    def _widen(self, chain: tree.Chain, reader: Reader) -> None:
        """A range such as b < 0, A ≥ 0 or A > −B takes the place of a letter's standing sign."""
        known = self._known
        for before, relation, after in zip(chain.sides, chain.relations, chain.sides[1:], strict=False):
            low, high = (before, after) if relation.sign[0] == "<" else (after, before)
            if relation.sign[0] not in "<>":
                continue
            zero, closed = tree.Number(ZERO.value), relation.sign[-1] == "="
            if isinstance(high, Symbol) and high.name != "v":
                name = letter_name(high)
                if isinstance(low, tree.Minus):
                    self._release(name)
                elif low == zero and closed and name in known.positive:
                    self._release(name)
                    known.nonnegative.add(name)
                elif low == zero and closed and name not in known.positive:
                    known.nonnegative.add(name)
                elif low == zero and not closed and name not in known.whole:
                    known.positive.add(name)
            match high:
                case tree.Plus(
                    (Symbol() as shifted, tree.Number()) | (tree.Number(), Symbol() as shifted)
                ) if low == zero:
                    self._release(letter_name(shifted))
            match low:
                case tree.Function("abs", (Symbol() as inside,)) if inside != Symbol("v"):
                    self._release(letter_name(inside))
            if isinstance(low, Symbol):
                below_zero = isinstance(high, tree.Minus) or high == zero
                known.negative |= {letter_name(low)} if high == zero and not closed else set()
                if below_zero or (is_bare(low, "v") and closed and high == tree.Number(ONE.value)):
                    self._release(letter_name(low))

    def _release(self, name: str) -> None:
        self._known.release(name)
        self.rate_is_free = self.rate_is_free and name != self._rate.name

    def interest_range(self, names: set[str]) -> Iterator[Fact]:
        """Beside the sign of the letter: i > 0 makes v and d less than 1, and any rate keeps v positive."""
        rate = self._rate
        if rate.name in names:
            if rate.name == "d" or (rate.name == "v" and self.rate_is_free):
                yield Fact(compare(rate, "<", 1))
            if rate.name in ("i", "v") and not self.rate_is_free:
                yield Fact(compare(rate, ">", -1 if rate.name == "i" else 0))

    def take(self, statement: Statement, reader: Reader) -> list[Fact]:
        """Record a statement that has no variable. Return what it says of the model."""
        text = statement.given.text
        if isinstance(statement.node, tree.Whole):
            return []
        if statement.kind == Kind.VALUE and statement.equation:
            left, right = statement.equation
            assert isinstance(left, Symbol)
            if is_abbreviation(left, self._context):
                short = self._context.abbreviations
                if statement.node in (short.get(letter_name(left)) or short[abbreviation_key(left)]).stated:
                    return []
                if free_letters(left) and not is_bare(left):
                    raise Meaningless(f"{to_text(left)} is defined twice", span=left.span)
            elif fixed := self._letter_and_value(left, reader.term(right), reader):
                return self.fix(*fixed, text)
        facts = []
        for condition in terms.conjuncts(reader.condition(tree.All((statement.node, *statement.ranges)))):
            of_model = any(isinstance(part, Lives | Force) for part in terms.walk(condition))
            if of_model or (isinstance(condition, Compare) and condition.sign == "=" and statement.equation):
                facts.append(Fact(condition, text))
            else:
                self.ranges.append(Fact(condition, text))
                if isinstance(condition, Compare) and condition.left == terms.floor(condition.right):
                    self._known.multiples.add(frozenset(factors(condition.right)))
        return facts

    def _letter_and_value(self, symbol: Symbol, value: Term, reader: Reader) -> tuple[str, Term] | None:
        if symbol.name in ("i", "d") and symbol.upper and not (symbol.sub or symbol.moment):
            m = reader.term(symbol.upper)
            growth = (1 + value / m) ** m if symbol.name == "i" else (1 - value / m) ** -m
            if self._rate.name != "i":
                return None
            if self._known.at_most(value, ZERO):
                self._release("i")
            return "i", growth - 1
        if f"{symbol.name}_" in reader.context.abbreviations:
            return letter_name(symbol), value
        meaning = reader.term(symbol)
        return (meaning.name, value) if isinstance(meaning, Var) else None

    def fix(self, name: str, value: Term, given: str) -> list[Fact]:
        """Give a letter a value. A second value, or one in terms of itself, is a fact."""
        value = substitute(
            value, {one: self._values[one].term for one in letters(value) & self._values.keys()}
        )
        if name in self._values or name in letters(value):
            return [Fact(compare(Var(name), "=", value), given)]
        for other, known in self._values.items() if name in self._mentioned else ():
            self._values[other] = replace(known, term=substitute(known.term, {name: value}))
        self._mentioned |= letters(value)
        self._values[name] = Value(name, value, given)
        return []


_ARITHMETIC = tree.Number | tree.Plus | tree.Minus | tree.Times | tree.Quotient | tree.Power


def _is_a_constant(node: tree.Node) -> bool:
    return all(is_bare(symbol, "e") for symbol in symbols(node))


def _is_whole_or_dots(node: tree.Node) -> bool:
    return not isinstance(node, tree.Number | tree.Quotient) or (
        isinstance(node, tree.Number) and not node.places
    )
