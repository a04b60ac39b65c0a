"""The comments by which an author overrides what would be picked up: `% symlife: given UDD`."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, replace
from pathlib import Path

from symlife.documents.context import Context, Fact, Source
from symlife.documents.sources.pieces import Directive
from symlife.errors import SymlifeError
from symlife.steps import Place, Step, Verdict
from symlife.tables import LifeTable, read_table
from symlife.theory.givens.statements import read_given

_NAMES = "given, table, reset, ignore, ignore start, ignore end, ignore file, expect, strict and strict off"


@dataclass
class Switches:
    """What the comments so far ask for."""

    strict: bool = False
    ignoring: bool = False
    ignore_next: bool = False
    expected: Verdict | None = None

    def obey(self, comment: str, place: Place, context: Context) -> None:
        """Raises SymlifeError for a comment that cannot be obeyed."""
        match comment.split():
            case ["given", _, *_]:
                for text in filter(str.strip, re.split(r"(?<!\\);", comment.removeprefix("given"))):
                    context.scope.facts.append(Fact(read_given(text.strip(), place), Source.DECLARED))
            case ["table", _, *_]:
                context.scope.table = _table(Path(place.file).parent, comment.removeprefix("table").strip())
            case ["reset"]:
                context.reset()
            case ["ignore"]:
                self.ignore_next = True
            case ["ignore", "start" | "end" | "file" as extent]:
                self.ignoring = extent != "end"
            case ["strict"] | ["strict", "off"]:
                self.strict = comment == "strict"
            case ["expect", verdict] if verdict in list(Verdict):
                self.expected = Verdict(verdict)
            case _:
                raise SymlifeError(f"there is no directive {comment!r}", hint=f"the directives are {_NAMES}")


def with_expectation(steps: list[Step], expected: Verdict | None) -> list[Step]:
    """The expectation is about the worst step: a chain shown for its mistake may have sound steps too."""
    if not expected or not steps:
        return steps
    worst = max(steps, key=lambda step: (step.verdict == expected, list(Verdict).index(step.verdict)))
    return [
        replace(step, expected=expected) if expected == step.verdict or step is worst else step
        for step in steps
    ]


def _table(folder: Path, source: str) -> LifeTable:
    try:
        return read_table(beside(folder, source))
    except SymlifeError:  # its message may quote the file, which a document must not be able to display
        raise SymlifeError(f"cannot read the table {source}", hint="`symlife table` says why") from None


def table_of(directive: Directive) -> LifeTable:
    """The table that a `table` comment names."""
    name = directive.text.string.removeprefix("table").strip()
    if not directive.table:
        raise SymlifeError(f"the table {name} lies outside the project, and was not read")
    try:
        return read_table(directive.table)
    except SymlifeError:  # its message may quote the file, which a document must not be able to display
        raise SymlifeError(f"cannot read the table {name}", hint="`symlife table` says why") from None


def beside(folder: Path, table: str) -> str:
    """A table's source, with a file name taken from `folder` if such a file is there."""
    return str(folder / table) if os.path.isfile(folder / table.partition("?")[0]) else table
