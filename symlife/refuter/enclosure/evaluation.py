"""The value of a term in a concrete model, from its definition."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from fractions import Fraction

from symlife import terms
from symlife.refuter.enclosure import balls, forms
from symlife.refuter.enclosure.binders import Binders, Gone
from symlife.refuter.enclosure.calculus import PI
from symlife.refuter.enclosure.effort import Unknown, spend
from symlife.refuter.enclosure.forms import ONE, ZERO, Atom, Form, Undefined, number, single
from symlife.refuter.enclosure.signs import Periodic, Value
from symlife.terms import Condition, Life, Term
from symlife.terms.setting import Tabulated

Letters = Mapping[str, Value]
Curve = Callable[[Form], Value]  # ℓ as a function of the age
Model = Callable[[str, Form | None, Form | None], Curve]  # from name, selection age and cause
Functions = Mapping[tuple[str, int], Term]  # by name and number of arguments, in the letters of `argument`

SIGNS = {"=": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


class Evaluator(Binders):
    """With `strict`, an age that no one reaches may be conditioned on only where its weight is 0."""

    densities_end = False  # whether a density counts as 0 from the limiting age on, even when strict

    def __init__(self, model: Model | None = None, table: Tabulated | None = None, strict: bool = False):
        super().__init__()
        self.model, self.table, self.strict = model, table, strict
        self.functions: Functions = {}
        self.constants: Letters = {}  # the letters in the formulas of the functions
        self._bound = 0
        self._totals: dict[int, tuple[Term, list[str], dict[object, Value]]] = {}
        self._known: dict[tuple[object, ...], Form] = {}

    def finite(self, term: Term, letters: Letters) -> Form:
        return _finite(self.value(term, letters))

    def value(self, term: Term, letters: Letters) -> Value:
        if type(term) is terms.Num:
            return number(term.value)
        if type(term) is terms.Var:
            if term.name not in letters:
                raise Unknown(f"{term.name} has no value")
            return letters[term.name]
        spend(2)  # one is for its letters and numbers
        match term:
            case terms.Mul():
                return self._product(term.factors, letters)
            case terms.Add():
                return self.total([self.value(part, letters) for part in term.terms])
            case terms.Pow():
                return self._power(self.value(term.base, letters), self.value(term.exponent, letters))
            case terms.Alive(lives):
                if not self.sign(result := self.value(lives, letters)):
                    raise Gone("no one is left")
                return result
            case terms.Lives() | terms.Force():
                return self._in_model(term, letters)
            case terms.Cases(branches):
                for condition, branch in branches:
                    if self.truth(condition, letters):
                        return self.value(branch, letters)
                raise Undefined("no case applies")
            case terms.Call(name, args):
                return self._call(name, [self.value(arg, letters) for arg in args])
            case terms.Constant(name):
                return PI if name == "pi" else math.inf
            case terms.Apply():
                return self._applied(term, letters)
            case terms.Integral() | terms.Sum():
                return self._recalled(term, letters)
        return self._binder(term, letters)

    def truth(self, condition: Condition, letters: Letters) -> bool:
        match condition:
            case terms.Compare(left, sign, right):
                return self.order(self.value(left, letters), self.value(right, letters)) in SIGNS[sign]
            case terms.And(parts):
                return all(self.truth(part, letters) for part in parts)
            case terms.Or(parts):
                return any(self.truth(part, letters) for part in parts)
        assert isinstance(condition, terms.ForAll)

        reached: set[bool] = set()

        def holds(at: Form) -> bool:
            inside = {**letters, condition.variable.name: at}
            try:
                if not self.truth(condition.within, inside):
                    return True
                result = self.truth(condition.body, inside)
                reached.add(True)
                return result
            except Gone:
                reached.add(False)
                return True
            except Undefined:  # a premise may fail to be defined at single points, as at t = 0
                if at.constant:
                    return True
                raise

        result = self.always(holds, condition.whole)
        if reached == {False}:
            raise Gone("the premise speaks of no age that anyone reaches")
        return result

    def _binder(self, term: Term, letters: Letters) -> Value:
        if not isinstance(term, terms.Integral | terms.Sum | terms.Product | terms.Derivative | terms.Limit):
            raise Unknown(f"no value of {type(term).__name__}")
        weighted = isinstance(term, terms.Integral | terms.Sum | terms.Product)

        def body(at: Form) -> Value:
            self._bound += weighted
            try:
                return self.value(term.body, {**letters, term.variable.name: at})
            finally:
                self._bound -= weighted

        if isinstance(term, terms.Derivative):
            return self.derivative(body, self.finite(term.at, letters))
        if isinstance(term, terms.Limit):
            return self.approach(body, self.value(term.point, letters), term.side)
        lower, upper = self.value(term.lower, letters), self.value(term.upper, letters)
        if isinstance(term, terms.Integral):
            return self.integral(body, lower, upper)
        method = self.summation if isinstance(term, terms.Sum) else self.multiplication
        return method(body, _finite(lower), upper)

    def _recalled(self, term: Term, letters: Letters) -> Value:
        """A premium is a ratio of two sums, and may stand in every term of a third."""
        if id(term) not in self._totals:
            self._totals[id(term)] = term, sorted(terms.letters(term)), {}
        _, names, known = self._totals[id(term)]
        values = tuple(letters.get(name) for name in names)
        if not all(isinstance(value, Form) and value.constant for value in values):
            return self._binder(term, letters)
        if values not in known:
            known[values] = self._binder(term, letters)
        return known[values]

    def _applied(self, term: terms.Apply, letters: Letters) -> Value:
        if (formula := self.functions.get((term.name, len(term.args)))) is None:
            raise Unknown(f"{term.name} has no formula")
        for place, order in enumerate(term.orders):
            for _ in range(order):
                formula = terms.Derivative(argument(place), argument(place), formula)
        given = {argument(place).name: self.value(arg, letters) for place, arg in enumerate(term.args)}
        return self.value(formula, {**self.constants, **given})

    def _product(self, factors: tuple[Term, ...], letters: Letters) -> Value:
        values, gone = [], None
        for factor in factors:
            try:
                values.append(self.value(factor, letters))
            except Gone as error:
                gone = error
        if gone:
            density = self.densities_end and is_density(factors)
            weighted = density or (self._bound and not is_conditional(factors))
            if (self.strict and not weighted) or all(map(self.sign, values)):
                raise gone
            return ZERO
        if float in map(type, values):
            if not (sign := math.prod(map(self.sign, values))):
                raise Undefined("0 times ∞")
            return sign * math.inf
        result = ONE
        for value in values:
            result *= _finite(value)
        return result

    def _power(self, base: Value, exponent: Value) -> Value:
        if isinstance(exponent, float):
            if self.sign(base) < 0 or not (growing := self.order(base, ONE) * self.sign(exponent)):
                raise Undefined("a power with an infinite exponent")
            return math.inf if growing > 0 else ZERO
        if isinstance(base, float):
            if base < 0 or not self.sign(exponent):
                raise Unknown("a power of ∞")
            return base if self.sign(exponent) > 0 else ZERO
        n = exponent.rational
        if n is not None and n.denominator == 1 and (n.numerator >= 0 or base.rational):
            return forms.power(base, n.numerator)
        if not (sign := self.sign(base)):
            return forms.power(ZERO, self.sign(exponent))
        if sign < 0:
            if self.sign(exponent - self.floor(exponent)):
                raise Undefined("a root of a negative number")
            if n is None:
                odd = self.sign(exponent - self.floor(exponent / 2) * 2)
                return forms.exp(exponent * forms.log(-base)) * (-1 if odd else 1)
        return forms.exp(exponent * forms.log(base)) if n is None else forms.power(base, n)

    def _call(self, name: str, args: list[Value]) -> Value:
        first = args[0]
        if name in ("min", "max"):
            for arg in args[1:]:
                if self.order(arg, first) == (1 if name == "max" else -1):
                    first = arg
            return first
        if name == "log" and self.sign(first) <= 0:
            raise Undefined("the logarithm of a number that is not positive")
        if isinstance(first, float) and name in ("exp", "log", "floor", "abs"):
            return first if name == "floor" else ZERO if name == "exp" and first < 0 else math.inf
        z = _finite(first)
        if name in ("exp", "log", "floor"):
            return {"exp": forms.exp, "log": forms.log, "floor": self.floor}[name](z)
        if name == "abs":
            return z * self.sign(z)
        if name == "gamma" and z.rational is not None and z.rational.denominator == 1 and z.rational < 5000:
            if z.rational < 1:
                raise Undefined("a pole of Γ")
            return number(math.factorial(z.rational.numerator - 1))
        if not z.terms and name in ("sin", "atan", "cos", "erfc"):
            return ONE if name in ("cos", "erfc") else ZERO
        result = single(Atom(name, *map(_finite, args)))
        if result.constant and not next(balls.refinements(result)).is_finite():
            raise Unknown(f"no real value of {name}")
        return result

    def _in_model(self, term: terms.Lives | terms.Force, letters: Letters) -> Form:
        life, age = term.life, self.value(term.age, letters)
        selected, cause = (
            self.finite(part, letters) if part else None for part in (life.selected, life.cause)
        )
        key = (type(term), life.name, selected, cause, age)
        if key in self._known:
            return self._known[key]
        curve = (self.model or self._tabulated)(life.name, selected, cause)
        if isinstance(age, float):
            if age < 0 or isinstance(term, terms.Force):
                raise Undefined("an infinite age")
            return _finite(self.approach(curve, age, 0))
        if self.sign(age) < 0:
            raise Undefined("a negative age")
        result = _finite(curve(age))
        if isinstance(term, terms.Force):
            if not self.sign(result):
                raise Gone("no one is left")
            result = -self.derivative(curve, age, continuous=True) / result
        if all(part is None or part.constant for part in (age, selected, cause)):
            self._known[key] = result
        return result

    def _tabulated(self, name: str, selected: Form | None, cause: Form | None) -> Curve:
        table = self.table
        if table is None:
            raise Unknown("no model is given")
        life = Life(name, *(terms.term(_whole(part)) if part else None for part in (selected, cause)))

        def lives(age: Form) -> Form:
            if self.sign(age - table.last_age) > 0 and table.lives(Life(name), table.last_age) == 0:
                value: Fraction | None = None if cause else Fraction(0)
            else:
                value = table.lives(life, _whole(age))
            if value is None:
                raise Unknown("the table has no such value")
            return number(value)

        return lives


def argument(place: int) -> terms.Var:
    """The letter for an argument in the formula of a function."""
    return terms.Var(f"argument#{place}")


def is_conditional(factors: tuple[Term, ...]) -> bool:
    """Whether they are a number of lives, over the number that is conditioned on."""
    return (
        len(factors) == 2 and isinstance(factors[1], terms.Pow) and isinstance(factors[1].base, terms.Alive)
    )


def is_density(factors: tuple[Term, ...]) -> bool:
    """Whether they are ₜp and μ, whose product is 0 beyond the limiting age. A law makes μ a `Cases`."""
    match factors:
        case (terms.Mul(survival), terms.Force() | terms.Cases()):
            return is_conditional(survival)
    return False


def _finite(value: Value) -> Form:
    if isinstance(value, float):
        raise Unknown("an infinite value")
    return value


def _whole(form: Form) -> int:
    if form.rational is None or form.rational.denominator != 1:
        raise Unknown("a table has whole ages only")
    return form.rational.numerator


FAILURES = (Unknown, Undefined, Periodic, RecursionError)
