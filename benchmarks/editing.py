"""Typing in an editor: how soon the edited step gets its mark, and whether memory grows."""

from __future__ import annotations

import gc
import os
import statistics
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from pygls.workspace import PositionCodec

from benchmarks.documents import CHAPTERS, notes
from symlife.allowance import Cancelled
from symlife.server.messages import View
from symlife.workspace import Workspace

EDITS, SETTLING = 1000, 250
STEP = r"\surv{t}{x+%d}, \\"  # it ends the first row of each chapter, with the chapter's number plus 2


def _marked_after(workspace: Workspace, path: Path, text: str, line: int) -> float:
    """Return the processor seconds from an edit until the diagnostics with that line's mark are ready."""
    start, ready = time.process_time(), []

    def changed(_files: set[Path]) -> None:
        marks = workspace.marks(path)
        if not ready and any(mark.place.line == line for mark in marks):
            View("", text, marks, PositionCodec(), str).diagnostics(verbose=False)
            ready.append(time.process_time() - start)

    workspace.edit(path, text)
    with suppress(Cancelled):
        workspace.check(path, changed, lambda: bool(ready))
    return ready[0]


def _latencies(path: Path) -> tuple[list[float], list[float]]:
    """Return the times for a step that the edit leaves true, and for one that it makes false."""
    workspace, text = Workspace(), notes(CHAPTERS)
    workspace.edit(path, text)
    workspace.check(path)
    times: tuple[list[float], list[float]] = [], []
    for number in range(2, CHAPTERS + 2, 2):
        line = text.count("\n", 0, text.index(STEP % number)) + 1
        for own, age in zip(times, (f"{number}+x", f"x+{number + 1}"), strict=True):
            edited = text.replace(STEP % number, rf"\surv{{t}}{{{age}}}, \\")
            own.append(_marked_after(workspace, path, edited, line))
        workspace.edit(path, text)
    return times


def _growth(path: Path) -> tuple[int, int]:
    """Return the blocks of memory in use after the first edits and after all. Each edit makes a new claim."""
    workspace, text, blocks = Workspace(), notes(1), []
    for edit in range(1, EDITS + 1):
        workspace.edit(path, text.replace(r"p_{20}\,", rf"\surv{{1+{edit}-{edit}}}{{20}}\,", 1))
        workspace.check(path)
        if edit in (SETTLING, EDITS):
            gc.collect()
            blocks.append(sys.getallocatedblocks())
    return blocks[0], blocks[1]


def measure() -> list[tuple[str, str, str]]:
    gc.set_threshold(50_000)  # as the command line has it
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SYMLIFE_CACHE_DIR"] = folder
        true, false = _latencies(Path(folder, "notes.tex").resolve())
        early, late = _growth(Path(folder, "page.tex").resolve())
    title = f"the mark for an edited step in {CHAPTERS} pages"
    return [
        (f"{title}, if it is true", f"{1000 * statistics.median(true):.0f} ms", "< 200 ms"),
        (f"{title}, if it is false", f"{1000 * statistics.median(false):.0f} ms", "< 200 ms"),
        (f"memory after {EDITS:,} edits, against that after {SETTLING}", f"{late / early:.2f}×", "flat"),
    ]
