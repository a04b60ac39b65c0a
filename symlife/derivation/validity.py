"""Whether a law is a survival model, and for which values of its parameters."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import StrEnum
from fractions import Fraction
from functools import partial
from typing import Any

from symlife import terms
from symlife.derivation.conditions import CONDITIONS, Judgement, judged
from symlife.derivation.consistency import disagreement
from symlife.derivation.wording import joined
from symlife.errors import Inconsistent
from symlife.explaining.textbook import stated
from symlife.notation import to_text
from symlife.notation.tree import Node
from symlife.prover.one_variable.regions import merged
from symlife.prover.toolkit import (
    NOUGHT,
    Case,
    Outcome,
    Scope,
    Split,
    Stuck,
    Undefined,
    cases,
    facts,
    letter,
    lift,
    signs,
)
from symlife.render.terminal import prose
from symlife.search.integration.antiderivatives import propose
from symlife.steps import Prose
from symlife.terms import letters
from symlife.theory.basis import Basis
from symlife.theory.givens.statements import Given
from symlife.theory.models.laws import Law
from symlife.theory.probability.polynomials import coefficients
from symlife.theory.reading.algebra import addends, coefficient, expand, tidy
from symlife.theory.spelling import spell

Findings = tuple[Judgement, ...]  # one for each of the conditions

_SAMPLES = 24
_ROUND_VALUES = [
    Fraction(text)
    for text in ["1", "2", "1/2", "3", "1/10", "10", "1/100", "100", "1/1000", "1000", "0", "-1"]
]


class Status(StrEnum):
    VALID = "valid"
    INVALID = "invalid"
    CONDITIONAL = "conditional"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Validity:
    """`failed` names those of "starts_at_one", "monotone" and "tends_to_zero" that it breaks."""

    status: Status
    failed: tuple[str, ...] = ()
    conditions: tuple[Node, ...] = ()  # for a conditional model: ranges, any one of which makes it valid
    reason: Prose = ()
    findings: tuple[Prose, ...] = field(default=(), repr=False)  # a sentence for each condition
    warnings: tuple[Prose, ...] = field(default=(), repr=False)

    def to_dict(self) -> dict[str, Any]:
        return {
            "status": str(self.status),
            "failed": list(self.failed),
            "conditions": [to_text(node) for node in self.conditions],
            "reason": prose(self.reason),
            "findings": [prose(finding) for finding in self.findings],
            "warnings": [prose(warning) for warning in self.warnings],
        }


def _is_valid(findings: Findings) -> bool | None:
    verdicts = [finding.holds for finding in findings]
    return False if False in verdicts else None if None in verdicts else True


def validity(givens: Sequence[Given] | Basis) -> Validity:
    """Raises `Inconsistent` if the other givens leave no value for the parameters."""
    basis = givens if isinstance(givens, Basis) else Basis(givens)
    setting, stating = basis.setting, {text for law in basis.laws for text in law.givens}
    # What a law has to meet is what is being tested, so it cannot be assumed.
    setting = replace(setting, facts=tuple(fact for fact in setting.facts if fact.given not in stating))
    if not (start := cases.givens_cases(setting, propose)):
        texts = tuple(given.text for given in basis.givens)
        raise Inconsistent("no values of the parameters meet the givens: " + "; ".join(texts), texts)
    survey = _Examination(basis, start[0].scope if len(start) == 1 else Scope())
    found = survey.verdict([outcome for case in start for outcome in survey.outcomes(case)])
    if (
        found.status == Status.INVALID
        and "starts_at_one" not in found.failed
        and any(_may_end(law, basis) for law in basis.laws)
    ):
        return Validity(Status.UNDECIDED, reason=("The age at which it comes down to 0 was not found.",))
    if found.status == Status.INVALID or not (doubt := disagreement(basis)):
        return found
    status = Status.INVALID if doubt[0] else Status.UNDECIDED
    reason = ("This is no survival model.", " ", *doubt[1]) if doubt[0] else doubt[1]
    return replace(found, status=status, conditions=(), reason=reason, findings=(*found.findings, doubt[1]))


def _may_end(law: Law, basis: Basis) -> bool:
    """Whether it is a polynomial in letters that may have a first zero, past which no fault counts."""
    formula, name = tidy(basis.setting.unfold(law.pieces[-1].formula)), law.variable.name
    if law.form not in ("S", "l") or law.closed or law.as_it_stands or letters(formula) == {name}:
        return False
    has_a_minus = any(coefficient(part)[0] < 0 for part in addends(expand(formula)))
    return has_a_minus and len(coefficients(formula, name) or ()) > 2


@dataclass
class _Examination:
    basis: Basis
    scope: Scope

    def outcomes(self, case: Case) -> list[Outcome[Findings]]:
        try:
            found = list(cases.outcomes(case, partial(judged, self.basis, self.basis.setting)))
        except Stuck as error:
            found = [Outcome(Undefined(str(error)), case.scope, case.path)]
        return [outcome for outcome in found if len(found) == 1 or not facts.contradictory(outcome.scope)]

    def verdict(self, outcomes: list[Outcome[Findings]]) -> Validity:
        results = [_findings(outcome) for outcome in outcomes]
        verdicts = [_is_valid(findings) for findings in results]
        sentences = tuple(self._sentence(index, outcomes) for index in range(len(CONDITIONS)))
        warnings = tuple(dict.fromkeys(f.warning for findings in results for f in findings if f.warning))
        report = partial(Validity, findings=sentences, warnings=warnings)
        if all(verdicts):
            return report(Status.VALID, reason=("This is a survival model.",))
        if set(verdicts) == {False}:
            broken = [
                {name for name, f in zip(CONDITIONS, found, strict=True) if f.holds is False}
                for found in results
            ]
            failed = tuple(
                name for name in CONDITIONS if name in (set.intersection(*broken) or set.union(*broken))
            )
            causes = (part for name in failed for part in (" ", *sentences[CONDITIONS.index(name)]))
            return report(Status.INVALID, failed, reason=("This is no survival model.", *causes))
        examples = self._examples(outcomes)
        if len(examples) < 2:
            return report(Status.UNDECIDED, reason=("Whether this is a survival model was not decided.",))
        regions = self._regions(outcome for outcome, valid in zip(outcomes, verdicts, strict=True) if valid)
        reason: Prose = (
            "This is a survival model for ",
            examples[True],
            ", but not for ",
            examples[False],
            ".",
        )
        if None not in verdicts:
            reason = ("This is a survival model exactly when ", *joined(regions, ", or "), ".")
        elif regions:
            reason = (
                "This is a survival model when ",
                *joined(regions, ", or "),
                ", but not for ",
                examples[False],
                ".",
            )
        return report(Status.CONDITIONAL, conditions=regions, reason=reason)

    def _regions(self, outcomes: Iterable[Outcome[Findings]]) -> tuple[Node, ...]:
        regions = merged((outcome.path for outcome in outcomes), self.scope)
        return tuple(spell(stated(region, self.scope)) for region in regions if region)

    def _sentence(self, index: int, outcomes: list[Outcome[Findings]]) -> Prose:
        findings = [_findings(outcome)[index] for outcome in outcomes]
        verdicts = {finding.holds for finding in findings}
        if len({finding.words for finding in findings}) == 1:
            return (*findings[0].words, ".")
        sentence: Prose = ()
        for finding in sorted(dict.fromkeys(findings), key=lambda f: [True, False, None].index(f.holds)):
            if len(verdicts) == 1 and finding.holds:
                return (*finding.words, ".")
            regions = self._regions(
                o for o, other in zip(outcomes, findings, strict=True) if other == finding
            )
            first, *rest = finding.words
            if regions and isinstance(first, str):
                first = first[0].lower() + first[1:]
            where = ("If ", *joined(regions, " or "), ", then ") if regions else ()
            sentence += (" " * bool(sentence), *where, first, *rest, ".")
        return sentence

    def _examples(self, outcomes: list[Outcome[Findings]]) -> dict[bool, Node]:
        """Values of the parameters for which it is valid, and others for which it is not."""
        names = sorted(frozenset().union(*(law.parameters for law in self.basis.laws)))
        names = [name for name in names if all(value.letter != name for value in self.basis.setting.values)]
        found: dict[bool, Node] = {}
        for outcome in sorted(outcomes, key=lambda outcome: _is_valid(_findings(outcome)) is None):
            known = _is_valid(_findings(outcome))
            for scope in _samples(outcome.scope, names) if names else ():
                if known in found or len(found) == 2:
                    break
                verdicts = (
                    {known}
                    if known is not None
                    else {_is_valid(_findings(o)) for o in self.outcomes(Case(scope))}
                )
                if verdicts in ({True}, {False}):
                    values = (
                        terms.compare(terms.Var(name), "=", lift(scope.lookup(letter(name))))
                        for name in names
                    )
                    found.setdefault(True in verdicts, spell(terms.And(tuple(values))))
        return found


def _findings(outcome: Outcome[Findings]) -> Findings:
    if isinstance(outcome.result, Undefined):
        return (Judgement(None, (f"This was not decided: {outcome.result}",)),) * len(CONDITIONS)
    return outcome.result


def _samples(scope: Scope, names: list[str]) -> Iterator[Scope]:
    """Cases within the scope in which each parameter is a number. The simplest come first."""
    chance = random.Random(0)
    for attempt in range(_SAMPLES):
        sample = scope
        for form in (letter(name).form for name in names):
            if sample.lookup(form.top[0]) != form:
                continue
            ends = [end.value for end in signs.extent(form, sample) if end]
            values = _ROUND_VALUES + (
                [(ends[0] + ends[1]) / 2]
                if len(ends) == 2
                else [2 * end for end in ends] + [end / 2 for end in ends]
            )
            for value in chance.sample(values, len(values)) if attempt else values:
                with suppress(facts.Contradiction, Split, Stuck, Undefined):
                    facts.learn(form - value, NOUGHT, frozenset(), fixed := sample.case())
                    sample = fixed
                    break
        if not any(sample.lookup(letter(name)).free for name in names) and not sample.equations:
            yield sample
