"""From a syntax tree to a kernel term. The actuarial symbols are looked up in the register."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise

from symlife import allowance, terms
from symlife.errors import Meaningless, Unreadable
from symlife.notation import to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.terms import INFINITY, ONE, TRUE, ZERO, Condition, Num, Term, Var, compare
from symlife.theory.interest.rates import INTEREST_LETTERS, Interest
from symlife.theory.reading import binders, functions, own_symbols
from symlife.theory.reading.algebra import expand, tidy
from symlife.theory.reading.reader import Reader
from symlife.theory.reading.register import OPERATORS, entry_for
from symlife.theory.reading.remainders import as_a_limit
from symlife.theory.reading.scripts import Scripts
from symlife.theory.reading.series import is_dots, with_an_index
from symlife.theory.reading.survey import (
    bare_name,
    free_letters,
    is_bare,
    is_benefit,
    names_a_cause,
    parts_of,
)

_SIGNS = ("=", "!=", "<", "<=", ">", ">=")


class FormulaReader(Reader):
    def term(self, node: Node) -> Term:
        if (
            self.context.extensions
            and not isinstance(node, tree.Number)
            and bare_name(node) not in self.bound
        ):
            if isinstance(node, Symbol) and node.rate:
                return self.plain(node)
            for family in self.context.extensions:
                if isinstance(value := family.term(self, node), Term):
                    return value
        return self.plain(node)

    def plain(self, node: Node) -> Term:
        allowance.spend()
        match node:
            case tree.Number(value):
                return Num(value)
            case tree.Infinity():
                return INFINITY
            case Symbol(rate=Node() as rate):
                return self._at_its_rate(node, rate)
            case Symbol():
                return self._symbol(node)
            case tree.Plus(parts) | tree.Times(parts) if any(map(is_dots, parts)):
                kind = "sum" if isinstance(node, tree.Plus) else "product"
                return self.term(type(node)(with_an_index(parts, kind, self)))
            case tree.Plus(parts):
                return terms.Add(tuple(map(self.term, parts)))
            case tree.Times():
                return terms.Mul(tuple(map(self.term, own_symbols.with_their_arguments(self, node))))
            case tree.Minus(operand):
                return -self.term(operand)
            case tree.Quotient(top, bottom):
                return self.term(top) / self.term(bottom)
            case tree.Power(Symbol(label="") as base, exponent) if (
                bare_name(exponent) in self.context.label_letters
                and (base.sub or base.args)
                and entry_for(base)
            ):
                return self.term(replace(base, label=bare_name(exponent)))
            case tree.Power(Symbol() as base, exponent) if _is_at_another_force(base, exponent):
                hint = "a value at twice the force is written {}^2A_x"
                raise Meaningless(f"{to_text(node)} may not be a power", span=node.span, hint=hint)
            case tree.Power(base, exponent):
                return self._power(self.term(base), self.term(exponent))
            case tree.Function():
                return self._function(node)
            case tree.Cases(rows):
                inner = replace(self, guarded=True)
                return terms.Cases(
                    tuple(
                        (inner.condition(when) if when else TRUE, inner.term(value)) for value, when in rows
                    )
                )
            case tree.BigOperator():
                return binders.big_operator(self, node)
            case tree.Derivative():
                return binders.derivative(self, node)
            case tree.Limit():
                return binders.limit(self, node)
            case tree.Evaluated():
                return binders.evaluated(self, node)
            case tree.Unread(message, hint, fault):
                raise Unreadable(message, span=fault, hint=hint)
            case tree.Words(text) if varying := self.bound.keys() & set(re.findall(r"\\?[A-Za-z]+", text)):
                raise Meaningless(
                    f"{to_text(node)} varies with {min(varying)}, and no given says how", span=node.span
                )
            case tree.Words(text) if self.context.opaque:
                return Var("\\text{" + text.replace("#", "＃") + "}")  # in a name, # marks a bound variable
            case tree.Words(text):
                raise Meaningless(f'"{text}" is words, not a quantity', span=node.span, hint="use a symbol")
        raise Meaningless(f"{to_text(node)} is not a quantity", span=node.span)

    def condition(self, node: Node) -> Condition:
        match node:
            case tree.Chain((subject, tree.Items(items)), (tree.Relation("="),)):
                return self._member(self.term(subject), items)
            case tree.Chain((left, right), (tree.Relation("="),)) if limit := as_a_limit(left, right):
                self.context.note(f"an equation with a term o(…) says that {to_text(limit)} = 0")
                return compare(self.term(limit), "=", 0)
            case tree.Chain(sides, relations):
                values = list(map(self.term, sides))
                steps = zip(values, map(_sign, relations), values[1:], strict=False)
                comparisons = tuple(terms.Compare(*step) for step in steps)
                return comparisons[0] if len(comparisons) == 1 else terms.And(comparisons)
            case tree.All(parts) | tree.Items(parts):
                return terms.And(tuple(map(self.condition, parts)))
            case tree.Either(parts):
                return terms.Or(tuple(map(self.condition, parts)))
            case tree.Whole(subject):
                return compare(terms.floor(self.term(subject)), "=", self.term(subject))
        raise Meaningless(f"{to_text(node)} is not an equation or an inequality", span=node.span)

    def _symbol(self, symbol: Symbol) -> Term:
        if (value := own_symbols.as_given(self, symbol)) is not None:
            return value
        if symbol.name == "p" and symbol.label in self.context.power_letters:
            power = tree.Power(replace(symbol, label=""), Symbol(symbol.label), span=symbol.span)
            self.context.note(f"the {symbol.label} of {to_text(symbol)} is a power")
            return self.term(power)
        if symbol.primes == 1 and self.context.primed_model and not symbol.label and not entry_for(symbol):
            labelled = replace(symbol, primes=0, label="'")
            symbol = labelled if entry_for(labelled) else symbol
        if symbol.upper == tree.Infinity() and (continuous := _continuous(symbol)):
            return self.term(continuous)
        if symbol.upper and _has_no_frequency(symbol) and not names_a_cause(symbol):
            message = f"{to_text(symbol)} is defined neither for one decrement nor for parts of a year"
            raise Meaningless(message, span=symbol.span)
        in_a_year = isinstance(symbol.sub, tree.Items) and is_bare(symbol.sub.items[-1], "t")  # m_{x,t}
        if (entry := entry_for(symbol)) and not (
            in_a_year and self.context.opaque and not is_benefit(symbol)
        ):
            return entry.meaning(Scripts(self, symbol))
        return own_symbols.as_an_unknown(self, symbol)

    def _at_its_rate(self, symbol: Symbol, rate: Node) -> Term:
        usual, value = replace(symbol, rate=None), self.term(rate)
        if not (
            is_benefit(usual)
            or self.context.extensions
            or (symbol.name in INTEREST_LETTERS and not symbol.sub)
        ):
            raise Meaningless(f"{to_text(usual)} does not depend on a rate of interest", span=symbol.span)
        known = self.context.letters
        if known.at_most(value, terms.MINUS_ONE):
            raise Meaningless("a rate of interest must be above -100%", span=rate.span)
        if is_bare(rate, "delta"):
            return self.term(usual)
        if isinstance(rate, tree.Number) and rate.value > 1 and not rate.places:
            message = f"a rate of {to_text(rate)} could be a percentage"
            raise Meaningless(message, span=rate.span, hint="write it as in 5\\% or 0.05")
        parts = parts_of(rate)
        is_linear = not any(isinstance(part, tree.Power | tree.Function) for part in parts)
        if is_linear and any(isinstance(part, Symbol) and part.name in ("delta", "mu") for part in parts):
            self.context.note(f"in {to_text(symbol)}, {to_text(rate)} is a force of interest")
            return replace(self, interest=Interest("delta", value, not known.is_positive(value))).term(usual)
        interest = Interest("i", value, may_be_zero=not known.is_positive(value))
        return replace(self, interest=interest).term(usual)

    def _power(self, base: Term, exponent: Term) -> Term:
        return terms.exp(exponent) if base == terms.exp(1) else base**exponent

    def _function(self, node: tree.Function) -> Term:
        letter = {"gamma": "Gamma", "Phi": "Phi"}.get(node.name, "")
        if letter in self.context.letters.numbers:
            message = f"{to_text(node)} could be a function or a product"
            raise Meaningless(message, span=node.span, hint="write a product with \\cdot")
        if node.name in OPERATORS:
            return OPERATORS[node.name](self, node)
        if node.name == "indicator" and len(node.args) == 1:
            return terms.Cases(((self.condition(node.args[0]), ONE), (TRUE, ZERO)))
        if value := functions.applied(node, self.term):
            return value
        raise Meaningless(f"the function {node.name} is not known with these arguments", span=node.span)

    def _member(self, subject: Term, items: tuple[Node, ...]) -> Condition:
        """k = 0, 1, 2 or k = 0, 1, …, n."""
        if tree.Dots() not in items:
            return terms.Or(tuple(compare(subject, "=", self.term(item)) for item in items))
        gap = items.index(tree.Dots())
        head, tail = ([self.term(item) for item in part] for part in (items[:gap], items[gap + 1 :]))
        gaps = {expand(after - before) for before, after in pairwise(head)} or {ONE}
        if not head or len(gaps) > 1 or not self.context.letters.is_positive(step := gaps.pop()):
            raise Meaningless("the dots of a list must go up in equal steps", span=items[gap].span)
        ends = [compare(subject, ">=", head[0]), *(compare(subject, "<=", last) for last in tail[-1:])]
        steps = tidy((subject - head[0]) / step)
        if not self.context.letters.is_whole(steps):
            ends.append(compare(terms.floor(steps), "=", steps))
        return terms.And(tuple(ends))


def _sign(relation: tree.Relation) -> str:
    if relation.sign in (":=", "approx"):
        return "="
    if relation.sign not in _SIGNS:
        raise Meaningless("only equations and inequalities have a meaning here", span=relation.span)
    return relation.sign


def _is_at_another_force(base: Symbol, exponent: Node) -> bool:
    return is_benefit(base) and "delta" in free_letters(exponent)


def _has_no_frequency(symbol: Symbol) -> bool:
    is_continuous = (symbol.name, symbol.accent) in (("e", "ring"), ("P", "bar"), ("V", "bar"))
    return is_continuous or (symbol.name == "s" and bool(symbol.args))


def _continuous(symbol: Symbol) -> Symbol | None:
    """What i⁽ᵐ⁾, d⁽ᵐ⁾, ä⁽ᵐ⁾ or A⁽ᵐ⁾ tends to."""
    if symbol.name in ("i", "d") and not symbol.sub:
        return replace(symbol, name="delta", upper=None)
    is_paid = symbol.name in ("a", "s", "A") and symbol.sub and not symbol.steps
    return replace(symbol, accent="bar", upper=None) if is_paid else None
