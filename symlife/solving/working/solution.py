"""A worked solution: its words, its chains of steps, and the givens that they use."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from symlife.notation.tree import Node
from symlife.render.page import Block, Givens, Paragraph, Working
from symlife.solving.working.calculations import working
from symlife.solving.working.quantities import is_quantity
from symlife.steps import Step
from symlife.theory.givens.statements import Given

HENCE = Paragraph(("Hence",))


@dataclass(frozen=True)
class Solution:
    givens: tuple[Given, ...]  # those that it uses
    blocks: tuple[Block, ...] = ()
    steps: tuple[Step, ...] = ()
    readings: tuple[Node, ...] = ()  # what it quotes from the table, each as an equation
    constants: tuple[Node, ...] = ()  # the letters that it solves for in its words

    @property
    def found(self) -> list[Node]:
        """The quantities that it works out, which a later part may use."""
        starts = (chain[0].left for chain in Working(self.steps).chains())
        return [start for start in starts if start and is_quantity(start)] + list(self.constants)

    def saying(self, *words: str | Node) -> Solution:
        return replace(self, blocks=(*self.blocks, Paragraph(words)))

    def showing(self, chains: Iterable[Sequence[Step]], boxed: bool = False) -> Solution:
        chains = list(chains)
        steps = (step for chain in chains for step in chain)
        return replace(self, blocks=(*self.blocks, working(chains, boxed)), steps=(*self.steps, *steps))

    def assuming(self, givens: Iterable[Given], table: str) -> Solution:
        """What follows is checked under these givens. They are not shown."""
        stated = Givens(tuple(given.node for given in givens), "", table, afresh=True)
        return replace(self, blocks=(*self.blocks, stated))

    def then(self, other: Solution) -> Solution:
        readings, constants = self.readings + other.readings, self.constants + other.constants
        return Solution(
            self.givens, self.blocks + other.blocks, self.steps + other.steps, readings, constants
        )

    def leading(self, other: Solution) -> Solution:
        """Go on with the solution of a smaller question, whose answer is not boxed."""
        blocks = (replace(each, boxed=False) if isinstance(each, Working) else each for each in other.blocks)
        return self.then(replace(other, blocks=tuple(each for each in blocks if each != HENCE))).saying(
            *HENCE.text
        )

    def concluding(self, chains: Sequence[Sequence[Step]]) -> Solution:
        """The last chain ends at the answer."""
        led_up = self.showing(chains[:-1]).saying(*HENCE.text) if chains[:-1] else self
        return led_up.showing(chains[-1:], boxed=True)
