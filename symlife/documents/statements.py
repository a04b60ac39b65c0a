"""The statements of a sentence: its chains, each with its ranges and the role in which it is put."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from symlife.allowance import remembered
from symlife.documents.prose.roles import Role, role_after
from symlife.documents.prose.sentences import plain
from symlife.documents.shapes import features_of, is_actuarial_formula, is_event, is_range, substituted
from symlife.documents.sources.formulas import Clause, clauses, continues
from symlife.documents.sources.pieces import Formula
from symlife.documents.sources.relations import has_relation, is_open, sign_spans
from symlife.documents.sources.text import SourceMap, Text
from symlife.errors import Unreadable
from symlife.notation import parse, tree
from symlife.notation.tree import Node
from symlife.patterns import regex
from symlife.records import record
from symlife.steps import Place, Step, Verdict

# For text that cannot be read, the look of our subject has to do.
_LOOKS_ACTUARIAL = regex(
    r"(?<![A-Za-z])(?:[pqldeaAETKSV]|\\mu|\\ell)\}?\s*'?_\s*\{?\s*\[?(?:[xy](?![a-z])|\d\d)"
    r"|\\(?:[pqldaAEPV]x|eringx|actsymb|angln?)(?![A-Za-z])"
)
# In bare text the mx of y = mx + c and the dx of calculus are not shorthand for m_x and d_x.
_UNADORNED = regex(r"(?!.*(?:[_\\]|[pq]x|[pql]\d\d)).*[a-z]x", re.DOTALL)
_LIMITING_AGE = regex(r"(?<![A-Za-z])w\s*-\s*\(?x")


@record
class Link:
    """Two neighbouring sides of a chain, as trees and as written."""

    left: Node
    relation: tree.Relation
    right: Node
    texts: tuple[Text, Text, Text]
    first: bool
    place: Place

    @property
    def is_equation(self) -> bool:
        return self.relation.sign in ("=", ":=", "approx")

    @cached_property
    def claim(self) -> tree.Chain:
        """The definition of a symbol that we know is a claim like any other."""
        sign = "=" if self.relation.sign == ":=" else self.relation.sign
        return tree.Chain((self.left, self.right), (tree.Relation(sign),))

    @property
    def text(self) -> str:
        return " ".join(" ".join(text.string for text in self.texts).split())


@dataclass
class Statement:
    text: Text
    atlas: SourceMap
    node: Node  # a Chain, a range, or Unread
    role: Role = Role.UNKNOWN
    words: str = ""  # those inside its formula
    expected: Verdict | None = None
    opening: int = 0  # the origin of its formula
    is_next_line: bool = False  # another statement comes before it in its formula
    implies: bool = False  # an arrow leads from it
    labels: list[str] = field(default_factory=list)
    is_one_case: bool = False  # its sentence sets out several cases
    ranges: list[Statement] = field(default_factory=list)

    @property
    def is_actuarial(self) -> bool:
        """Whether it has a symbol that belongs to our subject alone."""
        if _UNADORNED.match(self.text.string):
            return False
        unread = (part.span for part in tree.walk(self.node) if isinstance(part, tree.Unread))
        if is_actuarial_formula(self.node) or any(
            _LOOKS_ACTUARIAL.search(self.text.string, *span) for span in unread
        ):
            return True
        made = features_of(self.node)
        return len(made.rates) > 1 and not (made.unknowns or made.quantities or made.is_wordy)

    @property
    def is_proviso(self) -> bool:
        """Whether it gives a letter the value that the rest of its sentence takes it to have."""
        is_value = isinstance(self.node, tree.Chain) and not features_of(self.node.sides[0]).quantities
        return is_value and self.role in (Role.CONDITION, Role.DEFINED)

    @property
    def sides(self) -> tuple[Node, ...]:
        return self.node.sides if isinstance(self.node, tree.Chain) else ()

    @property
    def place(self) -> Place:
        return self.atlas.place(self.text.origin())

    def links(self) -> list[Link]:
        if not isinstance(chain := self.node, tree.Chain):
            return []
        start, end = (0, len(self.text)) if self._is_whole_text else chain.span
        edges = [start, *(edge for relation in chain.relations for edge in relation.span), end]
        runs = [self.text[start:end] for start, end in pairwise(edges)]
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

    @property
    def _is_whole_text(self) -> bool:
        return not isinstance(read(self.text.string), tree.All)


@remembered(4096)
def read(string: str) -> Node:
    """The tree, or Unread for the whole of the text."""
    try:
        node = parse(string, partial=True)
    except Unreadable as error:
        return tree.Unread(error.message, error.hint, error.span or (0, 0), span=(0, len(string)))
    return substituted(node, tree.Symbol("w"), tree.Symbol("omega")) if _LIMITING_AGE.search(string) else node


def statements_in(
    formula: Formula, atlas: SourceMap, role: Role, expected: Verdict | None
) -> list[Statement]:
    """The statements of one formula, to which the words before it give `role`."""
    found: list[Statement] = []
    for clause in clauses(formula.text):
        if clause.arrow and found:
            found[-1].implies = True
        if has_relation(opened := _opened(clause.text)) and (text := _closed(opened)):
            for node in _members(read(text.string)):
                own = _role_of(clause, role if not found or role is not Role.CONDITION else Role.UNKNOWN)
                words = plain(clause.words)
                is_next = bool(found) and not clause.is_aside
                found.append(Statement(text, atlas, node, own, words, expected, formula.opening, is_next))
    chains = [statement for statement in found if not is_range(statement.node)]
    for label in formula.labels if chains else ():
        before = [chain for chain in chains if chain.text.origin() <= label.origin()] or chains[:1]
        before[-1].labels.append(label.string)
    return found


def _opened(text: Text) -> Text:
    """Without a first sign that follows on from words, as in "the total $= 2 + 3 = 5$"."""
    return text[next(iter(sign_spans(text.string)), (0, len(text)))[1] :].strip() if continues(text) else text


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


def _role_of(clause: Clause, outer: Role) -> Role:
    if clause.arrow:
        return Role.CONCLUDED
    inner = role_after(plain(clause.words))
    return outer if inner is Role.UNKNOWN else inner


def with_ranges(statements: list[Statement]) -> list[Statement]:
    """The statements that are no ranges, each with the ranges of the sentence that bear on it."""
    ranges = [statement for statement in statements if is_range(statement.node)]
    letters = [features_of(statement.node).letters for statement in ranges]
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
        claim.is_one_case = any(link.relation.sign != "~" for event in events for link in event.links())
        claim.ranges += [
            statement for statement in shared if all(statement is not own for own in claim.ranges)
        ]
    return claims


def unreadable_step(unread: tree.Unread, text: Text, atlas: SourceMap) -> Step:
    place = atlas.place(text.origin(unread.fault[0]))
    written = " ".join(text.string[slice(*unread.span)].split())
    help = (unread.hint,) if unread.hint else ()
    return Step(None, "=", None, Verdict.UNREADABLE, (unread.message,), written, place, help=help)
