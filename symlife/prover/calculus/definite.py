"""Definite integrals and sums. The range is cut wherever the body changes its formula."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from symlife.prover import algebra
from symlife.prover.calculus import euler_integrals, indefinite, leading_terms, limits, primitives
from symlife.prover.kinds import is_opaque, kind
from symlife.prover.polynomials.factoring import cancel, inverse, is_zero
from symlife.prover.polynomials.forms import (
    INFINITE,
    ONE,
    ZERO,
    Atom,
    Form,
    Split,
    Stuck,
    Undefined,
    add,
    atom,
    fresh_letter,
    number,
    term,
)
from symlife.prover.polynomials.sign_sets import ANY, POSITIVE, Signs
from symlife.prover.scope import Scope
from symlife.records import record

Body = Callable[[Form, "Scope"], Form]

_FEW = 8  # terms, which are never worth a formula
_INTEGRABLE = Fraction(15, 16)  # the order of a pole that is still let through
_MOST_CUTS = 40


def extended_sum(forms: list[Form]) -> Form:
    ends = {form for form in forms if form.infinite}
    if len(ends) > 1:
        raise Undefined("∞ − ∞ has no value")
    return ends.pop() if ends else add(forms)


def integral(body: Body, lower: Form, upper: Form, scope: Scope) -> Form:
    if lower.infinite or upper.infinite:
        forward = algebra.at_most(lower, upper, scope)
    else:
        forward = not scope.nonnegative(lower - upper) and scope.decide(upper - lower)
    whole = _Range(body, fresh_letter(), discrete=False)
    return whole.over(lower, upper, scope) if forward else -whole.over(upper, lower, scope)


def summation(body: Body, lower: Form, upper: Form, scope: Scope) -> Form:
    if lower.infinite or upper == -INFINITE:
        raise Stuck("a sum starts at infinity")
    upper = upper if upper.infinite else algebra.floor(upper, scope)
    return _Range(body, fresh_letter(), discrete=True).over(-algebra.floor(-lower, scope), upper, scope)


@record
class _Range:
    body: Body
    variable: Atom
    discrete: bool
    known: tuple[tuple[Form, Signs], ...] = ()  # on this piece of the range
    nesting: int = 0  # how often it was already cut into years

    def over(self, lower: Form, upper: Form, scope: Scope) -> Form:
        if lower.infinite or upper.infinite:
            return ZERO if lower == upper else self._piecewise(lower, upper, scope)
        width = upper - lower + int(self.discrete)
        if is_zero(width) or scope.nonnegative(-width) or not scope.decide(width):
            return ZERO
        count = width.constant
        if self.discrete and count is not None and count <= indefinite.most_terms(scope):
            if count > _FEW and (series := self._series(lower, upper, scope)) is not None:
                return series
            return extended_sum([self.body(lower + k, scope) for k in range(int(count))])
        try:
            return self._piecewise(lower, upper, scope)
        except Undefined:
            if scope.holds(width, POSITIVE):
                raise
            return ZERO

    def _inside(self, lower: Form, upper: Form, scope: Scope) -> Scope:
        inside = scope.over(self.variable, lower, upper, self.discrete)
        for form, allowed in self.known:
            inside.assume(form, allowed)
        return inside

    def _series(self, lower: Form, upper: Form, scope: Scope) -> Form | None:
        """A geometric series or the like, which is shorter summed than written out."""
        with suppress(Split, Stuck, Undefined):
            inside = self._inside(lower, upper, scope)
            form = self.body(self.variable.form, inside)
            varying = [part for part in form.atoms if part.has(self.variable)]
            if not form.infinite and all(part.kind in ("letter", "exp") for part in varying):
                return self._between(form, lower, upper, inside, scope)
        return None

    def _piecewise(self, lower: Form, upper: Form, scope: Scope) -> Form:
        inside = self._inside(lower, upper, scope)
        try:
            form = self.body(self.variable.form, inside)
            if form.infinite:
                raise Stuck("an infinite quantity is integrated or summed")
            return self._between(form, lower, upper, inside, scope)
        except Split as split:
            if self.variable not in split.form.atoms:
                raise
            cause = split
        line = cause.form.linear(self.variable)
        last = max((end.value.offset for end in scope.ends.values()), default=None)
        if (
            not line
            and self.discrete
            and upper.infinite
            and last
            and lower.constant is not None
            and lower.offset <= last
        ):
            cut = number(math.floor(last))  # the terms up to the end of a table are taken one by one
            return extended_sum([self.over(lower, cut, scope), self.over(cut + 1, upper, scope)])
        if not line or len(self.known) > _MOST_CUTS:
            raise Stuck("the range cannot be cut where the formula changes")
        if scope.vanishes(line[0]):
            raise Stuck("the place where the formula changes does not move")
        if cause.wanted is None:
            return self._by_years(*line, lower, upper, scope)
        return self._cut(cause.form, cause.wanted, line, lower, upper, scope)

    def _between(self, form: Form, lower: Form, upper: Form, inside: Scope, scope: Scope) -> Form:
        scope.record.integrated.add(self.variable)
        complete = not self.discrete and not lower and upper == INFINITE
        if complete and (value := euler_integrals.integral(form, self.variable, inside)) is not None:
            return value
        try:
            found = primitives.primitive(form, self.variable, self.discrete, inside)
            after = upper if upper.infinite else upper + int(self.discrete)
            for end, side in (lower, 1), (upper, -1):
                self._check_end(found, end, side, scope)
            first = limits.limit(found, self.variable, lower, 1, scope)
            value = extended_sum([limits.limit(found, self.variable, after, -1, scope), -first])
        except Undefined as error:  # the method failed, which does not show that the term has no value
            raise Stuck("an integral or a sum has no value at one of its ends") from error
        if (
            value.infinite
            and not (upper.infinite or lower.infinite)
            and not scope.holds(upper - lower, POSITIVE)
        ):
            raise Stuck("the range is empty in this case")
        return value

    def _check_end(self, found: Form, end: Form, side: int, scope: Scope) -> None:
        """An integral with no closed form must converge at an end."""
        for part in found.top if not end.infinite and not self.discrete else ():
            if part.kind == "primitive" and part.has(self.variable):
                body = indefinite.opened(part.args[1], {part.args[0]: part.args[3]}, scope)
                weights = [_plain(single, self.variable) for single in body]
                poles = [w for w in weights if limits.limit(w, self.variable, end, side, scope).infinite]
                room = term({atom("base", (self.variable.form - end) * side): _INTEGRABLE})
                if any(leading_terms.limit(w * room, self.variable, end, side, scope) for w in poles):
                    raise Stuck("an integral is not known to converge")

    def _cut(
        self, form: Form, wanted: Signs, line: tuple[Form, Form], lower: Form, upper: Form, scope: Scope
    ) -> Form:
        slope, start = line
        rising = 1 if scope.decide(slope) else -1
        root = cancel(-start * inverse(slope))
        scope.used("splitting the range")
        if not self.discrete:
            pieces = [(lower, root, Signs({-rising})), (root, upper, Signs({rising}))]
        else:
            first, last = -algebra.floor(-root, scope), algebra.floor(root, scope)
            below, above = (
                wanted if -rising in wanted else ANY - wanted,
                wanted if rising in wanted else ANY - wanted,
            )
            pieces = [(lower, last if 0 in below else first - 1, below - {rising})]
            if 0 not in below and 0 not in above:
                pieces.append((first, last, Signs({0})))
            pieces.append((first if 0 in above and 0 not in below else last + 1, upper, above - {-rising}))
        values = []
        for start, end, allowed in pieces:
            start, end = algebra.call("max", (lower, start), scope), algebra.call("min", (upper, end), scope)
            if self.discrete or algebra.at_most(start, end, scope):
                values.append(replace(self, known=(*self.known, (form, allowed))).over(start, end, scope))
        return extended_sum(values)

    def _by_years(self, slope: Form, start: Form, lower: Form, upper: Form, scope: Scope) -> Form:
        """Where the body turns on the whole part of slope·t + start: a sum over years, of each year."""
        if not self.discrete and scope.positive(-slope):  # the years are the same, but for their ends
            slope, start = -slope, -start
        length = inverse(slope)
        if (
            self.nesting > 1
            or lower.infinite
            or not scope.positive(slope)
            or (self.discrete and not scope.is_whole(length))
        ):
            raise Stuck("the range cannot be cut into years")
        scope.used("summing over the years of age")
        # Years are counted from `origin`. For a sum that has to be one of its own indices.
        origin, counter = ZERO if self.discrete else -start * length, fresh_letter()

        def part_of(year: Form, until: Form, inside: Scope) -> Form:
            """From the start of the year up to, but not at, `until` after it."""

            def shifted(offset: Form, innermost: Scope) -> Form:
                form = self.body(origin + year * length + offset, innermost)
                if (
                    upper.infinite
                    and counter in year.atoms
                    and not all(_fades(one, counter, innermost) for one in form)
                ):
                    raise Stuck("the terms do not tend to 0, so they cannot be taken a year at a time")
                return form

            return _Range(shifted, fresh_letter(), self.discrete, nesting=self.nesting + 1).over(
                ZERO, until - int(self.discrete), inside
            )

        first = algebra.floor((lower - origin) * slope, scope)
        values = [-part_of(first, lower - origin - first * length, scope)]
        last = upper
        if not upper.infinite:
            after = upper + int(self.discrete) - origin
            last = algebra.floor(after * slope, scope) - ONE
            values.append(part_of(last + 1, after - (last + 1) * length, scope))
        years = _Range(
            lambda year, inside: part_of(year, length, inside), counter, True, nesting=self.nesting + 1
        )
        return extended_sum([*values, years.over(first, last, scope)])


def _fades(single: Form, variable: Atom, scope: Scope) -> bool:
    if any(
        part.modelled and not kind(part).jumps(part, scope) and part.has(variable) for part in single.atoms
    ):
        return True  # if it did not, the sum over the years would not be taken to converge
    return limits.limit(single, variable, INFINITE, -1, scope) == ZERO


def _plain(single: Form, variable: Atom) -> Form:
    """One term without the factors that are an unknown function of the variable, which are bounded."""
    ((monomial, c),) = single.terms.items()
    return Form({tuple(pair for pair in monomial if not is_opaque(pair[0].form, variable)): c})
