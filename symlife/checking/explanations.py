"""A proof or a refutation in a reader's words."""

from __future__ import annotations

from fractions import Fraction

from symlife import terms
from symlife.checking.lazy_lines import ProofLines
from symlife.checking.proof_lines import listed
from symlife.checking.questions import Question
from symlife.explaining.symbols import in_lives
from symlife.notation.tree import Node
from symlife.prover import Theorem
from symlife.refuter.enclosure import decimal
from symlife.refuter.refutation import Witness
from symlife.search.models import may_be_constant
from symlife.steps import Proof, Prose
from symlife.theory.spelling import spell

_MOST_CONDITIONS = 12
_SHORT = 1000


def proof(question: Question, theorem: Theorem, timeout: float) -> Proof:
    lives = any(isinstance(part, terms.Life) for part in terms.walk(question.condition))
    opening = ["the definitions"] * lives + ["the givens"] * bool(theorem.givens)
    if question.is_equation:
        methods = listed([*opening, *theorem.methods]) or "algebra"
        reason = f"by {methods}, the difference of the sides comes to 0"
    else:
        reason = f"by {listed(opening) or 'algebra'}"
        reason += f", and then by {theorem.methods[-1]}" if theorem.methods else ""
    return Proof(reason, theorem.assumptions, ProofLines.of(question, timeout))


def conditions(question: Question, theorem: Theorem) -> tuple[Node, ...]:
    shown = [part for part in theorem.conditions if not any("#" in name for name in terms.letters(part))]
    return tuple(dict.fromkeys(in_lives(part, question.setting) for part in shown[:_MOST_CONDITIONS]))


def _figure(value: Fraction) -> Node | str:
    """A fraction is shown only while it is shorter than a decimal."""
    return (
        spell(terms.Num(value)) if max(abs(value.numerator), value.denominator) < _SHORT else decimal(value)
    )


def discrepancy(question: Question, found: Witness) -> Prose:
    """How the sides of a refuted claim differ, where that is simple to say."""
    comparison = question.comparison
    if (
        comparison
        and comparison.sign == "="
        and any(terms.letters(side) for side in (comparison.left, comparison.right))
    ):
        # Sides that differ in a constant way do so in the first models, unless data make those hard to find.
        is_late = not (question.early_witness or question.setting.facts)
        if is_late and found.subjects == (comparison.left, comparison.right):
            return ()
        by_a_term, by_a_factor = may_be_constant(found)
        gap = question.prover.value(comparison.right - comparison.left) if by_a_term else None
        if gap and isinstance(gap.term, terms.Num) and gap.term.value:
            size = _figure(abs(gap.term.value))
            return (f"the right side is {'larger' if gap.term.value > 0 else 'smaller'} by ", size)
        ratio = question.prover.value(comparison.right / comparison.left) if by_a_factor else None
        if ratio and isinstance(ratio.term, terms.Num) and ratio.term.value not in (0, 1):
            if ratio.term.value == -1:
                return ("the two sides have opposite signs",)
            return ("the right side is ", _figure(ratio.term.value), " times the left")
    return ()
