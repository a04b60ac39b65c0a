"""Follows what the words of a document do: open an example, set a problem, state an assumption."""

from __future__ import annotations

from symlife.documents import meanings
from symlife.documents.context import Context, Fact, Source
from symlife.documents.premises import Premises
from symlife.documents.prose import assumptions
from symlife.documents.prose.phrases import FORMULA, opens_with, says
from symlife.documents.prose.roles import Role, label_of, names_an_example, role_after
from symlife.documents.prose.sentences import Sentence, plain
from symlife.documents.shapes import is_lone, is_range
from symlife.documents.sources.pieces import LABEL_LEVEL, Begin, End, Heading, Words
from symlife.documents.sources.text import SourceMap, Text
from symlife.documents.statements import Statement
from symlife.notation import build, parse, to_latex, tree
from symlife.patterns import regex
from symlife.theory.givens.statements import Given

_BOLD_LINE = regex(
    r"\s*(?:\\(?:noindent|\w+skip)\s*)*(?:(\*\*|__)[^\n*_]{3,80}\1:?\s*$|\\textbf\{[^{}\n]{3,80}\}:?\s*$)"
)
_RECENT = 1500  # characters of a scope's words that are kept


class Narrative:
    def __init__(self, context: Context, premises: Premises, atlas: SourceMap) -> None:
        self._context, self._premises, self._atlas = context, premises, atlas
        self._has_asked = False
        self._before: list[Fact] | None = None  # the givens before the sentences that hang together

    def enter(self, edge: Heading | Begin | End, *, is_listening: bool) -> None:
        if isinstance(edge, End):
            self._context.end(edge.name)
            return
        if isinstance(edge, Heading):
            self._context.heading(edge.level, plain(edge.title.string))
        else:
            self._context.begin(edge.name, plain(edge.title.string))
        self._before = None
        if is_listening:
            self._title(edge.title)

    def _title(self, title: Text) -> None:
        if title:
            self._premises.add_named(plain(title.string), self._atlas.place(title.origin()), is_title=True)

    def open(self, sentence: Sentence) -> None:
        """A bold line, or an "Example 2." that starts a paragraph, works as a heading."""
        if sentence.opens_item:
            self._context.item(sentence.item)
        first, words = sentence.parts[0], sentence.words
        if not isinstance(first, Words):
            return
        bold = _BOLD_LINE.match(first.text.string) if sentence.opens_paragraph and not sentence.item else None
        label = label_of(words) if sentence.opens_paragraph or opens_with("solution", words) else ""
        if bold and not label and role_after(words) is Role.CONCLUDED:
            return  # as "Final answer:" is
        if bold and not label and self._context.scope.is_example and not names_an_example(words):
            self._context.scope.weaken()  # it may be a part of the solution, or the next topic
            self._title(first.text.strip())
        elif label or bold:
            self._context.heading(LABEL_LEVEL, label or words)
            self._has_asked, self._before = False, None
            if bold:
                self._title(first.text.strip())

    def follow(self, sentence: Sentence) -> None:
        """Notice where a problem is set, where it asks its question, and what is said of its model."""
        self._follow_problem(sentence)
        scope, words = self._context.scope, sentence.words
        scope.unread_model = assumptions.unread_model(words) or scope.unread_model
        scope.has_several_models |= says("several_models", words)
        scope.is_conditioned |= scope.is_solving and says("conditions_on_survival", words)
        scope.standard_table = next(iter(assumptions.standard_tables(words)), scope.standard_table)
        scope.has_several_models |= bool(scope.standard_table) and any(
            fact.source is Source.LAW and fact.firm for fact in scope.facts
        )
        scope.own |= set(meanings.described_in(sentence))
        scope.is_demographic |= says("demography", words)
        scope.prose = f"{scope.prose} {sentence.prose}"[-_RECENT:]
        if not scope.is_solving:
            scope.ages = tuple(dict.fromkeys((*scope.ages, *assumptions.ages(words))))[:2]

    def _follow_problem(self, sentence: Sentence) -> None:
        scope, words = self._context.scope, sentence.words
        asks, sets, is_done = (
            says("asks", words),
            says("sets_a_problem", words),
            scope.is_solving or self._has_asked,
        )
        if sets:
            if not scope.is_example or (is_done and says("sets_another", words)):
                self._context.new_problem()
                scope, self._has_asked, self._before = self._context.scope, False, None
            scope.is_listing = not scope.is_solving
        elif is_done and opens_with("changes_the_problem", words):
            scope.weaken()
        elif scope.is_listing and not sentence.item and not words.startswith(FORMULA):
            scope.is_listing = role_after(words) is not Role.CONCLUDED
        elif (
            self._has_asked and scope.is_example and not sentence.item and role_after(words) is Role.CONCLUDED
        ):
            scope.is_solving = True  # the solution has no title
        if asks:
            scope.is_listing &= sets
            scope.sought |= {node for _, node in meanings.lone_symbols(sentence)}
            self._context.asked()
            self._has_asked = True

    def take_givens(self, sentence: Sentence, statements: list[Statement], claims: list[Statement]) -> None:
        """Take what the words and the ranges of a sentence state."""
        scope, words, place = self._context.scope, sentence.words, self._atlas.place(sentence.origin)
        self._before = list(scope.facts) if self._before is None else self._before
        scope.has_several_models |= _gives_two_values(claims)
        scope.chain = scope.chain.hearing(sentence.prose, [one.node for one in statements])
        is_lasting = (
            sentence.sets_a_problem or (scope.is_theorem and not scope.is_solving) or says("lasting", words)
        )
        passing = not is_lasting and (bool(claims) or not says("introduces_a_model", words))
        self._premises.add_named(words, place, passing=passing)
        for letter, value in assumptions.values(words):
            equation = build.equation(parse(letter), parse(value))
            self._premises.add_statement(equation, place, firm=True, passing=passing)
        for join in map(parse, assumptions.select_period(sentence.prose)):
            scope.own |= set(meanings.shown_by_use(join))
            scope.facts.append(
                Fact(Given(to_latex(join), meanings.with_own(join, scope.own), place), Source.NAMED)
            )
        for bound in (statement for statement in statements if is_range(statement.node)):
            self._premises.add_range(bound.node, bound.place)

    def close(self, sentence: Sentence, *, has_claims: bool) -> None:
        if has_claims:
            self._context.moved_on()
        if not sentence.is_carried_on:
            asks = sentence.sets_a_problem or self._context.scope.is_listing or says("asks", sentence.words)
            self._premises.end_sentence(self._before or [], asks=asks)
            self._before = None


def _gives_two_values(claims: list[Statement]) -> bool:
    """As in "q_x = 0.1 if she is treated, and q_x = 0.2 if not"."""
    chains = {claim.sides for claim in claims if len(claim.sides) == 2}
    subjects = [left for left, right in chains if is_lone(left) and isinstance(right, tree.Number)]
    return len(set(subjects)) < len(subjects)
