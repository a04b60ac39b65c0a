"""A function of one variable, cut into the ranges on which one smooth formula holds."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from symlife.prover import algebra
from symlife.prover.calculus import derivatives, limits
from symlife.prover.normalising import normalise
from symlife.prover.one_variable.roots import roots
from symlife.prover.polynomials.factoring import cancel, exp, exponent_of, inverse
from symlife.prover.polynomials.forms import INFINITE, ZERO, Atom, Form, Split, Stuck, letter
from symlife.prover.polynomials.sign_sets import POSITIVE
from symlife.prover.scope import Scope
from symlife.records import record
from symlife.terms import Term, Var

_MOST_PIECES = 24


@record
class Smooth:
    """A form that is smooth strictly between two ends. `scope` knows nothing of the variable."""

    form: Form
    variable: Atom
    lower: Form
    upper: Form
    scope: Scope

    @property
    def inside(self) -> Scope:
        return self.scope.over(self.variable, self.lower, self.upper)

    @property
    def first(self) -> Form:
        return limits.limit(self.form, self.variable, self.lower, 1, self.scope)

    @property
    def last(self) -> Form:
        return limits.limit(self.form, self.variable, self.upper, -1, self.scope)

    @property
    def slope(self) -> Smooth:
        return self.of(cancel(derivatives.derivative(self.form, self.variable, self.inside)))

    @property
    def core(self) -> Smooth:
        """A form of the same sign, with no factor whose sign is settled and no exponential that grows."""
        form, signs = self.inside.drop_signed_factors(self.form, POSITIVE)
        exponents = list(dict.fromkeys(exponent_of(monomial) for monomial in form.split(self.variable)))
        largest = exponents[0]
        for exponent in exponents[1:] if self.upper.infinite else ():
            with suppress(Split, Stuck):
                largest = exponent if self.of(exponent - largest).last == INFINITE else largest
        return self.of(form * min(signs) * exp(-largest))

    def of(self, form: Form) -> Smooth:
        return Smooth(form, self.variable, self.lower, self.upper, self.scope)

    def at(self, point: Form) -> Form:
        return limits.limit(self.form, self.variable, point, 1, self.scope)

    def contains(self, point: Form) -> bool:
        above = self.scope.holds(point - self.lower, POSITIVE)
        return above and (self.upper.infinite or self.scope.holds(self.upper - point, POSITIVE))


def pieces(function: Term, variable: Var, lower: Form, upper: Form, scope: Scope) -> list[Smooth]:
    found = list(islice(successive(function, variable, lower, upper, scope), _MOST_PIECES + 1))
    if len(found) > _MOST_PIECES:
        raise Stuck("the formula changes too often")
    return found


def successive(function: Term, variable: Var, lower: Form, upper: Form, scope: Scope) -> Iterator[Smooth]:
    """The pieces from left to right, which may never end. Raises `Split` only on the other letters."""
    t, ends = letter(variable.name), [upper]
    while ends:
        piece = Smooth(ZERO, t, lower, ends[-1], scope)
        try:
            form = normalise(function, piece.inside)
        except Split as split:
            if t not in split.form.atoms:
                raise
            ends.append(_cut(split, piece))
        else:
            yield piece.of(form)
            lower = ends.pop()


def _cut(split: Split, piece: Smooth) -> Form:
    """Where the form changes its sign, or first changes its whole part."""
    line, scope = split.form.linear(piece.variable), piece.scope
    if line and not scope.vanishes(line[0]) and (split.wanted or scope.positive(line[0])):
        level = ZERO if split.wanted else algebra.floor(line[0] * piece.lower + line[1], scope) + 1
        if piece.contains(cut := cancel((level - line[1]) * inverse(line[0]))):
            return cut
    for cut in (split.wanted and not line and roots(split.form, piece.variable, piece.inside)) or ():
        if piece.contains(cut):
            return cut
    raise Stuck("the place where the formula changes was not found")
