"""What each symbol with a pair of states means."""

from __future__ import annotations

from symlife import terms
from symlife.errors import Meaningless
from symlife.notation import to_text, tree
from symlife.notation.tree import Symbol
from symlife.terms import INFINITY, ONE, TRUE, ZERO, Cases, Num, Term, compare, term
from symlife.theory.contracts.schedules import Schedule, schedule_of
from symlife.theory.contracts.woolhouse import Woolhouse
from symlife.theory.models.states.labels import ANY_EXIT, Pair, ages_and_term, token
from symlife.theory.models.states.model import StateModel
from symlife.theory.models.states.values import InState, annuity, by_woolhouse, insurance, over_states
from symlife.theory.models.statuses import Certain, Cover
from symlife.theory.reading.reader import Reader
from symlife.theory.reading.register import filled_slots
from symlife.theory.reading.scripts import Scripts

_BENEFIT = {"sub", "left", "deferred", "moment", "upper", "varying"}
_SHAPES = {  # the slots and the accents that each letter may have
    "p": ({"sub", "left"}, ("",)),
    "mu": ({"sub", "args"}, ("",)),
    "E": ({"sub", "left", "moment"}, ("",)),
    "e": ({"sub"}, ("ring", "bar")),
    "a": (_BENEFIT, ("ddot", "", "bar")),
    "A": (_BENEFIT, ("", "bar")),
}


def meaning(symbol: Symbol, pair: Pair, model: StateModel, reader: Reader) -> Term:
    scripts, (slots, accents) = Scripts(reader, symbol), _SHAPES[symbol.name]
    odd = symbol.stays and (pair[0] != pair[1] or symbol.name in ("mu", "A"))
    if odd or filled_slots(symbol) - {*slots, "label", "stays"} or symbol.accent not in accents:
        raise scripts.meaningless("has no definition", "docs/states.md lists the symbols")
    ages, term_ = ages_and_term(symbol.sub, reader.context.durations if symbol.name in "aA" else ())
    if term_ is not None and symbol.name in ("p", "mu", "E"):
        raise scripts.meaningless("cannot have a term in its subscript", "a duration stands on the left")
    time = scripts.argument if symbol.args else ZERO
    own = [law for law in model.laws if law.pair == pair and not (law.ages or law.yearly or law.ranges)]
    is_constant = symbol.name == "mu" and (model.outline.level or own)
    age = model.age(ages, pair, reader) if ages or not (symbol.args or is_constant) else ZERO
    life = model.life(model.state(pair[0], reader, node=symbol), age, reader)
    if symbol.name == "mu" and pair[1] == ANY_EXIT:
        return -life.intensity(life.state, life.state, time)
    target = model.state(pair[1], reader, node=symbol)

    def chance(t: Term) -> Term:
        return life.occupancy(t) if symbol.stays else life.probability(target, _in_steps(t, life, scripts))

    match symbol.name:
        case "mu":
            if pair[0] == pair[1]:
                reader.context.note(
                    f"{to_text(symbol)} is minus the total of the intensities out of its state"
                )
            return life.intensity(life.state, target, time)
        case "p":
            return chance(scripts.duration)
        case "E":
            return scripts.interest.discount(scripts.duration) * chance(scripts.duration)
        case "e":
            return terms.integral(0, scripts.years(term_, INFINITY), chance)
    schedule = schedule_of(scripts, Cover(Certain(), scripts.years(term_, INFINITY)))
    if life.step and schedule.m is None and not symbol.stays:
        expect_whole_steps(schedule, life, scripts)
    if symbol.name == "a" and schedule.m is not None and (method := reader.context.extension(Woolhouse)):
        if schedule.varying:
            raise scripts.meaningless("varies, and so has no value by Woolhouse's formula")
        reader.context.note("by state, Woolhouse's formula starts from the continuous annuity")
        return by_woolhouse(life, None if symbol.stays else target, schedule, symbol.accent, method.terms)
    if symbol.name == "a":
        return annuity(life, None if symbol.stays else target, schedule, symbol.accent)
    if schedule.m is not None:
        reader.context.note(
            f"{to_text(symbol)} is paid for each period that ends in its state and began in another"
        )
    return insurance(life, target, schedule)


def _in_steps(t: Term, life: InState, scripts: Scripts) -> Term:
    count = scripts.reader.context.letters.evaluated(t / life.step[0]) if life.step else ONE
    if isinstance(count, Num) and count.value.denominator != 1:
        raise scripts.meaningless("is not a whole number of Euler's steps away")
    return t


def expect_whole_steps(schedule: Schedule, life: InState, scripts: Scripts) -> None:
    if schedule.term == INFINITY or schedule.deferral != ZERO or schedule.varying:
        raise scripts.meaningless(
            "is stepped back from the end of a term, and so must be level and temporary"
        )
    _in_steps(schedule.term, life, scripts)


def over_the_states(node: tree.BigOperator, model: StateModel, reader: Reader) -> Term:
    """A sum whose index is a state. It runs over them all, unless it ends at a numeral."""
    assert node.variable
    name, chain = node.variable.name, model.outline
    but = model.state(token(node.skipped), reader, node=node.skipped) if node.skipped else None
    first, last = token(node.lower), token(node.upper)
    if node.kind != "sum" or (node.lower and not first.isdecimal()):
        raise Meaningless(f"this {node.kind} over the states has no definition", span=node.span)

    def body(state: Term) -> Term:
        return reader.binding(name, state).term(node.body)

    if last.isdecimal():
        states = [
            model.state(str(n), reader, node=node.upper) for n in range(int(first or 0), int(last[:3]) + 1)
        ]
        if but is None or isinstance(but, Num):
            return terms.Add((ZERO, *(body(state) for state in states if state != but)))
        return terms.Add(
            (ZERO, *(Cases(((compare(state, "=", but), ZERO), (TRUE, body(state)))) for state in states))
        )
    if node.upper:
        reader.context.note(f"{to_text(node.upper)} is the last state")
    every = over_states(chain, body, but)
    if int(first or 0) > 1 or (first == "1" and model.names_state_0):
        earlier = [term(state) for state in range(int(first[:2]))]
        if but is not None and not isinstance(but, Num):
            raise Meaningless("this sum may or may not reach the state that it leaves out", span=node.span)
        return every - terms.Add((ZERO, *(body(state) for state in earlier if state != but)))
    return every


def in_words(symbol: Symbol, pair: Pair) -> str:
    ages, term_ = ages_and_term(symbol.sub)
    lives = " and ".join(map(to_text, ages))
    who = ("lives aged " if ages[1:] else "a life aged ") + lives if ages else "a life"
    where = "it has not left that state" if symbol.stays else f"in state {pair[1]}"
    years = to_text(symbol.left) if symbol.left else "1"
    after, lasting = (
        f"after {years} year{'s' * (years != '1')}",
        f", for {to_text(term_)} years" if term_ else "",
    )
    how = {"bar": "continuously", "ddot": "in advance"}.get(symbol.accent, "in arrear")
    if symbol.name == "mu":
        goal = "any other" if pair[1] == ANY_EXIT else f"state {pair[1]}"
        return f"the intensity of transition from state {pair[0]} to {goal}" + f", for {who}" * bool(ages)
    what = {
        "p": f"the probability that {after} it "
        + ("has not left that state" if symbol.stays else f"is {where}"),
        "E": f"the expected present value of 1 {after}, if {where}",
        "e": f"the expected time while {where}{lasting}",
        "a": f"the expected present value of 1 a year, paid {how} while {where}{lasting}",
        "A": f"the expected present value of 1 at each entry into state {pair[1]}{lasting}",
    }[symbol.name]
    return f"for {who} in state {pair[0]}, {what}"
