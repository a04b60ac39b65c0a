"""Unknown functions. All that is used of one comes from its signature, and from premises for all t."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction

from symlife import terms
from symlife.prover import algebra
from symlife.prover.calculus import primitives
from symlife.prover.kinds import Differential, Kind, kind
from symlife.prover.order import axioms
from symlife.prover.polynomials.factoring import cancel
from symlife.prover.polynomials.forms import (
    INFINITE,
    Atom,
    Form,
    Monomial,
    Split,
    Stuck,
    Undefined,
    add,
    atom,
    ordered,
    term,
)
from symlife.prover.polynomials.sign_sets import ANY, NOUGHT, RELATIONS, Row, Signs, rows
from symlife.prover.scope import Scope
from symlife.terms import Compare, Condition, Term
from symlife.terms.signatures import CONTINUOUS, PIECEWISE, Signature

_ANY_SMOOTH_FUNCTION = Signature("", ())


class Unknown(Kind):
    """A value of an unknown function, or of a derivative of it. Its last argument is its position."""

    unknown = opaque = True

    def signature(self, part: Atom, scope: Scope) -> Signature:
        raise NotImplementedError

    def family(self, part: Atom) -> tuple[Hashable, int]:
        """What names the function, all arguments but the last included, and the order of the derivative."""
        raise NotImplementedError

    def position(self, part: Atom) -> Form | None:
        return last if isinstance(last := part.args[-1], Form) else None

    def jumps(self, part: Atom, scope: Scope) -> bool:
        regularity = self.signature(part, scope).regularity
        return regularity == PIECEWISE or (regularity == CONTINUOUS and self.family(part)[1] > 0)

    def signs(self, part: Atom, scope: Scope) -> Signs:
        (name, order), signature = self.family(part), self.signature(part, scope)
        found = RELATIONS[signature.sign] if signature.sign and not order else ANY
        if order == 1 and signature.trends and signature.trends[-1]:
            found = Signs({0, signature.trends[-1]})
        return found & shape(name, order, part.args[-1:], scope) if scope.shapes else found

    def axioms(self, present: set[Atom], scope: Scope) -> Iterator[Row]:
        """Its sign at each position, and its order between positions."""
        groups: dict[tuple[Hashable, int], dict[Form, Atom]] = {}
        for part in ordered(inner for inner in present if kind(inner) is self):
            if (at := self.position(part)) is not None:
                groups.setdefault(self.family(part), {})[at] = part
            if part in scope.rules or not self.survivors:
                yield from rows(scope.value(part), self.signs(part, scope))
        for (name, order), parts in groups.items():
            signature = self.signature(next(iter(parts.values())), scope)
            trends = () if order else signature.trends
            trend = Signs({0, trends[-1]}) if trends and trends[-1] else ANY
            for early, late in (
                axioms.in_order(parts, scope) if trend != ANY or (name, order + 1) in scope.shapes else ()
            ):
                rise = trend & shape(name, order + 1, (early, late), scope) if scope.shapes else trend
                if trend != ANY:
                    scope.record.axioms.add(f"{signature.name} never {'falls' if 1 in trend else 'rises'}")
                strict = 0 not in rise and not late.infinite and scope.positive(late - early)
                yield from rows(
                    scope.value(parts[late]) - scope.value(parts[early]), rise if strict else rise | NOUGHT
                )


def shape(name: Hashable, order: int, points: Sequence[Form], scope: Scope) -> Signs:
    """The signs that the premises give a derivative of a function, at the points and between them."""
    found = ANY
    for premise in scope.shapes.get((name, order), ()):
        values = (point if point.infinite else point - premise.shift for point in points)
        if all(scope.knows(premise.within, {premise.variable: value}) for value in values):
            scope.record.givens |= premise.givens
            found &= premise.allowed
    return found


def applied(name: str, orders: tuple[int, ...], args: Sequence[Form], scope: Scope) -> Form:
    """The normal form of a function at its arguments. A derivative is taken to have no simpler formula."""
    signature, orders = scope.signatures.get(name, _ANY_SMOOTH_FUNCTION), orders if any(orders) else ()
    bound = _bound(signature, args)
    for condition, value in () if orders else signature.values:
        try:
            if scope.satisfies(condition, bound):
                scope.record.givens.add(signature.given)
                found = scope.normalise(value, bound)
                return algebra.substitute(
                    found,
                    {part: scope.lookup(part) for part in ordered(found.atoms & scope.rules.keys())},
                    scope,
                )
        except Split as split:
            if scope.is_whole(split.form) or (split.form.atoms & scope.ranged and not scope.defined):
                raise
        except Stuck:
            continue
    if any(arg.infinite for arg in args):
        raise Stuck(f"{name} is taken at infinity")
    return scope.lookup(atom("apply", name, orders, *map(cancel, args)))


def _bound(signature: Signature, args: Sequence[Form]) -> dict[str, Form]:
    if signature is not _ANY_SMOOTH_FUNCTION and len(args) != len(signature.parameters):
        raise Stuck(f"{signature.name} has the wrong number of arguments")
    return {parameter.name: arg for parameter, arg in zip(signature.parameters, args, strict=False)}


def _stepped(orders: tuple[int, ...], count: int, index: int, step: int) -> tuple[int, ...]:
    return tuple(order + step * (place == index) for place, order in enumerate(orders or (0,) * count))


class Application(Unknown, tag="apply"):
    """(name, orders, forms...): a function other than ℓ and μ."""

    solved = 5

    def signature(self, part: Atom, scope: Scope) -> Signature:
        return scope.signatures.get(part.args[0], _ANY_SMOOTH_FUNCTION)

    def family(self, part: Atom) -> tuple[Hashable, int]:
        name, orders, *args = part.args
        return (name, *args[:-1], *filter(any, [orders[:-1]])), orders[-1] if orders else 0

    def jumps(self, part: Atom, scope: Scope) -> bool:
        return self.signature(part, scope).regularity in (PIECEWISE, CONTINUOUS)[: 1 + bool(part.args[1])]

    def signs(self, part: Atom, scope: Scope) -> Signs:
        return ANY if any(part.args[1][:-1]) else super().signs(part, scope)

    def moved(self, part: Atom, position: Form, scope: Scope) -> Form:
        return applied(part.args[0], part.args[1], (*part.args[2:-1], position), scope)

    def at_infinity(self, part: Atom, scope: Scope) -> Form | None:
        with suppress(Stuck):
            end = self.moved(part, INFINITE, scope)
            return None if end.infinite else end
        return None

    def rebuilt(self, part: Atom, values: Mapping[Atom, Form], scope: Scope) -> Form:
        name, orders, *args = part.args
        return applied(name, orders, [algebra.substitute(arg, values, scope) for arg in args], scope)

    def slope(self, part: Atom, d: Differential) -> Form:
        (name, orders, *args), signature = part.args, self.signature(part, d.scope)
        stated = dict(enumerate(() if orders else signature.derivatives))

        def partial_derivative(index: int) -> Form:
            if (formula := stated.get(index)) is None:
                return applied(name, _stepped(orders, len(args), index, 1), args, d.scope)
            d.scope.record.axioms.add(f"the derivative of {name}")
            return d.scope.normalise(formula, _bound(signature, args))

        return add(partial_derivative(index) * d(arg) for index, arg in enumerate(args) if not d.fixed(arg))

    def antiderivative(self, part: Atom, body: Monomial, variable: Atom, scope: Scope) -> Form | None:
        """By parts, a derivative is moved from the function that has most of them."""
        name, orders, *args = part.args
        moving = [index for index, arg in enumerate(args) if variable in arg.atoms]
        if len(moving) != 1 or not orders or not orders[moving[0]]:
            return None
        line, lower = args[moving[0]].linear(variable), _stepped(orders, len(args), moving[0], -1)
        own = atom("apply", name, lower if any(lower) else (), *args)
        if not line or 0 in scope.sign(line[0]) or self.jumps(own, scope):
            return None
        rest = tuple(pair for pair in body if pair[0] is not part)
        for rival in (inner for inner in term(rest).atoms if inner.has(variable) and kind(inner).opaque):
            plain = rival.kind == "apply" and rival.args[0] not in scope.signatures
            if rival is not own and not (plain and _rank(rival) < _rank(own)):
                return None
        return primitives.by_the_chain_rule(own, rest, line[0], variable, scope)

    def axioms(self, present: set[Atom], scope: Scope) -> Iterator[Row]:
        yield from super().axioms(
            {part for part in present if part.kind == "apply" and not any(part.args[1][:-1])}, scope
        )
        for part in ordered(inner for inner in present if inner.kind == "apply" and not inner.args[1]):
            signature = self.signature(part, scope)
            for axiom in signature.axioms:
                with suppress(Split, Stuck, Undefined):
                    found = _instances(axiom.condition, _bound(signature, part.args[2:]), scope.aside())
                    scope.record.axioms.update([axiom.name] * bool(found))
                    yield from found

    def lifted(self, part: Atom, lift: Callable[[Form], Term]) -> Term:
        return terms.Apply(part.args[0], tuple(map(lift, part.args[2:])), part.args[1])


def _rank(part: Atom) -> tuple[int, str, str, Fraction]:
    """An order of applications, by their derivatives first, that a shift of the variable does not change."""
    last = part.args[-1]
    return sum(part.args[1]), part.args[0], repr(last - last.offset), last.offset


def _instances(condition: Condition, bound: Mapping[str, Form], scope: Scope) -> list[Row]:
    """An alternative gives the rows of its last part, where each of the others is known to fail."""
    match condition:
        case Compare(left, sign, right):
            sides = [scope.normalise(side, bound) for side in (left, right)]
            return [] if any(side.infinite for side in sides) else rows(sides[0] - sides[1], RELATIONS[sign])
        case terms.And(parts):
            return [row for part in parts for row in _instances(part, bound, scope)]
        case terms.Or((*others, last)) if not any(scope.satisfies(other, bound) for other in others):
            return _instances(last, bound, scope)
    return []
