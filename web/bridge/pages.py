"""The author's own text as blocks, with each relation sign tied to its mark."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path

from bridge.blocks import Data
from symlife.documents.sources.config import find_config
from symlife.documents.sources.files import Library
from symlife.documents.sources.manuscript import manuscript
from symlife.errors import SymlifeError
from symlife.notation import parse, to_latex
from symlife.render.escaping import latex_text
from symlife.render.webpage_text import Fragment, Manuscript, Math, Passage, Phrase, Run
from symlife.steps import Place
from symlife.workspace import Mark

Parts = list[str | Data]

_ENVIRONMENT = re.compile(r"\\begin\s*\{(\w+)\*?\}.*\\end\s*\{\1\*?\}", re.DOTALL)


def page_of(path: Path, text: str, marks: Sequence[Mark]) -> list[Data]:
    """A mark that has no sign in the text, as a comment's has not, is listed at the end."""
    page, found = _Page(marks), _manuscript(path, text).blocks
    levels = sorted({one.level for one in found if isinstance(one, Passage) and one.kind == "heading"})
    blocks: list[Data] = []
    for block in found:
        if not isinstance(block, Passage):
            blocks.append({"kind": "grid", "rows": [list(map(page.prose, row)) for row in block.rows]})
        elif block.kind in ("heading", "title"):
            level = levels.index(block.level) + 1 if block.kind == "heading" else 3
            blocks += [{"kind": "heading", "level": level, "text": page.prose(block.runs)}] * bool(block.runs)
        else:
            paragraph = {"kind": "paragraph", "text": page.prose(block.runs)}
            item = {"kind": "item", "label": block.marker or "•", "blocks": [paragraph]}
            blocks.append(item if block.kind == "item" else paragraph)
    for index, mark in enumerate(marks):
        if index not in page.shown:
            line = [f"Line {mark.place.line}: {mark.text} ", {"sign": "…", "mark": index}]
            blocks.append({"kind": "paragraph", "text": line})
    return blocks


@lru_cache(maxsize=1)
def _manuscript(path: Path, text: str) -> Manuscript:
    return manuscript(Library({path: text}).read(path, find_config(path.parent, path.parent)))


class _Page:
    def __init__(self, marks: Sequence[Mark]) -> None:
        self._indices = {(mark.place.line, mark.place.column): index for index, mark in enumerate(marks)}
        self.shown: set[int] = set()

    def prose(self, runs: Iterable[Run]) -> Parts:
        return [part for run in runs for part in self._run(run)]

    def _run(self, run: Run) -> Parts:
        source = run.text if isinstance(run, Phrase) else run.latex
        parts: Parts = []
        done = 0
        for mark in run.marks:
            parts += [source[done : mark.start], self._sign(source[mark.start : mark.end], mark.place)]
            done = mark.end
        parts.append(source[done:])
        if isinstance(run, Phrase):
            return [{"style": run.style, "text": parts}] if run.style else parts
        if re.search(r"(?<!\\)&|\\\\", outside := _ENVIRONMENT.sub("", source)):
            parts = _within("aligned" if "&" in outside else "gathered", parts)
        return [{"tex": parts, "plain": self._as_read(run), "display": run.display}]

    def _sign(self, sign: str, place: Place) -> str | Data:
        if (index := self._indices.get((place.line, place.column))) is None:
            return sign
        self.shown.add(index)
        return {"sign": sign, "mark": index}

    def _as_read(self, math: Math) -> Parts:
        """Return the formula in plain LaTeX, for when KaTeX lacks one of its commands."""
        parts: Parts = []
        for row in math.rows:
            first = next((fragment for fragment in row if fragment.kind == "sign"), row[0])
            for fragment in row:
                parts += ["&"] * (fragment is first and len(math.rows) > 1)
                parts += self._fragment(fragment)
            parts.append(r"\\")
        return _within("aligned", parts[:-1]) if len(math.rows) > 1 else parts[:-1]

    def _fragment(self, fragment: Fragment) -> Iterator[str | Data]:
        places = list(fragment.places)
        if fragment.kind == "sign" and places:
            yield self._sign(fragment.text, places.pop(0))
        elif fragment.kind == "words":
            yield rf"\text{{ {latex_text(fragment.text)} }}"
        else:
            yield f" {_plain(fragment.text) if fragment.kind == 'math' else fragment.text} "
        yield from (sign for place in places if isinstance(sign := self._sign(r"\cdot", place), dict))


def _within(environment: str, parts: Parts) -> Parts:
    return [rf"\begin{{{environment}}} ", *parts, rf" \end{{{environment}}}"]


@lru_cache(maxsize=5000)
def _plain(side: str) -> str:
    try:
        return to_latex(parse(side)) if "\\" in side else side
    except SymlifeError:
        return side
