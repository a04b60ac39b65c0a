"""Closed forms for integrals and sums, found by the structure of the body. The kernel checks each."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from symlife import terms
from symlife.allowance import spend
from symlife.prover.calculus.derivatives import derivative
from symlife.prover.lifting import Normal
from symlife.prover.normalising import normalise
from symlife.prover.one_variable.structure import coefficients, lines
from symlife.prover.polynomials.factoring import cancel, inverse
from symlife.prover.polynomials.forms import (
    ONE,
    ZERO,
    Atom,
    Form,
    Split,
    Stuck,
    Undefined,
    multiply,
)
from symlife.prover.scope import Scope
from symlife.search.integration.families import Antiderivative, standard
from symlife.search.integration.integrands import PowerProduct, Variable, is_integer, natural, shapes
from symlife.search.integration.partial_fractions import rational_antiderivative
from symlife.search.integration.series import antidifference
from symlife.terms import Term

_MOST_NESTING = 6  # of substitutions and integrations by parts
_MOST_GUESSES = 12


def propose(body: Form, variable: Atom, discrete: bool, scope: Scope) -> Iterator[Term]:
    """Candidates F with F′ = body, or with F(k + 1) − F(k) = body."""
    if discrete:
        found = antidifference(body, Variable(variable, scope))
        yield from [] if found is None else [found]
    elif closed := antiderivative(body, variable, scope):
        yield closed.term


def antiderivative(body: Form, variable: Atom, scope: Scope) -> Antiderivative | None:
    try:
        return _of_form(body, Variable(variable, scope), 0)
    except Split as split:
        if not split.form.free <= body.free - {variable} | scope.ranged - {variable}:
            return None
        raise
    except (Stuck, Undefined):
        return None


def _of_form(body: Form, variable: Variable, depth: int) -> Antiderivative | None:
    if not body:
        return Antiderivative(terms.ZERO)
    kinds = [part.kind for part in body.atoms if part.has(variable.atom)]
    if set(kinds) <= {"letter", "base"} and (found := rational_antiderivative(body, variable)):
        return Antiderivative(found, "partial fractions" * (kinds.count("base") > 1))
    parts = shapes(body, variable.atom)
    if len(parts) > 1 and (guessed := _by_inspection(body, parts, variable)):
        return guessed
    return _of_sum(parts, variable, depth, False) or (
        _by_inspection(body, parts, variable) if len(parts) == 1 else None
    )


def _of_sum(
    parts: list[PowerProduct], variable: Variable, depth: int, logarithmic: bool
) -> Antiderivative | None:
    found = []
    for shape in parts:
        if depth > _MOST_NESTING or not (part := _of_shape(shape, variable, depth, logarithmic)):
            return None
        found.append(part)
    chief = max(found, key=lambda part: (bool(part.method), part.inner is not None))
    return chief._replace(term=terms.Add(tuple(part.term for part in found)))


def _of_shape(
    shape: PowerProduct, variable: Variable, depth: int, logarithmic: bool
) -> Antiderivative | None:
    """`logarithmic` says that the variable is the logarithm of the original one."""
    spend()
    if found := standard(shape, variable, logarithmic) or standard(shape.merged(), variable, logarithmic):
        return found
    if not logarithmic and (found := _of_two_roots(shape, variable)):
        return found
    if not shape.exponent and all(map(is_integer, shape.powers.values())):
        body = normalise(
            replace(shape, coefficient=terms.ONE).term(variable._replace(written=Normal)), _aside(variable)
        )
        if (rational := rational_antiderivative(body, variable)) is not None:
            return Antiderivative(shape.coefficient * rational)
    if logarithmic:
        return _of_power(shape, variable)
    return _by_logarithm(shape, variable, depth) or _by_parts(shape, variable, depth)


def _aside(variable: Variable) -> Scope:
    return variable.scope.case().unchecked()


def _of_power(shape: PowerProduct, variable: Variable) -> Antiderivative | None:
    """(aθ + b)ᵖ."""
    (base, power), *others = shape.powers.items() or [(ONE, ONE)]
    if others or shape.exponent or not (line := base.linear(variable.atom)):
        return None
    inner = variable.written(base)
    raised = (
        terms.log(inner)
        if variable.scope.vanishes(power + 1)
        else inner ** Normal(power + 1) / Normal(power + 1)
    )
    return Antiderivative(shape.coefficient * raised / Normal(line[0]), "", inner)


def _of_two_roots(shape: PowerProduct, variable: Variable) -> Antiderivative | None:
    """P/√Q, for a product Q of two lines, integrates to R √Q and a multiple of ∫ 1/√Q."""
    t, scope, half = variable.atom, variable.scope, Fraction(1, 2)
    rooted = [base for base, power in shape.powers.items() if natural(power) is None]
    counts = [natural(power + half * (base in rooted)) for base, power in shape.powers.items()]
    slopes = [line[0] for base in rooted if (line := base.linear(t)) and scope.sign(line[0]) in ({1}, {-1})]
    if shape.exponent or None in counts or not len(rooted) == len(slopes) == 2:
        return None
    left = multiply(base ** (count or 0) for base, count in zip(shape.powers, counts, strict=True))
    square, rational = multiply(rooted), ZERO
    while (sizes := coefficients(left, t)) and (k := len(sizes) - 2) >= 0:
        part = t.form**k * cancel(sizes[-1] * inverse(multiply(slopes) * (k + 1)))
        rational += part
        left = cancel(left - derivative(part, t, scope) * square - part * derivative(square, t, scope) * half)
    if sizes is None:
        return None
    ways = [min(scope.sign(slope)) for slope in slopes]
    roots = [Normal(base) ** half for base in rooted]
    first, second = (
        root / Normal(slope * way) ** half for root, slope, way in zip(roots, slopes, ways, strict=True)
    )
    angle = terms.log(first + second) if ways[0] == ways[1] else terms.call("atan", first / second)
    basic = 2 * ways[0] * angle / Normal(multiply(slopes) * ways[0] * ways[1]) ** half
    return Antiderivative(shape.coefficient * (Normal(rational) * roots[0] * roots[1] + Normal(left) * basic))


def _by_logarithm(shape: PowerProduct, variable: Variable, depth: int) -> Antiderivative | None:
    awkward = [base for base, power in shape.merged().powers.items() if natural(power) is None]
    if len(apart := [base for base, power in shape.powers.items() if not is_integer(power)]) == 2:
        awkward = [*apart, *awkward]  # either of two lines serves better than the turning point between them
    for line in lines([shape.exponent, *awkward], list(shape.powers), variable.atom, variable.scope):
        theta, value = variable.logarithm(line)
        stretch = shapes(derivative(value, theta.atom, variable.scope), theta.atom)[0]
        try:
            parts = [part.times(stretch) for part in shape.changed(variable, value, theta)]
            found = _of_sum(parts, theta, depth + 1, True)
        except Split as split:
            if theta.atom not in split.form.atoms:
                raise
        except (Stuck, Undefined):
            continue
        else:
            if found:
                return found if found.inner is not None else found._replace(inner=Normal(line))
    return None


def _by_parts(shape: PowerProduct, variable: Variable, depth: int) -> Antiderivative | None:
    """∫ r g = R g − ∫ R g′, where g is a special function or a logarithm."""
    scope = variable.scope
    for base, power in shape.powers.items():
        if natural(power) and base.top[0].kind in ("call", "log") and base == base.top[0].form:
            if not (rest := _of_shape(shape.without(base), variable, depth + 1, False)):
                continue
            outer, inner = normalise(rest.term, scope), base ** int(power.offset)
            if all(part.kind != "call" or not part.has(variable.atom) for part in outer.atoms):
                left = cancel(outer * derivative(inner, variable.atom, scope))
                if remainder := _of_form(left, variable, depth + 1):
                    return Antiderivative(Normal(outer * inner) - remainder.term, "integrate by parts")
    return None


def _guesses(shape: PowerProduct, variable: Variable) -> Iterator[Term]:
    """What a term of the body may be left over from, when it was differentiated."""
    t = variable.atom
    awkward = {base: power for base, power in shape.powers.items() if natural(power) is None}
    curve = shape.exponent - shape.exponent.split(t).get(((t, 1),), ZERO) * t.form
    raised = {base: power + 1 for base, power in awkward.items() if power != -ONE}
    for exponent in dict.fromkeys((shape.exponent, curve)):
        if raised or curve:
            yield PowerProduct(terms.ONE, raised, exponent).term(variable)
        if len(awkward) > 1:
            yield from (
                PowerProduct(terms.ONE, {base: power}, exponent).term(variable)
                for base, power in raised.items()
            )
    yield from (
        terms.log(terms.call("abs", Normal(base))) for base, power in awkward.items() if power == -ONE
    )


def _by_inspection(body: Form, parts: list[PowerProduct], variable: Variable) -> Antiderivative | None:
    """f′·g(f): a guess whose derivative is a constant multiple of the body."""
    guesses = dict.fromkeys(guess for shape in parts for guess in _guesses(shape, variable))
    for guess in list(guesses)[:_MOST_GUESSES]:
        with suppress(Split, Stuck, Undefined):
            slope = derivative(normalise(guess, variable.scope), variable.atom, variable.scope)
            ratio = cancel(body * inverse(slope))
            if variable.atom not in ratio.atoms and 0 not in variable.scope.sign(inverse(ratio)):
                return Antiderivative(Normal(ratio) * guess, "the integrand is a derivative")
    return None
