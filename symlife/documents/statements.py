"""The statements of a sentence: its chains, each with its ranges and the mood in which it is put."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from symlife.allowance import remembered
from symlife.documents import wording
from symlife.documents.sentences import plain
from symlife.documents.shapes import is_actuarial_formula, is_event, is_range, makeup, substituted
from symlife.documents.sources.formulas import Clause, continues, has_relation, is_open
from symlife.documents.sources.text import SourceMap, Text
from symlife.documents.wording import Mood
from symlife.errors import Unreadable
from symlife.notation import parse, tree
from symlife.notation.tree import Node
from symlife.steps import Place, Step, Verdict

# For text that cannot be read, the look of our subject has to do.
_LOOKS_ACTUARIAL = re.compile(
    r"(?<![A-Za-z])(?:[pqldeaAETKSV]|\\mu|\\ell)\}?\s*'?_\s*\{?\s*\[?(?:[xy](?![a-z])|\d\d)"
    r"|\\(?:[pqldaAEPV]x|eringx|actsymb|angln?)(?![A-Za-z])"
)
# In bare text the mx of y = mx + c and the dx of calculus are not shorthand for m_x and d_x.
_UNADORNED = re.compile(r"(?!.*(?:[_\\]|[pq]x|[pql]\d\d)).*[a-z]x", re.DOTALL)
_LIMITING_AGE = re.compile(r"(?<![A-Za-z])w\s*-\s*\(?x")
_MULTI_STATE = re.compile(
    r"(?:\^\{|\}\[)\s*(?:\\overline\s*\{|\()?\s*(?:0\d|[1-4][0-4]|[ij][ijk]|0j|i, ?j)\s*[})]?\s*[}\]]"
)


@dataclass(frozen=True)
class Link:
    """Two neighbouring sides of a chain, as trees and as written."""

    left: Node
    relation: tree.Relation
    right: Node
    texts: tuple[str, str, str]
    first: bool
    place: Place

    @property
    def is_equation(self) -> bool:
        return self.relation.sign in ("=", ":=")

    @property
    def claim(self) -> tree.Chain:
        """The definition of a symbol that we know is a claim like any other."""
        return tree.Chain(
            (self.left, self.right), (tree.Relation("=" if self.is_equation else self.relation.sign),)
        )

    @property
    def chain(self) -> tree.Chain:
        return tree.Chain((self.left, self.right), (self.relation,))

    @property
    def text(self) -> str:
        return " ".join(" ".join(self.texts).split())


@dataclass
class Statement:
    text: Text
    atlas: SourceMap
    node: Node  # a Chain, a range, or Unread
    mood: Mood
    words: str  # those inside its formula
    expected: Verdict | None
    implies: bool = False  # an arrow leads from it
    is_one_case: bool = False  # its sentence sets out several cases
    ranges: list[Statement] = field(default_factory=list)

    @staticmethod
    def in_words(string: str, near: Text, atlas: SourceMap) -> Statement:
        return Statement(near.inserted(string), atlas, read(string), Mood.PLAIN, "", None)

    @property
    def is_ours(self) -> bool:
        """Whether it belongs to our subject."""
        if _MULTI_STATE.search(self.text.string) and _has_states(self.node):
            return False
        if _UNADORNED.match(self.text.string):
            return False
        unread = (part.span for part in tree.walk(self.node) if isinstance(part, tree.Unread))
        if is_actuarial_formula(self.node) or any(
            _LOOKS_ACTUARIAL.search(self.text.string, *span) for span in unread
        ):
            return True
        made = makeup(self.node)
        return len(made.rates) > 1 and not (made.unknowns or made.quantities or made.is_wordy)

    @property
    def is_proviso(self) -> bool:
        """Whether it gives a letter the value that the rest of its sentence takes it to have."""
        is_value = isinstance(self.node, tree.Chain) and not makeup(self.node.sides[0]).quantities
        return is_value and self.mood in (Mood.CONDITION, Mood.DEFINED)

    @property
    def place(self) -> Place:
        return self.atlas.place(self.text.origin())

    def unreadable(self, side: tree.Unread) -> Step:
        return unreadable_step(side, self.text, self.atlas)

    def links(self) -> list[Link]:
        if not isinstance(chain := self.node, tree.Chain):
            return []
        edges = [0, *(edge for relation in chain.relations for edge in relation.span), len(self.text)]
        runs = [self.text.string[start:end] for start, end in pairwise(edges)]
        return [
            Link(
                chain.sides[n],
                relation,
                chain.sides[n + 1],
                (runs[2 * n], runs[2 * n + 1], runs[2 * n + 2]),
                n == 0,
                self.atlas.place(self.text.origin(relation.span[0])),
            )
            for n, relation in enumerate(chain.relations)
        ]


def _has_states(node: Node) -> bool:
    return any(
        isinstance(part, tree.Unread) or (isinstance(part, tree.Symbol) and part.label)
        for part in tree.walk(node)
    )


@remembered(4096)
def read(string: str) -> Node:
    """The tree, or Unread for the whole of the text."""
    try:
        node = parse(string, partial=True)
    except Unreadable as error:
        return tree.Unread(error.message, error.hint, error.span or (0, 0), span=(0, len(string)))
    return substituted(node, tree.Symbol("w"), tree.Symbol("omega")) if _LIMITING_AGE.search(string) else node


def statements_in(
    clauses: list[Clause], atlas: SourceMap, mood: Mood, expected: Verdict | None
) -> list[Statement]:
    found: list[Statement] = []
    for clause in clauses:
        if clause.arrow and found:
            found[-1].implies = True
        if has_relation(clause.text) and not continues(clause.text) and (text := _closed(clause.text)):
            for node in _members(read(text.string)):
                own = _mood_of(clause, mood if not found or mood is not Mood.CONDITION else Mood.PLAIN)
                found.append(Statement(text, atlas, node, own, plain(clause.words), expected))
    return found


def _closed(text: Text) -> Text | None:
    """Without a last sign that leads on to words, as in "$x =$ the age"."""
    if not is_open(text):
        return text
    text = text[: max(text.string.rfind("="), 0)]
    return text if has_relation(text) else None


def _members(node: Node) -> Iterator[Node]:
    if isinstance(node, tree.All):
        for part in node.parts:
            yield from _members(part)
    elif isinstance(node, tree.Chain | tree.Whole | tree.Unread):
        yield node


def _mood_of(clause: Clause, outer: Mood) -> Mood:
    if clause.arrow:
        return Mood.CONCLUDED
    inner = wording.mood(plain(clause.words))
    return outer if inner is Mood.PLAIN else inner


def with_ranges(statements: list[Statement]) -> list[Statement]:
    """The statements that are no ranges, each with the ranges of the sentence that bear on it."""
    ranges = [statement for statement in statements if is_range(statement.node)]
    letters = [makeup(statement.node).letters for statement in ranges]
    # Two ranges for the same letters are cases, and each belongs only to the statement beside it.
    shared = [statement for statement, own in zip(ranges, letters, strict=True) if letters.count(own) == 1]
    claims: list[Statement] = []
    events = [statement for statement in statements if is_event(statement.node)]
    statements = [statement for statement in statements if not is_event(statement.node)]
    waiting: list[Statement] = []
    leading = bool(statements) and is_range(statements[0].node)
    for statement in statements:
        if not is_range(statement.node):
            claims.append(statement)
            statement.ranges, waiting = waiting, []
        elif leading:
            waiting.append(statement)
        else:
            claims[-1].ranges.append(statement)
    for claim in claims:
        claim.is_one_case = bool(events)
        claim.ranges += [
            statement for statement in shared if all(statement is not own for own in claim.ranges)
        ]
    return claims


def unreadable_step(unread: tree.Unread, text: Text, atlas: SourceMap) -> Step:
    place = atlas.place(text.origin(unread.fault[0]))
    written = " ".join(text.string[slice(*unread.span)].split())
    help = (unread.hint,) if unread.hint else ()
    return Step(None, "=", None, Verdict.UNREADABLE, (unread.message,), written, place, help=help)
