"""Kernel terms as SymPy expressions."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import sympy

from symlife import terms
from symlife.notation.tree import OWN
from symlife.prover.toolkit import HYPERGEOMETRIC
from symlife.terms import Condition, Term

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "abs": sympy.Abs,
    "min": sympy.Min,
    "max": sympy.Max,
    "erfcinv": lambda z: sympy.erfinv(1 - z),  # SymPy cannot evaluate its own erfcinv
    "LambertWm1": lambda z: sympy.LambertW(z, -1),
    "integroexp": lambda j, s, z: sympy.meijerg([], [s] * (j + 1), [0] + [s - 1] * (j + 1), [], z),
    "imdigamma": lambda v, u: sympy.im(sympy.polygamma(0, u + sympy.I * v), evaluate=False),
    "imE1": lambda v, u: sympy.im(sympy.exp(sympy.I * v) * sympy.E1(u + sympy.I * v), evaluate=False),
}
_OPERATORS = {terms.Integral: sympy.Integral, terms.Sum: sympy.Sum, terms.Product: sympy.Product}


def to_sympy(subject: Term | Condition, symbols: Mapping[str, Any] | None = None) -> Any:
    """Each letter becomes its entry in `symbols`, or else a plain Symbol of the same name."""
    known = symbols or {}

    def convert(part: Term | Condition) -> Any:
        return to_sympy(part, known)

    match subject:
        case terms.Num(value):
            return sympy.Rational(value.numerator, value.denominator)
        case terms.Constant(name):
            return sympy.oo if name == "oo" else sympy.pi
        case terms.Var(name):
            name = name if name in known else name.removeprefix(OWN)
            return known[name] if name in known else sympy.Symbol(name)
        case terms.Add(parts):
            return sympy.Add(*map(convert, parts))
        case terms.Mul(parts):
            return sympy.Mul(*map(convert, parts))
        case terms.Pow(base, exponent):
            return sympy.Pow(convert(base), convert(exponent))
        case terms.Call(name, args):
            return _call(name, [convert(arg) for arg in args])
        case terms.Alive(lives):
            return convert(lives)
        case terms.Cases(branches):
            return sympy.Piecewise(*((convert(value), convert(when)) for when, value in branches))
        case terms.Compare(left, sign, right):
            return sympy.Rel(convert(left), convert(right), "==" if sign == "=" else sign)
        case terms.And(parts):
            return sympy.And(*map(convert, parts))
        case terms.Or(parts):
            return sympy.Or(*map(convert, parts))
        case terms.Integral() | terms.Sum() | terms.Product() | terms.Derivative() | terms.Limit():
            return _binder(subject, known)
    raise ValueError(f"{type(subject).__name__} has no SymPy form")


def _call(name: str, args: list[Any]) -> Any:
    if name in HYPERGEOMETRIC:
        upper = HYPERGEOMETRIC[name][0]
        return sympy.hyper(args[:upper], args[upper:-1], args[-1])
    return (_FUNCTIONS.get(name) or getattr(sympy, name))(*args)


def _binder(
    binder: terms.Integral | terms.Sum | terms.Product | terms.Derivative | terms.Limit,
    known: Mapping[str, Any],
) -> Any:
    taken = terms.letters(binder) | {symbol.name for symbol in known.values()}
    choices = [binder.variable.name.partition("#")[0], *"sur", *(f"s_{n}" for n in range(len(taken) + 1))]
    variable = sympy.Symbol(next(name for name in choices if name not in taken))
    body = to_sympy(binder.body, {**known, binder.variable.name: variable})
    if isinstance(binder, terms.Derivative):
        return sympy.Subs(sympy.Derivative(body, variable), variable, to_sympy(binder.at, known))
    if isinstance(binder, terms.Limit):
        side = {1: "+", -1: "-", 0: "+-"}[binder.side]
        return sympy.Limit(body, variable, to_sympy(binder.point, known), side)
    bounds = to_sympy(binder.lower, known), to_sympy(binder.upper, known)
    return _OPERATORS[type(binder)](body, (variable, *bounds))
