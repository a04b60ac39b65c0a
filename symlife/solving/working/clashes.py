"""Why givens clash, as a lecturer would show it. The prover has already shown that they do."""

from __future__ import annotations

from fractions import Fraction

from symlife.notation import build
from symlife.notation.tree import Node
from symlife.solving.evaluation import to_the_end
from symlife.solving.question import Question, as_datum
from symlife.solving.sheets.wording import listed
from symlife.solving.working.figures import Figure, value_of
from symlife.solving.working.quantities import Quantity, leaves, map_leaves
from symlife.solving.working.rearranging import isolate
from symlife.solving.working.route import Map
from symlife.solving.working.search_problem import SearchProblem
from symlife.steps import Prose
from symlife.terms import Num
from symlife.theory.givens.statements import read_given
from symlife.theory.reading.algebra import whole_number
from symlife.theory.spelling import letter

_SHARES, _COUNTS = ("p", "q", "S", "F", "Pr"), ("l", "d")
_MOST_DATA = 12


def explained(question: Question, clash: tuple[str, ...]) -> Prose:
    narrow = question.without(given.text for given in question.data if given.text not in clash)
    if len(narrow.data) > _MOST_DATA:
        return ()
    misread = _too_few_decrements(narrow) or _constant_force(narrow)
    return misread or _another_value(narrow) or _positive(narrow) or _out_of_range(narrow)


def _positive(question: Question) -> Prose:
    names = sorted(
        frozenset().union(*(law.parameters for law in question.basis.laws)) & question.sought_letters
    )
    return ("In a law, ", *listed(list(map(letter, names))), " must be positive.") if names else ()


def _too_few_decrements(question: Question) -> Prose:
    count = whole_number(question.basis.causes)
    if not count or question.table or any("decrement" in one.text for one in question.givens):
        return ()
    more = f"{count + 1} decrements"
    if question.giving((*question.givens, read_given(more))).prover.clash():
        return ()
    return (f'There are taken to be {count} decrements. If there are more, give "{more}".',)


def _constant_force(question: Question) -> Prose:
    hints = [reading for reading in question.basis.readings if "write CFM" in reading]
    return (f"{hints[0][0].upper()}{hints[0][1:]}.",) if hints else ()


def _another_value(question: Question) -> Prose:
    for statement in reversed(question.statements):
        if statement.given in question.data and (datum := as_datum(statement)):
            rest = question.without([statement.given.text]).asking(datum[0])
            figure = None if rest.prover.clash() else to_the_end(rest)
            if figure and figure.number is not None:
                source = "The table makes " if question.table and not rest.data else "The others make "
                return source, figure.stated(datum[0]), "."
    return ()


def _out_of_range(question: Question) -> Prose:
    """The first probability or count to leave its range, on the way to the answer."""
    scene = SearchProblem(question)
    values: dict[Quantity, Fraction] = {}
    for quantity, move in (
        Map(scene, list(map(scene.read, leaves(question.find.node)))).route() or {}
    ).items():
        subject, formula = scene.spell(quantity), scene.stated.get(quantity, (None,))[0]
        if len(move.equations) == 1:
            formula = isolate(subject, *move.equations[0].equation(scene).sides)
        if formula is None or (value := _worked(formula, scene, values)) is None:
            return ()
        values[quantity], name = value, quantity.shape.name if quantity.slots else ""
        if move.equations and name in (*_SHARES, *_COUNTS) and (value < 0 or (value > 1 and name in _SHARES)):
            figure = Figure.of(Num(value), question.basis.setting)
            fault = "negative" if value < 0 else "more than 1"
            return "They would make ", figure.stated(subject, formula), f", which is {fault}."
    return ()


def _worked(formula: Node, scene: SearchProblem, values: dict[Quantity, Fraction]) -> Fraction | None:
    if not all(scene.read(leaf) in values for leaf in leaves(formula)):
        return None
    return value_of(map_leaves(formula, lambda leaf: build.number(values[scene.read(leaf)])))
