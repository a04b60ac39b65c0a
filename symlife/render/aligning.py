"""Steps as the rows of an `align` environment that stays inside the margins."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from symlife.notation import to_latex
from symlife.notation.tree import Node
from symlife.patterns import regex
from symlife.records import record
from symlife.render.breaking import lines, width
from symlife.render.escaping import latex_text
from symlife.render.page import Working
from symlife.steps import Prose, Step

LINE = 40.0  # em; an A4 page with 25 mm margins at 11 pt has 41.5, and displays are indented by 1
_WIDEST_LEFT = 11.0
_WIDTHS = {
    **dict.fromkeys("{}\\", 0.0),
    **dict.fromkeys(" filjrst.,'()[]", 0.38),
    **dict.fromkeys("mw%&#+=", 0.82),
}
_GAP = 2.0
# One fraction, or a formula with a root or a function in it: an answer, and not mere arithmetic.
_CLOSED_FORM = regex(
    r"= (?!.*\\(?:sum|int))"
    r"(?:-?\\frac\{\d+\}\{\d+\}$|.*(?:e\^|\\(?!frac|times|left|right|cdot)[a-zA-Z]|\^\{[^{}]*[./]))"
)

_SIGNS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne", "approx": r"\approx", "~": r"\sim"}
_SIGNS |= {"=>": r"\Rightarrow", "<=>": r"\Leftrightarrow", "<==": r"\Leftarrow"}


@record
class _Row:
    left: str
    right: str
    reason: Prose = ()


@record
class Layout:
    words: Callable[[Prose], str]  # makes a `\\text` of a reason
    maths: Callable[[Node], str] = to_latex
    line: float = LINE
    tags: bool = False  # whether a row may have a `\\tag`


def aligned(working: Working, layout: Layout) -> list[str]:
    """Return the rows, without their line ends.

    All the reasons stand in one place: in a column beside the rows if they fit there, and else at the right
    margin, or under their rows.
    """
    starts = [chain[0].left for chain in working.chains() if chain[0].left is not None]
    indent = max((w for start in starts if (w := width(to_latex(start))) <= _WIDEST_LEFT), default=0.0)
    room = layout.line - indent
    rows = [
        row
        for chain in working.chains()
        for step in chain
        for row in _rows(step, step is chain[0], len(chain) == 1, room, layout.maths)
    ]
    if working.boxed:
        rows = _boxed(rows, room)
    beside = room - _GAP - max((width(row.right) for row in rows), default=0.0)
    in_a_column = all(prose_width(row.reason) <= beside for row in rows if row.reason)
    result = []
    for row in rows:
        formula = f"{row.left} &{row.right}".lstrip()
        if not row.reason or in_a_column:
            result.append(formula + f" && {layout.words(row.reason)}" * bool(row.reason))
        elif not layout.tags:
            parts = _wrapped(("(", *row.reason, ")"), room - 2)
            result += [formula, *(rf"&\qquad {layout.words(part)}" for part in parts)]
        else:
            tags = [rf"& \tag*{{{layout.words(part)}}}" for part in _wrapped(row.reason, room - 2)]
            fits = len(tags) == 1 and width(row.right) + prose_width(row.reason) + _GAP <= room
            result += [formula + tags[0][1:]] if fits else [formula, *tags]
    return result


def _rows(
    step: Step, first: bool, is_alone: bool, room: float, maths: Callable[[Node], str]
) -> Iterator[_Row]:
    left = maths(step.left) if first and step.left is not None else ""
    if first and step.left is not None and width(to_latex(step.left)) > _WIDEST_LEFT:
        whole = step.right and rf"\quad {left} {_SIGNS.get(step.relation, step.relation)} {maths(step.right)}"
        if whole and is_alone and width(whole) <= room - 3:
            yield _Row("", whole, step.reason)
            return
        opening, *others = lines(step.left, room - 3, maths)
        yield _Row("", rf"\quad {opening}")
        yield from (_Row("", rf"\qquad {line}") for line in others)
        left = ""
    if step.right is None:
        yield _Row(left, "", step.reason)
        return
    opening, *others = lines(step.right, room - 3, maths)
    rights = [
        f"{_SIGNS.get(step.relation, step.relation)} {opening}",
        *(rf"\qquad {line}" for line in others),
    ]
    for index, right in enumerate(rights):
        yield _Row("" if index else left, right, step.reason if index == len(others) else ())


def _boxed(rows: list[_Row], room: float) -> list[_Row]:
    """An answer that fits on a line is boxed, and its decimal with it where that fits too."""
    *before, last = rows
    is_its_decimal = last.right.startswith(r"\approx") and not last.left and not last.reason
    if before and is_its_decimal and _CLOSED_FORM.match(before[-1].right):
        both = replace(before[-1], right=f"{before[-1].right} {last.right}")
        if width(both.right) <= room / 2:
            before, last = before[:-1], both
    sign, _, answer = last.right.partition(" ")
    if not answer or sign.endswith("quad"):
        return rows
    return [*before, replace(last, right=rf"{sign} \boxed{{{answer}}}")]


def prose_width(prose: Prose) -> float:
    return sum(_text_width(part) if isinstance(part, str) else width(to_latex(part)) for part in prose)


def _text_width(text: str) -> float:
    shown = re.sub(r"\\[a-zA-Z]+", "M", latex_text(text))
    return sum(_WIDTHS.get(c, 0.75 if c.isupper() else 0.52) for c in shown)


def _wrapped(reason: Prose, room: float) -> Iterator[Prose]:
    """Yield the reason on as many lines as it takes."""
    line: Prose = ()
    for part in reason:
        for word in re.findall(r"\S+\s*|\s+", part) if isinstance(part, str) else [part]:
            if prose_width((*line, word)) > room and len(line) > 1:
                yield line
                line = ()
            line += (word,)
    yield line
