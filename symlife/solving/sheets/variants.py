"""A different sheet for each student, drawn from the values that `vary` offers."""

from __future__ import annotations

import csv
import io
import math
import random
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from symlife.allowance import counted
from symlife.errors import SymlifeError, printable
from symlife.render.page import Block, Heading, Page
from symlife.render.result import Result
from symlife.solving.answer import Answer
from symlife.solving.sheets.moodle import bank
from symlife.solving.sheets.placeholders import Values, written
from symlife.solving.sheets.sheet import Sheet
from symlife.solving.sheets.solved import SolvedProblem, label

MOST_VARIANTS = 10_000
_MOST_FAILURES = 60  # in a row, of one problem


@dataclass(frozen=True, repr=False)
class Variants(Result):
    """Sheets of which no two are alike, and in which every part has its answer."""

    sheets: tuple[Sheet, ...]
    title: str
    seed: int
    solutions: bool = True

    @classmethod
    def drawn(cls, sheet: Sheet, count: int, seed: int = 0) -> Variants:
        """The same seed gives the same sheets, and a larger count only adds to them."""
        if not isinstance(count, int) or not 1 <= count <= MOST_VARIANTS:
            raise SymlifeError(f"the number of variants must be from 1 to {MOST_VARIANTS}")
        urns = [_Urn(sheet, at, random.Random(f"{seed}/{at}")) for at in range(len(sheet.file.problems))]
        hands: dict[tuple[SolvedProblem, ...], None] = {}
        while len(hands) < count:
            if (most := math.prod(urn.size for urn in urns)) < count:
                raise SymlifeError(
                    f"only {most} different sheet{'s' * (most > 1)} can be made, and not {count}",
                    hint="offer more values, as in vary = {n = {from = 5, to = 20}}, and write <<n>>",
                )
            hands.setdefault(tuple(urn.draw() for urn in urns))
        titles = (
            f"{sheet.file.title}: variant {n}" if sheet.file.title else f"Variant {n}"
            for n in range(1, count + 1)
        )
        return cls(tuple(map(sheet.holding, hands, titles)), sheet.file.title, seed)

    @property
    def outcomes(self) -> list[str]:
        return [outcome for sheet in self.sheets for outcome in sheet.outcomes]

    def questions(self) -> Result:
        return replace(self, solutions=False)

    def files(self, stem: str, solutions: bool = True) -> dict[str, Result]:
        """Return each student's questions, and their solutions, under a name for the file."""
        found: dict[str, Result] = {}
        for number, sheet in enumerate(self.sheets, 1):
            name = f"{stem}-{number:0{max(len(str(len(self.sheets))), 3)}}"
            found |= {name: sheet.questions(), **({f"{name}-solutions": sheet} if solutions else {})}
        return found

    def key(self) -> str:
        """Return the answers of all the variants as CSV."""
        writer = csv.writer(text := io.StringIO(), lineterminator="\n")
        writer.writerow(("variant", "problem", "part", "values", "question", "answer", "latex", "marks"))
        for number, sheet in enumerate(self.sheets, 1):
            writer.writerows((number, *map(_cell, row)) for row in _rows(sheet))
        return text.getvalue()

    def moodle(self) -> str:
        """Return a Moodle XML bank, with a category for each question that holds its variants."""
        return bank(self.title, [sheet.solved for sheet in self.sheets])

    def to_dict(self) -> dict[str, Any]:
        variants = [
            {
                "variant": number,
                "values": [{k: written(v) for k, v in each.values.items()} for each in sheet.file.problems],
                **(sheet if self.solutions else sheet.questions()).to_dict(),
            }
            for number, sheet in enumerate(self.sheets, 1)
        ]
        return {"title": self.title, "seed": self.seed, "variants": variants}

    def _page(self) -> Page:
        blocks: list[Block] = []
        for sheet in self.sheets:
            page = (sheet if self.solutions else sheet.questions())._page()
            inside = (replace(each, level=2) if isinstance(each, Heading) else each for each in page.blocks)
            blocks += (Heading((page.title,), fresh_page=bool(blocks)), *inside)
        return Page("", tuple(blocks))


class _Urn:
    """The versions of one problem. None comes up twice until all have come up once."""

    def __init__(self, sheet: Sheet, at: int, chance: random.Random) -> None:
        self._sheet, self._problem, self._chance = sheet, sheet.file.problems[at], chance
        self._count = math.prod(map(len, self._problem.choices.values()))
        self._versions: dict[int, SolvedProblem | None] = {}  # None for one that has no answer
        self._failures = 0

    @property
    def size(self) -> int:
        """The most versions with an answer that there can be."""
        return self._count - self._failures

    def draw(self) -> SolvedProblem:
        fault = ""
        for _ in range(_MOST_FAILURES):
            if len(self._versions) == self._count:
                break
            while (number := self._chance.randrange(self._count)) in self._versions:
                pass
            version, fault = self._version(self._values(number))
            self._versions[number] = version
            if version:
                return version
            self._failures += 1
        if sound := [version for version in self._versions.values() if version]:
            return self._chance.choice(sound)
        raise SymlifeError(f"{self._problem.place}: no draw has an answer. {fault}")

    def _values(self, number: int) -> Values:
        values = {}
        for name, offered in self._problem.choices.items():
            number, index = divmod(number, len(offered))
            values[name] = offered[index]
        return values

    def _version(self, values: Values) -> tuple[SolvedProblem | None, str]:
        version = self._sheet.solving(self._problem.drawn(values))
        with counted() as cost:
            faults = version.faults
        if faults and cost.spoilt:
            raise SymlifeError(f"{self._problem.place}: a draw was cut short", hint="give a longer --timeout")
        setting = f"With {_settings(values)}, it" if values else "It"
        return (None, f"{setting} is {faults[0]}.") if faults else (version, "")


def _settings(values: Values) -> str:
    return "; ".join(f"{name} = {written(value)}" for name, value in values.items())


def _rows(sheet: Sheet) -> Iterator[tuple[object, ...]]:
    for number, solved in enumerate(sheet.solved, 1):
        problem = solved.problem
        for index, (part, responses) in enumerate(zip(problem.parts, solved.responses, strict=True)):
            cells = [
                (each.find, each.decimal or "", each.to_dict()["latex"])
                if isinstance(each, Answer)
                else (each.question.find.text, each.verdict, "")
                for each in responses
            ]
            for at, row in enumerate(cells or [("", "", "")]):
                yield number, label(index), _settings(problem.values), *row, "" if at else part.marks or ""


def _cell(value: object) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    text = printable(str(value)).strip()
    is_formula = text.startswith(("=", "+", "-", "@")) and not re.fullmatch(r"-[\d.]+(e[-+]?\d+)?", text)
    return "'" * is_formula + text
