"""FLINT has one working precision for the whole process, which has to be left as it was found."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

_lock = threading.RLock()


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Threads take turns, or one would restore what another had only borrowed."""
    with _lock:
        found = ctx.prec
        try:
            ctx.prec = bits
            yield
        finally:
            ctx.prec = found
