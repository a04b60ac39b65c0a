"""The real roots of an equation in one variable, where undoing its functions one by one finds them all."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

from symlife.allowance import spend
from symlife.prover import algebra
from symlife.prover.polynomials.factoring import cancel, exp, exponent_of, factor, inverse
from symlife.prover.polynomials.forms import ONE, ZERO, Atom, Form, Split, Stuck, Undefined, add, number, term
from symlife.prover.polynomials.sign_sets import NONNEGATIVE, POSITIVE, Signs
from symlife.prover.scope import Scope
from symlife.search.integration.antiderivatives import lines
from symlife.search.integration.integrands import Variable
from symlife.search.integration.partial_fractions import coefficients

Roots = list[Form] | None  # None if they are not found

_MOST_NESTING = 5
_MOST_POWER = 12


def roots(form: Form, variable: Atom, scope: Scope) -> Roots:
    """They include all those in the variable's range, and may include others."""
    return _solved(form, _Solver(Variable(variable, scope.case().unchecked())))


def crossing(form: Form, variable: Atom, scope: Scope) -> Roots:
    """The same for a form that is known to fall through 0 once. The scope learns what follows from that."""
    return _solved(form, _Solver(Variable(variable, scope), way=-1))


def without_logarithms(form: Form, variable: Atom) -> tuple[Form, Form] | None:
    """c·log P + d as P − exp(−d/c), which has the same roots, and c."""
    groups = form.split(variable)
    level = groups.pop((), ZERO)
    if not groups or any([(part.kind, e) for part, e in monomial] != [("log", 1)] for monomial in groups):
        return None
    unit = next(iter(groups.values()))
    ratios = [cancel(size * inverse(unit)).constant for size in groups.values()]
    if any(ratio is None or abs(ratio) > _MOST_POWER for ratio in ratios):
        return None
    inside = exp(add(term(monomial, ratio) for monomial, ratio in zip(groups, ratios, strict=True) if ratio))
    return inside - exp(cancel(-level * inverse(unit))), unit


def _solved(form: Form, solver: _Solver) -> Roots:
    try:
        return solver.of_product(form)
    except Split as split:
        if not split.form.free <= form.free - {solver.variable.atom}:
            return None
        raise
    except (Stuck, Undefined):
        return None


def _joined(found: Iterable[Roots]) -> Roots:
    together: list[Form] = []
    for each in found:
        if each is None:
            return None
        together += each
    return list(dict.fromkeys(together))


@dataclass(frozen=True)
class _Solver:
    variable: Variable
    way: int = 0  # 1 or −1 where the form is known to have one root, and to rise or fall through it
    depth: int = 0

    @property
    def _scope(self) -> Scope:
        return self.variable.scope

    def _over(self, factor: Form) -> _Solver:
        """For the form divided by a factor, or in a variable with that slope."""
        if not self.way:
            return self
        if self.variable.atom not in factor.atoms:
            return replace(self, way=self.way if self._scope.decide(factor) else -self.way)
        signs = self._scope.sign(factor) - {0}
        return replace(self, way=self.way * min(signs) if len(signs) == 1 else 0)

    def _has(self, form: Form, signs: Signs) -> bool:
        """Whether a condition for a root is met, as it must be where there is one."""
        if self.way and self._scope.sign(form) & signs:
            self._scope.assume(form, signs)
        return self._scope.holds(form, signs)

    def of_product(self, form: Form) -> Roots:
        spend()
        t, (size, pieces) = self.variable.atom, factor(form)
        vanishing = [(piece, count) for piece, count in pieces if count > 0 and 0 in self._scope.sign(piece)]
        moving = [(piece, count) for piece, count in vanishing if t in piece.atoms]
        if not size or self.depth > _MOST_NESTING:
            return None
        if any(self._scope.vanishes(piece) for piece, _ in vanishing if t not in piece.atoms):
            return None
        inner = replace(self, depth=self.depth + 1, way=self.way * ([count for _, count in moving] == [1]))
        for other in number(size), *(pair[0] for pair in pieces if pair not in moving and pair[1] % 2 == 1):
            inner = inner._over(other)
        return _joined(inner._of_factor(piece) for piece, _ in moving)

    def _of_factor(self, form: Form) -> Roots:
        if (polynomial := coefficients(form, self.variable.atom)) and len(polynomial) <= 3:
            return self._of_polynomial(polynomial)
        if rates := self.variable.exponentials(form):
            return self._of_exponentials(rates)
        methods = self._of_logarithms, self._by_lambert, self._of_erfc, self._of_two_terms, self._of_power
        return next((found for method in methods if (found := method(form)) is not None), None)

    def _of_polynomial(self, polynomial: list[Form]) -> Roots:
        if not polynomial:
            return None
        if not (self.way and len(polynomial) == 2) and self._scope.vanishes(polynomial[-1]):
            return self._of_polynomial(polynomial[:-1])
        if len(polynomial) < 3:
            return [cancel(-polynomial[0] * inverse(slope)) for slope in polynomial[1:]]
        c, b, a = polynomial
        if not self._has(gap := b * b - 4 * a * c, NONNEGATIVE):
            return []
        root = algebra.power(gap, number(Fraction(1, 2)), self._scope)  # ± this is the slope at each root
        return [cancel((side * root - b) * inverse(2 * a)) for side in (-1, 1) if side != -self.way]

    def _of_exponentials(self, rates: dict[Form, Form]) -> Roots:
        """Linear or quadratic in one exponential."""
        for middle in rates:
            ends = [rate for rate in rates if rate != middle]
            if len(ends) == 1 or (len(ends) == 2 and not cancel(add(ends) - 2 * middle)):
                if self._scope.vanishes(step := middle - ends[0]):
                    return None
                inner = self._over(step) if ends[1:] else self
                found = inner._of_polynomial([rates[rate] for rate in (ends[0], middle, *ends[1:])])
                if found is None:
                    return None
                return [algebra.log(u, self._scope) * inverse(step) for u in found if self._has(u, POSITIVE)]
        return None

    def _of_logarithms(self, form: Form) -> Roots:
        if not (found := without_logarithms(form, self.variable.atom)) or self._scope.vanishes(found[1]):
            return None
        return self._over(found[1]).of_product(found[0])

    def _by_lambert(self, form: Form) -> Roots:
        """a t + b e^(rt) + c is 0 at t = −c/a − W(z)/r, z = (rb/a) e^(−rc/a). Its slope there is a(1 + W)."""
        t, scope = self.variable.atom, self._scope
        form *= exp(-next((exponent_of(monomial) for monomial in form.split(t) if (t, 1) in monomial), ZERO))
        slope = form.split(t).get(((t, 1),), ZERO)
        rates = self.variable.exponentials(form - slope * t.form) or {}
        level = rates.pop(ZERO, ZERO)
        if len(rates) != 1 or not slope:
            return None
        ((rate, size),) = rates.items()
        start = cancel(-level * inverse(slope))
        z, branch = rate * size * inverse(slope) * exp(rate * start), "LambertW"
        if not scope.positive(z):
            if not (self.way and scope.positive(-z) and self._has(z + exp(-ONE), POSITIVE)):
                return None
            branch = branch if self._over(slope).way > 0 else "LambertWm1"
        return [start - algebra.call(branch, (z,), scope) * inverse(rate)]

    def _of_erfc(self, form: Form) -> Roots:
        groups = form.split(self.variable.atom)
        level = groups.pop((), ZERO)
        match list(groups.items()):
            case [(((part, 1),), size)] if part.kind == "call" and part.args[0] == "erfc":
                if self._scope.vanishes(size):
                    return None
                value = cancel(-level * inverse(size))
                if not (self._has(value, POSITIVE) and self._has(2 - value, POSITIVE)):
                    return []
                argument = algebra.call("erfcinv", (value,), self._scope)
                return self._over(-size).of_product(part.args[1] - argument)
        return None

    def _of_two_terms(self, form: Form) -> Roots:
        """A positive product that equals another: take logarithms."""
        groups: dict[object, list[Form]] = {}
        for monomial, size in form.split(self.variable.atom).items():
            curved = tuple(pair for pair in monomial if pair[0].kind == "exp" or pair[1].denominator > 1)
            groups.setdefault(curved, []).append(term(monomial) * size)
        if len(groups) != 2:
            return None
        first, second = map(add, groups.values())
        if not self._scope.positive(ratio := -first * inverse(second)):
            return None
        return self._over(-second).of_product(algebra.log(ratio, self._scope))

    def _of_power(self, form: Form) -> Roots:
        """A function of the powers and the logarithm of one linear form."""
        t, scope = self.variable.atom, self._scope
        for line in lines([form], [], self.variable):
            theta, value = self.variable.logarithm(line)
            inner = replace(self._over(line.split(t)[((t, 1),)]), variable=theta)
            if (found := inner.of_product(algebra.substitute(form, {t: value}, scope))) is not None:
                return [algebra.substitute(value, {theta.atom: root}, scope) for root in found]
        return None
