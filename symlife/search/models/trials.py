"""The order in which shapes and values are tried: what a reader can check by hand comes first."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from symlife.refuter.enclosure.evaluation import FAILURES, Evaluator
from symlife.refuter.enclosure.forms import number
from symlife.search.models import shapes
from symlife.search.models.letters import POOLS, POOLS_FOR_DATA, assignments, edges, range_ends
from symlife.search.models.shapes import BY_DEATHS, CONSTANT, FITTING, GEOMETRIC, VARIED, Shape
from symlife.search.models.survey import Survey, is_equation
from symlife.terms import Alive, ForAll

Values = dict[str, Fraction]
Trial = tuple[Shape, Values | None]  # no values, where none were found that meet the ranges

_EDGES_AFTER = 9
_RATES_AND_TERMS = [
    (Fraction(percent, 100), years, shape)
    for shape in (BY_DEATHS, shapes.BY_BURSTS)
    for percent, years in ((5, 10), (3, 20), (8, 20), (6, 30), (1, 20), (15, 5))
]
_RATES_AND_TERMS.insert(2, _RATES_AND_TERMS.pop(6))
_SMALL = {"x": Fraction(1), "m": Fraction(2), "j": Fraction(2)}


def trials(survey: Survey, count: int) -> Iterator[Trial]:
    pools = POOLS_FOR_DATA if survey.data else POOLS
    choices = assignments(survey.names, survey.setting.whole, survey.ranges, survey.landmarks, pools)
    first = next(choices)
    if survey.has_totals and first is not None:
        yield from itertools.islice(_by_deaths(survey, first), count)
    # The plainest values get a second model before others are tried.
    usual = zip(_shapes(survey), itertools.chain([first, first], choices), strict=False)
    yield from itertools.islice(usual, min(count, _EDGES_AFTER))
    if count > _EDGES_AFTER:
        yield from itertools.islice(_at_the_edges(survey, first or {}), 2 * count)
        yield from itertools.islice(usual, count * (1 if survey.has_lives else 5) - _EDGES_AFTER)


def _by_deaths(survey: Survey, first: Values) -> Iterator[Trial]:
    """Present values are linear in the deaths once the rate and the term are chosen, so many can be tried."""
    seen = set()
    for rate, years, shape in _RATES_AND_TERMS:
        chosen = {"i": rate, "delta": rate, "d": rate, "v": 1 - rate, "n": Fraction(years)}
        values = first | {name: value for name, value in chosen.items() if name in first}
        if in_range(survey, values) and (key := (shape, *values.values())) not in seen:
            seen.add(key)
            yield _interpolable(survey, shape), values


def awkward(survey: Survey) -> Iterator[Trial]:
    """A few trials in which a proof that overlooked something is likely to fail."""
    pools = POOLS_FOR_DATA if survey.data else POOLS
    choices = assignments(survey.names, survey.setting.whole, survey.ranges, survey.landmarks, pools)
    models = (_interpolable(survey, shape) for shape in shapes.AWKWARD)
    yield from zip(itertools.islice(_shapes(survey), 2) if survey.data else models, choices, strict=False)


def far_apart(survey: Survey) -> Iterator[Trial]:
    """Trials between which most quantities range widely."""
    choices = assignments(survey.names, survey.setting.whole, survey.ranges, survey.landmarks, POOLS_FOR_DATA)
    yield from zip((_interpolable(survey, shape) for shape in shapes.FAR_APART), choices, strict=False)


def _at_the_edges(survey: Survey, first: Values) -> Iterator[Trial]:
    """The model, and then the letters, where claims tend to break."""
    if survey.has_lives and in_range(survey, first):
        extremes = shapes.LATE_AND_EARLY if survey.data else shapes.EXTREME
        yield from ((_interpolable(survey, extreme), first) for extreme in extremes)
    shape = next(_shapes(survey)) if survey.facts else _interpolable(survey, VARIED[0])
    if not survey.data and any(isinstance(fact, ForAll) for fact in survey.facts):
        shape = _interpolable(survey, CONSTANT)  # which meets most premises about forces
    corners = [first, first]  # at the ends of the ranges, and just inside them
    for name, inside in itertools.product(first, (0, 1)):
        corner = corners[inside]
        moved = (corner | {name: end} for end in range_ends(survey.ranges) if end > corner[name])
        found = [values for values in moved if in_range(survey, values)][: inside + 1]
        corners[inside] = found[-1] if found else corner
    moves = itertools.chain(corners, edges(first, survey.landmarks))
    yield from ((shape, values) for values in moves if in_range(survey, values))


def plainer(survey: Survey, shape: Shape, values: Values) -> Iterator[Trial]:
    """What would be easier to check than a trial that has worked."""
    if not survey.has_lives or any(map(is_equation, survey.facts)):
        return
    plain = [*dict.fromkeys([*(_interpolable(survey, one) for one in _plain(survey)), shape])]
    plain = plain[: plain.index(shape) + 1]
    small = {name: min(value, _SMALL.get(name, value)) for name, value in values.items()}
    if small != values and in_range(survey, small):
        yield from ((one, small) for one in plain)
    yield from ((one, values) for one in plain[:-1])


def _plain(survey: Survey) -> tuple[Shape, ...]:
    if survey.interpolated:
        return shapes.PLAIN_YEARS
    return shapes.PLAIN_CAUSES if survey.setting.causes else shapes.PLAIN


def in_range(survey: Survey, values: Values) -> bool:
    known = {name: number(value) for name, value in values.items()}
    whole = all(values[name].denominator == 1 for name in survey.setting.whole & values.keys())
    with suppress(*FAILURES):
        return whole and all(Evaluator().truth(condition, known) for condition in survey.ranges)
    return False


def _shapes(survey: Survey) -> Iterator[Shape]:
    if (data := survey.data) or survey.any_selection:
        listed = [
            *[BY_DEATHS] * survey.has_totals,
            *[GEOMETRIC] * (len(data) < 2),
            *FITTING,
            *FITTING,
        ]
    else:
        plain = _plain(survey)
        listed = [*plain[:4], *plain[:2], *VARIED, *plain]
    premises = any(isinstance(fact, ForAll) for fact in survey.facts)
    for turn, shape in enumerate(itertools.chain(listed, map(shapes.erratic, itertools.count()))):
        if premises:  # one that ties decrements together is met by shares
            shape = replace(shape, causes="varying" if turn % 2 else "shares")
        if shape.between != "deaths" or not survey.setting.causes:
            yield _interpolable(survey, shape)


def _interpolable(survey: Survey, shape: Shape) -> Shape:
    """The shape as it has to be under an assumption about fractional ages."""
    if not survey.interpolated:
        return shape
    if shape == CONSTANT:  # the rates of a table are then round numbers
        shape = GEOMETRIC
    if survey.singly:
        shape = replace(shape, causes="apart")
    # A decrement keeps its share through the year, or the givens could be read in two ways.
    if shape.causes == "apart" and shape.between == "line" and not survey.singly:
        shape = replace(shape, causes="varying")
    # An interpolation that divides by ℓ is not continuous in a year that no one survives.
    if shape.tail in shapes.ENDING and any(isinstance(part, Alive) for part in survey.interpolation):
        shape = GEOMETRIC if shape.between == "deaths" else replace(shape, tail="chance")
    return replace(shape, step=Fraction(1))
