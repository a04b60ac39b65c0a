"""The one thread that does mathematics, so that the server goes on listening while it works."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from typing import Any, TypeVar

from symlife.allowance import Cancelled
from symlife.errors import SymlifeError, fault_text
from symlife.workspace import Workspace

T = TypeVar("T")

_STACK_BYTES = 16 * 2**20  # as deep as a main thread's, which other threads' are not on every system


class Worker:
    """`changed` is told of files with new marks, and `finished` of any fault of a whole document."""

    def __init__(
        self,
        workspace: Workspace,
        changed: Callable[[set[Path]], None],
        finished: Callable[[Path, str], None],
    ) -> None:
        self._workspace, self._changed, self._finished = workspace, changed, finished
        self._wake = threading.Condition()
        self._waiting: list[Path] = []
        self._errands: deque[tuple[Callable[[], Any], Future[Any]]] = deque()
        self._requests = 0
        threading.stack_size(_STACK_BYTES)
        threading.Thread(target=self._work, name="checker", daemon=True).start()

    def check(self, paths: list[Path]) -> None:
        """Check these documents before any others, and drop the work in hand."""
        with self._wake:
            self._waiting = list(dict.fromkeys((*paths, *self._waiting)))
            self._requests += 1
            self._wake.notify()

    def run(self, errand: Callable[[], T]) -> Future[T]:
        """Do this at once. The check that it interrupts starts again, with its verdicts remembered."""
        future: Future[T] = Future()
        self._errands.append((errand, future))
        self.check([])
        return future

    def _work(self) -> None:
        while True:
            with self._wake:
                self._wake.wait_for(lambda: self._waiting or self._errands)
                request, paths = self._requests, self._waiting[:1]
            if self._errands:
                self._do(*self._errands.popleft())
            else:
                done = self._checked(paths[0], request)
                with self._wake:
                    if request == self._requests:
                        self._waiting = [path for path in self._waiting if path not in done]

    @staticmethod
    def _do(errand: Callable[[], T], future: Future[T]) -> None:
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(errand())
            except Exception as error:
                future.set_exception(error)

    def _checked(self, path: Path, request: int) -> set[Path]:
        """Return the documents that need no more checking."""
        if path not in self._workspace.paths:
            return {path}
        try:
            report = self._workspace.check(path, self._changed, lambda: request != self._requests)
            problem = (
                f"no survival model satisfies {' together with '.join(report.clash)}" if report.clash else ""
            )
        except Cancelled:
            return set()
        except SymlifeError as error:
            problem = str(error)
        except Exception as error:  # the next keystroke may well mend it
            problem = fault_text(error)
        self._finished(path, problem)
        return {path}
