"""Interest that varies, stated by its force δₜ, its yearly rates iₖ or its discount function v(t)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, replace
from itertools import pairwise
from typing import NoReturn, Self

from symlife import terms
from symlife.errors import Meaningless
from symlife.notation import build, to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.records import record
from symlife.terms import ONE, TRUE, ZERO, Cases, Num, Term, Var, compare, exp, floor, integral, log
from symlife.terms.setting import Fact
from symlife.terms.signatures import CONTINUOUS, PIECEWISE, Signature
from symlife.theory.givens.extensions import Extension, extension
from symlife.theory.givens.statements import Statement
from symlife.theory.interest.rates import INTEREST_LETTERS, Interest
from symlife.theory.interest.timetables import Timetable, index_of, row_at, timetable
from symlife.theory.models.statuses import later
from symlife.theory.probability.polynomials import times
from symlife.theory.reading.algebra import tidy, whole_number
from symlife.theory.reading.reader import Reader
from symlife.theory.reading.register import filled_slots
from symlife.theory.reading.survey import free_letters, is_bare, symbols

_TIME, _YEAR = Symbol("t"), Symbol("k")
_MOST_WRITTEN_OUT = 10
_WORDS = {
    "delta": "the force of interest at time {}",
    "i": "the rate of interest in year {}",
    "v": "the value at time 0 of 1 due at time {}",
}


@record
class Rates:
    """The discount function and the force that the givens lead to."""

    name: str
    given: Timetable
    reader: Reader

    def stated(self, time: Term) -> Term:
        """What the givens say at a time, and an unknown function where they are silent."""
        stated, time = self.given, tidy(time)
        reader = replace(self.reader, guarded=True).binding(stated.letter.name, time)
        unknown = terms.apply(self.name, time)
        try:
            if isinstance(time, Num) and (formula := row_at(stated.rows, stated.letter, time.value)):
                return reader.term(formula)
            found = reader.term(stated.formula())
        except Meaningless as error:
            error.text = error.text or stated.statements[0].given.text
            raise
        if stated.is_complete:
            return found
        assert isinstance(found, Cases)
        opening = ((compare(time, "=", 0), ONE),) if self.name == "v" else ()
        return Cases(
            (
                *found.branches,
                *opening,
                (TRUE, unknown),
            )
        )

    def discount(self, t: Term) -> Term:
        if self.name != "i":
            return self.stated(t) if self.name == "v" else exp(-integral(0, t, self.stated))
        is_whole, k = self.reader.context.letters.is_whole(t), terms.fresh("k")
        years = t if is_whole else tidy(floor(t))
        growth: Term = terms.Product(k, ONE, years, 1 + self.stated(k))
        if (count := whole_number(tidy(years))) is not None and count <= _MOST_WRITTEN_OUT:
            growth = times(*(1 + self.stated(terms.term(year + 1)) for year in range(count)))
        return 1 / (growth if is_whole else growth * (1 + self.stated(years + 1)) ** (t - years))

    def force(self, t: Term) -> Term:
        if self.name != "v":
            return self.stated(t) if self.name == "delta" else log(1 + self.stated(floor(t) + 1))
        s = terms.fresh("t")
        return -terms.Derivative(s, t, self.stated(s)) / self.stated(t)


@record
class DiscountCurve(Interest):
    """Discounting by any function of time. None of i, v, d and δ has a value of its own."""

    _: KW_ONLY
    rates: Rates
    origin: Term = ZERO
    multiple: Term = ONE  # of the force

    @property
    def varies(self) -> bool:
        return True

    def discount(self, t: Term) -> Term:
        if t == ZERO:
            return ONE
        value = self.rates.discount(tidy(later(self.origin, t)))
        value = value if self.origin == ZERO else value / self.rates.discount(self.origin)
        return value if self.multiple == ONE else value**self.multiple

    def since(self, start: Term) -> Interest:
        return replace(self, origin=later(self.origin, start))

    def force(self, t: Term) -> Term:
        return self.multiple * self.rates.force(later(self.origin, t))

    def at_times_the_force(self, multiple: Term) -> Interest:
        return replace(self, multiple=tidy(self.multiple * multiple))

    def _no_rate(self) -> NoReturn:
        raise Meaningless("interest varies, so there is no one rate", hint="write v(t), i_k or \\delta_t")

    v = i = d = delta = property(_no_rate)

    def nominal_interest(self, m: Term) -> Term:
        self._no_rate()

    def nominal_discount(self, m: Term) -> Term:
        self._no_rate()


def _is_in_time(symbol: Symbol, name: str) -> bool:
    shapes = [frozenset([slot]) for slot in (("args",) if name == "v" else ("sub", "args"))]
    return symbol.name == name and not symbol.accent and not symbol.rate and filled_slots(symbol) in shapes


def _with_its_time(product: tree.Times) -> Node | None:
    """v(2.5) is read as a product, which it cannot be where there is no one v."""
    for at, (factor, time) in enumerate(pairwise(product.factors)):
        is_a_lifetime = any(symbol.name in ("T", "K") for symbol in symbols(time))
        if is_bare(factor, "v") and (isinstance(time, tree.Number) or is_a_lifetime):
            applied = Symbol("v", args=(time,), span=factor.span)
            return build.times(*product.factors[:at], applied, *product.factors[at + 2 :])
    return None


def _with_their_times(node: Node) -> Node:
    node = tree.map_children(node, _with_their_times)
    return (isinstance(node, tree.Times) and _with_its_time(node)) or node


def _is_a_constant_rate(statement: Statement) -> bool:
    left = statement.equation and statement.equation[0]
    return isinstance(left, Symbol) and left.name in INTEREST_LETTERS and filled_slots(left) <= {"upper"}


@extension
@record
class VaryingInterest(Extension):
    name: str  # "delta", "i" or "v"
    stated: Timetable

    @classmethod
    def take(cls, statements: list[Statement], about: Sequence[Node]) -> tuple[Self, list[Statement]] | None:
        lefts = [one.equation[0] for one in statements if one.equation]
        names = [
            name
            for name in ("delta", "v", "i")
            for left in lefts
            if isinstance(left, Symbol) and _is_in_time(left, name)
        ]
        if not names or any(map(_is_a_constant_rate, statements)):
            return None
        found = [
            cls(name, stated) for name in dict.fromkeys(names) if (stated := cls._stated(name, statements))
        ]
        nodes = (*about, *(one.node for one in statements))
        has_a_rate = any(free_letters(_with_their_times(node)) & {"i", "v", "d"} for node in nodes)
        for each in sorted(found, key=lambda each: not each.stated.has_a_formula):
            # One value of v(t) is a datum about a constant rate, and δ₁ and δ₂ are two constants.
            several = each.name == "v" and len(each.stated.rows) > 1 and not has_a_rate
            if each.stated.has_a_formula or each.name == "i" or several:
                return each, [one for one in statements if one not in each.stated.statements]
        return None

    @staticmethod
    def _stated(name: str, statements: list[Statement]) -> Timetable | None:
        def matches(symbol: Symbol) -> bool:
            return _is_in_time(symbol, name) and not is_bare(index_of(symbol), "j", "x", "y")

        return timetable(statements, matches, _YEAR if name == "i" else _TIME, whole=name == "i")

    def mentions(self) -> Iterable[Node]:
        stated = self.stated
        return [tree.BigOperator("integral", stated.letter, None, None, stated.formula())]

    def interest(self, reader: Reader) -> Interest:
        reader.context.note("interest varies with time, and every benefit is valued at time 0")
        if not self.stated.is_complete:
            sign, regularity = (
                "" if self.name == "delta" else ">",
                CONTINUOUS if self.name == "v" else PIECEWISE,
            )
            reader.context.signatures.append(
                Signature(self.name, (Var("t"),), sign=sign, regularity=regularity)
            )
        return DiscountCurve(
            reader.interest.letter, reader.interest.rate, rates=Rates(self.name, self.stated, reader)
        )

    def complete(self, reader: Reader) -> None:
        curve, given = reader.interest, self.stated.statements[0].given.text
        assert isinstance(curve, DiscountCurve)
        curve.rates.discount(ONE)  # so that a formula with no meaning is refused, whatever is asked
        if self.name == "v" and (opening := row_at(self.stated.rows, _TIME, ZERO.value)):
            start = reader.binding(_TIME.name, ZERO).term(opening)
            if reader.context.letters.evaluated(start) != ONE:
                reader.context.facts.append(Fact(compare(start, "=", 1), given))

    def term(self, reader: Reader, node: Node) -> Term | None:
        curve = reader.interest
        if (
            isinstance(node, tree.Times)
            and isinstance(curve, DiscountCurve)
            and (applied := _with_its_time(node))
        ):
            return reader.term(applied)
        if not isinstance(node, Symbol | tree.Function) or not isinstance(curve, DiscountCurve):
            return None
        # A letter of the formula may be bound here, as under a derivative.
        own, before = free_letters(self.stated.formula()) - {self.stated.letter.name}, curve.rates.reader
        bound = {name: value for name, value in reader.bound.items() if name in own}
        if before.context is not reader.context or bound != before.bound:
            rates = replace(curve.rates, reader=replace(before, context=reader.context, bound=bound))
            return replace(reader, interest=replace(curve, rates=rates)).term(node)
        if not isinstance(node, Symbol) or node.name not in INTEREST_LETTERS:
            return None
        if filled_slots(node) <= {"upper", "moment"} and node.name not in reader.context.aliases:
            hint = "write v(t) for the value of 1 due at t, i_k for the rate in year k, or \\delta_t"
            raise Meaningless(
                f"interest varies, so {to_text(node)} has no one value", span=node.span, hint=hint
            )
        index = index_of(node)
        if index is None or not _is_in_time(node, node.name) or node.name not in ("delta", "i"):
            return None
        time = reader.not_negative(reader.term(index), index, "a time")
        if node.name == "delta":
            return curve.rates.force(time)
        year = reader.whole(time, index, "the year")
        reader.not_negative(tidy(year - 1), index, "the time before a year")
        return (
            curve.rates.discount(tidy(year - 1)) / curve.rates.discount(year) - 1
            if self.name != "i"
            else curve.rates.stated(year)
        )

    def describe(self, node: Node) -> str:
        if isinstance(node, Symbol) and node.name in _WORDS and _is_in_time(node, node.name):
            return _WORDS[node.name].format(to_text(index_of(node) or node))
        return ""
