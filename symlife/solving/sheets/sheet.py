"""Several problems on one sheet: the questions alone, or with their solutions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any

from symlife.allowance import DEFAULT_TIMEOUT
from symlife.checking.inputs import life_table
from symlife.render.page import Block, Page, Paragraph
from symlife.render.result import Result
from symlife.render.terminal import prose
from symlife.solving.answer import Answer
from symlife.solving.question import read_find
from symlife.solving.sheets.demonstration import Demonstration
from symlife.solving.sheets.moodle import bank
from symlife.solving.sheets.problems import Part, Problem, ProblemFile, read_problems
from symlife.solving.sheets.solved import SolvedProblem, label, marks
from symlife.theory.givens.statements import read_given


@dataclass(frozen=True, repr=False)
class Sheet(Result):
    file: ProblemFile
    timeout: float = DEFAULT_TIMEOUT
    digits: int | None = None  # overrides those of the file
    _versions: tuple[SolvedProblem, ...] = ()  # its problems, where other sheets share them

    @classmethod
    def read(
        cls,
        path: str | Path,
        given: Iterable[str] = (),
        table: Any = None,
        timeout: float = DEFAULT_TIMEOUT,
        digits: int | None = None,
    ) -> Sheet:
        """A problem file. `given` is added to each problem, and `table` serves those that name none."""
        return cls(_supplied(read_problems(path), given, table), timeout, digits)

    @classmethod
    def of(
        cls,
        finds: Iterable[str],
        given: Iterable[str] = (),
        table: Any = None,
        timeout: float = DEFAULT_TIMEOUT,
        digits: int | None = None,
    ) -> Sheet:
        """One problem with a part for each quantity."""
        problem = Problem(tuple(Part((read_find(find),)) for find in finds), prints_table=False)
        return cls(_supplied(ProblemFile((problem,)), given, table), timeout, digits)

    def solving(self, problem: Problem) -> SolvedProblem:
        return SolvedProblem(problem, self.timeout, self.digits)

    def holding(self, versions: Sequence[SolvedProblem], title: str) -> Sheet:
        """Return the sheet with these versions of its problems."""
        file = replace(self.file, problems=tuple(each.problem for each in versions), title=title)
        return replace(self, file=file, _versions=tuple(versions))

    @cached_property
    def solved(self) -> tuple[SolvedProblem, ...]:
        return self._versions or tuple(map(self.solving, self.file.problems))

    @property
    def answers(self) -> tuple[Answer, ...]:
        return tuple(each for _, _, each in self._responses() if isinstance(each, Answer))

    @property
    def outcomes(self) -> list[str]:
        """The status of each answer, and the verdict on each claim."""
        return [outcome for problem in self.solved for outcome in problem.outcomes]

    def questions(self) -> Result:
        """The question sheet alone. A problem is solved for it only to find the rows of its table."""
        return _Questions(self)

    def moodle(self) -> str:
        """Return the questions as a Moodle XML bank."""
        return bank(self.file.title, [self.solved])

    def to_dict(self) -> dict[str, Any]:
        answers, proofs = (
            [
                {"problem": number, "part": part, **each.to_dict()}
                for number, part, each in self._responses()
                if isinstance(each, kind)
            ]
            for kind in (Answer, Demonstration)
        )
        return {"title": self.file.title, "answers": answers, **({"proofs": proofs} if proofs else {})}

    def _responses(self) -> Iterator[tuple[int, str, Answer | Demonstration]]:
        for number, problem in enumerate(self.solved, 1):
            for index, responses in enumerate(problem.responses):
                yield from ((number, label(index), response) for response in responses)

    def _page(self) -> Page:
        first, *others = self.file.problems
        if not others and not first.parts[0].place and len(self.answers) == 1:
            return self.answers[0]._page()
        return _page(self, solutions=True)


@dataclass(frozen=True, repr=False)
class _Questions(Result):
    sheet: Sheet

    def to_dict(self) -> dict[str, Any]:
        questions = [
            {
                "problem": number,
                "part": label(index),
                "text": "\n\n".join(map(prose, problem.wording + part.wording)),
                "givens": [given.text for given in problem.givens + part.givens],
                **asked,
                **({"marks": float(part.marks)} if part.marks else {}),
            }
            for number, problem in enumerate(self.sheet.file.problems, 1)
            for index, part in enumerate(problem.parts)
            for asked in [
                *({"show": claim.text} for claim in part.claims),
                *({"find": find.text} for find in part.finds),
            ]
            or [{}]
        ]
        return {"title": self.sheet.file.title, "questions": questions}

    def _page(self) -> Page:
        return _page(self.sheet, solutions=False)


def _supplied(file: ProblemFile, given: Iterable[str], table: Any) -> ProblemFile:
    givens, usual = tuple(map(read_given, given)), life_table(table)
    problems = (
        replace(one, givens=one.givens + givens, supplied=givens, table=one.table or usual)
        for one in file.problems
    )
    return replace(file, problems=tuple(problems))


def _page(sheet: Sheet, solutions: bool) -> Page:
    file = sheet.file
    blocks: list[Block] = list(map(Paragraph, file.wording))
    for number, solved in enumerate(sheet.solved, 1):
        is_headed = len(file.problems) > 1 or solved.problem.title or solved.problem.total_marks
        blocks += (*[solved.heading(number)] * bool(is_headed), *solved.blocks(solutions))
    if len(file.problems) > 1 and (total := sum((one.total_marks for one in file.problems), Decimal(0))):
        blocks.append(Paragraph((), aside=f"Total: {marks(total)}"))
    return Page(file.title, tuple(blocks))
