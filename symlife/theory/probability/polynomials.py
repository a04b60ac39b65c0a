"""A term as a polynomial in one letter, which is taken out of its sums, integrals and cases."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce
from itertools import zip_longest

from symlife.terms import ONE, ZERO, Add, Cases, Integral, Mul, Pow, Sum, Term, Var, letters, substitute
from symlife.theory.reading.algebra import whole_number

_HIGHEST_POWER = 4


def plus(*parts: Term) -> Term:
    """The sum, without the terms that are written as 0."""
    kept = tuple(part for part in parts if part != ZERO)
    return Add(kept) if len(kept) > 1 else kept[0] if kept else ZERO


def times(*parts: Term) -> Term:
    """The product, without the factors that are written as 1."""
    kept = tuple(part for part in parts if part != ONE)
    return ZERO if ZERO in kept else Mul(kept) if len(kept) > 1 else kept[0] if kept else ONE


def coefficients(value: Term, name: str) -> list[Term] | None:
    """Those of the powers 0, 1, 2, … of the letter. None if the term is no polynomial in it."""
    if name not in letters(value):
        return [value]
    match value:
        case Var():
            return [ZERO, ONE]
        case Add(parts) if found := _of_each(parts, name):
            return [plus(*column) for column in zip_longest(*found, fillvalue=ZERO)]
        case Mul(parts) if found := _of_each(parts, name):
            return reduce(_product, found)
        case Pow(base, exponent) if 0 < (power := whole_number(exponent) or 0) <= _HIGHEST_POWER:
            return coefficients(Mul((base,) * power), name)
        case Sum(_, lower, upper, body) | Integral(_, lower, upper, body):
            if name not in letters((lower, upper)) and (inside := coefficients(body, name)):
                return [part if part == ZERO else replace(value, body=part) for part in inside]
        case Cases(branches):
            conditions, values = zip(*branches, strict=True)
            if name not in letters(conditions) and (found := _of_each(values, name)):
                columns = zip_longest(*found, fillvalue=ZERO)
                return [Cases(tuple(zip(conditions, column, strict=True))) for column in columns]
    return None


def _of_each(parts: tuple[Term, ...], name: str) -> list[list[Term]] | None:
    found = [each for part in parts if (each := coefficients(part, name))]
    return found if len(found) == len(parts) else None


def _product(first: list[Term], second: list[Term]) -> list[Term]:
    return [
        plus(*(times(a, second[power - i]) for i, a in enumerate(first) if 0 <= power - i < len(second)))
        for power in range(len(first) + len(second) - 1)
    ]


def put_in(value: Term, name: str, constant: Term) -> Term:
    """The term with a constant for the letter. A premium is then worked out once, and not in each summand."""
    if name not in letters(value):
        return value
    if isinstance(constant, Var) or (found := coefficients(value, name)) is None:
        if isinstance(value, Pow) and name not in letters(value.exponent):
            return replace(value, base=put_in(value.base, name, constant))
        return substitute(value, {name: constant})
    return reduce(lambda higher, part: plus(part, times(constant, higher)), reversed(found))
