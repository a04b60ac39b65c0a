"""The way back: a kernel term in the notation of the textbook."""

from __future__ import annotations

from dataclasses import field, replace
from fractions import Fraction
from typing import Any

from symlife import terms
from symlife.errors import Unreadable
from symlife.notation import parse, tree
from symlife.notation.tree import Node, Symbol
from symlife.records import record
from symlife.terms import ZERO, Condition, Life, Num, Term, Var
from symlife.theory.reading.algebra import addends, as_power, coefficient, factors, product, tidy
from symlife.theory.reading.functions import written
from symlife.theory.reading.survey import letter_name
from symlife.theory.states_spelling import spelt

_SPARE_LETTERS = {True: "kjnhrl", False: "tsurzwh"}  # for whole and for real bound variables
_SCRIPTS = ("left", "deferred", "upper", "sub")
_BETWEEN = "\t"
_HIGHEST_ROOT = 12  # up to it, an exponent reads better as a fraction
_MOST_DECIMAL_PLACES = 12


def letter(name: str) -> Node:
    """A variable's name as a symbol. Any name longer than a letter's is the LaTeX of what it stands for."""
    name = name.partition("#")[0].removeprefix("state ")
    head, _, index = name.partition("_")
    if name.replace(" ", "").isalpha():
        return Symbol(name)
    if head.replace(" ", "").isalpha() and index.isalnum():
        return Symbol(head, sub=tree.Number(Fraction(index)) if index.isdecimal() else Symbol(index))
    try:
        return parse(name)
    except Unreadable:
        return tree.Words(name)


def function_name(symbol: Symbol) -> str:
    """The name of the unknown function that a symbol is a value of, from which it can be spelt again."""
    if symbol.moment or symbol.varying or symbol.rate or symbol.stays:
        return ""
    head = letter_name(Symbol(symbol.name, symbol.sub if symbol.args else None))
    slots = [slot for slot in _SCRIPTS if getattr(symbol, slot) and not (slot == "sub" and symbol.args)]
    marks = (symbol.accent, symbol.label, "" if symbol.args else "'" * symbol.primes, " ".join(slots))
    return _BETWEEN.join((head, *marks)) if any(marks) else head


def _applied(name: str, args: tuple[Node, ...], orders: tuple[int, ...]) -> Node:
    head, accent, label, primes, slots = (*name.split(_BETWEEN), "", "", "", "")[:5]
    symbol, named = letter(head), slots.split()
    scripts: dict[str, Any] = dict(zip(named, args, strict=False))
    symbol = symbol if isinstance(symbol, Symbol) else Symbol(head)
    return replace(
        symbol,
        accent=accent,
        label=label,
        primes=len(primes) + sum(orders),
        args=args[len(named) :],
        **scripts,
    )


def spell(subject: Term | Condition, *, decrements: bool = False, decimals: bool = False) -> Node:
    """With `decrements`, or where a cause is named, the life's own ℓ and μ carry a τ.

    With `decimals`, a number that has an exact decimal form is given in it, but x/2 and t^(3/2) stay.
    """
    parts = list(terms.walk(subject))
    decrements = decrements or any(isinstance(part, Life) and part.cause for part in parts)
    taken = frozenset(name.partition("#")[0] for name in terms.letters(subject))
    speller = _Speller(decrements, decimals, taken)
    tidied = tidy(subject)
    return speller.condition(tidied) if isinstance(tidied, Condition) else speller.term(tidied)


def _decimal(value: Fraction) -> tree.Number | None:
    for places in range(_MOST_DECIMAL_PLACES + 1):
        if 10**places % value.denominator == 0:
            return tree.Number(value, places)
    return None


def _times(parts: list[Node]) -> Node:
    return tree.Times(tuple(parts)) if len(parts) > 1 else parts[0] if parts else tree.Number(Fraction(1))


def _is_negative(term: Term) -> bool:
    return coefficient(term)[0] < 0


def _negated(term: Term) -> Term:
    return product((terms.MINUS_ONE, term))


def _is_a_bracket(node: Node) -> bool:
    """An antiderivative between its limits, as a derivation writes it."""
    return isinstance(node, tree.Function) and node.name == "between"


def _place_in_product(factor: Term) -> int:
    """Letters come first, and a sum or an integral last, where nothing can be read into its body."""
    if isinstance(factor, terms.Integral | terms.Sum | terms.Product | terms.Derivative | terms.Limit):
        return 2
    return 0 if isinstance(as_power(factor)[0], Var | terms.Constant) else 1


@record
class _Speller:
    decrements: bool
    decimals: bool
    taken: frozenset[str]
    bound: dict[str, str] = field(default_factory=dict)

    def term(self, term: Term) -> Node:
        match term:
            case Var(name):
                return letter(self.bound.get(name, name))
            case terms.Constant(name):
                return tree.Infinity() if name == "oo" else Symbol(name)
            case terms.Add(parts):
                return self._sum(list(parts))
            case Num() | terms.Mul() | terms.Pow():
                return self._product(term)
            case terms.Call(name, args):
                return self._call(name, args)
            case terms.Apply(name, args, orders) if any(orders) and (args[1:] or _BETWEEN in name):
                at, t = next(at for at, order in enumerate(orders) if order), terms.fresh("t")
                lower = tuple(order - (place == at) for place, order in enumerate(orders))
                body = terms.Apply(name, (*args[:at], t, *args[at + 1 :]), lower if any(lower) else ())
                return self._derivative(terms.Derivative(t, args[at], body))
            case terms.Apply(name, args, orders):
                return _applied(name, tuple(map(self.term, args)), orders)
            case terms.Lives(life, age):
                return self._of_life("l", life, age, primed=True)
            case terms.Force(life, age):
                return self._of_life("mu", life, age, primed=False)
            case terms.Cases(branches):
                return tree.Cases(
                    tuple(
                        (self.term(value), None if when == terms.TRUE else self.condition(when))
                        for when, value in branches
                    )
                )
        return spelt(term, self.term) or self._binder(term)

    def condition(self, condition: Condition) -> Node:
        match condition:
            case terms.Compare(left, sign, right):
                return tree.Chain((self.term(left), self.term(right)), (tree.Relation(sign),))
            case terms.Or(parts):
                return tree.Either(tuple(map(self.condition, parts)))
            case terms.ForAll(variable, whole, within, body):
                _, inner = self._binding(variable, whole)
                return inner.condition(terms.And((body, within)))
        assert isinstance(condition, terms.And)
        joined: list[Node] = []
        for part in (self.condition(part) for part in condition.parts if part != terms.TRUE):
            last = joined[-1] if joined else None
            if isinstance(last, tree.Chain) and isinstance(part, tree.Chain) and _continues(last, part):
                joined[-1] = tree.Chain(last.sides + part.sides[1:], last.relations + part.relations)
            else:
                joined += part.parts if isinstance(part, tree.All) else [part]
        return joined[0] if len(joined) == 1 else tree.All(tuple(joined))

    def _sum(self, parts: list[Term]) -> Node:
        leader = next((part for part in parts if not _is_negative(part)), parts[0])
        parts.remove(leader)
        return tree.Plus(tuple(map(self.term, (leader, *parts))))

    def _product(self, term: Term) -> Node:
        number, rest = coefficient(term)
        if number < 0:
            return tree.Minus(self.term(_negated(term)))
        top, bottom, operators = list[Node](), list[Node](), list[Node]()
        for factor in sorted(rest, key=_place_in_product):
            if not isinstance(factor, terms.Pow):
                (operators if _place_in_product(factor) == 2 else top).append(self.term(factor))
            elif isinstance(factor.exponent, Num) and factor.exponent.value < 0:
                bottom.append(self._power(factor.base, _negated(factor.exponent)))
            else:
                top.append(self._power(factor.base, factor.exponent))
        decimal = _decimal(number)
        if self.decimals:
            as_fraction = bool(rest) and number == Fraction(1, 2)
        else:  # 0.05 and 0.2345, but 1/2 and x/50
            simple = number.denominator in (2, 4, 8) and number < 2
            as_fraction = simple or (bool(rest) and number.numerator == 1 < number.denominator <= 100)
        if decimal and not as_fraction:
            top[:0] = [decimal] if number != 1 else []
        else:
            top[:0] = [tree.Number(Fraction(number.numerator))] if number.numerator != 1 else []
            bottom.insert(0, tree.Number(Fraction(number.denominator)))
        return _times([*([tree.Quotient(_times(top), _times(bottom))] if bottom else top), *operators])

    def _power(self, base: Term, exponent: Term) -> Node:
        if exponent == terms.ONE:
            return self.term(base)
        if exponent == Num(Fraction(1, 2)):
            return tree.Function("sqrt", (self.term(base),))
        if isinstance(exponent, Num) and not self.decimals and exponent.value > 0:
            above, below = (tree.Number(Fraction(part)) for part in exponent.value.as_integer_ratio())
            if 1 < below.value <= _HIGHEST_ROOT:
                return tree.Power(self.term(base), tree.Quotient(above, below))
        plain = (
            replace(self, decimals=False) if isinstance(exponent, Num) and not isinstance(base, Num) else self
        )
        return tree.Power(self.term(base), plain.term(exponent))

    def _call(self, name: str, args: tuple[Term, ...]) -> Node:
        if name == "exp":
            exponent = self.term(args[0])
            tall = tree.BigOperator | tree.Quotient | tree.Power
            if not any(isinstance(part, tall) or _is_a_bracket(part) for part in tree.walk(exponent)):
                return Symbol("e") if args == (terms.ONE,) else tree.Power(Symbol("e"), exponent)
            return tree.Function(name, (exponent,))
        return written(name, args, self.term)

    def _of_life(self, name: str, life: Life, age: Term, primed: bool) -> Node:
        label = life.name.removesuffix("'")
        symbol = Symbol(
            name, self._age(age), label="" if label == "y" else label, primes=int(label != life.name)
        )
        if life.selected is not None:
            selected, since = tree.Select(self._age(life.selected)), tidy(age - life.selected)
            later = () if since == ZERO else tuple(map(self.term, addends(since)))
            symbol = replace(symbol, sub=tree.Plus((selected, *later)) if later else selected)
        if life.cause is not None:
            return replace(symbol, upper=self.term(life.cause), primes=int(primed))
        return replace(symbol, upper=Symbol("tau")) if self.decrements else symbol

    def _age(self, age: Term) -> Node:
        """x + t + 1 and 40 + t, whatever the order in which they were added."""
        has_age = bool(terms.letters(age) & {"x", "y"})

        def place(part: Term) -> int:
            if isinstance(part, Num):
                return 3 if has_age else 0
            return 1 if terms.letters(factors(part)) & {"x", "y"} else 2

        return self._sum(sorted(age.terms, key=place)) if isinstance(age, terms.Add) else self.term(age)

    def _binding(self, variable: Var, whole: bool) -> tuple[Symbol, _Speller]:
        own = variable.name.partition("#")[0]
        choices = [own] if own.isalpha() else []
        choices += [*_SPARE_LETTERS[whole], *(f"z_{index}" for index in range(len(self.taken) + 1))]
        name = next(choice for choice in choices if choice not in self.taken)
        symbol = letter(name)
        assert isinstance(symbol, Symbol)
        return symbol, replace(self, taken=self.taken | {name}, bound={**self.bound, variable.name: name})

    def _binder(self, term: Term) -> Node:
        if isinstance(term, terms.Derivative):
            return self._derivative(term)
        if isinstance(term, terms.Limit):
            symbol, inner = self._binding(term.variable, whole=False)
            side = {1: "+", -1: "-", 0: ""}[term.side]
            return tree.Limit(symbol, self.term(term.point), side, inner.term(term.body))
        assert isinstance(term, terms.Integral | terms.Sum | terms.Product)
        symbol, inner = self._binding(term.variable, whole=not isinstance(term, terms.Integral))
        bounds = self.term(term.lower), self.term(term.upper)
        return tree.BigOperator(type(term).__name__.lower(), symbol, *bounds, inner.term(term.body))

    def _derivative(self, term: terms.Derivative) -> Node:
        """d/dt where the point is a letter of its own, and otherwise d/ds taken at s = the point."""
        name, others = term.variable.name, terms.letters(term.body)
        for part in addends(term.at):
            rest = tidy(term.at - part)
            if isinstance(part, Var) and part.name not in others | terms.letters(rest):
                symbol = self.term(part)
                if isinstance(symbol, Symbol):
                    return tree.Derivative(
                        symbol, self.term(tidy(terms.substitute(term.body, {name: term.at})))
                    )
        symbol, inner = self._binding(term.variable, whole=False)
        return tree.Evaluated(
            tree.Derivative(symbol, inner.term(term.body)), symbol, self.term(term.at), None
        )


def _continues(first: tree.Chain, second: tree.Chain) -> bool:
    signs = {relation.sign[0] for relation in first.relations + second.relations}
    return first.sides[-1] == second.sides[0] and signs in ({"<"}, {">"})
