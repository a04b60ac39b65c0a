"""Whether a step that was not proved may be called a mistake. These rules keep false alarms away."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

from symlife.documents import wording
from symlife.documents.ambiguities import ambiguity
from symlife.documents.context import Fact, Scope, Source
from symlife.documents.parts import NotationStyle
from symlife.documents.shapes import FormulaFeatures, is_law, is_lone, life_of, makeup, role_of
from symlife.documents.statements import Link, Statement
from symlife.documents.wording import Mood
from symlife.notation import build, tree
from symlife.notation.tree import Node
from symlife.theory.reading.survey import bare_name, is_benefit, symbols


class Evidence(Enum):
    """What it takes to refute a step."""

    COUNTEREXAMPLE = auto()
    REPAIR = auto()  # a counterexample, and a small edit that is proved: a slip is then likelier than a model
    FIGURES = auto()  # the givens fix both sides, at different values
    NONE = auto()  # nothing will do


@dataclass(frozen=True)
class Standing:
    evidence: Evidence
    reason: str = ""  # why it is not refuted, if the evidence is lacking
    is_given: bool = False  # if the evidence is lacking, it is taken as stated and is no claim
    may_rest_on_a_model: bool = False  # one that the words around it hint at


@dataclass(frozen=True)
class Surroundings:
    """The surroundings of a step."""

    statement: Statement
    sentence: str
    scope: Scope
    habits: NotationStyle
    sets_a_problem: bool
    is_denied: bool

    @property
    def is_supposed(self) -> bool:
        mood = self.statement.mood
        return mood in (Mood.SUPPOSED, Mood.CONDITION) or (
            (self.scope.is_listing or self.sets_a_problem) and mood is not Mood.CONCLUDED
        )

    @property
    def is_derived(self) -> bool:
        return not self.is_supposed and (self.statement.mood is Mood.CONCLUDED or self.scope.is_solving)

    @property
    def laws(self) -> list[Fact]:
        return [fact for fact in self.scope.facts if fact.source is Source.LAW]

    @property
    def known_letters(self) -> frozenset[str]:
        facts = [
            fact for fact in self.scope.facts if fact.firm or (fact.subject and _is_letter(fact.subject))
        ]
        if (
            not self.scope.is_example
        ):  # a value that was mentioned there is one of several that the letter takes
            facts = [fact for fact in facts if not _is_a_value(fact)]
        return self.parameters.union(*(makeup(fact.given.node).unknowns for fact in facts))

    @property
    def parameters(self) -> frozenset[str]:
        """Those of the law in force, whether it was written out or only named."""
        named = (wording.PARAMETERS.get(fact.given.text, ()) for fact in self.scope.facts)
        return frozenset().union(*(makeup(law.given.node).unknowns for law in self.laws), *named)


def standing(link: Link, around: Surroundings) -> Standing:
    left, right = makeup(link.left), makeup(link.right)
    both = left | right
    if around.is_denied and not around.statement.expected:
        return Standing(Evidence.NONE, "the words around it may deny it")
    if link.relation.sign == "!=":
        return Standing(Evidence.NONE, "≠ may mean only that the sides can differ", around.is_supposed)
    if link.first and isinstance(link.left, tree.Number) and isinstance(link.right, tree.Number):
        return Standing(Evidence.NONE, "the sign may join the words around it, and not the numbers")
    if both.is_number:
        return Standing(Evidence.COUNTEREXAMPLE)
    if link.relation.sign == "approx" and left.quantities and right.quantities:
        return Standing(Evidence.COUNTEREXAMPLE)  # the checker never refutes it, and may say when it is exact
    if doubt := ambiguity(link.chain):
        return Standing(Evidence.NONE, doubt)
    if around.scope.is_conditioned and any(map(_is_statistic, (link.left, link.right))):
        return Standing(Evidence.NONE, "it may be conditional on survival, as the words before it say")
    if both.is_wordy:
        return Standing(Evidence.NONE, "it puts a quantity into words", is_given=True)
    if both.is_random and (link.first or is_lone(link.left) or not (left.is_random and right.is_random)):
        return Standing(Evidence.NONE, "it describes a random variable", is_given=True)
    if _lists_values(around.statement.node):
        evidence = Evidence.NONE if around.is_supposed else Evidence.FIGURES
        if around.is_supposed or (is_lone(link.right) and _compares_lives(left, right)):
            return Standing(evidence, "it gives several quantities one value", is_given=True)
    if other := _of_two_models(link, around):
        return other
    if not link.first and left.same_symbols(right):
        return _doubted(link, around, in_context=False)
    if link.first and (opening := _of_opening(link, left, right, around)):
        return opening
    if both.has_figures or left.is_number or right.is_number:
        return _of_figures(link, both, around)
    if new := sorted((left.unknowns ^ right.unknowns) - around.known_letters):
        return Standing(Evidence.NONE, f"we do not know what {new[0]} stands for")
    if (
        both.unknowns
        and not _is_under_law(both, around)
        and (left.unknowns != right.unknowns or both.unknowns & around.known_letters)
    ):
        return Standing(Evidence.REPAIR, f"it may rest on what {min(both.unknowns)} stands for")
    if not left.quantities or not right.quantities:
        return _of_closed_form(link, both, around)
    if letters := (left.indices ^ right.indices) - {"m", "j"}:
        evidence = Evidence.REPAIR if link.is_equation else Evidence.NONE
        return Standing(evidence, f"{min(letters)} may stand for a particular value")
    return _doubted(link, around)


def _of_opening(
    link: Link, left: FormulaFeatures, right: FormulaFeatures, around: Surroundings
) -> Standing | None:
    """The first step of a chain may state something new. The later ones are always claims."""
    both = left | right
    if around.is_supposed:
        is_worked = (
            isinstance(node := around.statement.node, tree.Chain) and len(node.sides) > 2 and both.has_ages
        )
        return Standing(Evidence.FIGURES if is_worked else Evidence.NONE, "it is supposed", is_given=True)
    if _is_letter(link.left) or (_is_letter(link.right) and right.unknowns):
        return Standing(Evidence.NONE, "it gives a letter its value", is_given=True)
    if is_law(link.left, link.right):
        if _follows_law(link, right, around):
            return None
        if right.unknowns and right.unknowns <= around.known_letters and around.parameters:
            return Standing(Evidence.REPAIR, "it states a law", is_given=True)
        return Standing(Evidence.NONE, "it states a law", is_given=True)
    if new := sorted(both.unknowns - around.known_letters):
        return Standing(Evidence.NONE, f"it is an equation in {new[0]}", is_given=True)
    if link.relation.sign == ":=" or (link.is_equation and around.statement.mood is Mood.DEFINED):
        evidence = Evidence.NONE if both.has_figures or right.is_number else Evidence.REPAIR
        return Standing(evidence, "it is a definition", is_given=True)
    if link.relation.sign not in ("=", "approx"):
        if both.has_figures or both.unknowns or not (left.quantities and right.quantities):
            return Standing(Evidence.NONE, "it is a condition", is_given=True)
        return Standing(Evidence.REPAIR, "it may be a condition")
    if around.statement.implies and not both.has_figures:
        return Standing(Evidence.REPAIR, "it is the premise of an implication", is_given=True)
    if both.unknowns and not _is_under_law(both, around) and not both.has_figures:
        return Standing(Evidence.REPAIR, f"it is an equation in {min(both.unknowns)}", is_given=True)
    is_interpolated = any(fact.is_fractional for fact in around.scope.facts) and not both.has_figures
    if _compares_lives(left, right) and not (
        around.is_derived or (is_interpolated and both.indices & {"s", "t"})
    ):
        return Standing(Evidence.REPAIR, "it may describe a model", is_given=both.has_figures)
    return None


def _lists_values(node: Node) -> bool:
    """p_x = p_{x+1} = 0.7."""
    if not isinstance(node, tree.Chain) or len(node.sides) < 3:
        return False
    return all(map(is_lone, node.sides[:-1])) and makeup(node.sides[-1]).is_number


def _of_two_models(link: Link, around: Surroundings) -> Standing | None:
    """How a select life stands to an ultimate one, or q^S to q^NS, may have been said in words."""
    rates = [
        symbol for symbol in symbols(link.chain) if symbol in makeup(link.chain).quantities and symbol.sub
    ]
    selections = {any(isinstance(part, tree.Select) for part in tree.walk(symbol)) for symbol in rates}
    has_period = any(fact.given.text.startswith("select period") for fact in around.scope.facts)
    if makeup(link.chain).has_ages or (
        len({symbol.label for symbol in rates}) < 2 and (len(selections) < 2 or has_period)
    ):
        return None
    return Standing(
        Evidence.NONE, "it relates two survival models", is_given=link.first and not around.is_derived
    )


def _has_only_commutation_letters(link: Link) -> bool:
    names = {symbol.name for symbol in symbols(link.chain) if is_benefit(symbol)}
    return bool(names) and names <= set("CDMNS") and not makeup(link.chain).rates


def _discounts(side: Node) -> bool:
    return bool(makeup(side).rates) or any(map(is_benefit, symbols(side)))


def _is_a_value(fact: Fact) -> bool:
    return (
        isinstance(node := fact.given.node, tree.Chain)
        and _is_letter(node.sides[0])
        and makeup(node.sides[-1]).is_number
    )


def _is_statistic(node: Node) -> bool:
    return isinstance(node, tree.Function) and node.name in ("Pr", "E", "Var")


def _is_letter(node: Node) -> bool:
    return isinstance(node, tree.Symbol) and not makeup(node).quantities


def _compares_lives(left: FormulaFeatures, right: FormulaFeatures) -> bool:
    """One quantity against another of its kind, as in q_[x] = 0.7 q_x or μ⁽¹⁾ = 2μ⁽²⁾."""
    symbols = [node for node in left.quantities | right.quantities if isinstance(node, tree.Symbol)]
    is_pair = len(left.quantities) == len(right.quantities) == 1 and len(symbols) == len(
        left.quantities | right.quantities
    )
    return is_pair and len({symbol.name for symbol in symbols}) == 1


def _follows_law(link: Link, formula: FormulaFeatures, around: Surroundings) -> bool:
    """Whether a formula for S, μ or the like is put forward as a consequence of the law in force."""
    laws = around.laws
    parameters = frozenset().union(*(makeup(law.given.node).unknowns for law in laws))
    if not laws or not formula.unknowns <= around.known_letters:
        return False
    if not around.is_derived and any(
        law.subject and role_of(law.subject) == role_of(link.left) for law in laws
    ):
        return False
    if parameters and formula.unknowns:
        return formula.unknowns >= parameters or bool(formula.unknowns & _abbreviations(around) - parameters)
    is_same_life = any(
        law.firm and law.subject and life_of(law.subject) == life_of(link.left) for law in laws
    )
    return around.is_derived or (around.scope.is_example and is_same_life)


def _is_under_law(both: FormulaFeatures, around: Surroundings) -> bool:
    return bool(around.laws or around.parameters) and both.unknowns <= around.parameters | _abbreviations(
        around
    )


def _abbreviations(around: Surroundings) -> set[str]:
    """Letters that stand for a formula in the parameters, as g does for exp(−B/ln c)."""
    named = ((bare_name(fact.subject), makeup(fact.given.node)) for fact in around.scope.facts)
    return {
        name
        for name, made in named
        if name and not made.quantities and made.unknowns - {name} <= around.parameters
    }


def _of_figures(link: Link, both: FormulaFeatures, around: Surroundings) -> Standing:
    is_result = isinstance(link.left, tree.Symbol | tree.Function) and link.left in both.quantities
    is_alone = isinstance(around.statement.node, tree.Chain) and len(around.statement.node.sides) == 2
    if not (both.has_figures or both.has_ages or is_result or around.scope.is_example) and both.quantities:
        return Standing(Evidence.REPAIR, "it may be an equation to be solved")
    if link.right == build.ZERO and makeup(link.left).rates | makeup(link.left).unknowns and both.has_figures:
        return Standing(Evidence.NONE, "it is an equation to be solved", is_given=True)
    is_quoted = (
        is_alone and isinstance(link.right, tree.Number) and not around.scope.is_solving and not around.laws
    )
    if link.first and (is_quoted or not (is_result and (around.is_derived or not is_alone))):
        is_restated = any(fact.subject == link.left for fact in around.scope.facts)
        is_result_of_data = around.scope.is_example and is_result and not is_restated
        evidence = Evidence.FIGURES if around.is_derived or is_result_of_data else Evidence.NONE
        return Standing(
            evidence, "it states a figure" if is_result else "it is an equation to be solved", True
        )
    return Standing(Evidence.FIGURES, "the givens that were read do not fix these figures")


def _of_closed_form(link: Link, both: FormulaFeatures, around: Surroundings) -> Standing:
    """A side without any actuarial symbol holds only under some model, or for some values of the letters."""
    is_sure = around.scope.is_example or around.scope.is_law_confirmed  # else the slip may be in the law
    if (
        both.quantities
        and is_sure
        and any(law.firm for law in around.laws)
        and not around.scope.has_several_models
    ):
        return _doubted(link, around, in_context=False)
    return Standing(Evidence.REPAIR, "it may rest on a model or on values that were not read")


def _doubted(link: Link, around: Surroundings, *, in_context: bool = True) -> Standing:
    """An identity can be refuted outright, unless something suggests that it is not meant in general."""
    scope, words = around.scope, f"{around.sentence} {around.statement.words}"
    if around.habits.is_scanned:
        return Standing(Evidence.REPAIR, "the text seems scanned, and marks may have been lost")
    if any(isinstance(part, tree.Dots) for part in tree.walk(link.chain)):
        return Standing(Evidence.REPAIR, "the dots may stand for other terms")
    if not in_context:
        return Standing(Evidence.COUNTEREXAMPLE)
    if _has_only_commutation_letters(link):
        return Standing(Evidence.REPAIR, "its capitals may be no commutation functions")
    if _discounts(link.left) != _discounts(link.right):
        return Standing(Evidence.REPAIR, "it may be meant at no interest")
    if scope.unread_model:
        return Standing(
            Evidence.REPAIR,
            f"it may rest on a model that was not read ({scope.unread_model})",
            may_rest_on_a_model=True,
        )
    if scope.is_example or scope.is_solving:
        return Standing(
            Evidence.REPAIR,
            "it may rest on what the example says in words",
            may_rest_on_a_model=makeup(link.chain).has_ages,
        )
    if wording.HEDGES.search(words) and not wording.assumptions(words):
        return Standing(Evidence.REPAIR, "it may rest on a condition stated in words")
    return Standing(Evidence.COUNTEREXAMPLE)
