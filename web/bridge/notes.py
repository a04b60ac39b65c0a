"""The jobs of the Check view, on the same workspace as the language server."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from time import monotonic

from bridge.blocks import Data, blocks, prose, units
from bridge.pages import page_of
from symlife.fixes import fixes
from symlife.render import terminal
from symlife.render.findings import details, label, outcome, statement
from symlife.render.page import Working
from symlife.steps import Extent, Place, Step
from symlife.workspace import Mark, Workspace, extent_of, lines_of, message

_BETWEEN_PARTS = 0.4  # seconds, from one partial answer to the next

_folder = Path(tempfile.mkdtemp()).resolve()
_workspace = Workspace()


def scratch_file(name: str) -> Path:
    """Return a place for the user's file, whose name may hold anything."""
    return _folder / (re.sub(r"[^\w .-]", "_", name).strip(". ")[-80:] or "notes")


def check(name: str, text: str, partial: Callable[[Data], None], is_stale: Callable[[], bool]) -> Data:
    path, source = _opened(name, text), _Source(text)
    due = monotonic() + _BETWEEN_PARTS

    def so_far(notes: tuple[str, ...] = (), latex: str = "") -> Data:
        marks = _workspace.marks(path)
        return {
            "blocks": page_of(path, text, marks),
            "marks": list(map(source.mark, marks)),
            "notes": [note.replace(f"{_folder}/", "") for note in notes],
            "latex": latex,
        }

    def changed(_files: set[Path]) -> None:
        nonlocal due
        if (start := monotonic()) > due:
            partial(so_far())
            due = monotonic() + max(_BETWEEN_PARTS, 5 * (monotonic() - start))

    report = _workspace.check(path, changed, is_stale)
    clash = (f"No survival model satisfies {' together with '.join(report.clash)}.",) if report.clash else ()
    steps = tuple(
        replace(step, place=replace(step.place, file=path.name), origins=()) for step in report.steps
    )
    latex = replace(report, steps=steps, files=(path.name,), notes=()).latex(standalone=True)
    return so_far((*clash, *report.notes), latex)


def prove(name: str, text: str, line: int, column: int, is_stale: Callable[[], bool]) -> list[Data]:
    """Return the lines of a step's proof, which are written only for those who ask."""
    steps = _workspace.check(_opened(name, text), is_stale=is_stale).steps
    proofs = (step.proof for step in steps if (step.place.line, step.place.column) == (line, column))
    return blocks(Working(tuple(proof.lines)) for proof in proofs if proof and proof.lines)


def _opened(name: str, text: str) -> Path:
    path = scratch_file(name)
    for other in _workspace.paths:
        if other != path:
            _workspace.close(other)
    _workspace.edit(path, text)
    return path


class _Source:
    """The editor's text, whose lines end in one character."""

    def __init__(self, text: str) -> None:
        self._text, self._lines = text, lines_of(text)
        self._starts = [0, *accumulate(units(line) + 1 for line in self._lines)]

    def mark(self, mark: Mark) -> Data:
        data: Data = {"line": mark.place.line, "column": mark.place.column, "message": message(mark)}
        data |= self._span(extent_of(mark))
        if not isinstance(mark, Step):
            nothing: Data = {"reading": [], "details": [], "provable": False, "fixes": []}
            return data | nothing | {"outcome": "unchecked", "label": "not checked", "reason": [mark.reason]}
        formula = statement(mark)
        return data | {
            "outcome": str(outcome(mark)),
            "label": str(label(mark)),
            "reading": prose((formula,) if formula else ()),
            "reason": prose(mark.reason),
            "details": [(name, prose(remark)) for name, remark in details(mark)],
            "provable": mark.proof is not None,
            "fixes": [
                {
                    "kind": fix.kind,
                    "title": prose(fix.title),
                    "words": terminal.prose(fix.title),
                    "changes": [self._span(edit.extent) | {"insert": edit.text} for edit in fix.edits],
                }
                for fix in fixes(mark, self._text)
            ],
        }

    def _span(self, extent: Extent) -> Data:
        return {"from": self._offset(extent.start), "to": self._offset(extent.end)}

    def _offset(self, place: Place) -> int:
        return self._starts[place.line - 1] + units(self._lines[place.line - 1][: place.column - 1])
