"""Takes what a document states as givens, drops what they replace, and picks those that a step needs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from symlife.checking.checker import Checker
from symlife.documents import wording
from symlife.documents.context import Context, Fact, Source
from symlife.documents.shapes import is_law, life_of, makeup, role_of
from symlife.errors import SymlifeError
from symlife.notation import build, to_latex, tree
from symlife.notation.tree import Node
from symlife.steps import Place, Step
from symlife.theory.basis import Basis
from symlife.theory.givens import Given, read_given

MAX_FACTS = 200  # in one scope; the oldest make way

_WHOLE_LAWS = ("De Moivre", "Gompertz", "Makeham", wording.CONSTANT_FORCE)


def fact_of(node: Node, place: Place, source: Source, subject: Node | None = None, firm: bool = True) -> Fact:
    return Fact(Given(to_latex(node), node, place), source, firm, subject)


class Premises:
    def __init__(self, context: Context, timeout: float) -> None:
        self.clash: tuple[str, ...] = ()  # declared givens that cannot hold together
        self._context, self._timeout = context, timeout
        self._checkers: dict[tuple[object, ...], Checker] = {}

    @property
    def declared(self) -> list[Fact]:
        return [fact for fact in self._context.scope.facts if fact.source is Source.DECLARED]

    def checker(self, facts: Sequence[Fact]) -> Checker:
        table = self._context.scope.table
        key = (table, *(fact.given.text for fact in facts))
        if key not in self._checkers:
            if len(self._checkers) > 200:
                self._checkers.clear()
            self._checkers[key] = Checker([fact.given for fact in facts], table, self._timeout)
        return self._checkers[key]

    def with_origins(self, step: Step, facts: Sequence[Fact]) -> Step:
        places = {fact.given.text: fact.place for fact in facts}
        if facts and all(fact.source is Source.DECLARED for fact in facts):
            self.clash = self.clash or tuple(self.checker(facts).clash or ())
        return replace(step, origins=tuple(places.get(text) for text in step.givens))

    def dropped_clash(self, facts: Sequence[Fact]) -> bool:
        """Givens that we picked up and that cannot hold together are about different models: keep the last."""
        clash, scope = self.checker(facts).clash, self._context.scope
        culprits = [fact for fact in facts if fact.given.text in clash and fact.source is not Source.DECLARED]
        dropped = [fact for fact in culprits if not fact.firm] or culprits[:-1] or culprits
        scope.keep(lambda fact: fact not in dropped)
        scope.has_several_models |= any(fact.firm for fact in dropped)
        return bool(dropped)

    def add_named(self, words: str, place: Place) -> None:
        scope = self._context.scope
        yearly = (
            any(fact.given.text in wording.FRACTIONAL for fact in scope.facts) or scope.is_about_fractions
        )
        named = wording.assumptions(words, yearly=yearly)
        for meanings in named:
            kind = _kind_of_name(meanings[0])
            rivals = [
                f for f in scope.facts if f.source is Source.NAMED and _kind_of_name(f.given.text) == kind
            ]
            stated = [fact for fact in scope.facts if fact.source is Source.LAW and fact.firm]
            if any(fact.given.text in meanings for fact in (*rivals, *self.declared)) or (
                kind == "law" and stated
            ):
                continue
            # Where a passage names two assumptions, a formula may be meant under either.
            others = [given for fact in rivals for given in (fact.given, *fact.alternatives)]
            given, *alternatives = (read_given(meaning, place) for meaning in meanings)
            fact = Fact(given, Source.NAMED, kind != "law", alternatives=(*alternatives, *others))
            self._add(fact, [*rivals, *(f for f in scope.facts if kind == "law" and f.source is Source.LAW)])

    def add_values(self, words: str, place: Place) -> None:
        for text in wording.values(words):
            if isinstance(node := read_given(text).node, tree.Chain):
                self.add_datum(*node.sides, place)  # type: ignore[call-arg, arg-type]

    def add_datum(self, subject: Node, value: Node, place: Place) -> None:
        self.add_statement(build.equation(subject, value), (), place, firm=True)

    def add_statement(self, chain: Node, ranges: tuple[Node, ...], place: Place, *, firm: bool) -> None:
        """Take an equation as given, in place of whatever said something else about the same thing."""
        assert isinstance(chain, tree.Chain)
        scope, (left, right) = self._context.scope, chain.sides
        if chain.relations[0].sign == "=" and is_law(left, right):
            bounds = tuple(node for node in ranges if makeup(node).letters & makeup(chain).letters)
            fact = fact_of(tree.All((chain, *bounds)) if bounds else chain, place, Source.LAW, left, firm)
            fact = replace(fact, ranges=bounds)
            replaced = [old for old in scope.facts if _is_replaced_by_law(old, fact)]
        else:
            fact = fact_of(chain, place, Source.STATED, left, firm)
            replaced = [old for old in scope.facts if old.source is Source.STATED and old.subject == left]
            if not isinstance(left, tree.Symbol | tree.Function):
                replaced = [old for old in replaced if old.given.node == chain]
        if scope.is_example and any(
            old.firm and old.given.node != fact.given.node and old.source is not Source.NAMED
            for old in replaced
        ):
            scope.has_several_models = True
            replaced += [old for old in scope.facts if old.source is Source.STATED and not old.firm]
        self._add(fact, replaced)

    def _add(self, fact: Fact, replaced: list[Fact]) -> None:
        scope = self._context.scope
        facts = [old for old in scope.facts if all(old is not other for other in replaced)]
        if self._is_meaningful([*(old for old in facts if old.source is not Source.STATED), fact]):
            facts.append(fact)
        elif fact.source is not Source.NAMED and makeup(fact.given.node).quantities and fact.firm:
            scope.unread_model = scope.unread_model or f"line {fact.place.line if fact.place else 1}"
        scope.facts = facts
        if len(facts) > MAX_FACTS:
            scope.keep(lambda old: old.source is not Source.STATED or old in facts[-MAX_FACTS // 2 :])

    def _is_meaningful(self, facts: list[Fact]) -> bool:
        try:
            Basis([fact.given for fact in facts], table=self._context.scope.table)
        except SymlifeError:
            return False
        return True

    def end_sentence(self, before: list[Fact], *, lasting: bool) -> None:
        """An assumption named in passing holds for its sentence only."""
        if not lasting:
            scope = self._context.scope
            passing = [f for f in scope.facts if f.source is Source.NAMED and f not in before]
            if passing:
                scope.facts = [fact for fact in scope.facts if fact not in passing]
                scope.facts += [
                    fact for fact in before if fact.source is Source.NAMED and fact not in scope.facts
                ]

    def bearing_on(self, claim: Node) -> list[Fact]:
        """The givens in force that can matter to a claim."""
        made, facts = makeup(claim), self._context.scope.facts
        if made.is_number:
            return []
        letters = set(made.letters)
        is_mortal = bool(made.quantities)
        has_law = any(fact.source is Source.LAW or fact.given.text in _WHOLE_LAWS for fact in facts)
        chosen: set[int] = set()
        while True:
            size = len(chosen)
            for index, fact in enumerate(facts):
                own = makeup(fact.given.node)
                if fact.source is Source.DECLARED:
                    matters = True
                elif fact.source in (Source.NAMED, Source.LAW):
                    matters = is_mortal or bool(own.unknowns & letters)
                elif own.unknowns and not own.has_figures:  # a definition matters where its letter is used
                    matters = bool(own.unknowns & letters) and (
                        not _defines(fact) or _defines(fact) <= letters
                    )
                elif own.quantities:
                    is_general = not made.has_ages and own.has_ages and not (has_law or made.has_figures)
                    matters = (is_mortal and not is_general) or bool(own.unknowns & letters)
                else:
                    matters = (
                        bool(own.letters & letters)
                        or bool(own.rates and (is_mortal or made.rates))
                        or (has_law and is_mortal and bool(own.unknowns))
                    )
                if matters and index not in chosen:
                    chosen.add(index)
                    letters |= own.unknowns | own.rates
                    is_mortal |= bool(own.quantities)
            if len(chosen) == size:
                return [facts[index] for index in sorted(chosen)]


def variations(facts: list[Fact]) -> Iterator[list[Fact]]:
    """Other sets of givens that the author may have had in mind."""
    for index, fact in enumerate(facts):
        for given in fact.alternatives:
            yield [*facts[:index], replace(fact, given=given), *facts[index + 1 :]]
    if any(fact.source is Source.LAW for fact in facts) and any(
        fact.source is Source.NAMED for fact in facts
    ):
        yield [fact for fact in facts if fact.source is not Source.NAMED]
    if any(not fact.firm for fact in facts):
        yield [fact for fact in facts if fact.firm]


def _defines(fact: Fact) -> frozenset[str]:
    made = makeup(fact.subject) if isinstance(fact.subject, tree.Symbol) else None
    return made.unknowns if made and not made.quantities else frozenset()


def _kind_of_name(name: str) -> str:
    if name in wording.FRACTIONAL:
        return "fractional"
    return "law" if name in _WHOLE_LAWS else name.strip("0123456789 ")


def _is_replaced_by_law(old: Fact, new: Fact) -> bool:
    if old.source is Source.NAMED:
        return old.given.text in _WHOLE_LAWS
    if old.source is not Source.LAW or old.subject is None or new.subject is None:
        return False
    is_next_piece = (
        old.ranges
        and new.ranges
        and old.ranges != new.ranges
        and role_of(old.subject) == role_of(new.subject)
    )
    is_near = old.place and new.place and abs(new.place.line - old.place.line) <= 4
    return life_of(old.subject) == life_of(new.subject) and not (is_next_piece and is_near)
