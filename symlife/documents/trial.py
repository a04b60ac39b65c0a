"""One step on trial: proved if any fair view of it can be, refuted only on the evidence that it calls for."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from symlife.allowance import OutOfWork, afresh, allowed, remaining
from symlife.checking.checker import Checker
from symlife.checking.questions import Question
from symlife.checking.repairs import mend
from symlife.checking.verdicts import Judge
from symlife.documents import figures, wording
from symlife.documents.context import Fact, Source, fact_of
from symlife.documents.premises import Premises
from symlife.documents.readings import other_readings
from symlife.documents.relevance import facts_for, variations, within_a_year, without_ends
from symlife.documents.shapes import is_lone, makeup
from symlife.documents.standing import Evidence, Standing, Surroundings, standing
from symlife.documents.statements import Link
from symlife.errors import SymlifeError
from symlife.notation import build, parse, tree
from symlife.steps import Prose, Step, Verdict

SOUND = (Verdict.PROVED, Verdict.ROUNDED)

_FAVOURED = (*SOUND, Verdict.CONDITIONAL, Verdict.REFUTED, Verdict.UNDECIDED, Verdict.UNREADABLE)
_SIDE_ISSUE = 0.05  # the share of the time limit for a question that seldom changes the verdict


@dataclass(frozen=True)
class Trial:
    link: Link
    around: Surroundings
    premises: Premises

    @cached_property
    def facts(self) -> list[Fact]:
        return facts_for(self.link, self.around)

    def verdict(self) -> Step:
        link, around = self.link, self.around
        if link.first and any(fact.firm and fact.given.node == link.chain for fact in around.scope.facts):
            return self.plain(Verdict.GIVEN, "it repeats a given")
        rule = standing(link, around)
        if wording.STANDARD_TABLE.search(around.sentence) and (
            quoted := self._from_standard_table(is_quoted=True)
        ):
            return quoted
        is_datum = around.is_supposed and isinstance(link.right, tree.Number) and link.right != build.ZERO
        if rule.is_given and is_datum:
            return self.plain(Verdict.GIVEN, rule.reason)
        if rule.evidence is Evidence.NONE:
            step = self.proof() or self.reread() or self.plain(Verdict.UNDECIDED, rule.reason)
        else:
            step = self._unless_equal() or self._quick_proof() or self._under_every_reading(rule)
        is_stated = step.verdict is Verdict.UNDECIDED and rule.is_given
        return self.plain(Verdict.GIVEN, rule.reason) if is_stated else step

    def _quick_proof(self) -> Step | None:
        """Most steps hold in general, and need none of what was picked up."""
        declared = [fact for fact in self.facts if fact.source is Source.DECLARED]
        is_general = declared != self.facts and not isinstance(self.link.right, tree.Number)
        views = [declared, self.facts] if is_general else [self.facts]
        return next(filter(None, (self._proof_from(facts, quickly=True) for facts in views)), None)

    def _under_every_reading(self, rule: Standing) -> Step:
        trials, habits = [self], self.around.habits
        if habits.is_scanned:  # the likeliest reading is judged as well as the literal one
            if (step := self.proof() or self.reread()) and step.verdict in SOUND:
                return step
            trials[:0] = [replace(self, link=other) for other, _ in other_readings(self.link, habits)[:1]]
        with allowed(self.premises.timeout * (3 * _SIDE_ISSUE if rule.is_given else 1)):
            steps = [trial._judged(rule) for trial in trials]
        step = min(steps, key=lambda step: _FAVOURED.index(step.verdict))
        if step.verdict in (Verdict.REFUTED, Verdict.UNDECIDED) and not habits.is_scanned:
            return self.reread() or step
        return step

    def plain(self, verdict: Verdict, reason: str) -> Step:
        link = self.link
        left, right = (None if isinstance(side, tree.Unread) else side for side in (link.left, link.right))
        return Step(left, link.relation.sign, right, verdict, (reason,), link.text, link.place)

    def proof(self) -> Step | None:
        """From the givens in force, or from another view of them."""
        views = (self.facts, *variations(self.facts, self.link))
        return next(filter(None, map(self._proof_from, views)), None)

    def reread(self) -> Step | None:
        with afresh(self.premises.timeout * 3 * _SIDE_ISSUE):  # a refutation may have taken all the time
            for other, note in other_readings(self.link, self.around.habits):
                if step := replace(self, link=other).proof():
                    return replace(step, reason=(note,))
                if remaining() <= 0:
                    return self.plain(Verdict.UNDECIDED, f"it may hold {note}")
        return None

    def _proof_from(self, facts: list[Fact], *, quickly: bool = False) -> Step | None:
        link, timeout = self.link, self.premises.timeout
        claim = build.equation(link.left, link.right) if link.relation.sign == "approx" else link.claim
        with (
            suppress(SymlifeError, OutOfWork, RecursionError),
            allowed(timeout * _SIDE_ISSUE * (1 if quickly else 3)),
        ):
            question = Question(claim, [fact.given for fact in facts], self.around.scope.table)
            if question.quick_theorem or (not quickly and question.holds()):
                blank = Step(
                    link.left, link.claim.relations[0].sign, link.right, text=link.text, place=link.place
                )
                return self.premises.with_origins(Judge(timeout).verdict(question, blank), facts)
        return None

    def _checked(self, facts: list[Fact], *, refute: bool = False) -> Step:
        link = self.link
        checker = self.premises.checker(facts)
        step = checker.step(link.left, link.claim.relations[0], link.right, refute)
        return self.premises.with_origins(replace(step, text=link.text, place=link.place), facts)

    def _judged(self, rule: Standing) -> Step:
        if rule.evidence is Evidence.FIGURES and not self._is_fixed():
            return self._unfixed(rule)
        if step := self._inside_its_range():
            return step
        step = self._checked(self.facts, refute=True)
        if self.premises.dropped_clash(self.facts):
            return replace(self)._unfixed(rule)  # a new trial, for the givens that are left
        if step.verdict in SOUND:
            return step
        if other := self._under_another_view(step):
            return other
        if step.verdict is Verdict.CONDITIONAL:
            return self._slip(step, rule) or step
        return self._accused(step, rule) if step.verdict is Verdict.REFUTED else step

    def _accused(self, step: Step, rule: Standing) -> Step:
        """The step has a counterexample. Whether that shows a mistake remains to be seen."""
        if excuse := figures.excuse(step, self.around.scope, are_fixed=rule.evidence is Evidence.FIGURES):
            return self.plain(Verdict.UNDECIDED, excuse)
        with afresh(
            self.premises.timeout * 3 * _SIDE_ISSUE
        ):  # the checker may have lacked the time to try it
            if (year := within_a_year(self.link, self.facts)) and self._proof_from([*self.facts, *year]):
                needs, reason = (year[0].given.text,), ("it holds only within the year of age",)
                return replace(step, verdict=Verdict.CONDITIONAL, needs=needs, reason=reason)
        inside = without_ends(self.facts)
        if inside != self.facts and (other := self._checked(inside)).verdict is Verdict.CONDITIONAL:
            return other
        help = self._right_figure() or self._repair()
        if rule.evidence is Evidence.REPAIR and not help:
            if self.link.first and not self.around.scope.unread_model:  # what follows may be built on it
                self.around.scope.unread_model = f"line {self.link.place.line}"
            return self.plain(Verdict.UNDECIDED, f"it is false in general, but {rule.reason}")
        return replace(step, help=help)

    def _repair(self) -> Prose:
        givens = [fact.given for fact in (*self.facts, *within_a_year(self.link, self.facts))]
        with afresh(limit := self.premises.timeout * 2 * _SIDE_ISSUE), allowed(limit):
            return mend(self.link.claim, givens, self.around.scope.table)

    def _right_figure(self) -> Prose:
        """The number that should have been printed, to as many places."""
        printed = self.link.right
        if not isinstance(printed, tree.Number) or not (printed.places or makeup(printed).has_figures):
            return ()
        value = self.premises.checker(self.facts).number(self.link.left)
        if not isinstance(value, Fraction) or (figure := round(value, printed.places)) <= 0:
            return ()
        mended = replace(self, link=replace(self.link, right=tree.Number(figure, printed.places)))
        is_right = mended._checked(self.facts).verdict in SOUND
        return ("it is right with ", mended.link.right, " in place of ", printed) if is_right else ()

    def _is_fixed(self) -> bool:
        """Whether givens that surely hold here make both sides numbers, or known functions."""
        unknowns = makeup(self.link.chain).unknowns - self.around.known_letters
        if self.around.scope.has_several_models or unknowns & {"pi", "e"}:  # a premium or an expense, maybe
            return False
        firm = self.premises.checker([fact for fact in self.facts if fact.firm])
        with allowed(firm.timeout * 2 * _SIDE_ISSUE):
            return all(
                firm.number(side) is not None
                or (self.around.laws and firm.number(figures.at_a_point(side)) is not None)
                for side in (self.link.right, self.link.left)
            )

    def _unfixed(self, rule: Standing) -> Step:
        """Figures that cannot be refuted may still be confirmed."""
        undecided = self.plain(Verdict.UNDECIDED, rule.reason or "the givens that were picked up disagree")
        if step := self._from_standard_table():
            return step
        if not self.facts and not self.around.scope.table:
            return self.proof() or undecided
        with allowed(self.premises.timeout * 2 * _SIDE_ISSUE):
            step = self._checked(self.facts)
        self.premises.dropped_clash(self.facts)
        if step.verdict is Verdict.UNDECIDED:
            return self._under_another_view(step) or undecided
        return step

    def _from_standard_table(self, *, is_quoted: bool = False) -> Step | None:
        """The table that the document names confirms figures. It refutes only what is quoted from it."""
        link, made = self.link, makeup(self.link.chain)
        if (
            not (self.around.habits.names_standard_table and made.has_ages)
            or made.indices
            or self.around.laws
        ):
            return None
        facts = [fact for fact in self.facts if fact.is_fractional or not makeup(fact.given.node).quantities]
        is_quoted &= (
            is_lone(link.left)
            and isinstance(link.right, tree.Number)
            and not self.around.scope.has_several_models
        )
        if not any(makeup(fact.given.node).rates for fact in facts):
            is_quoted &= "%" not in self.around.sentence
            facts.append(fact_of(parse("i = 0.05"), link.place, Source.STATED))
        checker = Checker(
            [fact.given for fact in facts], figures.standard_table(), self.premises.timeout * 2 * _SIDE_ISSUE
        )
        step = checker.step(link.left, link.claim.relations[0], link.right, refute=is_quoted)
        step = replace(step, text=link.text, place=link.place)
        if is_quoted and step.verdict is Verdict.UNDECIDED:
            return self.plain(Verdict.UNDECIDED, "it could not be confirmed from the table")
        is_wrong = step.verdict is Verdict.REFUTED and not figures.excuse(
            step, self.around.scope, are_fixed=True
        )
        return self.premises.with_origins(step, facts) if is_wrong or step.verdict in SOUND else None

    def _under_another_view(self, step: Step) -> Step | None:
        for view in variations(self.facts, self.link):
            if step.verdict is Verdict.REFUTED or makeup(self.link.chain).has_figures:
                with afresh(limit := self.premises.timeout * 2 * _SIDE_ISSUE), allowed(limit):
                    other = self._checked(view)
                    if other.verdict is Verdict.UNDECIDED and remaining() <= 0:
                        return other  # being short of time must not make a false alarm
                if _FAVOURED.index(other.verdict) < min(_FAVOURED.index(step.verdict), 3):
                    return other
            elif proof := self._proof_from(view):
                return proof
        return None

    def _inside_its_range(self) -> Step | None:
        """A formula for the force within a year of age fails at the year's end, and nowhere else."""
        inside = without_ends(self.facts)
        proof = self._proof_from(inside, quickly=True) if inside != self.facts else None
        if not proof or not self.around.statement.ranges:
            return proof
        step = self._checked(self.facts, refute=True)
        if step.verdict is not Verdict.REFUTED:
            return step
        needs = tuple(fact.given.text for fact in inside if fact not in self.facts)
        return replace(
            step, verdict=Verdict.CONDITIONAL, needs=needs, reason=("it fails at the end of its range",)
        )

    def _slip(self, step: Step, rule: Standing) -> Step | None:
        """A constant force lets any age stand for another. Where none is hinted at, that is no excuse."""
        if any(need.startswith(self.around.scope.unsaid) for need in step.needs):
            return None
        is_law = any(need.startswith(wording.LAWS) for need in step.needs)
        if not is_law and (
            self.around.scope.is_about_fractions
            or not all(need.startswith(wording.CFM) for need in step.needs)
        ):
            return None
        help = self._repair()
        if not help or rule.may_rest_on_a_model or rule.is_given or not makeup(self.link.right).quantities:
            return replace(step, help=help or step.help)
        reason = f"this does not hold, unless {step.needs[-1]} is meant"
        return replace(step, verdict=Verdict.REFUTED, reason=(reason,), needs=(), help=help)

    def _unless_equal(self) -> Step | None:
        """Authors write < where the sides are equal only at t = 0, or where nobody dies."""
        sign = self.link.relation.sign
        if sign in ("<", ">") and not makeup(self.link.chain).is_number:
            weaker = replace(self, link=replace(self.link, relation=tree.Relation(sign + "=")))
            if weaker.proof():
                return self.proof() or self.plain(Verdict.UNDECIDED, "it is proved if the sides may be equal")
        return None
