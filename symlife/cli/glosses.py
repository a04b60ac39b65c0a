"""What `symlife read` and `symlife laws` print."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext, suppress
from typing import Any

from symlife.errors import SymlifeError
from symlife.notation import parse, to_latex, to_text
from symlife.notation.reading import second_reader
from symlife.notation.tree import All, Assumption, Chain, Node, children
from symlife.render.findings import listed
from symlife.render.page import Block, Bullets, Grid, Page, Paragraph
from symlife.render.result import Result
from symlife.render.terminal import prose
from symlife.solving.contracts.descriptions import cash_flows
from symlife.theory.basis import Basis
from symlife.theory.givens.statements import Kind, kind_of, read_given
from symlife.theory.glossary import describe
from symlife.theory.models.named_laws import LAWS

_AS_GIVEN = {
    Kind.ASSUMPTION: "a named assumption",
    Kind.RANGE: "a range",
    Kind.VALUE: "the value of a letter",
    Kind.LAW: "a law, true for every value of its variable",
    Kind.PREMISE: "a premise, true for every value of its variable",
    Kind.FACT: "a fact about the ages that it names",
}


class Reading(Result):
    def __init__(self, text: str, givens: Sequence[str] = ()) -> None:
        self.text, self.node = text, read_given(text).node
        self.kind = kind_of(self.node) if isinstance(self.node, Chain | All | Assumption) else None
        basis = Basis(givens, [self.node]) if givens and self.kind != Kind.ASSUMPTION else None
        if self.kind == Kind.ASSUMPTION:
            # A phrase may need others to make sense, as expenses need a contract.
            with nullcontext() if givens else suppress(SymlifeError):
                basis = Basis([text, *givens])
        self.meanings = dict(_meanings(self.node, basis.describe if basis else describe))
        self.cash_flows = cash_flows(basis) if basis else []
        self.second = second_reader.compare(text)

    def to_dict(self) -> dict[str, Any]:
        return {
            "text": self.text,
            "reading": to_text(self.node),
            "latex": to_latex(self.node),
            "symbols": [{"latex": to_latex(node), "meaning": words} for node, words in self.meanings.items()],
            "as_given": self.kind and str(self.kind),
            "cash_flows": list(map(prose, self.cash_flows[1:])),
            "second_reader": {"outcome": self.second.outcome, "reading": self.second.theirs},
        }

    def _page(self) -> Page:
        blocks: list[Block] = [
            Paragraph((self.node,)),
            Bullets(tuple((node, f": {words}") for node, words in self.meanings.items())),
            Paragraph((f"In LaTeX: {to_latex(self.node)}",)),
        ]
        if self.cash_flows:
            title, *flows = self.cash_flows
            blocks += [Paragraph(("The cash flows of the ", *title, ":")), Bullets(tuple(flows))]
        elif self.kind:
            blocks.append(Paragraph((f"As a given, it is {_AS_GIVEN[self.kind]}.",)))
        if self.second.outcome == "agrees":
            blocks.append(Paragraph(("A second reader, latex2sympy2, agrees on the ordinary mathematics.",)))
        elif self.second.outcome == "differs":
            blocks.append(
                Paragraph((f"A second reader, latex2sympy2, differs: it reads {self.second.theirs}",))
            )
        return Page("", tuple(blocks))


def _meanings(node: Node, meaning: Callable[[Node], str]) -> Iterator[tuple[Node, str]]:
    """The outermost parts that have a meaning of their own."""
    if words := meaning(node):
        yield node, words
    else:
        for child in children(node):
            yield from _meanings(child, meaning)


class Laws(Result):
    def to_dict(self) -> dict[str, Any]:
        return {
            "laws": [
                {"name": law.name, "aliases": list(law.aliases), "givens": list(law.givens)} for law in LAWS
            ]
        }

    def _page(self) -> Page:
        rows = tuple(((law.name,), listed(((parse(given),) for given in law.givens), "; ")) for law in LAWS)
        usage = (
            "Give a law by its name, with or without values: 'Gompertz', or 'Gompertz, B = 0.0003, c = 1.07'."
        )
        return Page("", (Grid((("name",), ("law",)), rows), Paragraph((usage,))))
