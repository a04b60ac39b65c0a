"""The two ends of a proof: what kind of claim it is, and what its normal forms show."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from symlife import terms
from symlife.prover import algebra
from symlife.prover.analysis import comparisons
from symlife.prover.calculus import indefinite, recurrences, tails
from symlife.prover.hypotheses.cases import Outcome
from symlife.prover.knowledge import Effort
from symlife.prover.lifting import lift
from symlife.prover.order import inequalities
from symlife.prover.polynomials.factoring import is_zero
from symlife.prover.polynomials.forms import Form, Split, Stuck, Undefined
from symlife.prover.polynomials.sign_sets import NOUGHT, RELATIONS, Signs, product_signs, signs_of
from symlife.prover.scope import Scope
from symlife.terms import And, Compare, Condition, ForAll, Term, conjuncts

_SIGNS = {allowed: sign for sign, allowed in RELATIONS.items()}


def is_equation(condition: Condition) -> bool:
    parts = (part.body if isinstance(part, ForAll) else part for part in conjuncts(condition))
    return all(isinstance(inner, Compare) and inner.sign == "=" for p in parts for inner in conjuncts(p))


def has_counted_sum(claim: Condition) -> bool:
    """Whether a sum in it has a fixed number of terms."""
    sums = (part for part in terms.walk(claim) if isinstance(part, terms.Sum))
    return any(part.upper != terms.INFINITY and not terms.letters(part.upper) for part in sums)


def integrates_a_slope(claim: Condition) -> bool:
    """Whether it has an integral of a derivative, which misses a jump."""
    integrals = (part for part in terms.walk(claim) if isinstance(part, terms.Integral))
    return any(terms.Derivative in terms.kinds_in(part.body) for part in integrals)


def jumps_with_the_model(node: terms.Syntax) -> bool:
    """Whether it is a whole part of, or a choice by, something that has limiting cases."""
    if isinstance(node, terms.Cases):
        inside = terms.walk(And(tuple(condition for condition, _ in node.branches)))
    elif isinstance(node, terms.Call) and node.name == "floor":
        inside = terms.walk(node)
    else:
        return False
    return any(
        isinstance(part, terms.Life)
        or (isinstance(part, terms.Pow) and not isinstance(part.exponent, terms.Num))
        for part in inside
    )


def is_delicate(node: terms.Syntax) -> bool:
    """Whether it brings in a limit, a premise for all values, or a formula that may jump."""
    jumps = isinstance(node, terms.Call) and node.name == "floor"
    return jumps or node == terms.INFINITY or isinstance(node, terms.Limit | terms.Cases | ForAll)


def sign_of(form: Form, scope: Scope) -> Signs:
    return signs_of(algebra.rank(form)) if form.infinite else scope.sign(form)


def compares(left: Form, wanted: Signs, right: Form, scope: Scope) -> bool:
    if left.infinite or right.infinite:
        # That an unknown moment is finite is assumed, so it cannot be a conclusion.
        known = tails.FINITE_MOMENTS not in scope.record.assumptions
        return known and signs_of(algebra.rank(left) - algebra.rank(right)) <= wanted
    difference = left - right
    if is_zero(difference) or is_zero(recurrences.aligned(difference, scope)):
        return 0 in wanted
    if wanted == NOUGHT and is_zero(indefinite.in_common_steps(difference, scope)):
        return True
    if wanted == NOUGHT and [
        *map(is_zero, recurrences.by_parity(recurrences.aligned(difference, scope), scope))
    ] == [True, True]:
        return True
    if wanted != NOUGHT:
        return comparisons.proves(difference, wanted, scope)
    if scope.equations and scope.effort > Effort.PLAIN:
        scope.record.givens.update(*(equation.givens for equation in scope.equations))
        return inequalities.proves(difference, wanted, scope)
    return bool(scope.rules or scope.equations) and scope.sign(difference) == NOUGHT


def as_conditions(pairs: Iterable[tuple[Form, Signs]], lenient: bool = False) -> tuple[Compare, ...]:
    found = []
    for form, allowed in pairs:
        with suppress(*(Stuck,) * lenient):
            above = Form({monomial: c for monomial, c in form.terms.items() if c > 0})
            if any(part.kind == "primitive" for part in form.atoms):
                way = 1 if 1 in allowed else -1
                above = form = form * way
                allowed = product_signs(allowed, signs_of(way))
            found.append(Compare(lift(above), _SIGNS[allowed], lift(above - form)))
    return tuple(found)


def denial(condition: Compare) -> Compare:
    return replace(condition, sign=_SIGNS[frozenset({-1, 0, 1}) - RELATIONS[condition.sign]])


def merged(found: list[Outcome[Form]]) -> tuple[list[Form], Term]:
    """One formula if one serves in every case, and else one for each case."""

    def serves(form: Form, other: Outcome[Form]) -> bool:
        assert isinstance(other.result, Form)
        if form.infinite or other.result.infinite:
            return form == other.result
        with suppress(Split, Stuck, Undefined):
            rules = {part: rule.value for part, rule in other.scope.rules.items()}
            return is_zero(algebra.substitute(form, rules, other.scope.unchecked()) - other.result)
        return False

    def lifted(form: Form, scope: Scope) -> Term:
        return lift(form, lambda count: scope.is_whole(count) and scope.nonnegative(count))

    branches = [(outcome.result, outcome) for outcome in found if isinstance(outcome.result, Form)]
    for form, outcome in branches:
        if all(other is outcome or serves(form, other) for other in found):
            return [form], lifted(form, outcome.scope)
    rows = tuple(
        (And(as_conditions(outcome.path)), lifted(form, outcome.scope)) for form, outcome in branches
    )
    return [form for form, _ in branches], terms.Cases(rows)
