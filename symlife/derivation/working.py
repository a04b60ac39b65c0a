"""The lines that lead from a quantity to its value. The checker has to accept each before it is shown."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from symlife import terms
from symlife.checking.step_verifier import StepVerifier
from symlife.derivation.integration import Integration, formula_of
from symlife.explaining.chains import CheckedChain
from symlife.explaining.ordering import cost
from symlife.explaining.symbols import (
    as_ratio,
    density,
    in_symbols,
    over,
    survival_function,
    survival_slope,
    with_v,
)
from symlife.explaining.textbook import above_zero, where
from symlife.explaining.textbook_form import written
from symlife.notation import build, tree
from symlife.notation.tree import Node
from symlife.prover.one_variable.pieces import pieces
from symlife.prover.one_variable.tail_behaviour import diverges
from symlife.prover.toolkit import Scope, Split, Stuck, Undefined, algebra, cases, forms, holds, normalise
from symlife.search.integration.antiderivatives import propose
from symlife.steps import Prose, Step
from symlife.terms import ZERO, Condition, Force, Integral, Life, Lives, Sum, Term, Var
from symlife.terms.setting import Setting
from symlife.theory.basis import Basis
from symlife.theory.models.laws import Law
from symlife.theory.reading.algebra import tidy
from symlife.theory.reading.letters import AGES
from symlife.theory.spelling import letter

Line = tuple[Node, Prose]

_LONGEST_LINE = 130  # by `cost`
_LONGEST_NUMERAL = 10**13
_SECONDS_FOR_A_LINE = 2.0
_AGE = Var("x")
_FAILURES = (Split, Stuck, Undefined)


def significant(number: Fraction, digits: int) -> Node:
    """To so many significant digits, but never fewer than those of its whole part."""
    size = math.floor(math.log10(abs(number.numerator)) - math.log10(number.denominator)) if number else 0
    if -8 < size < 15:
        return build.decimal(number, max(digits - 1 - size, 0))
    mantissa = build.decimal(number / Fraction(10) ** size, digits - 1)
    return tree.Times((mantissa, tree.Power(build.number(10), build.number(size))))


def has_long_numeral(node: Node) -> bool:
    return any(
        isinstance(part, tree.Number) and part.value.numerator > _LONGEST_NUMERAL for part in tree.walk(node)
    )


class Name(NamedTuple):
    """A letter that stands for a formula. With `conditions` it takes the place of one of the parameters."""

    letter: Node
    meaning: Node
    conditions: tuple[Condition, ...] = ()


def new_chain(start: Node, basis: Basis, names: Iterable[Name] = ()) -> CheckedChain:
    verifier = StepVerifier(basis.givens, basis.table, _SECONDS_FOR_A_LINE)
    return CheckedChain(verifier, start, names={name.letter: name.meaning for name in names})


def _rewritten(node: Any, change: Callable[[Term], Term | None]) -> Any:
    """With `change` applied to the outermost parts for which it gives a term."""
    changed = change(node) if isinstance(node, Term) else None
    return changed or terms.map_parts(node, lambda part: _rewritten(part, change))


def _derivative(function: Callable[[Term], Term], age: Term) -> Term:
    variable = terms.fresh("x")
    return terms.Derivative(variable, age, function(variable))


def _has(node: Term, kinds: Any) -> bool:
    return any(isinstance(part, kinds) for part in terms.walk(node))


class Lines:
    def __init__(self, basis: Basis, setting: Setting, conditions: tuple[Condition, ...]) -> None:
        self.basis, self.setting = basis, setting
        found = cases.givens_cases(setting, propose)
        scope = where(terms.And(conditions), found[0].scope if len(found) == 1 else Scope(proposer=propose))
        self.scope = above_zero(AGES, scope)
        self.closing: Prose = ()  # the reason for the step from the last line to the answer

    def _shown(self, line: Term | None, reason: Prose) -> Iterator[Line]:
        if line is not None and cost(tidy(line)) <= _LONGEST_LINE:
            node = in_symbols(line, self.basis)
            is_ours = {"i", "v"}.isdisjoint(name for law in self.basis.laws for name in law.parameters)
            yield from [] if has_long_numeral(node) else [(with_v(node) if is_ours else node, reason)]

    def towards(self, definition: Term, closed: bool, in_decimals: bool) -> Iterator[Line]:
        """A number that is shown in decimals only is not worth a substitution."""
        if any(law.form == "p" for law in self.basis.laws) and not closed:
            yield from self._shown(definition, ("by definition",))
            return
        if _has(definition, Integral | Sum):
            yield from self._shown(definition, ("by definition",))
            current = self.with_the_law(definition)
        else:
            by_law = _rewritten(definition, self._through_the_law)
            yield from self._shown(definition if self._is_compound(definition) else None, ("by definition",))
            yield from self._shown(by_law, ("from the force" if _has(by_law, Integral) else "by definition",))
            if general := self._force_at_any_age(definition):
                self.closing = ("since ", general)
                return
            current = self.as_stated(by_law)
        yield from self._shown(current, ("from the model",))
        if current is not None and closed:
            integration = Integration(current, self.scope, substituting=not in_decimals)
            for line, reason in integration.lines():
                yield from self._shown(line, reason)
            self.closing = integration.closing

    def _force_at_any_age(self, force: Term) -> Node | None:
        """The formula for a force that is asked for at one age, where the model states another function."""
        law = self._law(force.life) if isinstance(force, Force) and not terms.letters(force) else None
        if not law or law.form not in ("S", "l") or len(law.pieces) > 1 or "x" in law.parameters:
            return None
        with suppress(*_FAILURES):
            scope, general = self.scope.case(), Force(law.life, _AGE)
            lower, upper = (normalise(self.setting.unfold(end), scope) for end in (law.start, law.end))
            first, *others = pieces(self.setting.unfold(general), _AGE, lower, upper, scope)
            if not others:
                return build.equation(
                    in_symbols(general, self.basis), in_symbols(formula_of(first), self.basis)
                )
        return None

    def _is_compound(self, definition: Term) -> bool:
        return _has(definition, Force) and _has(definition, Lives)

    def _law(self, life: Life) -> Law | None:
        return next((law for law in self.basis.laws if law.life == life), None)

    def _through_the_law(self, part: Term) -> Term | None:
        """A probability or a force, by the function that the model states."""
        if ratio := as_ratio(part):
            life, start, end = ratio
            law = self._law(life)
            if (law.form if law else "mu") == "mu" and not self.basis.fractional:
                return terms.exp(-terms.integral(0, tidy(end - start), lambda s: Force(life, start + s)))
            if law and law.form in ("S", "f") and law.origin == ZERO and life == Life():
                later = survival_function(end)
                return later if start == ZERO else over(later, survival_function(start))
            return over(Lives(life, end), Lives(life, start)) if law and law.form == "l" else part
        if isinstance(part, Force) and (law := self._law(part.life)) and law.form in ("S", "f", "l"):
            if law.form != "l" and law.origin == ZERO and part.life == Life():
                if law.form == "f":
                    return over(density(part.age), survival_function(part.age))
                return -over(survival_slope(part.age), survival_function(part.age))
            return -over(_derivative(partial(Lives, part.life), part.age), Lives(part.life, part.age))
        return None

    def as_stated(self, line: Term) -> Term | None:
        """With the model's formulas put in, and nothing simplified."""

        def put(part: Term) -> Term | None:
            if isinstance(part, terms.Call) and (law := self._law(Life())):
                age = part.args[0]
                if part == survival_function(age):
                    is_known = law.form == "f" and part != line and terms.letters(age)
                    return self._tidy(law.survival(age)) if is_known else resolved(law.survival(age))
                if part in (density(age), survival_slope(age)) and len(law.pieces) == 1:
                    return law.formula(law.pieces[0], age) if law.form == "f" else self._slope(law, age)
            if isinstance(part, Integral):
                return self._over_pieces(part)
            if isinstance(part, Force) and (law := self._law(part.life)) and law.form == "mu":
                return resolved(self.setting.unfold(part))
            if as_ratio(part) or isinstance(part, Force | terms.Derivative):
                return self._tidy(part)
            return resolved(self.setting.unfold(part)) if isinstance(part, Lives) else None

        def resolved(value: Term) -> Term:
            if isinstance(value, terms.Cases):
                return resolved(next(branch for when, branch in value.branches if holds(when, self.scope)))
            return value.lives if isinstance(value, terms.Alive) else value

        with suppress(*_FAILURES):
            stated: Term = _rewritten(line, put)
            return terms.substitute(stated, {value.letter: value.term for value in self.setting.values})
        return None

    def _slope(self, law: Law, age: Term) -> Term:
        """The derivative of its one formula, with the age put in and not worked out."""
        (whole,), t = law.pieces, terms.fresh("t")
        lower, upper = (normalise(self.setting.unfold(end), self.scope) for end in (whole.lower, whole.upper))
        piece, *others = pieces(
            self.setting.unfold(law.formula(whole, t)), t, lower, upper, self.scope.case()
        )
        if others:
            raise Stuck("the formula has a kink")
        return terms.substitute(formula_of(piece.slope), {t.name: age})

    def _tidy(self, part: Term) -> Term:
        return written(normalise(self.setting.unfold(part), self.scope.case()), self.scope)

    def with_the_law(self, definition: Term) -> Term | None:
        """With a tidy formula in each integral and sum, and for each probability outside them."""

        def put(part: Term) -> Term | None:
            if isinstance(part, Integral | Sum):
                return self._over_pieces(part)
            if _has(part, Integral | Sum) or not (_has(part, Lives | Force) or isinstance(part, Var)):
                return None
            return self._tidy(part)

        with suppress(*_FAILURES):
            found: Term = tidy(_rewritten(definition, put))
            return None if _has(found, Lives | Force) else found
        return None

    def _over_pieces(self, binder: Integral | Sum) -> Term:
        scope, whole = self.scope.case(), self.setting.unfold(binder)
        lower, upper = normalise(whole.lower, scope), normalise(whole.upper, scope)
        found: list[Term] = []
        # A sum from 1 may be empty. Its terms are those of the formula that holds from 0.
        start = forms.ZERO if isinstance(binder, Sum) and lower == forms.ONE else lower
        for piece in pieces(whole.body, whole.variable, start, upper, scope):
            ends = [lower if piece.lower == start else piece.lower, piece.upper]
            if isinstance(binder, Sum):
                ends = [end if end in (lower, upper) else algebra.floor(end, scope) for end in ends]
                ends[0] += int(piece.lower != start)
            if piece.form:
                first, last = (written(end, scope) for end in ends)
                if isinstance(binder, Sum) and first == last:
                    found.append(written(piece.at(ends[0]), scope))
                else:
                    found.append(type(binder)(whole.variable, first, last, formula_of(piece)))
        return tidy(terms.Add(tuple(found)))

    def is_endless(self, value: Term) -> bool:
        """Whether it is one integral or sum to ∞, whose terms die away too slowly."""
        if not isinstance(value, Integral | Sum) or value.upper != terms.INFINITY:
            return False
        with suppress(*_FAILURES):
            scope = self.scope.case()
            tail = pieces(value.body, value.variable, normalise(value.lower, scope), forms.INFINITE, scope)[
                -1
            ]
            return tail.inside.nonnegative(tail.form) and diverges(tail)
        return False

    def equations(self) -> Iterator[Step]:
        """For a percentile the survival function that is solved, and for a mode the density."""
        for statistic in self.basis.statistics:
            function = (statistic.density if statistic.probability is None else statistic.survival)(Var("t"))
            left = in_symbols(function, self.basis)
            if "t" not in terms.letters(statistic.survival(ZERO)) and (
                formula := self.with_the_law(function)
            ):
                chain = new_chain(left, self.basis)
                chain.extend(in_symbols(formula, self.basis), ("from the model",))
                yield from chain.steps

    def solving(self) -> Prose:
        statistic = self.basis.statistics[0]
        if statistic.probability is None:
            return ("where the density is highest",)
        survival = in_symbols(statistic.survival(Var("t")), self.basis)
        level = in_symbols(1 - statistic.probability, self.basis)
        return "solving ", build.equation(survival, level), " for ", letter("t")
