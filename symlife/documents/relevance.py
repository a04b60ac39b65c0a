"""Which of the givens in force a step is judged under."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from symlife.documents import wording
from symlife.documents.context import Fact, Scope, Source, fact_of
from symlife.documents.shapes import FormulaFeatures, makeup
from symlife.documents.standing import Surroundings
from symlife.documents.statements import Link
from symlife.notation import build, tree
from symlife.theory.givens.statements import read_given
from symlife.theory.reading.letters import DURATIONS
from symlife.theory.reading.survey import free_letters, is_benefit, symbols


def facts_for(link: Link, around: Surroundings) -> list[Fact]:
    made, statement = makeup(link.chain), around.statement
    facts = _bearing_on(made, around.scope)
    for meanings in wording.assumptions(f"{link.relation.note} {statement.words}", yearly=True)[:1]:
        if all(fact.given.text not in meanings for fact in facts):
            given, *alternatives = (read_given(meaning, link.place) for meaning in meanings)
            facts = [fact for fact in facts if fact.source is Source.DECLARED or not fact.is_fractional]
            facts.append(Fact(given, Source.NAMED, alternatives=tuple(alternatives)))
    ranges = [fact_of(bound.node, bound.place, Source.RANGE) for bound in statement.ranges]
    ranges = [fact for fact in ranges if makeup(fact.given.node).letters & made.letters]
    if ranges:  # a step's own ranges take the place of those stated earlier
        facts = [fact for fact in facts if fact.source is not Source.RANGE] + ranges
    if any(fact.is_fractional for fact in facts):
        facts += _whole_terms(link)
    return facts + _constant_force(link, facts) + _positive_parameters(link, facts)


def _constant_force(link: Link, facts: list[Fact]) -> list[Fact]:
    """Once the force is given as one number, a bare μ is that number."""
    laws = [fact for fact in facts if fact.source is Source.LAW]
    if len(laws) != 1 or "mu" not in makeup(link.chain).unknowns:
        return []
    match next(part for part in tree.walk(laws[0].given.node) if isinstance(part, tree.Chain)).sides:
        case tree.Symbol("mu", upper=None), tree.Number() as value:
            chain = build.equation(tree.Symbol("mu"), value)
            return [
                replace(fact_of(chain, laws[0].given.place or link.place, Source.STATED), firm=laws[0].firm)
            ]
    return []


def _positive_parameters(link: Link, facts: list[Fact]) -> list[Fact]:
    """Nobody who integrates exp(−μt), or writes c^x, thinks of a negative μ or c."""
    exponents = (
        part
        for part in tree.walk(link.chain)
        if (isinstance(part, tree.Power) and not isinstance(part.exponent, tree.Number))
        or (isinstance(part, tree.Function) and part.name in ("exp", "log", "sqrt"))
    )
    letters = frozenset[str]().union(*map(free_letters, exponents)) & makeup(link.chain).unknowns
    letters = letters.difference({"e"}, *(makeup(fact.given.node).unknowns for fact in facts))
    return [
        fact_of(
            tree.Chain((tree.Symbol(letter), build.ZERO), (tree.Relation(">"),)), link.place, Source.RANGE
        )
        for letter in sorted(letters)
    ]


def without_ends(facts: list[Fact]) -> list[Fact]:
    """With t < 1 for t ≤ 1: at a whole age the force is that of the next year."""

    def opened(fact: Fact) -> Fact:
        node, place = fact.given.node, fact.given.place
        if (
            fact.source is Source.RANGE
            and place
            and isinstance(node, tree.Chain)
            and node.relations[-1].sign == "<="
        ):
            return fact_of(
                replace(node, relations=(*node.relations[:-1], tree.Relation("<"))), place, Source.RANGE
            )
        return fact

    return list(map(opened, facts))


def _bearing_on(claim: FormulaFeatures, scope: Scope) -> list[Fact]:
    """Leaving out the rest keeps a proof short, and a counterexample easy to find."""
    has_law = any(fact.source is Source.LAW or fact.given.text in wording.LAWS for fact in scope.facts)
    chosen: list[Fact] = []
    while not claim.is_number:
        wider = [fact for fact in scope.facts if _matters(fact, claim, has_law, scope)]
        if len(wider) == len(chosen):
            break
        chosen = wider
        for made in (makeup(fact.given.node) for fact in chosen if fact.source is not Source.DECLARED):
            claim |= FormulaFeatures(made.quantities, rates=made.rates, unknowns=made.unknowns)
    return chosen


def _matters(fact: Fact, claim: FormulaFeatures, has_law: bool, scope: Scope) -> bool:
    own, is_about_lives = makeup(fact.given.node), bool(claim.quantities)
    shares_a_letter = bool(own.unknowns & claim.letters)
    match fact.source:
        case Source.DECLARED:
            return True
        case Source.NAMED if fact.is_fractional and has_law and not scope.is_example:
            return False  # a law says what happens between whole ages
        case Source.NAMED | Source.LAW:
            return is_about_lives or shares_a_letter or ("mu" in claim.unknowns and fact.source is Source.LAW)
        case Source.RANGE:
            return own.letters <= claim.letters
    if isinstance(fact.subject, tree.Symbol) and not makeup(fact.subject).quantities and not own.rates:
        is_parameter = has_law and is_about_lives and not own.quantities
        return is_parameter or makeup(fact.subject).letters <= claim.letters
    if own.quantities:
        is_about_other_ages = own.has_ages and not (claim.has_ages or claim.has_figures or has_law)
        is_related = own.has_figures or not own.unknowns
        return shares_a_letter or (is_about_lives and is_related and not is_about_other_ages)
    return shares_a_letter or bool(own.rates and (is_about_lives or claim.rates))


def _whole_terms(link: Link) -> list[Fact]:
    """Formulas for benefits under UDD take the term and the deferment to be whole years."""
    benefits = [symbol for symbol in symbols(link.chain) if is_benefit(symbol)]
    terms = [part.term for symbol in benefits for part in tree.walk(symbol) if isinstance(part, tree.Angle)]
    letters = set().union(*map(free_letters, [*terms, *(symbol.deferred for symbol in benefits)]))
    wholes = (tree.Whole(tree.Symbol(letter)) for letter in sorted(letters & DURATIONS))
    return [fact_of(whole, link.place, Source.RANGE) for whole in wholes]


def within_a_year(link: Link, facts: list[Fact]) -> list[Fact]:
    """The range that a formula under a fractional-age assumption goes without saying."""
    bounded = {
        letter for fact in facts if fact.source is Source.RANGE for letter in free_letters(fact.given.node)
    }
    letters = sorted(makeup(link.chain).indices & DURATIONS - bounded)
    if not letters or not any(fact.is_fractional for fact in facts):
        return []
    total = tree.Plus(tuple(map(tree.Symbol, letters))) if letters[1:] else tree.Symbol(letters[0])
    year = tree.Chain((build.ZERO, total, build.ONE), (tree.Relation("<="), tree.Relation("<")))
    return [fact_of(year, link.place, Source.RANGE)]


def variations(facts: list[Fact], link: Link) -> Iterator[list[Fact]]:
    """Other sets of givens that the author may have had in mind."""
    has_causes = any(symbol.upper for symbol in symbols(link.chain))
    for index, fact in enumerate(facts):
        for given in fact.alternatives:
            if has_causes or given.text != wording.SINGLE_UDD:
                yield [*facts[:index], replace(fact, given=given), *facts[index + 1 :]]
    named = [fact for fact in facts if fact.is_fractional or fact.given.text in wording.LAWS]
    for fact in named if len(named) > 1 else ():  # the parts of a question may each be under one of them
        rest = [other for other in facts if other not in named]
        yield from ([*rest, replace(fact, given=given)] for given in (fact.given, *fact.alternatives))
    if any(fact.source is Source.LAW for fact in facts) and any(fact.is_fractional for fact in facts):
        yield [fact for fact in facts if fact.source is not Source.NAMED]
