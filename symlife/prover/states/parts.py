"""Integration by parts. For any F, ∫ F′ = F(end) − F(start) is a linear relation among integrals."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress

from symlife.prover.states.quantities import Quantities, Quantity
from symlife.prover.states.solutions import stepped_row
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
    inverse,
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

    def learn_about(self, forms: Iterable[Form]) -> None:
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

    def _solve(self, relation: Form) -> None:
        relation = self.applied(relation)

        def lateness(part: Atom) -> tuple[bool, int]:
            body = self.quantities.spread(self.register.meanings[part].body, self.scope)[0]
            return not self._factors(body, "rate"), -self.register.depths[part]

        for part in sorted(self._integrals([relation]), key=lateness):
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
        quantities, scope, (start, end), found = self.quantities, self.scope, integral.ages, []
        with suppress(Split, Stuck, Undefined):
            body, age = quantities.opened(integral, scope)
            inside = (
                quantities.among(age, start, end, scope) if integral.stride else scope.over(age, start, end)
            )
            tries = add(self._tries(body, age, integral, inside))
            for trial in filter(self.register.within, map(term, self.register.split(tries, age))):
                key = (
                    quantities.rebuilt(trial, {age: integral.bound[0].form}, scope),
                    integral.ages,
                    integral.stride,
                )
                if key in self._tried or len(self._tried) > _MOST_RELATIONS:
                    continue
                self._tried.add(key)
                change = (
                    self._difference(trial, age, inside)
                    if integral.stride
                    else quantities.slope(trial, age, inside)
                )
                whole = quantities.accumulated(change, age, start, end, scope, integral.stride)
                first, last = (quantities.rebuilt(trial, {age: at}, scope) for at in (start, end))
                found.append(whole - last + first)
        return found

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
        if integral.stride:
            if integral.stride == number(quantities.chain.step or 0) and len(self.register.within(body)) == 1:
                yield from (body for _, step in self._factors(body, "step") if step.ages[1] == age.form)
        elif not rates and self._is_homogeneous(age, scope):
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

    def _difference(self, trial: Form, age: Atom, scope: Scope) -> Form:
        """How much a weighted probability changes over one of the chain's own steps."""
        quantities = self.quantities
        ((weight, step),) = self._factors(trial, "step")
        (origin, target), flow = step.states, []
        for state in quantities.chain.reach(int(origin.offset)):
            row = stepped_row(quantities, state, age.form, 1, scope)
            if row is None or any(age in self.register.mentions(entry) for entry in row):
                raise Stuck("the probabilities of a step change with age")
            flow.append(quantities.step(origin, number(state), *step.ages, scope) * row[int(target.offset)])
        later = algebra.substitute(weight, {age: age.form + (quantities.chain.step or 0)}, scope)
        return later * add(flow) - trial
