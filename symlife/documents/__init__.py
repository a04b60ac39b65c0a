"""Checks documents as their authors wrote them. A document is an argument, and is read as one.

sources/ ─▶ sections ─▶ prose/ and statements ─▶ review ─▶ argument ─▶ step_check ─▶ steps
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

from symlife.allowance import DEFAULT_TIMEOUT
from symlife.checking.inputs import life_table, listed, seconds
from symlife.checking.report import Report
from symlife.documents.sections import Section, sections_of
from symlife.documents.sources.config import Config, find_config
from symlife.documents.sources.directives import beside
from symlife.documents.sources.files import Library, documents_in
from symlife.documents.sources.manuscript import manuscript
from symlife.documents.sources.pieces import Directive, Document
from symlife.documents.stored import all_findings_in, findings_in
from symlife.errors import SymlifeError

if TYPE_CHECKING:
    from symlife.tables import LifeTable
    from symlife.theory.givens.statements import Given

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
    processes, and `progress` is called with the number of sections done and their total.
    """
    return Report.joined(findings(path, given, table, timeout, jobs=jobs, progress=progress))


def findings(
    path: Name | Iterable[Name],
    given: str | Iterable[str] = (),
    table: Name | LifeTable | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    *,
    jobs: int = 1,
    progress: Callable[[int, int], None] | None = None,
    texts: Mapping[Path, str] | None = None,
    file: Name | None = None,
    line: int | None = None,
    cell: int | None = None,
) -> Iterator[Report]:
    """The report of `check_file` in parts, each as soon as it is known. The first part lists the files.

    `texts` holds unsaved files by their resolved paths.
    The section that holds `line`, in `file` or else in the first document, is checked before the others.
    """
    givens, table, timeout = _givens(listed(given)), life_table(table), seconds(timeout)
    documents, open_table = _documents(listed(path), Library(texts)), cache(life_table)
    sections: list[Section] = []
    for document, config in documents:
        own_table = open_table(beside(config.root, config.table)) if config.table and not table else table
        sections += sections_of(document, (*givens, *_givens(config.given)), own_table, timeout)
    files = tuple(name for document, _ in documents for name in (document.file, *document.included))
    notes = tuple(note for document, _ in documents for note in document.notes)
    manuscripts = tuple(partial(manuscript, document) for document, _ in documents)
    yield Report((), tuple(given.node for given in givens), files=files, notes=notes, manuscripts=manuscripts)
    order = list(range(len(sections)))
    if line is not None and files:
        first = next((n for n in order if sections[n].holds(os.fspath(file or files[0]), line, cell)), 0)
        order.sort(key=lambda n: n != first)
    seen: set[object] = set()  # two documents may include the same file
    for done, (position, parts) in enumerate(
        zip(order, _found([sections[n] for n in order], jobs), strict=True), 1
    ):
        for part in parts:
            steps = tuple(step for step in part.steps if (step.place, step.text) not in seen)
            seen.update((step.place, step.text) for step in steps)
            yield replace(part, steps=steps, position=position)
        if progress:
            progress(done, len(sections))


def _found(sections: list[Section], jobs: int) -> Iterator[Iterable[Report]]:
    if min(jobs, len(sections)) <= 1:
        return map(findings_in, sections)
    from symlife.documents.workers import in_parallel  # one job needs no subprocess

    return ([report] for report in in_parallel(all_findings_in, sections, jobs))


def _givens(texts: Iterable[str]) -> tuple[Given, ...]:
    if not (texts := list(texts)):
        return ()
    from symlife.theory.givens.statements import read_given  # it is slow to import

    return tuple(map(read_given, texts))


def _documents(names: Iterable[Name], library: Library) -> list[tuple[Document, Config]]:
    """Each document once. A file that another includes is checked as part of that one."""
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
