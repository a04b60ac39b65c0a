"""The documents that an author has open, and what is known of their steps while they are typed.

One thread may edit while another checks. Only one may check, since the kernel is not shared between threads.
"""

from __future__ import annotations

import re
import threading
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path

from symlife.allowance import Cancelled, cancellable, forget
from symlife.checking.cache import keep_in_memory
from symlife.checking.report import Report
from symlife.documents import findings
from symlife.documents.sources.config import find_config
from symlife.documents.sources.files import Library
from symlife.render.findings import details, label
from symlife.render.terminal import prose
from symlife.steps import Extent, Place, Step, Unchecked

Mark = Step | Unchecked  # what is known of one relation sign
_Marks = dict[tuple[int, int], Mark]  # by line and column

_CHECKS_REMEMBERED = 40  # half-typed formulas never come again, and would fill the memory


class Workspace:
    """Every path is resolved. `folders` bound the projects that have no settings and no repository."""

    def __init__(self, folders: Iterable[Path] = ()) -> None:
        keep_in_memory()
        self._folders = tuple(folders)
        self._lock = threading.Lock()
        self._version = self._checks = 0
        self._texts: dict[Path, str] = {}
        self._edited_lines: dict[Path, int] = {}
        self._projects: dict[Path, set[Path]] = {}  # the files that are checked with each open one
        self._marks: dict[Path, _Marks] = {}

    @property
    def paths(self) -> list[Path]:
        """The open documents."""
        return list(self._texts)

    def text(self, path: Path) -> str:
        """Return what a file holds now, saved or not."""
        return Library(self._texts).contents(path)

    def marks(self, path: Path) -> list[Mark]:
        """Return a file's marks in order. Those of unchanged lines stand until they are checked again."""
        with self._lock:
            return [mark for _, mark in sorted(self._marks.get(path, {}).items())]

    def project(self, path: Path) -> set[Path]:
        """Return the files that were last checked together with an open one."""
        return self._projects.get(path, {path})

    def edit(self, path: Path, text: str) -> None:
        """Open a document or change it, which cancels the check that is running."""
        with self._lock:
            before, self._texts = self._texts.get(path, text), {**self._texts, path: text}
            self._version += 1
            if before != text:
                first, last, shift = _changed_lines(lines_of(before), lines_of(text))
                self._edited_lines[path] = first
                marks = self._marks.get(path, {}).values()
                self._marks[path] = _by_place(
                    mark if mark.place.line < first else _moved(mark, shift)
                    for mark in marks
                    if _last_line(mark) < first or _first_line(mark) > last
                )

    def close(self, path: Path) -> set[Path]:
        """Forget a document, and return the files whose marks go with it."""
        with self._lock:
            self._version += 1
            self._texts = {other: text for other, text in self._texts.items() if other != path}
            self._edited_lines.pop(path, None)
            self._projects.pop(path, None)
            return self._drop_orphans()

    def check(
        self,
        path: Path,
        changed: Callable[[set[Path]], None] = lambda _: None,
        is_stale: Callable[[], bool] = lambda: False,
    ) -> Report:
        """Check an open document with its project, starting where it was last edited.

        `changed` is told of the files that have new marks, as they come. Raises `Cancelled` after an edit.
        """
        with self._lock:
            version, texts, line = self._version, self._texts, self._edited_lines.get(path)
        resolved = cache(lambda name: Path(name).resolve())
        self._checks += 1
        if self._checks % _CHECKS_REMEMBERED == 0:
            forget()

        def store(report: Report, files: Iterable[Path] = ()) -> None:
            """The report has the last word on `files`, and adds to what is known of the others."""
            found: dict[Path, list[Mark]] = {file: [] for file in files}
            marks: tuple[Mark, ...] = (*report.unchecked, *report.steps)
            for mark in marks:
                found.setdefault(resolved(mark.place.file), []).append(mark)
            with self._lock:
                if version != self._version or path not in texts:
                    raise Cancelled
                for file, own in found.items():
                    self._marks[file] = ({} if files else self._marks.get(file, {})) | _by_place(own)
                self._projects[path] = set(found) if files else self.project(path) | set(found)
                dropped = self._drop_orphans()
            changed(set(found) | dropped)

        with cancellable(lambda: version != self._version or is_stale()):
            for root in dict.fromkeys((self._root(path, texts), path)):
                reports: list[Report] = []
                for report in findings(root, texts=texts, file=path, line=line):
                    if not reports and root != path and path not in map(resolved, report.files):
                        break  # the line that includes it is a comment, or its root is excluded
                    if is_stale():
                        raise Cancelled
                    reports.append(report)
                    store(report)
                if reports:
                    break
        whole = Report.joined(reports)
        store(whole, [path, *map(resolved, whole.files)])
        return whole

    def _root(self, path: Path, texts: dict[Path, str]) -> Path:
        folder = next((folder for folder in self._folders if path.is_relative_to(folder)), path.parent)
        return Library(texts).including(path, find_config(path.parent, folder)) or path

    def _drop_orphans(self) -> set[Path]:
        orphans = set(self._marks).difference(*map(self.project, self._texts))
        for file in orphans:
            del self._marks[file]
        return orphans


def lines_of(text: str) -> list[str]:
    """Split a text into lines as editors do: a form feed ends none, as it would for `str.splitlines`."""
    return re.split(r"\r\n|[\r\n]", text)


def _changed_lines(before: list[str], after: list[str]) -> tuple[int, int, int]:
    """Return the first and last of the old lines that changed, and how far those below them move."""

    def common(pairs: Iterable[tuple[str, str]], most: int) -> int:
        return next((index for index, (old, new) in enumerate(pairs) if old != new), most)

    most = min(len(before), len(after))
    head = common(zip(before, after, strict=False), most)
    tail = min(common(zip(reversed(before), reversed(after), strict=False), most), most - head)
    return head + 1, len(before) - tail, len(after) - len(before)


def _by_place(marks: Iterable[Mark]) -> _Marks:
    return {(mark.place.line, mark.place.column): mark for mark in marks}


def extent_of(mark: Mark) -> Extent:
    """Return the characters that a mark is about: at the least, its sign."""
    sign = Extent(mark.place, replace(mark.place, column=mark.place.column + 1))
    return (mark.extent or sign) if isinstance(mark, Step) else sign


def message(mark: Mark) -> str:
    """Return what an editor shows beside a mark, which need not say where it stands."""
    if not isinstance(mark, Step):
        return prose(("not checked: ", mark.reason))
    remarks = (f"{name}: {prose(remark)}" for name, remark in details(replace(mark, origins=())))
    return "\n".join((f"{label(mark)}: {prose(mark.reason)}".removesuffix(": "), *remarks))


def _extents(mark: Mark) -> list[Extent]:
    """A repair may lie on the row before its step."""
    return [extent_of(mark), *(edit.extent for edit in (mark.edits if isinstance(mark, Step) else ()))]


def _first_line(mark: Mark) -> int:
    opening = mark.opening if isinstance(mark, Step) else None
    return min((opening or mark.place).line, *(extent.start.line for extent in _extents(mark)))


def _last_line(mark: Mark) -> int:
    return max(extent.end.line for extent in _extents(mark))


def _moved(mark: Mark, lines: int) -> Mark:
    def place(old: Place) -> Place:
        return replace(old, line=old.line + lines)

    def extent(old: Extent) -> Extent:
        return Extent(place(old.start), place(old.end))

    if not lines:
        return mark
    if not isinstance(mark, Step):
        return replace(mark, place=place(mark.place))
    return replace(
        mark,
        place=place(mark.place),
        extent=mark.extent and extent(mark.extent),
        opening=mark.opening and place(mark.opening),
        edits=tuple(replace(edit, extent=extent(edit.extent)) for edit in mark.edits),
    )
