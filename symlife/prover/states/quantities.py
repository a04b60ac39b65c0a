"""The unknowns of a multi-state model as letters, with all that is assumed of them but their signs.

Rows of probabilities add up to 1, and start from the identity. They meet Kolmogorov's forward and backward
equations. A state that cannot be entered again has been occupied throughout.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import permutations
from typing import NamedTuple

from symlife.allowance import spend
from symlife.prover.toolkit import (
    INFINITE,
    NONNEGATIVE,
    ONE,
    ZERO,
    Atom,
    Form,
    Monomial,
    Normal,
    Scope,
    Stuck,
    add,
    algebra,
    definite,
    derivative,
    exp,
    fresh_letter,
    inverse,
    is_zero,
    letter,
    normalise,
    number,
    ordered,
    term,
)
from symlife.terms import Term
from symlife.terms.states import STATE_COUNT, Chain, Intensity, Law, Transition, replaced

HORIZON = letter("horizon#")  # an age beyond all others, which stands for ∞ until a limit is taken
_MOST_INDICES = 5


class Quantity(NamedTuple):
    """A "step" of probability, a "rate", an "integral" or "series" over ages, a "total" over the states,
    or Kronecker's "delta"."""

    kind: str
    states: tuple[Form, ...] = ()
    ages: tuple[Form, Form] = (ZERO, ZERO)  # the same twice, for a rate
    bound: tuple[Atom, ...] = ()
    body: Form = ONE  # one monomial
    stride: Form = ZERO


@dataclass
class Register:
    """The letter of each quantity. It outlasts a case split, so that a letter never changes its meaning."""

    letters: dict[Quantity, Atom] = field(default_factory=dict)
    meanings: dict[Atom, Quantity] = field(default_factory=dict)
    mentioned: dict[Atom, frozenset[Atom]] = field(default_factory=dict)
    depths: dict[Atom, int] = field(default_factory=dict)

    def named(self, quantity: Quantity) -> Form:
        if quantity not in self.letters:
            part = self.letters[quantity] = letter(f"{quantity.kind}#{len(self.letters)}")
            forms = (*quantity.states, *quantity.ages, quantity.body)
            self.mentioned[part] = frozenset().union(*map(self.mentions, forms)) - set(quantity.bound)
            self.meanings[part], self.depths[part] = (
                quantity,
                self.depth(quantity.body) + bool(quantity.bound),
            )
        return self.letters[quantity].form

    def within(self, form: Form) -> list[Atom]:
        """The letters of quantities in the form."""
        return ordered(part for part in form.atoms if part in self.meanings)

    def mentions(self, form: Form) -> frozenset[Atom]:
        """The ordinary letters that the form depends on."""
        return frozenset().union(*(self.mentioned.get(part, {part}) for part in form.free))

    def depth(self, form: Form) -> int:
        return max((self.depths[part] for part in self.within(form)), default=0)

    def split(self, form: Form, variable: Atom) -> dict[Monomial, Form]:
        """Each monomial in what depends on the variable, with its coefficient."""
        moving = {part for part in form.top if variable in self.mentions(part.form)}
        groups: dict[Monomial, dict[Monomial, Fraction]] = {}
        for monomial, c in form.terms.items():
            fixed = tuple(pair for pair in monomial if pair[0] not in moving)
            groups.setdefault(tuple(pair for pair in monomial if pair[0] in moving), {})[fixed] = c
        return {varying: Form(terms) for varying, terms in groups.items()}


class Quantities:
    """Builds forms in one case of a proof. With no laws in its chain, it speaks of every such model."""

    def __init__(self, chain: Chain, register: Register, continuous: bool) -> None:
        self.chain, self.register = chain, register
        self.continuous = continuous  # whether the probabilities are known to come from intensities
        self.known: dict[tuple[int, Form, Form], dict[int, Form]] = {}  # entries of a row that data give
        self.bases: dict[Form, Form] = {}  # for a moving age, the fixed one before it
        self._moving: set[Atom] = set()
        self._dummies: set[Atom] = set()

    def moving_age(self, after: Form) -> Atom:
        age = self.moving_letter()
        self.bases[age.form] = self.bases.get(after, after)
        return age

    def moving_letter(self) -> Atom:
        self._moving.add(part := fresh_letter())
        return part

    def dummy(self) -> Atom:
        self._dummies.add(index := fresh_letter())
        return index

    @staticmethod
    def among(age: Atom, first: Form, last: Form, scope: Scope) -> Scope:
        """The scope of the ages of a sum, which include its ends."""
        inside = scope.over(age, -INFINITE, INFINITE)
        inside.assume(age.form - first, NONNEGATIVE)
        inside.assume(last - age.form, NONNEGATIVE)
        return inside

    def over_states(self, body: Callable[[Form], Form], scope: Scope) -> Form:
        if self.chain.names:
            return add(body(number(state)) for state in self.chain.states)
        index = self.dummy()
        return self.total(body(index.form), [index], scope)

    def same(self, first: Form, second: Form, scope: Scope) -> Form:
        if first != second and self._dummies & (first.free | second.free):
            return self.register.named(Quantity("delta", tuple(sorted((first, second), key=repr))))
        return ONE if scope.vanishes(first - second) else ZERO

    def rate(self, origin: Form, target: Form, age: Form, scope: Scope, lawful: bool = True) -> Form:
        if self.chain.names:
            source, destination = int(origin.offset), int(target.offset)
            exits = self.chain.exits(source)
            if source == destination:
                return -add(self.rate(origin, number(other), age, scope, lawful) for other in exits)
            if destination not in exits:
                return ZERO
            if lawful and not self.chain.step and (law := self.chain.law(source, destination)):
                return self.by_law(law, age, scope)
        age = ZERO if self.chain.level else age
        return self.register.named(Quantity("rate", (origin, target), (age, age)))

    def by_law(self, law: Law, age: Form, scope: Scope) -> Form:
        def left_open(part: object) -> Term | None:
            if not isinstance(part, Intensity | Transition):
                return None
            states = normalise(part.origin, scope), normalise(part.target, scope)
            if isinstance(part, Intensity):
                return Normal(self.rate(*states, normalise(part.age, scope), scope, lawful=False))
            return Normal(self.step(*states, normalise(part.start, scope), normalise(part.end, scope), scope))

        return normalise(replaced(law.at(Normal(age)), left_open), scope)

    def occupancy(self, state: Form, start: Form, end: Form, scope: Scope) -> Form:
        age = self.moving_age(start)
        leaving = self.rate(state, state, age.form, scope.over(age, start, end))
        return exp(self.accumulated(leaving, age, start, end, scope))

    def step(self, origin: Form, target: Form, start: Form, end: Form, scope: Scope) -> Form:
        """The probability over one step. The last entry of a row is written through the others."""
        spend()
        if is_zero(end - start):
            return self.same(origin, target, scope)
        if self.chain.names:
            source, destination = int(origin.offset), int(target.offset)
            reach = self.chain.reach(source)
            if destination not in reach:
                return ZERO
            staying = [source] * (self.continuous and len(reach) > 1 and not self.chain.returns_to(source))
            if destination in staying:
                return self.occupancy(origin, start, end, scope)
            known, free = (
                self.known.get((source, start, end), {}),
                [one for one in reach if one not in staying],
            )
            if destination == ([one for one in free if one not in known] or free)[-1]:
                others = (number(other) for other in reach if other != destination)
                return 1 - add(self.step(origin, other, start, end, scope) for other in others)
            if destination in known:
                return known[destination]
        return self.register.named(Quantity("step", (origin, target), (start, end)))

    def accumulated(
        self, form: Form, age: Atom, start: Form, end: Form, scope: Scope, stride: Form = ZERO
    ) -> Form:
        """The integral over a step; or with a `stride`, the sum over start, start + stride, … in it."""
        if is_zero(end - start):
            return ZERO
        groups = self.register.split(form, age).items()
        return add(self._accumulated(term(m), age, start, end, scope, stride) * c for m, c in groups)

    def _accumulated(self, body: Form, age: Atom, start: Form, end: Form, scope: Scope, stride: Form) -> Form:
        spend()
        register = self.register
        if not register.within(body):
            return _ordinary(body, age, start, end, scope, stride)
        spread, indices = self.spread(body, scope)
        if indices and any(age not in register.mentions(part.form) for part in spread.top):
            return self.total(self.accumulated(spread, age, start, end, scope, stride), indices, scope)
        base = None if stride else self.bases.get(start)
        if base is not None and register.mentions(body) & self._moving <= {age} and self._is_entire(body):
            upper, lower = (self.accumulated(body, age, base, at, scope) for at in (end, start))
            return upper - lower
        bound = letter(f"$age{register.depth(body)}")
        closed = self.rebuilt(body, {age: bound.form}, scope)
        kind = "series" if stride else "integral"
        return register.named(Quantity(kind, (), (start, end), (bound,), closed, stride))

    def _is_entire(self, body: Form) -> bool:
        """Whether it has no singularity at which an integral could fail."""
        (monomial,) = body.terms
        kinds = {
            part.kind for part in body.atoms if not part.numeric and body.atoms & self._moving & part.within
        }
        return kinds <= {"exp"} and all(part.kind == "exp" or power > 0 for part, power in monomial)

    def opened(self, quantity: Quantity, scope: Scope) -> tuple[Form, Atom]:
        """The body of an integral or a series, in an age of its own."""
        age = self.moving_age(quantity.ages[0])
        return self.rebuilt(quantity.body, {quantity.bound[0]: age.form}, scope), age

    def spread(self, monomial: Form, scope: Scope) -> tuple[Form, list[Atom]]:
        """The product with its totals written out under one sum, and the indices of that sum."""
        ((factors, c),) = monomial.terms.items()
        result, indices = number(c), list[Atom]()
        for part, power in factors:
            meaning = self.register.meanings.get(part)
            if not (meaning and meaning.kind == "total" and isinstance(power, int) and power > 0):
                result *= term(((part, power),))
                continue
            for _ in range(power):
                new = {old: self.dummy() for old in meaning.bound}
                result *= self.rebuilt(meaning.body, {old: one.form for old, one in new.items()}, scope)
                indices += new.values()
        return result, indices

    def total(self, form: Form, indices: Iterable[Atom], scope: Scope) -> Form:
        """The sum over any number of states, for each of the indices."""
        for index in indices:
            groups = self.register.split(form, index).items()
            form = add(self._total(term(monomial), index, scope) * c for monomial, c in groups)
        return form

    def _total(self, monomial: Form, index: Atom, scope: Scope) -> Form:
        spend()
        if monomial == ONE:
            return normalise(STATE_COUNT, scope)
        body, indices = self.spread(monomial, scope)
        indices.append(index)
        if len(body.terms) != 1 or len(indices) > _MOST_INDICES:
            raise Stuck("the sums over the states are nested too deeply")
        for one in indices:
            if (simpler := self._contracted(body, one, scope)) is not None:
                return self.total(simpler, (other for other in indices if other is not one), scope)
        bound = tuple(letter(f"$state{self.register.depth(body)}.{n}") for n in range(len(indices)))
        self._dummies.update(bound)
        spellings = (
            self.rebuilt(body, {old: new.form for old, new in zip(order, bound, strict=True)}, scope)
            for order in permutations(indices)
        )
        return self.register.named(Quantity("total", bound=bound, body=min(list(spellings), key=repr)))

    def _contracted(self, body: Form, index: Atom, scope: Scope) -> Form | None:
        """The sum over one index, where it has a δ, runs along a row, or can be taken under an integral."""
        ((varying, rest),) = self.register.split(body, index).items()
        meanings = [self.register.meanings.get(part) if power == 1 else None for part, power in varying]
        for meaning in filter(None, meanings):
            if meaning.kind == "delta" and index.form in meaning.states:
                (other,) = (state for state in meaning.states if state != index.form)
                return self.rebuilt(body, {index: other}, scope)
        if len(meanings) != 1 or not (only := meanings[0]) or any(index in age.atoms for age in only.ages):
            return None
        if (
            only.kind in ("step", "rate")
            and only.states[1] == index.form
            and index not in only.states[0].atoms
        ):
            return rest if only.kind == "step" else ZERO
        if only.kind in ("integral", "series"):
            inner, age = self.opened(only, scope)
            start, end = only.ages
            return rest * self.accumulated(
                self.total(inner, [index], scope), age, start, end, scope, only.stride
            )
        return None

    def rebuilt(self, form: Form, values: Mapping[Atom, Form], scope: Scope) -> Form:
        """The form with other values for some ages or indices."""
        changed = {
            part: self._rebuilt(self.register.meanings[part], values, scope)
            for part in self.register.within(form)
            if not self.register.mentioned[part].isdisjoint(values)
        }
        return algebra.substitute(form, {**values, **changed}, scope.unchecked())

    def _rebuilt(self, old: Quantity, values: Mapping[Atom, Form], scope: Scope) -> Form:
        states, ages = (
            tuple(algebra.substitute(part, values, scope.unchecked()) for part in parts)
            for parts in (old.states, old.ages)
        )
        match old.kind:
            case "step":
                return self.step(states[0], states[1], ages[0], ages[1], scope)
            case "rate":
                return self.register.named(Quantity("rate", states, (ages[0], ages[1])))
            case "delta":
                return self.same(states[0], states[1], scope)
            case "total":
                new = {index: self.dummy() for index in old.bound}
                body = self.rebuilt(
                    old.body, {**values, **{key: one.form for key, one in new.items()}}, scope
                )
                return self.total(body, new.values(), scope)
        if is_zero(ages[1] - ages[0]):
            return ZERO
        age = self.moving_age(ages[0])
        body = self.rebuilt(old.body, {**values, old.bound[0]: age.form}, scope)
        return self.accumulated(body, age, ages[0], ages[1], scope, old.stride)

    def slope(self, form: Form, variable: Atom, scope: Scope) -> Form:
        """The derivative, wherever the intensities have no jump."""
        moving = (part for part in self.register.within(form) if variable in self.register.mentioned[part])
        through = (derivative(form, part, scope) * self._slope(part, variable, scope) for part in moving)
        return add([derivative(form, variable, scope), *through])

    def _slope(self, part: Atom, variable: Atom, scope: Scope) -> Form:
        quantity = self.register.meanings[part]
        if quantity.kind == "total":
            body, indices = self.spread(part.form, scope)
            return self.total(self.slope(body, variable, scope), indices, scope)
        if quantity.kind not in ("step", "integral") or not self.continuous:
            raise Stuck("an intensity or a sum is not known to have a derivative")
        start, end = quantity.ages
        early, late = (derivative(age, variable, scope) for age in quantity.ages)
        if quantity.kind == "integral":
            body, age = self.opened(quantity, scope)
            found = self.accumulated(
                self.slope(body, variable, scope.over(age, start, end)), age, start, end, scope
            )
            edges = ((late, end), (-early, start))
            return found + add(self.rebuilt(body, {age: at}, scope) * speed for speed, at in edges if speed)
        i, j = quantity.states

        def flows(k: Form) -> Form:
            forward = late and late * self.step(i, k, start, end, scope) * self.rate(k, j, end, scope)
            backward = early and early * self.rate(i, k, start, scope) * self.step(k, j, start, end, scope)
            return forward - backward

        return self.over_states(flows, scope)


def _ordinary(body: Form, age: Atom, start: Form, end: Form, scope: Scope, stride: Form) -> Form:
    """An integral or a sum in which nothing is unknown."""
    if not stride:
        found = definite.integral(
            lambda at, inside: algebra.substitute(body, {age: at}, inside), start, end, scope
        )
    else:
        last = INFINITE if end == HORIZON.form else (end - start) * inverse(stride) - 1
        found = definite.summation(
            lambda k, inside: algebra.substitute(body, {age: start + k * stride}, inside), ZERO, last, scope
        )
    if found.infinite:
        raise Stuck("an integral or a sum is infinite")
    return found
