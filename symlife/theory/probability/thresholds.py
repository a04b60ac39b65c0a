"""A comparison turned round to bound one variable: v^T ≤ z becomes T ≥ −log z / δ."""

from __future__ import annotations

from symlife.terms import ZERO, Add, Call, Compare, Mul, Pow, Term, Var, letters, log
from symlife.theory.reading.algebra import as_power, linear, product, tidy, total
from symlife.theory.reading.letters import Letters

_REVERSED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


def threshold(test: Compare, name: str, known: Letters) -> tuple[str, Term] | None:
    """The comparison as `name sign bound`, where each step towards that is evidently monotone."""
    if test.sign not in _REVERSED:
        return None
    return _peeled(tidy(test.left - test.right), test.sign, ZERO, name, known)


def _peeled(left: Term, sign: str, right: Term, name: str, known: Letters) -> tuple[str, Term] | None:
    if line := linear(left, name):
        return _divided(Var(name), line[0], sign, right - line[1], name, known)
    if isinstance(left, Add | Mul):
        parts = left.terms if isinstance(left, Add) else left.factors
        moving = [part for part in parts if name in letters(part)]
        fixed = [part for part in parts if name not in letters(part)]
        if len(moving) != 1:
            return None
        if isinstance(left, Add):
            return _peeled(moving[0], sign, right - total(fixed), name, known)
        return _divided(moving[0], product(fixed), sign, right, name, known)
    if known.is_nonnegative(-right):  # otherwise its logarithm is undefined wherever it is not positive
        return None
    if isinstance(left, Call) and left.name == "exp":
        return _peeled(left.args[0], sign, log(right), name, known)
    if isinstance(left, Pow) and name not in letters(left.base) and known.is_positive(left.base):
        return _divided(left.exponent, _logarithm(left.base, known), sign, log(right), name, known)
    return None


def _logarithm(base: Term, known: Letters) -> Term:
    """log base, written so that its sign shows."""
    inner, power = as_power(known.evaluated(base))
    if isinstance(inner, Call) and inner.name == "exp":
        return power * inner.args[0]
    return power * log(inner) if known.is_positive(inner - 1) else -power * log(tidy(1 / inner))


def _divided(
    left: Term, factor: Term, sign: str, right: Term, name: str, known: Letters
) -> tuple[str, Term] | None:
    if not known.is_positive(factor):
        if not known.is_positive(-factor):
            return None
        sign = _REVERSED[sign]
    bound = tidy(right / factor)
    return (sign, bound) if left == Var(name) else _peeled(left, sign, bound, name, known)
