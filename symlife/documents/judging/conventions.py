"""What goes without saying in a formula: its sum insured, what Z, Y and L stand for, a sum's limits."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile
from typing import TypeGuard

from symlife.documents.context import Fact, Source
from symlife.documents.judging.moments import identities
from symlife.documents.judging.views import View, with_values
from symlife.documents.shapes import features_of, is_lone, is_name, is_statistic
from symlife.notation import build, parse, to_latex, to_text, tree
from symlife.notation.tree import Chain, Node, Symbol
from symlife.theory.givens.statements import Given
from symlife.theory.reading.survey import free_letters, is_benefit, symbols

_N, _T = Symbol("n"), Symbol("t")
_USUAL_LIMITS: dict[str, list[tuple[Node, Node]]] = {
    "sum": [
        (build.ZERO, tree.Infinity()),
        (build.ONE, tree.Infinity()),
        (build.ZERO, build.plus(_N, tree.Minus(build.ONE))),
        (build.ONE, _N),
    ],
    "integral": [(build.ZERO, end) for end in (tree.Infinity(), _N, _T, build.ONE)],
}


def conventional(view: View, known: frozenset[str]) -> list[View]:
    """The views that supply what goes without saying. `known` are the names that the text has introduced."""
    moments = (
        view.as_algebra(is_statistic) if features_of(view.claim).unknowns and identities(view.claim) else None
    )
    return list(filter(None, (_as_present_values(view, known), for_an_amount(view), moments)))


def for_an_amount(view: View) -> View | None:
    """A value, a premium or a policy value on the left may be for the sum insured that starts the right."""
    left, right = view.claim.sides
    first = right.terms[0] if isinstance(right, tree.Plus) else right
    first = first.top if isinstance(first, tree.Quotient) else first
    if not (isinstance(left, Symbol) and is_benefit(left) and isinstance(first, tree.Times)):
        return None
    if not (names := list(takewhile(_is_an_amount, first.factors))):
        return None
    amount = build.times(*names)
    priced = {left, *(one for one in symbols(right) if one.name in ("P", "V") and is_benefit(one))}
    scaled = with_values(view.claim, {symbol: tree.Times((amount, symbol)) for symbol in priced})
    assert isinstance(scaled, Chain)
    return replace(
        view, claim=scaled, note=f"reading {to_text(left)} as that for a benefit of {to_text(amount)}"
    )


def _is_an_amount(node: Node) -> bool:
    made = features_of(node)
    return is_name(node) and bool(made.unknowns) and not (made.indices or made.is_random)


def _as_present_values(view: View, known: frozenset[str]) -> View | None:
    """In a moment, Z, Y and L are the insurance, the annuity and the loss that the other side values."""
    left, right = view.claim.sides
    inside = (part for moment in tree.walk(left) if is_statistic(moment) for part in symbols(moment))
    variables = {part for part in inside if part.name in ("Z", "Y", "L")}
    benefits = [one for one in symbols(right) if one.name in ("A", "a") and is_benefit(one) and one.sub]
    if len(variables) != 1 or not benefits or features_of(left).unknowns & known or is_lone(right):
        return None
    (variable,), benefit = variables, benefits[0]
    insurance, annuity = (present_value(_as(name, benefit)) for name in "Aa")
    premium = next((name for name in (r"\pi", "P") if parse(name) in symbols(right)), "")
    loss = f"{insurance} - {premium} {annuity}" * bool(insurance and annuity and premium)
    if not (value := {"Z": insurance, "Y": annuity, "L": loss}[variable.name]):
        return None
    meant = build.equation(variable, parse(value))
    stated = Fact(Given(to_latex(meant), meant), Source.STATED, subject=variable)
    return replace(view.under(stated), note=f"reading {to_text(variable)} as {to_text(meant.sides[1])}")


def _as(name: str, benefit: Symbol) -> Symbol:
    """The insurance, or the annuity, on the same status and paid in the same way."""
    if benefit != Symbol(benefit.name, benefit.sub, moment=benefit.moment, accent=benefit.accent):
        return benefit
    return Symbol(name, benefit.sub, accent="bar" if benefit.accent == "bar" else "ddot" * (name == "a"))


def present_value(benefit: Symbol) -> str:
    """The random variable whose mean the symbol is, for the level benefits on one life."""
    if benefit.name == "E" and benefit.left and benefit == Symbol("E", Symbol("x"), benefit.left):
        return f"v^{{{to_latex(benefit.left)}}} I(T_x > {to_latex(benefit.left)})"
    if benefit != Symbol(benefit.name, benefit.sub, accent=benefit.accent):
        return ""
    time = "T_x" if benefit.accent == "bar" else "K_x + 1"
    match benefit.sub:
        case tree.Joint((tree.Ranked(1, Symbol("x")), tree.Angle(term))) if benefit.name == "A":
            return rf"v^{{{time}}} I({time} \le {to_latex(term)})"
        case tree.Joint((Symbol("x"), tree.Angle(term))):
            time = rf"\min({time}, {to_latex(term)})"
        case status if status != Symbol("x"):
            return ""
    if benefit.name == "a" and benefit.accent:
        return rf"\{benefit.accent}{{a}}_{{\angl{{{time}}}}}"
    return f"v^{{{time}}}" if benefit.name == "A" else ""


def with_usual_limits(view: View) -> Iterator[View]:
    """The views in which the sums, or the integrals, that have no limits all have the same usual ones."""
    kinds = {part.kind for part in tree.walk(view.claim) if _lacks_limits(part)}
    kind = min(kinds) if len(kinds) == 1 else ""
    for lower, upper in _USUAL_LIMITS.get(kind, ()):
        if free_letters(upper) <= free_letters(view.claim):
            sides = tuple(_limited(side, lower, upper) for side in view.claim.sides)
            note = f"reading the {kind} as from {to_text(lower)} to {to_text(upper)}"
            yield replace(view, claim=replace(view.claim, sides=sides), note=note)


def _limited(node: Node, lower: Node, upper: Node) -> Node:
    node = tree.map_children(node, lambda child: _limited(child, lower, upper))
    return replace(node, lower=lower, upper=upper) if _lacks_limits(node) else node


def _lacks_limits(node: Node) -> TypeGuard[tree.BigOperator]:
    return isinstance(node, tree.BigOperator) and node.lower is None and node.upper is None
