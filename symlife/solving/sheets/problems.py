"""Problem files: TOML that holds problems, each with its wording, givens, table and parts."""

from __future__ import annotations

import difflib
import re
import sys
import tomllib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

from symlife.errors import SymlifeError
from symlife.solving.question import MOST_DIGITS, Find, read_find
from symlife.solving.sheets.wording import paragraphs, prose
from symlife.steps import Prose
from symlife.tables import LifeTable, read_table
from symlife.tables.sheets import decoded
from symlife.theory.givens.statements import Given, read_given

VERSION = 1
_MOST_BYTES = 2 * 10**6
_TABLE_OPTIONS = {"where": dict, "column": str, "sheet": str | int, "layout": str, "per": int}
_PART_KEYS = ("text", "given", "find", "digits")
_PROBLEM_KEYS = (*_PART_KEYS, "title", "part", "table", *_TABLE_OPTIONS)
_FILE_KEYS = ("version", "title", "text", "digits", "problem")
_QUOTES = r"put LaTeX between straight single quotes, as in '\mu_x = 0.02', or between ''' if it has a prime"

T = TypeVar("T")


@dataclass(frozen=True)
class Part:
    finds: tuple[Find, ...]
    wording: tuple[Prose, ...] = ()
    givens: tuple[Given, ...] = ()  # beside those of its problem
    digits: int | None = None
    place: str = ""  # in its file


@dataclass(frozen=True)
class Problem:
    parts: tuple[Part, ...]
    title: Prose = ()
    wording: tuple[Prose, ...] = ()
    givens: tuple[Given, ...] = ()
    table: LifeTable | None = None


@dataclass(frozen=True)
class ProblemFile:
    problems: tuple[Problem, ...]
    title: str = ""
    wording: tuple[Prose, ...] = ()


def read_problems(path: str | Path) -> ProblemFile:
    """Read a problem file, or standard input for "-". A table's path is taken from the file's folder."""
    try:
        if str(path) == "-":
            path, data = "<stdin>", sys.stdin.buffer.read(_MOST_BYTES + 1)
        else:
            with open(path, "rb") as file:
                data = file.read(_MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        raise SymlifeError(f"{path}: {str(getattr(error, 'strerror', error)).lower()}") from None
    if len(data) > _MOST_BYTES:
        raise SymlifeError(f"{path}: the file is larger than {_MOST_BYTES // 10**6} MB")
    return parse_problems(decoded(data), Path(path))


def parse_problems(text: str, path: Path) -> ProblemFile:
    lines = re.split(r"\r\n?|\n", text)
    file = _Section(_load(lines, path), path, lines)
    file.allow(_FILE_KEYS)
    if (version := file.get("version", int)) not in (None, VERSION):
        raise file.fault("version", f"this symlife reads version {VERSION} of the format, not {version}")
    problems = tuple(_problem(section, file.digits()) for section in file.sections("problem", "problem"))
    if not problems:
        raise SymlifeError(f"{path}: there is no problem in it", hint="start each one with [[problem]]")
    return ProblemFile(problems, file.get("title", str) or "", file.read("text", paragraphs))


def _load(lines: list[str], path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads("\n".join(lines))
    except RecursionError:
        raise SymlifeError(f"{path}: its brackets are nested too deeply") from None
    except ValueError as error:
        cause, _, place = str(error).partition(" (at ")
        row, column = map(int, re.findall(r"\d+", place) or (len(lines), len(lines[-1])))
        line = lines[row - 1]
        raise SymlifeError(
            f"{path}:{row}: this is not TOML: {cause[0].lower()}{cause[1:]}",
            text=line,
            span=(column - 1, column),
            hint=_QUOTES if re.search(r"[\\'‘’“”]", line) else "",
        ) from None


def _problem(section: _Section, usual_digits: int | None) -> Problem:
    section.allow(_PROBLEM_KEYS)
    digits = section.digits() or usual_digits
    parts = [
        Part((find,), digits=digits, place=section.place()) for find in section.read_each("find", read_find)
    ]
    parts += [_part(part, digits) for part in section.sections("part", "problem.part")]
    if not parts:
        raise section.fault("", "nothing is asked", "add find = '...', or a [[problem.part]]")
    return Problem(
        tuple(parts),
        section.read("title", prose),
        section.read("text", paragraphs),
        section.read_each("given", read_given),
        _table(section),
    )


def _part(section: _Section, digits: int | None) -> Part:
    section.allow(_PART_KEYS)
    finds = section.read_each("find", read_find)
    if not finds:
        raise section.fault("", "nothing is asked", "add find = '...'")
    givens = section.read_each("given", read_given)
    return Part(finds, section.read("text", paragraphs), givens, section.digits() or digits, section.place())


def _table(section: _Section) -> LifeTable | None:
    name = section.get("table", str)
    options = {key: section.get(key, kind) for key, kind in _TABLE_OPTIONS.items() if key in section.values}
    if name is None:
        if options:
            raise section.fault(next(iter(options)), f"{next(iter(options))} is given, but no table")
        return None
    with section.placed("table"):
        is_file = re.search(r"[/\\]|\.[A-Za-z]{2,5}$", name)
        return read_table(section.path.parent / name if is_file else name, **options)


@dataclass(frozen=True)
class _Section:
    """A table of the TOML file. `tomllib` keeps no places, so a key is looked for in the text."""

    values: dict[str, Any]
    path: Path
    lines: list[str]
    start: int = 0
    name: str = ""

    def allow(self, keys: tuple[str, ...]) -> None:
        for key in self.values:
            if key not in keys:
                near = difflib.get_close_matches(key.lower(), keys, n=1)
                hint = f"did you mean {near[0]}?" if near else f"the keys here are {', '.join(keys)}"
                raise self.fault(key, f"unknown key {key[:40]!r}", hint)

    def get(self, key: str, kind: Any) -> Any:
        value = self.values.get(key)
        if value is not None and (isinstance(value, bool) or not isinstance(value, kind)):
            expected = {int: "a whole number", dict: "like {Year = 2019}"}.get(kind, "text in quotes")
            raise self.fault(key, f"{key} must be {expected}")
        return value

    def digits(self) -> int | None:
        digits: int | None = self.get("digits", int)
        if digits is not None and not 1 <= digits <= MOST_DIGITS:
            raise self.fault("digits", f"digits must be from 1 to {MOST_DIGITS}")
        return digits

    def read(self, key: str, reader: Callable[[str], tuple[T, ...]]) -> tuple[T, ...]:
        return self._read(key, self.get(key, str) or "", reader)

    def read_each(self, key: str, reader: Callable[[str], T]) -> tuple[T, ...]:
        value = self.values.get(key, [])
        texts = value if isinstance(value, list) else [value]
        if not all(isinstance(text, str) for text in texts):
            raise self.fault(key, f"{key} must be text in quotes, or a list of such texts")
        return tuple(self._read(key, text, reader) for text in texts)

    def _read(self, key: str, text: str, reader: Callable[[str], T]) -> T:
        with self.placed(key, text):
            # Between double quotes, TOML reads the \f of \frac as a form feed, and so with \b, \t and \r.
            if lost := re.search(r"[\b\f\r]|\t(?=au|heta|imes|ext|frac|ilde|o\b)", text):
                raise SymlifeError(
                    "a backslash was read as an escape", text=text, span=lost.span(), hint=_QUOTES
                )
            return reader(text)

    def sections(self, key: str, header: str) -> Iterator[_Section]:
        values = self.values.get(key, [])
        if not isinstance(values, list) or not all(isinstance(value, dict) for value in values):
            raise self.fault(key, f"each {key} must start with [[{header}]], in double brackets")
        opening = re.compile(rf"\s*\[\[\s*{re.escape(header)}\s*\]\]")
        starts = (row for row in range(self.start, len(self.lines)) if opening.match(self.lines[row]))
        for number, value in enumerate(values, 1):
            name = f"{self.name}, {key} {number}".lstrip(", ")
            yield replace(self, values=value, start=next(starts, self.start), name=name)

    @contextmanager
    def placed(self, key: str, text: str = "") -> Iterator[None]:
        try:
            yield
        except SymlifeError as error:
            error.message = f"{self.place(key, error.text or text)}: {error.message}"
            raise

    def fault(self, key: str, message: str, hint: str = "") -> SymlifeError:
        return SymlifeError(f"{self.place(key)}: {message}", hint=hint)

    def place(self, key: str = "", text: str = "") -> str:
        row = self.start
        for pattern in (rf"^[\s\[\"']*(problem\.)?{re.escape(key)}" if key else "", re.escape(text[:40])):
            row = next((at for at in range(row, len(self.lines)) if re.search(pattern, self.lines[at])), row)
        return f"{self.path}:{row + 1}" + (f": {self.name}" if self.name else "")
