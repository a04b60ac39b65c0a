"""Exact values without kinks: sums of rational multiples of products of powers of atoms.

Nothing here decides a sign. Whoever asks for a root, a logarithm or a reciprocal knows that it exists.
"""

from __future__ import annotations

import math
import zlib
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

from flint import fmpq, fmpq_poly, fmpz

from symlife.allowance import remembered
from symlife.refuter.enclosure.effort import Unknown, spend

MOST_BITS = 400_000
MOST_TERMS = 3_000
MOST_DEGREE = 200


class Undefined(Exception):
    """The term has no value."""


class Atom:
    """A "base", "exp", "log", "integral", "series" or named function, with its arguments.

    An integral's are (variable, body, lower) and the upper end if that is finite. A series has no upper end.
    """

    def __init__(self, kind: str, *args: Form) -> None:
        self.kind, self.args = kind, args
        self.symbols: frozenset[Symbol] = frozenset().union(*(arg.symbols for arg in args))
        if kind in ("integral", "series"):
            self.symbols -= args[0].symbols
        # Python's hash of a string changes from run to run, and so would the order of factors.
        self._hash = hash((zlib.crc32(kind.encode()), args))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Atom) and self.kind == other.kind and self.args == other.args

    def __repr__(self) -> str:
        return f"{self.kind}{list(self.args) or ''}"

    @cached_property
    def opposite(self) -> Atom:
        return Atom("base", -self.args[0])


class Symbol(Atom):
    """A variable or, with `bounds`, some constant that lies between them."""

    def __init__(self, name: str, bounds: tuple[Fraction, Fraction] | None = None) -> None:
        super().__init__(f"{name}@{bounds}" if bounds else f"{name}@")
        self.name, self.bounds = name, bounds
        self.symbols = frozenset([self])


Exponent: TypeAlias = int | Fraction
Monomial: TypeAlias = frozenset[tuple[Atom, Exponent]]
UNIT: Monomial = frozenset()


class Form:
    __slots__ = ("_hash", "_symbols", "rational", "terms")

    def __init__(self, terms: dict[Monomial, Fraction]) -> None:
        self.terms = terms
        self.rational = terms.get(UNIT) if len(terms) == 1 else None if terms else _NOUGHT
        self._hash: int | None = None
        self._symbols: frozenset[Symbol] | None = None

    @property
    def symbols(self) -> frozenset[Symbol]:
        if self._symbols is None:
            self._symbols = frozenset().union(*(atom.symbols for part in self.terms for atom, _ in part))
        return self._symbols

    @property
    def constant(self) -> bool:
        return self.rational is not None or all(symbol.bounds for symbol in self.symbols)

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(frozenset((part, c.as_integer_ratio()) for part, c in self.terms.items()))
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Form) and self.terms == other.terms

    def __repr__(self) -> str:
        return " + ".join(f"{c}" + "".join(f"·{a}^{e}" for a, e in m) for m, c in self.terms.items()) or "0"

    def __add__(self, other: Form | Exponent) -> Form:
        return total((self, other if isinstance(other, Form) else number(other)))

    def __neg__(self) -> Form:
        return Form({part: -c for part, c in self.terms.items()})

    def __sub__(self, other: Form | Exponent) -> Form:
        return self + -other

    def __mul__(self, other: Form | Exponent) -> Form:
        """Sums are not multiplied out, so that ℓ cancels against the denominator of μ."""
        if isinstance(other, Form):
            if self is ONE:
                return other
            if other.rational is None:
                if self.rational is not None:
                    return other * self.rational
                (c, left), (d, right) = _as_product(self), _as_product(other)
                return _times(c * d, left, right)
            other = other.rational
        if other.numerator == other.denominator:
            return self
        return Form({part: c * other for part, c in self.terms.items()}) if other else ZERO

    def __truediv__(self, other: Form | Exponent) -> Form:
        return self * (power(other, -1) if isinstance(other, Form) else 1 / Fraction(other))


_NOUGHT, _UNITY = Fraction(0), Fraction(1)
ZERO, ONE = Form({}), Form({UNIT: _UNITY})


def number(value: Exponent) -> Form:
    return Form({UNIT: value if type(value) is Fraction else Fraction(value)}) if value else ZERO


def single(atom: Atom, exponent: Exponent = 1) -> Form:
    return product(_UNITY, {atom: exponent})


def total(forms: Iterable[Form]) -> Form:
    terms: dict[Monomial, Fraction] = {}
    for form in forms:
        for part, c in form.terms.items():
            if part not in terms:
                terms[part] = c
            elif both := terms[part] + c:
                terms[part] = both
            else:
                del terms[part]
    return Form(terms)


def product(coefficient: Fraction, factors: Mapping[Atom, Exponent]) -> Form:
    kept = []
    for atom, exponent in factors.items():
        if atom.kind == "base" and (radicand := atom.args[0].rational) is not None:
            whole, exponent = divmod(exponent, 1)
            coefficient *= _raised(radicand, int(whole))
        if exponent:
            kept.append((atom, exponent.numerator if exponent.denominator == 1 else exponent))
    if len(kept) == 1 and kept[0][0].kind == "base" and kept[0][1] == 1:
        return kept[0][0].args[0] * coefficient
    return Form({frozenset(kept): coefficient})


def _as_product(form: Form) -> tuple[Fraction, Monomial]:
    if len(form.terms) == 1:
        ((part, c),) = form.terms.items()
        return c, part
    size = max(map(abs, form.terms.values()))
    return size, frozenset([(Atom("base", form if size == 1 else form / size), 1)])


def _times(coefficient: Fraction, left: Monomial, right: Monomial) -> Form:
    spend()
    factors = dict(left)
    for atom, exponent in right:
        if atom.kind == "base" and atom not in factors and atom.opposite in factors:
            if isinstance(exponent, int):
                atom, flips = atom.opposite, exponent
            elif isinstance(flips := factors[atom.opposite], int):  # type: ignore[assignment]
                factors[atom] = factors.pop(atom.opposite)
            else:
                flips = 0
            coefficient = -coefficient if flips % 2 else coefficient
        factors[atom] = factors.get(atom, 0) + exponent
    return product(coefficient, factors)


def _raised(value: Fraction, exponent: int) -> Fraction:
    if abs(exponent) * (max(abs(value.numerator), value.denominator).bit_length() - 1) > MOST_BITS:
        raise Unknown("a power is too large")
    return value**exponent


@remembered(4096)
def _primes(value: Fraction) -> list[tuple[Form, int]]:
    """Its small prime factors and what they leave, each with its multiplicity."""
    return [
        (number(int(factor)), side * times)
        for whole, side in ((value.numerator, 1), (value.denominator, -1))
        for factor, times in (fmpz(whole).factor_smooth(14) if whole.bit_length() < 2000 else [(whole, 1)])
    ]


def _positive_factors(form: Form) -> list[tuple[Atom, Exponent]]:
    """A positive form as a product of powers of positive atoms."""
    c, part = _as_product(form)
    doubtful = [exponent for atom, exponent in part if isinstance(exponent, int) and not _positive(atom)]
    if c < 0 or len(doubtful) > 1 or (doubtful and doubtful[0] % 2 == 0):
        part = frozenset([(Atom("base", form / abs(c)), 1)])
    return [*part, *((Atom("base", prime), times) for prime, times in _primes(abs(c)))]


def _positive(atom: Atom) -> bool:
    if atom.kind == "base":
        terms = atom.args[0].terms.items()
        return all(c > 0 and all(_positive(factor) for factor, _ in part) for part, c in terms)
    return atom.kind in ("exp", "pi") or (isinstance(atom, Symbol) and (atom.bounds or (0,))[0] > 0)


def power(base: Form, exponent: Exponent) -> Form:
    if not base.terms:
        if exponent < 0:
            raise Undefined("division by zero")
        return ZERO if exponent else ONE
    if exponent.denominator == 1:
        if base.rational is not None:
            return number(_raised(base.rational, exponent.numerator))
        c, part = _as_product(base)
        return product(_raised(c, exponent.numerator), {atom: e * exponent for atom, e in part})
    factors: dict[Atom, Exponent] = {}
    for atom, e in _positive_factors(base):
        factors[atom] = factors.get(atom, 0) + e * exponent
    return product(_UNITY, factors)


def log(form: Form) -> Form:
    if not form.terms:
        raise Undefined("the logarithm of zero")
    return total(
        (atom.args[0] if atom.kind == "exp" else single(Atom("log", single_base(atom)))) * exponent
        for atom, exponent in _positive_factors(form)
    )


def single_base(atom: Atom) -> Form:
    return atom.args[0] if atom.kind == "base" else single(atom)


def exp(form: Form) -> Form:
    result, factors = ONE, {}
    for part, c in expand(form).terms.items():
        if len(part) == 1 and (only := next(iter(part)))[0].kind == "log" and only[1] == 1:
            result *= power(only[0].args[0], c)
        else:
            factors[Atom("exp", Form({part: _UNITY}))] = c
    return result * product(_UNITY, factors)


def exponent_of(part: Iterable[tuple[Atom, Exponent]]) -> Form:
    """The exponent of the exponentials among the factors, taken together."""
    return total(atom.args[0] * e for atom, e in part if atom.kind == "exp")


def split(part: Monomial, symbol: Symbol) -> tuple[Form, Monomial]:
    """What does not depend on the symbol, and the factors that do."""
    varying = frozenset(factor for factor in part if symbol in factor[0].symbols)
    return ONE if len(varying) == len(part) else product(_UNITY, dict(part - varying)), varying


def collect(form: Form, symbol: Symbol) -> dict[Monomial, Form]:
    """The coefficient of each product that depends on the symbol. That of `UNIT` is the rest."""
    groups: dict[Monomial, Form] = {}
    for part, c in form.terms.items():
        fixed, varying = split(part, symbol)
        groups[varying] = groups.get(varying, ZERO) + fixed * c
    return {part: c for part, c in groups.items() if c.terms}


def expand(form: Form, symbol: Symbol | None = None) -> Form:
    """Multiply out the sums: all of them, or those that depend on the symbol."""
    if form.rational is not None:
        return form
    results = []
    for part, c in form.terms.items():
        sums = [
            (atom, int(e))
            for atom, e in part
            if atom.kind == "base" and e >= 1 and (symbol is None or (symbol in atom.symbols and e == int(e)))
        ]
        if not sums:
            results.append(Form({part: c}))
            continue
        factors = dict(part)
        for atom, times in sums:
            factors[atom] -= times
        result = product(c, factors)
        for atom, times in sums:
            inner = expand(atom.args[0], symbol)
            for _ in range(times):
                result = _distribute(result, inner)
        results.append(expand(result, symbol))
    return total(results)


def _distribute(left: Form, right: Form) -> Form:
    if len(left.terms) * len(right.terms) > MOST_TERMS:
        raise Unknown("too many terms")
    return total(_times(c * d, a, b) for a, c in left.terms.items() for b, d in right.terms.items())


def fraction(form: Form) -> tuple[Form, Form]:
    """A numerator that is multiplied out, and a denominator."""
    below = ONE
    while True:
        lowest: dict[Atom, Exponent] = {}
        for part in form.terms:
            for atom, e in part:
                if e < lowest.get(atom, 0) and atom.kind != "exp":
                    lowest[atom] = math.floor(e) if atom.kind == "base" else e
        if not lowest:
            if (expanded := expand(form)) == form:
                return form, below
            form = expanded
            continue
        common = frozenset((atom, -e) for atom, e in lowest.items())
        form = total(_times(c, part, common) for part, c in form.terms.items())
        below *= product(_UNITY, dict(common))


def vanishes(form: Form) -> bool:
    """Whether it cancels to 0. Two exponentials are compared by their logarithms."""
    if len(form.terms) < 2 and not any(atom.kind == "base" for part in form.terms for atom, _ in part):
        return not form.terms
    try:
        terms = [Form({part: c}) for part, c in fraction(form)[0].terms.items()]
        if len(terms) != 2:
            return not terms
        c, part = _as_product(ratio := -terms[0] / terms[1])
        kinds = {atom.kind for atom, _ in part}
        return c > 0 and "exp" in kinds and all(_positive(atom) for atom, _ in part) and vanishes(log(ratio))
    except Unknown:
        return False


def linear(form: Form, symbol: Symbol) -> tuple[Form, Form] | None:
    """The slope and the rest, if it is linear in the symbol."""
    plain = frozenset([(symbol, 1)])
    if form.terms.keys() <= {plain, UNIT}:
        return number(form.terms.get(plain, 0)), number(form.terms.get(UNIT, 0))
    for part in form.terms:
        if any(
            symbol in atom.symbols and (e != 1 or (atom.args and atom.kind != "base")) for atom, e in part
        ):
            return None
    groups = collect(expand(form, symbol), symbol)
    return (groups.get(plain, ZERO), groups.get(UNIT, ZERO)) if groups.keys() <= {plain, UNIT} else None


def polynomial(form: Form, symbol: Symbol) -> fmpq_poly | None:
    """The form as a polynomial in the symbol, if it is one with rational coefficients."""
    result = fmpq_poly(0)
    for part, c in form.terms.items():
        degree = dict(part).get(symbol, 0)
        if len(part) > bool(degree) or not isinstance(degree, int) or not 0 <= degree <= MOST_DEGREE:
            return None
        result += fmpq_poly([0] * degree + [fmpq(*c.as_integer_ratio())])
    return result


def factored(form: Form, symbol: Symbol) -> tuple[Form, ...]:
    """The factors of a polynomial, if it has more than one."""
    if not (whole := polynomial(form, symbol)):
        return ()
    scale, factors = whole.factor()
    rows = [[scale], *(factor.coeffs() for factor, times in factors for _ in range(times))]
    found = [
        total(single(symbol, n) * Fraction(int(c.p), int(c.q)) for n, c in enumerate(row)) for row in rows
    ]
    return tuple(found) if len(found) > 2 else ()


def replace(form: Form, symbol: Symbol, value: Form) -> Form:
    if symbol not in form.symbols:
        return form
    results = []
    for part, c in form.terms.items():
        result, varying = split(part, symbol)
        for atom, e in varying:
            if atom.kind != "exp":
                result *= power(_replaced(atom, symbol, value), e)
        results.append(result * exp(replace(exponent_of(varying), symbol, value)) * c)
    return total(results)


def _replaced(atom: Atom, symbol: Symbol, value: Form) -> Form:
    if atom == symbol:
        return value
    args = [replace(arg, symbol, value) for arg in atom.args]
    if atom.kind == "base":
        return args[0]
    if atom.kind == "integral" and args[2:3] == args[3:]:
        return ZERO
    return log(args[0]) if atom.kind == "log" else single(Atom(atom.kind, *args))
