"""The tables of a TOML file, each able to name the line of a fault in it."""

from __future__ import annotations

import difflib
import re
import tomllib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

from symlife.errors import SymlifeError
from symlife.patterns import regex
from symlife.solving.sheets.placeholders import Values, filled

T = TypeVar("T")

_QUOTES = r"put LaTeX between straight single quotes, as in '\mu_x = 0.02', or between ''' if it has a prime"


def load(lines: list[str], path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads("\n".join(lines), parse_float=Decimal)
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


@dataclass(frozen=True)
class TomlTable:
    """A table of the TOML file. `tomllib` keeps no places, so a key is looked for in the text."""

    values: dict[str, Any]
    path: Path
    lines: list[str]
    start: int = 0
    name: str = ""
    drawn: Values = field(default_factory=dict)  # what its placeholders stand for

    def allow(self, keys: tuple[str, ...]) -> None:
        for key in self.values:
            if key not in keys:
                near = difflib.get_close_matches(key.lower(), keys, n=1)
                hint = f"did you mean {near[0]}?" if near else f"the keys here are {', '.join(keys)}"
                raise self.fault(key, f"unknown key {key[:40]!r}", hint)

    def get(self, key: str, kind: Any) -> Any:
        value = self.values.get(key)
        if value is not None and (isinstance(value, bool) != (kind is bool) or not isinstance(value, kind)):
            expected = {
                int: "a whole number",
                dict: "like {name = value}",
                bool: "true or false",
                int | Decimal: "a number",
            }.get(kind, "text in quotes")
            raise self.fault(key, f"{key} must be {expected}")
        return value

    def read(self, key: str, reader: Callable[[str], tuple[T, ...]]) -> tuple[T, ...]:
        return self._read(key, self.get(key, str) or "", reader, is_formula=False)

    def read_each(self, key: str, reader: Callable[[str], T]) -> tuple[T, ...]:
        value = self.values.get(key, [])
        texts = value if isinstance(value, list) else [value]
        if not all(isinstance(text, str) for text in texts):
            raise self.fault(key, f"{key} must be text in quotes, or a list of such texts")
        return tuple(self._read(key, text, reader, is_formula=True) for text in texts)

    def _read(self, key: str, text: str, reader: Callable[[str], T], is_formula: bool) -> T:
        with self.placed(key, text):
            # Between double quotes, TOML reads the \f of \frac as a form feed, and so with \b, \t and \r.
            if lost := re.search(r"[\b\f\r]|\t(?=au|heta|imes|ext|frac|ilde|o\b)", text):
                raise SymlifeError(
                    "a backslash was read as an escape", text=text, span=lost.span(), hint=_QUOTES
                )
            return reader(filled(text, self.drawn, is_formula))

    def sections(self, key: str, header: str) -> Iterator[TomlTable]:
        values = self.values.get(key, [])
        if not isinstance(values, list) or not all(isinstance(value, dict) for value in values):
            raise self.fault(key, f"each {key} must start with [[{header}]], in double brackets")
        opening = regex(rf"\s*\[\[\s*{re.escape(header)}\s*\]\]")
        starts = (row for row in range(self.start, len(self.lines)) if opening.match(self.lines[row]))
        for number, value in enumerate(values, 1):
            name = f"{self.name}, {key} {number}".lstrip(", ")
            yield replace(self, values=value, start=next(starts, self.start), name=name)

    @contextmanager
    def placed(self, key: str, text: str = "") -> Iterator[None]:
        try:
            yield
        except SymlifeError as error:
            error.message = f"{self.place(key, text or error.text)}: {error.message}"
            raise

    def fault(self, key: str, message: str, hint: str = "") -> SymlifeError:
        return SymlifeError(f"{self.place(key)}: {message}", hint=hint)

    def place(self, key: str = "", text: str = "") -> str:
        row = self.start
        for pattern in (rf"^[\s\[\"']*(problem\.)?{re.escape(key)}" if key else "", re.escape(text[:40])):
            row = next((at for at in range(row, len(self.lines)) if re.search(pattern, self.lines[at])), row)
        return f"{self.path}:{row + 1}" + (f": {self.name}" if self.name else "")
