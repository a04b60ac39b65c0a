"""Laurent series in a small number ε, whose coefficients are exact ratios of polynomials."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from symlife.allowance import spend
from symlife.records import record

TERMS = 7  # that are kept of each series
MOST_VARIABLES = 120

_RING = fmpq_mpoly_ctx.get(("z", MOST_VARIABLES), "lex")
_UNIT = _RING.constant(1)


class NoExpansion(Exception):
    """These methods give no series."""


@record
class Ratio:
    """In lowest terms, so that equal ratios print alike. Variables are known by their numbers."""

    above: Any
    below: Any

    @staticmethod
    def of(above: Any, below: Any) -> Ratio:
        spend(1 + (len(above) + len(below)) // 20)
        if not below.is_one():
            common = above.gcd(below)
            above, below = above / common, below / common
            lead = below.leading_coefficient()
            above, below = above / lead, below / lead
        return Ratio(above, below)

    @staticmethod
    def number(value: Fraction | int) -> Ratio:
        return Ratio(_RING.constant(fmpq(value.numerator, value.denominator)), _UNIT)

    @staticmethod
    def variable(index: int) -> Ratio:
        if index >= MOST_VARIABLES:
            raise NoExpansion("too many unknowns")
        return Ratio(_RING.gen(index), _UNIT)

    def __bool__(self) -> bool:
        return not self.above.is_zero()

    def __hash__(self) -> int:
        return hash((len(self.above), self.above.total_degree()))

    def __add__(self, other: Ratio) -> Ratio:
        if self.below == other.below:
            return Ratio.of(self.above + other.above, self.below)
        return Ratio.of(self.above * other.below + other.above * self.below, self.below * other.below)

    def __mul__(self, other: Ratio | Fraction | int) -> Ratio:
        other = other if isinstance(other, Ratio) else Ratio.number(other)
        return Ratio.of(self.above * other.above, self.below * other.below)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + Ratio(-other.above, other.below)

    def __pow__(self, n: int) -> Ratio:
        if n < 0 and not self:
            raise NoExpansion("a division by 0")
        return Ratio(self.above**n, self.below**n) if n >= 0 else Ratio.of(self.below**-n, self.above**-n)

    @property
    def whole(self) -> int | None:
        """Its value, if that is a whole number."""
        if not (self.below.is_one() and self.above.is_constant()):
            return None
        value = self.above.leading_coefficient() if self else fmpq(0)
        return int(value.p) if value.q == 1 else None

    @property
    def variables(self) -> set[int]:
        return {i for part in (self.above, self.below) for i, n in enumerate(part.degrees()) if n > 0}

    def derivative(self, index: int) -> Ratio:
        above = self.above.derivative(index) * self.below - self.above * self.below.derivative(index)
        return Ratio.of(above, self.below**2)

    def powers(self, indices: Iterable[int]) -> dict[tuple[tuple[int, int], ...], Ratio]:
        """The coefficient of each product of powers of these variables, which may be negative."""
        chosen, found = sorted(indices), dict[tuple[tuple[int, int], ...], Ratio]()

        def grouped(polynomial: Any) -> dict[tuple[int, ...], Any]:
            groups: dict[tuple[int, ...], dict[tuple[int, ...], Any]] = {}
            for exponents, c in polynomial.terms():
                spend()
                rest = list(exponents)
                for index in chosen:
                    rest[index] = 0
                groups.setdefault(tuple(int(exponents[i]) for i in chosen), {})[tuple(rest)] = c
            return {key: _RING.from_dict(part) for key, part in groups.items()}

        (lowered, below), *others = grouped(self.below).items()
        if others:
            raise NoExpansion("a sum is divided by")
        for raised, above in grouped(self.above).items():
            pairs = zip(chosen, raised, lowered, strict=True)
            found[tuple((i, up - down) for i, up, down in pairs if up != down)] = Ratio.of(above, below)
        return found

    def at(self, index: int, value: Ratio) -> Ratio:
        """With a value for one variable."""
        if not value:
            if (below := self.below.subs({index: 0})).is_zero():
                raise NoExpansion("a division by 0")
            return Ratio.of(self.above.subs({index: 0}), below)
        return sum(
            (c * value ** dict(part).get(index, 0) for part, c in self.powers([index]).items()), NOUGHT
        )

    def integral(self, index: int) -> Ratio:
        """From 0, of a polynomial in the variable."""
        if self.below.degrees()[index] > 0:
            raise NoExpansion("no polynomial")
        return Ratio.of(self.above.integral(index), self.below)


NOUGHT, UNIT = Ratio.number(0), Ratio.number(1)


class Series:
    """The coefficients of the powers of ε below `known`, which is infinite where nothing is left out."""

    def __init__(self, terms: Mapping[int, Ratio], known: float = math.inf) -> None:
        present = sorted(power for power, c in terms.items() if c and power < known)
        if present and present[-1] >= present[0] + TERMS:
            known = present[0] + TERMS
        self.terms, self.known = {power: terms[power] for power in present if power < known}, known

    @staticmethod
    def number(value: Fraction | int) -> Series:
        return Series({0: Ratio.number(value)})

    @property
    def order(self) -> float:
        """The lowest power that it may have."""
        return min(self.terms, default=self.known)

    def __getitem__(self, power: int) -> Ratio:
        if power >= self.known:
            raise NoExpansion("too few terms are known")
        return self.terms.get(power, NOUGHT)

    def __add__(self, other: Series) -> Series:
        terms = dict(self.terms)
        for power, c in other.terms.items():
            terms[power] = terms[power] + c if power in terms else c
        return Series(terms, min(self.known, other.known))

    def __sub__(self, other: Series) -> Series:
        return self + other.mapped(lambda c: c * -1)

    def __mul__(self, other: Series) -> Series:
        known = min(self.known + other.order, other.known + self.order)
        terms: dict[int, Ratio] = {}
        for first, a in self.terms.items():
            for second, b in other.terms.items():
                if (power := first + second) >= self.order + other.order + TERMS:
                    known = min(known, power)
                elif power < known:
                    terms[power] = terms[power] + a * b if power in terms else a * b
        return Series(terms, known)

    def mapped(self, change: Callable[[Ratio], Ratio]) -> Series:
        return Series({power: change(c) for power, c in self.terms.items()}, self.known)

    def shifted(self, by: int) -> Series:
        """Itself times a power of ε."""
        return Series({power + by: c for power, c in self.terms.items()}, self.known + by)

    def split(self) -> tuple[Ratio, Series]:
        """Its limit as ε vanishes, and the rest."""
        if self.order < 0:
            raise NoExpansion("it grows without bound")
        return self[0], self - Series({0: self[0]})

    def factored(self) -> tuple[int, Ratio, Series]:
        """The n, c and small r for which it is c εⁿ (1 + r)."""
        if not self.terms:
            raise NoExpansion("it may be 0")
        power, lead = next(iter(self.terms.items()))
        inverse = lead**-1
        return power, lead, self.shifted(-power).mapped(lambda c: c * inverse).split()[1]

    def into(self, coefficient: Callable[[int], Ratio]) -> Series:
        """The power series with these coefficients, at this small series."""
        result, power = Series({0: coefficient(0)}), Series.number(1)
        for n in range(1, TERMS):
            power *= self
            if not power.terms:
                break
            result += power * Series({0: coefficient(n)})
        return Series(result.terms, min(result.known, power.order + self.order, self.known))

    def __pow__(self, n: int) -> Series:
        power, lead, rest = self.factored()
        if abs(n) > 1000:
            raise NoExpansion("the power is too high")
        binomial = rest.into(
            lambda k: Ratio.number(Fraction(math.prod(range(n - k + 1, n + 1)), math.factorial(k)))
        )
        return binomial.mapped(lambda c: c * lead**n).shifted(power * n)
