"""Normal forms: sums of rational multiples of monomials in atoms. Equal forms are equal numbers."""

from __future__ import annotations

import itertools
import math
import threading
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from operator import attrgetter
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

from symlife.allowance import spend

Rational: TypeAlias = int | Fraction
Monomial: TypeAlias = "tuple[tuple[Atom, Rational], ...]"

MAX_TERMS = 200_000  # in a product, before like terms are collected
MAX_BITS = 400_000  # in a power of a number
_LONG_KEY = 600  # characters that take a unit of work to spell and look up
_BITS_A_POWER = 40  # at least, for each power of a sum


class Stuck(Exception):
    """The kernel has no method for this. It says nothing of the claim."""


class Undefined(Exception):
    """The term has no value in this case."""


class NoSurvivors(Undefined):
    """The term is conditioned on an age that no one reaches."""


class Split(Exception):
    """The way on depends on whether the form has one of these signs, or else on its whole part."""

    def __init__(self, form: Form, wanted: frozenset[int] | None = None) -> None:
        self.form, self.wanted = form, wanted


class Atom:
    """What the normal form does not take apart. Atoms are interned, so `is` compares them.

    Each `kind` has a class, a subclass of `kinds.Kind`, which says what its `args` are.
    """

    __slots__ = ("__weakref__", "args", "depth", "form", "key", "kind", "modelled", "numeric", "within")
    kind: str
    args: tuple[Any, ...]
    key: str
    within: frozenset[Atom]  # the atoms at any depth below it, but for those of a bound letter
    depth: int  # how deeply bound letters nest in it
    modelled: bool  # whether it involves an unknown function
    numeric: bool  # whether it is one number
    form: Form

    def has(self, other: Atom) -> bool:
        return self is other or other in self.within

    def __repr__(self) -> str:
        return self.key


_interned: WeakValueDictionary[str, Atom] = WeakValueDictionary()
UNKNOWN_KINDS: set[str] = set()  # each kind of unknown function adds itself
_NIL, _UNIT = Fraction(0), Fraction(1)
_lock = threading.Lock()
_serial = itertools.count()


def atom(kind: str, *args: Any) -> Atom:
    key = f"{kind}{args!r}"
    if len(key) > _LONG_KEY:
        spend(len(key) // _LONG_KEY)
    if found := _interned.get(key):
        return found
    parts = [part for arg in args for part in (arg if isinstance(arg, tuple) else (arg,))]
    within = frozenset[Atom]().union(*(part.atoms for part in parts if isinstance(part, Form)))
    new = Atom()
    new.kind, new.args, new.key = kind, args, key
    new.modelled = kind in UNKNOWN_KINDS or any(inner.modelled for inner in within)
    new.depth = max((inner.depth for inner in within), default=0)
    if kind in ("primitive", "total"):
        outside = args[3].atoms if kind == "primitive" else frozenset()
        within = outside | {inner for inner in within if not inner.has(args[0])}
        new.depth += 1
    new.within, new.form = within, Form({((new, 1),): _UNIT})
    new.numeric = not new.modelled and kind != "letter" and all(inner.numeric for inner in within)
    with _lock:
        return _interned.setdefault(key, new)


@lru_cache(maxsize=1024)
def letter(name: str) -> Atom:
    return atom("letter", name)


def fresh_letter() -> Atom:
    """Later letters sort after earlier ones, however many were made before."""
    return letter(f"u#.{next(_serial):010x}")


class Form:
    __slots__ = ("_atoms", "_key", "_modelled", "terms")

    def __init__(self, terms: dict[Monomial, Fraction]) -> None:
        self.terms = terms
        self._key: str | None = None
        self._modelled: bool | None = None
        self._atoms: frozenset[Atom] | None = None

    def __repr__(self) -> str:
        if self._key is None:
            # Hexadecimal, because Python refuses to write very long decimals.
            parts = (f"{c.numerator:x}/{c.denominator:x}{monomial_key(m)}" for m, c in self.terms.items())
            self._key = "<" + " ".join(sorted(parts)) + ">"
        return self._key

    def __hash__(self) -> int:
        return hash(self._key or repr(self))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Form):
            return False
        return self._key == other._key if self._key and other._key else self.terms == other.terms

    def __bool__(self) -> bool:
        return bool(self.terms)

    @property
    def atoms(self) -> frozenset[Atom]:
        """Those at any depth."""
        if self._atoms is None:
            top = {part for monomial in self.terms for part, _ in monomial}
            self._atoms = frozenset(top).union(*(part.within for part in top))
        return self._atoms

    @property
    def top(self) -> list[Atom]:
        """The atoms of its own monomials, in a repeatable order."""
        if len(self.terms) == 1:
            return [part for monomial in self.terms for part, _ in monomial]
        return ordered({part for monomial in self.terms for part, _ in monomial})

    @property
    def free(self) -> frozenset[Atom]:
        return frozenset(part for part in self.atoms if part.kind == "letter")

    @property
    def modelled(self) -> bool:
        if self._modelled is None:
            self._modelled = any(part.modelled for monomial in self.terms for part, _ in monomial)
        return self._modelled

    @property
    def constant(self) -> Fraction | None:
        if not self.terms:
            return _NIL
        return self.terms.get(()) if len(self.terms) == 1 else None

    @property
    def bits(self) -> int:
        """The length of its longest coefficient."""
        return max(
            (c.numerator.bit_length() + c.denominator.bit_length() for c in self.terms.values()), default=0
        )

    @property
    def in_order(self) -> Form:
        """The same form with its terms sorted, so that what is remembered of it has no history."""
        return (
            self
            if len(self.terms) < 2
            else Form({m: self.terms[m] for m in sorted(self.terms, key=monomial_key)})
        )

    @property
    def offset(self) -> Fraction:
        return self.terms.get((), _NIL)

    @property
    def infinite(self) -> bool:
        return _ENDLESS in self.terms

    def __iter__(self) -> Iterator[Form]:
        return (Form({monomial: c}) for monomial, c in self.terms.items())

    def __add__(self, other: Form | Rational) -> Form:
        return add((self, _form(other)))

    __radd__ = __add__

    def __neg__(self) -> Form:
        return Form({monomial: -c for monomial, c in self.terms.items()})

    def __sub__(self, other: Form | Rational) -> Form:
        if not isinstance(other, Form):
            return self + -other
        terms = dict(self.terms)
        for monomial, c in other.terms.items():
            _collect(terms, monomial, -c)
        return Form(terms)

    def __rsub__(self, other: Rational) -> Form:
        return -self + other

    def __mul__(self, other: Form | Rational) -> Form:
        if not isinstance(other, Form):
            if other == 1:
                return self
            return Form({monomial: c * other for monomial, c in self.terms.items()} if other else {})
        if self is ONE or other is ONE:
            return other if self is ONE else self
        if len(self.terms) * len(other.terms) > MAX_TERMS:
            raise Stuck("the expression is too large")
        terms: dict[Monomial, Fraction] = {}
        # Long coefficients cost by the square of their length.
        length = 1 + (self.bits + other.bits) ** 2 // 2**22 if len(self.terms) * len(other.terms) > 16 else 1
        for first, a in self.terms.items():
            spend(1 + length * len(other.terms) // 4)
            for second, b in other.terms.items():
                both = b if a is _UNIT else a if b is _UNIT else a * b
                if not first or not second:
                    _collect(terms, first or second, both)
                    continue
                powers = dict(first)
                for part, exponent in second:
                    powers[part] = powers[part] + exponent if part in powers else exponent
                for monomial, c in term(powers, both).terms.items():
                    _collect(terms, monomial, c)
        return Form(terms)

    __rmul__ = __mul__

    def __pow__(self, count: int) -> Form:
        """A power that is not negative."""
        if count < 2:
            return self if count else ONE
        if len(self.terms) == 1:
            ((monomial, c),) = self.terms.items()
            return term({part: e * count for part, e in monomial}, raised(c, count))
        if count * max(self.bits, _BITS_A_POWER) > MAX_BITS:
            raise Stuck("a power is too large to work out")
        half = self ** (count // 2)
        return half * half * self if count % 2 else half * half

    def split(self, variable: Atom) -> dict[Monomial, Form]:
        """Each monomial in what depends on the variable, with its coefficient."""
        groups: dict[Monomial, dict[Monomial, Fraction]] = {}
        for monomial, c in self.terms.items():
            varying = tuple(pair for pair in monomial if pair[0].has(variable))
            groups.setdefault(varying, {})[tuple(pair for pair in monomial if pair not in varying)] = c
        return {varying: Form(terms) for varying, terms in groups.items()}

    def linear(self, variable: Atom) -> tuple[Form, Form] | None:
        """The slope and the intercept."""
        groups = self.split(variable)
        slope, rest = groups.pop(((variable, 1),), ZERO), groups.pop((), ZERO)
        return None if groups else (slope, rest)


def _collect(terms: dict[Monomial, Fraction], monomial: Monomial, c: Fraction) -> None:
    if (known := terms.get(monomial)) is None:
        terms[monomial] = c
    elif total := known + c:
        terms[monomial] = total
    else:
        del terms[monomial]


def _form(value: Form | Rational) -> Form:
    return value if isinstance(value, Form) else number(value)


def number(value: Rational) -> Form:
    top, bottom = value.as_integer_ratio()
    if bottom == 1 and top in _SMALL:
        return _SMALL[top]
    return Form({(): value if type(value) is Fraction else Fraction(value)})


def raised(value: Fraction, count: int) -> Fraction:
    if abs(value) != 1 and abs(count) * (value.numerator * value.denominator).bit_length() > MAX_BITS:
        raise Stuck("a power is too large to work out")
    return value**count


def add(forms: Iterable[Form]) -> Form:
    terms: dict[Monomial, Fraction] = {}
    for form in forms:
        if not terms:
            terms = dict(form.terms)
            continue
        for monomial, c in form.terms.items():
            _collect(terms, monomial, c)
    return Form(terms)


def multiply(forms: Iterable[Form]) -> Form:
    return math.prod(forms, start=ONE)


def term(powers: Mapping[Atom, Rational] | Monomial, c: Fraction = _UNIT) -> Form:
    """One term. Whole powers of a base are multiplied out."""
    kept, expanded = [], []
    for part, exponent in powers if isinstance(powers, tuple) else powers.items():
        if part.kind == "base":
            whole, prime = math.floor(exponent), part.args[0].constant
            if prime:
                c, exponent = c * raised(prime, whole), exponent - whole
            elif whole > 0:
                expanded.append(part.args[0] ** whole)
                exponent -= whole
        if exponent:
            kept.append((part, exponent.numerator if exponent.denominator == 1 else exponent))
    if len(kept) > 1:
        kept.sort(key=lambda pair: pair[0].key)
    single = Form({tuple(kept): c})
    return math.prod(expanded, start=single) if expanded else single


def real(form: Form) -> Form:
    if any(part.kind == "turn" for part in form.atoms):
        raise Stuck("a negative number is raised to a power that need not be whole")
    return form


def is_linear(form: Form) -> bool:
    """Whether it is of the first degree in letters and values of unknown functions."""
    return all(
        len(monomial) == 1
        and monomial[0][1] == 1
        and (monomial[0][0].kind == "letter" or monomial[0][0].kind in UNKNOWN_KINDS)
        for monomial in form.terms
        if monomial
    )


def monomial_key(monomial: Monomial) -> str:
    return "".join(f"*{part.key}^{e.numerator:x}/{e.denominator:x}" for part, e in monomial)


def ordered(atoms: Iterable[Atom]) -> list[Atom]:
    return sorted(atoms, key=attrgetter("key"))


ZERO, ONE = Form({}), Form({(): _UNIT})
_SMALL = {0: ZERO, 1: ONE} | {n: Form({(): Fraction(n)}) for n in (-2, -1, *range(2, 13))}  # one of each
_ENDLESS: Monomial = ((atom("oo"), 1),)
INFINITE = Form({_ENDLESS: Fraction(1)})  # with its negative, never part of any arithmetic
