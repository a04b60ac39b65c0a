"""Integration by parts. For any F, ∫ F′ = F(end) − F(start) is a linear relation among integrals."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from symlife.prover.states.quantities import HORIZON, Quantities, Quantity
from symlife.prover.states.solutions import stepped_row, unit_row
from symlife.prover.toolkit import (
    Atom,
    Form,
    Scope,
    Split,
    Stuck,
    Undefined,
    add,
    algebra,
    cancel,
    exp,
    inverse,
    is_zero,
    letter,
    number,
    term,
)

BY_PARTS = "integration by parts, with Kolmogorov's differential equations"
_ROUNDS = 6
_MOST_RELATIONS = 200


class Relations:
    """Writes as many integrals as it can through the others, and first those that hold an intensity."""

    def __init__(self, quantities: Quantities, scope: Scope) -> None:
        self.quantities, self.register, self.scope = quantities, quantities.register, scope
        self.rules: dict[Atom, Form] = {}
        self._tried: set[tuple[Form, tuple[Form, ...], Form]] = set()

    def applied(self, form: Form) -> Form:
        return algebra.substitute(form, self.rules, self.scope.unchecked())

    def learn_about(self, forms: list[Form]) -> None:
        chain, meanings = self.quantities.chain, self.register.meanings
        steps = (
            meanings[part]
            for form in forms
            for part in self.register.within(form)
            if meanings[part].kind == "step"
        )
        rows = {(step.states[0], step.ages): step for step in steps if chain.laws and not chain.step}
        for relation in (relation for step in rows.values() for relation in self._common_mortality(step)):
            self._solve(
                relation, [part for part in self.register.within(relation) if meanings[part].kind == "step"]
            )
        pending, seen = self._integrals(forms), set[Atom]()
        for _ in range(max(_ROUNDS, len(self.quantities.chain.names))):
            seen.update(pending)
            found = [
                relation for part in pending for relation in self._relations(self.register.meanings[part])
            ]
            for relation in found:
                self._solve(relation)
            pending = [part for part in self._integrals(found) if part not in seen]

    def _integrals(self, forms: Iterable[Form]) -> list[Atom]:
        parts = dict.fromkeys(part for form in forms for part in self.register.within(form))
        return [part for part in parts if self.register.meanings[part].kind in ("integral", "series")]

    def _solve(self, relation: Form, unknowns: Sequence[Atom] = ()) -> None:
        relation = self.applied(relation)

        def lateness(part: Atom) -> tuple[bool, int]:
            body = self.quantities.spread(self.register.meanings[part].body, self.scope)[0]
            return not self._factors(body, "rate"), -self.register.depths[part]

        for part in unknowns or sorted(self._integrals([relation]), key=lateness):
            line = relation.linear(part)
            if line and not self.register.within(line[0]) and 0 not in self.scope.sign(cancel(line[0])):
                rule = {part: -line[1] * inverse(line[0])}
                unchecked = self.scope.unchecked()
                self.rules = {
                    old: algebra.substitute(value, rule, unchecked) for old, value in self.rules.items()
                }
                self.rules.update(rule)
                return

    def _relations(self, integral: Quantity) -> list[Form]:
        quantities, scope, (start, end), found = self.quantities, self.scope, integral.ages, list[Form]()
        with suppress(Split, Stuck, Undefined):
            body, age = quantities.opened(integral, scope)
            if integral.stride:
                ((factors, _),) = body.terms.items()
                weight = term(tuple(pair for pair in factors if not self.register.within(pair[0].form)))
                looks_ahead = any(
                    self.register.meanings[one].ages[1] == age.form + integral.stride
                    for one in self.register.within(body)
                )
                settles = end != HORIZON.form or any(part.kind == "exp" for part in weight.top)
                if (
                    settles
                    and (looks_ahead or (quantities.chain.step and not quantities.chain.euler))
                    and self._is_new(weight, age, integral)
                ):
                    found += self._telescoped(
                        integral, weight, age, quantities.among(age, start, end - integral.stride, scope)
                    )
                return found
            inside = scope.over(age, start, end)
            tries = map(term, self.register.split(add(self._tries(body, age, integral, inside)), age))
            for trial in (
                one for one in tries if self.register.within(one) and self._is_new(one, age, integral)
            ):
                first, last = (quantities.rebuilt(trial, {age: at}, scope) for at in (start, end))
                found.append(
                    quantities.accumulated(quantities.slope(trial, age, inside), age, start, end, scope)
                    - last
                    + first
                )
        return found

    def _is_new(self, trial: Form, age: Atom, integral: Quantity) -> bool:
        key = (
            self.quantities.rebuilt(trial, {age: letter("$tried").form}, self.scope),
            integral.ages,
            integral.stride,
        )
        is_new = key not in self._tried and len(self._tried) < _MOST_RELATIONS
        self._tried.add(key)
        return is_new

    def _factors(self, body: Form, kind: str) -> list[tuple[Form, Quantity]]:
        """Those of one kind that stand to the first power, each with the rest of the product."""
        ((factors, _),) = body.terms.items()
        meanings = ((part, self.register.meanings.get(part)) for part, power in factors if power == 1)
        return [(body * inverse(part.form), one) for part, one in meanings if one and one.kind == kind]

    def _tries(self, body: Form, age: Atom, integral: Quantity, scope: Scope) -> Iterator[Form]:
        """Products whose derivative has this one among its terms, so weighted that none cancels."""
        quantities = self.quantities
        spread, indices = quantities.spread(body, scope)
        rates = self._factors(spread, "rate")
        if not rates and self._is_homogeneous(age, scope):
            yield body
        elif len(rates) == 1:
            rest, (origin, target) = rates[0][0], rates[0][1].states
            products = [rest, *self._forwards(rest, origin, target, age, integral, scope)]
            products += self._backwards(rest, origin, target, age, integral, scope)
            for weight, product in enumerate(products, 1):
                kept = [index for index in indices if index in self.register.mentions(product)]
                yield quantities.total(product, kept, scope) * 3**weight

    def _is_homogeneous(self, age: Atom, scope: Scope) -> bool:
        chain = self.quantities.chain
        rates = (self.quantities.rate(number(i), number(j), age.form, scope) for i, j in chain.transitions)
        return bool(chain.laws) and not any(age in self.register.mentions(rate) for rate in rates)

    def _forwards(
        self, rest: Form, origin: Form, target: Form, age: Atom, integral: Quantity, scope: Scope
    ) -> Iterator[Form]:
        """A probability that ends in the state that is left, made to end in the one that is entered."""
        step = self.quantities.step
        for others, one in self._factors(rest, "step"):
            if one.states[1] == origin and one.ages[1] == age.form:
                yield others * step(one.states[0], target, *one.ages, scope)
        ages = integral.ages[0], age.form
        if self._divides(staying := step(origin, origin, *ages, scope), rest, age):
            yield rest * inverse(staying) * step(origin, target, *ages, scope)

    def _backwards(
        self, rest: Form, origin: Form, target: Form, age: Atom, integral: Quantity, scope: Scope
    ) -> Iterator[Form]:
        """A probability that starts in the state that is entered, made to start in the one that is left."""
        quantities, ages = self.quantities, (age.form, integral.ages[1])
        for others, one in self._factors(rest, "step"):
            if one.states[0] == target and one.ages[0] == age.form:
                yield others * quantities.step(origin, one.states[1], *one.ages, scope)
        for others, one in self._factors(rest, "integral"):
            if one.ages[0] == age.form:
                body, later = quantities.opened(one, scope)
                for inner, step in self._factors(body, "step"):
                    if step.states[0] == target and step.ages[0] == age.form:
                        moved = inner * quantities.step(origin, step.states[1], *step.ages, scope)
                        yield others * quantities.accumulated(moved, later, *one.ages, scope)
        staying = quantities.step(target, target, *ages, scope)
        if self._divides(staying, rest, age):
            yield rest * inverse(staying) * quantities.step(origin, target, *ages, scope)

    def _divides(self, staying: Form, product: Form, age: Atom) -> bool:
        """Whether the chance of staying in a state is an exponential that is a factor of the product."""
        if len(staying.terms) != 1 or any(part.kind != "exp" for part in staying.top):
            return False
        (varying,), (factors,) = self.register.split(staying, age), product.terms
        return bool(varying) and all(dict(factors).get(part, 0) / power >= 1 for part, power in varying)

    def _telescoped(self, series: Quantity, weight: Form, age: Atom, scope: Scope) -> Iterator[Form]:
        """The changes in a weighted probability, from each term to the next, add up to its whole change."""
        quantities, (start, end), after = self.quantities, series.ages, age.form + series.stride
        chain, later = quantities.chain, algebra.substitute(weight, {age: age.form + series.stride}, scope)

        def one_step(origin: int, target: int) -> Form:
            if chain.step and series.stride.constant == chain.step:
                return stepped_row(quantities, unit_row(quantities, origin), age.form, scope)[target]
            return quantities.step(number(origin), number(target), age.form, after, scope)

        for origin in filter(chain.exits, chain.states):
            now = {
                k: quantities.step(number(origin), number(k), start, age.form, scope)
                for k in chain.reach(origin)
            }
            for target, chance in now.items():
                change = (
                    later * add(entry * one_step(k, target) for k, entry in now.items()) - weight * chance
                )
                first, last = (
                    quantities.rebuilt(weight * chance, {age: at}, self.scope) for at in series.ages
                )
                yield (
                    quantities.accumulated(change, age, start, end, self.scope, series.stride) - last + first
                )

    def _common_mortality(self, step: Quantity) -> Iterator[Form]:
        """Where the same force takes lives from every state, it alone decides how many are left."""
        quantities, chain, (start, end) = self.quantities, self.quantities.chain, step.ages
        origin, age = step.states[0], quantities.moving_age(start)
        with suppress(Split, Stuck, Undefined):
            inside, reach = self.scope.over(age, start, end), chain.reach(int(origin.offset))
            force = add(
                quantities.rate(origin, number(k), age.form, inside) for k in reach if not chain.exits(k)
            )
            later = quantities.moving_age(start)
            hazard = quantities.accumulated(
                quantities.rebuilt(force, {age: later.form}, inside), later, start, age.form, inside
            )
            alive = add(
                quantities.step(origin, number(k), start, age.form, inside) for k in reach if chain.exits(k)
            )
            if is_zero(quantities.slope(alive * exp(hazard), age, inside)):
                yield quantities.rebuilt(alive - exp(-hazard), {age: end}, self.scope)
