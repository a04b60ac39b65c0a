"""Data that disagree only by rounding, as a column of ℓ beside a column of d may."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from symlife.notation import build, tree
from symlife.notation.tree import Node
from symlife.solving.question import Question, as_datum
from symlife.solving.working.figures import Figure
from symlife.steps import Prose
from symlife.theory.givens.statements import Given, Kind, read_given

_FEWEST_ROUNDED_DIGITS = 4


def reconciled(question: Question, clash: tuple[str, ...]) -> tuple[Question, Prose] | None:
    """The question without one figure that differs from the rest only by rounding, and a note of it."""
    figures = {
        statement.given: (datum[0], datum[1])
        for statement in question.statements
        if statement.given.text in clash
        and statement.kind == Kind.FACT
        and statement.node == statement.given.node
        if (datum := as_datum(statement)) and isinstance(datum[1], tree.Number)
    }
    others = question.without(given.text for given in question.data if given.text not in clash)
    # The figure with the fewest digits goes first, and of those the last given.
    order = {given: (len(_written(figure)), -at) for at, (given, (_, figure)) in enumerate(figures.items())}
    for given in sorted(figures, key=lambda given: (figures[given][0] == question.find.node, order[given])):
        quantity, stated = figures[given]
        rest = others.without([given.text]).asking(quantity)
        if not (implied := _figure(rest)) or implied.number is None:
            continue
        slack = _slack(stated)
        for other in figures.keys() - {given}:
            moved = _figure(rest.giving(_nudged(g, *figures[g]) if g == other else g for g in rest.givens))
            slack += abs(moved.number - implied.number) if moved and moved.number is not None else 0
        if 0 < abs(implied.number - stated.value) <= slack:
            shown = implied.exact(12) or implied.rounded(_digits(stated) + 2)
            note = (
                given.node,
                " is not used: the other givens make it ",
                shown,
                ", which differs only by rounding.",
            )
            return question.without([given.text]), note
    return None


def _figure(question: Question) -> Figure | None:
    value = None if question.prover.clash() else question.value
    return Figure.of(value.term, question.basis.setting) if value and value.determined else None


def _written(figure: tree.Number) -> str:
    return str(figure.value * 10**figure.places)


def _digits(figure: tree.Number) -> int:
    return len(_written(figure) if figure.places else _written(figure).rstrip("0"))


def _slack(figure: tree.Number) -> Fraction:
    """Half a unit in the last place, if the figure has digits enough to have been rounded."""
    return Fraction(1, 2 * 10**figure.places) if _digits(figure) >= _FEWEST_ROUNDED_DIGITS else Fraction(0)


def _nudged(given: Given, quantity: Node, figure: tree.Number) -> Given:
    nudged = read_given(build.equation(quantity, build.decimal(figure.value + _slack(figure))))
    return replace(nudged, text=given.text)
