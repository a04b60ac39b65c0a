"""A view of a step: one claim that it may make under one set of givens, as a question to the checker."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction

from symlife import allowance
from symlife.checking import cache
from symlife.checking.asked import Asked
from symlife.checking.checker import Checker
from symlife.checking.counterexamples import described
from symlife.checking.questions import Question
from symlife.checking.repairing.repairs import Repair, mend
from symlife.checking.repairing.slips import Sides
from symlife.documents.context import Fact, Source
from symlife.documents.judging.figures import ratio_in
from symlife.documents.judging.moments import identities
from symlife.documents.shapes import features_of, is_name, is_statistic
from symlife.errors import Inconsistent, SymlifeError, faults
from symlife.notation import to_latex, tree
from symlife.notation.tree import Chain, Node
from symlife.records import record
from symlife.steps import Counterexample, Step, Verdict
from symlife.tables import LifeTable
from symlife.theory.givens.statements import Given
from symlife.theory.reading.survey import free_letters, is_bare

SOUND = (Verdict.PROVED, Verdict.ROUNDED)

# Shares of the time limit. Nobody asked for any one step, so none may hold up a long document.
_GLANCE, _SEARCH, _VERDICT, _IN_ALL = 0.03, 0.04, 0.08, 0.25
_OPAQUE = Given("opaque symbols", tree.Assumption("opaque symbols"))
_MOMENTS = "the rules for means and variances"
_BINDERS = tree.BigOperator | tree.Limit | tree.Evaluated | tree.Derivative


@record
class View:
    claim: Chain
    facts: tuple[Fact, ...] = ()
    table: LifeTable | None = None
    put_in: tuple[Fact, ...] = ()  # those whose values stand in the claim in place of their subjects
    note: str = ""  # how the step was read
    is_algebra: bool = False  # parts of it have been made opaque, so a counterexample may be no model

    def under(self, *more: Fact) -> View:
        return replace(self, facts=(*self.facts, *more))

    def without_equations(self) -> View:
        """Without what ties several quantities together, under which a counterexample is slow to find."""
        kept = tuple(fact for fact in self.facts if not _ties_quantities(fact, self.claim))
        return self if kept == self.facts else replace(self, facts=kept)

    def as_algebra(self, is_opaque: Callable[[Node], bool]) -> View:
        """The view with some parts as atoms of which nothing is known but what its equations say."""
        rules = [Fact(Given(_MOMENTS, rule), Source.STATED) for rule in identities(self.claim)]
        facts = (
            replace(fact, given=replace(fact.given, node=_atomised(fact.given.node, is_opaque)))
            for fact in (*self.facts, *rules)
        )
        claim = replace(self.claim, sides=tuple(_atomised(side, is_opaque) for side in self.claim.sides))
        return (
            self if claim == self.claim else replace(self, claim=claim, facts=tuple(facts), is_algebra=True)
        )


def _ties_quantities(fact: Fact, claim: Chain) -> bool:
    if fact.source not in (Source.STATED, Source.LAW) or not fact.subject or is_name(fact.subject):
        return False
    made = features_of(fact.given.node)
    if any(name.endswith(("(·)", "_")) for name in made.unknowns - features_of(claim).unknowns):
        return bool(made.quantities)  # it is in functions that nothing else speaks of
    is_datum = isinstance(fact.subject, tree.Symbol) and features_of(fact.value).is_number
    is_model = fact.source is Source.LAW or (fact.firm and isinstance(fact.subject, tree.Symbol))
    return bool(made.quantities) and not (is_datum or is_model)


def has_our_meaning(node: Node) -> bool:
    return node in features_of(node).quantities


def _atomised(node: Node, is_opaque: Callable[[Node], bool]) -> Node:
    """A sum or an integral over a letter of an opaque part is opaque as a whole."""
    if isinstance(node, _BINDERS):
        variable = node.variable.name if node.variable else ""
        inside = (part for part in tree.walk(node.body) if is_opaque(part))
        is_atom = any(not variable or variable in free_letters(part) for part in inside)
        is_atom |= bool(node.variable and is_opaque(node.variable))
    else:
        is_atom = is_opaque(node)
    if is_atom:
        return tree.Words(to_latex(node), span=node.span)
    return node if is_bare(node) else tree.map_children(node, lambda child: _atomised(child, is_opaque))


def with_values(node: Node, values: Mapping[Node, Node]) -> Node:
    """The formula with each key replaced by its value, outside scripts and where no letter of it is bound."""
    if node in values:
        return values[node]
    if isinstance(node, _BINDERS):
        bound = node.variable.name if node.variable else ""
        values = {key: value for key, value in values.items() if bound and bound not in free_letters(key)}
    if isinstance(node, tree.Symbol | tree.Number) or is_statistic(node) or not values:
        return node
    return tree.map_children(node, lambda child: with_values(child, values))


def givens_of(facts: Sequence[Fact], *claims: Node) -> list[Given]:
    """What the checker is told: in a document, a symbol that nobody defines is no error."""
    givens = [fact.given for fact in facts]
    nodes = (*claims, *(fact.given.node for fact in facts if fact.source is not Source.NAMED))
    return [*givens, _OPAQUE] if any(features_of(node).unknowns for node in nodes) else givens


class Inquiry:
    """The questions about one step. Each has a fixed share of the time limit."""

    def __init__(self, timeout: float, asked: list[View] | None = None) -> None:
        self.timeout = timeout
        self.asked = [] if asked is None else asked  # the views that have a meaning, in the order of asking
        self._left = timeout * _IN_ALL
        self.ran_out = False  # some question used up its share
        self.clash: tuple[str, ...] = ()  # the givens that the last question showed to be inconsistent
        self.ratio: Fraction | None = None  # of the right side to the left, in the last counterexample
        self.is_meaningless = False  # the last question had a part that could not be given a meaning

    def confirm(self, view: View, *, patient: bool = False) -> Step | None:
        """The step, if it is proved or rounded."""
        with self._asking(view, _SEARCH if patient else _GLANCE) as checker:
            step = checker.confirm(view.claim, patient=patient)
        return step and _sourced(step, view)

    def judge(self, view: View, *, patient: bool = False) -> Step:
        (left, right), (relation,) = view.claim.sides, view.claim.relations
        with self._asking(view, _IN_ALL if patient else _VERDICT) as checker:
            step = checker.step(left, relation, right)
        self.ratio = ratio_in(step.counterexample) or self.ratio
        self.ran_out |= step.reason == (allowance.OutOfWork().reason(self.timeout),)
        return _sourced(step, view)

    def number(self, view: View, node: Node) -> Fraction | float | None:
        with self._asking(view, _GLANCE) as checker:
            return checker.number(node)

    def repair(self, view: View, sides: Sides, copied: Node | None = None) -> Repair | None:
        asked = Asked(view.claim, tuple(givens_of(view.facts, view.claim)), view.table)
        with self._share(_SEARCH):
            key = "repair", asked.key, sides, copied
            return cache.recalled(key, lambda: mend(asked, sides, copied), (asked.table, *asked.givens))

    def counterexample(self, view: View) -> Counterexample | None:
        """One is sought with no thought of an assumption that would rescue the claim."""
        with (
            suppress(SymlifeError, allowance.OutOfWork, *faults()),
            allowance.allowed(self.timeout * _GLANCE),
        ):
            found = Question(view.claim, givens_of(view.facts, view.claim), view.table).early_witness
            return described(found) if found else None
        return None

    @contextmanager
    def _asking(self, view: View, share: float) -> Iterator[Checker]:
        checker = Checker(givens_of(view.facts, view.claim), view.table, self.timeout, False, cached=True)
        with self._share(share):
            yield checker
        self.clash = checker.clash
        self.is_meaningless = checker.error is not None and not isinstance(checker.error, Inconsistent)
        self.asked += [view] * (checker.error is None)

    @contextmanager
    def _share(self, share: float) -> Iterator[None]:
        seconds = max(0, min(self.timeout * share, self._left))
        with allowance.afresh(seconds), allowance.allowed(seconds):
            yield
            self.ran_out |= allowance.remaining() < 0
            self._left -= seconds - allowance.remaining()


def with_givens(step: Step, view: View) -> Step:
    """A counterexample meets every given, so it rests on them all."""
    return _sourced(replace(step, givens=tuple(fact.given.text for fact in view.facts)), view)


def _sourced(step: Step, view: View) -> Step:
    """With every given that it used, and where each was stated."""
    facts = {fact.given.text: fact for fact in (*view.facts, *view.put_in)}
    used = (*(fact.given.text for fact in view.put_in), *step.givens)
    givens = tuple(dict.fromkeys(text for text in used if text not in (_OPAQUE.text, _MOMENTS)))
    step = replace(
        step,
        givens=givens,
        origins=tuple(facts[text].given.place if text in facts else None for text in givens),
        reason=(view.note,) if view.note and step.verdict in SOUND else step.reason,
    )
    if step.verdict is Verdict.PROVED and any(facts[text].is_rounded for text in givens if text in facts):
        return replace(step, verdict=Verdict.ROUNDED, proof=None, reason=("it uses a rounded result",))
    return step
