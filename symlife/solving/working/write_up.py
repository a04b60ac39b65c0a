"""The choice of a way to write up a question that has been answered."""

from __future__ import annotations

from contextlib import suppress

from symlife.allowance import OutOfWork, allowed, remaining
from symlife.errors import SymlifeError
from symlife.notation import build, tree
from symlife.solving.contracts.working import as_an_examiner
from symlife.solving.evaluation import figure_of
from symlife.solving.question import Question
from symlife.solving.relevance import narrowed
from symlife.solving.working import states
from symlife.solving.working.calculations import Calculation
from symlife.solving.working.definitions import (
    data_as_equations,
    in_unknowns,
    ratings,
    under_the_law,
    with_totals,
)
from symlife.solving.working.figures import Figure
from symlife.solving.working.random_variables import by_its_threshold, moment_formulas
from symlife.solving.working.search_problem import SearchProblem
from symlife.solving.working.solution import Solution
from symlife.solving.working.statistics import LocatedStatistic, during
from symlife.solving.working.textbook_solution import by_formulas, by_route, with_constants
from symlife.theory.givens.statements import read_given


def worked(question: Question, answer: Figure, digits: int) -> Solution:
    """Return the solution. Where it adds up over a rated life, it first says how that life survives."""
    solution = _by_the_best_way(question, answer, digits)
    sums = [step.right for step in solution.steps if isinstance(step.right, tree.BigOperator)]
    with suppress(OutOfWork), allowed(remaining() / 2):
        rating = [
            given
            for given in solution.givens
            if any(getattr(part, "label", "") for part in tree.walk(given.node))
        ]
        general = Question(question.find, tuple(rating))
        if question.table and (chains := list(ratings(general, build.plus(*sums)))):
            opening = Solution(solution.givens).assuming(rating, "").showing(chains)
            opening = opening.assuming(solution.givens, question.source)
            return opening.saying(f"Then, with ℓ from the table ({question.table.name}),").then(solution)
    return solution


def _by_the_best_way(question: Question, answer: Figure, digits: int) -> Solution:
    """The lecturer's way if one is found in time, and otherwise straight from the definitions."""
    question = question.counting_decrements()
    with suppress(OutOfWork), allowed(remaining() * 0.6):
        for way in states.solution, as_an_examiner, _on_its_curve, by_its_threshold, _by_the_book:
            with suppress(SymlifeError):  # a formula of the book may mean nothing under these givens
                if solution := way(question, answer, digits):
                    return solution
    question = narrowed(question)
    with suppress(OutOfWork), allowed(remaining() * 0.4):
        if solution := _from_definitions(question, answer, digits):
            return solution
    chain = Calculation(question, question.find.node)
    chain.finish(answer, digits, ("from the definitions",))
    return Solution(question.givens).concluding([chain.steps])


def _by_the_book(question: Question, answer: Figure, digits: int) -> Solution | None:
    return by_formulas(question, answer, digits, list(moment_formulas(question)))


def _on_its_curve(question: Question, answer: Figure, digits: int) -> Solution | None:
    """A percentile or a mode: the formula of its curve, and then its value."""
    if not (spot := LocatedStatistic.of(question, answer)):
        return None
    if formula := spot.interpolation():
        return by_route(SearchProblem(question, formula), answer, digits)
    if not (stretch := spot.stretch()):
        return None
    limits = during(*stretch)
    curve = question.giving((*question.givens, read_given(limits))).asking(spot.curve)
    chain = Calculation(question, question.find.node)
    if not (figure := figure_of(curve)) or not chain.finish(answer, digits):
        return None
    steps = under_the_law(curve, figure, digits)
    if (
        spot.statistic.probability is None and len(steps) > 2
    ):  # a density needs only its definition and its formula
        density = Calculation(curve, spot.curve, steps[:1])
        steps = density.steps if density.finish(figure, digits, ("from the model",)) else steps
    solution = with_constants(Solution(question.givens), question, digits, joint="")
    solution = solution.assuming(curve.givens, question.source).saying("For ", limits, ",").showing([steps])
    solution = solution.assuming(question.givens, question.source).saying(*spot.mark(*stretch))
    return solution.concluding([chain.steps]) if steps else None


def _from_definitions(question: Question, answer: Figure, digits: int) -> Solution | None:
    """From the law, or else with each given that matters and then the question in terms of ℓ."""
    solution = Solution(question.givens)
    if (question.basis.laws or question.basis.statistics) and (
        steps := under_the_law(question, answer, digits)
    ):
        return with_constants(solution, question, digits).concluding([steps])
    chain = in_unknowns(question)
    equations = [] if question.table else list(data_as_equations(question))
    source = (
        "solving the equations above"
        if equations
        else "from the table"
        if question.table
        else "from the givens"
    )
    has_sums = any(isinstance(part, tree.BigOperator) for part in tree.walk(chain.end))
    if has_sums and not equations and not isinstance(chain.end, tree.BigOperator):
        totals = with_totals(question, chain.end, digits + 1)
        source = "" if totals and chain.extend(totals, ("each sum in turn",), exact=False) else source
    is_finished = chain.finish(answer, digits, (source,) * bool(source))
    return solution.concluding([*equations, chain.steps]) if is_finished else None
