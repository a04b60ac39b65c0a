"""The multi-state model that a step is judged in. A diagram cannot be read, so it is often only likely."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from symlife.documents.context import Fact, Source, fact_of
from symlife.documents.statements import Link
from symlife.documents.states_words import Outline, pairs_in
from symlife.documents.surroundings import Surroundings
from symlife.errors import SymlifeError
from symlife.notation import build, parse, to_latex, tree
from symlife.notation.tree import Node, Symbol
from symlife.records import record
from symlife.theory.basis import Basis
from symlife.theory.givens.statements import read_given, statements
from symlife.theory.models.states import speaks_of_states
from symlife.theory.models.states.labels import (
    ANY_EXIT,
    ANY_STATE,
    Pair,
    ages_and_term,
    pair_of,
    states_in,
    valued_state,
)
from symlife.theory.models.states.laws import as_a_law
from symlife.theory.models.states.phrases import matched
from symlife.theory.reading.algebra import addends, coefficient, expand
from symlife.theory.reading.survey import free_letters, parts_of
from symlife.theory.spelling import spell
from symlife.theory.states_spelling import joined

Transitions = frozenset[Pair]

_CUSTOMS = dict.fromkeys(("P", "G", "pi"), "premium") | dict.fromkeys("BbS", "annuity")


@record
class Guess:
    readings: tuple[str, ...] = ()  # givens, the likeliest first
    is_firm: bool = True


def model_for(link: Link, around: Surroundings, facts: Sequence[Fact]) -> list[Fact]:
    """The givens to add for a step about states."""
    guess = _guess(link, around, facts)
    if guess is None:
        return []
    ranges = (bound for bound in around.statement.ranges if free_letters(bound.node) <= {*ANY_STATE})
    found = [fact_of(bound.node, bound.place, Source.RANGE) for bound in ranges]
    found += _matrices(link, around)
    for text in guess.readings[:1]:
        given, *others = (read_given(one, link.place) for one in (text, *guess.readings[1:]))
        found.append(Fact(given, Source.NAMED, guess.is_firm, alternatives=tuple(others)))
    if not any(_phrase(fact) == "contract" for fact in facts):
        found += (Fact(read_given(text, link.place), Source.NAMED) for text in _contract(link.claim))
    return [fact for fact in found if all(fact.given.node != old.given.node for old in facts)]


def is_guessed(link: Link, around: Surroundings) -> bool:
    """Whether the step may be right in a model that the text only draws.

    A differential equation names all the transitions that bear on it, so it is no such step.
    """
    guess = _guess(link, around, around.scope.facts)
    return not (
        guess is None or guess.is_firm or any(isinstance(side, tree.Derivative) for side in link.claim.sides)
    )


def by_decrement(node: Node) -> Node:
    """A symbol of a model in which only state 0 can be left, as a multiple decrement table writes it."""
    if not (isinstance(node, Symbol) and node.sub and node.name in ("p", "q", "mu", "l", "d")):
        return node
    origin, target = pair_of(node) or ("", node.label)
    cause = Symbol("tau") if target in ("0", ANY_EXIT, "") else parse(target) if len(target) == 1 else None
    if origin not in ("0", ""):
        return build.number(int(origin == target and node.name == "p"))
    if not cause or node.upper:
        return node
    name = "q" if origin and node.name == "p" and target != "0" else node.name
    is_alone = not origin and target and node.name in ("p", "q")
    return replace(node, name=name, upper=cause, label="", stays=False, primes=int(bool(is_alone)))


def without_the_model(facts: Iterable[Fact]) -> tuple[Fact, ...]:
    return tuple(fact for fact in facts if not _phrase(fact))


def is_about_states(node: Node, outline: Outline) -> bool:
    names = [name for name, _ in outline.roles]
    return speaks_of_states(node) or (
        outline != Outline() and any(pair_of(part, names) for part in parts_of(node))
    )


def is_thieles(claim: tree.Chain) -> bool:
    """Whether its letters are the payments of a contract, and so nothing that a text has to define."""
    return any(_contract(claim))


def _matrices(link: Link, around: Surroundings) -> list[Fact]:
    """The one matrix of the model, or one for each age. Its states count from 0, as the text's must."""
    outline = around.scope.chain
    found = [fact_of(matrix, link.place, Source.STATED) for matrix in outline.matrices]
    pairs = (*outline.rates, *outline.others, *(pair for some in pairs_in([link.claim]) for pair in some))
    is_from_0 = any("0" in pair for pair in pairs) or "0" in dict(outline.roles)
    has_ages = all(getattr(matrix.sides[0], "sub", None) for matrix in outline.matrices)
    return found if is_from_0 and (len(found) == 1 or has_ages) else []


def _phrase(fact: Fact) -> str:
    return found[0] if (found := matched(fact.given.node)) else ""


def _guess(link: Link, around: Surroundings, facts: Sequence[Fact]) -> Guess | None:
    outline, claim = around.scope.chain, link.claim
    stated = [fact for fact in facts if _phrase(fact) or is_about_states(fact.given.node, outline)]
    if not (is_about_states(claim, outline) or (stated and any(map(valued_state, parts_of(claim))))):
        return None
    declared = any(fact.source is Source.DECLARED for fact in stated)
    if declared or _matrices(link, around):
        return Guess()
    names = [name for name, _ in outline.roles]
    free = sorted({*states_in(claim, names)} & {*ANY_STATE})
    if free:
        return (
            Guess(("any number of states", rf"{free[0]} \ne {free[-1]}"))
            if free[1:] and not stated
            else Guess()
        )
    own = pairs_in([claim], names)
    heard = pairs_in((fact.given.node for fact in stated), names)
    outline = replace(
        outline, rates=outline.rates | heard[0] | own[0], others=outline.others | heard[1] | own[1]
    )
    if not (outline.rates or outline.others):
        return Guess()
    found, is_firm = _by_words(outline)
    if not is_firm and (lawful := _by_laws(outline, stated)):
        return Guess(_written([lawful, _joining(outline.rates, own[1])]))
    options = [found] if found else []
    if not is_firm:
        plain = _joining(outline.rates, outline.others)
        options += [plain] if outline.recovers is False or not found or outline.is_inherited else []
        forward = frozenset(
            pair for one in (*options, plain) for pair in one if pair[0] < pair[1] or pair in own[0]
        )
        options += [] if outline.recovers and not outline.is_inherited else [forward]
        options += [] if around.scope.is_example or outline.recovers else [_joining(*own)]
    standard = ["Standard Sickness-Death Model"] * (outline.is_standard and not stated)
    return Guess((*_written(options), *standard), is_firm)


def _by_words(outline: Outline) -> tuple[Transitions, bool]:
    """The transitions that the words give, and whether they leave no doubt."""
    roles, heard = dict(outline.roles), outline.rates | outline.others
    if outline.listed and outline.rates <= outline.listed:
        return outline.listed, not outline.is_inherited
    if (
        not roles
        and outline.recovers is not None
        and {name for pair in heard for name in pair} <= {"0", "1", "2"}
    ):
        roles = {"0": False, "1": False, "2": True}
    if not roles or not {name for pair in heard for name in pair} <= roles.keys():
        return frozenset(), False
    order = sorted(roles) if all(map(str.isdecimal, roles)) else list(roles)
    living = [name for name in order if not roles[name]]
    goes_back = outline.recovers is not False or len(living) > 2
    found = frozenset(
        (i, j)
        for i in living
        for j in order
        if i != j and (roles[j] or order.index(i) < order.index(j) or goes_back)
    )
    if not outline.rates <= found:
        return frozenset(), False
    is_known = outline.recovers is not None or any(order.index(i) > order.index(j) for i, j in outline.rates)
    is_whole = len(living) == 1 or (len(living) == 2 and len(order) <= 3 and is_known)
    return found, is_whole and bool(outline.roles) and not outline.is_inherited


def _by_laws(outline: Outline, stated: Sequence[Fact]) -> Transitions:
    """Those that have laws, where every intensity has one, and the exits that the text may only draw."""
    names = [name for name, _ in outline.roles]
    laws = (as_a_law(one, names, ()) for fact in stated if fact.firm for one in statements(fact.given))
    if not outline.rates or not outline.rates <= {law.pair for law in laws if law and not law.yearly}:
        return frozenset()
    states = sorted({name for pair in outline.rates | outline.others for name in pair})
    dead = [name for name, is_dead in outline.roles if is_dead and name in states] or states[-1:]
    silent = [
        name for name in states if name not in dead and all(origin != name for origin, _ in outline.rates)
    ]
    living = [name for name in states if name not in dead]
    back = {(i, j) for i in living for j in living if j < i and (i in silent or outline.recovers)}
    has_return = any(j < i and j not in dead for i, j in outline.rates)
    return (
        outline.rates
        | {(name, dead[0]) for name in silent}
        | (set() if outline.recovers is False or has_return else back)
    )


def _joining(rates: Transitions, others: Iterable[Pair]) -> Transitions:
    """The transitions that have intensities, and as few more as make every other pair possible."""
    found = set(rates)
    for origin, target in sorted(others, key=lambda pair: (abs(ord(pair[0][0]) - ord(pair[1][0])), pair)):
        reach = [origin]
        for state in reach:
            reach += [j for i, j in sorted(found) if i == state and j not in reach]
        found |= set() if target in reach and (rates or origin == target) else {(origin, target)}
    states = {name for pair in (*found, *others) for name in pair}
    if all(map(str.isdecimal, states)) and not rates:
        # With no intensity to go by, a life may leave any state that it is said to start in, or stay in.
        last = str(max(map(int, states), default=0) + 1)
        found |= {(origin, last) for origin, _ in others} if len(states) < 2 else set()
    return frozenset(found)


def _written(options: Iterable[Transitions]) -> tuple[str, ...]:
    texts = (", ".join(joined(*pair).replace(",", "->") for pair in sorted(one)) for one in options if one)
    return tuple(f"transitions {text}" for text in dict.fromkeys(texts))


def _contract(claim: tree.Chain) -> Iterator[str]:
    """For one of Thiele's equations, the contract whose payments are its letters and figures.

    P, G and π are paid in, and B, b, S and a sum on a transition are paid out, whatever their sign.
    """
    slope, right = claim.sides
    values = [part for part in parts_of(claim) if valued_state(part)]
    if not (
        isinstance(slope, tree.Derivative) and (state := valued_state(slope.body)) and state not in ANY_STATE
    ):
        return
    rates = {
        part: pair
        for part in parts_of(right)
        if (pair := pair_of(part)) and isinstance(part, Symbol) and part.name == "mu"
    }
    ages = [ages_and_term(rate.sub)[0] for rate in rates if isinstance(rate, Symbol) and rate.sub]
    time = slope.variable
    issue = [build.substitute(age, {time: build.ZERO}) for age in ages[0]] if ages else [Symbol("x")]
    without = build.substitute(right, dict.fromkeys(values, build.ZERO))

    def amount(rate: Node | None) -> Node:
        return build.substitute(without, {one: build.number(int(one == rate)) for one in rates})

    with suppress(SymlifeError):
        found = [f"whole life contract on ({':'.join(map(to_latex, issue))})"]
        for kind, part in _payments(amount(None), time):
            found.append(f"{kind} {part} in state {state}")
        for rate, (origin, target) in rates.items():
            gain = build.plus(amount(rate), build.minus(tree.Plus((amount(None), build.ZERO))))
            found += (
                f"benefit {part} on transition {joined(origin, target)}"
                for _, part in _payments(gain, time)
                if origin == state
            )
        # The other policy values are worth something, which a letter stands for.
        others = dict.fromkeys(name for name in map(valued_state, values) if name != state)
        found += (rf"annuity \beta_{{{n}}} in state {name}" for n, name in enumerate(others))
        yield from (*found, f"annuity 0 in state {state}", "any premium in each state")


def _payments(node: Node, time: Symbol) -> Iterator[tuple[str, str]]:
    """Each term as a premium or an annuity, with its amount."""
    if any(pair_of(part) for part in parts_of(node)):
        raise SymlifeError("it is not Thiele's equation")
    for part in addends(expand(Basis(["opaque symbols"], [node]).term(node))):
        size, amount = coefficient(part)[0], spell(part, decimals=True)
        amount = amount if size > 0 else spell(-part, decimals=True)
        custom = _CUSTOMS.get(amount.name) if isinstance(amount, Symbol) else None
        if size:
            kind = custom or ("premium" if size > 0 else "annuity")
            yield kind, to_latex(build.substitute(amount, {time: Symbol("t")}))
