"""One statement under its givens, as the kernel is asked about it."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from symlife import terms
from symlife.allowance import OutOfWork, allowed, remembered
from symlife.checking.statistics import settled
from symlife.checking.table_ends import table_ends
from symlife.notation.tree import Node
from symlife.prover.hypotheses.premises import conjuncts
from symlife.prover.states import ChainProver
from symlife.prover.theorems import Prover, Theorem
from symlife.refuter.enclosure import approximate
from symlife.refuter.refutation import Witness
from symlife.search.integration.antiderivatives import propose
from symlife.search.lemmas import lemmas
from symlife.search.models import TRIES, counterexample, seems_to_hold
from symlife.search.states import solved
from symlife.terms import Compare, Condition, ForAll, Term
from symlife.terms.digests import canonical
from symlife.terms.setting import Fact, Setting, Tabulated
from symlife.terms.states import has_states
from symlife.theory.basis import Basis
from symlife.theory.givens.statements import Given

_FEW = 4
_A_SHORT_PROOF = 0.25  # seconds


def prover(setting: Setting) -> Prover:
    return ChainProver(setting, propose, solved, lemmas)


class Question:
    """Raises `Meaningless` or `Inconsistent`. `supposed` is taken to hold for the claim's own values."""

    def __init__(
        self, claim: Node, givens: Sequence[Given], table: Tabulated | None, supposed: Given | None = None
    ) -> None:
        self.claim, self.givens, self.table, self.supposed = claim, tuple(givens), table, supposed
        self.basis = Basis(givens, [claim, *([supposed.node] if supposed else [])], table)
        condition = self.basis.condition(claim)
        facts = (Fact(self.basis.condition(supposed.node), supposed.text),) if supposed else ()
        setting = self.basis.setting
        setting = replace(setting, facts=setting.facts + facts)
        self.setting, self.condition, self.near = settled(self.basis.statistics, setting, condition)
        self.numbers: dict[Hashable, Fraction | float | None] = {}  # the values of its sides, once known

    @cached_property
    def _asked(self) -> tuple[object, ...]:
        """Equal trees may differ in meaning, as h(2) and h·2 do."""
        return self.claim, canonical(self.condition), self.givens, self.table, self.supposed

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Question) and self._asked == other._asked

    def __hash__(self) -> int:
        return hash(self._asked)

    def under(self, *more: Given) -> Question:
        return Question(self.claim, (*self.givens, *more), self.table, self.supposed)

    def about(self, claim: Node) -> Question:
        return Question(claim, self.givens, self.table, self.supposed)

    @cached_property
    def prover(self) -> Prover:
        return prover(self.setting)

    @cached_property
    def theorem(self) -> Theorem | None:
        return self.quick_theorem or self.prover.prove(self.condition)

    @cached_property
    def quick_theorem(self) -> Theorem | None:
        return self._without_the_table() or self.prover.prove(self.condition, patient=False)

    def _without_the_table(self) -> Theorem | None:
        """An identity is quicker to prove than to add up. It has to be defined in the table, too."""
        parts = list(terms.walk(self.condition))
        if not self.table or not any(isinstance(part, terms.Sum | terms.Integral) for part in parts):
            return None
        if self.prover.clash() or any(isinstance(side, terms.Num) for side in _sides(self.condition)):
            return None
        found = prover(replace(self.setting, table=None, facts=())).prove(self.condition, patient=False)
        return found if found and all(map(self.prover.prove, found.conditions)) else None

    @cached_property
    def witness(self) -> Witness | None:
        """A model in which the claim fails."""
        return self.early_witness or _searched(self, TRIES) or self._witness_by_value()

    @cached_property
    def early_witness(self) -> Witness | None:
        """The same, among the first few models."""
        return _searched(self, _FEW)

    def _witness_by_value(self) -> Witness | None:
        """The refuter takes few derivatives and limits of integrals, so the prover works those sides out."""
        if not (claim := self.comparison):
            return None
        sides, setting = [claim.left, claim.right], self.setting
        for index, side in enumerate(sides):
            kinds = {type(part) for part in terms.walk(setting.unfold(side))}
            if terms.Limit in kinds or (terms.Derivative in kinds and kinds & {terms.Integral, terms.Sum}):
                if not (value := self.prover.value(side)):
                    return None
                sides[index] = value.term
                setting = replace(setting, facts=(*setting.facts, *map(Fact, value.conditions)))
        worked_out = Compare(sides[0], claim.sign, sides[1])
        return None if worked_out == claim else counterexample(setting, worked_out)

    def at_a_glance(self) -> bool | None:
        """Whether it seems to hold in the first three models. None where that cannot be told."""
        seen = [seems_to_hold(*pair) for pair in comparisons_in(self.setting, self.condition)]
        return False if False in seen else all(seen) or None

    def search(self, tries: int = TRIES, accept: Callable[[Witness], bool] = bool) -> Witness | None:
        comparisons = comparisons_in(self.setting, self.condition)
        return next(
            filter(None, (counterexample(setting, part, tries, accept) for setting, part in comparisons)),
            None,
        )

    @property
    def comparison(self) -> Compare | None:
        parts = list(conjuncts(self.condition))
        return parts[0] if len(parts) == 1 and isinstance(parts[0], Compare) else None

    @property
    def is_equation(self) -> bool:
        return all(part.sign == "=" for _, part in comparisons_in(self.setting, self.condition))

    def holds(self) -> bool:
        """What no short argument proves is quicker to refute, if it is false, than to fail to prove."""
        if self.quick_theorem:
            return True
        if self.early_witness:
            return False
        if not self.is_equation:
            with suppress(OutOfWork), allowed(_A_SHORT_PROOF):
                return self.theorem is not None
            if self.witness:
                return False
        return self.theorem is not None


@remembered(16)
def _searched(question: Question, tries: int) -> Witness | None:
    """A step of a document is asked about again when it is mended."""
    return question.search(tries)


def to_the_end(question: Question) -> Question | None:
    """A whole life value is summed to the end of a table that stops with almost no one left."""
    ends = table_ends(question.setting, question.condition)
    return question.under(*(end.given for end in ends)) if ends else None


def number(term: Term, setting: Setting, known: Prover | None = None) -> Fraction | float | None:
    """The value to 30 digits, if the givens determine it."""

    def evaluated() -> Fraction | float | None:
        return approximate(term, setting, digits=30)

    def proved() -> Fraction | float | None:
        modelled = setting.facts or setting.definitions or setting.table or has_states(setting.unfold(term))
        value = (known or prover(setting)).value(term) if modelled else None
        return approximate(value.term, digits=30) if value and value.determined else None

    # Between the ages of a table, one formula for every year is quicker than an integral over each.
    interpolated = setting.table and any(part.kind == "fractional" for part in setting.definitions)
    ways = (proved, evaluated) if interpolated else (evaluated, proved)
    return next((found for way in ways if (found := way()) is not None), None)


def _sides(condition: Condition) -> tuple[Term, ...]:
    return (condition.left, condition.right) if isinstance(condition, Compare) else ()


def comparisons_in(setting: Setting, condition: Condition) -> Iterator[tuple[Setting, Compare]]:
    """Those of which any one that fails makes the condition fail. A quantified letter is set free."""
    for part in conjuncts(condition):
        if isinstance(part, Compare):
            yield setting, part
        elif isinstance(part, ForAll):
            taken = terms.letters((part, *(fact.condition for fact in (*setting.ranges, *setting.facts))))
            name = next(name for name in ("t", "s", "u", "r", "h", part.variable.name) if name not in taken)
            free = {part.variable.name: terms.Var(name)}
            ranges = tuple(Fact(one) for one in conjuncts(terms.substitute(part.within, free)))
            whole = setting.whole | ({name} if part.whole else set())
            wider = replace(setting, ranges=setting.ranges + ranges, whole=whole)
            yield from comparisons_in(wider, terms.substitute(part.body, free))
