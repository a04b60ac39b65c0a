"""Gives each step of a statement its verdict, in the light of what the document has said."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from symlife.documents import wording
from symlife.documents.context import Fact, Source
from symlife.documents.parts import Habits
from symlife.documents.premises import Premises, fact_of, variations
from symlife.documents.readings import other_readings
from symlife.documents.shapes import is_law, makeup
from symlife.documents.standing import Evidence, Setting, Standing, standing
from symlife.documents.statements import Link, Statement, unreadable_step
from symlife.documents.text import Atlas
from symlife.documents.wording import Mood
from symlife.notation import tree
from symlife.steps import Place, Step, Verdict
from symlife.theory.givens import read_given

_SOUND = (Verdict.PROVED, Verdict.ROUNDED)
_FAVOURED = (
    *_SOUND,
    Verdict.CONDITIONAL,
    Verdict.REFUTED,
    Verdict.UNDECIDED,
    Verdict.UNREADABLE,
    Verdict.GIVEN,
)
_DRIFTED = "the sides are {0.left} and {0.right}, which may be no more than rounding along the way"
_EQUALITIES = ("=", ":=")
ROUNDING = Fraction(1, 1000)  # figures carried through a calculation may drift apart by this share


class Judge:
    def __init__(self, premises: Premises, atlas: Atlas, habits: Habits) -> None:
        self.habits = habits
        self._premises, self._atlas = premises, atlas

    def statement(self, setting: Setting) -> list[Step]:
        """Its steps; none if it is outside our subject. What it states is taken as given from here on."""
        statement = setting.statement
        if isinstance(statement.node, tree.Unread):
            return [unreadable_step(statement.node, statement.text, self._atlas)] * statement.is_ours
        links = [link for link in statement.links() if link.relation.sign != "~"]
        if not statement.is_ours:
            return self._outside(links, setting)
        steps: list[Step] = []
        anchor: Link | None = (
            None  # the first step that failed: its left side is the last one known to be good
        )
        for link in links:
            step = self._step(link, anchor, setting)
            steps.append(step)
            if link.relation.sign not in _EQUALITIES:
                anchor = None
            elif (
                not anchor
                and step.verdict not in (*_SOUND, Verdict.GIVEN)
                and not isinstance(link.left, tree.Unread)
            ):
                anchor = link
        self._learn(links, steps, setting)
        return list(_once(steps))

    def _outside(self, links: list[Link], setting: Setting) -> list[Step]:
        """Plain arithmetic is still checked, and a letter's value still noted."""
        if not self.habits.is_actuarial or not links:
            return []
        first, last = makeup(links[0].left), makeup(links[-1].right)
        steps = [self._step(link, None, setting) for link in links if makeup(link.chain).is_number]
        is_value = isinstance(links[0].left, tree.Symbol) and not first.quantities and not last.quantities
        if is_value and not last.is_wordy and all(link.relation.sign in _EQUALITIES for link in links):
            if last.is_number or first.indices:
                self._state(links[0].left, links[-1].right, links[0], setting, firm=len(links) == 1)
            if last.is_number and first.rates:
                steps.insert(0, self._plain(links[0], setting, Verdict.GIVEN, "it states a rate of interest"))
        return steps

    def _place(self, link: Link, statement: Statement) -> Place:
        return self._atlas.place(statement.text.origin(link.relation.span[0]))

    def _plain(self, link: Link, setting: Setting, verdict: Verdict, reason: str) -> Step:
        left, right = (None if isinstance(side, tree.Unread) else side for side in (link.left, link.right))
        return Step(
            left,
            link.relation.sign,
            right,
            verdict,
            (reason,),
            link.text,
            self._place(link, setting.statement),
        )

    def _step(self, link: Link, anchor: Link | None, setting: Setting) -> Step:
        statement = setting.statement
        unread = next((side for side in (link.right, link.left) if isinstance(side, tree.Unread)), None)
        step = (
            unreadable_step(unread, statement.text, self._atlas) if unread else self._verdict(link, setting)
        )
        if (
            anchor
            and step.verdict not in _SOUND
            and unread is not link.right
            and link.relation.sign in _EQUALITIES
        ):
            bridge = replace(link, left=anchor.left, texts=(anchor.texts[0], *link.texts[1:]))
            if bridged := self._proved(bridge, setting):
                line = self._place(anchor, statement).line
                return replace(bridged, reason=(f"compared with the side before the step at line {line}",))
        if step.verdict is Verdict.UNREADABLE:
            return self._by_other_reading(link, setting) or step
        return step

    def _facts(self, link: Link, setting: Setting) -> list[Fact]:
        statement, place = setting.statement, self._place(link, setting.statement)
        facts = self._premises.bearing_on(link.chain)
        for meanings in wording.assumptions(f"{link.relation.note} {statement.words}", yearly=True)[:1]:
            given, *alternatives = (read_given(meaning, place) for meaning in meanings)
            if all(fact.given.text not in meanings for fact in facts):
                facts = [
                    fact
                    for fact in facts
                    if fact.source is not Source.NAMED or fact.given.text not in wording.FRACTIONAL
                ]
                facts.append(Fact(given, Source.NAMED, alternatives=tuple(alternatives)))
        letters = makeup(link.chain).letters
        for bound in statement.ranges:
            if makeup(bound.node).letters & letters:
                facts.append(fact_of(bound.node, self._atlas.place(bound.text.origin()), Source.RANGE))
        return facts

    def _checked(self, link: Link, facts: list[Fact], setting: Setting, *, refute: bool = False) -> Step:
        step = self._premises.checker(facts).step(link.left, _claim(link).relations[0], link.right, refute)
        place = self._place(link, setting.statement)
        return self._premises.with_origins(replace(step, text=link.text, place=place), facts)

    def _proved(self, link: Link, setting: Setting) -> Step | None:
        """With no givens if possible, else with those in force, or with another view of them."""
        facts = self._facts(link, setting)
        declared = [fact for fact in facts if fact.source is Source.DECLARED]
        for view in (declared, *[facts] * (facts != declared), *variations(facts)):
            if self._premises.checker(view).proves(_claim(link)):
                step = self._checked(link, view, setting)
                if step.verdict in _SOUND:
                    return step
        return None

    def _verdict(self, link: Link, setting: Setting) -> Step:
        if link.first and any(fact.firm and fact.given.node == link.chain for fact in setting.scope.facts):
            return self._plain(link, setting, Verdict.GIVEN, "it repeats a given")
        if step := self._proved(link, setting) or self._by_other_reading(link, setting):
            return step
        rule = standing(link, setting)
        given = self._plain(link, setting, Verdict.GIVEN, rule.reason)
        if rule.is_given and rule.evidence is Evidence.NONE:
            return given
        steps = [self._unproved(candidate, rule, setting) for candidate in _candidates(link, self.habits)]
        step = min(steps, key=lambda step: _FAVOURED.index(step.verdict))
        return given if rule.is_given and step.verdict is Verdict.UNDECIDED else replace(step, text=link.text)

    def _by_other_reading(self, link: Link, setting: Setting) -> Step | None:
        for other, note in other_readings(link, self.habits):
            if step := self._proved(other, setting):
                return replace(step, text=link.text, reason=(note,))
        return None

    def _unproved(self, link: Link, rule: Standing, setting: Setting) -> Step:
        """Rounded or conditional if it can be; refuted if the evidence is what its standing asks for."""
        facts = self._facts(link, setting)
        may_refute = rule.evidence is not Evidence.NONE
        if rule.evidence is Evidence.FIGURES:
            firm = self._premises.checker([fact for fact in facts if fact.firm])
            is_fixed = firm.number(link.left) is not None and firm.number(link.right) is not None
            may_refute = is_fixed and not setting.scope.has_several_models
        step = self._checked(link, facts, setting, refute=may_refute)
        if self._premises.dropped_clash(facts):
            step = self._checked(link, facts := self._facts(link, setting), setting)
        if step.verdict in (Verdict.REFUTED, Verdict.UNDECIDED):
            for view in variations(facts):
                if (other := self._checked(link, view, setting)).verdict in (*_SOUND, Verdict.CONDITIONAL):
                    return other
        if step.verdict is Verdict.REFUTED and _is_drift(link, step):
            return self._plain(link, setting, Verdict.UNDECIDED, _DRIFTED.format(step.counterexample))
        is_excused = step.verdict is Verdict.REFUTED and rule.evidence is Evidence.REPAIR and not step.help
        if is_excused:
            return self._plain(link, setting, Verdict.UNDECIDED, f"it is false in general, but {rule.reason}")
        if step.verdict is Verdict.UNDECIDED and not may_refute and not self._premises.checker(facts).error:
            return replace(step, reason=(rule.reason,))
        return step

    def _learn(self, links: list[Link], steps: list[Step], setting: Setting) -> None:
        verdicts = [step.verdict for step in steps]
        if not links or all(verdict in _SOUND for verdict in verdicts) or Verdict.REFUTED in verdicts:
            return
        first, last = links[0], links[-1]
        if Verdict.UNREADABLE in verdicts and setting.is_supposed:
            setting.scope.unread_model = f"line {steps[0].place.line}"
        if any(link.relation.sign not in _EQUALITIES for link in links) and not makeup(last.right).is_number:
            return
        if len(links) > 1 and makeup(last.right).is_number and last.relation.sign in (*_EQUALITIES, "approx"):
            for link in links:  # in `a = b = 0.1` each lone symbol gets the value
                if isinstance(link.left, tree.Symbol | tree.Function) and not makeup(link.left).is_number:
                    self._state(link.left, last.right, last, setting, firm=setting.is_supposed)
        elif first.relation.sign not in _EQUALITIES:
            return
        elif verdicts[0] is Verdict.GIVEN:
            self._state(first.left, first.right, first, setting, firm=not setting.is_derived)
        elif makeup(last.right).is_number or is_law(first.left, last.right):
            self._state(first.left, last.right, last, setting, firm=False)

    def _state(self, left: tree.Node, right: tree.Node, link: Link, setting: Setting, *, firm: bool) -> None:
        if makeup(left).is_number:
            left, right = right, left
        chain, statement = tree.Chain((left, right), (tree.Relation("="),)), setting.statement
        if not makeup(chain).is_wordy and not wording.DENIES.search(setting.sentence):
            firm = firm and (statement.mood is not Mood.CONDITION or is_law(left, right))
            ranges = tuple(bound.node for bound in statement.ranges)
            self._premises.add_statement(chain, ranges, self._place(link, statement), firm=firm)


def _claim(link: Link) -> tree.Chain:
    return tree.Chain(
        (link.left, link.right), (tree.Relation("=" if link.relation.sign == ":=" else link.relation.sign),)
    )


def _once(steps: list[Step]) -> Iterator[Step]:
    """A side that cannot be read belongs to two steps, and is reported with the first."""
    for before, step in zip([None, *steps], steps, strict=False):
        if step.verdict is not Verdict.UNREADABLE or step != before:
            yield step


def _candidates(link: Link, habits: Habits) -> list[Link]:
    """In scanned text the likeliest reading is judged as well as the literal one."""
    return [*(other for other, _ in other_readings(link, habits)[:1] if habits.is_scanned), link]


def _is_drift(link: Link, step: Step) -> bool:
    """Whether figures differ by no more than rounding along the way could explain."""
    if not step.counterexample or not makeup(link.chain).has_figures:
        return False
    try:
        left, right = (Fraction(side) for side in (step.counterexample.left, step.counterexample.right))
    except ValueError:
        return False
    return abs(left - right) <= ROUNDING * abs(left)
