"""Processor times, which other work on the machine disturbs less than it does the clock."""

from __future__ import annotations

import functools
import gc
import resource
import subprocess
import sys
import time
from collections.abc import Callable


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def python_seconds(*arguments: str, rounds: int = 7) -> float:
    """For a new interpreter with these arguments, in the best round."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    times = []
    for _ in range(rounds):
        before = spent()
        subprocess.run([sys.executable, *arguments], capture_output=True, check=True)
        times.append(spent() - before)
    return min(times)


@functools.cache
def import_sympy() -> float:
    """The yardstick of most targets."""
    return python_seconds("-c", "import sympy")


def empty_caches() -> None:
    """SymPy's and ours alike."""
    for cache in gc.get_objects():
        if type(cache) is type(import_sympy) and cache is not import_sympy:
            cache.cache_clear()
    gc.collect()
