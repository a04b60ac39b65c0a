"""A limit on the effort for one model, past which its values are unknown and the next model is tried."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from symlife import allowance


class Unknown(Exception):
    """These methods cannot tell."""


@dataclass
class Effort:
    """A unit is about one operation on forms."""

    most: float
    start: int = 0
    spent: int = 0  # once its block has ended


_effort: ContextVar[Effort | None] = ContextVar("effort", default=None)


@contextmanager
def allowing(most: float = math.inf) -> Iterator[Effort]:
    with allowance.counted():
        token = _effort.set(effort := Effort(most, allowance.spent()))
        try:
            yield effort
        finally:
            effort.spent = allowance.spent() - effort.start
            _effort.reset(token)


def spend(units: int = 1) -> None:
    allowance.spend(units)
    if (effort := _effort.get()) and allowance.spent() - effort.start > effort.most:
        raise Unknown("too much work")
