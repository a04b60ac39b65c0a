"""One quantity under a law: its value, what that rests on, and the way to it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from symlife import terms
from symlife.allowance import interruptible
from symlife.derivation.wording import NO_CLOSED_FORM, NUMERICAL, special_functions
from symlife.derivation.working import Line, Lines, Name, has_long_numeral, new_chain, significant
from symlife.explaining.symbols import in_symbols
from symlife.notation import build, to_latex, tree
from symlife.notation.tree import Node
from symlife.prover.toolkit import HYPERGEOMETRIC
from symlife.refuter.enclosure import approximate
from symlife.steps import Prose, Step, Verdict
from symlife.terms import Condition, Num, Term
from symlife.terms.setting import Setting
from symlife.theory.basis import Basis
from symlife.theory.spelling import spell

DIGITS_KEPT = 25
_LARGEST_SAFE = 200
_LONGEST_ROOT = 90
_LONGEST_EXACT = 150  # characters of LaTeX, beyond which a number is shown as a decimal only
_INVERSES = frozenset(("LambertW", "LambertWm1", "erfcinv"))  # which say less than the root in decimals


@dataclass(frozen=True)
class Quantity:
    find: Node
    term: Term  # the defining integral or sum where it is not `closed`, or for a root a number near it
    closed: bool
    required: tuple[Condition, ...]  # what was taken to be non-zero or positive
    basis: Basis
    setting: Setting
    digits: int
    another: Callable[[Node], Quantity | None]  # works out a quantity under the same givens
    names: tuple[Name, ...] = ()  # the letters of the term that stand for longer formulas
    moments: tuple[Quantity, ...] = ()  # the first two, for a variance that is left in terms of them
    is_alone: bool = True  # false for the first of several modes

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
        node, longest = (
            in_symbols(self.term, self.basis),
            _LONGEST_ROOT if self.basis.statistics else _LONGEST_EXACT,
        )
        long = has_long_numeral(node) or len(to_latex(node)) > longest or called(self.term) & _INVERSES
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

    def as_stated(self, formula: Node) -> Quantity:
        """As an equal formula with the law put in, where working that out gave numbers of many digits."""
        if self.number is None and self.closed and has_long_numeral(self.node):
            found = self.lines.as_stated(self.basis.term(formula))
            return replace(self, term=found) if found else self
        return self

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
            if self.number is None or (self.closed and not _is_fragile(self.term)):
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
        if not (parts := moments_of(self.find)):
            return (*self.lines.equations(), *self.chain())
        found = [self.another(part) for part in parts]
        return (*(step for part in found if part for step in part.chain()), *self.chain())

    def chain(self, *via: Node, opening: Iterable[Line] = ()) -> tuple[Step, ...]:
        """The steps, where the moments of a variance are already known, or else by way of these lines."""
        chain, lines = new_chain(self.find, self.basis, self.names), self.lines
        for node, reason in opening:
            chain.extend(node, reason)
        if via:
            for line in via:
                chain.extend(line)
        elif parts := moments_of(self.find):
            chain.extend(_spread(self.find, *parts))
        elif self.basis.statistics:
            return self._located(lines.solving())
        else:
            for node, reason in lines.towards(self.basis.term(self.find), self.closed, self.exact is None):
                chain.extend(node, reason)
        if self.exact and (self.closed or not chain.steps):
            chain.conclude(self.exact, lines.closing)
        if self.decimal:
            is_open = any(isinstance(part, tree.BigOperator) for part in tree.walk(chain.end))
            is_derived = not self.exact and (via or moments_of(self.find))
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


def moments_of(find: Node) -> tuple[Node, ...]:
    """The first two, of which a variance or a standard deviation is made."""
    if not (isinstance(find, tree.Function) and find.name in ("Var", "SD")):
        return ()
    if isinstance(subject := find.args[0], tree.Conditioned):
        square: Node = replace(subject, subject=tree.Power(subject.subject, build.number(2)))
    else:
        square = tree.Power(subject, build.number(2))
    return tree.Function("E", (subject,)), tree.Function("E", (square,))


def _spread(find: Node, mean: Node, second: Node) -> Node:
    variance = build.plus(second, build.minus(build.power(mean, build.number(2))))
    return tree.Function("sqrt", (variance,)) if is_deviation(find) else variance


def is_deviation(find: Node) -> bool:
    return isinstance(find, tree.Function) and find.name == "SD"


def called(value: Term) -> set[str]:
    return {part.name for part in terms.walk(value) if isinstance(part, terms.Call)}


def _is_fragile(value: Term) -> bool:
    """SymPy fails to evaluate these functions at the arguments of old ages and tiny parameters."""
    calls = (part for part in terms.walk(value) if isinstance(part, terms.Call))
    arguments = (arg for call in calls if call.name in ("integroexp", *HYPERGEOMETRIC) for arg in call.args)
    return any(not -_LARGEST_SAFE < (approximate(arg, digits=2) or 0) < _LARGEST_SAFE for arg in arguments)
