"""Forms as rational functions of their atoms: factors, inverses, exponentials, and the test for 0."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx, fmpz

from symlife.allowance import remembered, spend
from symlife.prover.polynomials.forms import (
    ONE,
    Atom,
    Form,
    Monomial,
    Rational,
    Undefined,
    add,
    atom,
    multiply,
    number,
    ordered,
    term,
)

Factors = list[tuple[Form, Rational]]

_MOST_BITS = 40_000  # in a coefficient
_MOST_SIZE = 60_000  # of a polynomial in several atoms: its terms times its degrees


class _Ring:
    """Polynomials in one generator for each atom, of which all its powers are whole powers."""

    def __init__(self, forms: Sequence[Form]) -> None:
        powers: dict[Atom, list[Rational]] = {}
        for form in forms:
            for monomial in form.terms:
                for part, exponent in monomial:
                    powers.setdefault(part, []).append(exponent)
        for part, exponents in powers.items():  # x² − 1 has factors worth knowing, and c¹⁰ − 1 has not
            exponents += [1] if part.kind != "exp" and max(exponents) <= 4 else []
        self.units = {part: common_measure(powers[part]) for part in ordered(powers)}
        degrees = [max(powers[part]) / unit for part, unit in self.units.items()]
        count, bits = max(len(form.terms) for form in forms), max(form.bits for form in forms)
        # A call into FLINT cannot be interrupted, so it is only made where it is quick.
        self.small = (
            max(degrees, default=0) <= 150 and len(degrees) <= 40 and count <= 1500 and bits <= _MOST_BITS
        )
        self.small &= len(degrees) < 2 or sum(degrees) * count * (1 + bits // 1000) <= _MOST_SIZE
        spend(count // 8)

    def polynomial(self, form: Form) -> Any:
        terms = {}
        for monomial, c in form.terms.items():
            powers = dict(monomial)
            degrees = tuple(int(powers.get(part, 0) / unit) for part, unit in self.units.items())
            terms[degrees] = fmpq(c.numerator, c.denominator)
        return fmpq_mpoly_ctx.get(("z", len(self.units))).from_dict(terms)

    def form(self, polynomial: Any) -> Form:
        return add(
            term(
                {part: unit * int(n) for (part, unit), n in zip(self.units.items(), degrees, strict=True)},
                Fraction(int(c.p), int(c.q)),
            )
            for degrees, c in polynomial.to_dict().items()
        )


def common_measure(values: Sequence[Rational]) -> Fraction:
    return Fraction(math.gcd(*(v.numerator for v in values)), math.lcm(*(v.denominator for v in values)))


@remembered(20_000)
def primitive_part(form: Form) -> tuple[Fraction, Form]:
    """A number, and the form divided by it: whole coprime coefficients, the last of them positive."""
    form = form.in_order
    scale = common_measure(list(form.terms.values()))
    if next(reversed(form.terms.values())) < 0:
        scale = -scale
    return scale, form if scale == 1 else form * (1 / scale)


def _content(form: Form) -> tuple[dict[Atom, Rational], Form]:
    """The lowest power of each atom, and the polynomial that is left without them."""
    rows = [dict(monomial) for monomial in form.terms]
    lowest = {part: e for part in form.top if (e := min(row.get(part, 0) for row in rows))}
    if not lowest:
        return lowest, form
    return lowest, _times(form, {part: -e for part, e in lowest.items()})


def _times(form: Form, powers: Mapping[Atom, Rational]) -> Form:
    rows = ((dict(monomial), c) for monomial, c in form.terms.items())
    return add(term(row | {part: row.get(part, 0) + e for part, e in powers.items()}, c) for row, c in rows)


def fraction(form: Form) -> tuple[Form, dict[Atom, int]]:
    """The numerator, and the power of each polynomial in the denominator."""
    below: dict[Atom, int] = {}
    for monomial in form.terms:
        for part, exponent in monomial:
            if exponent < 0 and part.kind == "base":
                below[part] = max(below.get(part, 0), math.ceil(-exponent))
    if not below:
        return form, below
    return _times(form, below), below


def _lowest_terms(form: Form) -> tuple[Form, Factors, bool]:
    """The numerator, the factors of the denominator, and whether anything cancelled."""
    top, below = fraction(form)
    if not below or not top:
        return top, [], bool(below)
    content, top = _content(top)
    bottoms: list[Form] = [part.args[0] for part in ordered(below) for _ in range(below[part])]
    ring, cancelled = _Ring([top, *bottoms]), False
    if ring.small and len(top.terms) > 1:
        above = ring.polynomial(top)
        for index, bottom in enumerate(map(ring.polynomial, bottoms)):
            if not (common := above.gcd(bottom)).is_constant():
                above, bottoms[index], cancelled = above / common, ring.form(bottom / common), True
        top = ring.form(above) if cancelled else top
    return top * term(content), [(bottom, -1) for bottom in bottoms], cancelled


def cancel(form: Form) -> Form:
    """The form over one denominator, in lowest terms."""
    top, bottoms, _ = _lowest_terms(form)
    return multiply(inverse(bottom) for bottom, _ in bottoms) * top if bottoms else top


def reduced(form: Form) -> Form:
    """The same, if anything cancels. Otherwise the form as it is, in its separate fractions."""
    top, bottoms, cancelled = _lowest_terms(form)
    return multiply(inverse(bottom) for bottom, _ in bottoms) * top if cancelled else form


@remembered(20_000)
def factor(form: Form) -> tuple[Fraction, Factors]:
    """A number, and powers of atoms, primes and polynomials. Only what is ≥ 0 has a fractional power."""
    top, bottoms, _ = _lowest_terms(form.in_order)
    if not top:
        return Fraction(0), []
    scale, powers = Fraction(1), dict[Form, Rational]()
    for polynomial, sign in [(top, 1), *bottoms]:
        content, rest = _content(polynomial)
        parts: Factors = [
            (part.args[0] if part.kind == "base" else part.form, e) for part, e in content.items()
        ]
        for piece, count in _irreducible(rest):
            size, piece = primitive_part(piece)
            scale *= size ** int(count * sign)
            parts.append((piece, count))
        for piece, exponent in parts:
            powers[piece] = powers.get(piece, 0) + exponent * sign
    return scale, [(piece, e) for piece, e in powers.items() if e and piece != ONE]


def _irreducible(polynomial: Form) -> Factors:
    pairs = [pair for monomial in polynomial.terms for pair in monomial]
    parts = [part for part, _ in pairs]
    if not pairs or any(exponent == 1 and parts.count(part) == 1 for part, exponent in pairs[:50]):
        return [(polynomial, 1)]
    if not (ring := _Ring([polynomial])).small:
        return [(polynomial, 1)]
    size, pieces = ring.polynomial(polynomial).factor()
    return [(number(Fraction(int(size.p), int(size.q))), 1), *((ring.form(p), int(n)) for p, n in pieces)]


@remembered(20_000)
def primes(value: Fraction) -> Factors:
    """Of a positive number. A large cofactor is left whole, which can only hide an equality."""
    found: Factors = []
    for whole, sign in (value.numerator, 1), (value.denominator, -1):
        pieces = fmpz(whole).factor() if whole.bit_length() < 90 else fmpz(whole).factor(trial_limit=2000)
        found += [(number(int(piece)), sign * int(count)) for piece, count in pieces]
    return found


def raise_factor(piece: Form, exponent: Rational) -> Form:
    """A power of one factor. It must not be negative where the exponent is fractional."""
    if exponent.denominator == 1 and exponent >= 0:
        return piece ** int(exponent)
    if len(top := piece.top) == 1 and piece == top[0].form:
        return term({top[0]: exponent})
    if exponent.denominator == 1 and (len(piece.terms) == 1 or primitive_part(piece)[0] != 1):
        return inverse(piece) ** int(-exponent)
    return term({atom("base", piece): exponent})


def inverse(form: Form) -> Form:
    if len(form.terms) == 1:
        ((monomial, c),) = form.terms.items()
        return term({part: -exponent for part, exponent in monomial}, c if c == 1 else 1 / c)
    scale, pieces = factor(form)
    if not scale:
        raise Undefined("a denominator is 0")
    return multiply(raise_factor(piece, -exponent) for piece, exponent in pieces) * (1 / scale)


def divide(top: Form, bottom: Form) -> Form:
    return reduced(top * inverse(bottom))


def exp(form: Form) -> Form:
    return multiply(
        raise_factor(monomial[0][0].args[0], c)
        if len(monomial) == 1 and monomial[0][0].kind == "log" and monomial[0][1] == 1
        else term({atom("exp", term(monomial)): c})
        for monomial, c in reduced(form).terms.items()
    )


def exponent_of(monomial: Monomial) -> Form:
    """The logarithm of the exponentials in it."""
    return add(part.args[0] * e for part, e in monomial if part.kind == "exp")


def is_zero(form: Form) -> bool:
    top = fraction(form)[0]
    if not any(part.kind == "base" for part in top.atoms):
        return not top
    return not fraction(_align_exponents(top))[0]


def _align_exponents(form: Form) -> Form:
    """Fractions in exponents have no one spelling: write each through the first that it is akin to."""
    seen: list[tuple[Form, Form]] = []
    aligned = []
    for monomial, c in form.terms.items():
        awkward = tuple((part, e) for part, e in monomial if part.kind == "exp" and fraction(part.args[0])[1])
        value, exponent = term(awkward), exponent_of(awkward)
        for other, known in [(number(0), ONE), *seen] if awkward else ():
            spend(1 + len(exponent.terms) + len(other.terms))
            if not fraction(gap := cancel(exponent - other))[1]:
                value = known * exp(gap)
                break
        else:
            seen += [(exponent, value)] if awkward else []
        aligned.append(term(tuple(pair for pair in monomial if pair not in awkward), c) * value)
    return add(aligned)
