"""A later part of a problem uses what an earlier one found, and does not work it out again."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from symlife.notation import tree
from symlife.notation.tree import Node
from symlife.render.page import Block, Working
from symlife.solving.working.solution import HENCE
from symlife.steps import Step

Equality = tuple[Node | None, Node | None]  # a quantity, and a value that was printed for it


def without_repeats(blocks: Iterable[Block], known: set[Equality]) -> list[Block]:
    """`known` grows by what these blocks find. Only results on the way to an answer are left out."""
    listed = list(blocks)
    kept: list[Block] = []
    for block, following in zip(listed, [*listed[1:], None], strict=True):
        if isinstance(block, Working):
            chains = list(block.chains())
            if following == HENCE:
                new = [chain for chain in chains if (chain[0].left, _sides(chain)[-1]) not in known]
                block = replace(block, steps=tuple(step for chain in new for step in chain))
            known |= {(chain[0].left, side) for chain in chains for side in _sides(chain)}
        if block == HENCE and kept[-1] == Working(()):
            kept.pop()
        else:
            kept.append(block)
    return kept


def _sides(chain: Sequence[Step]) -> list[Node | None]:
    rows = (step.right for step in chain)
    return [side for row in rows for side in (row.sides if isinstance(row, tree.Chain) else [row])]
