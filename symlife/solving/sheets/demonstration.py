"""The solution of a part that reads "Show that …"."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

from symlife.checking.checker import Checker
from symlife.errors import SymlifeError
from symlife.notation import build, to_latex
from symlife.render import proofs
from symlife.render.page import Block, Givens, Paragraph, Working
from symlife.render.terminal import prose
from symlife.solving.answer import DEFAULT_DIGITS, Answer
from symlife.solving.question import Question
from symlife.solving.working.calculations import verifier
from symlife.solving.working.quantities import leaves
from symlife.steps import Step, Verdict

_HOLDS = (Verdict.PROVED, Verdict.ROUNDED)


class Demonstration:
    """The claim stands where a question has what is to be found."""

    def __init__(self, question: Question, timeout: float) -> None:
        self.question, self._timeout = question, timeout
        checker = Checker(question.givens, question.table, timeout)
        self._steps = checker.statement(question.find.node, question.find.text)
        if checker.error and not checker.clash:
            raise checker.error
        if any(step.verdict in (Verdict.GIVEN, Verdict.UNREADABLE) for step in self._steps):
            raise SymlifeError(
                f"{question.find.text} is no claim", hint="what is to be shown has =, < or ≤ in it"
            )
        self.verdict = max((step.verdict for step in self._steps), key=list(Verdict).index)

    @property
    def holds(self) -> bool:
        return self.verdict in _HOLDS

    @cached_property
    def calculation(self) -> Answer | None:
        """The left side worked out, where the right one is a figure or a formula of the law."""
        step, question = self._steps[0], self.question
        if len(self._steps) > 1 or not self.holds or step.relation not in ("=", "approx"):
            return None
        if not step.left or not step.right:
            return None
        question = question.asking(step.left)
        if any(leaves(step.right)) and not question.basis.laws:
            return None
        digits = max(DEFAULT_DIGITS, len(str(getattr(step.right, "value", 0)).partition("/")[0]) + 1)
        answer = Answer(question, self._timeout, min(digits, 20))
        return answer if len(answer.steps) > 1 else None

    def blocks(self) -> Iterator[Block]:
        if self.calculation:
            yield from self._calculated(self.calculation, self._steps[0])
            return
        yield self._givens()
        if not self.holds:
            yield Paragraph((f"This cannot be set as it stands: the claim is {self.verdict}.",))
        for step in self._steps:
            lines = tuple(step.proof.lines) if step.proof else ()
            if step.verdict != Verdict.PROVED or not step.proof:
                yield from proofs.argument(step)
            elif len(lines) > 1:
                yield Working(lines)
            else:
                yield Working((replace(step, reason=(step.proof.reason,)),))
        yield from [Paragraph(("as required.",), "∎")] * self.holds

    def _calculated(self, answer: Answer, claim: Step) -> Iterator[Block]:
        """Yield the working of the left side, led on to the right side as the claim has it."""
        blocks = [replace(each, boxed=False) if isinstance(each, Working) else each for each in shown(answer)]
        at, last = max((at, each) for at, each in enumerate(blocks) if isinstance(each, Working))
        end, wanted = last.steps[-1], claim.right or build.ZERO
        is_reached = any(step.right == wanted for step in answer.steps)
        if claim.verdict == Verdict.ROUNDED and not is_reached:
            yield from (*blocks, Paragraph(("which is ", wanted, " to the digits stated."), "∎"))
            return
        if not is_reached:
            link = (
                end.relation == "="
                and end.left
                and verifier(self.question).step(end.left, "=", wanted, end.reason)
            )
            steps = (*last.steps[:-1], link) if link else (*last.steps, replace(claim, reason=()))
            blocks[at : at + 1] = self._givens(), Working(steps)
        yield from (*blocks, Paragraph(("as required.",), "∎"))

    def _givens(self) -> Givens:
        return Givens(
            tuple(given.node for given in self.question.givens), "", self.question.source, afresh=True
        )

    def to_dict(self) -> dict[str, Any]:
        lines = (line for step in self._steps if step.proof for line in step.proof.lines)
        steps = self.calculation.steps if self.calculation else lines
        return {
            "show": self.question.find.text,
            "verdict": str(self.verdict),
            "steps": [
                {
                    "latex": to_latex(build.chain(step.left, step.relation, step.right)),
                    "reason": prose(step.reason),
                }
                for step in steps
                if step.left and step.right
            ],
        }


def shown(answer: Answer) -> list[Block]:
    """Return the solution as it stands on a sheet, whose question has stated the givens."""
    return list(answer._blocks(lead="", brief=True))
