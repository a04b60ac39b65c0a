"""Takes a chain step by step, so that a fault is reported once, and notes what the chain states."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from symlife.allowance import OutOfWork, allowed, on_the_clock
from symlife.documents.premises import Premises
from symlife.documents.shapes import figures_in, is_law, is_lone, makeup, relates_distributions
from symlife.documents.standing import Surroundings
from symlife.documents.statements import Link
from symlife.documents.trial import SOUND, Trial
from symlife.documents.wording import Mood
from symlife.notation import build, tree
from symlife.notation.tree import Node
from symlife.steps import Step, Verdict

PATIENCE = 0.25  # the share of the time limit that a step gets, when nobody asked for that step to be checked


def judged(around: Surroundings, premises: Premises) -> list[Step]:
    """The steps of a statement; none if it is outside our subject."""
    statement = around.statement
    if isinstance(statement.node, tree.Unread):
        return [statement.unreadable(statement.node)] if statement.is_ours else []
    links = [link for link in statement.links() if link.relation.sign != "~"]
    if not links or not (
        statement.is_ours or (around.habits.is_actuarial and relates_distributions(statement.node))
    ):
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
            fault = fault if fault and fault.verdict is Verdict.REFUTED else _Fault(link, step.verdict)
        if step.verdict is Verdict.REFUTED:
            around.scope.wrong_figures |= (
                figures_in(link.right) if isinstance(link.right, tree.Number) else set()
            )
        elif step.verdict is Verdict.CONDITIONAL and link.is_equation and not step.help:
            around.scope.unsaid += tuple(need.partition(",")[0] for need in step.needs)
        elif step.verdict is Verdict.PROVED and any(law.given.text in step.givens for law in around.laws):
            around.scope.is_law_confirmed = True
    _learn(links, [step.verdict for step in steps], around, premises)
    return steps


class _Fault(NamedTuple):
    link: Link
    verdict: Verdict


def _step(trial: Trial, fault: _Fault | None) -> Step:
    link = trial.link
    unread = next((side for side in (link.right, link.left) if isinstance(side, tree.Unread)), None)
    step = _in_time(
        trial,
        partial(_unreadable, trial, unread) if unread else trial.verdict,
    )
    if step.verdict in SOUND or not fault or not link.is_equation or unread is link.right:
        return step
    if fault.link.left == link.right:
        return step
    # The side before this one may be the bad one, so the step is tried from the last good side.
    bridge = replace(
        trial, link=replace(link, left=fault.link.left, texts=(fault.link.texts[0], *link.texts[1:]))
    )
    is_second = step.verdict is fault.verdict is Verdict.REFUTED
    other = _in_time(bridge, bridge.verdict if is_second else lambda: bridge.proof() or step)
    if other.verdict in SOUND:
        return replace(other, reason=(f"compared with the side before line {fault.link.place.line}'s step",))
    if not is_second or other.verdict is Verdict.REFUTED:
        return step
    if other.verdict is Verdict.CONDITIONAL:
        return other
    return trial.plain(
        Verdict.UNDECIDED, f"it starts from the side that line {fault.link.place.line} got wrong"
    )


def _unreadable(trial: Trial, side: tree.Unread) -> Step:
    step = trial.reread()
    return step if step and step.verdict in SOUND else trial.around.statement.unreadable(side)


def _in_time(trial: Trial, verdict: Callable[[], Step]) -> Step:
    timeout = trial.premises.timeout
    with suppress(OutOfWork), on_the_clock(timeout), allowed(timeout * PATIENCE):
        return verdict()
    return trial.plain(Verdict.UNDECIDED, "it was not decided quickly; a longer timeout may decide it")


def _outside(links: list[Link], around: Surroundings, premises: Premises) -> list[Step]:
    """Plain arithmetic is still checked, and a letter's value still noted."""
    steps = [_step(Trial(link, around, premises), None) for link in links if makeup(link.chain).is_number]
    name, value = links[0].left, links[-1].right
    is_value = makeup(value).is_number or (makeup(name).indices and not makeup(value).quantities)
    is_value = is_value or (bool(makeup(value).unknowns) and makeup(value).letters <= around.parameters)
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
    if verdicts[0] is Verdict.PROVED and is_law(first.left, first.right) and _spells_out(first, around):
        _state(first.left, first.right, first, around, premises, firm=True)
    if all(verdict in SOUND for verdict in verdicts) or Verdict.REFUTED in verdicts:
        return
    if any(not link.is_equation and link.relation.sign != "approx" for link in links):
        return
    has_value = makeup(last.right).is_number
    if has_value and len(links) > 1:
        for link in links:  # in `a = b = 0.1` each lone symbol gets the value
            if is_lone(link.left):
                _state(link.left, last.right, link, around, premises, firm=around.is_supposed)
    elif first.is_equation and verdicts[0] is Verdict.GIVEN:
        _state(first.left, first.right, first, around, premises, firm=not around.is_derived)
    elif has_value or (is_law(first.left, last.right) and not around.laws):
        _state(first.left, last.right, last, around, premises, firm=False)


def _spells_out(link: Link, around: Surroundings) -> bool:
    """Whether this is the formula of a law that has only been named so far."""
    return not around.laws and bool(around.parameters) and makeup(link.right).unknowns == around.parameters


def _state(
    left: Node, right: Node, link: Link, around: Surroundings, premises: Premises, *, firm: bool
) -> None:
    chain = build.equation(right, left) if makeup(left).is_number else build.equation(left, right)
    if makeup(chain).is_wordy or makeup(chain).is_number or around.is_denied:
        return
    if around.statement.is_one_case or (makeup(left).is_random and not makeup(left).unknowns):
        return
    ours, theirs = makeup(left).indices, makeup(right).indices
    if makeup(left).quantities and makeup(right).quantities and ours - theirs and theirs - ours:
        return  # a letter was miswritten, for no model ties a function of t to one of u
    mood, is_model = around.statement.mood, is_law(left, right)
    is_aside = mood is Mood.CONDITION or not (
        around.is_supposed or around.scope.is_example or makeup(chain).quantities
    )
    premises.add_statement(
        chain,
        link.place,
        ranges=tuple(bound.node for bound in around.statement.ranges),
        firm=firm,
        passing=is_aside and not is_model,
    )
