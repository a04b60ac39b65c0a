"""Laws put together into the definitions and facts that the kernel is given."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

from symlife.prover.toolkit import POSITIVE, Scope, Split, Stuck, Undefined, is_zero, letter, normalise
from symlife.records import record
from symlife.terms import (
    INFINITY,
    ONE,
    TRUE,
    ZERO,
    Add,
    Alive,
    Cases,
    ForAll,
    Force,
    Life,
    Limit,
    Lives,
    Num,
    Term,
    compare,
    exp,
    fresh,
    letters,
    term,
    walk,
)
from symlife.terms.setting import Definition, Fact
from symlife.theory.models.decrements import forces_add_up, from_single_tables
from symlife.theory.models.laws import NO_FORCE, Law
from symlife.theory.models.limiting_ages import with_its_limit, zeros
from symlife.theory.models.pieces import at_zero_powers, replaced
from symlife.theory.models.ratings import starting_at
from symlife.theory.probability.polynomials import coefficients
from symlife.theory.reading.algebra import linear, tidy, whole_number
from symlife.theory.reading.letters import FixedLetters, Letters


@dataclass
class LawsTogether:
    known: Letters
    causes: Term | None
    laws: list[Law] = field(default_factory=list)

    def add(self, law: Law) -> bool:
        """Take a law in, unless it speaks of ages that another already defines."""
        if any(_draws_on(law, other) and _draws_on(other, law) for other in self.laws):
            return False
        rivals = [other for other in self.laws if self._same_table(law.life, other.life)]
        at_most = self.known.at_most
        if not all(at_most(other.end, law.start) or at_most(law.end, other.start) for other in rivals):
            return False
        for other in rivals:
            if joined := self._joined(other, law) or self._joined(law, other):
                self.laws.remove(other)
                return self.add(joined)
        if "l" in (law.form, *(other.form for other in rivals)) and rivals:
            return False  # it would fix ℓ twice where they meet
        self.laws.append(law)
        return True

    def close(self) -> None:
        self.laws = [self._ending_with_its_density(with_its_limit(law, self.known)) for law in self.laws]
        self.laws = [self._ending_with_its_source(law) for law in self.laws]

    def _ending_with_its_density(self, law: Law) -> Law:
        """A density ends with its range, or else where it comes down to 0, if all have died by then."""
        *earlier, last = law.pieces
        if law.form != "f":
            return law
        is_open = last.upper == INFINITY and not law.as_it_stands
        ends = zeros(tidy(last.formula), law.variable.name, self.known) if is_open else [last.upper]
        if not ends and (powers := coefficients(tidy(last.formula), law.variable.name)) and not earlier:
            deaths = (share * law.variable ** (power + 1) / (power + 1) for power, share in enumerate(powers))
            ends = zeros(tidy(1 - Add(tuple(deaths))), law.variable.name, self.known)
        for end in ends:
            if end != INFINITY and _is_one(1 - law.survival(end)):
                return replace(law, pieces=(*earlier, replace(last, upper=end)), closed=True)
        return law

    def _ending_with_its_source(self, law: Law) -> Law:
        """A force that is at least a multiple of another leaves no one alive where that one does."""
        *earlier, last = law.pieces
        for source in self.laws if law.form == "mu" and last.upper == INFINITY else ():
            force = fresh("mu")
            drawn = [
                part
                for part in walk(tidy(last.formula))
                if isinstance(part, Force) and part.life == source.life
            ]
            if source.limit is None or source is law or len(set(drawn)) != 1:
                continue
            line = linear(replaced(tidy(last.formula), drawn[0], force), force.name)
            age = linear(drawn[0].age, law.variable.name)
            if (
                line
                and age
                and age[0] == ONE
                and self.known.is_positive(line[0])
                and (isinstance(line[1], Num) or self.known.is_nonnegative(line[1]))
            ):
                return replace(
                    law, pieces=(*earlier, replace(last, upper=tidy(source.limit - age[1]))), closed=True
                )
        return law

    def _same_table(self, first: Life, second: Life) -> bool:
        if _kind(first) != _kind(second):
            return False
        apart = first.selected and second.selected and first.selected - second.selected
        return not apart or not (self.known.is_positive(apart) or self.known.is_positive(-apart))

    def _joined(self, first: Law, second: Law) -> Law | None:
        alike = all(
            getattr(first, name) == getattr(second, name) for name in ("form", "life", "origin", "whole")
        )
        if not alike or first.end == INFINITY or self.known.evaluated(first.end - second.start) != ZERO:
            return None
        moved = (replace(piece, formula=second.formula(piece, first.variable)) for piece in second.pieces)
        givens = tuple(dict.fromkeys(first.givens + second.givens))
        parameters = first.parameters | second.parameters
        first = replace(first, as_it_stands=second.as_it_stands)
        return replace(first, givens=givens, pieces=(*first.pieces, *moved), parameters=parameters)

    def definitions(self, known: FixedLetters, starts: Mapping[str, Term]) -> Iterator[Definition]:
        """Each law comes before those that its formula draws on, and later ages before earlier ones."""
        for life in self._with_laws_by_cause():
            givens = tuple(
                text for law in self.laws if replace(law.life, cause=None) == life for text in law.givens
            )
            assert self.causes is not None
            ruled = any(law.life == life for law in self.laws)
            yield Definition(
                "law", ThroughTheOtherTables(life, self.causes, ruled, self._left_over(life)), givens
            )
        pending = list(self.laws)
        while pending:
            law = next(
                (law for law in pending if not any(self._precedes(other, law) for other in pending)),
                pending[0],
            )
            pending.remove(law)
            law = starting_at(law, starts[law.life.name], known) if law.life.name in starts else law
            yield Definition("law", ByALaw(law, known), law.givens)

    def _precedes(self, first: Law, second: Law) -> bool:
        if first is second:
            return False
        later = first.life == second.life and self.known.at_most(second.end, first.start)
        return later or _draws_on(first, second)

    def _with_laws_by_cause(self) -> list[Life]:
        return list(dict.fromkeys(replace(law.life, cause=None) for law in self.laws if law.life.cause))

    def _left_over(self, life: Life) -> Term | None:
        """The one cause without a law, where all the others and their total have one."""
        ruled = {law.life for law in self.laws}
        causes = [term(j) for j in range(1, (whole_number(self.causes) or 0) + 1)]
        lawless = [j for j in causes if replace(life, cause=j) not in ruled]
        return lawless[0] if life in ruled and len(lawless) == 1 else None

    def facts(self) -> Iterator[Fact]:
        """What the laws say beyond the ℓ and μ that they define."""
        for law in self.laws:
            first, last, text = law.pieces[0], law.pieces[-1], law.givens[0]
            opening = at_zero_powers(law.formula(first, first.lower), self.known)
            if law.form == "S" and first.lower != ZERO:
                yield Fact(
                    compare(Lives(law.life, law.start), "=", Lives(law.life, law.origin) * opening), text
                )
            elif law.opens_with_a_limit:
                t = fresh("t")
                if not _is_one(opening := Limit(t, ZERO, 1, law.formula(first, t))):
                    yield Fact(compare(opening, "=", 1), text)
            elif law.form == "S" and not _is_one(opening):
                yield Fact(compare(opening, "=", 1), text)
            elif law.form == "f" and tidy(last.formula) == ZERO and last.upper == INFINITY:
                yield Fact(compare(law.survival(last.lower), "=", 0), text)
            if self.causes is not None and law.life.cause is None and law.life.selected is None:
                if cause := self._left_over(law.life):
                    t = fresh("t")
                    force = Force(replace(law.life, cause=cause), law.start + t)
                    yield Fact(ForAll(t, False, compare(t, ">=", 0), compare(force, ">=", 0)), text)
                else:
                    yield Fact(forces_add_up(law.life, law.start, self.causes), text)
                    if any(other.life.cause for other in self.laws):  # where a clash shows as plain data
                        total = Force(law.life, law.start)
                        yield Fact(compare(from_single_tables(total, self.causes), "=", total), text)


def _is_one(opening: Term) -> bool:
    """For all positive values of its letters, as (1 + a)/(a + 1) is. If not, it may fix one."""
    scope = Scope()
    with suppress(Split, Stuck, Undefined):
        for name in letters(opening):
            scope.assume(letter(name).form, POSITIVE)
        return opening == ONE or is_zero(normalise(opening - 1, scope))
    return False


def _kind(life: Life) -> tuple[str, Term | None, bool]:
    """Which table a life is in, whatever its age at selection."""
    return life.name, life.cause, life.selected is None


def _draws_on(law: Law, other: Law) -> bool:
    """Does the formula of one law mention the table that another defines?"""
    lives = (part for piece in law.pieces for part in walk(piece.formula) if isinstance(part, Life))
    return other.life != law.life and _kind(other.life) in map(_kind, lives)


@record
class ByALaw:
    law: Law
    known: FixedLetters

    def __call__(self, value: Lives | Force) -> Term:
        return self.law.define(value, self.known)


@record
class ThroughTheOtherTables:
    """The total of tables that each have a law, or the one `cause` left over from a total that has one."""

    life: Life
    causes: Term
    total_has_a_law: bool
    cause: Term | None

    def __call__(self, value: Lives | Force) -> Term:
        life, cause = self.life, self.cause
        if not self.total_has_a_law:
            mine = value.life.cause is None and _kind(value.life) == _kind(life)
            return from_single_tables(value, self.causes) if mine else value
        if cause is None or value.life != replace(life, cause=cause):
            return value
        total, nothing = replace(value, life=life), ONE if isinstance(value, Lives) else ZERO
        others = from_single_tables(
            total, self.causes, lambda part: nothing if part.life.cause == cause else part
        )
        return total / others if isinstance(value, Lives) else total - others


@record
class ConstantForces:
    """Every ultimate table keeps the force that it has at age 0."""

    def __call__(self, value: Lives | Force) -> Term:
        if (life := value.life).selected is not None:
            return value
        force = Force(life, ZERO)
        return force if isinstance(value, Force) else Lives(life, ZERO) * exp(-(force * value.age))


@record
class EndingAt:
    """Any model with a limiting age: the unknown ℓ, less what is left of it there."""

    omega: Term

    def __call__(self, value: Lives | Force) -> Term:
        if value.life != Life():
            return value
        unknown = Lives(value.life, value.age)
        lives = unknown - Lives(value.life, self.omega)
        before, after = (
            (lives, ZERO) if isinstance(value, Lives) else (unknown * value / Alive(lives), NO_FORCE)
        )
        return Cases(((compare(value.age, "<", self.omega), before), (TRUE, after)))
