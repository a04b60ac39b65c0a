"""The only maker of theorems."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import field, replace
from functools import cached_property, partial
from typing import TypeVar

from symlife import terms
from symlife.allowance import remembered
from symlife.prover import algebra, conclusions
from symlife.prover.analysis import comparisons
from symlife.prover.hypotheses import cases
from symlife.prover.hypotheses.cases import Case, Outcome
from symlife.prover.knowledge import Effort
from symlife.prover.lifting import Normal, lift
from symlife.prover.normalising import holds, normalise
from symlife.prover.polynomials.factoring import cancel
from symlife.prover.polynomials.forms import Atom, Form, Split, Stuck, Undefined, fresh_letter
from symlife.prover.polynomials.sign_sets import POSITIVE, RELATIONS
from symlife.prover.scope import Proposer, Scope
from symlife.records import record
from symlife.refuter.refutation import invalid
from symlife.terms import And, Compare, Condition, ForAll, Term
from symlife.terms.setting import Fact, Setting, defined

T = TypeVar("T")

_MOST_CASES = 100
_SOME_AGES = (1, 2, 5, 10, 20, 40, 60, 80, 100)


@record
class Theorem:
    """A statement that holds in a setting, and what its proof rests on."""

    statement: Condition
    setting: Setting = field(repr=False)
    conditions: tuple[Condition, ...]  # what was taken to be non-zero or positive
    givens: tuple[str, ...]
    assumptions: tuple[str, ...]
    rules: tuple[str, ...]  # of inference, in words
    axioms: tuple[str, ...]  # of unknown functions, by name
    general: bool  # whether it holds without any law or interpolation
    elementary: bool  # whether it needed only algebra and calculus, with no cases and no limit

    @property
    def methods(self) -> tuple[str, ...]:
        return self.rules


@record
class Value(Theorem):
    term: Term
    closed: bool  # no integral or sum is left
    determined: bool  # no unknown function is left


class Prover:
    def __init__(self, setting: Setting, proposer: Proposer | None = None) -> None:
        self.setting, self.proposer = setting, proposer
        self.obstacle = ""  # why the last attempt stopped, where it was not for want of an identity
        self._may_jump = False  # whether a limiting case of the claim at hand need not follow from the others
        self._in_general = False  # whether the claim at hand holds in every model with finite moments

    @cached_property
    def _cases(self) -> list[Case]:
        return cases.givens_cases(self.setting, self.proposer)

    @cached_property
    def _general(self) -> Prover | None:
        """The prover for any survival function that meets the data, if the givens say more than that."""
        joins = tuple(part for part in self.setting.definitions if part.kind == "select")
        if len(joins) == len(self.setting.definitions):
            return None
        return Prover(replace(self.setting, definitions=joins), self.proposer)

    @cached_property
    def _open_integrals(self) -> Prover | None:
        """The prover that leaves an integral as it is, rather than write it in special functions."""
        lawful = any(part.kind == "law" for part in self.setting.definitions)
        return (
            Prover(self.setting, partial(_elementary_proposals, self.proposer))
            if lawful and self.proposer
            else None
        )

    @cached_property
    def _with_the_trend(self) -> Prover | None:
        """The general prover, told that the force rises or falls where a law with one formula shows that."""
        age, at = terms.fresh("x"), terms.fresh("x")
        force = terms.Force(terms.Life(), age)
        formula = list(terms.walk(self.setting.unfold(force)))
        if not self._general or any(
            isinstance(part, terms.Life | terms.Cases) or conclusions.is_delicate(part) for part in formula
        ):
            return None
        for sign in ">", ">=", "<", "<=":
            trend = ForAll(
                at,
                False,
                terms.compare(at, ">=", 0),
                terms.compare(terms.Derivative(age, at, force), sign, 0),
            )
            if (found := self._proof(trend, Effort.PLAIN)) and not any(
                each.scope.record.conditions for each in found
            ):
                laws = (
                    given for part in self.setting.definitions if part.kind == "law" for given in part.givens
                )
                setting = self._general.setting
                return Prover(
                    replace(setting, facts=(*setting.facts, Fact(trend, next(laws, "")))), self.proposer
                )
        return None

    def clash(self) -> tuple[str, ...] | None:
        """Givens that no model satisfies together. None does not show that a model exists."""
        if self.consistent:
            return None
        setting = self.setting
        for stated in setting.facts, setting.ranges:
            for batch in _halvings(list({fact.given: None for fact in stated if fact.given})):
                fewer = setting.without(batch)
                if fewer != setting and not self._in(fewer).consistent:
                    setting = fewer
        stated_facts = [*setting.facts, *setting.ranges]
        named = [fact.given for fact in stated_facts]
        about = And(tuple(fact.condition for fact in stated_facts))
        laws = [given for part in setting.definitions if part.kind == "law" for given in part.givens]
        if setting.table and self._in(replace(setting, table=None)).consistent:
            named.append(setting.table.name)
        return tuple(dict.fromkeys(filter(None, [*laws, *self._unfolded_by(about), *named])))

    def _in(self, setting: Setting) -> Prover:
        """A prover that sees the same clashes."""
        return Prover(setting, self.proposer)

    @cached_property
    def consistent(self) -> bool:
        """False where the givens are seen to clash. True does not show that a model exists."""
        if not self._cases:
            return False
        lawful = any(part.kind == "law" for part in self.setting.definitions)
        return not lawful or _has_valid_laws(self.setting, self.proposer)

    def breaks_a_premise(self) -> bool:
        """Whether the data, a law or a table go against a premise for all t."""
        if ForAll not in terms.kinds_in(And(tuple(fact.condition for fact in self.setting.facts))):
            return False
        table, lawful = self.setting.table, any(part.kind == "law" for part in self.setting.definitions)
        ages = (*_SOME_AGES, table.last_age - 2) if table else _SOME_AGES if lawful else ()
        # A premise such as ℓ′ < 0 is meant of the ages below the limiting one.
        alive = (terms.compare(terms.Lives(terms.Life(), terms.term(age + 1)), ">", 0) for age in ages)
        reached = itertools.compress(ages, map(self._holds_at_once, alive))
        work = partial(cases.instantiate, (), points=list(reached))
        with suppress(Stuck, RecursionError):
            return self._premises and not any(
                found for case in self._cases for found in cases.outcomes(case, work)
            )
        return False

    def _laws_are_valid(self) -> bool:
        negative = (terms.compare(terms.Force(life, terms.Var("x")), "<", 0) for life in _lives(self.setting))
        age = terms.fresh("x")
        immortal = terms.compare(terms.Limit(age, terms.INFINITY, -1, terms.Lives(terms.Life(), age)), ">", 0)
        narrowed = any(fact.given for fact in self.setting.ranges)  # else some parameters will do
        faults = (*negative, *[immortal] * narrowed)
        return not invalid(self.setting) and not any(map(self._holds_at_once, faults))

    def _holds_at_once(self, claim: Compare) -> bool:
        """Without a case of its own, or any search."""
        difference = self.setting.unfold(claim.left - claim.right)
        with suppress(Split, Stuck, Undefined):
            scopes = (case.scope.case() for case in self._cases)
            return all(
                conclusions.sign_of(normalise(difference, scope), scope) <= RELATIONS[claim.sign]
                for scope in scopes
            )
        return False

    def prove(self, claim: Condition, patient: bool = True) -> Theorem | None:
        """Unless `patient`, only plain arguments are tried."""
        self.obstacle, self._in_general = "", False
        if not self.consistent:
            return None
        general = self._general
        if general and conclusions.integrates_a_slope(claim) and self._may_die_at_once:
            general = None
        attempts = [(general, Effort.PLAIN), (self, Effort.PLAIN)]
        if patient:
            attempts = [(general, Effort.SHORT), (self, Effort.LONG)]
            attempts += [] if conclusions.is_equation(claim) else [(general, Effort.LONG)]
            if self._open_integrals and (
                not conclusions.is_equation(claim)
                or any(isinstance(part, terms.Derivative) for part in terms.walk(claim))
            ):
                attempts.insert(1, (self._open_integrals, Effort.SHORT))
            if (
                not conclusions.is_equation(claim)
                and terms.INFINITY in terms.walk(claim)
                and self._with_the_trend
            ):
                attempts.insert(1, (self._with_the_trend, Effort.SHORT))
        for prover, effort in attempts:
            found = prover._proof(claim, effort) if prover else None
            if prover and found and (prover.setting is self.setting or self._applies(found)):
                return replace(prover._theorem(claim, found), setting=self.setting)
            self._in_general |= bool(found)
        return (self._value_by_value(claim) or self._by_contradiction(claim)) if patient else None

    def _by_contradiction(self, claim: Condition) -> Theorem | None:
        """Data are solved with the denial among them: were pₓ = 0, then eₓ could not be 10."""
        setting, obstacle = self.setting, self.obstacle
        if not (isinstance(claim, Compare) and setting.facts) or setting.definitions or setting.table:
            return None
        gap = setting.unfold(claim.left - claim.right)
        found = self._outcomes(partial(normalise, gap), lambda form: not form.infinite)
        self.obstacle = obstacle
        denials = (
            replace(claim, sign=sign) for sign in "<=>" if RELATIONS[sign].isdisjoint(RELATIONS[claim.sign])
        )
        if not found or any(
            Prover(replace(setting, facts=(Fact(denial), *setting.facts)), self.proposer)._cases
            for denial in denials
        ):
            return None
        theorem = self._theorem(claim, found)
        givens = filter(None, (*theorem.givens, *(fact.given for fact in setting.facts)))
        rules = ("the clash of its denial with the givens",)
        return replace(theorem, givens=tuple(dict.fromkeys(givens)), rules=rules, elementary=False)

    def _value_by_value(self, claim: Condition) -> Theorem | None:
        """A whole letter that has few values is given each in turn, as an age in a table must be."""
        found = []
        for narrower in cases.with_each_value(self.setting, terms.letters(self.setting.unfold(claim))):
            if (prover := Prover(narrower, self.proposer))._cases:
                if not (outcomes := prover._proof(claim, Effort.SHORT)):
                    return None
                found += outcomes
        if not found:
            return None
        theorem = self._theorem(claim, found)
        return replace(theorem, rules=(*theorem.rules, "taking each value in turn"), elementary=False)

    def _proof(self, claim: Condition, effort: Effort = Effort.LONG) -> list[Outcome[bool]] | None:
        self._may_jump = any(map(conclusions.jumps_with_the_model, terms.walk(claim)))
        claim = self.setting.unfold(claim)
        patient, setting = effort > Effort.PLAIN, self.setting
        ways = [(False, False), *[(False, True)] * (patient and self._premises)]
        if patient and not (
            setting.facts or setting.definitions or setting.table or conclusions.is_equation(claim)
        ):
            ways = [(True, False)] * conclusions.has_counted_sum(claim) + ways

        def work(keeps_sums: bool, with_instances: bool, scope: Scope) -> bool:
            scope.effort, scope.keeps_sums = effort, keeps_sums
            return self._shown(claim, with_instances, scope)

        for way in ways:
            found = self._outcomes(partial(work, *way), bool)
            if found and not all(outcome.scope.record.vacuous for outcome in found):
                return found
        return None

    def _outcomes(self, work: Callable[[Scope], T], good: Callable[[T], bool]) -> list[Outcome[T]] | None:
        """The result in each case where there is one, if each is good."""
        found = []
        try:
            for outcome in (outcome for case in self._cases for outcome in cases.outcomes(case, work)):
                if isinstance(outcome.result, Undefined):
                    self.obstacle = str(outcome.result)
                elif good(outcome.result):
                    found.append(outcome)
                    if len(found) > _MOST_CASES:
                        raise Stuck("there are too many cases")
                else:
                    self.obstacle = ""
                    return None
        except Stuck as error:
            self.obstacle = str(error)
            return None
        except RecursionError:
            self.obstacle = "the expression is nested too deeply"
            return None
        return found

    @property
    def _premises(self) -> bool:
        return any(case.scope.premises for case in self._cases)

    def _instantiate(self, about: Iterable[Term], scope: Scope) -> None:
        cases.instantiate((part for node in about for part in normalise(node, scope).atoms), scope)

    def _shown(self, claim: Condition, with_instances: bool, scope: Scope) -> bool:
        match claim:
            case And(parts):
                # A strict part comes first, before any limiting case has been left out.
                ordered = sorted(
                    parts, key=lambda part: not (isinstance(part, Compare) and 0 not in RELATIONS[part.sign])
                )
                return all(self._shown(part, with_instances, scope) for part in ordered)
            case terms.Or(parts):
                return any(self._shown(part, with_instances, scope) for part in parts)
            case ForAll(variable, whole, within, body):
                # One letter for each claim, so that a case that is about it still is when the work restarts.
                letter = self._letters.setdefault(variable.name, fresh_letter())
                scope.whole |= {letter} if whole else set()
                values = {variable.name: Normal(scope.lookup(letter))}
                if not holds(terms.substitute(within, values), scope):
                    scope.record.vacuous = True
                    return True
                return self._shown(terms.substitute(body, values), with_instances, scope)
            case Compare(left, sign, right):
                scope.strict_claim = 0 not in RELATIONS[sign] or self._may_jump
                if with_instances:
                    self._instantiate((left, right), scope)
                first, second = normalise(left, scope), normalise(right, scope)
                if sign == "=" and first.infinite and not self._may_be_infinite(claim):
                    raise Stuck("a side is infinite")
                if scope.effort > Effort.PLAIN and comparisons.of_quotients(claim, scope.aside()):
                    return True
                try:
                    return conclusions.compares(first, RELATIONS[sign], second, scope.aside())
                except Undefined as error:  # which says nothing of where the claim is defined
                    raise Stuck("a step of the proof has no value") from error
        return False

    def _may_be_infinite(self, claim: Compare) -> bool:
        """∞ = ∞ + 1 is no theorem. Sides are infinite where that is claimed, by an identity, or by a law."""
        sides = (claim.left, claim.right)
        is_modelled = bool(self.setting.definitions or self.setting.facts)
        return (
            self._in_general
            or terms.INFINITY in sides
            or (is_modelled and not any(isinstance(side, terms.Add) for side in sides))
        )

    @cached_property
    def _letters(self) -> dict[str, Atom]:
        return {}

    @cached_property
    def _may_die_at_once(self) -> bool:
        """Whether ℓ may jump, by a law or by an interpolation in the last year of a closed table."""
        kinds = {part.kind for part in self.setting.definitions}
        if "fractional" in kinds:
            return any(case.scope.ends for case in self._cases)
        age, at = terms.fresh("x"), terms.fresh("x")
        lives = terms.Lives(terms.Life(), age)
        if not any(map(conclusions.is_delicate, terms.walk(self.setting.unfold(lives)))):
            return False
        # What never rises is continuous if its slope accounts for all of its fall.
        fall = terms.Integral(at, terms.ZERO, terms.INFINITY, -terms.Derivative(age, at, lives))
        return not self._proof(terms.compare(fall, "=", terms.Lives(terms.Life(), terms.ZERO)), Effort.PLAIN)

    def _applies(self, found: Iterable[Outcome[T]]) -> bool:
        """Whether a general result speaks of this model: it is defined somewhere, and its moments exist."""
        lawful = any(part.kind == "law" for part in self.setting.definitions)
        somewhere = False
        for _, scope, path in found:
            if (lawful and scope.record.smooth) or (scope.record.continuous and self._may_die_at_once):
                return False
            try:
                for body, variable in scope.record.tails if lawful else ():
                    far = terms.Limit(
                        terms.Var(variable.args[0]), terms.INFINITY, -1, lift(body * variable.form**2)
                    )
                    if not self._proof(terms.compare(far, "=", 0)):
                        return False
                living = ((form, POSITIVE) for form in scope.record.living)
                needed = conclusions.as_conditions([*path, *scope.record.conditions.items(), *living])
            except Stuck:
                return False
            somewhere = somewhere or not any(self._holds_at_once(conclusions.denial(part)) for part in needed)
        return somewhere

    def value(self, term: Term) -> Value | None:
        """The simplest term that is proved equal."""
        self.obstacle = ""
        if not self.consistent:
            return None
        found = self._value(term, lambda _: True)
        if (found and found.closed) or not self._general or not self.setting.facts:
            return found
        other = self._general._value(term, self._applies)
        return other if other and other.closed and other.determined else found

    def _value(self, term: Term, usable: Callable[[list[Outcome[Form]]], bool]) -> Value | None:
        unfolded = self.setting.unfold(term)

        def work(scope: Scope) -> Form:
            form = normalise(unfolded, scope)
            if self._premises and form.modelled:
                self._instantiate((unfolded,), scope)
                form = normalise(unfolded, scope)
            return form if form.infinite else cancel(form)

        if not (found := self._outcomes(work, lambda _: True)) or not usable(found):
            return None
        try:
            forms, value = conclusions.merged(found)
        except Stuck as error:
            self.obstacle = str(error)
            return None
        kinds = {part.kind for form in forms for part in form.atoms}
        closed = kinds.isdisjoint({"primitive", "total"})
        determined = not any(isinstance(part, terms.Life | terms.Apply) for part in terms.walk(value))
        theorem = self._theorem(Compare(term, "=", terms.ZERO), found)
        theorem = replace(theorem, statement=Compare(term, "=", value))
        return Value(**vars(theorem), term=value, closed=closed, determined=determined)

    def _unfolded_by(self, node: terms.Syntax) -> Iterator[str]:
        """The givens whose values and definitions change the node."""
        names = terms.letters(node)
        for definition in self.setting.definitions:
            changed = defined(node, (definition,))
            yield from definition.givens if changed != node else ()
            node = changed
        names |= terms.letters(node)
        yield from (value.given for value in self.setting.values if value.letter in names)

    def _theorem(self, about: Condition, found: list[Outcome[T]]) -> Theorem:
        records = [outcome.scope.record for outcome in found]
        used = {given for record in records for given in record.givens}
        data = [
            fact
            for fact in self.setting.facts
            if fact.given in used or not conclusions.is_equation(fact.condition)
        ]
        whole = And((about, *(fact.condition for fact in data)))
        names = terms.letters(self.setting.unfold(whole))
        ranges = [fact.given for fact in self.setting.ranges if terms.letters(fact.condition) & names]
        unfolded = list(self._unfolded_by(whole))
        givens = [*unfolded, *(fact.given for fact in data), *sorted(used), *ranges]
        conditions = {form: allowed for record in records for form, allowed in record.conditions.items()}
        modelled = {
            given for part in self.setting.definitions if part.kind != "select" for given in part.givens
        }
        return Theorem(
            about,
            self.setting,
            conclusions.as_conditions(conditions.items(), lenient=True),
            tuple(dict.fromkeys(filter(None, givens))),
            tuple(sorted({assumption for record in records for assumption in record.assumptions})),
            tuple(dict.fromkeys(method for record in records for method in record.methods)),
            tuple(sorted({name for record in records for name in record.axioms})),
            modelled.isdisjoint(unfolded),
            conclusions.is_equation(about)
            and not any(outcome.path for outcome in found)
            and set(filter(conclusions.is_delicate, terms.walk(self.setting.unfold(whole))))
            <= {terms.INFINITY},
        )


@remembered(256)
def _has_valid_laws(setting: Setting, proposer: Proposer | None) -> bool:
    return Prover(setting, proposer)._laws_are_valid()


def _elementary_proposals(
    proposer: Proposer, body: Form, variable: Atom, discrete: bool, scope: Scope
) -> Iterator[Term]:
    for proposal in proposer(body, variable, discrete, scope):
        if all(
            part.name in algebra.ELEMENTARY for part in terms.walk(proposal) if isinstance(part, terms.Call)
        ):
            yield proposal


def _halvings(givens: list[str]) -> Iterator[list[str]]:
    """Batches to try leaving out: halves, then quarters, and so on down to single givens."""
    size = len(givens)
    while size > 0:
        size = (size + 1) // 2 if size > 1 else 1
        yield from (givens[start : start + size] for start in range(0, len(givens), size))
        size -= size == 1


def _lives(setting: Setting) -> list[terms.Life]:
    count = int(setting.causes.value) if isinstance(setting.causes, terms.Num) else 0
    return [terms.Life(cause=terms.term(index + 1)) for index in range(count)] or [terms.Life()]
