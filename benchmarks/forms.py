"""Closed forms for the classical laws, beside plain SymPy."""

from __future__ import annotations

import statistics
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import sympy
from sympy import exp, integrate, oo

import symlife
from benchmarks.timing import empty_caches, import_sympy, seconds
from symlife.allowance import OutOfWork, Timeout, interruptible, on_the_clock

SECONDS_FOR_SYMPY = 10

a, b, c, n, s, t, x = sympy.symbols("a b c n s t x", positive=True)


# Both are given the same law, as its force or as its survival function.
LAWS = {
    "constant force": {"force": a},
    "Lomax": {"survival": (b / (b + x)) ** (a + 2)},
    "cubic": {"survival": 8 / (x + 2) ** 3},
    "Erlang": {"survival": (1 + a * x) * exp(-a * x)},
    "mixture": {"survival": (exp(-a * x) + exp(-b * x)) / 2},
    "linear force": {"force": a + b * x},
    "Weibull": {"survival": exp(-((x / b) ** a))},
    "Gompertz": {"force": b * exp(c * x)},
    "Makeham": {"force": a + b * exp(c * x)},
    "Kannisto": {"force": a * exp(b * x) / (1 + a * exp(b * x))},
    "log-logistic": {"survival": 1 / (1 + (x / b) ** (a + 2))},
}

# Each quantity, and how it follows from the probability p of surviving t years.
QUANTITIES: dict[str, Callable[[Any], Any]] = {
    r"\mathring{e}_x": lambda p: integrate(p, (t, 0, oo)),
    r"\mathring{e}_{x:\overline{n}|}": lambda p: integrate(p, (t, 0, n)),
    "Var(T_x)": lambda p: integrate(2 * t * p, (t, 0, oo)) - integrate(p, (t, 0, oo)) ** 2,
}


def _ours(law: str, quantity: str) -> Any:
    return symlife.derive(given="x > 0", **LAWS[law])[quantity]


def _sympys(law: str, quantity: str) -> Any:
    """Simplified, as ours is."""
    if (force := LAWS[law].get("force")) is not None:
        chance = exp(-integrate(force.subs(x, x + s), (s, 0, t)))
    else:
        chance = LAWS[law]["survival"].subs(x, x + t) / LAWS[law]["survival"]
    return sympy.simplify(QUANTITIES[quantity](chance))


def _once(work: Callable[[], Any]) -> float | None:
    """With cold caches. None unless it finds a closed form."""
    found: list[Any] = []
    empty_caches()
    with suppress(OutOfWork, NotImplementedError), on_the_clock(Timeout(SECONDS_FOR_SYMPY)), interruptible():
        spent = seconds(lambda: found.append(work()))
        return None if found[0] is None or found[0].has(sympy.Integral, sympy.nan) else spent
    return None


def _timed(work: Callable[[], Any]) -> float | None:
    """The best of a few rounds, where the first is quick enough for noise to matter."""
    first = _once(work)
    if first is None or first > 1:
        return first
    return min(first, *(_once(work) or first for _ in range(2)))


def measure() -> list[tuple[str, str, str]]:
    problems = [(law, quantity) for law in LAWS for quantity in QUANTITIES]
    for method in _ours, _sympys:  # so that neither pays for its imports
        method(*problems[0])
    ours, theirs = (
        [_timed(partial(method, *problem)) for problem in problems] for method in (_ours, _sympys)
    )
    ratios = [peer / own for own, peer in zip(ours, theirs, strict=True) if own and peer]
    found, by_sympy = (sum(spent is not None for spent in row) for row in (ours, theirs))
    return [
        (f"Closed forms found, of {len(problems)}", f"{found} (SymPy: {by_sympy})", "all"),
        (
            "Closed forms that both find, median",
            f"{statistics.median(ratios):.1f} × faster than SymPy",
            "≥ 10 ×",
        ),
        (
            "The slowest closed form",
            f"{max(filter(None, ours)) / import_sympy():.1f} × import sympy",
            "≤ 5 ×",
        ),
    ]
