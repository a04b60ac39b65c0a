"""What is assumed at a place in a document, and how far each assumption reaches."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from symlife.documents.prose.assumptions import FRACTIONAL, unread_model
from symlife.documents.prose.phrases import opens_with, says
from symlife.documents.prose.roles import names_a_solution, names_an_example
from symlife.documents.sources.pieces import LABEL_LEVEL
from symlife.documents.states_words import Outline
from symlife.notation import to_latex
from symlife.notation.tree import Chain, Node
from symlife.records import record
from symlife.steps import Place
from symlife.tables import LifeTable
from symlife.theory.givens.statements import Given


class Source(Enum):
    DECLARED = auto()  # by a comment, the command line or the settings
    NAMED = auto()  # in words: UDD, Gompertz
    LAW = auto()
    RANGE = auto()
    STATED = auto()  # any other formula: data, a definition, an equation
    RESULT = auto()  # what a chain arrived at; only a step that quotes it is judged under it


@record
class Fact:
    """A given in force. One that is not `firm` may have lapsed: it helps to prove, but not to accuse."""

    given: Given
    source: Source
    firm: bool = True
    subject: Node | None = None  # what it gives a value to
    alternatives: tuple[Given, ...] = ()  # what else its words may mean
    passing: bool = False  # it holds for its sentence only, unless that is part of an example
    is_in_title: bool = False
    is_rounded: bool = False
    mistake: Place | None = None  # the refuted step that it rests on
    is_open: bool = False  # it was claimed and not established, so nothing is proved from it

    @property
    def value(self) -> Node:
        """What it says that its subject is."""
        node = self.given.node
        return node.sides[-1] if isinstance(node, Chain) else node

    @property
    def is_fractional(self) -> bool:
        return self.given.text in FRACTIONAL


def fact_of(node: Node, place: Place, source: Source) -> Fact:
    return Fact(Given(to_latex(node), node, place), source)


@dataclass
class Scope:
    """A section, an example or a box."""

    level: int
    block: str = ""  # the environment whose end closes it
    facts: list[Fact] = field(default_factory=list)
    table: LifeTable | None = None
    lacks_table: bool = False  # a comment names one that was not read
    is_example: bool = False
    is_listing: bool = False  # "You are given:" has been said, and nothing asked yet
    is_solving: bool = False
    is_theorem: bool = False  # so what it assumes holds for its proof too
    unread_model: str = ""  # the words that name a model which we do not know
    has_several_models: bool = False
    is_conditioned: bool = False  # its words take survival as known, so its Pr and E may leave that out
    is_law_confirmed: bool = False  # something has been proved from it, so it is no misprint
    line_before: Fact | None = None  # the last equation that did more than give a figure
    results: tuple[Fact, ...] = ()  # the last equations, worked out or stated, since any mistake
    subjects: frozenset[Node] = frozenset()  # the left sides of its equations so far
    formulas: tuple[Fact, ...] = ()  # what chains have arrived at for single symbols, other than figures
    own: frozenset[tuple[str, str, bool]] = frozenset()  # the symbols that have their author's meaning
    is_demographic: bool = False
    ages: tuple[int, ...] = ()  # those of the lives in its question
    sought: frozenset[Node] = frozenset()  # what its question asks for
    standard_table: str = ""  # the one that its words say mortality follows
    prose: str = ""  # the last of its words
    unsaid: tuple[str, ...] = ()  # what earlier steps needed and no slip explains: the author assumes it
    chain: Outline = field(default_factory=Outline)  # what has been said of a multi-state model
    is_about_a_model: bool = False  # its heading names that model
    is_about_fractions: bool = False  # its heading speaks of fractional ages

    @property
    def last_result(self) -> Fact | None:
        return next((fact for fact in reversed(self.results) if fact.source is Source.RESULT), None)

    def keep(self, wanted: Callable[[Fact], bool]) -> None:
        self.facts = [fact for fact in self.facts if fact.source is Source.DECLARED or wanted(fact)]

    def weaken(self) -> None:
        lasting = (Source.DECLARED, Source.NAMED)
        self.line_before, self.results, self.formulas = None, (), ()
        self.facts = [fact if fact.source in lasting else replace(fact, firm=False) for fact in self.facts]


@dataclass
class _Item:
    """An item of a list, with the scopes as they were when it began."""

    depth: int
    scopes: list[Scope]
    has_asked: bool = False


class Context:
    """The scopes that are open. Each starts as a copy of the one around it, so nothing leaks out."""

    def __init__(self, facts: list[Fact], table: LifeTable | None) -> None:
        self._standing, self._table = facts, table
        self._scopes = [Scope(-1, facts=list(facts), table=table)]
        self._items: list[_Item] = []  # those that are open, outermost first
        self._closed: Scope | None = None  # the example or theorem that a solution or proof would belong to

    @property
    def scope(self) -> Scope:
        return self._scopes[-1]

    def reset(self) -> None:
        for scope in self._scopes:
            scope.facts, scope.table, scope.unread_model = list(self._standing), self._table, ""
            scope.line_before, scope.own, scope.standard_table = None, frozenset(), ""
            scope.lacks_table, scope.results, scope.formulas, scope.subjects = False, (), (), frozenset()
        self._closed, self._items = None, []

    def heading(self, level: int, title: str) -> None:
        if not names_a_solution(title):
            self._items = []
        if names_a_solution(title) and (self.scope.is_example or level == LABEL_LEVEL or self._closed):
            if self._closed:
                self._scopes.append(replace(self._closed, level=level, block=""))
            self._continue(title)
        else:
            while self.scope.level >= level and not (self.scope.block and level >= LABEL_LEVEL - 2):
                self._scopes.pop()
            self._open(level, "", title)
        self._closed = None

    def begin(self, block: str, title: str) -> None:
        if names_a_solution(name := f"{block} {title}"):
            resumed = self._closed or self.scope
            self._scopes.append(replace(resumed, level=LABEL_LEVEL, block=block, facts=list(resumed.facts)))
            self._continue(name)
        else:
            self._open(LABEL_LEVEL, block, name)
        self._closed = None

    def end(self, block: str) -> None:
        depths = [depth for depth, scope in enumerate(self._scopes) if scope.block == block]
        if depths:
            self._items = [item for item in self._items if len(item.scopes) <= depths[-1]]
            self._closed = self._scopes[depths[-1]]
            del self._scopes[depths[-1] :]

    def moved_on(self) -> None:
        """Something has been stated since the last example closed, so a solution is not that example's."""
        self._closed = None

    def new_problem(self) -> None:
        """Another problem starts, with no heading of its own."""
        if self.scope.is_example and len(self._scopes) > 1:
            closed = self._scopes.pop()
            declared = [fact for fact in closed.facts if fact.source is Source.DECLARED]
            self._open(closed.level, closed.block, "example")
            self.scope.facts += [fact for fact in declared if fact not in self.scope.facts]
            self.scope.table = closed.table
        else:
            self._open(LABEL_LEVEL, "", "example")

    def item(self, depth: int) -> None:
        """An item of a list starts. One that asked a question was a problem of its own, and ends here."""
        ended = [item for item in self._items if item.depth >= depth]
        self._items = self._items[: len(self._items) - len(ended)]
        if (
            ended
            and ended[0].has_asked
            and all(f.source is not Source.DECLARED for f in self._new_since(ended[0]))
        ):
            results = [replace(fact, firm=False) for fact in self._new_since(ended[0])]
            is_part = not any(  # it added no data of its own
                fact.firm and fact.source is not Source.RESULT for fact in self._new_since(ended[0])
            )
            self._scopes, self._closed = ended[0].scopes, None
            self.scope.facts += results if is_part else []
        self._items.append(_Item(depth, [replace(scope, facts=list(scope.facts)) for scope in self._scopes]))

    def asked(self) -> None:
        self.scope.is_example = True
        for item in self._items:
            item.has_asked = True

    def _new_since(self, item: _Item) -> list[Fact]:
        earlier = {fact.given for fact in item.scopes[-1].facts}
        return [fact for fact in self.scope.facts if fact.given not in earlier]

    def _continue(self, title: str) -> None:
        self.scope.is_listing = says("sets_a_problem", title)
        self.scope.is_solving = not self.scope.is_listing

    def _open(self, level: int, block: str, title: str) -> None:
        outer = self.scope
        scope = replace(outer, level=level, block=block, facts=list(outer.facts), is_listing=False)
        scope.is_theorem = opens_with("result", title) and not opens_with("remark", title)
        if not outer.is_example:
            scope.weaken()
            scope.has_several_models = scope.is_conditioned = scope.is_solving = False
            scope.unsaid, scope.ages, scope.sought, scope.standard_table = (), (), frozenset(), ""
            scope.keep(lambda fact: fact.source is not Source.RESULT or not fact.mistake)
            scope.unread_model = outer.unread_model if outer.is_about_a_model else ""
            if names_an_example(title):
                scope.is_example, scope.chain = True, scope.chain.for_an_example()
                scope.keep(lambda fact: fact.source not in (Source.STATED, Source.RESULT))
        elif names_an_example(title):
            scope.weaken()
            scope.is_solving, scope.ages, scope.sought = False, (), frozenset()
        if model := unread_model(title, is_title=True):
            scope.unread_model, scope.is_about_a_model = model, True
        scope.chain = scope.chain.hearing(title)
        scope.is_about_fractions |= says("fractional_ages", title)
        self._scopes.append(scope)
