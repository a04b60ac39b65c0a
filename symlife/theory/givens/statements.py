"""A given, the statements in it, and what kind of statement each is. All of this is syntax."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum
from fractions import Fraction
from functools import cached_property

from symlife import allowance
from symlife.errors import Meaningless, Unreadable
from symlife.notation import parse, to_latex, tree
from symlife.notation.tree import Node, Symbol
from symlife.steps import Place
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

MODEL_FUNCTIONS = frozenset({"S", "s", "F", "f", "l", "mu", "p", "q"})
PHRASES: list[re.Pattern[str]] = []  # givens in words that an extension reads for itself
_MOST_INSTANCES = 200
_LONGEST_PHRASE = 500
_EQUALS = tree.Relation("=")


class Kind(StrEnum):
    ASSUMPTION = "assumption"
    RANGE = "range"
    VALUE = "value"
    LAW = "law"
    PREMISE = "premise"
    FACT = "fact"


@dataclass(frozen=True)
class Given:
    text: str
    node: Node
    place: Place | None = None

    @cached_property
    def kind(self) -> Kind:
        return kind_of(self.node)

    @cached_property
    def statements(self) -> tuple[Statement, ...]:
        expect_commas(self)
        return tuple(statements(self))


def read_given(source: str | Node | Given, place: Place | None = None) -> Given:
    if isinstance(source, Given):
        return source
    if isinstance(source, str):
        given = _from_text(source)
        return given if place is None else replace(given, place=place)
    return Given(to_latex(source), source, place)


@allowance.remembered(4096)
def _from_text(source: str) -> Given:
    return Given(source, _as_a_phrase(source) or parse(source))


def _as_a_phrase(source: str) -> Node | None:
    if len(source) > _LONGEST_PHRASE:
        return None
    words = " ".join(re.sub(r"\\text\{([^{}]*)\}", r"\1", source).replace("\\%", "%").split())
    match = next(filter(None, (phrase.fullmatch(words) for phrase in PHRASES)), None)
    if match and match.groupdict().get("formula"):
        with suppress(Unreadable):  # whoever takes the phrase reports that
            opening, formula = words[: match.start("formula")], parse(words[match.start("formula") :])
            return tree.Assumption(words, opening, formula, span=(0, len(source)))
    return match and tree.Assumption(words, span=(0, len(source)))


@remembered
def kind_of(node: Node) -> Kind:
    """What the first statement in the node would be as a given."""
    return quantified(statements(Given("", node)))[0].kind


@dataclass(frozen=True)
class Statement:
    """An equation, inequality or assumption, for all values of its `variables` within its `ranges`."""

    given: Given
    node: Node
    ranges: tuple[Node, ...] = ()
    variables: tuple[str, ...] = ()

    @cached_property
    def equation(self) -> tuple[Node, Node] | None:
        node = self.node
        if isinstance(node, tree.Chain) and len(node.sides) == 2 and _is_equation(node):
            return node.sides[0], node.sides[1]
        return None

    @cached_property
    def kind(self) -> Kind:
        if isinstance(self.node, tree.Assumption):
            return Kind.ASSUMPTION
        if _is_range(self.node):
            return Kind.RANGE
        left = self.equation[0] if self.equation else None
        if self.variables:
            is_law = isinstance(left, Symbol) and left.name in MODEL_FUNCTIONS and is_actuarial(left)
            return Kind.LAW if is_law else Kind.PREMISE
        if self.equation and _defines_a_random_variable(*self.equation):
            return Kind.VALUE
        is_slope = isinstance(left, Symbol) and bool(left.args and left.primes)
        if self.equation and _is_a_name(left) and not is_slope and left not in symbols(self.equation[1]):
            return Kind.VALUE
        return Kind.FACT

    @cached_property
    def alone(self) -> Statement:
        """With the variables that it has where no other given pins a letter."""
        variables = _variables(self, set())
        return self if variables == self.variables else replace(self, variables=variables)

    @property
    def bounds(self) -> tuple[Node, ...]:
        """The ranges that say more than is known of any age or duration."""
        return tuple(part for part in self.ranges if not _is_standing(part))

    @property
    def whole_ages(self) -> set[str]:
        """A formula for 0 ≤ t ≤ 1 at every age, as that of UDD is, speaks of the years between whole ages."""
        ages = AGES.intersection(self.variables) - formula_letters(self.node)
        return set(ages) if any(map(_is_within_a_year, self.ranges)) else set()

    def at(self, letter: str, value: Node) -> Statement:
        """The instance for one value of a letter."""

        def put(node: Node) -> Node:
            if isinstance(node, tree.BigOperator) and bare_name(node.variable) == letter:
                return replace(
                    node, lower=node.lower and put(node.lower), upper=node.upper and put(node.upper)
                )
            return value if is_bare(node, letter) else tree.map_children(node, put)

        ranges = tuple(part for part in self.ranges if free_letters(part) != {letter})
        variables = tuple(name for name in self.variables if name != letter)
        return Statement(self.given, put(self.node), tuple(map(put, ranges)), variables)


def _is_within_a_year(node: Node) -> bool:
    match node:
        case tree.Chain((*_, time, tree.Number(1)), (*_, tree.Relation("<" | "<="))):
            return bool(free_letters(time) & DURATIONS)
    return False


def _is_equation(chain: tree.Chain) -> bool:
    equal = all(relation.sign in ("=", ":=", "approx") for relation in chain.relations)
    return equal and not isinstance(chain.sides[-1], tree.Items)


@remembered
def about_the_model(node: Node) -> bool:
    return any(
        (isinstance(part, tree.Function) and part.name in OPERATORS)
        or (isinstance(part, Symbol) and is_actuarial(part) and not _is_a_name(part))
        for part in parts_of(node)
    )


def _is_a_name(node: Node | None) -> bool:
    """A letter or a rate of interest, which a given can fix."""
    if not isinstance(node, Symbol):
        return False
    return is_bare(node) or entry_for(node) is None or (node.name in ("i", "d") and node.sub is None)


def _defines_a_random_variable(left: Node, right: Node) -> bool:
    """L_0 = v^{K+1} − P ä is a loss and not years lived, and R_x = T_x − K_x is no commutation function."""
    if not isinstance(left, Symbol) or left.args:
        return False
    names = {part.name for part in symbols(right)}
    if left.name in ("R", "S"):
        return names - AGES == {"T", "K"} and isinstance(right, tree.Plus)
    is_random = bool(names & {"T", "K", "Z", "Y"}) and bool(names - {"T", "x", "n"})
    return left.name in ("L", "Y", "Z") and is_random


def _is_range(node: Node) -> bool:
    if isinstance(node, tree.Chain):
        return not _is_equation(node) and not about_the_model(node)
    return isinstance(node, tree.Whole)


def _parts(node: Node) -> Iterator[Node]:
    if isinstance(node, tree.All):
        for part in node.parts:
            yield from _parts(part)
    elif isinstance(node, tree.Chain) and _is_equation(node):
        *others, last = node.sides
        for side in others:
            flipped = not any(symbols(side)) and isinstance(last, Symbol)
            yield tree.Chain((last, side) if flipped else (side, last), (_EQUALS,), span=node.span)
    else:
        yield node


def expect_commas(given: Given) -> None:
    """B=0.0003 c=1.07 is two values that have run together, and no chain."""
    for chain in (part for part in parts_of(given.node) if isinstance(part, tree.Chain)):
        for side in chain.sides[1:-1] if _is_equation(chain) else ():
            match side:
                case tree.Times((tree.Number() as value, name)) if is_bare(name):
                    if given.text[value.span[1] : name.span[0]].isspace():
                        hint = "if it is a product, write * between the factors"
                        raise Meaningless("a comma is missing", text=given.text, span=name.span, hint=hint)


def statements(given: Given) -> list[Statement]:
    """A range goes with the equation before it whose ages or durations it bounds, or else the one after."""
    parts = list(_parts(given.node))
    attached: dict[int, list[Node]] = {index: [] for index, part in enumerate(parts) if not _is_range(part)}
    alone = []
    for index, part in enumerate(parts):
        if index not in attached:
            owners = [other for other in attached if free_letters(part) & _bounded(parts[other])]
            chosen = _just_before(owners, index, attached) or owners[:1]
            for owner in chosen:
                attached[owner].append(part)
            alone += [] if chosen else [Statement(given, part)]
    found = [Statement(given, parts[index], tuple(ranges)) for index, ranges in attached.items()]
    return [_at_its_values(statement, found) for statement in found] + alone


def _bounded(node: Node) -> frozenset[str]:
    """The letters in which a range can bound the statement: those of its scripts, and the k of b_k = k."""
    left = node.sides[0] if isinstance(node, tree.Chain) and _is_equation(node) else None
    is_indexed = isinstance(left, Symbol) and not entry_for(left) and abbreviation_key(left)
    return script_letters(node) | (free_letters(left) & (DURATIONS | COUNTS) if is_indexed else set())


def _at_its_values(statement: Statement, beside: list[Statement]) -> Statement:
    """In `μ_x = 0.1, x = 40` the value is a range, so the formula is about that one age."""
    for other in beside if beside[1:] else ():
        name = bare_name(other.equation[0]) if other.equation and other.kind == Kind.VALUE else ""
        if other.equation and name in statement.alone.variables and not about_the_model(other.node):
            statement = statement.at(name, other.equation[1])
    return statement


def _just_before(owners: list[int], index: int, equations: Iterable[int]) -> list[int]:
    """The owners in the unbroken run of equations that comes before a range."""
    run: list[int] = []
    for other in sorted((other for other in equations if other < index), reverse=True):
        if run and run[-1] != other + 1:
            break
        run.append(other)
    return [owner for owner in run if owner in owners]


@remembered
def script_letters(node: Node) -> frozenset[str]:
    """The letters that stand for an age, a duration or a decrement in some symbol."""
    inside: set[str] = set()
    for part in parts_of(node):
        if isinstance(part, Symbol) and is_actuarial(part) and not _is_a_name(part):
            inside |= free_letters(part)
        elif isinstance(part, Symbol) and is_a_function(part):
            inside |= free_letters(tree.Items(part.args)) & (DURATIONS | COUNTS | AGES)
        elif isinstance(part, tree.Function) and part.name == "Pr":
            inside |= free_letters(part) & (DURATIONS | COUNTS | AGES)
    return free_letters(node) & inside - {"tau"}


def quantified(found: list[Statement]) -> list[Statement]:
    """Decide which letters each statement holds for all values of.

    Beside `q_x = 0.1`, the x of `q_{x+1} = 2 q_x` is that one age: a letter that data pin stays fixed.
    """
    pinned: set[str] = set()
    for statement in found:
        if (
            statement.equation
            and not statement.alone.variables
            and not about_the_model(statement.equation[1])
        ):
            pinned |= script_letters(statement.node)
    return [
        replace(statement, variables=_variables(statement, pinned))
        if statement.alone.variables and pinned & script_letters(statement.node)
        else statement.alone
        for statement in found
    ]


def _variables(statement: Statement, pinned: set[str]) -> tuple[str, ...]:
    node = statement.node
    if not isinstance(node, tree.Chain) or not (candidates := script_letters(node)):
        return ()
    if statement.equation and (
        _defines_a_random_variable(*statement.equation) or _defines_a_function(statement)
    ):
        return ()
    if statement.equation and _names_a_formula(*statement.equation) and not statement.ranges:
        return ()
    # What is said of a derivative, or of a function of the user's own, is said of it everywhere.
    everywhere = {name for symbol in symbols(node) if is_a_function(symbol) for name in free_letters(symbol)}
    if not statement.equation:
        everywhere |= {part.variable.name for part in parts_of(node) if isinstance(part, tree.Derivative)}
    indices = {bare_name(index) for index in cause_indices(node)}
    ranged = set().union(*map(free_letters, statement.ranges))
    forces: list[Node] = [symbol for symbol in symbols(node) if symbol.name == "mu"]
    forces += _times_conditioned_on(node)
    rates = [side.sub for side in node.sides[:1] if isinstance(side, Symbol) and side.name in ("p", "q")]

    def is_variable(name: str) -> bool:
        if name in ranged:
            return name != "omega" and (
                name in indices or name in AGES | DURATIONS | COUNTS or in_formula(name)
            )
        both = sum(name in free_letters(side) for side in node.sides) > 1
        if name in indices or name in ("m", "omega"):
            return False
        if name in everywhere:
            return name in AGES | DURATIONS | COUNTS
        if name in AGES:
            alone = any(_is_force_at(side, name) for side in node.sides)
            return alone or (both and (in_formula(name) or name not in pinned))
        if name in DURATIONS or name == "k":
            in_an_age = any(
                name in free_letters(part) for part in (forces + rates if name == "k" else forces)
            )
            return (both and in_formula(name)) or ((both or in_an_age) and name not in pinned)
        return both and in_formula(name) and isinstance(node.sides[0], Symbol)

    def in_formula(name: str) -> bool:
        return name in formula_letters(node)

    return tuple(sorted(filter(is_variable, candidates), key=lambda name: (name not in AGES, name)))


def _names_a_formula(left: Node, right: Node) -> bool:
    """A fresh letter is a name, but c = μ_{x+t} and k = μ⁽¹⁾/μ⁽²⁾ say that something is constant."""
    of_the_model = [symbol for symbol in symbols(right) if is_actuarial(symbol) and not _is_a_name(symbol)]
    is_fresh = is_bare(left) and bare_name(left) not in free_letters(right) | AGES | DURATIONS
    return is_fresh and any(symbol.name != "mu" for symbol in of_the_model)


def _defines_a_function(statement: Statement) -> bool:
    """H(t) = t² says what H stands for. With H on both sides, it is a premise about H."""
    assert statement.equation is not None
    left, right = statement.equation
    if not isinstance(left, Symbol) or not is_a_function(left) or left.primes:
        return False
    return all(abbreviation_key(symbol) != abbreviation_key(left) for symbol in symbols(right))


def _is_standing(part: Node) -> bool:
    """Is it t ≥ 0 or t > 0, which says hardly more than is known of a duration?"""
    match part:
        case tree.Chain((Symbol(), tree.Number(0)), (tree.Relation(">=" | ">"),)):
            return True
    return False


def _times_conditioned_on(node: Node) -> Iterator[Node]:
    """The t of Pr[J = j | T = t] and of f_{J|T}(j|t), each of which is a share of the force at time t."""
    for part in parts_of(node):
        match part:
            case tree.Conditioned(_, tree.Chain((Symbol("T"), time), (tree.Relation("="),))):
                yield time
            case Symbol("f", tree.Conditioned() | tree.Reversion()):
                yield from part.args


def _is_force_at(node: Node, name: str) -> bool:
    if not isinstance(node, Symbol) or node.name != "mu":
        return False
    return [bare_name(part) for part in (node.sub, *node.args) if part] == [name]


def written_out(statement: Statement) -> list[Statement]:
    """The instances of a statement whose range lists a few values, as in k = 0, 1, 2."""
    found = [statement]
    for name, values in filter(None, map(_listed_values, statement.ranges)):
        if name in found[0].variables and 0 < len(found) * len(values) <= _MOST_INSTANCES:
            found = [one.at(name, value) for one in found for value in values]
    return found


def _listed_values(part: Node) -> tuple[str, Sequence[Node]] | None:
    match part:
        case tree.Chain((letter, tree.Items(items)), _) if tree.Dots() not in items:
            return bare_name(letter), items
        case tree.Chain((letter, tree.Items((tree.Number(first), *middle, tree.Number(last)))), _):
            if middle[:1] not in ([tree.Dots()], [tree.Number(first + 1)]):
                return None
        case tree.Chain((low_end, letter, high_end), (tree.Relation("<="), tree.Relation("<="))) if (
            low_end == high_end
        ):
            return bare_name(letter), [low_end]
        case tree.Chain((tree.Number(first), letter, tree.Number(last)), (low, high)) if is_bare(
            letter, *COUNTS
        ):
            if not {low.sign, high.sign} <= {"<", "<="}:
                return None
            first, last = first + (low.sign == "<"), last - (high.sign == "<")
        case _:
            return None
    if first.denominator != 1 or last.denominator != 1 or last - first >= _MOST_INSTANCES:
        return None
    return bare_name(letter), [tree.Number(Fraction(value)) for value in range(int(first), int(last) + 1)]
