"""From the particulars of a contract to its cash flows. What is missing or contradictory is refused here."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from symlife.errors import Meaningless
from symlife.notation import build, to_text, tree
from symlife.notation.tree import Node, Number, Symbol
from symlife.records import record
from symlife.theory.contracts.cash_flows import (
    FOR_LIFE,
    GROSS,
    NET,
    PREMIUM,
    TIME,
    YEAR,
    CashFlow,
    Role,
    When,
    after,
    earlier,
    exceeds,
    in_pieces,
    is_nothing,
    less,
)
from symlife.theory.contracts.expenses import Expenses
from symlife.theory.contracts.particulars import Particulars, Stated
from symlife.theory.interest.rates import INTEREST_LETTERS
from symlife.theory.interest.timetables import Timetable
from symlife.theory.reading.survey import free_letters

_ONLY_FOR_ANNUITIES = ("annuity frequency", "annuity timing", "guarantee", "payment in year k")
_EXAMPLE = "such as whole life insurance of 100000 on (35)"


@record
class Policy:
    kind: str  # "insurance", "endowment insurance", "pure endowment" or "annuity"
    life: Node
    end: Node
    flows: tuple[CashFlow, ...]
    notes: tuple[str, ...]
    words: Stated  # those that name its kind

    @property
    def letters(self) -> set[str]:
        """Those of its own in its amounts and terms."""
        found = (
            free_letters(part) - free_letters(flow.index)
            for flow in self.flows
            for part in (flow.amount, flow.start, flow.end)
        )
        return set[str]().union(*found) - {"P", "G", "e", *INTEREST_LETTERS}

    def valued(self, gross: bool) -> list[CashFlow]:
        """The flows of a net or a gross valuation."""
        return [flow.gross(gross) for flow in self.flows if gross or flow.role != Role.EXPENSE]


@dataclass
class Drafting:
    """`benefits` holds bₖ for all decrements, under None, and for single ones."""

    said: Particulars
    benefits: dict[Node | None, Timetable]
    notes: list[str] = field(default_factory=list)

    def policy(self) -> Policy:
        flows = [*self._survival_benefits(), *self._death_benefits()]
        flows += [
            self._premiums,
            *Expenses(self.said.expenses, self._premiums, tuple(flows), self.amount, self.end).flows(),
        ]
        pieces = tuple(piece for flow in flows for piece in in_pieces(flow))
        return Policy(self.kind, self.life, self.end, pieces, tuple(dict.fromkeys(self.notes)), self._words)

    def _refused(self, what: str, reason: str, hint: str = "") -> Meaningless:
        return self.said.stated[what].refused(reason, hint)

    def _first(self, *whats: str) -> str:
        return next((what for what in whats if what in self.said.stated), "")

    @property
    def _words(self) -> Stated:
        return self.said.stated[self._first("kind", "cover")]

    @cached_property
    def kind(self) -> str:
        if not self._first("kind", "cover"):
            words = next(iter([*self.said.stated.values(), *(each.words for each in self.said.expenses)]))
            raise words.refused("no given says what the contract is", f"state it, {_EXAMPLE}")
        kind = self.said.word("kind") or "insurance"
        if kind != "annuity" and (what := self._first(*_ONLY_FOR_ANNUITIES)):
            raise self._refused(
                what,
                "this is said of an annuity, and the contract is none",
                "for premiums, write monthly premiums",
            )
        return kind

    @cached_property
    def life(self) -> Node:
        life, status = self.said.node("life"), self.said.word("status")
        if life is None:
            life = tree.Joint((Symbol("x"), Symbol("y"))) if status else Symbol("x")
            self.notes.append(f"the contract is on ({to_text(life)})")
        if status and not isinstance(life, tree.Joint | tree.Last):
            raise self._refused("status", f"a {status} contract needs two lives", "write on (40:50)")
        if status == "joint life" and isinstance(life, tree.Last):
            raise self._refused("status", "the lives are written as a last survivor status")
        return tree.Last(life.parts) if status == "last survivor" and isinstance(life, tree.Joint) else life

    def _years(self, what: str, by_age: str) -> Node | None:
        """A number of years from issue, which may be stated as the age at which they end."""
        years = self.said.node(what)
        if (age := self.said.node(by_age)) is not None:
            start = self.life.age if isinstance(self.life, tree.Select) else self.life
            if not isinstance(start, Number | Symbol) or years not in (None, less(age, start)):
                raise self._refused(
                    by_age, f"this age does not fix the contract's {what}", "state it in years"
                )
            years, what = less(age, start), by_age
        if years is not None and (is_nothing(years) or isinstance(years, tree.Minus)):
            raise self._refused(what, "this must be a positive number of years")
        return years

    @cached_property
    def deferral(self) -> Node:
        years = self._years("deferral", "starting age")
        if years is None and self._first("deferred"):
            raise self._refused(
                "deferred", "no given says for how long it is deferred", "write 10-year deferred"
            )
        return years or build.ZERO

    @cached_property
    def end(self) -> Node:
        term, cover = self.said.node("term"), self.said.word("cover")
        if self._first("deferred") and not self._first("deferral", "starting age"):
            _ = self.deferral
        end = self._years("term", "last age")
        if end is not None and cover == "whole life":
            raise self._refused(
                self._first("term", "last age"),
                "a whole life contract has no term",
                "for limited premiums, write premiums for 20 years",
            )
        if end is None and (cover == "term" or "endowment" in self.kind):
            raise self._words.refused(
                "no given says what the term is", "write it as in 20-year term insurance"
            )
        return FOR_LIFE if end is None else after(self.deferral, end) if term else end

    @cached_property
    def amount(self) -> Node | None:
        amount, period = self.said.node("amount"), self.said.node("period of the amount")
        if period and self.kind != "annuity":
            raise self._refused("period of the amount", "only an annuity pays an amount each year")
        if isinstance(amount, tree.Minus):
            raise self._refused("amount", "a benefit cannot be negative")
        if amount and period:
            return (
                build.decimal(amount.value * period.value)
                if isinstance(amount, Number) and isinstance(period, Number)
                else build.times(period, amount)
            )
        return amount

    def _stated_amount(self) -> Node:
        if self.amount is None:
            self.notes.append("the amount of the benefit is 1")
        return self.amount or build.ONE

    def _in_time(self, what: str) -> tuple[Node, Symbol] | None:
        yearly, steady = self.said.node(f"{what} in year k"), self.said.node(f"{what} at time t")
        if yearly and steady:
            raise self._refused(f"{what} at time t", f"the contract's {what} is stated twice, in two ways")
        return (yearly, YEAR) if yearly else (steady, TIME) if steady else None

    def _survival_benefits(self) -> Iterator[CashFlow]:
        maturity = self.said.node("maturity benefit")
        if maturity and self.end == FOR_LIFE:
            raise self._refused("maturity benefit", "a contract for life never matures")
        if maturity and self.kind == "pure endowment" and self.amount not in (None, maturity):
            raise self._refused("maturity benefit", "this is not the amount of the pure endowment")
        if "endowment" in self.kind and not (maturity or self.amount):
            level = self.said.node("death benefit")
            maturity = level if self.kind != "pure endowment" and level != build.ZERO else None
            if (
                not maturity
                and self.kind != "pure endowment"
                and (level or self.benefits or self._in_time("death benefit"))
            ):
                raise self._words.refused(
                    "no given says what is paid at maturity", "write maturity benefit 1000"
                )
        if maturity or "endowment" in self.kind:
            yield CashFlow(
                "maturity benefit",
                Role.BENEFIT,
                When.ONCE,
                maturity or self._stated_amount(),
                self.end,
                self.end,
            )
        if self.kind == "annuity":
            yield from self._annuity()

    def _annuity(self) -> Iterator[CashFlow]:
        said = self.said
        continuous = said.word("annuity frequency") or (
            said.word("timing") == "fully continuous"
            and not self._first("annuity frequency", "annuity timing")
        )
        if not continuous and not self._first("annuity timing") and said.word("timing") != "fully discrete":
            raise self._words.refused(
                "no given says when the annuity is paid",
                "write annuity-due, annuity-immediate or continuous annuity",
            )
        if continuous and self._first("annuity timing"):
            raise self._refused(
                "annuity timing", "a continuous annuity is paid neither in advance nor in arrear"
            )
        m = None if continuous else said.node("annuity frequency") or build.ONE
        if m not in (None, build.ONE) and not self._first("period of the amount"):
            self.notes.append("the amount of the annuity is an amount a year")
        amount, index = self._in_time("payment") or (self._stated_amount(), None)
        when = When.IN_ARREAR if said.word("annuity timing") == "in arrear" else When.IN_ADVANCE
        flow = CashFlow("annuity", Role.BENEFIT, when, amount, self.deferral, self.end, m, index)
        if guarantee := said.node("guarantee"):
            if exceeds(sure := after(self.deferral, guarantee), self.end) or index:
                raise self._refused("guarantee", "a guarantee is for level payments, within the term")
            yield replace(flow, name="guaranteed annuity", end=sure, guaranteed=True)
            flow = replace(flow, start=sure)
        yield flow

    @cached_property
    def _claim_frequency(self) -> Node | None:
        timing, stated = self.said.word("timing"), self.said.stated.get("payment of claims")
        if stated is None:
            return None if "continuous" in timing else build.ONE
        m = self.said.node("payment of claims")
        if timing and (m is None) != ("continuous" in timing):
            raise stated.refused(f"a {timing} contract does not pay its death benefit then")
        return m

    def _death_benefits(self) -> Iterator[CashFlow]:
        insures = "insurance" in self.kind
        flow = CashFlow(
            "death benefit",
            Role.BENEFIT,
            When.ON_DEATH,
            build.ZERO,
            self.deferral if insures else build.ZERO,
            self.end,
            self._claim_frequency,
        )
        level, in_words, stated = (
            self.said.node("death benefit"),
            self._in_time("death benefit"),
            self.benefits.get(None),
        )
        if level and not is_nothing(level) and self.kind == "insurance" and self.amount not in (None, level):
            raise self._refused("death benefit", "this is not the amount of the insurance")
        if in_words and stated:
            raise self._refused(
                self._first("death benefit in year k", "death benefit at time t"),
                "b_k states the death benefit too",
            )
        usual = level or (self.amount if insures else build.ZERO)
        if usual is None and not (in_words or self.benefits):
            usual = self._stated_amount()
        causes = tuple(cause for cause in self.benefits if cause is not None)
        amount, index = in_words or ((stated.formula(usual), stated.letter) if stated else (usual, None))
        if in_words and isinstance(amount, tree.Cases) and amount.rows[-1][1] is not None and usual:
            amount = tree.Cases((*amount.rows, (usual, None)))
        if amount is None:
            self.notes.append("nothing is paid on a decrement that has no benefit of its own")
        # A formula for each year speaks of the years of deferral too.
        yield replace(
            flow,
            amount=amount or build.ZERO,
            index=index,
            excepted=causes,
            start=build.ZERO if index and not insures else flow.start,
        )
        for cause in causes:
            own = self.benefits[cause]
            yield replace(
                flow,
                name=f"benefit on decrement {to_text(cause)}",
                amount=own.formula(amount),
                index=own.letter,
                cause=cause,
            )
        if self._first("return of premiums"):
            yield self._returned_premiums(flow)

    def _returned_premiums(self, death: CashFlow) -> CashFlow:
        premiums, with_interest = self._premiums, self.said.word("return of premiums") == "with interest"
        if premiums.m != build.ONE or not premiums.is_level or (with_interest and death.m != build.ONE):
            raise self._refused(
                "return of premiums",
                "this is read for level yearly premiums only",
                "state the death benefit as b_k",
            )
        end = self.said.node("period of return") or (self.end if is_nothing(self.deferral) else self.deferral)
        paying = build.ONE if premiums.when == When.ONCE else premiums.end
        paid: Node = (
            YEAR
            if paying in (end, self.end) or exceeds(paying, end)
            else tree.Function("min", (YEAR, paying))
        )
        paid = build.ONE if paying == build.ONE else paid
        if with_interest:
            paid = build.quotient(Symbol("a", tree.Angle(paid), accent="ddot"), Symbol("v", args=(YEAR,)))
        return replace(
            death,
            name="return of premiums",
            amount=build.times(paid, PREMIUM),
            start=build.ZERO,
            end=earlier(end, self.end),
            index=YEAR,
        )

    @cached_property
    def _premiums(self) -> CashFlow:
        said, timing = self.said, self.said.word("timing")
        frequency, pattern = said.stated.get("premium frequency"), self._in_time("premium")
        years = (
            FOR_LIFE
            if said.word("premium term") == "for life"
            else self._years("premium term", "last premium age")
        )
        term = self._first("premium term", "last premium age")
        if years and exceeds(years, self.end):
            raise self._refused(term, "the premiums would go on after the contract has ended")
        at_once = self.kind == "annuity" and is_nothing(self.deferral) and not (years or frequency or pattern)
        if said.word("premium frequency") == "single" or at_once:
            if what := term or self._first("premium in year k", "premium at time t"):
                raise self._refused(what, "a single premium is paid once only")
            return CashFlow("single premium", Role.PREMIUM, When.ONCE, PREMIUM, end=build.ZERO)
        m = said.node("premium frequency") or (
            None if frequency or timing == "fully continuous" else build.ONE
        )
        if frequency and timing and (m is None) != (timing == "fully continuous"):
            raise frequency.refused(f"a {timing} contract does not have such premiums")
        usual = self.end if is_nothing(self.deferral) else self.deferral
        amount, index = pattern or (PREMIUM, None)
        if pattern and free_letters(amount) >= {"P", "G"}:
            raise self._refused(
                self._first("premium in year k", "premium at time t"),
                "a pattern of premiums is written in P or in G, and not in both",
            )
        amount = build.substitute(amount, {NET: PREMIUM, GROSS: PREMIUM})
        if isinstance(amount, tree.Cases) and amount.rows[-1][1] is not None:
            amount = tree.Cases((*amount.rows, (build.ZERO, None)))
            self.notes.append("no premium is paid in a year that the pattern leaves out")
        if isinstance(amount, tree.Cases) and is_nothing(amount.rows[-1][0]):
            usual = self.end  # the pattern itself says when premiums stop
        if not years and usual != self.end and self.kind != "annuity":
            self.notes.append("premiums are paid during the deferral")
        return CashFlow(
            "premium", Role.PREMIUM, When.IN_ADVANCE, amount, end=years or usual, m=m, index=index
        )
