"""The signs of the unknowns, and what they allow as the last age tends to ∞."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice

from symlife.prover.states.quantities import HORIZON, Quantities, Quantity
from symlife.prover.toolkit import (
    INFINITE,
    Atom,
    Form,
    Monomial,
    Scope,
    Split,
    Stuck,
    Undefined,
    add,
    inverse,
    limit,
    number,
    term,
)


def sign_of(monomial: Form, quantities: Quantities, scope: Scope) -> int:
    """1 if the product is never negative, −1 if it is never positive, and otherwise 0."""
    ((factors, c),) = monomial.terms.items()
    result, rest = 1 if c > 0 else -1, []
    for part, power in factors:
        if part in quantities.register.meanings and power == 1:
            result *= _sign(quantities.register.meanings[part], quantities, scope)
        elif part.kind != "exp":
            rest.append((part, power))
    return result if scope.nonnegative(term(tuple(rest))) else 0


def _sign(quantity: Quantity, quantities: Quantities, scope: Scope) -> int:
    match quantity.kind:
        case "step":
            return int(not quantities.chain.euler)
        case "delta":
            return 1
        case "rate":
            gap = quantity.states[0] - quantity.states[1]
            return -1 if not gap else int(0 not in scope.sign(gap))
        case "total":
            return sign_of(quantity.body, quantities, scope)
    body, age = quantities.opened(quantity, scope)
    start, end = quantity.ages
    # The terms of a sum include the first age, where a strict bound on it would be false.
    inside = scope.over(age, start, end) if not quantity.stride else quantities.among(age, start, end, scope)
    return sign_of(body, quantities, inside) if len(body.terms) == 1 else 0


def nonnegatives(forms: Iterable[Form], quantities: Quantities, scope: Scope, bounds: bool) -> list[Form]:
    """Forms in the same unknowns that are never negative."""
    register, found = quantities.register, dict[Form, None]()
    pending = list(dict.fromkeys(part for form in forms for part in register.within(form)))
    named = list(dict.fromkeys(state for part in pending for state in register.meanings[part].states))
    for part in pending:
        with suppress(Split, Stuck, Undefined):
            is_bounded = bounds or register.meanings[part].kind not in ("integral", "series")
            for form in islice(_nonnegatives(part, named, quantities, scope), None if is_bounded else 1):
                found[form] = None
                pending += [other for other in register.within(form) if other not in pending]
    with suppress(Split, Stuck, Undefined):
        found |= dict.fromkeys(_beside_staying(pending, quantities, scope))
    return [form for form in found if register.within(form)]


def _beside_staying(present: list[Atom], quantities: Quantities, scope: Scope) -> Iterator[Form]:
    """A life that never leaves its state ends in it, and in no other, whatever figures the data give."""
    is_spoken_of = any(quantities.register.meanings[part].kind == "integral" for part in present)
    for (origin, start, end), row in (
        quantities.known.items() if quantities.continuous and is_spoken_of else ()
    ):
        staying = quantities.occupancy(number(origin), start, end, scope)
        if set(quantities.register.within(staying)) <= set(present):
            yield from (
                entry - staying if target == origin else 1 - entry - staying for target, entry in row.items()
            )


def _nonnegatives(part: Atom, named: list[Form], quantities: Quantities, scope: Scope) -> Iterator[Form]:
    quantity, chain = quantities.register.meanings[part], quantities.chain
    sign = _sign(quantity, quantities, scope)
    yield part.form * sign
    if sign <= 0:
        return
    if quantity.kind == "step":
        yield from _row(quantity, named, quantities, scope)
    elif quantity.kind == "total" and len(quantity.bound) == 1:
        for state in named:
            yield part.form - quantities.rebuilt(quantity.body, {quantity.bound[0]: state}, scope)
    elif quantity.kind in ("integral", "series") and not chain.euler:
        body, age = quantities.opened(quantity, scope)
        steps = [
            one
            for one in quantities.register.within(body)
            if quantities.register.meanings[one].kind == "step"
        ]
        if len(steps) == 1 and steps[0] in body.top:
            rest = body * inverse(steps[0].form)
            for entry in _row(quantities.register.meanings[steps[0]], named, quantities, scope):
                whole = quantities.accumulated(rest * entry, age, *quantity.ages, scope, quantity.stride)
                yield at_the_horizon(whole, quantities, scope)


def _row(step: Quantity, named: list[Form], quantities: Quantities, scope: Scope) -> Iterator[Form]:
    """The entries of the step's row, or what some of them leave of 1, and the chance of a return."""
    origin, target = step.states
    if quantities.continuous and origin == target:
        yield quantities.step(origin, target, *step.ages, scope) - quantities.occupancy(
            origin, *step.ages, scope
        )
    if quantities.chain.names:
        yield from (
            quantities.step(origin, number(state), *step.ages, scope) for state in quantities.chain.states
        )
        return
    apart = [target]
    for state in named:
        apart += [state] * all(0 not in scope.sign(state - other) for other in apart)
    yield 1 - add(quantities.step(origin, state, *step.ages, scope) for state in apart)


def at_the_horizon(form: Form, quantities: Quantities, scope: Scope) -> Form:
    """The form without what dies away. An unknown that ends at the horizon stands for its limit."""
    if HORIZON not in form.atoms:
        return form
    groups: dict[Monomial, Form] = {}
    for single in form:
        ((monomial, _),) = single.terms.items()
        unknown = tuple(pair for pair in monomial if quantities.register.within(pair[0].form))
        groups[unknown] = groups.get(unknown, number(0)) + single * inverse(term(unknown))
    parts = []
    for unknown, weight in groups.items():
        if any(part.has(HORIZON) for part, _ in unknown):
            raise Stuck("the limit at infinity is beyond the method")
        if HORIZON in weight.atoms and all(_is_bounded(*pair, quantities, scope) for pair in unknown):
            weight = limit(weight, HORIZON, INFINITE, -1, scope)
        if weight.infinite:
            raise Stuck("an integral or a sum is not known to converge")
        parts.append(weight * term(unknown))
    return add(parts)


def has_a_limit(form: Form, quantities: Quantities, scope: Scope) -> bool:
    """Whether all that ends at the horizon is a probability or an expected value, which is finite."""
    register = quantities.register
    ending = (part for part in register.within(form) if HORIZON in register.mentioned[part])
    return HORIZON not in form.atoms and all(_is_expected(part, quantities, scope) for part in ending)


def _is_bounded(part: Atom, power: int | Fraction, quantities: Quantities, scope: Scope) -> bool:
    if HORIZON not in quantities.register.mentions(part.form):
        return True
    if part.kind == "exp":
        return sign_of(part.args[0] * power, quantities, scope) < 0
    return power > 0 and part in quantities.register.meanings and _is_expected(part, quantities, scope)


def _is_expected(part: Atom, quantities: Quantities, scope: Scope) -> bool:
    """Whether it is a probability, or is weighted by probabilities and by nothing that undoes them."""
    register = quantities.register
    quantity = register.meanings[part]
    if quantity.kind == "step":
        return True
    ((factors, _),) = quantity.body.terms.items()
    weighted = False
    for factor, power in (pair for pair in factors if register.within(pair[0].form)):
        if factor.kind == "exp":
            fine = weighted = sign_of(factor.args[0] * power, quantities, scope) < 0
        else:
            fine = power > 0 and factor in register.meanings
            if fine and register.meanings[factor].kind not in ("rate", "delta"):
                fine = weighted = _is_expected(factor, quantities, scope)
        if not fine:
            return False
    return weighted or _is_discounted(factors, quantity)


def _is_discounted(factors: Monomial, quantity: Quantity) -> bool:
    """Under laws, the chance of staying in a state is among the exponentials."""
    return any(part.kind == "exp" and not part.within.isdisjoint(quantity.bound) for part, _ in factors)
