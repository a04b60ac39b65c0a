"""A basis: what a list of givens assumes, and what formulas mean under it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import combinations

from symlife import allowance
from symlife.errors import Meaningless, Unreadable
from symlife.notation import tree
from symlife.notation.tree import Node
from symlife.prover import Prover
from symlife.terms import Compare, Condition, Term, letters
from symlife.terms.setting import Setting, Tabulated
from symlife.theory.givens.extensions import Extension
from symlife.theory.givens.knowledge import Knowledge
from symlife.theory.givens.stated import StatedGivens
from symlife.theory.givens.statements import Given, Kind, Statement, read_given
from symlife.theory.givens.values import ANY_SIGN, FRACTION
from symlife.theory.givens.variables import about_the_model, script_letters
from symlife.theory.glossary import describe
from symlife.theory.models.laws import Law
from symlife.theory.reading.context import E, Statistic
from symlife.theory.reading.letters import AGES, COUNTS, DURATIONS
from symlife.theory.reading.survey import bare_name, formula_letters, free_letters, parts_of

_STATEMENTS = (tree.Chain, tree.All, tree.Either, tree.Whole, tree.Assumption)


class Basis:
    """The givens, and the formulas that they are `about`. Nothing that is asked of a basis changes it.

    Those formulas say how many decrements there are, and `setting` holds the conditions that they need.
    Any other formula can be read too, and `including` gives the basis that holds its conditions as well.
    """

    def __init__(
        self, givens: Iterable[Given | str] = (), about: Iterable[Node] = (), table: Tabulated | None = None
    ) -> None:
        self.givens, self.about, self.table = tuple(map(read_given, givens)), tuple(about), table
        self._stated = StatedGivens(self.givens, self.about, table)
        self._of_the_givens = _read(self._stated)

    def including(self, *nodes: Node) -> Basis:
        return Basis(self.givens, (*self.about, *nodes), self.table)

    @cached_property
    def _meanings(self) -> tuple[Knowledge, dict[Node, Term | Condition]]:
        known, found = self._of_the_givens.copy(), dict[Node, Term | Condition]()
        for node in self.about:
            with suppress(Meaningless, Unreadable):  # it is raised again for whoever asks for that formula
                trial = known.copy() if self.about[1:] else known
                found[node] = trial.condition(node) if isinstance(node, _STATEMENTS) else trial.term(node)
                known = trial
        return (known if found else self._of_the_givens), found

    def term(self, node: Node) -> Term:
        known, found = self._meanings
        return meaning if isinstance(meaning := found.get(node), Term) else known.copy().term(node)

    def condition(self, node: Node) -> Condition:
        known, found = self._meanings
        return meaning if isinstance(meaning := found.get(node), Condition) else known.copy().condition(node)

    @cached_property
    def setting(self) -> Setting:
        return self._meanings[0].setting()

    @property
    def readings(self) -> tuple[str, ...]:
        return self._meanings[0].readings

    @property
    def statistics(self) -> list[Statistic]:
        return list(self._meanings[0].context.statistics)

    @property
    def written(self) -> set[str]:
        """The letters that stand free in the givens, or in the formulas that the basis is about."""
        return set(self._stated.written)

    @property
    def statements(self) -> list[Statement]:
        """The formulas that the givens come to, less those that an extension reads."""
        return list(self._stated.statements)

    @property
    def extensions(self) -> tuple[Extension, ...]:
        return self._stated.context.extensions

    @property
    def causes(self) -> Term | None:
        """The number of decrements, if there are any."""
        return self._stated.causes.count

    @property
    def fractional(self) -> str:
        return self._stated.assumed.fractional

    @property
    def interest_letter(self) -> str:
        return self._stated.interest_letter

    @property
    def select_period(self) -> Term | None:
        return self._of_the_givens.select_period

    @property
    def laws(self) -> tuple[Law, ...]:
        return tuple(self._of_the_givens.model.laws)

    def extension(self, kind: type[E]) -> E | None:
        return self._stated.context.extension(kind)

    def describe(self, node: Node) -> str:
        """What a symbol stands for under these givens, in words."""
        extensions = self._stated.context.extensions
        return next(filter(None, (one.describe(node) for one in extensions)), describe(node))


@allowance.remembered(256)
def _read(stated: StatedGivens) -> Knowledge:
    """The letters have their standing readings, unless the givens fit a model only where some do not."""
    usual = Knowledge(stated)
    constants = _fitted_constants(usual)
    choices: list[tuple[tuple[str, str], ...]] = [
        tuple((name, sign) for name in names)
        for sign, count in (("<", 1), ("<", 2), ("=", 1))
        for names in combinations(constants, count)
        if sign == "<" or constants[1:]  # a law whose one constant is 0 is no model
    ]
    doubtful = list(_doubtful_readings(stated))
    if not (choices or doubtful) or not _clashes(usual):
        return usual
    choices += ((choice,) for choice in doubtful if _is_at_fault(choice[0], stated, usual))
    return next((known for signs in choices if not _clashes(known := Knowledge(stated, signs))), usual)


def _doubtful_readings(stated: StatedGivens) -> Iterator[tuple[str, str]]:
    """The standing readings of the letters that some equation or inequality is to be solved for."""
    known, solved, outside = stated.context.letters, set[str](), set[str]()
    for one in stated.statements:
        is_a_figure = one.kind == Kind.VALUE and not any(
            isinstance(part, tree.Function | tree.Symbol)
            for part in parts_of(one.equation[1] if one.equation else one.node)
        )
        if not (one.variables or is_a_figure or isinstance(one.node, tree.Whole)):
            outside |= formula_letters(one.node)
            solved |= free_letters(one.node) & COUNTS
    declared = {bare_name(one.node.letter) for one in stated.statements if isinstance(one.node, tree.Whole)}
    in_scripts = set[str]().union(*(script_letters(one.node) for one in stated.statements))
    whole = (solved | outside) & known.whole - declared - {"x"}
    yield from ((name, FRACTION) for name in sorted(whole))
    signed = outside & {*AGES, *DURATIONS, stated.interest_letter} & (known.nonnegative | known.positive)
    yield from ((name, ANY_SIGN) for name in sorted(signed - in_scripts, reverse=True))


def _is_at_fault(name: str, stated: StatedGivens, usual: Knowledge) -> bool:
    """Whether the givens still clash without the data in which the letter is not solved for."""
    others = [
        one.given.text
        for one in stated.statements
        if one.kind in (Kind.FACT, Kind.PREMISE) and about_the_model(one.node)
        if name not in formula_letters(one.node) | (free_letters(one.node) & COUNTS)
    ]
    return not others or not Prover(usual.setting().without(others)).consistent


def _fitted_constants(known: Knowledge) -> list[str]:
    """The constants of the laws that data are to fix, and whose sign no given states."""
    signed = known.context.letters.positive
    constants = signed.intersection(name for law in known.model.laws for name in law.parameters)
    if not constants:
        return []
    setting = known.setting()
    if not any(fact.given and isinstance(fact.condition, Compare) for fact in setting.facts):
        return []
    stated = letters(tuple(fact.condition for fact in setting.ranges if fact.given))
    return sorted(constants & setting.unknowns - stated)


def _clashes(known: Knowledge) -> bool:
    return not Prover(known.setting()).consistent
