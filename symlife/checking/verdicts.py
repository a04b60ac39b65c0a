"""The verdict on one question: a proof, rounding, a missing assumption or a counterexample, in that order."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from symlife import deadline
from symlife.checking import explanations, rescues, rounding
from symlife.checking.counterexamples import described
from symlife.checking.questions import Question
from symlife.checking.repairs import repair
from symlife.deadline import OutOfTime, remaining, time_limit
from symlife.errors import Inconsistent, SymlifeError
from symlife.kernel.enclosure import decimal
from symlife.kernel.enclosure.evaluation import FAILURES
from symlife.kernel.refutation import Witness, World
from symlife.notation.tree import Chain, Node
from symlife.steps import Step, Verdict

_REPAIR_SECONDS = 1.0


@dataclass(frozen=True)
class Judge:
    timeout: float
    repair: bool = True
    refute: bool = True

    def verdict(self, question: Question, step: Step) -> Step:
        """`step` has the sides and the place. Raises `Inconsistent` and `OutOfTime`."""
        late = False
        try:
            # A proof that runs long must leave time to look for a counterexample.
            with time_limit(remaining() * 0.6):
                if clash := question.prover.clash():
                    raise Inconsistent("no survival model satisfies them", clash)
                if question.holds() and (theorem := question.theorem):
                    proof = explanations.proof(question, theorem, self.timeout)
                    shown = explanations.conditions(question, theorem)
                    return replace(
                        step, verdict=Verdict.PROVED, proof=proof, conditions=shown, givens=theorem.givens
                    )
        except OutOfTime:
            late = True
        obstacle = question.prover.obstacle
        step = replace(step, givens=_relevant(question))
        inexact = step.relation in ("=", "approx") and rounding.has_rounding(question)
        sides = rounding.values(question) if inexact or step.relation == "approx" else None
        if inexact and sides and rounding.agree(question, sides):
            worked = sides[1] if step.left and rounding.printed(step.left) else sides[0]
            reason = f"right to the digits printed: the value is {decimal(worked, 12)}"
            return replace(step, verdict=Verdict.ROUNDED, reason=(reason,))
        if step.relation == "approx":
            return self._approximation(question, step, sides)
        needs = None if self.refute else rescues.needs(question)
        found = question.witness if self.refute or needs else None
        if found and inexact and not sides and rounding.agree_in(question, found):
            found = question.search(accept=lambda other: not rounding.agree_in(question, other))
            if not found:
                return replace(step, reason=("it is not exact, but may be right to the digits printed",))
        if found:
            return self._false(question, step, found, rescues.needs(question) if needs is None else needs)
        if late:
            raise OutOfTime
        if sides:
            obstacle = f"the sides would be {decimal(sides[0])} and {decimal(sides[1])} in any model"
        reason = "no proof and no counterexample was found" if self.refute else "no proof was found"
        return replace(step, reason=(f"{reason}: {obstacle}" if obstacle else reason,))

    def _false(self, question: Question, step: Step, found: Witness, needs: tuple[str, ...]) -> Step:
        with deadline.afresh(self.timeout / 10):
            step = replace(step, counterexample=described(found))
        if needs:
            reason = "false in general: it needs an assumption that is not declared"
            return replace(step, verdict=Verdict.CONDITIONAL, needs=needs, reason=(reason,))
        step = replace(step, verdict=Verdict.REFUTED, reason=("this does not hold",))
        with suppress(OutOfTime), time_limit(_REPAIR_SECONDS):
            step = replace(step, reason=explanations.discrepancy(question) or step.reason)
            if self.repair and isinstance(claim := question.claim, Chain):
                mends = partial(_mends, question, found)
                step = replace(step, help=repair(claim.sides[0], claim.relations[0], claim.sides[1], mends))
        return step

    def _approximation(self, question: Question, step: Step, sides: rounding.Sides | None) -> Step:
        """How close ≈ has to be is the author's to say, so it is never refuted."""
        if sides:
            reason = f"an approximation: the sides are {decimal(sides[0])} and {decimal(sides[1])}"
            return replace(step, reason=(reason,))
        if (needs := rescues.needs(question)) and (found := question.witness):
            step = replace(step, verdict=Verdict.CONDITIONAL, needs=needs, counterexample=described(found))
            return replace(step, reason=("an approximation, which is exact under an assumption",))
        return replace(step, reason=("an approximation, which is not judged",))


def _mends(question: Question, found: Witness, claim: Node) -> bool:
    """Most edits already fail in the counterexample, which is much quicker to see."""
    with suppress(SymlifeError), suppress(*FAILURES):
        world = World(found.setting, found.model)
        if world.evaluator.truth(found.setting.unfold(question.basis.condition(claim)), world.letters):
            return Question(claim, question.givens, question.table, question.supposed).theorem is not None
    return False


def _relevant(question: Question) -> tuple[str, ...]:
    """A counterexample has to meet every given, so a verdict that is no proof rests on them all."""
    texts = [given.text for given in (*question.givens, *filter(None, [question.supposed]))]
    return tuple(dict.fromkeys([*texts, *([question.table.name] if question.table else [])]))
