"""The equation of value, a prospective policy value and the loss, in symbols."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from symlife.explaining.contracts.symbols import (
    Part,
    added,
    aged,
    amount_in_year,
    benefit_symbol,
    by_cause,
    collected,
    folded,
    leaving,
    policy_value,
    pure_endowment,
    surviving,
    with_a_term,
)
from symlife.notation import build, tree
from symlife.notation.tree import Node, Number, Symbol
from symlife.records import record
from symlife.theory.contracts.cash_flows import (
    FOR_LIFE,
    TIME,
    YEAR,
    CashFlow,
    Role,
    When,
    after,
    earlier,
    exceeds,
    is_nothing,
    less,
)
from symlife.theory.contracts.policies import Policy
from symlife.theory.reading.survey import free_letters, symbols

_MOST_YEARS_WRITTEN_OUT = 4
_V = Symbol("v")


@record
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
        outgo = collected([part for part in parts if part[0] != Role.PREMIUM])
        outgo = self._with_the_last_year_certain(_as_endowments(outgo), life, less(self.policy.end, t))
        return added(outgo), added(collected([part for part in parts if part[0] == Role.PREMIUM]))

    def _with_the_last_year_certain(
        self, amounts: dict[Node, Node], life: Node, years: Node
    ) -> dict[Node, Node]:
        """Where the years are written out, those who start the last one are paid whatever happens in it."""
        if not isinstance(years, Number) or not years.value:
            return amounts
        wait, maturity = less(years, build.ONE), pure_endowment(life, years)
        reached = build.times(self.discount(years), surviving(life, wait, None))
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
        return replace(
            benefit_symbol("A", life if years == FOR_LIFE else with_a_term(life, years), m), moment=moment
        )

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
                folded(build.substitute(flow.amount, {policy_value(YEAR, "g" * self.gross): build.ZERO})),
                flow.index,
            )
            dying = leaving(flow, aged(self.policy.life, less(YEAR, build.ONE)), build.ONE)
            body = build.times(amount, self.discount(less(YEAR, t)), dying)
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
                unit = self.discount(wait) if is_paid else build.ZERO
            elif flow.when == When.ON_DEATH:
                if (flow.start, flow.end) != (build.ZERO, self.policy.end):
                    return None
                unit = self.discount(year) if year else build.ZERO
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
            added(collected([part for part in terms if (part[0] == Role.PREMIUM) == side]))
            for side in (False, True)
        )
        return build.plus(outgo, build.minus(income))

    def is_prospective_at(self, t: Node) -> bool:
        """Whether the usual symbols give the policy value at t."""
        if self.varying_interest:
            return is_nothing(t)
        yearly = any(flow.index == YEAR or (flow.m and flow.when != When.ONCE) for flow in self.flows)
        return not (yearly and isinstance(t, Number) and t.value.denominator != 1)

    def _parts(self, flow: CashFlow, life: Node, t: Node) -> Iterator[Part]:
        if flow.when == When.ONCE:
            if flow.start in (t, self.policy.end) or exceeds(flow.start, t):
                yield flow.role, flow.amount, pure_endowment(life, less(flow.start, t))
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
            yield flow.role, build.quotient(amount_in_year(flow, start), flow.m), build.ONE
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
            yield flow.role, flow.amount, self.level(flow, life, wait, years)
        elif not (flow.cause or flow.excepted) and (line := _line(flow, start)):
            yield flow.role, line[0], self.level(flow, life, wait, years)
            yield (
                flow.role,
                line[1],
                self.level(flow, life, wait, years, "I" if flow.index == YEAR or flow.m else "Ibar"),
            )
        else:
            yield from self._summed(flow, life, t, start)

    def level(self, flow: CashFlow, life: Node, wait: Node, years: Node, varying: str = "") -> Node:
        older = aged(life, wait)
        if flow.when == When.ON_DEATH:
            status = older if years == FOR_LIFE else tree.Joint((tree.Ranked(1, older), tree.Angle(years)))
            unit = replace(benefit_symbol("A", status, flow.m), varying=varying)
        elif (
            wait == flow.m == build.ONE
            and flow.when == When.IN_ADVANCE
            and not varying
            and not flow.guaranteed
        ):
            return less(self.level(flow, life, build.ZERO, after(years, wait)), build.ONE)
        else:
            status = (
                tree.Angle(years)
                if flow.guaranteed
                else older
                if years == FOR_LIFE
                else with_a_term(older, years)
            )
            unit = replace(
                benefit_symbol("a", status, flow.m, "" if flow.when == When.IN_ARREAR else "ddot"),
                varying=varying,
            )
        return build.times(pure_endowment(life, wait), unit)

    def discount(self, time: Node) -> Node:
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
                self.discount(close),
                surviving(life, wait, flow),
                leaving(flow, aged(life, wait), build.ONE),
            )
        else:
            date = close if flow.when == When.IN_ARREAR else wait
            unit = build.times(self.discount(date), surviving(life, date, flow))
        yield flow.role, amount_in_year(flow, year), unit

    def _summed(self, flow: CashFlow, life: Node, t: Node, start: Node) -> Iterator[Part]:
        factor, amount = _common_factor(flow.amount, flow.index)
        if flow.m is None and flow.index != YEAR:
            elapsed = less(TIME, t)
            rate = (
                leaving(flow, aged(self.policy.life, TIME), None) if flow.when == When.ON_DEATH else build.ONE
            )
            body = build.times(amount, self.discount(elapsed), surviving(life, elapsed, flow), rate)
            yield flow.role, factor, tree.BigOperator("integral", TIME, start, flow.end, body)
            return
        wait = less(YEAR, after(t, build.ONE))
        if flow.m == build.ONE:
            close = less(YEAR, t)
            date = wait if flow.when == When.IN_ADVANCE else close
            dying = Symbol("q", life, deferred=wait)
            chance = by_cause(flow, dying) if flow.when == When.ON_DEATH else surviving(life, date, flow)
            unit = build.times(self.discount(date), chance)
        else:
            unit = self.level(flow, life, wait, build.ONE)
        amount = amount_in_year(replace(flow, amount=amount), YEAR)
        yield (
            flow.role,
            factor,
            tree.BigOperator("sum", YEAR, after(start, build.ONE), flow.end, build.times(amount, unit)),
        )


def _made_certain(unit: Node) -> Node:
    """The value of the same payments, if they did not depend on a life."""
    match unit:
        case Symbol("E", left=Node() as years):
            return build.power(_V, years)
        case Symbol("a", tree.Joint((*_, tree.Angle() as term))):
            return replace(unit, sub=term)
    return unit if isinstance(unit, Symbol) else tree.map_children(unit, _made_certain)


def _line(flow: CashFlow, start: Node) -> tuple[Node, Node] | None:
    """(a, b), where the amount is a + b times the years since `start`."""
    assert flow.index is not None
    if flow.index == TIME and flow.m and (flow.m != build.ONE or flow.when == When.IN_ADVANCE):
        return None
    slope = _slope(flow.amount, flow.index)
    return (
        None if slope is None else (folded(build.substitute(flow.amount, {flow.index: start})), folded(slope))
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


def _as_endowments(amounts: dict[Node, Node]) -> dict[Node, Node]:
    """A term insurance and a pure endowment of one amount, as an endowment insurance."""
    for unit, amount in amounts.items():
        match unit:
            case Symbol("A", tree.Joint((tree.Ranked(1, life), tree.Angle(years))), varying=""):
                if amounts.get(maturity := pure_endowment(life, years)) == amount:
                    merged = replace(unit, sub=with_a_term(life, years))
                    return {
                        merged if key == unit else key: value
                        for key, value in amounts.items()
                        if key != maturity
                    }
    return amounts
