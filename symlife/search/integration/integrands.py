"""The structure of an integrand: powers of forms, times an exponential."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from symlife import terms
from symlife.prover import algebra
from symlife.prover.lifting import Normal
from symlife.prover.one_variable.structure import MOST_DEGREE, exponentials
from symlife.prover.polynomials.factoring import cancel, exp, exponent_of, inverse
from symlife.prover.polynomials.forms import (
    ONE,
    ZERO,
    Atom,
    Form,
    Monomial,
    add,
    fresh_letter,
    multiply,
    number,
)
from symlife.prover.scope import Scope
from symlife.records import record
from symlife.terms import Term


def natural(form: Form) -> int | None:
    """Its value, if that is one of 0, 1, 2, ... and not too large to multiply out."""
    value = form.constant
    return int(value) if value is not None and value.denominator == 1 and 0 <= value <= MOST_DEGREE else None


def is_integer(form: Form) -> bool:
    return natural(form) is not None or natural(-form) is not None


class Variable(NamedTuple):
    """A variable of integration, and the way from a form in it to a term in the original variable."""

    atom: Atom
    scope: Scope
    written: Callable[[Form], Term] = Normal

    def growth(self, rate: Form) -> Term:
        return self.written(exp(rate * self.atom.form))

    def logarithm(self, line: Form) -> tuple[Variable, Form]:
        """The variable log(line), for a positive linear form, and this variable in terms of it."""
        new, (slope, start) = fresh_letter(), line.linear(self.atom) or (ONE, ZERO)
        value = algebra.log(line, self.scope)

        def written(form: Form) -> Term:
            return self.written(algebra.substitute(form, {new: value}, self.scope))

        return Variable(new, self.scope, written), (exp(new.form) - start) * inverse(slope)


@record
class PowerProduct:
    """coefficient · Π base^power · exp(exponent). Only the coefficient is free of the variable."""

    coefficient: Term
    powers: dict[Form, Form]
    exponent: Form = ZERO

    def times(self, other: PowerProduct) -> PowerProduct:
        powers = dict(self.powers)
        for base, power in other.powers.items():
            if -base in powers and is_integer(power):
                other = replace(other, coefficient=other.coefficient * (-1) ** abs(int(power.offset)))
                base = -base
            powers[base] = cancel(powers.get(base, ZERO) + power)
        kept = {base: power for base, power in powers.items() if power}
        return PowerProduct(self.coefficient * other.coefficient, kept, self.exponent + other.exponent)

    def without(self, base: Form) -> PowerProduct:
        return replace(self, powers={other: power for other, power in self.powers.items() if other != base})

    def merged(self) -> PowerProduct:
        """With bases under one power multiplied together, as 1 + t⁶ was before it was factored."""
        groups: dict[Form, list[Form]] = {}
        for base, power in self.powers.items():
            groups.setdefault(power, []).append(base)
        powers = {}
        for power, bases in groups.items():
            powers[multiply(base for base in bases if len(base.terms) > 1)] = power
            powers |= {base: power for base in bases if len(base.terms) == 1}
        return replace(self, powers={base: power for base, power in powers.items() if base != ONE})

    def term(self, variable: Variable) -> Term:
        factors = [variable.written(base) ** Normal(power) for base, power in self.powers.items()]
        return terms.Mul((self.coefficient, *factors, variable.written(exp(self.exponent))))

    def changed(self, old: Variable, value: Form, new: Variable) -> Iterator[PowerProduct]:
        """The same in a new variable, of which `value` gives the old one."""
        aside = old.scope.case().unchecked()  # the scope knows nothing of the new variable

        def put(form: Form) -> Form:
            return algebra.substitute(form, {old.atom: value}, aside)

        exponent = put(self.exponent)
        level = exponent.split(new.atom).get((), ZERO)
        shape, polynomial = PowerProduct(self.coefficient * Normal(exp(level)), {}, exponent - level), ONE
        for base, power in self.powers.items():
            base = put(base)
            if (count := natural(power)) is not None:
                polynomial *= base**count
            elif (rates := exponentials(base, new.atom)) and len(rates) == 1:
                ((rate, size),) = rates.items()
                shape = shape.times(
                    PowerProduct(Normal(size) ** Normal(power), {}, rate * power * new.atom.form)
                )
            else:
                shape = shape.times(PowerProduct(terms.ONE, {base: power}))
        return (shape.times(part) for part in shapes(polynomial, new.atom))


def shapes(form: Form, variable: Atom) -> list[PowerProduct]:
    return [_shape(monomial, size, variable) for monomial, size in form.split(variable).items()]


def _shape(monomial: Monomial, coefficient: Form, variable: Atom) -> PowerProduct:
    powers, exponents = [], []
    for inner, size in exponent_of(monomial).split(variable).items():
        if len(inner) == 1 and inner[0][0].kind == "log" and inner[0][1] == 1:
            powers.append((inner[0][0].args[0], size))
        else:
            exponents.append(Form({inner: ONE.offset}) * size)
    others = [
        (part.args[0] if part.kind == "base" else part.form, e) for part, e in monomial if part.kind != "exp"
    ]
    # Only a base under a whole power may have lost its sign, so those come last.
    powers += [(base, number(e)) for base, e in sorted(others, key=lambda pair: pair[1].denominator == 1)]
    shape = PowerProduct(Normal(coefficient), {}, add(exponents))
    for base, power in powers:
        shape = shape.times(PowerProduct(terms.ONE, {base: power}))
    return shape
