"""A contract's policy values at every anniversary, by recursion from the end of its term."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from typing import Any

from symlife.allowance import DEFAULT_TIMEOUT, OutOfWork, allowed, spend
from symlife.checking import inputs
from symlife.checking.questions import number
from symlife.errors import SymlifeError
from symlife.explaining.contracts.recursions import Recursions
from symlife.explaining.contracts.symbols import aged, policy_value
from symlife.notation import build, to_text
from symlife.notation.tree import Last, Node, Number, Symbol
from symlife.solving.finding import Status, find_out
from symlife.solving.question import Question, read_find
from symlife.theory.contracts.cash_flows import FOR_LIFE, GROSS, NET
from symlife.theory.contracts.contract import Contract
from symlife.theory.contracts.symbols import contract_symbols
from symlife.theory.givens.statements import read_given
from symlife.theory.interest.varying import VaryingInterest

_MOST_YEARS = 150
_FEW_LEFT = Fraction(1, 10**6)  # of the lives at issue, where a law has no last age
_SCALE = 10**30


def policy_values(
    find: Any, given: Iterable[Any] | str = (), table: Any = None, timeout: float = DEFAULT_TIMEOUT
) -> list[float]:
    """The policy values at durations 0, 1, 2, … of the kind that `find` names, such as "{}_tV^g"."""
    question = Question(
        read_find(find), tuple(map(read_given, inputs.listed(given))), inputs.life_table(table)
    )
    try:
        with allowed(inputs.seconds(timeout)):
            return [float(value) for value in at_anniversaries(question)[1]]
    except OutOfWork as stop:
        raise SymlifeError(f"the policy values were {stop.reason(timeout)}") from None


def at_anniversaries(question: Question) -> tuple[Symbol, list[Fraction]]:
    """The policy value that goes with a question about a contract, and what it comes to at 0, 1, 2, …."""
    contract, found = question.basis.extension(Contract), contract_symbols(question.find.node)
    if contract is None or not found:
        hint = "state a contract among the givens, and ask for {}_tV, {}_tV^g or a premium"
        raise SymlifeError(f"{question.find.text} is no policy value or premium of a contract", hint=hint)
    label = "g" if found[0].name == "G" else found[0].label
    if label == "e":
        gross, net = (_Recursion(question, contract, each).values() for each in ("g", ""))
        values = [first - second for first, second in zip(gross, net, strict=True)]
    else:
        values = _Recursion(question, contract, label).values()
    return policy_value(Symbol("t"), label), values


class _Recursion:
    def __init__(self, question: Question, contract: Contract, label: str) -> None:
        self.question, self.policy, self.label = (
            question.asking(Symbol("v", args=(build.ONE,))),
            contract.policy,
            label,
        )
        varies = question.basis.extension(VaryingInterest) is not None
        self.written = Recursions(contract.policy, label == "g", varies)
        times = {time for flow in self.policy.flows for time in (flow.start, flow.end)} - {FOR_LIFE}
        # The symbols of a later year would take a last survivor's two lives to be both alive.
        self._steps_by_symbols = all(isinstance(time, Number) for time in times) and not isinstance(
            self.policy.life, Last
        )
        self.known: dict[Node, Node] = {}

    def values(self) -> list[Fraction]:
        last, is_last_year = self._horizon()
        found = [Fraction(0) if is_last_year else self._solved(policy_value(build.number(last), self.label))]
        for year in range(last - 1, -1, -1):
            spend()
            found.append(Fraction(0) if self.label == "FPT" and year == 0 else self._before(year, found[-1]))
        return found[:0:-1] if is_last_year else found[::-1]

    def _horizon(self) -> tuple[int, bool]:
        """The duration to start from, and whether no one is left there."""
        question = self.question
        end = None if self.policy.end == FOR_LIFE else self._number(self.policy.end)
        left = Fraction(1)
        for year in range(min(int(end or _MOST_YEARS), _MOST_YEARS)):
            survival = self._number(Symbol("p", aged(self.policy.life, build.number(year))))
            if survival is None and question.table and year and left < _FEW_LEFT:
                return year, False
            if not survival:
                return (year + 1, True) if survival == 0 else (int(end or year), False)
            if (left := _rounded(left * survival)) < _FEW_LEFT and not (question.table or end):
                return year, False
        return min(int(end or _MOST_YEARS), _MOST_YEARS), False

    def _before(self, year: int, later: Fraction) -> Fraction:
        start, end = Fraction(year), Fraction(year + 1)
        if not self._steps_by_symbols:
            return self._solved(policy_value(build.number(year), self.label))
        with suppress(LookupError):
            own = {policy_value(build.number(year + 1), self.label): build.number(later)}
            formula = build.substitute(self.written.backwards(start, end, self.label), own)
            premiums = {
                symbol: self._premium(symbol)
                for symbol in contract_symbols(formula)
                if symbol in (NET, GROSS)
            }
            if (value := self._number(build.substitute(formula, premiums))) is not None:
                return _rounded(value)
        return self._solved(policy_value(build.number(year), self.label))

    def _premium(self, symbol: Symbol) -> Node:
        if symbol not in self.known:
            paid = Symbol("P", label="FPT") if self.label == "FPT" else symbol
            self.known[symbol] = build.number(_rounded(self._solved(paid)))
        return self.known[symbol]

    def _number(self, node: Node) -> Fraction | None:
        if isinstance(node, Number):
            return node.value
        question = self.question
        value = number(question.basis.term(node), question.basis.setting, question.prover)
        return value if isinstance(value, Fraction) else None

    def _solved(self, node: Node) -> Fraction:
        finding = find_out(self.question.asking(node))
        if finding.answer is None or finding.answer.number is None:
            what = "a formula" if finding.status == Status.SOLVED else finding.status
            raise SymlifeError(f"{to_text(node)} is {what}, and not a number")
        return finding.answer.number


def _rounded(value: Fraction) -> Fraction:
    """To thirty places, or else the fractions grow with every year."""
    return Fraction(round(value * _SCALE), _SCALE)
