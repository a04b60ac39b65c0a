"""Functions of forms whose laws hold only for some signs, and substitution, which has to respect them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction

from symlife import terms
from symlife.prover.kinds import kind
from symlife.prover.lifting import Normal
from symlife.prover.polynomials import factoring
from symlife.prover.polynomials.factoring import factor, inverse, primes, raise_factor, reduced
from symlife.prover.polynomials.forms import (
    ONE,
    ZERO,
    Atom,
    Form,
    Rational,
    Split,
    Stuck,
    Undefined,
    add,
    atom,
    multiply,
    number,
    real,
    term,
)
from symlife.prover.polynomials.sign_sets import NONNEGATIVE, NONPOSITIVE, NONZERO, NOUGHT, POSITIVE, Signs
from symlife.prover.scope import Scope

_MOST_YEARS = 3  # whole parts that are tried one by one


def exp(form: Form, scope: Scope) -> Form:
    if form.infinite:
        return form if scope.positive(number(sum(form.terms.values()))) else ZERO
    return factoring.exp(form)


def reciprocal(form: Form, scope: Scope) -> Form:
    for piece, exponent in factor(form)[1] if form.constant is None and not scope.defined else ():
        if exponent > 0:
            scope.require(piece, NONZERO)
    return inverse(form)


def _positive_factors(form: Form, allowed: Signs, what: str, scope: Scope) -> factoring.Factors:
    """Factors, none negative, of a form that has to have one of the signs."""
    scale, pieces = factor(real(form))
    if not scale:
        raise Undefined(what)
    unsettled = [pair for pair in pieces if pair[1].denominator == 1 and {1, -1} <= scope.sign(pair[0])]
    # The sign of one factor follows from those of the others, unless they can be 0.
    others_vanish = 0 in allowed and any(
        0 in scope.sign(p[0]) for p in pieces if p not in unsettled and p[1] > 0
    )
    implied = None if others_vanish else next((pair for pair in unsettled if pair[1] % 2), None)
    found = list(primes(abs(scale)))
    for piece, exponent in (pair for pair in pieces if pair != implied):
        doubtful = exponent.denominator == 1 and not scope.nonnegative(piece)
        if doubtful and (scope.sign(piece) <= NONPOSITIVE or not scope.decide(piece)):
            piece, scale = -piece, -scale if exponent % 2 else scale
        found.append((piece, exponent))
    if implied:
        found.append((implied[0] * (1 if scale > 0 else -1), implied[1]))
        scope.require(found[-1][0], allowed, what)
    elif scale < 0:
        if 0 in allowed and scope.vanishes(form):
            raise Stuck("a root of 0 was not written as 0")
        raise Undefined(what)
    return found


def log(form: Form, scope: Scope) -> Form:
    what, logs = "a logarithm is taken of a number that is not positive", []
    for piece, exponent in _positive_factors(form, POSITIVE, what, scope):
        scope.require(piece, POSITIVE, what)
        top = piece.top
        is_exp = len(top) == 1 and top[0].kind == "exp" and piece == top[0].form
        logs.append((top[0].args[0] if is_exp else atom("log", piece).form) * exponent)
    return add(logs)


def power(base: Form, exponent: Form, scope: Scope) -> Form:
    count = exponent.constant
    if count is not None and count.denominator == 1:
        return (base if count >= 0 else reciprocal(base, scope)) ** abs(int(count))
    if count is None and not scope.decide(base):
        return _alternating(exponent, scope) * power(-base, exponent, scope)
    if factoring.is_zero(base) or (count is None and not scope.assume_nonzero(base)):
        if not scope.decide(exponent):
            raise Undefined("0 is raised to a negative power")
        return ONE if scope.vanishes(exponent) else ZERO
    if count is None:
        return factoring.exp(exponent * log(base, scope))
    what = "a negative number is raised to a fractional power"
    pieces = _positive_factors(base, NONNEGATIVE if count > 0 else POSITIVE, what, scope)
    for piece, times in pieces:
        if times * count < 0:
            scope.require(piece, NONZERO)
    return multiply(raise_factor(piece, times * count) for piece, times in pieces)


def _alternating(exponent: Form, scope: Scope) -> Form:
    """(−1)ᵇ. Where b need not be whole it is e^(iπb), which is right wherever the power is defined."""
    whole = add(single for single in exponent if single.constant is None and scope.is_whole(single))
    whole += math.floor(exponent.offset)
    turns = {atom("turn", term(monomial)): c for monomial, c in (exponent - whole).terms.items()}
    return term(turns) * (1 - 2 * (whole - 2 * floor(whole * Fraction(1, 2), scope)))


def floor(form: Form, scope: Scope) -> Form:
    whole = add(single for single in form if single.constant is None and scope.is_whole(single))
    whole += math.floor(form.offset)
    rest = form - whole
    if rest.constant is not None:
        return whole
    for variable, infinity in scope.tending:
        line = rest.linear(variable) if variable in rest.atoms and not rest.atoms & scope.ranged else None
        if line and not infinity:
            rising = scope.decide(line[0])
            return whole + (floor(line[1], scope) if rising else -floor(-line[1], scope) - 1)
    lower, upper = scope.methods.whole_bounds(rest, scope)
    if lower is not None and upper is not None and upper - lower <= _MOST_YEARS:
        while lower < upper and scope.decide(rest - lower - 1):
            lower += 1
        return whole + lower
    if rest.atoms & scope.ranged:
        raise Split(form)
    return whole + scope.lookup(atom("floor", factoring.cancel(rest)))


ELEMENTARY = frozenset({"exp", "min", "max", "log", "floor", "abs"})


def call(name: str, args: tuple[Form, ...], scope: Scope) -> Form:
    match name:
        case "exp":
            return exp(args[0], scope)
        case "min" | "max":
            best = args[0]
            for other in args[1:]:
                best = other if at_most(best, other, scope) == (name == "max") else best
            return best
    if any(arg.infinite for arg in args):
        raise Stuck(f"{name} is taken at infinity")
    match name:
        case "log":
            return log(args[0], scope)
        case "floor":
            return floor(args[0], scope)
        case "abs":
            return args[0] if scope.decide(args[0]) else -args[0]
    return scope.normalise(terms.Call(name, tuple(map(Normal, args))))


def at_most(first: Form, second: Form, scope: Scope) -> bool:
    if first.infinite or second.infinite:
        return rank(first) <= rank(second)
    return scope.sign(second - first) == NOUGHT or scope.decide(second - first)


def rank(form: Form) -> Fraction:
    """1 for ∞, −1 for −∞, and 0 for what is finite."""
    return sum(form.terms.values(), Fraction(0)) if form.infinite else Fraction(0)


def substitute(form: Form, values: Mapping[Atom, Form], scope: Scope) -> Form:
    """Put finite forms in place of atoms. What held them is built again, under the rules of the scope."""
    if form.atoms.isdisjoint(values):
        return form
    done = dict(values)

    def inside(part: Form) -> Form:
        return substitute(part, values, scope)

    def raised(part: Atom, exponent: Rational) -> Form:
        if part not in done:
            done[part] = (
                inside(part.args[0])
                if part.kind in ("exp", "base")
                else kind(part).rebuilt(part, values, scope)
            )
        if part.kind == "exp" and part not in values:
            return factoring.exp(done[part] * exponent)
        return power(done[part], number(exponent), scope)

    products = []
    for monomial, c in form.terms.items():
        changed = [pair for pair in monomial if pair[0] in values or not pair[0].within.isdisjoint(values)]
        kept = term(tuple(pair for pair in monomial if pair not in changed), c)
        products.append(multiply(raised(*pair) for pair in changed) * kept)
    return reduced(add(products))
