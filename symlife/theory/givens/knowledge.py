"""The givens, read: their values, facts and laws, and the setting that the kernel is given."""

from __future__ import annotations

import copy
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import compress
from operator import not_

from symlife import terms
from symlife.errors import Inconsistent, Meaningless
from symlife.notation import to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.prover import Prover
from symlife.refuter.enclosure import exact
from symlife.tables import LifeTable
from symlife.terms import ZERO, And, Condition, Force, Life, Lives, Num, Term, Var, compare, letters
from symlife.terms.setting import Definition, Fact, Setting, Tabulated
from symlife.theory.givens.assumptions import (
    CONSTANT_FORCE,
    FRACTIONAL_AGES,
    INDEPENDENCE,
    SELECT_PERIOD,
    is_independence,
)
from symlife.theory.givens.premises import Premise
from symlife.theory.givens.stated import StatedGivens, quoting
from symlife.theory.givens.statements import Kind, Statement
from symlife.theory.givens.values import LetterValues
from symlife.theory.models.decrements import independent_of_time
from symlife.theory.models.fractional import BALDUCCI, CFM, BetweenWholeAges
from symlife.theory.models.laws import Law
from symlife.theory.models.model import ByALaw, ConstantForces, EndingAt, LawsTogether
from symlife.theory.models.pieces import jumps
from symlife.theory.models.ratings import (
    TableAges,
    drawn_on,
    tabulated,
    until_none_are_left,
    within_the_tables,
    youngest_ages,
)
from symlife.theory.models.select import JoinedToTheUltimateTable
from symlife.theory.models.tables import (
    LabelledTables,
    as_rates,
    between_the_ages_in,
    by_label,
    constant_across_gaps,
)
from symlife.theory.reading.algebra import whole_number
from symlife.theory.reading.letters import AGES
from symlife.theory.reading.readings import flattened_subscripts, standing_readings
from symlife.theory.reading.register import OPERATORS
from symlife.theory.reading.scripts import Scripts
from symlife.theory.reading.survey import COUNTS_OF_LIVES, bound_letters, parts_of, symbols
from symlife.theory.spelling import spell

_NEARLY_ALL = Num(Fraction(9999, 10000))
_BASES = {"i": 1 + Var("i"), "d": 1 - Var("d")}


class Knowledge:
    """Reading a formula adds to it, so whoever shares one reads in a `copy`."""

    def __init__(self, stated: StatedGivens, signs: tuple[tuple[str, str], ...] = ()) -> None:
        """`signs` compare some constants of a law with 0, in place of their being positive."""
        self._stated, self._assumed, self.table = stated, stated.assumed, stated.table
        self.context = context = stated.context.copy()
        self._facts: list[Fact] = []
        self._between_whole_ages: list[tuple[str, Fact]] = []  # what a rated q says beyond its yearly law
        self._meanings: tuple[terms.Syntax, ...] = ()
        self._used: set[str] = set()
        self._ends_at_omega = False
        self._tables = {
            label: self._beside_select_givens(one.filled(stated.assumed.fractional))
            for label, one in by_label(self.table).items()
        }
        self._across_gaps: Law | None = None
        self._values = LetterValues(context, stated.interest_letter)
        self._not_positive = {name for name, sign in signs if sign in ("<", "=")}
        for name, sign in signs:
            self._values.change_sign(name, sign)
        for one in context.extensions:
            one.prepare(context)
        self.reader = self._values.reader_for(stated.statements)
        for one in context.extensions:
            self.reader = replace(self.reader, interest=one.interest(self.reader) or self.reader.interest)
        self._model = LawsTogether(context.letters, context.causes)
        self._read_the_givens()
        for one in context.extensions:
            one.complete(self.reader)
        self._take_the_values()
        self._of_the_laws = tuple(self._model.facts())
        self._remarks = tuple(flattened_subscripts(given.node for given in stated.givens))

    def _beside_select_givens(self, table: LifeTable) -> LifeTable:
        """An aggregate table is only the ultimate one, once the givens speak of selection."""
        period = whole_number(self.select_period)
        nodes = (part for given in self._stated.givens for part in tree.walk(given.node))
        if table.select_period or not (self.select_period or any(isinstance(n, tree.Select) for n in nodes)):
            return table
        return replace(table, select_period=period or table.last_age + 1)

    def copy(self) -> Knowledge:
        other = copy.copy(self)
        other.context, other._facts, other._used = self.context.copy(), [*self._facts], set(self._used)
        other.reader = replace(self.reader, context=other.context)
        other._values = self._values.copy(other.context)
        return other

    @property
    def select_period(self) -> Term | None:
        period = self._assumed.value(SELECT_PERIOD)
        return Num(period) if isinstance(period, Fraction) else None

    @property
    def model(self) -> LawsTogether:
        return self._model

    @property
    def readings(self) -> tuple[str, ...]:
        known, indices = self.context.letters, letters(tuple(self._named_causes))
        standing = standing_readings(
            self._used - self._not_positive, known, self._values.rate_is_free, indices
        )
        return (*standing, *self.context.readings, *self._remarks)

    def term(self, node: Node) -> Term:
        return self._noted(self.reader.term(node))

    def condition(self, node: Node) -> Condition:
        if isinstance(node, tree.Chain) and {Symbol("omega"), tree.Infinity()} <= set(node.sides):
            raise Meaningless("ω is read as a number", span=node.span, hint="write that S_0(x) > 0")
        if isinstance(node, tree.Assumption) and is_independence(node.words):
            return self._noted(self._independence())
        earlier = len(self.context.needs)
        result = self.reader.condition(node)
        self._expect_room(self.context.needs[earlier:])
        return self._noted(result)

    def _noted(self, meaning: terms.S) -> terms.S:
        self._used |= letters(meaning)
        self._meanings += (meaning,)
        self._take_the_values()
        return meaning

    def _take_the_values(self) -> None:
        for value in self.context.values:
            self._facts += self._values.fix(value.letter, value.term, value.given)
        self.context.derived.update(value.letter for value in self.context.values)
        self.context.values.clear()

    def _expect_room(self, needs: list[Fact]) -> None:
        """Given s ≤ t, a duration of s − t would leave only s = t, where a wrong formula may well hold."""
        declared = [*self._values.ranges, *needs]
        for need in (need.condition for need in needs if declared[1:]):
            assert isinstance(need, terms.Compare)
            names = letters((need, *(fact.condition for fact in declared)))
            others = (fact for fact in declared if fact.condition != need)
            ranges = Setting(ranges=(*self.context.letters.facts(names), *others))
            if Prover(ranges).prove(compare(need.left, "<=", 0), patient=False):
                message = f"{to_text(spell(need.left))} can never be positive here"
                raise Meaningless(message, hint="it stands for an age or a duration, so check its sign")

    def setting(self) -> Setting:
        context, known, laws, causes = (
            self.context,
            self.context.letters,
            self._model.laws,
            self.context.causes,
        )
        facts = (*self._facts, *self._of_the_laws, *context.facts)
        facts += tuple(self._alive_below_omega(facts)) if self._ends_at_omega else ()
        starts = self._whole_ages_from(facts)
        facts += tuple(fact for name, fact in self._between_whole_ages if name not in starts)
        values, ranges = self._values.resolved, (*self._values.ranges, *context.needs)
        parameters = frozenset[str]().union(*(law.parameters for law in laws))
        in_facts = letters(tuple(fact.condition for fact in facts))
        in_laws = letters(tuple(law.start for law in laws)) | parameters
        names = self._used | in_facts | in_laws | letters((causes, *(fact.condition for fact in ranges)))
        names |= letters(tuple(value.term for value in values))
        fixed, indices = {value.letter for value in values}, self._named_causes
        counts, rated = letters((*indices, causes)), names if self._stated.speaks_of_interest else set()
        standing = (
            *known.facts(names),
            *self._values.interest_range(rated),
            *self._stated.causes.ranges(indices),
        )
        unknowns, rate = (in_facts | parameters) - fixed - counts, self._stated.interest_letter
        return Setting(
            whole=frozenset(names & known.whole | counts),
            ranges=(*standing, *ranges),
            values=values,
            definitions=tuple(self._definitions(starts)),
            facts=facts,
            unknowns=frozenset(unknowns if laws else unknowns - AGES),
            causes=causes,
            table=self._as_far_as_it_matters(self._table(), facts),
            bases=(_BASES[rate],) if rate in _BASES and rate in rated - fixed else (),
            signatures=tuple(dict.fromkeys(context.signatures)),
        )

    def _alive_below_omega(self, facts: tuple[Fact, ...]) -> Iterator[Fact]:
        """Some are left at each age below ω. A premise for all ages would leave few models to be found."""
        omega, said = Var("omega"), (part for one in self._said(facts) for part in terms.walk(one))
        ages = (part.age for part in said if isinstance(part, Lives) and part.life == Life())
        for age in dict.fromkeys(ages):
            if any("#" in name for name in letters(age)):
                age = omega * _NEARLY_ALL
            yield Fact(terms.Or((compare(age, ">=", omega), compare(Lives(Life(), age), ">", 0))))

    def _whole_ages_from(self, facts: tuple[Fact, ...]) -> dict[str, Term]:
        """For each rated life that is spoken of at whole ages alone, the youngest of them."""
        rated = [law.life.name for law in self._model.laws if law.form == "p" and drawn_on(law)]
        if not rated:
            return {}
        formulas = (piece.formula for law in self._model.laws for piece in law.pieces)
        return youngest_ages(rated, (*self._said(facts), *formulas), self.context.letters.copy())

    @property
    def _named_causes(self) -> list[Term]:
        return [self.reader.cause(Symbol(name)) for name in self._stated.causes.letters]

    def _read_the_givens(self) -> None:
        """A given waits for the laws if it varies a letter of theirs, or depends on whether they jump."""
        context, statements = self.context, self._stated.statements
        waits = [
            one.kind != Kind.LAW
            and bool(bound_letters(one.node) & context.law_letters or (context.has_laws and _has_a_mean(one)))
            for one in statements
        ]
        for statement in compress(statements, map(not_, waits)):
            self._take(statement)
        self._use_the_tables()
        self._close_the_model()
        for statement in compress(statements, waits):
            self._take(statement)
        if self._assumed.value(INDEPENDENCE):
            self._facts.append(Fact(self._independence(), self._assumed.source(INDEPENDENCE)))
        if context.constant_force and context.causes is not None:
            self._facts.append(
                Fact(compare(Force(Life(), ZERO), ">", 0), self._assumed.source(CONSTANT_FORCE))
            )

    def _take(self, statement: Statement) -> None:
        with quoting(statement):
            if statement.variables:
                self._add_premise(statement)
            else:
                self._facts += self._values.take(statement, self.reader)

    def _add_premise(self, statement: Statement) -> None:
        premise = Premise(statement, self.reader)
        law, complete = premise.law() or (None, False)
        if law is not None and law.life == Life(law.life.name) and law.life.name in self._tables:
            last = terms.term(self._tables[law.life.name].last_age)
            if law.start == ZERO and law.end == terms.INFINITY:
                raise Inconsistent("a table and a law both give the mortality", law.givens)
            if law.form == "l" or not self.context.letters.at_most(last, law.start):
                raise Meaningless(
                    "a law beside a table can only carry it on",
                    hint=f"give a force, a q or a survival function from age {to_text(spell(last))} on",
                )
        added = law is not None and self._model.add(law)
        if law is not None and added and not complete and law.form == "p" and drawn_on(law):
            self._between_whole_ages.append((law.life.name, Fact(premise.condition(), statement.given.text)))
        elif not (added and complete):
            if law is not None and not added:
                premise.ranges.extend(self._while_any_are_left(law) if len(premise.variables) == 1 else ())
            self._facts.append(Fact(premise.condition(), statement.given.text))
            if law is None:
                self.context.premise_letters |= letters(self._facts[-1].condition)
            elif instance := premise.instance(law):
                self._facts.append(Fact(instance, statement.given.text))

    def _while_any_are_left(self, law: Law) -> list[Condition]:
        """A second law for the same lives also ends where it leaves no one alive."""
        if law.end != terms.INFINITY or law.whole or letters(law.life) or drawn_on(law):
            return []
        alone = LawsTogether(self.context.letters, self.context.causes, [law])
        alone.close()
        (ended,) = alone.laws
        sign = "<=" if law.form in ("S", "l") else "<"
        return [compare(law.variable, sign, ended.pieces[-1].upper)] if ended.closed else []

    def _table(self) -> Tabulated | None:
        if not isinstance(self.table, LifeTable):
            return self.table
        if self.context.uses_labels or len(self._tables) > 1 or "" not in self._tables:
            return self._labelled
        return self._tables[""]

    def _as_far_as_it_matters(self, table: Tabulated | None, facts: tuple[Fact, ...]) -> Tabulated | None:
        """Each year of a table of decrements has to be solved for its single tables, so few are kept."""
        if not (self.context.uses_single_tables and type(table) is LifeTable and table.causes):
            return table
        return between_the_ages_in(table, self._said(facts))

    def _said(self, facts: tuple[Fact, ...]) -> tuple[terms.Syntax, ...]:
        values = (one.term for one in self._values.resolved)
        return (*self._meanings, *(fact.condition for fact in facts), *values)

    def _use_the_tables(self) -> None:
        """Give a table of rates the radix that the givens state, and rated lives tables of their own."""
        for label in [*self._tables]:
            self._settle_the_radix(label)
        if self._assumed.fractional == CFM and "" in self._tables:
            self._across_gaps = constant_across_gaps(self._tables[""])
        stated = {fact.condition for fact in self._facts}
        spans = {}
        for label, table in self._tables.items():
            emptied = compare(Lives(Life(label), terms.term(table.last_age + 1)), "=", 0) in stated
            left = table.ultimate[table.last_age] / table.ultimate[table.first_age]
            spans[label] = TableAges(table.first_age, table.last_age, left if emptied or not left else None)
        self._labelled = LabelledTables.of(self._tables) if self._tables else None
        # A life that is rated on another rated life comes after it.
        laws = sorted(
            self._model.laws, key=lambda law: any(one.life.name not in spans for one, _ in drawn_on(law))
        )
        for law in laws if spans else ():
            self._rate_on_the_tables(law, spans)

    def _rate_on_the_tables(self, law: Law, spans: dict[str, TableAges]) -> None:
        laws, label = self._model.laws, law.life.name
        place = laws.index(law)
        laws[place] = within_the_tables(
            law, spans, Setting(values=self._values.resolved, table=self._labelled)
        )
        if label in self.context.counted_labels or sum(other.life.name == label for other in laws) > 1:
            return
        if rated := tabulated(laws[place], Setting(values=self._values.resolved, table=self._labelled)):
            self._tables[label] = rated
            self._labelled = LabelledTables.of(self._tables)
            spans[label] = TableAges(rated.first_age, rated.last_age, Fraction(0) if rated.closed else None)
            self.context.premise_letters |= laws.pop(place).parameters

    def _settle_the_radix(self, label: str) -> None:
        table, counts = self._tables[label], list[tuple[Node, Node]]()
        for one in self._stated.statements:
            for count, figure in (one.equation, one.equation[::-1]) if one.equation else ():
                lives = {(part.name in COUNTS_OF_LIVES, part.label) for part in symbols(count)}
                counts += [(count, figure)] if lives == {(True, label)} and not symbols(figure) else []
        setting = Setting(table=LabelledTables.of({label: table}))
        for count, figure in counts if not table.has_radix else ():
            term = self.reader.term(count)
            ours, theirs = exact(term, setting), exact(self.reader.term(figure))
            doubled = exact(term, Setting(table=LabelledTables.of({label: table.scaled(Fraction(2))})))
            if ours and theirs and doubled == 2 * ours:
                self._tables[label] = table.scaled(theirs / ours)
                return
            if ours is None and theirs and not (label or table.select or table.causes):
                self._facts += as_rates(self._tables.pop(label))
                return

    def _close_the_model(self) -> None:
        stated, fractional = [law.end for law in self._model.laws], self._assumed.fractional
        self._model.close()
        for law, end in zip(self._model.laws, stated, strict=True):
            if law.end != end and end == terms.INFINITY and law.pieces[-1].formula != ZERO:
                self.context.note(f"no one is left from age {to_text(spell(law.end))} on")
        if self._model.laws and fractional:
            self.context.note(f"the law holds at whole ages, and {fractional} between them")
        for place, law in enumerate(self._model.laws):
            if law.form == "p" and drawn_on(law):
                setting = Setting(
                    values=self._values.resolved, definitions=tuple(self._definitions()), table=self._table()
                )
                self._model.laws[place] = until_none_are_left(law, setting)
        self.context.law_jumps = any(jumps(law, self.context.letters) for law in self._model.laws)
        self.context.may_jump = self.context.may_jump or self.context.law_jumps
        self._read_omega()
        self.context.model = tuple(self._definitions()) if self.context.law_letters else ()

    def _read_omega(self) -> None:
        """Unless it is a parameter of a law, ω is the limiting age."""
        omega, laws, context = Var("omega"), self._model.laws, self.context
        if "omega" not in self._stated.written or any("omega" in law.parameters for law in laws):
            return
        context.premise_letters |= {"omega"}
        limits = [law.limit for law in laws if law.limit is not None and not law.life.selected]
        table, fractional = self._tables.get(""), self._assumed.fractional
        if (
            table and table.closed and fractional and not laws
        ):  # only under UDD do any live into its last year
            last = table.last_age - (fractional in (CFM, BALDUCCI))
            self._facts += self._values.fix("omega", terms.term(last), table.name)
        elif len(limits) == 1:
            self._facts += self._values.fix("omega", limits[0], laws[0].givens[0])
        elif not laws and not context.constant_force:
            self._ends_at_omega = context.causes is None and self.table is None and self.select_period is None
            self._facts += [] if self._ends_at_omega else [Fact(compare(Lives(Life(), omega), "=", 0))]
            if table and table.closed:
                self._facts.append(Fact(compare(omega, "<=", table.last_age), table.name))
        elif laws and ("omega" in context.letters.numbers or all(law.end != terms.INFINITY for law in laws)):
            self._facts.append(Fact(compare(Lives(Life(), omega), "=", 0)))
        else:
            return
        context.letters.positive.add("omega")
        context.note("ω is the limiting age")

    def _independence(self) -> Condition:
        """For each decrement. Where their number is a letter, for those that are named and a typical one."""
        causes = [*map(terms.term, self._stated.causes.numbered), *self._named_causes]
        if self.context.issue_age is None:
            raise Meaningless("T and J could belong to a life of more than one age", hint="call its age x")
        life = Scripts(self.reader, Symbol("T", self.context.issue_age)).single
        return And(tuple(independent_of_time(life, cause) for cause in causes))

    def _last_year(self) -> Term | None:
        """The age at which the data say that everyone leaves within the year."""
        shares: dict[tuple[Node, bool], Fraction] = {}
        for one in self._stated.statements:
            match one.equation:
                case (Symbol("q" | "p", Node() as age, None, None) as rate, tree.Number(value)) if not (
                    rate.primes or rate.label or one.variables
                ):
                    key = age, rate.upper in (None, Symbol("tau"))
                    shares[key] = shares.get(key, 0) + (value if rate.name == "q" else 1 - value)
        last = next((age for (age, _), share in shares.items() if share == 1), None)
        table = self._as_far_as_it_matters(self._table(), tuple(self._facts))
        if last is None and table and table.lives(Life(), table.last_age) == 0:
            return terms.term(table.last_age - 1)
        return None if last is None or isinstance(last, tree.Select) else self.reader.term(last)

    def _definitions(self, starts: Mapping[str, Term] | None = None) -> Iterator[Definition]:
        context, source, fractional = self.context, self._assumed.source, self._assumed.fractional
        known = context.letters.fixed()
        if fractional and not (fractional == CFM and context.constant_force):
            singly = context.uses_single_tables
            between = BetweenWholeAges(
                fractional, context.causes, singly, known, self._last_year() if singly else None
            )
            yield Definition("fractional", between, (source(FRACTIONAL_AGES),))
        if self.select_period is not None:
            joined = JoinedToTheUltimateTable(self.select_period, known)
            yield Definition("select", joined, (source(SELECT_PERIOD),))
        if context.constant_force and context.causes is not None:
            yield Definition("law", ConstantForces(), (source(CONSTANT_FORCE),))
        if self._ends_at_omega:
            yield Definition("limit", EndingAt(Var("omega")), ())
        yield from self._model.definitions(known, starts or {})
        if self._across_gaps:
            yield Definition("law", ByALaw(self._across_gaps, known), self._across_gaps.givens)
        yield from context.definitions


def _has_a_mean(statement: Statement) -> bool:
    """Has it an expectation, or an insurance that is paid at the moment of death?"""
    return any(
        (isinstance(part, tree.Function) and part.name in OPERATORS)
        or (isinstance(part, Symbol) and part.accent == "bar")
        for part in parts_of(statement.node)
    )
