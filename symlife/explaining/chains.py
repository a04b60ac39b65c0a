"""Checked working: a chain of equal formulas, which holds only the lines that a verifier accepts."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Protocol

from symlife.notation import build, to_latex, tree
from symlife.notation.tree import Node
from symlife.steps import Prose, Step, Verdict


class Verifier(Protocol):
    def step(self, left: Node, relation: str, right: Node, reason: Prose = ()) -> Step | None:
        """Return the step, if the checker accepts it."""


@dataclass
class CheckedChain:
    verifier: Verifier
    start: Node
    steps: list[Step] = field(default_factory=list)
    names: Mapping[Node, Node] = field(default_factory=dict)  # letters that stand for longer formulas

    @property
    def end(self) -> Node:
        return self.steps[-1].right or self.start if self.steps else self.start

    @property
    def is_exact(self) -> bool:
        return all(step.relation == "=" for step in self.steps)

    def extend(self, right: Node, reason: Prose = (), *, exact: bool = True) -> bool:
        """Add a line, or return False if it is not accepted. One that only reorders terms is passed over."""
        right = self._named(right)
        if outline(right) == outline(self.end) or to_latex(right) == to_latex(self.end):
            return True
        left, meant = (build.substitute(n, self.names) if self.names else n for n in (self.end, right))
        if step := self.verifier.step(left, "=" if exact else "approx", meant, reason):
            self.steps.append(replace(step, left=self.end, right=right))
        return step is not None

    def arrive(self, value: Node, reason: Prose = (), *, exact: bool = True) -> bool:
        """End at the value. Steps that stand in the way are taken out."""
        while not self.extend(value, reason, exact=exact and self.is_exact):
            if not self.steps:
                return False
            self.steps.pop()
        return True

    def conclude(self, value: Node, reason: Prose = ()) -> None:
        """End at a value that the kernel itself has found for the start."""
        if not self.extend(value, reason):
            self.steps = [Step(self.start, "=", self._named(value), Verdict.PROVED, ("from the definition",))]
        elif self.steps:
            self.steps[-1] = replace(self.steps[-1], right=self._named(value))

    def meeting(self, other: CheckedChain, sign: str, reason: Prose) -> list[Step]:
        """Go down this chain and up the other, where `sign` is proved to hold between their starts."""
        back = [replace(step, left=step.right, right=step.left) for step in reversed(other.steps)]
        path: list[Step] = []
        for step in [*self.steps, Step(self.end, sign, other.end, Verdict.PROVED, reason), *back]:
            passed = [outline(node) for node in (self.start, *(each.right for each in path)) if node]
            here = outline(step.right) if step.right else None
            cut = passed.index(here) if here in passed else len(passed)
            if cut < len(passed) and all(later.relation == "=" for later in (*path[cut:], step)):
                path[max(cut - 1, 0) :] = [replace(path[cut - 1], right=step.right)] if cut else []
            else:
                path.append(replace(step, left=path[-1].right if path else self.start))
        if not path and self.start != other.start:
            return [Step(self.start, "=", other.start, Verdict.PROVED, reason)]
        return path

    def _named(self, node: Node) -> Node:
        letters = {meaning: letter for letter, meaning in self.names.items()}
        return build.substitute(node, letters) if letters else node


def outline(node: Node) -> list[str]:
    """Return what stays the same when terms and factors are only put in another order."""
    return sorted(
        repr(part)
        if isinstance(part, tree.Symbol | tree.Number)
        else getattr(part, "name", type(part).__name__)
        for part in tree.walk(node)
    )
