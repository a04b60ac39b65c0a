"""The standing readings of letters: which are whole, and which have a sign."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass, field

from symlife.records import record
from symlife.terms import INFINITY, Add, Call, Mul, Num, Pow, Term, Var, compare, substitute
from symlife.terms.setting import Fact
from symlife.theory.reading.algebra import addends, as_power, coefficient, expand

AGES = frozenset("xy")
DURATIONS = frozenset({*"tsurh", "dt", "dx", "Delta t", "Delta x"})
COUNTS = frozenset("kn")


class KnownLetters:
    """What is evident about the letters. The kernel is told all of it, through `facts` and `whole`."""

    whole: Set[str]
    nonnegative: Set[str]
    positive: Set[str]
    negative: Set[str]
    numbers: Mapping[str, Term]  # the letters that a given fixes at a number
    multiples: Set[frozenset[Term]]  # products that a given makes whole

    def facts(self, names: set[str]) -> Iterator[Fact]:
        for name in sorted(names):
            if name in self.positive:
                yield Fact(compare(Var(name), ">=", 1) if name in self.whole else compare(Var(name), ">", 0))
            elif name in self.nonnegative:
                yield Fact(compare(Var(name), ">=", 0))

    def evaluated(self, term: Term) -> Term:
        return expand(substitute(term, self.numbers) if self.numbers else term)

    def is_whole(self, term: Term) -> bool:
        return all(map(self._is_whole_product, addends(self.evaluated(term))))

    def _is_whole_product(self, term: Term) -> bool:
        number, rest = coefficient(term)
        if number.denominator == 1 and frozenset(rest) in self.multiples:
            return True
        return number.denominator == 1 and all(
            power.denominator == 1 and power > 0 and self._is_whole_base(base)
            for base, power in map(as_power, rest)
        )

    def _is_whole_base(self, base: Term) -> bool:
        if isinstance(base, Call):
            return base.name == "floor" or (
                base.name in ("min", "max") and all(map(self.is_whole, base.args))
            )
        return isinstance(base, Var) and base.name in self.whole

    def is_nonnegative(self, term: Term) -> bool:
        return self._sign(term) >= 0 or self._sign(self.evaluated(term)) >= 0

    def is_positive(self, term: Term) -> bool:
        return self._sign(self.evaluated(term)) > 0

    def at_most(self, left: Term, right: Term) -> bool:
        return right == INFINITY or (left != INFINITY and self.is_nonnegative(right - left))

    def _is_negative(self, term: Term) -> bool:
        base, power = as_power(term)
        if isinstance(base, Var):
            return base.name in self.negative and power in (1, -1)
        return isinstance(term, Num) and term.value < 0

    def _sign(self, term: Term) -> int:
        """1 for evidently positive, 0 for evidently not negative, and −1 for anything else."""
        match term:
            case Num(value):
                return (value > 0) - (value < 0)
            case Var(name):
                return 1 if name in self.positive else 0 if name in self.nonnegative else -1
            case Add(parts):
                signs = list(map(self._sign, parts))
                return -1 if -1 in signs else max(signs)
            case Mul(parts) if (
                self.negative and len(below := list(filter(self._is_negative, parts))) % 2 == 0
            ):
                return min((self._sign(part) for part in parts if part not in below), default=1)
            case Mul(parts) | Call("min", parts):
                return min(map(self._sign, parts))
            case Call("max", parts):
                return max(map(self._sign, parts))
            case Pow(base, _):
                return self._sign(base)
            case Call("exp", _):
                return 1
            case Call("floor", (inner,)):
                return min(0, self._sign(inner))
            case Call("log", (inner,)):
                return self._sign(expand(inner - 1))
        return 1 if term == INFINITY else -1


@dataclass
class Letters(KnownLetters):
    """The letters while formulas are being read, each of which may add to what is known."""

    whole: set[str] = field(default_factory=lambda: {"m", *COUNTS})
    nonnegative: set[str] = field(default_factory=lambda: {*AGES, *DURATIONS, *COUNTS})
    positive: set[str] = field(default_factory=lambda: {"m"})
    negative: set[str] = field(default_factory=set)
    numbers: dict[str, Term] = field(default_factory=dict)
    multiples: set[frozenset[Term]] = field(default_factory=set)

    def release(self, name: str) -> None:
        """Drop the sign of a letter, because a given says otherwise."""
        self.nonnegative.discard(name)
        self.positive.discard(name)

    def copy(self) -> Letters:
        return Letters(*(part.copy() for part in vars(self).values()))

    def fixed(self) -> FixedLetters:
        """What is known now, as plain data."""
        sets = (self.whole, self.nonnegative, self.positive, self.negative)
        free = tuple(frozenset(name for name in names if "#" not in name) for names in sets)
        key = (*free, tuple(sorted(self.numbers.items())), frozenset(self.multiples))
        whole, nonnegative, positive, negative = map(frozenset, sets)
        return FixedLetters(
            key, whole, nonnegative, positive, negative, dict(self.numbers), frozenset(self.multiples)
        )


@record
class FixedLetters(KnownLetters):
    """Bound variables are no part of its `key`: what is known of them follows from their binders."""

    key: tuple[object, ...]
    whole: frozenset[str] = field(compare=False)
    nonnegative: frozenset[str] = field(compare=False)
    positive: frozenset[str] = field(compare=False)
    negative: frozenset[str] = field(compare=False)
    numbers: Mapping[str, Term] = field(compare=False)
    multiples: frozenset[frozenset[Term]] = field(compare=False)
