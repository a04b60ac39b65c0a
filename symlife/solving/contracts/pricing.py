"""Some questions about a contract are far quicker to answer once the premium is a number."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from symlife.derivation.quantity import DIGITS_KEPT
from symlife.notation import build, tree
from symlife.notation.tree import Symbol
from symlife.solving.question import Question
from symlife.solving.working.figures import Figure
from symlife.theory.contracts.cash_flows import GROSS, NET
from symlife.theory.contracts.contract import Contract
from symlife.theory.contracts.symbols import contract_symbols
from symlife.theory.givens.statements import Given, read_given
from symlife.theory.interest.varying import VaryingInterest
from symlife.theory.reading.survey import parts_of

_LONGEST_EXACT = 120  # characters of LaTeX


class Priced(NamedTuple):
    question: Question  # with the premium among its givens
    premium: Symbol
    figure: Figure
    given: Given
    is_exact: bool


def priced(
    question: Question, solve: Callable[[Question], Figure | None], digits: int = DIGITS_KEPT
) -> Priced | None:
    """None unless that is worth doing, and a principle fixes the premium at a number."""
    contract = question.basis.extension(Contract)
    spreads = [
        part for part in parts_of(question.find.node) if isinstance(part, tree.Function) and part.name != "E"
    ]
    labels = {symbol.label for part in spreads for symbol in contract_symbols(part) if symbol.name == "L"}
    if _is_irrational(question):
        values = [symbol for symbol in contract_symbols(question.find.node) if symbol.name == "V"]
        # A rounded premium would spoil a policy value that is exactly 0.
        labels |= {symbol.label if symbol.left != build.ZERO else "at issue" for symbol in values}
    premium = GROSS if "g" in labels else NET
    if contract is None or labels not in ({""}, {"g"}) or premium.name in contract.fixed:
        return None
    figure = solve(question.asking(premium))
    if figure is None or figure.number is None:
        return None
    exact = figure.exact(_LONGEST_EXACT if digits == DIGITS_KEPT else digits) if figure.is_rational else None
    if not exact and (contract.equivalence or contract.percentile or _speaks_of_it(question)):
        return None  # those givens would clash with a rounded premium
    given = read_given(build.equation(premium, exact or figure.rounded(digits)))
    return Priced(question.giving((*question.givens, given)), premium, figure, given, exact is not None)


def _is_irrational(question: Question) -> bool:
    """Whether values on its table are sums of many roots or exponentials, which are costly to multiply."""
    basis = question.basis
    varies = basis.extension(VaryingInterest) is not None
    return bool(question.table and (varies or basis.fractional or basis.interest_letter == "delta"))


def _speaks_of_it(question: Question) -> bool:
    return any(contract_symbols(given.node) for given in question.data)
