"""Text that remembers where each of its characters was written, however it is cut and rewritten."""

from __future__ import annotations

import re
from array import array
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from symlife.patterns import regex
from symlife.records import record
from symlife.steps import Place


@record
class Text:
    """`origins` gives each character's position in the document's `SourceMap`."""

    string: str
    origins: Sequence[int]

    def __len__(self) -> int:
        return len(self.string)

    def __getitem__(self, part: slice) -> Text:
        return Text(self.string[part], self.origins[part])

    def origin(self, index: int = 0) -> int:
        return self.origins[min(index, len(self) - 1)] if self.string else 0

    def inserted(self, string: str, index: int = 0) -> Text:
        """New text that counts as written at `index`."""
        return Text(string, [self.origin(index)] * len(string))

    def group(self, match: re.Match[str], group: int | str = 0) -> Text:
        return self[match.start(group) : match.end(group)]

    def strip(self) -> Text:
        return self[len(self) - len(self.string.lstrip()) : len(self.string.rstrip())]

    def sub(self, pattern: re.Pattern[str], change: str | Callable[[re.Match[str]], Text]) -> Text:
        parts, done = [], 0
        for match in pattern.finditer(self.string):
            new = self.inserted(change, match.start()) if isinstance(change, str) else change(match)
            parts += [self[done : match.start()], new]
            done = match.end()
        return join([*parts, self[done:]]) if parts else self

    def cut(self, spans: Iterable[tuple[int, int]]) -> list[Text]:
        """What is left between the spans, which are in order."""
        edges = [0, *(edge for span in spans for edge in span), len(self)]
        return [self[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]

    def blanked(self, spans: Iterable[tuple[int, int]]) -> Text:
        letters: list[str] = []
        for start, end in spans:
            letters = letters or list(self.string)
            letters[start:end] = " " * (end - start)
        return Text("".join(letters), self.origins) if letters else self


def join(parts: Sequence[Text]) -> Text:
    if len(parts := [part for part in parts if part.string]) == 1:
        return parts[0]
    origins = array("i")
    for part in parts:
        origins.extend(part.origins)
    return Text("".join(part.string for part in parts), origins)


@dataclass
class _Source:
    file: str
    cell: int | None
    string: str
    start: int
    line_starts: list[int]


@dataclass
class SourceMap:
    """The files and cells of one document, laid end to end so that one number names a character."""

    _sources: list[_Source] = field(default_factory=list)
    _size: int = 0

    def add(self, file: str, string: str, cell: int | None = None) -> Text:
        line_starts = [0, *(match.end() for match in re.finditer("\n", string))]
        start, self._size = self._size, self._size + len(string) + 1
        self._sources.append(_Source(file, cell, string, start, line_starts))
        return Text(string, range(start, start + len(string)))

    def _source(self, origin: int) -> _Source:
        return self._sources[bisect_right(self._sources, origin, key=lambda source: source.start) - 1]

    def text(self, start: int, end: int) -> str:
        """The author's own characters from one origin up to another, within the file of the first."""
        source = self._source(start)
        return source.string[start - source.start : max(end, start) - source.start]

    def place(self, origin: int) -> Place:
        source = self._source(origin)
        offset = origin - source.start
        line = bisect_right(source.line_starts, offset)
        first = source.line_starts[line - 1]
        last = source.line_starts[line] - 1 if line < len(source.line_starts) else None
        return Place(source.file, line, offset - first + 1, source.cell, source.string[first:last])


_BRACKET = regex(r"\\.|[{}\[\]]", re.DOTALL)
_SPACE = regex(r"[ \t]*\n?[ \t]*")
_TOKEN = regex(r"\\[A-Za-z@]+|\\.|[^}\n]", re.DOTALL)
MAX_OPTION = 2000  # a [ that does not close within so many characters opens no argument


def closing(string: str, start: int) -> int | None:
    """The index just past the bracket that closes the `{` or `[` at `start`."""
    square, depth = string[start] == "[", 0
    for match in _BRACKET.finditer(string, start, start + MAX_OPTION if square else len(string)):
        depth += (match[0] == "{") - (match[0] == "}")
        if depth < 0:
            break
        if depth == 0 and match[0] == ("]" if square else "}"):
            return match.end()
    return None


def after_space(string: str, index: int) -> int:
    match = _SPACE.match(string, index)
    return match.end() if match else index


def option(text: Text, index: int) -> tuple[Text | None, int]:
    """The `[optional argument]` at `index`, and where reading goes on."""
    start = after_space(text.string, index)
    end = closing(text.string, start) if text.string.startswith("[", start) else None
    return (text[start + 1 : end - 1], end) if end else (None, index)


def argument(text: Text, index: int) -> tuple[Text, int]:
    """The group or single token at `index`, as TeX takes it, and where reading goes on."""
    start = after_space(text.string, index)
    if text.string.startswith("{", start):
        end = closing(text.string, start)
        return (text[start + 1 : end - 1], end) if end else (text[start + 1 :], len(text))
    token = _TOKEN.match(text.string, start)
    return (text.group(token), token.end()) if token else (text[0:0], index)


_NESTING = regex(r"\\(begin|end)\s*\{[^{}]*\}|\\[{}]|\\.|[{}()\[\]]", re.DOTALL)


def outermost(pattern: re.Pattern[str], string: str, *, brackets: bool = False) -> Iterator[re.Match[str]]:
    """The matches outside all groups and environments and, if asked, outside round and square brackets."""
    marks = _NESTING.finditer(string)
    mark, depth, inside = None, 0, 0
    for match in pattern.finditer(string):
        while (mark := mark or next(marks, None)) and mark.start() < match.start():
            name, mark = mark[1] or mark[0], None
            depth = max(0, depth + (name in ("{", "begin")) - (name in ("}", "end")))
            if brackets and not depth:
                inside = max(0, inside + (name in ("(", "[", "\\{")) - (name in (")", "]", "\\}")))
        if not (depth or inside):
            yield match
