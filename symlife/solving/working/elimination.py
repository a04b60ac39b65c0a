"""Equations in several constants of a law, combined so that only one constant is left."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

from symlife.errors import SymlifeError
from symlife.notation import build, parse, to_latex
from symlife.notation.tree import Node, Symbol
from symlife.solving.question import Question
from symlife.solving.working.calculations import Calculation
from symlife.solving.working.figures import Figure, value_of
from symlife.steps import Step
from symlife.terms import letters

# What a lecturer would try on two or three successive equations, whose sides are a, b and c.
_WAYS = {
    2: (
        (r"\frac{b}{a}", "dividing one equation by the other"),
        (r"\frac{\ln b}{\ln a}", "dividing their logarithms"),
        ("b - a", "subtracting one equation from the other"),
        (r"\frac{1}{a} - \frac{1}{b}", "subtracting their reciprocals"),
        (r"a \cdot b", "multiplying the equations"),
    ),
    3: (
        (r"\frac{c - b}{b - a}", "dividing their differences"),
        (r"\frac{\ln c - \ln b}{\ln b - \ln a}", "dividing the differences of their logarithms"),
    ),
}
_LONGEST = 40  # characters of LaTeX


def eliminated(
    question: Question, data: Sequence[tuple[Node, Node]], digits: int
) -> tuple[str, list[Step]] | None:
    """Return the constant that is left, and the chain from a formula in it to a number."""
    bare = question.without(given.text for given in question.data)
    for symbols, numbers, reason in _combinations(data):
        with suppress(SymlifeError):
            value = bare.asking(symbols).value
            left = letters(value.term) & question.sought_letters if value and value.determined else set()
            formula = Figure.of(value.term, bare.basis.setting).node if value and len(left) == 1 else None
            if not formula or len(to_latex(formula)) > _LONGEST or value_of(numbers) is None:
                continue
            chain, total = Calculation(question, formula), question.giving(()).asking(numbers)
            if total.value and chain.extend(symbols, (reason,)) and chain.extend(numbers):
                chain.finish(Figure.of(total.value.term, total.basis.setting), digits)
                return left.pop(), chain.steps
    return None


def _combinations(data: Sequence[tuple[Node, Node]]) -> Iterator[tuple[Node, Node, str]]:
    for group in [data[:3]] * (len(data) > 2) + list(pairwise(data[:3])):
        for template, reason in _WAYS[len(group)]:
            symbols, numbers = (
                build.substitute(parse(template), dict(zip(map(Symbol, "abc"), sides, strict=False)))
                for sides in zip(*group, strict=True)
            )
            yield symbols, numbers, reason
