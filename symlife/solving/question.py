"""What is asked, and what may be assumed."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from symlife.checking import inputs
from symlife.checking.questions import prover
from symlife.derivation.yearly import unwieldy_law
from symlife.errors import Meaningless, SymlifeError
from symlife.interpolation import BALDUCCI, CFM
from symlife.notation import to_latex, tree
from symlife.notation.tree import Node, Symbol
from symlife.prover.theorems import Prover, Value
from symlife.search.models.survey import about_the_model
from symlife.solving.working.points import ONE, ZERO, Point, is_letter
from symlife.solving.working.quantities import is_quantity, leaves
from symlife.tables import LifeTable
from symlife.terms import INFINITY, Compare, Integral, Num, Term, Var, letters, walk
from symlife.theory.basis import Basis
from symlife.theory.contracts.contract import Contract
from symlife.theory.givens.statements import Given, Statement, quantified, read_given, statements, written_out
from symlife.theory.models.least import Least
from symlife.theory.reading.algebra import tidy, whole_number
from symlife.theory.reading.letters import COUNTS, DURATIONS
from symlife.theory.reading.survey import free_letters

MOST_DIGITS = 20
_LONG = 30  # years
INTEREST = frozenset(("i", "v", "d", "delta"))

_STATEMENTS = tree.Chain | tree.All | tree.Either | tree.Implication | tree.Assumption | tree.Whole


@dataclass(frozen=True)
class Find:
    text: str
    node: Node


def read_find(source: Any) -> Find:
    """Text, which may end in "= ?", or a SymPy expression."""
    find = Find(*inputs.read(source.rstrip("=? ") if isinstance(source, str) else source))
    if isinstance(find.node, _STATEMENTS):
        raise SymlifeError(
            "what is to be found must be one quantity, such as q_{60}",
            text=find.text,
            span=find.node.span,
            hint="an equation is either a given, or a claim for `check`",
        )
    return find


def as_datum(statement: Statement) -> tuple[Node, Node] | None:
    """The quantity and the number, where the statement says no more than that they are equal."""
    if statement.equation and not statement.variables:
        quantity, value = statement.equation
        if is_quantity(quantity) and not any(leaves(value)):
            return quantity, value
    return None


@dataclass(frozen=True)
class Question:
    find: Find
    givens: tuple[Given, ...]
    table: LifeTable | None = None
    earlier: tuple[Node, ...] = ()  # the quantities that earlier parts of its problem have found

    def asking(self, node: Node) -> Question:
        return replace(self, find=Find(to_latex(node), node))

    def giving(self, givens: Iterable[Given]) -> Question:
        return replace(self, givens=tuple(givens))

    def without(self, texts: Iterable[str]) -> Question:
        left_out = set(texts)
        return self.giving(given for given in self.givens if given.text not in left_out)

    def counting_decrements(self) -> Question:
        """With their number stated, since one step may not name them all."""
        count = whole_number(self.basis.causes)
        stated = read_given(f"{count} decrements") if count and not self.table else None
        if stated is None or any(given.node == stated.node for given in self.givens):
            return self
        return self.giving((*self.givens, stated))

    @cached_property
    def _meaning(self) -> tuple[Basis, Term]:
        try:
            basis = Basis(self.givens, (self.find.node,), self.table)
            return basis, basis.term(self.find.node)
        except Meaningless as error:
            error.text = error.text or self.find.text
            raise

    @property
    def basis(self) -> Basis:
        return self._meaning[0]

    @property
    def term(self) -> Term:
        return self._meaning[1]

    @property
    def source(self) -> str:
        """What its table is read from."""
        return self.table.source if self.table else ""

    @cached_property
    def prover(self) -> Prover:
        return prover(self.basis.setting)

    @cached_property
    def value(self) -> Value | None:
        """The prover's own. It is not asked to multiply out many irrational rates, or many logarithms."""
        is_unwieldy = unwieldy_law(self.basis, self.basis.setting) or self._has_many_logarithms()
        return None if is_unwieldy else self.prover.value(self.term)

    def _has_many_logarithms(self) -> bool:
        """Whether it is a number that integrates for life over a long table, between ages by a curve."""
        table, setting = self.table, self.basis.setting
        if (
            not table
            or self.basis.fractional not in (CFM, BALDUCCI)
            or table.last_age < table.first_age + _LONG
        ):
            return False
        for_life = any(isinstance(part, Integral) and part.upper == INFINITY for part in walk(self.term))
        has_a_tail = any(INFINITY in walk(fact.condition) for fact in setting.facts)
        return for_life and not has_a_tail and not letters(setting.unfold(self.term))

    @cached_property
    def statements(self) -> list[Statement]:
        found = quantified([statement for given in self.givens for statement in statements(given)])
        return [instance for statement in found for instance in written_out(statement)]

    @cached_property
    def numbers(self) -> dict[str, Point]:
        """The letters that a given fixes at a number."""
        values = ((value.letter, tidy(value.term)) for value in self.basis.setting.values)
        return {name: ZERO.plus(ONE, term.value) for name, term in values if isinstance(term, Num)}

    @cached_property
    def written_letters(self) -> frozenset[str]:
        sources = (self.find.node, *(given.node for given in self.givens))
        nodes = (node for source in sources for node in tree.walk(source))
        names = (node.name for node in nodes if isinstance(node, Symbol) and is_letter(node))
        return frozenset((*names, *self.basis.written))

    @cached_property
    def data(self) -> tuple[Given, ...]:
        """The givens that are equations about single ages."""
        facts = self.basis.setting.facts
        texts = {
            fact.given for fact in facts if isinstance(fact.condition, Compare) and fact.condition.sign == "="
        }
        return tuple(given for given in self.givens if given.text in texts)

    @cached_property
    def assumptions(self) -> tuple[Given, ...]:
        """The givens without the data, and what the data and the table imply of the kind of model."""
        causes, period = whole_number(self.basis.causes), self.table.select_period if self.table else 0
        implied = [f"{causes} decrements"] * bool(causes) + [f"select period {period}"] * bool(period)
        # Without a datum that fixes it, a contract's premium would follow the equivalence principle.
        terms_of_contract = contract.givens if (contract := self.basis.extension(Contract)) else ()
        kept = (given for given in self.givens if given not in self.data or given.text in terms_of_contract)
        return (*kept, *map(read_given, implied))

    @cached_property
    def solved_letters(self) -> dict[str, Value]:
        """The letters that the data fix, though no given states their values."""
        unknowns = self.basis.setting.unknowns if self.data else frozenset()
        values = {name: self.prover.value(Var(name)) for name in sorted(unknowns)}
        return {
            name: value
            for name, value in values.items()
            if value
            and value.determined
            and not letters(value.term) & self.sought_letters
            and value.term != Var(name)
        }

    @cached_property
    def sought_letters(self) -> frozenset[str]:
        """The letters that an answer may not be left in: data were to fix them, or no one wrote them."""
        setting = self.basis.setting
        parameters = frozenset().union(*(law.parameters for law in self.basis.laws))
        contract = self.basis.extension(Contract)
        in_letters = contract and contract.is_in_letters and not self.table
        sought = set() if in_letters or INTEREST & self.written_letters else set(INTEREST)
        if all(map(is_letter, asked := list(leaves(self.find.node)))) and self.givens:
            operators = (n for n in tree.walk(self.find.node) if isinstance(n, tree.Derivative))
            varied: set[Node] = {operator.variable for operator in operators}
            if not is_letter(self.find.node):  # a term or a count of which no given speaks stays open
                spoken_of = {name for given in self.givens for name in free_letters(given.node)}
                varied |= set(map(Symbol, (COUNTS | DURATIONS) - spoken_of))
            sought |= {node.name for node in asked if isinstance(node, Symbol) and node not in varied}
        sought |= {statistic.letter for statistic in self.basis.statistics}
        sought |= {least.letter.name for least in [self.basis.extension(Least)] if least}
        for fact in setting.facts:
            if isinstance(fact.condition, Compare) and fact.condition.sign == "=":
                own = letters(fact.condition) - parameters - INTEREST - {"x", "y"}
                if not own - {value.letter for value in setting.values}:
                    sought |= letters(setting.unfold(fact.condition)) & parameters
                # With the model known, an equation in one letter is there to fix that letter.
                known = self.table or self.basis.laws or not about_the_model(fact.condition)
                if known and len(unknown := letters(setting.unfold(fact.condition))) == 1:
                    sought |= unknown - {"x", "y"}
        return frozenset(sought)

    @property
    def lacks_interest(self) -> bool:
        return bool(letters(self.basis.setting.unfold(self.term)) & self.sought_letters & INTEREST)

    @cached_property
    def free_letters(self) -> frozenset[str]:
        """The letters in which the answer is to be given."""
        fixed = {value.letter for value in self.basis.setting.values}
        interest = INTEREST - {self.basis.interest_letter} if fixed & INTEREST else frozenset()
        return self.written_letters - fixed - interest - self.sought_letters - self.solved_letters.keys()
