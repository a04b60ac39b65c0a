"""Quick values of terms in a concrete model, to tell which proofs and enclosures are worth their work.

Arithmetic is on Arb balls, but integrals, series and derivatives come from samples. So an estimate is no
evidence: nothing is proved or refuted by one. Where it is in doubt it has no answer.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, lru_cache

from flint import arb

from symlife import allowance, terms
from symlife.refuter.enclosure.binders import Gone
from symlife.refuter.enclosure.effort import Unknown
from symlife.refuter.enclosure.evaluation import FAILURES, SIGNS, argument, is_conditional, is_density
from symlife.refuter.enclosure.precision import working_precision
from symlife.refuter.refutation import AGE, ConcreteLife, Model
from symlife.search.models import quadrature
from symlife.search.models.ball_arithmetic import (
    BITS,
    ONE,
    TIE,
    ZERO,
    alive,
    any_slope,
    ball,
    not_negative,
    order,
    raised,
    sign_of,
    slope,
    whole_part,
)
from symlife.terms import Condition, Force, Lives, Term
from symlife.terms.setting import Setting

Point = dict[str, arb]  # the values of the bound variables
Function = Callable[[Point], arb]
Compiled = arb | Function  # what no bound variable enters is worked out once
Bound = frozenset[str]

_SAMPLES_A_UNIT, _MOST_SAMPLES = 2, 4000
_MOST_KEPT = 1000  # values of one curve
_FREE: Bound = frozenset()


class Estimator:
    """The values of terms in one model. It does not ask whether the model meets the givens."""

    def __init__(self, setting: Setting, model: Model) -> None:
        self._setting, self._model = setting, model
        self._values = {**{value.letter: value.term for value in setting.values}, **model.values}
        self._densities_end = not any(fact.given for fact in setting.ranges)
        self._letters: dict[str, Compiled] = {}
        self._curves: dict[object, Callable[[arb], arb]] = {}
        self._known: dict[object, dict[tuple[float, bool], tuple[arb, arb, int]]] = {}
        self._depth = 0  # of sums and integrals
        self._cases = 0  # a hash of those taken since the last sample
        self._samples = 0
        self.is_slow = False  # some estimate was given up for its length

    def value(self, term: Term) -> arb | None:
        """The term is not unfolded."""
        with suppress(*FAILURES, OverflowError):
            return self._value(term)
        return None

    def holds(self, claim: terms.Compare) -> bool | None:
        """Sides that agree to about five digits are taken to meet an equation, but no inequality."""
        try:
            sign = order(self._value(claim.left), self._value(claim.right), closely=claim.sign != "=")
        except Gone:  # the claim says nothing of this model, unless it was a definition that gave out
            return None if self._setting.definitions else True
        except (*FAILURES, OverflowError):
            return None
        return None if sign is None else sign in SIGNS[claim.sign]

    def _value(self, term: Term) -> arb:
        self._samples = 0
        with working_precision(BITS):
            if not (found := _function(self._compiled(term, _FREE, False))({})).is_finite():
                raise Unknown("no finite value")
        return found

    def _compiled(self, term: Term, bound: Bound, unfolded: bool) -> Compiled:
        """What has no value fails only when it is asked for."""
        try:
            return self._translated(term, bound, unfolded)
        except FAILURES as error:
            return _failing(error)

    def _translated(self, term: Term, bound: Bound, unfolded: bool) -> Compiled:
        def part(inner: Term) -> Compiled:
            return self._compiled(inner, bound, unfolded)

        match term:
            case terms.Num(value):
                return ball(value)
            case terms.Var(name):
                return (lambda point: point[name]) if name in bound else self._letter(name)
            case terms.Mul(factors):
                return self._product(factors, [*map(part, factors)])
            case terms.Add(parts):
                return _sum([*map(part, parts)])
            case terms.Pow(base, terms.Num(value)) if value.denominator == 1 and abs(value) < 2**32:
                n = value.numerator
                return _applied((lambda z: ONE / z) if n == -1 else (lambda z: z**n), part(base))
            case terms.Pow(base, exponent):
                moves = not bound.isdisjoint(terms.letters(exponent))
                return _applied(
                    raised, _applied(not_negative, part(base)) if moves else part(base), part(exponent)
                )
            case terms.Alive(lives):
                return _applied(alive, part(lives))
            case Lives() | Force():
                return self._in_model(term, bound, unfolded)
            case terms.Call("exp" | "log" | "floor" as name, (arg,)):
                return _applied({"exp": arb.exp, "log": arb.log, "floor": whole_part}[name], part(arg))
            case terms.Call("abs", (arg,)):
                return _applied(lambda z: z * self._taken(z), part(arg))
            case terms.Call("min" | "max" as name, (first, *others)):
                side, found = 1 if name == "max" else -1, part(first)
                for other in others:
                    found = _applied(lambda a, b: a if self._taken(a - b) == side else b, found, part(other))
                return found
            case terms.Constant(name):
                return arb.pi() if name == "pi" else arb(math.inf)
            case terms.Apply(name, args, orders) if formula := self._model.functions.get((name, len(args))):
                if any(orders):
                    raise Unknown("no estimate of a function's derivative")
                given = {argument(place).name: arg for place, arg in enumerate(args)}
                return part(terms.substitute(formula, given))
            case terms.Cases(branches):
                function = self._chosen(branches, bound, unfolded)
            case terms.Integral() | terms.Sum() | terms.Product():
                function = self._accumulated(term, bound, unfolded)
            case terms.Derivative(variable, at, body):
                inner, where = self._inside(body, variable, bound, unfolded), _function(part(at))

                def function(point: Point) -> arb:
                    return any_slope(lambda z: inner({**point, variable.name: z}), where(point))

            case _:
                raise Unknown(f"no estimate of {type(term).__name__}")
        return function({}) if bound.isdisjoint(terms.letters(term)) else function

    def _inside(self, body: Term, variable: terms.Var, bound: Bound, unfolded: bool) -> Function:
        return _function(self._compiled(body, bound | {variable.name}, unfolded))

    def _letter(self, name: str) -> Compiled:
        if name not in self._letters:
            if (root := self._model.root) and name == root.name and root.bounds:
                return ball(root.bounds[0]).union(ball(root.bounds[1]))
            if name not in self._values:
                raise Unknown(f"{name} has no value")
            self._letters[name] = self._compiled(self._values[name], _FREE, False)
        return self._letters[name]

    def _product(self, factors: tuple[Term, ...], parts: list[Compiled]) -> Compiled:
        scale = math.prod((part for part in parts if isinstance(part, arb)), start=ONE)
        if not (functions := [part for part in parts if not isinstance(part, arb)]):
            return scale

        def product(point: Point) -> arb:
            try:
                result = scale
                for function in functions:
                    result *= function(point)
            except Gone:  # as the refuter has it, a weight of 0 excuses an age that no one reaches
                density = self._densities_end and is_density(factors)
                if density or (self._depth and not is_conditional(factors)):
                    for part in parts:
                        with suppress(Gone):
                            if not sign_of(_function(part)(point)):
                                return ZERO
                raise
            return result

        return product

    def _taken(self, gap: arb) -> int:
        """The sign on which a case depends."""
        sign = sign_of(gap)
        self._cases = hash((self._cases, sign >= 0))
        return sign

    def _test(self, condition: Condition, bound: Bound, unfolded: bool) -> Callable[[Point], bool]:
        if isinstance(condition, terms.Compare):
            left, right = (
                _function(self._compiled(side, bound, unfolded)) for side in (condition.left, condition.right)
            )
            signs = SIGNS[condition.sign]
            return lambda point: self._taken(left(point) - right(point)) in signs
        if not isinstance(condition, terms.And | terms.Or):
            raise Unknown("no estimate for all values")
        tests = [self._test(part, bound, unfolded) for part in condition.parts]
        joined = all if isinstance(condition, terms.And) else any
        return lambda point: joined(test(point) for test in tests)

    def _chosen(self, branches: Sequence[tuple[Condition, Term]], bound: Bound, unfolded: bool) -> Function:
        tests = [None if test == terms.TRUE else self._test(test, bound, unfolded) for test, _ in branches]

        @cache  # a table has many, and few may be reached
        def branch(index: int) -> Function:
            cases, found = self._cases, self._compiled(branches[index][1], bound, unfolded)
            self._cases = cases
            return _function(found)

        def chosen(point: Point) -> arb:
            for index, test in enumerate(tests):
                if test is None or test(point):
                    return branch(index)(point)
            raise Unknown("no case applies")

        return chosen

    def _accumulated(
        self, term: terms.Integral | terms.Sum | terms.Product, bound: Bound, unfolded: bool
    ) -> Function:
        if _climbs_in_steps(term):
            raise Unknown("the body may do anything between two samples")
        name, body = term.variable.name, self._inside(term.body, term.variable, bound, unfolded)
        first, last = (_function(self._compiled(end, bound, unfolded)) for end in (term.lower, term.upper))

        formulas = (term.body, self._setting.unfold(Lives(terms.Life(), AGE)), *self._model.curves.values())
        has_steps = any(map(_has_steps, formulas))

        def accumulated(point: Point) -> arb:
            lower, upper, inside = first(point), last(point), dict(point)

            def sample(at: float) -> tuple[arb, int]:
                self._count()
                inside[name], self._cases = arb(at), 0
                return body(inside), self._cases

            cases, self._depth = self._cases, self._depth + 1
            try:
                return _over(type(term), sample, lower, upper, has_steps)
            finally:
                self._cases, self._depth = cases, self._depth - 1

        return accumulated

    def _count(self) -> None:
        self._samples += 1
        if not self._samples % 16:
            allowance.spend(16 // _SAMPLES_A_UNIT)
        if self._samples > _MOST_SAMPLES:
            self.is_slow = True
            raise Unknown("too many samples")

    def _in_model(self, term: Lives | Force, bound: Bound, unfolded: bool) -> Compiled:
        life, kind = term.life, type(term)
        if not unfolded:
            if not bound.isdisjoint(terms.letters(life)):
                return self._compiled(self._setting.unfold(term), bound, True)
            if (kind, life) not in self._curves:
                formula = self._setting.unfold(kind(life, AGE))
                owner = self._owner(formula)
                self._curves[kind, life] = self._remembered(owner._curve(formula), owner, formula)
            return _applied(self._curves[kind, life], self._compiled(term.age, bound, False))
        selected, cause = (
            -ONE if part is None else self._compiled(part, bound, unfolded)
            for part in (life.selected, life.cause)
        )
        age = self._compiled(term.age, bound, unfolded)
        if isinstance(selected, arb) and isinstance(cause, arb):
            return _applied(self._of_life(kind, life.name, selected, cause), age)
        return _applied(lambda s, c, z: self._of_life(kind, life.name, s, c)(z), selected, cause, age)

    def _owner(self, formula: Term) -> Estimator:
        """The estimator that keeps the values of ℓ or μ. Most models recur from claim to claim."""
        model = self._model
        formulas = (formula, *model.curves.values(), *filter(None, [model.since_selection]))
        values = tuple(
            (name, self._values.get(name)) for name in sorted(terms.letters(formulas) - {AGE.name})
        )
        numbers = tuple((name, value) for name, value in values if isinstance(value, terms.Num))
        # Samples are counted as work, which must not depend on what is remembered.
        if self._setting.table or numbers != values or not all(map(_needs_no_samples, formulas)):
            return self
        return _shared(formula, tuple(model.curves.items()), model.since_selection, numbers)

    def _of_life(self, kind: type, name: str, selected: arb, cause: arb) -> Callable[[arb], arb]:
        """ℓ or μ as the model has it. A life that has no age at selection, or no cause, has −1."""
        if (key := (kind, name, float(selected), float(cause))) not in self._curves:
            lives = self._lives(name, *key[2:], selected)

            def at(age: arb) -> arb:
                if sign_of(age) < 0:
                    raise Unknown("a negative age")
                return lives(age) if kind is Lives else ONE / alive(lives(age)) * -slope(lives, age)

            self._curves[key] = self._remembered(at, self, key)
        return self._curves[key]

    def _lives(self, name: str, start: float, cause: float, selected: arb) -> Callable[[arb], arb]:
        model, table = self._model, self._setting.table
        if table and not model.curves:
            life = terms.Life(name, *(None if n < 0 else terms.term(Fraction(n)) for n in (start, cause)))

            def tabulated(age: arb) -> arb:
                whole = int(float(whole_part(age)))
                if (
                    whole > table.last_age
                    and cause < 0
                    and table.lives(terms.Life(name), table.last_age) == 0
                ):
                    return ZERO
                if sign_of(age - whole) or (value := table.lives(life, whole)) is None:
                    raise Unknown("the table has no such value")
                return ball(value)

            return tabulated
        curves = {
            (who.name, *(-1 if n is None else float(n) for n in who[1:])): formula
            for who, formula in model.curves.items()
        }
        if (name, start, cause) not in curves and cause < 0 <= start and model.since_selection:
            since = self._curve(model.since_selection)
            return lambda age: since(age - selected)
        if not (formula := curves.get((name, start, cause)) or curves.get((name, -1, cause))):
            raise Unknown("the model has no such life")
        return self._curve(formula)

    def _curve(self, formula: Term) -> Callable[[arb], arb]:
        if formula not in self._curves:
            cases, function = self._cases, self._inside(formula, AGE, _FREE, True)
            self._curves[formula], self._cases = (lambda age: function({AGE.name: age})), cases
        return self._curves[formula]

    def _remembered(
        self, curve: Callable[[arb], arb], owner: Estimator, name: object
    ) -> Callable[[arb], arb]:
        """Integrals are sampled at the same ages, on both sides of a claim and in all its repairs."""
        known = owner._known.setdefault(name, {})

        def recalled(age: arb) -> arb:
            cases, key = self._cases, (float(age), not self._depth)
            if (found := known.get(key)) is None or not found[0].overlaps(age):
                if len(known) > _MOST_KEPT:
                    known.clear()
                owner._cases, owner._depth = 0, self._depth
                found = known[key] = age, curve(age), owner._cases
            self._cases = hash((cases, found[2]))
            return found[1]

        return recalled


@lru_cache(maxsize=128)
def _shared(
    _formula: Term,
    curves: tuple[tuple[ConcreteLife, Term], ...],
    select: Term | None,
    values: tuple[tuple[str, Term], ...],
) -> Estimator:
    return Estimator(Setting(), Model(dict(curves), dict(values), select))


def _needs_no_samples(formula: Term) -> bool:
    return not any(isinstance(part, terms.Binder | terms.Apply) for part in terms.walk(formula))


def _has_steps(formula: Term) -> bool:
    return any(isinstance(part, terms.Call) and part.name == "floor" for part in terms.walk(formula))


def _climbs_in_steps(term: terms.Integral | terms.Sum | terms.Product) -> bool:
    """Whether the body takes a whole part of its variable. A finite sum misses no step."""
    floors = (part for part in terms.walk(term.body) if isinstance(part, terms.Call) and part.name == "floor")
    is_sampled = isinstance(term, terms.Integral) or term.upper == terms.INFINITY
    return is_sampled and term.variable.name in terms.letters(tuple(floors))


def _function(compiled: Compiled) -> Function:
    return (lambda _: compiled) if isinstance(compiled, arb) else compiled


def _failing(error: Exception) -> Function:
    def fail(_: Point) -> arb:
        raise type(error)(*error.args)

    return fail


def _applied(operation: Callable[..., arb], *parts: Compiled) -> Compiled:
    if all(isinstance(part, arb) for part in parts):
        return operation(*parts)
    first, *others = map(_function, parts)
    if not others:
        return lambda point: operation(first(point))
    return lambda point: operation(first(point), *[other(point) for other in others])


def _sum(parts: list[Compiled]) -> Compiled:
    level = sum((part for part in parts if isinstance(part, arb)), ZERO)
    functions = [part for part in parts if not isinstance(part, arb)]

    def total(point: Point) -> arb:
        result = level
        for function in functions:
            result += function(point)
        return result

    return total if functions else level


def _over(kind: type, body: quadrature.Sampled, lower: arb, upper: arb, has_steps: bool) -> arb:
    if kind is terms.Integral:
        ends = float(lower), float(upper)
        # The ends become floats, which must keep the length of the range.
        if math.isnan(sum(ends)) or float((upper - lower).rad()) > TIE:
            raise Unknown("the range is in doubt")
        if math.isfinite(ends[1]) and abs(ends[1] - ends[0]) < 1e-4 * (1 + abs(ends[0])):
            if sign_of(upper - lower):
                raise Unknown("the range is too short")
            return ZERO
        return quadrature.integral(body, ends[0], ends[1], has_steps)
    first = -int(float(whole_part(-lower)))
    if kind is terms.Sum and float(upper) == math.inf:
        return quadrature.series(body, first)
    values = (body(index)[0] for index in range(first, int(float(whole_part(upper))) + 1))
    return sum(values, ZERO) if kind is terms.Sum else math.prod(values, start=ONE)
