"""The proved repairs as a patch, for `git apply` or `patch -p1`."""

from __future__ import annotations

import difflib
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from symlife.cli.output import read
from symlife.errors import printable
from symlife.fixes import applied
from symlife.render.findings import location, outcome
from symlife.steps import Step, TextEdit, Verdict


def patch(steps: Sequence[Step]) -> bytes:
    """Return the patch, and name on standard error each mistake that it leaves."""
    edits: dict[str, list[TextEdit]] = {}
    for step in steps:
        if outcome(step) != Verdict.REFUTED:
            continue
        if why := _obstacle(step, edits):
            click.echo(f"{printable(location(step.place))}: refuted, and not in the patch: {why}", err=True)
            continue
        for edit in step.edits:
            own = edits.setdefault(edit.extent.start.file, [])
            own += [edit] * (edit not in own)
    return b"".join(line for file, own in edits.items() for line in _differences(Path(file), own))


def _obstacle(step: Step, edits: dict[str, list[TextEdit]]) -> str:
    if not step.edits or step.expected:
        return "no repair was found"
    if step.place.cell is not None:
        return "it is in a notebook"
    if read(Path(step.place.file))[1] == "utf-16":
        return "its file is in UTF-16"
    others = [other for other in edits.get(step.place.file, ()) if other not in step.edits]
    if any(_touch(edit, other) for edit in step.edits for other in others):
        return "another repair changes the same characters"
    return ""


def _touch(*edits: TextEdit) -> bool:
    starts = [(edit.extent.start.line, edit.extent.start.column) for edit in edits]
    return max(starts) <= min((edit.extent.end.line, edit.extent.end.column) for edit in edits)


def _differences(path: Path, edits: list[TextEdit]) -> Iterator[bytes]:
    """The lines keep the file's own encoding and line ends, or they would not match it."""
    text, encoding = read(path)
    old, new = (
        re.findall(rb"[^\n]*\n|[^\n]+", version.encode(encoding, errors="replace"))
        for version in (text, applied(text, edits))
    )
    name = os.fsencode(Path(os.path.relpath(path)).as_posix()) + b"\t" * (" " in str(path))
    for line in difflib.diff_bytes(difflib.unified_diff, old, new, b"a/" + name, b"b/" + name):
        yield line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n"
