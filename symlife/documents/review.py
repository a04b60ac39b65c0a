"""Reads a part of a document from top to bottom, keeping track of what is assumed."""

from __future__ import annotations

import re

from symlife.checking.report import Report
from symlife.documents import wording
from symlife.documents.context import Context, Fact, Scope, Source
from symlife.documents.judge import judged
from symlife.documents.parts import Part
from symlife.documents.premises import Premises
from symlife.documents.roles import with_roles
from symlife.documents.sentences import FORMULA, Sentence, passages, plain, words_of
from symlife.documents.shapes import is_lone, is_range
from symlife.documents.sources.directives import Switches, with_expectation
from symlife.documents.sources.formulas import clauses, has_relation
from symlife.documents.sources.grids import data_in
from symlife.documents.sources.pieces import (
    LABEL_LEVEL,
    Begin,
    Directive,
    End,
    Formula,
    Grid,
    Heading,
    Piece,
    Words,
)
from symlife.documents.sources.text import SourceMap, Text
from symlife.documents.standing import Surroundings
from symlife.documents.statements import Statement, statements_in, with_ranges
from symlife.documents.strict import strict_steps
from symlife.documents.wording import Mood
from symlife.errors import SymlifeError
from symlife.notation import build, parse, tree
from symlife.steps import Place, Step, Verdict

_BOLD_LINE = re.compile(
    r"\s*(?:\\(?:noindent|\w+skip)\s*)*(?:(\*\*|__)[^\n*_]{3,80}\1:?\s*$|\\textbf\{[^{}\n]{3,80}\}:?\s*$)"
)


def review(part: Part) -> Report:
    reader = _Reader(part)
    reader.read(part.lead_in)
    reader.steps, reader.notes, reader.skipped = [], [], 0
    reader.read(part.pieces)
    clash = reader.premises.clash
    return Report(tuple(reader.steps), skipped=reader.skipped, notes=tuple(reader.notes), clash=clash)


class _Reader:
    def __init__(self, part: Part) -> None:
        self.steps: list[Step] = []
        self.notes: list[str] = []
        self.skipped = 0
        self._atlas = part.atlas
        self._context = Context([Fact(given, Source.DECLARED) for given in part.givens], part.table)
        self._switches = Switches()
        self.premises = Premises(self._context, part.timeout)
        self._habits = part.habits
        self._has_asked = False
        self._before: list[Fact] | None = None  # the givens before a sentence that the next one carries on

    def read(self, pieces: list[Piece]) -> None:
        for passage in with_roles(list(passages(pieces))):
            match passage:
                case Directive(text):
                    self._obey(text)
                case Heading(level, title):
                    self._context.heading(level, plain(title.string))
                    self._title(title)
                case Begin(name, title):
                    self._context.begin(name, plain(title.string))
                    self._title(title)
                case End(name):
                    self._context.end(name)
                case Grid() if self._is_listening:
                    for symbol, value, cell in data_in(passage):
                        self.premises.add_statement(
                            build.equation(symbol, value), self._place(cell), firm=True
                        )
                case Sentence():
                    self._sentence(passage)

    @property
    def _is_listening(self) -> bool:
        return not (self._switches.strict or self._switches.ignoring)

    def _place(self, text: Text) -> Place:
        return self._atlas.place(text.origin())

    def _obey(self, comment: Text) -> None:
        place = self._place(comment)
        try:
            self._switches.obey(comment.string, place, self._context)
        except SymlifeError as error:
            help = (error.hint,) if error.hint else ()
            self.steps.append(
                Step(None, "=", None, Verdict.UNREADABLE, (error.message,), comment.string, place, help=help)
            )

    def _title(self, title: Text) -> None:
        if self._is_listening and title:
            self.premises.add_named(plain(title.string), self._place(title))

    def _note_models(self, words: str) -> None:
        scope = self._context.scope
        if model := wording.unread_model(words):
            scope.unread_model = model
        scope.has_several_models |= bool(wording.SEVERAL_MODELS.search(words))
        scope.is_conditioned |= scope.is_solving and bool(wording.CONDITIONS_ON_SURVIVAL.search(words))

    def _sentence(self, sentence: Sentence) -> None:
        words = words_of(sentence.parts)
        if self._is_listening:
            if sentence.opens_item:
                self._context.item(sentence.item)
            self._open_label(sentence, words)
        statements = self._statements(sentence)
        if not self._is_listening:
            return
        scope, place = self._follow_problem(sentence, words), self._atlas.place(sentence.origin)
        self._note_models(words)
        before, self._before = list(scope.facts) if self._before is None else self._before, None
        typed = (
            Statement.in_words(text, sentence.parts[0].text, self._atlas) for text in wording.ranges(words)
        )
        statements += [statement for statement in typed if is_range(statement.node)]
        claims = with_ranges(statements)
        scope.has_several_models |= _gives_two_values(claims)
        passing = not (sentence.sets_a_problem or wording.STANDING.search(words)) and (
            bool(claims) or not words.startswith("Under")
        )
        self.premises.add_named(words, place, passing=passing)
        for letter, value in wording.values(words):
            self.premises.add_statement(
                build.equation(parse(letter), parse(value)), place, firm=True, passing=passing
            )
        for bound in (statement for statement in statements if is_range(statement.node)):
            self.premises.add_range(bound.node, bound.place)
        # "... when i = 0" and "..., where y = x + t" come after what they bear on.
        steps = {id(statement): list[Step]() for statement in claims}
        for statement in sorted(claims, key=lambda claim: not claim.is_proviso):
            steps[id(statement)] = judged(
                Surroundings(
                    statement, words, scope, self._habits, sentence.sets_a_problem, sentence.is_denied
                ),
                self.premises,
            )
        for statement in claims:
            self.steps += with_expectation(steps[id(statement)], statement.expected)
        self.skipped += sum(not found for found in steps.values())
        if claims:
            self._context.moved_on()
        if sentence.is_carried_on:
            self._before = before
        else:
            asks = sentence.sets_a_problem or scope.is_listing or bool(wording.ASKS.search(words))
            self.premises.end_sentence(before, asks=asks)

    def _open_label(self, sentence: Sentence, words: str) -> None:
        """A bold line, or an "Example 2." that starts a paragraph, works as a heading."""
        first = sentence.parts[0]
        if not isinstance(first, Words):
            return
        bold = _BOLD_LINE.match(first.text.string) if sentence.opens_paragraph and not sentence.item else None
        label = wording.LABEL.match(words) if sentence.opens_paragraph or "olution" in words[:12] else None
        if label or bold:
            title = (label["kind"] if wording.SOLUTION.match(label["kind"]) else label[0]) if label else words
            self._context.heading(LABEL_LEVEL, title)
            self._has_asked = False
            if bold:
                self._title(first.text.strip())

    def _follow_problem(self, sentence: Sentence, words: str) -> Scope:
        """Notice where a problem is set, where it asks its question, and where the next one starts."""
        scope, asks = self._context.scope, wording.ASKS.search(words)
        is_done = scope.is_solving or self._has_asked
        if wording.SETS_A_PROBLEM.search(words):
            if not scope.is_example or (is_done and wording.SETS_ANOTHER.search(words)):
                self._context.new_problem()
                scope, self._has_asked = self._context.scope, False
            scope.is_listing = not scope.is_solving
        elif is_done and wording.CHANGES_THE_PROBLEM.match(words):
            scope.weaken()
        elif not sentence.item and not words.startswith(FORMULA) and wording.mood(words) is Mood.CONCLUDED:
            scope.is_listing = False
        if asks and not wording.SETS_A_PROBLEM.search(words):
            scope.is_listing = False
        if asks:
            self._context.asked()
            self._has_asked = True
        return scope

    def _statements(self, sentence: Sentence) -> list[Statement]:
        """The statements to be judged in context. Under `strict` they are judged here, as they come."""
        found: list[Statement] = []
        switches = self._switches
        for index, part in enumerate(parts := _comments_first(sentence, self._atlas)):
            if isinstance(part, Directive):
                self._obey(part.text)
            elif isinstance(part, Formula) and not switches.ignoring and (cut := clauses(part.text)):
                if not any(has_relation(clause.text) for clause in cut):
                    continue
                if switches.strict and not switches.ignore_next:
                    steps = strict_steps(cut, self.premises, self._atlas)
                    self.steps += with_expectation(steps, switches.expected)
                elif not switches.ignore_next:
                    found += statements_in(
                        cut,
                        self._atlas,
                        wording.mood(words_of(parts[max(0, index - 60) : index])),
                        switches.expected,
                    )
                switches.ignore_next, switches.expected = False, None
        return found


def _gives_two_values(claims: list[Statement]) -> bool:
    """As in "q_x = 0.1 if she is treated, and q_x = 0.2 if not"."""
    chains = {claim.node.sides for claim in claims if isinstance(claim.node, tree.Chain)}
    subjects = [
        sides[0]
        for sides in chains
        if len(sides) == 2 and is_lone(sides[0]) and isinstance(sides[1], tree.Number)
    ]
    return len(set(subjects)) < len(subjects)


def _comments_first(sentence: Sentence, atlas: SourceMap) -> list[Words | Formula | Directive]:
    """`ignore` and `expect` at the end of a formula's line are about that formula."""
    parts = list(sentence.parts)
    for index, part in enumerate(parts):
        if isinstance(part, Directive) and index:
            place = atlas.place(part.text.origin())
            for earlier in reversed(range(index)):
                text = parts[earlier].text
                if (
                    isinstance(parts[earlier], Formula)
                    and atlas.place(text.origin(len(text))).line == place.line
                ):
                    parts.insert(earlier, parts.pop(index))
                    break
    return parts
