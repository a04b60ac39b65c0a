"""Numbers as they were written. The normal form takes log 1.07 apart into primes, and works 1.07⁷⁰ out."""

from __future__ import annotations

import math
from fractions import Fraction

from symlife.prover.toolkit import (
    ZERO,
    Atom,
    Form,
    Monomial,
    Scope,
    add,
    algebra,
    atom,
    number,
    ordered,
    primitive_part,
    term,
)
from symlife.terms import Num, Term
from symlife.theory.reading.algebra import product

_MOST_BASES = 5
_MOST_DIGITS = 8
_MOST_DEGREE = 6  # of a root
_MOST_BITS = 64  # of a base


def length(value: Fraction) -> float:
    """The number of digits that it takes, as a fraction or as a decimal."""
    above, below = abs(value.numerator) or 1, value.denominator
    as_fraction = math.log10(above) + math.log10(below) + (4 if above > 1 < below else 0)
    if 10**12 % below:
        return as_fraction
    return (
        min(as_fraction, len(str(above * 10**12 // below).strip("0")) + 1)
        if above < 10**12 < below * 10**12
        else as_fraction
    )


def is_long(value: Fraction) -> bool:
    return length(value) > _MOST_DIGITS


def _is_prime_log(part: Atom) -> bool:
    return part.kind == "log" and part.args[0].constant is not None and part.args[0].offset.denominator == 1


def _combinations(form: Form) -> list[Form]:
    """The sums of logarithms of several whole numbers that stand together, anywhere in the form."""
    exponents = [add(part.args[0] * e for part, e in m if part.kind == "exp") for m in form.terms]
    inner = [arg for part in form.top if part.kind != "exp" for arg in part.args if isinstance(arg, Form)]
    groups: dict[Monomial, list[Form]] = {}
    for monomial, size in form.terms.items():
        logs = tuple(pair for pair in monomial if _is_prime_log(pair[0]))
        if len(logs) == 1 and logs[0][1] == 1:
            groups.setdefault(tuple(pair for pair in monomial if pair not in logs), []).append(
                term(logs, size)
            )
    found = [primitive_part(add(group))[1] for group in groups.values() if len(group) > 1]
    return found + [each for part in dict.fromkeys([*exponents, *inner]) for each in _combinations(part)]


def _bits(combination: Form) -> float:
    return sum(
        min(abs(int(size)), _MOST_BITS + 1) * math.log2(m[0][0].args[0].offset)
        for m, size in combination.terms.items()
    )


class Numerals:
    def __init__(self) -> None:
        self.bases: dict[Fraction, tuple[int, int]] = {}  # each with its largest prime, and the power of that

    def gathered(self, form: Form, scope: Scope) -> Form:
        """The form with one logarithm for each such sum."""
        for _ in range(_MOST_BASES):
            combination = min(_combinations(form), key=_bits, default=None)
            if combination is None or _bits(combination) > _MOST_BITS:
                break
            counts = {monomial[0][0]: int(size) for monomial, size in combination.terms.items()}
            base = math.prod(
                (part.args[0].offset ** count for part, count in counts.items()), start=Fraction(1)
            )
            side, largest = (
                (1 if base > 1 else -1),
                max(ordered(counts), key=lambda part: part.args[0].offset),
            )
            self.bases[base**side] = int(largest.args[0].offset), counts[largest] * side
            gap = atom("log", number(base**side)).form * side - combination
            form = algebra.substitute(
                form, {largest: largest.form + gap * Fraction(1, counts[largest])}, scope
            )
        return form

    def shortened(self, size: Fraction, powers: dict[Form, Form]) -> tuple[Fraction, dict[Form, Form]]:
        """A long coefficient as a short one times powers of the bases."""
        for base, (prime, count) in self.bases.items():
            about = int(Fraction(_order(size.numerator, prime) - _order(size.denominator, prime), count))
            nearby = range(about - _MOST_DIGITS, about + _MOST_DIGITS + 1) if is_long(size) else [about]
            _, power = min((length(size / base**power), power) for power in nearby)
            if power and length(size / base**power) + 4 < length(size):
                size /= base**power
                powers = {**powers, number(base): powers.get(number(base), ZERO) + power}
        return size, powers

    def term(self, value: Fraction) -> Term:
        size, powers = self.shortened(value, {})
        return product([Num(size), *(Num(base.offset) ** power.offset for base, power in powers.items())])


def under_one_root(powers: dict[Form, Form]) -> dict[Form, Form]:
    """12^(1/3), for 2^(2/3) · 3^(1/3)."""
    roots = {
        base: power.offset
        for base, power in powers.items()
        if base.constant and power.constant and power.offset % 1
    }
    degree = math.lcm(*(power.denominator for power in roots.values()))
    if len(roots) < 2 or degree > _MOST_DEGREE:
        return powers
    inside = math.prod(
        (base.offset ** int(power * degree) for base, power in roots.items()), start=Fraction(1)
    )
    others = {base: power for base, power in powers.items() if base not in roots}
    return powers if is_long(inside) else {**others, number(inside): number(Fraction(1, degree))}


def _order(whole: int, prime: int) -> int:
    count = 0
    while whole and whole % prime == 0:
        whole, count = whole // prime, count + 1
    return count
