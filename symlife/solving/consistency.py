"""What the prover cannot learn it leaves out, so it may miss a clash. These look at every datum."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from symlife.checking.questions import prover
from symlife.checking.statistics import without_statistic
from symlife.errors import Meaningless
from symlife.notation import tree
from symlife.notation.tree import Node
from symlife.prover.toolkit import RELATIONS
from symlife.refuter.enclosure import exact, holds
from symlife.search.models import example
from symlife.search.models.shapes import BY_DEATHS
from symlife.search.models.states import proposer_for
from symlife.search.models.trials import trials
from symlife.solving import states
from symlife.solving.evaluation import number_of
from symlife.solving.question import Question
from symlife.solving.working.figures import value_of
from symlife.solving.working.quantities import leaves
from symlife.tables import LifeTable
from symlife.terms import (
    INFINITY,
    And,
    Compare,
    Condition,
    Integral,
    Life,
    Lives,
    Sum,
    compare,
    conjuncts,
    letters,
    term,
    walk,
)
from symlife.terms.digests import canonical
from symlife.terms.setting import Fact, Setting

_APART = Fraction(1, 10**18)
_FEW_AGES = 12
_NOT_LINEAR = ("Var", "SD", "Cov", "V")


def clash(question: Question) -> tuple[str, ...] | None:
    """Givens that no model satisfies together."""
    if question.table:  # which is far quicker to add up than to reason about
        return next(_against_the_model(question), None) or _by_the_prover(question)
    return _by_the_prover(question) or next(_against_the_model(question), None)


def _by_the_prover(question: Question) -> tuple[str, ...] | None:
    """What defines a percentile that is only asked for is no given: at a jump it has no solution."""
    setting = question.basis.setting
    in_givens = letters(tuple(fact.condition for fact in setting.facts if fact.given))
    asked = [each for each in question.basis.statistics if each.letter not in in_givens]
    for statistic in asked:
        setting = without_statistic(statistic, setting)
    return (prover(setting) if asked else question.prover).clash()


def _against_the_model(question: Question) -> Iterator[tuple[str, ...]]:
    """Each datum in figures that fails where the laws and the table give its sides values of their own."""
    basis = question.basis
    if not (basis.laws or question.table or states.about_states(question)):
        return
    located, setting = {statistic.letter for statistic in basis.statistics} | {"x", "y"}, basis.setting
    # One that is true as it stands may be part of the model, as a table's radix is.
    concrete = {
        one.given
        for one in _data(question)
        if letters(setting.unfold(one.condition)) <= located and not holds(one.condition, setting)
    }
    model = question.counting_decrements().without(concrete)
    for one in question.statements:
        is_tested = (
            one.given.text in concrete and not one.variables and _means_the_same(one.node, question, model)
        )
        if is_tested and agrees(one.node, model) is False:
            yield (*(given.text for given in question.assumptions), one.given.text)


def _means_the_same(datum: Node, question: Question, model: Question) -> bool:
    """A datum may be what makes a second model of (y), or a further decrement."""
    with suppress(Meaningless):
        with_it, without_it = (each.basis.including(datum) for each in (question, model))
        kinds = [
            [(part.kind, part.givens) for part in each.setting.definitions] for each in (with_it, without_it)
        ]
        return kinds[0] == kinds[1] and canonical(with_it.condition(datum)) == canonical(
            without_it.condition(datum)
        )
    return False


def agrees(datum: Node, model: Question) -> bool | None:
    """Whether it holds to 18 digits. None unless the model gives each side a value."""
    if not isinstance(datum, tree.Chain):
        return None
    with suppress(Meaningless):
        numbers = (
            number_of(model.asking(side)) if any(leaves(side)) else value_of(side) for side in datum.sides
        )
        sides = [number for number in numbers if number is not None]
        if len(sides) == len(datum.sides):
            found = set(map(_related, sides, (relation.sign for relation in datum.relations), sides[1:]))
            return False if False in found else None if None in found else True
    return None


def _related(left: Fraction, sign: str, right: Fraction) -> bool | None:
    is_close = abs(left - right) <= abs(left) * _APART
    if sign not in RELATIONS or (is_close and left != right and sign != "="):
        return None
    return (0 if is_close else 1 if left > right else -1) in RELATIONS[sign]


def lacks_a_model(question: Question) -> bool:
    """Figures for means and present values bound each other in more ways than the prover knows.

    Those for one life at a known rate are linear in its deaths, so the search fits any that can be fitted.
    """
    basis, data = question.basis, _data(question)
    if basis.laws or basis.causes or basis.statistics or states.about_states(question):
        return False
    conditions = basis.setting.unfold(And(tuple(fact.condition for fact in data)))
    if (
        not (setting := _with_its_table_as_data(question, conditions))
        or len(setting.facts) < 2
        or letters(conditions) - {"x"}
        or not any(isinstance(part, Sum | Integral) for part in walk(conditions))
    ):
        return False
    parts = [part for given in question.data for part in tree.walk(given.node)]
    if any(getattr(part, "name", "") in _NOT_LINEAR or _is_of_two_lives(part) for part in parts):
        return False
    proposer = proposer_for(setting, ())
    by_deaths = (trial for trial in trials(proposer.survey, 1) if trial[0] == BY_DEATHS)
    return not any(proposer.models(by_deaths)) and not example(setting)


def _with_its_table_as_data(question: Question, conditions: Condition) -> Setting | None:
    """None unless the data say more than a table does, of which a few ages are in play."""
    setting, table = question.basis.setting, question.basis.setting.table
    if table is None:
        return setting
    if type(table) is not LifeTable or table.select_period:
        return None
    within_years = not question.basis.fractional and Integral in map(type, walk(conditions))
    if not within_years and (table.closed or INFINITY not in walk(conditions)):
        return None
    spoken_of = [exact(part.age) for part in walk(conditions) if isinstance(part, Lives)]
    youngest = min((age for age in spoken_of if age is not None), default=0)
    rows = {age: count for age, count in table.ultimate.items() if age + 1 > youngest}
    facts = (Fact(compare(Lives(Life(), term(age)), "=", count), table.name) for age, count in rows.items())
    return replace(setting, table=None, facts=(*setting.facts, *facts)) if len(rows) <= _FEW_AGES else None


def _is_of_two_lives(node: Node) -> bool:
    has_a_term = any(isinstance(part, tree.Angle) for part in tree.walk(node))
    return (
        isinstance(node, tree.Joint | tree.Last | tree.Reversion)
        and len(list(tree.children(node))) > 1 + has_a_term
    )


def _data(question: Question) -> list[Fact]:
    facts = question.basis.setting.facts
    return [
        fact
        for fact in facts
        if fact.given and any(isinstance(part, Compare) for part in conjuncts(fact.condition))
    ]
