"""The formulas of the textbook, read from `formulas.toml`, and the givens that serve as formulas."""

from __future__ import annotations

import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from importlib.resources import files
from typing import Any

from symlife.notation import build, parse, tree
from symlife.notation.tree import BigOperator, Chain, Node, Symbol
from symlife.solving.sheets.wording import prose
from symlife.solving.working.points import Point, is_letter, read_point
from symlife.solving.working.quantities import Quantity, is_quantity, leaves, map_leaves, read_quantity
from symlife.steps import Prose
from symlife.theory.givens.statements import Statement

USUAL_COST, MENTAL_COST = 10, 2
FRACTIONAL = ("UDD", "CFM", "Balducci", "UDD in single decrement tables")

_FEATURES = (*FRACTIONAL, "UDD or CFM", "decrements", "two lives", "interest", "i = 0")
_VARIABLES = frozenset("xytusknmjhr")
_X, _Y = Symbol("x"), Symbol("y")


@dataclass(frozen=True, eq=False)
class Identity:
    equation: Chain
    reason: Prose
    variables: frozenset[str] = _VARIABLES
    conditions: tuple[Node, ...] = ()  # on its variables
    features: frozenset[str] = frozenset()  # what the problem must have
    cost: int = USUAL_COST
    given: str = ""  # the text of the given that states it

    @cached_property
    def patterns(self) -> tuple[tuple[Quantity, BigOperator | None], ...]:
        """Each quantity in it, with the sum or product that it stands under."""
        return tuple(self._patterns(self.equation, None))

    @cached_property
    def letters(self) -> frozenset[str]:
        """The variables that an instance must fix."""
        bound = {operator.variable.name for _, operator in self.patterns if operator and operator.variable}
        written = {
            node.name for node in tree.walk(self.equation) if isinstance(node, Symbol) and is_letter(node)
        }
        return (self.variables & written) - bound

    @cached_property
    def marks(self) -> frozenset[str]:
        return frozenset().union(*(pattern.shape.marks for pattern, _ in self.patterns))

    def _patterns(
        self, node: Node, under: BigOperator | None
    ) -> Iterator[tuple[Quantity, BigOperator | None]]:
        if isinstance(node, BigOperator):
            yield from self._patterns(node.body, node)
        elif not is_quantity(node):
            for child in tree.children(node):
                yield from self._patterns(child, under)
        elif not (isinstance(node, Symbol) and is_letter(node) and node.name in self.variables):
            yield read_quantity(node), under


def formulas_for(features: set[str], labels: set[str], rates: Iterable[Node] = ()) -> Iterator[Identity]:
    """Those that may bear on a problem with these features, labels of lives and other rates of interest."""
    for number, section in enumerate(_sections()):
        if features.isdisjoint(section.get("about", features)):
            continue
        if any(need in _FEATURES and need not in features for need in section.get("if", ())):
            continue
        kinds = section.get("also", ())
        statuses = [kind for kind in ("joint", "last") if kind in kinds and "two lives" in features]
        statuses += ["single"] if "single" in kinds and "decrements" in features else []
        for formula in (formula for status in ("", *statuses) for formula in _formulas(number, status)):
            if formula.features <= features:
                yield formula
        for rate in rates if section.get("if") == ["interest"] else ():
            at_the_rate = (
                _at_rate(each, rate) for each in _formulas(number, "") if each.features <= features
            )
            yield from filter(None, at_the_rate)
        for label in sorted(labels) if "label" in kinds else ():
            yield from (_with_halo(formula, label=label) for formula in _formulas(number, ""))


def from_given(statement: Statement) -> Iterator[Identity]:
    """An equation among the givens, as one formula for each of its cases."""
    if not statement.equation:
        return
    (left, right), variables = statement.equation, frozenset(statement.variables)
    reason = ("from the model" if variables else "given",)
    for value, when in right.rows if isinstance(right, tree.Cases) else ((right, None),):
        equation, conditions = build.equation(left, value), (*statement.ranges, *([when] if when else []))
        cost = MENTAL_COST if is_quantity(left) and all(map(is_letter, leaves(value))) else USUAL_COST // 2
        if is_arithmetic(equation):
            yield Identity(equation, reason, variables, conditions, cost=cost, given=statement.given.text)


def is_arithmetic(node: Node) -> bool:
    calculus = BigOperator | tree.Derivative | tree.Limit | tree.Cases | tree.Evaluated
    return not any(isinstance(part, calculus) for part in tree.walk(node))


def stated(equation: Chain, *reason: str | Node) -> Identity:
    """Return an equation that was written for one question, and has no variables."""
    return Identity(equation, reason, frozenset(), cost=USUAL_COST // 2)


def by_definition(quantity: Node, meaning: Node, assumption: str = "") -> Identity:
    reason = f"by definition, and {assumption}" if assumption else "by definition"
    return Identity(build.equation(quantity, meaning), (reason,), frozenset(), cost=3 * USUAL_COST)


def holds(condition: Node, binding: dict[str, Point]) -> bool:
    """Unless it evidently fails. The checker has the last word."""
    if isinstance(condition, tree.All):
        return all(holds(part, binding) for part in condition.parts)
    if isinstance(condition, tree.Whole):
        return binding.get(condition.letter.name, Point()).is_whole
    return all(
        evaluate(difference, binding).sign in (None, *allowed)
        for difference, allowed in _differences(condition)
    )


def evaluate(pattern: Point, binding: dict[str, Point]) -> Point:
    if pattern.selected:
        selected = evaluate(pattern.selected, binding).attained
        return evaluate(pattern.attained, binding)._replace(selected=selected)
    result = Point(pattern.number)
    for name, slope in pattern.letters:
        result = result.plus(binding.get(name) or Point(0, ((name, 1),)), slope)
    return result


@cache
def _differences(condition: Node) -> tuple[tuple[Point, tuple[int, ...]], ...]:
    """For each relation between points, their difference and the signs that it may have."""
    if not isinstance(condition, Chain):
        return ()
    signs = {"<": (-1,), "<=": (-1, 0), "=": (0,), ">=": (0, 1), ">": (1,)}
    points = list(map(read_point, condition.sides))
    return tuple(
        (left.minus(right), signs[relation.sign])
        for left, relation, right in zip(points, condition.relations, points[1:], strict=False)
        if left and right and relation.sign in signs
    )


@cache
def _sections() -> list[dict[str, Any]]:
    text = (files("symlife.solving.working") / "formulas.toml").read_text(encoding="utf-8")
    return list(tomllib.loads(text)["section"])


@cache
def _formulas(number: int, status: str) -> tuple[Identity, ...]:
    if status == "single":
        plain = _formulas(number, "")
        return tuple(_with_halo(formula, upper=Symbol("j"), primes=1) for formula in plain)
    if status:
        return tuple(_for_two(formula, status) for formula in _formulas(number, ""))
    section = _sections()[number]
    return tuple(
        _read(entry, [*section.get("if", ()), *entry.get("if", ())]) for entry in section["formulas"]
    )


def _read(entry: dict[str, Any], needs: list[str]) -> Identity:
    equation = parse(entry["is"])
    assert isinstance(equation, Chain)
    return Identity(
        equation,
        prose(entry["why"]),
        conditions=tuple(parse(need) for need in needs if need not in _FEATURES),
        features=frozenset(need for need in needs if need in _FEATURES),
        cost=entry.get("cost", USUAL_COST),
    )


def _with_halo(formula: Identity, **halo: Any) -> Identity:
    """The formula for another table: that of a label, or of a single decrement."""

    def change(node: Node) -> Node:
        if isinstance(node, Symbol):
            return replace(node, **halo) if node.sub else node
        return tree.map_children(node, change)

    return replace(
        formula, equation=Chain(tuple(map(change, formula.equation.sides)), formula.equation.relations)
    )


def _at_rate(formula: Identity, rate: Node) -> Identity | None:
    """Return the formula for a benefit at another rate of interest, if it needs no more than i, v and d."""
    growth = build.decimal(1 + rate.value) if isinstance(rate, tree.Number) else build.plus(build.ONE, rate)
    own = {
        Symbol("i"): rate,
        Symbol("v"): tree.Power(growth, tree.Minus(build.ONE)),
        Symbol("d"): tree.Quotient(rate, growth),
    }
    others = [pattern.shape for pattern, _ in formula.patterns if pattern.shape.skeleton not in own]
    if (
        not all(shape.name in "AaEpql" and getattr(shape.skeleton, "sub", None) for shape in others)
        or not others
    ):
        return None

    def change(node: Node) -> Node:
        if not isinstance(node, Symbol):
            return node
        return replace(node, rate=rate) if node.name in "AaE" else own.get(node, node)

    sides = tuple(map_leaves(side, change) for side in formula.equation.sides)
    return replace(formula, equation=Chain(sides, formula.equation.relations))


def _for_two(formula: Identity, status: str) -> Identity:
    """The formula with the joint life or last survivor status of x and y in place of x."""

    def pair(age: Node) -> tuple[Node, ...]:
        both = (age, build.substitute(age, {_X: _Y}))
        return both if status == "joint" else (tree.Last(both),)

    def change(node: Node) -> Node:
        if not isinstance(node, Symbol):
            return tree.map_children(node, change)
        if node.sub is None:
            return node
        age, *term = node.sub.parts if isinstance(node.sub, tree.Joint) else (node.sub,)
        parts = (*pair(age), *term)
        return replace(node, sub=tree.Joint(parts) if len(parts) > 1 else parts[0])

    sides = tuple(map_leaves(side, change) for side in formula.equation.sides)
    return replace(formula, equation=Chain(sides, formula.equation.relations))
