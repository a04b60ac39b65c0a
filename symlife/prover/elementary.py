"""The kinds of atom that have a formula: letters, constants, and elementary and special functions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import cast

from symlife import terms
from symlife.prover import algebra
from symlife.prover.calculus import special_functions
from symlife.prover.kinds import Differential, Kind
from symlife.prover.lifting import Normal
from symlife.prover.polynomials.factoring import cancel, inverse
from symlife.prover.polynomials.forms import ONE, Atom, Form, Rational, Stuck, add, atom, ordered, real
from symlife.prover.polynomials.sign_sets import ANY, NOUGHT, POSITIVE, Row, Signs
from symlife.prover.scope import Scope
from symlife.terms import Term


class Letter(Kind, tag="letter"):
    """(name), or (name, the term that it stands for)."""

    solved = 1

    def slope(self, part: Atom, d: Differential) -> Form:
        return ONE

    def lifted(self, part: Atom, lift: Callable[[Form], Term]) -> Term:
        return cast(Term, part.args[1])


class Pi(Kind, tag="pi"):
    nature = POSITIVE


class Infinity(Kind, tag="oo"):
    pass


class Base(Kind, tag="base"):
    """(form): a polynomial or a prime under a negative or fractional exponent."""

    def slope(self, part: Atom, d: Differential) -> Form:
        return d(part.args[0])

    def is_share(self, part: Atom, exponent: Rational) -> bool:
        return part.modelled

    def signs(self, part: Atom, scope: Scope) -> Signs:
        return scope.sign(part.args[0])

    def lifted(self, part: Atom, lift: Callable[[Form], Term]) -> Term:
        return lift(part.args[0])


class _OfOneForm(Kind):
    def rebuilt(self, part: Atom, values: Mapping[Atom, Form], scope: Scope) -> Form:
        return algebra.call(part.kind, (algebra.substitute(part.args[0], values, scope),), scope)

    def lifted(self, part: Atom, lift: Callable[[Form], Term]) -> Term:
        return terms.call(part.kind, lift(part.args[0]))


class Exp(_OfOneForm, tag="exp"):
    """(monomial)."""

    nature = POSITIVE

    def slope(self, part: Atom, d: Differential) -> Form:
        return part.form * d(part.args[0])


class Turn(_OfOneForm, tag="turn"):
    """(monomial): e^(iπ·monomial), which has no sign and is only ever tested for equality."""

    def lifted(self, part: Atom, lift: Callable[[Form], Term]) -> Term:
        return lift(real(part.form))


class Log(_OfOneForm, tag="log"):
    def slope(self, part: Atom, d: Differential) -> Form:
        return d(part.args[0]) * inverse(part.args[0])

    def is_share(self, part: Atom, exponent: Rational) -> bool:
        return part.modelled

    def signs(self, part: Atom, scope: Scope) -> Signs:
        return scope.sign(part.args[0] - 1)


class WholePart(_OfOneForm, tag="floor"):
    solved = 2

    def jumps(self, part: Atom, scope: Scope) -> bool:
        return True

    def signs(self, part: Atom, scope: Scope) -> Signs:
        inner = scope.sign(part.args[0])
        return inner | NOUGHT if 1 in inner else inner

    def axioms(self, present: set[Atom], scope: Scope) -> Iterator[Row]:
        for part in ordered(inner for inner in present if inner.kind == "floor"):
            yield from (Row(part.args[0] - part.form), Row(part.form + 1 - part.args[0], True))
            if scope.nonnegative(part.args[0]):
                yield Row(part.form)


class Special(Kind, tag="call"):
    """(name, forms...): a function of `special_functions`."""

    def rebuilt(self, part: Atom, values: Mapping[Atom, Form], scope: Scope) -> Form:
        return special(
            part.args[0], tuple(algebra.substitute(arg, values, scope) for arg in part.args[1:]), scope
        )

    def slope(self, part: Atom, d: Differential) -> Form:
        name, *args = part.args
        function = special_functions.SPECIAL[name]
        rules = {len(args) - 1: function.slope(tuple(args))}
        if function.in_order:
            rules[len(args) - 2] = function.in_order(*map(Normal, args))
        moving = [(rules.get(index), arg) for index, arg in enumerate(args) if not d.fixed(arg)]
        if not all(rule for rule, _ in moving):
            return super().slope(part, d)
        return add(d.scope.normalise(rule) * d(arg) for rule, arg in moving if rule)

    def signs(self, part: Atom, scope: Scope) -> Signs:
        enough = special_functions.SPECIAL[part.args[0]].positive(*map(Normal, part.args[1:]))
        return POSITIVE if enough is not None and scope.knows(enough) else ANY

    def axioms(self, present: set[Atom], scope: Scope) -> Iterator[Row]:
        for part in ordered(inner for inner in present if inner.kind == "call"):
            yield from (Row(1 - part.form), Row(1 + part.form)) if part.args[0] in ("sin", "cos") else ()

    def lifted(self, part: Atom, lift: Callable[[Form], Term]) -> Term:
        return terms.call(part.args[0], *map(lift, part.args[1:]))


def special(name: str, args: tuple[Form, ...], scope: Scope) -> Form:
    if any(arg.infinite for arg in args):
        raise Stuck(f"{name} is taken at infinity")
    if not (function := special_functions.SPECIAL.get(name)):
        raise Stuck(f"the function {name} is not known")
    args = tuple(map(cancel, args))
    if (value := function.reduced(args)) is not None:
        return scope.normalise(value)
    if not scope.satisfies(function.domain(*map(Normal, args))):
        raise Stuck(f"{name} is taken where it is not known to be smooth")
    return atom("call", name, *args).form
