"""The allowance of counted work, so that a result is the same on every machine and under any load.

Our own loops call `spend`, and no single call into C is allowed to be long. An allowance is stated in
seconds of work: `UNITS_A_SECOND` units each, which take about that long on a laptop. The clock is only a
last resort, set by a `Timeout`. It needs no signal and no process, so it holds in threads and notebooks.
"""

from __future__ import annotations

import math
import sys
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import lru_cache, wraps
from time import monotonic
from typing import Any, ParamSpec, TypeVar

UNITS_A_SECOND = 50_000
_BETWEEN_LOOKS = 32  # units, from one look at the clock to the next

P = ParamSpec("P")
T = TypeVar("T")


class Timeout(float):
    """Seconds of work, with a hard limit by the clock. Any share of it is a plain number: work alone."""

    clock: float

    def __new__(cls, seconds: float, clock: float | None = None) -> Timeout:
        timeout = super().__new__(cls, seconds)
        timeout.clock = seconds if clock is None else clock
        return timeout


DEFAULT_TIMEOUT = Timeout(10, clock=60)


class OutOfWork(BaseException):
    """The allowance is spent. It is no `Exception`, so that a library's `except` cannot swallow it."""

    def reason(self, timeout: float) -> str:
        return f"not finished within the allowance of work for a time limit of {timeout:g} s"


class StoppedByClock(OutOfWork):
    """Raised from the block that set the deadline. What it ends depends on the machine: never store it."""

    def reason(self, timeout: float) -> str:
        return f"stopped by the clock, at the time limit of {getattr(timeout, 'clock', timeout):g} s"


class Cancelled(BaseException):
    """Nobody wants the result any more."""


class _PastDeadline(BaseException):
    """No `OutOfWork`, so that no inner block takes it for the end of its own share and goes on."""


@dataclass(slots=True)
class _Meter:
    spent: int = 0
    limit: float = math.inf
    next_look: int = 0
    deadline: float = math.inf
    mishaps: int = 0
    is_stale: Callable[[], bool] | None = None
    paid: dict[Hashable, Any] = field(default_factory=dict)  # what the innermost block has recalled


_meter: ContextVar[_Meter | None] = ContextVar("meter", default=None)
_memories: list[Callable[[], None]] = []


def spend(units: int = 1) -> None:
    if (meter := _meter.get()) is None:
        return
    meter.spent += units
    if meter.spent >= meter.next_look:
        if meter.is_stale and meter.is_stale():
            raise Cancelled
        if monotonic() > meter.deadline:
            raise _PastDeadline
        meter.next_look = meter.spent + _BETWEEN_LOOKS
    if meter.spent > meter.limit:
        # Where the work stops must not depend on whether it was done anew or charged from memory.
        meter.spent = max(meter.spent - units, math.floor(meter.limit) + 1)
        raise OutOfWork


def charge(units: int) -> None:
    """Count work that was finished earlier, which may have gone past the allowance as `afresh` lets it."""
    if meter := _meter.get():
        meter.spent += units


def spent() -> int:
    """The units spent so far. Only differences mean anything."""
    meter = _meter.get()
    return meter.spent if meter else 0


def remaining() -> float:
    """The seconds of work that are left."""
    meter = _meter.get()
    return (meter.limit - meter.spent) / UNITS_A_SECOND if meter else math.inf


def clock_left() -> float:
    """The seconds until the clock stops the work, for a call into C that can be told so."""
    meter = _meter.get()
    return meter.deadline - monotonic() if meter else math.inf


def look_at_clock() -> None:
    """Stop now if the deadline has passed, as after a call into C that was told of it."""
    if clock_left() < 0:
        raise _PastDeadline


@contextmanager
def _metered() -> Iterator[_Meter]:
    meter = _meter.get() or _Meter()
    token, paid, meter.paid = _meter.set(meter), meter.paid, {}
    try:
        yield meter
    finally:
        meter.paid = paid
        _meter.reset(token)


@contextmanager
def _limited(seconds: float, choose: Callable[[float, float], float]) -> Iterator[None]:
    with _metered() as meter, on_the_clock(seconds):
        outer = meter.limit
        units = seconds * UNITS_A_SECOND
        meter.limit = choose(outer, meter.spent + (round(units) if math.isfinite(units) else units))
        try:
            yield
        finally:
            meter.limit = outer


def allowed(seconds: float) -> AbstractContextManager[None]:
    """Limit the block to `seconds` of work, or to what is left of an enclosing allowance."""
    return _limited(seconds, min)


def afresh(seconds: float) -> AbstractContextManager[None]:
    """Allow at least `seconds`, even past an enclosing allowance, to write up what was found."""
    return _limited(seconds, max)


@contextmanager
def on_the_clock(timeout: float) -> Iterator[None]:
    """Hold the block to the hard limit of a `Timeout`, and leave its allowance as it is."""
    if not isinstance(timeout, Timeout):
        yield
        return
    with _metered() as meter:
        outer = meter.deadline
        meter.deadline, meter.next_look = min(outer, monotonic() + timeout.clock), 0
        try:
            yield
        except _PastDeadline:
            if meter.deadline == outer:
                raise
            meter.mishaps += 1
            raise StoppedByClock from None
        finally:
            meter.deadline = outer


@contextmanager
def cancellable(is_stale: Callable[[], bool]) -> Iterator[None]:
    """Raise `Cancelled` in the block soon after `is_stale` says so."""
    with _metered() as meter:
        outer, meter.is_stale = meter.is_stale, is_stale
        try:
            yield
        finally:
            meter.is_stale = outer


@dataclass(slots=True)
class Cost:
    """What a block took. It is filled in when the block ends."""

    units: int = 0
    spoilt: bool = False  # the clock or a fault stopped some of the work, so its result may not be stored


def spoil() -> None:
    """Keep the result of the work in hand out of every cache."""
    if meter := _meter.get():
        meter.mishaps += 1


@contextmanager
def counted() -> Iterator[Cost]:
    with _metered() as meter:
        cost, spent, stops = Cost(), meter.spent, meter.mishaps
        try:
            yield cost
        finally:
            cost.units, cost.spoilt = meter.spent - spent, meter.mishaps > stops


def remembered(most: int) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """`lru_cache` for a function that spends, such that history changes nothing.

    Each block of an allowance pays once for a result, what it first cost. The function's arguments must
    settle its result.
    """

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @lru_cache(maxsize=most)
        def slot(*_: Hashable) -> list[tuple[T, int]]:
            return []

        @wraps(function)
        def recall(*args: Any) -> T:
            if (known := slot(*args)) and not known[0][1]:
                return known[0][0]
            meter, key = _meter.get(), (function, args)
            paid: dict[Hashable, T] = meter.paid if meter else {}
            if key in paid:
                return paid[key]
            if known:
                spend(known[0][1])
            else:
                with counted() as cost:
                    result = function(*args)  # type: ignore[call-arg]
                if cost.units:
                    spend(0)  # in case it caught the end of our allowance, and so gave up early
                if cost.spoilt:
                    return result
                known.append((result, cost.units))
            if known[0][1]:
                paid[key] = known[0][0]
            return known[0][0]

        recall.cache_clear = slot.cache_clear  # type: ignore[attr-defined]
        _memories.append(slot.cache_clear)
        return recall  # type: ignore[return-value]

    return decorate


def forget() -> None:
    """Drop all that is `remembered`, which changes no result."""
    for clear in _memories:
        clear()


@contextmanager
def interruptible() -> Iterator[None]:
    """Let the clock stop code that never calls `spend`, such as SymPy's. A browser has no thread for it."""
    look_at_clock()
    if clock_left() > threading.TIMEOUT_MAX or sys.platform == "emscripten":
        yield
        return
    import ctypes

    thread, lock, running = ctypes.c_ulong(threading.get_ident()), threading.Lock(), True

    def interrupt() -> None:
        with lock:
            if running:
                ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(_PastDeadline))

    timer = threading.Timer(clock_left(), interrupt)
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        with lock:
            running = False
        timer.cancel()
