"""The verdict on one question: a proof, rounding, a missing assumption or a counterexample, in that order."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from symlife import allowance
from symlife.allowance import OutOfWork, allowed, remaining
from symlife.checking import explanations, missing_assumptions, rounding, second_opinion
from symlife.checking.approximations.rulings import judged_approximation
from symlife.checking.contracts import with_defining_givens
from symlife.checking.counterexamples import described
from symlife.checking.missing_assumptions import Rescues
from symlife.checking.proof_lines import listed
from symlife.checking.questions import Question, to_the_end
from symlife.checking.repairing.repairs import mender, repair
from symlife.errors import Inconsistent, faults
from symlife.notation.tree import Chain
from symlife.prover.theorems import Theorem
from symlife.records import record
from symlife.refuter.enclosure import decimal
from symlife.refuter.refutation import Witness
from symlife.steps import Step, Verdict

_WORDING_SECONDS, _REPAIR_SECONDS = 0.15, 1.0
_FURTHER_TRIES = 8  # for a counterexample that rounding cannot explain


@record
class Judge:
    timeout: float
    repair: bool = True
    refute: bool = True
    method: str = ""  # of approximation, where the text names one

    def confirmation(self, question: Question, step: Step, patient: bool = False) -> Step | None:
        """The step if it is proved or right to its digits. Hard proofs need `patient`."""
        if clash := question.prover.clash():
            if second_opinion.on_clash(question.setting):
                return replace(step, reason=(second_opinion.DISAGREEMENT,))
            raise Inconsistent("no survival model satisfies them", clash)
        inexact = step.relation in ("=", "approx") and rounding.has_rounding(question)
        # Whoever writes ≈ expects no exact proof, which on a table is the longer work.
        if (
            inexact
            and (step.relation == "approx" or not question.quick_theorem)
            and (why := rounding.excuse(question))
        ):
            return replace(step, verdict=Verdict.ROUNDED, reason=(why,), givens=_relevant(question))
        if (question.holds() if patient else question.quick_theorem) and (theorem := question.theorem):
            return self._proved(question, step, theorem)
        if (
            not question.is_equation
            and (closed := to_the_end(question))
            and closed.holds()
            and closed.theorem
        ):
            return self._proved(closed, step, closed.theorem)
        return None

    def verdict(self, question: Question, step: Step) -> Step:
        """`step` has the sides and the place. Raises `Inconsistent` and `OutOfWork`."""
        late, inexact = False, step.relation in ("=", "approx") and rounding.has_rounding(question)
        try:
            # A proof that runs long must leave time to look for a counterexample.
            with allowed(remaining() * 0.6):
                if confirmed := self.confirmation(question, step, patient=True):
                    return confirmed
        except OutOfWork:
            late = True
        obstacle = question.prover.obstacle
        step = replace(step, givens=_relevant(question))
        if step.relation == "approx":
            return self._approximation(question, step)
        rescues = None if self.refute else missing_assumptions.needs(question)
        found = question.witness if rescues is None or rescues.needs else None
        if found and inexact and rounding.agree_in(question, found):
            clear = question.search(_FURTHER_TRIES, lambda other: not rounding.agree_in(question, other))
            found, rescues = clear or found, rescues or missing_assumptions.needs(question, found)
            if not clear and not rescues.needs:
                return replace(step, reason=("it is not exact, but may be right to the digits printed",))
        if found:
            return self._false(question, step, found, rescues or missing_assumptions.needs(question, found))
        if late:
            raise OutOfWork
        if inexact and (sides := rounding.values(question)):
            obstacle = f"the sides would be {decimal(sides[0])} and {decimal(sides[1])} in any model"
        reason = "no proof and no counterexample was found" if self.refute else "no proof was found"
        return replace(step, reason=(f"{reason}: {obstacle}" if obstacle else reason,))

    def _proved(self, question: Question, step: Step, theorem: Theorem) -> Step:
        if dissent := second_opinion.on_theorem(question, theorem):
            example = described(dissent)
            return replace(step, reason=(second_opinion.DISAGREEMENT,), counterexample=example)
        proof, shown = (
            explanations.proof(question, theorem, self.timeout),
            explanations.conditions(question, theorem),
        )
        givens = with_defining_givens(theorem.givens, question.basis, question.claim)
        return replace(step, verdict=Verdict.PROVED, proof=proof, conditions=shown, givens=givens)

    def _false(self, question: Question, step: Step, found: Witness, rescues: Rescues) -> Step:
        needs = rescues.needs
        with allowance.afresh(self.timeout / 10):
            determined = bool(question.setting.facts and not needs and rounding.values(question))
            step = replace(step, counterexample=described(found, determined=determined))
        if needs:
            reason = "false in general: it needs an assumption that is not declared"
            return replace(step, verdict=Verdict.CONDITIONAL, needs=needs, reason=(reason,))
        if rescues.vacuous:
            doubt = f"it holds under {listed(rescues.vacuous, ' or ')}, which may contradict the givens"
            return replace(step, reason=(f"false in general; {doubt}",))
        step = replace(step, verdict=Verdict.REFUTED, reason=("this does not hold",))
        with suppress(OutOfWork, *faults()), allowed(_WORDING_SECONDS):
            step = replace(step, reason=explanations.discrepancy(question, found) or step.reason)
        with suppress(OutOfWork, *faults()), allowed(_REPAIR_SECONDS):
            if self.repair and isinstance(claim := question.claim, Chain):
                mended = mender(question, found)
                step = replace(step, help=repair(claim.sides[0], claim.relations[0], claim.sides[1], mended))
        if rescues.open:
            doubt = f"; whether {listed(rescues.open, ' or ')} would rescue it was not settled"
            return replace(step, reason=(*step.reason, doubt))
        return step

    def _approximation(self, question: Question, step: Step) -> Step:
        ruling = judged_approximation(question, self.method)
        if ruling.verdict is not Verdict.REFUTED:
            return replace(step, verdict=ruling.verdict, reason=ruling.reason)
        if self.refute and (found := question.witness):
            example = described(found, determined=bool(question.setting.facts and rounding.values(question)))
            return replace(step, verdict=ruling.verdict, reason=ruling.reason, counterexample=example)
        return replace(step, reason=ruling.reason)


def _relevant(question: Question) -> tuple[str, ...]:
    """A counterexample has to meet every given, so a verdict that is no proof rests on them all."""
    texts = [given.text for given in (*question.givens, *filter(None, [question.supposed]))]
    return tuple(dict.fromkeys([*texts, *([question.table.name] if question.table else [])]))
