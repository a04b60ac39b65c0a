"""The way from ℓ back to the symbols of a textbook: ₜpₓ, ₜdₓ, S₀, and [F] between two ends.

The kernel has no such terms, so each passes through `spell` as a call, and is then given its shape.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from symlife import terms
from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.terms import MINUS_ONE, Alive, Condition, Force, Integral, Life, Lives, Mul, Pow, Term
from symlife.terms.setting import Setting
from symlife.theory.basis import Basis
from symlife.theory.reading.algebra import addends, coefficient, factors, tidy
from symlife.theory.spelling import spell

_MOST_GROWTH = 1.5
_V, _GROWTH = Symbol("v"), tree.Plus((build.ONE, Symbol("i")))


def in_symbols(subject: Term, basis: Basis) -> Node:
    """Return it with every probability of survival as ₜpₓ, and in decimals where the givens are."""
    parts = (part for given in basis.givens for part in tree.walk(given.node))
    decimals = any(isinstance(part, tree.Number) and part.places for part in parts)
    return in_lives(_with_probabilities(subject), basis.setting, decimals)


def in_lives(subject: Term | Condition, setting: Setting, decimals: bool = False) -> Node:
    """Return it in ℓ, except that ∫ℓμ is d, and that a ratio under a sum or an integral is ₜpₓ."""
    if any(isinstance(part, terms.Binder) for part in terms.walk(subject)):
        subject = _abbreviated(tidy(subject), inside=False)
    return _shaped(spell(subject, decrements=setting.causes is not None, decimals=decimals))


def with_v(node: Node) -> Node:
    """Return it with v for 1/(1 + i). This is a proposal, since either letter may be the user's own."""
    match node := tree.map_children(node, with_v):
        case tree.Power(base, tree.Minus(years)) if base == _GROWTH:
            return build.power(_V, years)
        case tree.Quotient(build.ONE, bottom) if bottom == _GROWTH:
            return _V
        case tree.Quotient(top, tree.Power(base, years)) if base == _GROWTH:
            return build.times(build.power(_V, years), top)
    return node


def as_ratio(part: Term) -> tuple[Life, Term, Term] | None:
    """Return the life and the two ages, if the term is a probability of survival as it is defined."""
    match part:
        case Mul((Lives(life, end), Pow(Alive(Lives(other, start)), power))):
            return (life, start, end) if (other, power) == (life, MINUS_ONE) else None
    return None


def survival(start: Lives, end: Lives) -> Term | None:
    """Return ₜpₓ, where these are ℓ(x) and ℓ(x + t) of one life."""
    years = _years(start.age, end.age) if start.life == end.life else None
    return years and terms.call("p", start, years)


def survival_function(age: Term) -> Term:
    return terms.call("S", age)


def survival_slope(age: Term) -> Term:
    return terms.call("S'", age)


def density(age: Term) -> Term:
    return terms.call("f", age)


def over(top: Term, bottom: Term) -> Term:
    """Return a fraction that stays as it is put."""
    return terms.call("over", top, bottom)


def evaluated(function: Term, variable: Term, lower: Term, upper: Term) -> Term:
    return terms.call("between", function, variable, lower, upper)


def _years(early: Term, late: Term) -> Term | None:
    """Return late − early, where that takes no more than striking out terms."""
    gap = tidy(late - early)
    return gap if all(coefficient(part)[0] > 0 for part in addends(gap)) and gap != terms.ZERO else None


def _with_probabilities(part: Any) -> Any:
    if isinstance(part, Term) and (ratio := as_ratio(part)):
        life, start, end = ratio
        duration = tidy(end - start)
        return terms.ONE if duration == terms.ZERO else terms.call("p", Lives(life, start), duration)
    if isinstance(part, Pow) and (discount := _discount(part)):
        return discount
    match part := terms.map_parts(part, _with_probabilities):
        case terms.Add(
            (terms.Call("p", (start, wait)), Mul((terms.MINUS_ONE, terms.Call("p", (same, end)))))
        ):
            if start == same and tidy(end - wait) == terms.ONE:
                return terms.call("deferred", start, wait)
    return part


def _discount(power: Pow) -> Term | None:
    """Return 1.06⁻³ as a call, which `spell` would work out as 125000/148877."""
    base, exponent = power.base, power.exponent
    if isinstance(base, Pow) and base.exponent == MINUS_ONE:
        base, exponent = base.base, -exponent
    if not isinstance(base, terms.Add) or terms.letters(power):
        return None
    match tidy(base), tidy(exponent):
        case terms.Num(growth), terms.Num(years) if 1 < growth < _MOST_GROWTH and years < 0:
            is_decimal = build.decimal_places(growth) is not None
            return terms.call("power", growth, years) if is_decimal else None
    return None


def _abbreviated(part: Any, inside: bool) -> Any:
    if isinstance(part, Integral) and (leavers := _leavers(part)):
        return leavers
    within = inside or isinstance(part, Integral | terms.Sum | terms.Product)
    part = terms.map_parts(part, lambda child: _abbreviated(child, within))
    return _paired(list(part.factors)) if inside and isinstance(part, Mul) else part


def _paired(parts: list[Term]) -> Term:
    """Return the product, with each ℓ that divides it joined to a later ℓ."""
    for divisor in [part for part in parts if isinstance(part, Pow) and part.exponent == MINUS_ONE]:
        start = divisor.base.lives if isinstance(divisor.base, Alive) else divisor.base
        for index, end in enumerate(parts):
            if isinstance(start, Lives) and isinstance(end, Lives) and (chance := survival(start, end)):
                parts[index] = chance
                parts.remove(divisor)
                break
    return Mul(tuple(parts))


def _leavers(integral: Integral) -> Term | None:
    match sorted(factors(integral.body), key=lambda part: isinstance(part, Force)):
        case [Lives(life, age), Force(cause, same)] if age == same == integral.variable:
            years = _years(integral.lower, integral.upper) if life == replace(cause, cause=None) else None
            if years and integral.upper != terms.INFINITY:
                return terms.call("d", Force(cause, integral.lower), years)
    return None


def _shaped(node: Node) -> Node:
    if not any(isinstance(part, tree.Function) for part in tree.walk(node)):
        return node
    match node := tree.map_children(node, _shaped):
        case tree.Function("p" | "d" as name, (Symbol() as start, duration)):
            return replace(start, name=name, left=None if duration == build.ONE else duration)
        case tree.Function("deferred", (Symbol() as start, wait)):
            return replace(start, name="q", deferred=wait)
        case tree.Function("S" | "S'" | "f" as name, ages):
            return Symbol(name[0], sub=build.ZERO, primes=name.count("'"), args=ages)
        case tree.Function("power", (base, exponent)):
            return tree.Power(base, exponent)
        case tree.Function("over", (top, bottom)):
            return tree.Quotient(top, bottom)
        case tree.Function("between", (function, Symbol() as variable, lower, upper)):
            return tree.Evaluated(function, None if variable == Symbol("t") else variable, lower, upper)
    return node
