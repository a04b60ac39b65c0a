"""The syntax tree: a formula as it was written. Places do not count when trees are compared."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import field, replace
from fractions import Fraction
from itertools import chain
from typing import Any

from symlife.errors import Span
from symlife.records import Tree, record

OWN = "own "  # before a name, it marks a letter that the author has given a meaning of their own


class _Remembering(Tree):
    """A tree never changes, so what is below a node is worked out once."""

    __slots__ = ("_answers", "_below", "_children")
    _below: tuple[Node, ...]
    _children: tuple[Node, ...]


@record
class Node(_Remembering):
    span: Span = field(default=(0, 0), compare=False, repr=False, kw_only=True)


@record
class Number(Node):
    """A numeral, never negative. `places` counts its decimal places: 0.250 has 3, and so has 2.5%."""

    value: Fraction
    places: int = 0


@record
class Infinity(Node):
    pass


@record
class Dots(Node):
    """The dots of a series or a list."""


@record
class Words(Node):
    """Words where a quantity stands: `\\text{premium}`. So is a symbol that no node has parts for."""

    text: str


@record
class Symbol(Node):
    """A letter with its scripts. A power is no part of it: `A_x^2` is a `Power` of `A_x`.

    `name` is a Latin letter or the name of a Greek one: "p", "mu", "Delta". `\\ell` is "l".
    An increment is one letter too: "Delta t", "dt", "Delta q".
    """

    name: str
    sub: Node | None = None
    left: Node | None = None  # the t of tpx and of u|t q x
    deferred: Node | None = None  # the u of u|t q x and of u|A x
    moment: Node | None = None  # the 2 of ²A
    upper: Node | None = None  # inside the brackets of ^{(m)} and ^{(j)}; \tau needs no brackets
    label: str = ""  # any other superscript that is no power: the g of V^g, the 01 of p^{01}
    accent: str = ""  # "bar", "ddot", "ring", "hat", "tilde", "dot" or "script"
    primes: int = 0
    varying: str = ""  # "I", "D", "Ibar" or "Dbar", as in (IA) and (Dä)
    args: tuple[Node, ...] = ()  # only where the spelling makes it a function: S_0(t), \alpha(m)
    stays: bool = False  # the label stands under a bar: the life stays in that state throughout
    steps: Node | None = None  # the m of (I^{(m)}a), which rises m times a year
    rate: Node | None = None  # a rate of interest for this symbol alone: A_x @ 4%


@record
class Select(Node):
    """The [x] of a subscript. [x]+k is a `Plus`."""

    age: Node


@record
class Angle(Node):
    """A term certain: n under the actuarial angle."""

    term: Node


@record
class Joint(Node):
    """A status that fails with the first of its parts: xy, x+t:y+t, x:n|."""

    parts: tuple[Node, ...]


@record
class Last(Node):
    """A status that fails with the last of its parts: the same under a bar."""

    parts: tuple[Node, ...]


@record
class Ranked(Node):
    """A part of a `Joint` with a numeral above it. `A^1_{x:n|}` is read with the 1 over the x."""

    rank: int
    part: Node
    in_doubt: bool = field(
        default=False, compare=False, repr=False, kw_only=True
    )  # it stands between two parts


@record
class Labelled(Node):
    """The age of a life in the model that the label names: the 65^m of a subscript."""

    label: str
    part: Node


@record
class Reversion(Node):
    """The x|y of a reversionary annuity."""

    first: Node
    second: Node


@record
class Plus(Node):
    """a - b + c is Plus((a, Minus(b), c))."""

    terms: tuple[Node, ...]


@record
class Minus(Node):
    operand: Node


@record
class Times(Node):
    """`before_brackets` are the places of the letters that a round bracket follows at once, as in h(3)."""

    factors: tuple[Node, ...]
    before_brackets: tuple[int, ...] = field(default=(), compare=False, repr=False, kw_only=True)


@record
class Quotient(Node):
    top: Node
    bottom: Node


@record
class Power(Node):
    base: Node
    exponent: Node


@record
class Function(Node):
    """A named function. The names and their arguments:

    exp, log, sqrt, root (z, n), abs, floor, ceiling, min, max, factorial, binomial, sin, cos, tan,
    atan, sinh, cosh, tanh, gamma, uppergamma (a, z), lowergamma (a, z), E1, Ei, erf, erfc, Phi, Phiinv,
    zeta (s, a), polygamma (n, z), lerchphi (z, s, a), LambertW (z, or z and a branch), erfcinv, Re, Im,
    hyper (Items, Items, z), meijerg (Items, Items, Items, Items, z);
    Pr (event), E, Var, SD, median, mode (variable), percentile (variable, probability), Cov, indicator.
    """

    name: str
    args: tuple[Node, ...]


@record
class Conditioned(Node):
    """`subject | condition`, as the argument of Pr, E or Var, or of a conditional density."""

    subject: Node
    condition: Node


@record
class BigOperator(Node):
    """An "integral", "sum" or "product". What the author left out is None."""

    kind: str
    variable: Symbol | None
    lower: Node | None
    upper: Node | None
    body: Node
    skipped: Node | None = None  # the i of j ≠ i


@record
class Derivative(Node):
    variable: Symbol
    body: Node


@record
class Limit(Node):
    variable: Symbol
    point: Node
    side: str  # "+", "-" or ""
    body: Node


@record
class Evaluated(Node):
    """[F(t)] from `lower` to `upper`, or at `lower` alone. `variable` is None unless it was written."""

    body: Node
    variable: Symbol | None
    lower: Node
    upper: Node | None


@record
class Cases(Node):
    """Rows of (value, condition). The condition of "otherwise" is None. It may be a probability."""

    rows: tuple[tuple[Node, Node | None], ...]


@record
class Items(Node):
    """A list: the 0, 1, 2, ... of `k = 0, 1, 2, ...`, or the parameters of ₂F₁."""

    items: tuple[Node, ...]


@record
class Matrix(Node):
    lines: tuple[Items, ...]


@record
class Unread(Node):
    """A side of a chain that could not be read. `span` is the side, and `fault` the place in it."""

    message: str
    hint: str = ""
    fault: Span = field(default=(0, 0), compare=False)


@record
class Relation(Node):
    """ "=", "<", "<=", ">", ">=", "!=", "approx", ":=" or "~". `note` is the UDD of `\\stackrel{UDD}{=}`."""

    sign: str
    note: str = ""


@record
class Chain(Node):
    """a = b ≤ c, with one more side than relations. `t \\in [0, 1)` is read as 0 ≤ t < 1."""

    sides: tuple[Node, ...]
    relations: tuple[Relation, ...]


@record
class Assumption(Node):
    """A statement in words: "UDD", "select period 3", "T and J independent".

    Where the words end in a formula, as "claim expenses 200" does, they are `opening` and then `formula`.
    """

    words: str
    opening: str = ""
    formula: Node | None = None


@record
class Whole(Node):
    """`n \\in \\mathbb{N}`, "x whole", "integer x"."""

    letter: Symbol


@record
class All(Node):
    """Statements joined by a comma, "and", "for" or `\\quad`: an equation and its range, say.

    `supposed` are the places of those that an "if", a "for" or a "where" stands before.
    Those that are `conjoined`, as by an "and", are claimed or supposed together with the one before.
    """

    parts: tuple[Node, ...]
    supposed: tuple[int, ...] = field(default=(), compare=False, repr=False, kw_only=True)
    conjoined: tuple[int, ...] = field(default=(), compare=False, repr=False, kw_only=True)


@record
class Either(Node):
    parts: tuple[Node, ...]


@record
class Implication(Node):
    """Statements joined by arrows, each a `Relation` with the sign "=>", "<=>" or "<==" ."""

    statements: tuple[Node, ...]
    arrows: tuple[Relation, ...]


def own(symbol: Symbol) -> Symbol:
    """The symbol without its built-in meaning. It prints as before."""
    return replace(symbol, name=OWN + symbol.name.removeprefix(OWN))


def children(node: Node) -> Iterator[Node]:
    return iter(_children(node))


def _children(node: Node) -> tuple[Node, ...]:
    if (known := getattr(node, "_children", None)) is None:
        found: list[Node] = []
        for value in filter(None, vars(node).values()):
            if isinstance(value, Node):
                found.append(value)
            elif type(value) is tuple and type(value[0]) is not int:
                found += filter(None, chain(*value)) if type(value[0]) is tuple else value
        object.__setattr__(node, "_children", known := tuple(found))
    return known


def walk(node: Node) -> Iterator[Node]:
    """The node and all below it, in reading order of the fields."""
    if (known := getattr(node, "_below", None)) is None:
        below, pending = [], list(_children(node)[::-1])
        while pending:
            below.append(current := pending.pop())
            pending += _children(current)[::-1]
        object.__setattr__(node, "_below", known := tuple(below))
    return iter((node, *known))


def map_children(node: Node, change: Callable[[Node], Node]) -> Node:
    def visit(value: Any) -> Any:
        if isinstance(value, Node):
            return change(value)
        return tuple(map(visit, value)) if type(value) is tuple else value

    if not _children(node):
        return node
    return type(node)(**{name: value and visit(value) for name, value in vars(node).items()})
