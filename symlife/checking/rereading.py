"""A typed claim is false only if it is false under every plausible reading."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from symlife.allowance import OutOfWork, allowed
from symlife.checking.checker import Checker
from symlife.errors import SymlifeError
from symlife.notation import build, parse, to_latex
from symlife.notation.reading.rivals import RIVALS
from symlife.notation.reading.scanned import readings
from symlife.steps import Step, Verdict
from symlife.theory.basis import Basis
from symlife.theory.givens.loose_ends import for_all_values, idle_givens, loose_ends

_FALSE = (Verdict.REFUTED, Verdict.CONDITIONAL)
_TWO = "it has two readings: {} in the one shown, and {} in the other"
_OTHERWISE = ("holds", "is not settled")
_DENIALS = {"=": "!=", "approx": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}


def with_other_readings(steps: list[Step], text: str, checker: Checker) -> list[Step]:
    typed = [text, *(given.text for given in checker.givens)]
    for rival in (*RIVALS, None):
        if checker.clash or any(step.verdict in _FALSE for step in steps):
            with suppress(SymlifeError):
                meant = (
                    list(map(rival, typed)) if rival else [text, *for_all_values(parse(text), checker.givens)]
                )
                steps = _unless_true_under(meant, steps, text, checker)
    steps = [_unless_loose(step, checker) if step.verdict in _FALSE else step for step in steps]
    return _with_a_hint(steps, text, checker) if any(step.verdict in _FALSE for step in steps) else steps


def _unless_loose(step: Step, checker: Checker) -> Step:
    """A symbol that ties in with nothing can be anything, so that it breaks the claim shows little."""
    if step.left is None or step.right is None or step.relation not in _DENIALS:
        return step
    denial, loose = build.chain(step.left, _DENIALS[step.relation], step.right), ""
    with suppress(SymlifeError, OutOfWork), allowed(checker.timeout):
        basis = Basis(checker.givens, [denial], checker.table)
        loose = "" if basis.extensions else next(idle_givens(denial, basis.statements), "")
    if step.verdict == Verdict.REFUTED:
        loose = loose or next(loose_ends(step.left, step.right, checker.givens), "")
    if not loose or checker.proves(denial):
        return step
    return _undecided(
        step,
        f"it does not follow as it is read, but {loose}",
        "define it in a given, or write the usual symbol",
    )


def _undecided(step: Step, reason: str, hint: str) -> Step:
    return Step(
        step.left, step.relation, step.right, reason=(reason,), text=step.text, place=step.place, help=(hint,)
    )


def _unless_true_under(meant: list[str], steps: list[Step], text: str, checker: Checker) -> list[Step]:
    typed = [text, *(given.text for given in checker.givens)]
    if meant == typed:
        return steps
    givens = [one if new == one.text else new for one, new in zip(checker.givens, meant[1:], strict=True)]
    other = Checker(givens, checker.table, checker.timeout, explain=False)
    again = other.statement(parse(meant[0]))
    if len(again) != len(steps) or other.error:
        return steps
    hint = "for the other, write " + " and ".join(
        new for old, new in zip(typed, meant, strict=True) if new != old
    )
    if checker.clash:
        if any(second.verdict not in (Verdict.PROVED, Verdict.ROUNDED) for second in again):
            return steps
        checker.clash = ()
        return [_undecided(step, _TWO.format("the givens clash", "it holds"), hint) for step in steps]
    return [
        _undecided(step, _TWO.format("it fails", _OTHERWISE[second.verdict == Verdict.UNDECIDED]), hint)
        if step.verdict in _FALSE and second.verdict not in (*_FALSE, Verdict.UNREADABLE)
        else step
        for step, second in zip(steps, again, strict=True)
    ]


def _with_a_hint(steps: list[Step], text: str, checker: Checker) -> list[Step]:
    """What would be true of scanned text is a slip in typed text, so the verdicts stay."""
    # A lost prime is a mistake in what was typed, and the repairs name it.
    likeliest = next((one for one in readings(text) if "prime" not in one.note), None)
    if not likeliest or not checker.proves(likeliest.node):
        return steps
    hint = f"it is proved {likeliest.note}; to say that, write {to_latex(likeliest.node)}"
    return [replace(step, help=(hint,)) if step.verdict in _FALSE else step for step in steps]
