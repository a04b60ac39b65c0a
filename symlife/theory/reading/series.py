"""A sum or product with dots in it. A pattern counts only if it fits the terms that are shown."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from operator import or_

from symlife.errors import Meaningless
from symlife.notation import build, tree
from symlife.notation.build import ONE, ZERO
from symlife.notation.tree import Node, Symbol
from symlife.records import record
from symlife.terms import Num, Term, Var
from symlife.theory.reading.algebra import addends, coefficient, expand
from symlife.theory.reading.reader import Reader
from symlife.theory.reading.survey import is_bare, parts_of, symbols
from symlife.theory.spelling import spell

_INDEX = Symbol("k#series")
_LONGEST_SERIES = 150

Read = Callable[[Node], Term]
Fill = Callable[
    [Node, Node, bool], Node
]  # from what two terms have in one place, and whether that is a script


class _Unlike(Exception):
    pass


@record
class _Place:
    """Where terms differ: what one of them has there, and what is added from each to the next."""

    value: Node
    step: Node
    in_a_script: bool


def with_an_index(parts: tuple[Node, ...], kind: str, reader: Reader) -> tuple[Node, ...]:
    """The terms or factors, with the dots and their neighbours replaced by one sum or product."""
    gap = next(place for place, part in enumerate(parts) if is_dots(part))
    before, after, read = parts[:gap], parts[gap + 1 :], replace(reader, guarded=True).term
    pairs = [(before[-1], before[-2], -1)] if before[1:] else []
    pairs += [(before[-1], after[0], 0)] if before and after else []
    if isinstance(parts[gap], tree.Minus) and tree.Minus not in map(type, before[-2:]):
        pairs = []  # the signs are about to change
    match before, after:
        case (tree.Number(),), (tree.Power(base, tree.Number()), *_) if not _key(base):
            pairs = []  # in 1 + … + n², either the base or the exponent may count
    for shown, other, distance in pairs if _say_enough(before, after, read) else ():
        with suppress(_Unlike, Meaningless):
            series, earlier, later = _fitted(shown, other, distance, before, after, read)
            if after and series.lower and series.upper:  # it has a term at least
                reader.not_negative(read(_less(series.upper, series.lower)), parts[gap], "a number of terms")
            return (*earlier, replace(series, kind=kind, span=parts[gap].span), *later)
    hint = f"write it with \\{kind[:4] if kind == 'product' else kind}"
    message = "the terms that are shown do not settle what the dots mean"
    raise Meaningless(message, span=parts[gap].span, hint=hint)


def is_dots(node: Node) -> bool:
    return isinstance(node.operand if isinstance(node, tree.Minus) else node, tree.Dots)


def _fitted(
    shown: Node, other: Node, distance: int, before: tuple[Node, ...], after: tuple[Node, ...], read: Read
) -> tuple[tree.BigOperator, tuple[Node, ...], tuple[Node, ...]]:
    """The series, and the terms before and after it that are no part of it.

    `other` is the term before the one `shown`, or else, at a `distance` of 0, the one after the dots.
    """
    places: list[_Place] = []

    def moving(ours: Node, theirs: Node, in_a_script: bool) -> Node:
        change = expand(read(_less(theirs, ours)))
        step = _less(ours, theirs) if distance else build.number(1 if _is_rising(change) else -1)
        step = build.number(size.value) if isinstance(size := expand(read(step)), Num) else step
        places.append(_Place(ours, step, in_a_script))
        if not distance and not before[1:] and _may_skip(shown, ours, theirs, change):
            raise _Unlike
        if ours == _origin(places[0]) and step == ONE:
            return _INDEX
        return build.plus(ours, build.times(step, _less(_INDEX, _origin(places[0]))))

    alternates = bool(distance) and isinstance(shown, tree.Minus) != isinstance(other, tree.Minus)
    general = _merged(_unsigned(shown), _unsigned(other), moving)
    if not places:
        raise _Unlike
    origin, is_negative = _origin(places[0]), isinstance(shown, tree.Minus)

    def fits(steps: Node, term: Node, turned: bool) -> bool:
        expected = build.substitute(general, {_INDEX: build.plus(origin, steps)})
        return (isinstance(term, tree.Minus) != is_negative) == turned and _same(
            expected, _unsigned(term), read
        )

    count = 1
    while count < len(before) and fits(
        build.number(-count), before[-1 - count], alternates and count % 2 == 1
    ):
        count += 1
    in_scripts = [place.in_a_script for place in places]
    by_one = [place.step in (ONE, build.minus(ONE)) for place in places]
    needed = min(len(before), 2 if after or all(in_scripts + by_one) else 3)
    if not all(map(or_, in_scripts, by_one)) and not symbols(*after[:1]):
        needed = 3
    if not after:  # two terms in powers of a small quantity may start any Taylor series
        bases = (part.base for part in parts_of(general) if isinstance(part, tree.Power))
        expands = any(isinstance(base, Symbol) and base.name not in "vep" for base in bases)
        needed = max(needed, 3 if expands or not all(in_scripts) else 2)
    if count < needed:
        raise _Unlike
    last: Node = tree.Infinity()
    if after:
        ends = (steps for steps in _distances(shown, after[0], places, read) if fits(steps, after[0], False))
        if alternates or (steps := next(ends, None)) is None:
            raise _Unlike
        while after[1:] and fits(following := build.plus(steps, ONE), after[1], False):
            steps, after = following, after[1:]
        last = build.plus(origin, steps)
    if alternates:
        general = tree.Times((tree.Power(build.minus(ONE), _less(_INDEX, origin)), general))
    first = build.plus(origin, build.number(1 - count))
    series = tree.BigOperator("", _INDEX, first, last, tree.Minus(general) if is_negative else general)
    return series, before[:-count], after[1:]


def _may_skip(term: Node, first: Node, last: Node, change: Term) -> bool:
    """v² + … + v²⁰ may go up in twos, and ₅d₀ + … + ₅d₉₅ in fives."""
    match first, last:
        case tree.Number(low), tree.Number(high) if low > 1 and high % low == 0:
            if any(getattr(part, "exponent", None) is first for part in parts_of(term)):
                return True
    spans = any(
        one.left not in (None, ONE) and first in parts_of(one.sub) for one in symbols(term) if one.sub
    )
    is_a_part = any(isinstance(part, tree.Quotient) or getattr(part, "places", 0) for part in parts_of(first))
    by_letters = ((size, rest) for size, rest in map(coefficient, addends(change)) if rest)
    return (
        spans or is_a_part or any(abs(size) != 1 or [*map(type, rest)] != [Var] for size, rest in by_letters)
    )


def _distances(shown: Node, last: Node, places: list[_Place], read: Read) -> Iterator[Node]:
    """How many steps on the last term may be."""
    changes: list[tuple[Node, Node]] = []

    def noted(ours: Node, theirs: Node, _: bool) -> Node:
        changes.append((ours, theirs))
        return ours

    _merged(_unsigned(shown), _unsigned(last), noted)
    for ours, theirs in changes:
        for place in (place for place in places if place.value == ours):
            steps = build.quotient(_less(theirs, ours), place.step)
            size = expand(read(steps))
            if _is_rising(size) and all(coefficient(part)[0].denominator == 1 for part in addends(size)):
                yield build.number(size.value) if isinstance(size, Num) else steps


def _merged(ours: Node, theirs: Node, fill: Fill, in_a_script: bool = False) -> Node:
    """What the two have in common. A factor, a power or a duration that one lacks is idle there."""
    if ours == theirs:
        return ours
    if _is_a_count(ours) and _is_a_count(theirs) and (in_a_script or _key(ours) == _key(theirs) == ""):
        return fill(ours, theirs, in_a_script)
    kinds = {type(ours), type(theirs)}
    (start, *later), (other_start, *other_later) = _terms(ours), _terms(theirs)
    if isinstance(start, tree.Select) and start == other_start:
        return build.plus(start, _merged(build.plus(*later), build.plus(*other_later), fill, True))
    if tree.Quotient in kinds:
        (top, bottom), (above, below) = (
            (one.top, one.bottom) if isinstance(one, tree.Quotient) else (one, ONE) for one in (ours, theirs)
        )
        return tree.Quotient(_merged(top, above, fill), _merged(bottom, below, fill))
    is_one_power = kinds == {tree.Power} and vars(ours)["exponent"] == vars(theirs)["exponent"]
    if tree.Times in kinds or (_key(ours) != _key(theirs) and not is_one_power):
        mine, others = _factors(ours, theirs), _factors(theirs, ours)
        found = ((mine.get(key), others.get(key), {**others, **mine}[key]) for key in mine | others)
        return tree.Times(
            tuple(_merged(one or _idle(some), two or _idle(some), fill) for one, two, some in found)
        )
    if tree.Power in kinds:
        (base, exponent), (other, power) = (
            (one.base, one.exponent) if isinstance(one, tree.Power) else (one, ONE) for one in (ours, theirs)
        )
        return tree.Power(_merged(base, other, fill), _merged(exponent, power, fill, True))
    if isinstance(ours, Symbol) and isinstance(theirs, Symbol):
        left, deferred = (
            (ONE if ours.left or theirs.left else None),
            (ZERO if ours.deferred or theirs.deferred else None),
        )
        ours, theirs = (
            replace(one, left=one.left or left, deferred=one.deferred or deferred) for one in (ours, theirs)
        )
    partners = iter(others_parts := list(tree.children(theirs)))
    if len(kinds) > 1 or not others_parts or len(others_parts) != len(list(tree.children(ours))):
        raise _Unlike
    is_script = in_a_script or isinstance(ours, Symbol)
    return tree.map_children(ours, lambda part: _merged(part, next(partners), fill, is_script))


def _is_a_count(node: Node) -> bool:
    kinds = tree.Number | tree.Plus | tree.Minus | tree.Times | tree.Quotient
    return all(isinstance(part, kinds) or is_bare(part) for part in parts_of(node))


def _key(factor: Node) -> str:
    """What tells a factor from the others in its term, whatever its place in the series. A count has none."""
    if isinstance(factor, tree.Power):
        return _key(factor.base) or f"{factor.base!r}"
    names = [one.name + one.accent for one in symbols(factor) if not is_bare(one, *"knmtj", "x", "omega")]
    return (factor.name if isinstance(factor, tree.Function) else "") + " ".join(names)


def _terms(node: Node) -> tuple[Node, ...]:
    return node.terms if isinstance(node, tree.Plus) else (node,)


def _factors(term: Node, other: Node) -> dict[str, Node]:
    """By their keys. Beside 1.05², 1.05 is a first power."""
    bases = [part.base for part in parts_of(other) if isinstance(part, tree.Power)]
    found = term.factors if isinstance(term, tree.Times) else (term,)
    raised = (tree.Power(factor, ONE) if factor in bases else factor for factor in found)
    by_key = {_key(factor): factor for factor in raised}
    if len(by_key) < len(found):
        raise _Unlike
    return by_key


def _idle(factor: Node) -> Node:
    """A factor like this one that is 1."""
    if isinstance(factor, Symbol) and factor.name in ("p", "E") and factor.sub:
        return replace(factor, left=ZERO)
    if isinstance(factor, tree.Function) and factor.name == "factorial":
        return replace(factor, args=(ONE,))
    return (
        tree.Power(factor.base if isinstance(factor, tree.Power) else factor, ZERO) if _key(factor) else ONE
    )


def _origin(place: _Place) -> Node:
    """The index of the term that is shown. That of q⁽¹⁾ + … + q⁽ᵐ⁾ is the decrement itself."""
    is_whole = isinstance(place.value, tree.Number) and place.value.value.denominator == 1
    return place.value if is_whole and place.step == ONE else ZERO


def _less(first: Node, second: Node) -> Node:
    return first if second == ZERO else tree.Plus((first, tree.Minus(second)))


def _unsigned(term: Node) -> Node:
    return term.operand if isinstance(term, tree.Minus) else term


def _is_rising(change: Term) -> bool:
    """By its letters, which stand for large numbers, or else by its sign."""
    parts = sorted(map(coefficient, addends(change)), key=lambda part: (len(part[1]), part[0]))
    return parts[-1][0] > 0


def _same(first: Node, second: Node, read: Read) -> bool:
    with suppress(Meaningless):
        return _unordered(spell(expand(read(first)))) == _unordered(spell(expand(read(second))))
    return False


def _say_enough(before: tuple[Node, ...], after: tuple[Node, ...], read: Read) -> bool:
    """2 + … + 20 may go up in twos, and 1 + 2 + … + 16 may double."""
    if len(before) > 2 or not after or symbols(*before, after[0]):
        return True
    sizes = [size.value for part in (*before, after[0]) if isinstance(size := expand(read(part)), Num)]
    if len(sizes) < 3 or not sizes[0]:
        return len(before) > 1 or before == (ONE,)
    return all(
        sizes[1] * (sizes[1] / sizes[0]) ** steps != sizes[2] for steps in range(1, _LONGEST_SERIES)
    ) or not all(isinstance(part, tree.Number | tree.Quotient) for part in before)


def _unordered(node: Node) -> Node:
    node = tree.map_children(node, _unordered)
    if isinstance(node, tree.Plus | tree.Times):
        return type(node)(tuple(sorted(tree.children(node), key=repr)))
    return node
