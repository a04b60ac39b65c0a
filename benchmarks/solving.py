"""A query on a table beside `import sympy`, and how the time grows with the number of givens."""

from __future__ import annotations

from collections.abc import Callable

import symlife
from benchmarks.timing import empty_caches, import_sympy, seconds

TABLE = symlife.LifeTable.from_rates({x: f"{min(0.0002 * 1.075**x, 1):.6f}" for x in range(119)} | {119: "1"})
QUERIES = {
    "a probability": ("{}_{25}p_{40}", []),
    "a probability under UDD": ("{}_{2.25}q_{85.5}", ["UDD"]),
    "a whole life annuity": (r"\ddot{a}_{40}", ["i = 0.05"]),
}


def _best(work: Callable[[], object]) -> float:
    """With nothing remembered from the round before."""
    times = []
    for _ in range(5):
        empty_caches()
        times.append(seconds(work))
    return min(times)


def _query(find: str, given: list[str], table: symlife.LifeTable | None = None) -> Callable[[], object]:
    def work() -> object:
        answer = symlife.solve(find, given=given, table=table)
        assert answer.status == "solved"
        return answer.decimal

    return work


def _chain(years: int) -> Callable[[], object]:
    """Every given is needed."""
    return _query(f"{{}}_{{{years}}}p_0", [f"q_{{{x}}} = {0.001 + x / 10**5:.5f}" for x in range(years)])


def measure() -> list[tuple[str, str, str]]:
    rows = [
        (
            f"{name} on a table of 120 ages",
            f"{_best(_query(find, given, TABLE)) / import_sympy():.3f} of import sympy",
            "under 0.1",
        )
        for name, (find, given) in QUERIES.items()
    ]
    growth = _best(_chain(100)) / _best(_chain(10))
    return [*rows, ("solving from 100 givens, against 10", f"{growth:.1f} times as long", "at most 12")]
