"""A value that runs for life is summed to the end of a table that stops with almost no one left."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from symlife import terms
from symlife.notation import build
from symlife.notation.tree import Symbol
from symlife.refuter.enclosure import exact
from symlife.terms.setting import Setting
from symlife.theory.givens.statements import Given, read_given
from symlife.theory.models.tables import by_label

_NEGLIGIBLE = Fraction(1, 10_000)  # of the lives at the starting age


class TableEnd(NamedTuple):
    given: Given  # that no one outlives the table by a year
    last_age: int
    oldest: int  # of the ages from which a value runs for life
    share: Fraction  # of the lives of that age who reach the last


def table_ends(setting: Setting, subject: terms.Syntax) -> list[TableEnd]:
    """Those of the tables on which the subject or a datum runs for life, the least negligible first."""
    tables = {label: table for label, table in by_label(setting.table).items() if not table.closed}
    oldest: dict[str, int] = {}
    for lives in _starts(setting, subject) if tables else ():
        label = lives.life.name if lives.life.name in by_label(setting.table) else ""
        if label in tables and (age := exact(lives.age)) is not None:
            oldest[label] = max(oldest.get(label, 0), math.ceil(age))
    ends = []
    for label, start in sorted(oldest.items()):
        last = tables[label].last_age
        alive, left = tables[label].survivors(start), tables[label].survivors(last)
        if alive and left and left < alive * _NEGLIGIBLE:
            primes = label.count("'")
            none_left = Symbol("l", build.number(last + 1), label="" if primes else label, primes=primes)
            ends.append(
                TableEnd(read_given(build.equation(none_left, build.ZERO)), last, start, left / alive)
            )
    return sorted(ends, key=lambda end: -end.share)


def _starts(setting: Setting, subject: terms.Syntax) -> Iterator[terms.Lives]:
    """The numbers of lives that sums and integrals to infinity are conditioned on, or else start from."""
    values = {value.letter: value.term for value in setting.values}
    for node in (subject, *(fact.condition for fact in setting.facts)):
        for total in terms.walk(terms.substitute(node, values)):
            if isinstance(total, terms.Sum | terms.Integral) and terms.INFINITY in terms.walk(total.upper):
                alive: list[terms.Term] = [
                    part for part in terms.walk(total) if isinstance(part, terms.Alive)
                ]
                first = terms.substitute(total.body, {total.variable.name: total.lower})
                for one in alive or [first]:
                    yield from (part for part in terms.walk(one) if isinstance(part, terms.Lives))
