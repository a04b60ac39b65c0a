"""A percentile of a monotone function of a lifetime, such as a present value or a loss."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise

from symlife.terms import (
    INFINITY,
    ONE,
    TRUE,
    And,
    Cases,
    Condition,
    Or,
    Term,
    compare,
    floor,
    letters,
    substitute,
)
from symlife.theory.probability.expectation import Lifetime, Stretch
from symlife.theory.probability.thresholds import combination, trend
from symlife.theory.reading.algebra import tidy

Quantile = Callable[[Term, bool], Term]  # the percentile of T at a level; only its period matters, if so told


def percentile_of(value: Term, lifetime: Lifetime, level: Term, quantile: Quantile) -> Term | None:
    """The least z with Pr[value ≤ z] ≥ level. It is undefined unless the value never rises or never falls."""
    stretches = lifetime.stretches(value)
    changes = _changes(stretches, lifetime) if stretches else None
    if stretches is None or changes is None:
        return None
    m, known = lifetime.m or ONE, lifetime.known
    by_periods = all(
        lifetime.time.name not in letters(one.value) and (one.end == INFINITY or known.is_whole(m * one.end))
        for one in stretches
    )
    rows: list[tuple[Condition, Term]] = []
    for sign in (-1, 1):
        if any(known.is_positive(-sign * change) for _, change in changes):
            continue
        open_questions = [
            (idle, change) for idle, change in changes if not known.is_nonnegative(sign * change)
        ]
        monotone = And(tuple(Or((*idle, compare(sign * change, ">=", 0))) for idle, change in open_questions))
        time = quantile(level if sign > 0 else tidy(1 - level), by_periods)
        rows.append((monotone, _at(stretches, lifetime, time, rising=sign > 0)))
        if monotone == TRUE:
            break
    return (rows[0][1] if rows[0][0] == TRUE else Cases(tuple(rows))) if rows else None


def _changes(stretches: list[Stretch], lifetime: Lifetime) -> list[tuple[tuple[Condition, ...], Term]] | None:
    """Terms with the sign of each slope and jump. A slope comes with the case of an empty stretch."""
    found: list[tuple[tuple[Condition, ...], Term]] = []
    for one in stretches:
        if (parts := combination(one.value, lifetime.names)) is None:
            return None
        for moving, factor in parts[0].items():
            if (slope := trend(moving, lifetime.names)) is None:
                return None
            found.append(
                (() if one.end == INFINITY else (compare(one.end, "<=", one.start),), factor * slope)
            )
    for before, after in pairwise(stretches):
        found.append(
            ((), lifetime.at(after.value, after.start) - _just_before(before.value, lifetime, before.end))
        )
    return found


def _just_before(value: Term, lifetime: Lifetime, t: Term) -> Term:
    periods = tidy(-floor(-(lifetime.m or ONE) * t) - 1)
    return substitute(value, {lifetime.time.name: t, lifetime.periods.name: periods})


def _at(stretches: list[Stretch], lifetime: Lifetime, t: Term, rising: bool) -> Term:
    """Where the value jumps at the percentile of T, the lower of its two values."""
    rows = [
        (
            TRUE if one.end == INFINITY else compare(t, "<=" if rising else "<", one.end),
            _just_before(one.value, lifetime, t) if rising else lifetime.at(one.value, t),
        )
        for one in stretches
    ]
    return Cases(tuple(rows)) if rows[1:] else rows[0][1]
