"""A formula with ages and durations put in for its variables."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from symlife.notation import build, tree
from symlife.notation.tree import BigOperator, Chain, Node, Symbol
from symlife.solving.working.ages import ultimate
from symlife.solving.working.formula_library import Identity, evaluate, holds
from symlife.solving.working.points import ZERO, Point, is_letter, numeral, read_point
from symlife.solving.working.quantities import AGE, Quantity, is_quantity, leaves, read_quantity
from symlife.solving.working.search_problem import SearchProblem
from symlife.steps import Prose

MOST_TERMS_WRITTEN = 6
_MOST_TERMS = 200
_AGES, _WHOLE, _CAUSES = "xy", "kn", "jhr"

Binding = dict[str, Point]


@dataclass(frozen=True, eq=False)
class Instance:
    formula: Identity
    binding: Binding
    quantities: Counter[Quantity]  # how often each stands in it, in the order of writing
    terms: range = range(0)  # of its sum or product

    @property
    def is_long(self) -> bool:
        """Its sum is not written term by term."""
        return len(self.terms) > MOST_TERMS_WRITTEN

    @property
    def head(self) -> Quantity:
        return next(iter(self.quantities))

    def equation(self, scene: SearchProblem) -> Chain:
        left, right = (self._written(side, self.binding, scene) for side in self.formula.equation.sides)
        return build.equation(left, right)

    def reason(self, scene: SearchProblem) -> Prose:
        """One survives to 61, and not to [60] + 1."""
        attained = {name: point.attained for name, point in self.binding.items()}
        return tuple(
            part
            if isinstance(part, str)
            else self._written(part, attained if read_point(part) else self.binding, scene)
            for part in self.formula.reason
        )

    def _written(self, node: Node, binding: Binding, scene: SearchProblem) -> Node:
        point = read_point(node)
        is_variable = (
            point and point.letters and all(name in self.formula.variables for name, _ in point.letters)
        )
        # A law shows its arithmetic: 100 − 75, not 25.
        if point and is_variable and (is_letter(node) or not self.formula.given):
            return scene.spell_point(evaluate(point, binding))
        if is_quantity(node):
            quantity = scene.filled(read_quantity(node), binding)
            return build.ONE if quantity.is_certain else scene.spell(quantity)
        if isinstance(node, BigOperator) and node.variable:
            if self.is_long:
                body = self._written(node.body, binding, scene)
                return replace(node, upper=numeral(self.terms[-1]), body=body)
            name, join = node.variable.name, build.plus if node.kind == "sum" else build.times
            return join(*(self._written(node.body, {**binding, name: Point(k)}, scene) for k in self.terms))
        return _tidied(tree.map_children(node, lambda part: self._written(part, binding, scene)))


def bindings(
    formula: Identity, pattern: Quantity, target: Quantity, scene: SearchProblem
) -> Iterator[Binding]:
    """The values of a formula's variables that make `pattern`, one of its quantities, the target."""
    start: Binding = {"m": Point(scene.causes)} if "decrements" in formula.features else {}
    pairs = list(zip(pattern.slots, target.slots, strict=True))
    ages_first = [pair for pair, role in zip(pairs, target.shape.roles, strict=True) if role == AGE] + pairs
    for partial in _matches(formula, list(dict.fromkeys(ages_first)), start, scene):
        fixed = {name: point for name, point in partial.items() if name in formula.letters or name in start}
        yield from _completions(formula, fixed, scene)


def _matches(
    formula: Identity, pairs: list[tuple[Point, Point]], binding: Binding, scene: SearchProblem
) -> Iterator[Binding]:
    if not pairs:
        yield binding
        return
    (pattern, target), *rest = pairs
    unbound = [
        (name, slope) for name, slope in pattern.letters if name in formula.variables and name not in binding
    ]
    if not unbound:
        if ultimate(evaluate(pattern, binding), scene.select_period) == target:
            yield from _matches(formula, rest, binding, scene)
        return
    name, slope = min(unbound, key=lambda pair: pair[0] not in _AGES)
    options: Iterable[Point]
    if pattern == Point(0, ((name, 1),)):
        options = [target]
    elif len(unbound) > 1 or (name in _AGES and not formula.given):
        options = _candidates(name, binding, scene)
    else:
        others = evaluate(pattern.attained, {**binding, name: ZERO})
        options = [ZERO.plus(target.minus(others), 1 / Fraction(slope))]
    for point in options:
        if point.sign != -1 and (point.is_whole or name not in _WHOLE):
            yield from _matches(formula, pairs, {**binding, name: point}, scene)


def _completions(formula: Identity, binding: Binding, scene: SearchProblem) -> Iterator[Binding]:
    unbound = sorted(formula.letters - binding.keys(), key=lambda name: (name not in _AGES, name))
    if not unbound:
        yield binding
        return
    for point in _candidates(unbound[0], binding, scene):
        yield from _completions(formula, {**binding, unbound[0]: point}, scene)


def _candidates(name: str, binding: Binding, scene: SearchProblem) -> Iterable[Point]:
    """The values worth trying: a duration must lead to an age that the problem speaks of."""
    if name in _AGES:
        return scene.ages.starts
    if name == "m":
        return scene.frequencies
    if name in _CAUSES and scene.causes:
        return map(Point, range(1, scene.causes + 1))
    origin = binding.get("x", ZERO)
    origins = [origin, *(origin.plus(binding[other]) for other in "tusnk" if other in binding)]
    spans = dict.fromkeys(age.minus(start) for start in origins for age in scene.ages.attained)
    signs = (0, 1) if name == "s" else (1,)
    return [span for span in spans if span.sign in signs and (span.is_whole or name not in _WHOLE)]


def instance(formula: Identity, binding: Binding, scene: SearchProblem) -> Instance | None:
    if not all(holds(condition, binding) for condition in formula.conditions):
        return None
    if formula.given and any(point.selected for point in binding.values()):
        return None  # what a given says of age x, it does not say of [x]
    quantities, terms = Counter[Quantity](), range(0)
    for pattern, operator in formula.patterns:
        each_term = [binding]
        if operator and operator.variable:
            if not (terms := _range(operator, binding, scene)):
                return None
            each_term = [{**binding, operator.variable.name: Point(k)} for k in terms]
        for quantity in (scene.filled(pattern, each) for each in each_term):
            if quantity.is_certain and quantities:
                continue
            if quantity.is_empty or not scene.admits(quantity):
                return None
            quantities[quantity] += 1
    return Instance(formula, binding, quantities, terms)


def _range(operator: BigOperator, binding: Binding, scene: SearchProblem) -> range:
    """A sum over years stops where no one is left. Empty if its length is not a number."""
    lower, upper = (limit and read_point(limit) for limit in (operator.lower, operator.upper))
    ends = [evaluate(upper, binding)] if upper else []
    if operator.kind == "sum" and operator.variable == Symbol("k") and scene.horizon:
        left = (scene.horizon.minus(binding[name]) for name in _AGES if name in binding)
        ends += [Point(math.ceil(years.number) - 1) for years in left if not years.letters]
    if not lower or not ends or any(end.letters or not end.is_whole for end in ends):
        return range(0)
    terms = range(int(lower.number), min(int(end.number) for end in ends) + 1)
    return terms if terms.stop <= _MOST_TERMS else range(0)


def _tidied(node: Node) -> Node:
    match node:
        case tree.Times((tree.Quotient(build.ONE, bottom), tree.Plus() as top)) if any(leaves(bottom)):
            return tree.Quotient(top, bottom)
        case tree.Times(factors):
            return build.times(*factors)
        case tree.Plus(terms):
            return build.plus(*terms)
        case tree.Minus(operand):
            return build.minus(operand)
        case tree.Quotient(top, build.ONE):
            return top
        case tree.Power(tree.Power(base, tree.Minus(build.ONE)), exponent):
            return build.power(base, build.minus(exponent))
        case tree.Power(base, exponent):
            return build.power(base, exponent)
    return node
