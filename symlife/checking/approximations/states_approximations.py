"""One step of Euler's method, which is right to the first order in the step."""

from __future__ import annotations

from symlife.checking.questions import Question
from symlife.notation import build, tree
from symlife.notation.tree import Symbol
from symlife.terms.states import has_states
from symlife.theory.reading.survey import free_letters

_STEPS = ("h", "dt", "Delta t")


def is_a_step_of_euler(question: Question) -> bool:
    """Whether the sides of a claim about states differ by o(h); or by o(1), where one is a quotient by h."""
    claim = question.claim
    steps = [Symbol(name) for name in _STEPS if name in free_letters(claim)]
    if not (isinstance(claim, tree.Chain) and len(steps) == 1 and has_states(question.condition)):
        return False
    error: tree.Node = tree.Plus((claim.sides[0], tree.Minus(claim.sides[1])))
    if not any(isinstance(part, tree.Quotient) and part.bottom == steps[0] for part in tree.walk(claim)):
        error = tree.Quotient(error, steps[0])
    vanishes = build.equation(tree.Limit(steps[0], build.ZERO, "+", error), build.ZERO)
    return Question(vanishes, question.givens, question.table).quick_theorem is not None
