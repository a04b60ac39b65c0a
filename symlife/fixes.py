"""The changes to a document that answer a finding: its repair, its missing assumption, or a comment."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from symlife.documents.sources.files import is_latex
from symlife.errors import printable
from symlife.patterns import regex
from symlife.records import record
from symlife.render.escaping import comment_text
from symlife.render.findings import PROBLEMS, outcome, typeset
from symlife.steps import Extent, Place, Prose, Step, TextEdit

_LINE_END = regex(r"\r\n|[\r\n]")
_TERM = regex(r"[A-Za-z\d.=+\\-]*")
_MOST_AROUND = 12  # characters
_INLINE = regex(r"\$(?!\$)|\\+\(")
_CLOSING = regex(r"(?<!\\)\$\$?|\\+[\])]")


@record
class Fix:
    kind: str  # "repair", "assume" or "ignore"
    title: Prose
    edits: tuple[TextEdit, ...]


def fixes(step: Step, text: str) -> Iterator[Fix]:
    """Yield what an author may do about a step of this text, the best first."""
    if outcome(step) not in PROBLEMS or step.expected:
        return
    source = _Source(text)
    if step.edits:
        yield Fix("repair", (f"Repair: {', '.join(map(source.change, step.edits))}",), step.edits)
    for need in step.needs:
        yield Fix("assume", ("Assume ", typeset(need)), (source.comment(f"given {need}", step),))
    yield Fix("ignore", ("Ignore this formula",), (source.comment("ignore", step),))


def applied(text: str, edits: Iterable[TextEdit]) -> str:
    """Return the text with the edits made. Their extents must not overlap."""
    source = _Source(text)
    for start, end, new in sorted(((*source.span(edit.extent), edit.text) for edit in edits), reverse=True):
        text = text[:start] + new + text[end:]
    return text


class _Source:
    def __init__(self, text: str) -> None:
        ends = list(_LINE_END.finditer(text))
        self._text, self._lines = text, _LINE_END.split(text)
        self._starts = [0, *(end.end() for end in ends)]
        self._newline = ends[0][0] if ends else "\n"

    def offset(self, place: Place) -> int:
        return self._starts[min(place.line, len(self._starts)) - 1] + place.column - 1

    def span(self, extent: Extent) -> tuple[int, int]:
        return self.offset(extent.start), self.offset(extent.end)

    def change(self, edit: TextEdit) -> str:
        """Return an edit in words, with the rest of the term in which it lies."""
        start, end = self.span(edit.extent)
        before = _TERM.findall(self._text[max(0, start - _MOST_AROUND) : start][::-1])[0][::-1]
        after = _TERM.findall(self._text[end : end + _MOST_AROUND])[0].rstrip(".\\")
        old, new = (printable(before + text + after).strip() for text in (self._text[start:end], edit.text))
        return (
            f"change “{old}” to “{new}”" if old and new else f"insert “{new}”" if new else f"delete “{old}”"
        )

    def comment(self, directive: str, step: Step) -> TextEdit:
        """Return a comment that bears on the step's formula, and leaves the typeset page as it was."""
        opening, words = step.opening or step.place, f"symlife: {comment_text(directive)}"
        if is_latex(Path(opening.file), self._text):
            return self._latex_comment(f"% {words}", opening)
        last = step.extent.end if step.extent else step.place
        return self._markdown_comment(f"<!-- {words} -->", opening, last if directive == "ignore" else None)

    def _line(self, number: int) -> str:
        return self._lines[number - 1] if 0 < number <= len(self._lines) else ""

    def _latex_comment(self, comment: str, opening: Place) -> TextEdit:
        before = self._line(opening.line)[: opening.column - 1]
        margin = before.removesuffix(before.lstrip(" \t"))
        if _CLOSING.search(before):  # a comment above the line would be about its first formula
            ending = "" if before[-1].isspace() else "%"
            return _insertion(opening, self._newline.join((ending, margin + comment, margin)))
        return _insertion(replace(opening, column=1), margin + comment + self._newline)

    def _markdown_comment(self, comment: str, opening: Place, last: Place | None) -> TextEdit:
        """A comment that starts a line ends the paragraph. With `last`, it may follow the formula instead."""
        line, above = self._line(opening.line), self._line(opening.line - 1)
        before, is_inline = line[: opening.column - 1], _INLINE.match(line, opening.column - 1)
        margin = before.removesuffix(before.lstrip(" \t>"))
        closing = last and _CLOSING.search(self._line(last.line), last.column - 1)
        if last and closing and (is_inline or before != margin):
            return _insertion(replace(last, column=closing.end() + 1), comment)
        if re.search(r"[^\W\d]{2}|\$", before):
            return _insertion(opening, comment)
        if is_inline and before == margin and re.search(r"[\w,.:]$", above) and not above.startswith("#"):
            return _insertion(replace(opening, line=opening.line - 1, column=len(above) + 1), f" {comment}")
        return _insertion(replace(opening, column=1), margin + comment + self._newline)


def _insertion(place: Place, text: str) -> TextEdit:
    return TextEdit(Extent(place, place), text)
