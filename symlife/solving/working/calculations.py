"""Checked chains that end at a figure, and how they are set out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from symlife.checking.step_verifier import StepVerifier
from symlife.explaining.chains import CheckedChain
from symlife.notation import to_latex, tree
from symlife.notation.tree import Node
from symlife.render.aligning import prose_width
from symlife.render.breaking import width
from symlife.render.page import Working
from symlife.solving.question import Question
from symlife.solving.working.figures import Figure, radicals
from symlife.solving.working.formula_library import is_arithmetic
from symlife.solving.working.quantities import leaves
from symlife.steps import Prose, Step

LONGEST_ANSWER, LONGEST_FORMULA = 100, 1000  # characters of LaTeX
_ROW_WITH_REASON, _ROW, _ROW_AND_REASON = 17.0, 24.0, 31.0  # em


def verifier(question: Question) -> StepVerifier:
    return StepVerifier(question.givens, question.table)


class Calculation(CheckedChain):
    """A chain that is checked under the givens of a question."""

    def __init__(self, question: Question, start: Node, steps: Iterable[Step] = ()) -> None:
        super().__init__(verifier(question), start, list(steps))

    def finish(self, answer: Figure, digits: int, reason: Prose = ()) -> bool:
        """End at the answer: exactly where that is simpler than what stands, and as a decimal."""
        exact = answer.shown(LONGEST_ANSWER)
        if exact and self._is_as_good_as(exact):
            return True
        if exact and (answer.is_plain(digits) or (self.is_exact and self._is_improved_by(exact, answer))):
            if not self.arrive(exact, reason):
                return False
            reason = ()
        return bool(exact and answer.is_plain(digits)) or self.arrive(
            answer.rounded(digits), reason, exact=False
        )

    def _is_as_good_as(self, formula: Node) -> bool:
        """(1 − a)(1 − b) needs no step to (a − 1)(b − 1), nor a sum over a table one to its 60 terms in i."""
        own, end = set(leaves(formula)), self.end
        if self.steps and len(to_latex(formula)) > LONGEST_FORMULA:
            return True
        is_alike = (
            bool(own and self.steps and self.is_exact) and set(leaves(end)) == own and is_arithmetic(end)
        )
        return is_alike and len(to_latex(end)) <= len(to_latex(formula))

    def _is_improved_by(self, exact: Node, answer: Figure) -> bool:
        is_symbolic = any(leaves(self.end))
        is_shorter = len(to_latex(exact)) < 0.7 * len(to_latex(self.end)) and radicals(exact) <= 1
        return answer.is_rational or is_symbolic or is_shorter


def working(groups: Iterable[Sequence[Step]], boxed: bool = False) -> Working:
    """The chains as they are set out: sides share a row while it stays short and has one reason."""
    chains = [chain for steps in groups for chain in Working(tuple(steps)).chains()]
    last = len(chains) - 1 if boxed else -1
    return Working(tuple(row for at, chain in enumerate(chains) for row in _rows(chain, at == last)), boxed)


def _rows(chain: Sequence[Step], boxed: bool) -> Iterator[Step]:
    rows: list[list[Step]] = []
    for step in chain:
        row = rows[-1] if rows else []
        if (
            row
            and not boxed
            and not step.reason
            and _width([*row, step]) <= min(_ROW_WITH_REASON if row[0].reason else _ROW, _room(row[0].reason))
        ):
            row.append(step)
        else:
            rows.append([step])
    left = chain[0].left
    for first, *others in rows:
        sides = tuple(step.right for step in (first, *others) if step.right)
        right = (
            tree.Chain(sides, tuple(tree.Relation(step.relation) for step in others))
            if others
            else first.right
        )
        yield Step(left, first.relation, right, first.verdict, first.reason)
        left = right


def _width(steps: list[Step]) -> float:
    return sum(width(to_latex(step.right)) + 1.3 for step in steps if step.right)


def _room(reason: Prose) -> float:
    return _ROW_AND_REASON - prose_width(reason)
