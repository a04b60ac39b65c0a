"""The median, the other percentiles and the mode of a future lifetime, each by an exact argument.

Survival is cut into smooth pieces, on each of which the kernel lists every root that an equation can have.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice, pairwise
from typing import NamedTuple

from symlife import terms
from symlife.explaining.textbook import stated
from symlife.explaining.textbook_form import written
from symlife.prover.one_variable.pieces import Smooth, successive
from symlife.prover.one_variable.roots import Root, candidates, roots
from symlife.prover.one_variable.sign_charts import crossings
from symlife.prover.one_variable.structure import exponentials
from symlife.prover.toolkit import (
    INFINITE,
    NONNEGATIVE,
    ONE,
    POSITIVE,
    ZERO,
    Form,
    Scope,
    Signs,
    Split,
    Stuck,
    Undefined,
    algebra,
    cases,
    is_zero,
    lift,
    normalise,
    number,
)
from symlife.search.integration.antiderivatives import propose
from symlife.search.roots import crossing
from symlife.terms import Term
from symlife.terms.setting import Setting
from symlife.theory.reading.context import Statistic

_MOST_PIECES = 150
_MOST_CASES = 7  # beyond which no one would read the answer
_TIME = terms.Var("t#")


class Located(NamedTuple):
    term: Term
    exact: bool  # or else a number that is good to 25 digits
    conditions: tuple[terms.Condition, ...] = ()
    is_alone: bool = True  # or else the density is as high at a later time


class _Point(NamedTuple):
    time: Form
    exact: bool = True
    is_alone: bool = True


def locate(statistic: Statistic, setting: Setting) -> Located | None:
    """The setting must not hold the fact that defines the statistic."""
    work = partial(_mode if statistic.probability is None else _percentile, statistic, setting)
    with suppress(Stuck):
        outcomes = (
            each for case in cases.givens_cases(setting, propose) for each in cases.outcomes(case, work)
        )
        if len(found := list(islice(outcomes, _MOST_CASES + 1))) > _MOST_CASES:
            return None
        rows = [(each, point) for each in found if isinstance(point := each.result, _Point)]
        if rows:
            required = {test: None for each, _ in rows for test in each.scope.record.conditions.items()}
            conditions = (stated(tuple(required), Scope()),) if len(rows) == 1 else ()
            branches = tuple(
                (stated(each.path, Scope()), written(point.time, each.scope)) for each, point in rows
            )
            value = branches[0][1] if len({point for _, point in rows}) == 1 else terms.Cases(branches)
            is_exact = all(point.exact for _, point in rows)
            return Located(value, is_exact, conditions, all(point.is_alone for _, point in rows))
    return None


def _survival(statistic: Statistic, setting: Setting, scope: Scope) -> Iterator[Smooth]:
    function = setting.unfold(statistic.survival(_TIME))
    for piece in islice(successive(function, _TIME, ZERO, INFINITE, scope), _MOST_PIECES):
        if piece.form.modelled:
            break
        yield piece
        if piece.upper.infinite or not piece.form:
            return
    raise Stuck("the givens do not fix the distribution")


def _percentile(statistic: Statistic, setting: Setting, scope: Scope) -> _Point:
    """The first time by which survival has come down to its level."""
    assert statistic.probability is not None
    level = 1 - normalise(setting.unfold(statistic.probability), scope)
    reached = ONE
    for piece in _survival(statistic, setting, scope):
        if piece.lower and not is_zero(piece.first - reached) and scope.decide(level - piece.first):
            return _Point(piece.lower)
        if piece.upper.infinite or not scope.holds((reached := piece.last) - level, POSITIVE):
            time = _meeting(piece, level)
            return _numerical_root(piece.of(piece.form - level)) if time is None else _Point(time)
    raise Stuck("survival does not come down to that level")


def _meeting(survival: Smooth, level: Form) -> Form | None:
    """Where survival meets a level that lies between its values at the ends, as it must somewhere."""
    t, scope, equations = survival.variable, survival.scope, [survival.form - level]
    if is_zero(survival.first - level):
        return survival.lower
    inside = survival.inside
    if survival.upper.infinite:
        # Survival ends at 0, which the kernel may not be able to see.
        if not scope.positive(level):
            return None
    elif is_zero(survival.last - level):
        return survival.upper
    elif not scope.positive(level - survival.last):
        inside = scope.over(t, survival.lower, INFINITE).assuming(survival.upper - t.form, NONNEGATIVE)
    inside = inside.assuming(-survival.slope.form, NONNEGATIVE)
    with suppress(Split, Stuck, Undefined):  # logarithms often make the equation simpler
        logarithm = algebra.log(survival.form, inside.case().unchecked())
        equations.insert(0, logarithm - algebra.log(level, scope))
    return _only_root(survival, (candidates(equation, t, inside) for equation in equations))


def _only_root(piece: Smooth, lists: Iterable[list[Root] | None]) -> Form | None:
    """The root that the piece is known to hold: the one in a list that is not shown to lie outside."""
    scope, fewest = piece.scope, list[Root]()

    def tests(root: Root) -> list[tuple[Form, Signs]]:
        beyond = [] if piece.upper.infinite else [(piece.upper - root.value, NONNEGATIVE)]
        return [*root.needs, (root.value - piece.lower, POSITIVE), *beyond]

    for found in filter(None, lists):
        if len(found) > 1:
            found = [root for root in found if all(scope.sign(form) & signs for form, signs in tests(root))]
        if len(fewest := min(fewest or found, found, key=len)) == 1:
            break
    else:
        fewest = [root for root in fewest if all(scope.holds(*test) for test in tests(root))]
    if len(fewest) != 1:
        return None
    for need in fewest[0].needs:
        scope.assume(*need)
    return fewest[0].value


def _numerical_root(excess: Smooth) -> _Point:
    """Where a concrete function that falls through 0 does so."""
    start, end = excess.lower.constant, excess.upper.constant
    if start is None or excess.form.free != {excess.variable} or (end is None and not excess.upper.infinite):
        raise Stuck("the equation was not solved")
    if (root := crossing(lift(excess.form), _TIME.name, start, end)) is None:
        raise Stuck("the root was not found")
    return _Point(number(root), exact=False)


def _mode(statistic: Statistic, setting: Setting, scope: Scope) -> _Point:
    """The highest of the density's peaks. Of several that are equally high, the first."""
    whole = list(_survival(statistic, setting, scope))
    if any(not is_zero(before.last - after.first) for before, after in pairwise(whole)):
        raise Stuck("survival jumps, and has no density there")
    alive = [piece for piece in whole if piece.form]
    peaks = [(point, piece.slope) for piece in alive for point in _peaks(piece.slope.slope)]
    if not peaks:
        raise Stuck("the density has no peak")
    (best, falling), *others = peaks
    for point, other in others:
        if not algebra.at_most(_height(falling, best), _height(other, point), scope):
            best, falling = point, other
    top, later = _height(falling, best), (pair for pair in peaks if pair[0].time != best.time)
    is_tied = not falling.slope.form or any(_height(other, point) == top for point, other in later)
    return best._replace(is_alone=not is_tied)


def _height(piece: Smooth, point: _Point) -> Form:
    return piece.last if point.time == piece.upper else piece.at(point.time)


def _peaks(bend: Smooth) -> list[_Point]:
    """Where a density may be highest, from the second derivative of survival, which is minus its slope."""
    rise, scope = bend.of(-bend.form), bend.scope
    ends = [_Point(end) for end in (rise.lower, rise.upper) if not end.infinite]
    if rise.inside.nonnegative(bend.form) or rise.inside.nonnegative(rise.form):
        return ends[:1] if rise.inside.nonnegative(bend.form) else ends[1:]
    rise = rise.core
    is_level = not rise.first.infinite and scope.vanishes(rise.first)
    opens_up = not is_level and _is_positive(rise.first, scope)
    # By Descartes' rule three exponentials have at most two roots, so there is then one, and it is simple.
    rates = exponentials(rise.form, rise.variable) or {}
    if len(rates) == 3 and opens_up and _is_positive(-rise.last, scope):
        falling = rise.inside.assuming(-rise.slope.form, POSITIVE)
        if (turn := _only_root(rise, [candidates(rise.form, rise.variable, falling)])) is not None:
            return [_Point(turn)]
    if (turns := roots(rise.form, rise.variable, rise.inside)) is None:
        return _numerical_peaks(rise)
    # A density cannot rise for ever.
    if len(turns) <= 1 and not is_level and (rise.upper.infinite or _is_positive(-rise.last, scope)):
        return list(map(_Point, turns)) if opens_up else ends[:1]
    inside = (_Point(turn) for turn in turns if rise.contains(turn))
    return [*ends[: not opens_up], *inside, *ends[1:]]


def _is_positive(form: Form, scope: Scope) -> bool:
    return form == INFINITE if form.infinite else scope.holds(form, POSITIVE)


def _numerical_peaks(rise: Smooth) -> list[_Point]:
    peaks = [_Point(number(near), False) for near, before, after in crossings(rise) if before > after]
    return [_Point(rise.lower), *peaks, *([] if rise.upper.infinite else [_Point(rise.upper)])]
