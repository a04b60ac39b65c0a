"""The least whole number with some property is found by trying each in turn."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from symlife.checking.questions import prover
from symlife.errors import Inconsistent, Meaningless
from symlife.notation import build
from symlife.solving.consistency import agrees
from symlife.solving.question import Question
from symlife.theory.givens.statements import read_given
from symlife.theory.models.least import Least

_MOST = 200


class Tried(NamedTuple):
    least: Least
    rest: Question  # without the given that asks for the least
    counts: tuple[int, ...]  # those that were tried, of which only the last passed

    def at(self, count: int) -> Question:
        value = read_given(build.equation(self.least.letter, build.number(count)))
        return self.rest.giving((*self.rest.givens, value))


def tried_in_turn(question: Question) -> Tried | None:
    """None if no least number is asked for, or if the test cannot be told at some number."""
    if not (least := question.basis.extension(Least)):
        return None
    tried, table = Tried(least, question.without([least.given.text]), ()), question.table
    for count in range(table.first_age if table and least.letter.name in ("x", "y") else 0, _MOST):
        if not _is_ruled_out((trial := tried.at(count)).asking(least.test.sides[0])):
            tried = tried._replace(counts=(*tried.counts, count))
            if (holds := agrees(least.test, trial)) is not False:
                return tried if holds else None
    return None


def _is_ruled_out(trial: Question) -> bool:
    """By the letter's range, or since the test has no meaning there."""
    with suppress(Inconsistent, Meaningless):
        return not prover(replace(trial.basis.setting, facts=(), definitions=())).consistent
    return True
