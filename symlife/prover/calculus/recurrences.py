"""Special functions whose arguments differ by whole numbers, written through the lowest of them."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from fractions import Fraction

from symlife.prover import algebra
from symlife.prover.lifting import Normal
from symlife.prover.polynomials.factoring import cancel, inverse
from symlife.prover.polynomials.forms import Atom, Form, atom, ordered
from symlife.prover.scope import Scope
from symlife.terms import Term, call, exp

_MOST_STEPS = 60

# For each function: the argument that steps, and the value one step on, from the value and the arguments.
_STEPS: dict[str, tuple[int, Callable[..., Term]]] = {
    "gamma": (0, lambda value, a: a * value),
    "uppergamma": (0, lambda value, a, z: a * value + z**a * exp(-z)),
    "integroexp": (1, lambda value, j, s, z: (call("integroexp", j - 1, s + 1, z) - z * value) / s),
    "zeta": (1, lambda value, s, a: value - a**-s),
    "polygamma": (1, lambda value, _, a: value + 1 / a),
    "imdigamma": (1, lambda value, v, u: value - v / (u**2 + v**2)),
    "lerchphi": (2, lambda value, z, s, a: (value - a**-s) / z),
}


def aligned(form: Form, scope: Scope) -> Form:
    calls = [part for part in ordered(form.atoms) if _recurs(part)]
    values = {}
    for part in calls:
        steps, lowest = max(((_steps(other, part), other) for other in calls), key=lambda pair: pair[0])
        if steps:
            values[part] = _stepped(lowest, steps, scope)
    for part in ordered(form.atoms):
        if part.kind == "call" and part.args[0].startswith("LambertW") and 0 not in scope.sign(part.args[1]):
            values[atom("exp", part.form)] = part.args[1] * inverse(part.form)  # W e^W = z
    form = algebra.substitute(form, values, scope)
    # A step of the one with a logarithm brings in the one without, which may have its own steps to take.
    return aligned(form, scope) if any(part.args[0] == "integroexp" for part in values) else form


def _recurs(part: Atom) -> bool:
    name = part.args[0] if part.kind == "call" else None
    return name in _STEPS and not (name == "polygamma" and part.args[1])


def _steps(start: Atom, end: Atom) -> int:
    """How many steps lead from one call to the other, or 0."""
    if start.args[0] != end.args[0]:
        return 0
    gaps = [cancel(second - first) for first, second in zip(start.args[1:], end.args[1:], strict=True)]
    count = gaps.pop(_STEPS[start.args[0]][0]).constant
    whole = count is not None and count.denominator == 1 and 0 < count <= _MOST_STEPS
    return int(count) if count and whole and not any(gaps) else 0


def _stepped(start: Atom, steps: int, scope: Scope) -> Form:
    name, *args = start.args
    (index, step), value = _STEPS[name], start.form
    for _ in range(steps):
        value = scope.normalise(step(*map(Normal, (value, *args))))
        args[index] += 1
    return value


def by_parity(form: Form, scope: Scope) -> Iterator[Form]:
    """The form for even and for odd n, if it holds the whole part of n/2."""
    halves = (
        part for part in ordered(form.atoms) if part.kind == "floor" and scope.is_whole(2 * part.args[0])
    )
    for half in itertools.islice(halves, 1):
        for rest in 0, Fraction(1, 2):
            yield algebra.substitute(form, {half: half.args[0] - rest}, scope.unchecked())
