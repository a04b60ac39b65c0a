"""Theorems about multi-state models. A claim is reduced to one in plain letters, which `Prover` proves."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from symlife import terms
from symlife.allowance import remembered
from symlife.prover.lemmas import LemmaProver, Lemmas
from symlife.prover.scope import Proposer
from symlife.prover.states.cases import Attempt, Reduced, Reducer
from symlife.prover.states.solutions import Solver, counts_from
from symlife.prover.theorems import Prover, Theorem, Value
from symlife.prover.toolkit import Stuck
from symlife.terms import And, Compare, Condition, Syntax, Term
from symlife.terms.setting import Setting
from symlife.terms.states import has_states, state_terms

T = TypeVar("T", bound=Theorem)


class _Result(NamedTuple):
    case: Reduced
    theorem: Theorem


class ChainProver(LemmaProver):
    """It is the ordinary prover wherever neither the claim nor the givens speak of states."""

    def __init__(
        self, setting: Setting, proposer: Proposer | None, solver: Solver, lemmas: Lemmas | None = None
    ) -> None:
        super().__init__(setting, proposer, lemmas)
        self.solver = solver

    @cached_property
    def _reducer(self) -> Reducer:
        return Reducer(self.setting, self.proposer, self.solver)

    @cached_property
    def _given_states(self) -> bool:
        stated = (fact.condition for fact in (*self.setting.facts, *self.setting.ranges))
        return has_states(*stated, *(value.term for value in self.setting.values))

    def clash(self) -> tuple[str, ...] | None:
        return super().clash() or (self._clash if self._given_states else None)

    @cached_property
    def _clash(self) -> tuple[str, ...] | None:
        setting = self.setting.of_the_givens()
        if not (named := _clashing(setting, self.proposer, self.solver)):
            return None
        for given in dict.fromkeys(fact.given for fact in self._reducer.stated):
            if found := _clashing(fewer := setting.without([given]), self.proposer, self.solver):
                setting, named = fewer, found
        return named

    def prove(self, claim: Condition, patient: bool = True) -> Theorem | None:
        if not (self._given_states or has_states(claim)):
            return super().prove(claim, patient)

        def proof(prover: Prover, reduced: Syntax) -> Theorem | None:
            assert isinstance(reduced, Condition)
            return prover.prove(reduced, patient)

        for results in self._results(claim, proof, patient):
            return self._merged(claim, results, results[0].theorem)
        return None

    def value(self, term: Term) -> Value | None:
        """None unless the givens determine it."""
        if not (self._given_states or has_states(term)):
            return super().value(term)

        def determined(prover: Prover, reduced: Syntax) -> Theorem | None:
            assert isinstance(reduced, Term)
            found = prover.value(reduced)
            return found if found and not any("#" in name for name in terms.letters(found.term)) else None

        for results in self._results(term, determined):
            values = [one.theorem for one in results if isinstance(one.theorem, Value)]
            rows = tuple((And(one.case.path), value.term) for one, value in zip(results, values, strict=True))
            if any("#" in name for name in terms.letters(rows)) and len({value.term for value in values}) > 1:
                continue
            found = values[0].term if len({value.term for value in values}) == 1 else terms.Cases(rows)
            closed, known = all(value.closed for value in values), all(value.determined for value in values)
            whole = replace(values[0], term=found, closed=closed, determined=known)
            return (not closed and self._from_age_zero(term)) or self._merged(
                Compare(term, "=", found), results, whole
            )
        return self._from_age_zero(term)

    def _from_age_zero(self, term: Term) -> Value | None:
        """Where every age and every law counts from x, it does not matter what x is."""
        unfolded, start = self.setting.unfold(term), {"x": terms.ZERO}
        if terms.letters(unfolded) != {"x"} or self.clash() or not counts_from(unfolded, "x"):
            return None
        found, moved = Prover(Setting()).value(terms.ZERO), terms.substitute(unfolded, start)
        chains = [part.chain for part in state_terms(moved)]
        if not (found and chains) or any(len(chain.laws) < len(chain.transitions) for chain in chains):
            return None
        givens = (*chains[0].givens, *(given for law in chains[0].laws for given in law.givens))
        statement = Compare(term, "=", moved)
        return replace(
            found, statement=statement, setting=self.setting, givens=givens, term=moved, closed=False
        )

    def _results(
        self, about: Syntax, work: Callable[[Prover, Syntax], Theorem | None], patient: bool = True
    ) -> Iterator[list[_Result]]:
        """For each attempt that succeeds, the result in every case that the givens allow."""
        self.obstacle = ""
        for attempt in () if self.clash() else self._reducer.attempts(about, patient):
            try:
                if found := self._attempt(about, attempt, work):
                    yield found
            except Stuck as error:
                self.obstacle = str(error) or self.obstacle
            except RecursionError:
                self.obstacle = "the expression is nested too deeply"

    def _attempt(
        self, about: Syntax, attempt: Attempt, work: Callable[[Prover, Syntax], Theorem | None]
    ) -> list[_Result]:
        found = []
        for case in self._reducer.cases(about, attempt):
            prover = Prover(case.setting, self.proposer)
            if theorem := work(prover, case.about):
                found.append(_Result(case, theorem))
            elif not case.path or prover.consistent:
                self.obstacle = prover.obstacle
                return []
        return found

    def _merged(self, statement: Condition, results: list[_Result], first: T) -> T:
        def each(name: str) -> Any:
            parts = (getattr(part, name) for result in results for part in result)
            return tuple(dict.fromkeys(one for part in parts for one in part))

        joined = {name: each(name) for name in ("conditions", "givens", "assumptions", "rules")}
        general = all(result.case.general and result.theorem.general for result in results)
        return replace(
            first, statement=statement, setting=self.setting, general=general, elementary=False, **joined
        )


@remembered(64)
def _clashing(setting: Setting, proposer: Proposer | None, solver: Solver) -> tuple[str, ...] | None:
    """Relations among integrals are left out: rounded tables never meet them exactly."""
    reducer = Reducer(setting, proposer, solver)
    with suppress(Stuck):
        attempts = [one for one in reducer.attempts(terms.TRUE) if not one.parts]
        attempt = attempts[-1]._replace(bounds=all(one.bounds for one in attempts))
        found = list(reducer.cases(terms.TRUE, attempt)) if reducer.stated else []
        if reducer.stated and not any(Prover(case.setting, proposer).consistent for case in found):
            used = (given for case in found for given in case.givens)
            return tuple(dict.fromkeys([*used, *(fact.given for fact in reducer.stated)]))
    return None
