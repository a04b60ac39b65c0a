"""Checked steps as a compiler would report them: for a terminal, and for GitHub Actions."""

from __future__ import annotations

from collections.abc import Iterator

from symlife.errors import excerpt, printable
from symlife.render.findings import PROBLEMS, details, label, location, outcome, statement
from symlife.render.page import Working
from symlife.render.terminal import WIDTH, columns, filled, prose, working_lines
from symlife.steps import Step, Unchecked, Verdict

_COLOURS = {
    Verdict.GIVEN: 36,
    Verdict.PROVED: 32,
    Verdict.ROUNDED: 32,
    Verdict.CONDITIONAL: 33,
    Verdict.UNDECIDED: 35,
    Verdict.UNREADABLE: 35,
    Verdict.REFUTED: 31,
}
_LEVELS = {Verdict.REFUTED: "error", Verdict.CONDITIONAL: "warning"}
_INDENT = "   "


def painted(text: str, verdict: Verdict, colour: bool) -> str:
    return f"\x1b[1;{_COLOURS[verdict]}m{text}\x1b[0m" if colour else text


def diagnostic(step: Step, *, proof: bool = False, colour: bool = False) -> str:
    """With `proof`, the lines of the step's proof follow it."""
    verdict, formula = painted(label(step), outcome(step), colour), statement(step)
    if step.place.file:
        lines = [f"{printable(location(step.place))}: {verdict}"]
    else:
        lines = [f"{verdict}: {prose((formula,))}" if formula else verdict]
    if step.place.source and (step.place.file or step.verdict in PROBLEMS):
        lines += _pointer(step, colour)
    else:
        if step.place.file:
            lines.append(_INDENT + prose((formula or step.text,)))
        lines += filled(step.reason, WIDTH, _INDENT)
    for name, remark in details(step):
        lines += filled(remark, WIDTH, f"{_INDENT}{name}: ")
    if proof and step.proof and step.proof.lines:
        working = Working(tuple(step.proof.lines))
        lines += [_INDENT + line for line in working_lines(working, WIDTH - len(_INDENT))]
    return "\n".join(lines)


def passed_over(relation: Unchecked) -> str:
    """A relation that got no verdict, with the reason."""
    heading = printable(f"{location(relation.place)}: unchecked: {relation.reason}")
    return f"{heading}\n{_INDENT}{excerpt(printable(relation.text), (0, 1), WIDTH - 10)[0]}"


def _pointer(step: Step, colour: bool) -> Iterator[str]:
    """The source, and the reason after a caret under the step's sign."""
    source = printable(step.place.source).rstrip()
    column = max(0, step.place.column - 1 - (len(source) - len(source.lstrip())))
    shown, caret = excerpt(source.lstrip(), (column, column + 1), WIDTH - 10)
    margin = _INDENT + " " * columns(shown[: caret.index("^")])
    reason, mark = prose(step.reason), painted("^", outcome(step), colour)
    yield _INDENT + shown
    if len(margin) + 2 + columns(reason) <= WIDTH:
        yield f"{margin}{mark} {reason}".rstrip()
    else:
        yield margin + mark
        yield from filled(step.reason, WIDTH, _INDENT)


def annotation(step: Step) -> str:
    """A workflow command that makes GitHub show the problem beside its line."""
    place = step.place
    remarks = [prose(step.reason), *(f"{name}: {prose(remark)}" for name, remark in details(step))]
    properties: dict[str, object] = {"title": f"symlife: {label(step)}"}
    if place.file:
        properties["file"] = place.file
    if place.cell is not None:  # a line of a cell is no line of the file
        remarks.insert(0, f"cell {place.cell}, line {place.line}")
    elif place.file:
        properties |= {"line": place.line, "col": place.column}
    fields = ",".join(
        f"{name}={_escaped(str(value)).replace(':', '%3A').replace(',', '%2C')}"
        for name, value in properties.items()
    )
    message = "%0A".join(_escaped(line) for line in (step.text, *remarks) if line)
    return f"::{_LEVELS.get(outcome(step), 'notice')} {fields}::{message}"


def _escaped(text: str) -> str:
    return printable(text).replace("%", "%25")
