"""A claim and its givens in plain letters, once for each order that its ages can be in."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, NamedTuple

from symlife import terms
from symlife.prover.calculus.tails import FINITE_MOMENTS
from symlife.prover.scope import Proposer
from symlife.prover.states.ages import Frame
from symlife.prover.states.bounds import at_the_horizon, has_a_limit, nonnegatives
from symlife.prover.states.parts import BY_PARTS, Relations
from symlife.prover.states.premises import formulas_in, put_in
from symlife.prover.states.quantities import HORIZON, Quantities, Register
from symlife.prover.states.reduction import Reduction
from symlife.prover.states.solutions import Solver
from symlife.prover.toolkit import (
    RELATIONS,
    Case,
    Form,
    Normal,
    Path,
    Scope,
    Stuck,
    Undefined,
    cases,
    is_zero,
    lift,
    normalise,
)
from symlife.records import record
from symlife.terms import Compare, Condition, S, Syntax, Term, compare, conjuncts
from symlife.terms.setting import Fact, Setting, defined
from symlife.terms.states import Chain, Intensity, Occupancy, Transition, has_states, replaced, state_terms

_MOST_CASES, _FEW_DATA = 150, 3
_SIGNS = {allowed: sign for sign, allowed in RELATIONS.items()}


class Attempt(NamedTuple):
    """How much is brought to bear. What needs less is proved for more models, and sooner."""

    data: bool = False
    laws: bool = False
    solutions: bool = False
    parts: bool = False
    bounds: bool = True  # or else only the sign of each integral is known


@record
class Reduced:
    about: Syntax
    setting: Setting
    path: tuple[Condition, ...]  # the choices that lead to this case
    conditions: tuple[Condition, ...]
    givens: tuple[str, ...]
    assumptions: tuple[str, ...]
    rules: tuple[str, ...]
    general: bool


class _Work(NamedTuple):
    about: Syntax
    facts: list[Fact]
    givens: list[str]


class Reducer:
    def __init__(self, setting: Setting, proposer: Proposer | None, solver: Solver) -> None:
        self.setting, self.proposer, self.solver, self.register = setting, proposer, solver, Register()
        self.stated = [
            Fact(part, fact.given)
            for fact in (*setting.facts, *setting.ranges)
            if has_states(setting.unfold(fact.condition))
            for part in conjuncts(fact.condition)
        ]
        values = tuple(value for value in setting.values if not has_states(value.term))
        facts, ranges = (
            tuple(fact for fact in group if not has_states(setting.unfold(fact.condition)))
            for group in (setting.facts, setting.ranges)
        )
        self.plain = replace(setting, values=values, facts=facts, ranges=ranges)

    @cached_property
    def _cases(self) -> list[Case]:
        return cases.givens_cases(self.plain, self.proposer)

    def attempts(self, about: Syntax, patient: bool = True) -> list[Attempt]:
        nodes = [self.setting.unfold(part) for part in (about, *(fact.condition for fact in self.stated))]
        lawful = any(part.chain.laws for part in state_terms(*nodes))
        sums = any(
            isinstance(part, terms.Integral | terms.Sum) for node in nodes for part in terms.walk(node)
        )
        data = bool(self.stated or self.plain.values != self.setting.values)
        found = [Attempt()] * (about != terms.TRUE and not (data and isinstance(about, Term)))
        found += [Attempt(data=True)] * (data or not found)
        found += [Attempt(data=True, laws=True)] * lawful
        found = [
            one._replace(parts=parts)
            for one in found
            for parts in (False, True)
            if not parts or ((sums or one.laws) and (patient or not one.data))
        ]
        if len(self.stated) > _FEW_DATA and sums:
            found.insert(found.index(Attempt(data=True)), Attempt(data=True, bounds=False))
        return found + [Attempt(data=True, laws=True, solutions=True)] * lawful

    def cases(self, about: Syntax, attempt: Attempt) -> Iterator[Reduced]:
        """Those in which the claim is defined. Raises `Stuck`."""
        work, count = partial(self._reduced, about, attempt), 0
        for outcome in (outcome for case in self._cases for outcome in cases.outcomes(case, work)):
            if (count := count + 1) > _MOST_CASES:
                raise Stuck("there are too many cases")
            if isinstance(result := outcome.result, Undefined):
                continue
            record, path = outcome.scope.record, _conditions(outcome.path)
            letters = terms.letters(tuple(fact.condition for fact in result.facts))
            setting = replace(
                self.plain,
                ranges=(*self.plain.ranges, *map(Fact, path)),
                facts=(*self.plain.facts, *result.facts),
                unknowns=frozenset(name for name in letters if "#" in name) or self.plain.unknowns,
            )
            conditions = _conditions(tuple(record.conditions.items()))
            givens = tuple(dict.fromkeys(filter(None, [*result.givens, *sorted(record.givens)])))
            assumptions = tuple(sorted(record.assumptions))
            yield Reduced(
                result.about,
                setting,
                path,
                conditions,
                givens,
                assumptions,
                tuple(record.methods),
                not attempt.laws,
            )

    def _reduced(self, about: Syntax, attempt: Attempt, scope: Scope) -> _Work:
        setting = self.setting if attempt.data else self.plain
        stated = [
            fact for fact in self.stated if attempt.data and not isinstance(fact.condition, terms.ForAll)
        ]
        # A set of probabilities alone need not come from intensities.
        is_data = bool(self.stated) or any(part.chain.step for part in state_terms(setting.unfold(about)))
        written = [_with_laws(part, attempt) for part in (about, *(fact.condition for fact in stated))]
        unfolded, used = [_with_laws(setting.unfold(part), attempt) for part in written], list[str]()
        formulas = formulas_in(
            Fact(setting.unfold(fact.condition), fact.given) for fact in self.stated if attempt.data
        )
        about, *data = unfolded = [put_in(unfolded[0], list(formulas), used), *unfolded[1:]]
        chain = _chain(unfolded)
        quantities = Quantities(
            chain, self.register, not chain.step and (not is_data or _has_intensities(unfolded, chain))
        )
        reduction = Reduction(quantities, self.solver if attempt.solutions else None)
        scope.strict_claim = not all(
            0 in RELATIONS[part.sign] for part in terms.walk(about) if isinstance(part, Compare)
        )
        frame = reduction.frame(unfolded, scope)
        givens = [
            *chain.givens,
            *(given for law in chain.laws for given in law.givens),
            *_used(setting, written),
            *used,
        ]
        facts: list[Fact] = []
        for fact, condition in zip(stated, data, strict=True):
            givens += [fact.given] * _take_entry(condition, quantities, frame)
        for fact, condition in zip(stated, data, strict=True):
            assert isinstance(condition, Condition)
            with suppress(Stuck):
                facts.append(Fact(_differences(reduction.condition(condition, frame)), fact.given))
        if isinstance(about, Term):
            about = Normal(reduction.form(about, frame))
        elif isinstance(about, Condition):
            about = _differences(reduction.condition(about, frame))
        relations, forms = Relations(quantities, scope), _forms(about, *(fact.condition for fact in facts))
        if attempt.parts:
            relations.learn_about(forms)
            if not relations.rules:
                raise Stuck("")
            scope.used(BY_PARTS)
        if stated or any(part.sign != "=" for part in terms.walk(about) if isinstance(part, Compare)):
            forms += (*map(relations.applied, forms), *(part.form for part in relations.rules))
            facts[:0] = (
                Fact(compare(Normal(form), ">=", 0))
                for form in nonnegatives(forms, quantities, scope, attempt.bounds)
            )
        about, kept = _finished(about, relations), []
        for fact in facts:
            with suppress(Stuck):
                kept.append(Fact(_finished(fact.condition, relations), fact.given))
        if any(HORIZON in age.atoms for age in frame.levels[0]):
            scope.record.assumptions.add(FINITE_MOMENTS)
        return _Work(
            _lifted(about), [replace(fact, condition=_lifted(fact.condition)) for fact in kept], givens
        )


def _with_laws(node: S, attempt: Attempt) -> S:
    """Euler's laws define their chain, and so always stay."""
    if attempt.laws:
        return node
    return replaced(node, lambda part: isinstance(part, Chain) and (part if part.euler else part.lawless))


def _chain(nodes: list[Syntax]) -> Chain:
    """The one chain of all the terms. Those within a law have it without its laws."""
    parts = list(state_terms(*nodes))
    lawful = [part.chain for part in parts if part.chain.laws]
    chain = next(iter(lawful), parts[0].chain if parts else Chain())
    stepping = (part.chain for part in parts if not isinstance(part, Intensity) or part.chain.laws)
    if any(other != chain for other in stepping):
        raise Stuck("Euler's steps forwards and backwards are not related")
    return chain


def _has_intensities(nodes: list[Syntax], chain: Chain) -> bool:
    parts = (part for node in nodes for part in terms.walk(node))
    return bool(chain.laws) or any(
        isinstance(part, Intensity | Occupancy)
        or (isinstance(part, terms.Integral | terms.Derivative | terms.Limit) and has_states(part))
        for part in parts
    )


def _used(setting: Setting, nodes: list[Syntax]) -> Iterator[str]:
    """The givens whose values and definitions change the nodes."""
    names = terms.letters(tuple(nodes)) | terms.letters(
        tuple(defined(node, setting.definitions) for node in nodes)
    )
    values = [value for value in setting.values if value.letter in names]
    names |= terms.letters(tuple(value.term for value in values))
    yield from (value.given for value in setting.values if value.letter in names)
    yield from (fact.given for fact in setting.ranges if terms.letters(fact.condition) & names)
    for definition in setting.definitions:
        yield from definition.givens if any(defined(node, [definition]) != node for node in nodes) else ()


def _take_entry(fact: Syntax, quantities: Quantities, frame: Frame) -> bool:
    """A number for the probability of one step goes in at once, which keeps long products short."""
    match fact:
        case Compare(Transition() as entry, "=", value) if quantities.chain.names and not has_states(value):
            parts = (entry.origin, entry.target, entry.start, entry.end, value)
            origin, target, start, end, number = (normalise(part, frame.scope) for part in parts)
            if origin.constant is not None and target.constant is not None and not number.infinite:
                row = quantities.known.setdefault((int(origin.offset), start, end), {})
                return row.setdefault(int(target.offset), number) is number
    return False


def _differences(condition: Condition) -> Condition:
    def against_zero(part: Any) -> Condition | None:
        match part:
            case Compare(Normal(left), sign, Normal(right)):
                if left.infinite or right.infinite:
                    raise Stuck("a side is infinite")
                return compare(Normal(left - right), sign, 0)
        return None

    return replaced(condition, against_zero)


def _forms(*nodes: Syntax) -> list[Form]:
    return [part.form for node in nodes for part in terms.walk(node) if isinstance(part, Normal)]


def _finished(node: S, relations: Relations) -> S:
    quantities, scope = relations.quantities, relations.scope

    def finished(form: Form) -> Term:
        form = relations.applied(form)
        form = form * 0 if is_zero(form) else at_the_horizon(form, quantities, scope)
        if not has_a_limit(form, quantities, scope):
            raise Stuck("the limit at infinity is beyond the method")
        return Normal(form)

    return replaced(node, lambda part: isinstance(part, Normal) and finished(part.form))


def _lifted(node: S) -> S:
    return replaced(node, lambda part: isinstance(part, Normal) and lift(part.form))


def _conditions(path: Path) -> tuple[Condition, ...]:
    found = []
    for form, allowed in path:
        above = Form({monomial: c for monomial, c in form.terms.items() if c > 0})
        found.append(Compare(lift(above), _SIGNS[allowed], lift(above - form)))
    return tuple(found)
