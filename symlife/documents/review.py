"""Reads a section from top to bottom, keeping track of what is assumed, and accounts for every relation."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from symlife.checking.report import Report
from symlife.documents import meanings
from symlife.documents.argument import Argument
from symlife.documents.citations import names_cited
from symlife.documents.comments import Switches, comments_first, with_expectation
from symlife.documents.context import Context, Fact, Source
from symlife.documents.narrative import Narrative
from symlife.documents.novelty import may_be_a_claim, solves_the_line_before, works_out_the_line_before
from symlife.documents.premises import Premises
from symlife.documents.prose import assumptions
from symlife.documents.prose.phrases import says
from symlife.documents.prose.roles import Role, role_after, with_roles
from symlife.documents.prose.sentences import Sentence, passages, words_of
from symlife.documents.sections import Section
from symlife.documents.shapes import features_of, is_event, is_range, with_factors
from symlife.documents.sources.formulas import clauses
from symlife.documents.sources.grids import data_in
from symlife.documents.sources.pieces import Begin, Directive, End, Formula, Grid, Heading, Piece, Words
from symlife.documents.sources.relations import has_relation, signs
from symlife.documents.sources.signs import Sign, signs_in
from symlife.documents.sources.text import Text
from symlife.documents.statements import Statement, read, statements_in, with_ranges
from symlife.documents.strict import strict_steps
from symlife.documents.surroundings import Surroundings
from symlife.errors import SymlifeError
from symlife.notation import build, tree
from symlife.steps import IGNORED, Place, Step, Unchecked, Verdict

_NO_SIDES = "it stands inside one side, or has nothing on one side"
_WORDS_BEFORE = 60  # the parts of a sentence that may bear on a formula's role


def review(section: Section) -> Iterator[Report]:
    """What is found in each sentence, as soon as it is known."""
    reader = _Reader(section)
    for _ in reader.read(section.lead_in):
        pass
    yield from reader.read(section.pieces)
    if reader.premises.clash:
        yield Report((), clash=reader.premises.clash)


class _Reader:
    def __init__(self, section: Section) -> None:
        self._section, self._atlas = section, section.atlas
        self._context = Context([Fact(given, Source.DECLARED) for given in section.givens], section.table)
        self.premises = Premises(self._context)
        self._narrative = Narrative(self._context, self.premises, self._atlas)
        self._switches = Switches()
        self._equations: dict[str, Fact | None] = {}  # by label; None for one that holds in general
        self._steps: list[Step] = []
        self._unchecked: list[Unchecked] = []
        self._judged: set[Place] = set()  # the signs that are accounted for
        self._reasons: dict[int, str] = {}  # why a sign at this origin would be no step
        self._skipped = 0

    def read(self, pieces: Iterable[Piece]) -> Iterator[Report]:
        for passage in with_roles(list(passages(pieces))):
            match passage:
                case Directive():
                    self._obey(passage)
                case Heading() | Begin() | End():
                    self._narrative.enter(passage, is_listening=self._is_listening)
                case Grid() if self._is_listening:
                    for symbol, value, cell in data_in(passage):
                        place = self._atlas.place(cell.origin())
                        self.premises.add_statement(build.equation(symbol, value), place, firm=True)
                case Sentence():
                    self._sentence(passage)
            self._account_for(signs_in(passage.parts if isinstance(passage, Sentence) else [passage]))
            if self._steps or self._unchecked:
                yield Report(tuple(self._steps), skipped=self._skipped, unchecked=tuple(self._unchecked))
            self._steps, self._unchecked, self._judged, self._reasons, self._skipped = [], [], set(), {}, 0

    @property
    def _is_listening(self) -> bool:
        return not (self._switches.strict or self._switches.ignoring)

    def _account_for(self, found: Iterable[Sign]) -> None:
        for sign in found:
            if (place := self._atlas.place(sign.origin)) not in self._judged:
                reason = sign.reason or self._reasons.get(sign.origin, _NO_SIDES)
                self._unchecked.append(Unchecked(place, sign.text, reason))

    def _pass_over(self, text: Text, reason: str) -> None:
        self._reasons |= dict.fromkeys(text.origins, reason)

    def _obey(self, comment: Directive) -> None:
        place = self._atlas.place(comment.text.origin())
        try:
            self._switches.obey(comment, place, self._context)
        except SymlifeError as error:
            help, text = (error.hint,) if error.hint else (), comment.text.string
            self._steps.append(
                Step(None, "=", None, Verdict.UNREADABLE, (error.message,), text, place, help=help)
            )

    def _sentence(self, sentence: Sentence) -> None:
        if self._is_listening:
            self._narrative.open(sentence)
        statements = self._statements(sentence)
        if not self._is_listening:
            return
        self._narrative.follow(sentence)
        scope, near = self._context.scope, sentence.parts[0].text
        typed = (
            Statement(near.inserted(text), self._atlas, read(text))
            for text in assumptions.ranges(sentence.words)
        )
        letters = frozenset[str]().union(*(features_of(fact.given.node).unknowns for fact in scope.results))
        for statement in statements:
            statement.node = with_factors(statement.node, letters)
            scope.own |= set(
                meanings.shown_by_use(statement.node, is_actuarial=self._section.style.is_actuarial)
            )
        for statement in statements:
            statement.node = meanings.with_own(meanings.with_lifetimes(statement.node), scope.own)
            self._pass_over(statement.text, _why_no_claim(statement))
        written, statements = statements, [*statements, *(one for one in typed if is_range(one.node))]
        claims = with_ranges(statements)
        self._narrative.take_givens(sentence, statements, claims)
        cited = self._cited(sentence) if claims else ()
        found: dict[int, list[Step]] = {}
        # "... when i = 0" and "..., where y = x + t" come after what they bear on.
        for claim in sorted(claims, key=lambda claim: not claim.is_proviso):
            claim.node = meanings.with_own(claim.node, scope.own)
            claim.is_next_line |= solves_the_line_before(claim, scope) or works_out_the_line_before(
                claim, scope
            )
            found[id(claim)] = self._judge(Surroundings(claim, sentence, scope, self._section.style, cited))
        for statement in written:
            self._steps += with_expectation(found.get(id(statement), []), statement.expected)
            if is_range(statement.node) and may_be_a_claim(statement):
                self._pass_over(statement.text, "it compares what only the words describe")
            elif is_range(statement.node):
                self._take_range(statement)
        self._narrative.close(sentence, has_claims=bool(claims))

    def _take_range(self, statement: Statement) -> None:
        """One step for each of its signs that is written out: t ∈ [0, 1) has one."""
        (start, end), text = statement.node.span, statement.text
        for sign in signs(text[start:end] if start < end else text):
            if (place := self._atlas.place(sign.origin())) not in self._judged:
                self._judged.add(place)
                written, opening = (
                    " ".join(text.string[start : end or None].split()),
                    self._atlas.place(statement.opening),
                )
                given = Step(statement.node, "=", None, Verdict.GIVEN, ("it is a range",), written, place)
                self._steps.append(replace(given, opening=opening))

    def _judge(self, around: Surroundings) -> list[Step]:
        argument = Argument(around, self.premises, self._section.timeout)
        findings = argument.findings()
        self._judged.update(place for place, _ in findings)
        self._unchecked += [finding for _, finding in findings if isinstance(finding, Unchecked)]
        steps = [finding for _, finding in findings if isinstance(finding, Step)]
        self._skipped += not steps and not around.statement.is_actuarial
        self._equations |= dict.fromkeys(around.statement.labels, argument.conclusion)
        return steps

    def _cited(self, sentence: Sentence) -> tuple[Fact, ...]:
        names = list(dict.fromkeys(names_cited(sentence.parts)))
        for formula in self._section.cited:
            if formula.name in names and formula.name not in self._equations:
                elsewhere = _Reader(replace(self._section, cited=()))
                for _ in elsewhere.read(formula.pieces):
                    pass
                self._equations[formula.name] = elsewhere._equations.get(formula.name)
        return tuple(filter(None, map(self._equations.get, names)))

    def _statements(self, sentence: Sentence) -> list[Statement]:
        """The statements to be judged in context. Under `strict` they are judged here, as they come."""
        found: list[Statement] = []
        switches = self._switches
        for index, part in enumerate(parts := comments_first(sentence, self._atlas)):
            if isinstance(part, Directive):
                self._obey(part)
            elif isinstance(part, Formula) and any(
                has_relation(clause.text) for clause in clauses(part.text)
            ):
                if switches.ignoring or switches.ignore_next:
                    self._pass_over(part.text, IGNORED)
                elif switches.strict and not part.unread:
                    steps = strict_steps(part, self._context.scope, self.premises, self._section)
                    self._steps += with_expectation(steps, switches.expected)
                    self._judged.update(step.place for step in steps)
                    for statement in statements_in(part, self._atlas, Role.UNKNOWN, None):
                        if is_range(statement.node):
                            self._take_range(statement)
                    self._pass_over(part.text, "it is part of a claim that was judged as a whole")
                elif not part.unread:
                    role = _role_of(part, parts[max(0, index - _WORDS_BEFORE) : index], sentence)
                    found += statements_in(part, self._atlas, role, switches.expected)
                if not switches.ignoring:
                    switches.ignore_next, switches.expected = False, None
        return found


def _role_of(formula: Formula, before: list[Words | Formula | Directive], sentence: Sentence) -> Role:
    """A supposition ends at a full stop, and where a display comes straight after an inline formula."""
    role = role_after(words := words_of(before))
    last = next((part for part in reversed(before) if not (isinstance(part, Formula) and part.display)), None)
    is_stopped = formula.text.origin() in sentence.after_a_stop and not says("announces", words)
    is_apart = is_stopped or (formula.display and isinstance(last, Formula))
    return Role.UNKNOWN if is_apart and role in (Role.SUPPOSED, Role.CONDITION) else role


def _why_no_claim(statement: Statement) -> str:
    if isinstance(statement.node, tree.Unread):
        return f"it cannot be read: {statement.node.message}"
    return "it names an event or a case" if is_event(statement.node) else _NO_SIDES
