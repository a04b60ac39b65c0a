"""The kernel's language. Building a term simplifies nothing, so x/x still shows its denominator."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

from symlife.records import Tree, record

Operand: TypeAlias = "Term | int | Fraction"


class Syntax(Tree):
    """A term, a condition or a life."""

    __slots__ = ("_below", "_letters")  # remembered beside the fields, which are all that `vars` shows
    _below: tuple[Syntax, ...]
    _letters: frozenset[str]


class Term(Syntax):
    """A real number, which may be infinite or undefined."""

    def __add__(self, other: Operand) -> Term:
        return Add((self, term(other)))

    def __radd__(self, other: Operand) -> Term:
        return Add((term(other), self))

    def __neg__(self) -> Term:
        return Mul((MINUS_ONE, self))

    def __sub__(self, other: Operand) -> Term:
        return Add((self, -term(other)))

    def __rsub__(self, other: Operand) -> Term:
        return Add((term(other), -self))

    def __mul__(self, other: Operand) -> Term:
        return Mul((self, term(other)))

    def __rmul__(self, other: Operand) -> Term:
        return Mul((term(other), self))

    def __truediv__(self, other: Operand) -> Term:
        return Mul((self, Pow(term(other), MINUS_ONE)))

    def __rtruediv__(self, other: Operand) -> Term:
        return Mul((term(other), Pow(self, MINUS_ONE)))

    def __pow__(self, other: Operand) -> Term:
        return Pow(self, term(other))

    def __rpow__(self, other: Operand) -> Term:
        return Pow(term(other), self)


class Condition(Syntax):
    """True or false wherever its terms are defined."""


@record
class Num(Term):
    value: Fraction


@record
class Constant(Term):
    name: str  # "pi" or "oo"


@record
class Var(Term):
    """A letter, named as the user wrote it: "x", "omega", "c_j"."""

    name: str


@record
class Add(Term):
    terms: tuple[Term, ...]


@record
class Mul(Term):
    factors: tuple[Term, ...]


@record
class Pow(Term):
    """Defined for a positive base, for 0 with an exponent ≥ 0 (0⁰ is 1), and for whole exponents."""

    base: Term
    exponent: Term


@record
class Call(Term):
    """exp, log, floor, abs, min, max, or a function of `prover.calculus.special_functions`."""

    name: str
    args: tuple[Term, ...]


@record
class Apply(Term):
    """An unknown function at its arguments. One with no `Signature` is any smooth function."""

    name: str
    args: tuple[Term, ...]
    orders: tuple[int, ...] = ()  # how often it is differentiated in each argument; empty for not at all


@record
class Cases(Term):
    """The value of the first branch whose condition holds. Undefined where none does."""

    branches: tuple[tuple[Condition, Term], ...]


@record
class Life(Syntax):
    """One unknown survival function. With a `cause`, it is that decrement's associated single table."""

    name: str = ""
    selected: Term | None = None  # the age at selection
    cause: Term | None = None


@record
class Lives(Term):
    """ℓ at an attained age: continuous, non-increasing, piecewise smooth, and positive at its first age.

    It tends to 0 unless the life has a `cause`. The ℓ of all causes multiply to the life's own.
    """

    life: Life
    age: Term


@record
class Force(Term):
    """μ = −ℓ′/ℓ at an attained age, from the right."""

    life: Life
    age: Term


@record
class Alive(Term):
    """A number of lives that is conditioned on. Where it is 0 no one is left, and the term is undefined.

    A product with a factor 0 is still 0 there, as ₖpₓ qₓ₊ₖ is beyond the limiting age.
    """

    lives: Term


@record
class Integral(Term):
    variable: Var
    lower: Term
    upper: Term
    body: Term


@record
class Sum(Term):
    """Over whole numbers. It is empty, and so 0, where upper < lower."""

    variable: Var
    lower: Term
    upper: Term
    body: Term


@record
class Product(Term):
    variable: Var
    lower: Term
    upper: Term
    body: Term


@record
class Derivative(Term):
    """d body / d variable, from the right, where the variable equals `at`."""

    variable: Var
    at: Term
    body: Term


@record
class Limit(Term):
    variable: Var
    point: Term
    side: int  # +1 from above, -1 from below, 0 from both
    body: Term


@record
class Compare(Condition):
    left: Term
    sign: str  # "=", "!=", "<", "<=", ">" or ">="
    right: Term


@record
class And(Condition):
    parts: tuple[Condition, ...]


@record
class Or(Condition):
    parts: tuple[Condition, ...]


@record
class ForAll(Condition):
    """`body` holds for every real (or whole) value of the variable that meets `within`."""

    variable: Var
    whole: bool
    within: Condition
    body: Condition


Binder = Integral | Sum | Product | Derivative | Limit | ForAll
_LEAVES = frozenset({Num, Var, Constant})
_NONE = frozenset[str]()
S = TypeVar("S", bound=Syntax)

ZERO, ONE, MINUS_ONE = Num(Fraction(0)), Num(Fraction(1)), Num(Fraction(-1))
INFINITY, PI = Constant("oo"), Constant("pi")
TRUE = And(())

_serial = itertools.count()


def term(value: Operand) -> Term:
    if isinstance(value, float):  # `Fraction ** Term` arrives here, having gone through a float
        raise TypeError("a float is not exact")
    return value if isinstance(value, Term) else Num(Fraction(value))


def call(name: str, *args: Operand) -> Term:
    return Call(name, tuple(map(term, args)))


def apply(name: str, *args: Operand) -> Term:
    return Apply(name, tuple(map(term, args)))


def exp(value: Operand) -> Term:
    return call("exp", value)


def log(value: Operand) -> Term:
    return call("log", value)


def floor(value: Operand) -> Term:
    return call("floor", value)


def compare(left: Operand, sign: str, right: Operand) -> Compare:
    return Compare(term(left), sign, term(right))


def conjuncts(condition: Condition) -> Iterator[Condition]:
    if isinstance(condition, And):
        for part in condition.parts:
            yield from conjuncts(part)
    else:
        yield condition


def fresh(name: str) -> Var:
    """A variable to bind, which no user can have written."""
    return Var(f"{name.partition('#')[0]}#{next(_serial)}")


def integral(lower: Operand, upper: Operand, body: Callable[[Term], Term]) -> Term:
    variable = fresh("t")
    return Integral(variable, term(lower), term(upper), body(variable))


def summation(lower: Operand, upper: Operand, body: Callable[[Term], Term]) -> Term:
    variable = fresh("k")
    return Sum(variable, term(lower), term(upper), body(variable))


def map_parts(node: S, change: Callable[[Any], Any]) -> S:
    """The node with `change` applied to each term, condition and life directly below it."""
    if type(node) in _LEAVES:
        return node
    old = tuple(vars(node).values())
    return node if (new := _mapped(old, change)) is old else type(node)(*new)


def _mapped(values: tuple[Any, ...], change: Callable[[Any], Any]) -> tuple[Any, ...]:
    new = [
        change(value)
        if isinstance(value, Syntax)
        else _mapped(value, change)
        if type(value) is tuple
        else value
        for value in values
    ]
    return values if all(map(operator.is_, new, values)) else tuple(new)


def walk(node: Syntax) -> Iterator[Syntax]:
    if (known := getattr(node, "_below", None)) is None:
        below, pending = [], list(vars(node).values())
        while pending:
            value = pending.pop()
            if type(value) is tuple:
                pending += value
            elif isinstance(value, Syntax):
                below.append(value)
                if type(value) not in _LEAVES:
                    pending += vars(value).values()
        object.__setattr__(node, "_below", known := tuple(below))
    return iter((node, *known))


def kinds_in(node: Syntax) -> set[type]:
    return set(map(type, walk(node)))


def bound_parts(binder: Binder) -> tuple[str, ...]:
    return ("variable", "within", "body") if isinstance(binder, ForAll) else ("variable", "body")


def letters(node: Any) -> set[str]:
    """The names of the free variables."""
    return set(_letters(node))


def _letters(node: Any) -> frozenset[str]:
    if (kind := type(node)) is tuple:
        return _NONE.union(*map(_letters, node))
    if kind is Var:
        return frozenset((node.name,))
    if kind is Num or not isinstance(node, Syntax):
        return _NONE
    if (found := getattr(node, "_letters", None)) is None:
        if isinstance(node, Binder):
            inner = bound_parts(node)
            found = _letters(tuple(getattr(node, name) for name in inner)) - {node.variable.name}
            found |= _letters(tuple(value for name, value in vars(node).items() if name not in inner))
        else:
            found = _NONE.union(*map(_letters, vars(node).values()))
        object.__setattr__(node, "_letters", found)
    return found


def substitute(node: S, values: Mapping[str, Term]) -> S:
    """Put terms in place of free variables. Bound ones are renamed, so none is captured."""

    def visit(part: Any) -> Any:
        if isinstance(part, Var):
            return values.get(part.name, part)
        if values.keys().isdisjoint(_letters(part)):
            return part
        if not isinstance(part, Binder):
            return map_parts(part, visit)
        inside, inner = {**values, part.variable.name: fresh(part.variable.name)}, bound_parts(part)
        changes: dict[str, Any] = {
            name: substitute(value, inside) if name in inner else visit(value)
            for name, value in vars(part).items()
            if isinstance(value, Syntax)
        }
        return replace(part, **changes)

    result: S = visit(node)
    return result
