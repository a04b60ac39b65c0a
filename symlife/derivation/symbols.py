"""Terms in the symbols of a worked solution: ₜpₓ for a ratio of lives, S₀, and [F] between two ends.

The kernel has no such terms, so each passes through `spell` as a call, and is then given its shape.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from symlife import terms
from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.terms import MINUS_ONE, Alive, Life, Lives, Mul, Pow, Term
from symlife.theory.basis import Basis
from symlife.theory.reading.algebra import tidy
from symlife.theory.spelling import spell


def as_ratio(part: Term) -> tuple[Life, Term, Term] | None:
    """The life and the two ages of a probability of survival."""
    match part:
        case Mul((Lives(life, end), Pow(Alive(Lives(other, start)), power))) if (other, power) == (
            life,
            MINUS_ONE,
        ):
            return life, start, end
    return None


def survival_function(age: Term) -> Term:
    return terms.call("S", age)


def survival_slope(age: Term) -> Term:
    return terms.call("S'", age)


def density(age: Term) -> Term:
    return terms.call("f", age)


def over(top: Term, bottom: Term) -> Term:
    """A fraction that stays as it is put."""
    return terms.call("over", top, bottom)


def evaluated(function: Term, variable: Term, lower: Term, upper: Term) -> Term:
    return terms.call("between", function, variable, lower, upper)


def in_symbols(subject: Term, basis: Basis) -> Node:
    """With τ where there are decrements, and in decimals where the givens are."""
    parts = (part for given in basis.givens for part in tree.walk(given.node))
    decimals = any(isinstance(part, tree.Number) and part.places for part in parts)
    return _shaped(spell(_marked(subject), decrements=basis.causes is not None, decimals=decimals))


def _marked(part: Any) -> Any:
    if isinstance(part, Term) and (ratio := as_ratio(part)):
        life, start, end = ratio
        duration = tidy(end - start)
        return terms.ONE if duration == terms.ZERO else terms.call("p", Lives(life, start), duration)
    return terms.map_parts(part, _marked)


def _shaped(node: Node) -> Node:
    match node := tree.map_children(node, _shaped):
        case tree.Function("p", (Symbol() as lives, duration)):
            return replace(lives, name="p", left=None if duration == build.ONE else duration)
        case tree.Function("S" | "S'" | "f" as name, ages):
            return Symbol(name[0], sub=build.ZERO, primes=name.count("'"), args=ages)
        case tree.Function("over", (top, bottom)):
            return tree.Quotient(top, bottom)
        case tree.Function("between", (function, Symbol() as variable, lower, upper)):
            return tree.Evaluated(function, None if variable == Symbol("t") else variable, lower, upper)
    return node
