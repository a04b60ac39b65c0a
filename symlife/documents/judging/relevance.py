"""Which of the givens in force a step is judged under."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from symlife.documents.context import Fact, Scope, Source, fact_of
from symlife.documents.judging.states import model_for
from symlife.documents.prose.assumptions import LAW_PARAMETERS, LAWS, assumptions
from symlife.documents.shapes import FormulaFeatures, features_of
from symlife.documents.statements import Link
from symlife.documents.surroundings import Surroundings
from symlife.notation import build, tree
from symlife.theory.givens.statements import read_given
from symlife.theory.reading.letters import DURATIONS
from symlife.theory.reading.survey import (
    bare_name,
    cause_indices,
    free_letters,
    is_benefit,
    letter_name,
    symbols,
)

DEMOGRAPHY = Fact(read_given("demography"), Source.NAMED)
_WIDTH = Fact(read_given(r"n \ge 1"), Source.NAMED)  # of a group of ages
_TWO_DECREMENTS = Fact(read_given("2 decrements"), Source.NAMED)


def facts_for(link: Link, around: Surroundings) -> list[Fact]:
    made, statement = features_of(link.claim), around.statement
    facts = _bearing_on(made, around.scope)
    facts += [fact for fact in around.cited if fact.firm and all(fact.given != old.given for old in facts)]
    if not made.quantities:
        facts += ranges_of_laws(facts, made)
    for meanings in assumptions(f"{link.relation.note} {statement.words}", yearly=True)[:1]:
        if all(fact.given.text not in meanings for fact in facts):
            given, *alternatives = (read_given(meaning, link.place) for meaning in meanings)
            facts = [fact for fact in facts if fact.source is Source.DECLARED or not fact.is_fractional]
            facts.append(Fact(given, Source.NAMED, alternatives=tuple(alternatives)))
    ranges = [fact_of(bound.node, bound.place, Source.RANGE) for bound in statement.ranges]
    ranges = [fact for fact in ranges if features_of(fact.given.node).letters & made.letters]
    if ranges or not any(
        fact.is_fractional for fact in facts
    ):  # a step's own ranges take the place of those stated earlier
        inherited = [fact for fact in around.scope.facts if fact.source is Source.RANGE]
        facts = [fact for fact in facts if fact not in inherited] + ranges
    if any(fact.is_fractional for fact in facts):
        facts += _whole_terms(link)
    sums = (
        part for part in tree.walk(link.claim) if isinstance(part, tree.BigOperator) and part.kind == "sum"
    )
    if any(one.name in ("L", "d") and bare_name(one.left) == "n" for one in symbols(*sums)):
        facts.append(_WIDTH)
    if around.scope.is_demographic or _has_demographers_symbols(link.claim):
        facts += [DEMOGRAPHY] * bool(made.quantities)
    return (
        facts
        + other_decrement(link, facts)
        + _constant_force(link, facts)
        + _positive_parameters(link, facts)
        + model_for(link, around, facts)
    )


def _has_demographers_symbols(claim: tree.Chain) -> bool:
    """No annuity stands beside deaths and years lived with nothing to discount them."""
    names = {symbol.name for symbol in symbols(claim) if symbol.sub and not symbol.accent}
    return bool(names & {"a", "M"} and names & {"L", "m", "d"}) and not features_of(claim).rates


def other_decrement(link: Link, facts: list[Fact]) -> list[Fact]:
    """A text that numbers a decrement has more than one in mind."""
    nodes = (link.claim, *(fact.given.node for fact in facts))
    causes = {index for node in nodes for index in cause_indices(node)} - {tree.Symbol("tau")}
    is_counted = any("decrements" in fact.given.text for fact in facts)
    return [_TWO_DECREMENTS] if causes == {build.ONE} and not is_counted else []


def ranges_of_laws(facts: Sequence[Fact], claim: FormulaFeatures) -> list[Fact]:
    """Working that has a law's formula in place of its symbol stays within the law's range."""
    return [
        fact_of(bound, law.given.place, Source.RANGE)
        for law in facts
        if law.source is Source.LAW and isinstance(law.given.node, tree.All) and law.given.place
        for bound in law.given.node.parts[1:]
        if features_of(bound).letters <= claim.letters
    ]


def _constant_force(link: Link, facts: list[Fact]) -> list[Fact]:
    """Once the force is given as one number, a bare μ is that number."""
    laws = [fact for fact in facts if fact.source is Source.LAW]
    if len(laws) != 1 or "mu" not in features_of(link.claim).unknowns:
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
        for part in tree.walk(link.claim)
        if (isinstance(part, tree.Power) and not isinstance(part.exponent, tree.Number))
        or (isinstance(part, tree.Function) and part.name in ("exp", "log", "sqrt"))
    )
    free = features_of(link.claim).unknowns.difference(
        {"e"}, *(features_of(f.given.node).unknowns for f in facts)
    )
    inside = symbols(*exponents)
    labels = {one.sub for one in inside if letter_name(one) in free}  # the C of λ_C
    letters = dict.fromkeys(one for one in inside if letter_name(one) in free and one not in labels)
    return [fact_of(build.chain(letter, ">", build.ZERO), link.place, Source.RANGE) for letter in letters]


def _bearing_on(claim: FormulaFeatures, scope: Scope) -> list[Fact]:
    """Leaving out the rest keeps a proof short, and a counterexample easy to find."""
    has_law = any(fact.source is Source.LAW or fact.given.text in LAWS for fact in scope.facts)
    chosen: list[Fact] = []
    while not claim.is_number:
        wider = [fact for fact in scope.facts if _matters(fact, claim, has_law, scope)]
        if len(wider) == len(chosen):
            break
        chosen = wider
        for made in (features_of(fact.given.node) for fact in chosen if fact.source is not Source.DECLARED):
            claim |= FormulaFeatures(made.quantities, rates=made.rates, unknowns=made.unknowns)
    return chosen


def _matters(fact: Fact, claim: FormulaFeatures, has_law: bool, scope: Scope) -> bool:
    own, is_about_lives = features_of(fact.given.node), bool(claim.quantities)
    shares_a_letter = bool(own.unknowns & claim.letters)
    match fact.source:
        case Source.DECLARED:
            return True
        case Source.RESULT:
            return False
        case Source.NAMED if fact.is_fractional and has_law and not scope.is_example:
            return False  # a law says what happens between whole ages
        case Source.NAMED | Source.LAW:
            return is_about_lives or shares_a_letter or ("mu" in claim.unknowns and fact.source is Source.LAW)
        case Source.RANGE:
            return own.letters <= claim.letters
    if isinstance(fact.subject, tree.Symbol) and fact.subject.name == "mu" and not fact.subject.sub:
        return shares_a_letter or (is_about_lives and features_of(fact.value).is_number)  # a constant force
    if isinstance(fact.subject, tree.Symbol) and not features_of(fact.subject).quantities and not own.rates:
        is_parameter = is_about_lives and not own.quantities and _is_a_parameter(fact.subject, scope)
        return is_parameter or features_of(fact.subject).letters <= claim.letters
    if own.quantities:
        is_about_other_ages = own.has_ages and not (claim.has_ages or claim.has_figures or has_law)
        is_related = own.has_figures or not own.unknowns
        return shares_a_letter or (is_about_lives and is_related and not is_about_other_ages)
    return shares_a_letter or bool(own.rates and (is_about_lives or claim.rates))


def _is_a_parameter(name: tree.Symbol, scope: Scope) -> bool:
    """Whether it is a letter of a law in force, which may be written out or only named."""
    letters = features_of(name).letters
    return any(
        letters <= features_of(fact.given.node).letters
        if fact.source is Source.LAW
        else letters <= set(LAW_PARAMETERS.get(fact.given.text, ()))
        for fact in scope.facts
    )


def _whole_terms(link: Link) -> list[Fact]:
    """Formulas for benefits under UDD take the term and the deferment to be whole years."""
    benefits = [symbol for symbol in symbols(link.claim) if is_benefit(symbol)]
    terms = [part.term for symbol in benefits for part in tree.walk(symbol) if isinstance(part, tree.Angle)]
    letters = set().union(*map(free_letters, [*terms, *(symbol.deferred for symbol in benefits)]))
    wholes = (tree.Whole(tree.Symbol(letter)) for letter in sorted(letters & DURATIONS))
    return [fact_of(whole, link.place, Source.RANGE) for whole in wholes]
