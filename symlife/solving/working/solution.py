"""A worked solution: its words, its chains of steps, and the givens that they use."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from importlib import import_module

from symlife.notation.tree import Node
from symlife.render.page import Block, Givens, Paragraph
from symlife.solving.question import Question
from symlife.solving.working.calculations import working
from symlife.solving.working.figures import Figure
from symlife.steps import Step
from symlife.theory.givens.statements import Given

HENCE = Paragraph(("Hence",))


@dataclass(frozen=True)
class Solution:
    givens: tuple[Given, ...]  # those that it uses
    blocks: tuple[Block, ...] = ()
    steps: tuple[Step, ...] = ()

    def saying(self, *words: str | Node) -> Solution:
        return replace(self, blocks=(*self.blocks, Paragraph(words)))

    def showing(self, chains: Iterable[Sequence[Step]], boxed: bool = False) -> Solution:
        chains = list(chains)
        steps = (step for chain in chains for step in chain)
        return Solution(self.givens, (*self.blocks, working(chains, boxed)), (*self.steps, *steps))

    def assuming(self, givens: Iterable[Given], table: str) -> Solution:
        """What follows is checked under these givens. They are not shown."""
        stated = Givens(tuple(given.node for given in givens), "", table, afresh=True)
        return replace(self, blocks=(*self.blocks, stated))

    def then(self, other: Solution) -> Solution:
        return Solution(self.givens, self.blocks + other.blocks, self.steps + other.steps)

    def concluding(self, chains: Sequence[Sequence[Step]]) -> Solution:
        """The last chain ends at the answer."""
        led_up = self.showing(chains[:-1]).saying(*HENCE.text) if chains[:-1] else self
        return led_up.showing(chains[-1:], boxed=True)


def worked(question: Question, answer: Figure, digits: int) -> Solution:
    """The former home of `write_up.worked`."""
    found: Solution = import_module("symlife.solving.working.write_up").worked(question, answer, digits)
    return found
