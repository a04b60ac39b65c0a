"""The order in which the arguments for an inequality are tried."""

from __future__ import annotations

from contextlib import suppress

from symlife.prover.analysis import expectations, integrands, pointwise, rising_force
from symlife.prover.order import inequalities
from symlife.prover.polynomials.factoring import factor, is_zero
from symlife.prover.polynomials.forms import Form, Split, Stuck, Undefined
from symlife.prover.polynomials.sign_sets import NONNEGATIVE, NOUGHT, POSITIVE, Signs
from symlife.prover.scope import Effort, Scope


def proves(form: Form, wanted: Signs, scope: Scope) -> bool:
    """Whether the form is shown to have one of the signs. Short arguments are tried first."""
    if scope.effort == Effort.PLAIN or wanted == NOUGHT or not (form.modelled or _has_integrals(form)):
        return inequalities.proves(form, wanted, scope)
    scope.solver = False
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
        for side in 1, -1:
            if _quietly(piece * side, 0 in scope.sign(piece), scope):
                scope.assume(piece * side, POSITIVE)
                break
    return scope.drop_signed_factors(form, wanted) if others else (form, wanted)


def _quietly(form: Form, strict: bool, scope: Scope) -> bool:
    """For a side condition, whose argument is not worth telling."""
    told, scope.solver = scope.record.methods, False
    shown = inequalities.shows(form, POSITIVE if strict else NONNEGATIVE, scope, 0) or _by_analysis(
        form, strict, scope
    )
    scope.record.methods = told
    return shown


def _at_a_point(form: Form, strict: bool, scope: Scope) -> bool:
    if is_zero(form):
        return not strict
    core, signs = scope.drop_signed_factors(form, POSITIVE)
    with suppress(Split, Stuck, Undefined):
        if rising_force.shows(core * min(signs), strict, scope):
            return True
    return pointwise.settles(form, POSITIVE if strict else NONNEGATIVE, scope)


def _by_analysis(form: Form, strict: bool, scope: Scope) -> bool:
    """Whether the form is positive, or at least not negative."""
    for method in (
        (expectations.shows, _of_several, _by_convolution, _by_squaring)
        if _has_integrals(form)
        else (_by_trend,)
    ):
        told = scope.record.methods
        with suppress(Split, Stuck, Undefined):
            if method(form, strict, scope):
                return True
        scope.record.methods = told
    return False


def _of_several(form: Form, strict: bool, scope: Scope) -> bool:
    core, signs = scope.drop_signed_factors(form, POSITIVE)
    return integrands.shows(core * min(signs), strict, scope, _at_a_point)


def _by_trend(form: Form, strict: bool, scope: Scope) -> bool:
    core, signs = scope.drop_signed_factors(form, POSITIVE)
    return rising_force.shows(core * min(signs), strict, scope)


def _by_convolution(form: Form, strict: bool, scope: Scope) -> bool:
    for known in integrands.convolutions(form, scope, _at_a_point):
        if pointwise.settles(form, POSITIVE if strict else NONNEGATIVE, scope.assuming(known, NONNEGATIVE)):
            scope.used("comparing survival for s + t years with survival for s and for t")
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
            return proves(squares, POSITIVE if strict else NONNEGATIVE, scope)
    return False
