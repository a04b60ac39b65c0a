"""A basis: what a list of givens assumes, and what formulas mean under it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction

from symlife import terms
from symlife.errors import Inconsistent, Meaningless, Unreadable
from symlife.notation import parse, to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.prover.theorems import Prover
from symlife.terms import ZERO, And, Condition, Force, Life, Lives, Num, Term, Var, compare, letters
from symlife.terms.setting import Definition, Fact, Setting, Tabulated
from symlife.theory.givens.assumptions import (
    CONSTANT_FORCE,
    FRACTIONAL_AGES,
    INDEPENDENCE,
    SELECT_PERIOD,
    Assumptions,
    is_independence,
)
from symlife.theory.givens.extensions import in_play
from symlife.theory.givens.premises import Premise
from symlife.theory.givens.statements import (
    Given,
    Kind,
    Statement,
    expect_commas,
    quantified,
    read_given,
    statements,
    written_out,
)
from symlife.theory.givens.values import Values
from symlife.theory.glossary import describe
from symlife.theory.models.causes import Causes
from symlife.theory.models.decrements import independent_of_time
from symlife.theory.models.fractional import CFM, between_whole_ages
from symlife.theory.models.laws import Law
from symlife.theory.models.model import Model, constant_forces, ending_at
from symlife.theory.models.named_laws import LAWS
from symlife.theory.models.select import joined_to_the_ultimate_table
from symlife.theory.reading.context import E, Statistic
from symlife.theory.reading.conventions import Conventions, constant_forces_in
from symlife.theory.reading.letters import AGES
from symlife.theory.reading.readings import flattened_subscripts, standing_readings
from symlife.theory.reading.scripts import Scripts
from symlife.theory.spelling import spell

_BASES = {"i": 1 + Var("i"), "d": 1 - Var("d")}


@contextmanager
def _quoting(statement: Statement) -> Iterator[None]:
    try:
        yield
    except (Meaningless, Unreadable) as error:
        error.text = error.text or statement.given.text
        raise


class Basis:
    """`about` holds the formulas that will be read: they, too, say how many decrements there are."""

    def __init__(
        self, givens: Iterable[Given | str] = (), about: Iterable[Node] = (), table: Tabulated | None = None
    ) -> None:
        self.givens, self.table = tuple(map(read_given, givens)), table
        self._assumed = Assumptions()
        self._facts: list[Fact] = []
        self._used: set[str] = set()
        self._ends_at_omega = False
        if period := getattr(table, "select_period", 0):
            self._assumed.declare(SELECT_PERIOD, Fraction(period), getattr(table, "name", ""))
        nodes = list(about)
        extensions, left = in_play(list(self._statements()), nodes)
        nodes += (node for one in extensions for node in one.mentions())
        stated = list(self._formulas(left))
        constants = [] if self.fractional or table else constant_forces_in(stated)
        found = [one for statement in quantified(stated + constants) for one in written_out(statement)]
        self._causes = Causes(
            [*(one.node for one in found), *nodes], self._assumed, getattr(table, "causes", ())
        )
        found = self._causes.completed(found) + self._the_constant_force()
        self._conventions = Conventions(found, nodes)
        self._context = context = self._conventions.context
        context.extensions = tuple(extensions)
        self._settle_the_letters()
        for constant in constants:
            context.note(f"{constant.given.text} is the force at every age")
        self.interest_letter = self._conventions.interest_letter()
        self._values = Values(
            self._conventions, self.interest_letter, whole_ages=bool(self.fractional or table)
        )
        for one in extensions:
            one.prepare(context)
        self._reader = self._values.reader_for(found)
        for one in extensions:
            self._reader = replace(self._reader, interest=one.interest(self._reader) or self._reader.interest)
        self._model = Model(context.letters, self.causes)
        self._read(found)
        for one in extensions:
            one.complete(self._reader)

    def extension(self, kind: type[E]) -> E | None:
        return self._context.extension(kind)

    @property
    def written(self) -> set[str]:
        """The letters that stand free in the givens, or in the formulas that the basis is about."""
        return self._conventions.written

    def describe(self, node: Node) -> str:
        """What a symbol stands for under these givens, in words."""
        return next(filter(None, (one.describe(node) for one in self._context.extensions)), describe(node))

    @property
    def causes(self) -> Term | None:
        """The number of decrements, if there are any."""
        return self._causes.count

    @property
    def fractional(self) -> str:
        return self._assumed.fractional

    @property
    def select_period(self) -> Term | None:
        period = self._assumed.value(SELECT_PERIOD)
        return Num(period) if isinstance(period, Fraction) else None

    @property
    def laws(self) -> tuple[Law, ...]:
        return tuple(self._model.laws)

    @property
    def statistics(self) -> list[Statistic]:
        return self._context.statistics

    @property
    def readings(self) -> tuple[str, ...]:
        return (
            *standing_readings(
                self._used,
                self._context.letters,
                self._values.rate_is_free,
                letters(tuple(self._named_causes)),
            ),
            *self._context.readings,
            *flattened_subscripts(given.node for given in self.givens),
        )

    def term(self, node: Node) -> Term:
        result = self._reader.term(node)
        self._used |= letters(result)
        return result

    def condition(self, node: Node) -> Condition:
        if isinstance(node, tree.Assumption) and is_independence(node.words):
            result = self._independence()
        else:
            earlier = len(self._context.needs)
            result = self._reader.condition(node)
            self._expect_room(self._context.needs[earlier:])
        self._used |= letters(result)
        return result

    def _expect_room(self, needs: list[Fact]) -> None:
        """Given s ≤ t, a duration of s − t would leave only s = t, where a wrong formula may well hold."""
        declared = [*self._values.ranges, *needs]
        for need in (need.condition for need in needs if declared[1:]):
            assert isinstance(need, terms.Compare)
            names = letters((need, *(fact.condition for fact in declared)))
            ranges = Setting(ranges=(*self._context.letters.facts(names), *declared))
            if Prover(ranges).prove(compare(need.left, "<=", 0), patient=False):
                message = f"{to_text(spell(need.left))} can never be positive here"
                raise Meaningless(message, hint="it stands for an age or a duration, so check its sign")

    def premise(self, node: Node) -> Condition:
        """The statement as a given would be read: for all values of its variables."""
        parts = [
            Premise(one, self._reader).condition() if one.variables else self.condition(one.node)
            for one in quantified(statements(Given("", node)))
        ]
        self._used |= letters(tuple(parts))
        return parts[0] if len(parts) == 1 else And(tuple(parts))

    @property
    def setting(self) -> Setting:
        context, known = self._context, self._context.letters
        while context.values:
            value = context.values.pop(0)
            self._facts += self._values.fix(value.letter, value.term, value.given)
        facts = (*self._facts, *self._model.facts(), *context.facts)
        values, ranges = self._values.resolved, (*self._values.ranges, *context.needs)
        parameters = frozenset().union(*(law.parameters for law in self.laws))
        in_facts = letters(tuple(fact.condition for fact in facts))
        in_laws = letters(tuple(law.start for law in self.laws)) | parameters
        names = self._used | in_facts | in_laws | letters((self.causes, *(fact.condition for fact in ranges)))
        names |= letters(tuple(value.term for value in values))
        fixed = {value.letter for value in values}
        indices = self._named_causes
        whole = frozenset(names & known.whole | letters((*indices, self.causes)))
        standing = (*known.facts(names), *self._values.interest_range(names), *self._causes.ranges(indices))
        unknowns = (in_facts | parameters) - fixed - letters((*indices, self.causes))
        return Setting(
            whole=whole,
            ranges=(*standing, *ranges),
            values=values,
            definitions=tuple(self._definitions()),
            facts=facts,
            unknowns=frozenset(unknowns if self.laws else unknowns - AGES),
            causes=self.causes,
            table=self.table,
            bases=tuple(
                base
                for name, base in _BASES.items()
                if name == self.interest_letter and name in names - fixed
            ),
        )

    @property
    def _named_causes(self) -> list[Term]:
        return [self._reader.cause(Symbol(name)) for name in self._causes.letters]

    def _statements(self) -> Iterator[Statement]:
        for given in self.givens:
            expect_commas(given)
            yield from statements(given)

    def _formulas(self, stated: list[Statement]) -> Iterator[Statement]:
        for statement in stated:
            with _quoting(statement):
                yield from self._assumed.take(statement) if statement.kind == Kind.ASSUMPTION else [statement]

    def _the_constant_force(self) -> list[Statement]:
        """With one decrement, "constant force" is a law like any other, whose parameter is μ."""
        if self.causes is not None or not self._assumed.value(CONSTANT_FORCE):
            return []
        return quantified(statements(Given(self._assumed.source(CONSTANT_FORCE), parse(LAWS[0].givens[0]))))

    def _settle_the_letters(self) -> None:
        context = self._context
        context.causes, context.constant_force = self.causes, bool(self._assumed.value(CONSTANT_FORCE))
        context.named_causes = self._causes.numbers()
        for name, number in context.named_causes.items():
            context.note(f"({name}) is decrement {number}")
        if context.constant_force and any(given.kind == Kind.FACT for given in self.givens):
            context.note("the force is the same at all ages; for one within each year, write CFM")
        self._conventions.settle(self._causes.letters)
        if self.fractional == CFM:
            self._conventions.read_mu_as_the_force()

    def _read(self, found: list[Statement]) -> None:
        for statement in found:
            with _quoting(statement):
                if statement.variables:
                    self._add_premise(statement)
                else:
                    self._facts += self._values.take(statement, self._reader)
        self._close_the_model()
        if self._assumed.value(INDEPENDENCE):
            self._facts.append(Fact(self._independence(), self._assumed.source(INDEPENDENCE)))
        if self._context.constant_force and self.causes is not None:
            self._facts.append(
                Fact(compare(Force(Life(), ZERO), ">", 0), self._assumed.source(CONSTANT_FORCE))
            )

    def _add_premise(self, statement: Statement) -> None:
        premise = Premise(statement, self._reader)
        law, complete = premise.law() or (None, False)
        tabulated = law is not None and self.table is not None and law.life == Life()
        if law is not None and tabulated:
            raise Inconsistent("a table and a law both give the mortality", law.givens)
        if not (law is not None and self._model.add(law) and complete):
            self._facts.append(Fact(premise.condition(), statement.given.text))
            if law is not None and (instance := premise.instance(law)):
                self._facts.append(Fact(instance, statement.given.text))

    def _close_the_model(self) -> None:
        stated = [law.end for law in self.laws]
        self._model.close()
        for law, end in zip(self.laws, stated, strict=True):
            if law.end != end and end == terms.INFINITY and law.pieces[-1].formula != ZERO:
                self._context.note(f"no one is left from age {to_text(spell(law.end))} on")
        if self.laws and self.fractional:
            self._context.note(f"the law holds at whole ages, and {self.fractional} between them")
        self._read_omega()

    def _read_omega(self) -> None:
        """Unless it is a parameter of a law, ω is the limiting age."""
        omega = Var("omega")
        if "omega" not in self._conventions.written or any("omega" in law.parameters for law in self.laws):
            return
        limits = [law.limit for law in self.laws if law.limit is not None and not law.life.selected]
        if len(limits) == 1:
            self._facts += self._values.fix("omega", limits[0], self.laws[0].givens[0])
        elif not self.laws and not self._context.constant_force:
            self._ends_at_omega = self.causes is None and self.table is None and self.select_period is None
            self._facts += [] if self._ends_at_omega else [Fact(compare(Lives(Life(), omega), "=", 0))]
        else:
            return
        self._context.letters.positive.add("omega")
        self._context.note("ω is the limiting age")

    def _independence(self) -> Condition:
        """For each decrement. Where their number is a letter, for those that are named and a typical one."""
        causes = [*map(terms.term, self._causes.numbered), *self._named_causes]
        if self._context.issue_age is None:
            raise Meaningless("T and J could belong to a life of more than one age", hint="call its age x")
        life = Scripts(self._reader, Symbol("T", self._context.issue_age)).single
        return And(tuple(independent_of_time(life, cause) for cause in causes))

    def _definitions(self) -> Iterator[Definition]:
        source = self._assumed.source
        if self.fractional and not (self.fractional == CFM and self._context.constant_force):
            define = between_whole_ages(self.fractional, self._context)
            yield Definition("fractional", define, (source(FRACTIONAL_AGES),))
        if self.select_period is not None:
            define = joined_to_the_ultimate_table(self.select_period, self._context.letters)
            yield Definition("select", define, (source(SELECT_PERIOD),))
        if self._context.constant_force and self.causes is not None:
            yield Definition("law", constant_forces, (source(CONSTANT_FORCE),))
        if self._ends_at_omega:
            yield Definition("limit", ending_at(Var("omega")), ())
        yield from self._model.definitions()
        yield from self._context.definitions
