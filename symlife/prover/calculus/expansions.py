"""Limits that reach inside an integral or a sum: a step that shrinks, or a discount that grows without bound.

Each such atom is replaced by the start of its expansion, with a letter for a remainder that tends to 0.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial

from symlife.prover import algebra
from symlife.prover.calculus import derivatives, indefinite, tails
from symlife.prover.kinds import kind
from symlife.prover.polynomials.factoring import divide, exp, exponent_of, fraction, inverse
from symlife.prover.polynomials.forms import (
    INFINITE,
    ONE,
    ZERO,
    Atom,
    Form,
    Monomial,
    Stuck,
    add,
    fresh_letter,
    multiply,
    ordered,
    term,
)
from symlife.prover.scope import Scope

Limit = Callable[[Form], Form]  # as the variable grows, of a form with no such atom

_SCALES = (0, -1, 1, -2, 2)  # powers of the variable that may keep both parts of a fraction finite


def reaches_inside(form: Form, variable: Atom) -> bool:
    return any(map(partial(_is_reached, variable=variable), form.atoms))


def _is_reached(part: Atom, variable: Atom) -> bool:
    return part.kind == "primitive" and any(variable in form.atoms for form in part.args[1:3])


def at_infinity(form: Form, variable: Atom, limit: Limit, scope: Scope) -> Form:
    reached = [part for part in ordered(form.atoms) if _is_reached(part, variable)]
    for order in 1, 2:
        remainders = {part: fresh_letter() for part in reached}
        values = {
            part: _riemann(part, variable, rest.form, scope)
            if variable in part.args[2].atoms
            else _watson(part, variable, rest.form, order, limit, scope)
            for part, rest in remainders.items()
        }
        expanded = algebra.substitute(form, values, scope.unchecked())
        if (found := _without(expanded, set(remainders.values()), variable, limit, scope)) is not None:
            return found
    raise Stuck("the limit depends on more terms of an expansion")


def _is_tame(body: Form, bound: Atom, scope: Scope) -> bool:
    """Whether it is made of ℓ's, powers and exponentials: continuous, and of bounded variation."""
    ((monomial, _),) = body.terms.items()
    return exponent_of(monomial).linear(bound) is not None and all(
        part.kind == "exp"
        or (
            isinstance(e, int)
            and e > 0
            and (part is bound or (kind(part).survivors and tails.rises(part, bound, scope)))
        )
        for part, e in monomial
    )


def _riemann(part: Atom, variable: Atom, remainder: Form, scope: Scope) -> Form:
    """A sum in steps of h is ∫f/h − f/2 + o(1) between its ends, by the Euler–Maclaurin formula."""
    bound, body, step, at = part.args
    width = step * variable.form
    if variable in (width.atoms | body.atoms) or not _is_tame(body, bound, scope):
        raise Stuck("a sum is not known to tend to an integral")
    scope.used("Riemann sums, which tend to the integral")
    if at.infinite:
        return indefinite.primitive_atom(bound, body, ZERO, at, scope) * inverse(step) + remainder
    fixed = at.split(variable).get((), ZERO)
    count = ((at - fixed) * inverse(step)).constant
    if count is None or count.denominator != 1 or abs(count) > indefinite.MOST_TERMS:
        raise Stuck("an end of a sum moves with its step")
    between = range(min(int(count), 0), max(int(count), 0))
    peeled = add(indefinite.opened(body, {bound: fixed + step * k}, scope) for k in between)
    area = indefinite.primitive_atom(bound, body, ZERO, fixed, scope) * inverse(step)
    return (
        area
        - indefinite.opened(body, {bound: fixed}, scope) * Fraction(1, 2)
        + peeled * (1 if count > 0 else -1)
        + remainder
    )


def _watson(part: Atom, variable: Atom, remainder: Form, order: int, limit: Limit, scope: Scope) -> Form:
    """Under a discount e^(−ru) with r → ∞, a tail is settled by the values at its start. It is 0 at ∞."""
    bound, body, step, at = part.args
    ((monomial, _),) = body.terms.items()
    line = exponent_of(tuple(pair for pair in monomial if pair[0].has(variable))).linear(bound)
    rate = -line[0] if line else ZERO
    rest, u = body * exp(rate * bound.form), fresh_letter()
    if variable in (rest.atoms | at.atoms) or not _is_tame(rest, bound, scope) or limit(rate) != INFINITE:
        raise Stuck("a limit is not known to pass into an integral or a sum")
    scope.used("dominated convergence, as the discount leaves only the first moments")
    if at.infinite:
        return ZERO
    first, *later = [indefinite.opened(rest, {bound: at}, scope)]
    if order > 1 and step:
        later = [indefinite.opened(rest, {bound: at + step}, scope)]
    elif order > 1:
        slope = derivatives.derivative(indefinite.opened(rest, {bound: u.form}, scope), u, scope)
        later = [indefinite.opened(slope, {u: at}, scope)]
        scope.record.smooth = True  # μ has to be finite there
    tail = first + (
        (later[0] + remainder) * (exp(-rate * step) if step else inverse(rate)) if later else remainder
    )
    return -tail * exp(-rate * at) * (ONE if step else inverse(rate))


def _without(form: Form, remainders: set[Atom], variable: Atom, limit: Limit, scope: Scope) -> Form | None:
    """The limit, if it is the same for all remainders that tend to 0."""
    top, below = fraction(form)
    holders = [part for part in ordered(below) if not part.within.isdisjoint(remainders)]
    if not holders:
        return _of_a_polynomial(form, remainders, limit)
    bottom = multiply(part.args[0] ** below[part] for part in holders)
    top *= term({part: -count for part, count in below.items() if part not in holders})
    for scale in _scales(bottom, variable):
        under = _of_a_polynomial(bottom * scale, remainders, limit)
        if under is not None and not under.infinite and not scope.vanishes(under):
            over = _of_a_polynomial(top * scale, remainders, limit)
            return None if over is None or over.infinite else divide(over, under)
    return None


def _scales(bottom: Form, variable: Atom) -> Iterator[Form]:
    """What a denominator may have to be divided by: a power of the variable, times an exponential in it."""
    exponents = dict.fromkeys(exponent_of(monomial) for monomial in bottom.split(variable))
    return (term({variable: power}) * exp(-exponent) for exponent in (ZERO, *exponents) for power in _SCALES)


def _of_a_polynomial(form: Form, remainders: set[Atom], limit: Limit) -> Form | None:
    sizes: dict[Monomial, Form] = {}
    for monomial, c in form.terms.items():
        small = tuple(pair for pair in monomial if pair[0] in remainders)
        size = term(tuple(pair for pair in monomial if pair not in small), c)
        if any(exponent < 0 for _, exponent in small) or not size.atoms.isdisjoint(remainders):
            return None
        sizes[small] = sizes.get(small, ZERO) + size
    main = sizes.pop((), ZERO)
    return None if any(limit(size).infinite for size in sizes.values()) else limit(main)
