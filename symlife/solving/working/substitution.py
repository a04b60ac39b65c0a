"""The numbers that are put into the formulas of a route."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from symlife.checking.questions import prover
from symlife.notation import build, to_latex, tree
from symlife.notation.tree import Node, Symbol
from symlife.prover import Prover
from symlife.render.breaking import width
from symlife.solving.evaluation import figure_of
from symlife.solving.question import Question
from symlife.solving.working.figures import Figure, value_of
from symlife.solving.working.points import ZERO, read_point
from symlife.solving.working.quantities import Quantity, is_quantity, leaves, map_leaves
from symlife.solving.working.rearranging import isolate
from symlife.solving.working.route import Move, Route
from symlife.solving.working.search_problem import SearchProblem
from symlife.solving.working.table_columns import entry
from symlife.terms import Term, term
from symlife.theory.basis import Basis

_LONGEST_PUT_IN, _LONGEST_POWER, _LONGEST_SHORT_FRACTION = 20, 30, 13  # characters of LaTeX
_MOST_COMPLEMENTS = 3
_MOST_GUARDS, _SLACK = 3, 15  # digits; and the relative error that is let pass, in units of 10^-digits
_WIDEST_IN_PLACE = 9.0  # em


class Rejected(Exception):
    """A move does not stand up, so another route is needed."""

    def __init__(self, move: Move) -> None:
        self.move = move


class Filled(NamedTuple):
    node: Node
    exact: bool


class Numbers:
    def __init__(
        self, question: Question, scene: SearchProblem, route: Route, kept: Quantity | None = None
    ) -> None:
        """`kept` is a quantity that has no number, and stays a symbol."""
        self.question, self.scene, self.route = question, scene, route
        self.digits = 7  # of a rounded number
        self._guards = Counter[Quantity]()  # further digits, for a number that goes into a small difference
        self.fractions = False  # whether fractions of several digits are worth carrying
        self._users = Counter(need for move in route.values() for need in move.needs)
        self._in_sums = {need for move in route.values() if _is_sum(move) for need in move.needs}
        self._formulas = {quantity: self._isolated(move) for quantity, move in route.items()}
        self._figures: dict[Quantity, Figure] = {}
        self._rounded: dict[Quantity, bool] = {}
        self._totals: dict[Node, Figure | None] = {}
        self._unknown = {kept}
        for move in route.values():
            self._unknown |= {move.quantity} if self._unknown.intersection(move.needs) else set()

    def formula(self, move: Move) -> Node | None:
        """What the move's quantity equals, where its equation can be rearranged to say so."""
        return self._formulas[move.quantity]

    def question_for(self, move: Move) -> Question:
        """Return the question without its data, if the move rests on the table alone. That is far quicker."""
        return self.without_data if self.question.table and not self._uses_data(move) else self.question

    @cached_property
    def without_data(self) -> Question:
        data = (given.text for given in self.question.data if given.text not in self.scene.ending)
        return self.question.without(data).asking(build.ONE)

    def _uses_data(self, move: Move) -> bool:
        if not move.equations:
            return not (self.scene.is_from_the_table(move.quantity) or self._is_a_rate(move.quantity))
        is_own = any(use.formula.given or not use.formula.variables for use in move.equations)
        return is_own or any(self._uses_data(self.route[need]) for need in move.needs)

    def _is_a_rate(self, quantity: Quantity) -> bool:
        return self.scene.stated.get(quantity, (None, None))[1] in {given.text for given in self.scene.rates}

    def needs_a_line(self, move: Move) -> bool:
        if not move.equations:
            return not self.scene.is_at_hand(move.quantity) and not self.scene.is_unknown(move.quantity)
        return not self._is_done_in_place(move)

    def only_renames(self, move: Move) -> bool:
        """Pr[T > t] is ₜp, which is wanted for nothing else: the two share one chain."""
        formula = self.formula(move)
        if formula is None or not is_quantity(formula) or len(move.needs) != 1:
            return False
        (need,) = move.needs
        is_asked = need in map(self.scene.read, leaves(self.question.find.node))
        is_one_chain = self.formula(self.route[need]) or not self.route[need].equations
        return (
            bool(is_one_chain)
            and not is_asked
            and self._users[need] == 1
            and self.needs_a_line(self.route[need])
        )

    def filled(self, formula: Node, brief: bool = False) -> Filled:
        """The formula with numbers for the quantities that the route finds before it."""
        if any(isinstance(part, tree.BigOperator) for part in tree.children(formula)):
            return self._summed(formula)
        found = {node: each for node in leaves(formula) if (each := self.scene.read(node)) in self.route}
        in_place = [
            each for each in found.values() if each.slots and self._is_done_in_place(self.route[each])
        ]
        brief |= (
            not _is_plain(formula)
            or len(in_place) > _MOST_COMPLEMENTS
            or not self._in_sums.isdisjoint(in_place)
        )
        values = {node: self.number(quantity, brief) for node, quantity in found.items()}
        filled = map_leaves(formula, lambda node: values[node].node if node in values else node)
        return Filled(_folded(filled), all(value.exact for value in values.values()))

    def _summed(self, formula: Node) -> Filled:
        """A long sum goes in as its total."""
        values = []
        for part in tree.children(formula):
            if isinstance(part, tree.BigOperator) and part not in self._totals:
                self._totals[part] = figure_of(self.question.asking(part))
            if (total := self._totals.get(part)) and total.number is not None:
                exact = total.exact(_LONGEST_SHORT_FRACTION)
                values.append(Filled(exact or total.rounded(self.digits + 1), exact is not None))
            else:
                values.append(self.filled(part))
        nodes = (value.node for value in values)
        return Filled(
            _folded(tree.map_children(formula, lambda _: next(nodes))), all(v.exact for v in values)
        )

    def number(self, quantity: Quantity, brief: bool = False) -> Filled:
        """With `brief`, 1 − 0.02 is written as 0.98."""
        move = self.route[quantity]
        if stated := self.scene.stated.get(quantity):
            has_a_sum = any(isinstance(part, tree.Plus) for part in tree.walk(stated[0]))
            return self.result(move) if has_a_sum else Filled(stated[0], True)
        formula = self.formula(move)
        if self.scene.is_free(quantity) or (quantity in self._unknown and not formula):
            return Filled(self.scene.spell(quantity), True)
        if formula and quantity in self._unknown:
            return self.filled(formula)
        if formula and self._is_done_in_place(move):
            is_law = move.equations[0].formula.given and move.equations[0].formula.variables
            is_complement = move.is_mental and quantity.slots and not is_law
            if not ((brief or not move.needs) and is_complement and self.result(move).exact):
                return self.filled(formula, brief)
        return self.result(move)

    def result(self, move: Move) -> Filled:
        """The value as it is carried forward: √0.9 stays that, and does not become 3/√10."""
        figure, formula = self.figure(move), self.formula(move)
        is_fraction = isinstance(figure.node, tree.Quotient) and figure.is_rational
        exact = figure.shown(
            _LONGEST_SHORT_FRACTION if is_fraction and not self.fractions else _LONGEST_PUT_IN
        )
        if exact and is_fraction and self._rests_on_rounding(move):
            exact = None
        if formula and _is_a_power(formula) and figure.number and not figure.is_rational:
            filled = self.filled(formula, brief=True)
            written = _with_exponents_worked_out(filled.node)
            if filled.exact and len(to_latex(written)) <= min(
                _LONGEST_POWER, 1.5 * len(to_latex(exact or written))
            ):
                return Filled(written, True)
        return Filled(exact, True) if exact else Filled(figure.rounded(self.digits_of(move)), False)

    def digits_of(self, move: Move) -> int:
        return self.digits + self._guards[move.quantity]

    def guard(self, move: Move) -> None:
        """Give more digits to the numbers of a line that would not come out, nearly, on a calculator."""
        formula = self.formula(move)
        for _ in range(_MOST_GUARDS if formula and self.needs_a_line(move) else 0):
            filled = self.filled(formula or build.ONE)
            worked, true = (None, None) if filled.exact else (value_of(filled.node), self.figure(move).number)
            if not worked or not true or abs(worked / true - 1) * 10 ** self.digits_of(move) < _SLACK:
                return
            inner = (
                each
                for need in move.needs
                if not self.needs_a_line(self.route[need])
                for each in self.route[need].needs
            )
            self._guards.update({*move.needs, *inner})

    def _rests_on_rounding(self, move: Move) -> bool:
        if move.quantity not in self._rounded:
            formula = self.formula(move)
            self._rounded[move.quantity] = formula is not None and not self.filled(formula).exact
        return self._rounded[move.quantity]

    def figure(self, move: Move) -> Figure:
        quantity = move.quantity
        if quantity not in self._figures:
            if (number := self.scene.tabulated(quantity)) is not None:
                return Figure.of(term(number), self.question.basis.setting)
            if rounded := self._in_decimals(move):
                return self._figures.setdefault(quantity, Figure(term(rounded), None, rounded, closed=False))
            if self.question.basis.laws or self.question_for(move) is not self.question:
                return self._on_its_own(move)
            terms, judge = self._judged
            value = judge.value(terms[quantity])
            if value is None or not value.determined:
                raise Rejected(move)
            self._figures[quantity] = Figure.of(value.term, judge.setting, value.closed)
        return self._figures[quantity]

    def _in_decimals(self, move: Move) -> Fraction | None:
        """Return a number that is read off the table or worked out from it, and has no short exact form."""
        if self.scene.table and self.scene.is_read_off(move.quantity):
            return entry(self.scene.spell(move.quantity), self.scene.rates, self.scene.table)
        formula = self.formula(move)
        if not self.scene.table or not formula or _is_sum(move) or self._unknown.intersection(move.needs):
            return None
        figures = {need: self.figure(self.route[need]) for need in move.needs if not self.scene.is_free(need)}
        numbers = {
            need: build.number(each.number) for need, each in figures.items() if each.number is not None
        }
        if all(figure.node for figure in figures.values()) or len(numbers) < len(move.needs):
            return None
        return value_of(map_leaves(formula, lambda leaf: numbers.get(self.scene.read(leaf), leaf)))

    def _on_its_own(self, move: Move) -> Figure:
        if not (figure := figure_of(self.question_for(move).asking(self.scene.spell(move.quantity)))):
            raise Rejected(move)
        return self._figures.setdefault(move.quantity, figure)

    @cached_property
    def _judged(self) -> tuple[dict[Quantity, Term], Prover]:
        """One prover for all the quantities, so that the givens are solved once."""
        nodes = {each: self.scene.spell(each) for each in self.route if self.scene.tabulated(each) is None}
        basis = Basis(self.question.givens, nodes.values(), self.question.table)
        return {quantity: basis.term(node) for quantity, node in nodes.items()}, prover(basis.setting)

    def _isolated(self, move: Move) -> Node | None:
        if len(move.equations) != 1:
            return None
        left, right = move.equations[0].equation(self.scene).sides
        return isolate(self.scene.spell(move.quantity), left, right)

    def _is_done_in_place(self, move: Move) -> bool:
        """1 − q, the value of a law, or a product in a sum: a lecturer gives these no line of their own."""
        formula = self.formula(move)
        if formula is None:
            return False
        is_product = isinstance(formula, tree.Times) and move.quantity in self._in_sums and _is_plain(formula)
        if not move.is_mental and not (is_product and self._users[move.quantity] == 1):
            return False
        if move.is_mental and not is_quantity(formula):
            return width(to_latex(formula)) <= _WIDEST_IN_PLACE
        return not any(need.slots and self.needs_a_line(self.route[need]) for need in move.needs)


def as_one_power(ratio: Node) -> Node | None:
    """aᵖ/bᵖ as (a/b)ᵖ, with a/b worked out."""
    match ratio:
        case tree.Quotient(tree.Power(top, power), tree.Power(bottom, other)) if power == other:
            value = None if any(leaves(ratio)) else value_of(tree.Quotient(top, bottom))
            if value and not (read_point(power) or ZERO).is_whole and value.denominator < 1000:
                return tree.Power(build.number(value), power)
    return None


def _is_plain(formula: Node) -> bool:
    """A product or a ratio of symbols."""
    return isinstance(formula, tree.Times | tree.Quotient) and all(map(is_quantity, tree.children(formula)))


def _is_a_power(formula: Node) -> bool:
    return isinstance(formula, tree.Power | tree.Function | tree.Times) and not any(
        isinstance(part, tree.Plus) for part in tree.children(formula)
    )


def _is_sum(move: Move) -> bool:
    operators = (operator for use in move.equations for _, operator in use.formula.patterns)
    return any(operator and operator.kind == "sum" for operator in operators)


def _folded(node: Node) -> Node:
    """1 + 0.05 as 1.05, and the cube of 1/1.05 as 1.05⁻³."""
    match node := tree.map_children(node, _folded):
        case tree.Plus((build.ONE, tree.Number(rate))) if 0 < rate < 1:
            return build.decimal(1 + rate)
        case tree.Power(tree.Quotient(build.ONE, tree.Number() as base), exponent) if base.places:
            return tree.Power(base, build.minus(exponent))
        case tree.Power(tree.Power(Symbol("e") as base, inner), exponent):
            return tree.Power(base, build.times(inner, exponent))
        case tree.Times((tree.Quotient(build.ONE, bottom), tree.Number(total) as top)) if total > 2:
            return tree.Quotient(top, bottom)
        case tree.Function("log", (tree.Power(Symbol("e", sub=None), exponent),)):
            return exponent
        case tree.Times((Symbol() as symbol, tree.Number() as numeral)):
            return tree.Times((numeral, symbol))
        case tree.Times(factors):
            return tree.Times(tuple(map(_as_power, factors)))
    return node


def _as_power(factor: Node) -> Node:
    match factor:
        case tree.Quotient(build.ONE, tree.Number(value) as base) if 1 < value < 2:
            return tree.Power(base, tree.Minus(build.ONE))
    return factor


def _with_exponents_worked_out(node: Node) -> Node:
    node = tree.map_children(node, _with_exponents_worked_out)
    if isinstance(node, tree.Power) and (exponent := read_point(node.exponent)) and not exponent.letters:
        return min(
            node,
            tree.Power(node.base, build.decimal(exponent.number)),
            key=lambda power: len(to_latex(power)),
        )
    return node
