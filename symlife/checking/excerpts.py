"""A model as an actuary would quote it: the few rates of its life table that a claim depends on."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from types import UnionType

from symlife import terms
from symlife.notation.tree import Node, Symbol
from symlife.refuter.enclosure.calculus import derivative
from symlife.refuter.enclosure.effort import Unknown
from symlife.refuter.enclosure.forms import Form, number, vanishes
from symlife.refuter.refutation import AGE, ConcreteLife, Witness, World
from symlife.search.models.survey import Survey, ages_in
from symlife.terms import INFINITY, ZERO, Force, Lives, Term, Var, term
from symlife.terms.setting import defined
from symlife.theory.models.statuses import Single
from symlife.theory.reading.algebra import tidy
from symlife.theory.spelling import spell

_MOST_YEARS = 12


class Excerpt:
    """Raises one of the evaluator's failures where no short table says enough."""

    def __init__(self, found: Witness, radix: bool) -> None:
        setting = found.setting
        self.world, self.lives, self.radix = World(setting, found.model), found.lives, radix
        self.survey = Survey(setting, found.subjects)
        joins = [part for part in setting.definitions if part.kind == "select"]
        written = [
            defined(replace(setting, definitions=()).unfold(node), joins) for node in self.survey.written
        ]
        self.parts = [part for node in written for part in terms.walk(node)]
        ruled = any(part.kind not in ("select", "fractional") for part in setting.definitions)
        if ruled or found.model.since_selection or self._has(terms.ForAll):
            raise Unknown("the model is more than a table")
        self.ages = ages_in(written, self.world)
        self.yearly = self.survey.interpolated or self._has(Force | terms.Binder)

    @property
    def needs_udd(self) -> bool:
        return self.yearly and not self.survey.interpolated

    def entries(self) -> Iterator[tuple[Node, Form]]:
        """Each symbol of the table, with its value."""
        for who in (who for who in self.lives if not who.cause and who in self.ages):
            ages = self._years(who) if self.yearly else sorted(self.ages[who])
            if self.radix:
                yield self._symbol(Lives, who, ages[0]), self._value(Lives(who.life, term(ages[0])))
            causes = [other for other in self.lives if other.cause and other[:2] == who[:2]]
            for start, end in pairwise(ages):
                for one in causes or [who]:
                    yield self._rate(one, start, end - start)
                if not self._anyone(who, end):
                    break

    def _has(self, kind: type | UnionType) -> bool:
        return any(isinstance(part, kind) for part in self.parts)

    def _value(self, subject: Term) -> Form:
        return self.world.evaluator.finite(self.world.setting.unfold(subject), self.world.letters)

    def _anyone(self, who: ConcreteLife, age: Fraction | int) -> bool:
        return self.world.evaluator.sign(self._value(Lives(who.life, term(age)))) > 0

    def _years(self, who: ConcreteLife) -> list[Fraction]:
        first, oldest = math.floor(min(self.ages[who])), max(self.ages[who])
        # A force or a slope at a whole age belongs to the year that starts there.
        sloping = self._has(terms.Derivative | terms.Limit) or oldest in ages_in(
            self._forces(), self.world
        ).get(who, ())
        last = (
            math.inf if INFINITY in self.parts else math.floor(oldest) + 1 if sloping else math.ceil(oldest)
        )
        ages = [first]
        while ages[-1] < last and self._anyone(who, ages[-1]):
            if (
                len(ages) > _MOST_YEARS
                or (who.selected or 0) % 1
                or (self.needs_udd and not self._is_even(who, ages[-1]))
            ):
                raise Unknown("no short table has this model")
            ages.append(ages[-1] + 1)
        return [*map(Fraction, ages)]

    def _forces(self) -> list[terms.Syntax]:
        return [part for part in self.parts if isinstance(part, Force)]

    def _is_even(self, who: ConcreteLife, age: int) -> bool:
        """Whether deaths fall evenly over the year from that age."""
        curve = self.world.function(self.world.setting.unfold(Lives(who.life, AGE)))
        (symbol, form, _, _), *later = self.world.evaluator.walk(curve, number(age), number(age + 1))
        return not later and isinstance(form, Form) and vanishes(derivative(derivative(form, symbol), symbol))

    def _rate(self, who: ConcreteLife, age: Fraction, years: Fraction) -> tuple[Node, Form]:
        if who.cause and self.yearly and not self.survey.singly:
            life, symbol = (
                Single(who._replace(cause=None).life, term(age), term(who.cause)),
                self._symbol(Force, who, age),
            )
        else:
            life, symbol = Single(who.life, term(age)), self._symbol(Lives, who, age)
        duration = None if years == 1 else spell(term(years))
        return replace(symbol, name="q", left=duration), self._value(life.failure(ZERO, term(years)))

    def _symbol(self, kind: type[Lives | Force], who: ConcreteLife, age: Fraction) -> Symbol:
        """Where (x) and (y) follow two models, only the letter shows whose an age is."""
        at, letter = term(age), Var(who.name or "x")
        if any(other.name == "y" for other in self.lives) and who.name in ("", "y"):
            if who.selected is not None:
                raise Unknown("a select life of two")
            who, at = who._replace(name=""), tidy(letter + (age - self.world.rational(letter)))
        symbol = spell(kind(who.life, at), decrements=any(other.cause for other in self.lives))
        assert isinstance(symbol, Symbol)
        return symbol
