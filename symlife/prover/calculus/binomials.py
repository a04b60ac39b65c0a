"""The binomial theorem, with any polynomial weight: the moments of the number of survivors in a group."""

from __future__ import annotations

from symlife.prover import algebra
from symlife.prover.calculus import derivatives
from symlife.prover.polynomials.factoring import exp, exponent_of, inverse
from symlife.prover.polynomials.forms import Atom, Form, Monomial, add, fresh_letter, term
from symlife.prover.scope import Scope

_MOST_MISSING = 20  # terms, at either end of the sum


def summed(form: Form, k: Atom, lower: Form, upper: Form, scope: Scope) -> Form | None:
    """The sum from lower to upper, if each term is kᵈ rᵏ/(j! (N − j)!), where j − k is constant."""
    found = []
    for monomial, coefficient in form.split(k).items():
        if (value := _of_monomial(monomial, k, lower, upper, scope)) is None:
            return None
        found.append(value * coefficient)
    if found:
        scope.used("the binomial theorem")
    return add(found)


def _of_monomial(monomial: Monomial, k: Atom, lower: Form, upper: Form, scope: Scope) -> Form | None:
    factorials = {
        part.args[1] - 1: e for part, e in monomial if part.kind == "call" and part.args[0] == "gamma"
    }
    degree, line = dict(monomial).get(k, 0), exponent_of(monomial).linear(k)
    others = [part for part, _ in monomial if part is not k and part.kind != "exp"]
    if (
        list(factorials.values()) != [-1, -1]
        or len(others) != 2
        or not line
        or not isinstance(degree, int)
        or degree < 0
    ):
        return None
    size, j = add(factorials), next((each for each in factorials if k not in (each - k.form).atoms), None)
    if j is None or k in size.atoms:
        return None
    first, last = k.form - j, k.form - j + size
    missing = [(lower - first).constant, (last - upper).constant]
    if any(count not in range(_MOST_MISSING) for count in missing) or not scope.decide(size):
        return None
    rate = fresh_letter()  # each power of k is a derivative in it
    whole = exp(rate.form * first) * algebra.power(1 + exp(rate.form), size, scope)
    for _ in range(degree):
        whole = derivatives.derivative(whole, rate, scope)
    whole = algebra.substitute(whole, {rate: line[0]}, scope) * inverse(
        algebra.call("gamma", (size + 1,), scope)
    )
    ends = [first + n for n in range(int(missing[0] or 0))] + [last - n for n in range(int(missing[1] or 0))]
    return whole - add(algebra.substitute(term(monomial), {k: end}, scope) for end in ends)
