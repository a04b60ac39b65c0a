"""Takes a chain link by link, so that a mistake is reported once, and notes what the chain states."""

from __future__ import annotations

from dataclasses import dataclass, replace

from symlife.documents.context import Fact, Source, fact_of
from symlife.documents.edits import extent_of
from symlife.documents.judging.quoting import figures_put_in
from symlife.documents.judging.step_check import ANOTHER_SUBJECT, StepCheck
from symlife.documents.judging.views import SOUND
from symlife.documents.meanings import includes_an_amount, key_of, with_own
from symlife.documents.premises import Premises
from symlife.documents.prose.roles import Role
from symlife.documents.shapes import (
    compares_lives,
    features_of,
    is_law,
    is_lone,
    is_name,
    is_statistic,
    numeral,
)
from symlife.documents.statements import Link, unreadable_step
from symlife.documents.surroundings import Surroundings
from symlife.notation import build, tree
from symlife.notation.tree import Node
from symlife.steps import Place, Step, Unchecked, Verdict

Finding = Step | Unchecked

_MOST_FORMULAS = 20
_MOST_RESULTS = 20


def _verdict(finding: Finding) -> Verdict | None:
    return finding.verdict if isinstance(finding, Step) else None


def _starts_with_its_value(first: Node, last: Node) -> bool:
    if features_of(last).is_number:
        return bool(numeral(first) and not numeral(last))
    return features_of(first).is_number


@dataclass
class Argument:
    """One statement, and what has been found of each of its links so far."""

    around: Surroundings
    premises: Premises
    timeout: float

    def __post_init__(self) -> None:
        self._links = self.around.statement.links()
        self._found: list[Finding] = []
        self.conclusion: Fact | None = None  # what it arrives at, unless that holds in general
        self._break: int | None = None  # the first link that failed: its left side is the last good one
        self._gaps: set[int] = set()  # the links that are open, and that no later link has bridged

    def findings(self) -> list[tuple[Place, Finding]]:
        """One for each relation sign, with the place of that sign."""
        statement = self.around.statement
        if isinstance(statement.node, tree.Unread):
            step = unreadable_step(statement.node, statement.text, statement.atlas)
            return [(step.place, step)] if statement.is_actuarial else []
        for index, link in enumerate(self._links):
            self._found.append(self._finding(link))
            if self._break is not None and link.is_equation and _verdict(self._found[index]) not in SOUND:
                self._bridge(self._break, index)
            self._note_break(index)
            if self._is_open(index):
                self._gaps.add(index)
        resting = [self._on_open_claims(one) for one in self._found]
        self._gaps |= {index for index, one in enumerate(resting) if one is not self._found[index]}
        if self._links:
            self._learn()
        opening = statement.atlas.place(statement.opening)
        return [
            (
                link.place,
                replace(one, extent=extent_of(link, statement), opening=opening)
                if isinstance(one, Step)
                else one,
            )
            for link, one in zip(self._links, resting, strict=True)
        ]

    def _is_open(self, index: int) -> bool:
        """An unchecked first link says what a name or a mean stands for, as a given does."""
        found = self._found[index]
        if isinstance(found, Unchecked):
            is_named = index == 0 and (is_name(left := self._links[0].left) or is_statistic(left))
            return not is_named or (found.reason == ANOTHER_SUBJECT and bool(numeral(self._links[0].right)))
        return found.verdict in (Verdict.UNDECIDED, Verdict.UNREADABLE) or bool(found.needs)

    def _on_open_claims(self, found: Finding) -> Finding:
        """What follows from a claim that was not established holds only if that does."""
        if isinstance(found, Unchecked) or found.verdict not in SOUND:
            return found
        if not (doubtful := self.around.open_givens(found)):
            return found
        reason = ("it follows from an earlier claim that is not established",)
        return replace(
            found, verdict=Verdict.CONDITIONAL, reason=reason, proof=None, needs=(", ".join(doubtful),)
        )

    def _check(self, link: Link, *, from_a_good_side: bool = False) -> StepCheck:
        return StepCheck(link, self.around, self.premises, self.timeout, (not from_a_good_side, True))

    def _finding(self, link: Link) -> Finding:
        statement = self.around.statement
        if link.relation.sign == "~":
            return Unchecked(link.place, link.text, "∼ states no equation")
        if tree.Dots() in (link.left, link.right):
            return Unchecked(link.place, link.text, "one side is left out")
        unread = next((side for side in (link.right, link.left) if isinstance(side, tree.Unread)), None)
        if not unread:
            return self._check(link, from_a_good_side=self._is_after_a_good_side).outcome()
        if step := self._check(link).rereading():
            return step
        if not statement.is_actuarial or (unread is link.left and not link.first):
            return Unchecked(link.place, link.text, f"one side cannot be read: {unread.message}")
        return unreadable_step(unread, statement.text, statement.atlas)

    @property
    def _is_after_a_good_side(self) -> bool:
        """A side that was taken from a definition may have copied a slip in that."""
        if not self._found or _verdict(self._found[-1]) not in SOUND:
            return False
        left, right = map(features_of, self._links[len(self._found) - 1].claim.sides)
        return left.unknowns <= right.unknowns or not right.quantities

    def _note_break(self, index: int) -> None:
        link, verdict = self._links[index], _verdict(self._found[index])
        if not link.is_equation:
            self._break = None
        elif verdict not in (*SOUND, Verdict.GIVEN) and not isinstance(link.left, tree.Unread):
            is_still_broken = (
                self._break is not None and _verdict(self._found[self._break]) is Verdict.REFUTED
            )
            self._break = self._break if is_still_broken or link.left == tree.Dots() else index

    def _bridge(self, start: int, end: int) -> None:
        """The side before a failed link may be the bad one, so the link is tried from the last good side."""
        first, link = self._links[start], self._links[end]
        before, found = self._found[start], self._found[end]
        if isinstance(link.right, tree.Unread | tree.Dots) or (first.left == link.right and end > start + 1):
            return
        check = self._check(
            replace(link, left=first.left, first=first.first, texts=(first.texts[0], *link.texts[1:])),
            from_a_good_side=True,
        )
        is_second = _verdict(before) is _verdict(found) is Verdict.REFUTED
        is_unseen = isinstance(found, Unchecked) and _verdict(before) in (None, Verdict.UNREADABLE)
        other = check.outcome() if is_second or is_unseen else check.confirmation()
        if isinstance(other, Step) and other.verdict in SOUND:
            self._found[end] = replace(other, reason=("compared with the last side that is not in doubt",))
            self._break = None
            self._gaps -= set(range(start, end))
            if isinstance(found, Step) and found.verdict is Verdict.REFUTED and not is_second:
                self._found[start] = self._blamed(first, found) if end == start + 1 else before
                self._found[end] = self._found[end] if end == start + 1 else found
        elif is_unseen and isinstance(other, Step) and other.verdict is Verdict.REFUTED and other.help:
            self._found[end] = other
        elif is_second and other and _verdict(other) is not Verdict.REFUTED:
            reason = ("it starts from a side that is wrong",)
            is_conditional = _verdict(other) is Verdict.CONDITIONAL
            doubtful = Step(
                link.left, link.relation.sign, link.right, reason=reason, text=link.text, place=link.place
            )
            self._found[end] = other if is_conditional else doubtful

    def _blamed(self, link: Link, refuted: Step) -> Step:
        """The sides on either hand of this one agree, and it differs from the second."""
        edits = (
            refuted.edits
            if all(edit.extent.start.line <= refuted.place.line for edit in refuted.edits)
            else ()
        )
        is_mended = not numeral(refuted.right or build.ZERO) or "right with" not in str(refuted.help[:1])
        return replace(
            refuted,
            left=link.left,
            right=link.right,
            text=link.text,
            place=link.place,
            reason=("the right side differs from the sides before and after it, which agree",),
            counterexample=None,
            help=refuted.help if is_mended else (),
            edits=edits if is_mended else (),
        )

    # What the chain states.

    def _learn(self) -> None:
        around, links, verdicts = self.around, self._links, list(map(_verdict, self._found))
        scope, first, last = around.scope, links[0], links[-1]
        scope.subjects |= {first.left}
        for step in (one for one in self._found if isinstance(one, Step)):
            if step.verdict is Verdict.CONDITIONAL and first.is_equation and not step.help:
                scope.unsaid += tuple(need.partition(",")[0] for need in step.needs)
            scope.is_law_confirmed |= step.verdict in SOUND and any(
                law.given.text in step.givens for law in around.laws
            )
        opening = self._found[0]
        is_false = _verdict(opening) is Verdict.UNDECIDED and (
            compares_lives(features_of(first.left), features_of(first.right))
            or is_law(first.left, first.right)
        )
        if is_false or (Verdict.UNREADABLE in verdicts and around.is_supposed):
            scope.unread_model = scope.unread_model or "an earlier formula"  # what follows may be built on it
        if (
            around.sentence.is_denied
            or around.statement.is_one_case
            or not all(link.is_equation for link in links)
        ):
            return
        if verdicts[0] is Verdict.PROVED and is_law(first.left, first.right) and self._spells_out(first):
            self._state(first.left, first.right, first, firm=True)
        for link, verdict in zip(links, verdicts, strict=True):
            if verdict is Verdict.GIVEN:
                self._take_as_given(link, last.right)
        is_recursive = features_of(first.left).unknowns & features_of(first.right).unknowns
        if (
            verdicts[0] is None
            and is_name(first.left)
            and not (is_recursive or features_of(last.right).is_number)
        ):
            self._state(first.left, first.right, first, firm=False)
        if verdicts != [Verdict.GIVEN] or not is_lone(first.left) or not features_of(first.right).is_number:
            self._note_result()
        elif around.statement.role is not Role.CONDITION:  # it may lapse as a given, and still be quoted
            datum = fact_of(first.claim, first.place, Source.STATED)
            self._remember(replace(datum, subject=first.left, firm=scope.is_example))

    def _spells_out(self, link: Link) -> bool:
        """Whether this is the formula of a law that has only been named so far."""
        parameters = self.around.parameters
        return not self.around.laws and bool(parameters) and features_of(link.right).unknowns == parameters

    def _take_as_given(self, link: Link, end: Node) -> None:
        around, left = self.around, link.left
        firm = not around.is_derived
        if figures := figures_put_in(left, link.right):
            for symbol, figure in figures.items():
                if not around.earlier_value(symbol):
                    self._state(symbol, figure, link, firm=False)
        elif (
            is_lone(left)
            and features_of(end).is_number
            and (around.is_supposed or is_lone(link.right) or link.right is end)
        ):
            self._state(left, end, link, firm=firm)  # in `a = b = 0.1` each lone symbol gets the value
        else:
            self._state(left, link.right, link, firm=firm)

    def _state(self, left: Node, right: Node, link: Link, *, firm: bool, is_open: bool = False) -> None:
        around = self.around
        left, right = (
            (right, left)
            if features_of(left).is_number or (is_name(right) and not is_lone(left))
            else (left, right)
        )
        chain = build.equation(left, right)
        ours, theirs, made = features_of(left), features_of(right), features_of(chain)
        if made.is_number or any(isinstance(part, tree.Unread) for part in tree.walk(chain)):
            return
        if ours.is_random and not ours.unknowns:
            return
        if (
            ours.quantities
            and theirs.quantities
            and ours.indices - theirs.indices
            and theirs.indices - ours.indices
        ):
            return  # a letter was miswritten, for no model ties a function of t to one of u
        is_aside = around.statement.role is Role.CONDITION or (
            theirs.is_number and not (around.is_supposed or around.scope.is_example or made.quantities)
        )
        self.premises.add_statement(
            chain,
            link.place,
            ranges=tuple(bound.node for bound in around.statement.ranges),
            firm=firm,
            passing=is_aside and not is_law(left, right),
            is_open=is_open,
        )

    def _remember(self, equation: Fact) -> None:
        scope = self.around.scope
        kept = (fact for fact in scope.results[-_MOST_RESULTS:] if fact.given.node != equation.given.node)
        scope.results = (*kept, equation)

    def _note_result(self) -> None:
        """What the chain arrived at, right or wrong, is there for later steps to quote."""
        around, scope = self.around, self.around.scope
        sides = [side for side in around.statement.sides if not isinstance(side, tree.Unread | tree.Dots)]
        steps = [one for one in self._found if isinstance(one, Step)]
        if len(sides) < 2 or sides[-1] is not self._links[-1].right:
            return
        subject, value = (
            (sides[-1], sides[0]) if _starts_with_its_value(sides[0], sides[-1]) else (sides[0], sides[-1])
        )
        if not features_of(value).is_number and (figure := next(filter(numeral, sides[1:]), None)):
            subject, value = value, figure
        is_stated = _verdict(self._found[0]) in (None, Verdict.GIVEN)
        if is_stated and isinstance(subject, tree.Symbol) and includes_an_amount(subject, sides[1]):
            scope.own |= {key_of(subject)}
            subject = with_own(subject, scope.own)
        wrong = next((step for step in steps if step.follows or step.verdict is Verdict.REFUTED), None)
        mistake = (wrong.follows or wrong.place) if wrong and (self._break is not None) else None
        is_sound = len(steps) == len(self._found) and all(step.verdict in SOUND for step in steps)
        is_identity = is_sound and not any(step.givens for step in steps)
        if is_identity or (features_of(subject).is_number and not mistake):
            return
        result = replace(
            fact_of(build.equation(subject, value), self._links[-1].place, Source.RESULT),
            subject=subject,
            is_rounded=any(step.verdict is Verdict.ROUNDED for step in steps),
            mistake=mistake,
            is_open=bool(self._gaps) and not mistake,
        )
        is_given = _verdict(self._found[0]) is Verdict.GIVEN
        self.conclusion = replace(result, source=Source.STATED, firm=is_given)
        used = {text for step in steps for text in step.givens}
        is_passing = any(fact.passing and fact.given.text in used for fact in scope.facts)
        if mistake:
            scope.results = ()
        elif not (is_passing or around.statement.role is Role.CONDITION or around.statement.ranges):
            self._remember(result)
        if is_lone(subject) or is_name(subject):
            others = [fact for fact in scope.formulas[-_MOST_FORMULAS:] if fact.subject != subject]
            is_formula = not (mistake or features_of(value).is_number or subject in tree.walk(value))
            # What was proved can be proved again, and under its own ranges.
            scope.formulas = (*others, *[result] * (is_formula and not (is_sound or around.statement.ranges)))
        if wrong and (side := wrong.right) and len(features_of(side).quantities) == 1 and numeral(value):
            bad = fact_of(build.equation(side, value), wrong.place, Source.RESULT)  # it may be solved next
            self.premises.add_result(replace(bad, subject=side, mistake=wrong.follows or wrong.place))
        if mistake or features_of(value).is_number:
            self.premises.add_result(result)
        elif (
            is_law(subject, value)
            and not any(law.firm for law in around.laws)
            and not is_sound
            and around.is_actuarial
        ):
            self._state(subject, value, self._links[-1], firm=False, is_open=result.is_open)
        # What the premises prove adds nothing to them.
        adds_nothing = any(step.needs for step in steps) or (
            is_sound and not features_of(result.given.node).unknowns
        )
        if (
            not adds_nothing
            and not (is_lone(subject) and numeral(value))
            and not features_of(subject).is_number
        ):
            scope.line_before = result
        elif scope.line_before and scope.line_before.subject == subject:
            scope.line_before = None
