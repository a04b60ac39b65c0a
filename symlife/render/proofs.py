"""Checked steps as blocks of a page: a claim, and its proof or its counterexample."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from symlife.notation.tree import Node
from symlife.render.findings import details, label, listed, location, typeset
from symlife.render.page import Block, Bullets, Givens, Heading, Paragraph, Working
from symlife.steps import Prose, Step, Verdict


def claims(steps: Sequence[Step], givens: tuple[Node, ...], table: str) -> Iterator[Block]:
    """Steps that share their givens."""
    yield Givens(givens, table=table)
    for number, step in enumerate(steps, 1):
        name = f"Step {number}" if len(steps) > 1 else "Claim"
        yield Heading((name if label(step) == Verdict.PROVED else f"{name}: {label(step)}",), 2)
        yield from argument(step)


def findings(steps: Sequence[Step], table: str) -> Iterator[Block]:
    """Steps of documents, each of which has a place and givens of its own."""
    for step in steps:
        yield Heading((f"{location(step.place)}: {label(step)}",), 2)
        givens = tuple(given for given in map(typeset, step.givens) if isinstance(given, Node))
        yield Givens(givens, table=table)
        yield from argument(step)


def argument(step: Step) -> Iterator[Block]:
    if step.left is None or step.right is None or step.verdict == Verdict.UNREADABLE:
        yield Paragraph((step.text or step.place.source,))
    else:
        yield Working((replace(step, reason=()),))
    if step.verdict == Verdict.PROVED and step.proof:
        method = f" {_capital(step.proof.reason).rstrip('.')}."
        yield Paragraph(("Proof." if len(step.proof.lines) > 1 else f"Proof.{method}",))
        yield Working(tuple(step.proof.lines))
        yield Paragraph((*_provisos(step, step.proof.assumptions), "∎"))
    else:
        remarks = [(f"{_capital(name)}: ", *remark) for name, remark in details(step)]
        yield Bullets((*([_sentence(step.reason)] if step.reason else []), *remarks))


def _provisos(step: Step, assumptions: tuple[str, ...]) -> Iterator[str | Node]:
    if step.givens:
        yield from (
            "The proof uses ",
            *listed(((typeset(given),) for given in step.givens), "; ", " and "),
            ". ",
        )
    if assumptions:
        yield f"It is assumed that {', and that '.join(assumptions)}. "
    if step.conditions:
        yield from (
            "This holds wherever ",
            *listed(((node,) for node in step.conditions), last=" and "),
            ". ",
        )


def _capital(text: str) -> str:
    """A Greek letter keeps its case, since μ and Μ are different symbols."""
    return text[0].upper() + text[1:] if text[:2].isascii() and text[:2].isalpha() else text


def _sentence(prose: Prose) -> Prose:
    return (_capital(prose[0]), *prose[1:]) if isinstance(prose[0], str) else prose
