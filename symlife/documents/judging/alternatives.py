"""Other givens that the author of a step may have had in mind."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache

from symlife.documents.context import Fact, Source, fact_of
from symlife.documents.judging.relevance import DEMOGRAPHY, facts_for, ranges_of_laws
from symlife.documents.judging.views import View
from symlife.documents.prose.assumptions import CFM, CONSTANT_FORCE, LAWS, SINGLE_UDD, STANDARD_RATES, UDD
from symlife.documents.shapes import features_of, numbers_in
from symlife.documents.statements import Link
from symlife.documents.surroundings import Surroundings
from symlife.notation import build, parse, tree
from symlife.notation.tree import Node, Symbol
from symlife.tables import LifeTable, read_table
from symlife.theory.givens.statements import read_given
from symlife.theory.reading.letters import DURATIONS
from symlife.theory.reading.survey import cause_indices, free_letters, symbols

_ADULT = 10  # a smaller number in a subscript may be a duration
_LONG_TERM = 8  # years


def other_views(link: Link, around: Surroundings, view: View) -> Iterator[View]:
    """Those in which the step is as good as proved: nothing in them goes beyond what the text says."""
    if any(not fact.firm for fact in around.cited):
        yield view.under(*(fact for fact in around.cited if not (fact.mistake or fact.firm)))
    yield from under_other_assumptions(view)
    if not all(features_of(side).quantities for side in view.claim.sides) and not around.statement.ranges:
        within = [_without_its_end(fact) for fact in ranges_of_laws(view.facts, features_of(view.claim))]
        yield from [view.under(*within)] * bool(within)
    if DEMOGRAPHY in view.facts:  # a text may use both conventions
        yield replace(view, facts=tuple(fact for fact in view.facts if fact != DEMOGRAPHY))
    if aged := _at_the_ages_in_the_question(link, around, view):
        yield aged
    for name in filter(None, dict.fromkeys((around.scope.standard_table, *around.style.standard_tables))):
        if tabulated := in_the_table(name, aged or view):
            yield tabulated


def under_other_assumptions(view: View) -> Iterator[View]:
    return (replace(view, facts=tuple(facts)) for facts in _other_assumptions(view))


def _other_assumptions(view: View) -> Iterator[list[Fact]]:
    facts = list(view.facts)
    has_causes = any(cause_indices(view.claim))
    # A formula for part of a year is about that year's force. At all ages, any age would do for another.
    made = features_of(view.claim)
    powers = (
        one for one in tree.walk(view.claim) if isinstance(one, tree.Power) and one.base in made.quantities
    )
    is_within_a_year = _has_a_fraction((*made.quantities, *powers)) and not (
        made.unknowns or made.has_figures
    )
    for index, fact in enumerate(facts):
        for given in fact.alternatives:
            is_too_wide = is_within_a_year and (fact.given.text, given.text) == (CFM, CONSTANT_FORCE)
            if (has_causes or given.text != SINGLE_UDD) and not is_too_wide:
                yield [*facts[:index], replace(fact, given=given), *facts[index + 1 :]]
    named = [fact for fact in facts if fact.is_fractional or fact.given.text in LAWS]
    for fact in named if len(named) > 1 else ():  # the parts of a question may each be under one of them
        rest = [other for other in facts if other not in named]
        yield from ([*rest, replace(fact, given=given)] for given in (fact.given, *fact.alternatives))
    if any(fact.source is Source.LAW for fact in facts) and any(fact.is_fractional for fact in facts):
        yield [fact for fact in facts if fact.source is not Source.NAMED]


def _at_the_ages_in_the_question(link: Link, around: Surroundings, view: View) -> View | None:
    """A solution may write x and y for the lives that its question gives by their ages."""
    made = features_of(view.claim)
    stated = around.scope.ages or sorted(_ages_in(around.statement.node))[:1]
    ages = {Symbol(name): build.number(age) for name, age in zip("xy", stated, strict=False)}
    if not ages or not (made.has_figures or made.has_ages) or not (made.quantities or "x" in made.indices):
        return None
    note = "reading " + " and ".join(f"{x.name} as {age}" for x, age in zip(ages, stated, strict=False))
    if "x" in made.indices:
        aged = replace(link, left=build.substitute(link.left, ages), right=build.substitute(link.right, ages))
        return replace(view, claim=aged.claim, facts=_aged(facts_for(aged, around), ages), note=note)
    facts = _aged(view.facts, ages)
    return replace(view, facts=facts, note=note) if facts != view.facts else None


def _ages_in(node: Node) -> set[int]:
    """The ages that are written as numbers."""
    lives = [one.sub for one in symbols(node) if one.sub and features_of(one).quantities]
    parts = [part for life in lives if "x" not in free_letters(life) for part in tree.walk(life)]
    terms = {id(one) for part in parts if isinstance(part, tree.Angle) for one in tree.walk(part)}
    numbers = (part for part in parts if isinstance(part, tree.Number) and id(part) not in terms)
    return {int(one.value) for one in numbers if one.value >= _ADULT and not one.places}


def in_letters(view: View) -> View | None:
    """A formula between symbols with x for its first age and n + 1 for its longest term, under no givens."""
    made, ages = features_of(view.claim), _ages_in(view.claim)
    is_taken = any(one.name in ("x", "n") for one in symbols(view.claim)) or made.indices
    if not ages or is_taken or not all(features_of(side).quantities for side in view.claim.sides):
        return None
    lives = [one for one in made.quantities if isinstance(one, Symbol)]
    angles = [part.term for one in lives for part in tree.walk(one) if isinstance(part, tree.Angle)]
    spans = [*angles, *(span for one in lives for span in (one.left, one.deferred))]
    term = max(
        (int(one.value) for one in spans if isinstance(one, tree.Number) and not one.places), default=0
    )
    if term < _LONG_TERM or any(one.places for one in numbers_in(view.claim)):
        return None
    x, n, first = Symbol("x"), Symbol("n"), min(ages)
    terms = {build.number(term): build.plus(n, build.ONE), build.number(term - 1): n}
    letters = {build.number(age): build.plus(x, build.number(age - first)) for age in ages}
    letters[build.number(first + term)] = build.plus(x, n, build.ONE)

    def general(node: Node, values: dict[Node, Node]) -> Node:
        if isinstance(node, Symbol) and node.sub and node in made.quantities:
            left, deferred = (span and general(span, terms) for span in (node.left, node.deferred))
            return replace(node, sub=general(node.sub, letters), left=left, deferred=deferred)
        if isinstance(node, tree.Power) and features_of(node.base).rates:
            return replace(node, exponent=general(node.exponent, terms))
        inner = terms if isinstance(node, tree.Angle) else values
        return values.get(node) or tree.map_children(node, lambda part: general(part, inner))

    return View(replace(view.claim, sides=tuple(general(side, {}) for side in view.claim.sides)))


def _aged(facts: list[Fact] | tuple[Fact, ...], ages: dict[Symbol, Node]) -> tuple[Fact, ...]:
    return tuple(
        replace(fact, given=replace(fact.given, node=build.substitute(fact.given.node, ages)))
        if fact.source is Source.STATED or _is_for_one_life(fact)
        else fact
        for fact in facts
    )


def _is_for_one_life(law: Fact) -> bool:
    """As ₜpₓ = exp(−μt) is, where x stands on the left alone."""
    chain = next((part for part in tree.walk(law.given.node) if isinstance(part, tree.Chain)), None)
    is_in_time = law.source is Source.LAW and bool(features_of(law.given.node).indices - {"x", "y"})
    return is_in_time and chain is not None and "x" not in free_letters(chain.sides[-1])


def in_the_table(name: str, view: View) -> View | None:
    """The view in a standard table, at its usual rate of interest unless another is given."""
    made = features_of(view.claim)
    if not made.has_ages or made.indices or view.table or any(f.source is Source.LAW for f in view.facts):
        return None
    facts = [
        fact
        for fact in view.facts
        if fact.is_fractional or not (features_of(fact.given.node).quantities or fact.given.text in LAWS)
    ]
    if not any(features_of(fact.given.node).rates for fact in facts):
        facts.append(Fact(read_given(f"i = {STANDARD_RATES[name]}"), Source.STATED))
    if _is_between_ages(view.claim) and not any(fact.is_fractional for fact in facts):
        facts.append(Fact(read_given(UDD), Source.NAMED, firm=False))
    return replace(view, facts=tuple(facts), table=_standard_table(name))


@cache
def _standard_table(name: str) -> LifeTable:
    return read_table(name)


def _is_between_ages(claim: Node) -> bool:
    """Whether its value depends on when in the year deaths fall."""
    rates = [symbol for symbol in symbols(claim) if symbol in features_of(claim).quantities]
    return _has_a_fraction(rates) or any(
        symbol.accent in ("bar", "ring") or symbol.name == "mu" or (symbol.upper and symbol.name in "Aa")
        for symbol in rates
    )


def _has_a_fraction(quantities: Iterable[Node]) -> bool:
    scripts = (part for symbol in quantities for part in tree.walk(symbol))
    return any(isinstance(part, tree.Quotient) or getattr(part, "places", 0) for part in scripts)


def tacit_conditions(link: Link, view: View) -> Iterator[tuple[View, tuple[str, ...]]]:
    """Views with a condition that often goes without saying, each with that condition."""
    facts, letters = view.facts, features_of(view.claim).indices & DURATIONS
    opened = tuple(map(_without_its_end, facts))
    if opened != facts:  # at a whole age the force is that of the next year
        yield replace(view, facts=opened), tuple(fact.given.text for fact in opened if fact not in facts)
    made = features_of(view.claim)
    if "omega" in made.unknowns and "x" in made.indices and not made.quantities:
        below = fact_of(parse(" + ".join(["x", *sorted(letters)]) + " < omega"), link.place, Source.RANGE)
        yield view.under(below), (below.given.text,)
    if not any(fact.is_fractional for fact in facts):
        return
    bounded = {
        name for fact in facts if fact.source is Source.RANGE for name in free_letters(fact.given.node)
    }
    if free := [Symbol(name) for name in sorted(letters - bounded)]:
        year = build.chain(build.ZERO, "<=", build.plus(*free), "<", build.ONE)
        conditions: list[Node] = [year, *map(tree.Whole, free if letters - bounded != letters else ())]
        for fact in (fact_of(condition, link.place, Source.RANGE) for condition in conditions):
            yield replace(view, facts=(*opened, fact)), (fact.given.text,)


def unstated_assumptions(view: View) -> Iterator[tuple[View, tuple[str, ...]]]:
    """Views with a fractional-age assumption, for figures that the data alone do not fix."""
    is_open = not any(fact.is_fractional or fact.source is Source.LAW for fact in view.facts)
    has_data = view.table or any(features_of(fact.given.node).quantities for fact in view.facts)
    for name in (UDD, CFM) if is_open and has_data and _is_between_ages(view.claim) else ():
        yield view.under(Fact(read_given(parse(name)), Source.NAMED)), (name,)


def _without_its_end(fact: Fact) -> Fact:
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
