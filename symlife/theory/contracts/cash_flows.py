"""A contract's cash flows. Its premiums, policy values and losses are all derived from this one list."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from enum import StrEnum
from fractions import Fraction
from itertools import pairwise

from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.records import record
from symlife.theory.interest.timetables import holds_at, row_at, turning_points
from symlife.theory.reading.survey import free_letters

YEAR, TIME = Symbol("k"), Symbol("t")  # the policy year, from 1, and the time since issue
NET, GROSS = Symbol("P"), Symbol("G")
PREMIUM = Symbol("P", label="own")  # P in a net valuation, and G in a gross one
FOR_LIFE = tree.Infinity()


class Role(StrEnum):
    BENEFIT = "benefit"
    EXPENSE = "expense"
    PREMIUM = "premium"


class When(StrEnum):
    ON_DEATH = "on death"  # at the end of the period in which the status fails
    IN_ADVANCE = "in advance"  # while it holds
    IN_ARREAR = "in arrear"
    ONCE = "once"  # at `start`, if it holds


@record
class CashFlow:
    """Between `start` and `end`, in periods of 1/m years. With no m, it is paid continuously or at once."""

    name: str
    role: Role
    when: When
    amount: Node  # for regular payments, the amount a year
    start: Node = build.ZERO
    end: Node = FOR_LIFE
    m: Node | None = build.ONE
    index: Symbol | None = None  # YEAR or TIME, if the amount varies with it
    cause: Node | None = None  # the one decrement on which it is paid
    excepted: tuple[Node, ...] = ()  # the decrements on which it is not
    guaranteed: bool = False  # once begun, it is paid whatever happens

    @property
    def is_level(self) -> bool:
        return self.index is None

    def gross(self, is_gross: bool) -> CashFlow:
        """With the letter of the premium that is being valued."""
        return replace(self, amount=build.substitute(self.amount, {PREMIUM: GROSS if is_gross else NET}))


def in_pieces(flow: CashFlow) -> Iterator[CashFlow]:
    """The flow, cut where its amount changes formula at a known time. Pieces that pay nothing go."""
    amount, index = flow.amount, flow.index
    if isinstance(amount, tree.Cases) and index and (cuts := _cuts(flow, amount, index)):
        pieces: list[CashFlow] = []
        for start, end in pairwise(cuts):
            assert isinstance(start, tree.Number)
            inside = (start.value + end.value) / 2 if isinstance(end, tree.Number) else start.value + 1
            formula = row_at(amount.rows, index, start.value + 1 if index == YEAR else inside) or amount
            if pieces and pieces[-1].amount == formula:
                pieces[-1] = replace(pieces[-1], end=end)
            else:
                pieces.append(replace(flow, amount=formula, start=start, end=end))
    else:
        pieces = [flow]
    for piece in pieces:
        if not is_nothing(piece.amount) and (piece.when == When.ONCE or piece.start != piece.end):
            varies = index is not None and index.name in free_letters(piece.amount)
            yield piece if varies else replace(piece, index=None)


def _cuts(flow: CashFlow, amount: tree.Cases, index: Symbol) -> list[Node] | None:
    if flow.when == When.ONCE or not isinstance(flow.start, tree.Number):
        return None
    if not isinstance(flow.end, tree.Number | tree.Infinity):
        return None
    if any(when and holds_at(when, index, Fraction(1)) is None for _, when in amount.rows):
        return None
    times = set(turning_points(amount.rows))
    if index == YEAR:
        times = {Fraction(int(time) - before) for time in times for before in (0, 1)}
    last = flow.end.value if isinstance(flow.end, tree.Number) else max(times, default=0) + 1
    inside = sorted(time for time in times if flow.start.value < time < last)
    return [flow.start, *map(build.decimal, inside), flow.end]


def is_nothing(amount: Node) -> bool:
    return isinstance(amount, tree.Number) and not amount.value


def wherever_paid(amount: Node, other: Node) -> Node:
    """The other amount, in the cases in which the first is not written as 0."""
    if isinstance(amount, tree.Cases):
        rows = tuple((wherever_paid(value, other), when) for value, when in amount.rows)
        return tree.Cases(rows) if any(is_nothing(value) for value, _ in rows) else other
    return amount if is_nothing(amount) else other


def scaled(amount: Node, factor: Node) -> Node:
    if isinstance(amount, tree.Cases):
        return tree.Cases(tuple((scaled(value, factor), when) for value, when in amount.rows))
    return build.times(factor, amount)


def at_a_time(amount: Node, times: Mapping[Symbol, tree.Number]) -> Node:
    """The amount in one year or at one time, without the cases that do not apply."""
    for letter, time in times.items() if isinstance(amount, tree.Cases) else ():
        assert isinstance(amount, tree.Cases)
        if formula := row_at(amount.rows, letter, time.value):
            return at_a_time(formula, times)
    return build.substitute(amount, times)


# Times, which are numerals, formulas or FOR_LIFE


def after(time: Node, years: Node) -> Node:
    if FOR_LIFE in (time, years):
        return FOR_LIFE
    if isinstance(time, tree.Number) and isinstance(years, tree.Number):
        return build.decimal(time.value + years.value)
    if isinstance(time, tree.Plus) and isinstance(time.terms[-1], tree.Number):
        return build.plus(*time.terms[:-1], after(time.terms[-1], years))
    return build.plus(time, years)


def less(time: Node, years: Node) -> Node:
    if isinstance(time, tree.Number) and isinstance(years, tree.Number):
        return build.decimal(time.value - years.value)
    if time == years or (isinstance(time, tree.Plus) and time.terms[0] == years):
        return build.plus(*time.terms[1:]) if isinstance(time, tree.Plus) and time != years else build.ZERO
    return time if time == FOR_LIFE else build.plus(time, build.minus(years))


def earlier(first: Node, second: Node) -> Node:
    if first in (second, FOR_LIFE) or exceeds(first, second):
        return second
    return first if exceeds(second, first) or second == FOR_LIFE else tree.Function("min", (first, second))


def exceeds(first: Node, second: Node) -> bool:
    """Whether the first is evidently the later."""
    if not isinstance(second, tree.Number):
        return False
    return first == FOR_LIFE or (isinstance(first, tree.Number) and first.value > second.value)
