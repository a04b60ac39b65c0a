"""A contract's cash flows in words, so that its author can see how it was understood."""

from __future__ import annotations

from symlife.notation import build, tree
from symlife.notation.tree import Node
from symlife.steps import Prose
from symlife.theory.basis import Basis
from symlife.theory.contracts.cash_flows import FOR_LIFE, TIME, YEAR, CashFlow, Role, When, after, is_nothing
from symlife.theory.contracts.contract import Contract

_PERIODS = {1: "year", 2: "half-year", 4: "quarter", 12: "month"}


def cash_flows(basis: Basis) -> list[Prose]:
    """A line for the life, and one for each cash flow. There are none without a contract."""
    if (contract := basis.extension(Contract)) is None:
        return []
    policy = contract.policy
    gross = any(flow.role == Role.EXPENSE for flow in policy.flows)
    lines: list[Prose] = [(f"{policy.kind} on (", policy.life, ")")]
    return lines + [(f"{flow.name}: ", flow.amount, *_when(flow)) for flow in policy.valued(gross)]


def _when(flow: CashFlow) -> Prose:
    if flow.when == When.ONCE:
        return (" at issue",) if is_nothing(flow.start) else (" at time ", flow.start, ", if in force")
    index: Prose = (" in year ", YEAR) if flow.index == YEAR else (" at time ", TIME) if flow.index else ()
    if flow.when == When.ON_DEATH:
        event: Prose = (
            (" of leaving by decrement ", flow.cause)
            if flow.cause
            else (" of leaving by any other decrement",)
            if flow.excepted
            else (" of death",)
        )
        timing = (", at the moment",) if flow.m is None else (", at the end of the ", *_period(flow.m))
        return (*index, *timing, *event, *_years(flow))
    rate = "" if flow.m == build.ONE else " a year"
    edge = "start" if flow.when == When.IN_ADVANCE else "end"
    timing = (", continuously",) if flow.m is None else (f", at the {edge} of each ", *_period(flow.m))
    return (
        rate,
        *index,
        *timing,
        *_years(flow),
        ", whatever happens once begun" if flow.guaranteed else ", while in force",
    )


def _period(m: Node) -> Prose:
    if isinstance(m, tree.Number) and m.value in _PERIODS:
        return (_PERIODS[int(m.value)],)
    return (build.quotient(build.ONE, m), " of a year")


def _years(flow: CashFlow) -> Prose:
    first = after(flow.start, build.ONE)
    if flow.end == FOR_LIFE:
        return () if is_nothing(flow.start) else (", from year ", first)
    return (", in year ", first) if first == flow.end else (", in years ", first, " to ", flow.end)
