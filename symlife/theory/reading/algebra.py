"""Light bookkeeping on terms, for bounds and for printing. It may cancel x/x, so it proves nothing."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from symlife.terms import (
    INFINITY,
    MINUS_ONE,
    ONE,
    ZERO,
    Add,
    Alive,
    Call,
    Integral,
    Mul,
    Num,
    Pow,
    S,
    Term,
    letters,
    map_parts,
)

_LARGEST_POWER_BITS = 36  # a longer number reads better as a power
_LONGEST_SCALE = 30  # but 2.7 × 10⁻¹² is one number
_LARGEST_RADICAND = 10**15
_MOST_EXPANDED_TERMS = 64
_KNOWN_VALUES: dict[tuple[str, Term], Term] = {
    ("exp", ZERO): ONE,
    ("log", ONE): ZERO,
    ("sin", ZERO): ZERO,
    ("cos", ZERO): ONE,
}
_ON_NUMBERS: dict[str, Any] = {"floor": math.floor, "abs": abs, "min": min, "max": max}


def addends(term: Term) -> tuple[Term, ...]:
    return term.terms if isinstance(term, Add) else (term,)


def factors(term: Term) -> tuple[Term, ...]:
    return term.factors if isinstance(term, Mul) else (term,)


def as_power(term: Term) -> tuple[Term, Fraction]:
    """A base and its numerical exponent."""
    if isinstance(term, Pow) and isinstance(term.exponent, Num):
        return term.base, term.exponent.value
    return term, Fraction(1)


def coefficient(term: Term) -> tuple[Fraction, tuple[Term, ...]]:
    """The number at the head of a tidy product, and its other factors."""
    first, *rest = factors(term)
    return (first.value, tuple(rest)) if isinstance(first, Num) else (Fraction(1), (first, *rest))


def product(parts: Iterable[Term]) -> Term:
    """The tidy product of tidy factors."""
    number, powers = Fraction(1), dict[Term, Fraction]()
    for factor in (inner for part in parts for inner in factors(part)):
        if isinstance(factor, Num):
            number *= factor.value
        else:
            base, exponent = as_power(factor)
            powers[base] = powers.get(base, 0) + exponent
    if number == 0:
        return ZERO
    kept = [base if power == 1 else Pow(base, Num(power)) for base, power in powers.items() if power]
    if kept == [INFINITY]:
        number = Fraction(1 if number > 0 else -1)
    if number != 1 or not kept:
        kept.insert(0, Num(number))
    return kept[0] if len(kept) == 1 else Mul(tuple(kept))


def total(parts: Iterable[Term]) -> Term:
    """The tidy sum of tidy terms."""
    like: dict[frozenset[Term], tuple[Fraction, tuple[Term, ...]]] = {}
    for addend in (inner for part in parts for inner in _opened(part)):
        number, rest = coefficient(addend)
        earlier, rest = like.get(frozenset(rest), (Fraction(0), rest))
        like[frozenset(rest)] = earlier + number, rest
    kept = [product((Num(number), *rest)) for number, rest in like.values() if number]
    if INFINITY in kept:
        return INFINITY
    return Add(tuple(kept)) if len(kept) > 1 else kept[0] if kept else ZERO


def _opened(term: Term) -> Iterable[Term]:
    number, rest = coefficient(term)
    if number == -1 and len(rest) == 1:
        return [product((MINUS_ONE, addend)) for addend in addends(rest[0])]
    return addends(term)


def _exact_root(number: Fraction, degree: int) -> Fraction | None:
    if (
        degree == 1
        or number <= 0
        or max(*number.as_integer_ratio(), 2 ** min(degree, 64)) > _LARGEST_RADICAND
    ):
        return None
    guess = Fraction(*(round(part ** (1 / degree)) for part in number.as_integer_ratio()))
    return guess if guess**degree == number else None


def _power(base: Term, exponent: Term) -> Term:
    if exponent == ZERO or base == ONE:
        return ONE
    if exponent == ONE:
        return base
    if not isinstance(exponent, Num):
        return Pow(base, exponent)
    if base == ZERO:
        return ZERO if exponent.value > 0 else Pow(base, exponent)
    if isinstance(base, Num) and (root := _exact_root(base.value, exponent.value.denominator)):
        base, exponent = Num(root), Num(Fraction(exponent.value.numerator))
    if exponent.value.denominator == 1:
        if isinstance(base, Num):
            size = max(base.value.numerator.bit_length(), base.value.denominator.bit_length())
            if (
                exponent == MINUS_ONE
                or (abs(exponent.value) <= _LONGEST_SCALE and base.value == 10)
                or size * abs(exponent.value) <= _LARGEST_POWER_BITS
            ):
                return Num(base.value**exponent.value.numerator)
        elif isinstance(base, Mul):
            return product(_power(factor, exponent) for factor in base.factors)
        elif isinstance(base, Pow):
            return _power(base.base, product((base.exponent, exponent)))
    return Pow(base, exponent)


def tidy(node: S) -> S:
    """The same value with sums and products flattened, numbers folded and like terms collected."""
    result: Any = map_parts(node, tidy)
    match result:
        case Add(terms):
            result = total(terms)
        case Mul(parts):
            result = product(parts)
        case Pow(base, exponent):
            result = _power(base, exponent)
        case Call(name, args) if name in _ON_NUMBERS and all(isinstance(arg, Num) for arg in args):
            result = Num(Fraction(_ON_NUMBERS[name](*(arg.value for arg in args if isinstance(arg, Num)))))
        case Call("gamma", (Num(1 | 2),)):
            result = ONE
        case Call(name, (argument,)):
            result = _KNOWN_VALUES.get((name, argument), result)
        case Alive(lives):
            result = lives
        case Integral(_, lower, upper, body) if lower == upper or body == ZERO:
            result = ZERO
    tidied: S = result
    return tidied


def expand(term: Term) -> Term:
    """The tidy term with its brackets multiplied out, as far as it stays short."""
    return _multiplied_out(tidy(term))


def _multiplied_out(term: Term) -> Term:
    if isinstance(term, Add):
        return total(map(_multiplied_out, term.terms))
    if not isinstance(term, Mul):
        return term
    result: list[Term] = [ONE]
    for factor in map(_multiplied_out, term.factors):
        if len(result) * len(addends(factor)) > _MOST_EXPANDED_TERMS:
            return term
        result = [product((left, right)) for left in result for right in addends(factor)]
    return total(result)


def linear(term: Term, letter: str) -> tuple[Term, Term] | None:
    """(a, b) where the term is a·letter + b."""
    slope, rest = list[Term](), list[Term]()
    for addend in addends(expand(term)):
        inside = [factor for factor in factors(addend) if letter in letters(factor)]
        if not inside:
            rest.append(addend)
        elif len(inside) == 1 and getattr(inside[0], "name", "") == letter:
            slope.append(product(factor for factor in factors(addend) if factor not in inside))
        else:
            return None
    return total(slope), total(rest)


def whole_number(term: Term | None) -> int | None:
    if isinstance(term, Num) and term.value.denominator == 1:
        return term.value.numerator
    return None
