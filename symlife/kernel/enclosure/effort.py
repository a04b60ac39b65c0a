"""A limit on work that is counted and not timed, so that a search ends alike on every machine."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from symlife.deadline import tick


class Unknown(Exception):
    """These methods cannot tell."""


@dataclass
class Allowance:
    """A unit is about one operation on forms."""

    most: float
    spent: int = 0


_allowance: ContextVar[Allowance | None] = ContextVar("allowance", default=None)


@contextmanager
def allowing(most: float = math.inf) -> Iterator[Allowance]:
    token = _allowance.set(allowance := Allowance(most))
    try:
        yield allowance
    finally:
        _allowance.reset(token)


def spend(units: int = 1) -> None:
    tick()
    if allowance := _allowance.get():
        allowance.spent += units
        if allowance.spent > allowance.most:
            raise Unknown("too much work")
