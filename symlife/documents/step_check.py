"""One step: proved if any fair view of it is, refuted on evidence, and otherwise given if it is new."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from symlife.allowance import OutOfWork, on_the_clock
from symlife.checking.repairs import Repair, Sides
from symlife.documents import alternatives, figures, quoting
from symlife.documents.context import Fact, Source
from symlife.documents.contracts import recursion_step
from symlife.documents.edits import edits_for
from symlife.documents.evidence import Suspect
from symlife.documents.novelty import Novelty, novelty
from symlife.documents.premises import Premises
from symlife.documents.prose.assumptions import CFM, LAWS, method
from symlife.documents.prose.phrases import says
from symlife.documents.prose.roles import Role
from symlife.documents.readings import other_readings
from symlife.documents.relevance import facts_for, other_decrement
from symlife.documents.shapes import RATES, features_of, is_lone, is_name, is_statistic, numeral, without_dots
from symlife.documents.statements import Link
from symlife.documents.surroundings import Surroundings
from symlife.documents.views import SOUND, Inquiry, View, has_our_meaning
from symlife.notation import build, tree
from symlife.steps import Step, Unchecked, Verdict
from symlife.theory.givens.statements import Given
from symlife.theory.reading.survey import bare_name, symbols

_NO_MEANING = "it has a mean or a probability of what no formula has defined"
_ANOTHER_SUBJECT = "it is about another subject, and algebra alone does not settle it"


@dataclass
class StepCheck:
    link: Link
    around: Surroundings
    premises: Premises
    inquiry: Inquiry
    suspects: Sides = (True, True)  # the sides that no other step has confirmed
    _failed: set[View] = field(default_factory=set)
    _fixed: dict[View, bool] = field(default_factory=dict)

    def outcome(self) -> Step | Unchecked:
        try:
            with on_the_clock(self.inquiry.timeout):
                found = self._decided()
        except OutOfWork as stop:
            found = self._plain(Verdict.UNDECIDED, stop.reason(self.inquiry.timeout))
        return self._placed(found) if isinstance(found, Step) else found

    def confirmation(self) -> Step | None:
        """The step, if it holds as it stands or in another view."""
        return self._in_time(
            lambda: self._confirm(self._view) or self._confirm(self._earlier) or self._otherwise()
        )

    def rereading(self) -> Step | None:
        """The step, if its text holds under another reading."""
        return self._in_time(lambda: next(filter(None, map(self._confirm, self._readings)), None))

    def _in_time(self, ask: Callable[[], Step | None]) -> Step | None:
        with suppress(OutOfWork), on_the_clock(self.inquiry.timeout):
            return (found := ask()) and self._placed(found)
        return None

    def _decided(self) -> Step | Unchecked:
        link, new = self.link, self._novelty
        if step := self._as_a_recursion():
            return step
        earlier = self.around.earlier_value(link.left) if link.first else None
        if earlier and earlier.given.node == link.claim and earlier.firm and not earlier.mistake:
            return self._plain(Verdict.GIVEN, "it repeats what was stated")
        if new and new.is_certain:
            left, right = features_of(link.left), features_of(link.right)
            has_a_value = left.is_number or right.is_number or any(map(is_name, link.claim.sides))
            may_hold = (
                not has_a_value
                and not (left | right).is_wordy
                and (left.unknowns == right.unknowns or not link.first)
            )
            named = tuple(fact for fact in self._view.facts if fact.source not in (Source.STATED, Source.LAW))
            views = [replace(self._view, facts=named)] * may_hold + (
                self._readings if (left | right).quantities and not self.around.is_supposed else []
            )
            return next(filter(None, map(self._confirm, views)), None) or self._unsettled("")
        if step := self._confirm(self._general if self._is_likely_general else None) or self._confirm(
            self._earlier
        ):
            return step
        if objection := self._suspect.objection or self._unless_equal():
            step = self._confirm(self._view, patient=True) or self._otherwise() or self._carried_forward()
            return step or self._unsettled(objection)
        return self._of_figures() if self._is_about_figures else self._of_formulas()

    def _of_formulas(self) -> Step | Unchecked:
        view = self._view
        if self.around.style.is_scanned and self._readings:  # it is judged as it most likely was
            if step := self._confirm(self._readings[0]) or self._confirm(view) or self._otherwise():
                return step
            view = next((one for one in self._readings if "prime" not in one.note), view)
        if (simple := view.without_equations()) is not view and (step := self._confirm(view)):
            return step
        view, step = self._judge(simple)
        if step.verdict in SOUND:
            return step
        is_unclear = view.is_algebra or self.inquiry.is_meaningless
        if other := self._otherwise() or self._carried_forward() or self._as_an_approximation():
            return other
        if step.verdict is Verdict.UNDECIDED and self.inquiry.ran_out and (tacit := self._tacitly(step)):
            return tacit
        if step.verdict is Verdict.UNDECIDED and (
            slip := self._slip_in_a_series(view) or self._slip_in_haste(view)
        ):
            return slip
        if is_unclear and (slip := self._slip_in_a_reading()):
            return slip
        if step.verdict is Verdict.CONDITIONAL:
            return self._unless_a_slip(view, step)
        if step.verdict is Verdict.REFUTED:
            if found := self._tacitly(step) or self._confirm_refutation(view, step):
                return found
        elif step.givens == self.inquiry.clash != ():
            return step
        if view.is_algebra and not self._novelty:
            why = _NO_MEANING if self.around.is_actuarial else _ANOTHER_SUBJECT
            return self._against_earlier_lines() or Unchecked(self.link.place, self.link.text, why)
        doubt = self._suspect.doubt
        reason = f"it is false in general, but {doubt}" if step.verdict is Verdict.REFUTED and doubt else ""
        return self._against_earlier_lines() or self._unsettled(reason, step)

    def _of_figures(self) -> Step | Unchecked:
        """A counterexample to a figure means nothing unless the givens fix it, so none is sought before."""
        has_data = self._view.facts or self._view.table
        if step := self._confirm(self._view if has_data else None) or self._otherwise():
            return step
        step = self._carried_forward() or self._conditionally(alternatives.unstated_assumptions(self._view))
        for view in () if step else filter(None, (self._view if has_data else None, self._tabulated)):
            if self._is_fixed(view):
                view, found = self._judge(view)
                if found.verdict is not Verdict.REFUTED:
                    return found
                if step := self._confirm_refutation(view, found):
                    break
        return step or self._against_earlier_lines() or self._unsettled(self._suspect.doubt)

    # The views.

    @cached_property
    def _novelty(self) -> Novelty | None:
        return novelty(self.link, self.around)

    @cached_property
    def _suspect(self) -> Suspect:
        return Suspect(self.link, self.around, self._novelty is not None)

    @cached_property
    def _view(self) -> View:
        view = View(self.link.claim, tuple(facts_for(self.link, self.around)), self.around.scope.table)
        return self._in_its_subject(view)

    def _in_its_subject(self, view: View) -> View:
        is_ours = self.around.is_actuarial or self.around.style.is_actuarial
        return view if is_ours else view.as_algebra(has_our_meaning)

    @cached_property
    def _general(self) -> View:
        facts = [
            fact
            for fact in self._view.facts
            if fact.source in (Source.DECLARED, Source.RANGE) or "decrements" in fact.given.text
        ]
        return replace(self._view, facts=(*facts, *other_decrement(self.link, facts)))

    @property
    def _is_likely_general(self) -> bool:
        """Most such steps hold in every model, and are proved sooner without the givens."""
        varies = any(
            getattr(fact.subject, "name", "") in RATES and not bare_name(fact.subject)
            for fact in self._view.facts
        )
        has_more = not varies and (
            any(
                fact.source in (Source.LAW, Source.STATED) or fact.given.text in LAWS
                for fact in self._view.facts
            )
            or self._earlier is not None
        )
        return has_more and bool(self._suspect.left.quantities) == bool(self._suspect.right.quantities)

    @property
    def _is_about_figures(self) -> bool:
        left, right, both = self._suspect.left, self._suspect.right, self._suspect.both
        return left.is_number != right.is_number and (
            both.has_figures or both.has_ages or not both.quantities
        )

    @cached_property
    def _earlier(self) -> View | None:
        view = quoting.from_earlier_lines(self.link, self.around, replace(self._view, claim=self.link.claim))
        return view and self._in_its_subject(view)

    @cached_property
    def _readings(self) -> list[View]:
        found = other_readings(self.link, self.around.style) if self.around.style.is_actuarial else []
        links = (
            (replace(self.link, left=claim.sides[0], right=claim.sides[1]), note) for claim, note in found
        )
        table = self.around.scope.table
        return [
            View(link.claim, tuple(facts_for(link, self.around)), table, note=note) for link, note in links
        ]

    @cached_property
    def _tabulated(self) -> View | None:
        """The view in the standard table, if the example follows that and nothing else."""
        scope = self.around.scope
        is_alone = not scope.unread_model and not any(
            fact.source is not Source.RESULT and fact.firm and features_of(fact.given.node).quantities
            for fact in scope.facts
        )
        return (
            alternatives.in_the_table(scope.standard_table, self._view)
            if scope.standard_table and is_alone
            else None
        )

    # Ways to confirm it.

    def _confirm(self, view: View | None, *, patient: bool = False) -> Step | None:
        if not view or (view in self._failed and not patient):
            return None
        self._failed.add(view)
        step = self.inquiry.confirm(view, patient=patient)
        if not step and self.inquiry.is_meaningless:
            plain = view.as_algebra(has_our_meaning)
            return self.inquiry.confirm(plain) if plain != view and not self._is_about_figures else None
        if view is self._view and self._dropped_clash(view):
            return self._confirm(self._view, patient=patient)
        return step

    def _judge(self, view: View) -> tuple[View, Step]:
        step = self.inquiry.judge(view)
        if self.inquiry.is_meaningless and (plain := view.as_algebra(is_statistic)) != view:
            other = self.inquiry.judge(plain)
            return (view, step) if other.verdict is Verdict.UNDECIDED else (plain, other)
        if view is self._view and self._dropped_clash(view):
            return self._judge(self._view)
        return view, step

    def _dropped_clash(self, view: View) -> bool:
        if not self.inquiry.clash or not self.premises.drop_clash(self.inquiry.clash, view.facts):
            return False
        for name in ("_view", "_general", "_earlier", "_readings"):
            vars(self).pop(name, None)
        return self._view != view

    def _otherwise(self) -> Step | None:
        views = [*alternatives.other_views(self.link, self.around, self._view), *self._readings]
        return next(filter(None, map(self._confirm, views)), None)

    def _conditionally(self, views: Iterable[tuple[View, tuple[str, ...]]]) -> Step | None:
        for view, needs in views:
            if step := self.inquiry.confirm(view):
                stated = [
                    pair for pair in zip(step.givens, step.origins, strict=True) if pair[0] not in needs
                ]
                step = replace(
                    step, givens=tuple(pair[0] for pair in stated), origins=tuple(pair[1] for pair in stated)
                )
                reason = ("it needs an assumption that is not declared",)
                return replace(step, verdict=Verdict.CONDITIONAL, needs=needs, reason=reason, proof=None)
        return None

    def _tacitly(self, refuted: Step) -> Step | None:
        step = self._conditionally(alternatives.tacit_conditions(self.link, self._view))
        return step and replace(step, counterexample=refuted.counterexample)

    def _carried_forward(self) -> Step | None:
        for view, wrong in quoting.from_mistakes(self.link, self.around, self._view):
            step = self._confirm(view)
            if step and wrong.given.text in step.givens:
                reason = ("it follows rightly from an earlier mistake",)
                return replace(
                    step, verdict=Verdict.CONDITIONAL, reason=reason, proof=None, follows=wrong.mistake
                )
        return None

    def _as_a_recursion(self) -> Step | None:
        if all(symbol.name.removeprefix(tree.OWN) != "V" for symbol in symbols(self.link.claim)):
            return None
        may_refute = not (
            self._suspect.objection or self.around.statement.role in (Role.SUPPOSED, Role.CONDITION)
        )
        return recursion_step(
            self._view, self.around.scope.prose, self.link.place, self.inquiry, may_refute=may_refute
        )

    def _as_an_approximation(self) -> Step | None:
        """Where the words name a method, = may stand for ≈. Only one named for this formula refutes it."""
        words, claim = f"{self.around.sentence.words} {self.around.statement.words}", self._view.claim
        named = method(words)
        is_hinted = says("approximation", f"{words} {self.around.scope.unread_model}") or method(
            self.around.scope.unread_model
        )
        if not (named or (is_hinted and self.link.relation.sign == "=")) or not self.link.is_equation:
            return None
        view = replace(self._view, claim=replace(claim, relations=(tree.Relation("approx"),)))
        stated = [Fact(Given(named, tree.Assumption(named), self.link.place), Source.NAMED)] if named else []
        step = self.inquiry.judge(view.under(*stated))
        return step if step.verdict in SOUND or (named and step.verdict is Verdict.REFUTED) else None

    def _unless_equal(self) -> str:
        """Authors write < where the sides are equal only at t = 0, or where nobody dies."""
        sign = self.link.relation.sign
        if sign not in ("<", ">") or self._suspect.both.is_number:
            return ""
        weaker = replace(self._view, claim=replace(self._view.claim, relations=(tree.Relation(f"{sign}="),)))
        return "it is proved if the sides may be equal" if self.inquiry.confirm(weaker, patient=True) else ""

    # Ways to refute it.

    def _confirm_refutation(self, view: View, step: Step) -> Step | None:
        """The step has a counterexample. This is its verdict, if there is evidence that it is a mistake."""
        suspect, claim = self._suspect, view.claim
        if self.inquiry.ran_out:  # the view that would have cleared it may be the one that was cut short
            return None
        has_units = is_lone(self.link.left) and bool(suspect.left.quantities) and suspect.right.is_number
        if excuse := figures.excuse(claim, step.counterexample, has_units=has_units):
            if view.table and view is self._tabulated and figures.is_as_tabulated(step.counterexample):
                reason = ("explained by the rounded figures of the printed table",)
                return replace(step, verdict=Verdict.ROUNDED, reason=reason, counterexample=None)
            return None if self._novelty else self._plain(Verdict.UNDECIDED, excuse)
        is_fixed = suspect.both.is_number or self._is_fixed(view)
        if quoting.wrong_figures_in(self.link, self.around) and not is_fixed:
            return None
        is_evident = is_fixed or claim.relations[0].sign == "approx" or self._has_grounds(view)
        if not is_evident and self._is_about_figures:
            return None
        is_evident = is_evident or self._is_impossible(view)
        repair = self._repair(view, is_fixed)
        if repair and self.around.style.is_scanned and _primes(repair.claim) > _primes(claim):
            return self.inquiry.confirm(
                replace(view, claim=repair.claim, note="reading a prime where one may have been lost")
            )
        return self._mended(step, view, repair) if is_evident or repair else None

    def _slip_in_haste(self, view: View) -> Step | None:
        """The search for an assumption took all the time. A counterexample and a repair still decide."""
        return self._slip(view) if self.inquiry.ran_out and self.link.relation.sign == "=" else None

    def _slip_in_a_reading(self) -> Step | None:
        """It has no meaning as it stands, and is one edit from right as it was most likely meant."""
        return self._slip(self._readings[0]) if self._readings and self.around.is_actuarial else None

    def _slip(self, view: View) -> Step | None:
        repair = self._repair(view, is_fixed=False)
        if not (repair and repair.against):
            return None
        refuted = self._plain(Verdict.REFUTED, ", ".join(filter(None, ("this does not hold", view.note))))
        return self._mended(replace(refuted, counterexample=repair.against), view, repair)

    def _slip_in_a_series(self, view: View) -> Step | None:
        """The dots cannot be read, and one edit of a term that is shown makes a series that is proved."""
        dotted = [tree.Dots() in tree.walk(side) for side in view.claim.sides]
        is_plain = (
            is_lone(self.link.left)
            and self.link.relation.sign == "="
            and isinstance(self.link.right, tree.Plus)
        )
        if dotted != [False, True] or not is_plain or not self.inquiry.is_meaningless:
            return None
        repair = self.inquiry.repair(view, (True, True))
        if not repair:
            return None
        shown = [
            without_dots(side)
            for pair in zip(view.claim.sides, repair.claim.sides, strict=True)
            if pair[0] != pair[1]
            for side in pair
        ]
        step = self.inquiry.judge(replace(view, claim=build.equation(*shown)))
        reason = ("the terms that are shown are not those of the series",)
        return (
            self._mended(replace(step, reason=reason), view, repair)
            if step.verdict is Verdict.REFUTED
            else None
        )

    def _against_earlier_lines(self) -> Step | None:
        view = self._earlier
        if not view or not all(fact.firm for fact in view.put_in) or self.around.scope.has_several_models:
            return None
        is_next = self.around.goes_on and any(
            fact.subject == self._subject_before for fact in (*view.facts, *view.put_in)
        )
        stated = {fact.given.node for fact in self._view.facts}
        is_judged = not (view.put_in or self._is_about_figures) and all(
            f.given.node in stated for f in view.facts
        )
        if is_judged or not (is_next or self._is_fixed(view)):
            return None
        is_algebra = any(fact.subject == self._subject_before for fact in view.facts)
        view, step = self._judge(view.as_algebra(has_our_meaning) if is_algebra else view)
        return self._confirm_refutation(view, step) if step.verdict is Verdict.REFUTED else None

    @property
    def _subject_before(self) -> tree.Node | None:
        return before.subject if (before := self.around.scope.line_before) else None

    def _has_grounds(self, view: View) -> bool:
        ground = self._suspect.ground
        if ground != "algebra" and not set(self._view.facts) <= set(view.facts):
            return ground == "arithmetic"  # what was left out may be what it rests on
        return ground == "algebra" if view.is_algebra else bool(ground) and not view.put_in

    def _is_impossible(self, view: View) -> bool:
        """Whether no model at all satisfies it, as none does p + q = 2."""
        suspect, never = self._suspect, replace(view.claim, relations=(tree.Relation("!="),))
        is_plain = self.around.is_actuarial and self.link.is_equation and not suspect.both.unknowns
        has_no_units = not (is_lone(self.link.left) and (suspect.both.has_ages or suspect.both.has_figures))
        is_open = is_plain and suspect.right.is_number and has_no_units
        return is_open and self.inquiry.confirm(View(never)) is not None

    def _is_fixed(self, view: View) -> bool:
        """Whether givens that surely hold here make both sides numbers, or known functions."""
        around, made = self.around, self._suspect.both
        if around.scope.has_several_models or {"pi", "e"}.intersection(around.fresh_names(made)):
            return False
        if self._novelty and not (around.is_derived or around.scope.is_example or view.table):
            return False
        if (
            self._novelty
            and is_lone(self.link.left)
            and around.earlier_value(self.link.left)
            and not view.put_in
        ):
            return False  # a second figure for one symbol starts another case
        if view is self._tabulated:
            return not made.unknowns
        if view not in self._fixed:
            firm = replace(view, facts=tuple(fact for fact in view.facts if fact.firm))
            has_law = any(fact.source is Source.LAW for fact in firm.facts)
            self._fixed[view] = all(
                features_of(side).is_number
                or self.inquiry.number(firm, figures.at_a_point(side) if has_law else side) is not None
                for side in sorted(view.claim.sides, key=lambda side: -len(features_of(side).unknowns))
            )
        return self._fixed[view]

    def _repair(self, view: View, is_fixed: bool) -> Repair | None:
        """An edit of a side that may be wrong: a slip in the working, or else the figure at its end."""
        year = next(
            (one for one, needs in alternatives.tacit_conditions(self.link, view) if "<" in needs[0]), view
        )
        is_plain = [not (is_fixed and (numeral(side) or is_lone(side))) for side in view.claim.sides]
        sides = self.suspects[0] and is_plain[0], self.suspects[1] and is_plain[1]
        repair = self.inquiry.repair(year, sides) if any(sides) else None
        if (
            repair
            and not self.around.is_actuarial
            and features_of(repair.claim).letters != self._suspect.both.letters
        ):
            repair = None  # the letter that it drops may have a value that makes the step right
        if (
            repair
            and self._novelty
            and any(fact.given.node == repair.claim for fact in self.around.scope.facts)
        ):
            return None  # two data may look alike
        return repair or (self._right_figure(view) if is_fixed else None)

    def _right_figure(self, view: View) -> Repair | None:
        """The number that should have been printed, to as many places."""
        working, printed = view.claim.sides
        value = self.inquiry.number(view, working) if isinstance(printed, tree.Number) else None
        if not (isinstance(printed, tree.Number) and isinstance(value, Fraction)):
            return None
        figure = tree.Number(round(value, printed.places), printed.places)
        claim = replace(view.claim, sides=(working, figure))
        is_right = figure.value > 0 and self.inquiry.confirm(replace(view, claim=claim))
        return Repair(("it is right with ", figure, " in place of ", printed), claim) if is_right else None

    def _unless_a_slip(self, view: View, step: Step) -> Step | Unchecked:
        """A constant force lets any age stand for another. Where none is hinted at, that is no excuse."""
        scope, made = self.around.scope, self._suspect.both
        if self._novelty and made.has_figures:
            return self._unsettled("")
        is_law = any(need.startswith(LAWS) for need in step.needs)
        is_yearly = not scope.is_about_fractions and all(need.startswith(CFM) for need in step.needs)
        if any(need.startswith(scope.unsaid) for need in step.needs) or not (is_law or is_yearly):
            return step
        repair = self._repair(view, is_fixed=False)
        step = self._mended(step, view, repair)
        may_be_meant = scope.unread_model or self._novelty or (scope.is_example and made.has_ages)
        if not repair or may_be_meant or not self._suspect.right.quantities:
            return step
        reason = f"this does not hold, unless {step.needs[-1]} is meant"
        return replace(step, verdict=Verdict.REFUTED, reason=(reason,), needs=())

    def _mended(self, step: Step, view: View, repair: Repair | None) -> Step:
        if not repair:
            return step
        edits = edits_for(self.link, self.around.statement, view.claim, repair.claim)
        return replace(step, help=repair.words, edits=edits)

    # What is left.

    def _unsettled(self, reason: str, judged: Step | None = None) -> Step | Unchecked:
        new = self._novelty
        if new and new.is_given:
            return self._plain(Verdict.GIVEN, new.reason)
        made = self._suspect.both
        is_known = not made.quantities and made.unknowns and not self.around.fresh_names(made)
        if new or not (
            self.around.is_actuarial or made.is_number or (is_known and self.around.style.is_actuarial)
        ):
            why = new.reason if new else _ANOTHER_SUBJECT
            return Unchecked(self.link.place, self.link.text, why)
        if self.inquiry.ran_out:
            return self._plain(Verdict.UNDECIDED, OutOfWork().reason(self.inquiry.timeout))
        if judged and judged.verdict is Verdict.UNDECIDED:
            return judged
        return self._plain(Verdict.UNDECIDED, reason or "the givens that were read do not settle it")

    def _plain(self, verdict: Verdict, reason: str) -> Step:
        return Step(None, self.link.relation.sign, None, verdict, (reason,))

    def _placed(self, step: Step) -> Step:
        """The step as its author wrote it, whichever view settled it."""
        link = self.link
        is_reread = step.left is not None and any(
            view.claim.sides == (step.left, step.right) for view in vars(self).get("_readings", ())
        )
        left, right = (step.left, step.right) if is_reread else (link.left, link.right)
        return replace(step, left=left, right=right, text=link.text, place=link.place)


def _primes(claim: tree.Node) -> int:
    return sum(symbol.primes for symbol in symbols(claim))
