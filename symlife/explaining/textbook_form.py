"""A normal form as a textbook would write it: of several ways to group it, the shortest."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache

from symlife import terms
from symlife.allowance import spend
from symlife.explaining.numerals import Numerals, is_long, under_one_root
from symlife.explaining.ordering import AGES, TIMES, awkwardness, cost, ordered_product, ordered_sum
from symlife.prover.toolkit import (
    NONPOSITIVE,
    ONE,
    ZERO,
    Atom,
    Factors,
    Form,
    Monomial,
    Scope,
    Split,
    Stuck,
    Undefined,
    add,
    algebra,
    atom,
    cancel,
    exp,
    exponent_of,
    factor,
    inverse,
    is_zero,
    lift,
    multiply,
    normalise,
    number,
    ordered,
    recurrences,
    reduced,
    term,
)
from symlife.search.integration.partial_fractions import partial_fractions
from symlife.terms import Num, Term
from symlife.theory.reading.algebra import addends, coefficient, product

Powers = dict[Form, Form]  # each base with its exponent

_MOST_TERMS = 120  # beyond which no grouping is tried
_FEW = 6
_MOST_GROUPINGS = 2
_MOST_SHIFTS = 2
_FEWEST_IN_A_SERIES = 5


def written(form: Form, scope: Scope) -> Term:
    if form.infinite or len(form.terms) > _MOST_TERMS or any(part.kind == "primitive" for part in form.atoms):
        return lift(form)
    scope = scope.case().unchecked()
    numerals = Numerals()
    with suppress(Split, Stuck, Undefined):
        form = min(recurrences.aligned(form, scope), form, key=_calls)
        plain, writer = plain_powers(numerals.gathered(form, scope)), _FormWriter(scope, numerals)
        found = writer.whole(plain)
        if (raised := _gammas_raised(plain, scope)) != plain and _size(raised) < _size(plain):
            found = writer.whole(raised)
        if is_zero(gap := normalise(found, scope) - form) or is_zero(recurrences.aligned(gap, scope)):
            return found
    return lift(form)


def plain_powers(form: Form) -> Form:
    """With x^(b/(b + 1)) · x^(1/(b + 1)) as x, in exponents too."""
    rebuilt = []
    for monomial, size in form.terms.items():
        powers, rest = _with_powers_of(exponent_of(monomial), {})
        factors = [exp(atom("log", base).form * power) for base, power in powers.items()]
        factors.append(exp(plain_powers(rest)))
        rebuilt.append(
            multiply(factors) * term(tuple(pair for pair in monomial if pair[0].kind != "exp"), size)
        )
    return reduced(add(rebuilt))


def _gammas_raised(form: Form, scope: Scope) -> Form:
    """With Γ(1 + 1/β) for Γ(1/β)/β, as it stands in the moments of a lifetime from birth."""
    calls = [part for part in form.top if part.kind == "call"]
    if not all(part.args[0] == "gamma" and part.args[1].free for part in calls):
        return form
    raised = {part: atom("call", "gamma", part.args[1] + 1).form * inverse(part.args[1]) for part in calls}
    return algebra.substitute(form, raised, scope)


def _size(form: Form) -> int:
    """A rough measure, which needs no writing."""
    return sum(map(len, form.terms))


def _calls(form: Form) -> int:
    return sum(part.kind == "call" for part in form.atoms)


def _is_transcendental(part: Atom, exponent: Fraction | int) -> bool:
    return part.kind in ("exp", "call", "floor") or exponent.denominator > 1


class _FormWriter:
    def __init__(self, scope: Scope, numerals: Numerals) -> None:
        self.scope, self.numerals = scope, numerals
        self.term = cache(self._term)
        self._sums, self._base = cache(lambda form: list(self._as_sums(form))), cache(self._as_base)

    def whole(self, form: Form) -> Term:
        """A probability of dying may read best as 1 less that of surviving."""
        options = [self.term(form)]
        if form.free and len(form.terms) > 2 and len((rest := cancel(1 - form)).terms) < len(form.terms):
            options.append(ordered_sum([terms.ONE, product([terms.MINUS_ONE, self.term(rest)])]))
        best = min(options, key=awkwardness)
        return next(
            (other for other in self._with_its_whole_part(form) if cost(other) + 1.5 < cost(best)), best
        )

    def _with_its_whole_part(self, form: Form) -> Iterator[Term]:
        """c + 1/(ω − x), which the normal form puts over one denominator."""
        others = [part for part in form.top if part.kind != "letter"]
        if len(form.terms) <= _FEW and [part.kind for part in others] == ["base"]:
            varying = [part for part in ordered(others[0].form.free) if part.args[0] in AGES | TIMES]
            if (
                varying
                and (parts := partial_fractions(form, varying[0]))
                and parts[0]
                and not parts[0].free & {*varying}
            ):
                yield ordered_sum([self.term(parts[0]), self.term(cancel(form - parts[0]))])

    def _term(self, form: Form) -> Term:
        spend()
        if form.constant is not None:
            return self.numerals.term(form.constant)
        if len(form.terms) == 1:
            ((monomial, size),) = form.terms.items()
            if not is_long(size) and all(
                part.kind == "letter" and e in range(1, _FEW) for part, e in monomial
            ):
                letters = [self._raised(self._base(part.form), number(e)) for part, e in monomial]
                return ordered_product(Num(size), letters)
        return min([*self._as_products(form), *self._sums(form)], key=awkwardness)

    def _polynomial(self, form: Form) -> Term:
        """One that does not factor."""
        return min(self._sums(form), key=cost)

    def _as_sums(self, form: Form) -> Iterator[Term]:
        if len(form.terms) == 1:
            return
        yield ordered_sum([self.term(single) for single in form])
        groupings = [
            self._grouped(form, {part for part in form.top if part.kind == kind}) for kind in ("call", "log")
        ]
        curved = {part for monomial in form.terms for part, e in monomial if _is_transcendental(part, e)}
        groupings.append(self._grouped(form, curved))
        if len(form.terms) <= 12:
            # Taking out the letter that most terms share is nearly always best.
            shared = {part: sum(part in dict(monomial) for monomial in form.terms) for part in form.top}
            common = sorted(
                (part for part in shared if 1 < shared[part] < len(form.terms)), key=shared.__getitem__
            )
            groupings += [self._grouped(form, {part}) for part in common[-_MOST_GROUPINGS:]]
        for groups in dict.fromkeys(map(tuple, groupings)):
            if 1 < len(groups) < len(form.terms):
                yield ordered_sum([self.term(group) for group in groups])
        yield from self._as_logarithm(form)
        yield from self._as_geometric_series(form)

    def _as_geometric_series(self, form: Form) -> Iterator[Term]:
        """The normal form divides (1 − r¹⁰)/(1 − r) out."""
        if len(form.terms) >= _FEWEST_IN_A_SERIES and len(form.top) == 1 and form.top[0].kind == "exp":
            low, next_lowest, *_ = sorted(dict(monomial).get(form.top[0], 0) for monomial in form.terms)
            below = 1 - term({form.top[0]: low - next_lowest})
            if len((above := form * below).terms) == 2:
                yield product([self._polynomial(above), self._polynomial(below) ** -1])

    def _grouped(self, form: Form, by: set[Atom]) -> list[Form]:
        groups: dict[Monomial, list[Form]] = {}
        for single in form:
            (monomial,) = single.terms
            key = tuple((part, e % 1 if part.kind == "base" else e) for part, e in monomial if part in by)
            groups.setdefault(tuple(pair for pair in key if pair[1]), []).append(single)
        return [add(group) for group in groups.values()]

    def _as_logarithm(self, form: Form) -> Iterator[Term]:
        """log a − log b as log(a/b), with or without the other terms inside."""
        logs = add(
            single
            for single in form
            for monomial, size in single.terms.items()
            if [(part.kind, e) for part, e in monomial] == [("log", 1)] and size in (1, -1)
        )
        if len(logs.terms) > 1 and form != logs:
            yield ordered_sum([terms.log(self.term(cancel(exp(logs)))), self.term(form - logs)])
        if logs and (form == logs or all(part.kind != "exp" for part in form.top)):
            inner = self.term(cancel(exp(form)))
            yield from [terms.log(inner)] if form == logs or isinstance(inner, terms.Add) else ()

    def _as_products(self, form: Form) -> Iterator[Term]:
        size, pieces = factor(form) if len(form.terms) > 1 else _factors_of_one_term(form)
        powers: Powers = {}
        exponent = ZERO
        for piece, count in pieces:
            if len(piece.terms) == 1 and piece.constant is None and piece.top[0].kind == "exp":
                exponent += piece.top[0].args[0] * count
                continue
            if count.denominator == 1 and self._reads_backwards(piece):
                piece, size = -piece, size * (-1) ** int(count % 2)
            powers[piece] = powers.get(piece, ZERO) + count
        powers, exponent = _with_powers_of(exponent, powers)
        best = self._product(size, powers, exponent)
        # A sum of exponentials can be divided through by any of them, as 1 − e⁻ᵗ is e⁻ᵗ(eᵗ − 1).
        for piece, times in list(powers.items()):
            if len(piece.terms) > 1:
                others = {base: power for base, power in powers.items() if base != piece}
                start = exponent
                shifts = [exponent_of(monomial) for monomial in piece.terms][:6]
                shifts += [-start * inverse(times)] if any(shifts) and times in (ONE, -ONE) else []
                divided = {shift: piece * exp(-shift) for shift in shifts if shift}
                sizes = {
                    shift: _size(form) + _size(exp(start + shift * times)) for shift, form in divided.items()
                }
                for shift in sorted(divided, key=sizes.__getitem__)[:_MOST_SHIFTS]:
                    if sizes[shift] > _size(piece) + _size(exp(start)) + 1:
                        break
                    moved = {**others, divided[shift]: times}
                    option = self._product(size, moved, start + shift * times)
                    if cost(option) < cost(best):
                        best, powers, exponent = option, moved, start + shift * times
        yield best
        yield from self._divided_through(size, powers, exponent)
        yield from self._rescaled(size, powers, exponent)
        if size < 0:
            for piece, times in powers.items():
                if times == ONE and min(piece.terms.values()) < 0 < max(piece.terms.values()):
                    others = {base: power for base, power in powers.items() if base != piece}
                    if not others or not self.scope.nonnegative(piece):
                        yield self._product(-size, {**others, -piece: times}, exponent)

    def _divided_through(self, size: Fraction, powers: Powers, exponent: Form) -> Iterator[Term]:
        """A quotient of sums of exponentials, with one of them taken out above and below."""
        sums = {
            piece: times for piece, times in powers.items() if any(part.kind == "exp" for part in piece.top)
        }
        if len(sums) == 2 and set(sums.values()) == {ONE, -ONE}:
            others = {base: power for base, power in powers.items() if base not in sums}
            bottom = next(piece for piece, times in sums.items() if times != ONE)
            for shift in list(filter(None, dict.fromkeys(map(exponent_of, bottom.terms))))[:_MOST_SHIFTS]:
                yield self._product(
                    size, others | {piece * exp(-shift): times for piece, times in sums.items()}, exponent
                )

    def _rescaled(self, size: Fraction, powers: Powers, exponent: Form) -> Iterator[Term]:
        """With numbers taken back into a bracket: A + Bcˣ in its own decimals, and (1 − t/90)^(1/6)."""
        roots = {base: power for base, power in powers.items() if base.constant and power.offset % 1}
        for piece, times in powers.items():
            others = {base: power for base, power in powers.items() if base != piece}
            if times == ONE and len(piece.terms) > 1 and any(map(is_long, piece.terms.values())):
                yield self._product(Fraction(1), {**others, piece * size: ONE}, exponent)
            elif roots and times.constant and times.offset % 1 and piece.free and piece.offset > 0:
                outside = [*roots.items(), (number(piece.offset), times)]
                if scale := multiply(algebra.power(*pair, self.scope) for pair in outside).constant:
                    kept = {base: power for base, power in others.items() if base not in roots}
                    yield self._product(size * scale, {**kept, piece * (1 / piece.offset): times}, exponent)

    def _reads_backwards(self, piece: Form) -> bool:
        if len(piece.terms) == 1:
            return False
        if (signs := self.scope.sign(piece)) <= NONPOSITIVE or -1 not in signs:
            return signs <= NONPOSITIVE
        balance = sum(1 if size > 0 else -1 for size in piece.terms.values())
        return balance < 0 or (balance == 0 and piece.offset > 0)

    def _product(self, size: Fraction, powers: Powers, exponent: Form) -> Term:
        powers, exponent = _with_powers_of(exponent, powers)
        size, powers = self.numerals.shortened(size, powers)
        powers, groups = under_one_root(powers), dict[Form, Powers]()
        for base, power in powers.items():
            if base.constant and power.constant == Fraction(1, 2) and size.denominator % base.offset == 0:
                size, power = size * base.offset, -power  # √2/2 is 1/√2
            for part in _shared_power(base, power, powers):
                key, side = (-part, -ONE) if -part in groups else (part, ONE)
                if part:
                    groups.setdefault(key, {})[base] = side
        factors: list[Term] = []
        for power, bases in groups.items():
            quotient = len(set(bases.values())) > 1
            whole = power.constant is not None and power.offset.denominator == 1
            alone = quotient and len(groups) == 1 and abs(power.offset) > 1 and not exponent
            if len(bases) > 1 and (alone or not whole):
                falls = all(coefficient(part)[0] < 0 for part in addends(self.term(power)))
                flip = -1 if falls and quotient else 1
                inner = self._quotient({base: side * flip for base, side in bases.items()})
                factors.append(self._raised(inner, power * flip))
            else:
                factors += [self._raised(self._base(base), power * side) for base, side in bases.items()]
        if exponent:
            factors.append(terms.exp(self.term(exponent)))
        return ordered_product(Num(size), factors)

    def _quotient(self, sides: Powers) -> Term:
        """(ω − x)/ω, or 1 − x/ω."""
        plain = product(self._raised(self._base(base), side) for base, side in sides.items())
        whole = multiply(base if side == ONE else inverse(base) for base, side in sides.items())
        return min([plain, *self._sums(whole)], key=cost) if len(whole.terms) == 2 else plain

    def _raised(self, base: Term, power: Form) -> Term:
        return base if power == ONE else terms.Pow(base, self.term(power))

    def _argument(self, form: Form) -> Term:
        """1 + 1/β, where elsewhere (β + 1)/β may do."""
        return self._polynomial(form) if form.offset and len(form.terms) == 2 else self.term(form)

    def _as_base(self, base: Form) -> Term:
        if base.constant is not None:
            return Num(base.constant)
        if len(base.terms) > 1:
            return self._polynomial(base)
        part = base.top[0]
        if base != part.form:
            return self.term(base)
        if part.kind in ("log", "floor"):
            inner = part.args[0]
            return terms.call(part.kind, self._base(inner) if part.kind == "log" else self.term(inner))
        if part.kind == "call":
            return terms.call(part.args[0], *map(self._argument, part.args[1:]))
        return lift(base)


def _factors_of_one_term(form: Form) -> tuple[Fraction, Factors]:
    ((monomial, size),) = form.terms.items()
    if any(part.kind == "base" for part, _ in monomial):
        return factor(form)
    return size, [(part.form, count) for part, count in monomial]


def _shared_power(base: Form, power: Form, powers: Powers) -> tuple[Form, ...]:
    """For a base of parameters, a whole power stays apart where the rest can join that of another base."""
    if power.constant is None and not any(part.args[0] in AGES | TIMES for part in base.free):
        for other in (side * other for other in powers.values() for side in (1, -1)):
            gap = cancel(power - other)
            simpler = (len(other.terms), len(repr(other))) < (len(power.terms), len(repr(power)))
            if gap.constant and gap.offset.denominator == 1 and simpler:
                return other, gap
    return (power,)


def _with_powers_of(exponent: Form, powers: Powers) -> tuple[Powers, Form]:
    """Move each multiple of a logarithm out of the exponent, as a power."""
    powers, rest = dict(powers), []
    squared = {part for monomial in exponent.terms for part, e in monomial if e > 1}
    for monomial, size in exponent.terms.items():
        logs = [part for part, e in monomial if part.kind == "log" and e == 1 and part not in squared]
        if logs and all(part.kind != "exp" for part, _ in monomial):
            base = max(logs, key=lambda part: len(part.within)).args[0]
            others = term(
                tuple(pair for pair in monomial if pair[0].args[:1] != (base,) or pair[0].kind != "log"), size
            )
            powers[base] = powers.get(base, ZERO) + others
        else:
            rest.append(term(monomial, size))
    return {base: value for base, power in powers.items() if (value := cancel(power))}, add(rest)
