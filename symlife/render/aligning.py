"""Steps as the rows of an `align` environment that stays inside the margins."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from symlife.notation import to_latex
from symlife.render.breaking import lines, width
from symlife.render.page import Working
from symlife.steps import Prose, Step

LINE = 41.0  # em; an A4 page with 25 mm margins at 11 pt has 41.5
_WIDEST_LEFT = 11.0
_LETTER = 0.48
_GAP = 2.0

_SIGNS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne", "approx": r"\approx", "~": r"\sim"}
_SIGNS |= {"=>": r"\Rightarrow", "<=>": r"\Leftrightarrow", "<==": r"\Leftarrow"}


@dataclass(frozen=True)
class _Row:
    left: str
    right: str
    reason: Prose = ()


def aligned(working: Working, words: Callable[[Prose], str]) -> list[str]:
    """The rows, without their line ends. `words` makes a `\\text` of a reason."""
    starts = [chain[0].left for chain in working.chains() if chain[0].left is not None]
    indent = max((w for start in starts if (w := width(to_latex(start))) <= _WIDEST_LEFT), default=0.0)
    room = LINE - indent
    rows = [
        row
        for chain in working.chains()
        for step in chain
        for row in _rows(step, step is chain[0], working.boxed and step is working.steps[-1], room)
    ]
    # Reasons share one column, which starts after the widest row of all.
    beside = room - _GAP - max((width(row.right) for row in rows), default=0.0)
    result = []
    for row in rows:
        formula = f"{row.left} &{row.right}".lstrip()
        if row.reason and _prose_width(row.reason) <= beside:
            result.append(f"{formula} && {words(row.reason)}")
        else:
            result += [formula, *(rf"&\qquad {words(part)}" for part in _wrapped(row.reason, room - 2))]
    return result


def _rows(step: Step, first: bool, boxed: bool, room: float) -> Iterator[_Row]:
    left = to_latex(step.left) if first and step.left is not None else ""
    if step.left is not None and width(left) > _WIDEST_LEFT:
        opening, *others = lines(step.left, room - 3)
        yield _Row("", rf"\quad {opening}")
        yield from (_Row("", rf"\qquad {line}") for line in others)
        left = ""
    if step.right is None:
        yield _Row(left, "", step.reason)
        return
    opening, *others = lines(step.right, room - 3)
    if boxed and not others:
        opening = rf"\boxed{{{opening}}}"
    rights = [
        f"{_SIGNS.get(step.relation, step.relation)} {opening}",
        *(rf"\qquad {line}" for line in others),
    ]
    for index, right in enumerate(rights):
        yield _Row("" if index else left, right, step.reason if index == len(others) else ())


def _prose_width(prose: Prose) -> float:
    return sum(_LETTER * len(part) if isinstance(part, str) else width(to_latex(part)) for part in prose)


def _wrapped(reason: Prose, room: float) -> Iterator[Prose]:
    """A reason in brackets, on as many lines as it takes."""
    if not reason:
        return
    line: Prose = ("(",)
    for part in reason:
        for word in re.findall(r"\S+\s*|\s+", part) if isinstance(part, str) else [part]:
            if _prose_width((*line, word)) > room and len(line) > 1:
                yield line
                line = ()
            line += (word,)
    yield (*line, ")")
