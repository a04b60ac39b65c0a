"""The order in which the arguments for an inequality are tried."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from symlife import terms
from symlife.prover.analysis import expectations, integrands, pointwise, second_moments
from symlife.prover.calculus import indefinite, tails
from symlife.prover.kinds import kind
from symlife.prover.knowledge import Effort
from symlife.prover.order import inequalities
from symlife.prover.polynomials.factoring import factor, is_zero
from symlife.prover.polynomials.forms import ZERO, Form, Monomial, Split, Stuck, Undefined, add, ordered, term
from symlife.prover.polynomials.sign_sets import (
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    NOUGHT,
    POSITIVE,
    RELATIONS,
    Signs,
)
from symlife.prover.scope import Scope
from symlife.prover.survival import rising_force
from symlife.terms import Compare, Term


def proves(form: Form, wanted: Signs, scope: Scope) -> bool:
    """Whether the form is shown to have one of the signs. Short arguments are tried first."""
    if scope.effort == Effort.PLAIN or wanted == NOUGHT or not (form.modelled or _has_integrals(form)):
        return inequalities.proves(form, wanted, scope)
    scope.solver = False
    if 0 in wanted and _by_analysis(form * (max(wanted) or -1), False, scope, (_in_pairs,)):
        return True
    if inequalities.shows(form, wanted, scope, 0):
        return True
    with suppress(Split, Stuck, Undefined):
        form, wanted = _core(form, wanted, scope)
    for side in (side for side in (1, -1) if side in wanted):
        if _by_analysis(form * side, 0 not in wanted, scope):
            return True
    return inequalities.proves(form, wanted, scope)


def _has_integrals(form: Form) -> bool:
    return any(part.kind == "primitive" for part in form.atoms)


def _core(form: Form, wanted: Signs, scope: Scope) -> tuple[Form, Signs]:
    """The same question without those factors, such as an annuity, whose signs can be shown."""
    pieces = [pair for pair in factor(form)[1] if _has_integrals(pair[0]) and len(scope.sign(pair[0])) > 1]
    main = max(
        (piece for piece, exponent in pieces if exponent > 0),
        key=lambda piece: len(piece.terms),
        default=None,
    )
    others = [piece for piece, _ in pieces if piece != main]
    for piece in others:
        for side in sorted(
            (1, -1), key=lambda side: not inequalities.shows(piece * side, NONNEGATIVE, scope, 0)
        ):
            if _quietly(piece * side, 0 in scope.sign(piece), scope):
                scope.assume(piece * side, POSITIVE)
                break
    return scope.drop_signed_factors(form, wanted) if others else (form, wanted)


def _quietly(form: Form, strict: bool, scope: Scope) -> bool:
    """For a side condition, whose argument is not worth telling."""
    scope = scope.for_a_claim(strict)
    told, scope.solver = scope.record.methods, False
    shown = inequalities.shows(form, POSITIVE if strict else NONNEGATIVE, scope, 0) or _by_analysis(
        form, strict, scope
    )
    scope.record.methods = told
    return shown


def _at_a_point(form: Form, strict: bool, scope: Scope) -> bool:
    if is_zero(form):
        return not strict
    scope, wanted = scope.for_a_claim(strict), POSITIVE if strict else NONNEGATIVE
    if _by_analysis(form, strict, scope, (_by_trend,)) or pointwise.settles(form, wanted, scope):
        return True
    return bool(scope.premises) and (
        pointwise.by_instances(form, strict, scope) or _by_analysis(form, strict, scope, (_by_induction,))
    )


def _by_induction(form: Form, strict: bool, scope: Scope) -> bool:
    """Of two products of ℓ's, the larger at 0 stays so if in each step it falls by the smaller factor."""
    if strict or len(form.terms) != 2 or not scope.premises:
        return False
    larger, smaller = sorted(form, key=lambda single: -sum(single.terms.values()))
    for count in ordered(part for part in form.free & scope.whole if scope.nonnegative(part.form)):
        moving = [
            pair
            for monomial in form.terms
            for pair in monomial
            if pair[0].has(count) and pair[0].kind != "exp"
        ]
        if not moving or not all(
            e > 0 and kind(part).survivors and tails.rises(part, count, scope) for part, e in moving
        ):
            continue
        k, inside = pointwise.variable(scope, whole=True)
        high, low, next_high, next_low = (
            indefinite.opened(side, {count: at}, inside) for at in (k, k + 1) for side in (larger, -smaller)
        )
        for part in (inner for inner in (high * low).top if kind(inner).survivors):
            inside.assume(part.form, POSITIVE)  # once the smaller is 0 it stays so
        first = indefinite.opened(form, {count: ZERO}, scope)
        signed = scope.nonnegative(larger) and scope.nonnegative(-smaller)
        if (
            signed
            and scope.nonnegative(first)
            and pointwise.by_instances(next_high * low - next_low * high, False, inside)
        ):
            scope.used("induction")
            return True
    return False


def _by_analysis(form: Form, strict: bool, scope: Scope, methods: Sequence[integrands.Show] = ()) -> bool:
    """Whether the form is positive, or at least not negative."""
    usual = (
        (expectations.shows, _of_several, _by_second_moments, _by_squaring)
        if _has_integrals(form)
        else (_by_trend, _by_induction)
    )
    for method in methods or usual:
        told = scope.record.methods
        with suppress(Split, Stuck, Undefined):
            if method(form, strict, scope.for_a_claim(strict)):
                scope.record.continuous |= strict
                scope.record.methods = [*dict.fromkeys([*told, *scope.record.methods[-1:]][::-1])][::-1]
                return True
        scope.record.methods = told
    return False


def of_quotients(claim: Compare, scope: Scope) -> bool:
    """Whether one side has the larger numerator over the smaller denominator, as with two premiums."""
    wanted = RELATIONS[claim.sign]
    sides = [_quotient(side) for side in (claim.left, claim.right)[:: 1 if 1 in wanted else -1]]
    if wanted in (NOUGHT, NONZERO) or not sides[0] or not sides[1]:
        return False
    with suppress(Split, Stuck, Undefined):
        top, bottom, low_top, high_bottom = forms = [scope.normalise(part) for part in (*sides[0], *sides[1])]
        if any(form.infinite for form in forms) or not (
            _has_integrals(bottom) and _has_integrals(high_bottom)
        ):
            return False
        strict = 0 not in wanted
        needs = [(high_bottom - bottom, False), (top - low_top, strict), (bottom, True), (low_top, False)]
        if all(_quietly(form, positive, scope) for form, positive in needs):
            scope.used("comparing the numerators and the denominators")
            return True
    return False


def _quotient(node: Term) -> tuple[Term, Term] | None:
    match node:
        case terms.Mul((top, terms.Pow(bottom, terms.MINUS_ONE))):
            return top, bottom
    return None


def _of_several(form: Form, strict: bool, scope: Scope) -> bool:
    core, signs = scope.drop_signed_factors(form, POSITIVE)
    return integrands.shows(core * min(signs), strict, scope, _at_a_point)


def _in_pairs(form: Form, strict: bool, scope: Scope) -> bool:
    """Two sums that were written out are compared term by term, under premises for all ages."""
    sizes: dict[Monomial, Form] = {}
    for monomial, c in form.terms.items() if scope.premises and not _has_integrals(form) else ():
        lives = tuple(pair for pair in monomial if pair[0].modelled)
        sizes[lives] = sizes.get(lives, ZERO) + term(tuple(pair for pair in monomial if pair not in lives), c)
    groups: dict[Form, list[Form]] = {}
    for lives, size in sizes.items():
        groups.setdefault(size * size, []).append(term(lives) * size)
    if len(groups) < 2 or any(len(group) != 2 for group in groups.values()):
        return False
    if shown := all(_at_a_point(add(group), strict, scope) for group in groups.values()):
        scope.used("comparing the two sides at each duration")
    return shown


def _by_trend(form: Form, strict: bool, scope: Scope) -> bool:
    core, signs = scope.drop_signed_factors(form, POSITIVE)
    return rising_force.shows(core * min(signs), strict, scope)


def _by_second_moments(form: Form, strict: bool, scope: Scope) -> bool:
    for bounds, rule in (
        (
            second_moments.by_convolution(form, scope, _at_a_point),
            "comparing survival for s + t years with survival for s and for t",
        ),
        (second_moments.by_cantelli(form, scope), "Cantelli's inequality"),
    ):
        for known in bounds:
            if pointwise.settles(
                form, POSITIVE if strict else NONNEGATIVE, scope.assuming(known, NONNEGATIVE)
            ):
                scope.used(rule)
                return True
    return False


def _by_squaring(form: Form, strict: bool, scope: Scope) -> bool:
    """a + b√r has the sign of a term that is not negative and has the larger square."""
    form, signs = scope.drop_signed_factors(form, POSITIVE)
    rooted = {
        m: c
        for m, c in (form * min(signs)).terms.items()
        if any(e.denominator == 2 and part.modelled for part, e in m)
    }
    parts = Form(rooted), form * min(signs) - Form(rooted)
    for larger, smaller in (parts, parts[::-1]) if all(parts) else ():
        squares = larger**2 - smaller**2
        if all(e.denominator == 1 or not part.modelled for m in squares.terms for part, e in m) and _quietly(
            larger, False, scope
        ):
            scope.assume(smaller, NONPOSITIVE)  # for otherwise there is nothing to show
            return proves(squares, POSITIVE if strict else NONNEGATIVE, scope)
    return False
