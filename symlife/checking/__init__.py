"""From a statement and its givens to a verdict for each step."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from symlife.allowance import DEFAULT_TIMEOUT, OutOfWork, allowed

if TYPE_CHECKING:
    from symlife.checking.report import Report
    from symlife.steps import Prose


def check(
    claim: Any, given: Iterable[Any] | str = (), table: Any = None, timeout: float = DEFAULT_TIMEOUT
) -> Report:
    r"""Prove or refute a claim, or each step of a chain a = b = c, under the givens.

    Each is text or a SymPy relation. `table` is a life table, or the path or name of one.

    >>> check(r"{}_tq_x = t\,q_x", given=["UDD", "0 <= t <= 1"]).verdict
    <Verdict.PROVED: 'proved'>
    """
    # Imported here, so that a report can be loaded without the kernel.
    from symlife.checking import inputs
    from symlife.checking.checker import Checker
    from symlife.checking.inputs import life_table, read, seconds, unreadable_step
    from symlife.checking.report import Report
    from symlife.checking.rereading import with_other_readings
    from symlife.checking.rounded_data import superfluous
    from symlife.errors import Unreadable
    from symlife.render.terminal import prose

    table, timeout = life_table(table), seconds(timeout)
    try:
        givens = inputs.givens(given, claim)
        text, node = read(claim, partial=True)
    except Unreadable as error:
        return Report((unreadable_step(error),))
    notes: list[Prose] = []
    while True:
        checker = Checker(givens, table, timeout, cached=True)
        steps = tuple(with_other_readings(checker.statement(node, text), text, checker))
        mended = None
        # An equation allows for rounding, but an inequality may turn on which figure is left out.
        if checker.clash and all(step.relation in ("=", "approx") for step in steps):
            with suppress(OutOfWork), allowed(timeout):
                mended = superfluous(givens, checker.clash, table)
        if not mended:
            break
        givens = tuple(one for one in givens if one != mended[0])
        notes.append(mended[1])
    used = tuple(one.node for one in givens)
    report = Report(steps, used, tuple(checker.readings), checker.clash, notes=tuple(map(prose, notes)))
    return replace(report, table=table.source) if table else report
