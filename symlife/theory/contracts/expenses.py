"""The cash flows that a contract's expenses stand for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from symlife.notation import build, tree
from symlife.notation.tree import Node
from symlife.records import record
from symlife.theory.contracts.cash_flows import (
    FOR_LIFE,
    GROSS,
    TIME,
    YEAR,
    CashFlow,
    Role,
    When,
    at_a_time,
    earlier,
    exceeds,
    is_nothing,
    less,
    scaled,
    wherever_paid,
)
from symlife.theory.contracts.particulars import Expense
from symlife.theory.reading.survey import free_letters


@record
class Expenses:
    stated: Sequence[Expense]
    premiums: CashFlow
    benefits: tuple[CashFlow, ...]
    sum_insured: Node | None
    end: Node

    def flows(self) -> Iterator[CashFlow]:
        distinct = [each for at, each in enumerate(self.stated) if each not in self.stated[:at]]
        for first, second in combinations(distinct, 2):
            alike = first.words.value == second.words.value and (first.name, first.years) == (
                second.name,
                second.years,
            )
            if alike and _bases(first) & _bases(second):
                hint = f'"{first.words.text}" states them too'
                raise second.words.refused("these expenses are stated twice, in two ways", hint)
        for expense in distinct:
            if (
                expense.years is None
                and not expense.recurs
                and any(other is not expense and other.words is expense.words for other in distinct)
            ):
                raise expense.words.refused(
                    "one of these amounts has no years", "write 100 in year 1 and 10 thereafter"
                )
            if not expense.parts:
                hint = "write initial expenses 0.5 G + 200"
                raise expense.words.refused("no amount is given for these expenses", hint)
            for amount, share in expense.parts:
                if share and "premium" not in share:
                    amount, share = build.times(amount, self._cover(expense, share)), ""
                yield from (self._on_claims if expense.name == "claim" else self._while_in_force)(
                    expense, amount, share
                )

    def _cover(self, expense: Expense, share: str) -> Node:
        if self.sum_insured is None:
            raise expense.words.refused("no given says what the sum insured is")
        return (
            build.quotient(self.sum_insured, build.number(1000))
            if share.startswith("per")
            else self.sum_insured
        )

    def _on_claims(self, expense: Expense, amount: Node, share: str) -> Iterator[CashFlow]:
        amount = build.times(amount, GROSS) if share else amount
        claims = [
            flow
            for flow in self.benefits
            if flow.when in (When.ON_DEATH, When.ONCE) and not is_nothing(flow.amount)
        ]
        if not claims or expense.years:
            raise expense.words.refused(
                "claim expenses are paid with a death or maturity benefit, and only then"
            )
        insured = [flow.start for flow in claims if flow.name == "death benefit"]
        for flow in claims:
            # Premiums that are returned with a sum insured make no second claim.
            end = earlier(flow.end, insured[0]) if flow.name == "return of premiums" and insured else flow.end
            yield replace(
                flow,
                name="claim expenses",
                role=Role.EXPENSE,
                amount=wherever_paid(flow.amount, amount),
                end=end,
            )

    def _while_in_force(self, expense: Expense, amount: Node, share: str) -> Iterator[CashFlow]:
        usual = {"initial": (build.ONE, build.ONE), "renewal": (build.number(2), None), "": (build.ONE, None)}
        (first, last), premiums = expense.years or usual[expense.name], self.premiums
        start, end = (
            less(first, build.ONE),
            last if last == build.ONE else earlier(last or FOR_LIFE, self.end),
        )
        if exceeds(start, end):
            raise expense.words.refused("these expenses would be paid in no year of the contract")
        name, index = (
            f"{expense.name} {expense.words.value}".strip(),
            YEAR if YEAR.name in free_letters(amount) else None,
        )
        yearly = CashFlow(
            name,
            Role.EXPENSE,
            When.IN_ADVANCE,
            amount,
            start,
            end,
            None if expense.continuous else build.ONE,
            index,
        )
        if expense.in_arrear:
            if share or _apart(amount)[1] != build.ZERO:
                raise expense.words.refused(
                    "a share of the premium is paid with the premium, and not in arrear"
                )
            yield replace(yearly, when=When.IN_ARREAR)
            yield from [replace(yearly, when=When.ON_DEATH)] if expense.on_death else ()
            return
        at_issue = end == build.ONE and not expense.continuous and not index and is_nothing(start)
        flow = replace(yearly, when=When.ONCE, end=start) if at_issue else yearly
        if not share:
            fixed, loaded = _apart(amount)
            yield replace(flow, amount=fixed)
            yield from self._with_premiums(replace(flow, amount=wherever_paid(premiums.amount, loaded)))
        elif premiums.m == build.ONE or "annual" in share:
            yield from self._with_premiums(replace(flow, amount=scaled(premiums.amount, amount)))
        elif premiums.m and "first" in share and "year" not in share:
            instalment = scaled(premiums.amount, build.quotient(amount, premiums.m))
            yield from self._with_premiums(replace(yearly, when=When.ONCE, amount=instalment))
        else:
            yield from self._with_premiums(
                replace(yearly, amount=scaled(premiums.amount, amount), m=premiums.m)
            )

    def _with_premiums(self, flow: CashFlow) -> Iterator[CashFlow]:
        """The flow, for as long as premiums are paid."""
        premiums = self.premiums
        if flow.when == When.ONCE or (premiums.when == When.ONCE and is_nothing(flow.start)):
            at_issue = {YEAR: build.ONE, TIME: build.ZERO} if premiums.index or flow.index else {}
            yield replace(
                flow, when=When.ONCE, amount=at_a_time(flow.amount, at_issue), end=flow.start, index=None
            )
        elif premiums.when != When.ONCE and not exceeds(flow.start, premiums.end):
            end = premiums.end if flow.end == self.end else earlier(flow.end, premiums.end)
            yield replace(flow, end=end, index=flow.index or premiums.index)


def _apart(amount: Node) -> tuple[Node, Node]:
    """The part of an expense that is not in G, and the part that is."""
    if not free_letters(amount) & {"G", "P"}:
        return amount, build.ZERO
    if isinstance(amount, tree.Plus):
        fixed, loaded = zip(*map(_apart, amount.terms), strict=True)
        return build.plus(*fixed), build.plus(*loaded)
    if isinstance(amount, tree.Cases):
        parts = [(_apart(value), when) for value, when in amount.rows]
        return tree.Cases(tuple((a, when) for (a, _), when in parts)), tree.Cases(
            tuple((b, when) for (_, b), when in parts)
        )
    if isinstance(amount, tree.Times):
        (loaded_factor, *more) = [part for part in amount.factors if free_letters(part) & {"G", "P"}]
        if not more:
            others = [part for part in amount.factors if part is not loaded_factor]
            fixed_part, loaded_part = _apart(loaded_factor)
            return build.times(*others, fixed_part), build.times(*others, loaded_part)
    return build.ZERO, amount


def _bases(expense: Expense) -> set[str]:
    """What its amounts are charged on. Two givens may state the same expenses on different bases."""
    found = {"premium" if "premium" in share else "cover" for _, share in expense.parts if share}
    for amount in (amount for amount, share in expense.parts if not share):
        found |= {
            name
            for name, part in zip(("policy", "premium"), _apart(amount), strict=True)
            if not is_nothing(part)
        }
    return found
