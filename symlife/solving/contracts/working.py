"""The worked solution of a question about a contract, as an examiner writes it."""

from __future__ import annotations

from symlife.solving.contracts.equations import formulas
from symlife.solving.question import Question
from symlife.solving.working.figures import Figure
from symlife.solving.working.solution import Solution
from symlife.solving.working.textbook_solution import by_formulas


def as_an_examiner(question: Question, answer: Figure, digits: int) -> Solution | None:
    """None unless the givens state a contract, a portfolio or Woolhouse's formula."""
    if not (special := list(formulas(question))):
        return None
    return by_formulas(question, answer, digits, special)
