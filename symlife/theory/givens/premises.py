"""A statement that holds for all values of a variable: as a law where it is one, and as a premise."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from symlife.notation import tree
from symlife.notation.tree import Symbol
from symlife.prover import Prover
from symlife.terms import (
    INFINITY,
    ONE,
    ZERO,
    And,
    Cases,
    Compare,
    Condition,
    Derivative,
    ForAll,
    Force,
    Life,
    Lives,
    Sum,
    Term,
    Var,
    compare,
    conjuncts,
    floor,
    fresh,
    letters,
    substitute,
    walk,
)
from symlife.terms.setting import Fact, Setting
from symlife.theory.givens.statements import Kind, Statement
from symlife.theory.givens.variables import admits_fractions
from symlife.theory.models.laws import Law, LawPiece
from symlife.theory.models.pieces import at_zero_powers, interval, pieces_of, replaced
from symlife.theory.models.statuses import Single, later
from symlife.theory.reading.algebra import linear, tidy
from symlife.theory.reading.letters import AGES, COUNTS
from symlife.theory.reading.reader import Reader
from symlife.theory.reading.scripts import Scripts
from symlife.theory.reading.survey import bare_name, cause_indices, symbols


@dataclass
class Premise:
    statement: Statement
    outer: Reader

    @cached_property
    def variables(self) -> dict[str, Var]:
        variables, known = (
            {name: fresh(name) for name in self.statement.variables},
            self.outer.context.letters,
        )
        for name, variable in variables.items():
            known.nonnegative.add(variable.name)
            if self._is_whole(name):
                known.whole.add(variable.name)
        return variables

    def _is_whole(self, name: str) -> bool:
        for part in self.statement.ranges:
            if part == tree.Whole(Symbol(name)):
                return True
            match part:
                case tree.Chain((letter, tree.Items((tree.Number(first), *_))), _) if (
                    bare_name(letter) == name
                ):
                    return first.denominator == 1
            if admits_fractions(part) == name and not self.statement.ranges[1:]:
                return False
        node = self.statement.node
        yearly = name in AGES & self.outer.context.letters.whole and all(
            symbol.name not in ("mu", "S", "s", "F", "f", "l") for symbol in symbols(node)
        )
        match self.statement.equation:
            case (Symbol("p" | "q", left=None, deferred=None), _) if name in AGES:
                # q_x = 0.1 for x > 50 is not meant to reach age 50 by continuity.
                chains = (part for part in self.statement.bounds if isinstance(part, tree.Chain))
                yearly = yearly or any(sign.sign in ("<", ">") for part in chains for sign in part.relations)
        yearly = yearly or name in self.statement.whole_ages
        return name in COUNTS or yearly or Symbol(name) in cause_indices(node)

    @cached_property
    def reader(self) -> Reader:
        return replace(self.outer, bound={**self.outer.bound, **self.variables}, guarded=True)

    @cached_property
    def ranges(self) -> list[Condition]:
        ranges = (part for part in self.statement.ranges if not isinstance(part, tree.Whole))
        return [test for part in ranges for test in conjuncts(self.reader.condition(part))]

    def condition(self) -> Condition:
        """The statement for all values of its variables."""
        known, causes = self.outer.context.letters, self.outer.context.causes
        body, pending = self.reader.condition(self.statement.node), self.ranges
        for name, variable in reversed(self.variables.items()):
            own = [test for test in pending if variable.name in letters(test)]
            pending = [test for test in pending if test not in own]
            if causes is not None and Symbol(name) in cause_indices(self.statement.node):
                own += [compare(variable, ">=", 1), compare(variable, "<=", causes)]
            within = And((compare(variable, ">=", 0), *own))
            body = ForAll(variable, variable.name in known.whole, within, body)
        return body

    def instance(self, law: Law) -> Condition | None:
        """The statement at an early point of its range, where a clash with another law shows as data."""
        known, start = self.outer.context.letters, law.pieces[0].lower
        point: dict[str, Term] = {variable.name: ONE for variable in self.variables.values()}
        point[law.variable.name] = tidy(start + 1)
        for test in self.ranges:
            test = substitute(test, point)
            if not isinstance(test, Compare) or test.sign[0] not in "<>":
                return None
            if not known.is_positive(
                test.right - test.left if test.sign[0] == "<" else test.left - test.right
            ):
                return None
        return substitute(self.reader.condition(self.statement.node), point)

    def law(self) -> tuple[Law, bool] | None:
        """The law that the statement is, and whether that says all that the statement does."""
        if self.statement.kind != Kind.LAW or not (shape := self._shape()):
            return None
        form, life, time, formula = shape
        known = self.outer.context.letters
        names = [v.name for v in self.variables.values() if v.name not in letters(life.life.selected)]
        if not names or len(names) > 2 or letters(life.life.cause):
            return None
        name, ranges, complete = names[-1], self.ranges, True
        line: tuple[Term, Term] | None
        if form in ("S", "f"):
            line = (ONE, life.age) if time == Var(name) and name not in letters(life.age) else None
        else:
            line = linear(time, name)
        if line is None or line[0] != ONE:
            return None
        origin = line[1]
        if len(names) == 2:  # a formula in x and t is a law in t from the first age
            age = names[0]
            own = [test for test in ranges if name not in letters(test)]
            ends = interval(And(tuple(own)), age, known, whole=False)
            if ends is None:
                return None
            shifted = tidy(substitute(formula, {age: Var(age) - Var(name)}))
            complete = form in ("mu", "l") and name not in letters(shifted) and not ranges
            if form == "S" and ends[0] in (None, ZERO) and origin == Var(age):
                complete = self._is_one_law(formula, age, name)
            put = {age: ends[0] or ZERO}
            ranges = [substitute(test, put) for test in ranges if test not in own]
            origin, formula = tidy(substitute(origin, put)), substitute(formula, put)
            if form == "S" and at_zero_powers(substitute(formula, {name: ZERO}), known) != ONE:
                return None
        whole = name in known.whole
        ends = interval(And(tuple(ranges)), name, known, whole)
        if ends is None or (whole and form in ("mu", "f")) or not _is_explicit(formula, life, form, origin):
            return None
        lower, upper = ends[0] or ZERO, ends[1]
        if form == "p":
            lower, complete = tidy(-floor(-lower)) if not known.is_whole(lower) else lower, complete and whole
            pieces: tuple[LawPiece, ...] = (
                LawPiece(lower, upper if upper == INFINITY else tidy(floor(upper) + 1), formula),
            )
        else:
            pieces = pieces_of(LawPiece(lower, upper, formula), name, known)
        if form == "f" and pieces[0].lower != ZERO:
            return None
        used = letters(tuple(part for piece in pieces for part in vars(piece).values())) - AGES
        parameters = frozenset(letter for letter in used if "#" not in letter)
        givens = (self.statement.given.text,)
        law = Law(
            givens,
            form,
            life.life,
            Var(name),
            origin,
            pieces,
            whole=whole or form == "p",
            parameters=parameters,
            as_it_stands=any(name in letters(test) for test in ranges) or pieces[-1].upper != INFINITY,
        )
        return law, complete

    def _is_one_law(self, survival: Term, age: str, time: str) -> bool:
        """Whether a formula for ₜpₓ is S(x + t)/S(x), so that its case x = 0 says all that it does."""
        known, (x, t) = self.outer.context.letters, map(Var, (age, time))
        newborn = substitute(survival, {age: ZERO})
        if any(isinstance(part, Life | Cases) for part in walk(survival)):
            return False
        if self.ranges:  # they have to reach the limiting age
            tests = tuple(substitute(test, {age: ZERO}) for test in self.ranges if time in letters(test))
            first, last = interval(And(tests), time, known, whole=False) or (ONE, INFINITY)
            left = ONE if last == INFINITY else at_zero_powers(substitute(newborn, {time: last}), known)
            if first not in (None, ZERO) or left != ZERO:
                return False
        ranges = (*known.facts(letters(survival)), *map(Fact, self.ranges))
        chained = substitute(newborn, {time: x}) * survival
        identity = compare(chained, "=", substitute(newborn, {time: x + t}))
        return Prover(Setting(ranges=ranges)).prove(identity, patient=False) is not None

    def _worked_out(self, formula: Term) -> Term:
        """Without its derivatives, so that it shows where it ends."""
        for part in walk(formula):
            if isinstance(part, Derivative) and Life not in map(type, walk(part)):
                ranges = tuple(self.outer.context.letters.facts(letters(part)))
                if found := Prover(Setting(ranges=ranges)).value(part):
                    formula = replaced(formula, part, tidy(found.term))
        return formula

    def _shape(self) -> tuple[str, Single, Term, Term] | None:
        """The form, the life, the age or duration that varies, and the formula."""
        assert self.statement.equation is not None
        symbol, right = self.statement.equation
        assert isinstance(symbol, Symbol)
        self.reader.term(symbol)
        if any(one.term(self.reader, symbol) is not None for one in self.outer.context.extensions):
            return None
        is_slope = symbol.primes and not symbol.upper and not self.outer.context.primed_model
        if is_slope or len(symbol.args) > 1:
            return None
        scripts, name = Scripts(self.reader, symbol), symbol.name
        if name in ("p", "q") and symbol.sub and symbol.args:
            return None
        if name in ("mu", "l", "p", "q") and symbol.sub is None:
            scripts = scripts.changed(sub=symbol.args[0], args=())
        elif symbol.sub is None or bare_name(symbol.sub) == "X":
            scripts = scripts.changed(sub=tree.Number(Fraction(0)))
        elif isinstance(symbol.sub, Symbol) and symbol.sub.name == "T":
            scripts = scripts.changed(sub=symbol.sub.sub or self.outer.context.issue_age or Symbol("x"))
        elif any(part.name in ("T", "K", "J", "I", "Z", "Y") for part in symbols(symbol.sub)):
            return None
        life, formula = scripts.status, self._worked_out(self.reader.term(right))
        if not isinstance(life, Single) or (life.cause is not None and name != "mu"):
            return None
        if name in ("mu", "l"):
            life = replace(life, life=replace(life.life, cause=life.cause or life.life.cause))
            return name, life, later(life.age, scripts.argument if scripts.symbol.args else ZERO), formula
        if symbol.deferred:  # the probability function of K
            k, j = scripts.deferral, fresh("j")
            if (
                not isinstance(k, Var)
                or symbol.left
                or self.ranges
                or not self.outer.context.letters.is_whole(k)
            ):
                return None
            return "S", life, k, 1 - Sum(j, ZERO, k - 1, substitute(formula, {k.name: j}))
        formula = _complement(formula) if name in ("F", "q") else formula
        if name in ("p", "q") and scripts.duration == ONE:
            return "p", life, life.age, formula
        return (
            "f" if name == "f" else "S",
            life,
            scripts.duration if name in "pq" else scripts.argument,
            formula,
        )


def _complement(formula: Term) -> Term:
    if isinstance(formula, Cases):
        return Cases(tuple((when, 1 - value) for when, value in formula.branches))
    return 1 - formula


def _is_explicit(formula: Term, life: Single, form: str, origin: Term) -> bool:
    """A law may be in terms of another table, or of its own radix, but not of itself or of its total."""
    own = life.life
    for part in walk(formula):
        if isinstance(part, Lives | Force) and part.life.name == own.name:
            radix = form == "l" and part == Lives(own, origin)
            ultimate = own.selected is not None and part.life.selected is None
            sibling = (
                own.cause is not None
                and part.life.cause not in (None, own.cause)
                and not letters(part.life.cause)
            )
            if not (radix or ultimate or sibling):
                return False
    return True
