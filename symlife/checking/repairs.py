"""Small edits that would mend a refuted step. One is offered only if the kernel proves it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import islice

from symlife import allowance
from symlife.checking import rounding
from symlife.checking.asked import Asked
from symlife.checking.counterexamples import described
from symlife.checking.questions import Question
from symlife.checking.slips import Sides, mended_claims
from symlife.errors import SymlifeError, faults
from symlife.notation.tree import (
    Chain,
    Dots,
    Node,
    Relation,
    walk,
)
from symlife.refuter.enclosure.evaluation import FAILURES
from symlife.refuter.enclosure.signs import Value
from symlife.refuter.refutation import Witness, World
from symlife.steps import Counterexample, Prose
from symlife.terms import ZERO, Compare, Condition, Num, Term

MAX_TRIES = 400

_MOST_SERIES = 30  # each is read anew, and that is slow
_NEAR = Fraction(1, 200)  # sides further apart than this share are not right to the digits printed


@dataclass(frozen=True)
class Repair:
    words: Prose
    claim: Chain
    against: Counterexample | None = None  # to the claim as it was


def repair(left: Node, relation: Relation, right: Node, proves: Callable[[Node], bool]) -> Prose:
    """How the step can be mended by one small edit, in words; or nothing."""
    found = _first_repair(Chain((left, right), (relation,)), (True, True), proves)
    return found.words if found else ()


def mend(asked: Asked, sides: Sides, copied: Node | None = None) -> Repair | None:
    """The repair of a false claim, or of a series that cannot be read, on a side that may be wrong.

    `copied` is the formula from which its figures and symbols were taken.
    """
    claim = asked.claim
    assert isinstance(claim, Chain)

    def holds(edited: Node) -> bool:
        with suppress(SymlifeError):
            return Question(edited, asked.givens, asked.table).quick_theorem is not None
        return False

    with suppress(allowance.OutOfWork, *faults()):
        try:
            question = Question(claim, asked.givens, asked.table)
        except SymlifeError:
            left, right = (Dots() in walk(side) for side in claim.sides)
            return _first_repair(claim, (left, right), holds, _MOST_SERIES)
        with suppress(SymlifeError):
            if (found := question.witness) and (
                one := _first_repair(claim, sides, mender(question, found), copied=copied)
            ):
                return replace(one, against=described(found))
    return None


def _first_repair(
    claim: Chain,
    sides: Sides,
    proves: Callable[[Node], bool],
    most: int = MAX_TRIES,
    copied: Node | None = None,
) -> Repair | None:
    with suppress(allowance.OutOfWork):
        for words, mended in islice(mended_claims(claim, sides, copied), most):
            allowance.spend()
            if proves(mended):
                return Repair(("it is proved ", *words), mended)
    return None


def mender(question: Question, found: Witness) -> Callable[[Node], bool]:
    """The test of an edited claim. Most edits already fail in the counterexample, which is quick to see."""
    world = World(found.setting, found.model)

    @cache  # an edit leaves one side as it was
    def value(side: Term) -> Value:
        return world.value(found.setting.unfold(side))

    term = cache(question.basis.term)

    def compared(claim: Node) -> Condition:
        if isinstance(claim, Chain) and claim.relations[0].sign == "=":
            return Compare(term(claim.sides[0]), "=", term(claim.sides[1]))
        return question.basis.condition(claim)

    is_inexact = rounding.has_rounding(question)

    def is_mended(claim: Node) -> bool:
        with suppress(SymlifeError), suppress(*FAILURES):
            condition, differ = compared(claim), False
            if isinstance(condition, Compare) and condition.sign == "=":
                left, right = value(condition.left), value(condition.right)
                with suppress(*FAILURES):  # two enclosures of one number have no order
                    differ = bool(world.evaluator.order(left, right))
                if differ and not (is_inexact and is_near(condition)):
                    return False
            edited = Question(claim, question.givens, question.table, question.supposed)
            return bool(rounding.excuse(edited)) if differ else edited.holds()
        return False

    def is_near(equation: Compare) -> bool:
        ratio = equation.left / equation.right
        low, high = (value(ratio - Num(1 + gap)) for gap in (-_NEAR, _NEAR))
        return world.evaluator.order(low, value(ZERO)) != world.evaluator.order(high, value(ZERO))

    return is_mended
