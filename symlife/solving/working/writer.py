"""A route written out: each formula in symbols with its reason, then with the numbers put in."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from symlife.allowance import remaining
from symlife.checking.checker import Checker
from symlife.checking.step_verifier import StepVerifier
from symlife.derivation.working import significant
from symlife.notation import build, to_latex, tree
from symlife.notation.tree import Node
from symlife.render.breaking import width
from symlife.solving.question import Question
from symlife.solving.working.calculations import LONGEST_ANSWER, Calculation, verifier
from symlife.solving.working.definitions import under_the_law
from symlife.solving.working.figures import Figure, value_of
from symlife.solving.working.formula_library import is_arithmetic
from symlife.solving.working.instances import Instance
from symlife.solving.working.quantities import AGE, Quantity, Skeleton, is_quantity, leaves, map_leaves
from symlife.solving.working.rearranging import collected
from symlife.solving.working.route import Move, Route
from symlife.solving.working.search_problem import SearchProblem
from symlife.solving.working.substitution import Filled, Numbers, Rejected, as_one_power
from symlife.solving.working.table_columns import column_of
from symlife.steps import Prose, Step, Verdict

_FEWEST_DIGITS_CARRIED = 5  # the checker allows for rounding from four digits on
_WIDEST_REASON = 15.0  # em, of an equation that is quoted beside its rearrangement
_MOST_GUARD_DIGITS = 8


class Writer:
    def __init__(self, question: Question, scene: SearchProblem, route: Route, digits: int) -> None:
        self.question, self.scene, self.route, self.digits = question, scene, route, digits
        self.referee = verifier(question)
        self.numbers = Numbers(question, scene, route)
        self.on_the_table = 0  # how many of the first chains need none of the data
        self._stated: set[Instance] = set()
        self._holding: set[Instance] = set()  # the equations of this question that have been checked
        self._integrated: set[Skeleton] = set()  # the kinds of quantity that were worked from the law in full
        self._renamed = {move.needs[0] for move in route.values() if self.numbers.only_renames(move)}

    def chains(self, answer: Figure) -> Iterator[list[Step]]:
        """The results that are needed on the way, and then the answer."""
        find = self.question.find.node
        last = self.route[self.scene.read(find)] if is_quantity(find) else None
        formula = self.numbers.formula(last) if last else find
        self.numbers.fractions = answer.is_rational and answer.shown(LONGEST_ANSWER) is not None
        self.numbers.fractions &= formula is None or self.numbers.filled(formula).exact
        self._carry_enough_digits(formula, answer)
        for move in reversed(self.route.values()):
            if move is not last:
                self.numbers.guard(move)
        for move in sorted(
            self.route.values(), key=lambda move: self.numbers.question_for(move) is self.question
        ):
            if move is not last and move.quantity not in self._renamed and self.numbers.needs_a_line(move):
                chains = list(self._worked(move))
                self.on_the_table += len(chains) * (
                    self.numbers.question_for(move).givens != self.question.givens
                )
                yield from chains
        if last:
            yield from self._worked(last, answer)
            return
        chain, (node, exact) = Calculation(self.question, find), self.numbers.filled(find)
        chain.extend(node, exact=exact)
        if not chain.finish(answer, self.digits):
            raise Rejected(next(reversed(self.route.values())))
        yield chain.steps

    def table_values(self) -> list[Node]:
        used = [quantity for quantity in self.route if self.scene.is_from_the_table(quantity)]
        used.sort(key=lambda each: (column_of(each), each.shape.name, [age.number for age in each.ages()]))
        return list(map(self._with_its_value, used))

    def earlier_values(self) -> list[Node]:
        scene = self.scene
        return [
            self._with_its_value(each)
            for each in self.route
            if each in scene.earlier and each not in scene.stated
        ]

    def _with_its_value(self, quantity: Quantity) -> Node:
        value, exact = self.numbers.number(quantity)
        return build.chain(self.scene.spell(quantity), "=" if exact else "approx", value)

    def _carry_enough_digits(self, formula: Node | None, answer: Figure) -> None:
        """So many that a reader who works the last line on a calculator gets the digits that are printed."""
        fewest = max(self.digits, _FEWEST_DIGITS_CARRIED)
        for self.numbers.digits in range(fewest, fewest + _MOST_GUARD_DIGITS):
            filled = formula and answer.number and self.numbers.filled(formula)
            worked = value_of(filled.node) if filled and not filled.exact else None
            if worked is None or significant(worked, self.digits) == answer.rounded(self.digits):
                return
        self.numbers.digits = fewest + 1

    def _worked(self, move: Move, answer: Figure | None = None) -> Iterator[list[Step]]:
        chain, formula = (
            Calculation(self.numbers.question_for(move), self.scene.spell(move.quantity)),
            self.numbers.formula(move),
        )
        if formula:
            opening = list(self._before_rearranging(move))
            yield from opening
            reason = ("rearranging",) * (len(opening) == 1) if opening else self._reason(move)
            step = self._step(chain.start, formula, reason, move)
            chain.steps += [step] if step else []
            if not step:
                raise Rejected(move)
            if self.numbers.only_renames(move):
                *before, onwards = self._worked(self.route[move.needs[0]], answer)
                yield from (*before, chain.steps + onwards)
                return
            if all(self.numbers.question_for(self.route[need]) is not self.question for need in move.needs):
                chain.verifier = verifier(self.numbers.without_data if move.needs else self.question)
            node, exact = self.numbers.filled(formula)
            use = move.equations[0]
            if not any(isinstance(part, tree.BigOperator) for part in tree.walk(node)):
                chain.extend(
                    node, (f"adding the {len(use.terms)} terms",) if use.is_long else (), exact=exact
                )
            if exact and (power := as_one_power(node)):
                chain.extend(power)
        elif move.equations:
            yield from self._equations(move)
        elif self.numbers.needs_a_line(move):
            digits, figure = (
                (self.digits, answer) if answer else (self.numbers.digits_of(move), self.numbers.figure(move))
            )
            if not (steps := under_the_law(self.question.asking(chain.start), figure, digits)):
                raise Rejected(move)
            yield steps if answer else self._in_short(move.quantity.shape, steps)
            return
        reason = () if formula else self._source(move)
        if answer:
            finished = chain.finish(answer, self.digits, reason)
        else:
            node, exact = self.numbers.result(move)
            finished = chain.arrive(node, reason, exact=exact)
        if not finished or (formula and chain.steps[0].right != formula):
            raise Rejected(move)
        yield chain.steps

    def _step(self, left: Node, right: Node, reason: Prose, move: Move) -> Step | None:
        """An identity is first tried without the data, and a rearrangement as algebra: both are quicker."""
        use, question = move.equations[0], self.numbers.question_for(move)
        step, equation = None, use.equation(self.scene)
        if _is_an_identity(use):
            step = StepVerifier(question.assumptions).step(left, "=", right, reason)
        elif question.table and not use.formula.variables and is_arithmetic(equation):
            if use not in self._holding and (
                use.formula.given or self.referee.step(equation.sides[0], "=", equation.sides[1])
            ):
                self._holding.add(use)
            if use in self._holding and _follows(build.equation(left, right), equation):
                step = Step(left, "=", right, Verdict.PROVED, reason)
        return step or verifier(question).step(left, "=", right, reason)

    def _in_short(self, shape: Skeleton, steps: list[Step]) -> list[Step]:
        """Of several quantities of one kind, only the first is integrated in full."""
        equal = [step for step in steps if step.relation == "="]
        if shape not in self._integrated or len(equal) < 3 or steps[: len(equal)] != equal:
            self._integrated |= {shape} if len(equal) >= 3 else set()
            return steps
        return [replace(equal[-1], left=steps[0].left, reason=("likewise",)), *steps[len(equal) :]]

    def _before_rearranging(self, move: Move) -> Iterator[list[Step]]:
        """Yield a long equation as it stands, and then with the terms in the unknown collected."""
        use, subject = move.equations[0], self.scene.spell(move.quantity)
        left, right = (equation := use.equation(self.scene)).sides
        gathered = collected(subject, left, right)
        if not gathered and (
            left == subject or move.is_mental or width(to_latex(equation)) <= _WIDEST_REASON
        ):
            return
        sides = [(left, right, use.reason(self.scene))]
        if gathered:
            sides.append(
                (tree.Times((gathered[0], subject)), gathered[1], ("collecting the terms in ", subject))
            )
        for first, second, reason in sides:
            if not (step := self._step(first, second, reason, move)):
                raise Rejected(move)
            yield [step]

    def _equations(self, move: Move) -> Iterator[list[Step]]:
        """What has to be solved and cannot just be rearranged: in symbols, and with the numbers put in."""
        for use in (use for use in move.equations if use not in self._stated):
            self._stated.add(use)
            sides = use.equation(self.scene).sides
            left, right = (self._known_put_in(side, move) for side in sides)
            step = self.referee.step(sides[0], "=", sides[1], use.reason(self.scene))
            if not step or self._says_nothing(left.node, right.node):
                raise Rejected(move)
            yield [step]
            if (left.node, right.node) != sides:
                relation = "=" if left.exact and right.exact else "approx"
                yield list(filter(None, [self.referee.step(left.node, relation, right.node)]))

    def _known_put_in(self, side: Node, move: Move) -> Filled:
        known = {
            node: self.numbers.filled(node) for node in leaves(side) if self.scene.read(node) in move.needs
        }
        filled = map_leaves(side, lambda node: known[node].node if node in known else node)
        return Filled(filled, all(value.exact for value in known.values()))

    def _says_nothing(self, left: Node, right: Node) -> bool:
        """An equation that holds whatever its unknown is cannot be what fixes it."""
        return verifier(self.question.giving(())).step(left, "=", right) is not None

    def _source(self, move: Move) -> Prose:
        if len(move.equations) > 1:
            return ("solving these together",)
        if move.equations or self.scene.is_unknown(move.quantity):
            return ("solving",)
        return ("from the table" if self.scene.is_from_the_table(move.quantity) else "given",)

    def _reason(self, move: Move) -> Prose:
        equation, reason = move.equations[0].equation(self.scene), move.equations[0].reason(self.scene)
        if equation.sides[0] == self.scene.spell(move.quantity) or move.is_mental:
            return reason
        if not move.equations[0].formula.variables and not move.equations[0].formula.given:
            return *reason, ", ", equation
        assumed = self.question.basis.fractional
        return (
            *((f"{assumed}: ",) if assumed in move.equations[0].formula.features else ("since ",)),
            equation,
        )


def _is_an_identity(use: Instance) -> bool:
    return (
        bool(use.formula.variables)
        and not use.formula.given
        and not use.terms
        and len(use.head.having(AGE)) <= 1
    )


def _follows(conclusion: tree.Chain, premise: tree.Chain) -> bool:
    """Whether one equation follows from the other, whatever numbers their symbols stand for."""
    symbols = dict.fromkeys(leaf for side in (*premise.sides, *conclusion.sides) for leaf in leaves(side))
    letters = {symbol: tree.Symbol("z", build.number(index)) for index, symbol in enumerate(symbols, 1)}
    given, claim = (map_leaves(equation, letters.__getitem__) for equation in (premise, conclusion))
    return conclusion == premise or Checker([given], timeout=remaining() / 4, explain=False).proves(claim)
