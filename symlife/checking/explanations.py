"""A proof or a refutation in a reader's words, and the lines that lead from one side to the other."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, overload

from symlife import deadline
from symlife.checking.questions import Question, prover
from symlife.kernel import terms
from symlife.kernel.prover import Prover, Theorem
from symlife.kernel.setting import Fact
from symlife.kernel.terms import Term
from symlife.notation import to_latex
from symlife.notation.tree import Chain, Node
from symlife.steps import Proof, Prose, Step, Verdict
from symlife.theory.spelling import spell

_LONGEST = 400  # characters of LaTeX in a line that is still worth showing
_MOST_CONDITIONS = 12


def proof(question: Question, theorem: Theorem, timeout: float) -> Proof:
    lives = any(isinstance(part, terms.Life) for part in terms.walk(question.condition))
    opening = ["writing each symbol through ℓ"] * lives + ["putting in the givens"] * bool(theorem.givens)
    methods = _listed([*opening, *theorem.methods])
    if question.is_equation:
        reason = f"by {methods}, both sides come to the same" if methods else "both sides come to the same"
    else:
        reason = f"by {methods or 'working out both sides'}"
    return Proof(reason, theorem.assumptions, _Lines(question, theorem, timeout))


def _listed(phrases: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(phrases[:-1]), *phrases[-1:])))


def conditions(theorem: Theorem) -> tuple[Node, ...]:
    shown = (part for part in theorem.conditions if not any("#" in name for name in terms.letters(part)))
    return tuple(dict.fromkeys(map(spell, list(shown)[:_MOST_CONDITIONS])))


class _Lines(Sequence[Step]):
    """They are worked out when they are first looked at, since most proofs are never printed."""

    def __init__(self, question: Question, theorem: Theorem, timeout: float) -> None:
        self._question, self._theorem, self._timeout = question, theorem, timeout

    @cached_property
    def _steps(self) -> tuple[Step, ...]:
        with suppress(deadline.OutOfTime), deadline.time_limit(self._timeout):
            return tuple(_lines(self._question, self._theorem))
        return ()

    @overload
    def __getitem__(self, index: int) -> Step: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Step]: ...
    def __getitem__(self, index: int | slice) -> Step | Sequence[Step]:
        return self._steps[index]

    def __len__(self) -> int:
        return len(self._steps)

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (self._steps,)


def _lines(question: Question, theorem: Theorem) -> Iterator[Step]:
    claim, comparison = question.claim, question.comparison
    if not comparison or not isinstance(claim, Chain):
        return
    setting = question.setting
    joins = tuple(part for part in setting.definitions if part.kind == "select")
    known = prover(replace(setting, definitions=joins)) if theorem.general else question.prover
    decrements = setting.causes is not None
    down = list(_forms(claim.sides[0], comparison.left, known, decrements))
    up = list(_forms(claim.sides[1], comparison.right, known, decrements))
    rows = [(node, "=", reason) for node, reason in down]
    meeting = "the same terms" if comparison.sign == "=" else _listed(theorem.methods[-1:])
    reasons = [meeting, *(reason for _, reason in up[:0:-1])]
    rows += [(node, "=", reason) for (node, _), reason in zip(up[::-1], reasons, strict=True)]
    rows[len(down)] = (up[-1][0], claim.relations[0].sign, meeting)
    path: list[tuple[Node, str, str]] = []
    for row in rows:  # where the two ways meet early, the detour is left out
        texts = [to_latex(node) for node, _, _ in path]
        if (text := to_latex(row[0])) in texts and all(
            r[1] == "=" for r in (*path[texts.index(text) + 1 :], row)
        ):
            del path[texts.index(text) + 1 :]
        else:
            path.append(row)
    for (before, _, _), (after, sign, reason) in zip(path, path[1:], strict=False):
        yield Step(before, sign, after, Verdict.PROVED, (reason,) if reason else ())


def _forms(side: Node, term: Term, known: Prover, decrements: bool) -> Iterator[tuple[Node, str]]:
    """The side as written, by the definitions, with the givens put in, and worked out."""
    yield side, ""
    stages = [(term, "by definition")]
    model = _listed(
        [part.givens[0] if part.kind == "fractional" else "the model" for part in known.setting.definitions][
            :1
        ]
    )
    if model and (inserted := _with_values(term, known)) != term:
        stages.append((inserted, f"by {model}"))
    if value := known.value(term):
        stages.append(
            (
                value.term,
                _listed(value.methods) or ("by the givens" if value.givens and not model else "simplifying"),
            )
        )
    for stage, reason in stages:
        node = spell(stage, decrements=decrements)
        if len(to_latex(node)) <= _LONGEST and not any("#" in name for name in terms.letters(stage)):
            yield node, reason


def _with_values(term: Any, known: Prover) -> Any:
    """Each ℓ and μ as the model has it, wherever one formula does."""
    if isinstance(term, terms.Lives | terms.Force):
        value = known.value(term)
        return value.term if value and not isinstance(value.term, terms.Cases) else term
    if isinstance(term, terms.Integral):
        within = terms.And(
            (terms.compare(term.lower, "<", term.variable), terms.compare(term.variable, "<", term.upper))
        )
        inside = prover(replace(known.setting, ranges=(*known.setting.ranges, Fact(within))))
        body = inside.value(term.body)
        plain = body and not any(
            isinstance(part, terms.Cases) or _is_floor(part) for part in terms.walk(body.term)
        )
        return replace(term, body=body.term) if body and plain else term
    return (
        term
        if isinstance(term, terms.Binder)
        else terms.map_parts(term, lambda part: _with_values(part, known))
    )


def _is_floor(part: terms.Syntax) -> bool:
    return isinstance(part, terms.Call) and part.name == "floor"


def discrepancy(question: Question) -> Prose:
    """How the sides of a refuted claim differ, where that is simple to say."""
    comparison = question.comparison
    if (
        comparison
        and comparison.sign == "="
        and any(terms.letters(side) for side in (comparison.left, comparison.right))
    ):
        gap = question.prover.value(comparison.right - comparison.left)
        if gap and isinstance(gap.term, terms.Num) and gap.term.value:
            size = spell(terms.Num(abs(gap.term.value)))
            return (f"the right side is {'larger' if gap.term.value > 0 else 'smaller'} by ", size)
        ratio = question.prover.value(comparison.right / comparison.left)
        if ratio and isinstance(ratio.term, terms.Num) and ratio.term.value:
            if ratio.term.value == -1:
                return ("the two sides have opposite signs",)
            return ("the right side is ", spell(ratio.term), " times the left")
    return ()
