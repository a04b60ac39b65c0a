"""A 20-year premium with three states and Gompertz–Makeham intensities, beside mpmath's `odefun`."""

from __future__ import annotations

from typing import Any

import mpmath

import symlife
from benchmarks.timing import empty_caches, seconds

DIGITS = 20
LAWS = {  # a + b exp(cx)
    "01": ("0.002", "0.00008", "0.085"),
    "02": ("0.0006", "0.00003", "0.095"),
    "10": ("0.05", "1.2", "-0.04"),
    "12": ("0.01", "0.00009", "0.09"),
}
GIVENS = [
    *(rf"\mu_x^{{{pair}}} = {a} + {b} e^{{{c} x}}" for pair, (a, b, c) in LAWS.items()),
    r"\delta = 0.05",
    "20-year contract on (40)",
    "premium P in state 0",
    "annuity 18000 in state 1",
    "benefit 40000 on entering state 2",
]


def _by_odefun() -> str:
    """The probabilities are discounted as they go, and two more equations add up premiums and benefits."""
    with mpmath.workdps(DIGITS + 2):
        laws, delta = [list(map(mpmath.mpf, law)) for law in LAWS.values()], mpmath.mpf("0.05")

        def slopes(age: Any, values: list[Any]) -> list[Any]:
            falls, dies, recovers, succumbs = (a + b * mpmath.exp(c * age) for a, b, c in laws)
            well, sick = values[:2]
            return [
                sick * recovers - well * (falls + dies + delta),
                well * falls - sick * (recovers + succumbs + delta),
                well,
                18000 * sick + 40000 * (well * dies + sick * succumbs),
            ]

        *_, premiums, benefits = mpmath.odefun(slopes, 40, [1, 0, 0, 0])(60)
        return str(mpmath.nstr(benefits / premiums, DIGITS))


def measure() -> list[tuple[str, str, str]]:
    found: set[str | None] = set()
    ours, theirs = [], []
    for _ in range(3):
        empty_caches()
        ours.append(seconds(lambda: found.add(symlife.solve("P", given=GIVENS, digits=DIGITS).decimal)))
        theirs.append(seconds(lambda: found.add(_by_odefun())))
    assert len(found) == 1, found
    measured = f"{min(ours):.2f} s, or {min(ours) / min(theirs):.2f} of mpmath's odefun"
    return [("a 20-year premium with three states, to 20 digits", measured, "under 2 s, and under 1")]
