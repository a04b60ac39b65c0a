"""A multi-state model as its givens describe it: its states, its transitions, its laws and its lives."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from symlife.errors import Inconsistent, Meaningless
from symlife.notation import to_latex, to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.records import record
from symlife.terms import ZERO, Num, Term, Var, term
from symlife.terms.states import MOST_STATES, Chain
from symlife.theory.models.states import laws
from symlife.theory.models.states.labels import (
    ANY_STATE,
    Pair,
    ages_and_term,
    pair_of,
    runs_over_states,
    states_in,
    token,
)
from symlife.theory.models.states.laws import StatedLaw
from symlife.theory.models.states.phrases import Description
from symlife.theory.models.states.values import InState
from symlife.theory.reading.algebra import addends, expand, tidy
from symlife.theory.reading.reader import Reader
from symlife.theory.reading.survey import free_letters, parts_of, symbols
from symlife.theory.states_spelling import joined

_CHAIN = "chain with its laws"
_IN_A_LAW = "a law of intensity"  # bound while one is read, when the intensities that it names have none


def state_letter(name: str) -> Var:
    return Var(f"state {name}")


def outline(description: Description, stated: Sequence[StatedLaw], nodes: Sequence[Node]) -> Chain:
    """The states and the transitions. Where no given lists them, they are what the formulas call for."""
    listed = dict(description.transitions)
    named = [name for pair in listed for name in pair]
    if not listed:
        listed = {law.pair: "" for law in stated if not (law.is_zero or law.pair[0] == law.pair[1])}
        listed = listed if all(not law.yearly for law in stated) or description.count else {}
        inner = (pair_of(part) for law in stated for part in parts_of(law.formula))
        listed |= {
            pair: "" for pair in inner if listed and pair and pair[0] != pair[1] and pair[1].isdecimal()
        }
        named = [name for law in stated for name in law.pair]
        named += [name for node in nodes for name in states_in(node, ())]
        named += [name for flow in description.flows for name in (flow.state, flow.origin) if name]
    if description.count and any(law.yearly for law in stated) and not description.transitions:
        listed = listed if len({law.pair for law in stated}) == description.count[0] ** 2 else {}
    count, counted = description.count or (None, "")
    givens = tuple(dict.fromkeys(filter(None, (counted, *listed.values()))))
    if description.transitions and not all(name.isdecimal() for name in named):
        names = tuple(dict.fromkeys(named))
        if count and count != len(names):
            raise Inconsistent(f"the transitions name {len(names)} states", givens)
    else:
        highest = max((int(name[:9]) for name in named if name.isdecimal()), default=1)
        if count == 0 or (count is None and not stated and not listed and _is_general(nodes)):
            if stated or listed:
                raise Inconsistent(
                    "a model with any number of states has no laws or transitions of its own", givens
                )
            return Chain(givens=givens)
        if highest >= MOST_STATES and not count:
            raise Meaningless(f"there is no state {highest}: a model has at most {MOST_STATES} states")
        names = tuple(map(str, range(count or max(highest, 1) + 1)))
    chain = Chain(names, givens=givens)
    pairs = [(index(chain, i, text), index(chain, j, text)) for (i, j), text in listed.items()]
    zeros = [law.pair for law in stated if law.is_zero and not law.yearly]
    every = [
        (i, j) for i in chain.states for j in chain.states if i != j and (names[i], names[j]) not in zeros
    ]
    return replace(chain, transitions=tuple(sorted(set(pairs or every))))


def with_constants(
    chain: Chain, stated: tuple[StatedLaw, ...], nodes: Sequence[Node]
) -> tuple[Chain, tuple[StatedLaw, ...]]:
    """An intensity that is written with no age is a constant. So are they all, if a probability is."""
    written = symbols(*nodes, *(law.formula for law in stated))
    ageless = {
        (one.name, pair)
        for one in written
        if (pair := pair_of(one, chain.names)) and not (one.sub or one.args)
    }
    if not chain.names or any(law.yearly for law in stated):
        return replace(chain, level=bool(ageless) and not chain.names), stated
    every = any((name != "mu" and not stated) or not {*pair} <= {*chain.names} for name, pair in ageless)
    pairs = [(chain.names[i], chain.names[j]) for i, j in chain.transitions]
    lawless = [pair for pair in pairs if all(law.pair != pair for law in stated)]
    constants = (pair for pair in lawless if every or ("mu", pair) in ageless)
    return chain, (*stated, *(StatedLaw(pair, False, (), "", constant(pair), (), "") for pair in constants))


def constant(pair: Pair) -> Symbol:
    """The letter for an intensity that is constant and has no value. Its name is its LaTeX."""
    return Symbol(to_latex(Symbol("mu", label=joined(*pair))))


def _is_general(nodes: Sequence[Node]) -> bool:
    """Whether some state is a letter, and no sum over the states says how many there are."""
    sums = [
        part
        for node in nodes
        for part in parts_of(node)
        if isinstance(part, tree.BigOperator) and runs_over_states(part, ())
    ]
    if any(token(part.upper).isdecimal() for part in sums):
        return False
    return bool(sums) or any(name in ANY_STATE for node in nodes for name in states_in(node, ()))


def index(chain: Chain, name: str, text: str = "", node: Node | None = None) -> int:
    if name.isdecimal() and not chain.names and int(name[:9]) < MOST_STATES:
        return int(name)
    if name not in chain.names:
        place = node.span if node else (start := max(text.rfind(name), 0), start + len(name))
        hint = (
            f"the states are {', '.join(chain.names)}"
            if chain.names
            else "name it, as in: transitions HS, HD"
        )
        raise Meaningless(f"there is no state {name}", text=text, span=place, hint=hint)
    return chain.names.index(name)


def couple_in(nodes: Sequence[Node], named: Sequence[str]) -> tuple[Node, ...]:
    """The ages in the first symbol that is about two lives."""
    symbols = [part for node in nodes for part in parts_of(node) if isinstance(part, Symbol)]
    years = [part.left for part in symbols if isinstance(part.left, tree.Number)]
    found = (
        ages_and_term(part.sub, years * (part.name in "aA"))[0] for part in symbols if pair_of(part, named)
    )
    return next((tuple(ages) for ages in found if len(ages) == 2), ())


@record
class StateModel:
    outline: Chain
    laws: tuple[StatedLaw, ...]
    couple: tuple[Node, ...]
    euler: tuple[Node, str] | None
    names_state_0: bool  # or else a sum from 1 runs over all the states

    def state(self, name: str, reader: Reader, text: str = "", node: Node | None = None) -> Term:
        if name in ANY_STATE and name not in self.outline.names:
            return reader.bound.get(name) or state_letter(name)
        return term(index(self.outline, name, text, node))

    def life(self, state: Term, age: Term, reader: Reader) -> InState:
        return InState(
            self.chain(reader), state, age, None if _IN_A_LAW in reader.bound else self._step(reader)
        )

    def chain(self, reader: Reader) -> Chain:
        if not self.laws or _IN_A_LAW in reader.bound:
            return self.outline
        if _CHAIN not in reader.context.memo:
            reader.context.memo[_CHAIN] = self._read(reader)
        found: Chain = reader.context.memo[_CHAIN]
        return found

    def _read(self, reader: Reader) -> Chain:
        inner, pieces = replace(reader, bound={_IN_A_LAW: ZERO}), laws.Pieces()
        for law in self.laws:
            try:
                second = len(law.ages) == 1 and self._is_the_second(law.ages[0], inner)
                if law.ages[1:] and not (law.is_by_age_alone or law.variable in "xy"):
                    self.age(law.ages, law.pair, inner)
                when, formula = laws.piece(law, inner, self._gap(inner), second)
            except Meaningless as error:
                error.text = error.text or law.given
                raise
            i, j = (index(self.outline, name, law.given) for name in law.pair)
            pieces.setdefault((i, j), []).append((when, formula, law.given))
        return (laws.by_years if self.laws[0].yearly else laws.by_intensities)(self.outline, pieces, reader)

    def _step(self, reader: Reader) -> tuple[Fraction, str] | None:
        if not self.euler:
            return None
        node, text = self.euler
        step = tidy(replace(reader, bound={}).term(node))
        if not isinstance(step, Num) or step.value <= 0:
            raise Meaningless("the step of Euler's method is a positive number", text=text, span=node.span)
        if not self.outline.names or any(law.yearly for law in self.laws):
            raise Meaningless("Euler's method needs a model with named states and intensities", text=text)
        return step.value, text

    def age(self, ages: Sequence[Node], pair: Pair, reader: Reader) -> Term:
        """The age of the first life. Two lives grow older together, so it stands for both."""
        if len(ages) > 2 or any(
            isinstance(part, tree.Select | tree.Last) for age in ages for part in parts_of(age)
        ):
            raise Meaningless(
                "a multi-state model has one life or two, at their attained ages", span=ages[0].span
            )
        first, *others = (
            reader.not_negative(reader.term(age), age, "an age") for age in ages or [Symbol("x")]
        )
        if others and expand(others[0] - first) != self._gap(reader):
            written = " and ".join(map(to_text, self.couple))
            raise Meaningless(
                f"these are not the two lives aged {written}, at a later time", span=ages[1].span
            )
        if len(ages) == 1 and self._is_the_second(ages[0], reader, pair[0]):
            return tidy(first - self._gap(reader))
        return first

    def _gap(self, reader: Reader) -> Term:
        free = replace(reader, bound={})
        return expand(free.term(self.couple[1]) - free.term(self.couple[0])) if self.couple else ZERO

    def _is_the_second(self, age: Node, reader: Reader, state: str = "") -> bool:
        """Where one of two lives is left, only its age is written."""
        if not self.couple or self._gap(reader) == ZERO or (letters := free_letters(age) & {"x", "y"}):
            return bool(self.couple) and self._gap(reader) != ZERO and letters == {"y"}
        sides = {self._is_the_second(law.ages[0], reader) for law in self._alone(state)}
        if len(sides) == 1:
            return sides.pop()
        if (
            state
            and all(not law.ages for law in self.laws)
            and len(self.laws) == len(self.outline.transitions)
        ):
            return False
        starts = [_figure(part, reader) for part in self.couple]
        if state or _figure(age, reader) not in starts:
            raise Meaningless(
                f"it is not clear which life is aged {to_text(age)}", span=age.span, hint="write both ages"
            )
        return _figure(age, reader) != starts[0]

    def _alone(self, state: str) -> Iterator[StatedLaw]:
        return (law for law in self.laws if law.pair[0] == state and len(law.ages) == 1)


def _figure(age: Node, reader: Reader) -> Term:
    """The 62 of 62 + t."""
    parts = addends(tidy(replace(reader, bound={}).term(age)))
    return next((part for part in parts if isinstance(part, Num)), ZERO)
