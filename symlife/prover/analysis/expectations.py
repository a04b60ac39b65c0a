"""The order between expectations of functions of one lifetime.

A form in the means is shown to be positive, or not negative, by one of three rules.
- Linear: it is E[g(T)], and g has that sign.
- Quadratic: it is E[g(T, T′)] for an independent copy T′, and the symmetric g has that sign. This gives
  the inequalities of Cauchy and Schwarz and of Chebyshev.
- Concave: by Jensen's inequality it is at least the expected value of the form at a certain death.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from symlife import terms
from symlife.prover import algebra
from symlife.prover.analysis import lifetimes, pointwise
from symlife.prover.analysis.lifetimes import Lifetime
from symlife.prover.calculus import derivatives, indefinite
from symlife.prover.knowledge import Reason
from symlife.prover.lifting import lift
from symlife.prover.polynomials.factoring import divide, factor, inverse
from symlife.prover.polynomials.forms import (
    ONE,
    ZERO,
    Atom,
    Form,
    Stuck,
    add,
    fresh_letter,
    letter,
    multiply,
    term,
)
from symlife.prover.polynomials.sign_sets import ANY, NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, Signs
from symlife.prover.scope import Scope
from symlife.terms import Var

_POINTWISE = "comparing what is paid at each time of death"


def shows(form: Form, strict: bool, scope: Scope) -> bool:
    if not (found := lifetimes.as_means(form, scope)):
        return False
    form, lifetime = found
    form, signs = (
        scope.drop_signed_factors(form, POSITIVE) if _is_polynomial(form, lifetime) else (form, POSITIVE)
    )
    form *= min(signs)
    degree = max(map(len, _by_means(form, lifetime)), default=0) if _is_polynomial(form, lifetime) else None
    if degree == 2 and lifetime.constants:
        form, degree = _about_the_means(form, lifetime), 1
    if degree is not None and degree <= 1:
        if shown := _pointwise(form, strict, lifetime, scope):
            scope.used(_POINTWISE)
        return shown
    if degree == 2 and _with_a_copy(form, strict, lifetime, scope):
        return True
    return any(_by_jensen(each, strict, lifetime, scope) for each in _spellings(form, lifetime))


def _is_polynomial(form: Form, lifetime: Lifetime) -> bool:
    return all(
        isinstance(exponent, int) and exponent > 0
        if part in lifetime.means
        else part.within.isdisjoint(lifetime.means)
        for monomial in form.terms
        for part, exponent in monomial
    )


def _by_means(form: Form, lifetime: Lifetime) -> dict[tuple[Atom, ...], Form]:
    """The coefficient of each product of means in a polynomial."""
    found: dict[tuple[Atom, ...], Form] = {}
    for monomial, c in form.terms.items():
        means = tuple(part for part, e in monomial if part in lifetime.means for _ in range(int(e)))
        found[means] = found.get(means, ZERO) + term(
            tuple(pair for pair in monomial if pair[0] not in means), c
        )
    return found


def _about_the_means(form: Form, lifetime: Lifetime) -> Form:
    """The tangent of the form at the means, taken as constants. So Var(T) is E[(T − c)²] with c = E[T]."""
    at, parts = lifetime.constants, []
    for means, size in _by_means(form, lifetime).items():
        product = multiply(mean.form for mean in means)
        parts.append(
            size
            * (product - multiply(mean.form - at[mean] for mean in means) if len(means) == 2 else product)
        )
    return add(parts)


def _at_every_death(
    form: Form, wanted: Signs, lifetime: Lifetime, scope: Scope, after: Form | None = None
) -> bool:
    age, _, inside = lifetime.death(scope)

    def work(case: Scope) -> bool:
        if after is not None and not lifetime.outlives(age, pointwise.current(after, case), case):
            return True
        paid = lifetime.at_death(form, age, case)
        premised = bool(case.premises) and any(part.kind == "apply" for part in paid.atoms)
        return pointwise.settles(paid, wanted, case) or (
            premised and pointwise.by_instances(paid, 0 not in wanted, case)
        )

    return pointwise.in_each_case(work, inside)


def _pointwise(form: Form, strict: bool, lifetime: Lifetime, scope: Scope) -> bool:
    """It is strict if it is so at every death after an age that some lives are known to reach."""
    if _at_every_death(form, POSITIVE if strict else NONNEGATIVE, lifetime, scope):
        return True
    ages = dict.fromkeys(piece.start for pieces in lifetime.means.values() for piece in pieces if strict)
    reached = [age for age in ages if age != lifetime.start and scope.positive(lifetime.alive_at(age, scope))]
    return any(_at_every_death(form, POSITIVE, lifetime, scope, age) for age in reached) and _at_every_death(
        form, NONNEGATIVE, lifetime, scope
    )


def _with_a_copy(form: Form, strict: bool, lifetime: Lifetime, scope: Scope) -> bool:
    """Two independent deaths are at different ages, and by symmetry the second is the later."""
    first = lifetime.death(scope)
    second = lifetime.death(first.scope)
    second.scope.assume(second.steps - first.steps, NONNEGATIVE)
    second.scope.assume(second.age - first.age, POSITIVE)
    squares = []

    def work(case: Scope) -> bool:
        early, late = (lifetime.payments(form, death.age, case) for death in (first, second))
        both = add(
            c * multiply(paid[mean] for paid, mean in zip(order, means, strict=False))
            for means, c in _by_means(pointwise.current(form, case), lifetime).items()
            for order in ((early, late), (late, early))
        )
        moving = [
            count
            for piece, count in factor(both)[1]
            if 0 in case.plain_sign(piece) and piece.atoms & second.age.atoms
        ]
        squares.append(all(count % 2 == 0 for count in moving))
        return pointwise.settles(both, POSITIVE if strict else NONNEGATIVE, case)

    if shown := pointwise.in_each_case(work, second.scope):
        scope.used(
            "the Cauchy–Schwarz inequality"
            if all(squares)
            else "Chebyshev's inequality for two monotone functions of the lifetime"
        )
    return shown


def _spellings(form: Form, lifetime: Lifetime) -> Iterator[tuple[Form, Form]]:
    """Divisors of the form under which it may be concave: 1, and the coefficient of a mean."""
    yield form, ONE
    for mean in lifetime.means:
        if (line := form.linear(mean)) and not line[0].atoms.isdisjoint(lifetime.means):
            yield form, line[0]


def _by_jensen(spelling: tuple[Form, Form], strict: bool, lifetime: Lifetime, scope: Scope) -> bool:
    form, divisor = spelling
    hull = _hull(form * inverse(divisor), lifetime, scope)
    if (side := hull.sign(divisor)) not in (POSITIVE, NEGATIVE):
        return False
    form = form * inverse(divisor) * min(side)
    if not _is_smooth(form, lifetime, hull):
        return False
    directions = {mean: fresh_letter() for mean in lifetime.means if mean in form.atoms}
    bend = form
    for _ in range(2):
        bend = add(derivatives.derivative(bend, mean, hull) * way.form for mean, way in directions.items())
    if not hull.nonnegative(-bend):
        return False
    strict_at_death = strict and not _bends_strictly(bend, directions, lifetime, hull)
    if shown := _pointwise(form, strict_at_death, lifetime, scope):
        scope.used(_jensen(form, lifetime, hull) if bend else _POINTWISE)
    return shown


def _singular(form: Form, lifetime: Lifetime) -> Iterator[Form]:
    """The forms in the means that must not be 0 for the form to be smooth."""
    for monomial in form.terms:
        for part, exponent in monomial:
            if part in lifetime.means and (exponent < 0 or exponent.denominator > 1):
                yield part.form
            elif not part.within.isdisjoint(lifetime.means):
                yield from (part.args[0],) if part.kind in ("log", "base") else ()
                for arg in part.args:
                    yield from _singular(arg, lifetime) if isinstance(arg, Form) else ()


def _hull(form: Form, lifetime: Lifetime, scope: Scope) -> Scope:
    """A scope for all points between the payments at different deaths, and so for the means too."""
    curved = [
        mean.form for mean in lifetime.means if mean in form.atoms and not _is_straight(form, mean, lifetime)
    ]
    hull = scope.assuming(ONE, POSITIVE)
    for side in dict.fromkeys([*curved, *_singular(form, lifetime)]):
        if _is_polynomial(side, lifetime) and all(len(means) <= 1 for means in _by_means(side, lifetime)):
            signs = (POSITIVE, NEGATIVE, NONNEGATIVE, NONPOSITIVE)
            hull.assume(side, next((s for s in signs if _at_every_death(side, s, lifetime, scope)), ANY))
    return hull


def _is_straight(form: Form, mean: Atom, lifetime: Lifetime) -> bool:
    return (line := form.linear(mean)) is not None and line[0].atoms.isdisjoint(lifetime.means)


def _is_smooth(form: Form, lifetime: Lifetime, hull: Scope) -> bool:
    holders = (part for part in form.atoms if not part.within.isdisjoint(lifetime.means))
    plain = all(
        part.kind in ("exp", "log", "base") or (part.kind == "apply" and part.args[0] not in hull.signatures)
        for part in holders
    )
    return plain and all(hull.sign(side) in (POSITIVE, NEGATIVE) for side in _singular(form, lifetime))


def _bends_strictly(bend: Form, directions: Mapping[Atom, Atom], lifetime: Lifetime, hull: Scope) -> bool:
    """Whether the form is strictly concave in one quantity, which is constant on no interval of ages."""
    squares = [piece for piece, _ in factor(bend)[1] if not piece.atoms.isdisjoint(directions.values())]
    if len(squares) != 1 or not squares[0].atoms.isdisjoint(lifetime.means):
        return False
    if not hull.positive(divide(-bend, squares[0] ** 2)):
        return False
    quantity = algebra.substitute(squares[0], {way: mean.form for mean, way in directions.items()}, hull)
    continuous = replace(
        lifetime, means={mean: lifetime.means[mean] for mean in directions if mean in quantity.atoms}
    )
    if continuous.steps:
        return False
    age, _, inside = continuous.death(hull)
    (time,) = (age - lifetime.start).top

    def work(case: Scope) -> bool:
        return 0 not in case.sign(
            derivatives.derivative(continuous.at_death(quantity, age, case), time, case)
        )

    return pointwise.in_each_case(work, inside)


def _jensen(form: Form, lifetime: Lifetime, hull: Scope) -> str:
    """The name of the rule, with the convex function if it is of one mean."""
    words = "Jensen's inequality"
    match [mean for mean in lifetime.means if mean in form.atoms and not _is_straight(form, mean, lifetime)]:
        case [mean]:
            curved = {m: c for m, c in form.split(mean).items() if m not in ((), ((mean, 1),))}
            (first, size), *others = curved.items()
            is_convex = bool(others) or hull.nonnegative(-size)
            function = -add(term(m) * c for m, c in curved.items()) if others else term(first)
            with suppress(Stuck):
                t = letter("z" if letter("t") in function.atoms else "t")
                shown = lift(indefinite.opened(function, {mean: t.form}, hull.assuming(t.form, POSITIVE)))
                if not any(
                    isinstance(part, terms.Life) or (isinstance(part, Var) and "#" in part.name)
                    for part in terms.walk(shown)
                ):
                    return Reason(
                        words, words + ", since {} is " + ("convex" if is_convex else "concave"), (shown,)
                    )
    return words
