"""What there is to say about a checked step, in words that every format shares."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from symlife.errors import SymlifeError
from symlife.notation import parse, tree
from symlife.notation.tree import Chain, Node, Relation
from symlife.steps import Counterexample, Place, Prose, Step, Verdict

# From the most pressing to the least.
PROBLEMS = (Verdict.REFUTED, Verdict.CONDITIONAL, Verdict.UNREADABLE, Verdict.UNDECIDED)


def outcome(step: Step) -> Verdict:
    """What the step counts as. One that is marked with an expected verdict is a claim about its verdict."""
    if step.expected is None:
        return step.verdict
    return Verdict.PROVED if step.verdict == step.expected else Verdict.REFUTED


def problems_first(steps: Sequence[Step]) -> tuple[list[Step], list[Step]]:
    """The steps that need attention, the most pressing first, and the others in their order."""
    problems = [step for verdict in PROBLEMS for step in steps if outcome(step) == verdict]
    return problems, [step for step in steps if outcome(step) not in PROBLEMS]


def label(step: Step) -> str:
    if step.expected is None:
        return step.verdict
    if step.expected == step.verdict:
        return f"{step.verdict}, as expected"
    return f"{step.verdict}, but expected to be {step.expected}"


def location(place: Place) -> str:
    cell = "" if place.cell is None else f"cell {place.cell}:"
    return f"{place.file}:{cell}{place.line}:{place.column}"


def statement(step: Step) -> Node | None:
    """The step as one formula, if it was read."""
    if step.verdict == Verdict.UNREADABLE:
        return None
    if step.left is None or step.right is None:
        return step.left or step.right
    return Chain((step.left, step.right), (Relation(step.relation),))


def typeset(text: str) -> Node | str:
    """A given as a formula, or as it stands where it is none."""
    try:
        node = parse(text)
    except SymlifeError:
        return text
    is_stated = any(
        isinstance(part, tree.Relation | tree.Assumption | tree.Whole) for part in tree.walk(node)
    )
    return node if is_stated else text


def listed(items: Iterable[Prose], separator: str = ", ", last: str = "") -> Prose:
    entries = list(items)
    parts: list[str | Node] = []
    for index, item in enumerate(entries):
        if index:
            parts.append(last if last and index == len(entries) - 1 else separator)
        parts += item
    return tuple(parts)


def details(step: Step) -> Iterator[tuple[str, Prose]]:
    """Labelled remarks, apart from the step's own `reason`."""
    if step.follows:
        yield "follows from", (f"the mistake at {_relative(step.follows, step.place)}",)
    if step.needs:
        yield "true under", listed(((typeset(need),) for need in step.needs), "; or ")
    if step.counterexample:
        yield "counterexample", _counterexample(step.counterexample)
    if step.proof and step.proof.reason:
        yield "proof", (step.proof.reason,)
    if step.givens:
        yield "using", listed(_givens(step), "; ")
    if step.proof and step.proof.assumptions:
        yield "assuming", ("; ".join(step.proof.assumptions),)
    if step.conditions:
        yield "where", listed((condition,) for condition in step.conditions)
    if step.help:
        yield "help", step.help


def _counterexample(example: Counterexample) -> Prose:
    model = listed(((node,) for node in example.model), "; ")
    values = listed((node,) for node in example.values)
    setting = (*model, " at ", *values) if model and values else model or values
    sides = f"{example.left} on the left, {example.right} on the right"
    return (*setting, f" gives {sides}") if setting else (sides,)


def _givens(step: Step) -> Iterator[Prose]:
    for index, given in enumerate(step.givens):
        origin = step.origins[index] if index < len(step.origins) else None
        yield (typeset(given), f" ({_relative(origin, step.place)})") if origin else (typeset(given),)


def _relative(origin: Place, here: Place) -> str:
    file = f"{origin.file}, " if origin.file and origin.file != here.file else ""
    cell = "" if origin.cell is None else f"cell {origin.cell}, "
    return f"{file}{cell}line {origin.line}"
