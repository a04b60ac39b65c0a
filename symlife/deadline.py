"""The time limit. It needs no signal and no process, so it holds in threads and notebooks alike.

Our own loops call `tick`, and no single call into C is allowed to be long. Code that we do not
own (SymPy, mpmath) runs inside `interruptible`.
"""

from __future__ import annotations

import ctypes
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic

DEFAULT_TIMEOUT = 10.0

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


class OutOfTime(BaseException):
    """The limit has passed. It is no `Exception`, so that a library's `except` cannot swallow it."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Limit the block to `seconds`, or to what is left of an enclosing limit."""
    token = _deadline.set(min(_deadline.get(), monotonic() + seconds))
    try:
        yield
    finally:
        _deadline.reset(token)


@contextmanager
def afresh(seconds: float) -> Iterator[None]:
    """At least `seconds`, even past an enclosing limit, to write up what was found in time."""
    token = _deadline.set(max(_deadline.get(), monotonic() + seconds))
    try:
        yield
    finally:
        _deadline.reset(token)


def remaining() -> float:
    return _deadline.get() - monotonic()


def tick() -> None:
    if monotonic() > _deadline.get():
        raise OutOfTime


@contextmanager
def interruptible() -> Iterator[None]:
    """Raise `OutOfTime` inside Python code that never calls `tick`."""
    tick()
    if remaining() > threading.TIMEOUT_MAX:
        yield
        return
    thread, lock, running = ctypes.c_ulong(threading.get_ident()), threading.Lock(), True

    def interrupt() -> None:
        with lock:
            if running:
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(OutOfTime))

    timer = threading.Timer(remaining(), interrupt)
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        with lock:
            running = False
        timer.cancel()
