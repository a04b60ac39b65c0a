"""Loose writing that a reader takes in one way and we may take in another. It never refutes a step."""

from __future__ import annotations

from itertools import pairwise

from symlife.documents.shapes import RATES
from symlife.notation import tree
from symlife.notation.tree import Node
from symlife.theory.reading.survey import bare_name, free_letters


def ambiguity(claim: Node) -> str:
    """What is unclear about the claim, if anything is."""
    return next(filter(None, map(_doubt, tree.walk(claim))), "")


def _doubt(node: Node) -> str:
    match node:
        case tree.Power(tree.Symbol() as base, exponent) if base.sub and _is_label(base, exponent):
            return "a superscript may be a label, and no power"
        case tree.Plus(terms) if any(
            _is_open(term) and not _is_open(later) for term, later in pairwise(terms)
        ):
            return "an integral has no differential to show where it ends"
        case tree.Evaluated(body, None, _, upper) if free_letters(upper) & free_letters(body):
            return "a letter is both the variable and its bound"
        case tree.Evaluated(_, variable) if bare_name(variable) in RATES:
            return "it takes a value at another rate of interest"
        case tree.Symbol() if tree.Infinity() in node.args and node.name in ("S", "F", "f"):
            return "a function of ∞ stands for a limit that is not written out"
        case tree.Symbol("a" | "s") if bare_name(node.upper) in ("i", "j"):
            return "a superscript may be a rate of interest"
        case tree.Symbol("f" | "F" | "S" | "s", None) if any(
            free_letters(part) & RATES for part in node.args
        ):
            return f"{node.name} may be a function of the author's own"
        case tree.Symbol() if any("d" in free_letters(part) for part in (node.sub, node.left, node.deferred)):
            return "d is a duration here, and elsewhere the rate of discount"
    return ""


def _is_label(base: tree.Symbol, exponent: Node) -> bool:
    """Nobody raises A_x to the power 1, or μ_x to the power s."""
    exponent = exponent.base if isinstance(exponent, tree.Power) else exponent
    if isinstance(exponent, tree.Number):
        return exponent.value == 1 and base.name not in ("p", "l")
    return base.name in ("A", "a", "V", "P", "mu", "e") and not isinstance(exponent, tree.Minus)


def _is_open(term: Node) -> bool:
    term = term.operand if isinstance(term, tree.Minus) else term
    return isinstance(term, tree.BigOperator) and term.kind == "integral" and term.variable is None
