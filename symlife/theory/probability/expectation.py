"""The expected value of a function of future lifetimes. A probability is the mean of an indicator."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import chain, product
from math import prod
from operator import add
from typing import Any, NamedTuple

from symlife import allowance, terms
from symlife.errors import Meaningless
from symlife.terms import (
    INFINITY,
    ONE,
    TRUE,
    ZERO,
    And,
    Call,
    Cases,
    Compare,
    Condition,
    Num,
    Or,
    Term,
    Var,
    compare,
    floor,
    fresh,
    integral,
    letters,
    substitute,
    summation,
)
from symlife.theory.models.statuses import Single, Status
from symlife.theory.probability.polynomials import plus, times
from symlife.theory.probability.thresholds import OpenSign, Threshold, threshold
from symlife.theory.reading.algebra import as_power, tidy, whole_number
from symlife.theory.reading.letters import Letters

_MOST_PRODUCTS = 25
FALSE = Or(())
Signs = Mapping[Term, int]  # those of the terms that are in a case of their own


def only_if(event: Condition, value: Term) -> Term:
    if isinstance(event, And):
        parts = tuple(part for part in event.parts if part != TRUE)
        event = FALSE if FALSE in parts else parts[0] if len(parts) == 1 else And(parts)
    return value if event == TRUE else ZERO if event == FALSE else Cases(((event, value), (TRUE, ZERO)))


def at_failure(status: Status, paid: Callable[[Term], Term], start: Term, end: Term, may_jump: bool) -> Term:
    """The mean of an amount that depends smoothly on the time of failure, if that falls between two times.

    A density misses those who fail at a jump of the survival function. Integration by parts counts them.
    """
    if not (may_jump and status.every_failure_counts):
        return integral(start, end, lambda t: paid(t) * status.density(t))
    amount = paid(s := fresh("t"))
    if any(_is_a_step(part, s.name) for part in terms.walk(amount)):
        return _with_its_jumps(status, paid, start, end)
    growth = integral(start, end, lambda t: terms.Derivative(s, t, amount) * status.survival(t))
    last = ZERO if end == INFINITY else -(paid(end) * status.survival(end))
    return plus(times(paid(start), ONE if start == ZERO else status.survival(start)), last, growth)


def _is_a_step(part: terms.Syntax, name: str) -> bool:
    """Another life's survival may jump too."""
    return (
        isinstance(part, Compare | terms.Lives) or (isinstance(part, Call) and part.name == "floor")
    ) and name in letters(part)


def _with_its_jumps(status: Status, paid: Callable[[Term], Term], start: Term, end: Term) -> Term:
    """The integral against the density, which has a value only if the density misses no failure."""
    complete = compare(integral(start, end, status.density), "=", status.failure(start, end))
    return Cases(((complete, integral(start, end, lambda t: paid(t) * status.density(t))),))


class Stretch(NamedTuple):
    """Times of failure for which a random variable has one formula."""

    start: Term
    end: Term
    value: Term


def over_causes(count: Term, body: Callable[[Term], Term]) -> Term:
    if number := whole_number(count):
        return reduce(add, (body(terms.term(j)) for j in range(1, number + 1)))
    j = fresh("j")
    return terms.Sum(j, ONE, count, body(j))


@dataclass
class Lifetime:
    """The random variables of one status: T, the number of completed m-ths of a year, and the cause J."""

    status: Status
    known: Letters
    causes: Term | None
    may_jump: bool = False
    since: Term = ZERO  # the time, within its first year, at which the status is known to hold still
    time: Var = field(default_factory=lambda: fresh("T"))
    periods: Var = field(default_factory=lambda: fresh("K"))
    cause: Var = field(default_factory=lambda: fresh("J"))
    m: Term | None = None
    has_atoms: bool = False  # a law may put deaths at exactly the time of its jump

    def __post_init__(self) -> None:
        self.known.nonnegative |= self.names
        self.known.whole |= {self.periods.name, self.cause.name}

    @property
    def names(self) -> set[str]:
        return {self.time.name, self.periods.name, self.cause.name}

    def curtate(self, m: Term) -> Term:
        """K⁽ᵐ⁾."""
        self.m = self.m or m
        within = tidy(self.m / m)
        coarser = floor(self.periods / within) if self.known.is_whole(within) else floor(m * self.time)
        periods = self.periods if m == self.m else coarser
        return periods if m == ONE else periods / m

    def copy(self, value: Term) -> tuple[Lifetime, Term]:
        """An independent lifetime like this one, and the same function of that."""
        other = Lifetime(
            self.status,
            self.known,
            self.causes,
            self.may_jump,
            self.since,
            m=self.m,
            has_atoms=self.has_atoms,
        )
        pairs = (self.time, other.time), (self.periods, other.periods), (self.cause, other.cause)
        return other, substitute(value, {own.name: its for own, its in pairs})

    def leaving_by(self, cause: Term) -> Status:
        assert isinstance(self.status, Single)
        return replace(self.status, cause=cause)

    def at(self, value: Term, t: Term) -> Term:
        """The value where T = t."""
        return substitute(value, {self.time.name: t, self.periods.name: floor((self.m or ONE) * t)})

    def mean(self, value: Term) -> Term:
        value = self._as_cases(value)
        found = plus(self._split(value, self.status, self.since, INFINITY, {}), *self._at_the_cuts(value))
        return found if self.since == ZERO else found / terms.Alive(self.status.survival(self.since))

    def _at_the_cuts(self, value: Term) -> Iterator[Term]:
        """A range of T is closed on the right. This moves the deaths at c where T < c or T ≥ c is asked."""
        tests = [part for part in terms.walk(value) if isinstance(part, Compare) and self.has_atoms]
        cuts: list[Term] = []
        for test in (test for test in tests if self.time.name in letters(test)):
            found = threshold(test, self.time.name, self.known)
            if found is None or letters(found[1]) & self.names or self.cause.name in letters(value):
                raise Meaningless("survival jumps, and this event cannot be put as a range of the lifetime")
            cut, t = found[1], fresh("t")
            moved = self.at(value, cut) - terms.Limit(t, cut, -1, self.at(value, t))
            mass = terms.Limit(t, cut, -1, self.status.survival(t)) - self.status.survival(cut)
            if found[0] in ("<", ">=") and cut not in cuts:
                is_new = (compare(cut, "!=", other) for other in cuts)
                yield only_if(And((compare(cut, ">", self.since), *is_new)), mass * moved)
                cuts.append(cut)

    def stretches(self, value: Term) -> list[Stretch] | None:
        """The value, cut wherever it changes its formula. None if those times are not evident."""

        def between(value: Term, start: Term, end: Term) -> Iterator[Stretch]:
            if start != end and (found := self._first_cut(value, start, end, {})):
                yield from between(found[0], start, found[1])
                yield from between(found[2], found[1], end)
            elif start != end:
                yield Stretch(start, end, value)

        try:
            return (
                None
                if self.cause.name in letters(value)
                else list(between(self._as_cases(value), self.since, INFINITY))
            )
        except OpenSign:
            return None

    def _as_cases(self, node: Any) -> Any:
        """min, max, abs and K = k as plain comparisons, at each of which the range of T can be cut."""
        node = terms.map_parts(node, self._as_cases)
        if isinstance(node, Call | Compare) and letters(node) & self.names:
            match node:
                case Call("min" | "max" as name, (a, b)):
                    a, b = (a, b) if letters(a) & self.names else (b, a)
                    # Where they are equal either will do. This cuts both K and K + 1 against n at T = n.
                    below = compare(a, "<=" if self.known.is_positive(a) else "<", b)
                    return Cases(((below, a), (TRUE, b)) if name == "min" else ((below, b), (TRUE, a)))
                case Call("abs", (a,)):
                    return Cases(((compare(a, ">=", 0), a), (TRUE, -a)))
                case Compare(a, "=", b) if self.cause.name not in letters(node):
                    return And((compare(a, ">=", b), compare(a, "<=", b)))
                case Compare(a, "!=", b) if self.cause.name not in letters(node):
                    return Or((compare(a, "<", b), compare(a, ">", b)))
        return node

    def _split(self, value: Term, status: Status, start: Term, end: Term, signs: Signs) -> Term:
        """The part of the mean in which the status fails between two times."""
        allowance.spend()
        if value == ZERO or start == end:
            return ZERO
        if self.cause.name in letters(value):
            return self._by_cause(value, start, end)
        try:
            found = self._first_cut(value, start, end, signs)
        except OpenSign as open_sign:
            term = open_sign.term
            rows = [
                (compare(term, relation, 0), self._split(value, status, start, end, {**signs, term: sign}))
                for relation, sign in open_sign.cases
            ]
            return Cases(tuple(rows))
        if found is None:
            return self._smooth(value, status, start, end)
        before, cut, after = found
        match cut:
            case Call("min", (Call("max", (inside, _)), _)) if any("#" in name for name in letters(start)):
                # In most periods of a sum the cut lies outside, which is seen at once.
                outside = ((compare(inside, "<=", start), after), (compare(inside, ">=", end), before))
                rows = [(test, self._split(part, status, start, end, signs)) for test, part in outside]
                both = (
                    self._split(before, status, start, inside, signs),
                    self._split(after, status, inside, end, signs),
                )
                return Cases((*rows, (TRUE, plus(*both))))
        return plus(
            self._split(before, status, start, cut, signs), self._split(after, status, cut, end, signs)
        )

    def _first_cut(self, value: Term, start: Term, end: Term, signs: Signs) -> tuple[Term, Term, Term] | None:
        """The value before a time at which a comparison in it changes, that time, and the value after it."""
        free = letters(value)
        tests = [part for part in terms.walk(value) if isinstance(part, Compare) and letters(part) <= free]
        for test in sorted(tests, key=lambda test: sum(isinstance(part, Cases) for part in terms.walk(test))):
            try:
                found = self._cut(test, signs)
            except OpenSign:
                if letters((start, end)) or end == INFINITY or self.time.name in letters(test):
                    raise
                continue  # so few periods are quicker to try one by one
            if found:
                cut, holds_before = self._within(found[0], start, end), found[1]
                return _decided(value, test, holds_before), cut, _decided(value, test, not holds_before)
        return None

    def _by_cause(self, value: Term, start: Term, end: Term) -> Term:
        for test in terms.walk(value):
            match test:
                case Compare(left, "=", j) if left == self.cause and not letters(j) & self.names:
                    if _decided(value, test, False) == ZERO:
                        return self._given_cause(_decided(value, test, True), j, start, end)
        assert self.causes is not None
        return over_causes(self.causes, lambda j: self._given_cause(value, j, start, end))

    def _given_cause(self, value: Term, j: Term, start: Term, end: Term) -> Term:
        return self._split(
            settled(substitute(value, {self.cause.name: j})), self.leaving_by(j), start, end, {}
        )

    def _cut(self, test: Compare, signs: Signs) -> tuple[Term, bool] | None:
        """The time at which a comparison changes, and whether it holds before then."""
        inside = letters(test) & self.names
        found = Threshold(min(inside), self.known, signs).of(test) if len(inside) == 1 else None
        if found is None:
            return None
        sign, bound = found
        if inside == {self.periods.name}:
            whole = self.known.is_whole(bound)
            if sign in (">", "<="):
                bound = (bound if whole else floor(bound)) + 1
            elif not whole:
                bound = -floor(-bound)
            bound = bound / (self.m or ONE)
        return tidy(bound), sign in ("<", "<=")

    def _within(self, cut: Term, start: Term, end: Term) -> Term:
        at_most = self.known.at_most
        if at_most(cut, start) or at_most(end, cut):
            return start if at_most(cut, start) else end
        cut = cut if at_most(start, cut) else terms.call("max", cut, start)
        return cut if at_most(cut, end) else terms.call("min", cut, end)

    def _smooth(self, value: Term, status: Status, start: Term, end: Term) -> Term:
        inside, m = letters(value) & self.names, self.m or ONE
        if not inside:
            lasts = end == INFINITY and status.every_failure_counts  # for ever, perhaps, in a single table
            chance = status.survival(start) if lasts else status.failure(start, end)
            return chance if value == ONE else value * chance
        if (
            (start, end) == (ZERO, INFINITY)
            and status.every_failure_counts
            and (moment := self._moment(value))
        ):
            return moment
        first, last = tidy(start * m), end if end == INFINITY else tidy(end * m - 1)
        on_grid = self.known.is_whole(first) and (end == INFINITY or self.known.is_whole(last))

        def in_period(k: Term, opens: Term | None = None) -> Term:
            worth, opens, closes = (
                substitute(value, {self.periods.name: k}),
                opens or tidy(k / m),
                tidy((k + 1) / m),
            )
            if self.time.name not in inside:
                return worth * status.failure(opens, closes)
            return self._split(worth, status, opens, closes, {})

        if self.periods.name in inside and start == self.since != ZERO and not self.known.is_whole(first):
            period = tidy(floor(first))
            return in_period(period, start) + self._split(value, status, tidy((period + 1) / m), end, {})
        if self.periods.name not in inside or not on_grid:
            return at_failure(status, lambda t: self.at(value, t), start, end, self.may_jump)
        return summation(first, last, in_period)

    def _moment(self, value: Term) -> Term | None:
        """E[Tⁿ] and E[Kⁿ] from the survival function, which serves where there is no density too."""
        survival, m = self.status.survival, self.m or ONE
        base, n = as_power(value)
        if n.denominator != 1 or n < 1:
            return None
        if base == self.time:
            return integral(
                0, INFINITY, survival if n == 1 else lambda t: tidy(n * t ** (n - 1)) * survival(t)
            )
        if base == self.curtate(m):
            steps = summation(1, INFINITY, lambda k: _step(k, int(n)) * survival(tidy(k / m)))
            return steps if m == ONE else steps / m**n
        return None


def _step(k: Term, n: int) -> Term:
    """kⁿ − (k − 1)ⁿ."""
    return ONE if n == 1 else 2 * k - 1 if n == 2 else k**n - (k - 1) ** n


@dataclass
class Lifetimes:
    """The independent lifetimes that one Pr or E speaks of."""

    known: Letters
    causes: Term | None
    may_jump: bool = False
    members: list[Lifetime] = field(default_factory=list)
    separately: bool = False  # write T_xy through T_x and T_y, since the lives appear in more than one way
    has_atoms: bool = False

    def of(self, status: Status, since: Term = ZERO) -> Lifetime:
        for member in self.members:
            if (member.status, member.since) == (status, since):
                return member
        self.members.append(
            Lifetime(status, self.known, self.causes, self.may_jump, since, has_atoms=self.has_atoms)
        )
        return self.members[-1]

    def mean(self, value: Term) -> Term:
        if self.members[1:] and (products := self._by_life(value)):
            means = ([one.mean(part) if one else part for one, part in row] for row in products)
            return plus(*(reduce(times, row) for row in means))
        for member in reversed(self.members):
            value = member.mean(value)
        return value

    def _by_life(self, value: Term) -> list[list[tuple[Lifetime | None, Term]]] | None:
        """The value as a sum of products with a factor for each life, whose mean needs no double sum."""
        found = []
        for row in _products(value, set[str]().union(*(member.names for member in self.members))):
            owners = [[member for member in self.members if member.names & letters(part)] for part in row]
            if any(one[1:] for one in owners):
                return None
            shares = (
                (
                    member,
                    [part for part, one in zip(row, owners, strict=True) if next(iter(one), None) is member],
                )
                for member in (None, *self.members)
            )
            found.append([(member, reduce(times, parts)) for member, parts in shares if parts])
        return found


def _products(value: Term, names: set[str]) -> list[list[Term]]:
    """The factors of each term, with the brackets that hold lifetimes multiplied out while they are few."""
    match value:
        case terms.Add(parts) if letters(value) & names:
            return [row for part in parts for row in _products(part, names)]
        case terms.Pow(terms.Add() as base, Num(2)) if letters(base) & names:
            return _products(terms.Mul((base, base)), names)
        case terms.Mul(parts):
            rows = [_products(part, names) for part in parts]
            if prod(map(len, rows)) <= _MOST_PRODUCTS:
                return [list(chain(*choice)) for choice in product(*rows)]
    return [[value]]


def _decided(value: Term, test: Compare, holds: bool) -> Term:
    def visit(node: Any) -> Any:
        return (TRUE if holds else FALSE) if node == test else terms.map_parts(node, visit)

    return settled(visit(value))


def settled(value: Term) -> Term:
    """The term without the branches that are evidently not taken."""

    def visit(node: Any) -> Any:
        node = terms.map_parts(node, visit)
        match node:
            case Compare(Num(a), "=" | "!=" as sign, Num(b)):
                return TRUE if (a == b) == (sign == "=") else FALSE
            case And(parts):
                return FALSE if FALSE in parts else And(tuple(part for part in parts if part != TRUE))
            case Or(parts):
                return TRUE if TRUE in parts else Or(tuple(part for part in parts if part != FALSE))
            case Cases(branches):
                live = tuple(branch for branch in branches if branch[0] != FALSE)
                alike = live and live[-1][0] == TRUE and all(value == live[0][1] for _, value in live)
                return live[0][1] if alike or (live and live[0][0] == TRUE) else Cases(live)
            case terms.Mul(factors) if ZERO in factors:
                return ZERO
        return node

    result: Term = visit(value)
    return result
