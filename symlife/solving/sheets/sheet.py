"""Several problems on one sheet: the questions alone, or with their solutions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from symlife.allowance import DEFAULT_TIMEOUT
from symlife.errors import SymlifeError
from symlife.render.page import Block, Heading, Page, Paragraph
from symlife.render.result import Result
from symlife.render.terminal import prose
from symlife.solving.answer import DEFAULT_DIGITS, Answer
from symlife.solving.question import Question, read_find
from symlife.solving.sheets.problems import Part, Problem, ProblemFile, read_problems
from symlife.solving.sheets.repeats import Equality, without_repeats
from symlife.solving.sheets.wording import listed
from symlife.steps import Prose
from symlife.tables import read_table
from symlife.theory.givens.statements import Given, read_given


@dataclass(frozen=True, repr=False)
class Sheet(Result):
    file: ProblemFile
    timeout: float = DEFAULT_TIMEOUT
    digits: int | None = None  # overrides those of the file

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
        problem = Problem(tuple(Part((read_find(find),)) for find in finds))
        return cls(_supplied(ProblemFile((problem,)), given, table), timeout, digits)

    @property
    def answers(self) -> tuple[Answer, ...]:
        return tuple(answer for problem in self._answers for part in problem for answer in part)

    def questions(self) -> Result:
        """The question sheet alone. Nothing is solved for it."""
        return _Questions(self.file)

    def to_dict(self) -> dict[str, Any]:
        answers = [
            {"problem": number, "part": _letter(index), **answer.to_dict()}
            for number, problem in enumerate(self._answers, 1)
            for index, part in enumerate(problem)
            for answer in part
        ]
        return {"title": self.file.title, "answers": answers}

    @cached_property
    def _answers(self) -> list[list[list[Answer]]]:
        return [[self._solved(problem, part) for part in problem.parts] for problem in self.file.problems]

    def _solved(self, problem: Problem, part: Part) -> list[Answer]:
        digits = self.digits or part.digits or DEFAULT_DIGITS
        questions = (Question(find, problem.givens + part.givens, problem.table) for find in part.finds)
        try:
            return [Answer(question, self.timeout, digits) for question in questions]
        except SymlifeError as error:
            error.message = f"{part.place}: {error.message}" if part.place else error.message
            raise

    def _page(self) -> Page:
        first, *others = self.file.problems
        if not others and len(self.answers) == 1 and not first.parts[0].place:
            return self.answers[0]._page()
        return _page(self.file, self._answers)


@dataclass(frozen=True, repr=False)
class _Questions(Result):
    file: ProblemFile

    def to_dict(self) -> dict[str, Any]:
        questions = [
            {
                "problem": number,
                "part": _letter(index),
                "text": "\n\n".join(map(prose, problem.wording + part.wording)),
                "givens": [given.text for given in problem.givens + part.givens],
                "find": find.text,
            }
            for number, problem in enumerate(self.file.problems, 1)
            for index, part in enumerate(problem.parts)
            for find in part.finds
        ]
        return {"title": self.file.title, "questions": questions}

    def _page(self) -> Page:
        return _page(self.file, None)


def _supplied(file: ProblemFile, given: Iterable[str], table: Any) -> ProblemFile:
    givens, usual = tuple(map(read_given, given)), None if table is None else read_table(table)
    problems = (replace(one, givens=one.givens + givens, table=one.table or usual) for one in file.problems)
    return replace(file, problems=tuple(problems))


def _page(file: ProblemFile, answers: list[list[list[Answer]]] | None) -> Page:
    blocks: list[Block] = list(map(Paragraph, file.wording))
    for number, problem in enumerate(file.problems):
        if len(file.problems) > 1 or problem.title:
            blocks.append(
                Heading((f"Problem {number + 1}", *((". ", *problem.title) if problem.title else ())))
            )
        blocks += map(Paragraph, problem.wording)
        blocks += [Paragraph(("Given ", *_joined(problem.givens), "."))] if problem.givens else []
        blocks += [Paragraph((f"Mortality: {problem.table.name}.",))] if problem.table else []
        found: set[Equality] = set()
        for index, part in enumerate(problem.parts):
            label = f"({_letter(index)}) " if len(problem.parts) > 1 else ""
            blocks += _asking(part, label, "also " if problem.givens else "")
            known = set(found) if part.givens else found  # a part's own givens end with it
            for answer in answers[number][index] if answers else ():
                blocks += without_repeats(answer._blocks(lead=""), known)
    return Page(file.title, tuple(blocks))


def _asking(part: Part, label: str, also: str) -> Iterator[Block]:
    if part.wording:
        yield from map(Paragraph, ((label, *part.wording[0]), *part.wording[1:]))
        yield from [Paragraph((f"Given {also}", *_joined(part.givens), "."))] if part.givens else []
    else:
        finds = listed([find.node for find in part.finds])
        yield Paragraph(
            (
                label,
                "Find ",
                *finds,
                *((f", given {also}", *_joined(part.givens)) if part.givens else ()),
                ".",
            )
        )


def _joined(givens: tuple[Given, ...]) -> Prose:
    return tuple(part for given in givens for part in ("; ", given.node))[1:]


def _letter(index: int) -> str:
    return chr(ord("a") + index % 26) * (index // 26 + 1)
