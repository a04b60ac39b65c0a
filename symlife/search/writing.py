"""A normal form as a textbook would write it: of several ways to group it, the shortest."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache

from symlife.deadline import tick
from symlife.kernel import recurrences, terms
from symlife.kernel.factoring import cancel, exp, exponent_of, factor, inverse, is_zero, reduced
from symlife.kernel.forms import (
    ONE,
    ZERO,
    Atom,
    Form,
    Monomial,
    Split,
    Stuck,
    Undefined,
    add,
    atom,
    multiply,
    term,
)
from symlife.kernel.inequations import NONPOSITIVE
from symlife.kernel.lifting import lift
from symlife.kernel.normalising import normalise
from symlife.kernel.scope import Scope
from symlife.kernel.terms import Num, Term
from symlife.search.numerals import Numerals, length, under_one_root
from symlife.theory.algebra import addends, coefficient, product

Powers = dict[Form, Form]  # each base with its exponent

_MOST_TERMS = 120  # beyond which no grouping is tried
_AGES, _TIMES = frozenset("xy"), frozenset("tnksu")


def written(form: Form, scope: Scope) -> Term:
    if form.infinite or len(form.terms) > _MOST_TERMS or any(part.kind == "primitive" for part in form.atoms):
        return lift(form)
    scope = scope.case().unchecked()
    numerals = Numerals()
    with suppress(Split, Stuck, Undefined):
        form = min(recurrences.aligned(form, scope), form, key=_calls)
        found = _Writer(scope, numerals).whole(plain_powers(numerals.gathered(form, scope)))
        if is_zero(normalise(found, scope) - form):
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


def _calls(form: Form) -> int:
    return sum(part.kind == "call" for part in form.atoms)


def cost(value: terms.Syntax) -> float:
    """About how much there is to read."""
    total = 0.0
    for part in terms.walk(value):
        match part:
            case Num(number):
                total += 0.3 if number == -1 else 0.7 + 0.2 * length(number)
            case terms.Add(parts):
                total += 0.4 * len(parts)
            case terms.Mul() | terms.Pow():
                total += 0.1
            case _:
                total += 1
    return total


def _awkwardness(value: Term) -> float:
    """(x + 2)/2 is preferred to x/2 + 1, and 1 − α to −(α − 1)."""
    size, factors = coefficient(value)
    bracket = size < 0 and any(isinstance(part, terms.Add) for part in factors)
    return cost(value) + 0.5 * isinstance(value, terms.Add) + 1.2 * bracket


def time_rank(value: Term) -> int:
    """0 for parameters alone, 1 with an age, and 2 with a duration."""
    names = {name.partition("#")[0] for name in terms.letters(value)}
    return 2 if names & _TIMES else 1 if names & _AGES else 0


def _is_transcendental(part: Atom, exponent: Fraction | int) -> bool:
    return part.kind in ("exp", "call", "floor") or exponent.denominator > 1


def _place(addend: Term, among_plain: bool) -> tuple[bool, int, float]:
    """θ + x + t + 2, but 1 + Dcˣ."""
    rank = time_rank(addend)
    if isinstance(addend, Num):
        rank = 3 if among_plain else -1
    return coefficient(addend)[0] < 0, rank, -cost(addend) if among_plain else cost(addend)


def _sum(parts: list[Term]) -> Term:
    parts = [inner for part in parts for inner in addends(part)]
    plain = all(
        isinstance(getattr(inner, "base", inner), terms.Var)
        and isinstance(getattr(inner, "exponent", terms.ONE), Num)
        for part in parts
        for inner in coefficient(part)[1]
    )
    return (
        terms.Add(tuple(sorted(parts, key=lambda part: _place(part, plain)))) if len(parts) > 1 else parts[0]
    )


def _factor_place(part: Term) -> tuple[int, int]:
    base = part.base if isinstance(part, terms.Pow) else part
    kinds = (Num, terms.Constant, terms.Var, terms.Add, terms.Mul, terms.Call)
    rank = next((index for index, kind in enumerate(kinds) if isinstance(base, kind)), len(kinds))
    if isinstance(part, terms.Pow) and not isinstance(part.exponent, Num):
        rank = 2 if rank < 3 else rank
    if isinstance(base, terms.Call) and base.name not in ("log", "exp"):
        rank += 1
    return rank, _place(part, True)[1]


class _Writer:
    def __init__(self, scope: Scope, numerals: Numerals) -> None:
        self.scope, self.numerals = scope, numerals
        self.term = cache(self._term)
        self._polynomial = cache(self._as_polynomial)

    def whole(self, form: Form) -> Term:
        """A probability of dying may read best as 1 less that of surviving."""
        options = [self.term(form)]
        if form.free and len(form.terms) > 2 and len(cancel(1 - form).terms) <= len(form.terms) + 1:
            options.append(_sum([terms.ONE, product([terms.MINUS_ONE, self.term(cancel(1 - form))])]))
        return min(options, key=_awkwardness)

    def _term(self, form: Form) -> Term:
        tick()
        if form.constant is not None:
            return self.numerals.term(form.constant)
        return min([*self._as_products(form), *self._as_sums(form)], key=_awkwardness)

    def _as_polynomial(self, form: Form) -> Term:
        """One that does not factor."""
        return min(self._as_sums(form), key=cost)

    def _as_sums(self, form: Form) -> Iterator[Term]:
        if len(form.terms) == 1:
            return
        yield _sum([self.term(single) for single in form])
        groupings = [
            self._grouped(form, {part for part in form.top if part.kind == kind}) for kind in ("call", "log")
        ]
        curved = {part for monomial in form.terms for part, e in monomial if _is_transcendental(part, e)}
        groupings.append(self._grouped(form, curved))
        if len(form.terms) <= 12:
            groupings += [self._grouped(form, {part}) for part in form.top[:6]]
        for groups in groupings:
            if 1 < len(groups) < len(form.terms):
                yield _sum([self.term(group) for group in groups])
        yield from self._as_logarithm(form)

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
            yield _sum([terms.log(self.term(cancel(exp(logs)))), self.term(form - logs)])
        if logs and (form == logs or all(part.kind != "exp" for part in form.top)):
            inner = self.term(cancel(exp(form)))
            yield from [terms.log(inner)] if form == logs or isinstance(inner, terms.Add) else ()

    def _as_products(self, form: Form) -> Iterator[Term]:
        size, pieces = factor(form)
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
                shifts += [-start * inverse(times)] if times in (ONE, -ONE) else []
                for shift in filter(None, dict.fromkeys(shifts)):
                    moved = {**others, piece * exp(-shift): times}
                    option = self._product(size, moved, start + shift * times)
                    if cost(option) < cost(best):
                        best, powers, exponent = option, moved, start + shift * times
        yield best
        if size < 0:
            for piece, times in powers.items():
                if len(piece.terms) > 1 and times == ONE:
                    others = {base: power for base, power in powers.items() if base != piece}
                    if not others or not self.scope.nonnegative(piece):
                        yield self._product(-size, {**others, -piece: times}, exponent)

    def _reads_backwards(self, piece: Form) -> bool:
        if len(piece.terms) == 1:
            return False
        if (signs := self.scope.sign(piece)) <= NONPOSITIVE or -1 not in signs:
            return signs <= NONPOSITIVE
        balance = sum(1 if size > 0 else -1 for size in piece.terms.values())
        return balance < 0 or (balance == 0 and piece.offset > 0)

    def _product(self, size: Fraction, powers: Powers, exponent: Form) -> Term:
        powers, exponent = _with_powers_of(exponent, powers)
        size, powers = under_one_root(*self.numerals.shortened(size, powers))
        groups: dict[Form, Powers] = {}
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
                flip = -1 if coefficient(self.term(power))[0] < 0 and quotient else 1
                inner = self._quotient({base: side * flip for base, side in bases.items()})
                factors.append(self._raised(inner, power * flip))
            else:
                factors += [self._raised(self._base(base), power * side) for base, side in bases.items()]
        if exponent:
            factors.append(terms.exp(self.term(exponent)))
        factors.sort(key=_factor_place)
        return product([Num(size), *factors])

    def _quotient(self, sides: Powers) -> Term:
        """(ω − x)/ω, or 1 − x/ω."""
        plain = product(self._raised(self._base(base), side) for base, side in sides.items())
        whole = multiply(base if side == ONE else inverse(base) for base, side in sides.items())
        return min([plain, *self._as_sums(whole)], key=cost) if len(whole.terms) == 2 else plain

    def _raised(self, base: Term, power: Form) -> Term:
        return base if power == ONE else terms.Pow(base, self.term(power))

    def _base(self, base: Form) -> Term:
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
            return terms.call(part.args[0], *map(self.term, part.args[1:]))
        return lift(base)


def _shared_power(base: Form, power: Form, powers: Powers) -> tuple[Form, ...]:
    """For a base of parameters, a whole power stays apart where the rest can join that of another base."""
    if power.constant is None and not any(part.args[0] in _AGES | _TIMES for part in base.free):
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
