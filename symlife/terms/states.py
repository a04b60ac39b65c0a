"""The terms of a multi-state model. Each carries its chain, so that it means the same wherever it stands."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import Any

from symlife.records import record
from symlife.terms import S, Syntax, Term, Var, kinds_in, map_parts, walk

MOST_STATES = 40
STATE_COUNT = Var("state count")  # in a chain with any number of states


@record
class Age(Term):
    """The attained age, in the formula of a law."""


@record
class Law(Syntax):
    """An intensity at every age, or the probability of one step. What it leaves open, it names as a term."""

    origin: int
    target: int
    formula: Term
    givens: tuple[str, ...] = ()

    def at(self, age: Term) -> Term:
        return replaced(self.formula, lambda part: age if isinstance(part, Age) else None)


@record
class Chain(Syntax):
    """A Markov process. With no `names` it has any number of states, and every transition.

    With a `step`, its laws give the probabilities over one step, and not intensities. Where they are
    Euler's, the chain only imitates a process, and its probabilities may be negative.
    """

    names: tuple[str, ...] = ()
    transitions: tuple[tuple[int, int], ...] = ()
    laws: tuple[Law, ...] = ()
    step: Fraction | None = None
    euler: bool = False
    level: bool = False  # no intensity changes with age
    givens: tuple[str, ...] = ()  # those that state the states and the transitions

    @property
    def states(self) -> range:
        return range(len(self.names))

    @property
    def lawless(self) -> Chain:
        return replace(self, laws=(), step=None, euler=False)

    def law(self, origin: int, target: int) -> Law | None:
        return next((law for law in self.laws if (law.origin, law.target) == (origin, target)), None)

    def exits(self, origin: int) -> tuple[int, ...]:
        return _paths(self.transitions, origin)[0]

    def reach(self, origin: int) -> tuple[int, ...]:
        """The states that a life can be in later, its own among them."""
        return _paths(self.transitions, origin)[1]

    def returns_to(self, state: int) -> bool:
        return any(state in self.reach(target) for target in self.exits(state))


@lru_cache(maxsize=1024)
def _paths(transitions: tuple[tuple[int, int], ...], origin: int) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The states that one transition leads to, and those that any number do."""
    found = [origin]
    for state in found:
        found += [target for source, target in transitions if source == state and target not in found]
    return tuple(target for source, target in transitions if source == origin), tuple(sorted(found))


@record
class Transition(Term):
    """The probability of being in `target` at age `end`, from `origin` at age `start`, which is no later."""

    chain: Chain
    origin: Term
    target: Term
    start: Term
    end: Term


@record
class Intensity(Term):
    """μ from the right: not negative, piecewise smooth, and bounded on bounded ranges of age.

    From a state to itself it is minus the total of the others, as in a generator matrix.
    """

    chain: Chain
    origin: Term
    target: Term
    age: Term


@record
class Occupancy(Term):
    """The probability of staying in `state` throughout, which is exp(−∫ the intensities out of it)."""

    chain: Chain
    state: Term
    start: Term
    end: Term


StateTerm = Transition | Intensity | Occupancy


def state_terms(*nodes: Syntax) -> Iterator[StateTerm]:
    """Those that are written in the nodes, and not those within a chain's laws."""
    pending: list[Any] = list(nodes[::-1])
    while pending:
        value = pending.pop()
        if isinstance(value, StateTerm):
            yield value
        elif isinstance(value, Syntax):
            pending += reversed(vars(value).values())
        elif type(value) is tuple:
            pending += value[::-1]


def has_states(*nodes: Syntax) -> bool:
    return any(kinds_in(node) & {Transition, Intensity, Occupancy} for node in nodes)


def indices(part: StateTerm) -> tuple[Term, ...]:
    return (part.state,) if isinstance(part, Occupancy) else (part.origin, part.target)


def is_constant(law: Law) -> bool:
    return not any(isinstance(part, Age) for part in walk(law))


def replaced(node: S, change: Callable[[Any], Any]) -> S:
    """The node with each outermost part replaced for which `change` gives something."""

    def visit(part: Any) -> Any:
        return change(part) or map_parts(part, visit)

    result: S = visit(node)
    return result
