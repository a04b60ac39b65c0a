"""Statements as they are written: chains, ranges after a claim, and implications."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from fractions import Fraction
from functools import partial

from symlife import allowance
from symlife.allowance import DEFAULT_TIMEOUT, OutOfWork, allowed, on_the_clock
from symlife.checking import cache
from symlife.checking.approximations.rulings import WOOLHOUSE, has_annuity, named_method
from symlife.checking.asked import Asked
from symlife.checking.inputs import place_in, unreadable_step
from symlife.checking.questions import Question, number
from symlife.checking.table_ends import table_ends
from symlife.checking.verdicts import Judge
from symlife.errors import Inconsistent, SymlifeError, Unreadable, fault_text, faults
from symlife.notation import parse, to_latex, tree
from symlife.notation.tree import Assumption, Chain, Implication, Node, Relation, Unread
from symlife.records import record
from symlife.steps import Place, Step, Verdict
from symlife.terms.setting import Tabulated
from symlife.theory.basis import Basis
from symlife.theory.givens.provisos import separated
from symlife.theory.givens.statements import Given, Kind, read_given

_WORST_LAST = list(Verdict).index
_SHARE = 0.9  # of the allowance; the rest is for writing up


class Aim(Enum):
    VERDICT = auto()
    PROOF = auto()
    QUICK_PROOF = auto()


class Checker:
    """Judges statements under one list of givens. It raises nothing: what goes wrong is a verdict."""

    def __init__(
        self,
        givens: Sequence[Given | Node | str] = (),
        table: Tabulated | None = None,
        timeout: float = DEFAULT_TIMEOUT,
        explain: bool = True,
        cached: bool = False,
    ) -> None:
        self.cached = cached  # whether verdicts are kept in the user's cache
        self.givens, self.table = tuple(map(read_given, givens)), table
        self.timeout, self.explain = timeout, explain  # without `explain`, no repair is looked for
        self.clash: tuple[str, ...] = ()  # set once the givens are seen to be inconsistent
        self.error: SymlifeError | None = None  # why the last step could not be put to the kernel
        self.readings: dict[str, None] = {}

    def statement(self, node: Node, text: str = "", refute: bool = True) -> list[Step]:
        """One step for each relation sign and each arrow."""
        return [
            step for claim, provisos in separated(node) for step in self._steps(claim, provisos, text, refute)
        ]

    def step(self, left: Node, relation: Relation, right: Node, refute: bool = True) -> Step:
        """Without `refute`, the verdict is never that."""
        return self.statement(Chain((left, right), (relation,)), refute=refute)[0]

    def proves(self, node: Node) -> bool:
        with suppress(SymlifeError, OutOfWork, *faults()), allowed(self.timeout):
            return all(
                Question(_exact(claim), (*self.givens, *more), self.table).holds()
                for claim, more in separated(node)
            )
        return False

    def confirm(self, claim: Chain, patient: bool = False) -> Step | None:
        """The step of a single relation, if it is proved or right to its digits. No more is looked for."""
        blank = Step(claim.sides[0], claim.relations[0].sign, claim.sides[1], text=to_latex(claim))
        step = self._judged(_exact(claim), [], blank, False, aim=Aim.PROOF if patient else Aim.QUICK_PROOF)
        return step if step.verdict in (Verdict.PROVED, Verdict.ROUNDED) else None

    def number(self, node: Node) -> Fraction | float | None:
        """The value, if the givens determine it."""

        def value() -> Fraction | float | None:
            with suppress(SymlifeError, OutOfWork, *faults()), allowed(self.timeout):
                basis = Basis(self.givens, [node], self.table)
                if ends := table_ends(basis.setting, basis.term(node)):
                    basis = Basis([*self.givens, *(end.given for end in ends)], [node], self.table)
                term = basis.term(node)
                return number(term, basis.setting)
            return None

        key = "number", Asked(node, self.givens, self.table).key, self.timeout
        return cache.recalled(key, value) if self.cached else value()

    def _steps(self, node: Node, provisos: list[Given], text: str, refute: bool) -> Iterator[Step]:
        if not isinstance(node, Chain | Implication):
            blank = Step(node, "=", None, text=text or to_latex(node), place=place_in(text, node.span[0]))
            if isinstance(node, Assumption | tree.Either) and not _is_remark(read_given(node)):
                yield self._judged(node, provisos, blank, refute)
            elif isinstance(node, Unread):
                yield unreadable_step(Unreadable(node.message, text=text, span=node.fault, hint=node.hint))
            else:
                yield replace(
                    blank, verdict=Verdict.UNREADABLE, reason=("this is no claim: it has no = or ≤",)
                )
            return
        sides, signs = (
            (node.sides, node.relations) if isinstance(node, Chain) else (node.statements, node.arrows)
        )
        for left, relation, right in zip(sides, signs, sides[1:], strict=False):
            if unread := next(
                (part for side in (left, right) for part in tree.walk(side) if isinstance(part, Unread)), None
            ):
                yield unreadable_step(
                    Unreadable(unread.message, text=text, span=unread.fault, hint=unread.hint)
                )
                continue
            claim = type(node)((left, right), (relation,))
            written = text if len(signs) == 1 else ""
            blank = Step(
                left,
                relation.sign,
                right,
                text=written or to_latex(claim),
                place=place_in(text, relation.span[0]),
            )
            extra = [*provisos, *_noted(relation)]
            if isinstance(node, Implication):
                yield self._implication(left, right, extra, blank, refute)
            elif relation.sign in (":=", "~"):
                yield replace(blank, verdict=Verdict.GIVEN, reason=("a definition",))
            else:
                yield self._judged(_exact(claim), extra, blank, refute)

    def _implication(self, left: Node, right: Node, provisos: list[Given], blank: Step, refute: bool) -> Step:
        ways = {"=>": [(left, right)], "<==": [(right, left)]}.get(
            blank.relation, [(left, right), (right, left)]
        )
        found = [self._follows(read_given(premise), then, provisos, blank, refute) for premise, then in ways]
        worst = max(found, key=lambda step: _WORST_LAST(step.verdict))
        if len(found) == 2 and found[0].verdict != found[1].verdict:
            way = "left to right" if worst is found[0] else "right to left"
            return replace(worst, reason=(f"from {way}: ", *worst.reason))
        return worst

    def _follows(self, premise: Given, then: Node, provisos: list[Given], blank: Step, refute: bool) -> Step:
        """A premise speaks of all t, as a given would. Failing that, it speaks of the conclusion's own t."""
        parts = [(link, more) for claim, more in separated(then) for link in _links(claim)]
        found, clash = [], self.clash
        for part, more in parts:
            step = self._judged(part, [*provisos, *more, premise], blank, refute)
            if step.verdict == Verdict.UNDECIDED and premise.kind != Kind.ASSUMPTION:
                # A failure at one t says nothing against a premise that can hold for all t.
                only_pointwise = self.error is not None
                pointwise = self._judged(part, [*provisos, *more], blank, refute and only_pointwise, premise)
                settled = pointwise.verdict != Verdict.UNDECIDED and only_pointwise
                step = pointwise if settled or pointwise.verdict == Verdict.PROVED else step
            found.append(replace(step, givens=tuple(text for text in step.givens if text != premise.text)))
        worst = max(found, key=lambda step: _WORST_LAST(step.verdict))
        self.clash = self.clash if worst.verdict == Verdict.UNDECIDED else clash
        return worst

    def _judged(
        self,
        claim: Node,
        provisos: list[Given],
        blank: Step,
        refute: bool,
        supposed: Given | None = None,
        aim: Aim = Aim.VERDICT,
    ) -> Step:
        methods = {given: name for given in (*self.givens, *provisos) if (name := named_method(given.node))}
        remarks = [given for given in provisos if given not in methods and _is_remark(given)]
        # The name of Woolhouse says how annuities are valued, unless the step is that very approximation.
        states_it = blank.relation == "approx" and all(map(has_annuity, (blank.left, blank.right)))
        unused = [given for given, name in methods.items() if name != WOOLHOUSE or states_it]
        givens = tuple(given for given in (*self.givens, *provisos) if given not in (*remarks, *unused))
        # Words that were not understood may be the very assumption that the claim needs.
        judge = Judge(self.timeout, self.explain, refute and not remarks, next(iter(methods.values()), ""))
        asked, unplaced = Asked(claim, givens, self.table, supposed), replace(blank, place=Place())
        outcome = partial(_outcome, judge, asked, unplaced, aim)
        known = (self.table, *(given.node for given in givens), blank.left, blank.right)
        found = (
            cache.recalled((asked.key, judge, unplaced, aim), outcome, known) if self.cached else outcome()
        )
        if remarks and found.step.verdict == Verdict.CONDITIONAL:
            unread = f'it is false in general, and "{remarks[0].text}" is not understood'
            found = replace(found, step=replace(blank, reason=(unread,)))
        self.error = found.error
        self.readings |= dict.fromkeys(found.readings)
        if isinstance(found.error, Inconsistent):
            self.clash = found.step.givens
        return replace(found.step, place=blank.place)


@record
class Outcome:
    step: Step
    readings: tuple[str, ...] = ()
    error: SymlifeError | None = None  # why the step could not be put to the kernel


def _outcome(judge: Judge, asked: Asked, blank: Step, aim: Aim) -> Outcome:
    readings: tuple[str, ...] = ()
    try:
        with on_the_clock(judge.timeout), allowed(judge.timeout * _SHARE):
            question = Question(asked.claim, asked.givens, asked.table, asked.supposed)
            readings = question.basis.readings
            if aim is Aim.VERDICT:
                return Outcome(judge.verdict(question, blank), readings)
            return Outcome(judge.confirmation(question, blank, aim is Aim.PROOF) or blank, readings)
    except OutOfWork as stop:
        reason = stop.reason(judge.timeout)
    except RecursionError:
        reason = "the formula is nested too deeply to work with"
    except Inconsistent as error:
        reason = f"nothing follows from inconsistent givens: {error.message}"
        clash = error.givens or tuple(given.text for given in asked.givens)
        return Outcome(replace(blank, reason=(reason,), givens=clash), readings, error)
    except SymlifeError as error:
        source = f" (in the given {error.text})" if error.text and error.text != blank.text else ""
        step = replace(blank, reason=(error.message + source,), help=(error.hint,) if error.hint else ())
        return Outcome(step, readings, error)
    except faults() as error:
        reason = fault_text(error)
        allowance.spoil()
    return Outcome(replace(blank, reason=(reason,)), readings)


def _exact(claim: Node) -> Node:
    """≈ is first tried as =."""
    if isinstance(claim, Chain):
        signs = (
            replace(relation, sign="=") if relation.sign == "approx" else relation
            for relation in claim.relations
        )
        return replace(claim, relations=tuple(signs))
    return claim


def _links(claim: Node) -> list[Node]:
    if not isinstance(claim, Chain):
        return [claim]
    return [_exact(Chain(claim.sides[at : at + 2], (sign,))) for at, sign in enumerate(claim.relations)]


def _noted(relation: Relation) -> list[Given]:
    """The assumption that stands over a sign."""
    with suppress(Unreadable):
        if relation.note and isinstance(node := parse(relation.note), Assumption):
            return [Given(relation.note, node)]
    return []


def _is_remark(given: Given) -> bool:
    try:
        return isinstance(given.node, Assumption) and not Basis([given])
    except SymlifeError:
        return True
