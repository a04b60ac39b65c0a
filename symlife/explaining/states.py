"""The textbook's formulas for a multi-state model, written for its own states. They are only proposals."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.records import record
from symlife.terms.states import Chain
from symlife.theory.models.states import States
from symlife.theory.models.states.labels import ages_and_term, pair_of
from symlife.theory.models.states.phrases import Flow
from symlife.theory.reading.survey import free_letters
from symlife.theory.states_spelling import joined

Ages = tuple[Node, ...]  # of one life or two


def added(first: Node, second: Node, sign: int = 1) -> Node:
    """The sum or the difference, with its numerals taken together."""
    parts = list(first.terms) if isinstance(first, tree.Plus) else [first]
    parts += [second if sign > 0 else build.minus(second)]
    numerals = [
        part
        for part in parts
        if isinstance(part.operand if isinstance(part, tree.Minus) else part, tree.Number)
    ]
    if len(numerals) < 2:
        return build.plus(*parts)
    found = sum((figure(part) or 0 for part in numerals), Fraction(0))
    return build.plus(*(part for part in parts if part not in numerals), build.decimal(found))


def figure(node: Node | None) -> Fraction | None:
    """The value of a numeral, or of a fraction of two."""
    match node:
        case tree.Number(value):
            return value
        case tree.Minus(tree.Number(value)):
            return -value
        case tree.Quotient(tree.Number(top), tree.Number(bottom)) if bottom:
            return top / bottom
    return None


def later(ages: Ages, years: Node) -> Ages:
    return tuple(added(age, years) for age in ages)


def subscript(ages: Ages, term: Node | None = None) -> Node | None:
    parts = (*ages, *([tree.Angle(term)] if term else []))
    return tree.Joint(parts) if parts[1:] else parts[0] if parts else None


@record
class Formulas:
    states: States
    in_delta: bool = True  # whether a continuous discount is written with δ, and not with v

    @property
    def chain(self) -> Chain:
        return self.states.model.outline

    def parts(self, symbol: Symbol) -> tuple[int, int, Ages, Node | None] | None:
        """The two states, the ages and the term, if the states are named ones."""
        names, pair = self.chain.names, pair_of(symbol, self.chain.names)
        if not pair or not {*pair} <= {*names}:
            return None
        ages, term = ages_and_term(symbol.sub)
        return names.index(pair[0]), names.index(pair[1]), tuple(ages) or (Symbol("x"),), term

    def label(self, origin: int, target: int) -> str:
        return joined(self.chain.names[origin], self.chain.names[target])

    def p(self, origin: int, target: int, ages: Ages, years: Node, stays: bool = False) -> Node:
        if target not in self.chain.reach(origin) or (years == build.ZERO or not self.chain.exits(origin)):
            return build.ONE if origin == target else build.ZERO
        left = None if years == build.ONE else years
        return Symbol("p", subscript(ages), left, label=self.label(origin, target), stays=stays)

    def mu(self, origin: int, target: int, ages: Ages) -> Node:
        """With no age, if its law has none."""
        laws = [law for law in self.states.model.laws if joined(*law.pair) == self.label(origin, target)]
        level = len(laws) == 1 and not (laws[0].ages or laws[0].yearly)
        return Symbol("mu", None if level else subscript(ages), label=self.label(origin, target))

    def leaving(self, state: int, ages: Ages) -> Node:
        return build.plus(*(self.mu(state, target, ages) for target in self.chain.exits(state)))

    def sources(self, origin: int, target: int) -> list[int]:
        """The states from which a life that starts in `origin` can enter `target`."""
        return [state for state in self.chain.reach(origin) if target in self.chain.exits(state)]

    def entering(self, origin: int, target: int, ages: Ages, t: Node) -> Node:
        flows = (
            build.times(self.p(origin, k, ages, t), self.mu(k, target, later(ages, t)))
            for k in self.sources(origin, target)
        )
        return build.plus(*flows)

    def forward(self, origin: int, target: int, ages: Ages, t: Node) -> Node:
        """The right side of Kolmogorov's forward equation."""
        out = build.times(self.p(origin, target, ages, t), self.leaving(target, later(ages, t)))
        return build.plus(
            self.entering(origin, target, ages, t),
            build.minus(out) if self.chain.exits(target) else build.ZERO,
        )

    def forward_equations(self, origin: int, ages: Ages, t: Symbol) -> Iterator[tuple[Node, Node]]:
        for target in self.chain.reach(origin) if self.chain.exits(origin) else ():
            yield tree.Derivative(t, self.p(origin, target, ages, t)), self.forward(origin, target, ages, t)

    def staying(self, state: int, ages: Ages, years: Node, s: Symbol) -> Node:
        rate = self.leaving(state, later(ages, s))
        total = (
            tree.BigOperator("integral", s, build.ZERO, years, rate)
            if s.name in free_letters(rate)
            else build.times(years, rate)
        )
        return tree.Function("exp", (build.minus(total),))

    def through(self, origin: int, target: int, ages: Ages, first: Node, second: Node) -> Node:
        """Chapman–Kolmogorov, over two durations."""
        ways = (
            (self.p(origin, k, ages, first), self.p(k, target, later(ages, first), second))
            for k in self.chain.states
        )
        return build.plus(*(build.times(*way) for way in ways if build.ZERO not in way))

    def discount(self, years: Node, continuous: bool = False) -> Node:
        if continuous and self.in_delta:
            return tree.Function("exp", (build.minus(build.times(Symbol("delta"), years)),))
        return build.power(Symbol("v"), years)

    def definition(self, symbol: Symbol, t: Symbol, k: Symbol) -> Node | None:
        """A level annuity or insurance as an integral or a sum."""
        if (
            not (parts := self.parts(symbol))
            or symbol.varying
            or symbol.moment
            or symbol.left
            or symbol.name not in "aA"
        ):
            return None
        (origin, target, ages, term), start = parts, symbol.deferred or build.ZERO
        if symbol.accent == "bar":
            rate = (
                self.entering(origin, target, ages, t)
                if symbol.name == "A"
                else self.p(origin, target, ages, t, symbol.stays)
            )
            end = added(start, term) if term else tree.Infinity()
            return tree.BigOperator("integral", t, start, end, build.times(self.discount(t, True), rate))
        m = symbol.upper or build.ONE
        if symbol.name == "A" or symbol.deferred or not (symbol.accent or m == build.ONE):
            return None
        when, count = (
            build.quotient(k, m),
            term
            and (
                build.decimal((figure(term) or 0) * (figure(m) or 0))
                if figure(term) and figure(m)
                else build.times(m, term)
            ),
        )
        first, last = (
            (build.ZERO, count and added(count, build.ONE, -1)) if symbol.accent else (build.ONE, count)
        )
        body = build.times(self.discount(when), self.p(origin, target, ages, when, symbol.stays))
        return build.times(
            build.quotient(build.ONE, m), tree.BigOperator("sum", k, first, last or tree.Infinity(), body)
        )

    def year_by_year(self, symbol: Symbol, years: int) -> Node | None:
        """A yearly annuity or insurance for a term, with its terms written out."""
        if (
            not (parts := self.parts(symbol))
            or symbol.upper
            or symbol.deferred
            or symbol.varying
            or symbol.stays
        ):
            return None
        origin, target, ages, _ = parts

        def payment(k: int) -> Node:
            if symbol.name == "a":
                return self.p(origin, target, ages, build.number(k))
            before, others = build.number(k - 1), (state for state in self.chain.states if state != target)
            ways = (
                (self.p(origin, j, ages, before), self.p(j, target, later(ages, before), build.ONE))
                for j in others
            )
            return build.plus(*(build.times(*way) for way in ways if build.ZERO not in way))

        times = range(years) if symbol.accent == "ddot" else range(1, years + 1)
        return build.plus(
            *(
                build.times(self.discount(build.number(k)), payment(k))
                for k in times
                if payment(k) != build.ZERO
            )
        )

    def deferred(self, symbol: Symbol, years: Node, term: Node | None = None) -> Node | None:
        """The value of the same benefit from some years on, for a term or for life."""
        if not (parts := self.parts(symbol)) or symbol.varying or symbol.moment:
            return None
        origin, target, ages, _ = parts
        states = (
            [origin]
            if symbol.stays
            else [k for k in self.chain.reach(origin) if self.pays(symbol, k, target)]
        )
        then = replace(symbol, sub=subscript(later(ages, years), term), deferred=None)
        ways = (
            build.times(
                self.p(origin, k, ages, years, symbol.stays), replace(then, label=self.label(k, target))
            )
            for k in states
        )
        return build.times(self.discount(years), build.plus(*ways))

    def pays(self, symbol: Symbol, origin: int, target: int) -> bool:
        return (
            bool(self.sources(origin, target)) if symbol.name == "A" else target in self.chain.reach(origin)
        )

    def balance(self, symbol: Symbol, origin: int) -> tuple[Node, Node] | None:
        """Thiele's equation for a continuous benefit for life, where no intensity changes with age."""
        if not (parts := self.parts(symbol)) or not self.pays(symbol, origin, parts[1]):
            return None
        _, target, ages, _ = parts

        def value(state: int) -> Node:
            return (
                replace(symbol, label=self.label(state, target))
                if self.pays(symbol, state, target)
                else build.ZERO
            )

        income: list[Node] = [build.ONE] if (symbol.name == "a" and origin == target) else []
        for state in self.chain.exits(origin) if not symbol.stays else ():
            gain = build.plus(build.number(int(symbol.name == "A" and state == target)), value(state))
            income += [build.times(self.mu(origin, state, ages), gain)] * (gain != build.ZERO)
        return build.times(
            build.plus(Symbol("delta"), self.leaving(origin, ages)), value(origin)
        ), build.plus(*income)

    def worth(self, flows: Sequence[Flow], state: int, ages: Ages, term: Node | None) -> Node | None:
        """The value of level cash flows, with premiums counted against them."""
        found = []
        for flow in flows:
            target = self.chain.names.index(flow.state)
            symbol = Symbol(
                "A" if flow.kind == "entry" else "a",
                subscript(ages, term),
                label=self.label(state, target),
                accent="bar",
            )
            if flow.origin or "t" in free_letters(flow.amount):
                return None
            if flow.kind == "maturity" and term:
                found.append(
                    build.times(flow.amount, self.discount(term, True), self.p(state, target, ages, term))
                )
            elif self.pays(symbol, state, target):
                found.append(
                    build.times(build.minus(flow.amount) if flow.kind == "premium" else flow.amount, symbol)
                )
        return build.plus(*sorted(found, key=lambda part: isinstance(part, tree.Minus)))

    def policy_value(self, state: int, time: Node) -> Node:
        name = self.chain.names[state]
        return Symbol("V", left=time, upper=build.number(int(name)) if name.isdecimal() else Symbol(name))

    def thiele(self, flows: Sequence[Flow], state: int, ages: Ages, time: Node) -> Node:
        """The rate at which the policy value in a state grows."""
        names, own = self.chain.names, self.policy_value(state, time)

        def amounts(kind: str, target: int) -> list[Node]:
            paid = (
                flow
                for flow in flows
                if (flow.kind, flow.state) == (kind, names[target]) and flow.origin in ("", names[state])
            )
            return [build.substitute(flow.amount, {Symbol("t"): time}) for flow in paid]

        parts = [
            build.times(Symbol("delta"), own),
            *amounts("premium", state),
            *map(build.minus, amounts("annuity", state)),
        ]
        for target in self.chain.exits(state):
            live = self.chain.exits(target) or any(
                flow.state == names[target] and flow.kind != "entry" for flow in flows
            )
            at_risk = build.plus(
                *amounts("entry", target), *[self.policy_value(target, time)] * bool(live), build.minus(own)
            )
            parts.append(build.minus(build.times(self.mu(state, target, later(ages, time)), at_risk)))
        return build.plus(*parts)
