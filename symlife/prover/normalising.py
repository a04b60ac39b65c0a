"""From a term to its normal form."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from functools import reduce

from symlife import terms
from symlife.allowance import spend
from symlife.prover import algebra, elementary, functions
from symlife.prover.calculus import binomials, definite, derivatives, limits
from symlife.prover.lifting import Normal
from symlife.prover.order import signs
from symlife.prover.polynomials.factoring import is_zero, reduced
from symlife.prover.polynomials.forms import (
    INFINITE,
    ONE,
    ZERO,
    Atom,
    Form,
    NoSurvivors,
    Split,
    Stuck,
    Undefined,
    atom,
    fresh_letter,
    letter,
    multiply,
    number,
)
from symlife.prover.polynomials.sign_sets import POSITIVE, RELATIONS, signs_of
from symlife.prover.scope import Methods, Scope
from symlife.prover.survival import (
    decrements,
    laws,
    signatures,  # noqa: F401 (it defines the kinds ℓ and μ)
)
from symlife.terms import Condition, Term
from symlife.terms.digests import canonical

_MOST_BINOMIAL_TERMS = 100  # that are written out

Bindings = Mapping[str, Form]  # the values of bound variables


def normalise(node: Term, scope: Scope, bound: Bindings | None = None) -> Form:
    bound = bound or {}
    spend()

    def inner(part: Term) -> Form:
        return normalise(part, scope, bound)

    match node:
        case terms.Num(value):
            return number(value)
        case terms.Var(name):
            return bound[name] if name in bound else scope.lookup(letter(name))
        case terms.Add(parts):
            return definite.extended_sum([inner(part) for part in parts])
        case terms.Mul(parts):
            return _product(parts, scope, bound)
        case terms.Pow(base, exponent):
            return _power(inner(base), inner(exponent), scope)
        case terms.Lives() | terms.Force():
            return laws.value(node, scope, bound)
        case terms.Apply():
            return _application(node, scope, bound)
        case terms.Alive(count):
            if is_zero(left := inner(count)) or 1 not in scope.plain_sign(left) & scope.sign(left):
                raise NoSurvivors("no one is left at an age that is conditioned on")
            scope.require(left, POSITIVE, counted=True)
            return left
        case terms.Call(name, args):
            function = algebra.call if name in algebra.ELEMENTARY else elementary.special
            return function(name, tuple(map(inner, args)), scope)
        case terms.Cases(branches):
            for condition, branch in branches:
                if holds(condition, scope, bound):
                    return inner(branch)
            raise Undefined("none of the cases applies")
        case terms.Constant(name):
            return INFINITE if name == "oo" else atom(name).form
        case terms.Integral() | terms.Sum() | terms.Product():
            return _remembered(node, scope, bound)
        case terms.Derivative():
            return _derivative(node, scope, bound)
        case terms.Limit():
            return _limit_or_sequence(node, scope, bound)
        case Normal(form):
            return form
    raise Stuck(f"{type(node).__name__} is no term")


def holds(condition: Condition, scope: Scope, bound: Bindings | None = None) -> bool:
    """Raises `Split` where that depends on the case."""
    match condition:
        case terms.Compare(left, sign, right):
            first, second = normalise(left, scope, bound), normalise(right, scope, bound)
            if first.infinite or second.infinite:
                return signs_of(algebra.rank(first) - algebra.rank(second)) <= RELATIONS[sign]
            return scope.holds(ZERO if is_zero(first - second) else first - second, RELATIONS[sign])
        case terms.And(parts) | terms.Or(parts):
            decisive, open_question = isinstance(condition, terms.Or), None
            for part in parts:
                try:
                    if holds(part, scope, bound) == decisive:
                        return decisive
                except Split as split:
                    open_question = open_question or split
            if open_question:
                raise open_question
            return not decisive
    raise Stuck("a condition speaks of all values of a letter")


def _product(parts: tuple[Term, ...], scope: Scope, bound: Bindings) -> Form:
    factors, dead, open_question = [], None, None
    for part in parts:
        try:
            factors.append(normalise(part, scope, bound))
        except NoSurvivors as error:
            dead = error
        except Split as split:
            if (
                not scope.ends
                or not split.form.atoms & scope.ranged
                or all(split.form.linear(part) for part in scope.ranged)
            ):
                raise
            open_question = open_question or split
    if open_question:  # past the end of a table, what would be paid does not matter
        if any(map(is_zero, factors)):
            return ZERO
        raise open_question
    if dead:
        # A ratio of lives that are both 0 is undefined. Only a factor beside it can make the product 0.
        if any(map(is_zero, factors)) and not _is_ratio(parts):
            return ZERO
        raise dead
    if endless := [form for form in factors if form.infinite]:
        finite = multiply(form for form in factors if not form.infinite)
        if scope.vanishes(finite):
            raise Undefined("0 × ∞ has no value")
        return INFINITE * reduce(operator.mul, map(algebra.rank, endless), 1 if scope.decide(finite) else -1)
    return reduced(multiply(factors))


def _is_ratio(parts: tuple[Term, ...]) -> bool:
    return len(parts) == 2 and isinstance(parts[1], terms.Pow) and isinstance(parts[1].base, terms.Alive)


def _power(base: Form, exponent: Form, scope: Scope) -> Form:
    if exponent.infinite:
        if base.infinite or not scope.holds(base, POSITIVE) or scope.vanishes(base - 1):
            raise Stuck("a power is taken at infinity")
        return INFINITE if scope.decide(base - 1) == (exponent == INFINITE) else ZERO
    if base.infinite:
        if base != INFINITE or scope.vanishes(exponent):
            raise Stuck("a power of infinity is taken")
        return INFINITE if scope.decide(exponent) else ZERO
    return algebra.power(base, exponent, scope)


def _application(node: terms.Apply, scope: Scope, bound: Bindings) -> Form:
    for index, order in enumerate(node.orders):
        if order:
            variable, args, orders = terms.fresh("t"), list(node.args), list(node.orders)
            args[index], orders[index] = variable, order - 1
            lower = terms.Apply(node.name, tuple(args), tuple(orders))
            return _derivative(terms.Derivative(variable, node.args[index], lower), scope, bound)
    return functions.applied(node.name, (), [normalise(arg, scope, bound) for arg in node.args], scope)


def _remembered(node: terms.Integral | terms.Sum | terms.Product, scope: Scope, bound: Bindings) -> Form:
    """A sum with no free letter, such as one in a premium, is worked out once however often it stands."""
    if scope.auxiliary_term or terms.letters(node):
        return _accumulation(node, scope, bound)
    if (found := scope.record.numbers.get(key := canonical(node))) is None:
        found = _accumulation(node, scope, bound)
        scope.record.numbers.update({key: found} if signs.is_numeric(found) else {})
    return found


def _accumulation(node: terms.Integral | terms.Sum | terms.Product, scope: Scope, bound: Bindings) -> Form:
    lower, upper = normalise(node.lower, scope, bound), normalise(node.upper, scope, bound)

    def body(at: Form, inside: Scope) -> Form:
        return normalise(node.body, inside, {**bound, node.variable.name: at})

    def log_body(at: Form, inside: Scope) -> Form:
        value = body(at, inside)
        # A factor that is 0 is a limiting case, which a strict claim may not leave out.
        enough = inside.positive if scope.strict_claim else inside.nonnegative
        if value.infinite or is_zero(value) or not enough(value):
            raise Stuck("the factors of a product are not known to be positive")
        return algebra.log(value, inside)

    if isinstance(node, terms.Integral):
        return definite.integral(body, lower, upper, scope)
    count = None if upper.infinite or lower.infinite else (upper - lower + 1).constant
    if isinstance(node, terms.Product) and count is not None and count <= 2000 and scope.is_whole(lower):
        return reduced(multiply(_finite(body(lower + k, scope)) for k in range(int(count))))
    summand = body if isinstance(node, terms.Sum) else log_body
    if (
        isinstance(node, terms.Sum)
        and (count is None or count > _MOST_BINOMIAL_TERMS)
        and _has_factorials(node)
        and (value := binomials.summed(body, lower, upper, scope)) is not None
    ):
        return value
    if count is None and lower == ONE and upper == scope.causes and _over_causes(node):
        index = fresh_letter()
        try:
            inside = scope.over(index, lower, upper, whole=True)
            value = decrements.total(_finite(summand(index.form, inside)), index, scope)
        except Split as split:
            if index in split.form.atoms:
                raise Stuck("the terms of a sum over decrements are not alike") from None
            raise
    else:
        value = definite.summation(summand, lower, upper, scope)
    return value if isinstance(node, terms.Sum) else algebra.exp(value, scope)


def _has_factorials(node: terms.Sum) -> bool:
    calls = (part for part in terms.walk(node.body) if isinstance(part, terms.Call) and part.name == "gamma")
    return any(node.variable.name in terms.letters(part) for part in calls)


def _over_causes(node: terms.Sum | terms.Product) -> bool:
    lives = (part for part in terms.walk(node.body) if isinstance(part, terms.Life))
    return any(node.variable.name in terms.letters(life.cause) for life in lives)


def _finite(form: Form) -> Form:
    if form.infinite:
        raise Stuck("an infinite quantity is used as a number")
    return form


def _derivative(node: terms.Derivative, scope: Scope, bound: Bindings) -> Form:
    """The body is worked out just to the right of the point, where one formula holds."""
    gap = fresh_letter()
    beside = scope.near(gap)
    at = _finite(normalise(node.at, scope, bound)) + gap.form
    form = _finite(normalise(node.body, beside, {**bound, node.variable.name: at}))
    return _approach(reduced(derivatives.at_a_point(form, gap, beside)), gap, ZERO, scope)


def _approach(form: Form, gap: Atom, point: Form, scope: Scope) -> Form:
    try:
        return limits.limit(form, gap, point, 1, scope)
    except Undefined as error:
        raise Stuck("a limit is beyond the method") from error


def _limit_or_sequence(node: terms.Limit, scope: Scope, bound: Bindings) -> Form:
    """k, m and n grow through whole numbers, which matters only where no limit over the reals is found."""
    try:
        return _limit(node, scope, bound)
    except Stuck:
        if node.point != terms.INFINITY or node.variable.name.partition("#")[0] not in ("k", "m", "n"):
            raise
    return _limit(node, scope, bound, whole=True)


def _limit(node: terms.Limit, scope: Scope, bound: Bindings, whole: bool = False) -> Form:
    point, values = normalise(node.point, scope, bound), list[Form]()
    sides = (int(algebra.rank(point)),) if point.infinite else (node.side,) if node.side else (1, -1)
    for side in sides:
        gap = fresh_letter()
        at = gap.form * side + (ZERO if point.infinite else point)
        beside = scope.near(gap, point.infinite)
        beside.whole |= {gap} if whole else set()
        try:
            form = _finite(normalise(node.body, beside, {**bound, node.variable.name: at}))
        except Undefined:
            if values:
                break  # there is only one side to come from
            raise
        if point.infinite and (years := atom("floor", gap.form)) in form.atoms:
            count = fresh_letter()
            if gap not in (counted := algebra.substitute(form, {years: count.form}, scope.unchecked())).atoms:
                form, gap = counted, count
        values.append(
            _approach(form, gap, INFINITE if point.infinite else ZERO, scope.at_a_limit(len(sides) == 1))
        )
    first, last = values[0], values[-1]
    if first != last and (first.infinite or last.infinite or not is_zero(first - last)):
        raise Stuck("the limits from the two sides are not known to agree")
    return first


Scope.methods = Methods(normalise, holds, signs.plainly, signs.find, signs.whole_bounds)
