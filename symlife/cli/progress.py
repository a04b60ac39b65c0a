"""A progress bar that shows itself only on a terminal, and only once a run has proved long."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

_PATIENCE = 0.5  # seconds


class Bar:
    def __init__(self, title: str) -> None:
        self._title, self._start = title, monotonic()
        self._shown: Progress | None = None

    def advance(self, done: int, total: int) -> None:
        if self._shown is None and monotonic() - self._start > _PATIENCE and sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import Progress

            self._shown = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
            self._shown.add_task(self._title, completed=done, total=total)
            self._shown.start()
        elif self._shown is not None:
            self._shown.update(self._shown.task_ids[0], completed=done, total=total)

    def clear(self) -> None:
        """Take the bar off the terminal, so that something can be printed. It returns as it advances."""
        if self._shown is not None:
            self._shown.stop()
            self._shown = None


@contextmanager
def progress_bar(title: str) -> Iterator[Bar]:
    bar = Bar(title)
    try:
        yield bar
    finally:
        bar.clear()
