"""A claim with its givens, as plain data."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from symlife.allowance import remembered
from symlife.checking import cache
from symlife.records import record

if TYPE_CHECKING:
    from symlife.notation.tree import Node
    from symlife.terms.setting import Tabulated
    from symlife.theory.givens.statements import Given


@record
class Asked:
    claim: Node
    givens: tuple[Given, ...]
    table: Tabulated | None = None
    supposed: Given | None = None

    @property
    def key(self) -> tuple[Any, ...]:
        """What settles the answer: the table's contents count, and the places of the givens do not."""
        givens = tuple(map(_digest, self.givens))
        return self.claim, givens, table_key(self.table), self.supposed and _digest(self.supposed)


def table_key(table: Any) -> tuple[str, str] | None:
    """Its name counts too, since reports quote it."""
    return table and (table.name, table.digest)


@remembered(4096)
def _digest(given: Given) -> str:
    return cache.digest(replace(given, place=None))
