"""One quantity under a law: its value, what that rests on, and the way to it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from symlife.deadline import interruptible
from symlife.derivation.symbols import in_symbols
from symlife.derivation.wording import NO_CLOSED_FORM, NUMERICAL, special_functions
from symlife.derivation.working import Chain, Line, Lines, Name, has_long_numeral, significant
from symlife.derivation.yearly import by_tabulating
from symlife.kernel import terms
from symlife.kernel.enclosure import approximate
from symlife.kernel.functions import HYPERGEOMETRIC
from symlife.kernel.prover import Prover
from symlife.kernel.setting import Setting, Tabulated
from symlife.kernel.terms import Condition, Num, Term
from symlife.notation import build, to_latex, tree
from symlife.notation.tree import Node
from symlife.search.antiderivatives import propose
from symlife.search.ordering import cost
from symlife.search.statistics import Located, locate
from symlife.search.textbook import in_every_case, textbook
from symlife.steps import Prose, Step, Verdict
from symlife.theory.algebra import linear, tidy, whole_number
from symlife.theory.basis import Basis
from symlife.theory.givens import Given
from symlife.theory.spelling import spell

DIGITS_KEPT = 25
_MOST_WRITTEN_OUT = 12
_LONGEST_EXACT = 110  # characters of LaTeX, beyond which a number is shown as a decimal only
_LONGEST_TIDIED = 150  # by `cost`, beyond which no tidying would bring a number within that
_INVERSES = frozenset(("LambertW", "LambertWm1", "erfcinv"))  # which say less than the root in decimals
_ROUTINE = frozenset(("exp", "floor", "sin", "cos"))


@dataclass(frozen=True)
class Quantity:
    find: Node
    term: Term  # the defining integral or sum where it is not `closed`, or for a root a number near it
    closed: bool
    required: tuple[Condition, ...]  # what was taken to be non-zero or positive
    basis: Basis
    setting: Setting
    digits: int
    names: tuple[Name, ...] = ()  # the letters of the term that stand for longer formulas
    moments: tuple[Quantity, ...] = ()  # the first two, for a variance that is left in terms of them

    @cached_property
    def lines(self) -> Lines:
        naming = (condition for name in self.names for condition in name.conditions)
        return Lines(self.basis, self.setting, (*self.required, *naming))

    @cached_property
    def number(self) -> Fraction | float | None:
        return None if terms.letters(self.term) else approximate(self.term, digits=DIGITS_KEPT)

    @cached_property
    def exact(self) -> Node | None:
        """The exact form, unless a decimal should stand for it."""
        if self.number is not None and not self.closed:
            return None
        if isinstance(self.term, Num) and (build.decimal_places(self.term.value) or math.inf) <= self.digits:
            return build.decimal(self.term.value)
        if self.moments:
            mean, second = (part.exact for part in self.moments)
            return _spread(self.find, mean, second) if mean and second and self.number is None else None
        node = in_symbols(self.term, self.basis)
        long = has_long_numeral(node) or len(to_latex(node)) > _LONGEST_EXACT or _calls(self.term) & _INVERSES
        return None if long and self.number is not None else node

    @cached_property
    def decimal(self) -> Node | None:
        """The rounded number, where that adds something to the exact form."""
        if not isinstance(self.number, Fraction):
            return None
        plain = isinstance(getattr(self.exact, "operand", self.exact), tree.Number)
        return None if plain else significant(self.number, self.digits)

    @property
    def node(self) -> Node:
        return self.exact or self.decimal or in_symbols(self.term, self.basis)

    def left_open(self) -> Quantity | None:
        """As its defining integral or sum, with the law put in."""
        found = self.lines.with_the_law(self.term)
        if found and self.lines.is_endless(found):
            return replace(self, term=terms.INFINITY, closed=True)
        return replace(self, term=found) if found else None

    def evaluated(self) -> Quantity:
        """Itself, once the work that needs a time limit is done."""
        _ = self.number
        return self

    @property
    def value(self) -> Any:
        return self.in_sympy({})

    def in_sympy(self, symbols: Mapping[str, Any]) -> Any:
        import sympy

        from symlife.derivation.symbolic import to_sympy

        with interruptible():
            if self.number is None or (self.closed and (self.exact or not _is_fragile(self.term))):
                return to_sympy(self.term, symbols)
            if isinstance(self.number, Fraction):
                return sympy.Float(sympy.Rational(*self.number.as_integer_ratio()), DIGITS_KEPT)
            return sympy.oo if self.number > 0 else -sympy.oo

    @property
    def conditions(self) -> tuple[Node, ...]:
        return tuple(map(spell, self.required))

    @property
    def notes(self) -> tuple[Prose, ...]:
        if self.closed:
            return special_functions(self.term) if self.exact else ()
        return (NO_CLOSED_FORM if self.number is None else NUMERICAL,)

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """Side chains, and then one from the question to the answer."""
        if not (parts := _moments(self.find)):
            return (*self.lines.equations(), *self.chain())
        found = [work_out(part, self.basis.givens, self.basis.table, self.digits) for part in parts]
        return (*(step for part in found if part for step in part.chain()), *self.chain())

    def chain(self, *via: Node, opening: Iterable[Line] = ()) -> tuple[Step, ...]:
        """The steps, where the moments of a variance are already known, or else by way of these lines."""
        chain, lines = Chain(self.find, self.basis, self.names), self.lines
        for node, reason in opening:
            chain.extend(node, reason)
        if via:
            for line in via:
                chain.extend(line)
        elif parts := _moments(self.find):
            chain.extend(_spread(self.find, *parts))
        elif self.basis.statistics:
            return self._located(lines.solving())
        else:
            for node, reason in lines.towards(self.basis.term(self.find), self.closed and bool(self.exact)):
                chain.extend(node, reason)
        if self.exact and (self.closed or not chain.steps):
            chain.extend(self.exact, lines.closing, last=True)
        if self.decimal:
            is_open = any(isinstance(part, tree.BigOperator) for part in tree.walk(chain.end))
            is_derived = not self.exact and (via or _moments(self.find))
            reason = ("from their values",) if is_derived else ("evaluated numerically",) * is_open
            chain.steps.append(Step(chain.end, "approx", self.decimal, Verdict.ROUNDED, reason))
        return tuple(chain.steps)

    def _located(self, reason: Prose) -> tuple[Step, ...]:
        """A root was proved to be one when it was found."""
        steps = [Step(self.find, "=", self.exact, Verdict.PROVED, reason)] if self.exact else []
        if self.decimal:
            steps.append(
                Step(self.exact or self.find, "approx", self.decimal, Verdict.ROUNDED, reason * (not steps))
            )
        return tuple(steps)


def _moments(find: Node) -> tuple[Node, ...]:
    """The first two, of which a variance or a standard deviation is made."""
    if not (isinstance(find, tree.Function) and find.name in ("Var", "SD")):
        return ()
    if isinstance(subject := find.args[0], tree.Conditioned):
        square: Node = replace(subject, subject=tree.Power(subject.subject, build.number(2)))
    else:
        square = tree.Power(subject, build.number(2))
    return tree.Function("E", (subject,)), tree.Function("E", (square,))


def _about_letters(conditions: tuple[Condition, ...]) -> tuple[Condition, ...]:
    """That someone is alive at the age conditioned on goes without saying."""
    return tuple(
        condition
        for condition in conditions
        if terms.letters(condition)
        and not any(isinstance(part, terms.Lives | terms.Force) for part in terms.walk(condition))
    )


def work_out(
    find: Node, givens: Sequence[Given], table: Tabulated | None = None, digits: int = 6
) -> Quantity | None:
    """None if the givens do not determine it, or if it is undefined."""
    if spread := _from_moments(find, givens, table, digits):
        return spread
    basis = Basis(givens, [find], table)
    definition = basis.term(find)
    setting = basis.setting
    names = {statistic.letter for statistic in basis.statistics} & terms.letters(definition)
    free = tuple(fact for fact in setting.facts if fact.given or not terms.letters(fact.condition) & names)
    located: dict[str, Located] = {}
    for statistic in basis.statistics:
        if statistic.letter in names and (found := locate(statistic, replace(setting, facts=free))):
            located[statistic.letter] = found
    is_statistic = isinstance(definition, terms.Var) and definition.name in located
    if set(located) != names and basis.laws:
        return None
    if set(located) == names:
        setting = replace(setting, facts=free)
        definition = terms.substitute(definition, {name: found.term for name, found in located.items()})
    required = tuple(condition for found in located.values() for condition in found.conditions)
    quantity = Quantity(find, definition, False, _about_letters(required), basis, setting, digits)
    exact = all(found.exact for found in located.values())
    if is_statistic:
        by_cases = isinstance(definition, terms.Cases)
        return replace(quantity, term=textbook(definition, setting) if by_cases else definition, closed=exact)
    if (tabulated := by_tabulating(definition, basis, setting, DIGITS_KEPT)) is not None:
        return replace(quantity, term=Num(tabulated))
    has_sum = any(isinstance(part, terms.Sum) for part in terms.walk(definition))
    if (
        has_sum
        and (listing := quantity.left_open())
        and _is_long_list(listing.term)
        and listing.number is not None
    ):
        return listing
    value = Prover(setting, propose).value(definition)
    if value is None:
        guess = quantity.left_open()
        return guess if guess and (guess.number is not None or _is_defining(guess.term, setting)) else None
    if not value.determined or terms.letters(value.term) & names:
        return None
    required += in_every_case(value.conditions, value.term, setting)
    quantity = replace(quantity, required=_about_letters(required))
    if not value.closed:
        return quantity.left_open() or replace(quantity, term=value.term)
    is_a_number = (
        not terms.letters(value.term) and cost(value.term) > _LONGEST_TIDIED and _calls(value.term) - _ROUTINE
    )
    as_it_is = isinstance(value.term, Num) or is_a_number
    term = value.term if as_it_is else textbook(value.term, setting, quantity.required)
    return replace(quantity, term=term, closed=exact)


def _calls(value: Term) -> set[str]:
    return {part.name for part in terms.walk(value) if isinstance(part, terms.Call)}


def _is_fragile(value: Term) -> bool:
    """SymPy fails to evaluate these functions at the arguments of old ages and tiny parameters."""
    return not _calls(value).isdisjoint({"integroexp", *HYPERGEOMETRIC})


def _from_moments(
    find: Node, givens: Sequence[Given], table: Tabulated | None, digits: int
) -> Quantity | None:
    """With special functions a variance is best left as the second moment less the square of the first."""
    found: list[Quantity] = []
    for moment in _moments(find):
        part = work_out(moment, givens, table, digits)
        if not (part and part.closed) or part.term == terms.INFINITY or isinstance(part.term, terms.Cases):
            return None
        if not found and not _calls(part.term) - _ROUTINE - {"log"}:
            return None
        found.append(part)
    if not found:
        return None
    mean, second = found
    spread = second.term - mean.term**2
    required = tuple(dict.fromkeys(mean.required + second.required))
    return replace(
        second,
        find=find,
        term=spread ** Fraction(1, 2) if _is_root(find) else spread,
        required=required,
        moments=tuple(found),
    )


def _spread(find: Node, mean: Node, second: Node) -> Node:
    variance = build.plus(second, build.minus(build.power(mean, build.number(2))))
    return tree.Function("sqrt", (variance,)) if _is_root(find) else variance


def _is_root(find: Node) -> bool:
    return isinstance(find, tree.Function) and find.name == "SD"


def _is_defining(value: Term, setting: Setting) -> bool:
    """Whether it is an integral or a sum in letters that no datum has yet to fix."""
    in_data = terms.letters(tuple(fact.condition for fact in setting.facts if fact.given))
    has_binder = any(isinstance(part, terms.Integral | terms.Sum) for part in terms.walk(value))
    return has_binder and bool(terms.letters(value)) and terms.letters(value).isdisjoint(in_data)


def _is_long_list(value: Term) -> bool:
    """Whether it has a sum of many roots or exponentials, which would be no closed form if written out."""

    def is_irrational(part: terms.Syntax, index: str) -> bool:
        if isinstance(part, terms.Pow):
            return index in terms.letters(part.base) and whole_number(part.exponent) is None
        return isinstance(part, terms.Call) and linear(part.args[-1], index) is None

    return any(
        (whole_number(tidy(series.upper - series.lower)) or 0) > _MOST_WRITTEN_OUT
        and any(is_irrational(part, series.variable.name) for part in terms.walk(series.body))
        for series in terms.walk(value)
        if isinstance(series, terms.Sum)
    )
