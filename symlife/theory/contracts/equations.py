"""What the equations among the givens say of a contract: its benefits, and which premium they fix."""

from __future__ import annotations

from collections.abc import Iterator

from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.theory.contracts.cash_flows import FOR_LIFE, GROSS, NET, TIME, YEAR
from symlife.theory.contracts.particulars import Particulars
from symlife.theory.contracts.policies import Policy
from symlife.theory.contracts.symbols import contract_symbols
from symlife.theory.givens.statements import Given, Statement
from symlife.theory.interest.timetables import Timetable, timetable
from symlife.theory.probability.totals import as_percentile, has_a_total
from symlife.theory.reading.register import filled_slots, is_actuarial
from symlife.theory.reading.survey import free_letters, is_bare, parts_of


def is_a_benefit(symbol: Symbol) -> bool:
    return (
        symbol.name == "b" and not symbol.accent and filled_slots(symbol) - {"upper"} in ({"sub"}, {"args"})
    )


def stated_benefits(statements: list[Statement]) -> dict[Node | None, Timetable]:
    lefts = [one.equation[0] for one in statements if one.equation]
    stated = [left for left in lefts if isinstance(left, Symbol) and is_a_benefit(left)]
    found = {}
    for cause in dict.fromkeys(left.upper for left in stated):
        in_time = any("t" in free_letters(left) for left in stated if left.upper == cause)

        def matches(symbol: Symbol, cause: Node | None = cause) -> bool:
            return is_a_benefit(symbol) and symbol.upper == cause

        if table := timetable(statements, matches, TIME if in_time else YEAR, whole=not in_time):
            found[cause] = table
    return found


def stated_premiums(said: Particulars) -> Iterator[Statement]:
    """The value of P or G that "premiums of 500" states. With no expenses, it is both."""
    both = (GROSS,) if said.expenses else (NET, GROSS)
    for what, names in {"net premium": (NET,), "gross premium": (GROSS,), "premium": both}.items():
        if (stated := said.stated.get(what)) and isinstance(amount := stated.value, Node):
            period = said.node("period of the premium") or said.node("premium frequency") or build.ONE
            for name in names if not is_bare(amount, "P", "G") or period != build.ONE else ():
                equation = build.equation(name, build.times(period, amount))
                yield Statement(Given(stated.text, equation), equation)


def fixed_by(statement: Statement) -> list[str]:
    """The premium that a given speaks of: by name, or through a mean or a probability of L₀."""
    node, equation = statement.node, statement.equation
    if not isinstance(node, tree.Chain):
        return []
    if equation and is_bare(equation[0]):
        return [name for name in "PG" if is_bare(equation[0], name)]
    names = free_letters(node) & {"P", "G"} if equation else set()
    if not names:
        means = (
            part
            for part in parts_of(node)
            if isinstance(part, tree.Function) and part.name in ("Pr", "E", "percentile")
        )
        found = [symbol for part in means for symbol in contract_symbols(part) if symbol.name == "L"]
        found += [
            symbol for symbol in contract_symbols(node) if symbol.name == "V" and symbol.label in ("", "g")
        ]
        names = {
            "G" if symbol.label else "P" for symbol in found if (symbol.left or symbol.sub) == build.ZERO
        }
    return sorted(names)[:1]


def is_a_level(statement: Statement, smallest: bool, policy: Policy) -> bool:
    """Whether it sets a percentile of the loss. One of a discrete loss is met only by a smallest premium."""
    if not as_percentile(statement.node):
        return False
    continuous = any(flow.m is None for flow in policy.flows) and policy.end == FOR_LIFE
    return smallest or (statement.equation is not None and (continuous or has_a_total(statement.node)))


def is_in_letters(policy: Policy, statements: list[Statement]) -> bool:
    """Whether an amount, a term or a law's constant is a letter that nothing fixes."""
    equations = [
        (left, right)
        for one in statements
        if one.equation
        for left, right in (one.equation,)
        if isinstance(left, Symbol)
    ]
    valued = {left.name for left, _ in equations if is_bare(left)}
    of_the_model = [
        free_letters(right) - free_letters(left) - {"e"}
        for left, right in equations
        if is_actuarial(left) and not is_bare(left)
    ]
    constants = set[str]().union(*of_the_model) if all(of_the_model) else set()
    return bool((policy.letters | constants) - valued)
