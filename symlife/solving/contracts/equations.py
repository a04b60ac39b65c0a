"""The equations that an examiner writes for a contract. A worked solution is a route through them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from symlife.explaining.contracts.recursions import Recursions
from symlife.explaining.contracts.symbols import aged, policy_value
from symlife.notation import build, tree
from symlife.notation.tree import Function, Node, Number, Symbol
from symlife.solving.question import Question
from symlife.solving.working.formula_library import USUAL_COST, Identity, stated
from symlife.theory.basis import Basis
from symlife.theory.contracts.cash_flows import (
    FOR_LIFE,
    GROSS,
    NET,
    YEAR,
    Role,
    When,
    exceeds,
    is_nothing,
    less,
)
from symlife.theory.contracts.contract import Contract
from symlife.theory.contracts.symbols import contract_symbols, respelt, standard
from symlife.theory.contracts.woolhouse import Woolhouse
from symlife.theory.interest.varying import VaryingInterest
from symlife.theory.probability.totals import Portfolio, is_total
from symlife.theory.reading.algebra import whole_number
from symlife.theory.reading.survey import parts_of, symbols

_MOST_STEPS = 5
_TWO = build.number(2)
_RENEWAL = Symbol("P", label="FPT")


def formulas(question: Question) -> Iterator[Identity]:
    """There are none unless the givens state a contract, a portfolio or Woolhouse's formula."""
    basis, written = question.basis, [question.find.node, *(given.node for given in question.givens)]
    found = list(_of_totals(portfolio, written)) if (portfolio := basis.extension(Portfolio)) else []
    if contract := basis.extension(Contract):
        equations = Equations.of(basis, contract)
        found += equations.about([*written, *(formula.equation for formula in found)], bool(question.data))
    if woolhouse := basis.extension(Woolhouse):
        annuities = dict.fromkeys(symbols(*written, *(formula.equation for formula in found)))
        found += filter(None, (_by_woolhouse(symbol, woolhouse.terms) for symbol in annuities))
    return iter(found)


def _dearer(formula: Identity) -> Identity:
    return replace(formula, cost=USUAL_COST)


@dataclass(frozen=True)
class Equations:
    contract: Contract
    varying_interest: bool
    causes: int | None

    @classmethod
    def of(cls, basis: Basis, contract: Contract) -> Equations:
        return cls(contract, basis.extension(VaryingInterest) is not None, whole_number(basis.causes))

    def in_symbols(self, gross: bool) -> Recursions:
        return Recursions(self.contract.policy, gross, self.varying_interest, self.causes)

    def about(self, nodes: list[Node], has_data: bool) -> Iterator[Identity]:
        for symbol in dict.fromkeys(symbols(*nodes)):
            if (usual := standard(symbol)) and usual != symbol and usual.name != "L" and not symbol.rate:
                yield stated(build.equation(symbol, usual), "another way to write it")
        moments = [part for node in nodes for part in parts_of(node) if isinstance(part, Function)]
        of_losses = [formula for moment in dict.fromkeys(moments) for formula in self._of_a_loss(moment)]
        yield from of_losses
        found = dict.fromkeys(
            symbol
            for node in (*nodes, *(each.equation for each in of_losses))
            for symbol in contract_symbols(node)
        )
        times: dict[str, list[Node]] = {}
        for symbol in found:
            if symbol.name == "V" and symbol.left:
                for label in ("g", "") if symbol.label == "e" else (symbol.label,):
                    times.setdefault(label, []).append(symbol.left)
            if symbol.label == "e":
                net, gross = (
                    (NET, GROSS)
                    if symbol.name == "P"
                    else (replace(symbol, label=label) for label in ("", "g"))
                )
                yield stated(build.equation(symbol, less(gross, net)), "gross less net")
        for label, durations in times.items():
            yield from self._policy_values(label, durations, has_data)
        if "FPT" in times or _RENEWAL in found:
            outgo, income = (
                build.substitute(side, {NET: _RENEWAL}) for side in self.in_symbols(False).sides(build.ONE)
            )
            yield stated(build.equation(income, outgo), "the equivalence principle, a year after issue")
        for premium in (NET, GROSS):
            if equation := self.of_value(premium):
                yield stated(equation, "the equivalence principle")

    def of_value(self, premium: Symbol) -> tree.Chain | None:
        contract = self.contract
        by_percentile = contract.percentile and contract.percentile[0] == premium.name
        if by_percentile or (premium.name in contract.fixed and not contract.equivalence):
            return None
        outgo, income = self.in_symbols(premium == GROSS).sides()
        return build.equation(income, outgo)

    def _policy_values(self, label: str, durations: list[Node], has_data: bool) -> Iterator[Identity]:
        written = self.in_symbols(label == "g")
        own = {NET: _RENEWAL} if label == "FPT" else {}
        numbers = sorted({t.value for t in durations if isinstance(t, Number)})
        numbers = [
            t for t in numbers if t.denominator == 1 or not written.is_prospective_at(build.decimal(t))
        ]
        whole = sorted({Fraction(edge(t)) for t in numbers for edge in (math.floor, math.ceil)})
        for t in dict.fromkeys([*durations, *map(build.number, whole)]):
            if (
                written.is_prospective_at(t)
                and not exceeds(t, self.contract.policy.end)
                and not (own and is_nothing(t))
            ):
                value = build.substitute(written.prospective(t), own)
                yield stated(
                    build.equation(policy_value(t, label), value), "future outgo less future premiums"
                )
                yield from self._by_annuities(t) if not label and has_data else ()
        if self.of_value(GROSS if label == "g" else NET):
            start = build.ONE if own else build.ZERO
            yield stated(build.equation(policy_value(start, label), build.ZERO), "the equivalence principle")
        for start_of_step, end in self._steps(numbers, whole, has_data):
            with suppress(LookupError):
                if not own or start_of_step >= 1:
                    if start_of_step.denominator != 1 or self.varying_interest:
                        earlier = build.substitute(written.backwards(start_of_step, end, label), own)
                        yield stated(
                            build.equation(policy_value(build.decimal(start_of_step), label), earlier),
                            "the recursion, backwards",
                        )
                    step = build.substitute(written.recursion(start_of_step, end, label), own)
                    assert isinstance(step, tree.Chain)
                    yield _dearer(stated(step, "the recursion"))

    def _steps(
        self, numbers: list[Fraction], whole: list[Fraction], has_data: bool
    ) -> list[tuple[Fraction, Fraction]]:
        """The steps that lead from one duration to another, from issue, or to the end of the term."""
        end = self.contract.policy.end
        anchors = [Fraction(0), *whole, *([end.value] if isinstance(end, Number) else [])]
        near = (
            [(a, b) for a, b in pairwise(anchors) if b - a <= _MOST_STEPS]
            if has_data or self.varying_interest
            else []
        )
        years = [(Fraction(k), Fraction(k + 1)) for a, b in near for k in range(int(a), int(b))]
        inside = [t for t in numbers if t.denominator != 1]
        parts = [step for t in inside for step in ((t, Fraction(math.ceil(t))), (Fraction(math.floor(t)), t))]
        return [*parts, *years, *((a, b) for a, b in pairwise(inside) if math.floor(a) == math.floor(b))]

    def _by_annuities(self, t: Node) -> Iterator[Identity]:
        """Where the premium is paid throughout, the net policy value needs no rate of interest."""
        if (
            (form := self.level_form(False, build.ZERO))
            and "P" not in self.contract.fixed
            and not is_nothing(t)
        ):
            annuities = (
                build.substitute(self.in_symbols(False).sides(time)[1], {NET: build.ONE})
                for time in (t, build.ZERO)
            )
            value = build.times(form[0], less(build.ONE, build.quotient(*annuities)))
            yield stated(
                build.equation(policy_value(t, ""), _tidied(value)),
                "with each insurance written by its annuity",
            )

    def level_form(self, gross: bool, t: Node) -> tuple[Node, Node, Node] | None:
        """The sum that is paid at the end, the net income a year, and d, if the loss is linear in vᴷ⁺¹."""
        policy = self.contract.policy
        flows = [
            flow
            for flow in policy.valued(gross)
            if (flow.end != t and not exceeds(t, flow.end)) or flow.end == policy.end
        ]
        running = [flow for flow in flows if flow.when != When.ONCE]
        claims = [flow for flow in running if flow.when == When.ON_DEATH]
        maturity = [flow.amount for flow in flows if flow.when == When.ONCE and flow.start == policy.end]
        latest = t if exceeds(t, build.ZERO) else build.ONE
        if (
            not claims
            or self.varying_interest
            or any(
                flow.index
                or flow.cause
                or flow.excepted
                or flow.end != policy.end
                or flow.m != claims[0].m
                or flow.when == When.IN_ARREAR
                or flow.guaranteed
                or exceeds(flow.start, t if flow in claims or flow.m != build.ONE else latest)
                for flow in running
            )
        ):
            return None
        if policy.end != FOR_LIFE and maturity != [flow.amount for flow in claims]:
            return None
        regular = sorted(
            (flow for flow in running if flow not in claims), key=lambda flow: flow.role != Role.PREMIUM
        )
        income = build.plus(
            *(flow.amount if flow.role == Role.PREMIUM else build.minus(flow.amount) for flow in regular)
        )
        m = claims[0].m
        rate = Symbol("delta") if m is None else Symbol("d", upper=None if m == build.ONE else m)
        return build.plus(*(flow.amount for flow in claims)), income, rate

    def _of_a_loss(self, moment: Function) -> Iterator[Identity]:
        loss = respelt(moment.args[0]) if moment.name in ("E", "Var", "SD") else None
        if not isinstance(loss, Symbol) or loss.name != "L" or not loss.sub or not standard(loss):
            return
        variance, gross = replace(moment, name="Var"), loss.label == "g"
        if moment.name == "E":
            yield stated(build.equation(moment, policy_value(loss.sub, loss.label)), "the policy value")
            return
        if moment.name == "SD":
            yield stated(build.equation(moment, Function("sqrt", (variance,))), "by definition")
        if form := self.level_form(gross, loss.sub):
            benefit, income, rate = form
            first, second = (self.in_symbols(gross).insurance(loss.sub, power) for power in (None, _TWO))
            scale = benefit if is_nothing(income) else build.plus(benefit, build.quotient(income, rate))
            value = build.times(build.power(scale, _TWO), less(second, build.power(first, _TWO)))
            yield stated(build.equation(variance, value), "the loss is linear in the discounted benefit")
        else:
            square, mean = (
                Function("E", (build.power(moment.args[0], _TWO),)),
                policy_value(loss.sub, loss.label),
            )
            yield stated(
                build.equation(variance, less(square, build.power(mean, _TWO))),
                "its mean is the policy value",
            )
            if listed := self._mean_square(gross, loss.sub):
                yield stated(
                    build.equation(square, listed), "the loss for each year of death, and on survival"
                )

    def _mean_square(self, gross: bool, t: Node) -> Node | None:
        written, life, years = (
            self.in_symbols(gross),
            aged(self.contract.policy.life, t),
            less(self.contract.policy.end, t),
        )
        if not (on_death := written.loss(t, YEAR)) or not written.is_prospective_at(t):
            return None
        dying = Symbol("q", life, deferred=less(YEAR, build.ONE))
        deaths = tree.BigOperator(
            "sum", YEAR, build.ONE, years, build.times(build.power(on_death, _TWO), dying)
        )
        on_survival = None if years == FOR_LIFE else written.loss(t, None)
        return (
            build.plus(build.times(build.power(on_survival, _TWO), Symbol("p", life, left=years)), deaths)
            if on_survival
            else deaths
        )


def _tidied(node: Node) -> Node:
    """Without the factors of 1 that a substitution left."""
    node = tree.map_children(node, _tidied)
    return build.times(*node.factors) if isinstance(node, tree.Times) else node


def _of_totals(portfolio: Portfolio, nodes: list[Node]) -> Iterator[Identity]:
    functions = dict.fromkeys(part for node in nodes for part in parts_of(node) if isinstance(part, Function))
    totals = dict.fromkeys(part for node in nodes for part in parts_of(node) if is_total(part))
    for total in totals if portfolio.count else ():
        assert isinstance(total, tree.BigOperator) and portfolio.count
        mean, variance, deviation = (Function(name, (total,)) for name in ("E", "Var", "SD"))
        for moment in (mean, variance):
            each = build.times(portfolio.count, replace(moment, args=(total.body,)))
            yield stated(build.equation(moment, each), "the policies are alike and independent")
        yield stated(build.equation(deviation, Function("sqrt", (variance,))), "by definition")
        for function in functions:
            match function:
                case Function("Pr", (tree.Chain((left, amount), (relation,)),)) if left == total:
                    gap = less(amount, mean) if relation.sign[0] == "<" else less(mean, amount)
                    normal: Node = Function("Phi", (build.quotient(gap, deviation),))
                case Function("percentile", (subject, level)) if subject == total:
                    normal = build.plus(mean, build.times(Function("Phiinv", (level,)), deviation))
                case _:
                    continue
            yield stated(build.equation(function, normal), "the normal approximation")


def _by_woolhouse(symbol: Symbol, terms: int) -> Identity | None:
    life, m = symbol.sub, symbol.upper
    if (
        symbol.name != "a"
        or symbol.varying
        or symbol.deferred
        or life is None
        or not (m or symbol.accent == "bar")
    ):
        return None
    years = None
    if isinstance(life, tree.Joint) and isinstance(last := life.parts[-1], tree.Angle):
        life, years = tree.Joint(life.parts[:-1]) if life.parts[2:] else life.parts[0], last.term
    if isinstance(life, tree.Angle | tree.Last):
        return None

    def share(power: int, divisor: int, sign: int) -> Node:
        if isinstance(m, Number):
            return build.number((m.value**power + sign) / (divisor * m.value**power))
        size = build.power(m, build.number(power)) if m else None
        return (
            build.quotient(build.plus(size, build.number(sign)), build.times(build.number(divisor), size))
            if size
            else build.number(Fraction(1, divisor))
        )

    endowment = Symbol("E", life, left=years, label=symbol.label) if years else build.ZERO
    value = less(
        replace(symbol, upper=None, accent="ddot"),
        build.times(share(1, 2, -1 if symbol.accent else 1), less(build.ONE, endowment)),
    )
    if terms == 3:
        first, later = (
            build.plus(Symbol("delta"), Symbol("mu", age, label=symbol.label))
            for age in (life, aged(life, years or build.ZERO))
        )
        value = less(value, build.times(share(2, 12, -1), less(first, build.times(endowment, later))))
    return replace(stated(build.equation(symbol, value), f"Woolhouse's formula, to {terms} terms"), cost=1)
