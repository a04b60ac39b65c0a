"""A section's findings in the cache. The key is its text, so it is found again wherever its lines move."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from typing import NoReturn

from symlife import allowance
from symlife.checking import cache
from symlife.checking.asked import table_key
from symlife.checking.report import Report
from symlife.documents.sections import Section
from symlife.documents.sources.pieces import Directive, Formula, Grid, Piece
from symlife.documents.sources.text import Text
from symlife.steps import Extent, Place, Step

_Move = Callable[[Place], Place]


class _NotStored(Exception):
    pass


def findings_in(section: Section) -> Iterator[Report]:
    """From the cache if they are there; and otherwise as they come, to be stored at the end."""
    allowance.spend(0)  # a check can be cancelled, even where it finds all in the cache
    pieces = [*section.lead_in, *section.pieces, *(piece for one in section.cited for piece in one.pieces)]
    if any(isinstance(piece, Directive) and piece.table for piece in pieces):
        yield from _reviewed(section)  # a table that a comment names may change under the same text
        return
    lines = _lines(section, pieces)
    layout = tuple(
        (line.source, min(line.line - lines[n - 1].line, 9) if n else 0) for n, line in enumerate(lines)
    )
    givens = tuple((given.text, given.node) for given in section.givens)
    setting = section.style, givens, table_key(section.table), section.timeout, len(section.lead_in)
    key, known = ("section", layout, tuple(map(_content, pieces)), setting), (section.table, *section.givens)
    try:
        stored: Report = cache.recalled(key, _not_stored, known)
    except _NotStored:
        parts, is_spoilt = yield from _counted(_reviewed(section))
        numbers = {(line.file, line.cell, line.line): n for n, line in enumerate(lines)}
        try:
            stored = _moved(
                Report.joined(parts), lambda at: Place("", numbers[at.file, at.cell, at.line], at.column)
            )
        except KeyError:  # it points outside its own lines, as into a macro
            return
        if not is_spoilt:
            cache.recalled(key, lambda: stored, known)
    else:
        yield _moved(stored, lambda at: replace(lines[at.line], column=at.column))


def all_findings_in(section: Section) -> Report:
    return Report.joined(findings_in(section))


def _reviewed(section: Section) -> Iterator[Report]:
    # Imported here, so that a document that is all in the cache is reported without the kernel.
    from symlife.documents.review import review

    return review(section)


def _not_stored() -> NoReturn:
    raise _NotStored


def _counted(reports: Iterator[Report]) -> Generator[Report, None, tuple[list[Report], bool]]:
    """Yield the reports. Return them, and whether the clock or a fault cut any of them short."""
    parts: list[Report] = []
    is_spoilt = False
    while True:
        with allowance.counted() as cost:
            report = next(reports, None)
        is_spoilt |= cost.spoilt
        if report is None:
            return parts, is_spoilt
        parts.append(report)
        yield report


def _texts(piece: Piece) -> list[Text]:
    if isinstance(piece, Grid):
        return [cell for row in piece.rows for cell in row]
    texts = [value for value in vars(piece).values() if isinstance(value, Text)]
    return [*texts, *piece.labels] if isinstance(piece, Formula) else texts


def _content(piece: Piece) -> str:
    plain = [
        value for name, value in vars(piece).items() if isinstance(value, str | int) and name != "opening"
    ]
    shape = list(map(len, piece.rows)) if isinstance(piece, Grid) else []
    return repr((type(piece).__name__, plain, shape, [text.string for text in _texts(piece)]))


def _lines(section: Section, pieces: list[Piece]) -> list[Place]:
    """The start of each line that the pieces stand on."""
    found: dict[tuple[str, int | None, int], Place] = {}
    for piece in pieces:
        origins = {piece.opening} if isinstance(piece, Formula) else set()
        end = -1  # of the last line seen
        for origin in sorted(origins.union(*(text.origins for text in _texts(piece)))):
            if origin > end:
                place = section.atlas.place(origin)
                found.setdefault((place.file, place.cell, place.line), replace(place, column=1))
                end = origin - place.column + 1 + len(place.source)
    return list(found.values())


def _moved(report: Report, move: _Move) -> Report:
    def extent(old: Extent) -> Extent:
        return Extent(move(old.start), move(old.end))

    def step(old: Step) -> Step:
        return replace(
            old,
            place=move(old.place),
            origins=tuple(origin and move(origin) for origin in old.origins),
            follows=old.follows and move(old.follows),
            opening=old.opening and move(old.opening),
            extent=old.extent and extent(old.extent),
            edits=tuple(replace(edit, extent=extent(edit.extent)) for edit in old.edits),
        )

    unchecked = tuple(replace(one, place=move(one.place)) for one in report.unchecked)
    return replace(report, steps=tuple(map(step, report.steps)), unchecked=unchecked)
