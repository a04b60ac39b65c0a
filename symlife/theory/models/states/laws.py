"""The givens that hold at every age of a range: intensities, and the probabilities of one year."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

from symlife import terms
from symlife.errors import Inconsistent, Meaningless
from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.records import record
from symlife.refuter.enclosure import decimal, holds
from symlife.terms import ONE, TRUE, ZERO, Cases, Condition, Num, Term, Var, compare, letters, term
from symlife.terms.setting import Fact
from symlife.terms.states import Age, Chain, Intensity, Law, Transition, has_states, replaced
from symlife.theory.givens.statements import Statement, written_out
from symlife.theory.models.states.labels import ANY_STATE, Pair, ages_and_term, pair_of
from symlife.theory.reading.algebra import expand, linear, tidy
from symlife.theory.reading.letters import AGES, DURATIONS
from symlife.theory.reading.reader import Reader
from symlife.theory.reading.survey import free_letters, is_bare, parts_of

AGE = Var("attained#")  # while a law is read; `Age` takes its place


@record
class StatedLaw:
    pair: Pair
    yearly: bool
    ages: tuple[Node, ...]  # of one life or two; none for a constant
    variable: str
    formula: Node
    ranges: tuple[Node, ...]
    given: str

    @property
    def is_zero(self) -> bool:
        return isinstance(self.formula, tree.Number) and not self.formula.value and not self.ranges

    @property
    def is_by_age_alone(self) -> bool:
        """Whether x and t stand in the formula only as x + t, so that it holds from every x."""
        if not self.ages or not all(free_letters(age) & AGES for age in self.ages):
            return False
        plain = build.substitute(tree.All((self.formula, *self.ranges)), dict.fromkeys(self.ages, build.ONE))
        return not free_letters(plain) & free_letters(tree.All(self.ages))


def as_a_law(statement: Statement, named: Collection[str], fixed: Collection[str]) -> StatedLaw | None:
    """`fixed` holds the letters that other givens fix at a number."""
    left, formula = statement.equation or (None, None)
    if not (isinstance(left, Symbol) and formula and (pair := pair_of(left, named))) or left.stays:
        return None
    yearly = left.name == "p" and left.left in (None, build.ONE) and not left.args
    if not (yearly or left.name == "mu") or not all(one in named or one.isdecimal() for one in pair):
        return None
    others = [part for part in parts_of(formula) if pair_of(part, named)]
    if any(
        not isinstance(part, Symbol)
        or yearly
        or part.name != "mu"
        or set(part.label) & {*ANY_STATE} - {*named}
        for part in others
    ):
        return None
    ages = ages_and_term(left.sub)[0]
    if left.args:
        ages = [build.plus(age, *left.args) for age in ages] or list(left.args)
    written = free_letters(tree.All((formula, *statement.ranges)))
    inside = free_letters(ages[0]) if ages else written & {*AGES, "t"}
    times = sorted(inside & {*DURATIONS, "k"} - set(fixed))
    whole = not yearly and bool(ages) and is_bare(ages[0])
    variables = times or [name for name in sorted(inside & AGES) if whole or name in written]
    if ages and not variables:
        return None
    if len(written_out(replace(statement, variables=tuple(variables)))) > 1:
        return None
    variable = variables[0] if variables else ""
    ages = ages or [Symbol(variable)] * bool(variable)
    return StatedLaw(pair, yearly, tuple(ages), variable, formula, statement.ranges, statement.given.text)


def piece(law: StatedLaw, reader: Reader, gap: Term, second: bool) -> tuple[Condition, Term]:
    """Where the law holds, and its formula, in the first life's `AGE`. The other life is older by `gap`."""
    inner, bounds = replace(reader, guarded=True), list[Condition]()
    ages = [AGE + gap] if second else [AGE, AGE + gap][: len(law.ages)]
    if law.is_by_age_alone and all(len(free_letters(age) & AGES) == 1 for age in law.ages):
        for written, age in zip(law.ages, ages, strict=True):
            (name,) = free_letters(written) & AGES
            inner = (
                inner.binding(law.variable, ZERO)
                if law.variable != name and law.variable not in AGES
                else inner
            )
            rest = inner.binding(name, ZERO).term(written)
            inner = inner.binding(name, tidy(age - rest))
    elif law.ages:
        line = linear(expand(inner.binding(law.variable, AGE).term(law.ages[0])), AGE.name)
        if line is None or line[0] != ONE:
            raise Meaningless(
                "the age of a law is its variable, or a sum such as x + t",
                text=law.given,
                span=law.ages[0].span,
            )
        inner = inner.binding(law.variable, tidy(ages[0] - line[1]))
        if law.variable in AGES and law.ages[1:]:
            inner = inner.binding("y", tidy(ages[1] - line[1]))
        bounds += [compare(ages[0], ">=", line[1])] * (line[1] != ZERO)
    bounds += map(inner.condition, law.ranges)
    return terms.And(tuple(bounds)), inner.term(law.formula)


Pieces = dict[tuple[int, int], list[tuple[Condition, Term, str]]]


def by_intensities(chain: Chain, pieces: Pieces, reader: Reader) -> Chain:
    """The chain with its laws. One that names another intensity has that one's formula put in."""

    def formula(pair: tuple[int, int], within: tuple[tuple[int, int], ...]) -> Term:
        if pair in within:
            texts = tuple(text for one in within for *_, text in pieces[one])
            raise Meaningless("an intensity is defined in terms of itself", text=texts[-1])

        def named(part: object) -> Term | None:
            if not (
                isinstance(part, Intensity) and isinstance(part.origin, Num) and isinstance(part.target, Num)
            ):
                return None
            other = int(part.origin.value), int(part.target.value)
            if other in pieces and other[0] != other[1]:
                return terms.substitute(formula(other, (*within, pair)), {AGE.name: part.age})
            if other[0] == other[1]:
                rates = (
                    Intensity(chain, part.origin, term(state), part.age) for state in chain.exits(other[0])
                )
                return replaced(-terms.Add((ZERO, *rates)), named)
            return part if other in chain.transitions else ZERO

        rows = [(when, replaced(value, named)) for when, value, _ in pieces[pair]]
        return _by_cases(rows, Intensity(chain, term(pair[0]), term(pair[1]), AGE))

    laws = {pair: formula(pair, ()) for pair in pieces if pair in chain.transitions}
    for (origin, target), stated in pieces.items():
        names = chain.names[origin], chain.names[target]
        for when, value, text in stated:
            if origin == target:
                rates = (
                    laws.get((origin, state), Intensity(chain, term(origin), term(state), AGE))
                    for state in chain.exits(origin)
                )
                _expect_sum(
                    terms.Add((value, *rates)), 0, f"row {names[0]} of the intensities", (text,), reader
                )
            elif (origin, target) not in chain.transitions and tidy(value) != ZERO:
                raise Inconsistent(
                    f"there is no transition from {names[0]} to {names[1]}", (*chain.givens, text)
                )
            else:
                _expect_no_negative(when, value, f"the intensity from {names[0]} to {names[1]}", text, reader)
        _expect_one_law(stated, f"the intensity from {names[0]} to {names[1]}")
    return replace(chain, laws=_laws(laws, pieces))


def by_years(chain: Chain, pieces: Pieces, reader: Reader) -> Chain:
    """The chain with every entry of its matrix. The last that is missing from a row makes it up to 1."""
    laws: dict[tuple[int, int], Term] = {}
    for (origin, target), stated in pieces.items():
        what = f"the probability from {chain.names[origin]} to {chain.names[target]}"
        _expect_one_law(stated, what)
        for _, value, text in stated:
            if target not in chain.reach(origin) and tidy(value) != ZERO:
                raise Inconsistent(f"{what} is 0, as no transitions lead there", (*chain.givens, text))
            if not letters(value):
                _expect_no_negative(TRUE, value, what, text, reader)
    for origin in chain.states:
        row = [(origin, target) for target in chain.reach(origin)]
        missing = [pair for pair in row if pair not in pieces]
        for pair in row:
            unknown = Transition(chain, term(origin), term(pair[1]), AGE, AGE + 1)
            laws[pair] = _by_cases([(when, value) for when, value, _ in pieces.get(pair, [])], unknown)
        texts = tuple(dict.fromkeys(text for pair in row for *_, text in pieces.get(pair, [])))
        what = f"row {chain.names[origin]} of the probabilities"
        if missing:
            laws[missing[-1]] = rest = tidy(
                1 - terms.Add((ZERO, *(laws[pair] for pair in row if pair != missing[-1])))
            )
            if isinstance(rest, Num) and rest.value < 0:
                raise Inconsistent(f"{what} adds up to more than 1", texts)
        else:
            _expect_sum(terms.Add(tuple(laws[pair] for pair in row)), 1, what, texts, reader)
    return replace(chain, laws=_laws(laws, pieces), step=Fraction(1))


def intensity(chain: Chain, origin: int, target: int, age: Term) -> Term:
    """With its law written out."""
    if origin == target:
        return -terms.Add((ZERO, *(intensity(chain, origin, state, age) for state in chain.exits(origin))))
    if law := chain.law(origin, target):
        return law.at(age)
    return (
        Intensity(chain.lawless, term(origin), term(target), age)
        if (origin, target) in chain.transitions
        else ZERO
    )


def by_euler(chain: Chain, step: Fraction, given: str, discount: Term | None = None) -> Chain:
    """Euler's steps, each with the intensities at its start. Thiele's equations are stepped back, with those
    at its end, and with the `discount` of one step taken out as a factor."""
    age = Age() if discount is None else Age() + step
    givens = (*(text for law in chain.laws for text in law.givens), given)
    laws = (
        Law(
            i,
            j,
            int(i == j) + step * intensity(chain, i, j, age) / (discount or ONE),
            tuple(dict.fromkeys(givens)),
        )
        for i in chain.states
        for j in (i, *chain.exits(i))
    )
    return replace(chain, laws=tuple(laws), step=step, euler=True)


def _by_cases(rows: list[tuple[Condition, Term]], otherwise: Term) -> Term:
    everywhere = next((value for when, value in rows if when == TRUE), None)
    return everywhere or (Cases((*rows, (TRUE, otherwise))) if rows else otherwise)


def _laws(formulas: dict[tuple[int, int], Term], pieces: Pieces) -> tuple[Law, ...]:
    return tuple(
        Law(
            *pair,
            replaced(formula, lambda part: part == AGE and Age()),
            tuple(text for *_, text in pieces.get(pair, []) if text),
        )
        for pair, formula in formulas.items()
    )


def _in_numbers(node: terms.S, reader: Reader) -> terms.S:
    return terms.substitute(node, {**reader.context.letters.numbers, AGE.name: Var("x")})


def _everywhere(when: Condition, claim: Condition) -> bool | None:
    """None where that cannot be told, as while it holds a letter."""
    if has_states(claim) or letters((when, claim)) - {AGE.name}:
        return None
    return holds(terms.ForAll(AGE, False, terms.And((compare(AGE, ">=", 0), when)), claim))


def _expect_no_negative(when: Condition, value: Term, what: str, text: str, reader: Reader) -> None:
    known = reader.context.letters
    if known.is_nonnegative(plain := _in_numbers(value, reader)):
        return
    if known.is_positive(-plain):
        raise Inconsistent(f"{what} is negative", (text,))
    when, claim = (terms.substitute(part, known.numbers) for part in (when, compare(value, ">=", 0)))
    if _everywhere(when, claim) is False:
        raise Inconsistent(
            f"{what} is negative at some ages; a range after its formula can leave them out", (text,)
        )


def _expect_sum(row: Term, wanted: int, what: str, texts: tuple[str, ...], reader: Reader) -> None:
    found = expand(_in_numbers(row, reader))
    if isinstance(found, Num) and found.value != wanted:
        raise Inconsistent(f"{what} adds up to {decimal(found.value)}, and not to {wanted}", texts)
    if not isinstance(found, Num) and not has_states(row):
        equation = compare(row, "=", wanted)
        stated = (
            terms.ForAll(AGE, False, compare(AGE, ">=", 0), equation)
            if AGE.name in letters(row)
            else equation
        )
        if (fact := Fact(stated, texts[0])) not in reader.context.facts:
            reader.context.facts.append(fact)


def _expect_one_law(stated: list[tuple[Condition, Term, str]], what: str) -> None:
    """Two pieces may share an end, and no more."""
    for (first, one, text), (second, other, later) in combinations(stated, 2):
        if tidy(one) == tidy(other):
            continue
        inside = replaced(
            terms.And((first, second)),
            lambda part: isinstance(part, terms.Compare) and replace(part, sign=part.sign.rstrip("=") or "="),
        )
        if TRUE in (first, second) or _everywhere(inside, compare(0, "=", 1)) is False:
            raise Inconsistent(f"they give {what} two values at the same age", (text, later))


def expect_rows(statements: Iterable[Statement], chain: Chain) -> None:
    """Probabilities that are given as figures add up to 1, but for rounding in the last of several digits."""
    rows: dict[tuple[object, ...], dict[str, tuple[tree.Number, str]]] = {}
    for statement in statements:
        match statement.equation:
            case (Symbol("p", stays=False) as left, tree.Number() as value) if pair := pair_of(
                left, chain.names
            ):
                rows.setdefault((pair[0], left.sub, left.left, left.args), {})[pair[1]] = (
                    value,
                    statement.given.text,
                )
    for (origin, *_), row in rows.items():
        found = sum(value.value for value, _ in row.values())
        slack = sum(Fraction(1, 2 * 10**value.places) for value, _ in row.values() if value.places >= 4)
        whole = (
            origin in chain.names
            and {chain.names[state] for state in chain.reach(chain.names.index(origin))} <= row.keys()
        )
        if found > 1 + slack or (whole and found < 1 - slack):
            message = f"row {origin} of the probabilities adds up to {decimal(Fraction(found))}, and not to 1"
            raise Inconsistent(message, tuple(dict.fromkeys(text for _, text in row.values())))
