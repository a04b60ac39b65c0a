"""The lines of a proof, which are written only when they are looked at, in whichever process that is."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from contextvars import Context
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

from symlife.allowance import OutOfWork, allowed
from symlife.checking import cache
from symlife.checking.asked import Asked
from symlife.errors import SymlifeError, faults
from symlife.steps import Step

if TYPE_CHECKING:
    from symlife.checking.questions import Question
    from symlife.notation.tree import Node
    from symlife.terms.setting import Tabulated


@dataclass(frozen=True)
class ProofLines(Sequence[Step]):
    """It holds the givens as text and tree, so that it is loaded from the cache without the theory."""

    claim: Node
    givens: tuple[tuple[str, Node], ...]
    table: Tabulated | None
    supposed: tuple[str, Node] | None
    seconds: float

    @classmethod
    def of(cls, question: Question, seconds: float) -> ProofLines:
        """The question still has its theorem. No copy keeps that, and so a copy proves it again."""
        givens = tuple((given.text, given.node) for given in question.givens)
        supposed = (question.supposed.text, question.supposed.node) if question.supposed else None
        lines = cls(question.claim, givens, question.table, supposed, float(seconds))
        vars(lines)["_question"] = question
        return lines

    @property
    def asked(self) -> Asked:
        from symlife.theory.givens.statements import Given

        givens = tuple(Given(*pair) for pair in self.givens)
        return Asked(self.claim, givens, self.table, self.supposed and Given(*self.supposed))

    @cached_property
    def _steps(self) -> tuple[Step, ...]:
        # With an allowance of their own, they are the same whenever they are asked for.
        return Context().run(cache.recalled, ("lines", self.asked.key, self.seconds), self._written)

    def _written(self) -> tuple[Step, ...]:
        from symlife.checking.proof_lines import lines_of
        from symlife.checking.questions import Question

        with suppress(OutOfWork, SymlifeError, *faults()):
            with allowed(self.seconds):
                question = vars(self).pop("_question", None) or Question(**vars(self.asked))
                theorem = question.theorem
            with allowed(self.seconds):
                return lines_of(question, theorem) if theorem else ()
        return ()

    @overload
    def __getitem__(self, index: int) -> Step: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Step]: ...
    def __getitem__(self, index: int | slice) -> Step | Sequence[Step]:
        return self._steps[index]

    def __len__(self) -> int:
        return len(self._steps)

    def __reduce__(self) -> tuple[Any, ...]:
        return ProofLines, (self.claim, self.givens, self.table, self.supposed, self.seconds)
