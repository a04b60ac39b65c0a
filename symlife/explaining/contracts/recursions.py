"""One step of the recursion for policy values: a year, or a part of one."""

from __future__ import annotations

import math
from fractions import Fraction

from symlife.explaining.contracts.present_values import InSymbols
from symlife.explaining.contracts.symbols import (
    Part,
    added,
    aged,
    amount_in_year,
    collected,
    leaving,
    policy_value,
    surviving,
)
from symlife.notation import build, tree
from symlife.notation.tree import Node, Number, Symbol
from symlife.theory.contracts.cash_flows import (
    TIME,
    CashFlow,
    Role,
    When,
    exceeds,
    less,
)

_V, _I = Symbol("v"), Symbol("i")


class Recursions(InSymbols):
    def backwards(self, start: Fraction, end: Fraction, label: str) -> Node:
        """The policy value at the start of a step, from that at its end."""
        income, outgo, survival = self.step(start, end)
        closing = build.plus(outgo, build.times(survival, policy_value(build.decimal(end), label)))
        return build.plus(build.quotient(closing, self.growth(start, end)), build.minus(income))

    def step(self, start: Fraction, end: Fraction) -> tuple[Node, Node, Node]:
        """Within one year: the net income at `start`, later outgo valued at `end`, and the survivors.

        Raises `LookupError` where no symbol stands for what is paid in between.
        """
        if any(flow.guaranteed for flow in self.flows):
            raise LookupError("a guarantee outlives the annuitant")
        life, years, year = (
            aged(self.policy.life, build.decimal(start)),
            build.decimal(end - start),
            math.floor(start) + 1,
        )
        at_once: list[Node] = []
        later: list[Part] = []
        for flow in self.flows:
            sign = build.minus(build.ONE) if flow.role != Role.PREMIUM else build.ONE
            if flow.when == When.ONCE:
                at_once += [build.times(sign, flow.amount)] if flow.start == build.decimal(start) else []
                continue
            if (
                flow.when == When.IN_ARREAR
                and flow.m
                and _is_due(flow, start)
                and _covers(flow, math.ceil(start))
            ):
                at_once.append(
                    build.times(
                        sign, build.quotient(amount_in_year(flow, build.number(math.ceil(start))), flow.m)
                    )
                )
            if not _covers(flow, year):
                continue
            amount = amount_in_year(flow, build.number(year))
            if flow.when == When.IN_ADVANCE and flow.m == build.ONE:
                at_once += [build.times(sign, amount)] if start.denominator == 1 else []
            elif flow.when == When.ON_DEATH and flow.m == build.ONE:
                waiting = build.ONE if end == year else self._waiting(end, year)
                later.append((flow.role, amount, build.times(waiting, leaving(flow, life, years))))
            elif flow.m != build.ONE:
                unit = self._within(flow, life, start, end)
                later.append(
                    (
                        flow.role,
                        build.times(build.minus(sign), build.ONE if flow.index == TIME else amount),
                        unit,
                    )
                )
        at_once.sort(key=lambda amount: isinstance(amount, tree.Minus))
        return build.plus(*at_once), added(collected(later)), surviving(life, years, None)

    def growth(self, start: Fraction, end: Fraction) -> Node:
        if self.varying_interest:
            return build.quotient(self.discount(build.decimal(start)), self.discount(build.decimal(end)))
        return build.power(build.plus(build.ONE, _I), build.decimal(end - start))

    def _waiting(self, time: Fraction, year: int) -> Node:
        if self.varying_interest:
            return self.growth(Fraction(year), time)
        return build.power(_V, build.decimal(year - time))

    def _within(self, flow: CashFlow, life: Node, start: Fraction, end: Fraction) -> Node:
        """A flow that is paid more often than yearly, accumulated to the end of the step."""
        first, last, years = build.decimal(start), build.decimal(end), build.decimal(end - start)
        if flow.index == TIME or flow.cause or flow.excepted or self.varying_interest:
            if flow.m is not None:
                raise LookupError("no symbol stands for these payments")
            rate = (
                leaving(flow, aged(self.policy.life, TIME), None) if flow.when == When.ON_DEATH else build.ONE
            )
            amount = flow.amount if flow.index == TIME else build.ONE
            body = build.times(amount, self.discount(TIME), surviving(life, less(TIME, first), flow), rate)
            return build.quotient(tree.BigOperator("integral", TIME, first, last, body), self.discount(last))
        if flow.m and not (_is_due(flow, start) and _is_due(flow, end)):
            raise LookupError("no symbol stands for these payments")
        if flow.when == When.IN_ARREAR and flow.m:  # the last payment belongs to the next policy value
            years = less(years, build.quotient(build.ONE, flow.m))
        return build.times(self.growth(start, end), self.level(flow, life, build.ZERO, years))

    def recursion(self, start: Fraction, end: Fraction, label: str) -> tree.Chain:
        income, outgo, survival = self.step(start, end)
        before, later = (policy_value(build.decimal(t), label) for t in (start, end))
        opening = build.times(build.plus(before, income), self.growth(start, end))
        return build.equation(opening, build.plus(outgo, build.times(survival, later)))


def _covers(flow: CashFlow, year: int) -> bool:
    opens = build.number(year - 1)
    return year > 0 and not exceeds(flow.start, opens) and not exceeds(build.number(year), flow.end)


def _is_due(flow: CashFlow, time: Fraction) -> bool:
    return isinstance(flow.m, Number) and (time * flow.m.value).denominator == 1
