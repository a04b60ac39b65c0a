"""A gross premium and its policy values at every anniversary, on a table of 110 ages."""

from __future__ import annotations

import symlife
from benchmarks.timing import empty_caches, import_sympy, seconds
from symlife.solving.contracts.schedule import policy_values

TABLE = symlife.LifeTable.from_rates({x: f"{min(0.0002 * 1.08**x, 1):.6f}" for x in range(109)} | {109: "1"})
GIVEN = [
    "whole life insurance of 100000 on (0)",
    "premiums for 40 years",
    "initial expenses 0.5 G + 200",
    "renewal expenses 0.05 G + 20",
    "claim expenses 100",
    "i = 0.05",
]


def _valuation() -> None:
    assert symlife.solve("G", GIVEN, TABLE).status == "solved"
    assert len(policy_values("{}_tV^g", GIVEN, TABLE)) == 110


def measure() -> list[tuple[str, str, str]]:
    times = []
    for _ in range(3):
        empty_caches()
        times.append(seconds(_valuation))
    measured = f"{min(times):.2f} s, {min(times) / import_sympy():.2f} of import sympy"
    return [("a gross premium and its policy values, on a table of 110 ages", measured, "under 1 s")]
