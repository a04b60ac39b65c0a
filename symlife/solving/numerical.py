"""An unknown constant that has no exact form: the one root of its equation, between proved bounds."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from symlife.derivation.working import significant
from symlife.errors import Inconsistent, Meaningless
from symlife.kernel import terms
from symlife.kernel.forms import INFINITE, Split, Stuck, Undefined, number
from symlife.kernel.scope import Scope
from symlife.kernel.terms import Num, Term, Var, compare
from symlife.notation import build
from symlife.notation.tree import Node
from symlife.search.pieces import pieces
from symlife.search.surveys import survey
from symlife.solving.question import INTEREST, Question
from symlife.theory.givens import Given, Statement, read_given
from symlife.theory.spelling import letter

FULL_DIGITS = 27
_MOST_DATA = 6
_NARROW = Fraction(1, 10**26)


@dataclass(frozen=True)
class Root:
    letter: str
    value: Fraction
    equation: Statement  # the given that it solves
    rest: Question  # without that given

    def question(self, digits: int = FULL_DIGITS) -> Question:
        """With the root, to so many digits, in place of its equation."""
        taken = read_given(build.equation(letter(self.letter), significant(self.value, digits)))
        return self.rest.giving((*self.rest.givens, taken))


def only_root(question: Question) -> Root | None:
    """Where the other givens turn a datum into an equation in one letter, which has just one root."""
    data = [
        statement
        for statement in question.statements
        if statement.given in question.data and statement.equation
    ]
    data.sort(key=lambda statement: not terms.letters(question.asking(_left(statement)).term) & INTEREST)
    for statement in data if len(data) <= _MOST_DATA else ():
        if statement.node == statement.given.node:
            with suppress(Split, Stuck, Undefined, Meaningless):
                if (roots := _roots(question, statement)) is not None:
                    if not roots:
                        raise Inconsistent("the equation has no root", tuple(g.text for g in question.givens))
                    return roots[0] if len(roots) == 1 else None
    return None


def _left(statement: Statement) -> Node:
    assert statement.equation
    return statement.equation[0]


def _roots(question: Question, statement: Statement) -> list[Root] | None:
    assert statement.equation
    rest, (left, right) = question.without([statement.given.text]), statement.equation
    excess = rest.asking(build.plus(left, build.minus(right)))
    if not (value := excess.value) or not value.determined or len(terms.letters(value.term)) != 1:
        return None
    (name,) = terms.letters(value.term)
    if (lower := _lower_bound(excess, Var(name))) is None:
        lower = Fraction(0)
        if not question.giving((*question.givens, _compared(name, "<=", lower))).prover.clash():
            return None
        rest = rest.giving((*rest.givens, _compared(name, ">", lower)))
    elif name not in rest.asking(left).written_letters:
        rest = rest.giving((*rest.givens, _compared(name, ">", lower)))
    found = (Root(name, root, statement, rest) for root in _crossings(value.term, name, lower))
    return [root for root in found if not root.question(12).prover.clash()]


def _compared(name: str, sign: str, bound: Fraction) -> Given:
    return read_given(build.chain(letter(name), sign, build.decimal(bound)))


def _lower_bound(question: Question, unknown: Var) -> Fraction | None:
    ranges = (part for fact in question.basis.setting.ranges for part in terms.walk(fact.condition))
    bounds = sorted({part.value for part in ranges if isinstance(part, Num)}, reverse=True)
    return next((bound for bound in bounds if question.prover.prove(compare(unknown, ">", bound))), None)


def _crossings(function: Term, name: str, lower: Fraction) -> Iterator[Fraction]:
    """All the roots above a bound. Raises `Stuck` unless the sign is proved everywhere else."""
    for piece in pieces(function, Var(name), number(lower), INFINITE, Scope()):
        found, beyond = survey(piece.core) or ((), None)
        stretches = list(found)
        signed = [stretch for stretch in stretches if stretch.sign]
        is_wide = any(not sign and end - start > _NARROW * (end + 1) for start, end, sign in stretches)
        if beyond is None or is_wide or not signed or beyond not in (0, signed[-1].sign):
            raise Stuck("the roots were not told apart")
        for before, after in pairwise(signed):
            if before.sign == after.sign:
                raise Stuck("it may touch 0 without crossing")
            yield (before.upper + after.lower) / 2
