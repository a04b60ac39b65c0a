"""Checks again whenever a file is saved. It polls, which works on every kind of disk."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from time import monotonic, sleep
from typing import NoReturn

import click

from symlife.allowance import Cancelled, cancellable
from symlife.checking.cache import keep_in_memory
from symlife.documents.sources.config import find_config
from symlife.documents.sources.files import documents_in
from symlife.errors import SymlifeError

_BETWEEN_LOOKS = 0.2  # seconds
_LENDERS = (".tex", ".sty", ".cls", ".toml", ".csv")  # what may hold a document's macros, settings or table


def watched(paths: Iterable[str], output: Path | None, check: Callable[[], Iterable[str]]) -> NoReturn:
    """Call `check`, which returns the files that it read, until Ctrl-C. A save cuts a check short."""
    keep_in_memory()
    files = _Files(list(map(Path, paths)), output)
    while True:
        if sys.stdout.isatty():
            click.clear()
        try:
            with cancellable(files.have_changed):
                files.include(map(Path, check()))
        except Cancelled:
            continue
        except SymlifeError as error:
            click.echo(f"error: {error}", err=True)
        click.echo("watching for changes; Ctrl-C stops", err=True)
        while not files.have_changed():
            sleep(_BETWEEN_LOOKS)


class _Files:
    def __init__(self, paths: list[Path], output: Path | None) -> None:
        self._paths, self._output = paths, output and output.resolve()
        self._included: set[Path] = set()
        self._stamps = _stamps(self._all())
        self._due = 0.0

    def include(self, files: Iterable[Path]) -> None:
        self._stamps = _stamps(new := {file.resolve() for file in files} - {self._output}) | self._stamps
        self._included |= new

    def have_changed(self) -> bool:
        """Whether any was saved, made or removed since the last time that this was true."""
        if (start := monotonic()) < self._due:
            return False
        before, self._stamps = self._stamps, _stamps(self._all())
        self._due = start + max(_BETWEEN_LOOKS, 10 * (monotonic() - start))
        return before != self._stamps

    def _all(self) -> set[Path]:
        files = {file.resolve() for path in self._paths for file in _around(path)} | self._included
        return {file for file in files if file != self._output}


def _around(path: Path) -> Iterator[Path]:
    yield from documents_in(path) if path.is_dir() else [path]
    folders = [path if path.is_dir() else path.parent]
    with suppress(SymlifeError):
        folders.append(find_config(folders[0], folders[0]).root)
    yield from (file for folder in folders for file in folder.glob("[!.]*") if file.suffix in _LENDERS)


def _stamps(files: Iterable[Path]) -> dict[Path, tuple[int, int]]:
    stamps = {}
    for file in files:
        with suppress(OSError):
            status = os.stat(file)
            stamps[file] = status.st_mtime_ns, status.st_size
    return stamps
