"""A force that never falls, or never rises, makes log ℓ concave or convex."""

from __future__ import annotations

import itertools
from collections.abc import Callable

from symlife.prover import algebra, functions
from symlife.prover.analysis import pointwise
from symlife.prover.polynomials.factoring import is_zero
from symlife.prover.polynomials.forms import Atom, Form, add, atom, ordered
from symlife.prover.polynomials.sign_sets import ANY, NEGATIVE, NONNEGATIVE, NONZERO, POSITIVE, Signs
from symlife.prover.scope import Scope


def shows(form: Form, strict: bool, scope: Scope) -> bool:
    """For a comparison of two products of ℓ's, or a form that is linear in μ and the logarithm of ℓ."""
    lives = [part for part in ordered(form.atoms) if part.kind in ("lives", "force")]
    if (
        not scope.shapes
        or len({part.args[0] for part in lives}) != 1
        or any(part.args[1].infinite for part in lives)
    ):
        return False
    if len(form.terms) == 2 and all(part.kind != "log" for part in form.top):
        larger, smaller = sorted(form, key=lambda single: -sum(single.terms.values()))
        if not (scope.sign(larger) <= (POSITIVE if strict else NONNEGATIVE) and scope.nonnegative(-smaller)):
            return False
        scope = scope.assuming(smaller, NEGATIVE)  # there is nothing to show where it is 0
        for part in smaller.top:
            scope.assume(part.form, POSITIVE if part.kind == "lives" else ANY)
        for early, late in itertools.permutations(
            lives, 2
        ):  # lives never run out under a force that never rises
            ages = early.args[1], late.args[1]
            if early.kind == late.kind == "lives" and 1 not in functions.shape(early.args[0], 1, ages, scope):
                scope.assume(late.form, POSITIVE if scope.positive(early.form) else ANY)
        if not scope.positive(larger):
            return False
        form = algebra.log(larger, scope) - algebra.log(-smaller, scope)
    return _of_logarithms(form, strict, lives, scope)


def _of_logarithms(form: Form, strict: bool, lives: list[Atom], scope: Scope) -> bool:
    """Write μ as its first value and its later rises: each of those has to count with the right sign."""
    curve, ages = lives[0].args[0], [part.args[1] for part in lives]
    sizes: dict[tuple[str, Form], Form] = {}
    for part in form.top:
        inner = next((own for own in lives if part.kind == "log" and part.args[0] == own.form), part)
        if (part.kind, inner.kind) in (("log", "lives"), ("force", "force")):
            if not (line := form.linear(part)) or line[0].modelled:
                return False
            sizes[inner.kind, inner.args[1]], form = line
    first = next((age for age in ages if all(scope.nonnegative(other - age) for other in ages)), None)
    if first is None or not sizes or not is_zero(add(c for (tag, _), c in sizes.items() if tag == "lives")):
        return False
    if (trend := functions.shape(curve, 1, ages, scope)) >= NONZERO:
        return False

    def effect(age: Form, case: Scope, passed: Callable[[Form, Scope], bool]) -> Form:
        """Of adding 1 to the force from this age on."""
        later = [(tag, at, c) for (tag, at), c in sizes.items() if passed(at - age, case)]
        return add(c * (age - at) if tag == "lives" else c for tag, at, c in later)

    level = form + effect(first, scope, lambda *_: True) * scope.lookup(atom("force", curve, first))
    way = -1 if -1 in trend else 1
    time, inside = pointwise.variable(scope)

    def rises(wanted: Signs, within: Scope) -> bool:
        return pointwise.in_each_case(
            lambda case: pointwise.settles(effect(first + time, case, pointwise.exceeds) * way, wanted, case),
            within,
        )

    if not (scope.nonnegative(level) and rises(NONNEGATIVE, inside)):
        return False
    if strict and not scope.positive(level):
        gaps = [age - first for age in ages if age != first]
        for gap in gaps:
            inside.assume(gap - time, POSITIVE)
        if 0 in trend or not all(map(scope.positive, gaps)) or not rises(POSITIVE, inside):
            return False
    bend, never = ("concavity", "falls") if way > 0 else ("convexity", "rises")
    scope.used(f"the {bend} of log ℓ, since μ never {never}")
    return True
