"""What the givens state as a function of time, at once or a piece at a time: δₜ, iₖ, a benefit bₖ."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import combinations, pairwise

from symlife.errors import Meaningless
from symlife.notation import build, to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.records import record
from symlife.theory.givens.statements import Kind, Statement
from symlife.theory.reading.survey import bare_name, free_letters

_ORDER = {"=": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le}
_ORDER |= {">": operator.gt, ">=": operator.ge}
Row = tuple[Node, Node | None]  # a formula, and the condition under which it holds


@record
class Timetable:
    letter: Symbol
    rows: tuple[Row, ...]
    statements: tuple[Statement, ...]  # those that it was read from
    has_a_formula: bool  # or else it lists single values

    @property
    def is_complete(self) -> bool:
        return self.rows[-1][1] is None

    def formula(self, otherwise: Node | None = None) -> Node:
        rows = self.rows if self.is_complete or otherwise is None else (*self.rows, (otherwise, None))
        return rows[0][0] if rows[0][1] is None else tree.Cases(rows)


def index_of(symbol: Symbol) -> Node | None:
    """The t of δₜ or of δ(t)."""
    return (
        symbol.sub if not symbol.args else symbol.args[0] if not symbol.sub and not symbol.args[1:] else None
    )


def timetable(
    statements: Sequence[Statement], matches: Callable[[Symbol], bool], letter: Symbol, whole: bool
) -> Timetable | None:
    """Beside a formula for all times, a single value is left out: it is a datum, which has to agree."""
    pieces = [piece for one in statements if (piece := _piece(one, statements, matches, letter))]
    if any(piece.is_complete for piece in pieces):
        pieces = [piece for piece in pieces if piece.has_a_formula]
    for first, second in combinations(pieces, 2):
        if first.rows != second.rows and _overlap(first, second, whole):
            stated = second.statements[0]
            message = f"{first.statements[0].given.text} already says what this is"
            raise Meaningless(
                message, text=stated.given.text, span=stated.node.span, hint="give each a range"
            )
    if not pieces:
        return None
    rows = tuple(dict.fromkeys(row for piece in pieces for row in piece.rows))
    used = tuple(one for piece in pieces for one in piece.statements)
    return Timetable(letter, rows, used, any(piece.has_a_formula for piece in pieces))


def _piece(
    one: Statement, statements: Sequence[Statement], matches: Callable[[Symbol], bool], letter: Symbol
) -> Timetable | None:
    if not one.equation or not isinstance(left := one.equation[0], Symbol) or not matches(left):
        return None
    index, formula = index_of(left), one.equation[1]
    if isinstance(index, tree.Number):
        return Timetable(letter, ((formula, build.equation(letter, index)),), (one,), False)
    first, *shift = index.terms if isinstance(index, tree.Plus) else (index,)
    if not (name := bare_name(first)) or any(map(free_letters, shift)):
        return None
    ranges = _ranges_of(one, name, statements)
    conditions = (*one.ranges, *(each.node for each in ranges))
    own = {Symbol(name): build.plus(letter, *map(build.minus, shift))}
    if name != letter.name and letter.name in free_letters(formula):
        message = f"{letter.name} would stand for two things in {to_text(left)}"
        raise Meaningless(message, text=one.given.text, span=formula.span, hint="use another letter")
    rows = formula.rows if isinstance(formula, tree.Cases) else ((formula, None),)
    found = (
        (
            build.substitute(value, own),
            _all([build.substitute(part, own) for part in (when, *conditions) if part]),
        )
        for value, when in rows
    )
    return Timetable(letter, tuple(found), (one, *ranges), True)


def _ranges_of(one: Statement, name: str, statements: Sequence[Statement]) -> list[Statement]:
    """The ranges for a letter that follow an equation in its given, or precede its only equation."""
    beside = [each for each in statements if each.given is one.given and each is not one]
    others = [each.node.span[0] for each in beside if each.kind != Kind.RANGE]
    start = one.node.span[0] if others else -1
    end = min((place for place in others if place > start), default=len(one.given.text) + 1)
    return [
        each
        for each in beside
        if each.kind == Kind.RANGE and name in free_letters(each.node) and start < each.node.span[0] < end
    ]


def _all(conditions: list[Node]) -> Node | None:
    return tree.All(tuple(conditions)) if conditions[1:] else conditions[0] if conditions else None


def _overlap(first: Timetable, second: Timetable, whole: bool) -> bool:
    marks = [Fraction(0), *turning_points((*first.rows, *second.rows))]
    marks.append(marks[-1] + 2)
    times = (
        [mark + step for mark in marks for step in (0, 1)]
        if whole
        else [(a + b) / 2 for a, b in pairwise(marks)]
    )
    values = ((row_at(one.rows, one.letter, time) for one in (first, second)) for time in times if time)
    return any(a is not None and b is not None and a != b for a, b in values)


def turning_points(rows: Sequence[Row]) -> list[Fraction]:
    """The times beside which a condition may change, if each compares the time with numerals."""
    parts = [part for _, when in rows if when for part in tree.walk(when)]
    numerals = {part.value for part in parts if isinstance(part, tree.Number)}
    shifts = {Fraction(0), *(numerals if any(isinstance(part, tree.Plus) for part in parts) else ())}
    return sorted({numeral + sign * shift for numeral in numerals for shift in shifts for sign in (1, -1)})


def row_at(rows: Sequence[Row], letter: Symbol, time: Fraction) -> Node | None:
    """The formula that holds at a time. None if there is none, or if that turns on another letter."""
    for value, when in rows:
        if (holds := when is None or holds_at(when, letter, time)) is not False:
            return value if holds else None
    return None


def holds_at(condition: Node, letter: Symbol, time: Fraction) -> bool | None:
    """None unless the condition compares the time with numerals."""
    match condition:
        case tree.All(parts) | tree.Either(parts):
            found = [holds_at(part, letter, time) for part in parts]
            return None if None in found else (all if isinstance(condition, tree.All) else any)(found)
        case tree.Chain((side, tree.Items(items)), _):
            return _is_listed(_value(side, letter, time), items)
        case tree.Chain(sides, relations):
            values = [value for side in sides if (value := _value(side, letter, time)) is not None]
            if len(values) == len(sides) and all(relation.sign in _ORDER for relation in relations):
                return all(
                    _ORDER[r.sign](a, b) for r, (a, b) in zip(relations, pairwise(values), strict=True)
                )
    return None


def _is_listed(value: Fraction | None, items: tuple[Node, ...]) -> bool | None:
    numerals = [item.value for item in items if isinstance(item, tree.Number)]
    if value is None or not numerals or len(numerals) + items.count(tree.Dots()) != len(items):
        return None
    if tree.Dots() not in items:
        return value in numerals
    head = numerals[: items.index(tree.Dots())]
    if any(after - before != 1 for before, after in pairwise(head)):
        return None
    return numerals[0] <= value and (items[-1] == tree.Dots() or value <= numerals[-1])


def _value(node: Node, letter: Symbol, time: Fraction) -> Fraction | None:
    match node:
        case tree.Number(value):
            return value
        case tree.Minus(tree.Number(value)):
            return -value
        case tree.Plus((first, tree.Number() | tree.Minus(tree.Number()) as shift)) if first == letter:
            return time + (_value(shift, letter, time) or 0)
    return time if node == letter else None
