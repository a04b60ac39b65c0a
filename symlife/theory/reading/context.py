"""What the givens settle about reading a formula, and what reading it turns up."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from symlife.notation.tree import Node
from symlife.terms import Term
from symlife.terms.setting import Definition, Fact, Value
from symlife.theory.models.statuses import Status
from symlife.theory.reading.letters import Letters

E = TypeVar("E")


@dataclass(frozen=True)
class Statistic:
    """A percentile or a mode. It is an unknown letter, which a fact ties to the model."""

    letter: str
    kind: str  # "percentile" or "mode"
    probability: Term | None
    survival: Callable[[Term], Term]
    density: Callable[[Term], Term]


@dataclass(frozen=True)
class Abbreviation:
    """A symbol that a given defines by a formula: Z = v^T, or b_{k+1} = 1000(k + 1) with its `index`."""

    formula: Node
    index: Node | None = None


@dataclass
class Context:
    letters: Letters = field(default_factory=Letters)
    causes: Term | None = None
    aliases: dict[str, Term] = field(
        default_factory=dict
    )  # bare letters with a meaning of their own, as π has
    index_aliases: dict[str, Term] = field(default_factory=dict)  # the same for the index of a decrement
    parameters: set[str] = field(default_factory=set)  # symbols that are mere letters here, like Siler's a_1
    abbreviations: dict[str, Abbreviation] = field(default_factory=dict)
    two_models: bool = False  # (y) has a survival function of its own
    labels: tuple[str, ...] = ()  # those of the first and the second life, in a status that has none
    takes_means: bool = False  # a formula has Pr, E or Var, so a lifetime outside them is a slip
    named_causes: dict[str, int] = field(default_factory=dict)  # the numbers of (d), (w) and (lapse)
    primed_model: bool = False  # a given defines μ′ or p′, with no decrement, as a second model
    person_years: bool = False  # T_x, outside a probability, is the demographers'
    ages: frozenset[str] = frozenset()  # the letters that some symbol uses as an age
    durations: frozenset[Node] = frozenset()  # the numbers that some symbol uses as a number of years
    counts_payments: bool = False  # a bare m is written, so a superscript m may have lost its brackets
    issue_age: Node | None = None  # whose a bare T, K or J is, unless that is in doubt
    lifetime_is_named: bool = False  # a bare T or K is a lifetime even outside a probability
    constant_force: bool = False
    extensions: tuple[Any, ...] = ()  # each `Extension` that is in play

    uses_single_tables: bool = False
    lifetimes: set[Status] = field(default_factory=set)  # those that stand outside any probability
    needs: list[Fact] = field(default_factory=list)  # ranges without which a symbol is undefined
    facts: list[Fact] = field(default_factory=list)
    values: list[Value] = field(default_factory=list)
    definitions: list[Definition] = field(default_factory=list)
    statistics: list[Statistic] = field(default_factory=list)
    readings: list[str] = field(default_factory=list)

    def extension(self, kind: type[E]) -> E | None:
        return next((one for one in self.extensions if isinstance(one, kind)), None)

    def note(self, reading: str) -> None:
        if reading not in self.readings:
            self.readings.append(reading)
