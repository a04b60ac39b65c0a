"""Takes a chain step by step, so that a fault is reported once, and notes what the chain states."""

from __future__ import annotations

from dataclasses import replace

from symlife.deadline import time_limit
from symlife.documents import wording
from symlife.documents.premises import Premises
from symlife.documents.shapes import is_law, makeup
from symlife.documents.standing import Surroundings
from symlife.documents.statements import Link
from symlife.documents.trial import SOUND, Trial
from symlife.documents.wording import Mood
from symlife.notation import build, tree
from symlife.notation.tree import Node
from symlife.steps import Step, Verdict


def judged(around: Surroundings, premises: Premises) -> list[Step]:
    """The steps of a statement; none if it is outside our subject."""
    statement = around.statement
    if isinstance(statement.node, tree.Unread):
        return [statement.unreadable(statement.node)] if statement.is_ours else []
    links = [link for link in statement.links() if link.relation.sign != "~"]
    if not links or not statement.is_ours:
        return _outside(links, around, premises) if links and around.habits.is_actuarial else []
    steps: list[Step] = []
    fault = None  # the first step that failed: its left side is the last one known to be good
    for link in links:
        step = _step(Trial(link, around, premises), fault)
        if step.verdict is not Verdict.UNREADABLE or step not in steps:  # a bad side is in two steps
            steps.append(step)
        if not link.is_equation:
            fault = None
        elif step.verdict not in (*SOUND, Verdict.GIVEN) and not isinstance(link.left, tree.Unread):
            fault = fault or link
    _learn(links, [step.verdict for step in steps], around, premises)
    return steps


def _step(trial: Trial, fault: Link | None) -> Step:
    link = trial.link
    unread = next((side for side in (link.right, link.left) if isinstance(side, tree.Unread)), None)
    with time_limit(trial.premises.timeout):
        if fault and link.is_equation and unread is not link.right and fault.left != link.right:
            bridge = replace(link, left=fault.left, texts=(fault.texts[0], *link.texts[1:]))
            if step := replace(trial, link=bridge).proof():
                return replace(
                    step, reason=(f"compared with the side before line {fault.place.line}'s step",)
                )
        if unread:
            return trial.reread() or trial.around.statement.unreadable(unread)
        return trial.verdict()


def _outside(links: list[Link], around: Surroundings, premises: Premises) -> list[Step]:
    """Plain arithmetic is still checked, and a letter's value still noted."""
    steps = [_step(Trial(link, around, premises), None) for link in links if makeup(link.chain).is_number]
    name, value = links[0].left, links[-1].right
    is_value = makeup(value).is_number or (makeup(name).indices and not makeup(value).quantities)
    if isinstance(name, tree.Symbol) and is_value and all(link.is_equation for link in links):
        _state(name, value, links[0], around, premises, firm=len(links) == 1)
        if makeup(name).rates:
            steps.insert(
                0, Trial(links[0], around, premises).plain(Verdict.GIVEN, "it is a rate of interest")
            )
    return steps


def _learn(links: list[Link], verdicts: list[Verdict], around: Surroundings, premises: Premises) -> None:
    """A result that could not be confirmed is taken on trust, so that the steps built on it can be."""
    first, last = links[0], links[-1]
    if Verdict.UNREADABLE in verdicts and around.is_supposed:
        around.scope.unread_model = f"line {first.place.line}"
    if all(verdict in SOUND for verdict in verdicts) or Verdict.REFUTED in verdicts:
        return
    if any(not link.is_equation and link.relation.sign != "approx" for link in links):
        return
    has_value = makeup(last.right).is_number
    if has_value and len(links) > 1:
        for link in links:  # in `a = b = 0.1` each lone symbol gets the value
            if isinstance(link.left, tree.Symbol | tree.Function) and not makeup(link.left).is_number:
                _state(link.left, last.right, link, around, premises, firm=around.is_supposed)
    elif first.is_equation and verdicts[0] is Verdict.GIVEN:
        _state(first.left, first.right, first, around, premises, firm=not around.is_derived)
    elif has_value or (is_law(first.left, last.right) and not around.laws):
        _state(first.left, last.right, last, around, premises, firm=False)


def _state(
    left: Node, right: Node, link: Link, around: Surroundings, premises: Premises, *, firm: bool
) -> None:
    chain = build.equation(right, left) if makeup(left).is_number else build.equation(left, right)
    if makeup(chain).is_wordy or makeup(chain).is_number or wording.DENIES.search(around.sentence):
        return
    mood, is_model = around.statement.mood, is_law(left, right)
    is_aside = mood is Mood.CONDITION or (not around.is_supposed and not makeup(chain).quantities)
    premises.add_statement(
        chain,
        link.place,
        ranges=tuple(bound.node for bound in around.statement.ranges),
        firm=firm and (mood is not Mood.CONDITION or is_model),
        passing=is_aside and not is_model,
    )
