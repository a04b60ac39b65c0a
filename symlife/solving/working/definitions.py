"""Working that starts from a definition: a quantity under a law or in terms of ℓ, and data as equations."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from symlife import terms
from symlife.derivation.quantities import work_out
from symlife.errors import SymlifeError
from symlife.explaining.symbols import in_lives, in_symbols, with_v
from symlife.explaining.textbook import textbook
from symlife.notation import to_latex, tree
from symlife.notation.tree import Node, Symbol
from symlife.solving.evaluation import figure_of
from symlife.solving.question import Question
from symlife.solving.working.calculations import LONGEST_FORMULA, Calculation, verifier
from symlife.solving.working.elimination import eliminated
from symlife.solving.working.figures import Figure
from symlife.solving.working.quantities import is_quantity
from symlife.steps import Step
from symlife.theory.spelling import letter

_MOST_EQUATIONS = 8
_LONGEST_RATING = 160
_LONGEST_DEFINITION = 700  # characters of LaTeX, beyond which it would teach nothing


def under_the_law(question: Question, figure: Figure, digits: int) -> list[Step]:
    """Where data fix the law's constants, the working is in letters and their values go in last."""
    if not question.solved_letters or question.basis.statistics:
        found = work_out(question.find.node, question.givens, question.table, digits)
        steps = list(found.steps) if found else []
        is_untidy = figure.exact(LONGEST_FORMULA) and not figure.shown(LONGEST_FORMULA)
        if not (figure.node and (figure.is_rational or is_untidy) and any(s.relation == "=" for s in steps)):
            return steps
        # A fraction or a root is written as it is everywhere else in the solution.
        *steps, last = (step for step in steps if step.relation == "=")
        chain = Calculation(question, last.left or question.find.node)
        return steps + chain.steps if chain.finish(figure, digits, last.reason) else []
    chain = in_unknowns(question)
    return chain.steps if chain.finish(figure, digits, ("with the values found",)) else []


def in_unknowns(question: Question) -> Calculation:
    """The quantity in the letters of the law, or in terms of ℓ, with no use made of the data."""
    find, bare = question.find.node, question.without(given.text for given in question.data)
    chain, found = Calculation(question, find), None
    with suppress(SymlifeError):
        found = work_out(find, bare.givens, question.table) if question.basis.laws else None
    if found:
        start = max((at for at, step in enumerate(found.steps) if step.left == find), default=0)
        for step in found.steps[start:]:
            for line in _branches(step.right) if step.right and step.relation == "=" else ():
                if chain.extend(line, step.reason):
                    break
    elif not (isinstance(find, Symbol) and find.name == "l"):
        meaning = _meaning(question)
        if len(to_latex(meaning)) <= _LONGEST_DEFINITION and not chain.extend(
            with_v(meaning), ("by definition",)
        ):
            chain.extend(meaning, ("by definition",))
    return chain


def _meaning(question: Question) -> Node:
    """Return it in ℓ where it is to be solved together with the data, and in probabilities otherwise."""
    if any(isinstance(part, terms.Binder) for part in terms.walk(question.term)):
        return in_symbols(question.term, question.basis)
    return in_lives(question.term, question.basis.setting)


def ratings(question: Question, formula: Node) -> Iterator[list[Step]]:
    """Yield the survival of each labelled life in the formula, in that of the table."""
    symbols = (
        part for part in tree.walk(formula) if isinstance(part, Symbol) and part.label and part.name in "pq"
    )
    for life in dict.fromkeys(Symbol("p", part.sub, Symbol("k"), label=part.label) for part in symbols):
        with suppress(SymlifeError):
            general = question.asking(life)
            setting = general.basis.setting
            node = in_lives(textbook(general.value.term, setting), setting) if general.value else life
            is_plain = not any(
                getattr(part, "label", "") or isinstance(part, tree.Cases) for part in tree.walk(node)
            )
            if is_plain and len(to_latex(node)) <= _LONGEST_RATING:
                yield list(filter(None, [verifier(general).step(life, "=", node, ("from its rating",))]))


def with_totals(question: Question, formula: Node, digits: int) -> Node | None:
    """Return the formula with a number for each sum, integral and symbol, if all have one."""
    if not isinstance(formula, tree.BigOperator) and not is_quantity(formula):
        parts = {part: with_totals(question, part, digits) for part in tree.children(formula)}
        return tree.map_children(formula, lambda part: parts[part] or part) if all(parts.values()) else None
    figure = figure_of(question.asking(formula))
    return figure.brief(digits) if figure and figure.number is not None else None


def data_as_equations(question: Question) -> Iterator[list[Step]]:
    data = [each.equation for each in question.statements if each.equation and each.given in question.data]
    for left, right in data if len(data) <= _MOST_EQUATIONS else ():
        chain = in_unknowns(question.asking(left))
        if chain.steps and chain.extend(right, ("given",)):
            yield chain.steps


def solved_for(question: Question, digits: int) -> Iterator[list[Step]]:
    """The data as equations in the unknown letters, and then the value of each but the one asked for."""
    equations = list(data_as_equations(question)) if question.solved_letters else []
    yield from equations
    data = [(chain[0].left, chain[-1].right) for chain in equations if chain[0].left and chain[-1].right]
    first = eliminated(question, data, digits) if len(question.solved_letters) > 1 else None
    yield from first[1:] if first else ()
    names = sorted(question.solved_letters, key=lambda name: not first or name != first[0])
    reasons = (
        [("solving",), ("substituting",)] if first or len(equations) < 2 else [("solving these together",)]
    )
    for name, reason in zip(names, [*reasons, *[()] * len(names)], strict=False):
        if letter(name) == question.find.node and first:
            return
        if letter(name) != question.find.node:
            chain = Calculation(question, letter(name))
            chain.finish(
                Figure.of(question.solved_letters[name].term, question.basis.setting), digits, reason
            )
            yield chain.steps


def _branches(line: Node) -> list[Node]:
    """Of a formula with cases, only the one that applies is worth printing."""
    if isinstance(line, tree.Cases):
        return [value for value, _ in line.rows if not isinstance(value, tree.Number)]
    splits = (
        isinstance(part, tree.Cases) or getattr(part, "name", "") in ("max", "min")
        for part in tree.walk(line)
    )
    return [] if any(splits) else [line]
