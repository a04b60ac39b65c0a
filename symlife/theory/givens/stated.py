"""What the givens state and what their letters stand for, settled from syntax before any is read."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction

from symlife.errors import Meaningless, Unreadable
from symlife.notation import build, parse, tree
from symlife.notation.tree import Node, Symbol
from symlife.terms import ONE
from symlife.terms.setting import Tabulated
from symlife.theory.givens.assumptions import CONSTANT_FORCE, DECREMENTS, OPAQUE, SELECT_PERIOD, Assumptions
from symlife.theory.givens.constant_forces import constant_forces_in, expect_a_use_for_mu
from symlife.theory.givens.extensions import in_play
from symlife.theory.givens.implicit_laws import with_explicit_laws
from symlife.theory.givens.names import expect_parameters, settle_names, with_cases_joined, with_names_put_in
from symlife.theory.givens.statements import (
    Given,
    Kind,
    Statement,
    about_the_model,
    quantified,
    read_given,
    statements,
    written_out,
)
from symlife.theory.givens.variables import script_letters
from symlife.theory.interest.rates import INTEREST_LETTERS
from symlife.theory.models.causes import Causes
from symlife.theory.models.fractional import BALDUCCI, CFM
from symlife.theory.models.named_laws import LAWS
from symlife.theory.models.tables import by_label, wanted_facts
from symlife.theory.reading.conventions import Conventions
from symlife.theory.reading.letters import AGES, DURATIONS
from symlife.theory.reading.survey import (
    age_letters,
    bare_name,
    formula_letters,
    free_letters,
    letter_name,
    parts_of,
    symbols,
)


@contextmanager
def quoting(statement: Statement) -> Iterator[None]:
    """Make an error in the block quote the given that it is in."""
    try:
        yield
    except (Meaningless, Unreadable) as error:
        error.text = error.text or statement.given.text
        raise


class StatedGivens:
    """Two of these are equal when reading their givens gives the same, whatever they are `about`."""

    def __init__(self, givens: tuple[Given, ...], about: Sequence[Node], table: Tabulated | None) -> None:
        self.givens, self.table, self.assumed = givens, table, Assumptions()
        if period := getattr(table, "select_period", 0):
            self.assumed.declare(SELECT_PERIOD, Fraction(period), getattr(table, "name", ""))
        every = [one for given in givens for one in given.statements]
        extensions, left = in_play(every, about)
        kept = {one.node for one in left} if extensions else None
        self._taken = [
            one.node for one in every if kept is not None and one.node not in kept and _is_of_lives(one)
        ]
        nodes = [*about, *(node for one in extensions for node in one.mentions())]
        stated = list(self._formulas(left))

        def is_every_cause(count: int) -> bool:
            named = Causes([*(one.node for one in stated), *nodes], self.assumed, ())
            return table is None and len(named.numbered) == count

        stated = with_names_put_in(with_cases_joined(with_explicit_laws(stated, is_every_cause)))
        stated += _from_the_tables(table, self.assumed.fractional, [*nodes, *(one.node for one in stated)])
        # Under CFM, a μ beside other data is that of one year.
        is_of_a_year = self.assumed.fractional and any(
            about_the_model(one.node) and one.kind != Kind.VALUE for one in stated
        )
        constants = [] if is_of_a_year or table else constant_forces_in(stated, nodes)
        if not constants and not extensions and not self.assumed.value(CONSTANT_FORCE):
            expect_a_use_for_mu(stated, nodes)
        found = self._capped(quantified(_solved_for(stated, about, table is not None) + constants))
        found = [one for statement in found for one in written_out(statement)]
        self.causes = Causes(
            [*(one.node for one in found), *nodes], self.assumed, getattr(table, "causes", ())
        )
        self.statements = self.causes.completed(found) + self._the_constant_force()
        conventions = Conventions(self.statements, nodes, tuple(by_label(table)))
        self.context, self.written = conventions.context, conventions.written
        self.context.extensions = tuple(extensions)
        self._settle_the_letters(conventions)
        for constant in constants:
            self.context.note(f"{constant.given.text} is the force at every age")
        self.interest_letter = conventions.interest_letter()
        self.speaks_of_interest = conventions.speaks_of_interest()
        self._settle_the_signs(conventions)
        self._key = self._all_that_is_read()

    def _all_that_is_read(self) -> tuple[object, ...]:
        causes = self.causes
        return (
            self.givens,
            tuple(self.statements),
            self.table,
            self.context.key,
            (self.interest_letter, self.speaks_of_interest),
            "omega" in self.written,
            (tuple(causes.letters), causes.highest),
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, StatedGivens) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def _formulas(self, stated: list[Statement]) -> Iterator[Statement]:
        for statement in stated:
            if statement.kind != Kind.ASSUMPTION:
                yield statement
                continue
            with quoting(statement):
                yield from self.assumed.take(statement)

    def _capped(self, found: list[Statement]) -> list[Statement]:
        """A rated q is at most 1. The author of a text with no model takes it to be so as it stands."""
        has_a_model = self.table is not None or any(
            one.kind == Kind.LAW and not _is_a_rating(one) for one in found
        )
        return [
            replace(
                one, node=build.equation(one.equation[0], tree.Function("min", (one.equation[1], build.ONE)))
            )
            if one.equation
            and _is_a_rating(one)
            and _may_exceed_one(*one.equation)
            and (has_a_model or (one.variables and not self.assumed.value(OPAQUE)))
            else one
            for one in found
        ]

    def _the_constant_force(self) -> list[Statement]:
        """With one decrement, "constant force" is a law like any other, whose parameter is μ."""
        if self.causes.count is not None or not self.assumed.value(CONSTANT_FORCE):
            return []
        return quantified(statements(Given(self.assumed.source(CONSTANT_FORCE), parse(LAWS[0].givens[0]))))

    def _settle_the_letters(self, conventions: Conventions) -> None:
        context, assumed = self.context, self.assumed
        context.causes, context.constant_force = self.causes.count, bool(assumed.value(CONSTANT_FORCE))
        context.named_causes, context.opaque = self.causes.numbers(), bool(assumed.value(OPAQUE))
        context.may_jump = assumed.fractional in (CFM, BALDUCCI)
        if self.causes.count == ONE and not assumed.value(DECREMENTS):
            context.note('there is one decrement, since no second is named; for more, write "2 decrements"')
        for name, number in context.named_causes.items():
            context.note(f"({name}) is decrement {number}")
        if context.constant_force and any(given.kind == Kind.FACT for given in self.givens):
            context.note("the force is the same at all ages; for one within each year, write CFM")
        conventions.settle(self.causes.letters)
        context.two_models = context.two_models and self.table is None
        if assumed.fractional == CFM:
            conventions.read_mu_as_the_force()
        expect_parameters(assumed.laws, conventions)
        settle_names(conventions, self._taken)

    def _settle_the_signs(self, conventions: Conventions) -> None:
        known, parameters = self.context.letters, conventions.model_letters()
        known.whole -= parameters | conventions.multipliers()
        durations = set[str]().union(*(free_letters(symbol.left) for symbol in conventions.symbols))
        ages = AGES - (durations - age_letters(conventions.nodes))
        known.whole |= ages if self.assumed.fractional or self.table else set()
        known.whole.update(*(statement.whole_ages for statement in self.statements))
        known.positive |= (
            parameters | {self.interest_letter} | (conventions.rates() - self.context.names.keys())
        )
        for name in (letter_name(node) for node in self.assumed.real if isinstance(node, Symbol)):
            known.release(name)
            known.whole.discard(name)
        for left, formula in conventions.values:
            if (name := bare_name(left)) and name not in INTEREST_LETTERS:
                self._follow_the_formula(name, formula, conventions)
        is_a_mere_letter = not self.speaks_of_interest and not self.context.has_laws
        if is_a_mere_letter or any(map(_frees_the_rate, self.statements)):
            known.release(self.interest_letter)

    def _follow_the_formula(self, name: str, formula: Node, conventions: Conventions) -> None:
        """Given y = ln x, the sign of y is that of ln x: its standing one would be a condition on x."""
        known, parts = self.context.letters, parts_of(formula)
        in_a_script = any(name in script_letters(node) for node in conventions.nodes)
        signed = known.nonnegative | known.positive | {"e", "pi", *INTEREST_LETTERS}
        may_be_negative = formula_letters(formula) - signed or any(
            isinstance(part, tree.Minus | tree.Derivative | tree.Function) for part in parts
        )
        if may_be_negative and not in_a_script:
            known.release(name)
        is_a_ratio = any(
            isinstance(part, tree.Quotient)
            or (isinstance(part, tree.Function) and part.name not in ("floor", "ceiling", "min", "max"))
            or (isinstance(part, tree.Number) and part.value.denominator > 1)
            for part in parts
        )
        if (
            is_a_ratio
            or about_the_model(formula)
            or (formula_letters(formula) - known.whole and not in_a_script)
        ):
            known.whole.discard(name)


def _solved_for(stated: list[Statement], about: Sequence[Node], has_a_table: bool) -> list[Statement]:
    """Beside a law, μ_{40+t} = 2μ_{20+t} is an equation for t, if t is what is asked."""
    sides = (side for node in about for side in (node.sides if isinstance(node, tree.Chain) else (node,)))
    if not (asked := {bare_name(side) for side in sides} & (AGES | DURATIONS)):
        return stated

    def is_unmarked(statement: Statement) -> bool:
        marked = any(part.label or part.upper or part.primes for part in symbols(statement.node))
        return not (marked or any(isinstance(part, tree.Select) for part in parts_of(statement.node)))

    laws = [
        one
        for one in stated
        if one.alone.kind == Kind.LAW and formula_letters(one.node) & {*one.alone.variables}
    ]
    if not (has_a_table or any(map(is_unmarked, laws))):
        return stated
    return [
        replace(one, tied=one.tied | asked)
        if one not in laws and not one.ranges and is_unmarked(one)
        else one
        for one in stated
    ]


def _from_the_tables(table: Tabulated | None, fractional: str, nodes: list[Node]) -> Iterator[Statement]:
    """What the tables state beyond ℓ: central rates, and the expectation of life in an open last group."""
    for label, one in by_label(table).items():
        for text in wanted_facts(one.filled(fractional), nodes) if one.facts else ():
            stated = read_given(text).node
            node = build.substitute(stated, {part: replace(part, label=label) for part in symbols(stated)})
            yield Statement(Given(one.name, node), node)


def _frees_the_rate(statement: Statement) -> bool:
    """Does it allow a rate of interest that is not positive, as 1 + i > 0 and i = (j − g)/(1 + g) do?"""
    node = statement.node
    if not isinstance(node, tree.Chain) or about_the_model(node):
        return False
    rates = [side for side in node.sides if not free_letters(side).isdisjoint(INTEREST_LETTERS)]
    if len(rates) != 1:
        return False
    if statement.kind == Kind.VALUE:
        formula = node.sides[-1]
        subtracts = any(isinstance(part, tree.Minus) for part in parts_of(formula))
        return rates[0] is not formula and subtracts and bool(free_letters(formula) - {"e"})
    if isinstance(listed := node.sides[-1], tree.Items):
        return build.ZERO in listed.items
    is_shifted = isinstance(rates[0], tree.Plus) and len(symbols(rates[0])) == 1
    return statement.kind == Kind.RANGE and is_shifted and build.ZERO in node.sides


def _is_of_lives(statement: Statement) -> bool:
    return any(symbol.name in ("mu", "p", "q") for symbol in symbols(statement.node))


def _is_a_rating(statement: Statement) -> bool:
    """Does it give a labelled or primed life's mortality in terms of another's?"""
    match statement.equation:
        case (Symbol(upper=None) as left, right) if left.label or left.primes:
            own = any((part.label, part.primes) == (left.label, left.primes) for part in symbols(right))
            return about_the_model(right) and not own
    return False


def _may_exceed_one(left: Node, right: Node) -> bool:
    match right:
        case Symbol() | tree.Plus((tree.Number(1), tree.Minus())) | tree.Function("min"):
            return False
        case tree.Times((tree.Number(factor), Symbol())) if factor <= 1:
            return False
        case tree.Quotient(Symbol(), tree.Number(divisor)) if divisor >= 1:
            return False
    return isinstance(left, Symbol) and left.name == "q" and not left.left and not left.deferred
