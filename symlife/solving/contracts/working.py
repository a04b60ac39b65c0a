"""The worked solution of a question about a contract, as an examiner writes it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from symlife.allowance import OutOfWork, afresh, allowed, remaining
from symlife.explaining.contracts.symbols import aged
from symlife.notation import build, tree
from symlife.notation.tree import Function, Node, Number, Symbol
from symlife.solving.contracts.equations import Equations, formulas
from symlife.solving.contracts.pricing import priced
from symlife.solving.evaluation import figure_of
from symlife.solving.question import Question, as_datum
from symlife.solving.table_end import summed_to_the_end
from symlife.solving.working.calculations import Calculation, verifier
from symlife.solving.working.figures import Figure
from symlife.solving.working.formula_library import Identity, is_arithmetic, stated
from symlife.solving.working.quantities import is_quantity
from symlife.solving.working.rearranging import isolate
from symlife.solving.working.solution import Solution
from symlife.solving.working.textbook_solution import by_formulas
from symlife.steps import Prose, Step
from symlife.theory.contracts.cash_flows import FOR_LIFE, GROSS, NET, less
from symlife.theory.contracts.contract import Contract
from symlife.theory.contracts.symbols import respelt
from symlife.theory.contracts.woolhouse import Woolhouse
from symlife.theory.givens.statements import read_given
from symlife.theory.interest.rates import INTEREST_LETTERS
from symlife.theory.probability.totals import Portfolio, has_a_total
from symlife.theory.reading.survey import free_letters, is_bare, parts_of, symbols

_PREMIUMS = (NET, GROSS, Symbol("P", label="FPT"))
_GUARD_DIGITS = 2
_ALLOWANCES = 3
_LONGEST_PUT_IN = 12  # characters of LaTeX
_OLDEST = 128  # years from issue, where the search for a year of death stops


def as_an_examiner(question: Question, answer: Figure, digits: int) -> Solution | None:
    """None unless the question has a contract, a portfolio, Woolhouse's formula or a percentile."""
    if not any(map(question.basis.extension, (Contract, Portfolio, Woolhouse))):
        return _written_up(question, answer, digits)
    if question.basis.extension(Contract) and (closed := summed_to_the_end(question)):
        question = closed[0]  # the answer may not have needed the table's end, where its premium does
    # Each line that names a premium values the whole contract again.
    with afresh(remaining() * _ALLOWANCES):
        return _written_up(question, answer, digits)


def _written_up(question: Question, answer: Figure, digits: int) -> Solution | None:
    if answer.number is not None and (found := priced(question, figure_of, digits + _GUARD_DIGITS)):
        first = _written_up(question.asking(found.premium), found.figure, digits + _GUARD_DIGITS)
        if first and (rest := _written_up(found.question, answer, digits)):
            opening = Solution(question.givens).leading(first)
            opening = replace(opening, blocks=opening.blocks[:-1]).assuming(
                found.question.givens, question.source
            )
            return opening.then(rest)
    special = [*formulas(question), *_of_a_percentile(question)]
    contract = question.basis.extension(Contract)
    if not special and not contract:
        return None
    of_losses = any(isinstance(part, Function) for part in parts_of(question.find.node))
    if not (of_losses and not question.data) and not (contract and contract.percentile):
        with suppress(OutOfWork), allowed(remaining() * 0.5):
            if solution := by_formulas(
                question, answer, digits, [each for each in special if is_arithmetic(each.equation)]
            ):
                return solution
    return _Evaluation(question, special, digits).solution(answer) if answer.number is not None else None


@dataclass
class _Evaluation:
    """Each quantity is written by its formula, down to values that are read from the table or added up."""

    question: Question
    special: list[Identity]
    digits: int
    chains: list[list[Step]] = field(default_factory=list)
    numbers: dict[Node, Node | None] = field(default_factory=dict)
    source: str = ""  # of an answer that no formula gives
    general: Question | None = None  # with its premium left open, if the lines before the last hold for that

    def solution(self, answer: Figure) -> Solution | None:
        find = self.question.find.node
        self.numbers[find] = None
        opening = self._of_a_percentile_premium(find) or self._of_a_probability(find)
        if not (last := self._chain(find, answer, self.digits)):
            return None
        solution = Solution(self.question.givens)
        if self.general:
            solution = solution.assuming(self.general.givens, self.question.source).showing(self.chains)
            return (
                solution.assuming(self.question.givens, self.question.source)
                .saying(*opening)
                .concluding([last])
            )
        return (solution.saying(*opening) if opening else solution).concluding([*self.chains, last])

    def _number(self, node: Node) -> Node | None:
        """Its value, once it has had its lines."""
        if node not in self.numbers:
            self.numbers[node] = None
            data = dict(filter(None, map(as_datum, self.question.statements)))
            figure = None if node in data else figure_of(self.question.asking(node))
            if figure and figure.number is not None:
                digits = self.digits + _GUARD_DIGITS
                self.chains += filter(None, [self._chain(node, figure, digits)])
                data[node] = figure.exact(_LONGEST_PUT_IN) or figure.rounded(digits)
            self.numbers[node] = data.get(node)
        return self.numbers[node]

    def _chain(self, node: Node, figure: Figure, digits: int) -> list[Step]:
        chain = Calculation(self.question, node)
        for equation, formula, reason in self._definitions(node):
            step = equation and verifier(self.question).step(
                equation.sides[0], "=", equation.sides[1], reason
            )
            if (step or not equation) and chain.extend(formula, ("rearranging",) if step else reason):
                filled = self._filled(formula)
                self.chains += [[step]] if step else []
                break
        else:
            filled = node if _is_one_value(node) else self._filled(node)
        if not isinstance(filled, Number):
            chain.extend(filled, exact=False)
        reason = () if chain.steps else (self._source(node),)
        return chain.steps if chain.finish(figure, digits, reason) else []

    def _source(self, node: Node) -> str:
        if node == self.question.find.node and self.source:
            return self.source
        if isinstance(node, tree.BigOperator):
            return "adding the terms" if node.kind == "sum" else "integrating"
        if isinstance(node, Symbol) and (node.name in INTEREST_LETTERS or isinstance(node.sub, tree.Angle)):
            return "from the interest"
        return (
            "from the table"
            if self.question.table
            else "from the model"
            if self.question.basis.laws
            else "from the givens"
        )

    def _definitions(self, node: Node) -> Iterator[tuple[tree.Chain | None, Node, Prose]]:
        """Each formula for a quantity, and for a premium the equation of value that it is solved from."""
        for formula in self.special:
            left, right = formula.equation.sides
            if left == node:
                yield None, right, formula.reason
            elif (
                node in _PREMIUMS
                and _is_of_value(formula.equation, node)
                and (solved := isolate(node, left, right))
            ):
                yield formula.equation, solved, formula.reason

    def _filled(self, node: Node) -> Node:
        if _is_one_value(node):
            for premium in (symbol for symbol in symbols(node) if symbol in _PREMIUMS and symbol != node):
                self._number(premium)
            return self._number(node) or node
        return tree.map_children(node, self._filled)

    def _of_a_percentile_premium(self, find: Node) -> Prose:
        """The premium is a root of an equation in the moments, which are shown in terms of it."""
        contract = self.question.basis.extension(Contract)
        if not contract or not contract.percentile or not is_bare(find, contract.percentile[0]):
            return ()
        premium = Symbol(contract.percentile[0])
        # These lines hold for any premium, and are far quicker to check as that.
        general = self.question.without([contract.percentile[1].given.text])
        general = general.giving((*general.givens, read_given("any premium")))
        self.general = general
        for formula in self.special:
            left, right = formula.equation.sides
            is_a_moment = isinstance(left, Function | Symbol) and left.name in ("Var", "V")
            if is_a_moment and (step := verifier(general).step(left, "=", right, formula.reason)):
                for symbol in symbols(right):
                    if symbol.name in ("A", "a") and not free_letters(symbol):
                        self._number(symbol)
                self.chains.append([step])
        self.source = "solving for the premium"
        words = (
            ", plus the normal percentile times its standard deviation,"
            if has_a_total(contract.percentile[1].node)
            else ""
        )
        return (
            "The premium ",
            premium,
            " is the one at which "
            f"the {'mean total ' if words else 'stated percentile of the '}loss{words} is the "
            "stated amount.",
        )

    def _of_a_probability(self, find: Node) -> Prose:
        """The last year of death with a loss on one side of an amount, and the first on the other."""
        contract = self.question.basis.extension(Contract)
        match respelt(find):
            case Function(
                "Pr",
                (tree.Chain((Symbol("L", Number() as t, label=label), Number() as amount), (relation,)),),
            ) if contract:
                written = Equations.of(self.question.basis, contract).in_symbols(label == "g")
            case _:
                return ()
        premium = GROSS if label else NET
        if not (general := written.loss(t, Symbol("k"))) or not (paid := self._number(premium)):
            return ()

        def is_above(year: int) -> bool:
            loss = build.substitute(general, {Symbol("k"): build.number(year), premium: paid})
            figure = figure_of(self.question.asking(loss))
            return figure is not None and (figure.number or 0) > amount.value

        left = less(contract.policy.end, t)
        low, high = 0, _OLDEST if left == FOR_LIFE or not isinstance(left, Number) else int(left.value) + 1
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if is_above(middle) else (low, middle)
        for year in (
            year for year in (low, high) if year > 0 and not (isinstance(left, Number) and year > left.value)
        ):
            self._number_of(written.loss(t, build.number(year)) or general)
        chance = Symbol(
            "q" if relation.sign[0] == ">" else "p", aged(contract.policy.life, t), left=build.number(low)
        )
        self.special.append(
            stated(
                build.equation(find, chance), f"it is above {amount.value} on death in the first {low} years"
            )
        )
        return "On death in year ", Symbol("k"), " the loss is ", general, "."

    def _number_of(self, formula: Node) -> None:
        if (figure := figure_of(self.question.asking(formula))) and figure.number is not None:
            chain = Calculation(self.question, formula)
            self.chains += [chain.steps] if chain.finish(figure, self.digits) else []


def _is_of_value(equation: tree.Chain, premium: Node) -> bool:
    return premium in symbols(equation.sides[0]) and all(symbol.name != "V" for symbol in symbols(equation))


def _is_one_value(node: Node) -> bool:
    return isinstance(node, tree.BigOperator) or (is_quantity(node) and not is_bare(node, "e"))


def _of_a_percentile(question: Question) -> Iterator[Identity]:
    """A percentile of a monotone function of T is that function of a percentile of T."""
    find = question.find.node
    if not isinstance(find, Function) or find.name not in ("percentile", "median"):
        return
    names = dict(each.equation for each in question.statements if each.equation and is_bare(each.equation[0]))
    value = names.get(find.args[0], find.args[0])
    times = {symbol for symbol in symbols(value) if symbol.name == "T"}
    if len(times) == 1 and (time := times.pop()) != value:
        for levels, way in (
            (tuple(less(build.ONE, level) for level in find.args[1:]), "falls"),
            (find.args[1:], "rises"),
        ):
            at = build.substitute(value, {time: replace(find, args=(time, *levels))})
            yield stated(build.equation(find, at), f"it {way} as ", time, " rises")
