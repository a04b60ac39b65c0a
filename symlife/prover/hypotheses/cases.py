"""Case analysis. The givens are learnt once, into the cases in which they can hold."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from symlife import terms
from symlife.allowance import remembered
from symlife.prover import algebra
from symlife.prover.hypotheses import facts, premises
from symlife.prover.hypotheses.facts import Contradiction
from symlife.prover.knowledge import Curve, Rule
from symlife.prover.normalising import holds, normalise
from symlife.prover.polynomials.factoring import inverse
from symlife.prover.polynomials.forms import ZERO, Atom, Form, Split, Stuck, Undefined, atom, letter, number
from symlife.prover.polynomials.sign_sets import ANY, RELATIONS, Signs
from symlife.prover.scope import Proposer, Scope
from symlife.terms import Compare, Condition, ForAll, Life, Num, Var, conjuncts
from symlife.terms.setting import Fact, Setting, Value
from symlife.terms.signatures import Axiom, Signature

T = TypeVar("T")
Path = tuple[tuple[Form, Signs], ...]  # the choices that lead to a case
Assumption = Callable[[Scope], None]

_MOST_CHOICES = 24
_MOST_VALUES = 130


class Case(NamedTuple):
    scope: Scope
    path: Path = ()


class Outcome(NamedTuple, Generic[T]):
    result: T | Undefined
    scope: Scope
    path: Path


def learn(condition: Condition, given: str, scope: Scope) -> None:
    """What cannot be learnt is left out, which can only make fewer claims provable."""
    for part in conjuncts(condition):
        givens = frozenset({given} if given else ())
        if isinstance(part, ForAll):
            premises.learn_laws(part, givens, scope)
        elif not isinstance(part, Compare):
            if not holds(part, scope):
                raise Contradiction
        else:
            before, scope.record.givens = scope.record.givens, set()
            careful, scope.strict_claim = (
                scope.strict_claim,
                True,
            )  # a limiting case may be just what the given means
            try:
                left, right = normalise(part.left, scope), normalise(part.right, scope)
                givens |= scope.record.givens
            finally:
                scope.record.givens, scope.strict_claim = before, careful
            if left.infinite or right.infinite:
                if part.sign in ("=", ">=") and scope.record.tails:
                    scope.infinite_moment_given = True
                    continue
                left, right = number(algebra.rank(left) - algebra.rank(right)), ZERO
            facts.learn(left - right, RELATIONS[part.sign], givens, scope)


def _learn_a_row(condition: Condition, given: str, scope: Scope) -> None:
    """A row of a table that an interpolation cannot express is left out. It is no clash."""
    with suppress(Undefined):
        learn(condition, given, scope)


def instantiate(present: Iterable[Atom], scope: Scope, points: Sequence[int] = ()) -> None:
    """Learn each premise for all t at the values that bear on these atoms, and at the points."""
    present = set(scope.rules).union(present)
    for premise, given in scope.premises:
        for instance in premises.instances(premise, present, scope, map(number, points)):
            with suppress(Stuck, Undefined):
                learn(instance, given, scope)
                scope.record.givens.add(given)


def _branches(case: Case, assumptions: Sequence[Assumption], thorough: bool) -> Iterator[Case]:
    for index, assumption in enumerate(assumptions):
        try:
            with suppress(Stuck, RecursionError):
                assumption(case.scope)
        except (Contradiction, Undefined):
            return
        except Split as split:
            if split.wanted is not None and len(case.path) < _MOST_CHOICES:
                yield from _both_ways(case, split.form, split.wanted, assumptions[index:], thorough)
                return
    if not (thorough and facts.contradictory(case.scope)):
        yield case


def _both_ways(
    case: Case, form: Form, wanted: Signs, assumptions: Sequence[Assumption], thorough: bool
) -> Iterator[Case]:
    for allowed in wanted, ANY - wanted:
        choice = partial(facts.learn, form, allowed, frozenset())
        yield from _branches(
            Case(case.scope.case(), (*case.path, (form, allowed))), [choice, *assumptions], thorough
        )


def outcomes(case: Case, work: Callable[[Scope], T]) -> Iterator[Outcome[T]]:
    """Do the work in each case that it asks for."""
    scope = case.scope.case()
    try:
        outcome = Outcome(work(scope), scope, case.path)
    except Undefined as error:
        outcome = Outcome(error, scope, case.path)
    except Contradiction:
        return
    except Split as split:
        if split.wanted is None or len(case.path) >= _MOST_CHOICES:
            raise Stuck("there are too many cases") from None
        for branch in _both_ways(case, split.form, split.wanted, (), thorough=split.form.modelled):
            yield from outcomes(branch, work)
        return
    yield outcome


def givens_cases(setting: Setting, proposer: Proposer | None) -> list[Case]:
    """Every model of the setting is in one of these. There are none if the givens are seen to clash."""
    return [Case(scope.case(), path) for scope, path in _givens_cases(setting, proposer)]


@remembered(256)
def _givens_cases(setting: Setting, proposer: Proposer | None) -> list[Case]:
    scope = Scope(map(letter, setting.whole), setting.table, proposer)
    scope.unknowns = frozenset(map(letter, setting.unknowns))
    scope.signatures = {each.name: _unfolded(each, setting) for each in setting.signatures}
    for base in setting.bases:
        _take_whole(base, scope)
    if setting.causes is not None:
        scope.causes = normalise(setting.unfold(setting.causes), scope)
    if table := setting.table:
        for name in getattr(table, "labels", ("",)):
            if table.lives(Life(name), table.last_age) == 0:
                scope.ends[Curve(name)] = Rule(number(table.last_age), frozenset({table.name}))
    stated = [*setting.ranges, *sorted((*_leavers(setting), *setting.facts), key=_order)]
    unfolded = [(setting.unfold(fact.condition), fact.given) for fact in stated]
    scope.premises = tuple(
        (part, given) for whole, given in unfolded for part in conjuncts(whole) if isinstance(part, ForAll)
    )
    listed = setting.table and setting.table.name
    assumptions = [partial(_learn_a_row if fact[1] == listed else learn, *fact) for fact in unfolded]
    return list(_branches(Case(scope), assumptions, thorough=len(stated) > len(setting.ranges)))


def with_each_value(setting: Setting, names: set[str]) -> Iterator[Setting]:
    """The setting with each value of one of these whole letters, if its ranges leave one of them few."""
    bounds = [
        part for fact in setting.ranges for part in conjuncts(fact.condition) if isinstance(part, Compare)
    ]
    bounds += [
        Compare(part.right, part.sign.translate(str.maketrans("<>", "><")), part.left) for part in bounds
    ]
    for name in sorted(names & setting.whole):
        ends = [
            (one.sign[0], one.right.value)
            for one in bounds
            if one.left == Var(name) and isinstance(one.right, Num)
        ]
        lower = max((end for side, end in ends if side == ">"), default=-math.inf)
        upper = min((end for side, end in ends if side == "<"), default=math.inf)
        if upper - lower <= _MOST_VALUES:
            for value in range(math.ceil(lower), math.floor(upper) + 1):
                fixed = {name: terms.term(value)}
                others = (
                    replace(other, term=terms.substitute(other.term, fixed)) for other in setting.values
                )
                yield replace(setting, values=(*others, Value(name, fixed[name], "")))
            return


def _unfolded(signature: Signature, setting: Setting) -> Signature:
    """The signature under the values and the laws of the setting, which must not reach its parameters."""
    names = {parameter.name: terms.fresh(parameter.name) for parameter in signature.parameters}

    def unfold(node: terms.S) -> terms.S:
        return setting.unfold(terms.substitute(node, names))

    return replace(
        signature,
        parameters=tuple(names.values()),
        derivatives=tuple(slope and unfold(slope) for slope in signature.derivatives),
        values=tuple((unfold(condition), unfold(value)) for condition, value in signature.values),
        axioms=tuple(Axiom(axiom.name, unfold(axiom.condition)) for axiom in signature.axioms),
    )


def _take_whole(base: terms.Term, scope: Scope) -> None:
    """Give the base a letter, and write its own letter through that."""
    form, alias = normalise(base, scope), atom("letter", "#base", base)
    (old,) = form.free
    if line := form.linear(old):
        scope.rules[old] = Rule((alias.form - line[1]) * inverse(line[0]), frozenset())
        scope.unknowns |= {alias} if old in scope.unknowns else set()


def _order(fact: Fact) -> tuple[bool, bool]:
    """Laws come first. Sums to ∞ come last, when it is known where the lives run out."""
    return not isinstance(fact.condition, ForAll), terms.INFINITY in terms.walk(fact.condition)


def _leavers(setting: Setting) -> Iterator[Fact]:
    table, causes = setting.table, setting.causes
    if not table or not isinstance(causes, terms.Num):
        return
    for age in range(table.last_age):
        for life in (Life(cause=terms.term(index)) for index in range(1, int(causes.value))):
            if (count := table.leavers(life, age)) is not None:
                u = terms.fresh("u")
                leaving = terms.Lives(Life(), u) * terms.Force(life, u)
                year = terms.Integral(u, terms.term(age), terms.term(age + 1), leaving)
                yield Fact(terms.compare(year, "=", count), table.name)
