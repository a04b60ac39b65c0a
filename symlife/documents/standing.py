"""Whether a step that was not proved may be called a mistake. These rules keep false alarms away."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

from symlife.documents import wording
from symlife.documents.context import Fact, Scope, Source
from symlife.documents.parts import Habits
from symlife.documents.shapes import Makeup, is_law, makeup, role_of
from symlife.documents.statements import Link, Statement
from symlife.documents.wording import Mood
from symlife.notation import tree
from symlife.notation.tree import Node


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


@dataclass(frozen=True)
class Surroundings:
    """The surroundings of a step."""

    statement: Statement
    sentence: str
    scope: Scope
    habits: Habits

    @property
    def is_supposed(self) -> bool:
        mood = self.statement.mood
        return mood in (Mood.SUPPOSED, Mood.CONDITION) or (
            self.scope.is_listing and mood is not Mood.CONCLUDED
        )

    @property
    def is_derived(self) -> bool:
        return not self.is_supposed and (self.statement.mood is Mood.CONCLUDED or self.scope.is_solving)

    @property
    def laws(self) -> list[Fact]:
        return [fact for fact in self.scope.facts if fact.source is Source.LAW]

    @property
    def known_letters(self) -> frozenset[str]:
        return frozenset().union(*(makeup(fact.given.node).unknowns for fact in self.scope.facts))


def standing(link: Link, around: Surroundings) -> Standing:
    left, right = makeup(link.left), makeup(link.right)
    both = left | right
    if wording.DENIES.search(around.sentence):
        return Standing(Evidence.NONE, "the words around it may deny it")
    if link.relation.sign == "!=":
        return Standing(Evidence.NONE, "≠ may mean only that the sides can differ", around.is_supposed)
    if both.is_number:
        return Standing(Evidence.COUNTEREXAMPLE)
    if any(_is_misplaced_script(part) for part in tree.walk(link.chain)):
        return Standing(Evidence.NONE, "a superscript may be a label, and no power")
    if both.is_wordy:
        return Standing(Evidence.NONE, "it puts a quantity into words", is_given=True)
    if both.is_random and not (left.is_random and right.is_random and not link.first):
        return Standing(Evidence.NONE, "it describes a random variable or an event", is_given=True)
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
    if left.indices != right.indices:
        return Standing(
            Evidence.REPAIR, f"{min(left.indices ^ right.indices)} may stand for a particular value"
        )
    return _doubted(link, around)


def _of_opening(link: Link, left: Makeup, right: Makeup, around: Surroundings) -> Standing | None:
    """The first step of a chain may state something new. The later ones are always claims."""
    both = left | right
    if around.is_supposed:
        return Standing(Evidence.NONE, "it is supposed", is_given=True)
    if _is_letter(link.left) or (_is_letter(link.right) and right.unknowns):
        return Standing(Evidence.NONE, "it gives a letter its value", is_given=True)
    if is_law(link.left, link.right):
        return None if _follows_law(link, right, around) else Standing(Evidence.NONE, "it states a law", True)
    if new := sorted(both.unknowns - around.known_letters):
        return Standing(Evidence.NONE, f"it is an equation in {new[0]}", is_given=True)
    if link.relation.sign == ":=" or around.statement.mood is Mood.DEFINED:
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
    if _compares_lives(left, right) and not around.is_derived:
        return Standing(Evidence.REPAIR, "it may describe a model", is_given=both.has_figures)
    return None


def _is_misplaced_script(node: Node) -> bool:
    """Nobody raises A_x to the power 1, or μ_x to the power s."""
    if not isinstance(node, tree.Power) or not isinstance(node.base, tree.Symbol) or not node.base.sub:
        return False
    exponent = node.exponent.base if isinstance(node.exponent, tree.Power) else node.exponent
    if node.base.name in ("A", "a", "V", "P", "mu", "e") and not isinstance(
        exponent, tree.Number | tree.Minus
    ):
        return True
    return isinstance(exponent, tree.Number) and exponent.value == 1 and node.base.name not in ("p", "l")


def _is_letter(node: Node) -> bool:
    return isinstance(node, tree.Symbol) and not makeup(node).quantities


def _compares_lives(left: Makeup, right: Makeup) -> bool:
    """One quantity against another of its kind, as in q_[x] = 0.7 q_x or μ⁽¹⁾ = 2μ⁽²⁾."""
    symbols = [node for node in left.quantities | right.quantities if isinstance(node, tree.Symbol)]
    return (
        len(left.quantities) == len(right.quantities) == 1 and len({symbol.name for symbol in symbols}) == 1
    )


def _follows_law(link: Link, formula: Makeup, around: Surroundings) -> bool:
    """Whether a formula for S, μ or the like is put forward as a consequence of the law in force."""
    laws = around.laws
    parameters = frozenset().union(*(makeup(law.given.node).unknowns for law in laws))
    if not laws or not formula.unknowns <= around.known_letters:
        return False
    if (
        any(law.subject and role_of(law.subject) == role_of(link.left) for law in laws)
        and not around.is_derived
    ):
        return False
    return formula.unknowns >= parameters if parameters and formula.unknowns else around.is_derived


def _is_under_law(both: Makeup, around: Surroundings) -> bool:
    laws = around.laws
    return bool(laws) and both.unknowns <= frozenset().union(
        *(makeup(law.given.node).unknowns for law in laws)
    )


def _of_figures(link: Link, both: Makeup, around: Surroundings) -> Standing:
    is_result = isinstance(link.left, tree.Symbol | tree.Function) and link.left in both.quantities
    is_lone = isinstance(around.statement.node, tree.Chain) and len(around.statement.node.sides) == 2
    if not (both.has_figures or both.has_ages or is_result or around.scope.is_example) and both.quantities:
        return Standing(Evidence.REPAIR, "it may be an equation to be solved")
    if link.first and not (is_result and (around.is_derived or not is_lone)):
        evidence = Evidence.FIGURES if around.is_derived else Evidence.NONE
        return Standing(
            evidence, "it states a figure" if is_result else "it is an equation to be solved", True
        )
    return Standing(Evidence.FIGURES, "the givens that were read do not fix these figures")


def _of_closed_form(link: Link, both: Makeup, around: Surroundings) -> Standing:
    """A side without any actuarial symbol holds only under some model, or for some values of the letters."""
    if both.quantities and any(law.firm for law in around.laws) and not around.scope.has_several_models:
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
    if scope.unread_model:
        return Standing(Evidence.REPAIR, f"it may rest on a model that was not read ({scope.unread_model})")
    if scope.is_example or scope.is_solving:
        return Standing(Evidence.REPAIR, "it may rest on what the example says in words")
    if wording.HEDGES.search(words) and not wording.assumptions(words):
        return Standing(Evidence.REPAIR, "it may rest on a condition stated in words")
    return Standing(Evidence.COUNTEREXAMPLE)
