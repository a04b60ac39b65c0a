"""Which letters a given holds for all values of, judged from its syntax."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symlife.notation import tree
from symlife.notation.tree import Node, Symbol
from symlife.theory.reading.letters import AGES, COUNTS, DURATIONS
from symlife.theory.reading.memory import remembered
from symlife.theory.reading.register import OPERATORS, entry_for, is_actuarial
from symlife.theory.reading.survey import (
    abbreviation_key,
    bare_name,
    cause_indices,
    formula_letters,
    free_letters,
    is_a_function,
    is_bare,
    parts_of,
    symbols,
)


def sides_of(node: Node) -> tuple[Node, Node] | None:
    """The two sides, if the node is one equation."""
    if isinstance(node, tree.Chain) and len(node.sides) == 2 and is_equation(node):
        return node.sides[0], node.sides[1]
    return None


def is_equation(chain: tree.Chain) -> bool:
    equal = all(relation.sign in ("=", ":=", "approx") for relation in chain.relations)
    return equal and not isinstance(chain.sides[-1], tree.Items)


@remembered
def about_the_model(node: Node) -> bool:
    return any(
        (isinstance(part, tree.Function) and part.name in OPERATORS)
        or (isinstance(part, Symbol) and is_actuarial(part) and not is_a_name(part))
        for part in parts_of(node)
    )


def is_a_name(node: Node | None) -> bool:
    """A letter or a rate of interest, which a given can fix."""
    if not isinstance(node, Symbol):
        return False
    return is_bare(node) or entry_for(node) is None or (node.name in ("i", "d") and node.sub is None)


def defines_a_random_variable(left: Node, right: Node) -> bool:
    """L_0 = v^{K+1} − P ä is a loss and not years lived, and R_x = T_x − K_x is no commutation function."""
    if not isinstance(left, Symbol) or left.args:
        return False
    names = {part.name for part in symbols(right)}
    if left.name in ("R", "S"):
        return names - AGES == {"T", "K"} and isinstance(right, tree.Plus)
    is_random = bool(names & {"T", "K", "Z", "Y"}) and bool(names - {"T", "x", "n"})
    return left.name in ("L", "Y", "Z") and is_random


@remembered
def script_letters(node: Node) -> frozenset[str]:
    """The letters that stand for an age, a duration or a decrement in some symbol."""
    inside: set[str] = set()
    for part in parts_of(node):
        if isinstance(part, Symbol) and is_actuarial(part) and not is_a_name(part):
            inside |= free_letters(part)
        elif isinstance(part, Symbol) and is_a_function(part):
            inside |= free_letters(tree.Items(part.args)) & (DURATIONS | COUNTS | AGES)
        elif isinstance(part, tree.BigOperator) and not all(map(is_bare, symbols(part.body))):
            inside |= (free_letters(part.lower) | free_letters(part.upper)) & (DURATIONS | COUNTS | AGES)
        elif isinstance(part, tree.Function) and part.name == "Pr":
            inside |= free_letters(part) & (DURATIONS | COUNTS | AGES)
    return free_letters(node) & inside - {"tau"}


def variables_of(node: Node, ranges: tuple[Node, ...], data: Sequence[Node]) -> tuple[str, ...]:
    """The letters for all values of which the statement holds. The `data` pin some to one value."""
    equation = sides_of(node)
    if not isinstance(node, tree.Chain) or not (candidates := script_letters(node)):
        return ()
    if equation and (defines_a_random_variable(*equation) or _defines_a_function(*equation)):
        return ()
    if equation and _names_a_formula(*equation) and not ranges:
        return ()
    # What is said of a derivative, or of a function of the user's own, is said of it everywhere.
    everywhere = {name for symbol in symbols(node) if is_a_function(symbol) for name in free_letters(symbol)}
    if not equation:
        everywhere |= {part.variable.name for part in parts_of(node) if isinstance(part, tree.Derivative)}
    indices = {bare_name(index) for index in cause_indices(node)}
    pinned = set[str]().union(*map(script_letters, data))
    # A force that is set equal to a figure is a law, unless it is one of several such figures.
    figures = [one.sides[0] for one in data if isinstance(one, tree.Chain)]
    of_forces = set[str]().union(
        *(free_letters(one) for one in figures if isinstance(one, Symbol) and one.name == "mu")
    )
    of_the_model = [symbol for symbol in symbols(node) if is_actuarial(symbol) and not is_a_name(symbol)]
    in_scripts = set(symbols(*of_the_model))
    is_in_figures = bool(of_the_model) and in_scripts.issuperset(symbols(node))
    ranged = set().union(*map(free_letters, ranges))
    listed = {
        bare_name(one.sides[0])
        for one in ranges
        if isinstance(one, tree.Chain) and not is_equation(one) and isinstance(one.sides[-1], tree.Items)
    }
    forces: list[Node] = [symbol for symbol in symbols(node) if symbol.name == "mu"]
    forces += _times_conditioned_on(node)
    rates = [side.sub for side in node.sides[:1] if isinstance(side, Symbol) and side.name in ("p", "q")]

    def is_variable(name: str) -> bool:
        if name in ranged:
            is_usual = name in indices | listed or name in AGES | DURATIONS | COUNTS | {"i", "j", "z"}
            return name != "omega" and (is_usual or in_formula(name) or _is_force_at(node.sides[0], name))
        both = sum(name in free_letters(side) for side in node.sides) > 1
        if name in indices or name in ("m", "omega"):
            return False
        if name in everywhere or _is_density_at(node.sides[0], name, equation):
            return name in AGES | DURATIONS | COUNTS
        if name in AGES:
            alone = any(_is_force_at(side, name) for side in node.sides) or (
                is_in_figures and all(_is_force_at(symbol, name) for symbol in of_the_model)
            )
            is_of_one_life = _is_of_one_table(node) and (
                any(map(_ends_after_a_year, ranges)) or _runs_off(node)
            )
            is_open = (name not in pinned or _joins_select_to_ultimate(node)) and not is_of_one_life
            return (alone and name not in of_forces) or (both and (in_formula(name) or is_open))
        if name in DURATIONS or name == "k":
            in_an_age = any(
                name in free_letters(part) for part in (forces + rates if name == "k" else forces)
            )
            alone = name not in of_forces and name != "k" and _is_force_after(node.sides[0], name)
            return alone or (both and in_formula(name)) or ((both or in_an_age) and name not in pinned)
        left = node.sides[0]
        is_an_argument = isinstance(left, Symbol) and not left.sub and _is_force_at(left, name)
        return (is_an_argument and name not in pinned) or (
            both and in_formula(name) and isinstance(left, Symbol)
        )

    def in_formula(name: str) -> bool:
        return name in formula_letters(node)

    return tuple(sorted(filter(is_variable, candidates), key=lambda name: (name not in AGES, name)))


def _names_a_formula(left: Node, right: Node) -> bool:
    """A fresh letter is a name, but c = μ_{x+t} and k = μ⁽¹⁾/μ⁽²⁾ say that something is constant."""
    of_the_model = [symbol for symbol in symbols(right) if is_actuarial(symbol) and not is_a_name(symbol)]
    is_fresh = is_bare(left) and bare_name(left) not in free_letters(right) | AGES | DURATIONS
    is_a_constant = not bare_name(left).isupper() or bare_name(left) in ("A", "B", "C", "K")
    return is_fresh and any(symbol.name != "mu" or not is_a_constant for symbol in of_the_model)


def _defines_a_function(left: Node, right: Node) -> bool:
    """H(t) = t² says what H stands for. With H on both sides, it is a premise about H."""
    if not isinstance(left, Symbol) or not is_a_function(left) or left.primes:
        return False
    return all(abbreviation_key(symbol) != abbreviation_key(left) for symbol in symbols(right))


def _times_conditioned_on(node: Node) -> Iterator[Node]:
    """The t of Pr[J = j | T = t] and of f_{J|T}(j|t), each of which is a share of the force at time t."""
    for part in parts_of(node):
        match part:
            case tree.Conditioned(_, tree.Chain((Symbol("T"), time), (tree.Relation("="),))):
                yield time
            case Symbol("f", tree.Conditioned() | tree.Reversion()):
                yield from part.args


def _is_density_at(node: Node, name: str, equation: tuple[Node, Node] | None) -> bool:
    """f_0(t) = 0.01 is a law, as a force that is set equal to a figure is."""
    match node:
        case Symbol("f", args=(argument,), upper=None, primes=0) if equation and not about_the_model(
            equation[1]
        ):
            return is_bare(argument, name)
    return False


def _is_force_at(node: Node, name: str) -> bool:
    if not isinstance(node, Symbol) or node.name != "mu":
        return False
    return [bare_name(part) for part in (node.sub, *node.args) if part] == [name]


def _ends_after_a_year(node: Node) -> bool:
    """A formula for 0 ≤ t ≤ 10 is about one life, where one for 0 ≤ t ≤ 1 is about every year of age."""
    match node:
        case tree.Chain((*_, time, tree.Number(end)), (*_, tree.Relation("<" | "<="))):
            return is_bare(time, *DURATIONS) and end > 1
    return False


def _is_of_one_table(node: Node) -> bool:
    marked = any(symbol.label or symbol.primes or symbol.upper for symbol in symbols(node))
    return not marked and not any(isinstance(part, tree.Select) for part in parts_of(node))


def _joins_select_to_ultimate(node: tree.Chain) -> bool:
    """q_[x] = 0.5 q_x says how a select table is built, at every age."""
    match node.sides:
        case (Symbol(sub=Node() as age), right):
            selected = [
                any(isinstance(part, tree.Select) for part in parts_of(side)) for side in (age, right)
            ]
            return selected == [True, False] and is_equation(node)
    return False


def _runs_off(node: tree.Chain) -> bool:
    """No model has q_{x+1} = 2 q_x at every age, so it is said of one."""
    rates = {symbol for symbol in symbols(node) if not is_bare(symbol)}
    is_yearly = all(rate == Symbol("q", rate.sub) and free_letters(rate) == {"x"} for rate in rates)
    return is_yearly and len(rates) == 2 and is_equation(node) and set(node.sides) != rates


def _is_force_after(node: Node, duration: str) -> bool:
    return isinstance(node, Symbol) and node.name == "mu" and duration in free_letters(node)


def admits_fractions(node: Node) -> str:
    """The letter of a range such as 0 ≤ k ≤ 1 or n > 0.5, which nobody would write of a whole number."""
    if not isinstance(node, tree.Chain) or any(sign.sign[0] not in "<>" for sign in node.relations):
        return ""
    names = [name for side in node.sides if (name := bare_name(side))]
    ends = sorted(side.value for side in node.sides if isinstance(side, tree.Number))
    is_strict = any(len(sign.sign) == 1 for sign in node.relations)
    is_short = len(ends) == 2 and ends[1] - ends[0] == 1 and (is_strict or not ends[0])
    return names[0] if len(names) == 1 and (is_short or any(end.denominator > 1 for end in ends)) else ""
