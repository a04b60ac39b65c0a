"""Data that disagree only by rounding, as a column of ℓ beside a column of d may."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

from symlife.checking.questions import number, prover
from symlife.checking.rounding import MOST_EXCUSED, defining_the_model, is_a_factor
from symlife.errors import SymlifeError
from symlife.notation import build, tree
from symlife.notation.tree import Node, Number
from symlife.refuter.enclosure import decimal
from symlife.steps import Prose
from symlife.terms.setting import Tabulated
from symlife.theory.basis import Basis
from symlife.theory.givens.statements import Given, Kind, read_given

_FEWEST_ROUNDED_DIGITS = 4


def superfluous(
    givens: Sequence[Given],
    clash: Sequence[str],
    table: Tabulated | None,
    sought: Node | None = None,
    value: Callable[[Node, Iterable[Given]], Fraction | None] | None = None,
) -> tuple[Given, Prose] | None:
    """One of the clashing figures that differs from the rest only by rounding, and a note of it."""
    value = value or partial(_value, table=table)
    figures = {given: datum for given in givens if (datum := _datum(given))}
    givens = [g for g in givens if g.text in clash or g not in figures or g.kind != Kind.FACT]
    figures = {given: datum for given, datum in figures.items() if given.text in clash}
    if not any(_slack(figure) for _, figure in figures.values()):
        return None
    with suppress(SymlifeError):
        exact = defining_the_model(Basis(givens, (), table))
        figures = {given: datum for given, datum in figures.items() if given.text not in exact}
    # The figure with the fewest digits goes first, and of those the last given. A rate such as 5% stays.
    order = {
        given: (quantity == sought, len(_written(figure)), -place)
        for place, (given, (quantity, figure)) in enumerate(figures.items())
        if given.kind == Kind.FACT or _slack(figure)
    }
    for given in sorted(order, key=order.__getitem__):
        (quantity, stated), rest = figures[given], [other for other in givens if other != given]
        is_restated = any(
            q == quantity and one.places == stated.places for g, (q, one) in figures.items() if g != given
        )
        if is_restated or (implied := value(quantity, rest)) is None:
            continue
        slack = _slack(stated)
        for other in (other for other in rest if other in figures and _slack(figures[other][1])):
            if abs(implied - stated.value) <= slack:
                break
            moved = value(quantity, (_nudged(g, *figures[g]) if g == other else g for g in rest))
            slack += 0 if moved is None else abs(moved - implied)
        if 0 < abs(implied - stated.value) <= min(slack, abs(implied) * MOST_EXCUSED):
            shown = decimal(implied, max(_digits(stated), _FEWEST_ROUNDED_DIGITS) + 2)
            why = f" is not used: the other givens make it {shown}, which differs only by rounding."
            return given, (given.node, why)
    return None


def _datum(given: Given) -> tuple[Node, Number] | None:
    match given.node:
        case tree.Chain((quantity, Number() as figure), (tree.Relation("="),)):
            is_datum = given.kind == Kind.FACT or (given.kind == Kind.VALUE and figure.places > 0)
            return (quantity, figure) if is_datum else None
    return None


def _value(quantity: Node, givens: Iterable[Given], table: Tabulated | None) -> Fraction | None:
    with suppress(SymlifeError):
        basis = Basis(givens, [quantity], table)
        term, known = basis.term(quantity), prover(basis.setting)
        if known.consistent and isinstance(found := number(term, basis.setting, known), Fraction):
            return found
    return None


def _written(figure: Number) -> str:
    return str(figure.value * 10**figure.places)


def _digits(figure: Number) -> int:
    return len(_written(figure) if figure.places else _written(figure).rstrip("0"))


def _slack(figure: Number) -> Fraction:
    """Half a unit in the last place, if the figure has digits enough to have been rounded."""
    is_long = _digits(figure) >= _FEWEST_ROUNDED_DIGITS and not is_a_factor(figure.value)
    return Fraction(is_long, 2 * 10**figure.places)


def _nudged(given: Given, quantity: Node, figure: Number) -> Given:
    nudged = read_given(build.equation(quantity, build.decimal(figure.value + _slack(figure))))
    return replace(nudged, text=given.text)
