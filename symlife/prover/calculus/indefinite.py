"""The atoms that stand for integrals and sums with no closed form."""

from __future__ import annotations

from collections.abc import Mapping

from symlife.prover import algebra
from symlife.prover.polynomials.factoring import cancel, inverse
from symlife.prover.polynomials.forms import Atom, Form, add, atom, letter
from symlife.prover.scope import Scope

MOST_TERMS = 2000  # of a sum that is written out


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


def primitive_atom(bound: Atom, body: Form, step: Form, at: Form, scope: Scope) -> Form:
    """Sums of one body are all cut at one place, and the terms between are written out."""
    if not step or at.infinite:
        return scope.lookup(atom("primitive", bound, body, step, at if at.infinite else cancel(at)))
    anchors = scope.record.anchors.setdefault((body, step), [])
    for anchor in anchors:
        count = ((at - anchor) * inverse(step)).constant
        if count is not None and count.denominator == 1 and abs(count) <= MOST_TERMS:
            between = range(min(int(count), 0), max(int(count), 0))
            peeled = add(algebra.substitute(body, {bound: anchor + step * k}, scope) for k in between)
            if between:
                scope.used("taking terms out of the sum")
            return scope.lookup(atom("primitive", bound, body, step, anchor)) + peeled * (
                1 if count > 0 else -1
            )
    anchors.append(at)
    return scope.lookup(atom("primitive", bound, body, step, at))
