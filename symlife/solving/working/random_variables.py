"""The working for a function of a lifetime: its moments through a standard one, and its probabilities."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from symlife.notation import build, parse, tree
from symlife.notation.tree import Node, Symbol
from symlife.solving.evaluation import figure_of
from symlife.solving.question import Question
from symlife.solving.working.calculations import Calculation
from symlife.solving.working.figures import Figure
from symlife.solving.working.formula_library import Identity, stated
from symlife.solving.working.points import is_letter
from symlife.solving.working.quantities import leaves, map_leaves
from symlife.solving.working.rearranging import isolate, linear
from symlife.solving.working.solution import Solution
from symlife.solving.working.textbook_solution import by_formulas

_ARITHMETIC = tree.Plus | tree.Minus | tree.Times | tree.Quotient
_DISCOUNTS = {"ddot": "d", "bar": r"\delta", "": "i"}
_LONGEST_TIME = 30  # characters of LaTeX


def moment_formulas(question: Question) -> Iterator[Identity]:
    """Yield the mean, variance or deviation of aZ + b in that of Z, for each one that is asked for."""
    for moment in dict.fromkeys(leaves(question.find.node)):
        if not isinstance(moment, tree.Function) or moment.name not in ("E", "Var", "SD"):
            continue
        subject = _spelt_out(moment.args[0], question)
        subject = subject if len(set(_random_parts(subject))) == 1 else _as_insurances(subject)
        parts = list(dict.fromkeys(_random_parts(subject)))
        if len(parts) != 1 or parts[0] == moment.args[0] or not (line := linear(parts[0], subject)):
            continue
        scale, shift = (build.plus(*terms) for terms in line)
        size = scale.operand if isinstance(scale, tree.Minus) else scale
        mean, variance = (tree.Function(name, (parts[0],)) for name in ("E", "Var"))
        value = {
            "E": build.plus(build.times(scale, mean), shift),
            "Var": build.times(size if size == build.ONE else build.power(size, build.number(2)), variance),
            "SD": build.times(size, tree.Function("sqrt", (variance,))),
        }[moment.name]
        straight = build.plus(build.times(scale, parts[0]), shift)
        is_plain = straight == moment.args[0]
        reason = ("taking out the constants",) if is_plain else ("the variable is ", straight)
        yield stated(build.equation(moment, value), *reason)


def by_its_threshold(question: Question, answer: Figure, digits: int) -> Solution | None:
    """Write Pr[g(T) > c] as the probability that T is on one side of the time at which g is c."""
    match find := question.find.node:
        case tree.Function("Pr", (tree.Chain(sides),)) if len(sides) == 2:
            left, right = (_as_insurances(_spelt_out(side, question)) for side in sides)
        case _:
            return None
    lifetimes = {leaf for side in (left, right) for leaf in leaves(side) if _is_random(leaf)}
    life = lifetimes.pop() if len(lifetimes) == 1 else None
    if not isinstance(life, Symbol) or life.name != "T" or life in (left, right):
        return None
    formula = isolate(life, left, right)
    if not formula or not (time := figure_of(question.asking(formula))) or time.number is None:
        return None
    time = time if time.is_rational else replace(time, node=None)  # its exact form is the formula
    if not (side_work := by_formulas(question.asking(formula), time, digits + 1)):
        return None
    moment = time.shown(_LONGEST_TIME) if time.is_rational else None
    for sign, name in (">", "p"), ("<", "q"):
        chain = Calculation(question, find)
        if chain.extend(tree.Function("Pr", (build.chain(life, sign, formula),)), ("solving for ", life)):
            chance = replace(life, name=name, left=moment or time.rounded(digits + 1))
            chain.extend(chance, exact=moment is not None)
            if curve := _curve(question, replace(life, name=name, left=Symbol("t")), chance):
                chain.extend(curve, ("from the model",), exact=chain.is_exact)
            opening = Solution(question.givens).saying(
                "The two sides are equal when ", build.equation(life, formula), "."
            )
            return (
                opening.leading(side_work).concluding([chain.steps]) if chain.finish(answer, digits) else None
            )
    return None


def _curve(question: Question, general: Symbol, chance: Symbol) -> Node | None:
    """Return the formula that the law has for a probability, with the duration put in."""
    figure = figure_of(question.asking(general)) if question.basis.laws else None
    node = figure.node if figure else None
    rows = [value for value, _ in node.rows] if isinstance(node, tree.Cases) else [node]
    formula = next((row for row in rows if row and build.mentions(row, Symbol("t"))), None)
    return formula and build.substitute(formula, {Symbol("t"): chance.left or build.ONE})


def _is_random(node: Node) -> bool:
    return any(isinstance(part, Symbol) and part.name in ("T", "K") for part in tree.walk(node))


def _spelt_out(node: Node, question: Question) -> Node:
    """Return it with each named random variable replaced by its formula."""
    equations = (each.equation for each in question.statements if each.equation)
    return build.substitute(
        node, {name: value for name, value in equations if is_letter(name) and _is_random(value)}
    )


def _random_parts(node: Node) -> Iterator[Node]:
    if isinstance(node, _ARITHMETIC):
        yield from (part for child in tree.children(node) for part in _random_parts(child))
    elif _is_random(node):
        yield node


def _as_insurances(node: Node) -> Node:
    """Return it with each annuity certain for a random term written as (1 − Z)/d."""

    def change(leaf: Node) -> Node:
        match leaf:
            case Symbol("a", tree.Angle(term)) if _is_random(term) and not (leaf.upper or leaf.varying):
                unpaid = build.plus(build.ONE, tree.Minus(tree.Power(Symbol("v"), term)))
                return tree.Quotient(unpaid, parse(_DISCOUNTS.get(leaf.accent, "i")))
        return leaf

    return map_leaves(node, change)
