"""How long a term is to read, and the order in which a textbook sets the parts of a sum or a product."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from symlife import terms
from symlife.explaining.numerals import length
from symlife.terms import Num, Term
from symlife.theory.reading.algebra import addends, as_power, coefficient, product

AGES, TIMES = frozenset("xy"), frozenset("tnksu")
_MULTIPLE = terms.Var("k")  # a duration in a sum, but kx in a product


class _Measure(NamedTuple):
    cost: float
    time_rank: int


class _Identity:
    """A key that spares hashing a whole tree."""

    def __init__(self, value: terms.Syntax) -> None:
        self.value = value

    def __hash__(self) -> int:
        return id(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Identity) and self.value is other.value


@lru_cache(maxsize=20_000)
def _measure(key: _Identity) -> _Measure:
    own, parts = 1.0, list[terms.Syntax]()
    match key.value:
        case Num(number):
            return _Measure(0.3 if number == -1 else 0.7 + 0.2 * length(number), 0)
        case terms.Var(name):
            name = name.partition("#")[0]
            return _Measure(1, 2 if name in TIMES else 1 if name in AGES else 0)
        case terms.Add(inner):
            own, parts = 0.4 * len(inner), [*inner]
        case terms.Mul(inner):
            own, parts = 0.1, [*inner]
        case terms.Pow(base, exponent):
            own, parts = 0.1, [base, exponent]
        case other:
            terms.map_parts(other, parts.append)
    found = [_measure(_Identity(part)) for part in parts]
    return _Measure(own + sum(one.cost for one in found), max((one.time_rank for one in found), default=0))


def cost(value: terms.Syntax) -> float:
    """About how much there is to read."""
    return _measure(_Identity(value)).cost


def time_rank(value: Term) -> int:
    """0 for parameters alone, 1 with an age, and 2 with a duration."""
    return _measure(_Identity(value)).time_rank


def awkwardness(value: Term) -> float:
    """(x + 2)/2 is preferred to x/2 + 1, and 1 − α to −(α − 1)."""
    size, factors = coefficient(value)
    bracket = size < 0 and any(isinstance(part, terms.Add) for part in factors)
    return cost(value) + 0.5 * isinstance(value, terms.Add) + 1.2 * bracket


def _is_plain(addend: Term) -> bool:
    """Whether it is a number times positive numbered powers of letters."""
    powers = (
        (part.base, part.exponent) if isinstance(part, terms.Pow) else (part, terms.ONE)
        for part in coefficient(addend)[1]
    )
    return all(
        isinstance(base, terms.Var) and isinstance(exponent, Num) and exponent.value > 0
        for base, exponent in powers
    )


def _degree(addend: Term) -> float:
    return float(sum(as_power(part)[1] for part in coefficient(addend)[1]))


def ordered_sum(parts: list[Term]) -> Term:
    """θ + x + t + 2, but 1 + λx and 1 + Dcˣ, and ω − x + e⁻ᵗ."""
    parts = [inner for part in parts for inner in addends(part)]
    all_plain = all(map(_is_plain, parts))
    has_product = any(len(coefficient(part)[1]) > 1 for part in parts)
    all_plain &= not (len(parts) == 2 and has_product and any(isinstance(part, Num) for part in parts))
    rising = [part for part in parts if _is_plain(part) and coefficient(part)[0] > 0]

    def place(addend: Term) -> tuple[bool, bool, int, float]:
        rank = time_rank(addend) if not isinstance(addend, Num) else 3 if all_plain else -1
        later = bool(rising) and not _is_plain(addend)
        goes_last = all_plain and isinstance(addend, Num) and len(rising) > 1
        return (
            later or goes_last,
            coefficient(addend)[0] < 0,
            rank,
            -_degree(addend) if all_plain else cost(addend),
        )

    return terms.Add(tuple(sorted(parts, key=place))) if len(parts) > 1 else parts[0]


def ordered_product(size: Num, factors: list[Term]) -> Term:
    """2Bt(ω − x)e⁻ᵗΓ(a, z)."""

    def place(part: Term) -> tuple[int, int]:
        base = part.base if isinstance(part, terms.Pow) else part
        kinds = (Num, terms.Constant, terms.Var, terms.Add, terms.Mul, terms.Call)
        rank = next((index for index, kind in enumerate(kinds) if isinstance(base, kind)), len(kinds))
        if isinstance(part, terms.Pow) and not isinstance(part.exponent, Num) and rank < 3:
            rank = 2
        if isinstance(base, terms.Call) and base.name not in ("log", "exp"):
            rank += 1
        return rank, 0 if part == _MULTIPLE else time_rank(part)

    return product([size, *sorted(factors, key=place)])
