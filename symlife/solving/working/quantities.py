"""A quantity is a symbol up to its spelling: the shape of it, and the points that fill its halo."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from symlife.allowance import remembered
from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.solving.working.points import ONE, ZERO, Point, is_letter, read_point, spell_point

AGE, WAIT, SPAN, INDEX = "age", "wait", "span", "index"

_STATISTICS = ("Pr", "E", "Var", "SD", "Cov", "median", "mode", "percentile")
_YEARLY = ("p", "q", "d", "L", "m")  # an omitted duration is 1
_AT_A_TIME = ("V", "S", "F", "f")
_OF_ALL_CAUSES = ("p", "q", "d", "l", "mu")
_STATUSES = tree.Joint | tree.Last | tree.Reversion | tree.Ranked
_BLANK, _ONE, _TAU = tree.Dots(), tree.Number(Fraction(1)), Symbol("tau")

Fill = Callable[[Node, str], Node]


@dataclass(frozen=True, eq=False)
class Skeleton:
    """There is one for each skeleton, so shapes compare by identity."""

    skeleton: Node
    roles: tuple[str, ...]

    @property
    def name(self) -> str:
        assert isinstance(self.skeleton, Symbol | tree.Function)
        return self.skeleton.name

    @property
    def marks(self) -> frozenset[str]:
        """What is special about it. A formula with a mark that a problem lacks is of no use to it."""
        symbol = self.skeleton
        if not isinstance(symbol, Symbol):
            inside = {part.name for part in tree.walk(symbol) if isinstance(part, Symbol)}
            return frozenset(
                ["continuous"] * ("T" in inside) + ["second moment"] * (self.name in ("Var", "SD"))
            )
        has = {
            "deferred": symbol.deferred,
            "primed": symbol.primes,
            "second moment": symbol.moment,
            "varying": symbol.varying,
            "continuous": symbol.accent == "bar",
            "m-thly": INDEX in self.roles and symbol.name not in _OF_ALL_CAUSES,
            "last survivor": any(isinstance(part, tree.Last) for part in tree.walk(symbol)),
        }
        return frozenset(mark for mark, present in has.items() if present)


class Quantity(NamedTuple):
    shape: Skeleton
    slots: tuple[Point, ...]

    def having(self, role: str) -> list[Point]:
        return [slot for slot, own in zip(self.slots, self.shape.roles, strict=True) if own == role]

    def ages(self) -> Iterator[Point]:
        """The ages at which it starts and ends."""
        waits, spans = self.having(WAIT), self.having(SPAN)
        for age in self.having(AGE):
            yield age
            for wait in waits:
                yield (age := age.plus(wait))
            yield from (age.plus(span) for span in spans)

    @property
    def at_once(self) -> Quantity:
        """₀|q is q."""
        skeleton, roles = self.shape.skeleton, self.shape.roles
        if WAIT not in roles or self.having(WAIT) != [ZERO] or not isinstance(skeleton, Symbol):
            return self
        kept = [(slot, role) for slot, role in zip(self.slots, roles, strict=True) if role != WAIT]
        return _quantity(replace(skeleton, deferred=None), kept)

    @property
    def is_empty(self) -> bool:
        """It runs for no time at all."""
        skeleton = self.shape.skeleton
        return ZERO in self.having(SPAN) and isinstance(skeleton, Symbol) and skeleton.name not in _AT_A_TIME

    @property
    def is_certain(self) -> bool:
        """₀p is 1, and is left out of a product."""
        return self.shape.name == "p" and self.is_empty


_shapes: dict[Node, Skeleton] = {}


def is_quantity(node: Node) -> bool:
    if isinstance(node, tree.Function):
        return node.name in _STATISTICS
    return isinstance(node, Symbol) and node not in (Symbol("e"), Symbol("pi"))


def leaves(node: Node) -> Iterator[Node]:
    """The quantities of a formula as they were written, letters among them."""
    if is_quantity(node):
        yield node
    else:
        for child in tree.children(node):
            yield from leaves(child)


def map_leaves(node: Node, change: Callable[[Node], Node]) -> Node:
    return (
        change(node) if is_quantity(node) else tree.map_children(node, lambda part: map_leaves(part, change))
    )


@remembered(4096)
def read_quantity(node: Node) -> Quantity:
    slots: list[tuple[Point, str]] = []

    def blank(part: Node, role: str) -> Node:
        if (point := read_point(part)) is None:
            return part
        slots.append((point, role))
        return _BLANK

    return _quantity(node if is_letter(node) else _filled(_standard(node), blank), slots)


def _quantity(skeleton: Node, slots: list[tuple[Point, str]]) -> Quantity:
    shape = _shapes.setdefault(skeleton, Skeleton(skeleton, tuple(role for _, role in slots)))
    return Quantity(shape, tuple(point for point, _ in slots))


def spell_quantity(quantity: Quantity, decrements: bool = False, fractions: bool = False) -> Node:
    slots = iter(quantity.slots)

    def fill(part: Node, role: str) -> Node:
        return spell_point(next(slots), fractions) if part == _BLANK else part

    node = _filled(quantity.shape.skeleton, fill)
    if not isinstance(node, Symbol) or not node.sub:
        return node
    if node.name in _YEARLY and quantity.slots[:1] == (ONE,) and node.left == _ONE:
        node = replace(node, left=None)
    if decrements and node.name in _OF_ALL_CAUSES and node.upper is None:
        node = replace(node, upper=_TAU)
    return node


def _is_lifetime(node: Node) -> bool:
    return isinstance(node, Symbol) and node.name == "T"


def _standard(node: Node) -> Node:
    """One spelling of those that mean the same: μₓ(t) is μₓ₊ₜ, and Pr[T < t] is Pr[T ≤ t]."""
    match node:
        case tree.Function("Pr", (tree.Chain(sides, relations),)) if any(map(_is_lifetime, sides)):
            signs = [{"<": "<=", ">=": ">"}.get(relation.sign, relation.sign) for relation in relations]
            signs = ["<", "<="] if signs == ["<=", "<="] else signs
            return tree.Function("Pr", (tree.Chain(sides, tuple(map(tree.Relation, signs))),))
        case tree.Function("Pr", (tree.Conditioned() as event,)):
            causes = {part: Symbol("J") for part in tree.walk(event) if getattr(part, "name", "") == "J"}
            return build.substitute(node, causes)
    if not isinstance(node, Symbol):
        return node
    if node.name in ("mu", "l") and len(node.args) == 1 and not isinstance(node.sub, _STATUSES):
        node = replace(node, sub=tree.Plus((node.sub, *node.args)) if node.sub else node.args[0], args=())
    if node.name in ("S", "F", "f") and node.args and node.sub is None:
        node = replace(node, sub=tree.Number(Fraction(0)))
    if node.name in _YEARLY and node.sub and not node.left:
        node = replace(node, left=_ONE)
    return replace(node, upper=None) if node.upper == _TAU else node


def _filled(node: Node, fill: Fill, role: str = SPAN) -> Node:
    """The node with `fill` applied, always in the same order, to each place that may hold a point."""
    if isinstance(node, Symbol):
        return replace(
            node,
            left=node.left and fill(node.left, SPAN),
            deferred=node.deferred and fill(node.deferred, WAIT),
            sub=node.sub and _part(node.sub, fill, AGE),
            upper=node.upper and fill(node.upper, INDEX),
            args=tuple(_part(arg, fill, SPAN if node.sub else INDEX) for arg in node.args),
        )
    if isinstance(node, tree.Power):  # the 2 of E[T²] and the v of E[v^T] belong to the shape
        base, exponent = (
            part if read_point(part) else _filled(part, fill) for part in (node.base, node.exponent)
        )
        return tree.Power(base, exponent)
    return tree.map_children(
        node, lambda part: _part(part, fill, SPAN if isinstance(node, tree.Angle) else role)
    )


def _part(node: Node, fill: Fill, role: str) -> Node:
    if node == _BLANK or read_point(node):
        return fill(node, role)
    return _filled(node, fill, role)
