"""Finds documents, decodes them, and follows their includes."""

from __future__ import annotations

import codecs
import json
import os
import re
import sys
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from symlife.documents.sources.chains import joined, merged
from symlife.documents.sources.config import Config
from symlife.documents.sources.latex import read_latex
from symlife.documents.sources.macros import DEFINITION, Expander
from symlife.documents.sources.markdown import read_markdown
from symlife.documents.sources.pieces import Break, Directive, Document, Piece
from symlife.documents.sources.text import Text
from symlife.errors import SymlifeError
from symlife.patterns import regex
from symlife.render.seals import unsealed

MAX_TEXT = 10_000_000  # characters in a document, with all that it includes
MAX_NOTEBOOK = 200_000_000  # bytes, most of which are pictures
STANDARD_INPUT = "<stdin>"

_LATEX = (".tex", ".ltx", ".latex", ".rnw")
_MARKDOWN = (".md", ".markdown", ".qmd", ".rmd", ".mdx")
_NOTEBOOK = ".ipynb"
_IS_TEXT = {"markdown": True, "code": False, "raw": False}  # the kinds of cell
_PACKAGES = {"usepackage": ".sty", "RequirePackage": ".sty", "documentclass": ".cls"}
_UNSEARCHED = ("node_modules", "site-packages", "_build", "_site", "_book", "__pycache__")
_CONTROL = regex(r"[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\xa0\u2000-\u200b\u202f\ufeff\ufffc]")
_ROOT = regex(r"^[^%\n]*\\documentclass", re.MULTILINE)


def documents_in(folder: Path) -> Iterator[Path]:
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith(".") and name not in _UNSEARCHED)
        for path in (Path(parent, name) for name in sorted(names) if not name.startswith(".")):
            if path.suffix.lower() in (*_LATEX, *_MARKDOWN, _NOTEBOOK) and path.is_file():
                yield path


def _contents(path: Path | None) -> str:
    """The text of a file, or of standard input."""
    name = path or STANDARD_INPUT
    limit = MAX_NOTEBOOK if path and path.suffix.lower() == _NOTEBOOK else MAX_TEXT
    try:
        if path is None:
            data = (
                sys.stdin.buffer.read(limit + 1)
                if hasattr(sys.stdin, "buffer")
                else sys.stdin.read().encode()
            )
        else:
            with path.open("rb") as file:
                data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise SymlifeError(f"cannot read {name}: {getattr(error, 'strerror', error)}") from None
    if len(data) > limit:
        raise SymlifeError(f"{name} is larger than the limit of {limit // 10**6} MB")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    if b"\0" in data[:4096] or data.startswith(b"%PDF"):
        raise SymlifeError(f"{name} is not a text file", hint="check reads LaTeX, Markdown and notebooks")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def _plain(string: str) -> str:
    return _CONTROL.sub(" ", string.replace("\r\n", "\n").replace("\r", "\n"))


def _markdown_cells(name: str, string: str) -> Iterator[tuple[int, str]]:
    try:
        for number, cell in enumerate(json.loads(string)["cells"], 1):
            if _IS_TEXT[cell["cell_type"]]:
                yield number, "".join(cell["source"])
    except json.JSONDecodeError as error:
        raise SymlifeError(f"{name}:{error.lineno}:{error.colno}: not a notebook: {error.msg}") from None
    except (KeyError, TypeError, ValueError, RecursionError):
        raise SymlifeError(f"{name} is not a Jupyter notebook of format 4") from None


class Library:
    """Reads the documents of one run, and remembers the macros that it found in each folder.

    `texts` holds unsaved files by their resolved paths. They outrank the disk, and need not be on it.
    """

    def __init__(self, texts: Mapping[Path, str] | None = None) -> None:
        self._texts = texts or {}
        self._neighbours: dict[Path, dict[Path, str]] = {}
        self._lent: dict[Path, _Reading] = {}

    def contents(self, path: Path | None) -> str:
        text = self._texts.get(path.resolve()) if path and self._texts else None
        return _contents(path) if text is None else text.removeprefix("\ufeff")

    def has(self, path: Path) -> bool:
        return os.path.isfile(path) or (bool(self._texts) and path.resolve() in self._texts)

    def including(self, path: Path, config: Config) -> Path | None:
        """The whole LaTeX document nearby that includes this chapter, if there is one."""
        includes = regex(rf"\\(input|include|subfile)\s*\{{([^{{}}]*/)?{re.escape(path.stem)}(\.tex)?\}}")
        nearby = self._nearby(path, config) if path.suffix.lower() in _LATEX else {}
        return next(
            (file for file, text in nearby.items() if _ROOT.search(text) and includes.search(text)), None
        )

    def read(self, path: Path | None, config: Config) -> Document:
        string = self.contents(path)
        suffix = _suffix(path, string)
        reading = _Reading(self, path, config)
        lenders = [config.root / name for name in config.preamble]
        if path and suffix in _LATEX and not _ROOT.search(string):
            lenders = self._lenders(path, config) + lenders
        for lender in lenders:
            lent = self._lending(lender, config)
            reading.expander.macros |= lent.expander.macros | config.macros
            reading.document.consulted += [lent.document.file, *lent.document.included]
        if suffix == _NOTEBOOK:
            for cell, source in _markdown_cells(reading.document.file, string):
                reading.markdown(source, cell)
        elif suffix in _MARKDOWN:
            reading.markdown(string)
        else:
            reading.document.pieces += read_latex(reading.expander.expand(reading.text(string)))
        return reading.finished()

    def _lenders(self, path: Path, config: Config) -> list[Path]:
        """Where a chapter with no preamble gets its macros: files of macros nearby, and what includes it."""
        shared = [
            file
            for file, text in self._nearby(path, config).items()
            if "\\begin{document}" not in text
            and "\\section" not in text
            and len(DEFINITION.findall(text)) > 2
        ]
        return [*shared, root] if (root := self.including(path, config)) else shared

    def _nearby(self, path: Path, config: Config) -> dict[Path, str]:
        path = path.resolve()
        folders = filter(config.holds, (path.parent.parent, path.parent))
        found = (item for folder in folders for item in self._defining(folder, config).items())
        return {file: text for file, text in found if file != path}

    def _defining(self, folder: Path, config: Config) -> dict[Path, str]:
        if folder not in self._neighbours:
            self._neighbours[folder] = {}
            unsaved = (
                file for file in self._texts if file.parent == folder and file.suffix in (".tex", ".sty")
            )
            for file in sorted({*folder.glob("*.tex"), *folder.glob("*.sty"), *unsaved}):
                try:
                    text = self.contents(file) if self.has(file) and config.holds(file) else ""
                except SymlifeError:
                    continue  # only a neighbour: it is reported if it is checked itself
                if DEFINITION.search(text) or _ROOT.search(text):
                    self._neighbours[folder][file] = text
        return self._neighbours[folder]

    def _lending(self, path: Path, config: Config) -> _Reading:
        if path not in self._lent:
            if not config.holds(path):
                raise SymlifeError(f"the preamble {path} lies outside the project, {config.root}")
            reading = _Reading(self, path, config)
            reading.expander.expand(reading.text(self.contents(path)))
            self._lent[path] = reading
        return self._lent[path]


def is_latex(path: Path | None, text: str) -> bool:
    return _suffix(path, text) in _LATEX


def _suffix(path: Path | None, string: str) -> str:
    """The file's own, or else the one that its text suggests."""
    if path and path.suffix.lower() in (*_LATEX, *_MARKDOWN, _NOTEBOOK):
        return path.suffix.lower()
    if re.match(r'\s*\{\s*"(cells|metadata|nbformat)"', string):
        return _NOTEBOOK
    marks = r"\\(documentclass|(sub)*section|item|input|begin\{(document|example|theorem))\b|^%"
    return ".tex" if re.search(marks, string, re.MULTILINE) and not re.search(r"(?m)^#+ ", string) else ".md"


class _Reading:
    """One document on its way in."""

    def __init__(self, library: Library, path: Path | None, config: Config) -> None:
        self.document = Document(str(path or STANDARD_INPUT))
        self.expander = Expander(config.macros, self._include, self._warn)
        self._library, self._config = library, config
        self._folder = path.parent if path else Path()
        self._includers: dict[Path, Path | None] = {path.resolve(): None} if path else {}
        self._size = 0

    def text(self, string: str, file: str = "", cell: int | None = None) -> Text:
        self._size += len(string)
        self.expander.allow_for(len(string))
        if self._size > MAX_TEXT:
            raise SymlifeError(
                f"{self.document.file} holds more than the limit of {MAX_TEXT // 10**6} MB of text"
            )
        return self.document.atlas.add(file or self.document.file, _plain(string), cell)

    def markdown(self, string: str, cell: int | None = None) -> None:
        self.document.pieces += [
            *read_markdown(self.text(string, cell=cell), self.expander, self._warn),
            Break(),
        ]

    def finished(self) -> Document:
        self.document.shown = merged(map(self._with_table, self.document.pieces))
        self.document.pieces = joined(self.document.shown)
        return self.document

    def _with_table(self, piece: Piece) -> Piece:
        """A table's file is looked for beside the document, then from here, and only within the project."""
        if not (isinstance(piece, Directive) and (named := re.match(r"table\s+(.+)", piece.text.string))):
            return piece
        folder = Path(self.document.atlas.place(piece.text.origin()).file).parent
        name, is_known = unsealed(named[1])
        if is_known:  # whoever wrote the comment had the file, and so can learn nothing from it
            return replace(piece, table=name)
        for source in (str(folder / name), name):
            for path in dict.fromkeys((source, source.rpartition("?")[0])):
                if os.path.lexists(path):
                    return replace(piece, table=source if self._config.holds(Path(path)) else "")
        return replace(piece, table=name if self._config.holds(folder / name) else "")

    def _warn(self, message: str, origin: int) -> None:
        place = self.document.atlas.place(origin)
        self.document.notes.append(f"{place.file}:{place.line}: {message}")

    def _include(self, command: str, name: Text) -> Text | None:
        includer = Path(self.document.atlas.place(name.origin()).file)
        suffix = _PACKAGES.get(command, "" if name.string.endswith((".tex", ".sty")) else ".tex")
        wanted = name.string + suffix
        # Notes that were moved often keep a stale folder in the name, so the bare name is tried last.
        tries = [self._folder / wanted, includer.parent / wanted, self._folder / Path(wanted).name]
        path = next(
            (path for path in dict.fromkeys(tries) if self._library.has(path) and self._config.holds(path)),
            None,
        )
        if path is None:
            if command in _PACKAGES and "/" not in wanted:
                return None
            if not self._config.holds(tries[0]):
                self._warn(f"{wanted} lies outside the project, and was not read", name.origin())
            elif command not in _PACKAGES:
                self._warn(f"{wanted} was not found", name.origin())
            return None
        if path.resolve() in self._includers:
            if self._is_within(includer.resolve(), path.resolve()):
                self._warn(f"{wanted} includes itself, and was read once", name.origin())
            return None
        self._includers[path.resolve()] = includer.resolve()
        self.document.included.append(file := os.path.normpath(path))
        return self.text(self._library.contents(path), file)

    def _is_within(self, inner: Path | None, outer: Path) -> bool:
        while inner is not None and inner != outer:
            inner = self._includers.get(inner)
        return inner is not None
