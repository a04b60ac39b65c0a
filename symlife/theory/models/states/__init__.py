"""Multi-state models: the givens that bring one into play, and the reading of formulas under it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import ClassVar, Self

from symlife.errors import Meaningless
from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.records import record
from symlife.terms import ONE, TRUE, ZERO, Cases, Term, compare
from symlife.terms.setting import Fact, Value
from symlife.terms.states import STATE_COUNT
from symlife.theory.givens.extensions import Extension, extension
from symlife.theory.givens.statements import Statement, quantified, written_out
from symlife.theory.interest.rates import INTEREST_LETTERS
from symlife.theory.models.states import labels
from symlife.theory.models.states.labels import ANY_STATE, Pair, pair_of, states_in, token, valued_state
from symlife.theory.models.states.laws import StatedLaw, as_a_law, expect_rows
from symlife.theory.models.states.model import StateModel, couple_in, outline, state_letter, with_constants
from symlife.theory.models.states.phrases import PHRASES, Description, matched
from symlife.theory.models.states.policies import StatePolicy
from symlife.theory.models.states.symbols import in_words, meaning, over_the_states
from symlife.theory.reading.context import Context
from symlife.theory.reading.letters import AGES
from symlife.theory.reading.reader import Reader
from symlife.theory.reading.survey import bare_name, formula_letters, is_bare, letter_name, parts_of, symbols
from symlife.theory.states_spelling import joined


@extension
@record
class States(Extension):
    model: StateModel
    policy: StatePolicy | None
    letters: tuple[str, ...]  # those that stand for any state
    relations: tuple[tuple[str, str, str, str], ...]  # such as i ≠ j, each with its given
    constants: tuple[tuple[Symbol, Node, str], ...]  # the values of parameters such as a₁
    highest: int

    phrases: ClassVar[tuple[str, ...]] = PHRASES

    @classmethod
    def take(cls, statements: list[Statement], about: Sequence[Node]) -> tuple[Self, list[Statement]] | None:
        if not any(map(speaks_of_states, (*(one.node for one in statements), *about))):
            return None
        description = Description()
        rest = [left for statement in statements for left in description.take(statement)]
        named = [name for pair in description.transitions for name in pair]
        rest = [replace(one, node=labels.all_labelled(one.node, named)) for one in rest]
        fixed = [bare_name(one.equation[0]) for one in rest if one.equation]
        found = [as_a_law(one, named, fixed) for one in rest]
        if any(law and not law.yearly for law in found):
            found = [law if law and not law.yearly else None for law in found]
        laws, rest = (
            tuple(filter(None, found)),
            [one for one, law in zip(rest, found, strict=True) if not law],
        )
        nodes = [*(labels.all_labelled(node, named) for node in about), *(one.node for one in rest)]
        chain = outline(description, laws, nodes)
        chain, laws = with_constants(chain, laws, nodes)
        written = [name for node in nodes for name in states_in(node, chain.names)]
        letters = tuple(sorted({*written} & {*ANY_STATE} - {*chain.names}))
        couple = couple_in([*nodes, *(one.node for one in statements)], chain.names)
        if description.contract and isinstance(description.contract.age, tree.Joint | tree.Items):
            couple = tuple(tree.children(description.contract.age))
        model = StateModel(chain, laws, couple, description.euler, "0" in written or bool(chain.names))
        relations = [(*link, one.given.text) for one in rest if (link := _relation(one.node, letters))]
        parameters = _parameters(laws)
        constants = [
            (*one.equation, one.given.text) for one in rest if one.equation and one.equation[0] in parameters
        ]
        taken = [
            one
            for one in rest
            if not _relation(one.node, letters) and not (one.equation and one.equation[0] in parameters)
        ]
        expect_rows((one for each in quantified(taken) for one in written_out(each)), chain)
        relations += [(i, "!=", j, "") for i, j in _distinct(nodes, letters, chain.names)]
        highest = max((int(name[:9]) for name in written if name.isdecimal()), default=1)
        found_ = tuple((left, right, text) for left, right, text in constants if isinstance(left, Symbol))
        return cls(model, _policy(description, rest), letters, tuple(relations), found_, highest), taken

    def mentions(self) -> Iterable[Node]:
        inside = symbols(*(law.formula for law in self.model.laws))
        by_cause = [symbol for symbol in inside if symbol.upper and symbol.sub]
        return [*by_cause, *[Symbol("a", tree.Angle(build.ONE), accent="bar")] * bool(self.policy)]

    def prepare(self, context: Context) -> None:
        known, chain = context.letters, self.model.outline
        for law in self.model.laws:
            names = formula_letters(tree.All((law.formula, *law.ranges))) - {
                law.variable,
                "e",
                "pi",
                *AGES,
                *INTEREST_LETTERS,
            }
            known.positive |= names
            known.whole -= names
        numbered = set(map(letter_name, _parameters(self.model.laws)))
        context.parameters |= numbered
        known.positive |= numbered - {letter_name(symbol) for symbol, *_ in self.constants}
        states = {state_letter(name).name for name in self.letters} | {STATE_COUNT.name}
        known.whole |= states
        known.nonnegative |= states
        if not chain.names:
            context.note("the model has any number of states, and every transition")
        else:
            pairs = [joined(chain.names[i], chain.names[j]).replace(",", "→") for i, j in chain.transitions]
            every = len(pairs) == len(chain.names) * (len(chain.names) - 1) and len(pairs) > 2
            shown = "every transition" if every else f"the transitions {', '.join(pairs)}"
            context.note(f"the model has the states {', '.join(chain.names)} and {shown}")
        if chain.level or any(not law.given for law in self.model.laws):
            context.note("where no age is written, the intensities are constant")
        for name in self.letters:
            context.note(f"{name} is a state")
        if self.model.euler:
            context.note(
                "values are by Euler's steps: Kolmogorov's equations forwards, and Thiele's backwards"
            )

    def term(self, reader: Reader, node: Node) -> Term | None:
        names = self.model.outline.names
        node = labels.labelled(node, names)
        if isinstance(node, Symbol):
            if pair := pair_of(node, names):
                return meaning(node, pair, self.model, reader)
            if self.policy and (state := valued_state(node)):
                return self.policy.symbol(node, state, self.model, reader)
            if pair := self._kronecker(node, reader):
                first, second = (self.model.state(name, reader, node=node) for name in pair)
                return Cases(((compare(first, "=", second), ONE), (TRUE, ZERO)))
        elif isinstance(node, tree.BigOperator) and labels.runs_over_states(node, names):
            return over_the_states(node, self.model, reader)
        elif isinstance(node, tree.Cases | tree.Function) and any(
            _relation(part, self.letters) for part in parts_of(node)
        ):
            free = {name: state_letter(name) for name in self.letters if name not in reader.bound}
            return replace(reader, bound={**reader.bound, **free}).plain(node) if free else None
        return None

    def _kronecker(self, symbol: Symbol, reader: Reader) -> Pair | None:
        if symbol.name != "delta" or not (symbol.sub or symbol.label):
            return None
        parts = tree.children(symbol.sub) if symbol.sub else ()
        pair = labels.split_pair(symbol.label or "".join(map(token, parts)))
        known = (*self.letters, *reader.bound)
        return pair if pair and any(name in ANY_STATE and name in known for name in pair) else None

    def complete(self, reader: Reader) -> None:
        context, chain = reader.context, self.model.chain(reader)
        count = STATE_COUNT if not chain.names else len(chain.names)
        context.needs += [Fact(compare(count, ">=", max(self.highest, 1) + 1))] * (not chain.names)
        context.needs += (Fact(compare(state_letter(name) + 1, "<=", count)) for name in self.letters)
        for first, sign, second, given in self.relations:
            condition = compare(
                self.model.state(first, reader, given), sign, self.model.state(second, reader, given)
            )
            (context.facts if sign == "=" else context.needs).append(Fact(condition, given))
            if not given:
                context.note(f"{first} and {second} are different states")
        for symbol, formula, given in self.constants:
            context.values.append(Value(letter_name(symbol), reader.term(formula), given))
        if self.policy:
            self.policy.settle_the_premium(self.model, reader)

    def describe(self, node: Node) -> str:
        node = labels.labelled(node, self.model.outline.names)
        if isinstance(node, Symbol) and (pair := pair_of(node, self.model.outline.names)):
            return in_words(node, pair)
        return f"the policy value in state {state}" if self.policy and (state := valued_state(node)) else ""


def speaks_of_states(node: Node) -> bool:
    """Whether the formula or the given can only be about a multi-state model."""
    if phrase := matched(node):
        return phrase[0] != "contract"
    return any(isinstance(part, tree.Matrix) or labels.speaks_of_states(part) for part in parts_of(node))


def _parameters(laws: Iterable[StatedLaw]) -> list[Symbol]:
    """The a₁ and b₂ of a law, which would elsewhere be annuities."""
    found = symbols(*(law.formula for law in laws))
    return [
        one
        for one in found
        if isinstance(one.sub, tree.Number) and one == Symbol(one.name, one.sub) and one.name not in "pql"
    ]


def _relation(node: Node, letters: Sequence[str]) -> tuple[str, str, str] | None:
    """i ≠ j or j = 0, where the letters are states."""
    match node:
        case tree.Chain((first, second), (tree.Relation("=" | "!=" | "<" | ">" as sign),)):
            names = token(first), token(second)
            interest = sign != "!=" and "i" in names and any(name.isdecimal() for name in names)
            if (
                {*names} & {*letters}
                and all(name in letters or name.isdecimal() for name in names)
                and not interest
            ):
                return names[0], sign, names[1]
    return None


def _distinct(nodes: Iterable[Node], letters: Sequence[str], named: Sequence[str]) -> Iterator[Pair]:
    """The pairs of an intensity that no sum runs over. It is defined only between different states."""
    for node in nodes:
        if (pair := pair_of(node, named)) and isinstance(node, Symbol) and node.name == "mu":
            free = all(name in letters or name in named or name.isdecimal() for name in pair)
            yield from [pair] * (free and pair[0] != pair[1] and bool({*pair} & {*letters}))
        elif isinstance(node, tree.BigOperator) and node.variable:
            yield from _distinct([node.body], [name for name in letters if name != node.variable.name], named)
        elif not isinstance(node, tree.Cases):
            yield from _distinct(tree.children(node), letters, named)


def _policy(description: Description, statements: list[Statement]) -> StatePolicy | None:
    flows, contract = description.flows, description.contract
    if not (flows and contract):
        if stated := contract or next(iter(flows), None):
            lack = (
                "a cash flow, as in: annuity 1000 in state 1"
                if contract
                else "its life, as in: 20-year contract on (60)"
            )
            raise Meaningless(
                "the contract is not complete",
                text=stated.given,
                span=(0, len(stated.given)),
                hint=f"state {lack}",
            )
        return None
    subjects = [one.equation[0] for one in statements if one.equation]
    at_issue = any(
        isinstance(one, Symbol) and valued_state(one) == "0" and one.left == build.ZERO for one in subjects
    )
    letters = [
        letter_name(symbol)
        for flow in flows
        for symbol in symbols(flow.amount)
        if flow.kind == "premium"
        and symbol not in subjects
        and not is_bare(symbol, "t", "e", *INTEREST_LETTERS)
    ]
    return StatePolicy(
        contract,
        tuple(flows),
        letters[0] if len({*letters}) == 1 and description.is_balanced and not at_issue else "",
    )
