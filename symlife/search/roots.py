"""The real roots of an equation in one variable, where undoing its functions one by one finds them all."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from symlife.deadline import tick
from symlife.kernel import algebra
from symlife.kernel.factoring import cancel, exp, factor, inverse
from symlife.kernel.forms import ZERO, Atom, Form, Split, Stuck, Undefined, add, number, term
from symlife.kernel.inequations import POSITIVE
from symlife.kernel.scope import Scope
from symlife.search.antiderivatives import lines
from symlife.search.integrands import Variable
from symlife.search.partial_fractions import coefficients

_MOST_NESTING = 5
_MOST_POWER = 12


def roots(form: Form, variable: Atom, scope: Scope) -> list[Form] | None:
    """They include all those in the variable's range, and may include others. None if they are not found."""
    try:
        return _of_product(form, Variable(variable, scope.case().unchecked()), 0)
    except Split as split:
        if not split.form.free <= form.free - {variable}:
            return None
        raise
    except (Stuck, Undefined):
        return None


def _joined(found: Iterable[list[Form] | None]) -> list[Form] | None:
    together: list[Form] = []
    for each in found:
        if each is None:
            return None
        together += each
    return list(dict.fromkeys(together))


def _of_product(form: Form, variable: Variable, depth: int) -> list[Form] | None:
    tick()
    size, pieces = factor(form)
    vanishing = [piece for piece, count in pieces if count > 0 and 0 in variable.scope.sign(piece)]
    if not size or depth > _MOST_NESTING:
        return None
    if any(variable.scope.vanishes(piece) for piece in vanishing if variable.atom not in piece.atoms):
        return None
    return _joined(
        _of_factor(piece, variable, depth + 1) for piece in vanishing if variable.atom in piece.atoms
    )


def _of_factor(form: Form, variable: Variable, depth: int) -> list[Form] | None:
    if (polynomial := coefficients(form, variable.atom)) and len(polynomial) <= 3:
        return _of_polynomial(polynomial, variable.scope)
    if rates := variable.exponentials(form):
        return _of_exponentials(rates, variable.scope)
    for method in _of_logarithms, _by_lambert, _of_two_terms, _of_power:
        if (found := method(form, variable, depth)) is not None:
            return found
    return None


def _of_polynomial(polynomial: list[Form], scope: Scope) -> list[Form] | None:
    if not polynomial:
        return None
    if scope.vanishes(polynomial[-1]):
        return _of_polynomial(polynomial[:-1], scope)
    if len(polynomial) < 3:
        return [cancel(-polynomial[0] * inverse(slope)) for slope in polynomial[1:]]
    c, b, a = polynomial
    if not scope.decide(gap := b * b - 4 * a * c):
        return []
    root = algebra.power(gap, number(Fraction(1, 2)), scope)
    return [cancel((side * root - b) * inverse(2 * a)) for side in (-1, 1)]


def _of_exponentials(rates: dict[Form, Form], scope: Scope) -> list[Form] | None:
    """Linear or quadratic in one exponential."""
    for middle in rates:
        ends = [rate for rate in rates if rate != middle]
        if len(ends) == 1 or (len(ends) == 2 and not cancel(add(ends) - 2 * middle)):
            step = middle - ends[0]
            found = _of_polynomial([rates[rate] for rate in (ends[0], middle, *ends[1:])], scope)
            if found is None or scope.vanishes(step):
                return None
            return [algebra.log(u, scope) * inverse(step) for u in found if scope.holds(u, POSITIVE)]
    return None


def _of_logarithms(form: Form, variable: Variable, depth: int) -> list[Form] | None:
    """A multiple of the logarithm of a product, plus a constant."""
    groups = form.split(variable.atom)
    level, unit = groups.pop((), ZERO), next(iter(groups.values()))
    if any([(part.kind, e) for part, e in monomial] != [("log", 1)] for monomial in groups):
        return None
    ratios = [cancel(size * inverse(unit)).constant for size in groups.values()]
    if any(ratio is None or abs(ratio) > _MOST_POWER for ratio in ratios) or variable.scope.vanishes(unit):
        return None
    inside = exp(add(term(monomial, ratio) for monomial, ratio in zip(groups, ratios, strict=True) if ratio))
    return _of_product(inside - exp(cancel(-level * inverse(unit))), variable, depth)


def _by_lambert(form: Form, variable: Variable, _: int) -> list[Form] | None:
    """a t + b e^(rt) + c, where it is monotonic: t = −c/a − W(z)/r with z = (rb/a) e^(−rc/a)."""
    t, scope = variable.atom, variable.scope
    slope = form.split(t).get(((t, 1),), ZERO)
    rates = variable.exponentials(form - slope * t.form) or {}
    level = rates.pop(ZERO, ZERO)
    if len(rates) != 1 or not slope:
        return None
    ((rate, size),) = rates.items()
    if not scope.positive(scale := rate * size * inverse(slope)):
        return None
    start = cancel(-level * inverse(slope))
    return [start - algebra.call("LambertW", (scale * exp(rate * start),), scope) * inverse(rate)]


def _of_two_terms(form: Form, variable: Variable, depth: int) -> list[Form] | None:
    """A positive product that equals another: take logarithms."""
    scope = variable.scope
    groups: dict[object, list[Form]] = {}
    for monomial, size in form.split(variable.atom).items():
        curved = tuple(pair for pair in monomial if pair[0].kind == "exp" or pair[1].denominator > 1)
        groups.setdefault(curved, []).append(term(monomial) * size)
    if len(groups) != 2:
        return None
    first, second = map(add, groups.values())
    if not scope.positive(ratio := -first * inverse(second)):
        return None
    return _of_product(algebra.log(ratio, scope), variable, depth)


def _of_power(form: Form, variable: Variable, depth: int) -> list[Form] | None:
    """A function of the powers and the logarithm of one linear form."""
    for line in lines([form], [], variable):
        theta, value = variable.logarithm(line)
        found = _of_product(algebra.substitute(form, {variable.atom: value}, variable.scope), theta, depth)
        if found is not None:
            return [algebra.substitute(value, {theta.atom: root}, variable.scope) for root in found]
    return None
