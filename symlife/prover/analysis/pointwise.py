"""Showing an inequality at every point of a range, with cases of its own that the claim never sees."""

from __future__ import annotations

from collections.abc import Callable

from symlife.prover import algebra
from symlife.prover.hypotheses import cases
from symlife.prover.knowledge import Effort
from symlife.prover.order import inequalities
from symlife.prover.polynomials.forms import Form, Stuck, fresh_letter
from symlife.prover.polynomials.sign_sets import NONNEGATIVE, NONZERO, POSITIVE, Signs
from symlife.prover.scope import Scope

_MOST_CASES = 40


def in_each_case(work: Callable[[Scope], bool], scope: Scope) -> bool:
    """Whether the work succeeds in each case that it asks for. It must ask for the `current` forms."""
    found = []
    try:
        for outcome in cases.outcomes(cases.Case(scope), work):
            found.append(outcome.scope.record)
            if outcome.result is not True or len(found) > _MOST_CASES:
                return False
    except Stuck:
        return False
    for record in found:
        scope.record.absorb(record)
    return bool(found)


def current(form: Form, scope: Scope) -> Form:
    """The form, with what the case has fixed put in."""
    return algebra.substitute(
        form, {part: scope.value(part) for part in form.atoms & scope.rules.keys()}, scope
    )


def variable(scope: Scope, whole: bool = False) -> tuple[Form, Scope]:
    """A new letter, which is positive, or whole and not negative, and a scope that knows it."""
    new = fresh_letter()
    inside = scope.assuming(new.form, NONNEGATIVE if whole else POSITIVE)
    inside.whole |= {new} if whole else set()
    return new.form, inside


def exceeds(gap: Form, scope: Scope) -> bool:
    """Whether a gap that varies continuously is positive. The one point at which it is 0 has no weight."""
    gap = current(gap, scope)
    if 0 in scope.plain_sign(gap):
        scope.assume(gap, NONZERO)
    return scope.decide(gap)


def settles(form: Form, wanted: Signs, scope: Scope) -> bool:
    """Whether the form has one of the signs, by arguments that compare no integrals."""
    scope = scope.for_a_claim(strict=0 not in wanted)
    form, scope.solver = current(form, scope), False
    if inequalities.shows(form, wanted, scope, 1):
        return True
    scope.solver = scope.effort == Effort.LONG and form.modelled
    return scope.solver and inequalities.shows(form, wanted, scope, 0)


def by_instances(form: Form, strict: bool, scope: Scope) -> bool:
    """The same, with the premises for all t at the values that the form speaks of."""

    def work(case: Scope) -> bool:
        cases.instantiate(form.atoms, case)
        return settles(form, POSITIVE if strict else NONNEGATIVE, case)

    return in_each_case(work, scope)
