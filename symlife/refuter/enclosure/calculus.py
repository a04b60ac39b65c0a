"""Derivatives of forms, and the few integrals and sums that keep simple models exact."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction

from symlife.refuter.enclosure.effort import Unknown
from symlife.refuter.enclosure.forms import (
    ONE,
    ZERO,
    Atom,
    Form,
    Monomial,
    Symbol,
    collect,
    exp,
    expand,
    exponent_of,
    linear,
    log,
    number,
    power,
    product,
    replace,
    single,
    total,
    vanishes,
)

Sign = Callable[[Form], int]  # the sign that a form keeps over the whole range
PI = single(Atom("pi"))
_SHIFTED = Symbol("shifted")

# Each is the derivative in the last argument.
_SLOPES: dict[str, Callable[..., Form]] = {
    "log": lambda z: ONE / z,
    "sin": lambda z: single(Atom("cos", z)),
    "cos": lambda z: -single(Atom("sin", z)),
    "atan": lambda z: ONE / (z * z + 1),
    "erfc": lambda z: exp(-z * z) * power(PI, Fraction(-1, 2)) * -2,
    "E1": lambda z: -exp(-z) / z,
    "uppergamma": lambda a, z: -exp((a - 1) * log(z) - z),
    "gamma": lambda z: single(Atom("gamma", z)) * single(Atom("polygamma", ZERO, z)),
    "polygamma": lambda n, z: single(Atom("polygamma", n + 1, z)),
}


def of(part: Monomial) -> Form:
    return product(Fraction(1), dict(part))


def derivative(form: Form, symbol: Symbol) -> Form:
    results = []
    for part, c in form.terms.items():
        for atom, e in part:
            if symbol in atom.symbols and atom.kind != "exp":
                results.append(product(c * e, {**dict(part), atom: e - 1}) * _slope(atom, symbol))
        if symbol in (exponent := exponent_of(part)).symbols:
            results.append(Form({part: c}) * derivative(exponent, symbol))
    return total(results)


def _slope(atom: Atom, symbol: Symbol) -> Form:
    if atom == symbol:
        return ONE
    if atom.kind == "base":
        return derivative(atom.args[0], symbol)
    if atom.kind == "integral" and symbol not in atom.args[1].symbols:
        (variable,), body = atom.args[0].symbols, atom.args[1]
        return total(
            replace(body, variable, end) * derivative(end, symbol) * side
            for end, side in zip(atom.args[2:], (-1, 1), strict=False)
            if symbol in end.symbols
        )
    if atom.kind not in _SLOPES or any(symbol in arg.symbols for arg in atom.args[:-1]):
        raise Unknown(f"no derivative of {atom.kind}")
    return _SLOPES[atom.kind](*atom.args) * derivative(atom.args[-1], symbol)


def antiderivative(form: Form, symbol: Symbol, sign: Sign) -> tuple[Form, Form]:
    """An antiderivative of as much as has one here, and what is left to integrate."""
    found, left = [], []
    for part, c in collect(form, symbol).items():
        result = _primitive(part, symbol, sign)
        if result is None and (opened := _opened(part, symbol)) != of(part):
            result, rest = antiderivative(opened, symbol, sign)
            result = None if rest.terms else result
        if result is None:
            result = _about_root(part, symbol, sign)
        if result is None:
            left.append(c * of(part))
        else:
            found.append(c * result)
    return total(found), total(left)


def _opened(part: Monomial, symbol: Symbol) -> Form:
    try:
        return expand(of(part), symbol)
    except Unknown:
        return of(part)


def _about_root(part: Monomial, symbol: Symbol, sign: Sign) -> Form | None:
    """t√(100 − t) is a sum of powers of 100 − t."""
    lines = [atom.args[0] for atom, e in part if atom.kind == "base" and (e < 0 or e != int(e))]
    if (
        symbol == _SHIFTED
        or len(lines) != 1
        or not (line := linear(lines[0], symbol))
        or not line[0].constant
    ):
        return None
    shifted = replace(of(part), symbol, (single(_SHIFTED) - line[1]) / line[0])
    result, rest = antiderivative(shifted, _SHIFTED, lambda g: sign(replace(g, _SHIFTED, lines[0])))
    return None if rest.terms else replace(result, _SHIFTED, lines[0]) / line[0]


def _power_and_rate(part: Monomial, symbol: Symbol) -> tuple[int, Form] | None:
    """The n and a of tⁿ exp(at + b)."""
    others = {atom: e for atom, e in part if atom.kind != "exp"}
    degree, line = others.pop(symbol, 0), linear(exponent_of(part), symbol)
    return (degree, line[0]) if line and not others and isinstance(degree, int) and 0 <= degree < 60 else None


def _primitive(part: Monomial, symbol: Symbol, sign: Sign) -> Form | None:
    whole, t = of(part), single(symbol)
    if shape := _power_and_rate(part, symbol):
        n, rate = shape
        if not sign(rate):
            return whole * t / (n + 1)
        return total(whole * power(-rate * t, -k) * math.perm(n, k) / rate for k in range(n + 1))
    if len(part) == 1 and (only := next(iter(part)))[0].kind == "log" and only[1] == 1:
        g = only[0].args[0]
        if (line := linear(g, symbol)) and _exists(line[0], sign):
            return g * (whole - 1) / line[0]
    for g, p in _powers(part, symbol):
        slope = derivative(g, symbol)
        if not slope.terms or not p.constant:
            continue
        raised = power(g, p.rational) if p.rational is not None else exp(p * log(g))
        if symbol not in (c := whole / raised / slope).symbols and _exists(c, sign):
            return c * raised * g / (p + 1) if sign(p + 1) else c * log(g * sign(g))
        # 1/(α + βe^{bt}) is 1/α less a multiple of g′/g.
        if p.rational == -1 and len(part) == 1 and len(groups := collect(g, symbol)) == 2:
            alpha = groups.get(frozenset())
            if alpha and symbol not in (rate := slope / (g - alpha)).symbols and _exists(rate * alpha, sign):
                return (t - log(g * sign(g)) / rate) / alpha
    # A term that is linear in the exponent may belong to the slope of the rest, as in exp(t − eᵗ).
    curved = [(atom, e) for atom, e in part if atom.kind == "exp" and not linear(atom.args[0], symbol)]
    for exponent in (exponent_of(part), exponent_of(curved)):
        if (slope := derivative(exponent, symbol)).terms:
            c = whole / exp(exponent) / slope
            if symbol not in c.symbols and _exists(c, sign):
                return c * exp(exponent)
    return None


def _powers(part: Monomial, symbol: Symbol) -> list[tuple[Form, Form]]:
    """Each (g, p) such that g^p is a factor."""
    powers = {a.args[0] if a.kind == "base" else single(a): number(e) for a, e in part if a.kind != "exp"}
    for varying, c in collect(exponent_of(part), symbol).items():
        if len(varying) == 1 and (only := next(iter(varying)))[0].kind == "log" and only[1] == 1:
            powers[only[0].args[0]] = powers.get(only[0].args[0], ZERO) + c
    return [(g, p) for g, p in powers.items() if not any(a.kind == "integral" for m in g.terms for a, _ in m)]


def _exists(factor: Form, sign: Sign) -> bool:
    try:
        return sign(factor) != 0
    except Unknown:
        return False


def antidifference(form: Form, symbol: Symbol, sign: Sign) -> tuple[Form, Form]:
    """F with F(k + 1) − F(k) equal to the terms kⁿrᵏ of the form, and the other terms."""
    found, left, k = [], [], single(symbol)
    for part, c in collect(expand(form, symbol), symbol).items():
        if not (shape := _power_and_rate(part, symbol)):
            left.append(c * of(part))
            continue
        (n, rate), growth = shape, exp(exponent_of(part))
        ratio, level = exp(rate), not sign(rate)
        wanted = [*[ZERO] * n, ONE]
        for j in range(n, -1, -1):
            degree = j + level
            weight = wanted[j] / degree if level else wanted[j] / (ratio - 1)
            found.append(c * growth * weight * power(k, degree))
            for i in range(j):
                wanted[i] -= weight * ratio * math.comb(degree, i)
    rest = total(left)
    return total(found), ZERO if vanishes(rest) else rest
