"""Limits of elementary and special functions, by their leading terms.

Let w be the variable itself at ∞, and 1/|variable − point| at a finite point. A form's size is
(c + o(1))·exp(scale), where the scale adds up multiples of log w, log log w, ... and of monomials that
tend to ±∞. Where leading terms cancel and no rule below tells what is left, the answer is `Stuck`.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from symlife.allowance import spend
from symlife.prover import algebra
from symlife.prover.calculus import asymptotes
from symlife.prover.kinds import Differential
from symlife.prover.polynomials.factoring import cancel, exp, factor, inverse
from symlife.prover.polynomials.forms import (
    INFINITE,
    ONE,
    ZERO,
    Atom,
    Form,
    Monomial,
    Stuck,
    Undefined,
    add,
    number,
)
from symlife.prover.scope import Scope
from symlife.records import record

Scale = dict["int | Monomial", Form]  # the key n stands for the n-fold logarithm of w

_MOST_DERIVATIVES = 6


class _Size(NamedTuple):
    lead: Form | None  # None if it swings, and so is only known to be bounded
    scale: Scale

    def times(self, other: _Size) -> _Size:
        lead = None if self.lead is None or other.lead is None else self.lead * other.lead
        return _Size(lead, _sum((self.scale, ONE), (other.scale, ONE)))


class _Cancels(Stuck):
    """The largest terms add up to 0."""


def limit(form: Form, variable: Atom, point: Form, side: int, scope: Scope) -> Form:
    """The limit from above (side 1) or below (−1), of a form that is defined on that side."""
    try:
        return _Approach(variable, point, side, scope).limit(form)
    except Undefined as error:
        raise Stuck("this limit is beyond the method") from error


def _sum(*multiples: tuple[Scale, Form]) -> Scale:
    total: Scale = {}
    for scale, times in multiples:
        for key, coefficient in scale.items():
            total[key] = total.get(key, ZERO) + coefficient * times
    return {key: value for key, coefficient in total.items() if (value := cancel(coefficient))}


@record
class _Approach:
    variable: Atom
    point: Form
    side: int
    scope: Scope
    derivatives: int = 0

    def limit(self, form: Form) -> Form:
        try:
            level, scale = self._additive(form)
            trend = self._trend(scale)
        except _Cancels:
            lead, scale = self._exact_size(form)
            if (trend := self._trend(scale)) <= 0:
                return ZERO if trend else lead
            trend = 1 if self.scope.decide(lead) else -1
        return INFINITE * trend if trend else level

    def _additive(self, form: Form) -> tuple[Form, Scale]:
        """form = level + scale + o(1)."""
        levels, scales = [], []
        for monomial, coefficient in form.split(self.variable).items():
            if (inner := self._logarithm_of(monomial)) is not None:
                lead, scale = self._exact_size(inner)
                levels.append(algebra.log(lead, self.scope) * coefficient)
                scales.append((scale, coefficient))
                continue
            size = self._monomial(monomial)
            if (trend := self._trend(size.scale)) < 0:
                continue
            if trend or size.lead is None:
                scales.append(({monomial: ONE}, coefficient))
            else:
                levels.append(size.lead * coefficient)
        return add(levels), _sum(*scales)

    def _logarithm_of(self, monomial: Monomial) -> Form | None:
        """The z of log z, or of ψ(z) = log z + o(1) as z grows."""
        if len(monomial) != 1 or monomial[0][1] != 1:
            return None
        part = monomial[0][0]
        is_digamma = part.args[:2] == ("polygamma", ZERO) and self.limit(part.args[-1]) == INFINITE
        return part.args[-1] if part.kind == "log" or is_digamma else None

    def _trend(self, scale: Scale) -> int:
        """Whether the scale tends to −∞, is 0, or tends to ∞."""
        if not (size := self._scale_size(scale)):
            return 0
        return 1 if self.scope.decide(size[0]) else -1

    def _scale_size(self, scale: Scale) -> tuple[Form, Scale] | None:
        sizes = {
            key: _Size(ONE, {key + 1: ONE}) if isinstance(key, int) else self._monomial(key) for key in scale
        }
        if all(isinstance(key, int) for key in scale):
            first = next((key for key in sorted(scale) if not self.scope.vanishes(scale[key])), None)
            return None if first is None else (scale[first], sizes[first].scale)
        return self._largest([(scale[key], size) for key, size in sizes.items()])

    def _largest(self, multiples: list[tuple[Form, _Size]]) -> tuple[Form, Scale] | None:
        """The size of a sum, with a lead that is not 0. None if every coefficient is 0."""
        spend()
        if not multiples:
            return None
        top = multiples[:1]
        for pair in multiples[1:]:
            order = self._trend(_sum((pair[1].scale, ONE), (top[0][1].scale, -ONE)))
            top = [pair] if order > 0 else top if order < 0 else [*top, pair]
        if all(self.scope.vanishes(coefficient) for coefficient, _ in top):
            return self._largest([pair for pair in multiples if pair not in top])
        leads = [coefficient * size.lead for coefficient, size in top if size.lead is not None]
        if len(leads) < len(top):
            raise Stuck("the largest term swings")
        if self.scope.vanishes(lead := cancel(add(leads))):
            raise _Cancels("the largest terms of a limit cancel")
        return lead, top[0][1].scale

    def _leading(self, form: Form) -> tuple[Form, Scale] | None:
        parts = form.split(self.variable).items()
        return self._largest([(coefficient, self._monomial(monomial)) for monomial, coefficient in parts])

    def _exact_size(self, form: Form) -> tuple[Form, Scale]:
        """A size whose lead is not 0."""
        try:
            if size := self._leading(form):
                return size
            raise Stuck("a factor of a limit is 0")
        except _Cancels:
            constant, pieces = factor(form)
        if len(pieces) == 1 and pieces[0][1] == 1:
            if (other := self._conjugate(form)) is None:
                return self._by_derivative(form)
            constant, pieces = Fraction(1), [(form * other, 1), (other, -1)]
        lead, scale = self._product(self._power(piece, number(count)) for piece, count in pieces)
        assert lead is not None
        return lead * constant, scale

    def _conjugate(self, form: Form) -> Form | None:
        """a − b√r, for a + b√r. Their product has no √r, and where one cancels the other need not."""
        for part in form.top:
            powers = {monomial: dict(monomial).get(part, 0) for monomial in form.terms}
            if (
                part.has(self.variable)
                and part.kind != "exp"
                and {1, 2} == {e.denominator for e in powers.values()}
            ):
                other = Form({m: c if powers[m].denominator == 1 else -c for m, c in form.terms.items()})
                with suppress(_Cancels):
                    self._leading(other)
                    return other
        return None

    def _by_derivative(self, form: Form) -> tuple[Form, Scale]:
        """If df/dw ~ c wᵏ⁻¹ then f ~ c wᵏ/k, provided that k > 0 or that f tends to 0."""
        if self.derivatives >= _MOST_DERIVATIVES:
            raise Stuck("this limit is beyond the method")
        try:
            level, scale = self._additive(form)
            if size := self._scale_size(scale):
                return size
            if not self.scope.vanishes(level):
                return level, {}
            dies_out = True
        except _Cancels:
            dies_out = False
        slope = Differential(self.variable, self.scope.unchecked())(form)
        lead, scale = replace(self, derivatives=self.derivatives + 1)._exact_size(slope)
        direction, degree = (algebra.rank(self.point), 1) if self.point.infinite else (-self.side, -1)
        order = scale.get(1, ZERO) + degree
        if set(scale) - {1} or self.scope.vanishes(order) or not (dies_out or self.scope.decide(order)):
            raise Stuck("this limit is beyond the method")
        return lead * direction * inverse(order), {1: order}

    def _product(self, sizes: Iterable[_Size]) -> _Size:
        return reduce(_Size.times, sizes, _Size(ONE, {}))

    def _power(self, base: Form, exponent: Form) -> _Size:
        lead, scale = self._exact_size(base)
        return _Size(algebra.power(lead, exponent, self.scope), _sum((scale, exponent)))

    def _exp(self, exponent: Form) -> _Size:
        try:
            level, scale = self._additive(exponent)
            self._trend(scale)
        except _Cancels:
            if (level := self.limit(exponent)).infinite:
                raise
            return _Size(exp(level), {})
        bounded = {
            key: coefficient
            for key, coefficient in scale.items()
            if not isinstance(key, int) and not self._trend(self._monomial(key).scale)
        }
        swinging = {key: coefficient for key, coefficient in scale.items() if key not in bounded}
        return _Size(None if bounded else exp(level), swinging)

    def _monomial(self, monomial: Monomial) -> _Size:
        exponent = add(part.args[0] * count for part, count in monomial if part.kind == "exp")
        sizes = [self._exp(exponent)] if exponent else []
        for part, count in monomial:
            if part.kind == "base":
                sizes.append(self._power(part.args[0], number(count)))
            elif part.kind != "exp":
                lead, scale = self._atom(part)
                if count == 1 or (lead is None and isinstance(count, int) and count > 0):
                    sizes.append(_Size(lead, _sum((scale, number(count)))))
                else:
                    sizes.append(self._power(part.form, number(count)))
        return self._product(sizes)

    def _atom(self, part: Atom) -> _Size:
        if part is self.variable:
            if self.point.infinite:
                return _Size(number(algebra.rank(self.point)), {1: ONE})
            return (
                _Size(number(self.side), {1: -ONE})
                if self.scope.vanishes(self.point)
                else _Size(self.point, {})
            )
        if part.kind == "log":
            return self._log(part.args[0])
        if part.kind != "call" or any(self.variable in fixed.atoms for fixed in part.args[1:-1]):
            raise Stuck("this limit is beyond the method")
        name, *parameters, argument = part.args
        end = self.limit(argument)
        if end.infinite and name in ("sin", "cos"):
            return _Size(None, {})
        if (rule := asymptotes.asymptote(name, tuple(parameters), argument, end, self.scope)) is None:
            return _Size(algebra.call(name, (*parameters, end), self.scope), {})
        sizes = [_Size(rule.coefficient, {}), self._exp(rule.exponent)]
        sizes += [self._power(rule.base, rule.power)] if rule.power else []
        return self._product([*sizes, self._log(rule.base)] if rule.logarithmic else sizes)

    def _log(self, argument: Form) -> _Size:
        lead, scale = self._exact_size(argument)
        return _Size(*(self._scale_size(scale) or (algebra.log(lead, self.scope), {})))
