"""The value of a term that speaks of states, from the definitions."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from symlife import terms
from symlife.refuter.enclosure.effort import Unknown
from symlife.refuter.enclosure.evaluation import Evaluator, Letters
from symlife.refuter.enclosure.forms import (
    ZERO,
    Form,
    Symbol,
    Undefined,
    exp,
    expand,
    linear,
    number,
    replace,
    single,
    total,
)
from symlife.refuter.enclosure.signs import Value
from symlife.refuter.enclosure.states import exact
from symlife.refuter.enclosure.states.chains import ConcreteChain, Filling, Moving, Walk, accumulated
from symlife.refuter.enclosure.states.taylor import AGE, Stretch
from symlife.terms import Term, Var
from symlife.terms.states import (
    MOST_STATES,
    STATE_COUNT,
    Chain,
    Intensity,
    Law,
    Occupancy,
    StateTerm,
    has_states,
    indices,
)

_AGE = Var("attained#")
_MOST_STEPS = 5000


class NoClosedForm(Unknown):
    """A probability that only has enclosures is asked for as a function."""


class ChainEvaluator(Evaluator):
    filling: Filling | None = None  # for what the givens leave open

    # While a sum or an integral is enclosed, a symbol stands for each probability whose end moves with it.
    _standing: tuple[int, dict[Symbol, Moving]] | None = None
    _tangent: int | None = None  # the depth of the derivative for which probabilities are made linear

    @cached_property
    def _chains(self) -> dict[tuple[object, ...], ConcreteChain]:
        return {}

    @cached_property
    def _seen(self) -> dict[object, Any]:
        """What is worked out of each law and chain, by its address. It holds on to the object too."""
        return {}

    def _formula(self, law: Law) -> Term:
        if id(law) not in self._seen:
            self._seen[id(law)] = law, law.at(_AGE)
        formula: Term = self._seen[id(law)][1]
        return formula

    def _identity(self, chain: Chain, letters: Letters) -> tuple[int, tuple[Value | None, ...]]:
        """A number that equal chains share, and the values of the chain's letters."""
        if id(chain) not in self._seen:
            self._seen[id(chain)] = (
                chain,
                self._seen.setdefault(chain, id(chain)),
                sorted(terms.letters(chain)),
            )
        _, known, names = self._seen[id(chain)]
        return known, tuple(map(letters.get, names))

    def _binder(self, term: Term, letters: Letters) -> Value:
        if isinstance(term, StateTerm):
            return self._in_chain(term, letters)
        try:
            return super()._binder(term, letters)
        except NoClosedForm:
            if isinstance(term, terms.Integral | terms.Sum):
                return self._enclosed(term, letters)
            if isinstance(term, terms.Derivative) and _is_smooth(term.body):
                return self._by_tangents(term, letters)
            raise

    def _in_chain(self, term: StateTerm, letters: Letters) -> Form:
        size = len(term.chain.names) or self._whole(STATE_COUNT, letters, math.inf)
        origin, *others = (self._whole(index, letters, size) for index in indices(term))
        target = others[0] if others else origin
        if isinstance(term, Intensity):
            if term.chain.step or (self.filling and self.filling.steps):
                raise Unknown("the model has probabilities only")
            if term.chain.laws:
                self._concrete(term.chain, size, letters)
            return self._rate(term.chain, size, origin, target, self.finite(term.age, letters), letters)
        start, end = self.finite(term.start, letters), self.value(term.end, letters)
        if self.sign(start) < 0 or self.order(end, start) < 0:
            raise Undefined("an age or a duration is negative")
        if isinstance(end, float):
            later = terms.fresh("t")
            far = terms.Limit(later, terms.INFINITY, -1, dataclasses.replace(term, end=term.start + later))
            return self.finite(far, letters)
        if isinstance(term, Occupancy):
            age = terms.fresh("x")
            leaving = Intensity(term.chain, term.state, term.state, age)
            return exp(self.finite(terms.Integral(age, term.start, term.end, leaving), letters))
        reach = term.chain.reach(origin) if term.chain.names else tuple(range(size))
        if start == end or target not in reach or len(reach) == 1:
            return number(int(origin == target))
        if self.filling and self.filling.steps:
            return number(self.filling.row(term.chain, origin, _rational(start), _rational(end))[target])
        if term.chain.step:
            return self._stepped(term.chain, origin, start, end, letters)[target]
        return self._flowing(term.chain, size, origin, target, start, end, letters)

    def _whole(self, index: Term, letters: Letters, above: float) -> int:
        value = self.finite(index, letters).rational
        if value is None:
            raise Unknown("a state is not known")
        if value.denominator != 1 or not 0 <= value < min(above, MOST_STATES + 1):
            raise Undefined("there is no such state")
        return int(value)

    def _rate(self, chain: Chain, size: int, origin: int, target: int, age: Form, letters: Letters) -> Form:
        exits = chain.exits(origin) if chain.names else tuple(k for k in range(size) if k != origin)
        if origin == target:
            return -total(self._rate(chain, size, origin, state, age, letters) for state in exits)
        if target not in exits:
            return ZERO
        law = chain.law(origin, target) or (self.filling and self.filling.law(origin, target))
        if not law:
            raise Unknown("an intensity is not known")
        return self.finite(self._formula(law), {**letters, _AGE.name: ZERO if chain.level else age})

    def _concrete(self, chain: Chain, size: int, letters: Letters) -> ConcreteChain:
        """Raises `Undefined` if an intensity is negative at some age."""
        known, values = self._identity(chain, letters)
        if (key := (known, size, values)) not in self._chains:
            if any(isinstance(value, Form) and not value.constant for value in values):
                raise Unknown("a law varies with a bound letter")
            self._chains[key] = ConcreteChain(tuple(self._stretches(chain, size, letters)), size)
        return self._chains[key]

    def _stretches(self, chain: Chain, size: int, letters: Letters) -> Iterator[Stretch]:
        pairs = chain.transitions or [(i, j) for i in range(size) for j in range(size) if i != j]

        def rates(age: Form) -> list[tuple[int, int, Form]] | None:
            found, known = [], True
            for i, j in pairs:
                try:
                    rate = self._rate(chain, size, i, j, age, letters)
                except Unknown:
                    if self.filling:
                        raise
                    known = False
                    continue
                if self.sign(rate) < 0:
                    raise Undefined("an intensity is negative")
                found += [(i, j, rate)] * bool(rate.terms)
            return found if known else None

        symbol, last, start = self.last(rates, ZERO)
        for own, found, lower, upper in [*self.walk(rates, ZERO, start), (symbol, last, start, None)]:
            named = found and [(i, j, replace(rate, own, single(AGE))) for i, j, rate in found]
            yield Stretch(
                _rational(lower),
                None if upper is None else _rational(upper),
                None if named is None else tuple(named),
            )

    def _flowing(
        self, chain: Chain, size: int, origin: int, target: int, start: Form, end: Form, letters: Letters
    ) -> Form:
        model = self._concrete(chain, size, letters)
        crossed = [
            (
                one,
                start if self.sign(start - one.start) >= 0 else number(one.start),
                end if one.end is None or self.sign(end - one.end) <= 0 else number(one.end),
            )
            for one in model.stretches
            if self.sign(end - one.start) > 0 and (one.end is None or self.sign(start - one.end) < 0)
        ]
        matrices = [model.rational(one) for one, *_ in crossed]
        if all(matrices):
            row = [number(int(state == origin)) for state in range(size)]
            for matrix, (_, lower, upper) in zip(filter(None, matrices), crossed, strict=True):
                lines = [
                    (share, exact.exponential(matrix, k, upper - lower))
                    for k, share in enumerate(row)
                    if share.terms
                ]
                row = [expand(total(share * line[state] for share, line in lines)) for state in range(size)]
            return row[target]
        if start.constant and end.constant:
            return model.probability(origin, target, _rational(start), _rational(end))
        if self._standing and self._standing[0] == len(self.pieces) and start.constant:
            moving = Moving(model, origin, target, _rational(start), end)
            symbols = self._standing[1]
            symbol = next(
                (key for key, one in symbols.items() if one == moving), Symbol(f"chance{len(symbols)}")
            )
            symbols[symbol] = moving
            return single(symbol)
        if self._tangent == len(self.pieces):
            return self._linear(chain, size, origin, target, start, end, letters)
        raise NoClosedForm("a probability has no closed form")

    def _stepped(self, chain: Chain, origin: int, start: Form, end: Form, letters: Letters) -> Sequence[Form]:
        assert chain.step
        first, count = _rational(start), _rational((end - start) / chain.step)
        if count.denominator != 1 or count > _MOST_STEPS:
            raise Unknown("the duration is no whole number of steps")
        known, values = self._identity(chain, letters)
        walk = self._walks.setdefault((known, values), Walk(chain))
        return walk.row(
            origin,
            first,
            int(count),
            lambda law, age: self.finite(self._formula(law), {**letters, _AGE.name: number(age)}),
        )

    @cached_property
    def _walks(self) -> dict[tuple[object, ...], Walk]:
        return {}

    def _enclosed(self, term: terms.Integral | terms.Sum, letters: Letters) -> Form:
        """An integral or a sum that is linear in probabilities from fixed ages."""
        lower, upper, whole = (
            self.finite(term.lower, letters),
            self.value(term.upper, letters),
            isinstance(term, terms.Sum),
        )
        if (
            not lower.constant
            or (isinstance(upper, Form) and not upper.constant)
            or self.order(upper, lower) < 0
        ):
            raise Unknown("an integral with no closed form has a moving end")

        def body(at: Form) -> Form:
            return self.finite(term.body, {**letters, term.variable.name: at})

        outer, standing = self._standing, dict[Symbol, Moving]()
        self._standing = len(self.pieces) + 1, standing
        try:
            pieces: list[tuple[Symbol, Form, Form, Form | None]] = []
            if isinstance(upper, float):
                symbol, form, upper = self.last(body, lower := -self.floor(-lower) if whole else lower, whole)
                pieces.append((symbol, form, upper, None))
            elif whole:
                raise Unknown("a term of a sum has no closed form")
            pieces += () if whole else self.walk(body, lower, upper)
        finally:
            self._standing = outer
        parts = [self._finite_sum(body, lower, upper)] if whole else []
        for symbol, form, first, last in pieces:
            plain, found = accumulated(
                form, symbol, standing, _rational(first), None if last is None else _rational(last), whole
            )

            def rest(at: Form, plain: Form = plain, symbol: Symbol = symbol) -> Form:
                return replace(plain, symbol, at)

            far = math.inf if last is None else last
            parts += [found, self.summation(rest, first, far) if whole else self.integral(rest, first, far)]
        if isinstance(result := self.total(parts), float):
            raise Unknown("an integral or a sum is infinite")
        return result

    def _by_tangents(self, term: terms.Derivative, letters: Letters) -> Value:
        outer, self._tangent = self._tangent, len(self.pieces) + 1
        try:
            return super()._binder(term, letters)
        finally:
            self._tangent = outer

    def _linear(
        self, chain: Chain, size: int, origin: int, target: int, start: Form, end: Form, letters: Letters
    ) -> Form:
        """To first order in the step of a derivative, by the forward and the backward equations."""
        gap = self.pieces[-1].symbol
        first, last = linear(start, gap), linear(end, gap)
        if not (first and last and first[1].constant and last[1].constant):
            raise Unknown("an age does not move steadily")
        model = self._concrete(chain, size, letters)

        def chance(i: int, j: int) -> Form:
            return model.probability(i, j, _rational(first[1]), _rational(last[1]))

        def rate(i: int, j: int, age: Form) -> Form:
            return replace(self._rate(chain, size, i, j, age, letters), gap, ZERO)

        forward = total(chance(origin, k) * rate(k, target, end) for k in range(size))
        backward = (
            total(rate(origin, k, start) * chance(k, target) for k in range(size)) if first[0].terms else ZERO
        )
        return chance(origin, target) + single(gap) * (forward * last[0] - backward * first[0])


def _is_smooth(body: Term) -> bool:
    """Whether its first derivative needs no more than the first derivatives of its probabilities."""
    match body:
        case terms.Add(parts) | terms.Mul(parts):
            return all(map(_is_smooth, parts))
    return isinstance(body, StateTerm) or not has_states(body)


def _rational(form: Form) -> Fraction:
    if form.rational is None:
        raise (Unknown if form.constant else NoClosedForm)("an age is not a rational number")
    return form.rational
