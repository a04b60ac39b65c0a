"""Takes what a document states as givens, and drops those that they replace."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from symlife.documents.context import Context, Fact, Source, fact_of
from symlife.documents.judging.views import givens_of
from symlife.documents.prose.assumptions import FRACTIONAL, LAWS, assumptions
from symlife.documents.shapes import INDEX_LETTERS, features_of, is_law, is_lone, life_of, numeral, role_of
from symlife.errors import SymlifeError
from symlife.notation import parse, tree
from symlife.notation.tree import Node
from symlife.steps import Place
from symlife.theory.basis import Basis
from symlife.theory.givens.statements import read_given
from symlife.theory.reading.letters import DURATIONS
from symlife.theory.reading.survey import bare_name

MAX_FACTS = 200  # in one scope; the oldest make way
_MOST_RESULTS = 60
_PIECES_APART = 4  # lines, at most, between the pieces of one law


class Premises:
    def __init__(self, context: Context) -> None:
        self._context = context
        self.clash: tuple[str, ...] = ()  # declared givens that cannot hold together

    @property
    def declared(self) -> list[Fact]:
        return [fact for fact in self._context.scope.facts if fact.source is Source.DECLARED]

    def drop_clash(self, clash: Sequence[str], facts: Sequence[Fact]) -> bool:
        """Picked-up givens that cannot hold together are about different models: keep the last."""
        scope = self._context.scope
        culprits = [fact for fact in facts if fact.given.text in clash and fact.source is not Source.DECLARED]
        if not culprits:
            self.clash = self.clash or tuple(clash)
        dropped = [fact for fact in culprits if not fact.firm] or culprits[:-1] or culprits
        scope.keep(lambda fact: fact not in dropped)
        scope.has_several_models |= any(fact.firm and fact.source is not Source.RANGE for fact in dropped)
        # A figure that was set aside may still be quoted.
        scope.facts += [
            replace(fact, source=Source.RESULT) for fact in dropped if fact.source is Source.STATED
        ]
        return bool(dropped)

    def add_named(self, words: str, place: Place, *, passing: bool = False, is_title: bool = False) -> None:
        """Take the assumptions that the words name. A sentence outranks its heading."""
        scope = self._context.scope
        yearly = scope.is_about_fractions or any(fact.is_fractional for fact in scope.facts)
        for meanings in assumptions(words, yearly=yearly):
            kind, named = _kind_of_name(meanings[0]), [f for f in scope.facts if f.source is Source.NAMED]
            rivals = [
                fact
                for fact in named
                if _kind_of_name(fact.given.text) == kind or _meanings(fact).intersection(meanings)
            ]
            laws = [fact for fact in scope.facts if fact.source is Source.LAW and kind == "law"]
            is_known = any(_meanings(fact) <= set(meanings) for fact in (*rivals, *self.declared))
            if is_known or any(fact.firm for fact in laws):
                continue
            # Where a passage names two assumptions, a formula may be meant under either.
            others = [
                given
                for fact in rivals
                if fact.firm and not fact.is_in_title and not _meanings(fact).intersection(meanings)
                for given in (fact.given, *fact.alternatives)
            ]
            given, *alternatives = (read_given(meaning, place) for meaning in meanings)
            fact = Fact(given, Source.NAMED, alternatives=(*alternatives, *others), passing=passing)
            self._add(replace(fact, is_in_title=is_title), rivals + laws)

    def add_result(self, result: Fact) -> None:
        scope = self._context.scope
        scope.keep(lambda old: old.source is not Source.RESULT or old.subject != result.subject)
        results = [fact for fact in scope.facts if fact.source is Source.RESULT]
        scope.keep(lambda old: len(results) < _MOST_RESULTS or old is not results[0])
        scope.facts.append(result)

    def add_range(self, node: Node, place: Place) -> None:
        """Under UDD and its kin, a range such as 0 ≤ t ≤ 1 is said once and meant throughout."""
        facts, letters = self._context.scope.facts, features_of(node).letters
        is_yearly = isinstance(node, tree.Chain) and node.sides[-1] == tree.Number(Fraction(1))
        if is_yearly and letters <= DURATIONS:
            ranges = [fact for fact in facts if fact.source is Source.RANGE]
            same = [fact for fact in ranges if features_of(fact.given.node).letters == letters]
            self._add(fact_of(node, place, Source.RANGE), same)

    def add_statement(
        self,
        chain: tree.Chain,
        place: Place,
        *,
        ranges: tuple[Node, ...] = (),
        firm: bool,
        passing: bool = False,
        is_open: bool = False,
    ) -> None:
        """Take an equation as given, in place of whatever said something else about the same thing."""
        scope, (left, right) = self._context.scope, chain.sides
        if is_law(left, right):
            bounds = [node for node in ranges if features_of(node).letters & features_of(chain).letters]
            bounds = bounds or _below_the_limiting_age(left, right)
            scope.is_law_confirmed = False
            fact = fact_of(tree.All((chain, *bounds)) if bounds else chain, place, Source.LAW)
            fact = replace(fact, subject=left, firm=firm, is_open=is_open)
            replaced = [old for old in scope.facts if _is_replaced_by_law(old, fact)]
        else:
            fact = replace(fact_of(chain, place, Source.STATED), subject=left, firm=firm, passing=passing)
            stated = [old for old in scope.facts if old.source in (Source.STATED, Source.RESULT)]
            replaced = [
                old for old in stated if old.given.node == chain or (is_lone(left) and old.subject == left)
            ]
        if any(
            old.given.node == fact.given.node and old.firm and old.source is fact.source for old in replaced
        ):
            return
        if scope.is_example and any(old.firm and old.source is not Source.NAMED for old in replaced):
            scope.has_several_models = True
            replaced += [
                old
                for old in scope.facts
                if old.source is Source.RESULT or (old.source is Source.STATED and not old.firm)
            ]
        self._add(fact, replaced)

    def _add(self, fact: Fact, replaced: list[Fact]) -> None:
        scope = self._context.scope
        facts = [old for old in scope.facts if all(old is not other for other in replaced)]
        try:
            if fact.source is not Source.STATED or not numeral(fact.value):
                model = [old for old in facts if old.source not in (Source.STATED, Source.RESULT)]
                Basis(givens_of([*model, fact]), table=scope.table)
        except SymlifeError:
            if fact.firm and fact.given.place and features_of(fact.given.node).quantities:
                scope.unread_model = scope.unread_model or f"line {fact.given.place.line}"
        else:
            facts.append(fact)
            is_rival = any(old.source is Source.LAW and old.given.node != fact.given.node for old in replaced)
            if is_rival and fact.firm:  # what was worked out so far belongs to another model
                facts, scope.results = [old for old in facts if old.source is not Source.RESULT], ()
            if fact.source is Source.LAW and fact.firm and not scope.is_example:
                scope.unread_model = ""  # the formula says what the name meant
        scope.facts = facts
        if len(facts) > MAX_FACTS:
            oldest = {id(old) for old in facts[: MAX_FACTS // 2]}
            scope.keep(lambda old: old.source is not Source.STATED or id(old) not in oldest)

    def end_sentence(self, before: list[Fact], *, asks: bool) -> None:
        """What was said in passing lapses, and what it had replaced comes back."""
        scope = self._context.scope
        if not scope.is_example and any(fact.passing for fact in scope.facts):
            lasting = [fact for fact in scope.facts if not fact.passing and fact not in before]
            has_new_law = any(fact.source is Source.LAW for fact in lasting)
            kept = [fact for fact in before if not fact.passing and (fact in scope.facts or not has_new_law)]
            scope.facts = kept + lasting
        elif asks:  # it is the data of the question
            scope.facts = [replace(fact, passing=False) for fact in scope.facts]
        else:  # the rest of the example may go on using it, unless it only singled out an age or a time
            scope.keep(lambda fact: not (fact.passing and bare_name(fact.subject) in INDEX_LETTERS))
            scope.facts = [
                replace(fact, firm=fact.source is Source.NAMED, passing=False) if fact.passing else fact
                for fact in scope.facts
            ]


def _below_the_limiting_age(symbol: Node, formula: Node) -> list[Node]:
    """The range that a law with an ω in it goes without saying."""
    if "omega" not in features_of(formula).unknowns or any(
        isinstance(part, tree.Cases) for part in tree.walk(formula)
    ):
        return []
    *age, variable = sorted(features_of(symbol).indices, key=lambda letter: letter not in "xy")
    return [parse(f"0 <= {variable} < {' - '.join(['omega', *age])}")]


def _meanings(fact: Fact) -> set[str]:
    return {given.text for given in (fact.given, *fact.alternatives)}


def _kind_of_name(name: str) -> str:
    if name in FRACTIONAL:
        return "fractional"
    return "law" if name in LAWS else name.strip("0123456789 ")


def _is_replaced_by_law(old: Fact, new: Fact) -> bool:
    if old.source is Source.NAMED:
        return old.given.text in LAWS
    if old.source is not Source.LAW or not (
        old.subject and new.subject and old.given.place and new.given.place
    ):
        return False
    first, second = old.given.node, new.given.node
    is_next_piece = (
        isinstance(first, tree.All)
        and isinstance(second, tree.All)
        and first.parts[1:] != second.parts[1:]
        and role_of(old.subject) == role_of(new.subject)
        and abs(new.given.place.line - old.given.place.line) <= _PIECES_APART
    )
    return life_of(old.subject) == life_of(new.subject) and not is_next_piece
