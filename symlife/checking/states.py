"""A chain as a reader sees it in a counterexample: statements that can be given back."""

from __future__ import annotations

from collections.abc import Iterator

from symlife import terms
from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.refuter.refutation import Witness
from symlife.terms import Cases, Num, term
from symlife.terms.states import STATE_COUNT, Chain, Intensity, Law, Transition, state_terms
from symlife.theory.spelling import spell
from symlife.theory.states_spelling import joined


def chain_in(found: Witness) -> Iterator[Node]:
    """What the model adds to the givens."""
    filling, setting = found.model.chain, found.setting
    about = (*found.subjects, *(fact.condition for fact in (*setting.facts, *setting.ranges)))
    chains = [part.chain for part in state_terms(*map(setting.unfold, about))]
    if not (filling and chains):
        return
    chain = max(chains, key=lambda one: len(one.laws))
    if not chain.names and isinstance(count := found.values.get(STATE_COUNT.name), Num):
        yield tree.Assumption(f"{count.value} states")
    for step in filling.steps:
        for i, row in enumerate(step.matrix):
            entries = [(j, value) for j, value in enumerate(row) if value]
            for j, value in entries[:-1] if chain.names and len(chain.reach(i)) == len(entries) else entries:
                subject = spell(Transition(chain, term(i), term(j), term(step.start), term(step.end)))
                yield build.equation(subject, build.decimal(value))
    for law in filling.laws:
        if _is_open(chain, law):
            names = (chain.names[state] if chain.names else str(state) for state in (law.origin, law.target))
            age = Symbol("x") if isinstance(law.formula, Cases) else None
            statement = build.equation(
                Symbol("mu", age, label=joined(*names)), spell(law.formula, decimals=True)
            )
            partly = not chain.step and chain.law(law.origin, law.target)
            yield tree.All((statement, tree.Assumption("at the other ages"))) if partly else statement


def _is_open(chain: Chain, law: Law) -> bool:
    own = term(law.origin), term(law.target)
    parts = (part for one in chain.laws for part in terms.walk(one.formula))
    if not chain.step and not chain.law(law.origin, law.target):
        return True
    return any(
        isinstance(part, Transition) or (isinstance(part, Intensity) and (part.origin, part.target) == own)
        for part in parts
    )
