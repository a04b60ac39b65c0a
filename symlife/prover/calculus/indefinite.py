"""The atoms that stand for integrals and sums with no closed form."""

from __future__ import annotations

import math
from collections.abc import Mapping

from symlife.prover import algebra
from symlife.prover.polynomials.factoring import cancel, inverse
from symlife.prover.polynomials.forms import Atom, Form, add, atom, letter, ordered
from symlife.prover.scope import Scope

MOST_TERMS = 2000  # of a sum that is written out
_MOST_PARTS = 60


def opened(body: Form, values: Mapping[Atom, Form], scope: Scope) -> Form:
    """The body of an atom, with other values for its letters. It was checked when the atom was made."""
    return algebra.substitute(body, values, scope.unchecked())


def closed(body: Form, variable: Atom, scope: Scope) -> tuple[Atom, Form]:
    """The body in the standard letter for its depth, so that equal bodies are spelt alike."""
    bound = letter(f"${max((part.depth for part in body.atoms), default=0)}")
    return bound, opened(body, {variable: bound.form}, scope)


def taken_at(part: Atom, at: Form, scope: Scope) -> Form:
    """The same integral or sum, up to another end."""
    bound, body, step, _ = part.args
    return primitive_atom(bound, body, step, at, scope)


def most_terms(scope: Scope) -> int:
    return 2 if scope.keeps_sums else MOST_TERMS


def primitive_atom(bound: Atom, body: Form, step: Form, at: Form, scope: Scope) -> Form:
    """Sums of one body are all cut at one place, and the terms between are written out."""
    if not step or at.infinite:
        return scope.lookup(atom("primitive", bound, body, step, at if at.infinite else cancel(at)))
    anchors = scope.record.anchors.setdefault((body, step), [])
    for anchor in anchors:
        count = ((at - anchor) * inverse(step)).constant
        if count is not None and count.denominator == 1 and abs(count) <= most_terms(scope):
            between = range(min(int(count), 0), max(int(count), 0))
            peeled = add(algebra.substitute(body, {bound: anchor + step * k}, scope) for k in between)
            if between:
                scope.used("taking terms out of the sum")
            return scope.lookup(atom("primitive", bound, body, step, anchor)) + peeled * (
                1 if count > 0 else -1
            )
    anchors.append(at)
    return scope.lookup(atom("primitive", bound, body, step, at))


def is_nested(part: Atom) -> bool:
    """Whether it is a sum of integrals or of sums."""
    bound, body, step, _ = part.args
    return bool(step) and any(inner.kind == "primitive" and inner.has(bound) for inner in body.atoms)


def in_common_steps(form: Form, scope: Scope) -> Form:
    """Sums of one body whose steps are in a fixed ratio, parted into sums in a common step."""
    sums = [
        part
        for part in ordered(form.atoms)
        if part.kind == "primitive" and part.args[2] and not is_nested(part)
    ]
    values = {}
    for part in sums:
        bound, body, step, at = part.args
        ratios = ((other.args[2] * inverse(step)).constant for other in sums if other.args[1] == body)
        count = math.lcm(*(ratio.numerator for ratio in ratios if ratio))
        if 1 < count <= _MOST_PARTS:
            ends = (at if at.infinite else at + step * k for k in range(count))
            values[part] = add(primitive_atom(bound, body, step * count, end, scope) for end in ends)
    if values:
        scope.used("parting a sum by the remainder of its index")
    return algebra.substitute(form, values, scope)
