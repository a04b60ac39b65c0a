"""The views of one step, and the ways in which it may be right."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

from symlife.documents.context import Fact, Source
from symlife.documents.judging import alternatives, conventions, figures, quoting, rates
from symlife.documents.judging.readings import other_readings
from symlife.documents.judging.relevance import facts_for, other_decrement
from symlife.documents.judging.views import SOUND, Inquiry, View, has_our_meaning, with_givens
from symlife.documents.novelty import solves_the_line_before
from symlife.documents.premises import Premises
from symlife.documents.prose.assumptions import LAWS, method
from symlife.documents.prose.phrases import says
from symlife.documents.shapes import RATES, features_of, is_lone, is_name, is_statistic
from symlife.documents.statements import Link
from symlife.documents.surroundings import Surroundings
from symlife.notation import build, tree
from symlife.steps import Step, Verdict
from symlife.theory.givens.statements import Given
from symlife.theory.reading.survey import bare_name, symbols


@dataclass
class StepViews:
    """Each method that confirms returns the step, or None. No view is asked about twice."""

    link: Link
    around: Surroundings
    premises: Premises
    inquiry: Inquiry
    _asked: set[object] = field(default_factory=set)

    @cached_property
    def in_context(self) -> View:
        view = View(self.link.claim, tuple(facts_for(self.link, self.around)), self.around.scope.table)
        return self._in_its_subject(view)

    @cached_property
    def after_earlier_lines(self) -> View | None:
        view = quoting.from_earlier_lines(
            self.link, self.around, replace(self.in_context, claim=self.link.claim)
        )
        return view and self._in_its_subject(view)

    @cached_property
    def after_earlier_formulas(self) -> View | None:
        view = replace(self.in_context, claim=self.link.claim)
        return (
            found := quoting.from_earlier_formulas(self.link, self.around, view)
        ) and self._in_its_subject(found)

    @cached_property
    def readings(self) -> list[View]:
        views = []
        for claim, note in (
            other_readings(self.link, self.around.style) if self.around.style.is_actuarial else ()
        ):
            facts = facts_for(replace(self.link, left=claim.sides[0], right=claim.sides[1]), self.around)
            views.append(View(claim, tuple(facts), self.around.scope.table, note=note))
        return [*views, *self.conventional, *filter(None, map(conventions.for_an_amount, views))]

    @cached_property
    def conventional(self) -> list[View]:
        return conventions.conventional(self.in_context, self.around.known_names)

    @cached_property
    def in_the_table(self) -> View | None:
        """The view in the standard table, if the example follows that and nothing else."""
        scope = self.around.scope
        stated = (fact for fact in scope.facts if fact.firm and fact.source is not Source.RESULT)
        if (
            not scope.standard_table
            or scope.unread_model
            or any(features_of(f.given.node).quantities for f in stated)
        ):
            return None
        return alternatives.in_the_table(scope.standard_table, self.in_context)

    @property
    def is_about_figures(self) -> bool:
        """Whether it sets a number against symbols that only data could give a value."""
        left, right = map(features_of, self.link.claim.sides)
        both = left | right
        return left.is_number != right.is_number and (
            both.has_figures or both.has_ages or not both.quantities
        )

    def _in_its_subject(self, view: View) -> View:
        is_ours = self.around.is_actuarial or self.around.style.is_actuarial
        return view if is_ours else view.as_algebra(has_our_meaning)

    def confirm(self, view: View | None, *, patient: bool = False) -> Step | None:
        question = view and (
            view.claim,
            frozenset(fact.given.node for fact in view.facts),
            view.table and view.table.name,
        )
        if not view or (question in self._asked and not patient):
            return None
        self._asked.add(question)
        step = self.inquiry.confirm(view, patient=patient)
        if not step and self.inquiry.is_meaningless and not self.is_about_figures:
            return self.confirm(view.as_algebra(has_our_meaning))
        return self.confirm(self.in_context, patient=patient) if self._dropped_clash(view) else step

    def confirm_any(self, views: Iterable[View | None]) -> Step | None:
        return next(filter(None, map(self.confirm, views)), None)

    def judge(self, view: View, *, patient: bool = False) -> tuple[View, Step]:
        """The full verdict, with the view that it is about. Means that have no meaning are made opaque."""
        step = self.inquiry.judge(view, patient=patient)
        if self.inquiry.is_meaningless and (plain := view.as_algebra(is_statistic)) != view:
            other = self.inquiry.judge(plain)
            return (view, step) if other.verdict is Verdict.UNDECIDED else (plain, other)
        return self.judge(self.in_context) if self._dropped_clash(view) else (view, step)

    def _dropped_clash(self, view: View) -> bool:
        clash = self.inquiry.clash if view is self.in_context else ()
        if not clash or not self.premises.drop_clash(clash, view.facts):
            return False
        for name in (
            "in_context",
            "after_earlier_lines",
            "after_earlier_formulas",
            "readings",
            "conventional",
        ):
            vars(self).pop(name, None)
        return self.in_context != view

    @property
    def _has_varying_interest(self) -> bool:
        subjects = (fact.subject for fact in self.in_context.facts)
        return any(getattr(one, "name", "") in RATES and not bare_name(one) for one in subjects)

    def in_general(self) -> Step | None:
        """Most steps between formulas hold in every model, and are proved sooner without the data."""
        facts = self.in_context.facts
        left, right = map(features_of, self.link.claim.sides)
        has_data = any(
            fact.source in (Source.LAW, Source.STATED) or fact.given.text in LAWS for fact in facts
        )
        if (
            self._has_varying_interest
            or bool(left.quantities) != bool(right.quantities)
            or not (has_data or self.after_earlier_lines)
        ):
            return None
        kept = [
            f for f in facts if f.source in (Source.DECLARED, Source.RANGE) or "decrements" in f.given.text
        ]
        return self.confirm(replace(self.in_context, facts=(*kept, *other_decrement(self.link, kept))))

    def at_any_age(self) -> Step | None:
        """An identity is proved sooner in letters than over the years of a long term."""
        is_special = self._has_varying_interest or any(
            f.source is Source.DECLARED for f in self.in_context.facts
        )
        view = None if is_special or self.around.scope.table else alternatives.in_letters(self.in_context)
        step = Inquiry(self.inquiry.timeout / 2).confirm(view) if view else None
        return step and replace(step, reason=("it holds at every age, and for every term",))

    def as_no_premise(self) -> Step | None:
        """What looks new may only restate an identity, or an assumption that was named."""
        left, right = map(features_of, self.link.claim.sides)
        has_a_value = left.is_number or right.is_number or any(map(is_name, self.link.claim.sides))
        is_balanced = left.unknowns == right.unknowns or not self.link.first
        views = []
        if is_balanced and not has_a_value and not (left | right).is_wordy:
            named = (fact for fact in self.in_context.facts if fact.source not in (Source.STATED, Source.LAW))
            views.append(replace(self.in_context, facts=tuple(named)))
        if (left | right).quantities and not self.around.is_supposed:
            views += self.readings
        return self.confirm_any(views)

    def otherwise(self) -> Step | None:
        """Under other givens that the text allows, or under another reading."""
        others = alternatives.other_views(self.link, self.around, self.in_context)
        limited = conventions.with_usual_limits(self.in_context)
        return (
            self.confirm_any((*others, *self.readings, *limited, self.after_earlier_formulas))
            or self.term_by_term()
        )

    def at_a_mentioned_rate(self) -> Step | None:
        """The words that give the rate of interest may not have been understood."""
        views, words = filter(None, (self.in_context, self.after_earlier_lines)), self.around.scope.prose
        return self.confirm_any(
            one for view in views for one in rates.mentioned(view, words, self.link.place)
        )

    def at_a_round_rate(self) -> Step | None:
        """The rate of interest may have been given elsewhere, in a question that is not printed."""
        for view in (self.after_earlier_lines, self.in_context.without_equations()):
            if view and (rate := rates.round_rate(view, self.link.place, self.inquiry)):
                return self.conditionally([(view.under(rate), (rate.given.text,))])
        return None

    def as_a_solution(self) -> Step | None:
        """A figure for the one letter of the equation before it is checked by putting it in."""
        view, before = self.after_earlier_lines, self.around.scope.line_before
        quoted = (
            [fact for fact in view.facts if fact.given.text == before.given.text] if view and before else []
        )
        if not (view and quoted and self.link.is_equation):
            return None
        step = rates.put_in(
            self.link.claim, replace(view, facts=(), put_in=(*view.put_in, *quoted)), self.inquiry
        )
        is_sure = all(fact.firm for fact in view.put_in) and (
            self.around.goes_on or solves_the_line_before(self.around.statement, self.around.scope)
        )
        return step if step and (is_sure or step.verdict in SOUND) else None

    def term_by_term(self) -> Step | None:
        """Sides that are linear in one unknown are right to their digits if each coefficient is."""
        view, last = self.in_context, self.around.scope.last_result
        if last and last.subject and self.link.first and last.value in view.claim.sides:  # it is restated
            sides = tuple(last.subject if side == last.value else side for side in view.claim.sides)
            view = replace(view, claim=replace(view.claim, sides=sides), put_in=(last,))
        made = features_of(view.claim)
        letters = {symbol for symbol in symbols(view.claim) if bare_name(symbol) in made.unknowns}
        if len(letters) != 1 or not (made.has_figures and self.link.is_equation):
            return None
        left, right = (figures.coefficients(side, *letters) for side in view.claim.sides)
        facts = tuple(fact for fact in view.facts if not features_of(fact.given.node).unknowns)
        steps = []
        for pair in zip(left, right, strict=True) if left and right else ():
            if not (step := self.inquiry.confirm(replace(view, claim=build.equation(*pair), facts=facts))):
                return None
            steps.append(step)
        origins = {text: at for step in steps for text, at in zip(step.givens, step.origins, strict=True)}
        reason = ("each coefficient is right to the digits printed",)
        step = Step(
            None, "=", None, Verdict.ROUNDED, reason, givens=tuple(origins), origins=tuple(origins.values())
        )
        return step if any(one.verdict is Verdict.ROUNDED for one in steps) else None

    def conditionally(
        self, views: Iterable[tuple[View, tuple[str, ...]]], *, patient: bool = False
    ) -> Step | None:
        for view, needs in views:
            if step := self.inquiry.confirm(view, patient=patient):
                stated = {
                    text: at for text, at in zip(step.givens, step.origins, strict=True) if text not in needs
                }
                step = replace(step, givens=tuple(stated), origins=tuple(stated.values()), proof=None)
                reason = ("it needs an assumption that is not declared",)
                return replace(step, verdict=Verdict.CONDITIONAL, needs=needs, reason=reason)
        return None

    def tacitly(self, failed: Step) -> Step | None:
        step = self.conditionally(alternatives.tacit_conditions(self.link, self.in_context))
        return step and replace(step, counterexample=failed.counterexample)

    def carried_forward(self) -> Step | None:
        for view, wrong in quoting.from_mistakes(self.link, self.around, self.in_context):
            step = self.confirm(view)
            if step and wrong.given.text in step.givens:
                reason = ("it follows rightly from an earlier mistake",)
                return replace(
                    step, verdict=Verdict.CONDITIONAL, reason=reason, proof=None, follows=wrong.mistake
                )
        return None

    def as_an_approximation(self) -> Step | None:
        """Where the words name a method, = may stand for ≈. Only one named for this formula refutes it."""
        words, model = (
            f"{self.around.sentence.words} {self.around.statement.words}",
            self.around.scope.unread_model,
        )
        named, view = method(words), self.in_context
        is_hinted = self.link.relation.sign == "=" and (
            says("approximation", f"{words} {model}") or method(model)
        )
        if not (named or is_hinted) or not self.link.is_equation:
            return None
        view = replace(view, claim=replace(view.claim, relations=(tree.Relation("approx"),)))
        stated = [Fact(Given(named, tree.Assumption(named), self.link.place), Source.NAMED)] if named else []
        step = self.inquiry.judge(view.under(*stated))
        return step if step.verdict in SOUND or (named and step.verdict is Verdict.REFUTED) else None

    def as_no_identity(self) -> Step | None:
        """Between formulas, ≠ warns that the equation fails in general, which one counterexample shows."""
        view = self.in_context
        if all(map(is_lone, view.claim.sides)):  # it is a hypothesis about two lives
            return None
        if self.link.relation.sign != "!=" or not all(
            features_of(side).quantities for side in view.claim.sides
        ):
            return None
        equation = replace(view, claim=replace(view.claim, relations=(tree.Relation("="),)))
        if view.is_algebra or not (example := self.inquiry.counterexample(equation)):
            return None
        view = replace(view, note="reading ≠ as saying that the sides can differ")
        return with_givens(Step(None, "!=", None, Verdict.PROVED, counterexample=example), view)

    def unless_equal(self) -> Step | None:
        """Authors write < where the sides are equal only at t = 0, or where nobody dies."""
        sign, view = self.link.relation.sign, self.in_context
        if sign not in ("<", ">") or features_of(view.claim).is_number:
            return None
        weaker = replace(view.claim, relations=(tree.Relation(f"{sign}="),))
        return self.conditionally([(replace(view, claim=weaker), ("the sides are not equal",))], patient=True)
