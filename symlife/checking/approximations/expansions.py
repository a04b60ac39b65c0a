"""The series of a term in a model that changes slowly: ℓ at an age is L(ε age), for any smooth L.

Each letter is ε to some power, its scale, times a variable. Taylor's theorem expands functions, and the
Euler–Maclaurin formula sums. An integral to infinity is reduced by parts to one that is a variable.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from symlife import terms
from symlife.checking.approximations.series import NOUGHT, TERMS, UNIT, NoExpansion, Ratio, Series
from symlife.terms import INFINITY, Life, Term

Letters = Mapping[str, Series]
Powers = tuple[tuple[int, int], ...]

_BERNOULLI = [Fraction(b) for b in ("1", "-1/2", "1/6", "0", "-1/30", "0", "1/42", "0", "-1/30")]
_DELTA = terms.Var("delta")
INTEREST = {"i": terms.exp(_DELTA) - 1, "v": terms.exp(-_DELTA), "d": 1 - terms.exp(-_DELTA)}


class _Value(NamedTuple):
    """A derivative of an unknown function, or the value of exp or log."""

    function: Hashable
    point: Ratio
    order: int = 0


class Expansion:
    """`scales` holds those of the letters that are small (1) or large (−1). δ is always small."""

    def __init__(self, scales: Mapping[str, int], causes: int = 0) -> None:
        self._scales, self._causes = {**scales, "delta": 1}, causes
        self._indices: dict[Hashable, int] = {}
        self._values: dict[int, _Value] = {}
        self._near: set[int] = set()  # the bound variables that stay within a finite range
        self._time, self._in_tail = self._index("time"), False

    def series(self, term: Term, bound: Letters) -> Series:
        match term:
            case terms.Num(value):
                return Series.number(value)
            case terms.Var(name) if name in bound:
                return bound[name]
            case terms.Var(name) if name in INTEREST:
                return self.series(INTEREST[name], {})
            case terms.Var(name):
                return Series({self._scales.get(name, 0): self._variable(("letter", name))})
            case terms.Add(parts):
                return sum((self.series(part, bound) for part in parts), Series({}))
            case terms.Mul(factors):
                return reduce(
                    Series.__mul__, (self.series(part, bound) for part in factors), Series.number(1)
                )
            case terms.Pow(base, exponent):
                return self._power(self.series(base, bound), self.series(exponent, bound))
            case terms.Call("exp" | "log" as name, (argument,)):
                return (self._exp if name == "exp" else self._log)(self.series(argument, bound))
            case terms.Alive(lives):
                return self.series(lives, bound)
            case terms.Lives(life, age) | terms.Force(life, age):
                return self._in_model(life, self.series(age, bound), bound, isinstance(term, terms.Force))
            case terms.Apply(name, (argument,), orders):
                return self._slow(("function", name), self.series(argument, bound), sum(orders))
            case terms.Integral() | terms.Sum():
                return self._total(term, bound)
            case terms.Derivative(variable, at, body):
                index, local = self._near_by(body, variable, self.series(at, bound), Series.number(1), bound)
                return local.mapped(lambda c: c.derivative(index).at(index, NOUGHT))
        raise NoExpansion(type(term).__name__)

    def _index(self, key: Hashable) -> int:
        return self._indices.setdefault(key, len(self._indices))

    def _variable(self, key: Hashable) -> Ratio:
        return Ratio.variable(self._index(key))

    def _value(self, function: Hashable, point: Ratio, order: int = 0) -> Ratio:
        if (function, point) in (("exp", NOUGHT), ("log", UNIT)):
            return UNIT if function == "exp" else NOUGHT
        if point.variables & self._near:
            raise NoExpansion("it changes by too much within its range")
        value = _Value(function, point, order)
        self._values[self._index(value)] = value
        return self._variable(value)

    def _exp(self, argument: Series) -> Series:
        limit, rest = argument.split()
        size = self._value("exp", limit)
        return rest.into(lambda n: size * Fraction(1, math.factorial(n)))

    def _log(self, argument: Series) -> Series:
        power, lead, rest = argument.factored()
        if power:
            raise NoExpansion("the logarithm of ε")
        return rest.into(lambda n: Ratio.number(Fraction(-((-1) ** n), n)) if n else self._value("log", lead))

    def _power(self, base: Series, exponent: Series) -> Series:
        if exponent.known == math.inf and set(exponent.terms) <= {0} and (n := exponent[0].whole) is not None:
            return base**n
        return self._exp(exponent * self._log(base))

    def _slow(self, function: Hashable, argument: Series, order: int = 0) -> Series:
        point, step = argument.shifted(1).split()
        taylor = step.into(lambda n: self._value(function, point, order + n) * Fraction(1, math.factorial(n)))
        return taylor.shifted(order)

    def _in_model(self, life: Life, age: Series, bound: Letters, force: bool) -> Series:
        parts = (self.series(part, bound).terms if part else {} for part in (life.selected, life.cause))
        selected, cause = (tuple(part.items()) for part in parts)
        causes = (
            [cause]
            if cause or not self._causes
            else [((0, Ratio.number(j + 1)),) for j in range(self._causes)]
        )
        functions = [(life.name, selected, each) for each in causes]
        if force:
            slopes = (self._slow(each, age, 1) * self._slow(each, age) ** -1 for each in functions)
            return Series({}) - sum(slopes, Series({}))
        return reduce(Series.__mul__, (self._slow(each, age) for each in functions))

    def _near_by(
        self, body: Term, variable: terms.Var, start: Series, step: Series, bound: Letters
    ) -> tuple[int, Series]:
        """The body at start + w step, with the number of the variable w."""
        self._near.add(index := self._index(("bound", len(bound))))
        return index, self.series(
            body, {**bound, variable.name: start + step * Series({0: Ratio.variable(index)})}
        )

    def _total(self, term: terms.Integral | terms.Sum, bound: Letters) -> Series:
        lower, one = self.series(term.lower, bound), Series.number(1)
        endless = term.upper == INFINITY
        total = self._tail(term, lower, bound) if endless else Series({})
        length = one if endless else self.series(term.upper, bound) - lower
        if isinstance(term, terms.Integral):
            if endless:
                return total
            index, local = self._near_by(term.body, term.variable, lower, length, bound)
            return length * local.mapped(lambda c: c.integral(index).at(index, UNIT))
        index, local = self._near_by(term.body, term.variable, lower, one, bound)
        count, rest = (length + one).split()
        if rest.terms:
            raise NoExpansion("the number of terms varies")

        def ends(c: Ratio) -> Ratio:
            primitive, c = NOUGHT, c.integral(index)
            for n, weight in enumerate(_BERNOULLI):
                primitive, c = primitive + c * (weight / math.factorial(n)), c.derivative(index)
            if c.derivative(index):
                raise NoExpansion("its degree is too high")
            return (NOUGHT if endless else primitive.at(index, count)) - primitive.at(index, NOUGHT)

        return total + local.mapped(ends)

    def _tail(self, term: terms.Integral | terms.Sum, lower: Series, bound: Letters) -> Series:
        """The integral to infinity, over a time in which every life ages at the rate 1."""
        if self._in_tail:
            raise NoExpansion("one infinite range lies in another")
        time, self._in_tail = Ratio.variable(self._time), True
        try:
            body = self.series(term.body, {**bound, term.variable.name: lower + Series({-1: time})})
            moving = (self._values[i] for c in body.terms.values() for i in self._moving(c))
            rate = next((v.point.derivative(self._time) for v in moving if v.function != "exp"), UNIT)
            if rate != UNIT:
                body = self.series(
                    term.body, {**bound, term.variable.name: lower + Series({-1: time * rate**-1})}
                )
        finally:
            self._in_tail = False
        return body.mapped(lambda c: self._by_parts(c) * rate**-1).shifted(-1)

    def _moving(self, c: Ratio) -> list[int]:
        return [
            i
            for i in sorted(c.variables)
            if i in self._values and self._time in self._values[i].point.variables
        ]

    def _by_parts(self, integrand: Ratio) -> Ratio:
        """Its integral over all time, with the derivatives taken off the first of its lives."""
        total = NOUGHT
        for _ in range(3 * TERMS):
            rest = NOUGHT
            for powers, c in integrand.powers([self._time, *self._moving(integrand)]).items():
                values = [(self._values[i], n) for i, n in powers if i != self._time]
                lives = sorted((pair for pair in values if pair[0].function != "exp"), key=_life_order)
                if not lives or any(isinstance(value.function, str) for value, _ in lives):
                    raise NoExpansion("nothing makes it vanish at infinity")
                (first, power), others = lives[0], lives[1:]
                alone = power == 1 and all(value[:2] != first[:2] for value, _ in others)
                if not (alone and first.order and first.point.derivative(self._time) == UNIT):
                    exponent = sum((v.point * n for v, n in values if v.function == "exp"), NOUGHT)
                    start = exponent.at(self._time, NOUGHT)
                    left = ("integral", dict(powers).get(self._time, 0), exponent - start, frozenset(lives))
                    total += c * self._value("exp", start) * self._variable(left)
                    continue
                weight = reduce(Ratio.__mul__, (Ratio.variable(i) ** n for i, n in powers), c)
                weight *= self._value(*first) ** -1
                primitive = self._value(first.function, first.point, first.order - 1)
                total -= self._at_the_start(weight * primitive)
                rest -= self._rate(weight) * primitive
            if not (integrand := rest):
                return total
        raise NoExpansion("integration by parts does not end")

    def _rate(self, c: Ratio) -> Ratio:
        """Its derivative in time."""
        total = c.derivative(self._time)
        for index in self._moving(c):
            function, point, order = self._values[index]
            slope = self._value(function, point, order + (function != "exp"))
            total += c.derivative(index) * slope * point.derivative(self._time)
        return total

    def _at_the_start(self, c: Ratio) -> Ratio:
        for index in self._moving(c):
            function, point, order = self._values[index]
            c = c.at(index, self._value(function, point.at(self._time, NOUGHT), order))
        return c.at(self._time, NOUGHT)


def _life_order(pair: tuple[_Value, int]) -> str:
    return repr(pair[0][:2])
