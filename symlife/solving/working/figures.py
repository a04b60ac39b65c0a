"""A value as it is printed: exactly where that is short, and otherwise to so many digits."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from symlife.derivation.quantity import DIGITS_KEPT, Quantity
from symlife.derivation.working import significant
from symlife.errors import SymlifeError
from symlife.explaining.textbook import textbook
from symlife.notation import build, to_latex, tree
from symlife.notation.tree import Node
from symlife.refuter.enclosure import approximate
from symlife.solving.working.points import read_point
from symlife.steps import Prose
from symlife.terms import INFINITY, Num, Term, letters, walk
from symlife.terms.setting import Setting
from symlife.theory.basis import Basis
from symlife.theory.spelling import spell

_LONGEST_DECIMAL, _LONGEST_FRACTION = 9, 9  # in digits
_LONGEST_NUMERAL_BITS = 200
_LONGEST_IN_WORDS = 15  # characters of LaTeX
_SHORT = 5  # digits, of a fraction that says more than its decimal
_MOST_RADICALS = 2
_MOST_PARTS = 200  # of a number that may yet have an exact form worth printing
_FINE = 6  # digits, at which no one wants 53.28125 rounded to 53.2813


@dataclass(frozen=True)
class Figure:
    term: Term
    node: Node | None  # None for a number that has no exact form worth printing
    number: Fraction | None  # good to DIGITS_KEPT digits; None if it has letters or is infinite
    closed: bool = True  # or else the term holds an integral or a sum, or is only near the value
    notes: tuple[Prose, ...] = ()

    @classmethod
    def of(cls, term: Term, setting: Setting, closed: bool = True) -> Figure:
        if isinstance(term, Num):
            return cls(term, _rational(term.value), term.value, closed)
        number = None if letters(term) else approximate(term, setting, {}, DIGITS_KEPT)
        if isinstance(number, Fraction) and len(list(islice(walk(term), _MOST_PARTS))) == _MOST_PARTS:
            return cls(term, None, number, closed)
        term = textbook(term, setting)
        if not isinstance(number, Fraction):
            return cls(term, spell(term), None, closed)
        return cls(term, None if _has_long_numeral(node := spell(term)) else node, number, closed)

    @classmethod
    def of_quantity(cls, found: Quantity) -> Figure:
        number = found.number if isinstance(found.number, Fraction) else None
        if isinstance(found.number, float):
            return cls(term := INFINITY if found.number > 0 else -INFINITY, spell(term), None)
        node = _rational(found.term.value) if isinstance(found.term, Num) else found.exact
        return cls(found.term, node, number, found.closed, found.notes if found.closed else ())

    @property
    def is_rational(self) -> bool:
        return self.closed and isinstance(self.term, Num)

    def exact(self, longest: int) -> Node | None:
        """The exact form, unless a decimal should stand for one as long as this."""
        if self.node is None or self.number is None:
            return self.node
        is_short = len(to_latex(self.node)) <= longest and radicals(self.node) <= _MOST_RADICALS
        return self.node if self.closed and is_short else None

    def shown(self, longest: int) -> Node | None:
        """Return the exact form if a textbook would print it: 2/39 and √5/4, but not 2708/191 or 0.12√15."""
        exact = self.exact(longest)
        if exact is None or self.number is None:
            return exact
        numerals = [part for part in tree.walk(exact) if isinstance(part, tree.Number)]
        if self.is_rational:
            return exact if len(numerals) == 1 or sum(len(str(n.value)) for n in numerals) <= _SHORT else None
        is_short = all(_length(numeral.value) <= _SHORT + 1 for numeral in numerals)
        return exact if is_short and _has_plain_roots(exact) else None

    def rounded(self, digits: int) -> Node:
        assert self.number is not None
        return significant(self.number, digits)

    def brief(self, digits: int = 6) -> Node:
        """For a sentence: exact if that is short."""
        return self.shown(_LONGEST_IN_WORDS) or self.rounded(digits)

    def stated(self, *equals: Node) -> Node:
        """a = b = this value."""
        sign = "=" if self.shown(_LONGEST_IN_WORDS) else "approx"
        return build.chain(
            *(part for side in equals[:-1] for part in (side, "=")), equals[-1], sign, self.brief()
        )

    def is_plain(self, digits: int) -> bool:
        """Whether a rounded decimal would add nothing to the exact form."""
        if self.number is None:
            return True
        numeral = self.node.operand if isinstance(self.node, tree.Minus) else self.node
        most = digits + 2 if digits >= _FINE else digits
        return self.closed and isinstance(numeral, tree.Number) and _length(numeral.value) <= most


def value_of(arithmetic: Node) -> Fraction | None:
    """What a calculator gives."""
    if any(isinstance(part, tree.BigOperator) for part in tree.walk(arithmetic)):
        return None
    with suppress(SymlifeError):
        value = approximate(Basis((), (arithmetic,)).term(arithmetic))
        return value if isinstance(value, Fraction) else None
    return None


def radicals(node: Node) -> int:
    """The roots of numerals in it. A product of several, as in √2·3^(2/3), tells a reader nothing."""
    match node:
        case tree.Function("sqrt", (tree.Number(),)):
            return 1
        case tree.Power(tree.Number(), exponent) if point := read_point(exponent):
            return int(not point.is_whole)
    counts = list(map(radicals, tree.children(node)))
    return max(counts, default=0) if isinstance(node, tree.Plus) else sum(counts)


def _has_plain_roots(node: Node) -> bool:
    """Whether each root of a numeral stands alone, or is a short square root among whole numbers."""
    if not radicals(node):
        return True
    parts = list(tree.children(node))
    if isinstance(node, tree.Times | tree.Quotient):
        is_whole = all(not part.places for part in parts if isinstance(part, tree.Number))
        if (
            radicals(node) > 1
            or not is_whole
            or any(isinstance(p, tree.Power) and radicals(p) for p in parts)
        ):
            return False
    return all(
        _length(part.value) < _SHORT if isinstance(part, tree.Number) else _has_plain_roots(part)
        for part in parts
    )


def _rational(value: Fraction) -> Node | None:
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > _LONGEST_NUMERAL_BITS:
        return None
    if build.decimal_places(value) is not None:
        return build.decimal(value) if value.denominator == 1 or _length(value) <= _LONGEST_DECIMAL else None
    return (
        build.number(value)
        if len(f"{abs(value.numerator)}{value.denominator}") <= _LONGEST_FRACTION
        else None
    )


def _length(decimal: Fraction) -> int:
    """The significant digits of a decimal that ends."""
    return len(str(abs(decimal * 10 ** (build.decimal_places(decimal) or 0))).strip("0"))


def _has_long_numeral(node: Node) -> bool:
    numerals = (part.value for part in tree.walk(node) if isinstance(part, tree.Number))
    return any(value.numerator.bit_length() > 40 for value in numerals)
