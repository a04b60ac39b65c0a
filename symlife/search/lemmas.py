"""Proposes bounds that hold without the data, and that the data or the denial of a claim would break.

The prover solves each datum for one value of ℓ, and so cannot compare it with a quantity at each time of
death. Given Aₓ = 0.32, it is the lemma Āₓ ≥ Aₓ that proves Āₓ > 0.3, and that clashes with Āₓ = 0.3.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from symlife import terms
from symlife.prover.conclusions import denial
from symlife.prover.lemmas import without_data
from symlife.prover.polynomials.sign_sets import RELATIONS, Signs
from symlife.refuter.enclosure import exact
from symlife.search.models.estimates import Estimator
from symlife.search.models.proposals import Proposer
from symlife.search.models.survey import about_the_model
from symlife.search.models.trials import far_apart
from symlife.terms import Compare, Condition, ForAll, Life, Lives, Num, Term, compare, conjuncts, walk
from symlife.terms.setting import Fact, Setting, Tabulated

_MOST_BOUNDS = 8
_NOISE = 1e-6


class _Bound(NamedTuple):
    """The quantity less the figure has one of the signs."""

    quantity: Term
    signs: Signs
    figure: Fraction


class _Curve(NamedTuple):
    """One quantity is held against slope × other ** power."""

    bound: _Bound
    other: _Bound
    slope: Fraction
    power: int = 1


def lemmas(setting: Setting, claim: Compare | None) -> Iterator[Compare]:
    """Those that seem to hold and would prove the claim. With no claim, those that the data break."""
    stated = [part for fact in setting.facts for part in conjuncts(fact.condition)]
    premised = any(isinstance(part, ForAll) for part in stated)
    data = [
        _bound(part)
        for part in map(_at_its_start, stated)
        if isinstance(part, Compare) and about_the_model(part)
    ]
    data += _telling_rows(setting.table) if setting.table and premised else []
    data = [bound for bound in data if premised or claim or _is_total(bound.quantity)][-_MOST_BOUNDS:]
    denied = [_bound(denial(claim))] if claim else []
    samples = _Samples(without_data(setting), tuple(bound.quantity for bound in (*denied, *data)))
    slopes = [Fraction(1), *_growth(setting)]
    if any(part.kind == "law" for part in setting.definitions):  # that of all decrements bounds each
        wholes = (
            (bound.quantity, _of_all_causes(bound.quantity))
            for bound in denied or data
            if _is_total(bound.quantity)
        )
        yield from (
            compare(part, "<=", whole)
            for part, whole in wholes
            if part != whole and _is_lawful(whole, setting)
        )
    if claim:
        for other in data:
            share = [denied[0].figure / other.figure] if denied[0].figure * other.figure > 0 else []
            for curve in _curves(denied[0], other, [*slopes, *share]):
                yield from samples.breaking(curve, shifted=True)
        return
    # Data rarely clash, so only the likeliest bounds are looked at. Those among decrements are axioms.
    if setting.causes is not None and not premised:
        return
    for bound in data:
        yield from samples.breaking(_Curve(bound, bound, Fraction(0)), shifted=premised)
    for one, other in itertools.combinations(data, 2):
        if premised or _youngest(one.quantity) == _youngest(other.quantity):
            for curve in _curves(one, other, slopes):
                yield from samples.breaking(curve, shifted=False)
        if premised and not _is_total(one.quantity + other.quantity):  # a p beside a q
            yield from samples.breaking(_Curve(one, other, Fraction(-1)), shifted=False)


def _at_its_start(stated: Condition) -> Condition:
    """A premise about totals, for all x, is a datum at the first x."""
    match stated:
        case ForAll(variable, _, within, body) if _is_total(stated):
            ends = (
                part.right for part in conjuncts(within) if isinstance(part, Compare) and part.sign == ">="
            )
            return terms.substitute(body, {variable.name: next(ends, terms.ZERO)})
    return stated


def _weakened(node: Any) -> Any:
    """A constant force is the one sample that is known to rise, or to fall."""
    if isinstance(node, Compare) and node.sign in ("<", ">"):
        return replace(node, sign=node.sign + "=")
    return terms.map_parts(node, _weakened) if isinstance(node, Condition) else node


def _of_all_causes(node: Any) -> Any:
    if isinstance(node, terms.Force):
        return replace(node, life=replace(node.life, cause=None))
    return terms.map_parts(node, _of_all_causes)


def _is_lawful(quantity: Term, setting: Setting) -> bool:
    return terms.Force not in terms.kinds_in(setting.unfold(quantity))


def _growth(setting: Setting) -> list[Fraction]:
    """1 + i and v, if they are numbers."""
    rate = exact(terms.Var("i"), setting) if any(value.letter == "i" for value in setting.values) else None
    return [1 + rate, 1 / (1 + rate)] if rate else []


def _bound(stated: Compare) -> _Bound:
    if isinstance(stated.right, Num):
        return _Bound(stated.left, RELATIONS[stated.sign], stated.right.value)
    return _Bound(stated.left - stated.right, RELATIONS[stated.sign], Fraction(0))


def _telling_rows(table: Tabulated) -> list[_Bound]:
    """The years in which the chance of survival is highest and lowest, and rises and falls most."""
    lives = [table.lives(Life(), age) for age in range(table.last_age + 1)]
    chances = {
        age: end / start for age, (start, end) in enumerate(itertools.pairwise(lives)) if start and end
    }
    changes = {age: chances[age + 1] / chances[age] for age in chances if age + 1 in chances}
    ages = [pick(chances, key=chances.__getitem__) for pick in (min, max) if chances]
    ages += [pick(changes, key=changes.__getitem__) + k for pick in (min, max) if changes for k in (0, 1)]
    return [
        _Bound(
            Lives(Life(), terms.term(age + 1)) / Lives(Life(), terms.term(age)), RELATIONS["="], chances[age]
        )
        for age in dict.fromkeys(ages)
    ]


def _is_total(quantity: terms.Syntax) -> bool:
    return any(isinstance(part, terms.Sum | terms.Integral) for part in walk(quantity))


def _youngest(quantity: Term) -> set[Term]:
    """The ages that it takes a life to have reached."""
    return {part.lives for part in walk(quantity) if isinstance(part, terms.Alive)}


def _curves(one: _Bound, other: _Bound, slopes: list[Fraction]) -> Iterator[_Curve]:
    yield from (_Curve(one, other, slope) for slope in dict.fromkeys(slopes))
    smaller, larger = sorted((one, other), key=lambda bound: bound.figure)
    if smaller.figure > 0 and larger.signs == RELATIONS["="]:  # a second moment and its mean
        yield _Curve(smaller, larger, Fraction(1), 2)


class _Samples:
    """Estimates of the quantities in models that are far apart, each made when it is first needed."""

    def __init__(self, setting: Setting, quantities: tuple[Term, ...]) -> None:
        facts = tuple(Fact(_weakened(fact.condition)) for fact in setting.facts)
        self._setting, self._quantities = replace(setting, facts=facts), quantities
        self._seen: list[Callable[[Term], float | None]] = []

    @cached_property
    def _unseen(self) -> Iterator[Callable[[Term], float | None]]:
        proposer = Proposer(self._setting, self._quantities)
        for *_, model in proposer.models(far_apart(proposer.survey)):
            self._seen.append(_remembering(Estimator(self._setting, model)))
            yield self._seen[-1]

    def breaking(self, curve: _Curve, shifted: bool) -> Iterator[Compare]:
        """That the quantity keeps to one side of the curve, or of the same curve moved up to the figures."""
        bound, other, slope, power = curve
        miss = bound.figure - slope * other.figure**power
        stated = bound.signs | ({sign * (-1 if slope > 0 else 1) for sign in other.signs} if slope else set())
        term = slope * (other.quantity if power == 1 else other.quantity**power) if slope else terms.ZERO
        usual = Fraction(slope < 0)  # q is 1 − p
        for side in sorted({1, -1} - stated):
            for shift in dict.fromkeys([usual] * (side * (miss - usual) <= 0) + [miss] * shifted):
                if self._keeps_to(side, curve, shift):
                    strict = shift == miss and 0 in bound.signs and 0 in other.signs
                    sign = (">" if side > 0 else "<") + ("" if strict else "=")
                    yield compare(bound.quantity, sign, term + shift if shift else term)

    def _keeps_to(self, side: int, curve: _Curve, shift: Fraction) -> bool:
        is_seen = False
        for value in itertools.chain(self._seen.copy(), self._unseen):
            own, compared = value(curve.bound.quantity), value(curve.other.quantity)
            if own is not None and compared is not None:
                if side * (own - curve.slope * compared**curve.power - shift) < -_NOISE * abs(own):
                    return False
                is_seen = True
        return is_seen


def _remembering(estimator: Estimator) -> Callable[[Term], float | None]:
    known: dict[Term, float | None] = {}

    def value(quantity: Term) -> float | None:
        if quantity not in known:
            found = estimator.value(quantity)
            known[quantity] = None if found is None else float(found)
        return known[quantity]

    return value
