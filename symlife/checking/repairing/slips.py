"""The slips that authors make, as small edits that would undo them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import TypeGuard

from symlife import allowance
from symlife.checking.repairing.states_repairs import state_edits
from symlife.notation.tree import (
    Angle,
    BigOperator,
    Chain,
    Function,
    Infinity,
    Joint,
    Last,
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
    Words,
    children,
    map_children,
    walk,
)
from symlife.records import record
from symlife.steps import Prose

Path = tuple[Node, ...]  # from a side down to one of its parts
Sides = tuple[bool, bool]  # whether the left and the right side may be the wrong one

_MOST_NUMBERS = 20
_MOST_DIGITS = 12
_OLDEST = 130
_MOST_PARTS = 500  # of a claim that is still worth mending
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


@record
class Edit:
    """`new` in place of a part of a side. Lower ranks are the commoner slips, and are tried first."""

    rank: int
    new: Node
    words: Prose = ()


def mended_claims(claim: Chain, sides: Sides, copied: Node | None) -> Iterator[tuple[Prose, Chain]]:
    """The claims that are one small edit away, the commonest slips first, each with its edit in words."""
    (left, right), (relation,) = claim.sides, claim.relations
    if sum(1 for _ in walk(claim)) > _MOST_PARTS:
        return
    if relation.sign in _REVERSED:
        reverse = replace(relation, sign=_REVERSED[relation.sign])
        yield ("with the inequality reversed",), Chain((left, right), (reverse,))
        return  # too many edits make an inequality true for one of them to be what was meant
    letters = list[Node](dict.fromkeys(filter(_is_index, walk(claim))))
    own = set(walk(claim))
    lost = (
        [node for node in walk(copied) if isinstance(node, Number | Words) and node not in own]
        if copied
        else []
    )
    numbers = list[Node](dict.fromkeys([*lost, *(node for node in walk(claim) if isinstance(node, Number))]))
    candidates = [
        (edit.rank + 0.5 * is_left, edit, path, is_left)
        for is_left, side in ((False, right), (True, left))
        if sides[not is_left]
        for edit, path in _edits_of(side, claim, letters, numbers)
    ]
    seen = {(left, right)}
    for _, edit, path, is_left in sorted(candidates, key=lambda candidate: candidate[0]):
        whole = _along(path, edit.new)
        edited = (whole, right) if is_left else (left, whole)
        # An edit that makes the two sides the same text mends nothing, and nobody means a − a or a/a.
        if edited not in seen and edited[0] != edited[1] and _idle_parts(whole) <= _idle_parts(path[0]):
            seen.add(edited)
            yield edit.words or _in_place_of(path, edit.new), Chain(edited, (relation,))


def _idle_parts(side: Node) -> int:
    return sum(
        (isinstance(part, Quotient) and part.top == part.bottom != _ONE and not isinstance(part.top, Number))
        or (isinstance(part, Plus) and any(Minus(term) in part.terms for term in part.terms))
        for part in walk(side)
    )


def _is_index(node: Node) -> TypeGuard[Symbol]:
    return isinstance(node, Symbol) and node == Symbol(node.name) and node.name in tuple("xytsurhknm")


def _edits_of(
    side: Node, claim: Chain, letters: list[Node], numbers: list[Node]
) -> Iterator[tuple[Edit, Path]]:
    """Each edit of a side, with the path to the part that it replaces."""
    yield Edit(0, _negated(side), ("with the sign of ", side, " changed")), (side,)
    # Against a printed result, some digit or other would fit by chance.
    is_free = not any(
        isinstance(one.operand if isinstance(one, Minus) else one, Number) for one in claim.sides
    )
    for path in _paths((side,)):
        allowance.spend()
        node, holder = path[-1], next((part for part in path[:-1] if isinstance(part, Symbol)), None)
        states = (Edit(1, new) for new in state_edits(node, claim))
        copies = _miscopied(node, numbers, is_script=bool(holder), is_free=is_free and not holder)
        is_result = node is side and isinstance(node, Number)
        for edit in (
            *_edits(node, holder, letters),
            *_like_another(node, claim),
            *states,
            *(() if is_result else copies),
        ):
            yield edit, path
    for old in dict.fromkeys(node for node in walk(side) if node in letters):
        for new in letters:
            yield Edit(3, _renamed(side, old, new), ("with ", new, " in place of ", old)), (side,)


def _miscopied(node: Node, parts: list[Node], *, is_script: bool, is_free: bool) -> Iterator[Edit]:
    """One atom for another, or a number with one wrong digit, or two in the wrong order.

    The numbers that the claim suggests come first: its others, and for an age or a term their sums too.
    """
    if isinstance(node, Words):
        yield from (Edit(2, other) for other in parts if isinstance(other, Words))
    if not isinstance(node, Number):
        return
    values = {one.value for one in parts[:_MOST_NUMBERS] if isinstance(one, Number)}
    if is_script:
        ages = {value for value in values if value <= _OLDEST}
        values = {a + sign * b for a in ages for b in (_ONE.value, *ages) for sign in (0, 1, -1)}
    scale = 10**node.places
    digits = str(node.value * scale)
    typed = [f"{digits[:n]}{new}{digits[n + 1 :]}" for n in range(len(digits)) for new in "0123456789"]
    swapped = [digits[:n] + digits[n : n + 2][::-1] + digits[n + 2 :] for n in range(len(digits))]
    for other in (*typed, *swapped) if digits.isdecimal() and len(digits) <= _MOST_DIGITS else ():
        if (value := Fraction(int(other), scale)) and (value in values or is_free):
            yield Edit(3 if value in values else 7, Number(value, node.places))


def _like_another(node: Node, claim: Chain) -> Iterator[Edit]:
    """A symbol may have been meant to have the age of another, its term or its superscript."""
    if isinstance(node, Symbol) and node.sub:
        for other in (part for part in walk(claim) if isinstance(part, Symbol) and part.sub):
            is_lost_term = node.name in ("A", "a") and not isinstance(node.sub, Joint)
            if is_lost_term or not isinstance(other.sub, Joint):
                yield Edit(3, replace(node, sub=other.sub))
            yield Edit(3, replace(node, upper=other.upper))


def _paths(path: Path) -> Iterator[Path]:
    yield path
    for child in children(path[-1]):
        if child is not getattr(path[-1], "variable", None):
            yield from _paths((*path, child))


def _along(path: Path, new: Node) -> Node:
    """The first node of the path, with `new` in place of the last."""
    for parent, old in zip(path[-2::-1], path[::-1], strict=False):
        new = _swapped(parent, old, new)
    return new


def _in_place_of(path: Path, new: Node) -> Prose:
    """A change in a script is shown on the whole of its symbol."""
    start = next((n for n, part in enumerate(path) if isinstance(part, Symbol)), len(path) - 1)
    return "with ", _along(path[start:], new), " in place of ", path[start]


def _swapped(parent: Node, old: Node, new: Node) -> Node:
    return map_children(parent, lambda child: new if child is old else child)


def _renamed(node: Node, old: Node, new: Node) -> Node:
    return new if node == old else map_children(node, lambda child: _renamed(child, old, new))


def _edits(node: Node, holder: Node | None, letters: list[Node]) -> Iterator[Edit]:
    match node:
        case Symbol() if node in letters:
            yield from (Edit(2, letter) for letter in letters)
            yield from (
                Edit(4, new) for new in (*_neighbours(node), Plus((_ONE, Minus(node)))) if holder is None
            )
        case Number() if node.value in range(1, 13) and not node.places:
            yield from (Edit(3, new) for new in (*_neighbours(node), _ONE, _TWO) if new != _ZERO)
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
            if len(factors) == 2 and holder is None:
                yield from (Edit(4, Plus((factors[0], last))) for last in (factors[1], Minus(factors[1])))
        case Quotient(top, bottom):
            yield from (Edit(2, Quotient(bottom, top)), Edit(4, top), Edit(4, Times((top, bottom))))
        case Power(base, exponent):
            yield Edit(1, Power(base, _negated(exponent)), ("with the sign of the exponent changed",))
            yield from (Edit(2, base if new == _ONE else Power(base, new)) for new in _neighbours(exponent))
            if isinstance(base, Symbol) and isinstance(exponent, Number):  # the 1 over a status is mistyped
                yield from _other_ranks(base)
        case Function("exp", (exponent,)):
            yield Edit(1, Function("exp", (_negated(exponent),)), ("with the sign of the exponent changed",))
        case Joint(parts) | Last(parts) if not any(isinstance(part, Angle | Ranked) for part in parts):
            yield Edit(2, Last(parts) if isinstance(node, Joint) else Joint(parts))
        case Angle(term):
            yield from (Edit(2, Angle(new)) for new in _neighbours(term))
        case Minus(operand):
            yield Edit(1, operand)
        case BigOperator():
            yield from _bound_edits(node, letters)
    if holder is None and isinstance(node, Power) and isinstance(node.base, Symbol) and node.base.name == "v":
        yield Edit(3, Symbol("E", sub=Symbol("x"), left=node.exponent))
    if holder is None:
        yield from _missing_factors(node, letters)


def _symbol_edits(symbol: Symbol, letters: list[Node]) -> Iterator[Edit]:
    if symbol.sub is None and not symbol.args:
        yield from (Edit(2, letter) for letter in letters if letter == Symbol(symbol.name.lower()))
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
    yield from _other_ranks(symbol)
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


def _other_ranks(symbol: Symbol) -> Iterator[Edit]:
    """A term insurance, a pure endowment and an endowment differ only in where a 1 stands."""
    if symbol.name in ("A", "P", "V", "q") and isinstance(symbol.sub, Joint) and len(symbol.sub.parts) == 2:
        one, other = bare = tuple(
            part.part if isinstance(part, Ranked) else part for part in symbol.sub.parts
        )
        # Where a 1 stands is often shown only by spaces, so moving it is no edit.
        is_marked = any(isinstance(part, Ranked) and part.rank == 1 for part in symbol.sub.parts)
        for parts in [bare] if is_marked else [(Ranked(1, one), other), (one, Ranked(1, other))]:
            yield Edit(2, replace(symbol, sub=Joint(parts)))


def _other_ages(age: Node, letters: list[Node]) -> Iterator[Node]:
    if isinstance(age, Symbol | Plus | Number):
        yield from _neighbours(age)
        yield from (Plus((age, letter)) for letter in letters if letter not in walk(age) and age != _ZERO)
    elif parts := list(children(age)):  # the age of a status such as x:n|
        yield from (_swapped(age, parts[0], new) for new in _other_ages(parts[0], letters))


def _bound_edits(operator: BigOperator, letters: list[Node]) -> Iterator[Edit]:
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
        is_endless = operator.upper == Infinity()
        others = [letter for letter in letters if letter not in (operator.variable, Symbol("x"))]
        for bound in (
            [letter for letter in letters if letter != operator.variable]
            if is_endless
            else (
                *_neighbours(operator.upper),
                *[Infinity()] * (operator.upper in letters),
                *(Plus((operator.upper, letter)) for letter in others if operator.upper == Symbol("x")),
            )
        ):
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
        factors += [Quotient(_ONE, _TWO), Plus((_ONE, Symbol("i")))]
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
    *terms, last = node.terms if isinstance(node, Plus) else (node,)
    size = last.operand if isinstance(last, Minus) else last
    if not (terms and isinstance(size, Number)):
        return [Plus((*terms, last, step)) for step in (_ONE, Minus(_ONE))]
    ends = ((-size.value if size is not last else size.value) + step for step in (1, -1))
    tails = ([Number(end)] if end > 0 else [Minus(Number(-end))] if end else [] for end in ends)
    return [Plus((*terms, *tail)) if len(terms) + len(tail) > 1 else terms[0] for tail in tails]
