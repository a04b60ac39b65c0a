"""Takes what a document states as givens, and drops those that they replace."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from symlife.checking.checker import Checker
from symlife.documents import wording
from symlife.documents.context import Context, Fact, Source, fact_of
from symlife.documents.shapes import INDEX_LETTERS, is_law, is_lone, life_of, makeup, role_of
from symlife.errors import SymlifeError
from symlife.notation import parse, tree
from symlife.notation.tree import Node
from symlife.steps import Place, Step
from symlife.theory.basis import Basis
from symlife.theory.givens.statements import read_given
from symlife.theory.reading.survey import bare_name

MAX_FACTS = 200  # in one scope; the oldest make way
_PIECES_APART = 4  # lines, at most, between the pieces of one law


class Premises:
    def __init__(self, context: Context, timeout: float) -> None:
        self.timeout = timeout
        self.clash: tuple[str, ...] = ()  # declared givens that cannot hold together
        self._context = context
        self._last: tuple[object, Checker] | None = None

    @property
    def declared(self) -> list[Fact]:
        return [fact for fact in self._context.scope.facts if fact.source is Source.DECLARED]

    def checker(self, facts: Sequence[Fact], *, explain: bool = False) -> Checker:
        """Asked twice in a row for the same givens, it gives the same checker, which knows of any clash."""
        givens, table = [fact.given for fact in facts], self._context.scope.table
        if not self._last or self._last[0] != (givens, table):
            self._last = (givens, table), Checker(givens, table, self.timeout)
        self._last[1].explain = explain
        return self._last[1]

    def with_origins(self, step: Step, facts: Sequence[Fact]) -> Step:
        places = {fact.given.text: fact.given.place for fact in facts}
        if all(fact.source is Source.DECLARED for fact in facts):
            self.clash = self.clash or self.checker(facts).clash
        return replace(step, origins=tuple(places.get(text) for text in step.givens))

    def dropped_clash(self, facts: Sequence[Fact]) -> bool:
        """Picked-up givens that cannot hold together are about different models: keep the last."""
        clash, scope = self.checker(facts).clash, self._context.scope
        culprits = [fact for fact in facts if fact.given.text in clash and fact.source is not Source.DECLARED]
        dropped = [fact for fact in culprits if not fact.firm] or culprits[:-1] or culprits
        scope.keep(lambda fact: fact not in dropped)
        scope.has_several_models |= any(fact.firm and fact.source is not Source.RANGE for fact in dropped)
        return bool(dropped)

    def add_named(self, words: str, place: Place, *, passing: bool = False) -> None:
        scope = self._context.scope
        yearly = scope.is_about_fractions or any(fact.is_fractional for fact in scope.facts)
        for meanings in wording.assumptions(words, yearly=yearly):
            kind, named = _kind_of_name(meanings[0]), [f for f in scope.facts if f.source is Source.NAMED]
            rivals = [fact for fact in named if _kind_of_name(fact.given.text) == kind]
            laws = [fact for fact in scope.facts if fact.source is Source.LAW and kind == "law"]
            if any(f.given.text in meanings for f in (*rivals, *self.declared)) or any(f.firm for f in laws):
                continue
            # Where a passage names two assumptions, a formula may be meant under either.
            others = [given for fact in rivals if fact.firm for given in (fact.given, *fact.alternatives)]
            given, *alternatives = (read_given(meaning, place) for meaning in meanings)
            fact = Fact(given, Source.NAMED, alternatives=(*alternatives, *others), passing=passing)
            self._add(fact, rivals + laws)

    def add_range(self, node: Node, place: Place) -> None:
        """Under UDD and its kin, a range such as 0 ≤ t ≤ 1 is said once and meant throughout."""
        facts, letters = self._context.scope.facts, makeup(node).letters
        is_yearly = isinstance(node, tree.Chain) and node.sides[-1] == tree.Number(Fraction(1))
        if is_yearly and any(fact.is_fractional for fact in facts):
            ranges = [fact for fact in facts if fact.source is Source.RANGE]
            same = [fact for fact in ranges if makeup(fact.given.node).letters == letters]
            self._add(fact_of(node, place, Source.RANGE), same)

    def add_statement(
        self,
        chain: tree.Chain,
        place: Place,
        *,
        ranges: tuple[Node, ...] = (),
        firm: bool,
        passing: bool = False,
    ) -> None:
        """Take an equation as given, in place of whatever said something else about the same thing."""
        scope, (left, right) = self._context.scope, chain.sides
        if is_law(left, right):
            bounds = [node for node in ranges if makeup(node).letters & makeup(chain).letters]
            bounds = bounds or _below_the_limiting_age(left, right)
            scope.is_law_confirmed = False
            fact = fact_of(tree.All((chain, *bounds)) if bounds else chain, place, Source.LAW)
            fact = replace(fact, subject=left, firm=firm)
            replaced = [old for old in scope.facts if _is_replaced_by_law(old, fact)]
        else:
            fact = replace(fact_of(chain, place, Source.STATED), subject=left, firm=firm, passing=passing)
            stated = [old for old in scope.facts if old.source is Source.STATED]
            replaced = [
                old for old in stated if old.given.node == chain or (is_lone(left) and old.subject == left)
            ]
        if any(old.given.node == fact.given.node and old.firm for old in replaced):
            return
        if scope.is_example and any(old.firm and old.source is not Source.NAMED for old in replaced):
            scope.has_several_models = True
            replaced += [old for old in scope.facts if old.source is Source.STATED and not old.firm]
        self._add(fact, replaced)

    def _add(self, fact: Fact, replaced: list[Fact]) -> None:
        scope = self._context.scope
        facts = [old for old in scope.facts if all(old is not other for other in replaced)]
        try:
            model = [old.given for old in facts if old.source is not Source.STATED]
            Basis([*model, fact.given], table=scope.table)
        except SymlifeError:
            if fact.firm and fact.given.place and makeup(fact.given.node).quantities:
                scope.unread_model = scope.unread_model or f"line {fact.given.place.line}"
        else:
            facts.append(fact)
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
    if "omega" not in makeup(formula).unknowns or any(
        isinstance(part, tree.Cases) for part in tree.walk(formula)
    ):
        return []
    *age, variable = sorted(makeup(symbol).indices, key=lambda letter: letter not in "xy")
    return [parse(f"0 <= {variable} < {' - '.join(['omega', *age])}")]


def _kind_of_name(name: str) -> str:
    if name in wording.FRACTIONAL:
        return "fractional"
    return "law" if name in wording.LAWS else name.strip("0123456789 ")


def _is_replaced_by_law(old: Fact, new: Fact) -> bool:
    if old.source is Source.NAMED:
        return old.given.text in wording.LAWS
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
