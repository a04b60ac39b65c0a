"""One file's marks in the words of the protocol, whose columns are the client's units and start at 0."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from lsprotocol import types as lsp
from pygls.workspace import PositionCodec

from symlife.fixes import fixes
from symlife.records import record
from symlife.render.diagnostics import diagnostic
from symlife.render.findings import PROBLEMS, outcome
from symlife.render.terminal import prose
from symlife.steps import Extent, Place, Step, Verdict
from symlife.workspace import Mark, extent_of, lines_of, message

_SOURCE = "symlife"
_SEVERITIES = {
    Verdict.REFUTED: lsp.DiagnosticSeverity.Error,
    Verdict.CONDITIONAL: lsp.DiagnosticSeverity.Warning,
}


@record
class View:
    uri: str
    text: str
    marks: list[Mark]
    codec: PositionCodec
    uri_of: Callable[[Path], str]

    def diagnostics(self, verbose: bool) -> list[lsp.Diagnostic]:
        """Return the mistakes, and with `verbose` also what is undecided or was not checked."""
        loud = PROBLEMS if verbose else _SEVERITIES
        shown = (
            mark for mark in self.marks if (outcome(mark) in loud if isinstance(mark, Step) else verbose)
        )
        return list(map(self._diagnostic, shown))

    def mark_at(self, position: lsp.Position) -> Mark | None:
        """A side that two steps share goes with the sign that is nearer."""

        def distance(mark: Mark) -> tuple[int, int]:
            sign = self._position(mark.place)
            return abs(sign.line - position.line), abs(sign.character - position.character)

        return min(self._touching(lsp.Range(position, position)), key=distance, default=None)

    def hover(self, mark: Mark, *, proof: bool) -> lsp.Hover:
        """Return how the step was read, and its verdict. With `proof`, the lines of its proof are written."""
        if isinstance(mark, Step):
            origins = tuple(
                origin
                and replace(origin, file="" if origin.file == mark.place.file else Path(origin.file).name)
                for origin in mark.origins
            )
            text = diagnostic(replace(mark, place=Place(), origins=origins), proof=proof)
        else:
            text = message(mark)
        fence = "`" * max(3, *(len(run) + 1 for run in re.findall("`*", text)))
        contents = lsp.MarkupContent(lsp.MarkupKind.Markdown, f"{fence}text\n{text}\n{fence}")
        return lsp.Hover(contents, self._range(extent_of(mark)))

    def actions(self, selection: lsp.Range) -> list[lsp.CodeAction]:
        """With the cursor on no step, they are those of its whole line."""
        lines = lsp.Range(lsp.Position(selection.start.line, 0), lsp.Position(selection.end.line, 2**30))
        marks = list(self._touching(selection)) or self._touching(lines)
        return [
            lsp.CodeAction(
                prose(fix.title),
                lsp.CodeActionKind.QuickFix,
                [self._diagnostic(mark)],
                is_preferred=fix.kind == "repair",
                edit=lsp.WorkspaceEdit(
                    {self.uri: [lsp.TextEdit(self._range(edit.extent), edit.text) for edit in fix.edits]}
                ),
            )
            for mark in marks
            if isinstance(mark, Step)
            for fix in fixes(mark, self.text)
            if all(edit.extent.start.file == mark.place.file for edit in fix.edits)
        ]

    @cached_property
    def _lines(self) -> list[str]:
        return lines_of(self.text)

    def _position(self, place: Place) -> lsp.Position:
        return self.codec.position_to_client_units(
            self._lines, lsp.Position(place.line - 1, place.column - 1)
        )

    def _range(self, extent: Extent) -> lsp.Range:
        return lsp.Range(self._position(extent.start), self._position(extent.end))

    def _touching(self, selection: lsp.Range) -> Iterator[Mark]:
        for mark in self.marks:
            own = self._range(extent_of(mark))
            if own.start <= selection.end and selection.start <= own.end:
                yield mark

    def _diagnostic(self, mark: Mark) -> lsp.Diagnostic:
        severity, code, related = lsp.DiagnosticSeverity.Information, "unchecked", []
        if isinstance(mark, Step):
            severity, code = _SEVERITIES.get(outcome(mark), severity), str(mark.verdict)
            named = [(mark.follows, "the first mistake"), *zip(mark.origins, mark.givens, strict=False)]
            related = [self._related(place, words) for place, words in named if place and place.file]
        extent = self._range(extent_of(mark))
        return lsp.Diagnostic(
            extent, message(mark), severity, code, source=_SOURCE, related_information=related or None
        )

    def _related(self, place: Place, words: str) -> lsp.DiagnosticRelatedInformation:
        line = lsp.Position(place.line - 1, 0)
        location = lsp.Location(self.uri_of(Path(place.file).resolve()), lsp.Range(line, line))
        return lsp.DiagnosticRelatedInformation(location, prose((words,)))


def failure(problem: str) -> lsp.Diagnostic:
    """Return what is wrong with a document as a whole, for its first line."""
    top = lsp.Range(lsp.Position(0, 0), lsp.Position(0, 0))
    return lsp.Diagnostic(top, problem, lsp.DiagnosticSeverity.Error, source=_SOURCE)
