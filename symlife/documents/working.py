"""A step that nothing else settles may follow by algebra from the working before it, or contradict that."""

from __future__ import annotations

from dataclasses import replace

from symlife.documents.context import Fact, Source
from symlife.documents.judging.confirming import StepViews
from symlife.documents.judging.figures import differ_in_one_digit
from symlife.documents.judging.refuting import Refutation
from symlife.documents.judging.views import Inquiry, View, has_our_meaning
from symlife.documents.shapes import INDEX_LETTERS, features_of, is_law, is_lone, is_name, numeral
from symlife.documents.surroundings import Surroundings
from symlife.notation import build, to_latex, tree
from symlife.notation.tree import Node, Symbol
from symlife.steps import Step, Unchecked, Verdict
from symlife.theory.reading.survey import bare_name, is_bare

_MOST_EQUATIONS = 10
_THREE_DIGITS = 100
_RATE = Symbol("i")


def by_the_working(views: StepViews, refutation: Refutation, found: Step | Unchecked) -> Step | None:
    """It has an allowance of its own, since the search for a model may have used up the step's."""
    link, around, suspect = views.link, views.around, refutation.suspect
    is_given = isinstance(found, Step) and found.verdict is Verdict.GIVEN
    if not link.is_equation or (is_given and around.is_supposed):
        return None
    views = replace(views, inquiry=Inquiry(views.inquiry.timeout / 2, views.inquiry.asked))
    refutation = replace(refutation, views=views)
    if not around.sentence.is_denied and (step := refutation.miscopied()):
        return step
    if is_given and _is_restated(link.claim, around):
        return None
    is_a_rate = is_given and is_name(link.left) and features_of(link.left).rates
    working = None if is_a_rate else _working(link.claim, around)  # later steps need a rate to be in force
    for view in (views.in_context, working):
        # What is new is worth more as a given than as a consequence of an open claim.
        if (step := views.confirm(view)) and not (is_given and around.open_givens(step)):
            return None if view and view is working and _is_degenerate(view, views.inquiry) else step
    if not working or any(fact.is_open for fact in working.facts):
        return None
    if _is_miscopied(link.claim, around) and around.is_concluded and not around.sentence.is_denied:
        return refutation.against(working, is_fixed=True)
    is_valued = is_name(link.left) or around.earlier_value(link.left) or _last_result(link.left, around)
    is_second = link.first and is_valued and link.left in around.scope.subjects  # it may be for another case
    is_drawn = around.is_derived or around.goes_on or not link.first
    return None if suspect.objection or is_second or not is_drawn else refutation.against(working)


def _is_degenerate(working: View, inquiry: Inquiry) -> bool:
    """Equations for two cases may hold together only where an unknown is 0, and there too much follows."""
    zeros = {_sides(fact)[0] for fact in working.facts if fact.value == build.ZERO}
    atoms = dict.fromkeys(part for fact in working.facts for part in tree.walk(fact.given.node))
    unknowns = [part for part in atoms if _atoms(part) == {part} and part not in zeros]
    vanishing = build.equation(build.times(*unknowns), build.ZERO)
    return bool(Inquiry(inquiry.timeout).confirm(replace(working, claim=vanishing)))


def _is_restated(claim: tree.Chain, around: Surroundings) -> bool:
    """Data are often said again, and an age or a time takes one value after another."""
    subject, value = claim.sides
    facts = (*around.scope.facts, *around.scope.results)
    stated = [fact for fact in facts if fact.source in (Source.STATED, Source.LAW)]
    last = _last_result(subject, around)
    is_datum = (features_of(value).is_number and not last) or is_law(subject, value)
    is_restated = any(f.given.node == claim or (is_datum and f.subject == subject) for f in stated)
    return is_restated or bare_name(subject) in INDEX_LETTERS


def _last_result(subject: Node, around: Surroundings) -> Fact | None:
    last = next((fact for fact in reversed(around.scope.results) if fact.subject == subject), None)
    return last if last and last.source is Source.RESULT else None


def _working(claim: tree.Chain, around: Surroundings) -> View | None:
    """The latest equations that tie in with the claim, but no more of them than they have unknowns.

    A later line is often an earlier one with its figures rounded, and the two would clash.
    """
    made, scope = features_of(claim), around.scope
    if made.quantities and not (made.has_figures or made.has_ages or made.unknowns):
        return None  # a general formula does not follow from an example
    stated = [
        fact for fact in scope.facts if fact.source is Source.STATED and _sides(fact) and not fact.passing
    ]
    known = {frozenset(_sides(fact)): fact for fact in (*stated, *scope.results)}  # each once
    latest = sorted(known.values(), key=lambda fact: fact.given.place.line if fact.given.place else 0)[::-1]
    waiting = [
        _changed(fact, _with_deaths(fact.given.node))
        for fact in latest
        if bare_name(fact.subject) not in INDEX_LETTERS
    ]
    claim = replace(claim, sides=tuple(map(_with_deaths, claim.sides)))
    chosen: list[Fact] = []
    reached = _atoms(claim)
    while len(chosen) < _MOST_EQUATIONS and (
        fact := next((fact for fact in waiting if _atoms(fact.given.node) & reached), None)
    ):
        waiting.remove(fact)
        if not _is_settled(_atoms(fact.given.node), chosen) and not _is_replaced(fact, chosen):
            chosen.append(fact)
            reached |= _atoms(fact.given.node)
    atoms = frozenset[Node]().union(*(_atoms(fact.given.node) for fact in chosen))
    if not chosen or _atoms(claim) - atoms > {_RATE} or not _atoms(claim) & atoms:
        return None

    def is_opaque(node: Node) -> bool:
        return node in reached and not is_bare(node)

    facts = (
        _changed(fact, View(build.equation(*_sides(fact))).as_algebra(is_opaque).claim)
        for fact in reversed(chosen)
    )
    return replace(View(claim, tuple(facts)).as_algebra(is_opaque), is_algebra=True)


def _atoms(node: Node) -> frozenset[Node]:
    """What algebra takes as unknowns. The rates of interest count as one."""
    if isinstance(node, Symbol) and features_of(node).rates and not (node.sub or node.args):
        return frozenset([_RATE])
    if isinstance(node, Symbol | tree.Words) or has_our_meaning(node):
        return frozenset([node] if bare_name(node) not in (*INDEX_LETTERS, "e") else [])
    return frozenset[Node]().union(*map(_atoms, tree.children(node)))


def _is_settled(atoms: frozenset[Node], chosen: list[Fact]) -> bool:
    """Whether the equations, solved for one unknown after another, leave none of these."""
    equations, solved = [_atoms(fact.given.node) for fact in chosen], set[Node]()
    while last := [one - solved for one in equations if len(one - solved) == 1]:
        solved.update(*last)
    return atoms <= solved or len(atoms.union(*equations)) <= len(chosen)


def _is_replaced(fact: Fact, later: list[Fact]) -> bool:
    """One thing may have two formulas, for two cases. A figure may be the value of either."""
    is_formula = fact.subject is not None and not features_of(fact.value).is_number
    return is_formula and any(
        one.subject == fact.subject and not features_of(one.value).is_number for one in later
    )


def _sides(fact: Fact) -> tuple[Node, ...]:
    return fact.given.node.sides if isinstance(fact.given.node, tree.Chain) else ()


def _changed(fact: Fact, node: Node) -> Fact:
    return replace(fact, given=replace(fact.given, node=node))


def _with_deaths(node: Node) -> Node:
    """With 1 − q for p, which algebra would not know."""
    if isinstance(node, Symbol) and node.name == "p" and has_our_meaning(node) and not node.label:
        return build.plus(build.ONE, tree.Minus(replace(node, name="q")))
    return node if is_lone(node) else tree.map_children(node, _with_deaths)


def _is_miscopied(claim: tree.Chain, around: Surroundings) -> bool:
    """Whether it gives the last result for its symbol again, with a slip in its digits."""
    subject, again = claim.sides[0], numeral(claim.sides[1])
    last = _last_result(subject, around)
    if not (last and (first := numeral(last.value)) and again):
        return False
    shortened = tree.Number(round(first.value, again.places), again.places)
    is_near = differ_in_one_digit(shortened, again) or sorted(to_latex(shortened)) == sorted(to_latex(again))
    return again.value * 10**again.places >= _THREE_DIGITS and is_near
