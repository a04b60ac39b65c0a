"""The assumption that a false claim left out."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import NamedTuple

from symlife import allowance, terms
from symlife.checking import rounding
from symlife.checking.questions import Question
from symlife.errors import SymlifeError
from symlife.notation import to_latex
from symlife.refuter.refutation import Witness
from symlife.search.models import example
from symlife.search.models.stock import CONSTANT_FORCE, DE_MOIVRE, failing_assumptions
from symlife.terms import And, Condition, Term, Var, compare
from symlife.terms.setting import Fact, defined
from symlife.theory.contracts.contract import Contract
from symlife.theory.givens.provisos import separated
from symlife.theory.givens.statements import Given, read_given
from symlife.theory.models.fractional import BALDUCCI, CFM, UDD, UDD_IN_SINGLE_TABLES
from symlife.theory.reading.algebra import addends, tidy, total
from symlife.theory.reading.letters import AGES, DURATIONS
from symlife.theory.spelling import spell

Test = Callable[[Question], bool]

_MOMENT = 0.5  # seconds

_CONSTANTS = ("mu", "omega")  # letters that an assumption may give a meaning


class Rescues(NamedTuple):
    needs: tuple[str, ...] = ()  # givens, any one of which makes the claim right
    open: tuple[str, ...] = ()  # those under which it was neither seen to fail nor given a full try
    vacuous: tuple[str, ...] = ()  # those that prove it, but were not seen to go with the givens


class _Open(Exception):
    """A rescue was given up."""


def needs(question: Question, known: Witness | None = None) -> Rescues:
    """Raises `OutOfWork` if none is found, and the allowance did not reach to try them all."""
    is_inexact = rounding.has_rounding(question)
    if (is_inexact or question.setting.facts or question.table) and rounding.values(question):
        return Rescues()  # no further given can change sides that are fixed
    if (exact := _rescues(question, _is_proved, known)).needs or not is_inexact:
        return exact
    rounded = _rescues(question, _is_rounded)
    return (
        rounded if rounded.needs else exact._replace(open=tuple(dict.fromkeys((*exact.open, *rounded.open))))
    )


def usual_assumption(question: Question) -> str | None:
    """One of those that textbooks approximate with, if it makes the claim right."""
    offered = [name for name in _assumptions(question) if name in (UDD, CFM, UDD_IN_SINGLE_TABLES)]
    for holds in [_is_proved, *[_is_rounded] * rounding.has_rounding(question)]:
        for assumption in offered:
            with suppress(SymlifeError, _Open):
                if _keeps_the_laws(question, assumption) and (text := _enough(question, assumption, holds)):
                    return text
    return None


def _rescues(question: Question, holds: Test, known: Witness | None = None) -> Rescues:
    found: dict[str, str] = {}
    vacuous: dict[str, str] = {}
    unsettled, given_up, offered = False, [], list(_assumptions(question))
    hopeless = _hopeless(question, offered, known) if holds is _is_proved else set()
    for assumption in ["", *offered]:
        if "" in found or assumption in hopeless or _adds_nothing(assumption, found):
            continue
        try:
            with suppress(SymlifeError), allowance.allowed(_MOMENT if found else allowance.remaining() / 2):
                if (
                    _keeps_the_laws(question, assumption)
                    and (text := _enough(question, assumption, holds)) is not None
                ):
                    (found if _has_a_model(question, assumption) else vacuous)[assumption] = text
        except _Open:
            given_up.append(assumption or "a range")
        except allowance.OutOfWork:
            unsettled = True
    if unsettled and not found:
        raise allowance.OutOfWork
    return Rescues(tuple(found.values()), tuple(given_up), tuple(vacuous))


def _keeps_the_laws(question: Question, assumption: str) -> bool:
    """An interpolation takes the place of a law between whole ages, so the law must still hold under it."""
    stated = {text for law in question.basis.laws if assumption and not law.whole for text in law.givens}
    laws = (part for given in question.givens if given.text in stated for part in separated(given.node))
    asked = (question.about(law).under(read_given(assumption), *ranges) for law, ranges in laws)
    return all(law.at_a_glance() is not False and law.holds() for law in asked)


def _has_a_model(question: Question, assumption: str) -> bool:
    """A premise for all ages can rule an assumption out unseen, as a rising force does Balducci's."""
    kinds = terms.kinds_in(And(tuple(fact.condition for fact in question.setting.facts)))
    is_premised = assumption and kinds >= {terms.ForAll, terms.Force}
    return not is_premised or example(question.under(read_given(assumption)).setting) is not None


def _hopeless(question: Question, offered: list[str], known: Witness | None) -> set[str]:
    """The rescues under which the claim clearly fails in a stock model, inside all the natural ranges.

    That takes no new question, but only serves where the givens leave the model free.
    """
    setting, claim, basis = question.setting, question.comparison, question.basis
    if not (claim and offered) or setting.table or basis.laws:
        return set()
    if any(name.startswith(_CONSTANTS) for name in terms.letters(setting.unfold(claim))):
        return set()
    narrowest = tuple(Fact(ladder[-1]) for ladder in _ranges(question, within_a_year=True))
    narrowed = replace(setting, ranges=setting.ranges + narrowest, whole=setting.whole | AGES)
    failed = failing_assumptions(narrowed, claim, offered, _ages(claim), known)
    return failed | {""} if failed and not basis.extension(Contract) else failed


def _adds_nothing(assumption: str, found: dict[str, str]) -> bool:
    """De Moivre is a case of UDD. A constant force is a case of CFM, but needs no range."""
    return (assumption == DE_MOIVRE and UDD in found) or (
        assumption == CONSTANT_FORCE and found.get(CFM) == CFM
    )


def _is_proved(question: Question) -> bool:
    return (question.is_equation or not question.early_witness) and question.holds()


def _is_plainly_proved(question: Question) -> bool:
    return question.quick_theorem is not None


def _is_rounded(question: Question) -> bool:
    if sides := rounding.values(question):
        return rounding.agree(question, sides) is not None
    return bool(rounding.excuse(question))


def _assumptions(question: Question) -> Iterator[str]:
    basis = question.basis
    if not any(isinstance(part, terms.Life) for part in terms.walk(question.condition)):
        return
    has_room = _is_left_open(question)
    if (
        not basis.fractional
        and (has_room or all(law.whole for law in basis.laws))
        and _looks_inside_a_year(question)
    ):
        yield from (UDD, CFM, BALDUCCI)
        yield from [UDD_IN_SINGLE_TABLES] if basis.causes is not None else []
    if not basis.table and has_room:
        yield from [CONSTANT_FORCE] if basis.fractional in ("", CFM) else []
        yield from [DE_MOIVRE] if basis.fractional in ("", UDD) and basis.causes is None else []


def _is_left_open(question: Question) -> bool:
    """Whether the laws leave some of the claim's model free, as μ⁽¹⁾ = 2μ⁽²⁾ does."""
    laws = [part for part in question.setting.definitions if part.kind == "law"]
    age, lives = (
        terms.fresh("x"),
        {part for part in terms.walk(question.condition) if isinstance(part, terms.Life)},
    )
    forces = (defined(terms.Force(life, age), laws) for life in lives)
    return not laws or any(isinstance(part, terms.Force) for force in forces for part in terms.walk(force))


def _looks_inside_a_year(question: Question) -> bool:
    """Whether the claim or a datum may depend on what happens between whole ages."""
    setting = question.setting
    values = {value.letter: value.term for value in setting.values}
    stated = (question.condition, *(fact.condition for fact in setting.facts))
    parts = [part for node in stated for part in terms.walk(terms.substitute(node, values))]
    whole = {
        *setting.whole,
        *AGES,
        *(p.variable.name for p in parts if isinstance(p, terms.Sum | terms.Product)),
    }

    def is_whole(part: terms.Syntax) -> bool:
        if isinstance(part, terms.Num):
            return part.value.denominator == 1
        return part.name in whole if isinstance(part, Var) else isinstance(part, terms.Add | terms.Mul)

    return any(
        isinstance(part, terms.Force | terms.Integral | terms.Derivative | terms.Limit)
        or (isinstance(part, terms.Lives) and not all(map(is_whole, terms.walk(part.age))))
        or (isinstance(part, terms.Life) and part.cause is not None)
        for part in parts
    )


def _enough(question: Question, assumption: str, holds: Test) -> str | None:
    """The assumption, with the widest natural range that it needs."""
    assumed = question.under(read_given(assumption)) if assumption else question
    within_a_year = assumption not in (CONSTANT_FORCE, DE_MOIVRE)
    ladders = [
        [Given(to_latex(node), node) for node in map(spell, one)] for one in _ranges(assumed, within_a_year)
    ]
    contract = question.basis.extension(Contract)
    if contract and not assumption:  # textbooks value a policy at its anniversaries
        durations = sorted(terms.letters(question.condition) & DURATIONS - question.setting.whole)
        ladders += [[read_given(f"{name} = 0, 1, 2, \\ldots")] for name in durations]
    if not (assumption or ladders):
        return None
    # Balducci has few closed forms, and an inequality can be searched without end.
    is_hard, seems_right, narrowest = assumption == BALDUCCI and not question.table, None, assumed
    patience = _MOMENT if is_hard else math.inf if question.is_equation else 2 * _MOMENT
    # Most rescues fail, and one model inside all the ranges shows that sooner than proofs that are tried.
    if holds is _is_proved:
        with suppress(SymlifeError, _Open), _given_up_after(patience):
            narrowest = assumed.under(*(givens[-1] for givens in ladders)) if ladders else assumed
            seems_right = narrowest.at_a_glance()
        if seems_right is False:
            return None
        if question.is_equation:
            holds, patience = (holds, math.inf) if seems_right else (_is_plainly_proved, patience)
    with _given_up_after(patience):
        if assumption and holds(assumed):
            return assumption
        for givens in ladders:
            if holds(assumed.under(givens[-1])):
                widest = next((given for given in givens[:-1] if holds(assumed.under(given))), givens[-1])
                return ", ".join(filter(None, (assumption, widest.text)))
    with _given_up_after(_MOMENT / 4):
        if holds is _is_plainly_proved and not narrowest.prover.clash() and narrowest.theorem:
            raise _Open
    return None


@contextmanager
def _given_up_after(seconds: float) -> Iterator[None]:
    is_all = allowance.remaining() <= seconds
    try:
        with allowance.allowed(seconds):
            yield
    except allowance.OutOfWork:
        if is_all:
            raise
        raise _Open from None


def _ranges(question: Question, within_a_year: bool) -> Iterator[list[Condition]]:
    """Ladders of ranges, each from the widest to the narrowest."""
    setting = question.setting
    free = terms.letters(question.condition) - {value.letter for value in setting.values}
    declared = {name for fact in setting.ranges if fact.given for name in _bounded_above(fact.condition)}
    durations = [Var(name) for name in sorted((free & DURATIONS) - declared - setting.whole)]
    if (
        durations
        and within_a_year
        and (all(law.whole for law in question.basis.laws) or _is_left_open(question))
    ):
        yield list(_within_a_year(durations))
    limits = [law.limit for law in question.basis.laws if law.limit is not None]
    ages = [age for age in _ages(question.condition) if terms.letters(age) & (free - declared)]
    if limits and ages:
        latest = [age for age in ages if not any(_is_before(age, other) for other in ages)]
        yield [And(tuple(_below(age, sign, limits[0]) for age in latest)) for sign in ("<=", "<")]
    if counts := sorted(
        free
        & setting.whole
        & {"k", "n"} - {name for f in setting.ranges if f.given for name in terms.letters(f.condition)}
    ):
        yield [And(tuple(compare(Var(name), ">=", 1) for name in counts))]
    parameters = frozenset[str]().union(*(law.parameters for law in question.basis.laws))
    for name in sorted(parameters & _in_powers(setting.unfold(question.condition)) - declared):
        yield [compare(Var(name), ">", bound) for bound in (1, 2)]


def _is_before(age: Term, other: Term) -> bool:
    gap = tidy(other - age)
    return gap.value > 0 if isinstance(gap, terms.Num) else terms.letters(age) < terms.letters(other)


def _below(age: Term, sign: str, limit: Term) -> Condition:
    """t ≤ 50, for 30 + t ≤ 80."""
    years = total(part for part in addends(tidy(age)) if isinstance(part, terms.Num))
    return compare(tidy(age - years), sign, tidy(limit - years))


def _within_a_year(durations: list[Var]) -> Iterator[Condition]:
    for sign in "<=", "<":
        yield And(tuple(part for t in durations for part in (compare(0, "<=", t), compare(t, sign, 1))))
    for sign in ("<=", "<") if len(durations) > 1 else ():
        yield compare(terms.Add(tuple(durations)), sign, 1)


def _bounded_above(condition: Condition) -> Iterator[str]:
    """The letters of a range, unless it only says that one letter is above a number."""
    for part in terms.walk(condition):
        if isinstance(part, terms.Compare):
            small, large = (part.left, part.right) if "<" in part.sign else (part.right, part.left)
            if not (isinstance(small, terms.Num) and isinstance(large, Var)):
                yield from terms.letters(part)


def _ages(condition: Condition) -> list[Term]:
    """Those at which ℓ or μ is taken. Along an integral or a sum, the last."""
    ends = {
        part.variable.name: part.upper
        for part in terms.walk(condition)
        if isinstance(part, terms.Integral | terms.Sum | terms.Product)
    }
    found = (part.age for part in terms.walk(condition) if isinstance(part, terms.Lives | terms.Force))
    ages = (terms.substitute(age, ends) for age in found)
    return [
        age
        for age in dict.fromkeys(ages)
        if terms.INFINITY not in terms.walk(age) and not any("#" in name for name in terms.letters(age))
    ]


def _in_powers(condition: Condition) -> set[str]:
    """A base or an exponent decides whether a force rises, and whether a moment is finite."""
    powers = (part for part in terms.walk(condition) if isinstance(part, terms.Pow))
    varying = [part for part in powers if not isinstance(part.exponent, terms.Num)]
    return {
        name
        for part in varying
        for name in terms.letters(part.base if isinstance(part.base, Var) else part.exponent)
    }
