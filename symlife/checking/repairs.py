"""Small edits that would mend a refuted step. One is offered only if the kernel proves it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import islice
from typing import TypeGuard

from symlife import allowance
from symlife.checking.questions import Question
from symlife.errors import SymlifeError
from symlife.notation.tree import (
    Angle,
    BigOperator,
    Chain,
    Function,
    Joint,
    Minus,
    Node,
    Number,
    Plus,
    Power,
    Quotient,
    Ranked,
    Relation,
    Symbol,
    Times,
    children,
    map_children,
    walk,
)
from symlife.refuter.enclosure.evaluation import FAILURES
from symlife.refuter.enclosure.signs import Value
from symlife.refuter.refutation import Witness, World
from symlife.steps import Prose
from symlife.terms import Compare, Term
from symlife.terms.setting import Tabulated
from symlife.theory.givens.statements import Given

MAX_TRIES = 400

_ZERO, _ONE, _TWO = (Number(Fraction(value)) for value in range(3))
_CONFUSED_NAMES = {
    "p": "q",
    "q": "pd",
    "d": "ql",
    "l": "d",
    "S": "Ff",
    "F": "Sf",
    "f": "SF",
    "T": "K",
    "K": "T",
}
_CONFUSED_ACCENTS = {"e": ("", "ring"), "a": ("", "ddot", "bar"), "A": ("", "bar")}
_RATES = ("i", "d", "delta", "v")
_REVERSED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


@dataclass(frozen=True)
class Edit:
    """`new` in place of a part of a side. Lower ranks are the commoner slips, and are tried first."""

    rank: int
    new: Node
    words: Prose = ()


def repair(left: Node, relation: Relation, right: Node, proves: Callable[[Node], bool]) -> Prose:
    """How the step can be mended by one small edit, in words; or nothing."""
    try:
        for words, claim in islice(_mended_claims(left, relation, right), MAX_TRIES):
            allowance.spend()
            if proves(claim):
                return ("it is proved ", *words)
    except allowance.OutOfWork:
        pass
    return ()


def mend(claim: Chain, givens: Sequence[Given], table: Tabulated | None) -> Prose:
    """The same for a claim that has a counterexample, whatever its verdict."""
    with suppress(SymlifeError, allowance.OutOfWork):
        question = Question(claim, givens, table)
        if found := question.witness:
            return repair(claim.sides[0], claim.relations[0], claim.sides[1], mender(question, found))
    return ()


def mender(question: Question, found: Witness) -> Callable[[Node], bool]:
    """The test of an edited claim. Most edits already fail in the counterexample, which is quick to see."""
    world = World(found.setting, found.model)

    @cache  # an edit leaves one side as it was
    def value(side: Term) -> Value:
        return world.value(found.setting.unfold(side))

    def is_mended(claim: Node) -> bool:
        with suppress(SymlifeError), suppress(*FAILURES):
            condition = question.basis.condition(claim)
            if isinstance(condition, Compare) and condition.sign == "=":
                sides = value(condition.left), value(condition.right)
                with suppress(*FAILURES):  # two enclosures of one number have no order
                    if world.evaluator.order(*sides):
                        return False
            return Question(claim, question.givens, question.table, question.supposed).holds()
        return False

    return is_mended


def _mended_claims(left: Node, relation: Relation, right: Node) -> Iterator[tuple[Prose, Chain]]:
    if relation.sign in _REVERSED:
        reverse = replace(relation, sign=_REVERSED[relation.sign])
        yield ("with the inequality reversed",), Chain((left, right), (reverse,))
        return  # too many edits make an inequality true for one of them to be what was meant
    letters = list[Node](dict.fromkeys(n for side in (left, right) for n in walk(side) if _is_index(n)))
    candidates = [
        (edit.rank + 0.5 * (side is left), edit.words, (whole, right) if side is left else (left, whole))
        for side in (right, left)
        for edit, whole in _edited(side, letters)
    ]
    seen = {(left, right)}
    for _, words, sides in sorted(candidates, key=lambda candidate: candidate[0]):
        # An edit that makes the two sides the same text mends nothing.
        if sides not in seen and sides[0] != sides[1]:
            seen.add(sides)
            yield words, Chain(sides, (relation,))


def _is_index(node: Node) -> TypeGuard[Symbol]:
    return isinstance(node, Symbol) and node == Symbol(node.name) and node.name in tuple("xytsurhknm")


def _edited(side: Node, letters: list[Node]) -> Iterator[tuple[Edit, Node]]:
    """Each edit of a side, with the side that it leaves."""
    yield Edit(0, side, ("with the sign of ", side, " changed")), _negated(side)
    for node, holder in _parts(side, None):
        for edit in _edits(node, holder, letters):
            before = holder or node
            after = _swapped(before, node, edit.new)
            words = edit.words or ("with ", after, " in place of ", before)
            yield replace(edit, words=words), _swapped(side, node, edit.new)
    for old in dict.fromkeys(node for node in walk(side) if node in letters):
        for new in letters:
            yield Edit(3, new, ("with ", new, " in place of ", old)), _renamed(side, old, new)


def _parts(node: Node, holder: Node | None) -> Iterator[tuple[Node, Node | None]]:
    """Each part, with the symbol in whose scripts it stands."""
    yield node, holder
    for child in children(node):
        if child is not getattr(node, "variable", None):
            yield from _parts(child, holder or (node if isinstance(node, Symbol) else None))


def _swapped(node: Node, old: Node, new: Node) -> Node:
    return new if node is old else map_children(node, lambda child: _swapped(child, old, new))


def _renamed(node: Node, old: Node, new: Node) -> Node:
    return new if node == old else map_children(node, lambda child: _renamed(child, old, new))


def _edits(node: Node, holder: Node | None, letters: list[Node]) -> Iterator[Edit]:
    match node:
        case Symbol() if node in letters:
            yield from (Edit(2, letter) for letter in letters)
            yield from (
                Edit(4, new) for new in (*_neighbours(node), Plus((_ONE, Minus(node)))) if holder is None
            )
        case Number() if holder is None and node.value in range(1, 13):
            yield from (Edit(3, new) for new in _neighbours(node) if new != _ZERO)
        case Symbol():
            yield from _symbol_edits(node, letters)
        case Plus(terms):
            for index, term in enumerate(terms):
                words = ("with the sign of ", term.operand if isinstance(term, Minus) else term, " changed")
                yield Edit(
                    1, Plus((*terms[:index], _negated(term), *terms[index + 1 :])), () if holder else words
                )
                yield Edit(3, _without(terms, index, Plus))
        case Times(factors):
            yield from (Edit(4, _without(factors, index, Times)) for index in range(len(factors)))
        case Quotient(top, bottom):
            yield from (Edit(2, Quotient(bottom, top)), Edit(4, top), Edit(4, Times((top, bottom))))
        case Power(base, exponent):
            yield Edit(1, Power(base, _negated(exponent)), ("with the sign of the exponent changed",))
            yield from (Edit(2, base if new == _ONE else Power(base, new)) for new in _neighbours(exponent))
        case Function("exp", (exponent,)):
            yield Edit(1, Function("exp", (_negated(exponent),)), ("with the sign of the exponent changed",))
        case Angle(term):
            yield from (Edit(2, Angle(new)) for new in _neighbours(term))
        case Minus(operand):
            yield Edit(1, operand)
        case BigOperator():
            yield from _bound_edits(node)
    if holder is None and isinstance(node, Power) and isinstance(node.base, Symbol) and node.base.name == "v":
        yield Edit(3, Symbol("E", sub=Symbol("x"), left=node.exponent))
    if holder is None:
        yield from _missing_factors(node, letters)


def _symbol_edits(symbol: Symbol, letters: list[Node]) -> Iterator[Edit]:
    if symbol.sub is None and not symbol.args:
        if symbol.name in (*_RATES, "mu"):
            yield from (Edit(2, replace(symbol, name=name)) for name in (*_RATES, "mu"))
            yield Edit(3, replace(symbol, upper=None))
        return
    yield from (Edit(1, replace(symbol, name=name)) for name in _CONFUSED_NAMES.get(symbol.name, ""))
    yield from (Edit(2, replace(symbol, accent=accent)) for accent in _CONFUSED_ACCENTS.get(symbol.name, ()))
    if symbol.upper is not None and symbol.name in ("p", "q", "mu"):
        yield Edit(1, replace(symbol, primes=1 - min(symbol.primes, 1)))
        yield Edit(2, replace(symbol, upper=Symbol("tau"), primes=0))
        yield from (Edit(2, replace(symbol, upper=cause)) for cause in (Symbol("j"), Symbol("i"), _ONE, _TWO))
    if symbol.args:
        yield from (
            Edit(2, replace(symbol, args=(new, *symbol.args[1:])))
            for new in _other_ages(symbol.args[0], letters)
        )
    if symbol.name in ("p", "E") and symbol.left is not None:
        yield Edit(2, replace(symbol, name="E" if symbol.name == "p" else "p"))
    if symbol.name == "A" and isinstance(symbol.sub, Joint) and len(symbol.sub.parts) == 2:
        life, term = symbol.sub.parts
        yield Edit(
            2, replace(symbol, sub=Joint((life.part if isinstance(life, Ranked) else Ranked(1, life), term)))
        )
    if symbol.name in ("A", "a"):
        yield Edit(3, replace(symbol, moment=None if symbol.moment else _TWO))
    if symbol.left is not None:
        yield from (Edit(3, replace(symbol, left=new)) for new in (None, *_neighbours(symbol.left)))
    elif symbol.name in ("p", "q"):
        yield from (Edit(3, replace(symbol, left=letter)) for letter in letters)
    if symbol.deferred is not None:
        yield from (Edit(3, replace(symbol, deferred=new)) for new in _neighbours(symbol.deferred))
    if symbol.sub is not None:
        yield from (Edit(2, replace(symbol, sub=age)) for age in _other_ages(symbol.sub, letters))


def _other_ages(age: Node, letters: list[Node]) -> Iterator[Node]:
    if isinstance(age, Symbol | Plus | Number):
        yield from _neighbours(age)
        yield from (Plus((age, letter)) for letter in letters if letter not in walk(age) and age != _ZERO)
    elif parts := list(children(age)):  # the age of a status such as x:n|
        yield from (_swapped(age, parts[0], new) for new in _other_ages(parts[0], letters))


def _bound_edits(operator: BigOperator) -> Iterator[Edit]:
    if operator.kind != "integral":
        kind = "product" if operator.kind == "sum" else "sum"
        yield Edit(2, replace(operator, kind=kind), (f"with a {kind} in place of the {operator.kind}",))
    if operator.variable and operator.variable not in walk(operator.body):
        for letter in dict.fromkeys(filter(_is_index, walk(operator.body))):
            yield Edit(0, replace(operator, variable=letter), (f"if the {operator.kind} runs over ", letter))
    if operator.lower is not None:
        for bound in _neighbours(operator.lower):
            start = Chain((operator.variable, bound), (Relation("="),)) if operator.variable else bound
            yield Edit(0, replace(operator, lower=bound), (f"if the {operator.kind} starts at ", start))
    if operator.upper is not None:
        for bound in _neighbours(operator.upper):
            yield Edit(0, replace(operator, upper=bound), (f"if the {operator.kind} ends at ", bound))


def _missing_factors(node: Node, letters: list[Node]) -> Iterator[Edit]:
    """A factor or a square that was left off a term. Only the usual suspects are tried."""
    if (
        node == _ONE
        or isinstance(node, BigOperator | Function)
        or (isinstance(node, Symbol) and (node.sub or node.name in _RATES))
    ):
        yield from [Edit(4, Power(node, _TWO))] * (node != _ONE)
        ages = [n.sub for n in walk(node) if isinstance(n, Symbol) and n.sub] or [Symbol("x")]
        durations = [letter for letter in letters if letter not in (Symbol("x"), Symbol("y"))]
        age = next((n for n in walk(ages[0]) if n in (Symbol("x"), Symbol("y"))), ages[0])
        factors: list[Node] = [_TWO, Symbol("v"), Symbol("p", sub=age), Symbol("q", sub=age), *durations]
        factors += [Symbol(name, sub=age, left=duration) for duration in durations for name in "pE"]
        factors += [Power(Symbol("v"), duration) for duration in durations]
        factors += [Symbol("mu", sub=Plus((age, duration))) for duration in durations]
        yield from (
            Edit(
                5 + (isinstance(node, Symbol) and not node.sub),
                factor if node == _ONE else Times((factor, node)),
            )
            for factor in factors
        )


def _negated(node: Node) -> Node:
    return node.operand if isinstance(node, Minus) else Minus(node)


def _without(parts: tuple[Node, ...], index: int, kind: Callable[[tuple[Node, ...]], Node]) -> Node:
    rest = parts[:index] + parts[index + 1 :]
    return rest[0] if len(rest) == 1 else kind(rest)


def _neighbours(node: Node) -> list[Node]:
    """One more and one less."""
    if isinstance(node, Number):
        return [Number(node.value + step, node.places) for step in (1, -1) if node.value + step >= 0]
    terms = node.terms if isinstance(node, Plus) else (node,)
    return [
        _without(terms, len(terms) - 1, Plus)
        if terms[-1] == _negated(step) and len(terms) > 1
        else Plus((*terms, step))
        for step in (_ONE, Minus(_ONE))
    ]
