"""Ages and durations as they stand in a symbol's halo: 40.5, x + 1, [60] + 2."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol

Rational = int | Fraction  # an int wherever it is whole, since those hash much faster
_RANDOM_VARIABLES = ("T", "K", "J", "I")


class Point(NamedTuple):
    """A number plus multiples of letters. For a select life it is the attained age."""

    number: Rational = 0
    letters: tuple[tuple[str, Rational], ...] = ()
    selected: Point | None = None  # the age at selection

    def plus(self, other: Point, times: Rational = 1) -> Point:
        letters = self.letters
        if other.letters:
            sums = dict(letters)
            for name, slope in other.letters:
                sums[name] = _plain(sums.get(name, 0) + times * slope)
            letters = tuple(sorted((name, slope) for name, slope in sums.items() if slope))
        selected = self.selected or (other.selected if times == 1 else None)
        return Point(_plain(self.number + times * other.number), letters, selected)

    def minus(self, other: Point) -> Point:
        return self.attained.plus(other, -1)

    @property
    def attained(self) -> Point:
        return Point(self.number, self.letters) if self.selected else self

    @property
    def floor(self) -> Point:
        """Letters are whole wherever whole ages matter."""
        return self._replace(number=math.floor(self.number))

    @property
    def is_whole(self) -> bool:
        return isinstance(self.number, int)

    @property
    def sign(self) -> int | None:
        """None where it depends on the letters, which are taken to be positive."""
        signs = {(part > 0) - (part < 0) for part in (self.number, *(slope for _, slope in self.letters))}
        return None if {1, -1} <= signs else sum(signs)


ZERO, ONE = Point(0), Point(1)


def _plain(number: Rational) -> Rational:
    return number if isinstance(number, int) or number.denominator > 1 else number.numerator


def is_letter(node: Node) -> bool:
    return isinstance(node, Symbol) and node == Symbol(node.name)


def read_point(node: Node) -> Point | None:
    """None unless the node is linear in its letters."""
    match node:
        case tree.Number(value):
            return Point(_plain(value))
        case Symbol(name) if is_letter(node) and name not in _RANDOM_VARIABLES:
            return Point(0, ((name, 1),))
        case tree.Select(age) if inner := read_point(age):
            return inner._replace(selected=inner)
        case tree.Minus(operand) if inner := read_point(operand):
            return ZERO.plus(inner, -1)
        case tree.Plus(parts):
            total = ZERO
            for inner in map(read_point, parts):
                if inner is None:
                    return None
                total = total.plus(inner)
            return total
        case tree.Times((tree.Number(factor), rest)) if inner := read_point(rest):
            return ZERO.plus(inner.attained, factor)
        case tree.Quotient(top, tree.Number(bottom)) if bottom and (inner := read_point(top)):
            return ZERO.plus(inner.attained, 1 / bottom)
    return None


def spell_point(point: Point, fractions: bool = False) -> Node:
    """With `fractions`, a quarter is 1/4 and not 0.25."""
    parts: list[Node] = []
    if point.selected:
        parts.append(tree.Select(spell_point(point.selected, fractions)))
        point = point.minus(point.selected)
    for name, slope in sorted(point.letters, key=lambda pair: (pair[1] < 0, pair[0] not in "xy")):
        multiple = max(slope, -slope)
        size = Symbol(name) if multiple == 1 else tree.Times((numeral(multiple, True), Symbol(name)))
        parts.append(tree.Minus(size) if slope < 0 else size)
    if point.number or not parts:
        names = dict(point.letters).keys()
        is_age = names and not names & {"x", "y"} and point.number > 2 and all(map(is_letter, parts))
        leads = is_age or (point.number > 0 and parts and isinstance(parts[0], tree.Minus))
        parts.insert(0 if leads else len(parts), numeral(point.number, fractions and -2 < point.number < 2))
    return parts[0] if len(parts) == 1 else tree.Plus(tuple(parts))


def numeral(number: Rational, as_fraction: bool = False) -> Node:
    return build.number(number) if as_fraction else build.decimal(number)
