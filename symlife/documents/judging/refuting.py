"""Whether a step that no view confirms is a mistake, and how it is mended."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace
from fractions import Fraction

from symlife.checking.repairing.repairs import Repair
from symlife.checking.repairing.slips import Sides
from symlife.documents.context import Fact, Source
from symlife.documents.edits import edits_for
from symlife.documents.judging import alternatives, figures, quoting
from symlife.documents.judging.confirming import StepViews
from symlife.documents.judging.evidence import DEFINITIONS, Suspect
from symlife.documents.judging.views import Inquiry, View, has_our_meaning, with_givens
from symlife.documents.prose.assumptions import CFM, LAWS, assumptions
from symlife.documents.prose.roles import Role
from symlife.documents.shapes import (
    features_of,
    figures_in,
    is_lone,
    is_statistic,
    name_of,
    numbers_in,
    numeral,
    without_dots,
)
from symlife.notation import build, tree
from symlife.patterns import regex
from symlife.steps import Counterexample, Step, Unchecked, Verdict
from symlife.theory.givens.statements import read_given
from symlife.theory.reading.survey import symbols

_TOKEN = regex(r"\\[a-zA-Z]+|\d+|[^\s{}_^\\,]")
_SLIP = 2  # tokens
_RECENT = 12  # lines, within which a result surely belongs to the same model


@dataclass
class Refutation:
    """Each public method returns the step with its verdict, or None if the evidence is lacking."""

    views: StepViews
    suspect: Suspect
    sides: Sides  # those that no other step has confirmed
    _fixed: dict[View, bool] = field(default_factory=dict)
    _surely_fixed: View | None = None

    def __post_init__(self) -> None:
        self._link, self._around, self._inquiry = self.views.link, self.views.around, self.views.inquiry

    def confirmed(self, view: View, step: Step) -> Step | None:
        """The step has a counterexample in the view, which is not yet to say that it is a mistake."""
        suspect, claim = self.suspect, view.claim
        has_units = is_lone(self._link.left) and suspect.right.is_number and self.is_fixed(view)
        if excuse := _excuse(claim, step.counterexample, has_units=has_units):
            return self._excused(view, step, excuse)
        if _nearly_cancels(claim, step):
            return self._excused(view, step, "its figures may be rounded, and they nearly cancel")
        if other := self._under_a_named_model(view):
            return other
        is_fixed = suspect.both.is_number or self.is_fixed(view)
        if not is_fixed and quoting.wrong_figures_in(self._link, self._around):
            return None
        # A view that would clear it may have been cut short or lost in scanning: then only a repair will do.
        is_garbled = self._around.style.is_scanned and bool(suspect.both.indices)
        is_sure = suspect.both.is_number or not (self._inquiry.ran_out or is_garbled)
        is_evident = is_sure and (is_fixed or claim.relations[0].sign == "approx" or self._has_grounds(view))
        if not is_evident and self.views.is_about_figures and not self._follows_on(view):
            return None
        repair = self._repair(view, is_fixed=is_fixed and is_sure)
        if is_evident and not repair and self._has_doubtful_givens(view):
            return None
        return self._mended(step, view, repair) if is_evident or repair or self._is_impossible(view) else None

    def _under_a_named_model(self, view: View) -> Step | None:
        """A law in force may have lapsed where the words have since named another assumption."""
        ranges = tuple(fact for fact in view.facts if fact.source is Source.RANGE)
        return self.views.confirm_any(View(view.claim, (*ranges, named)) for named in self._rivals(view))

    def _rivals(self, view: View) -> list[Fact]:
        words = f"{self._around.scope.prose} {self._around.sentence.words}" * _has_a_law(view)
        return [Fact(read_given(name), Source.NAMED) for names in assumptions(words)[-2:] for name in names]

    def _has_doubtful_givens(self, view: View) -> bool:
        """Whether nothing ties the step to its givens, or the words name a rival to its law."""
        around = self._around
        if self._link.first and view.facts and not self._follows_on(view):
            is_untied = _has_a_law(view) and not (around.scope.is_example or around.is_derived)
            if is_untied or not around.is_actuarial:
                return True
        laws = (named for named in self._rivals(view) if named.given.text in LAWS)
        return any(self._inquiry.confirm(view.under(law)) or self._inquiry.clash for law in laws)

    def _excused(self, view: View, step: Step, excuse: str) -> Step | None:
        step = replace(step, verdict=Verdict.UNDECIDED, reason=(excuse,))
        if view is self.views.in_the_table and figures.is_as_tabulated(step.counterexample):
            step = replace(
                step,
                verdict=Verdict.ROUNDED,
                reason=("explained by the rounded figures of the printed table",),
            )
        return (
            None
            if self.suspect.is_new and step.verdict is Verdict.UNDECIDED
            else replace(step, counterexample=None)
        )

    def against_earlier_lines(self) -> Step | None:
        view = self.views.after_earlier_lines
        if not view or not all(fact.firm for fact in view.put_in):
            return None
        stated = {fact.given.node for fact in self.views.in_context.without_equations().facts}
        is_judged = not (view.put_in or self.views.is_about_figures) and stated >= {
            f.given.node for f in view.facts
        }
        if is_judged or not (self._follows_on(view) or self.is_fixed(view)):
            return None
        is_rearranged = any(map(self._is_the_line_before, view.facts))
        view, step = self.views.judge(view.as_algebra(has_our_meaning) if is_rearranged else view)
        return self.confirmed(view, step) if step.verdict is Verdict.REFUTED else None

    def against(self, working: View, *, is_fixed: bool = False) -> Step | None:
        """The working fixes both sides, and they differ."""
        self._surely_fixed = working if is_fixed else None
        if not self.is_fixed(working):
            return None
        step = self._inquiry.judge(working)
        return self.confirmed(working, step) if step.verdict is Verdict.REFUTED else None

    def _is_the_line_before(self, fact: Fact) -> bool:
        before = self._around.scope.line_before
        return before is not None and fact.given.text == before.given.text

    def _follows_on(self, view: View) -> bool:
        return self._around.goes_on and any(map(self._is_the_line_before, (*view.facts, *view.put_in)))

    def _has_grounds(self, view: View) -> bool:
        ground = self.suspect.ground
        if ground in ("arithmetic", "algebra"):
            return not view.put_in
        # What was left out, or made opaque, may be what the step rests on.
        return (
            bool(ground)
            and not (view.is_algebra or view.put_in)
            and set(self.views.in_context.facts) <= set(view.facts)
        )

    def _is_impossible(self, view: View) -> bool:
        """Whether no model at all satisfies it, as none does p + q = 2."""
        both, never = self.suspect.both, replace(view.claim, relations=(tree.Relation("!="),))
        is_plain = self._around.is_actuarial and self._link.is_equation and not both.unknowns
        has_units = is_lone(self._link.left) and (both.has_ages or both.has_figures)
        return (
            is_plain
            and self.suspect.right.is_number
            and not has_units
            and bool(self._inquiry.confirm(View(never)))
        )

    def is_fixed(self, view: View) -> bool:
        """Whether givens that surely hold here make both sides numbers, or known functions."""
        around, made, left = self._around, self.suspect.both, self._link.left
        if view is self._surely_fixed:
            return True
        if {"pi", "e"}.intersection(around.fresh_names(made)):  # a premium or an expense, maybe
            return False
        unstated = features_of(view.claim).quantities - {fact.subject for fact in view.facts}
        if any(map(is_statistic, unstated)) and not around.is_actuarial:  # its X need not be a lifetime
            return False
        if around.scope.has_several_models and not self._rests_on_recent_results(view):
            return False
        is_second = is_lone(left) and around.earlier_value(left) and not view.put_in  # it starts another case
        if self.suspect.is_new and (
            is_second or not (around.is_derived or around.scope.is_example or view.table)
        ):
            return False
        if view is self.views.in_the_table:
            return not made.unknowns
        if view not in self._fixed:
            firm = replace(view, facts=tuple(fact for fact in view.facts if fact.firm))
            has_law = any(fact.source is Source.LAW for fact in firm.facts)
            self._fixed[view] = all(
                features_of(side).is_number
                or any(
                    self._inquiry.number(firm, one) is not None
                    for one in dict.fromkeys([figures.at_a_point(side)] * has_law + [side])
                )
                for side in sorted(view.claim.sides, key=lambda side: -len(features_of(side).unknowns))
            )
        return self._fixed[view]

    def _rests_on_recent_results(self, view: View) -> bool:
        facts, here = (*view.facts, *view.put_in), self._link.place
        return bool(facts) and all(
            fact.source is Source.RESULT and (at := fact.given.place) and 0 <= here.line - at.line <= _RECENT
            for fact in facts
        )

    def miscopied(self) -> Step | None:
        """A long figure is one digit off what the givens or a table make it, so it was taken from them."""
        printed = self._link.right
        if not (isinstance(printed, tree.Number) and figures.is_long(printed)):
            return None
        for view in dict.fromkeys(
            [self.views.in_context, *(one for one in self._inquiry.asked if one.table)]
        ):
            if not (view.facts or view.table) or any(fact.subject == self._link.left for fact in view.facts):
                continue  # a second figure for a symbol may be a new datum
            repair = self._right_figure(view)
            if repair and figures.differ_in_one_digit(printed, repair.claim.sides[1]):
                step = self._inquiry.judge(view)
                is_wrong = step.verdict is Verdict.REFUTED and not _excuse(view.claim, step.counterexample)
                return self._mended(step, view, repair) if is_wrong else None
        return None

    def slip(self, view: View) -> Step | None:
        """Without a full verdict, a counterexample still decides, with a repair or a sure ground."""
        repair = self._repair(view, is_fixed=False)
        against = repair.against if repair else None
        if not repair and self.suspect.ground == DEFINITIONS and self._has_grounds(view):
            against = self._inquiry.counterexample(view)
        if not against or _excuse(view.claim, against):
            return None
        reason = ", ".join(filter(None, ("this does not hold", view.note)))
        step = Step(None, self._link.relation.sign, None, Verdict.REFUTED, (reason,), counterexample=against)
        return self._mended(with_givens(step, view), view, repair)

    def slip_in_any_view(self, found: Step | Unchecked) -> Step | None:
        """One edit proves it, in general or in a view in which it was tried. This has its own allowance."""
        around, link = self._around, self._link
        is_given = isinstance(found, Step) and found.verdict is Verdict.GIVEN
        if link.claim.relations[0].sign != "=" or self.suspect.objection or (is_given and around.is_supposed):
            return None
        made = self.suspect.both
        if self.views.is_about_figures and (made.has_figures or made.has_ages or made.unknowns):
            return None  # another basis may give other figures
        views = list(filter(self._may_accuse, self._inquiry.asked))
        # What is new, or is said of a symbol for the second time, may well differ from what went before.
        if not around.goes_on and (is_given or (link.first and link.left in around.scope.subjects)):
            views = [view for view in views if view == _in_general(view) and not view.put_in]
        self._inquiry = Inquiry(self._inquiry.timeout)
        views = sorted(views, key=lambda view: view.without_equations() is not view)  # the quick ones first
        first = list(map(_in_general, views[:1]))
        if self.suspect.left.quantities == self.suspect.right.quantities:
            first = [*(view.as_algebra(has_our_meaning) for view in first), *first]
        for view in dict.fromkeys((*first, *views)):
            if not self._inquiry.ran_out and _is_mendable(view) and (step := self.slip(view)):
                return step
        return None

    def _may_accuse(self, view: View) -> bool:
        """One coefficient of the step may not. Nor may a figure that was guessed, or can have lapsed."""
        is_changed = view.put_in or view.note or view.is_algebra
        is_whole = is_changed or features_of(view.claim).unknowns == self.suspect.both.unknowns
        data = [fact for fact in view.facts if numeral(fact.value) and fact.source is Source.STATED]
        scope = self._around.scope
        stated = {fact.given.text for fact in (*scope.facts, *scope.results)} if scope.is_example else set()
        return bool(is_whole) and all(fact.given.text in stated for fact in data)

    def slip_in_a_series(self, view: View) -> Step | None:
        """The dots cannot be read, and one edit of a term that is shown makes a series that is proved."""
        left, right = view.claim.sides
        is_series = isinstance(right, tree.Plus) and tree.Dots() in right.terms
        if not (is_series and is_lone(left) and self._link.relation.sign == "="):
            return None
        if not (repair := self._inquiry.repair(view, (False, True))):
            return None
        shown = build.equation(without_dots(right), without_dots(repair.claim.sides[1]))
        step = self._inquiry.judge(replace(view, claim=shown))
        step = replace(step, reason=("the terms that are shown are not those of the series",))
        return self._mended(step, view, repair) if step.verdict is Verdict.REFUTED else None

    def unless_meant(self, view: View, step: Step) -> Step:
        """A constant force lets any age stand for another. Where none is hinted at, that is no excuse."""
        scope, suspect = self._around.scope, self.suspect
        is_law = any(need.startswith(LAWS) for need in step.needs)
        is_yearly = not scope.is_about_fractions and all(need.startswith(CFM) for need in step.needs)
        if not (is_law or is_yearly) or not (repair := self._repair(view, is_fixed=False)):
            return step
        # One who relies on it writes fewer ages than the general formula has.
        is_stray = len(ages := _ages(view.claim)) > 1 and _ages(repair.claim) <= ages
        if not is_stray and any(need.startswith(scope.unsaid) for need in step.needs):
            return step
        step = self._mended(step, view, repair)
        data = (fact for fact in scope.facts if fact.source is Source.STATED and numeral(fact.value))
        is_by_age = (
            scope.table or scope.standard_table or any(features_of(f.given.node).has_ages for f in data)
        )
        is_assumed = suspect.is_new and self._around.statement.role is not Role.DEFINED
        may_be_constant = scope.is_example and suspect.both.has_ages and not is_by_age
        may_be_meant = scope.unread_model or is_assumed or may_be_constant
        if (may_be_meant and not is_stray) or not suspect.right.quantities:
            return step
        reason = f"this does not hold, unless {step.needs[-1]} is meant"
        return replace(step, verdict=Verdict.REFUTED, reason=(reason,), needs=())

    def _repair(self, view: View, *, is_fixed: bool) -> Repair | None:
        """An edit of a side that may be wrong: a slip in the working, or else the figure at its end."""
        tacit = (one for one, needs in alternatives.tacit_conditions(self._link, view) if "<" in needs[0])
        left, right = (not (is_fixed and (numeral(side) or is_lone(side))) for side in view.claim.sides)
        sides = self.sides[0] and left, self.sides[1] and right
        copied = next((fact.given.node for fact in view.facts if self._is_the_line_before(fact)), None)
        repair = self._inquiry.repair(next(tacit, view), sides, copied) if any(sides) else None
        if repair and (self._is_a_coincidence(view, repair) or not _is_small(view.claim, repair.claim)):
            repair = None
        return repair or (self._right_figure(view) if is_fixed else None)

    def _is_a_coincidence(self, view: View, repair: Repair) -> bool:
        """Two data may look alike, and a letter that the edit drops may have a value that we do not know."""
        is_datum = self.suspect.is_new and any(
            fact.given.node == repair.claim for fact in self._around.scope.facts
        )
        written, mended = features_of(view.claim), features_of(repair.claim)
        drops_a_term = _operands(repair.claim) < _operands(view.claim)
        if drops_a_term and self._link.first and not self.suspect.ground:
            return True  # nobody adds a term or a factor by a slip
        is_apart = self._link.first and not self._around.goes_on and written.unknowns
        is_restated = any(fact.source in (Source.STATED, Source.RESULT) for fact in view.facts)
        if is_apart and is_restated and figures_in(view.claim) - figures_in(repair.claim):
            return True  # the next part of a question may have another amount
        if view.note and self._undoes_a_reading(view, repair):
            return True
        if not self._around.is_actuarial:
            return is_datum or drops_a_term or mended.letters != written.letters
        return (
            is_datum
            or bool(written.unknowns - mended.unknowns - _opaque(view.claim))
            or (drops_a_term and self.suspect.varies)
        )

    def _undoes_a_reading(self, view: View, repair: Repair) -> bool:
        """Whether it changes a symbol that we supplied, or drops a letter of the author's to suit one."""
        written = set(symbols(self._link.claim))
        supplied, scripts = set(symbols(view.claim)) - written, {(one.sub, one.left) for one in written}
        changed = supplied - set(symbols(repair.claim))
        drops_a_letter = (
            bool(supplied) and features_of(repair.claim).letters < features_of(view.claim).letters
        )
        return drops_a_letter or any((one.sub, one.left) not in scripts or one.args for one in changed)

    def _right_figure(self, view: View) -> Repair | None:
        """The number that should have been printed, to as many places."""
        working, printed = view.claim.sides
        value = self._inquiry.number(view, working) if isinstance(printed, tree.Number) else None
        if not (isinstance(printed, tree.Number) and isinstance(value, Fraction)):
            return None
        figure = tree.Number(round(value, printed.places), printed.places)
        claim = replace(view.claim, sides=(working, figure))
        is_right = figure.value > 0 and self._inquiry.confirm(replace(view, claim=claim))
        return Repair(("it is right with ", figure, " in place of ", printed), claim) if is_right else None

    def _mended(self, step: Step, view: View, repair: Repair | None) -> Step:
        if not repair:
            return step
        if self._around.style.is_scanned and _primes(repair.claim) > _primes(view.claim):
            reread = replace(view, claim=repair.claim, note="reading a prime where one may have been lost")
            doubt = Step(None, step.relation, None, reason=("a prime may have been lost in scanning",))
            return self._inquiry.confirm(reread) or doubt
        edits = edits_for(self._link, self._around.statement, view.claim, repair.claim)
        return replace(step, help=repair.words, edits=edits)


def _excuse(claim: tree.Chain, found: Counterexample | None, *, has_units: bool = False) -> str:
    """Two functions may well be close at one point, and no whole number in a formula has been rounded."""
    has_roundings = any(one.places for one in numbers_in(claim)) or any(map(numeral, claim.sides))
    is_exact = features_of(claim).indices and not has_roundings
    return "" if is_exact else figures.excuse(claim, found, has_units=has_units)


def _nearly_cancels(claim: tree.Chain, step: Step) -> bool:
    """Against 0 there is no share by which to measure a gap, so the largest decimal gives the scale."""
    found, decimals = step.counterexample, [one.value for one in numbers_in(claim) if one.places]
    try:
        gap, other = (
            sorted(abs(Fraction(side)) for side in (found.left, found.right))[::-1] if found else (1, 1)
        )
    except ValueError:
        return False
    return other == 0 and gap <= figures.DRIFT * max(decimals, default=0)


def _in_general(view: View) -> View:
    """Without data, laws and equations, under which a counterexample is slow to find."""
    kept = (Source.DECLARED, Source.RANGE, Source.NAMED)
    facts = tuple(fact for fact in view.facts if fact.source in kept and fact.given.text not in LAWS)
    return replace(view, facts=facts, table=None)


def _is_mendable(view: View) -> bool:
    """No edit proves a bare figure, or accounts for a letter that stands once and that no given has."""
    made, sides = features_of(view.claim), view.claim.sides
    if view.claim.relations[0].sign != "=" or (any(map(numeral, sides)) and any(map(is_lone, sides))):
        return False
    if any(fact.source in (Source.NAMED, Source.DECLARED) and not fact.is_fractional for fact in view.facts):
        return True
    stated = frozenset[str]().union(*(features_of(fact.given.node).unknowns for fact in view.facts))
    letters, open_names = Counter(one.name for one in symbols(view.claim)), made.unknowns - stated - {"mu"}
    return all(letters[one.name] > 1 for one in symbols(view.claim) if name_of(one) in open_names)


def _operands(node: tree.Node) -> int:
    """How many terms and factors it has, outside scripts, exponents and limits."""
    if isinstance(node, tree.Power | tree.BigOperator):
        return _operands(node.base if isinstance(node, tree.Power) else node.body)
    is_compound = isinstance(node, tree.Chain | tree.Plus | tree.Times | tree.Quotient | tree.Minus)
    return sum(map(_operands, tree.children(node))) if is_compound else 1


def _ages(claim: tree.Node) -> set[tree.Node]:
    subscripts = (symbol.sub for symbol in symbols(claim) if symbol.sub)
    ages = (sub.parts[0] if isinstance(sub, tree.Joint) else sub for sub in subscripts)
    return {age.part if isinstance(age, tree.Ranked) else age for age in ages}


def _has_a_law(view: View) -> bool:
    return any(fact.source is Source.LAW for fact in view.facts)


def _opaque(node: tree.Node) -> set[str]:
    return {part.text for part in tree.walk(node) if isinstance(part, tree.Words)}


def _is_small(claim: tree.Node, mended: tree.Node) -> bool:
    """One opaque part can be put for any other, which is a slip only if they are written nearly alike."""
    old, new = _opaque(claim), _opaque(mended)
    return all(any(_tokens_apart(one, other) <= _SLIP for other in new) for one in old - new)


def _tokens_apart(one: str, other: str) -> int:
    first, second = (Counter(_TOKEN.findall(text)) for text in (one, other))
    return max((first - second).total(), (second - first).total())


def _primes(claim: tree.Node) -> int:
    return sum(symbol.primes for symbol in symbols(claim))
