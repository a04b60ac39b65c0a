"""Proofs and clashes that need a lemma: a bound that is proved without the data, and then added to them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from symlife import terms
from symlife.allowance import OutOfWork, allowed, remembered
from symlife.prover.scope import Proposer
from symlife.prover.theorems import Prover, Theorem
from symlife.terms import Compare, Condition, ForAll, Life, conjuncts
from symlife.terms.setting import Fact, Setting

# Proposes what may prove a claim or, with no claim, what the data may break.
Lemmas = Callable[[Setting, Compare | None], Iterator[Compare]]

_A_LEMMA = 0.4  # seconds


def without_data(setting: Setting) -> Setting:
    """Of the facts about the model, only the premises on ℓ and μ for all t are kept."""

    def is_kept(kinds: set[type]) -> bool:
        return Life not in kinds or (ForAll in kinds and kinds.isdisjoint({terms.Sum, terms.Integral}))

    parts = (Fact(part, fact.given) for fact in setting.facts for part in conjuncts(fact.condition))
    return replace(
        setting, facts=tuple(fact for fact in parts if is_kept(terms.kinds_in(fact.condition))), table=None
    )


class LemmaProver(Prover):
    def __init__(self, setting: Setting, proposer: Proposer | None, lemmas: Lemmas | None) -> None:
        super().__init__(setting, proposer)
        self.lemmas = lemmas

    def _in(self, setting: Setting) -> Prover:
        return LemmaProver(setting, self.proposer, self.lemmas)

    @cached_property
    def consistent(self) -> bool:
        if not super().consistent:
            return False
        return not (self.setting.facts and _clashes(self.setting.of_the_givens(), self.proposer, self.lemmas))

    def prove(self, claim: Condition, patient: bool = True) -> Theorem | None:
        if patient and isinstance(claim, Compare) and claim.sign != "=" and self.consistent:
            for lemma, helped in self.helped(claim):
                if found := helped.prove(claim):
                    return self._resting_on(lemma, found)
        return super().prove(claim, patient)

    def helped(self, claim: Compare | None) -> Iterator[tuple[Theorem, Prover]]:
        """Each proposal that is proved, and the prover that has it as a further fact."""
        bare = Prover(without_data(self.setting), self.proposer)
        for lemma in self.lemmas(self.setting, claim) if self.lemmas and bare.setting != self.setting else ():
            found = None
            with suppress(OutOfWork), allowed(_A_LEMMA):
                found = bare.prove(lemma)
            if found:
                facts = (*self.setting.facts, Fact(lemma))
                yield found, Prover(replace(self.setting, facts=facts), self.proposer)

    def _resting_on(self, lemma: Theorem, found: Theorem) -> Theorem:
        compared = set(terms.walk(lemma.statement))
        data = [
            fact.given
            for fact in self.setting.facts
            for part in conjuncts(fact.condition)
            if isinstance(part, Compare) and part.left in compared
        ]
        found = replace(found, setting=self.setting, givens=(*filter(None, data), *found.givens))
        merged = {
            name: tuple(dict.fromkeys((*getattr(found, name), *getattr(lemma, name))))
            for name in ("conditions", "givens", "assumptions", "rules", "axioms")
        }
        return replace(found, **merged)  # type: ignore[arg-type]


@remembered(256)
def _clashes(setting: Setting, proposer: Proposer | None, lemmas: Lemmas | None) -> bool:
    plain = Prover(setting, proposer)
    with suppress(OutOfWork), allowed(2 * _A_LEMMA):
        return plain.breaks_a_premise() or any(
            (not helped.consistent or helped.breaks_a_premise()) and all(map(plain.prove, lemma.conditions))
            for lemma, helped in LemmaProver(setting, proposer, lemmas).helped(None)
        )
    return False
