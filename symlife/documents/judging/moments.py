"""What holds of the mean and the variance of any random variable, so that one needs no definition."""

from __future__ import annotations

from collections.abc import Iterator

from symlife.documents.shapes import features_of, is_statistic
from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol

_RANDOM_LETTERS = frozenset("IJKLNSTUVWXYZ")
_TWO = build.number(2)


def identities(claim: Node) -> list[tree.Chain]:
    """An equation for each moment in the claim, and each that it leads to, in terms of simpler ones."""
    found: dict[Node, Node] = {}
    waiting = list(_moments(claim))
    while waiting:
        if (moment := waiting.pop()) not in found and (simpler := _simpler(moment)):
            found[moment] = simpler
            waiting += _moments(simpler)
    return [build.equation(moment, simpler) for moment, simpler in found.items()]


def _moments(node: Node) -> Iterator[tree.Function]:
    if isinstance(node, tree.Function) and is_statistic(node):
        yield from [node] * all(not isinstance(part, tree.Conditioned) for part in tree.walk(node))
    elif not isinstance(node, Symbol | tree.BigOperator):
        yield from (moment for child in tree.children(node) for moment in _moments(child))


def _simpler(moment: tree.Function) -> Node | None:
    match moment.name, moment.args:
        case "SD", (variable,):
            return tree.Function("sqrt", (tree.Function("Var", (variable,)),))
        case "Cov", (one, other):
            return build.plus(
                _mean(build.times(one, other)), tree.Minus(build.times(_mean(one), _mean(other)))
            )
        case "Var", (tree.Plus(terms),) if len(random := list(filter(_is_random, terms))) == 1:
            return tree.Function("Var", (random[0],))
        case "Var", (variable,) if scaled := _scaled(variable):
            return build.times(tree.Power(scaled[0], _TWO), tree.Function("Var", (scaled[1],)))
        case "Var", (variable,):
            return build.plus(
                _mean(tree.Power(variable, _TWO)), tree.Minus(tree.Power(_mean(variable), _TWO))
            )
        case "E", (tree.Plus(terms),) if tree.Dots() not in terms:
            return build.plus(*(_mean(term) if _is_random(term) else term for term in terms))
        case "E", (variable,) if scaled := _scaled(variable):
            return build.times(scaled[0], _mean(scaled[1]))
    return None


def _mean(variable: Node) -> Node:
    return tree.Function("E", (variable,))


def _scaled(variable: Node) -> tuple[Node, Node] | None:
    """The constant factor of a product or a quotient, and the rest."""
    match variable:
        case tree.Minus(operand):
            return tree.Minus(build.ONE), operand
        case tree.Quotient(top, bottom) if not _is_random(bottom):
            return tree.Quotient(build.ONE, bottom), top
        case tree.Times(factors) if 0 < len(random := list(filter(_is_random, factors))) < len(factors):
            return build.times(*(factor for factor in factors if factor not in random)), build.times(*random)
    return None


def _is_random(node: Node) -> bool:
    """Only figures, rates, moments, life functions and the letters of premiums are surely constant."""
    if is_statistic(node):
        return any(isinstance(part, tree.Conditioned) for part in tree.walk(node))
    if isinstance(node, Symbol):
        made = features_of(node)
        inside = any(isinstance(part, Symbol) and part.name in _RANDOM_LETTERS for part in tree.walk(node))
        return inside or bool(made.unknowns - {"P", "G", "pi", "a", "b", "c"})
    return isinstance(node, tree.Words | tree.Dots) or any(map(_is_random, tree.children(node)))
