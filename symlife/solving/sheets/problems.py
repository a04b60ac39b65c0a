"""Problem files: TOML that holds problems, each with its wording, givens, table and parts."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from symlife.errors import SymlifeError
from symlife.notation import parse, tree
from symlife.solving.question import MOST_DIGITS, Find, read_find
from symlife.solving.sheets.placeholders import Value, Values, choices, names_in
from symlife.solving.sheets.toml_sections import TomlTable, load
from symlife.solving.sheets.wording import paragraphs, prose
from symlife.steps import Prose
from symlife.tables import LifeTable, read_table
from symlife.tables.sheets import decoded
from symlife.theory.givens.statements import Given, read_given

VERSION = 1
_MOST_BYTES = 2 * 10**6
_TABLE_OPTIONS = {"where": dict, "column": str, "sheet": str | int, "layout": str, "per": int}
_ASKING_KEYS = ("text", "given", "hidden", "find", "show", "solution", "marks", "digits")
_PROBLEM_KEYS = (*_ASKING_KEYS, "title", "part", "vary", "table", "print_table", *_TABLE_OPTIONS)
_FILE_KEYS = ("version", "title", "text", "digits", "problem")
_MOST_MARKS = 10**6
_NOTHING_ASKED = "add find = '...' or show = '...'; a part for discussion has text and solution"


@dataclass(frozen=True)
class Part:
    finds: tuple[Find, ...]
    wording: tuple[Prose, ...] = ()
    givens: tuple[Given, ...] = ()  # beside those of its problem
    digits: int | None = None
    place: str = ""  # in its file
    claims: tuple[Find, ...] = ()  # which are to be shown
    hidden: tuple[Given, ...] = ()  # givens that the wording states
    solution: tuple[Prose, ...] = ()  # the lecturer's own words
    marks: Decimal | None = None


@dataclass(frozen=True)
class Problem:
    parts: tuple[Part, ...]
    title: Prose = ()
    wording: tuple[Prose, ...] = ()
    givens: tuple[Given, ...] = ()
    table: LifeTable | None = None
    hidden: tuple[Given, ...] = ()
    solution: tuple[Prose, ...] = ()  # words that follow the solutions of all its parts
    marks: Decimal | None = None
    prints_table: bool = True
    place: str = ""
    choices: Mapping[str, tuple[Value, ...]] = field(default_factory=dict)  # what `vary` offers
    values: Values = field(default_factory=dict)  # those of this version
    source: TomlTable | None = field(default=None, compare=False)
    supplied: tuple[Given, ...] = ()  # the last of its givens, which came from the caller

    @property
    def total_marks(self) -> Decimal:
        return self.marks or sum((part.marks for part in self.parts if part.marks), Decimal(0))

    def drawn(self, values: Values) -> Problem:
        """Return the version that has these values."""
        if self.source is None or values == self.values:
            return self
        other = _version(replace(self.source, drawn=values), self.parts[0].digits)
        parts = tuple(
            replace(new, digits=old.digits) for new, old in zip(other.parts, self.parts, strict=True)
        )
        return replace(
            other,
            parts=parts,
            givens=other.givens + self.supplied,
            table=self.table,
            choices=self.choices,
            supplied=self.supplied,
        )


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
    file = TomlTable(load(lines, path), path, lines)
    file.allow(_FILE_KEYS)
    if (version := file.get("version", int)) not in (None, VERSION):
        raise file.fault("version", f"this symlife reads version {VERSION} of the format, not {version}")
    problems = tuple(_problem(section, _digits(file)) for section in file.sections("problem", "problem"))
    if not problems:
        raise SymlifeError(f"{path}: there is no problem in it", hint="start each one with [[problem]]")
    return ProblemFile(problems, file.get("title", str) or "", file.read("text", paragraphs))


def _problem(section: TomlTable, usual_digits: int | None) -> Problem:
    section.allow(_PROBLEM_KEYS)
    with section.placed("vary"):
        offered = section.values.get("vary", {})
        if not isinstance(offered, dict):
            raise SymlifeError("vary must be like {n = [10, 20]}")
        offers = {name: choices(name, values) for name, values in offered.items()}
    first = {name: values[0] for name, values in offers.items()}
    problem = _version(replace(section, drawn=first), _digits(section) or usual_digits)
    used = set(_placeholders({**section.values, "vary": {}}))
    if unused := [name for name in offers if name not in used]:
        raise section.fault(
            "vary", f"{unused[0]} is never used", f"write <<{unused[0]}>> where its value goes"
        )
    return replace(problem, table=_table(section), choices=offers)


def _placeholders(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield from names_in(value)
    elif isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _placeholders(inner)


def _version(section: TomlTable, digits: int | None) -> Problem:
    blank = Part((), digits=digits, place=section.place())
    parts = [replace(blank, claims=(claim,)) for claim in section.read_each("show", _read_claim)]
    parts += [replace(blank, finds=(find,)) for find in section.read_each("find", read_find)]
    parts += [_part(part, digits) for part in section.sections("part", "problem.part")]
    wording, solution = section.read("text", paragraphs), section.read("solution", paragraphs)
    if not parts and not (wording and solution):
        raise section.fault("", "nothing is asked", _NOTHING_ASKED)
    marks, shares = _marks(section), [part.marks for part in parts if part.marks]
    if marks and shares and (sum(shares) > marks or (len(shares) == len(parts) and sum(shares) < marks)):
        raise section.fault(
            "marks", f"the problem has {marks} marks, but those of its parts add up to {sum(shares)}"
        )
    if len(parts) <= 1:
        only = parts[0] if parts else blank
        parts, solution = [replace(only, solution=solution + only.solution, marks=only.marks or marks)], ()
    return Problem(
        tuple(parts),
        section.read("title", prose),
        wording,
        section.read_each("given", read_given),
        hidden=section.read_each("hidden", read_given),
        solution=solution,
        marks=marks,
        prints_table=section.get("print_table", bool) is not False,
        place=section.place(),
        values=section.drawn,
        source=section,
    )


def _part(section: TomlTable, digits: int | None) -> Part:
    section.allow(_ASKING_KEYS)
    part = Part(
        section.read_each("find", read_find),
        section.read("text", paragraphs),
        section.read_each("given", read_given),
        _digits(section) or digits,
        section.place(),
        section.read_each("show", _read_claim),
        section.read_each("hidden", read_given),
        section.read("solution", paragraphs),
        _marks(section),
    )
    if not (part.finds or part.claims or (part.wording and part.solution)):
        raise section.fault("", "nothing is asked", _NOTHING_ASKED)
    return part


def _read_claim(text: str) -> Find:
    node = parse(text)
    if not any(
        isinstance(part, tree.Chain)
        for part in (node, *getattr(node, "parts", ()), *getattr(node, "statements", ()))
    ):
        raise SymlifeError(
            "what is to be shown must be a claim", text=text, span=node.span, hint="for a quantity, use find"
        )
    return Find(text, node)


def _digits(section: TomlTable) -> int | None:
    digits: int | None = section.get("digits", int)
    if digits is not None and not 1 <= digits <= MOST_DIGITS:
        raise section.fault("digits", f"digits must be from 1 to {MOST_DIGITS}")
    return digits


def _marks(section: TomlTable) -> Decimal | None:
    if (marks := section.get("marks", int | Decimal)) is None:
        return None
    if not (Decimal(marks).is_finite() and Decimal("0.01") <= marks < _MOST_MARKS):
        raise section.fault("marks", "marks must be a positive number")
    return Decimal(marks)


def _table(section: TomlTable) -> LifeTable | None:
    name = section.get("table", str)
    options = {key: section.get(key, kind) for key, kind in _TABLE_OPTIONS.items() if key in section.values}
    if "where" in options:
        options["where"] = {k: float(v) if isinstance(v, Decimal) else v for k, v in options["where"].items()}
    if name is None:
        if options:
            raise section.fault(next(iter(options)), f"{next(iter(options))} is given, but no table")
        return None
    with section.placed("table"):
        is_file = re.search(r"[/\\]|\.[A-Za-z]{2,5}$", name)
        return read_table(section.path.parent / name if is_file else name, **options)
