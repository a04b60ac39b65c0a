"""Whether the givens fix the quantity, and at what. No status is given without evidence for it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum
from fractions import Fraction
from functools import partial

from symlife.allowance import OutOfWork, allowed, remaining
from symlife.checking import second_opinion
from symlife.checking.checker import Checker
from symlife.checking.rounded_data import superfluous
from symlife.checking.statistics import marks, without_statistic
from symlife.checking.table_ends import table_ends
from symlife.derivation.validity import validity
from symlife.errors import Inconsistent, SymlifeError, fault_text, faults
from symlife.notation import build
from symlife.notation.tree import Angle, Function, Infinity, Node, Symbol
from symlife.refuter.enclosure import approximate
from symlife.refuter.refutation import Witness
from symlife.search.models import example, witnesses
from symlife.solving import consistency
from symlife.solving.contracts.pricing import priced
from symlife.solving.evaluation import figure_of, number_of
from symlife.solving.least import Tried, tried_in_turn
from symlife.solving.numerical import Constants, leaves_an_equation, only_root, unwieldy_constants
from symlife.solving.question import Question
from symlife.solving.table_end import carried_back, summed_to_the_end
from symlife.solving.working.figures import Figure
from symlife.solving.working.quantities import AGE, read_quantity
from symlife.solving.working.statistics import as_percentile
from symlife.steps import Prose
from symlife.terms import ZERO, Var, letters
from symlife.theory.contracts.symbols import contract_symbols
from symlife.theory.givens.statements import Given, read_given

_TRIAL_RATES, _APART = ("0.04", "0.05"), Fraction(1, 10**15)
_SHARES = ("p", "q", "S", "F", "Pr", "A")


class Status(StrEnum):
    SOLVED = "solved"
    UNDERDETERMINED = "underdetermined"
    INCONSISTENT = "inconsistent"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Finding:
    question: Question  # with the givens that were relied on
    status: Status
    answer: Figure | None = None
    notes: tuple[Prose, ...] = ()
    clash: tuple[str, ...] = ()
    witnesses: tuple[Witness, Witness] | None = None  # two models that give different answers
    root: Constants | None = None  # a constant that was found numerically
    tried: Tried | None = None  # the least whole number with some property


def find_out(question: Question, timeout: float = math.inf) -> Finding:
    try:
        with allowed(timeout):
            return _consistently(question)
    except Inconsistent as error:
        return _inconsistent(question, error)
    except OutOfWork as stop:
        return _undecided(question, f"It was {stop.reason(timeout)}.")
    except RecursionError:
        return _undecided(question, "The formulas are nested too deeply to work with.")
    except SymlifeError:
        raise
    except faults() as error:
        return _undecided(question, f"This is {fault_text(error)}.")


def _inconsistent(question: Question, error: Inconsistent) -> Finding:
    reason = f"{error.message[:1].upper()}{error.message[1:]}."
    return Finding(question, Status.INCONSISTENT, notes=((reason,),), clash=error.givens)


def _consistently(question: Question) -> Finding:
    """Without the figures that disagree with the rest only by rounding."""
    notes: list[Prose] = []
    if tried := tried_in_turn(question):
        return replace(_consistently(tried.at(tried.counts[-1])), tried=tried)
    if table_ends(question.basis.setting, ZERO) and (closed := summed_to_the_end(question)):
        question, notes = closed[0], [closed[1]]  # a datum runs for life
    while (finding := _as_it_stands(question)).clash:
        implied = partial(_implied, question)
        if not (
            mended := superfluous(question.givens, finding.clash, question.table, question.find.node, implied)
        ):
            if second_opinion.on_clash(question.basis.setting):
                return _undecided(question, f"This is {second_opinion.DISAGREEMENT}.")
            return finding
        question = question.without([mended[0].text])
        notes.append(mended[1])
    return replace(finding, notes=(*notes, *finding.notes))


def _implied(question: Question, quantity: Node, givens: Iterable[Given]) -> Fraction | None:
    asked = question.giving(givens).asking(quantity)
    with suppress(SymlifeError):
        if not asked.prover.consistent:
            return None
        if (number := number_of(asked)) is None and (root := _root((summed_to_the_end(asked) or [asked])[0])):
            return number_of(root.question())
        return number
    return None


def _as_it_stands(question: Question) -> Finding:
    if clash := consistency.clash(question):
        return Finding(question, Status.INCONSISTENT, clash=clash)
    if question.basis.laws and (found := validity(question.givens)).status == "invalid":
        laws = tuple(dict.fromkeys(text for law in question.basis.laws for text in law.givens))
        return Finding(question, Status.INCONSISTENT, notes=(found.reason,), clash=laws)
    try:
        return (
            _through_its_premium(question)
            or _for_want_of_more_than_its_table(question)
            or _solved_as_a_percentile(question)
            or _solved(question)
            or _solved_to_the_tables_end(question)
            or _unsolved(question)
        )
    except Inconsistent as error:
        return _inconsistent(question, error)


def _through_its_premium(question: Question) -> Finding | None:
    if not (found := priced(question, lambda asked: _consistently(asked).answer)):
        return None
    finding = _consistently(found.question)
    if (answer := finding.answer) is None or answer.number is None:
        return None
    answer = answer if found.is_exact else Figure(answer.term, None, answer.number, closed=False)
    return replace(finding, question=finding.question.without([found.given.text]), answer=answer)


def _for_want_of_more_than_its_table(question: Question) -> Finding | None:
    """Two rates of interest, or two sets of younger ages, give different values."""
    if not question.table or question.data:
        return None
    if question.lacks_interest:
        trials = [question.giving((*question.givens, read_given(f"i = {rate}"))) for rate in _TRIAL_RATES]
    else:
        trials = [earlier for rate in _TRIAL_RATES if (earlier := carried_back(question, Fraction(rate)))]
    return Finding(question, Status.UNDERDETERMINED) if _disagree(trials) else None


def _lacks_a_radix(question: Question) -> bool:
    if not question.basis.laws or question.data or not question.value or question.value.determined:
        return False
    return _disagree([question.giving((*question.givens, read_given(f"l_0 = {n}"))) for n in (1, 2)])


def _disagree(trials: list[Question]) -> bool:
    numbers = [number for number in map(number_of, trials) if number is not None]
    return len(numbers) == 2 and abs(numbers[0] - numbers[1]) > abs(numbers[0]) * _APART


def _solved(question: Question) -> Finding | None:
    figure, root = _exactly_or_by_its_constants(question)
    if figure is None or letters(figure.term):
        root = root or _root(question)
    elif leaves_an_equation(question):
        _root(question)  # the answer needs no root, but there has to be one
    if root and (numerical := figure_of(root.question())):
        return Finding(question, Status.SOLVED, replace(numerical, closed=False), root=root)
    if figure is None or (isinstance(figure.node, Symbol) and figure.node == question.find.node):
        return None  # a name is no answer to itself
    return _doubt(question, figure) or Finding(question, Status.SOLVED, figure, figure.notes)


def _exactly_or_by_its_constants(question: Question) -> tuple[Figure | None, Constants | None]:
    """The exact constants of a law that data fix may be too long to work with."""
    if question.basis.laws and question.data:
        with suppress(OutOfWork), allowed(remaining() / 10):
            return figure_of(question), None
        if constants := unwieldy_constants(question):
            return None, constants
    return figure_of(question), None


def _doubt(question: Question, figure: Figure) -> Finding | None:
    """The prover may miss a clash, so some data need a model, as does a value that is out of its range."""
    find = question.find.node
    if figure.closed and _dissent(question, figure):
        return _undecided(question, f"This is {second_opinion.DISAGREEMENT}.")
    if question.table and question.data and figure.number is not None:
        listed = approximate(question.term, question.basis.setting)  # which knows of no datum
        if isinstance(listed, Fraction) and abs(listed - figure.number) > abs(listed) * _APART:
            return Finding(question, Status.INCONSISTENT, clash=tuple(given.text for given in question.data))
    bound = _broken_bound(question, figure.number)
    if bound and Checker(question.assumptions, timeout=remaining() / 2, explain=False).proves(bound):
        clash = question.value.givens if question.value else tuple(given.text for given in question.givens)
        note = ("They would make ", figure.stated(find), ".")
        return Finding(question, Status.INCONSISTENT, notes=(note,), clash=clash)
    if not example(question.basis.setting) if bound else consistency.lacks_a_model(question):
        shown = figure.rounded(6) if figure.number is not None else figure.node or find
        return _undecided(question, "The givens lead to ", shown, ", but no model was found that meets them.")
    return None


def _broken_bound(question: Question, number: Fraction | None) -> Node | None:
    find = question.find.node
    # The prover has held a letter to its own sign, and a loss or a policy value has none.
    if isinstance(question.term, Var) or any(one.name in ("V", "L") for one in contract_symbols(find)):
        return None
    if number is None or not question.data:
        return None
    if number < 0:
        return build.chain(find, ">=", build.ZERO)
    if (
        isinstance(find, Symbol)
        and find.name == "a"
        and find.sub
        and not (find.varying or find.label or find.left)
    ):
        for_ever = Symbol("a", Angle(Infinity()), upper=find.upper, accent=find.accent, rate=find.rate)
        with suppress(SymlifeError):
            most = number_of(question.asking(for_ever))
            return build.chain(find, "<=", for_ever) if most is not None and number > most else None
    is_a_share = (
        isinstance(find, Symbol | Function) and find.name in _SHARES and not getattr(find, "varying", "")
    )
    return build.chain(find, "<=", build.ONE) if is_a_share and number > 1 else None


def _dissent(question: Question, figure: Figure) -> Witness | None:
    basis = question.basis
    for statistic in basis.statistics:
        if Var(statistic.letter) == question.term:
            setting = without_statistic(statistic, basis.setting)
            return second_opinion.dissent(setting, marks(statistic, figure.term))
    if any(statistic.letter in letters(question.term) for statistic in basis.statistics) and basis.laws:
        return None  # the fact that defines it may hold at other times too
    theorem = None if basis.laws or basis.statistics else question.value
    return second_opinion.on_value(basis.setting, question.term, figure.term, theorem)


def _root(question: Question) -> Constants | None:
    with suppress(OutOfWork), allowed(remaining() / 2):
        return only_root(question)
    return None


def _solved_as_a_percentile(question: Question) -> Finding | None:
    """Inside a year of age survival falls strictly, so no other duration will do."""
    if not question.basis.fractional or not (found := as_percentile(question)):
        return None
    percentile, given = found
    figure = figure_of(percentile)
    age = next(iter(read_quantity(percentile.find.node).having(AGE)))
    if figure is None or figure.number is None or (age.number + figure.number).denominator == 1:
        return None
    note = (given.node, " says that ", question.find.node, " is this percentile.")
    return Finding(percentile, Status.SOLVED, figure, (note, *figure.notes))


def _solved_to_the_tables_end(question: Question) -> Finding | None:
    closed = summed_to_the_end(question)
    finding = closed and _solved(closed[0])
    return replace(finding, notes=(closed[1], *finding.notes)) if closed and finding else None


def _unsolved(question: Question) -> Finding:
    if found := witnesses(question.basis.setting, (question.term,), question.free_letters):
        return Finding(question, Status.UNDERDETERMINED, witnesses=found)
    if _lacks_a_radix(question):
        return Finding(question, Status.UNDERDETERMINED)
    if question.value is None and question.prover.obstacle:
        return _undecided(question, f"No value was found: {question.prover.obstacle}.")
    return _undecided(question, "Neither a value was found, nor two models that give different values.")


def _undecided(question: Question, *reason: str | Node) -> Finding:
    return Finding(question, Status.UNDECIDED, notes=(reason,))
