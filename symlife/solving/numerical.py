"""Constants that have no exact form worth working with. A root is found within proved bounds."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from symlife import terms
from symlife.derivation.working import significant
from symlife.errors import Inconsistent, Meaningless
from symlife.notation import build
from symlife.notation.tree import Node, Symbol
from symlife.prover.one_variable.pieces import pieces
from symlife.prover.one_variable.sign_charts import crossings
from symlife.prover.toolkit import INFINITE, Scope, Split, Stuck, Undefined, number
from symlife.search.roots import crossing
from symlife.solving import consistency
from symlife.solving.monotonic import moves_one_way
from symlife.solving.question import INTEREST, Question
from symlife.solving.working.figures import Figure
from symlife.solving.working.quantities import leaves
from symlife.terms import Num, Term, Var, compare
from symlife.theory.givens.statements import Given, Statement, read_given
from symlife.theory.spelling import letter

FULL_DIGITS = 27
_MOST_DATA = 6
_LONGEST_CONSTANT = 40  # characters of LaTeX
_STAND_IN = "z"


@dataclass(frozen=True)
class Constants:
    """Numbers for the unknown letters, which can take the place of the data that fix them."""

    values: dict[str, Fraction]
    data: tuple[Statement, ...]
    rest: Question  # without those data
    numerical: bool = True  # or else they have exact forms, but long ones
    stands_for: Node | None = None  # the quantity that the letter was brought in for

    @property
    def in_letters(self) -> Question:
        """With a bound under each letter, so that a formula needs no case for c = 1 or for a small ω."""
        bounds = (
            _above(name, Fraction(math.ceil(value) - 1)) for name, value in self.values.items() if value > 1
        )
        return self.rest.giving((*self.rest.givens, *bounds))

    def question(self, digits: int = FULL_DIGITS) -> Question:
        taken = (build.equation(letter(name), significant(self.values[name], digits)) for name in self.values)
        return self.rest.giving((*self.rest.givens, *map(read_given, taken)))


def unwieldy_constants(question: Question) -> Constants | None:
    """The constants of a law, where their exact forms would swamp the working."""
    setting, data = question.basis.setting, _data(question)
    figures = {name: Figure.of(value.term, setting) for name, value in question.solved_letters.items()}
    values = {name: figure.number for name, figure in figures.items() if figure.number is not None}
    if (
        not question.basis.laws
        or len(values) != len(data)
        or list(map(letter, values)) == [question.find.node]
    ):
        return None
    if all(figure.exact(_LONGEST_CONSTANT) for figure in figures.values()):
        return None
    return Constants(values, tuple(data), question.without(each.given.text for each in data), numerical=False)


def only_root(question: Question) -> Constants | None:
    """Where the other givens turn a datum into an equation in one letter, which has just one root."""
    if not question.basis.setting.unknowns:
        return _through_a_stand_in(question)
    data = _data(question)
    data.sort(key=lambda statement: not terms.letters(question.asking(sides(statement)[0]).term) & INTEREST)
    return _first_settled(question, data, None)


def leaves_an_equation(question: Question) -> bool:
    """Whether a datum about a known model is in one letter, for which the prover has found no value."""
    unknowns = (_unknowns(question, one) for one in _data(question))
    return any(len(names) == 1 and not names <= question.solved_letters.keys() for names in unknowns)


def sides(statement: Statement) -> tuple[Node, Node]:
    assert statement.equation
    return statement.equation


def _data(question: Question) -> list[Statement]:
    data = [each for each in question.statements if each.given in question.data and each.equation]
    return [each for each in data if each.node == each.given.node] if len(data) <= _MOST_DATA else []


def _through_a_stand_in(question: Question) -> Constants | None:
    """A probability that cannot be made the subject of its equation is called z."""
    find, z = question.find.node, Symbol(_STAND_IN)
    is_a_probability = isinstance(find, Symbol) and find.name in ("p", "q") and find.sub
    if not is_a_probability or not question.basis.fractional or _STAND_IN in question.written_letters:
        return None
    if not all(_excluded(question, build.equation(find, end)) for end in (build.ZERO, build.ONE)):
        return None
    named = map(read_given, (build.equation(find, z), build.chain(build.ZERO, "<", z, "<", build.ONE)))
    found = _first_settled(
        question.giving((*question.givens, *named)).asking(z), _data(question), Fraction(1)
    )
    return found and replace(found, stands_for=find)


def _first_settled(question: Question, data: list[Statement], upper: Fraction | None) -> Constants | None:
    """Data in the same letter alone are set aside, and then have to hold at the root."""
    for statement in data:
        own = _unknowns(question, statement)
        further = [
            one for one in data if one != statement and len(own) == 1 and _unknowns(question, one) == own
        ]
        with suppress(Split, Stuck, Undefined, Meaningless):
            fewer = question.without(one.given.text for one in further)
            if (roots := _roots(fewer, statement, upper)) is None:
                continue
            verdicts = [{consistency.agrees(one.node, root.question()) for one in further} for root in roots]
            if any(None in each for each in verdicts):
                return None
            fitting = [root for root, each in zip(roots, verdicts, strict=True) if False not in each]
            if not fitting and upper is None:
                reason = "no one root meets all the equations" if roots else "the equation has no root"
                raise Inconsistent(reason, tuple(given.text for given in question.givens))
            return fitting[0] if len(fitting) == 1 else None
    return None


def _unknowns(question: Question, statement: Statement) -> frozenset[str]:
    """The letters of a datum about a known model."""
    setting = question.basis.setting
    own = tuple(fact.condition for fact in setting.facts if fact.given == statement.given.text)
    is_known = question.basis.laws or question.table
    return frozenset(terms.letters(setting.unfold(terms.And(own if is_known else ()))) - {"x", "y"})


def _roots(question: Question, statement: Statement, upper: Fraction | None) -> list[Constants] | None:
    rest, (left, right) = question.without([statement.given.text]), sides(statement)
    excess = rest.asking(build.plus(left, build.minus(right)))
    if not (value := excess.value) or not value.determined or len(terms.letters(value.term)) != 1:
        return None
    (name,) = terms.letters(value.term)
    if (lower := _lower_bound(excess, Var(name))) is None:
        if not _excluded(question, build.chain(letter(name), "<=", build.ZERO)):
            return None
        lower, rest = Fraction(0), rest.giving((*rest.givens, _above(name, Fraction(0))))
    elif not any(letter(name) in leaves(given.node) for given in rest.givens):
        rest = rest.giving((*rest.givens, _above(name, lower)))
    is_monotonic = not any(leaves(right)) and moves_one_way(rest.asking(left), name)
    only = crossing(value.term, name, lower, upper) if is_monotonic else None
    roots = [only] if only is not None else _crossings(value.term, name, lower, upper)
    found = (Constants({name: root}, (statement,), rest) for root in roots)
    return [root for root in found if not root.question().prover.clash()]


def _excluded(question: Question, statement: Node) -> bool:
    return bool(question.giving((*question.givens, read_given(statement))).prover.clash())


def _above(name: str, bound: Fraction) -> Given:
    return read_given(build.chain(letter(name), ">", build.decimal(bound)))


def _lower_bound(question: Question, unknown: Var) -> Fraction | None:
    ranges = (part for fact in question.basis.setting.ranges for part in terms.walk(fact.condition))
    bounds = sorted({part.value for part in ranges if isinstance(part, Num)}, reverse=True)
    return next((bound for bound in bounds if question.prover.prove(compare(unknown, ">", bound))), None)


def _crossings(function: Term, name: str, lower: Fraction, upper: Fraction | None) -> Iterator[Fraction]:
    """All the roots between the bounds. Raises `Stuck` unless the sign is proved everywhere else."""
    if isinstance(function, terms.Cases):  # where none of its cases applies, it has no root
        function = terms.Cases((*function.branches, (terms.TRUE, terms.ONE)))
    end = INFINITE if upper is None else number(upper)
    for piece in pieces(function, Var(name), number(lower), end, Scope()):
        if not piece.form:
            raise Stuck("it is 0 all along")
        found = crossings(piece.core)
        if any(one.before == one.after for one in found):
            raise Stuck("it may touch 0 without crossing")
        yield from (one.near for one in found)
