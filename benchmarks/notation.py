"""How fast formulas are read, beside latex2sympy2 on those that it can read too."""

from __future__ import annotations

import contextlib
from collections.abc import Callable

from benchmarks.timing import seconds
from symlife.errors import Unreadable
from symlife.notation import parse

ORDINARY = [
    r"A + Bc^x",
    r"\left(1 - \frac{x}{\omega}\right)^{\alpha}",
    r"\exp\left(-At - \frac{B}{\ln c} c^x (c^t - 1)\right)",
    r"\frac{a e^{bx}}{1 + a e^{bx}}",
    r"\int_0^n t e^{-\mu t} dt",
]
ACTUARIAL = [
    r"{}_{u|t}q_x = {}_up_x - {}_{u+t}p_x",
    r"\Ax*{\termxn} = \int_0^n v^t \px[t]{x} \mu_{x+t}\,dt",
    r"q_{[50]+1} = 0.004",
    r"5p50 * 10p55 = 0.54",
]


def _seconds(read: Callable[[str], object], texts: list[str], rounds: int) -> float:
    """The processor time for one text, in the best round."""

    def read_all() -> None:
        for text in texts:
            with contextlib.suppress(Unreadable):
                read(text)

    return min(seconds(read_all) for _ in range(rounds)) / len(texts)


def measure() -> list[tuple[str, str, str]]:
    rows = [
        ("reading an actuarial formula", f"{_seconds(parse, ACTUARIAL, 50) * 1e3:.2f} ms", "about 0.3 ms"),
        ("refusing 10,000 open braces", f"{_seconds(parse, ['{' * 10_000], 3):.3f} s", "under 1 s"),
    ]
    with contextlib.suppress(ImportError):
        from latex2sympy2 import latex2sympy

        ratio = _seconds(latex2sympy, ORDINARY, 5) / _seconds(parse, ORDINARY, 50)
        rows.append(("reading, against latex2sympy2", f"{ratio:.0f} times as fast", "faster"))
    return rows
