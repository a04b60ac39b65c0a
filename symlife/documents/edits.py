"""Where a step and its repair stand among the author's own characters."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from symlife.documents.sources.text import SourceMap, Text
from symlife.documents.statements import Link, Statement
from symlife.errors import Unreadable
from symlife.notation import parse, to_latex, tree
from symlife.notation.tree import Chain, Node
from symlife.steps import Extent, TextEdit

_MOST_TRIES = 150
_Change = tuple[int, int, str]  # what to write in place of a stretch of a side's text


def extent_of(link: Link, statement: Statement) -> Extent | None:
    """From the left side, or from the sign if that starts a row, to the end of the right side."""
    left, sign, right = (_written(text, statement) for text in link.texts)
    if not sign:
        return None
    is_new_row = not left or statement.atlas.place(max(left)).line < link.place.line
    return _extent(
        min(sign if is_new_row and not link.first else left + sign), max(right + sign) + 1, statement.atlas
    )


def _written(text: Text, statement: Statement) -> list[int]:
    """The origins of the characters that are seen, and that stand in the formula and not in a macro."""
    sign = statement.atlas.place(statement.opening)
    pairs = zip(text.string, text.origins, strict=True)
    origins = [origin for letter, origin in pairs if origin >= statement.opening and letter not in " \n\\"]
    origins += [origin for origin in text.strip().origins[:1] if origin >= statement.opening]
    is_there = bool(origins) and statement.atlas.place(max(origins)).file == sign.file
    return origins if is_there else []


def _extent(start: int, end: int, atlas: SourceMap) -> Extent:
    last = atlas.place(end - 1)
    return Extent(
        atlas.place(start), replace(last, column=last.column + 1) if end > start else atlas.place(start)
    )


def edits_for(link: Link, statement: Statement, claim: Chain, mended: Chain) -> tuple[TextEdit, ...]:
    """A short change that turns the text into the mended claim, as reading it again confirms."""
    sides = zip(link.texts[::2], (link.left, link.right), claim.sides, mended.sides, strict=True)
    for text, written, old, new in sides:
        changes = _changes(text.string, _offset(link, text), old, new) if written == old != new else ()
        for start, end, string in islice(changes, _MOST_TRIES):
            is_right = _reads_as(text.string[:start] + string + text.string[end:], to_latex(new))
            if edit := is_right and _in_the_source(
                text, statement, *_narrowed(text.string, start, end, string)
            ):
                return (edit,)
    return ()


def _offset(link: Link, text: Text) -> int:
    """Where a side's text starts in the statement, to which the spans of its nodes refer."""
    start, end = link.relation.span
    return start - len(text) if text is link.texts[0] else end


def _changes(string: str, offset: int, old: Node, new: Node) -> Iterator[_Change]:
    """First the difference of the printed forms, wherever it fits; then whole parts, from the inside out."""
    pairs = list(_differing(old, new))[::-1]
    for before, after in pairs[1::-1]:
        first, last = _span(before, offset, string)
        start, end, put = _narrowed(printed := to_latex(before), 0, len(printed), to_latex(after))
        found = re.finditer(f"(?={re.escape(printed[start:end].strip())})", string[first : last + 1])
        for at in (first + match.start() for match in found):
            yield at, at + len(printed[start:end].strip()), put.strip()
    for before, after in pairs:
        first, last = _span(before, offset, string)
        yield from ((first, last, form.format(to_latex(after))) for form in ("{}", "{{{}}}", "({})"))


def _span(node: Node, offset: int, string: str) -> tuple[int, int]:
    start, end = (edge - offset for edge in node.span)
    return (
        (start, end)
        if 0 <= start < end <= len(string)
        else (len(string) - len(string.lstrip()), len(string.rstrip()))
    )


def _differing(old: Node, new: Node) -> Iterator[tuple[Node, Node]]:
    """The pair, and each pair below it that holds the whole of their difference."""
    yield old, new
    ours, theirs = list(tree.children(old)), list(tree.children(new))
    if type(old) is type(new) and len(ours) == len(theirs):
        changed = [(a, b) for a, b in zip(ours, theirs, strict=True) if a != b]
        if len(changed) == 1:
            yield from _differing(*changed[0])


def _narrowed(string: str, start: int, end: int, put: str) -> _Change:
    """The same change, without the characters that it leaves as they were."""
    same = _shared(string[start:end], put)
    start, put = start + same, put[same:]
    same = _shared(string[start:end][::-1], put[::-1])
    return start, end - same, put[: len(put) - same]


def _shared(one: str, other: str) -> int:
    """The length of their common start."""
    return next(
        (n for n, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), min(len(one), len(other))
    )


def _reads_as(string: str, wanted: str) -> bool:
    try:
        return to_latex(parse(string.replace("\\\\", " "))) == wanted
    except Unreadable:
        return False


def _in_the_source(text: Text, statement: Statement, start: int, end: int, put: str) -> TextEdit | None:
    """There is none if the characters come from the body of a macro, or are used twice."""
    first = start if end > start or not start else start - 1  # an insertion is placed by its neighbour
    last = max(end, first + 1)
    origin = text.origin(first)
    is_own = (
        origin >= statement.opening
        and list(text.origins[first:last]) == list(range(origin, origin + last - first))
        and statement.atlas.text(origin, origin + last - first) == text.string[first:last]
        and list(statement.text.origins).count(origin) == 1
    )
    origin += start - first
    return TextEdit(_extent(origin, origin + end - start, statement.atlas), put) if is_own else None
