"""The signs that a form can have. Each method is sound alone, and their answers are intersected."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

from symlife.allowance import remembered
from symlife.prover import algebra
from symlife.prover.calculus import indefinite
from symlife.prover.kinds import KINDS, kind
from symlife.prover.order import axioms, constants
from symlife.prover.order.linear import Bound, bounds, connected
from symlife.prover.polynomials.factoring import exp, exponent_of, factor, inverse, primitive_part
from symlife.prover.polynomials.forms import (
    Atom,
    Form,
    Monomial,
    Split,
    Stuck,
    Undefined,
    add,
    fresh_letter,
    is_linear,
    number,
    ordered,
    real,
    term,
)
from symlife.prover.polynomials.sign_sets import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NOUGHT,
    POSITIVE,
    Row,
    Signs,
    power_signs,
    product_signs,
    rows,
    signs_of,
    sum_signs,
)
from symlife.prover.scope import Scope

_SMALL = 16  # terms, for the methods that branch


def find(form: Form, scope: Scope) -> Signs:
    found = ANY
    for method in _methods(real(form)):
        found &= method(form, scope)
        if len(found) <= 1:
            break
    return found or ANY  # a contradiction is for `facts` to report, and proves nothing here


def _methods(form: Form) -> tuple[Callable[[Form, Scope], Signs], ...]:
    if is_numeric(form):
        return _by_enclosure, _stated, _by_terms
    if len(form.terms) == 1 and kind(form.top[0]).survivors and is_linear(form):
        return _stated, _of_survivors
    if is_linear(form) and not form.modelled:
        return _stated, plainly, _by_bounds
    if len(form.terms) == 1 and not is_linear(form):
        return _stated, _by_terms
    if len(form.terms) == 2 and all(part.kind == "primitive" for part in form.top):
        return _stated, _by_the_body, _by_terms, _by_factors, _by_bounds
    return _stated, _by_terms, _by_factors, _by_bounds, _by_logarithms, _by_extremes, _by_discriminant


def plainly(form: Form, scope: Scope) -> Signs:
    """From the stated signs of single atoms. Most questions about ages need no more."""
    found = NOUGHT
    for monomial, c in form.terms.items():
        signs = signs_of(c)
        for part, exponent in monomial:
            base = scope.known.get(part.form, ANY) & KINDS[part.kind].nature
            signs = ANY if part.kind == "turn" else product_signs(signs, power_signs(base, exponent))
        if (found := sum_signs(found, signs)) == ANY:
            break
    return found


def _of_survivors(form: Form, scope: Scope) -> Signs:
    """The sign of one number of lives, which is positive wherever it is later on."""
    ((monomial, c),) = form.terms.items()
    own = monomial[0][0]
    if kind(own).signs(own, scope) == POSITIVE:
        return signs_of(c)
    found, age = product_signs(NONNEGATIVE, signs_of(c)), own.args[-1]
    others = [part for part in axioms.in_play((), scope) if part.kind == own.kind]
    for part in ordered(others):
        if part.args[:-1] != own.args[:-1] or plainly(scope.value(part), scope) != POSITIVE:
            continue
        if (later := part.args[-1]).infinite or (not age.infinite and scope.nonnegative(later - age)):
            return signs_of(c)
    related = any(part.modelled for part in scope.rules) or any(
        k.modelled and len(k.terms) > 1 for k in scope.known
    )
    return found & _by_bounds(form, scope) if related and len(others) <= _SMALL // 2 else found


def is_numeric(part: Atom | Form) -> bool:
    return all(inner.numeric for inner in part.top) if isinstance(part, Form) else part.numeric


def _stated(form: Form, scope: Scope) -> Signs:
    scale, part = primitive_part(form)
    return product_signs(scope.known.get(part, ANY), signs_of(scale))


def _of_monomial(monomial: Monomial, scope: Scope) -> Signs:
    found = POSITIVE
    for part, exponent in monomial:
        base = kind(part).signs(part, scope)
        if len(base) > 1 and part.kind != "base":
            base &= scope.sign(part.form)
        found = product_signs(found, power_signs(base, exponent))
    return found


def _by_terms(form: Form, scope: Scope) -> Signs:
    groups: dict[Monomial, list[Form]] = {}
    for monomial, c in form.terms.items():
        varying = tuple(pair for pair in monomial if not is_numeric(pair[0]))
        groups.setdefault(varying, []).append(
            term(tuple(pair for pair in monomial if pair not in varying), c)
        )
    if list(groups) == [()]:
        groups = {monomial: [term((), c)] for monomial, c in form.terms.items()}
    found = NOUGHT
    for monomial, coefficients in groups.items():
        found = sum_signs(found, product_signs(scope.sign(add(coefficients)), _of_monomial(monomial, scope)))
        if found == ANY:
            break
    return found


def _by_the_body(form: Form, scope: Scope) -> Signs:
    """An integral or a sum of what is not negative is not negative, and is positive if it starts so."""
    first, *others = form.top
    size = form.terms.get(((first, 1),))
    if (
        not size
        or not others
        or others[0].args[:3] != first.args[:3]
        or form != (first.form - others[0].form) * size
    ):
        return ANY
    (bound, body, step, upper), lower = first.args, others[0].args[3]
    if lower.infinite or not (upper.infinite or scope.nonnegative(upper - lower)):
        lower, upper, size = upper, lower, -size
    if lower.infinite or not (
        upper.infinite
        or (
            scope.nonnegative(upper - lower) and (not step or scope.is_whole((upper - lower) * inverse(step)))
        )
    ):
        return ANY
    with suppress(Split, Stuck, Undefined):
        u = fresh_letter()
        inside = scope.assuming(u.form - lower, NONNEGATIVE)
        if plainly(indefinite.opened(body, {bound: u.form}, inside), inside) <= NONNEGATIVE:
            strict = (upper.infinite or scope.positive(upper - lower)) and starts_positive(
                body, bound, lower, scope
            )
            scope.record.continuous |= strict and scope.strict_claim and not step
            return product_signs(POSITIVE if strict else NONNEGATIVE, signs_of(size))
    return ANY


def starts_positive(body: Form, variable: Atom, at: Form, scope: Scope) -> bool:
    """Whether the body is continuous at a point, and positive there."""
    with suppress(Stuck, Undefined, Split):
        continuous = all(
            kind(part).survivors or not part.modelled for part in body.atoms if part.has(variable)
        )
        return continuous and scope.positive(indefinite.opened(body, {variable: at}, scope))
    return False


def _by_enclosure(form: Form, scope: Scope) -> Signs:
    if not is_numeric(form):
        return ANY
    if not (ends := constants.bounds(form)):
        return signs_of(sign) if (sign := constants.sign(form)) else ANY
    return POSITIVE if ends[0] > 0 else NEGATIVE if ends[1] < 0 else ANY


def _by_factors(form: Form, scope: Scope) -> Signs:
    scale, pieces = factor(form)
    if len(pieces) == 1 and pieces[0][1] == 1:
        return ANY
    found = signs_of(scale)
    for piece, exponent in pieces:
        found = product_signs(found, power_signs(scope.sign(piece), exponent))
    return found


def stated_rows(scope: Scope) -> list[Row]:
    return [
        row
        for form, allowed in scope.known.items()
        for row in _tightened(form, allowed, 0 not in allowed and scope.is_whole(form))
    ]


@remembered(5000)
def _tightened(form: Form, allowed: Signs, whole: bool) -> list[Row]:
    return [Row(row.form - 1) if whole else row for row in rows(form, allowed)]


def linear_system(form: Form, scope: Scope) -> list[Row]:
    """What is known of the form's monomials, and of those that they are tied to."""
    stated = stated_rows(scope)
    present = form.atoms.union(*(row.form.atoms for row in connected(form.terms, stated)))
    system = connected(form.terms, stated + list(axioms.linear(present, scope)))
    return system + monomial_rows([form, *(row.form for row in system)], scope)


def monomial_rows(forms: list[Form], scope: Scope) -> list[Row]:
    found = []
    for monomial in {monomial: None for form in forms for monomial in form.terms if monomial}:
        single = term(monomial)
        if is_numeric(single) and (ends := constants.bounds(single)):
            found += [Row(single - ends[0]), Row(ends[1] - single)]
        elif len(monomial) == 1 and monomial[0][1] == 1:
            found += rows(single, kind(monomial[0][0]).signs(monomial[0][0], scope))
        else:
            found += rows(single, _of_monomial(monomial, scope))
    return found


def extent(form: Form, scope: Scope) -> tuple[Bound | None, Bound | None]:
    return bounds(form, linear_system(form, scope))


def whole_bounds(form: Form, scope: Scope) -> tuple[int | None, int | None]:
    lower, upper = extent(form, scope)
    if is_numeric(form) and (ends := constants.bounds(form)):
        return math.floor(ends[0]), math.floor(ends[1])
    return (
        math.floor(lower.value) if lower else next((n for n in (0, -1) if scope.nonnegative(form - n)), None),
        math.floor(upper.value)
        if upper
        else next((n for n in (0, 1, 2) if scope.nonnegative(n - form)), None),
    )


def _by_bounds(form: Form, scope: Scope) -> Signs:
    found = set(ANY)
    for end, side in zip(extent(form, scope), (1, -1), strict=True):
        if end and end.value * side >= 0:
            found -= {-side, 0} if end.value or end.strict else {-side}
        elif end and scope.is_whole(form) and (end.value * side, end.strict) > (Fraction(-1), False):
            found.discard(-side)
    return Signs(found)


def _by_logarithms(form: Form, scope: Scope) -> Signs:
    """log is increasing: a sum of logarithms, or a difference of two powers, can be asked the other way."""
    monomials = list(form.terms)
    if len(monomials) > 1 and all(len(m) == 1 and m[0][0].kind == "log" and m[0][1] == 1 for m in monomials):
        scale, part = primitive_part(form)
        if max(map(abs, part.terms.values())) <= 4:
            return product_signs(signs_of(scale), scope.sign(exp(part) - 1))
    logs = [m for m in monomials if m]
    if len(monomials) == 2 and [[(part.kind, e) for part, e in m] for m in logs] == [[("log", 1)]]:
        size = form.terms[logs[0]]
        level = exp(number(-form.offset / size))
        return product_signs(signs_of(size), scope.sign(logs[0][0][0].args[0] - level))
    if len(monomials) != 2 or not any(part.kind == "exp" or e != 1 for m in monomials for part, e in m):
        return ANY
    above, below = sorted(form, key=lambda single: -next(iter(single.terms.values())))
    if not (scope.positive(above) and scope.positive(-below)) or not all(
        scope.positive(part.form) for part in form.top
    ):
        return ANY
    if all(part.kind == "exp" for part in form.top) and sum(form.terms.values()) == 0:
        return scope.sign(exponent_of(next(iter(above.terms))) - exponent_of(next(iter(below.terms))))
    return scope.sign(algebra.log(above, scope) - algebra.log(-below, scope))


def _by_extremes(form: Form, scope: Scope) -> Signs:
    """form = slope·(z − bound) + its value at the bound, for an atom z that it is linear in."""
    found = ANY
    if any(part.kind == "primitive" for part in form.top):
        return found
    if not 1 < len(form.terms) <= _SMALL or all(len(monomial) < 2 for monomial in form.terms):
        return found
    limits = stated_rows(scope) + list(axioms.linear(form.atoms, scope))
    candidates = [part for part in form.top if part.kind == "letter" or kind(part).survivors]
    for part in candidates if len(candidates) <= 5 else ():
        if (
            not (line := form.linear(part))
            or line[0].constant is not None
            or (rise := scope.sign(line[0])) == ANY
        ):
            continue
        for row, strict in [*limits, *([Row(part.form)] if kind(part).survivors else [])]:
            edge = row.linear(part) if part in row.atoms else None
            if not edge or not (rate := edge[0].constant) or not edge[1].atoms <= form.atoms:
                continue
            gap = product_signs(POSITIVE if strict else NONNEGATIVE, signs_of(rate))
            found &= sum_signs(product_signs(rise, gap), scope.sign(line[1] - line[0] * edge[1] * (1 / rate)))
            if len(found) <= 1:
                return found
    return found


def _by_discriminant(form: Form, scope: Scope) -> Signs:
    """a z² + b z + c has the sign of a where b² < 4ac."""
    for part in form.top if len(form.terms) <= _SMALL and not form.modelled else ():
        groups = form.split(part)
        powers = [((part, 2),), ((part, 1),), ()]
        if set(groups) == set(powers):
            a, b, c = (groups[power] for power in powers)
            if plainly(4 * a * c - b * b, scope) == POSITIVE:
                return scope.sign(a)
    return ANY
