"""Small edits that would mend a refuted step. One is offered only if the kernel proves it."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import islice

from flint import arb

from symlife import allowance
from symlife.checking import rounding
from symlife.checking.asked import Asked
from symlife.checking.counterexamples import described
from symlife.checking.questions import Question
from symlife.checking.repairing.slips import Sides, mended_claims
from symlife.errors import SymlifeError, faults
from symlife.notation.tree import (
    Chain,
    Dots,
    Minus,
    Node,
    Number,
    Plus,
    Power,
    Quotient,
    Relation,
    Times,
    walk,
)
from symlife.records import record
from symlife.refuter.enclosure import balls
from symlife.refuter.enclosure.evaluation import FAILURES
from symlife.refuter.enclosure.forms import Form
from symlife.refuter.enclosure.precision import working_precision
from symlife.refuter.refutation import Witness, World
from symlife.search.models.ball_arithmetic import BITS, order
from symlife.search.models.estimates import Estimator
from symlife.steps import Counterexample, Prose

MAX_TRIES = 400

_MOST_SERIES = 30  # each is read anew, and that is slow
_ZERO = Number(Fraction(0))
_MOST_POWER = 1000
_NEAR = 0.005  # sides further apart than this share are not right to the digits printed


@record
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
    value, is_inexact = _valuation(question, found), rounding.has_rounding(question)

    misled = False  # by an edit that holds in the counterexample alone, as others then will

    def is_mended(claim: Node) -> bool:
        nonlocal misled
        sign, is_near = None, False
        if isinstance(claim, Chain) and claim.relations[0].sign == "=":
            left, right = map(value, claim.sides)
            sign, is_near = order(left, right), is_inexact and abs(left - right) < abs(right) * _NEAR
            if (sign and not is_near) or not (left == right or (left - right).is_finite()):
                return False
            if left == right == 0 and _ZERO not in claim.sides:  # as an event that cannot happen makes them
                return False
        with suppress(SymlifeError):
            edited = question.about(claim)
            if is_near and rounding.excuse(edited):
                return True
            if not sign and not (misled and edited.at_a_glance() is False):
                misled = True
                return edited.holds()
        return False

    return is_mended


def _valuation(question: Question, found: Witness) -> Callable[[Node], arb]:
    """The value of a formula in the counterexample, or NaN. An edit leaves most parts as they were."""
    world, estimator = World(found.setting, found.model), Estimator(found.setting, found.model)

    @cache
    def as_a_whole(node: Node) -> arb:
        with suppress(SymlifeError, *FAILURES):
            if (estimate := estimator.value(term := question.basis.term(node))) is not None:
                return estimate
            exact = world.value(found.setting.unfold(term))
            return next(balls.refinements(exact)) if isinstance(exact, Form) else arb(exact)
        return arb.nan()

    @cache
    def by_parts(node: Node) -> arb:
        match node:
            case Plus(terms):
                return sum(map(by_parts, terms), arb(0))
            case Times(factors):
                return math.prod(map(by_parts, factors), start=arb(1))
            case Minus(operand):
                return -by_parts(operand)
            case Quotient(top, bottom):
                return by_parts(top) / by_parts(bottom)
            case Power(base, Number(value)) if value.denominator == 1 and value < _MOST_POWER:
                return by_parts(base) ** value.numerator
        return as_a_whole(node)

    def value(side: Node) -> arb:
        with working_precision(BITS):
            return by_parts(side)

    # The parts of a series with dots, or of g(t), mean nothing apart.
    sides = question.claim.sides if isinstance(question.claim, Chain) else ()
    return value if all(order(value(side), as_a_whole(side)) == 0 for side in sides) else as_a_whole
