"""How fast claims are checked, beside SymPy on the same claims over an unknown function ℓ."""

from __future__ import annotations

import statistics
from functools import partial
from pathlib import Path

from sympy import Derivative, Function, Integral, Sum, exp, log, oo, simplify, symbols

import symlife
from benchmarks.timing import empty_caches, import_sympy, python_seconds, seconds

x, t, s, u = symbols("x t s u", nonnegative=True)
k, n = symbols("k n", integer=True, nonnegative=True)
delta = symbols("delta", positive=True)
lives = Function("l", positive=True)


def p(age, years):
    return lives(age + years) / lives(age)


def mu(age):
    return -Derivative(lives(u), u).subs(u, age) / lives(age)


def density(years):
    return p(x, years) * mu(x + years)


def dies_in(year):
    return p(x, year) - p(x, year + 1)


def complete(age, term=oo):
    return Integral(p(age, t), (t, 0, term))


def curtate(age, term=oo):
    return Sum(p(age, k), (k, 1, term))


def annuity_due(age):
    return Sum(exp(-delta * k) * p(age, k), (k, 0, oo))


CALCULUS = [
    (r"\frac{d}{dt}{}_tp_x = -{}_tp_x\,\mu_{x+t}", Derivative(p(x, t), t), -density(t)),
    (
        r"\frac{d}{dx}{}_tp_x = {}_tp_x (\mu_x - \mu_{x+t})",
        Derivative(p(x, t), x),
        p(x, t) * mu(x) - density(t),
    ),
    (r"\mu_{x+t} = -\frac{d}{dt}\ln {}_tp_x", mu(x + t), -Derivative(log(p(x, t)), t)),
    (r"{}_tq_x = \int_0^t {}_sp_x\,\mu_{x+s}\,ds", 1 - p(x, t), Integral(density(s), (s, 0, t))),
    (r"{}_tp_x = \exp(-\int_0^t \mu_{x+s}\,ds)", p(x, t), exp(-Integral(mu(x + s), (s, 0, t)))),
    (
        r"\int_0^\infty t\,{}_tp_x\,\mu_{x+t}\,dt = \mathring{e}_x",
        Integral(t * density(t), (t, 0, oo)),
        complete(x),
    ),
    (
        r"\int_0^\infty t^2 {}_tp_x\,\mu_{x+t}\,dt = 2\int_0^\infty t\,{}_tp_x\,dt",
        Integral(t**2 * density(t), (t, 0, oo)),
        2 * Integral(t * p(x, t), (t, 0, oo)),
    ),
    (
        r"\mathring{e}_x = \mathring{e}_{x:\overline{n}|} + {}_np_x\,\mathring{e}_{x+n}",
        complete(x),
        complete(x, n) + p(x, n) * complete(x + n),
    ),
    (
        r"\frac{d}{dx}\mathring{e}_x = \mu_x \mathring{e}_x - 1",
        Derivative(complete(x), x),
        mu(x) * complete(x) - 1,
    ),
    (
        r"\bar{A}_x = 1 - \delta\,\bar{a}_x",
        Integral(exp(-delta * t) * density(t), (t, 0, oo)),
        1 - delta * Integral(exp(-delta * t) * p(x, t), (t, 0, oo)),
    ),
    (r"\sum_{k=0}^\infty k\,{}_{k|}q_x = e_x", Sum(k * dies_in(k), (k, 0, oo)), curtate(x)),
    (
        r"\sum_{k=0}^\infty k^2 {}_{k|}q_x = \sum_{k=1}^\infty (2k - 1)\,{}_kp_x",
        Sum(k**2 * dies_in(k), (k, 0, oo)),
        Sum((2 * k - 1) * p(x, k), (k, 1, oo)),
    ),
    (r"\sum_{k=0}^{n-1} {}_{k|}q_x = {}_nq_x", Sum(dies_in(k), (k, 0, n - 1)), 1 - p(x, n)),
    (r"e_x = p_x (1 + e_{x+1})", curtate(x), p(x, 1) * (1 + curtate(x + 1))),
    (
        r"\ddot{a}_x = 1 + v\,p_x\,\ddot{a}_{x+1}",
        annuity_due(x),
        1 + exp(-delta) * p(x, 1) * annuity_due(x + 1),
    ),
    (
        r"A_x = 1 - d\,\ddot{a}_x",
        Sum(exp(-delta * (k + 1)) * dies_in(k), (k, 0, oo)),
        1 - (1 - exp(-delta)) * annuity_due(x),
    ),
]
THEOREMS = Path(__file__).parents[1] / "tests" / "checking" / "theorems.txt"


def _by_symlife(claim: str) -> bool:
    return symlife.check(claim).verdict == "proved"


def _by_sympy(left, right) -> bool:
    return simplify((left - right).doit()) == 0


def _cold(attempts) -> tuple[float, int]:
    """The total time with empty caches for each claim, and how many were proved."""
    proved = sum(attempt() for attempt in attempts)  # this also imports what is imported late
    total = 0.0
    for attempt in attempts:
        empty_caches()
        total += seconds(attempt)
    return total, proved


def _test_claims():
    for line in THEOREMS.read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            givens, _, claim = line.rpartition("::")
            yield partial(symlife.check, claim, [given for given in givens.split(";") if given.strip()])


def measure() -> list[tuple[str, str, str]]:
    ours, proved = _cold([partial(_by_symlife, claim) for claim, _, _ in CALCULUS])
    theirs, by_sympy = _cold([partial(_by_sympy, left, right) for _, left, right in CALCULUS])
    times = [seconds(check) for check in _test_claims()]
    start = python_seconds("-m", "symlife", "check", "-e", CALCULUS[5][0])
    return [
        (
            f"{len(CALCULUS)} calculus and summation claims, against SymPy's `simplify(doit())`",
            f"{theirs / ours:.0f} times as fast; {proved} proved against {by_sympy}",
            "20 times",
        ),
        (
            f"the median of the tests' {len(times)} theorems, over `import sympy`",
            f"1/{import_sympy() / statistics.median(times):.0f}",
            "under 1/20",
        ),
        ("one claim from a cold start, over `import sympy`", f"{start / import_sympy():.2f}", "at most 2"),
    ]
