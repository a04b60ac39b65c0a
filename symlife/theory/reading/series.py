"""A sum or product with dots in it. A pattern counts only if it fits the terms that are shown."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import combinations, product

from symlife.errors import Meaningless
from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.records import record
from symlife.terms import Num, Term
from symlife.theory.reading.algebra import expand
from symlife.theory.reading.survey import free_letters, symbols
from symlife.theory.spelling import spell

_INDEX = Symbol("k#series")
_MOST_NUMERALS = 5
_STEPS = (1, 2, 5, 10)
_LONGEST_SERIES = 150


@record
class _Pattern:
    """The general term, and the index at which it is the last term before the dots."""

    general: Node
    shown: Node
    step: int = 1

    def at(self, steps: int) -> Node:
        return build.substitute(self.general, {_INDEX: build.plus(self.shown, build.number(steps))})


def with_an_index(parts: tuple[Node, ...], kind: str, read: Callable[[Node], Term]) -> tuple[Node, ...]:
    """The terms or factors, with the dots and their neighbours replaced by one sum or product."""
    gap = parts.index(tree.Dots())
    before, after = parts[:gap], parts[gap + 1 :]

    def same(first: Node, second: Node) -> bool:
        try:
            return _unordered(spell(expand(read(first)))) == _unordered(spell(expand(read(second))))
        except Meaningless:
            return False

    for pattern, last in (
        _candidates(before, after, same) if before and _say_enough(before, after, read) else ()
    ):
        fitting = 1
        while fitting < len(before) and same(pattern.at(-fitting), before[-1 - fitting]):
            fitting += 1
        needed = min(len(before), 2 if after else 3) if pattern.step == 1 else 3
        if fitting >= needed and (after or fitting > 1):
            first = build.plus(pattern.shown, build.number(1 - fitting))
            series = tree.BigOperator(kind, _INDEX, first, last, pattern.general, span=parts[gap].span)
            return (*before[:-fitting], series, *after[1:])
    hint = f"write it with \\{kind[:4] if kind == 'product' else kind}"
    raise Meaningless(
        "the terms that are shown do not settle what the dots mean", span=parts[gap].span, hint=hint
    )


def _say_enough(before: tuple[Node, ...], after: tuple[Node, ...], read: Callable[[Node], Term]) -> bool:
    """2 + … + 20 may go up in twos, and 1 + 2 + … + 16 may double."""
    if len(before) > 2 or not after or symbols(*before, after[0]):
        return True
    sizes = [size.value for part in (*before, after[0]) if isinstance(size := expand(read(part)), Num)]
    if len(sizes) < 3 or not sizes[0]:
        return len(before) > 1 or before[0] == build.ONE
    return all(
        sizes[1] * (sizes[1] / sizes[0]) ** steps != sizes[2] for steps in range(1, _LONGEST_SERIES)
    ) or not all(isinstance(part, tree.Number | tree.Quotient) for part in before)


def _unordered(node: Node) -> Node:
    node = tree.map_children(node, _unordered)
    return (
        type(node)(tuple(sorted(tree.children(node), key=repr)))
        if isinstance(node, tree.Plus | tree.Times)
        else node
    )


def _candidates(
    before: tuple[Node, ...], after: tuple[Node, ...], same: Callable[[Node, Node], bool]
) -> Iterator[tuple[_Pattern, Node]]:
    """Patterns that give the last term before the dots, each with the index at which the series ends."""
    shown = before[-1]
    for name in sorted(free_letters(after[0]) - free_letters(shown)) if after else ():
        general = build.substitute(after[0], {Symbol(name): _INDEX})
        for base in (build.number(0), *map(Symbol, sorted(free_letters(shown)))):
            for offset in range(len(before) + 2):
                pattern = _Pattern(general, build.plus(base, build.number(offset)))
                if same(pattern.at(0), shown):
                    yield pattern, Symbol(name)
    for pattern in _counting_up(shown):
        if not after:
            yield pattern, tree.Infinity()
        elif free_letters(after[0]) == free_letters(shown) and (
            same(pattern.at(-1), before[-2]) if before[1:] else pattern.step == 1
        ):
            ends = (steps for steps in range(1, _LONGEST_SERIES) if same(pattern.at(steps), after[0]))
            if steps := next(ends, 0):
                yield pattern, build.number(steps)


def _counting_up(shown: Node) -> Iterator[_Pattern]:
    """The term with some of its whole numbers going up in equal steps."""
    numerals = [part for part in tree.walk(shown) if isinstance(part, tree.Number) and not part.places]
    counts = range(1, len(numerals) + 1) if len(numerals) <= _MOST_NUMERALS else ()
    for step, count in product(_STEPS, counts):
        for chosen in combinations(numerals, count):
            yield _Pattern(
                _rising(shown, chosen, build.times(build.number(step), _INDEX)), build.number(0), step
            )


def _rising(node: Node, numerals: tuple[Node, ...], rise: Node) -> Node:
    if any(node is numeral for numeral in numerals):
        return tree.Plus((rise, node))
    return tree.map_children(node, lambda child: _rising(child, numerals, rise))
