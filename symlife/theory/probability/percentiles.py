"""A percentile of a function of a lifetime, such as a present value or a loss."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise

from symlife.terms import (
    INFINITY,
    ONE,
    TRUE,
    ZERO,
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
from symlife.theory.probability.expectation import Lifetime, Stretch, only_if
from symlife.theory.probability.thresholds import combination, trend
from symlife.theory.reading.algebra import tidy

Quantile = Callable[[Term, bool], Term]  # the percentile of T at a level; only its period matters, if so told


def percentile_of(value: Term, lifetime: Lifetime, level: Term, quantile: Quantile) -> Term | None:
    """The least z with Pr[value ≤ z] ≥ level, as cases on the shape of the value. None if none can apply."""
    if not (stretches := lifetime.stretches(value)):
        return None
    m, known = lifetime.m or ONE, lifetime.known
    by_periods = all(
        lifetime.time.name not in letters(one.value) and (one.end == INFINITY or known.is_whole(m * one.end))
        for one in stretches
    )
    rows: list[tuple[Condition, Term]] = []
    for sign in (-1, 1):
        if (monotone := _is_monotone(stretches, lifetime, sign)) is not None:
            time = quantile(level if sign > 0 else tidy(1 - level), by_periods)
            rows.append((monotone, _at(stretches, lifetime, time, rising=sign > 0)))
        if monotone == TRUE:
            break
    else:
        is_finite = not letters(stretches[-1].value) & lifetime.names
        if by_periods and (is_finite or not rows):
            rows.append((TRUE, _among_its_values(value, lifetime, level)))
        elif (
            stretches[0].value == ZERO and (falling := _is_monotone(stretches[1:], lifetime, -1)) is not None
        ):
            rows.append(
                _after_a_deferral(
                    stretches, lifetime, level, falling, lambda share: quantile(share, by_periods)
                )
            )
    return (rows[0][1] if rows[0][0] == TRUE else Cases(tuple(rows))) if rows else None


def _among_its_values(value: Term, lifetime: Lifetime, level: Term) -> Term:
    """The one value of a discrete variable at which its distribution function passes the level."""
    other, second = lifetime.copy(value)
    below, up_to = (other.mean(only_if(compare(second, sign, value), ONE)) for sign in ("<", "<="))
    passes = And((compare(below, "<", level), compare(up_to, ">=", level)))
    return lifetime.mean(only_if(passes, value)) / lifetime.mean(only_if(passes, ONE))


def _after_a_deferral(
    stretches: list[Stretch],
    lifetime: Lifetime,
    level: Term,
    falling: Condition,
    quantile: Callable[[Term], Term],
) -> tuple[Condition, Term]:
    """Nothing is paid on an early death, and then ever less: the latest deaths rank next."""
    last = stretches[-1]
    nothing = lifetime.mean(only_if(compare(lifetime.time, "<", stretches[0].end), ONE))
    parts = combination(last.value, lifetime.names)
    assert parts is not None
    powers = [compare(factor, ">=", 0) for moving, factor in parts[0].items()]
    never_negative = And((falling, compare(parts[1], ">=", 0), *powers))
    # Where nothing is the answer, any level will do for the time that is not used.
    share = Cases(((compare(level, ">", nothing), 1 - level + nothing), (TRUE, ONE / 2)))
    later = _at(stretches[1:], lifetime, quantile(share), rising=False)
    return never_negative, Cases(((compare(level, "<=", nothing), ZERO), (TRUE, later)))


def _is_monotone(stretches: list[Stretch], lifetime: Lifetime, sign: int) -> Condition | None:
    """The condition that the value never falls, or for the sign −1 never rises, if that can be."""
    changes, known = _changes(stretches, lifetime), lifetime.known
    if changes is None or any(known.is_positive(-sign * change) for _, change in changes):
        return None
    unsettled = [(idle, change) for idle, change in changes if not known.is_nonnegative(sign * change)]
    return And(tuple(Or((*idle, compare(sign * change, ">=", 0))) for idle, change in unsettled))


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
