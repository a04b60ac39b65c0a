"""A hint for a claim that is false as it was typed, and true with its left subscripts lowered."""

from __future__ import annotations

from dataclasses import replace

from symlife.checking.checker import Checker
from symlife.notation import to_latex
from symlife.notation.reading.scanned import readings
from symlife.steps import Step, Verdict

_FALSE = (Verdict.REFUTED, Verdict.CONDITIONAL)


def with_other_readings(steps: list[Step], text: str, checker: Checker) -> list[Step]:
    """The verdicts stay those of what was typed."""
    if not any(step.verdict in _FALSE for step in steps):
        return steps
    # A lost prime is a mistake in what was typed, and the repairs name it.
    likeliest = next((one for one in readings(text) if "prime" not in one.note), None)
    if not likeliest or not checker.proves(likeliest.node):
        return steps
    hint = f"it is proved {likeliest.note}; to say that, write {to_latex(likeliest.node)}"
    return [replace(step, help=(hint,)) if step.verdict in _FALSE else step for step in steps]
