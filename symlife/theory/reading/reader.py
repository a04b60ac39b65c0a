"""What the meaning of a symbol may ask of the reader that met it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import field, replace
from typing import Self

from symlife import terms
from symlife.errors import Meaningless
from symlife.notation import to_text
from symlife.notation.tree import Node
from symlife.records import record
from symlife.terms import INFINITY, Condition, Num, Term, Var, compare
from symlife.terms.setting import Fact
from symlife.theory.interest.rates import Interest
from symlife.theory.probability.expectation import Lifetimes
from symlife.theory.reading.algebra import addends, coefficient, tidy, whole_number
from symlife.theory.reading.context import Context
from symlife.theory.reading.survey import cause_name


@record
class Reader(ABC):
    context: Context
    interest: Interest
    bound: dict[str, Term] = field(default_factory=dict)
    lifetimes: Lifetimes | None = None  # inside Pr or E, the random variables met so far
    guarded: bool = False  # in a branch of cases, which need not be defined everywhere
    expanding: frozenset[str] = frozenset()  # the abbreviations being read

    def binding(self, name: str, value: Term) -> Self:
        return replace(self, bound={**self.bound, name: value})

    @abstractmethod
    def term(self, node: Node) -> Term: ...

    @abstractmethod
    def plain(self, node: Node) -> Term:
        """The usual meaning of the node, whatever an extension makes of it."""

    @abstractmethod
    def condition(self, node: Node) -> Condition: ...

    def not_negative(self, value: Term, node: Node, what: str) -> Term:
        """An age or a duration. A formula speaks only of the points where it is not negative."""
        known = self.context.letters
        if known.is_nonnegative(value) or self.guarded or _has_bound_variable(value):
            return value
        if known.is_nonnegative(-value):
            raise Meaningless(f"{what} cannot be negative", span=node.span)
        need = Fact(compare(tidy(value), ">=", 0))
        of_the_model = any(isinstance(part, terms.Life) for part in terms.walk(value))
        if need not in self.context.needs and not of_the_model:
            self.context.needs.append(need)
        return value

    def whole(self, value: Term, node: Node, what: str) -> Term:
        """A count. Letters that it is a plain sum of are read as whole numbers from now on."""
        known = self.context.letters
        if value == INFINITY or known.is_whole(value):
            return value
        for addend in addends(known.evaluated(value)):
            number, rest = coefficient(addend)
            loose = [factor for factor in rest if not known.is_whole(factor)]
            names = {factor.name for factor in loose if isinstance(factor, Var) and "#" not in factor.name}
            if number.denominator != 1 or len(names) != len(loose):
                raise Meaningless(f"{what} must be a whole number here", span=node.span)
            known.whole |= names
        return value

    def cause(self, node: Node) -> Term:
        """The index of a decrement."""
        name = cause_name(node)
        if name in self.context.named_causes and name not in self.bound:
            return terms.term(self.context.named_causes[name])
        if name in self.context.index_aliases and name not in self.bound:
            return self.context.index_aliases[name]
        cause = tidy(self.term(node))
        if isinstance(cause, Num):
            count = whole_number(self.context.causes)
            if cause.value.denominator != 1 or cause.value < 1 or (count and cause.value > count):
                hint = f"the decrements are numbered from 1{f' to {count}' if count else ''}"
                raise Meaningless(f"there is no decrement {to_text(node)}", span=node.span, hint=hint)
        return cause


def _has_bound_variable(value: Term) -> bool:
    return any("#" in name for name in terms.letters(value))
