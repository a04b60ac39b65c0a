"""latex2sympy2 as a second, independent reader of ordinary formulas. No verdict depends on it.

It knows no actuarial symbol, keeps only the last side of a chain, and evaluates some commands as
code. So it is given one side at a time, and only text of a small alphabet.
"""

from __future__ import annotations

import math
import random
import re
import threading
from collections.abc import Callable
from typing import Any, Literal

from symlife import allowance
from symlife.notation import tree as t
from symlife.notation.reading.statements import parse
from symlife.notation.reading.statuses import is_letter
from symlife.notation.tree import Node
from symlife.notation.vocabulary import GREEK, each
from symlife.patterns import regex
from symlife.records import record

_COMMANDS = "|".join([*GREEK, *each("frac dfrac tfrac sqrt exp ln log sin cos tan left right cdot times")])
_ORDINARY = regex(rf"(?:\\(?:{_COMMANDS})(?![A-Za-z])|\\,|[A-Za-z\d\s.+\-*/^()\[\]{{}}]){{1,300}}", re.ASCII)
_FUNCTIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in ("exp", "log", "sqrt", "sin", "cos", "tan")},
    "root": lambda z, n: math.pow(z, 1 / n),
}
_CONSTANTS = {"e": math.e, "pi": math.pi}
_SECONDS = allowance.Timeout(30)  # its work cannot be counted, and it decides no verdict
_lock = threading.Lock()  # latex2sympy2 keeps state in its module


@record
class Comparison:
    """`theirs` is the second reader's reading of the side that differs, or else of the last one compared."""

    outcome: Literal["agrees", "differs", "not applicable", "not installed"]
    theirs: str = ""


def compare(text: str) -> Comparison:
    """Whether the two readers give the same values, at sample points, to the ordinary sides of a formula."""
    node, result = parse(text), Comparison("not applicable")
    statement = node.parts[0] if isinstance(node, t.All) else node
    for side, source in _sides(statement, text):
        if not (_ORDINARY.fullmatch(source) and _is_ordinary(side)):
            continue
        try:
            with _lock, allowance.allowed(_SECONDS), allowance.interruptible():
                comparison = _compare_side(side, source)
        except allowance.OutOfWork:
            allowance.spend()  # the caller's own limit may be the one that has passed
            continue
        if comparison.outcome in ("differs", "not installed"):
            return comparison
        result = comparison if comparison.outcome == "agrees" else result
    return result


def _sides(node: Node, text: str) -> list[tuple[Node, str]]:
    if not isinstance(node, t.Chain):
        return [(node, text.strip("$ "))]
    starts = [node.span[0], *(relation.span[1] for relation in node.relations)]
    ends = [*(relation.span[0] for relation in node.relations), node.span[1]]
    return [
        (side, text[start:end].strip()) for side, start, end in zip(node.sides, starts, ends, strict=True)
    ]


def _is_ordinary(side: Node) -> bool:
    return not isinstance(side, t.Number | t.Symbol) and all(
        isinstance(part, t.Number | t.Plus | t.Minus | t.Times | t.Quotient | t.Power)
        or is_letter(part)
        or (isinstance(part, t.Function) and part.name in _FUNCTIONS)
        for part in t.walk(side)
    )


def _compare_side(side: Node, source: str) -> Comparison:
    try:
        import latex2sympy2
    except ImportError:
        return Comparison("not installed")
    if any(len(word) > 1 and (word in GREEK or word in ("ln", *_FUNCTIONS)) for word in _words(source)):
        return Comparison("not applicable")  # shorthand, which it would read letter by letter
    letters = sorted({part.name for part in t.walk(side) if isinstance(part, t.Symbol)})
    generator = random.Random(0)
    points = [{name: generator.uniform(0.2, 0.9) for name in letters} | _CONSTANTS for _ in range(8)]
    samples = [(point, value) for point in points if (value := _real_value(side, point)) is not None]
    if not samples:
        return Comparison("not applicable")
    latex2sympy2.var, latex2sympy2.variances = {}, {}
    try:
        theirs = latex2sympy2.latex2sympy(source)
        agrees = all(_is_close(value, theirs, point) for point, value in samples[:3])
    except Exception:  # it raises nothing narrower
        return Comparison("not applicable")
    return Comparison("agrees" if agrees else "differs", str(theirs))


def _words(source: str) -> list[str]:
    return re.findall(r"(?<![\\A-Za-z])[A-Za-z]+", source)


def _is_close(ours: float, theirs: Any, point: dict[str, float]) -> bool:
    values = {symbol: point.get(symbol.name.lstrip("\\"), 0.5) for symbol in theirs.free_symbols}
    return abs(complex(theirs.evalf(30, subs=values)) - ours) <= 1e-8 * max(abs(ours), 1e-3)


def _real_value(node: Node, point: dict[str, float]) -> float | None:
    try:
        value = _value(node, point)
    except (ArithmeticError, ValueError):
        return None
    return value if abs(value) < 1e12 else None


def _value(node: Node, point: dict[str, float]) -> float:
    values = [_value(child, point) for child in t.children(node)]
    match node:
        case t.Number(value):
            return float(value)
        case t.Symbol(name):
            return point[name]
        case t.Function(name):
            return _FUNCTIONS[name](*values)
        case t.Minus():
            return -values[0]
        case t.Quotient():
            return values[0] / values[1]
        case t.Power():
            return math.pow(*values)
    return math.fsum(values) if isinstance(node, t.Plus) else math.prod(values)
