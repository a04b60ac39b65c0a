"""What the givens settle about reading a formula, and what reading it turns up."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from symlife.notation.tree import Node, Symbol
from symlife.records import record
from symlife.terms import Term
from symlife.terms.setting import Definition, Fact, Value
from symlife.terms.signatures import Signature
from symlife.theory.models.statuses import Status
from symlife.theory.reading.letters import Letters

E = TypeVar("E")

INTEREST = "#interest"  # among the letters that vary, it stands for the rate of interest in all its forms


@record
class Statistic:
    """A percentile or a mode. It is an unknown letter, which a fact ties to the model."""

    letter: str
    kind: str  # "percentile" or "mode"
    probability: Term | None
    survival: Callable[[Term], Term]
    density: Callable[[Term], Term]


@record
class Abbreviation:
    """A symbol that a given defines by a formula: Z = v^T, or b_{k+1} = 1000(k + 1) with its index."""

    formula: Node
    indices: tuple[Node, ...] = ()
    stated: tuple[Node, ...] = ()  # the equations that say no more than it does
    starts: tuple[tuple[Node, Node], ...] = ()  # the indices and values that a recursion comes down to
    has_gaps: bool = False  # its formula is by cases, which come from givens with ranges


@record
class NamedFormula:
    """A letter that a given sets equal to a formula, and all the letters that it varies with."""

    formula: Node
    depends: frozenset[str]


@record
class Tie:
    """An equation by which some letters `follow` when one of those that it `depends` on varies."""

    given: str
    depends: frozenset[str]
    follow: frozenset[str]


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
    label_letters: frozenset[str] = frozenset()  # those that name a model, even where they look like a power
    power_letters: frozenset[str] = (
        frozenset()
    )  # those that are quantities, even where they look like a label
    counted_labels: frozenset[str] = frozenset()  # those of the lives whose numbers are spoken of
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
    bounded: frozenset[str] = frozenset()  # the letters that a given compares with a figure other than 0
    bounds_a_mean: bool = False  # an inequality has Pr, E or Var in it
    has_laws: bool = False
    has_data: bool = False  # a table or a given says something of survival
    may_jump: bool = False  # survival may fall at an instant, where there is no density
    law_jumps: bool = False  # it does so by a law, and not only in the last year of a table
    names: dict[str, NamedFormula] = field(default_factory=dict)
    ties: tuple[Tie, ...] = ()
    functions: frozenset[Symbol] = frozenset()  # the shapes of the symbols that are unknown functions
    opaque: bool = False  # words, and symbols that nobody defines, are unknown quantities
    extensions: tuple[Any, ...] = ()  # each `Extension` that is in play

    model: tuple[Definition, ...] = ()  # the laws, once they have all been read
    law_letters: frozenset[str] = frozenset()
    premise_letters: frozenset[str] = frozenset()  # those of what holds for all t, and is no law

    memo: dict[str, Any] = field(default_factory=dict)  # what an extension has worked out, by its name
    uses_labels: bool = False
    uses_single_tables: bool = False
    lifetimes: set[Status] = field(default_factory=set)  # those that stand outside any probability
    needs: list[Fact] = field(default_factory=list)  # ranges without which a symbol is undefined
    facts: list[Fact] = field(default_factory=list)
    values: list[Value] = field(default_factory=list)
    derived: set[str] = field(default_factory=set)  # the letters that an extension has given values
    definitions: list[Definition] = field(default_factory=list)
    signatures: list[Signature] = field(default_factory=list)
    statistics: list[Statistic] = field(default_factory=list)
    readings: list[str] = field(default_factory=list)

    def copy(self) -> Context:
        """A context to read more formulas in, which leaves this one as it is."""
        changing = (list, set, dict, Letters)
        parts: list[Any] = [
            part.copy() if isinstance(part, changing) else part for part in vars(self).values()
        ]
        return Context(*parts)

    @property
    def key(self) -> tuple[Hashable, ...]:
        """All that it holds, for telling whether two contexts read every formula alike."""
        return tuple(map(_frozen, vars(self).values()))

    def extension(self, kind: type[E]) -> E | None:
        return next((one for one in self.extensions if isinstance(one, kind)), None)

    def note(self, reading: str) -> None:
        if reading not in self.readings:
            self.readings.append(reading)


def _frozen(part: Any) -> Hashable:
    if isinstance(part, Letters):
        return part.fixed()
    if isinstance(part, dict):
        return tuple(part.items())
    frozen: Hashable = (
        frozenset(part) if isinstance(part, set) else tuple(part) if isinstance(part, list) else part
    )
    return frozen
