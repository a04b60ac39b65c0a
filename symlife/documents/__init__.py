"""Checks documents as their authors wrote them.

files ─▶ macros ─▶ latex | markdown ─▶ pieces ─▶ sentences ─▶ statements ─▶ review ─▶ judge ─▶ steps
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

from symlife.allowance import DEFAULT_TIMEOUT
from symlife.checking.inputs import life_table, listed, seconds
from symlife.checking.report import Report
from symlife.documents.parts import Part, divided, habits_of
from symlife.documents.review import review
from symlife.documents.sources.config import Config, find_config
from symlife.documents.sources.directives import beside
from symlife.documents.sources.files import Library, documents_in
from symlife.documents.sources.pieces import Directive, Document
from symlife.documents.workers import in_parallel
from symlife.errors import SymlifeError
from symlife.tables import LifeTable, read_table
from symlife.theory.givens.statements import read_given

Name = str | os.PathLike[str]


def check_file(
    path: Name | Iterable[Name],
    given: str | Iterable[str] = (),
    table: Name | LifeTable | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    *,
    jobs: int = 1,
    progress: Callable[[int, int], None] | None = None,
) -> Report:
    """Check the mathematics in LaTeX, Markdown and notebook files, in folders, or in standard input ("-").

    `given` and `table` hold throughout, and `timeout` is for each step. The work is shared among `jobs`
    processes, and `progress` is called with the number of parts done and their total.
    """
    givens, table, timeout = tuple(map(read_given, listed(given))), life_table(table), seconds(timeout)
    documents = _documents(listed(path))
    open_table = cache(read_table)
    parts: list[Part] = []
    for document, config in documents:
        own_table = open_table(beside(config.root, config.table)) if config.table and not table else table
        standing = (*givens, *map(read_given, config.given)), own_table
        habits = habits_of(document)
        parts += [
            Part(document.atlas, *part, habits, *standing, timeout) for part in divided(document.pieces)
        ]
    files = tuple(file for document, _ in documents for file in (document.file, *document.included))
    notes = tuple(note for document, _ in documents for note in document.notes)
    reports = [Report((), givens=tuple(given.node for given in givens), files=files, notes=notes)]
    for done, report in enumerate(in_parallel(review, parts, jobs), 1):
        reports.append(report)
        if progress:
            progress(done, len(parts))
    return _without_repeats(Report.joined(reports))


def _documents(names: Iterable[Name]) -> list[tuple[Document, Config]]:
    """Each document once. A file that another includes is checked as part of that one."""
    library = Library()
    read = {path and path.resolve(): (library.read(path, config), config) for path, config in _paths(names)}
    kept = dict(read)
    for key, (document, _) in sorted(read.items(), key=lambda item: -len(item[1][0].included)):
        for file in document.included if key in kept else ():
            kept.pop(Path(file).resolve(), None)
    return [(document, config) for document, config in kept.values() if not _is_ignored(document)]


def _paths(names: Iterable[Name]) -> Iterator[tuple[Path | None, Config]]:
    configured = cache(find_config)
    for name in names:
        if not isinstance(name, str | os.PathLike):
            raise SymlifeError(f"expected the name of a file or folder, and got {type(name).__name__}")
        path = Path(name)
        if name == "-":
            yield None, configured(Path(), Path())
        elif os.path.isdir(path):
            files = list(documents_in(path))
            if not files:
                raise SymlifeError(f"{path} holds no LaTeX, Markdown or notebook files")
            yield from (
                (file, c) for file in files if not (c := configured(file.parent, path)).excludes(file)
            )
        elif not (config := configured(path.parent, path.parent)).excludes(path):
            yield path, config


def _is_ignored(document: Document) -> bool:
    comments = (piece.text for piece in document.pieces if isinstance(piece, Directive))
    return any(
        text.string.split() == ["ignore", "file"]
        and document.atlas.place(text.origin()).file == document.file
        for text in comments
    )


def _without_repeats(report: Report) -> Report:
    """Two documents may include the same file."""
    return replace(report, steps=tuple({(step.place, step.text): step for step in report.steps}.values()))
