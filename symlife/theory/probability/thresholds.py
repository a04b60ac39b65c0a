"""A comparison turned round to bound one variable: v^T ≤ z becomes T ≥ −log z / δ."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any

from symlife import terms
from symlife.records import record
from symlife.terms import ONE, ZERO, Call, Compare, Pow, Term, Var, letters, log
from symlife.theory.probability.polynomials import coefficients, times
from symlife.theory.reading.algebra import as_power, expand, linear, tidy
from symlife.theory.reading.letters import Letters

_REVERSED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_EACH_SIGN, _POSITIVE_OR_NOT = ((">", 1), ("<", -1), ("=", 0)), ((">", 1), ("<=", -1))
# The first root of cos θ, cos θ + 1 and sin θ − 1, over π.
_HALF_TURNS: dict[tuple[str, Term], Term] = {
    ("cos", ZERO): ONE / 2,
    ("cos", ONE): ONE,
    ("sin", terms.MINUS_ONE): ONE / 2,
}


class OpenSign(Exception):
    """The way to go on depends on the sign of a term, and so each sign is a case."""

    def __init__(self, term: Term, cases: tuple[tuple[str, int], ...]) -> None:
        self.term, self.cases = term, cases


@record
class Threshold:
    """`signs` holds those of the terms that are in a case of their own."""

    name: str
    known: Letters
    signs: Mapping[Term, int]

    def of(self, test: Compare) -> tuple[str, Term] | None:
        """The comparison as `name sign bound`, where each step towards that is monotone."""
        return self._peeled(test.left - test.right, test.sign, ZERO) if test.sign in _REVERSED else None

    def _peeled(self, left: Term, sign: str, right: Term) -> tuple[str, Term] | None:
        if not (found := affine(left, self.name)):
            return None
        moving, slope, rest = found
        if slope == ZERO or not (undoing := self._undoing(moving)):
            return None
        if not self._sign(slope):  # it holds at all times, or at none
            gap = self._sign(tidy(rest - right))
            return ">=" if "<=>"[gap + 1] in sign else "<", ZERO
        sign = sign if self._sign(slope) > 0 else _REVERSED[sign]
        return undoing(sign, tidy((right - rest) / slope))

    def _undoing(self, moving: Term) -> Callable[[str, Term], tuple[str, Term] | None] | None:
        """The way on from `moving sign bound`, if its outermost function is monotone."""
        if moving == Var(self.name):
            return lambda sign, bound: (sign, bound)
        if exponent := self._exponent(moving):
            return partial(self._by_logarithms, exponent)
        match moving:
            case Call("log", (inner,)):
                return lambda sign, bound: self._peeled(inner, sign, terms.exp(bound))
            case Pow(base, power) if self.name not in letters(power):
                return partial(self._by_a_root, base, power)
        return None

    def _by_logarithms(self, exponent: Term, sign: str, bound: Term) -> tuple[str, Term] | None:
        if self._sign(bound, _POSITIVE_OR_NOT) <= 0:  # a power is above it at all times
            return ">=" if sign[0] == ">" else "<", ZERO
        return self._peeled(exponent, sign, log(bound))

    def _by_a_root(self, base: Term, power: Term, sign: str, bound: Term) -> tuple[str, Term] | None:
        """The variable is an age or a duration, and so is not negative."""
        known, line = self.known, linear(base, self.name)
        if not (line and all(map(known.is_nonnegative, line)) and known.is_positive(bound)):
            return None
        if known.is_positive(power) or (known.is_positive(-power) and known.is_positive(line[1])):
            sign = sign if known.is_positive(power) else _REVERSED[sign]
            return self._peeled(base, sign, tidy(bound ** (1 / power)))
        return None

    def _sign(self, term: Term, cases: tuple[tuple[str, int], ...] = _EACH_SIGN) -> int:
        known = self.known
        if term == ZERO or known.is_positive(term) or known.is_positive(-term):
            return 0 if term == ZERO else 1 if known.is_positive(term) else -1
        if term not in self.signs:
            raise OpenSign(term, cases)
        return self.signs[term]

    def _exponent(self, power: Term) -> Term | None:
        """The logarithm of a power, written so that the sign of its factor shows."""
        if isinstance(power, Call) and power.name == "exp":
            return power.args[0]
        if not isinstance(power, Pow) or self.name in letters(power.base):
            return None
        inner, times = as_power(self.known.evaluated(power.base))
        if isinstance(inner, Call) and inner.name == "exp":
            return times * inner.args[0] * power.exponent
        factor = log(inner) if not self.known.is_positive(1 - inner) else -log(tidy(1 / inner))
        return times * factor * power.exponent


def threshold(test: Compare, name: str, known: Letters) -> tuple[str, Term] | None:
    """The comparison as `name sign bound`, where each step towards that is evidently monotone."""
    try:
        return Threshold(name, known, {}).of(test)
    except OpenSign:
        return None


def falling_zero(value: Term, name: str, known: Letters) -> Term | None:
    """Where a function falls through 0: a monotone one, a − b·t − c·t², or a wave."""
    match affine(value, name):
        case (Call("cos" | "sin" as wave, (angle,)), size, rest) if line := linear(angle, name):
            rises = known.is_positive(line[0]) or known.is_positive(line[0] / terms.PI)
            halves = _HALF_TURNS.get((wave, tidy(rest / size)))
            return tidy(halves * terms.PI / line[0]) if halves and rises and line[1] == ZERO else None
    match coefficients(value := expand(value), name):
        case [a, b, c] if tidy(b) != ZERO and known.is_positive(-c):
            return tidy((b + tidy(b * b - 4 * a * c) ** Fraction(1, 2)) / (-2 * c))
    found = threshold(terms.compare(value, "<=", 0), name, known)
    return found[1] if found and found[0] == ">=" else None


def affine(value: Term, name: str) -> tuple[Term, Term, Term] | None:
    """(g, a, b), where the term is a·g + b and the letter stands in g alone. g is the letter or a power."""
    found = combination(value, {name})
    if found is None or len(found[0]) != 1:
        return None
    ((moving, slope),) = found[0].items()
    return moving, tidy(slope), tidy(found[1])


def combination(value: Term, names: set[str]) -> tuple[dict[Term, Term], Term] | None:
    """The term as multiples of the letters and of powers of them, and a rest. vᴷ⁺¹ is v times vᴷ."""
    parts: dict[Term, Var] = {}

    def visit(node: Any) -> Any:
        if not isinstance(node, Term) or not (inside := letters(node) & names):
            return node
        if isinstance(node, terms.Add | terms.Mul):
            return terms.map_parts(node, visit)
        if isinstance(node, Pow) and isinstance(node.base, Pow) and not letters(node.base.base) & names:
            return visit(Pow(node.base.base, node.base.exponent * node.exponent))
        factor, node = _without_its_shift(node, min(inside))
        return times(factor, parts.setdefault(node, terms.fresh("g")))

    rest, slopes = visit(value), {}
    for moving, holder in parts.items():
        line = coefficients(rest, holder.name)
        if line is None or len(line) > 2 or letters(tuple(line[1:])) & {each.name for each in parts.values()}:
            return None
        rest, slopes[moving] = line[0], line[1] if line[1:] else ZERO
    return slopes, rest


def _without_its_shift(power: Term, name: str) -> tuple[Term, Term]:
    match power:
        case Pow(base, exponent) if name not in letters(base) and (line := linear(exponent, name)):
            return ONE if line[1] == ZERO else base ** line[1], base ** tidy(line[0] * Var(name))
        case Call("exp", (exponent,)) if line := linear(exponent, name):
            return ONE if line[1] == ZERO else terms.exp(line[1]), terms.exp(tidy(line[0] * Var(name)))
    return ONE, power


def trend(moving: Term, names: set[str]) -> Term | None:
    """A term that has the sign of the slope of a letter, or of a power whose exponent is linear in it."""
    match moving:
        case Var():
            return ONE
        case Pow(base, exponent) if not letters(exponent) & names:
            return exponent if isinstance(base, Var) else None
        case Pow(base, exponent) if not letters(base) & names:
            line = linear(exponent, min(letters(exponent) & names))
            return None if line is None or letters(line) & names else line[0] * (base - 1)
        case Call("exp", (exponent,)):
            line = linear(exponent, min(letters(exponent) & names))
            return None if line is None or letters(line) & names else line[0]
    return None
