"""One problem of a sheet: its parts as they are asked, and as they are solved."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from symlife.errors import SymlifeError
from symlife.notation.tree import Node
from symlife.patterns import regex
from symlife.render.page import Block, Givens, Heading, Item, Paragraph
from symlife.render.terminal import prose
from symlife.solving.answer import DEFAULT_DIGITS, Answer
from symlife.solving.question import Question
from symlife.solving.sheets.demonstration import Demonstration, shown
from symlife.solving.sheets.extracts import Reading, extract
from symlife.solving.sheets.problems import Part, Problem
from symlife.solving.sheets.wording import listed
from symlife.steps import Prose
from symlife.theory.givens.statements import Given

Response = Answer | Demonstration

_ASKS = regex(r"\?|(?:^|[.:,] )(?:find|calculate|compute|determine|evaluate) ", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class SolvedProblem:
    """Nothing is solved until it is needed."""

    problem: Problem
    timeout: float
    digits: int | None = None  # overrides those of the file

    @cached_property
    def responses(self) -> list[list[Response]]:
        """For each part, what it shows and then what it finds. Each may use the results before it."""
        found: list[list[Response]] = []
        common: tuple[Node, ...] = ()
        for part in self.problem.parts:
            found.append([])
            earlier = common
            for question, is_claim in self._questions(part):
                found[-1].append(
                    response := self._response(replace(question, earlier=earlier), part, is_claim)
                )
                earlier += (
                    _results(response) if len(self.problem.parts) + len(part.finds + part.claims) > 2 else ()
                )
            common = common if part.givens or part.hidden else earlier  # a part's own givens end with it
        return found

    @property
    def outcomes(self) -> list[str]:
        responses = (each for part in self.responses for each in part)
        return [each.status if isinstance(each, Answer) else each.verdict for each in responses]

    @property
    def faults(self) -> list[str]:
        """The outcomes of the parts that have no answer."""
        return [outcome for outcome in self.outcomes if outcome not in ("solved", "proved", "rounded")]

    def _questions(self, part: Part) -> Iterator[tuple[Question, bool]]:
        givens = (*self.problem.givens, *self.problem.hidden, *part.givens, *part.hidden)
        yield from ((Question(claim, givens, self.problem.table), True) for claim in part.claims)
        yield from ((Question(find, givens, self.problem.table), False) for find in part.finds)

    def _response(self, question: Question, part: Part, is_claim: bool) -> Response:
        try:
            if is_claim:
                return Demonstration(question, self.timeout)
            return Answer(question, self.timeout, self.digits or part.digits or DEFAULT_DIGITS)
        except SymlifeError as error:
            error.message = f"{part.place}: {error.message}" if part.place else error.message
            raise

    def heading(self, number: int) -> Heading:
        title = (". ", *self.problem.title) if self.problem.title else ()
        total = self.problem.total_marks
        return Heading((f"Problem {number}", *title, *[f" ({marks(total)})"] * bool(total)))

    @cached_property
    def preamble(self) -> tuple[Block, ...]:
        """The wording, the givens and the rows of the table, which all the parts share."""
        problem = self.problem
        blocks: list[Block] = list(map(Paragraph, problem.wording))
        blocks += [Paragraph(("Given ", *_joined(problem.givens), "."))] * bool(problem.givens)
        if problem.table:
            asked = (find.node for part in problem.parts for find in part.finds)
            rows = list(extract(problem.table, self._readings(), asked)) if problem.prints_table else []
            blocks += rows or [Paragraph((f"Mortality follows {problem.table.name}.",))]
        return tuple(blocks)

    def _readings(self) -> Iterator[Reading]:
        for response in (each for part in self.responses for each in part):
            answer = response if isinstance(response, Answer) else response.calculation
            if answer:
                yield answer._question, _read_by(answer)

    def blocks(self, solutions: bool) -> Iterator[Block]:
        yield from self.preamble
        parts = self.problem.parts
        for index, part in enumerate(parts):
            inside = (*self.asking(part, marked=len(parts) > 1), *(self.solution(index) if solutions else ()))
            yield from [Item(f"({label(index)})", inside)] if len(parts) > 1 else inside
        yield from map(Paragraph, self.problem.solution if solutions else ())

    def asking(self, part: Part, marked: bool = False) -> list[Block]:
        given = "given also " if self.problem.givens else "given "
        texts = list(part.wording)
        worded = {node for text in texts for node in text}
        is_alone = len(self.problem.parts) == 1 and not part.givens
        is_asked = part.wording or (
            is_alone and any(_ASKS.search(prose(text)) for text in self.problem.wording)
        )
        texts += [("Show that ", claim.node, ".") for claim in part.claims if claim.node not in worded]
        texts += [("Find ", *listed([find.node for find in part.finds]), ".")] * bool(
            part.finds and not is_asked
        )
        if part.givens and part.wording:
            texts.insert(len(part.wording), (given.capitalize(), *_joined(part.givens), "."))
        elif part.givens:
            texts[0] = (*texts[0][:-1], f", {given}", *_joined(part.givens), ".")
        aside = f"[{marks(part.marks)}]" if marked and part.marks else ""
        return [Paragraph(text, aside * (index == len(texts))) for index, text in enumerate(texts, 1)]

    def solution(self, index: int) -> Iterator[Block]:
        part = self.problem.parts[index]
        blocks: list[Block] = list(map(Paragraph, part.solution))
        for response in self.responses[index]:
            blocks += shown(response) if isinstance(response, Answer) else response.blocks()
        yield from _opened(blocks) if blocks and part.place else blocks


def _opened(blocks: list[Block]) -> list[Block]:
    """Return them with the word that parts a solution from its question."""
    at = next((at for at, block in enumerate(blocks) if not isinstance(block, Givens)), 0)
    first = blocks[at]
    opening = replace(first, lead="Solution.") if isinstance(first, Paragraph) else None
    return [
        *blocks[:at],
        *([opening] if opening else [Paragraph((), lead="Solution."), first]),
        *blocks[at + 1 :],
    ]


def _read_by(answer: Answer) -> Sequence[Node] | None:
    """A solution that quotes no figure, and uses no earlier one, rests on whole rows of the table."""
    solution = answer._solution
    if solution and (solution.readings or answer._question.earlier):
        return solution.readings
    return None


def _results(response: Response) -> tuple[Node, ...]:
    answer = response if isinstance(response, Answer) else response.calculation
    return tuple(answer._solution.found) if answer and answer._solution else ()


def _joined(givens: Sequence[Given]) -> Prose:
    return tuple(part for given in givens for part in ("; ", given.node))[1:]


def marks(count: Decimal) -> str:
    return f"{count.normalize():f} mark{'s' * (count != 1)}"


def label(index: int) -> str:
    return chr(ord("a") + index % 26) * (index // 26 + 1)
