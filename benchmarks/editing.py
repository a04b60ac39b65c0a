"""Typing in an editor: how soon the edited step gets its mark, and whether memory grows."""

from __future__ import annotations

import gc
import os
import statistics
import sys
import tempfile
import time
from contextlib import suppress
from itertools import cycle
from pathlib import Path

from pygls.workspace import PositionCodec

from benchmarks.documents import CHAPTERS, notes
from symlife.allowance import Cancelled
from symlife.server.messages import View
from symlife.workspace import Workspace

EDITS, SETTLING = 1000, 250
# What a chapter has, then the same in other words, then a slip: an index, a sign, a symbol and a figure.
CHANGES = (
    (r"\surv{t}{x+@n}, \\", r"\surv{t}{@n+x}, \\", r"\surv{t}{x+1+@n}, \\"),
    (r"{1 - t\,q_{@x}}", r"{1 - q_{@x}\,t}", r"{1 + t\,q_{@x}}"),
    (r"1 - d\,\ddot{a}_{@x}", r"1 - i\,v\,\ddot{a}_{@x}", r"1 - i\,\ddot{a}_{@x}"),
    (r"have $\surv{2}{@x}", r"have $p_{@x}\,p_{@x+1}", r"have $0.1 + \surv{2}{@x}"),
)


def _marked_after(workspace: Workspace, path: Path, text: str, line: int) -> float:
    """Return the processor seconds from an edit until the diagnostics with that line's marks are ready."""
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
    for number, change in zip(range(CHAPTERS), cycle(CHANGES)):
        old, *versions = (
            one.replace("@n", str(2 + number)).replace("@x", str(20 + number)) for one in change
        )
        line = text.count("\n", 0, text.index(old)) + 1
        for own, new in zip(times, versions, strict=True):
            own.append(_marked_after(workspace, path, text.replace(old, new), line))
        workspace.edit(path, text)
    return times


def _summary(times: list[float]) -> str:
    return f"{1000 * statistics.median(times):.0f} ms, and at worst {1000 * max(times):.0f} ms"


def _growth(path: Path) -> tuple[int, int]:
    """Return the most blocks of memory in use over the first edits, and over all. Each makes a new claim."""
    workspace, text, blocks = Workspace(), notes(1), {}
    for edit in range(1, EDITS + 1):
        workspace.edit(path, text.replace(r"p_{20}\,", rf"\surv{{1+{edit}-{edit}}}{{20}}\,", 1))
        workspace.check(path)
        if edit % 7 == 0:  # out of step with the workspace's forgetting
            gc.collect()
            blocks[edit] = sys.getallocatedblocks()
    return max(count for edit, count in blocks.items() if edit <= SETTLING), max(blocks.values())


def measure() -> list[tuple[str, str, str]]:
    gc.set_threshold(50_000)  # as the command line has it
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SYMLIFE_CACHE_DIR"] = folder
        true, false = _latencies(Path(folder, "notes.tex").resolve())
        early, late = _growth(Path(folder, "page.tex").resolve())
    title = f"the mark for an edited step in {CHAPTERS} pages"
    return [
        (f"{title}, if it is true", _summary(true), "< 200 ms"),
        (f"{title}, if it is false", _summary(false), "< 200 ms"),
        (f"peak memory over {EDITS:,} edits, against that over {SETTLING}", f"{late / early:.2f}×", "flat"),
    ]
