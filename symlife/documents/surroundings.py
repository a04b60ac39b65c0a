"""A statement in its place: its sentence, its scope and the style of its document."""

from __future__ import annotations

from functools import cached_property

from symlife.documents.context import Fact, Scope, Source
from symlife.documents.prose.assumptions import LAW_PARAMETERS
from symlife.documents.prose.roles import Role
from symlife.documents.prose.sentences import Sentence
from symlife.documents.sections import NotationStyle
from symlife.documents.shapes import FormulaFeatures, features_of, is_name, numeral, relates_distributions
from symlife.documents.statements import Statement
from symlife.notation.tree import Assumption, Node, Symbol
from symlife.records import record
from symlife.steps import Step
from symlife.theory.reading.survey import bare_name

_OF_A_CONTRACT = frozenset("PGVLb")


@record
class Surroundings:
    statement: Statement
    sentence: Sentence
    scope: Scope
    style: NotationStyle
    cited: tuple[Fact, ...] = ()  # the equations to which the sentence refers

    @property
    def is_concluded(self) -> bool:
        """A figure for a letter, in the words that set a problem, is one of its data."""
        sides = self.statement.sides
        is_datum = (
            self.sentence.sets_a_problem and len(sides) == 2 and is_name(sides[0]) and numeral(sides[1])
        )
        return self.statement.role is Role.CONCLUDED and not is_datum

    @property
    def is_supposed(self) -> bool:
        is_listed = self.scope.is_listing or self.sentence.sets_a_problem
        return self.statement.role in (Role.SUPPOSED, Role.CONDITION) or (is_listed and not self.is_concluded)

    @property
    def is_derived(self) -> bool:
        is_worked = self.scope.is_solving and self.statement.role is not Role.DEFINED
        return not self.is_supposed and (self.is_concluded or is_worked)

    @property
    def goes_on(self) -> bool:
        """Whether it is put as following from the line before."""
        return self.is_concluded or (self.statement.is_next_line and not self.is_supposed)

    @cached_property
    def is_actuarial(self) -> bool:
        """Whether its symbols surely have our meanings, which f(x), E[X] and a_n alone do not show."""
        node = self.statement.node
        if self.has_a_contract:
            return True
        if self.statement.is_actuarial or not self.style.is_actuarial:
            return self.statement.is_actuarial
        made = features_of(node)
        is_under_a_law = bool(self.laws and made.quantities) and made.unknowns <= self.parameters
        is_defined = any(
            features_of(fact.given.node).unknowns & made.unknowns and features_of(fact.value).quantities
            for fact in self.scope.facts
        )
        is_discounted = (
            bool(made.rates & {"i", "v"}) and made.has_figures and not (made.quantities or made.is_wordy)
        )
        return relates_distributions(node) or is_under_a_law or is_defined or is_discounted

    @cached_property
    def has_a_contract(self) -> bool:
        return any(
            fact.source is Source.DECLARED and _states_a_contract(fact.given.node)
            for fact in self.scope.facts
        )

    def is_of_the_contract(self, node: Node) -> bool:
        return self.has_a_contract and isinstance(node, Symbol) and node.name in _OF_A_CONTRACT

    @property
    def laws(self) -> list[Fact]:
        return [fact for fact in self.scope.facts if fact.source is Source.LAW]

    @cached_property
    def parameters(self) -> frozenset[str]:
        """Those of the law in force, whether it was written out or only named."""
        named = (LAW_PARAMETERS.get(fact.given.text, ()) for fact in self.scope.facts)
        return frozenset().union(*(features_of(law.given.node).unknowns for law in self.laws), *named)

    @cached_property
    def abbreviations(self) -> frozenset[str]:
        """Letters that stand for a formula in the parameters, as g does for exp(−B/ln c)."""
        named = ((bare_name(fact.subject), features_of(fact.given.node)) for fact in self.scope.facts)
        return frozenset(
            name
            for name, made in named
            if name and not made.quantities and made.unknowns - {name} <= self.parameters
        )

    @cached_property
    def known_names(self) -> frozenset[str]:
        """The names of which something has been stated."""
        facts = [
            fact
            for fact in (*self.scope.facts, *self.cited, *filter(None, [self.scope.line_before]))
            if fact.source is not Source.RANGE and self._still_speaks(fact)
        ]
        constant = {"mu"} if any(law.given.text.startswith("\\mu") for law in self.laws) else set()
        return self.parameters.union(constant, *(features_of(fact.given.node).unknowns for fact in facts))

    def fresh_names(self, made: FormulaFeatures) -> list[str]:
        known = self.known_names
        names = (name for name in made.unknowns - known if f"{name.partition('_')[0]}_" not in known)
        return sorted(
            name for name in names if not (self.has_a_contract and _OF_A_CONTRACT.intersection(name))
        )

    def is_under_the_law(self, made: FormulaFeatures) -> bool:
        return bool(self.laws or self.parameters) and made.unknowns <= self.parameters | self.abbreviations

    def open_givens(self, step: Step) -> tuple[str, ...]:
        """The givens of the step that only an open claim has stated."""
        facts = (
            *self.scope.facts,
            *self.scope.formulas,
            *self.cited,
            *filter(None, [self.scope.line_before]),
        )
        facts += self.scope.results
        sure = {fact.given.text for fact in facts if not fact.is_open}
        doubtful = {fact.given.text for fact in facts} - sure
        return tuple(text for text in step.givens if text in doubtful)

    def earlier_value(self, subject: Node) -> Fact | None:
        return next((fact for fact in reversed(self.scope.facts) if fact.subject == subject), None)

    def _still_speaks(self, fact: Fact) -> bool:
        """Outside an example, a figure for a letter is one of several that the letter takes."""
        is_definition = fact.subject is not None and is_name(fact.subject)
        if is_definition and features_of(fact.value).is_number:
            return self.scope.is_example or fact.source is Source.DECLARED
        return fact.firm or is_definition or fact is self.scope.line_before or self.scope.is_example


def _states_a_contract(node: Node) -> bool:
    return isinstance(node, Assumption) and any(
        word in node.words for word in ("surance", "annuity", "endowment")
    )
