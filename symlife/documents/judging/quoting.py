"""What a step takes from the lines before it: their figures, their equation, or their mistake."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from symlife.documents.context import Fact, Source
from symlife.documents.judging.relevance import other_decrement
from symlife.documents.judging.views import View, with_values
from symlife.documents.shapes import (
    INDEX_LETTERS,
    features_of,
    figures_in,
    is_lone,
    is_name,
    numbers_in,
    numeral,
)
from symlife.documents.statements import Link
from symlife.documents.surroundings import Surroundings
from symlife.notation import tree
from symlife.notation.tree import Chain, Node
from symlife.theory.reading.survey import bare_name, is_benefit, symbols

_MOST_QUOTED = 8
_MOST_MISTAKES = 2
_DEEPEST = 3  # formulas within formulas


def from_earlier_lines(link: Link, around: Surroundings, view: View, *, wrong: bool = False) -> View | None:
    """The step with the author's earlier figures put in, under the line before it and nothing deeper.

    Only with `wrong` are results that rest on a mistake among them.
    """
    facts = [fact for fact in around.scope.facts if wrong or not fact.mistake]
    values = {fact.subject: fact for fact in facts if fact.subject and _gives_a_figure(fact)}
    claim, put_in, quoted = view.claim, list[Fact](), list[Fact]()
    if (before := _line_before(link, around)) and (wrong or not before.mistake):
        before = replace(before, firm=around.goes_on)
        if before.subject == link.left and is_lone(link.left) and (around.goes_on or is_name(link.left)):
            claim, put_in = replace(claim, sides=(before.value, claim.sides[1])), [before]
        elif around.goes_on or around.is_derived:
            quoted = [before]
    elif link.first and is_lone(link.left) and link.left in values:  # it may be worked out for a new case
        values[link.left] = replace(values[link.left], firm=False)
    nodes = (claim, *(fact.given.node for fact in quoted))
    present = {part for node in nodes for part in tree.walk(node)}
    numbers = {key: fact.value for key, fact in values.items() if key in present and fact not in quoted}
    numbers = {key: value for key, value in numbers.items() if all(key != fact.subject for fact in quoted)}
    put_in += [values[key] for key in numbers if any(with_values(n, {key: numbers[key]}) != n for n in nodes)]
    claim = _chain_with(claim, numbers)
    quoted = [replace(f, given=replace(f.given, node=with_values(f.given.node, numbers))) for f in quoted]
    quoted = [fact for fact in quoted if not features_of(fact.given.node).is_number]
    if features_of(claim).quantities:
        figures = figures_in(view.claim)
        ages = {symbol.sub for symbol in symbols(claim) if symbol.sub}
        others = [
            fact
            for key, fact in values.items()
            if key not in numbers
            if _is_quoted(fact, figures)
            or (fact.source is Source.RESULT and getattr(key, "sub", None) in ages)
        ]
        quoted += [fact for fact in others if features_of(fact.given.node).quantities][-_MOST_QUOTED:]
    if not put_in and all(fact in view.facts for fact in quoted):
        return None
    is_closed = features_of(claim).is_number
    standing = [] if is_closed else [f for f in view.facts if _is_background(f) and f not in put_in]
    standing += other_decrement(link, [*standing, *quoted])
    return View(
        claim,
        (*(f for f in standing if all(f.given.node != q.given.node for q in quoted)), *quoted),
        None,
        tuple(put_in),
    )


def _gives_a_figure(fact: Fact) -> bool:
    is_a_rate = fact.source is Source.RESULT and not (
        isinstance(fact.value, tree.Number) and fact.value.value >= 1
    )
    is_an_index = bare_name(fact.subject) in INDEX_LETTERS and not is_a_rate
    is_stated = fact.source in (Source.STATED, Source.RESULT) and not is_an_index
    return is_stated and features_of(fact.value).is_number


def _chain_with(claim: Chain, values: dict[Node, Node]) -> Chain:
    return replace(claim, sides=tuple(with_values(side, values) for side in claim.sides))


def _line_before(link: Link, around: Surroundings) -> Fact | None:
    """The last equation, if the step may be another form of it."""
    before = around.scope.line_before
    if (
        not before
        or not link.first
        or not (around.goes_on or around.is_derived or before.subject == link.left)
    ):
        return None
    ours, theirs = features_of(link.claim), features_of(before.given.node)
    letters = ours.unknowns if ours.quantities else ours.letters
    is_its_rate = (
        bool(ours.rates) and not ours.quantities and any(map(is_benefit, symbols(before.given.node)))
    )
    return before if letters & theirs.letters or ours.quantities & theirs.quantities or is_its_rate else None


def _is_background(fact: Fact) -> bool:
    """Whether it is an assumption, a range or what a letter stands for, and fixes no figure about lives."""
    if fact.source is Source.NAMED:
        return fact.is_fractional or any(map(str.isdecimal, fact.given.text))
    if fact.source is Source.STATED and not (fact.subject and is_name(fact.subject)):
        return False
    return fact.source is Source.RANGE or not features_of(fact.given.node).quantities


def from_mistakes(link: Link, around: Surroundings, view: View) -> Iterator[tuple[View, Fact]]:
    """The views in which the step would follow from a wrong result, each with that result."""
    wrong = [fact for fact in (*around.scope.facts, *around.cited) if fact.mistake]
    if not wrong and not (around.scope.line_before and around.scope.line_before.mistake):
        return
    earlier = from_earlier_lines(link, around, view, wrong=True)
    if earlier and (used := [fact for fact in (*earlier.put_in, *earlier.facts) if fact.mistake]):
        yield earlier, used[-1]
    if carried := wrong_figures_in(link, around):
        meant = {fact.value: fact.subject for fact in carried if fact.subject}
        yield replace(view, claim=_chain_with(view.claim, meant), put_in=tuple(carried)), carried[-1]
    if features_of(link.claim).quantities and (around.goes_on or around.scope.is_example or around.cited):
        background = tuple(filter(_is_background, view.facts))
        yield from ((View(view.claim, (*background, fact)), fact) for fact in wrong[::-1][:_MOST_MISTAKES])


def wrong_figures_in(link: Link, around: Surroundings) -> list[Fact]:
    """The wrong results whose figures the step has."""
    figures = figures_in(link.claim)
    return [fact for fact in around.scope.facts if fact.mistake and fact.value in figures]


def without_unquoted_data(view: View) -> View:
    """Figures that a step between formulas does not quote only make its counterexample slow to find."""
    figures = figures_in(view.claim)
    figures |= {replace(one, value=1 - one.value) for one in figures if isinstance(one, tree.Number)}
    kept = tuple(
        fact
        for fact in view.facts
        if not (_gives_a_figure(fact) and features_of(fact.given.node).quantities)
        or _is_quoted(fact, figures)
    )
    return view if kept == view.facts else replace(view, facts=kept)


def from_earlier_formulas(link: Link, around: Surroundings, view: View) -> View | None:
    """The step with what was last said of each of its symbols put in, be that a formula or a figure."""
    known = {fact.subject: fact for fact in around.scope.formulas}
    known |= {fact.subject: fact for fact in around.scope.facts if _gives_a_figure(fact) and not fact.mistake}
    claim, put_in = view.claim, list[Fact]()
    if link.first and link.left in known and not around.goes_on:  # it may be worked out for a new case
        if around.statement.implies or not (around.is_derived or is_name(link.left)):
            return None
        known[link.left] = replace(known[link.left], firm=False)
    for _ in range(_DEEPEST):
        present = {key: known.pop(key) for key in dict.fromkeys(tree.walk(claim)) if key in known}
        used = {key: fact for key, fact in present.items() if with_values(claim, {key: fact.value}) != claim}
        claim = _chain_with(claim, {key: fact.value for key, fact in used.items()})
        put_in += used.values()
    if all(map(_gives_a_figure, put_in)):
        return None
    standing = (f for f in view.facts if _is_background(f) and all(f.subject != p.subject for p in put_in))
    return View(claim, () if features_of(claim).is_number else tuple(standing), None, tuple(put_in))


def from_the_last_result(link: Link, around: Surroundings) -> Iterator[View]:
    """The step as another form of the equation before it, with no other given; or as a solution of that."""
    last, made = around.scope.last_result, features_of(link.claim)
    if not (last and link.first and link.is_equation) or last.subject == link.left:
        return
    if made.quantities and not made.has_figures:  # a general formula does not follow from an example
        return
    equation, theirs = last.given.node, features_of(last.given.node)
    if not (made.letters & theirs.letters or made.quantities & theirs.quantities):
        return
    yield View(link.claim, (last,))
    is_solved = bare_name(link.left) and features_of(link.right).is_number and not numeral(link.right)
    if is_solved and isinstance(equation, Chain):
        solved = _chain_with(equation, {link.left: link.right})
        if features_of(solved).is_number:
            yield View(solved, put_in=(last,), note="it solves the equation before it")


def _is_quoted(fact: Fact, figures: set[Node]) -> bool:
    """Whether its figure is among them, in full or rounded to three digits or more."""
    stated = numeral(fact.value)
    return stated is not None and any(
        one.value == stated.value
        or (one.value == round(stated.value, one.places) and one.value * 10**one.places >= 100)
        for one in figures
        if isinstance(one, tree.Number)
    )


def figures_put_in(formula: Node, working: Node) -> dict[Node, Node]:
    """The figure that stands in the working for each symbol of the formula, if they have the same shape."""
    found: dict[Node, Node] = {}

    def matches(general: Node, special: Node) -> bool:
        if is_lone(general) or isinstance(general, tree.Words):
            is_figure = features_of(special).is_number and bool(numbers_in(special))
            return general == special or (is_figure and found.setdefault(general, special) == special)
        ours, theirs = list(tree.children(general)), list(tree.children(special))
        if type(general) is not type(special) or len(ours) != len(theirs) or not ours:
            return general == special
        return getattr(general, "name", "") == getattr(special, "name", "") and all(
            map(matches, ours, theirs)
        )

    return found if not is_lone(formula) and matches(formula, working) else {}
