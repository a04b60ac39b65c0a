"""Whether a smooth function is never negative on its range."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

from symlife import terms
from symlife.allowance import OutOfWork, allowed, spend
from symlife.prover.one_variable.pieces import Smooth
from symlife.prover.one_variable.roots import roots
from symlife.prover.one_variable.sign_charts import sign_chart
from symlife.prover.one_variable.tail_behaviour import is_wave
from symlife.prover.toolkit import (
    INFINITE,
    NONNEGATIVE,
    ZERO,
    Form,
    Stuck,
    Undefined,
    add,
    inequalities,
    lift,
)
from symlife.refuter.enclosure import holds
from symlife.terms import compare

_SECONDS_FOR_A_ROOT = 0.5


def never_negative(piece: Smooth) -> bool | None:
    """None if that is not decided. Raises `Split` where it depends on the parameters."""
    if piece.inside.nonnegative(piece.form):
        return True
    core = piece.core
    for method in _of_a_wave, _by_turning_points, _by_intervals, _by_the_kernel:
        with suppress(Stuck, Undefined):
            if (found := method(core)) is not None:
                return found
    return None


def _is_low(value: Form, piece: Smooth) -> bool:
    return value != INFINITE if value.infinite else not piece.scope.decide(value)


def _of_a_wave(piece: Smooth) -> bool | None:
    """a + b sin φ + c cos φ, over a whole period, is never negative just if a ≥ √(b² + c²)."""
    groups = piece.form.split(piece.variable)
    level = groups.pop((), ZERO)
    waves = [part for monomial in groups for part, e in monomial if e == 1 and is_wave(part)]
    if not piece.upper.infinite or list(groups) != [((part, 1),) for part in waves]:
        return None
    lines = {part.args[1].linear(piece.variable) for part in waves}
    if len(lines) != 1 or not (line := lines.pop()) or piece.scope.vanishes(line[0]):
        return None
    height = add(size**2 for size in groups.values())
    return piece.scope.decide(level) and piece.scope.decide(level**2 - height)


def _by_turning_points(piece: Smooth) -> bool | None:
    """The least value is at an end, or where the slope is 0."""
    if _is_low(piece.first, piece) or _is_low(piece.last, piece):
        return False
    slope = piece.slope
    if not {1, -1} <= slope.inside.sign(slope.form):
        return True
    if (turns := roots(slope.form, slope.variable, slope.inside)) is None:
        return None
    return not any(piece.contains(turn) and _is_low(piece.at(turn), piece) for turn in turns)


def _by_intervals(piece: Smooth) -> bool | None:
    found, beyond = sign_chart(piece) or (None, None)
    if found is None:
        return None
    doubtful = []
    for stretch in found:
        if stretch.sign < 0:
            return False
        doubtful += [] if stretch.sign else [stretch]
    if beyond is None or beyond < 0:
        return None
    return all(_only_touches(piece, lower, upper) for lower, upper, _ in doubtful) or None


def _only_touches(piece: Smooth, lower: Fraction, upper: Fraction) -> bool:
    """Whether the enclosures prove that it is not negative about a root."""
    t = terms.Var(piece.variable.args[0])
    within = terms.And((compare(t, ">", lower), compare(t, "<", upper)))
    with suppress(OutOfWork), allowed(_SECONDS_FOR_A_ROOT):
        return bool(holds(terms.ForAll(t, False, within, compare(lift(piece.form), ">=", 0))))
    spend()
    return False


def _by_the_kernel(piece: Smooth) -> bool | None:
    return inequalities.proves(piece.form, NONNEGATIVE, piece.inside) or None


def negative_stretch(piece: Smooth) -> tuple[Fraction, Fraction | None] | None:
    """For a concrete function, the first range on which it is negative. It may have no end."""
    found, beyond = sign_chart(piece.core) or ((), None)
    stretches = iter(found)
    for lower, upper, sign in stretches:
        if sign < 0:
            return lower, None if beyond == -1 and next(stretches, None) is None else upper
    return None
