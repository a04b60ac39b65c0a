"""Where a printed form would be read back as something else, and so needs a bracket or a sign."""

from __future__ import annotations

import re
from dataclasses import replace

from symlife.notation import tree as t
from symlife.notation.reading.statuses import LIVES, is_letter
from symlife.notation.tree import Node


def is_open(node: Node) -> bool:
    """Whether a factor after this one would be read as a part of it."""
    if isinstance(node, t.BigOperator):
        return node.kind != "integral" or node.variable is None
    return isinstance(node, t.Derivative | t.Limit) or (isinstance(node, t.Symbol) and node.rate is not None)


def is_states(label: str) -> bool:
    return bool(re.fullmatch(r"[\dijkl][\dijkl.]|(?:\d+|[ijkl]),(?:\d+|[ijkl])", label))


def is_life(part: Node) -> bool:
    return is_letter(part.part if isinstance(part, t.Ranked) else part, LIVES)


def is_term_insurance(node: t.Symbol) -> bool:
    match node:
        case t.Symbol(sub=t.Joint((t.Ranked(1, first), t.Angle())), upper=None, label="", primes=0):
            return not isinstance(first, t.Joint)
    return False


def takes_power(base: t.Symbol, exponent: Node) -> bool:
    """Whether the exponent can stand on the symbol itself, and not be taken for one of its marks."""
    if base != t.Symbol(base.name, base.sub, accent=base.accent) or len(base.name.split()) > 1:
        return False
    if isinstance(exponent, t.Words) or (base.name in "PVL" and not isinstance(exponent, t.Number)):
        return False
    is_a_part = isinstance(exponent, t.Quotient) or (isinstance(exponent, t.Number) and exponent.places > 0)
    if base.name in ("i", "d") and is_a_part:
        return False
    is_digit = isinstance(exponent, t.Number) and exponent.value in range(2, 10)
    if base.sub is None:
        return is_digit or (base.name not in ("mu", *"PVLpqlTDSFf") and replace(base, accent="") == base)
    if isinstance(exponent, t.Number) and exponent.value in range(10, 100) and not exponent.places:
        return base.name in ("p", "q") and not isinstance(base.sub, t.Joint)  # it may be a pair of states
    return not isinstance(base.sub, t.Joint) and (
        is_digit or is_letter(exponent, "tsnk" if base.name == "p" else "tk")
    )


def starts_with_numeral(node: Node) -> bool:
    while isinstance(node, t.Power):
        node = node.base
    return isinstance(node, t.Number) or (
        isinstance(node, t.Function) and node.name == "factorial" and isinstance(node.args[0], t.Number)
    )


def could_take_arguments(node: Node, bracket: Node) -> bool:
    """Whether a bracket straight after this factor might be read as its arguments."""
    base = node.base if isinstance(node, t.Power) else node
    if not isinstance(base, t.Symbol) or base.args:
        return False
    return base.name in (
        "mu",
        "Gamma",
        "sigma",
        "Phi",
        "zeta",
        "psi",
        "Lambda",
        "phi",
        "Psi",
        *"SFfEVPIlTKgGHMspqev",
    ) or (bool(base.primes or base.accent) or not isinstance(bracket, t.Plus))
