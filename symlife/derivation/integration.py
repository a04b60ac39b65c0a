"""How an integral is worked out by hand: a substitution, or an antiderivative between its ends."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from symlife import terms
from symlife.explaining.ordering import cost
from symlife.explaining.symbols import evaluated
from symlife.explaining.textbook_form import plain_powers, written
from symlife.notation import build
from symlife.prover.one_variable.pieces import Smooth, pieces
from symlife.prover.one_variable.roots import roots
from symlife.prover.toolkit import (
    POSITIVE,
    Form,
    Scope,
    Split,
    Stuck,
    Undefined,
    algebra,
    cancel,
    derivatives,
    factor,
    letter,
    multiply,
    normalise,
    number,
)
from symlife.search.integration.antiderivatives import antiderivative
from symlife.search.integration.families import Antiderivative
from symlife.steps import Prose
from symlife.terms import Integral, Term, Var
from symlife.theory.spelling import spell

_FAILURES = (Split, Stuck, Undefined)
_ELEMENTARY = ("sin", "cos", "atan")


def formula_of(piece: Smooth) -> Term:
    return written(piece.form, piece.inside)


def _with_any_constant(primitive: Smooth) -> Iterator[Smooth]:
    """Yield it, and the one that is 0 at the upper end, which may be shorter: −(60 − t)³/3."""
    yield primitive
    with suppress(*_FAILURES):
        if not primitive.upper.infinite and not primitive.last.infinite:
            yield primitive.of(primitive.form - primitive.last)


def _is_special(form: Form) -> bool:
    return any(part.kind == "call" and part.args[0] not in _ELEMENTARY for part in form.atoms)


class Integration:
    """All the integrals of one line are taken a step further together."""

    def __init__(self, line: Term, scope: Scope, substituting: bool) -> None:
        self._line, self._scope, self._substituting = line, scope.case(), substituting
        self._taken = terms.letters(line)
        self._reasons: dict[Prose, None] = {}
        self.closing: Prose = ()

    def lines(self) -> Iterator[tuple[Term, Prose]]:
        parts = list(terms.walk(self._line))
        if any(isinstance(part, terms.Sum) for part in parts):
            self.closing = ("summing the series",)
        elif any(isinstance(part, terms.Derivative) for part in parts):
            self.closing = ("differentiating",)
        elif any(isinstance(part, Integral) for part in parts):
            self.closing = ("integrating",)
            with suppress(*_FAILURES):
                line = self._further(self._line)
                yield line, next(iter(self._reasons)) if len(self._reasons) == 1 else ("integrate",)

    def _further(self, part: Any) -> Any:
        if not isinstance(part, Integral):
            return terms.map_parts(part, self._further)
        variable = self._spare(part.variable.name.partition("#")[0] + "tsr")
        body = terms.substitute(part.body, {part.variable.name: variable})
        ends = normalise(part.lower, self._scope), normalise(part.upper, self._scope)
        piece, *others = pieces(body, variable, *ends, self._scope)
        if others or not (found := antiderivative(piece.form, piece.variable, piece.inside)):
            raise Stuck("no antiderivative was found")
        if piece.variable not in piece.form.atoms:
            raise Stuck("a constant needs no antiderivative")
        primitive = piece.of(normalise(found.term, piece.inside))
        if _is_special(primitive.form) and not self._substituting:
            raise Stuck("the integral is not elementary")
        if found.inner is not None and _is_special(primitive.form):
            with suppress(*_FAILURES):
                return self._substituted(piece, piece.of(normalise(found.inner, piece.inside)))
        primitive = min(_with_any_constant(primitive), key=lambda each: cost(formula_of(each)))
        self._reasons[self._method(found, piece)] = None
        if piece.upper.infinite:
            end = primitive.last
            self.closing = (
                ("the integral diverges",)
                if end.infinite
                else ("it tends to ", spell(written(end, self._scope)), " at infinity")
            )
        else:
            self.closing = ()
        return evaluated(formula_of(primitive), variable, part.lower, part.upper)

    def _spare(self, choices: str) -> Var:
        return Var(next((name for name in choices if name not in self._taken), f"z_{len(self._taken)}"))

    def _method(self, found: Antiderivative, piece: Smooth) -> Prose:
        if found.method or found.inner is None:
            return (found.method or "integrate",)
        inner = piece.of(normalise(found.inner, piece.inside))
        is_single = len(piece.form.split(piece.variable)) == 1
        if (line := inner.form.linear(piece.variable)) and (is_single or not line[1]):
            return ("integrate",)
        return self._putting(inner)

    def _putting(self, inner: Smooth) -> Prose:
        return "put ", build.equation(spell(self._spare("uwz")), spell(formula_of(inner)))

    def _substituted(self, piece: Smooth, inner: Smooth) -> Term:
        variable = self._spare("uwz")
        u, rising = letter(variable.name), inner.inside.positive(inner.slope.form)
        lower, upper = (inner.first, inner.last)[:: 1 if rising else -1]
        scope = self._scope.over(u, lower, upper).case().unchecked()
        if inner.inside.positive(inner.form):
            scope.assume(u.form, POSITIVE)
        times = roots(
            inner.form - u.form, piece.variable, scope.over(piece.variable, piece.lower, piece.upper)
        )
        if not times:
            raise Stuck("the substitution cannot be undone")
        time = times[-1]
        body = algebra.substitute(piece.form, {piece.variable: time}, scope) * derivatives.derivative(
            time, u, scope
        )
        outside, inside = _apart(cancel(plain_powers(body if rising else -body)), u.form, scope)
        self._reasons[self._putting(inner)] = None
        self.closing = ("a standard integral",)
        start, end = written(lower, self._scope), written(upper, self._scope)
        return written(outside, scope) * Integral(variable, start, end, written(inside, scope))


def _apart(form: Form, u: Form, scope: Scope) -> tuple[Form, Form]:
    """A positive factor that is free of u, and the rest."""
    size, found = factor(form)
    fixed = [(piece, count) for piece, count in found if u.top[0] not in piece.atoms]
    outside = multiply(algebra.power(piece, number(count), scope) for piece, count in fixed) * size
    outside = -outside if scope.positive(-outside) else outside
    return outside, cancel(form * algebra.reciprocal(outside, scope))
