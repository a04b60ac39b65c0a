"""Questions as a bank in Moodle's XML format, with each solution as the general feedback."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from symlife.errors import SymlifeError, printable
from symlife.render.html_maths import html_with_maths
from symlife.render.page import Block, Paragraph
from symlife.render.terminal import prose
from symlife.solving.answer import Answer
from symlife.solving.sheets.solved import SolvedProblem, label

_DIGITS = 4  # that a student is asked for, unless the file says


def bank(title: str, sheets: Sequence[Sequence[SolvedProblem]]) -> str:
    """A number is asked for in a numerical question. A proof, a formula or a discussion is an essay."""
    quiz = Element("quiz")
    for number, drawn in enumerate(zip(*sheets, strict=True), 1):
        versions = [list(_standing_alone(version)) for version in dict.fromkeys(drawn)]
        for alike in zip(*versions, strict=True):
            name = f"Problem {number}{alike[0][0]}"
            folders = ("top", title or "symlife", name)
            path = "/".join(printable(folder).replace("/", "//") for folder in folders)
            _text(SubElement(quiz, "question", type="category"), "category", f"$course$/{path}")
            for variant, (_, solved) in enumerate(alike, 1):
                topic = f": {prose(solved.problem.title)}" if solved.problem.title else ""
                quiz.append(_question(f"{name}{topic}" + f", version {variant}" * (len(alike) > 1), solved))
    indent(quiz)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(quiz, encoding="unicode")}\n'


def _standing_alone(solved: SolvedProblem) -> Iterator[tuple[str, SolvedProblem]]:
    """Yield a problem for each thing that is asked, since a quiz shows one without the others."""
    problem = solved.problem
    for index, part in enumerate(problem.parts):
        name = f"({label(index)})" * (len(problem.parts) > 1)
        singles = [replace(part, finds=(), claims=(claim,)) for claim in part.claims]
        singles += [replace(part, finds=(find,), claims=()) for find in part.finds]
        if len(problem.parts) == 1 and len(singles) <= 1:
            yield name, solved
            continue
        for at, single in enumerate(singles or [part], 1):
            share = (part.marks or (problem.marks or 0) / len(problem.parts)) / max(len(singles), 1)
            alone = replace(problem, parts=(replace(single, marks=Decimal(share)),), marks=None)
            yield name + f" {at}" * (len(singles) > 1), replace(solved, problem=alone)


def _question(name: str, solved: SolvedProblem) -> Element:
    problem, (part,) = solved.problem, solved.problem.parts
    if faults := solved.faults:
        raise SymlifeError(f"{part.place or name}: this is {faults[0]}, so it cannot go into a quiz")
    answer = next((each for each in solved.responses[0] if isinstance(each, Answer)), None)
    number = Decimal(answer.decimal) if answer and answer.decimal else None
    number = number if number is not None and number.is_finite() else None
    digits = solved.digits or part.digits or _DIGITS
    wording = [*solved.preamble, *solved.asking(part)]
    if number is not None:
        wording.append(Paragraph(("Enter ", part.finds[0].node, f" to {digits} significant digits.")))
    question = Element("question", type="essay" if number is None else "numerical")
    _text(question, "name", printable(name))
    _html(question, "questiontext", wording)
    _html(question, "generalfeedback", _feedback(solved))
    SubElement(question, "defaultgrade").text = f"{round(problem.total_marks or Decimal(1), 4).normalize():f}"
    if number is None:
        _html(question, "graderinfo", _feedback(solved))
        SubElement(question, "responseformat").text = "editor"
        return question
    right = _text(question, "answer", f"{number:f}", fraction="100")
    _html(right, "feedback", ())
    SubElement(right, "tolerance").text = f"{Decimal(1).scaleb(number.adjusted() + 1 - digits):f}"
    return question


def _feedback(solved: SolvedProblem) -> Iterable[Block]:
    return (*solved.solution(0), *map(Paragraph, solved.problem.solution))


def _text(parent: Element, tag: str, text: str, **attributes: str) -> Element:
    element = SubElement(parent, tag, attributes)
    SubElement(element, "text").text = text
    return element


def _html(parent: Element, tag: str, blocks: Iterable[Block]) -> None:
    _text(parent, tag, html_with_maths(blocks), format="html")
