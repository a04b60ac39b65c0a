"""Life tables as models: one for each label, those of rated lives, and the years of an abridged one."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any

from symlife.errors import SymlifeError
from symlife.notation import tree
from symlife.notation.tree import Node
from symlife.refuter.enclosure import exact
from symlife.tables import LifeTable
from symlife.terms import ZERO, Force, Life, Lives, Syntax, Var, compare, term, walk
from symlife.terms.setting import Fact
from symlife.theory.models.laws import Law, LawPiece
from symlife.theory.reading.register import is_actuarial
from symlife.theory.reading.survey import free_letters, is_bare, parts_of, symbols


@dataclass(frozen=True, eq=False, repr=False)
class LabelledTables(LifeTable):
    """A table for each label. That of the empty label, if there is one, describes the unlabelled lives."""

    members: Mapping[str, LifeTable] = field(default_factory=dict)

    @classmethod
    def of(cls, members: Mapping[str, LifeTable]) -> LabelledTables:
        if not members or not all(isinstance(label, str) for label in members):
            raise SymlifeError("each table needs a label", hint='as in {"m": ..., "f": ...}')
        if len({(table.select_period, table.causes) for table in members.values()}) > 1 and any(
            table.causes for table in members.values()
        ):
            raise SymlifeError("the tables do not have the same decrements")
        first = members.get("") or next(iter(members.values()))
        own: dict[str, Any] = {name: getattr(first, name) for name in ("ultimate", "basis", "decrements")}
        named = [(f"{label}=" * bool(label), table) for label, table in members.items()]
        tables = cls(
            first.name if "" in members else " and ".join(dict.fromkeys(table.name for _, table in named)),
            select_period=max(table.select_period for table in members.values()),
            source=", ".join(label + table.source for label, table in named if table.source),
            members=dict(members),
            **own,
        )
        object.__setattr__(tables, "last_age", max(table.last_age for table in members.values()))
        return tables

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(self.members)

    @property
    def closed(self) -> bool:
        return all(table.closed for table in self.members.values())

    @cached_property
    def digest(self) -> str:
        return " ".join(f"{label}={table.digest}" for label, table in self.members.items())

    def lives(self, life: Life, age: int) -> Fraction | None:
        table = self.members.get(life.name)
        return table.lives(replace(life, name=""), age) if table else None

    def leavers(self, life: Life, age: int) -> Fraction | None:
        table = self.members.get(life.name)
        return table.leavers(replace(life, name=""), age) if table else None

    def survivors(self, age: int, selected: int | None = None) -> Fraction | None:
        return self.members[""].survivors(age, selected) if "" in self.members else None

    def rate(self, age: int, selected: int | None = None) -> Fraction | None:
        return self.members[""].rate(age, selected) if "" in self.members else None


def by_label(table: object) -> Mapping[str, LifeTable]:
    """The table of each label. A table that was given with none describes the unlabelled lives alone."""
    if isinstance(table, LabelledTables):
        return table.members
    return {"": table} if isinstance(table, LifeTable) else {}


def wanted_facts(table: LifeTable, nodes: list[Node]) -> list[str]:
    """Those of the table's facts that the formulas may reach. Each one more costs the prover dearly."""
    youngest, oldest, completely = table.last_age, 0, False
    for symbol in (symbol for symbol in symbols(*nodes) if is_actuarial(symbol) and not is_bare(symbol)):
        numbers = [part.value for part in parts_of(symbol) if isinstance(part, tree.Number)]
        ages = [part.value for part in parts_of(symbol.sub or symbol) if isinstance(part, tree.Number)]
        has_a_term = symbol.name in ("p", "q", "l", "d", "m", "L", "mu", "E") or any(
            isinstance(part, tree.Angle) for part in parts_of(symbol)
        )
        from_the_radix = not ages or symbol.name in ("l", "d", "L", "T", "D", "N", "C", "M")
        youngest = min(youngest, 0 if from_the_radix else math.floor(ages[0]))
        oldest = max(
            oldest, math.ceil(sum(numbers)) if has_a_term and not free_letters(symbol) else table.last_age
        )
        completely = completely or symbol.accent == "ring" or symbol.name == "T"
    return [
        text
        for age, text in table.facts.items()
        if (youngest <= age <= oldest if text.startswith("m") else completely)
    ]


def between_the_ages_in(table: LifeTable, said: tuple[Syntax, ...]) -> LifeTable:
    """The table from the youngest age that is spoken of to the oldest, if all of them are numbers."""
    ages = [exact(part.age) for node in said for part in walk(node) if isinstance(part, Lives | Force)]
    known = [age for age in ages if age is not None]
    if not known or len(known) < len(ages):
        return table
    first = math.floor(min(known))
    last = max(math.ceil(max(known)), first + 1)
    if any(isinstance(part, Force) for node in said for part in walk(node)):
        last += 1
    lives = {age: count for age, count in table.ultimate.items() if first <= age <= last}
    exits = {
        cause: {age: count for age, count in column.items() if first <= age < last}
        for cause, column in table.decrements.items()
    }
    return replace(table, ultimate=lives, decrements=exits) if len(lives) > 1 else table


def as_rates(table: LifeTable) -> Iterator[Fact]:
    """All that a table of rates says, with no radix."""
    for (age, start), (following, end) in pairwise(sorted(table.ultimate.items())):
        left, right = Lives(Life(), term(following)), Lives(Life(), term(age))
        yield Fact(compare(left, "=", term(end / start) * right if end else ZERO), table.name)


def constant_across_gaps(table: LifeTable) -> Law | None:
    """Under CFM, log ℓ is linear between the ages of an abridged table."""
    x = Var("x#table")
    ages = [age for age in sorted(table.ultimate) if table.ultimate[age]]
    pieces = tuple(
        LawPiece(
            term(a),
            term(b),
            table.ultimate[a] * term(table.ultimate[b] / table.ultimate[a]) ** ((x - a) / (b - a)),
        )
        for a, b in pairwise(ages)
    )
    return Law((table.name,), "l", Life(), x, ZERO, pieces) if table.gaps and pieces else None
