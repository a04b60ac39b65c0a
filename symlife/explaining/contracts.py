"""A contract's cash flows in actuarial symbols: the equation of value, a policy value, its recursion."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from symlife.notation import build, tree
from symlife.notation.tree import Node, Number, Symbol
from symlife.theory.contracts.cash_flows import (
    FOR_LIFE,
    TIME,
    YEAR,
    CashFlow,
    Role,
    When,
    after,
    at_a_time,
    earlier,
    exceeds,
    is_nothing,
    less,
)
from symlife.theory.contracts.policies import Policy
from symlife.theory.reading.survey import free_letters, symbols

_MOST_YEARS_WRITTEN_OUT = 4
_V, _I = Symbol("v"), Symbol("i")
Part = tuple[Role, Node, Node]  # an amount, and the value of 1 paid in the same way


def aged(life: Node, years: Node) -> Node:
    if is_nothing(years):
        return life
    if isinstance(life, tree.Joint | tree.Last):
        return type(life)(tuple(aged(part, years) for part in life.parts))
    return after(life, years)


def policy_value(t: Node, label: str) -> Symbol:
    return Symbol("V", left=t, label=label)


@dataclass(frozen=True)
class InSymbols:
    """These are proposals. Whoever shows one has it checked first."""

    policy: Policy
    gross: bool
    varying_interest: bool = False
    causes: int | None = None

    @cached_property
    def flows(self) -> list[CashFlow]:
        """Without a benefit for the other decrements, where there are none."""
        return [
            flow
            for flow in self.policy.valued(self.gross)
            if not flow.excepted or len(flow.excepted) != self.causes
        ]

    def sides(self, t: Node = build.ZERO) -> tuple[Node, Node]:
        """The values at a whole duration of the future outgo and of the future premiums."""
        life, written = aged(self.policy.life, t), self._as_savings if self._pays_its_value else self._parts
        parts = [part for flow in self.flows for part in written(flow, life, t)]
        outgo = _collected([part for part in parts if part[0] != Role.PREMIUM])
        return _added(
            self._with_the_last_year_certain(_as_endowments(outgo), life, less(self.policy.end, t))
        ), _added(_collected([part for part in parts if part[0] == Role.PREMIUM]))

    def _with_the_last_year_certain(
        self, amounts: dict[Node, Node], life: Node, years: Node
    ) -> dict[Node, Node]:
        """Where the years are written out, those who start the last one are paid whatever happens in it."""
        if not isinstance(years, Number) or not years.value:
            return amounts
        wait, maturity = less(years, build.ONE), _endowment(life, years)
        reached = build.times(self._discount(years), _survival(life, wait, None))
        dying = build.times(reached, Symbol("q", aged(life, wait)))
        if maturity not in amounts or amounts.get(dying) != amounts[maturity]:
            return amounts
        return {
            reached if unit == dying else unit: amount for unit, amount in amounts.items() if unit != maturity
        }

    def prospective(self, t: Node) -> Node:
        outgo, income = self.sides(t)
        return build.plus(outgo, build.minus(income))

    def insurance(self, t: Node, moment: Node | None = None) -> Symbol:
        """The insurance of 1 that pays whenever the contract ends."""
        life, years = aged(self.policy.life, t), less(self.policy.end, t)
        (m, *_) = [flow.m for flow in self.policy.flows if flow.when == When.ON_DEATH] or [build.ONE]
        return replace(_paid("A", life if years == FOR_LIFE else _with_a_term(life, years), m), moment=moment)

    @cached_property
    def _pays_its_value(self) -> bool:
        """Whether the policy value is paid on death in every year, so that it grows at interest alone."""
        own, end = policy_value(YEAR, "g" * self.gross), self.policy.end
        sums = [
            flow.amount.terms if isinstance(flow.amount, tree.Plus) else (flow.amount,)
            for flow in self.flows
            if (flow.start, flow.end) == (build.ZERO, end)
        ]
        return all(flow.m == build.ONE for flow in self.flows) and any(own in terms for terms in sums)

    def _as_savings(self, flow: CashFlow, life: Node, t: Node) -> Iterator[Part]:
        if flow.when == When.ON_DEATH:
            factor, amount = _common_factor(
                _folded(build.substitute(flow.amount, {policy_value(YEAR, "g" * self.gross): build.ZERO})),
                flow.index,
            )
            dying = _leaving(flow, aged(self.policy.life, less(YEAR, build.ONE)), build.ONE)
            body = build.times(amount, self._discount(less(YEAR, t)), dying)
            yield flow.role, factor, tree.BigOperator("sum", YEAR, after(t, build.ONE), flow.end, body)
        else:
            yield from (
                (role, amount, _made_certain(unit)) for role, amount, unit in self._parts(flow, life, t)
            )

    def loss(self, t: Node, year: Node | None) -> Node | None:
        """The loss of level yearly flows on death in a year counted from t, or else on survival."""
        terms = []
        for flow in self.flows:
            if (
                flow.m != build.ONE
                or flow.index
                or flow.cause
                or flow.excepted
                or flow.guaranteed
                or flow.when == When.IN_ARREAR
            ):
                return None
            wait = less(flow.start, t) if exceeds(flow.start, t) else build.ZERO
            end, last = less(flow.end, t), year or less(self.policy.end, t)
            if flow.when == When.ONCE:
                is_paid = flow.start == t if year else not exceeds(t, flow.start)
                unit = self._discount(wait) if is_paid else build.ZERO
            elif flow.when == When.ON_DEATH:
                if (flow.start, flow.end) != (build.ZERO, self.policy.end):
                    return None
                unit = self._discount(year) if year else build.ZERO
            elif exceeds(wait, build.ONE):
                return None
            else:
                years = last if flow.end == self.policy.end else earlier(last, end)
                unit = (
                    less(Symbol("a", tree.Angle(years), accent="ddot"), wait)
                    if exceeds(flow.end, t)
                    else build.ZERO
                )
            terms.append((flow.role, flow.amount, unit))
        outgo, income = (
            _added(_collected([part for part in terms if (part[0] == Role.PREMIUM) == side]))
            for side in (False, True)
        )
        return build.plus(outgo, build.minus(income))

    def is_prospective_at(self, t: Node) -> bool:
        """Whether the usual symbols give the policy value at t."""
        if self.varying_interest:
            return is_nothing(t)
        yearly = any(flow.index == YEAR or (flow.m and flow.when != When.ONCE) for flow in self.flows)
        return not (yearly and isinstance(t, Number) and t.value.denominator != 1)

    def backwards(self, start: Fraction, end: Fraction, label: str) -> Node:
        """The policy value at the start of a step, from that at its end."""
        income, outgo, survival = self.step(start, end)
        closing = build.plus(outgo, build.times(survival, policy_value(build.decimal(end), label)))
        return build.plus(build.quotient(closing, self.growth(start, end)), build.minus(income))

    def _parts(self, flow: CashFlow, life: Node, t: Node) -> Iterator[Part]:
        if flow.when == When.ONCE:
            if flow.start in (t, self.policy.end) or exceeds(flow.start, t):
                yield flow.role, flow.amount, _endowment(life, less(flow.start, t))
            return
        if flow.end == t or exceeds(t, flow.end):
            return
        is_deferred = exceeds(flow.start, t) or (is_nothing(t) and not is_nothing(flow.start))
        start = flow.start if is_deferred else t
        wait, years = less(start, t), less(flow.end, start)
        is_short = (
            isinstance(years, Number) and years.value <= _MOST_YEARS_WRITTEN_OUT and flow.m == build.ONE
        )
        if flow.when == When.IN_ARREAR and not is_deferred and start != flow.start and flow.m:
            yield flow.role, build.quotient(_in_year(flow, start), flow.m), build.ONE
        if (
            isinstance(years, Number)
            and isinstance(start, Number)
            and is_short
            and (flow.index or flow.cause or flow.excepted or self.varying_interest)
        ):
            for year in range(int(years.value)):
                yield from self._in_one_year(
                    flow, life, after(wait, build.number(year)), after(start, build.number(year + 1))
                )
        elif flow.is_level and not (flow.cause or flow.excepted):
            yield flow.role, flow.amount, self._level(flow, life, wait, years)
        elif not (flow.cause or flow.excepted) and (line := _line(flow, start)):
            yield flow.role, line[0], self._level(flow, life, wait, years)
            yield (
                flow.role,
                line[1],
                self._level(flow, life, wait, years, "I" if flow.index == YEAR or flow.m else "Ibar"),
            )
        else:
            yield from self._summed(flow, life, t, start)

    def _level(self, flow: CashFlow, life: Node, wait: Node, years: Node, varying: str = "") -> Node:
        older = aged(life, wait)
        if flow.when == When.ON_DEATH:
            status = older if years == FOR_LIFE else tree.Joint((tree.Ranked(1, older), tree.Angle(years)))
            unit = replace(_paid("A", status, flow.m), varying=varying)
        elif (
            wait == flow.m == build.ONE
            and flow.when == When.IN_ADVANCE
            and not varying
            and not flow.guaranteed
        ):
            return less(self._level(flow, life, build.ZERO, after(years, wait)), build.ONE)
        else:
            status = (
                tree.Angle(years)
                if flow.guaranteed
                else older
                if years == FOR_LIFE
                else _with_a_term(older, years)
            )
            unit = replace(
                _paid("a", status, flow.m, "" if flow.when == When.IN_ARREAR else "ddot"), varying=varying
            )
        return build.times(_endowment(life, wait), unit)

    def _discount(self, time: Node) -> Node:
        return (
            build.power(_V, time)
            if not self.varying_interest or is_nothing(time)
            else Symbol("v", args=(time,))
        )

    def _in_one_year(self, flow: CashFlow, life: Node, wait: Node, year: Node) -> Iterator[Part]:
        """For a flow that is paid yearly. `wait` is the time until the year begins."""
        close = after(wait, build.ONE)
        if flow.when == When.ON_DEATH:
            unit = build.times(
                self._discount(close),
                _survival(life, wait, flow),
                _leaving(flow, aged(life, wait), build.ONE),
            )
        else:
            date = close if flow.when == When.IN_ARREAR else wait
            unit = build.times(self._discount(date), _survival(life, date, flow))
        yield flow.role, _in_year(flow, year), unit

    def _summed(self, flow: CashFlow, life: Node, t: Node, start: Node) -> Iterator[Part]:
        factor, amount = _common_factor(flow.amount, flow.index)
        if flow.m is None and flow.index != YEAR:
            elapsed = less(TIME, t)
            rate = (
                _leaving(flow, aged(self.policy.life, TIME), None)
                if flow.when == When.ON_DEATH
                else build.ONE
            )
            body = build.times(amount, self._discount(elapsed), _survival(life, elapsed, flow), rate)
            yield flow.role, factor, tree.BigOperator("integral", TIME, start, flow.end, body)
            return
        wait = less(YEAR, after(t, build.ONE))
        if flow.m == build.ONE:
            close = less(YEAR, t)
            date = wait if flow.when == When.IN_ADVANCE else close
            dying = Symbol("q", life, deferred=wait)
            chance = _by_cause(flow, dying) if flow.when == When.ON_DEATH else _survival(life, date, flow)
            unit = build.times(self._discount(date), chance)
        else:
            unit = self._level(flow, life, wait, build.ONE)
        amount = _in_year(replace(flow, amount=amount), YEAR)
        yield (
            flow.role,
            factor,
            tree.BigOperator("sum", YEAR, after(start, build.ONE), flow.end, build.times(amount, unit)),
        )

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
                    build.times(sign, build.quotient(_in_year(flow, build.number(math.ceil(start))), flow.m))
                )
            if not _covers(flow, year):
                continue
            amount = _in_year(flow, build.number(year))
            if flow.when == When.IN_ADVANCE and flow.m == build.ONE:
                at_once += [build.times(sign, amount)] if start.denominator == 1 else []
            elif flow.when == When.ON_DEATH and flow.m == build.ONE:
                waiting = build.ONE if end == year else self._waiting(end, year)
                later.append((flow.role, amount, build.times(waiting, _leaving(flow, life, years))))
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
        return build.plus(*at_once), _added(_collected(later)), _survival(life, years, None)

    def growth(self, start: Fraction, end: Fraction) -> Node:
        if self.varying_interest:
            return build.quotient(self._discount(build.decimal(start)), self._discount(build.decimal(end)))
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
                _leaving(flow, aged(self.policy.life, TIME), None)
                if flow.when == When.ON_DEATH
                else build.ONE
            )
            amount = flow.amount if flow.index == TIME else build.ONE
            body = build.times(amount, self._discount(TIME), _survival(life, less(TIME, first), flow), rate)
            return build.quotient(tree.BigOperator("integral", TIME, first, last, body), self._discount(last))
        if flow.m and not (_is_due(flow, start) and _is_due(flow, end)):
            raise LookupError("no symbol stands for these payments")
        if flow.when == When.IN_ARREAR and flow.m:  # the last payment belongs to the next policy value
            years = less(years, build.quotient(build.ONE, flow.m))
        return build.times(self.growth(start, end), self._level(flow, life, build.ZERO, years))

    def recursion(self, start: Fraction, end: Fraction, label: str) -> tree.Chain:
        income, outgo, survival = self.step(start, end)
        before, later = (policy_value(build.decimal(t), label) for t in (start, end))
        opening = build.times(build.plus(before, income), self.growth(start, end))
        return build.equation(opening, build.plus(outgo, build.times(survival, later)))


def _made_certain(unit: Node) -> Node:
    """The value of the same payments, if they did not depend on a life."""
    match unit:
        case Symbol("E", left=Node() as years):
            return build.power(_V, years)
        case Symbol("a", tree.Joint((*_, tree.Angle() as term))):
            return replace(unit, sub=term)
    return unit if isinstance(unit, Symbol) else tree.map_children(unit, _made_certain)


def _covers(flow: CashFlow, year: int) -> bool:
    opens = build.number(year - 1)
    return year > 0 and not exceeds(flow.start, opens) and not exceeds(build.number(year), flow.end)


def _is_due(flow: CashFlow, time: Fraction) -> bool:
    return isinstance(flow.m, Number) and (time * flow.m.value).denominator == 1


def _in_year(flow: CashFlow, year: Node) -> Node:
    time = less(year, build.ONE) if flow.when == When.IN_ADVANCE else year
    if flow.index is None:
        return flow.amount
    if isinstance(year, Number) and isinstance(time, Number):
        return _folded(at_a_time(flow.amount, {flow.index: year if flow.index == YEAR else time}))
    return build.substitute(flow.amount, {flow.index: year if flow.index == YEAR else time})


def _folded(node: Node) -> Node:
    """With its sums and products of numerals worked out."""
    node = tree.map_children(node, _folded)
    if isinstance(node, tree.Plus | tree.Times):
        parts = list(tree.children(node))
        numbers = [value for part in parts if (value := _number(part)) is not None]
        others = [part for part in parts if _number(part) is None]
        if isinstance(node, tree.Times):
            return build.times(build.decimal(math.prod(numbers, start=Fraction(1))), *others)
        return build.plus(*others, build.decimal(sum(numbers, Fraction(0))))
    return build.power(node.base, node.exponent) if isinstance(node, tree.Power) else node


def _number(node: Node) -> Fraction | None:
    if isinstance(node, tree.Minus) and isinstance(node.operand, Number):
        return -node.operand.value
    return node.value if isinstance(node, Number) else None


def _line(flow: CashFlow, start: Node) -> tuple[Node, Node] | None:
    """(a, b), where the amount is a + b times the years since `start`."""
    assert flow.index is not None
    if flow.index == TIME and flow.m and (flow.m != build.ONE or flow.when == When.IN_ADVANCE):
        return None
    slope = _slope(flow.amount, flow.index)
    return (
        None
        if slope is None
        else (_folded(build.substitute(flow.amount, {flow.index: start})), _folded(slope))
    )


def _slope(amount: Node, index: Symbol) -> Node | None:
    if index.name not in free_letters(amount) or amount == index:
        return build.ONE if amount == index else build.ZERO
    parts = list(tree.children(amount))
    slopes = [slope for part in parts if (slope := _slope(part, index)) is not None]
    if len(slopes) < len(parts) or not isinstance(amount, tree.Plus | tree.Minus | tree.Times):
        return None
    if not isinstance(amount, tree.Times):
        return build.plus(*slopes) if isinstance(amount, tree.Plus) else build.minus(slopes[0])
    constants = [part for part, slope in zip(parts, slopes, strict=True) if slope == build.ZERO]
    return build.times(*constants, build.plus(*slopes)) if len(constants) == len(parts) - 1 else None


def _common_factor(amount: Node, index: Symbol | None) -> tuple[Node, Node]:
    """The factors that do not vary, and those that do."""
    factors = amount.factors if isinstance(amount, tree.Times) else (amount,)
    varying = [part for part in factors if index in symbols(part)]
    return build.times(*(part for part in factors if part not in varying)), build.times(*varying)


def _paid(name: str, status: Node, m: Node | None, accent: str = "") -> Symbol:
    return Symbol(name, status, accent="bar" if m is None else accent, upper=None if m == build.ONE else m)


def _with_a_term(life: Node, years: Node) -> Node:
    return tree.Joint((*(life.parts if isinstance(life, tree.Joint) else (life,)), tree.Angle(years)))


def _endowment(life: Node, years: Node) -> Node:
    return build.ONE if is_nothing(years) else Symbol("E", life, left=years)


def _survival(life: Node, years: Node, flow: CashFlow | None) -> Node:
    total = Symbol("tau") if flow and (flow.cause or flow.excepted) else None
    return (
        build.ONE
        if is_nothing(years)
        else Symbol("p", life, left=None if years == build.ONE else years, upper=total)
    )


def _leaving(flow: CashFlow, life: Node, years: Node | None) -> Node:
    """The probability of a claim within some years, or with none its force."""
    return _by_cause(
        flow, Symbol("q", life, left=None if years == build.ONE else years) if years else Symbol("mu", life)
    )


def _by_cause(flow: CashFlow, symbol: Symbol) -> Node:
    if flow.cause or not flow.excepted:
        return replace(symbol, upper=flow.cause)
    return build.plus(
        replace(symbol, upper=Symbol("tau")),
        *(build.minus(replace(symbol, upper=cause)) for cause in flow.excepted),
    )


def _collected(parts: list[Part]) -> dict[Node, Node]:
    """The amounts that are paid in each way, added up."""
    amounts: dict[Node, list[Node]] = {}
    for _, amount, unit in parts:
        amounts.setdefault(unit, []).append(amount)
    return {
        unit: build.plus(*sorted(each, key=lambda amount: not free_letters(amount) & {"P", "G"}))
        for unit, each in amounts.items()
    }


def _as_endowments(amounts: dict[Node, Node]) -> dict[Node, Node]:
    """A term insurance and a pure endowment of one amount, as an endowment insurance."""
    for unit, amount in amounts.items():
        match unit:
            case Symbol("A", tree.Joint((tree.Ranked(1, life), tree.Angle(years))), varying=""):
                if amounts.get(maturity := _endowment(life, years)) == amount:
                    merged = replace(unit, sub=_with_a_term(life, years))
                    return {
                        merged if key == unit else key: value
                        for key, value in amounts.items()
                        if key != maturity
                    }
    return amounts


def _added(amounts: dict[Node, Node]) -> Node:
    return build.plus(*(build.times(amount, unit) for unit, amount in amounts.items()))
