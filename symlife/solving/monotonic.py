"""Quantities that move one way only as a letter grows, so that a figure for one fixes the letter."""

from __future__ import annotations

import math
from dataclasses import replace

from symlife import terms
from symlife.checking.questions import prover
from symlife.notation import tree
from symlife.refuter.enclosure import exact, holds
from symlife.refuter.refutation import without_interpolation
from symlife.solving.question import Question
from symlife.terms import Var, compare, letters, walk
from symlife.terms.setting import Fact, Setting
from symlife.theory.contracts.woolhouse import Woolhouse
from symlife.theory.interest.varying import VaryingInterest
from symlife.theory.reading.register import filled_slots

_AGE = Var("age")
# With only these scripts, each is a constant and probabilities of survival whose weights have one sign.
_IN_SURVIVAL = {
    **dict.fromkeys(("p", "q", "S", "F", "e", "E"), frozenset(("sub", "left", "args"))),
    "a": frozenset(("sub", "upper", "deferred", "varying")),
    "A": frozenset(("sub", "upper", "moment")),  # while interest is not negative
}


def moves_one_way(question: Question, name: str) -> bool:
    """Whether the quantity that is asked for never rises with the letter, or never falls."""
    symbol, basis = question.find.node, question.basis
    if not isinstance(symbol, tree.Symbol) and _is_one_chance(question):
        return _moves_the_force(question, name)
    if not isinstance(symbol, tree.Symbol) or not _is_on_plain_lives(symbol, question) or name in ("x", "y"):
        return False
    if name == basis.interest_letter:  # each payment is worth less at a higher rate
        model = (terms.Lives(terms.Life(), _AGE), *(fact.condition for fact in basis.setting.facts))
        is_apart = name not in letters(tuple(map(basis.setting.unfold, model)))
        return symbol.name in ("A", "a", "E") and is_apart and not symbol.rate
    if not filled_slots(symbol) <= _IN_SURVIVAL.get(symbol.name, frozenset()):
        return False
    if symbol.name in ("A", "a", "E") and not holds(
        compare(basis.term(tree.Symbol("i")), ">=", 0), basis.setting
    ):
        return False
    return _moves_the_force(question, name)


def _is_one_chance(question: Question) -> bool:
    """Whether it is that of surviving, or of dying, between two ages, however it is written."""
    ages = {exact(part.age) for part in walk(question.term) if isinstance(part, terms.Lives)}
    if len(ages) != 2 or None in ages:
        return False
    first, last = (
        terms.Lives(terms.Life(), terms.term(age or 0)) for age in sorted(ages, key=lambda age: age or 0)
    )
    chances = last / first, 1 - last / first
    return any(prover(Setting()).prove(compare(question.term, "=", one), patient=False) for one in chances)


def _is_on_plain_lives(symbol: tree.Symbol, question: Question) -> bool:
    """With figures for its scripts, one model for its lives, and no order of deaths."""
    basis, scripts = question.basis, list(tree.walk(symbol))[1:]
    if basis.causes or basis.extension(Woolhouse) or basis.extension(VaryingInterest):
        return False
    kinds = {type(part) for part in scripts}
    has_one_life = isinstance(symbol.sub, tree.Joint) and len(symbol.sub.parts) == 2 and tree.Angle in kinds
    return (
        {part for part in walk(question.term) if isinstance(part, terms.Life)} == {terms.Life()}
        and all(part.name in ("x", "y") for part in scripts if isinstance(part, tree.Symbol))
        and tree.Reversion not in kinds
        and (tree.Ranked not in kinds or has_one_life)
    )


def _moves_the_force(question: Question, name: str) -> bool:
    """Whether the force is proved to move one way with the letter, from the youngest age that counts."""
    setting = without_interpolation(question.basis.setting)
    ends = tuple(end for law in question.basis.laws for one in law.pieces for end in (one.lower, one.upper))
    if not ends or letters(tuple(map(setting.unfold, ends))):
        return False
    starts = (part.lives for part in walk(question.term) if isinstance(part, terms.Alive))
    ages = [exact(start.age, setting) or 0 for start in starts if isinstance(start, terms.Lives)]
    later: tuple[Fact, ...] = (*setting.ranges, Fact(compare(_AGE, ">=", math.floor(min(ages, default=0)))))
    later += tuple(
        Fact(compare(_AGE, "<", setting.unfold(law.end))) for law in question.basis.laws if law.closed
    )
    force = prover(replace(setting, ranges=later)).value(terms.Force(terms.Life(), _AGE))
    if not force or not force.determined or not letters(force.term) <= {name, _AGE.name}:
        return False
    if any(
        isinstance(part, terms.Cases) and name in letters(tuple(test for test, _ in part.branches))
        for part in walk(force.term)
    ):
        return False
    moving = terms.fresh(name)
    slope = terms.Derivative(moving, Var(name), terms.substitute(force.term, {name: moving}))
    plain = prover(Setting(ranges=later))
    return any(plain.prove(compare(slope, sign, 0), patient=False) for sign in (">=", "<="))
