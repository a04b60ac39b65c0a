"""The value of what is asked, by the way that suits its model."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from symlife.derivation.quantities import work_out
from symlife.derivation.quantity import DIGITS_KEPT
from symlife.refuter.enclosure import approximate, exact
from symlife.solving import states
from symlife.solving.question import Question
from symlife.solving.table_end import summed_to_the_end
from symlife.solving.working.figures import Figure
from symlife.tables import LifeTable
from symlife.terms import Alive, Life, Lives, compare, letters, term, walk
from symlife.terms.setting import Setting


def figure_of(question: Question) -> Figure | None:
    """The value, if it is in no letters but those that the answer may be left in."""
    if states.about_states(question):
        return states.figure(question)
    basis = question.basis
    if basis.laws or basis.statistics:
        found = work_out(question.find.node, question.givens, question.table)
        figure = Figure.of_quantity(found) if found else None
    elif (value := question.value) is None:
        figure = _from_the_table(question)
    else:
        figure = Figure.of(value.term, basis.setting, value.closed) if value.determined else None
    return None if figure is None or letters(figure.term) & question.sought_letters else figure


def _from_the_table(question: Question) -> Figure | None:
    setting = for_enclosures(question)
    if not setting.table or letters(setting.unfold(question.term)) or _needs_the_dead(question):
        return None
    number = approximate(question.term, setting, digits=DIGITS_KEPT)
    return Figure(question.term, None, number, False) if isinstance(number, Fraction) else None


def for_enclosures(question: Question) -> Setting:
    """An enclosure knows of no datum, so one that ends the table has to be put into it."""
    setting, table = question.basis.setting, question.table
    if table is setting.table and type(table) is LifeTable and not table.decrements:
        end = table.last_age + 1
        if any(fact.condition == compare(Lives(Life(), term(end)), "=", 0) for fact in setting.facts):
            return replace(setting, table=replace(table, ultimate={**table.ultimate, end: Fraction(0)}))
    return setting


def _needs_the_dead(question: Question) -> bool:
    """Whether it conditions on an age at which no one is left. An enclosure takes 0/0 as 0 there."""
    counts = (part.lives for part in walk(question.term) if isinstance(part, Alive))
    return any(not letters(lives) and exact(lives, question.basis.setting) == 0 for lives in counts)


def to_the_end(question: Question) -> Figure | None:
    """The value, with sums stopped at the end of a table that has almost no one left."""
    closed = summed_to_the_end(question)
    return figure_of(closed[0] if closed else question)


def number_of(question: Question) -> Fraction | None:
    figure = to_the_end(question)
    return figure.number if figure else None
