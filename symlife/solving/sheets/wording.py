"""Words with mathematics among them. The words stay plain text, whatever they hold."""

from __future__ import annotations

import re

from symlife.errors import Unreadable
from symlife.notation import parse
from symlife.notation.tree import Node
from symlife.patterns import regex
from symlife.steps import Prose

# As in Pandoc, a dollar sign with a space inside it or a digit after it is money: "$5 or $10".
_FORMULA = regex(r"\$\$(.+?)\$\$|\$(?!\s)([^$]*[^$\s\\])\$(?!\d)|\\\((.+?)\\\)", re.DOTALL)


def prose(text: str) -> Prose:
    """Raises `Unreadable` for a formula that our own reader does not accept."""
    parts: list[str | Node] = []
    for index, piece in enumerate(_FORMULA.split(text.replace(r"\$", "\0"))):
        if piece and index % 4:
            parts.append(_formula(piece.replace("\0", "$")))
        elif piece:
            parts.append(re.sub(r"\s+", " ", piece).replace("\0", "$"))
    return tuple(parts)


def paragraphs(text: str) -> tuple[Prose, ...]:
    return tuple(prose(block.strip()) for block in re.split(r"\n\s*\n", text) if block.strip())


def listed(items: list[Node | str], last: str = " and ") -> Prose:
    """a, b and c."""
    joints = [", "] * (len(items) - 2) + [last]
    return (*items[:1], *(part for pair in zip(joints, items[1:], strict=False) for part in pair))


def _formula(text: str) -> Node:
    try:
        return parse(text)
    except Unreadable as error:
        error.hint = error.hint or r"write a dollar sign that starts no formula as \$"
        raise
