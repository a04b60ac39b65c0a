"""The givens that matter."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress

from symlife.errors import SymlifeError
from symlife.solving.question import Question
from symlife.solving.working.route import Route
from symlife.solving.working.search_problem import SearchProblem
from symlife.theory.givens.statements import Kind


def narrowed(question: Question, choices: Iterable[Iterable[str]] | None = None) -> Question:
    """The question with the first choice of givens that leaves its answer as it is."""
    if question.basis.statistics or question.value is None:
        return question
    optional = {
        each.given.text for each in question.statements if each.kind not in (Kind.ASSUMPTION, Kind.RANGE)
    }
    for texts in [question.value.givens] if choices is None else choices:
        narrow = question.without(optional.difference(texts))
        if narrow == question:
            break
        with suppress(SymlifeError):
            if narrow.value and narrow.value.term == question.value.term:
                return narrow
    return question


def givens_on(route: Route, scene: SearchProblem) -> Iterator[set[str]]:
    """The givens that the route uses, and then those with all that the prover used."""
    question = scene.question
    proved_from = set(question.value.givens if question.value else ())
    texts = {scene.stated[quantity][1] for quantity in route if quantity in scene.stated}
    texts |= {use.formula.given for move in route.values() for use in move.equations}
    if all(move.equations or scene.is_at_hand(quantity) for quantity, move in route.items()):
        texts |= proved_from - {given.text for given in question.data}
        yield texts
        yield texts | scene.ending
    yield texts | proved_from
