"""The three conditions on a survival function, each judged in one case of the parameters."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, cmp_to_key
from itertools import pairwise
from typing import NamedTuple

from symlife import terms
from symlife.derivation.positivity import negative_stretch, never_negative
from symlife.explaining.ordering import cost
from symlife.explaining.symbols import in_symbols, survival_function
from symlife.explaining.textbook_form import written
from symlife.notation import build
from symlife.notation.tree import Node
from symlife.prover.one_variable.pieces import Smooth, pieces
from symlife.prover.one_variable.tail_behaviour import averaged, diverges, is_wave
from symlife.prover.toolkit import (
    INFINITE,
    ONE,
    POSITIVE,
    ZERO,
    Form,
    Normal,
    Scope,
    Stuck,
    Undefined,
    algebra,
    extended_sum,
    lift,
    normalise,
)
from symlife.refuter.enclosure import decimal
from symlife.steps import Prose
from symlife.terms import Force, Life, Lives, Term, Var
from symlife.terms.setting import Setting
from symlife.theory.basis import Basis
from symlife.theory.models.laws import Law
from symlife.theory.reading.algebra import factors, tidy
from symlife.theory.spelling import spell

CONDITIONS = ("starts_at_one", "monotone", "tends_to_zero")

_LONGEST_SLOPE = 45  # by `cost`
_RADIX = Var("l_0")
_MOST_TERMS = 3
_MOST_DIGITS = 12


class Judgement(NamedTuple):
    holds: bool | None
    words: Prose  # a sentence without its full stop
    warning: Prose = ()


def judged(basis: Basis, setting: Setting, scope: Scope) -> tuple[Judgement, ...]:
    """With several laws, a condition fails where it fails for any. One cause is enough to leave no one."""
    laws = basis.laws
    tests = [_Test(law, basis, setting, scope) for law in laws]
    starts = _worst([_attempt(test.start, "where survival starts") for test in tests])
    monotone = _worst([_attempt(test.monotone, "whether survival ever rises") for test in tests])
    if monotone.holds and len(laws) > 1:
        monotone = monotone._replace(words=("Survival never rises, because no force is ever negative",))
    ends: dict[str, list[Judgement]] = {}
    for test in sorted(tests, key=cmp_to_key(_by_their_ends)):
        if test.law.life.selected is None or len(tests) == 1:
            found = ends.setdefault(test.law.life.name, [])
            if not any(finding.holds for finding in found):
                found.append(_attempt(test.end, "what survival tends to"))
    return starts, monotone, _worst([_best(found, laws, setting) for found in ends.values()] or [_OPEN])


_OPEN = Judgement(None, ("The laws do not cover every cause and age, so they say nothing of the limit",))


def _by_their_ends(first: _Test, second: _Test) -> int:
    """Of several causes, that with the first limiting age is the one that leaves no one."""
    one, other = (
        normalise(test.setting.unfold(test.law.limit or terms.INFINITY), test.scope)
        for test in (first, second)
    )
    if one.infinite or other.infinite:
        return bool(one.infinite) - bool(other.infinite)
    return first.scope.positive(one - other) - first.scope.positive(other - one)


def _attempt(test: Callable[[], Judgement], subject: str) -> Judgement:
    try:
        return test()
    except (Stuck, Undefined) as error:
        return Judgement(None, (f"It was not decided {subject}: {error}",))


def _worst(findings: list[Judgement]) -> Judgement:
    worst = min(findings, key=lambda finding: [False, None, True].index(finding.holds))
    if not worst.holds:
        return worst
    words = tuple(part for words in dict.fromkeys(f.words for f in findings) for part in (". ", *words))[1:]
    return Judgement(True, words, next((finding.warning for finding in findings if finding.warning), ()))


def _best(findings: list[Judgement], laws: Sequence[Law], setting: Setting) -> Judgement:
    if findings[-1].holds:
        return findings[-1]
    causes = {law.life.cause for law in laws}
    if None not in causes and setting.causes != terms.term(len(causes)):
        return _OPEN
    return next((finding for finding in findings if finding.holds is None), findings[-1])


@dataclass
class _Test:
    law: Law
    basis: Basis
    setting: Setting
    scope: Scope

    @cached_property
    def _time(self) -> Var:
        preferred = "x" if self.law.form in ("mu", "l", "p") and self.law.origin == terms.ZERO else "t"
        taken = (
            self.law.parameters | terms.letters(self.law.origin) | {one.letter for one in self.setting.values}
        )
        taken |= terms.letters(tuple(fact.condition for fact in self.setting.ranges if fact.given))
        return Var(next(name for name in (preferred, "t", "s", "u", "z_0") if name not in taken))

    @cached_property
    def _pieces(self) -> list[Smooth]:
        found = []
        self.scope.assume(normalise(_RADIX, self.scope), POSITIVE)
        for piece in self.law.pieces:
            lower, upper = (
                normalise(self.setting.unfold(end), self.scope) for end in (piece.lower, piece.upper)
            )
            if self.law.form == "p" and self.law.closed and piece is self.law.pieces[-1]:
                upper -= 1  # the last whole age, where q is 1
            if not algebra.at_most(upper, lower, self.scope):
                formula = self.setting.unfold(self.law.formula(piece, self._time))
                formula = _with_a_radix(formula, Lives(self.law.life, self.law.origin))
                found += pieces(formula, self._time, lower, upper, self.scope)
        if not found or any(piece.form.modelled for piece in found):
            raise Stuck(
                "the law draws on a function that is not given" if found else "the law has an empty range"
            )
        return found

    def _node(self, value: Term) -> Node:
        return in_symbols(value, self.basis)

    def _survival(self, time: Term) -> Node:
        """The function that the conditions speak of."""
        law = self.law
        if law.form == "l":
            return self._node(Lives(law.life, law.origin + time))
        if law.life == Life() and law.origin == terms.ZERO:
            return self._node(survival_function(time))
        return self._node(Lives(law.life, law.origin + time) / terms.Alive(Lives(law.life, law.origin)))

    def _shown(self, value: Form) -> Node:
        return spell(written(value, self.scope))

    def _equals(self, time: Form, value: Form) -> Node:
        return build.equation(self._survival(written(time, self.scope)), self._shown(value))

    def start(self) -> Judgement:
        first, form = self._pieces[0], self.law.form
        if (
            form == "mu"
            and first.first.infinite
            and self._integral(first, Normal(first.variable.form), first.inside).infinite
        ):
            return Judgement(
                False, ("The force has no finite integral from its start, so no one survives at all",)
            )
        if form in ("mu", "f", "p"):
            source = {"mu": "a force", "f": "a density", "p": "yearly probabilities"}[form]
            return Judgement(True, (f"Survival starts at 1, since it is built from {source}",))
        value = first.first
        opening = self._equals(first.lower, value)
        if form == "S" and not first.lower:
            holds = not value.infinite and self.scope.vanishes(value - 1)
            return Judgement(holds, (self._equals(ZERO, ONE),) if holds else (opening, ", which is not 1"))
        if value.infinite or not self.scope.holds(value, POSITIVE):
            return Judgement(False, (opening, ", which is no positive number"))
        if form == "S" and not self.scope.decide(1 - value):
            return Judgement(False, (opening, ", which is more than 1"))
        subject = self._survival(terms.ZERO) if lift(value) == _RADIX else opening
        return Judgement(True, (subject, " is positive, so survival from there starts at 1"))

    def monotone(self) -> Judgement:
        form, verdicts = self.law.form, []
        rates = [self._rate(piece) for piece in self._pieces]
        for rate in rates + (self._pieces if form == "p" else []):
            verdicts.append(never_negative(rate))
            if verdicts[-1] is False and (not self.law.whole or (form == "p" and _fails_for_a_year(rate))):
                if rate in self._pieces and form == "p":
                    return Judgement(False, ("The probability of dying is above 1 at some ages",))
                return Judgement(False, self._rising(rate))
        warning: Prose = ()
        for before, after in self._joins():
            gap, place = extended_sum([before.last, -after.first]), self._shown(before.upper)
            at = build.equation(spell(self._time), place)
            if gap.infinite or not self.scope.decide(gap):
                jump = (
                    " jumps up from ",
                    self._shown(before.last),
                    " to ",
                    self._shown(after.first),
                    " at ",
                    at,
                )
                return Judgement(False, (self._survival(self._time), *jump))
            if not self.scope.vanishes(gap):
                warning = ("Survival jumps down at ", at, ", so there is no density and no force there.")
        if not all(verdicts):
            return Judgement(None, ("It was not decided whether survival ever rises",))
        return Judgement(True, ("Survival never rises, because ", *self._falling(rates)), warning)

    def _joins(self) -> list[tuple[Smooth, Smooth]]:
        if self.law.form not in ("S", "l"):
            return []
        last = self._pieces[-1]
        after = [Smooth(ZERO, last.variable, last.upper, INFINITE, self.scope)] if self.law.closed else []
        return list(pairwise(self._pieces + after))

    def _rate(self, piece: Smooth) -> Smooth:
        """What must not be negative."""
        if self.law.form in ("S", "l"):
            return piece.of(-piece.slope.form)
        return piece.of(1 - piece.form) if self.law.form == "p" else piece

    def _rate_name(self) -> Prose:
        if self.law.form == "mu":
            return "the force ", self._node(Force(self.law.life, self.law.origin + self._time))
        return ("the density",) if self.law.form == "f" else ("the probability of dying",)

    def _falling(self, rates: list[Smooth]) -> Prose:
        if self.law.form not in ("S", "l"):
            return *self._rate_name(), " is never negative"
        is_short = len(rates) == 1 and len(rates[0].form.terms) <= _MOST_TERMS
        if not is_short or cost(slope := written(-rates[0].form, rates[0].inside)) > _LONGEST_SLOPE:
            return ("its derivative is never positive",)
        return (
            "the derivative of ",
            self._survival(self._time),
            " is ",
            build.chain(spell(slope), "<=", build.ZERO),
        )

    def _rising(self, rate: Smooth) -> Prose:
        place: Prose = (" somewhere",)
        if stretch := negative_stretch(rate):
            lower, upper = stretch
            digits = next(
                (
                    n
                    for n in range(3, _MOST_DIGITS)
                    if upper is None or (upper - lower) * 10 ** (n - 3) > upper
                ),
                _MOST_DIGITS,
            )
            ends = [
                build.decimal(decimal(_cleaned(end), max(digits, 6))) for end in stretch if end is not None
            ]
            bounds = (
                (ends[0], "<", spell(self._time), "<", ends[1])
                if ends[1:]
                else (spell(self._time), ">", ends[0])
            )
            place = (" for ", build.chain(*bounds))
        else:
            with suppress(Stuck, Undefined):
                core = rate.core
                if core.first == -INFINITE or (not core.first.infinite and self.scope.positive(-core.first)):
                    place = (" just after ", build.equation(spell(self._time), self._shown(rate.lower)))
        if self.law.form in ("S", "l"):
            return self._survival(self._time), " rises", *place
        return "Survival rises, because ", *self._rate_name(), " is negative", *place

    def _integral(self, piece: Smooth, upper: Term, scope: Scope) -> Form:
        body = terms.substitute(lift(piece.form), {self._time.name: (s := terms.fresh("s"))})
        return normalise(terms.Integral(s, Normal(piece.lower), upper, body), scope)

    def _total(self) -> Form:
        total = extended_sum(
            [self._integral(piece, Normal(piece.upper), self.scope) for piece in self._pieces]
        )
        if any(part.kind == "primitive" for part in total.atoms):
            raise Stuck("its integral has no closed form")
        return total

    def end(self) -> Judgement:
        last, form = self._pieces[-1], self.law.form
        if form == "p":
            if self.law.closed:
                return self._dies_out(last.upper + 1)
            dying = last.upper.infinite and not self.scope.decide(last.last - 1)
            return (
                Judgement(True, ("Survival tends to 0, because the yearly rate of death does not",))
                if dying
                else _OPEN
            )
        if form == "mu":
            return self._end_of_force(last)
        if form != "f" and last.upper.infinite and _keeps_swinging(last):
            return Judgement(False, (self._survival(self._time), " keeps swinging, and does not tend to 0"))
        limit = extended_sum([ONE, -self._total()]) if form == "f" else last.last
        if self.law.closed or (not limit.infinite and self.scope.vanishes(limit)):
            return self._dies_out(last.upper)
        if form != "f" and not self.law.as_it_stands and _is_below_zero(limit, self.scope):
            raise Stuck("it stays 0 from an age that was not found")
        return self._stops_short(limit, last.upper)

    def _dies_out(self, end: Form, because: str = "") -> Judgement:
        if end.infinite:
            return Judgement(True, (self._survival(self._time), " tends to 0", because))
        return Judgement(True, (self._equals(end, ZERO), because, ", and it stays 0 from there on"))

    def _stops_short(self, limit: Form, end: Form) -> Judgement:
        if end.infinite:
            return Judgement(
                False, (self._survival(self._time), " tends to ", self._shown(limit), ", and not to 0")
            )
        if limit.infinite or not self.scope.decide(limit):
            return Judgement(False, (self._equals(end, limit), ", and not 0"))
        return Judgement(
            None, ("The law stops at ", self._equals(end, limit), ", and says nothing of later ages")
        )

    def _end_of_force(self, last: Smooth) -> Judgement:
        try:
            total = self._total()
        except Stuck:
            if not last.upper.infinite:
                raise
            if not diverges(last):
                return Judgement(
                    False, ("Survival does not tend to 0, because the force has a finite integral",)
                )
            total = INFINITE
        if total == INFINITE and self.law.life.cause is not None:
            when: Prose = ("in the end",) if last.upper.infinite else ("at age ", spell(self.law.end))
            return Judgement(
                True,
                ("No one is left ", *when, ", because the integral of ", *self._rate_name(), " diverges"),
            )
        if total == INFINITE:
            return self._dies_out(last.upper, ", because the integral of the force diverges")
        return self._stops_short(algebra.exp(-total, self.scope), last.upper)


def _fails_for_a_year(rate: Smooth) -> bool:
    """Whether it is negative for so long that it must be at a whole age."""
    stretch = negative_stretch(rate)
    return stretch is not None and (stretch[1] is None or stretch[1] - stretch[0] > 1)


def _is_below_zero(limit: Form, scope: Scope) -> bool:
    return limit == -INFINITE if limit.infinite else not scope.decide(limit)


def _with_a_radix(formula: Term, radix: Lives) -> Term:
    """A law may be a multiple of its own first number of lives, which is any positive number."""
    parts = factors(tidy(formula))
    return (
        terms.Mul(tuple(_RADIX if part == radix else part for part in parts)) if radix in parts else formula
    )


def _keeps_swinging(survival: Smooth) -> bool:
    """What tends to 0 has a square whose mean does."""
    if any(map(is_wave, survival.form.atoms)):
        with suppress(Stuck):
            return survival.scope.positive(averaged(survival.of(survival.form**2)).last)
    return False


def _cleaned(end: Fraction) -> Fraction:
    """A root at 0 is found as a tiny number."""
    return round(end, 24)
