"""From a syntax tree to a kernel term. The actuarial symbols are looked up in the register."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

from symlife import allowance, terms
from symlife.errors import Meaningless, Unreadable
from symlife.notation import to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.terms import INFINITY, ONE, TRUE, ZERO, Condition, Num, Term, Var, compare
from symlife.theory.interest.rates import INTEREST_LETTERS, Interest
from symlife.theory.reading import functions
from symlife.theory.reading.algebra import expand, linear, tidy, whole_number
from symlife.theory.reading.context import Abbreviation
from symlife.theory.reading.letters import AGES, COUNTS, DURATIONS
from symlife.theory.reading.reader import Reader
from symlife.theory.reading.register import ENTRIES, OPERATORS, entry_for, filled_slots
from symlife.theory.reading.scripts import Scripts
from symlife.theory.reading.series import with_an_index
from symlife.theory.reading.survey import (
    bare_name,
    free_letters,
    is_bare,
    is_benefit,
    letter_name,
    over_causes,
    symbols,
)

_MOST_TERMS_WRITTEN_OUT = 50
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
            case tree.Plus(parts) | tree.Times(parts) if tree.Dots() in parts:
                kind = "sum" if isinstance(node, tree.Plus) else "product"
                return self.term(type(node)(with_an_index(parts, kind, replace(self, guarded=True).term)))
            case tree.Plus(parts):
                return terms.Add(tuple(map(self.term, parts)))
            case tree.Times(parts):
                return terms.Mul(tuple(map(self.term, parts)))
            case tree.Minus(operand):
                return -self.term(operand)
            case tree.Quotient(top, bottom):
                return self.term(top) / self.term(bottom)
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
                return self._big_operator(node)
            case tree.Derivative(variable, body):
                bound, inner = self._varying(variable)
                return terms.Derivative(bound, self.term(variable), inner.term(body))
            case tree.Limit():
                return self._limit(node)
            case tree.Evaluated():
                return self._evaluated(node)
            case tree.Unread(message, hint, fault):
                raise Unreadable(message, span=fault, hint=hint)
            case tree.Words(text):
                raise Meaningless(f'"{text}" is words, not a quantity', span=node.span, hint="use a symbol")
        raise Meaningless(f"{to_text(node)} is not a quantity", span=node.span)

    def condition(self, node: Node) -> Condition:
        match node:
            case tree.Chain((subject, tree.Items(items)), (tree.Relation("="),)):
                return self._member(self.term(subject), items)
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
        if is_bare(symbol) or self.bound or self.context.abbreviations or self.context.parameters:
            name = letter_name(symbol)
            if name in self.bound:
                return self.bound[name]
            if is_bare(symbol) and name in self.context.aliases:
                return self.context.aliases[name]
            if name in self.context.parameters and not free_letters(symbol) & self.bound.keys():
                return Var(name)
            for key in (name, f"{symbol.name}_", f"{symbol.name}()"):
                if (short := self.context.abbreviations.get(key)) and (
                    value := self._spelled_out(symbol, short)
                ):
                    return value
        if entry := entry_for(symbol):
            return entry.meaning(Scripts(self, symbol))
        return self._letter(symbol)

    def _at_its_rate(self, symbol: Symbol, rate: Node) -> Term:
        usual, value = replace(symbol, rate=None), self.term(rate)
        if not (is_benefit(usual) or self.context.extensions or symbol.name in INTEREST_LETTERS):
            raise Meaningless(f"{to_text(usual)} does not depend on a rate of interest", span=symbol.span)
        known = self.context.letters
        if known.at_most(value, terms.MINUS_ONE):
            raise Meaningless("a rate of interest must be above -100%", span=rate.span)
        if is_bare(rate, "delta"):
            return self.term(usual)
        interest = Interest("i", value, may_be_zero=not known.is_positive(value))
        return replace(self, interest=interest).term(usual)

    def _spelled_out(self, symbol: Symbol, abbreviation: Abbreviation) -> Term | None:
        if letter_name(symbol) in self.expanding:
            raise Meaningless(f"{to_text(symbol)} is defined in terms of itself", span=symbol.span)
        inner = replace(self, expanding=self.expanding | {letter_name(symbol)})
        if abbreviation.index is None:
            return inner.term(abbreviation.formula)
        if symbol.accent or filled_slots(symbol) not in ({"sub"}, {"args"}) or len(symbol.args) > 1:
            return None
        (name,) = free_letters(abbreviation.index)
        line = linear(self.binding(name, Var(name)).term(abbreviation.index), name)
        if line is None or line[0] != ONE:
            return None
        index = self.term(symbol.sub or symbol.args[0])
        return inner.binding(name, tidy(index - line[1])).term(abbreviation.formula)

    def _letter(self, symbol: Symbol) -> Term:
        slots = filled_slots(symbol)
        has_a_meaning = bool(slots) and symbol.name in ENTRIES
        if has_a_meaning or slots - {"sub", "label", "primes"}:
            hint = "docs/symbols.md lists the symbols; a given can define one of your own"
            raise Meaningless(f"{to_text(symbol)} has no definition", span=symbol.span, hint=hint)
        if slots == {"sub"} and (indices := free_letters(symbol.sub).intersection(self.bound)):
            index = tidy(self.term(symbol.sub)) if symbol.sub else ZERO
            if not isinstance(index, Num) or index.value < 0:
                message = f"{to_text(symbol)} varies with {min(indices)}, and no given says how"
                raise Meaningless(message, span=symbol.span, hint="state its formula as a given")
            symbol = replace(symbol, sub=tree.Number(index.value))
        return Var(letter_name(symbol))

    def _power(self, base: Term, exponent: Term) -> Term:
        return terms.exp(exponent) if base == terms.exp(1) else base**exponent

    def _function(self, node: tree.Function) -> Term:
        if node.name in OPERATORS:
            return OPERATORS[node.name](self, node)
        if node.name == "indicator" and len(node.args) == 1:
            return terms.Cases(((self.condition(node.args[0]), ONE), (TRUE, ZERO)))
        if value := functions.applied(node, self.term):
            return value
        raise Meaningless(f"the function {node.name} is not known with these arguments", span=node.span)

    def _varying(self, variable: Symbol) -> tuple[Var, FormulaReader]:
        """A fresh variable, and the reader in whose formulas it takes the letter's place."""
        name = letter_name(variable)
        bound = terms.fresh(variable.name)
        if name in INTEREST_LETTERS and name not in self.bound:
            return bound, replace(self, interest=Interest(name, bound))
        if not is_bare(variable) and entry_for(variable):
            raise Meaningless(f"{to_text(variable)} is not a variable", span=variable.span)
        if name in self.context.letters.nonnegative:
            self.context.letters.nonnegative.add(bound.name)
        return bound, self.binding(name, bound)

    def _evaluated(self, node: tree.Evaluated) -> Term:
        """[F(t)] from a to b is F(b) − F(a), with a limit at ∞."""
        span = tree.BigOperator("integral", None, node.lower, node.upper, node.body, span=node.span)
        variable = node.variable or _implied_variable(span, "bracket")

        def at(point: Node) -> Term:
            if isinstance(point, tree.Infinity):
                return self.term(tree.Limit(variable, point, "", node.body))
            name, value = letter_name(variable), self.term(point)
            if name in INTEREST_LETTERS and name not in self.bound:
                return replace(self, interest=Interest(name, value, may_be_zero=True)).term(node.body)
            return self.binding(name, value).term(node.body)

        return at(node.upper) - at(node.lower) if node.upper else at(node.lower)

    def _limit(self, node: tree.Limit) -> Term:
        known, name, point = self.context.letters, node.variable.name, self.term(node.point)
        bound, inner = self._varying(node.variable)
        try:
            body = inner.term(node.body)
        except Meaningless:  # a number of payments tends to ∞ through whole values
            if name not in known.whole or point != INFINITY:
                raise
            body = self.binding(name, terms.floor(bound)).term(node.body)
        # A duration can reach 0 only from above.
        side = node.side or ("+" if name in known.nonnegative and point == ZERO else "")
        return terms.Limit(bound, point, {"+": 1, "-": -1, "": 0}[side], body)

    def _big_operator(self, node: tree.BigOperator) -> Term:
        node = replace(node, variable=node.variable or _implied_variable(node, node.kind))
        assert node.variable is not None
        name, whole = letter_name(node.variable), node.kind != "integral"
        lower, upper = self._limits(node)
        variable = terms.fresh(node.variable.name)
        if self.context.letters.is_nonnegative(lower):
            self.context.letters.nonnegative.add(variable.name)
        if not whole:
            over_rates = name == "delta" and name not in self.bound
            inner = replace(self, interest=Interest(name, variable)) if over_rates else self
            return terms.Integral(variable, lower, upper, inner.binding(name, variable).term(node.body))
        self.context.letters.whole.add(variable.name)

        def body(index: Term) -> Term:
            return self.binding(name, index).term(node.body)

        combine, operator = (terms.Add, terms.Sum) if node.kind == "sum" else (terms.Mul, terms.Product)
        skipped = self.cause(node.skipped) if node.skipped else None
        indices = self._written_out(node, lower, upper)
        if indices is not None and (skipped is None or isinstance(skipped, Num)):
            parts = tuple(body(index) for index in indices if index != skipped)
            return combine(parts) if parts else ZERO if node.kind == "sum" else ONE
        causes = self.context.causes
        # Taking one term out again is right only where it is sure to be among them.
        every_cause = (
            over_causes(node)
            and causes
            and lower == ONE
            and self.context.letters.evaluated(upper - causes) == ZERO
        )
        if skipped is not None and not every_cause:
            left_out = compare(variable, "=", skipped), ZERO if node.kind == "sum" else ONE
            return operator(variable, lower, upper, terms.Cases((left_out, (TRUE, body(variable)))))
        every = (
            combine(tuple(map(body, indices)))
            if indices
            else operator(variable, lower, upper, body(variable))
        )
        if skipped is None:
            return every
        return every - body(skipped) if node.kind == "sum" else every / body(skipped)

    def _limits(self, node: tree.BigOperator) -> tuple[Term, Term]:
        if node.upper is None and node.kind != "integral" and over_causes(node) and self.context.causes:
            return self.term(node.lower) if node.lower else ONE, self.context.causes
        if node.lower is None or node.upper is None:
            raise Meaningless(f"this {node.kind} has no limits", span=node.span, hint="write both limits")
        lower, upper = self.term(node.lower), self.term(node.upper)
        if node.kind == "integral":
            return lower, upper
        what = f"a limit of a {node.kind}"
        return self.whole(lower, node.lower, what), self.whole(upper, node.upper, what)

    def _written_out(self, node: tree.BigOperator, lower: Term, upper: Term) -> list[Term] | None:
        """The values of an index that labels things, as in q⁽ʲ⁾ and c_j, where there are few."""
        first, last = (whole_number(self.context.letters.evaluated(end)) for end in (lower, upper))
        if first is None or last is None or last - first >= _MOST_TERMS_WRITTEN_OUT:
            return None
        labels = (symbol.sub for symbol in symbols(node.body) if not entry_for(symbol))
        if over_causes(node) or node.variable in symbols(*labels):
            return [terms.term(index) for index in range(first, last + 1)]
        return None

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


def _implied_variable(node: tree.BigOperator, what: str) -> Symbol:
    """The variable of an integral with no dt, or a sum with no index, where only one letter can be it."""
    inside = free_letters(node.body)
    free = inside - free_letters(node.lower) - free_letters(node.upper)
    if node.kind == "integral":  # authors write ∫₀ᵗ of a formula in t
        choices = [free & DURATIONS, inside & DURATIONS, free & AGES]
    else:
        choices = [free & {"j"}, free & (COUNTS | DURATIONS)]
    candidates = next(filter(None, choices), frozenset())
    if len(candidates) != 1:
        hint = "end it with dt" if what == "integral" else "name it in the lower limit, as in k=0"
        raise Meaningless(f"this {what} does not say what its variable is", span=node.span, hint=hint)
    return Symbol(min(candidates))
