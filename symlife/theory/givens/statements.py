"""A given, the statements in it, and what kind of statement each is. All of this is syntax."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from enum import StrEnum
from fractions import Fraction
from functools import cached_property

from symlife import allowance
from symlife.errors import Meaningless, Unreadable
from symlife.notation import parse, to_latex, tree
from symlife.notation.tree import Node, Symbol
from symlife.patterns import regex
from symlife.records import record
from symlife.steps import Place
from symlife.theory.givens.variables import about_the_model as about_the_model
from symlife.theory.givens.variables import (
    defines_a_random_variable,
    is_a_name,
    is_equation,
    script_letters,
    sides_of,
    variables_of,
)
from symlife.theory.reading.letters import AGES, COUNTS, DURATIONS
from symlife.theory.reading.memory import remembered
from symlife.theory.reading.register import entry_for, is_actuarial
from symlife.theory.reading.survey import (
    abbreviation_key,
    bare_name,
    formula_letters,
    free_letters,
    is_bare,
    parts_of,
    symbols,
)

MODEL_FUNCTIONS = frozenset({"S", "s", "F", "f", "l", "mu", "p", "q"})
PHRASES: list[re.Pattern[str]] = []  # givens in words that an extension reads for itself
_MOST_INSTANCES = 200
_LONGEST_PHRASE = 500
_IF = regex(r"(?<![A-Za-z])(?:[Ii]f|when|whenever|provided)(?![A-Za-z])")
_EQUALS = tree.Relation("=")


class Kind(StrEnum):
    ASSUMPTION = "assumption"
    RANGE = "range"
    VALUE = "value"
    LAW = "law"
    PREMISE = "premise"
    FACT = "fact"


@record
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
        found = tuple(statements(self))
        for one in found:
            expect_one_variable(one)
            expect_room(one)
            expect_no_choice_of_laws(one)
        expect_no_condition(self, found)
        return found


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


@record
class Statement:
    """An equation, inequality or assumption, for all values of its `variables` within its `ranges`."""

    given: Given
    node: Node
    ranges: tuple[Node, ...] = ()
    variables: tuple[str, ...] = ()
    tied: frozenset[str] = frozenset()  # the letters that an equation beside it fixes

    @cached_property
    def equation(self) -> tuple[Node, Node] | None:
        return sides_of(self.node)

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
        if self.equation and defines_a_random_variable(*self.equation):
            return Kind.VALUE
        is_slope = isinstance(left, Symbol) and bool(left.args and left.primes)
        if self.equation and is_a_name(left) and not is_slope and left not in symbols(self.equation[1]):
            return Kind.VALUE
        return Kind.FACT

    @cached_property
    def alone(self) -> Statement:
        """With the variables that it has where no other given pins a letter."""
        return self.beside(())

    def beside(self, data: Sequence[Node]) -> Statement:
        """With the variables that it has beside these facts."""
        variables = tuple(
            name for name in variables_of(self.node, self.ranges, data) if name not in self.tied
        )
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
        return replace(self, node=put(self.node), ranges=tuple(map(put, ranges)), variables=variables)


def _is_within_a_year(node: Node) -> bool:
    match node:
        case tree.Chain((*_, time, tree.Number(1)), (*_, tree.Relation("<" | "<="))):
            return bool(free_letters(time) & DURATIONS)
    return False


def _is_range(node: Node) -> bool:
    if isinstance(node, tree.Chain):
        return not is_equation(node) and not about_the_model(node)
    return isinstance(node, tree.Whole) or (isinstance(node, tree.Either) and not about_the_model(node))


def _parts(node: Node) -> Iterator[Node]:
    if isinstance(node, tree.All):
        for part in node.parts:
            yield from _parts(part)
    elif isinstance(node, tree.Chain) and is_equation(node):
        *others, last = node.sides
        for side in others:
            is_a_formula = (
                not isinstance(side, Symbol) and not about_the_model(side) and about_the_model(last)
            )
            flipped = (is_a_formula or not any(symbols(side))) and isinstance(last, Symbol)
            yield tree.Chain((last, side) if flipped else (side, last), (_EQUALS,), span=node.span)
    else:
        yield node


def expect_commas(given: Given) -> None:
    """B=0.0003 c=1.07 is two values that have run together, and no chain."""
    for chain in (part for part in parts_of(given.node) if isinstance(part, tree.Chain)):
        for side in chain.sides[1:-1] if is_equation(chain) else ():
            match side:
                case tree.Times((tree.Number() as value, Symbol() as name)) if is_bare(
                    name
                ) or name.name == getattr(chain.sides[0], "name", ""):
                    if given.text[value.span[1] : name.span[0]].isspace():
                        hint = "if it is a product, write * between the factors"
                        raise Meaningless("a comma is missing", text=given.text, span=name.span, hint=hint)


def expect_no_condition(given: Given, found: Sequence[Statement]) -> None:
    """`b = 1 if t < 5` does not say that t < 5, and `μ = 0.04, t < 5` says nothing of later times."""
    node = given.node
    if not isinstance(node, tree.All):
        return
    head = next((part for place, part in enumerate(node.parts) if place not in node.supposed), node.parts[0])
    for place, part in enumerate(node.parts):
        stands_alone = any(one.node is part or one.node.span == part.span for one in found)
        if part is head or not stands_alone or is_an_event(part):
            continue
        joiner = given.text[node.parts[place - 1].span[1] if place else 0 : part.span[0]]
        is_foreign = about_the_model(part) or free_letters(part).isdisjoint(free_letters(head))
        is_an_inequality = isinstance(part, tree.Chain) and not is_equation(part)
        is_supposed = place in node.supposed and (
            _IF.search(joiner) or (place and is_an_inequality and isinstance(head, tree.Chain))
        )
        if (is_supposed and is_foreign) or _limits_in_time(part, node.parts[:place], place in node.supposed):
            message = "a given under this condition is not read"
            hint = "write its letter in the formula, or state the condition as a given of its own if it holds"
            raise Meaningless(message, text=given.text, span=part.span, hint=hint)


def _limits_in_time(part: Node, earlier: tuple[Node, ...], is_supposed: bool) -> bool:
    """Whether it names the ages or times at which a rate or an assumption holds, which has no such letter."""
    times = free_letters(part)
    if not earlier or not isinstance(part, tree.Chain) or about_the_model(part) or _is_standing(part):
        return False
    if not times or not times <= AGES | DURATIONS or times & free_letters(tree.All(earlier)):
        return False
    match earlier[-1]:
        case tree.Assumption() if times <= AGES:  # a range for x is read with the assumption
            return is_supposed and (is_equation(part) or times != {"x"})
        case tree.Assumption(words):
            return words.lower() in ("constant force", "exponential")
        case tree.Chain((Symbol() as rate, _)) if not is_equation(part):
            return rate.name == "mu" or (rate.name in ("i", "delta", "v", "d") and not rate.sub)
    return False


def expect_no_choice_of_laws(statement: Statement) -> None:
    """Among alternatives a law would be read of one age alone."""
    for part in statement.node.parts if isinstance(statement.node, tree.Either) else ():
        if any(one.alone.variables for one in statements(Given(statement.given.text, part))):
            message, hint = 'a law is not read beside an "or"', "check each case on its own"
            raise Meaningless(message, text=statement.given.text, span=part.span, hint=hint)


def expect_room(statement: Statement) -> None:
    """`30 ≤ x < 40 and 50 ≤ x < 60` leaves no x, so the formula would be passed over."""
    spans: dict[Node, list[tuple[Fraction, Fraction]]] = {}
    for part in statement.ranges:
        match part:
            case tree.Chain((tree.Number(low), letter, tree.Number(high)), (tree.Relation("<" | "<="), _)):
                spans.setdefault(letter, []).append((low, high))
                if max(start for start, _ in spans[letter]) > min(end for _, end in spans[letter]):
                    hint = 'join two stretches with "or", or state the formula for each'
                    raise Meaningless(
                        "no value lies in this range", text=statement.given.text, span=part.span, hint=hint
                    )


def is_an_event(node: Node) -> bool:
    return isinstance(node, tree.Chain) and any(
        isinstance(side, Symbol) and side.name in ("T", "K") and not is_equation(node) for side in node.sides
    )


def expect_one_variable(statement: Statement) -> None:
    """S_0(t) = 1 − x/100 is a law whose variable has changed its name on the way."""
    match statement.equation:
        case (Symbol(args=(Symbol() as argument,)) as left, right) if is_actuarial(left):
            others = formula_letters(right) & {"x", "t"} - free_letters(left)
            if others and bare_name(argument) in {"x", "t"} - free_letters(right):
                message = (
                    f"the left side is a function of {argument.name}, and the right side of {min(others)}"
                )
                raise Meaningless(message, text=statement.given.text, span=argument.span)


def statements(given: Given) -> list[Statement]:
    """A range goes with the equations before it that it bounds, or with those after if ranges come first."""
    parts = list(_parts(given.node))
    attached: dict[int, list[Node]] = {
        index: [] for index, part in enumerate(parts) if not _is_range(part) or script_letters(part)
    }
    owned = {
        index: [other for other in attached if free_letters(part) & _bounded(parts[other])]
        for index, part in enumerate(parts)
        if index not in attached
    }
    way = 1 if owned.get(0) and len(parts) - 1 in attached else -1
    alone = []
    for index, part in enumerate(parts):
        if index not in attached:
            chosen = _next_to(owned[index], index, attached, way) or owned[index][:1]
            for owner in chosen:
                attached[owner].append(part)
            alone += [] if chosen else [Statement(given, part)]
    found = [Statement(given, parts[index], tuple(ranges)) for index, ranges in attached.items()]
    return [_at_its_values(statement, found) for statement in found] + alone


def _bounded(node: Node) -> frozenset[str]:
    """The letters in which a range can bound the statement: those of its scripts, and the k of b_k = k."""
    left = node.sides[0] if isinstance(node, tree.Chain) and is_equation(node) else None
    is_indexed = isinstance(left, Symbol) and not entry_for(left) and abbreviation_key(left)
    return script_letters(node) | (free_letters(left) & (DURATIONS | COUNTS) if is_indexed else set())


def _at_its_values(statement: Statement, beside: list[Statement]) -> Statement:
    """In `μ_x = 0.1, x = 40` and in `μ_x = 0.1, 2x = 80`, the formula is about that one age."""
    for other in beside if beside[1:] else ():
        if not other.equation or script_letters(other.node) or about_the_model(other.node):
            continue
        name = bare_name(other.equation[0]) if other.kind == Kind.VALUE else ""
        if name in statement.alone.variables:
            statement = statement.at(name, other.equation[1])
        if name in AGES or other.kind != Kind.VALUE:
            statement = replace(statement, tied=statement.tied | free_letters(other.node))
    return statement


def _next_to(owners: list[int], index: int, equations: Iterable[int], way: int) -> list[int]:
    """The owners in the unbroken run of equations that comes after a range (`way` is 1) or before it."""
    run: list[int] = []
    for other in sorted((other for other in equations if (other - index) * way > 0), reverse=way < 0):
        if run and run[-1] != other - way:
            break
        run.append(other)
    return [owner for owner in run if owner in owners]


def quantified(found: list[Statement]) -> list[Statement]:
    """Decide which letters each statement holds for all values of.

    Beside `q_x = 0.1`, the x of `q_{x+1} = 2 q_x` is that one age: a letter that data pin stays fixed.
    """
    data = [
        one.node
        for one in found
        if one.equation and not one.alone.variables and not about_the_model(one.equation[1])
    ]
    settled = [one.beside(data) if data and one.alone.variables else one.alone for one in found]
    if not any("x" in one.variables for one in settled) or any("x" in free_letters(node) for node in data):
        return settled
    # Beside a law for every x, one for μ_{[x]+s} is for every age at selection.
    return [
        replace(one, variables=("x", *one.variables))
        if one.kind == Kind.LAW
        and "x" not in one.variables
        and tree.Select(Symbol("x")) in parts_of(one.node)
        else one
        for one in settled
    ]


def _is_standing(part: Node) -> bool:
    """Is it t ≥ 0 or t > 0, which says hardly more than is known of a duration?"""
    match part:
        case tree.Chain((Symbol(), tree.Number(0)), (tree.Relation(">=" | ">"),)):
            return True
    return False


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
