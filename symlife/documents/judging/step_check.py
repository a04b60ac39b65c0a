"""One step: proved if any fair view of it is, refuted on evidence, and otherwise given if it is new."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from symlife.allowance import OutOfWork, on_the_clock
from symlife.checking.repairing.slips import Sides
from symlife.documents.judging.alternatives import unstated_assumptions
from symlife.documents.judging.confirming import StepViews
from symlife.documents.judging.contracts import recursion_step
from symlife.documents.judging.evidence import Suspect
from symlife.documents.judging.figures import is_of_a_like_model, ratio_in
from symlife.documents.judging.quoting import from_the_last_result, without_unquoted_data
from symlife.documents.judging.refuting import Refutation
from symlife.documents.judging.usages import last_resorts, other_usages
from symlife.documents.judging.views import SOUND, Inquiry, View
from symlife.documents.novelty import novelty
from symlife.documents.premises import Premises
from symlife.documents.prose.assumptions import FRACTIONAL, LAWS
from symlife.documents.prose.roles import Role
from symlife.documents.statements import Link
from symlife.documents.surroundings import Surroundings
from symlife.documents.working import by_the_working
from symlife.notation import tree
from symlife.steps import Step, Unchecked, Verdict
from symlife.theory.reading.survey import symbols

_NO_MEANING = "it has a mean or a probability of what no formula has defined"
ANOTHER_SUBJECT = "it is about another subject, and algebra alone does not settle it"


class StepCheck:
    """`sides` are those that may be wrong, since no other step has confirmed them."""

    def __init__(
        self, link: Link, around: Surroundings, premises: Premises, timeout: float, sides: Sides
    ) -> None:
        self._link, self._around, self._inquiry = link, around, Inquiry(timeout)
        self._novelty = novelty(link, around)
        self._suspect = Suspect(link, around, self._novelty is not None)
        self._views = StepViews(link, around, premises, self._inquiry)
        self._refutation = Refutation(self._views, self._suspect, sides)

    def outcome(self) -> Step | Unchecked:
        try:
            with on_the_clock(self._inquiry.timeout):
                found = self._decided()
                if isinstance(found, Unchecked) or found.verdict is Verdict.UNDECIDED:
                    found = self._at_last(found)
                if isinstance(found, Unchecked) or found.verdict in (Verdict.UNDECIDED, Verdict.GIVEN):
                    step = by_the_working(self._views, self._refutation, found)
                    found = step or self._refutation.slip_in_any_view(found) or found
                if isinstance(found, Step) and found.verdict in (Verdict.REFUTED, Verdict.UNDECIDED):
                    found = self._under_another_usage(found) or found
        except OutOfWork as stop:
            found = self._plain(Verdict.UNDECIDED, stop.reason(self._inquiry.timeout))
        return self._placed(found) if isinstance(found, Step) else found

    def confirmation(self) -> Step | None:
        """The step, if it holds as it stands or in another view."""
        views = self._views
        return self._in_time(
            lambda: views.confirm_any((views.in_context, views.after_earlier_lines)) or views.otherwise()
        )

    def rereading(self) -> Step | None:
        """The step, if its text holds under another reading."""
        return self._in_time(lambda: self._views.confirm_any(self._views.readings))

    def _in_time(self, ask: Callable[[], Step | None]) -> Step | None:
        with suppress(OutOfWork), on_the_clock(self._inquiry.timeout):
            return (found := ask()) and self._placed(found)
        return None

    def _decided(self) -> Step | Unchecked:
        link, views = self._link, self._views
        if step := self._as_a_recursion():
            return step
        earlier = self._around.earlier_value(link.left) if link.first else None
        if earlier and earlier.given.node == link.claim and earlier.firm and not earlier.mistake:
            return self._plain(Verdict.GIVEN, "it repeats what was stated")
        if self._novelty and self._novelty.is_certain:
            return views.as_no_premise() or self._unsettled("")
        if step := views.at_any_age() or views.in_general() or views.confirm(views.after_earlier_lines):
            return (views.confirm(views.in_context) if self._around.open_givens(step) else None) or step
        if step := views.unless_equal():
            return views.confirm(views.in_context, patient=True) or (
                self._unsettled("") if self._novelty else step
            )
        if objection := self._suspect.objection:
            step = (
                views.confirm(views.in_context, patient=True) or views.otherwise() or views.carried_forward()
            )
            return step or views.as_no_identity() or self._under_an_assumption() or self._unsettled(objection)
        return self._of_figures() if views.is_about_figures else self._of_formulas()

    def _under_an_assumption(self) -> Step | None:
        """What may not be refuted may still be seen to need UDD or the like."""
        views, both = self._views, self._suspect.both
        if self._novelty or both.has_figures or both.unknowns or self._around.sentence.is_denied:
            return None
        step = views.judge(without_unquoted_data(views.in_context.without_equations()))[1]
        is_yearly = step.needs and step.needs[0].startswith(FRACTIONAL)
        return step if step.verdict in SOUND or is_yearly else None

    def _at_last(self, found: Step | Unchecked) -> Step | Unchecked:
        views = self._views
        step = views.confirm_any(from_the_last_result(self._link, self._around))
        if not self._novelty and (isinstance(found, Step) or not self._link.first):
            step = step or views.at_a_mentioned_rate()
        return step or found

    def _under_another_usage(self, failed: Step) -> Step | None:
        """It has an allowance of its own, since the search for a repair may have used up the step's."""
        if not self._link.is_equation:
            return None
        ratio = ratio_in(failed.counterexample) or self._inquiry.ratio
        views = replace(self._views, inquiry=Inquiry(self._inquiry.timeout / 2))
        view = self._views.in_context
        usages = other_usages(self._link, self._around, view, ratio)
        if failed.verdict is Verdict.UNDECIDED and not self._around.sentence.is_denied:
            likeliest = next(iter(self._views.readings * self._around.style.is_scanned), view)
            usages = chain(usages, last_resorts(self._link, likeliest))
        return views.conditionally(usages)

    def _as_a_recursion(self) -> Step | None:
        if all(symbol.name.removeprefix(tree.OWN) != "V" for symbol in symbols(self._link.claim)):
            return None
        is_premise = self._around.statement.role in (Role.SUPPOSED, Role.CONDITION)
        view, prose, may_refute = (
            self._views.in_context,
            self._around.scope.prose,
            not (is_premise or self._suspect.objection),
        )
        inquiry = Inquiry(self._inquiry.timeout * 2, self._inquiry.asked)  # a whole contract takes longer
        return recursion_step(view, prose, self._link.place, inquiry, may_refute=may_refute)

    def _of_figures(self) -> Step | Unchecked:
        """A counterexample to a figure means nothing unless the givens fix it, so none is sought before."""
        views, refutation = self._views, self._refutation
        has_own_rate = any(symbol.rate for symbol in symbols(self._link.claim))
        has_data = bool(views.in_context.facts or views.in_context.table or has_own_rate)
        step = (
            views.confirm(views.in_context if has_data else None)
            or views.otherwise()
            or views.carried_forward()
        )
        if step := step or views.conditionally(unstated_assumptions(views.in_context)):
            return step
        for view in (views.in_context if has_data else None, views.in_the_table):
            if view and refutation.is_fixed(view):
                view, found = views.judge(view)
                if view is views.in_the_table and is_of_a_like_model(view.claim, found):
                    return self._unsettled("it is near the table's figure, and may be from a model like it")
                if step := refutation.confirmed(view, found) if found.verdict is Verdict.REFUTED else found:
                    return step
        step = refutation.against_earlier_lines() or views.as_a_solution()
        if not self._novelty:
            step = step or refutation.miscopied() or views.at_a_mentioned_rate() or views.at_a_round_rate()
        return step or self._unsettled(self._suspect.doubt)

    def _of_formulas(self) -> Step | Unchecked:
        views = self._views
        view = views.in_context
        if self._around.style.is_scanned and views.readings:  # it is judged as it most likely was
            if step := views.confirm_any((views.readings[0], view)) or views.otherwise():
                return step
            view = next((one for one in views.readings if "prime" not in one.note), view)
        simple = view.without_equations()
        bare = without_unquoted_data(simple) if self._suspect.ground in ("", "algebra") else simple
        if bare is not view and (step := views.confirm(view)):
            return step
        lacks_data = bare is not simple and not self._refutation.is_fixed(simple)
        simple = bare if lacks_data else simple
        if self._is_only_open_to_a_slip(simple):
            step = views.confirm(view, patient=True) or views.otherwise() or views.carried_forward()
            if step or not (self._inquiry.is_meaningless or self._refutation.slip(simple)):
                return step or self._refutation.against_earlier_lines() or self._unsettled("")
        view, step = views.judge(simple, patient=bool(self._suspect.ground))  # a counterexample would decide
        if step.verdict in SOUND or step.givens == self._views.premises.clash != ():
            return step
        is_unclear = view.is_algebra or self._inquiry.is_meaningless
        if other := views.otherwise() or views.carried_forward() or views.as_an_approximation():
            return other
        if step.verdict is Verdict.CONDITIONAL:
            return self._conditional(view, step, lacks_data=lacks_data)
        if found := self._on_evidence(view, step, is_unclear) or self._refutation.against_earlier_lines():
            return found
        if view.is_algebra and not self._novelty and not self._is_open_working:
            return self._unchecked(_NO_MEANING if self._around.is_actuarial else ANOTHER_SUBJECT)
        doubt = self._suspect.doubt or "it may rest on an equation before it"
        return self._unsettled(f"it is false in general, but {doubt}", step)

    def _conditional(self, view: View, step: Step, *, lacks_data: bool) -> Step | Unchecked:
        """A law rescues nothing in an example whose data, which were left out, may contradict it."""
        if self._novelty and self._suspect.both.has_figures:
            return self._unsettled("")
        step = self._refutation.unless_meant(view, step)
        is_idle = lacks_data and self._around.scope.is_example and any(n.startswith(LAWS) for n in step.needs)
        return self._unsettled(self._suspect.doubt) if is_idle else step

    def _is_only_open_to_a_slip(self, view: View) -> bool:
        """Whether it is given or unchecked unless it is proved or mended, so that no more is worth asking."""
        is_left = self._novelty or not (self._around.is_actuarial or self._suspect.ground)
        return bool(is_left) and self._link.relation.sign != "approx" and not self._refutation.is_fixed(view)

    def _on_evidence(self, view: View, step: Step, is_unclear: bool) -> Step | None:
        """`is_unclear` says that the step has no meaning as it stands."""
        views, refutation = self._views, self._refutation
        if step.verdict is Verdict.REFUTED:
            return views.tacitly(step) or refutation.confirmed(view, step)
        if is_unclear:
            return refutation.slip_in_a_series(view)
        return views.tacitly(step) if self._inquiry.ran_out else None

    def _unsettled(self, reason: str, judged: Step | None = None) -> Step | Unchecked:
        new, made, around = self._novelty, self._suspect.both, self._around
        if new and not new.is_given and self._is_an_open_figure:
            return self._plain(Verdict.UNDECIDED, new.reason)
        if new:
            return self._plain(Verdict.GIVEN, new.reason) if new.is_given else self._unchecked(new.reason)
        if not (around.is_actuarial or made.is_number or self._is_open_working):
            return self._unchecked(ANOTHER_SUBJECT)
        if self._inquiry.ran_out:
            return self._plain(Verdict.UNDECIDED, OutOfWork().reason(self._inquiry.timeout))
        if judged and judged.verdict is Verdict.UNDECIDED:
            return judged
        return self._plain(Verdict.UNDECIDED, reason or "the givens that were read do not settle it")

    @property
    def _is_an_open_figure(self) -> bool:
        """Whether it sets a figure against names that have been introduced, which is a claim."""
        made, around = self._suspect.both, self._around
        has_a_figure = self._link.is_equation and made.has_figures and self._views.is_about_figures
        return has_a_figure and around.style.is_actuarial and not around.fresh_names(made)

    @property
    def _is_open_working(self) -> bool:
        """Whether it is a claim in names that have been introduced, in notes on our subject."""
        made, around = self._suspect.both, self._around
        if not around.style.is_actuarial or made.quantities or around.fresh_names(made):
            return False
        return bool(made.unknowns) or around.goes_on or not self._link.first

    def _plain(self, verdict: Verdict, reason: str) -> Step:
        return Step(None, self._link.relation.sign, None, verdict, (reason,))

    def _unchecked(self, reason: str) -> Unchecked:
        return Unchecked(self._link.place, self._link.text, reason)

    def _placed(self, step: Step) -> Step:
        """The step as its author wrote it, or as it was read, whichever view settled it."""
        link, sides = self._link, (step.left, step.right)
        is_reread = (
            step.reason
            and sides != link.claim.sides
            and any(view.claim.sides == sides for view in self._views.readings)
        )
        left, right = sides if is_reread else link.claim.sides
        return replace(
            step, left=left, right=right, relation=link.relation.sign, text=link.text, place=link.place
        )
