"""The binomial theorem and the exponential series, with any polynomial weight."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from symlife.prover import algebra
from symlife.prover.polynomials.factoring import cancel, divide, exp, exponent_of, inverse
from symlife.prover.polynomials.forms import (
    INFINITE,
    ONE,
    ZERO,
    Atom,
    Form,
    Monomial,
    Split,
    Stuck,
    Undefined,
    add,
    atom,
    fresh_letter,
    multiply,
)
from symlife.prover.scope import Scope

_MOST_MISSING = 20  # terms, at either end of the sum


def summed(body: Callable[[Form, Scope], Form], lower: Form, upper: Form, scope: Scope) -> Form | None:
    """The sum, if each term is kᵈ rᵏ/(j! (N − j)!), or kᵈ rᵏ/j! up to ∞, where j − k is constant."""
    if lower.infinite or not scope.is_whole(lower) or not (upper == INFINITE or scope.is_whole(upper)):
        return None
    if not upper.infinite and not scope.decide(upper - lower + 1):
        return ZERO
    k, found = fresh_letter(), []
    inside = scope.over(k, lower, upper, whole=True)
    inside.whole = scope.whole  # so that (−1)ᵏ stays a power
    try:
        form = body(k.form, inside)
    except (Stuck, Undefined):
        return None
    except Split as split:
        if k in split.form.atoms:
            return None
        raise
    for monomial, coefficient in cancel(form).split(k).items():
        if form.infinite or (value := _of_monomial(monomial, k, lower, upper, scope)) is None:
            return None
        found.append(value * coefficient)
    scope.used("the exponential series" if upper.infinite else "the binomial theorem")
    return add(found)


def _factorials(monomial: Monomial, k: Atom) -> list[Form] | None:
    """The j of each 1/j!, with any 1/(j + 1) beside it taken in."""
    found, divisors = [], []
    for part, exponent in monomial:
        if exponent == -1 and part.args[0] == "gamma" and part.kind == "call":
            found.append(part.args[1] - 1)
        elif exponent == -1 and part.kind == "base":
            divisors.append(part.args[0])
        elif not (
            part.kind == "exp"
            or (isinstance(exponent, int) and ((part is k and exponent > 0) or part is atom("turn", k.form)))
        ):
            return None
    for divisor in sorted(divisors, key=lambda form: form.offset):
        if divisor - 1 not in found:
            return None
        found[found.index(divisor - 1)] = divisor
    return found


def _of_monomial(monomial: Monomial, k: Atom, lower: Form, upper: Form, scope: Scope) -> Form | None:
    factorials, line = _factorials(monomial, k) or [], exponent_of(monomial).linear(k)
    size, j = add(factorials), next((each for each in factorials if k not in (each - k.form).atoms), None)
    if j is None or not line or len(factorials) != 2 - upper.infinite or (k in size.atoms) != upper.infinite:
        return None
    first, powers = k.form - j, dict(monomial)
    missing = [(lower - first).constant, Fraction(0) if upper.infinite else (first + size - upper).constant]
    if any(count not in range(_MOST_MISSING) for count in missing) or not (
        upper.infinite or scope.decide(size)
    ):
        return None
    ratio, degree = (
        exp(line[0]) * (-1 if powers.get(atom("turn", k.form), 0) % 2 else 1),
        int(powers.get(k, 0)),
    )
    if upper.infinite:
        whole, share = exp(ratio), ratio
    elif degree and not scope.assume_nonzero(1 + ratio):
        return None
    else:
        whole = algebra.power(1 + ratio, size, scope) * inverse(algebra.call("gamma", (size + 1,), scope))
        share = divide(ratio, 1 + ratio) if degree else ZERO
    # kᵈ is a sum of falling powers of j, and the mean of each is that of N, or 1, times a power of the share.
    falling = [ONE]
    for _ in range(degree):
        falling = [
            (first + n) * same + below
            for n, (same, below) in enumerate(zip([*falling, ZERO], [ZERO, *falling], strict=True))
        ]
    mean = add(
        c * share**n * multiply(ONE if upper.infinite else size - i for i in range(n))
        for n, c in enumerate(falling)
    )

    def one(at: Form) -> Form:
        below = (
            algebra.call("gamma", (algebra.substitute(each, {k: at}, scope) + 1,), scope)
            for each in factorials
        )
        return at**degree * algebra.power(ratio, at, scope) * inverse(multiply(below))

    ends = [first + n for n in range(int(missing[0] or 0))] + [
        first + size - n for n in range(int(missing[1] or 0))
    ]
    return whole * mean * algebra.power(ratio, first, scope) - add(map(one, ends))
