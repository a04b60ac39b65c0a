"""The checker, as the judge of each line of a worked solution."""

from __future__ import annotations

from collections.abc import Sequence

from symlife.allowance import remaining, spend
from symlife.checking.checker import Checker
from symlife.notation import build, tree
from symlife.notation.tree import Node
from symlife.steps import Prose, Step, Verdict
from symlife.terms.setting import Tabulated
from symlife.theory.givens.statements import Given

_SHARE_OF_A_STEP = 0.6  # of the work that is left
_ACCEPTED = (Verdict.PROVED, Verdict.ROUNDED)
_CONSTANTS = (tree.Symbol("e"), tree.Symbol("pi"))


class StepVerifier:
    """Arithmetic must stand without the givens."""

    def __init__(
        self, givens: Sequence[Given] = (), table: Tabulated | None = None, seconds: float = 60.0
    ) -> None:
        """`seconds` is the most work for one step."""
        self._givens, self._table, self._seconds = givens, table, seconds

    def step(self, left: Node, relation: str, right: Node, reason: Prose = ()) -> Step | None:
        parts = (part for side in (left, right) for part in tree.walk(side))
        is_numeric = all(part in _CONSTANTS for part in parts if isinstance(part, tree.Symbol))
        seconds = min(self._seconds, remaining() * _SHARE_OF_A_STEP)
        givens, table = ((), None) if is_numeric else (self._givens, self._table)
        checker = Checker(givens, table, seconds, explain=False)
        if relation == "approx":
            verdict = checker.step(left, tree.Relation(relation), right, refute=False).verdict
        else:
            verdict = (
                Verdict.PROVED if checker.proves(build.chain(left, relation, right)) else Verdict.UNDECIDED
            )
        spend()  # the checker swallows the end of an allowance, which may be the caller's
        return Step(left, relation, right, verdict, reason) if verdict in _ACCEPTED else None
