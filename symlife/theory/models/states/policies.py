"""A contract whose payments depend on the state: its policy values, and its premium."""

from __future__ import annotations

from dataclasses import replace

from symlife import terms
from symlife.errors import Meaningless
from symlife.notation.tree import Symbol
from symlife.records import record
from symlife.terms import INFINITY, ONE, ZERO, Term, Var
from symlife.terms.setting import Value
from symlife.theory.contracts.schedules import Schedule
from symlife.theory.models.states.labels import ages_and_term
from symlife.theory.models.states.model import StateModel
from symlife.theory.models.states.phrases import ContractTerm, Flow
from symlife.theory.models.states.symbols import expect_whole_steps
from symlife.theory.models.states.values import InState
from symlife.theory.models.statuses import later
from symlife.theory.reading.algebra import expand, linear, tidy
from symlife.theory.reading.reader import Reader
from symlife.theory.reading.register import filled_slots
from symlife.theory.reading.scripts import Scripts
from symlife.theory.reading.survey import free_letters


@record
class StatePolicy:
    contract: ContractTerm
    flows: tuple[Flow, ...]
    unknown: str  # the letter of the premium, if no given fixes it

    def symbol(self, symbol: Symbol, state: str, model: StateModel, reader: Reader) -> Term:
        """ₜV⁽ʲ⁾, which is also written with its t below or as an argument."""
        scripts = Scripts(reader, symbol)
        times = [part for part in (symbol.left, symbol.sub, *symbol.args) if part]
        if (
            len(times) != 1
            or symbol.accent not in ("", "bar")
            or filled_slots(symbol) - {"left", "sub", "args", "upper"}
        ):
            raise scripts.meaningless("has no definition", "a policy value is written {}_tV^{(1)}")
        time = scripts.years(times[0], ZERO)
        if self.contract.term:
            left = tidy(_free(reader).term(self.contract.term) - time)
            reader.not_negative(left, symbol, "the time to the end of the contract")
        life, schedule = self._from(model.state(state, reader, node=symbol), time, model, reader)
        if life.step:
            expect_whole_steps(schedule, life, scripts)
        return terms.Add(tuple(self._worth(flow, time, life, schedule, model, reader) for flow in self.flows))

    def settle_the_premium(self, model: StateModel, reader: Reader) -> None:
        """By the equivalence principle, for a life that starts in the first state."""
        life, schedule = self._from(ZERO, ZERO, model, reader)
        if not self.unknown:
            return
        premium, fixed, varying = Var(self.unknown), list[Term](), list[Term]()
        for flow in self.flows:
            worth = self._worth(flow, ZERO, life, schedule, model, reader)
            line = linear(expand(reader.term(flow.amount)), self.unknown)
            if line is None:
                raise Meaningless(
                    "an amount must be linear in the premium", text=flow.given, span=flow.amount.span
                )
            without = terms.substitute(worth, {premium.name: ZERO}) if line[1] != ZERO else ZERO
            fixed.append(without)
            varying += [without - terms.substitute(worth, {premium.name: ONE})] * (line[0] != ZERO)
        value = terms.Add(tuple(fixed)) / terms.Add(tuple(varying))
        given = next(flow.given for flow in self.flows if flow.kind == "premium")
        reader.context.values.append(Value(premium.name, value, given))
        reader.context.note(
            f"{self.unknown} follows the equivalence principle, from state {model.outline.names[0]}"
        )

    def _from(self, state: Term, time: Term, model: StateModel, reader: Reader) -> tuple[InState, Schedule]:
        free = _free(reader)
        ages = ages_and_term(self.contract.age)[0]
        life = model.life(state, later(model.age(ages, ("", ""), free), time), reader)
        left = tidy(free.term(self.contract.term) - time) if self.contract.term else INFINITY
        return life, Schedule(reader.interest, ZERO, left, None)

    def _worth(
        self, flow: Flow, time: Term, life: InState, schedule: Schedule, model: StateModel, reader: Reader
    ) -> Term:
        state = model.state(flow.state, reader, flow.given)
        origin = model.state(flow.origin, reader, flow.given) if flow.origin else None

        level = "t" not in free_letters(flow.amount)

        def amount(t: Term) -> Term:
            return _free(reader).binding("t", later(time, t)).term(flow.amount)

        def paid(life: InState, t: Term, then: Term) -> Term:
            chance = (
                life.entering(state, t, then, origin) if flow.kind == "entry" else life.probability(state, t)
            )
            return chance if level else amount(then) * chance

        if flow.kind == "maturity":
            if schedule.term == INFINITY:
                raise Meaningless("a whole life contract has no end", text=flow.given)
            return amount(schedule.term) * life.at_the_end(state, schedule)
        worth = (amount(ZERO) if level else ONE) * life.continuously(schedule, paid)
        return -worth if flow.kind == "premium" else worth


def _free(reader: Reader) -> Reader:
    """The letters of a contract are its own, whatever a sum or an integral of the claim binds."""
    return replace(reader, bound={})
