"""The givens in words, and matrices: the states, the transitions, the method and the cash flows."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import TypeVar

from symlife.errors import Inconsistent, Meaningless
from symlife.notation import build, parse, to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.patterns import regex
from symlife.records import record
from symlife.terms.states import MOST_STATES
from symlife.theory.givens.extensions import formula_in
from symlife.theory.givens.statements import Statement
from symlife.theory.models.states.labels import Pair, split_pair
from symlife.theory.states_spelling import joined

# The Society of Actuaries' model for its examinations, whose tables are at 5%.
SICKNESS_DEATH = (
    r"\mu_x^{01} = 0.0004 + 0.00000347 e^{0.138 x}",
    r"\mu_x^{02} = 0.0005 + 0.0000758 e^{0.087 x}",
    r"\mu_x^{10} = 0.00000347 e^{0.138 (110 - x)}",
    r"\mu_x^{12} = 1.4 \mu_x^{02}",
)
T = TypeVar("T")
NUMBERS = ["two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]

_STATE = r"state (?P<state>\w+)"
_PHRASES = {
    "transitions": r"transitions?:? (?P<pairs>.+)",
    "count": rf"(?P<count>\d+|{'|'.join(NUMBERS)})[ -]states?(?: model)?",
    "any": r"any number of states",
    "premium": r"any premium in each state",
    "euler": r"Euler(?:'s)?(?: method)?,?(?: with)?(?: step)? (?P<formula>(?:h ?= ?)?(?P<step>.+))",
    "named": r"(?:the )?(?:SOA )?standard sickness[-– ]+death(?: model)?",
    "contract": r"(?:(?P<term>\S+)[- ]year|whole[- ]life) (?:contract|policy) on \((?P<age>.+)\)",
    "income": rf"(?P<kind>premium|annuity|expenses?) (?P<amount>.+) (?:while )?in {_STATE}",
    "entry": rf"benefit (?P<amount>.+) on (?:entering|entry to) {_STATE}(?: from state (?P<origin>\w+))?",
    "move": r"benefit (?P<amount>.+) on transition (?P<pairs>.+)",
    "maturity": rf"benefit (?P<amount>.+) at the end (?:if )?in {_STATE}",
}
PHRASES = tuple(_PHRASES.values())
_ARROW = regex(r" ?(?:-+>|→|\\to\b|\\rightarrow|\bto\b) ?")


@record
class Flow:
    """An amount, which may vary with the time t: a "premium" or an "annuity" while in a state, a benefit on
    "entry" to it, or one at "maturity"."""

    kind: str
    amount: Node
    state: str
    origin: str  # of an entry, where only one counts
    given: str


@record
class ContractTerm:
    age: Node
    term: Node | None
    given: str


@dataclass
class Description:
    """What the words say, each part with the text of its given."""

    transitions: dict[Pair, str] = field(default_factory=dict)
    count: tuple[int, str] | None = None  # 0 for any number
    euler: tuple[Node, str] | None = None
    contract: ContractTerm | None = None
    flows: list[Flow] = field(default_factory=list)
    is_balanced: bool = True  # by the equivalence principle, where no given fixes the premium

    def take(self, statement: Statement) -> list[Statement]:
        """The statements that are left of this one, or that it stands for."""
        if found := _matrix(statement):
            self._count(len(found[1].lines), statement)
            return list(_entries(statement, *found))
        if not (phrase := matched(statement.node)):
            return [statement]
        (kind, match), text = phrase, statement.given.text

        def formula(name: str) -> Node:
            return formula_in(statement, *match.span(name))

        match kind:
            case "transitions":
                self.transitions |= dict.fromkeys(_pairs(match["pairs"], text), text)
            case "count":
                written = match["count"].lower()
                self._count(NUMBERS.index(written) + 2 if written in NUMBERS else int(written[:9]), statement)
            case "any":
                self.count = (0, text)
            case "premium":
                self.is_balanced = False
            case "euler":
                self.euler = _only(self.euler, (formula("step"), text), "a step", text)
            case "named":
                return [replace(statement, node=parse(law)) for law in SICKNESS_DEATH]
            case "contract":
                contract = ContractTerm(formula("age"), formula("term") if match["term"] else None, text)
                self.contract = _only(self.contract, contract, "a contract", text)
            case "income":
                kind = "premium" if match["kind"].lower() == "premium" else "annuity"
                self.flows.append(Flow(kind, formula("amount"), match["state"], "", text))
            case "move":
                self.flows += (
                    Flow("entry", formula("amount"), j, i, text) for i, j in _pairs(match["pairs"], text)
                )
            case _:
                origin = match.groupdict().get("origin") or ""
                self.flows.append(Flow(kind, formula("amount"), match["state"], origin, text))
        return []

    def _count(self, count: int, statement: Statement) -> None:
        text = statement.given.text
        if not 2 <= count <= MOST_STATES:
            raise Meaningless(f"a model has from 2 to {MOST_STATES} states, and not {count}", text=text)
        if self.count and self.count[0] != count:
            raise Inconsistent("they give two numbers of states", (self.count[1], text))
        self.count = self.count or (count, text)


def matched(node: Node) -> tuple[str, re.Match[str]] | None:
    if not isinstance(node, tree.Assumption):
        return None
    found = ((kind, re.fullmatch(pattern, node.words, re.IGNORECASE)) for kind, pattern in _PHRASES.items())
    return next(((kind, match) for kind, match in found if match), None)


def _only(earlier: T | None, stated: T, what: str, text: str) -> T:
    if earlier is not None and earlier != stated:
        raise Meaningless(f"{what} is stated twice", text=text, span=(0, len(text)))
    return stated


def _pairs(words: str, text: str) -> Iterator[Pair]:
    for item in re.split(r"(?:[,;\s]|\band\b)+", _ARROW.sub(">", words.replace("$", "")).strip(" .")):
        pair = split_pair(item.replace(">", ","))
        place = (start := max(text.find(item), 0), start + len(item))
        if not pair or not all(one.isdecimal() or (one.isalpha() and len(one) == 1) for one in pair):
            hint = "write two states for each, as in: transitions 01, 02, 12 or HS, HD or 9->10"
            raise Meaningless(f"{item} is not a transition", text=text, span=place, hint=hint)
        if pair[0] == pair[1]:
            raise Meaningless(f"{item} is no transition: it stays in state {pair[0]}", text=text, span=place)
        yield pair


def _matrix(statement: Statement) -> tuple[Symbol, tree.Matrix] | None:
    match statement.equation or statement.node:
        case (Symbol() as name, tree.Matrix() as matrix):
            return name, matrix
        case tree.Matrix() as matrix:
            return Symbol("P"), matrix
    return None


def _entries(statement: Statement, name: Symbol, matrix: tree.Matrix) -> Iterator[Statement]:
    """A matrix with a negative diagonal holds intensities, and any other the probabilities of one year."""
    rows, text = [line.items for line in matrix.lines], statement.given.text
    if any(len(row) != len(rows) for row in rows):
        raise Meaningless("a transition matrix has as many rows as columns", text=text, span=matrix.span)
    rates = any(_is_negated(row[i]) for i, row in enumerate(rows))
    age = name.sub or (name.args[0] if len(name.args) == 1 else None)
    if name.upper or (name.args and not rates):
        hint = "write P for every age, P_{60} for one, and {}_5P_{60} for five years"
        raise Meaningless(
            f"it is not clear which years {to_text(name)} is for", text=text, span=name.span, hint=hint
        )
    for i, row in enumerate(rows):
        for j, entry in enumerate(row):
            subject = Symbol(
                "mu" if rates else "p", age, None if rates else name.left, label=joined(str(i), str(j))
            )
            yield replace(statement, node=build.equation(subject, entry))


def _is_negated(entry: Node) -> bool:
    first = entry.terms[0] if isinstance(entry, tree.Plus) else entry
    first = first.factors[0] if isinstance(first, tree.Times) else first
    return isinstance(first, tree.Minus)
