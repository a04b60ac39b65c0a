"""The working of a percentile or a mode: the curve that it lies on, and what marks it there."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from symlife import terms
from symlife.explaining.symbols import in_symbols
from symlife.interpolation import INTERPOLATIONS
from symlife.notation import build, parse, tree
from symlife.notation.tree import Node, Symbol
from symlife.prover.one_variable.pieces import successive
from symlife.prover.toolkit import INFINITE, ZERO, Split, Stuck, Undefined, cases
from symlife.search.integration.antiderivatives import propose
from symlife.solving.question import Question, as_datum
from symlife.solving.working.figures import Figure
from symlife.solving.working.formula_library import Identity
from symlife.solving.working.points import is_letter, read_point, spell_point
from symlife.solving.working.quantities import AGE, read_quantity
from symlife.steps import Prose
from symlife.theory.givens.statements import Given
from symlife.theory.reading.context import Statistic
from symlife.theory.spelling import spell

_T = Symbol("t")
_DISTRIBUTION = {
    **dict.fromkeys(("{}_tq_x", "F_x(t)", r"\Pr[T_x \le t]"), True),
    **dict.fromkeys(("{}_tp_x", "S_x(t)", r"\Pr[T_x > t]"), False),
}


@dataclass(frozen=True)
class LocatedStatistic:
    """A percentile or a mode that is a number."""

    question: Question
    statistic: Statistic
    lifetime: Symbol
    time: Fraction

    @classmethod
    def of(cls, question: Question, answer: Figure) -> LocatedStatistic | None:
        find = question.find.node
        found = [each for each in question.basis.statistics if question.term == terms.Var(each.letter)]
        if not found or answer.number is None or not isinstance(find, tree.Function):
            return None
        lifetime = find.args[0]
        if not isinstance(lifetime, Symbol) or not lifetime.sub or build.mentions(lifetime, _T):
            return None
        return cls(question, found[0], lifetime, answer.number)

    @property
    def curve(self) -> Node:
        """The density for a mode, and survival for a percentile."""
        return replace(self.lifetime, name="f", args=(_T,)) if self._level is None else self._survival(_T)

    def stretch(self) -> tuple[Fraction, Fraction | None] | None:
        """The durations around it over which the curve has one formula. The second is None for no end."""
        whole = self.question.basis.setting
        setting = replace(whole, facts=tuple(fact for fact in whole.facts if fact.given))
        t = terms.fresh("t")
        function = setting.unfold(self.statistic.survival(t))
        with suppress(Split, Stuck, Undefined):
            for case in cases.givens_cases(setting, propose)[:1]:
                for piece in successive(function, t, ZERO, INFINITE, case.scope):
                    lower, upper = piece.lower.constant, piece.upper.constant
                    if lower is None or (upper is None and not piece.upper.infinite):
                        break
                    if upper is None or self.time <= upper:
                        return lower, upper
        return None

    def mark(self, lower: Fraction, upper: Fraction | None) -> Prose:
        if self._level is not None:
            return "Setting this equal to ", self._level, " and solving for ", _T, ","
        if self.time in (lower, upper):
            return (f"This is highest at the {'start' if self.time == lower else 'end'} of the range, so",)
        slope = replace(self.lifetime, name="f", primes=1, args=(_T,))
        return "This is highest where ", build.equation(slope, build.ZERO), ", so"

    def interpolation(self) -> Identity | None:
        """A percentile between whole ages, from survival at the two ends of its year."""
        name, age = self.question.basis.fractional, self.lifetime.sub and read_point(self.lifetime.sub)
        if self._level is None or name not in INTERPOLATIONS or not age or not age.is_whole:
            return None
        years = math.ceil(self.time) - 1
        before = self._survival(build.number(years)) if years else build.ONE
        values = {"a": before, "b": self._survival(build.number(years + 1)), "r": self._level}
        part = build.substitute(
            spell(INTERPOLATIONS[name](terms.Var("a"), terms.Var("b")).time_until(terms.Var("r"))),
            {Symbol(k): v for k, v in values.items()},
        )
        equation = build.equation(self.question.find.node, build.plus(build.number(years), part))
        return Identity(equation, (f"{name}, in the year when survival passes ", self._level), frozenset())

    @property
    def _level(self) -> Node | None:
        share = self.statistic.probability
        return None if share is None else in_symbols(1 - share, self.question.basis)

    def _survival(self, years: Node) -> Node:
        return replace(self.lifetime, name="p", left=None if years == build.ONE else years)


def as_percentile(question: Question) -> tuple[Question, Given] | None:
    """Where a duration is to be found from one probability, as ξ is from Pr[T ≤ ξ] = 0.9, and that given."""
    find = question.find.node
    about = [each for each in question.statements if build.mentions(each.node, find)]
    if not is_letter(find) or len(about) != 1 or not (datum := as_datum(about[0])):
        return None
    quantity, stated = read_quantity(datum[0]), read_point(datum[1])
    ages = quantity.having(AGE)
    if not stated or len(ages) != 1 or not 0 < stated.number < 1:
        return None
    at = {Symbol("x"): spell_point(ages[0]), _T: find}
    for pattern, counts_deaths in _DISTRIBUTION.items():
        if quantity == read_quantity(build.substitute(parse(pattern), at)):
            share = build.decimal(stated.number if counts_deaths else 1 - stated.number)
            percentile = tree.Function("percentile", (Symbol("T", spell_point(ages[0])), share))
            return question.without([about[0].given.text]).asking(percentile), about[0].given
    return None


def during(lower: Fraction, upper: Fraction | None) -> Node:
    if upper is None:
        return build.chain(_T, ">=", build.decimal(lower))
    return build.chain(build.decimal(lower), "<=", _T, "<", build.decimal(upper))
