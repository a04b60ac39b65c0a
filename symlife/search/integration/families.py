"""The standard integrals: θⁿ e^(rθ) times 1, a wave, a bell, exp(−u) or (1 + u)^p, with u = κe^(βθ).

With θ = t they give the Gompertz, Makeham and logistic laws, and with θ = log t the Weibull, gamma,
lognormal, Pareto and log-logistic ones.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

from symlife import terms
from symlife.prover.calculus.special_functions import HYPERGEOMETRIC, hypergeometric
from symlife.prover.lifting import Normal
from symlife.prover.normalising import holds
from symlife.prover.one_variable.structure import MOST_DEGREE, coefficients, exponentials
from symlife.prover.polynomials.factoring import cancel, inverse
from symlife.prover.polynomials.forms import ONE, ZERO, Form, add, fresh_letter, multiply, number, term
from symlife.records import record
from symlife.search.integration.integrands import PowerProduct, Variable, is_integer, natural
from symlife.search.integration.partial_fractions import rational_antiderivative
from symlife.terms import PI, Term, call

_HALF = Fraction(1, 2)


class Antiderivative(NamedTuple):
    term: Term
    method: str = ""  # in words, for a worked solution
    inner: Term | None = None  # what to substitute, to reach the standard form


class _Series(NamedTuple):
    """pFq(upper; lower; size·e^(rate·θ))."""

    upper: list[Form]
    lower: list[Form]
    size: Form
    rate: Form


@record
class _Integrand:
    """θ^degree · exp(rate·θ + curve) · Π base^power."""

    variable: Variable
    degree: int
    rate: Form
    curve: Form
    powers: dict[Form, Form]

    @property
    def theta(self) -> Term:
        return self.variable.written(self.variable.atom.form)

    def by_parts(self, repeated: Callable[[int], Term]) -> Term:
        """∫ θⁿ g, where `repeated(j)` is g integrated j times."""
        n = self.degree
        return terms.Add(
            tuple((-1) ** j * math.perm(n, j) * self.theta ** (n - j) * repeated(j + 1) for j in range(n + 1))
        )

    def plain(self, rate: Form) -> Term:
        if self.variable.scope.vanishes(rate):
            return self.theta ** (self.degree + 1) / (self.degree + 1)
        return self.by_parts(lambda j: self.variable.growth(rate) / Normal(rate) ** j)

    def series(self, series: _Series, rate: Form) -> Term | None:
        """Term by term: each integration divides the kth term by rate + k·series.rate."""
        upper, lower, size, step = series
        a = cancel(rate * inverse(step))
        if a.constant is not None and -MOST_DEGREE < a.constant <= 0:  # take out the first term
            raised = _Series([ONE, *(b + 1 for b in upper)], [number(2), *(b + 1 for b in lower)], size, step)
            second = Normal(size * multiply(upper) * inverse(multiply(lower)))
            rest = self.series(raised, rate + step)
            return None if rest is None else self.plain(rate) + second * rest
        most = self.degree + 1
        if f"hyp{len(upper) + most}f{len(lower) + most}" not in HYPERGEOMETRIC:
            return None

        def repeated(j: int) -> Term:
            above, below = ([Normal(b) for b in row] for row in (upper + [a] * j, lower + [a + 1] * j))
            value = hypergeometric(above, below, Normal(size) * self.variable.growth(step))
            return self.variable.growth(rate) / Normal(rate) ** j * value

        return self.by_parts(repeated)


def standard(shape: PowerProduct, variable: Variable, towards_zero: bool) -> Antiderivative | None:
    """With `towards_zero`, a series is taken about θ = −∞ where there is a choice, and else about ∞."""
    theta = variable.atom
    if (degree := natural(shape.powers.get(theta.form, ZERO))) is None:
        return None
    rate = shape.exponent.split(theta).get(((theta, 1),), ZERO)
    powers = shape.without(theta.form).powers
    integrand = _Integrand(variable, degree, cancel(rate), shape.exponent - rate * theta.form, powers)
    if integrand.curve:
        found = None if powers else _bell(integrand) or _double_exponential(integrand)
    elif not powers:
        found = Antiderivative(integrand.plain(integrand.rate), "integrate by parts" * bool(degree and rate))
    else:
        found = (
            _wave(integrand)
            or _rational(integrand)
            or _over_a_quadratic(integrand)
            or _binomial(integrand, towards_zero)
        )
    return found and found._replace(term=shape.coefficient * found.term)


def _wave(integrand: _Integrand) -> Antiderivative | None:
    """e^(rθ) (a sin φ + b cos φ) keeps its form when it is integrated."""
    (base, power), *others = integrand.powers.items()
    part, variable = base.top[0], integrand.variable
    if (
        others
        or power != ONE
        or base != part.form
        or part.args[0] not in ("sin", "cos")
        or part.kind != "call"
    ):
        return None
    if not (line := part.args[1].linear(variable.atom)):
        return None
    rate, speed, angle = integrand.rate, line[0], variable.written(part.args[1])
    pairs, scale = [(ONE, ZERO) if part.args[0] == "sin" else (ZERO, ONE)], inverse(rate**2 + speed**2)
    for _ in range(integrand.degree + 1):
        a, b = pairs[-1]
        pairs.append(((rate * a + speed * b) * scale, (rate * b - speed * a) * scale))

    def repeated(j: int) -> Term:
        a, b = map(Normal, pairs[j])
        return variable.growth(rate) * (a * call("sin", angle) + b * call("cos", angle))

    return Antiderivative(integrand.by_parts(repeated), "integrate by parts")


def _bell(integrand: _Integrand) -> Antiderivative | None:
    """θⁿ exp(rθ − qθ²)."""
    variable, theta = integrand.variable, integrand.theta
    polynomial = coefficients(integrand.curve, variable.atom)
    if not polynomial or len(polynomial) != 3 or not variable.scope.decide(-polynomial[2]):
        return None
    q, r = Normal(-polynomial[2]), Normal(integrand.rate)
    inner, height = q**_HALF * (theta - r / (2 * q)), terms.exp(r * theta - q * theta**2)
    found = [terms.term(0), -((PI / q) ** _HALF) / 2 * terms.exp(r**2 / (4 * q)) * call("erfc", inner)]
    for n in range(integrand.degree):
        found.append((r * found[-1] + n * found[-2] - theta**n * height) / (2 * q))
    return Antiderivative(found[-1], "complete the square", inner)


def _double_exponential(integrand: _Integrand) -> Antiderivative | None:
    """θⁿ exp(rθ − u), which is u^(a − 1) e^(−u) du if n = 0 and a = r/β."""
    variable, rate = integrand.variable, integrand.rate
    if len(rates := exponentials(integrand.curve, variable.atom) or {}) != 1:
        return None
    ((step, size),) = rates.items()
    a, inner = cancel(rate * inverse(step)), Normal(-size) * variable.growth(step)
    if count := (0 if integrand.degree else natural(a)):
        powers = terms.Add(tuple(math.perm(count - 1, k) * inner ** (count - 1 - k) for k in range(count)))
        return Antiderivative(
            -powers * terms.exp(-inner) / (Normal(step) * Normal(-size) ** count), "", inner
        )
    # Where u comes down to 0 only the series has a limit that can be taken term by term.
    if not variable.scope.decide(-size) or (integrand.degree and variable.scope.positive(-step)):
        found = integrand.series(_Series([], [], size, step), rate)
        return Antiderivative(found, "integrate the series term by term") if found else None

    def repeated(j: int) -> Term:
        return variable.growth(rate) * call("integroexp", j - 1, Normal(1 - a), inner) / Normal(-step) ** j

    return Antiderivative(integrand.by_parts(repeated), "", inner)


def _rational(integrand: _Integrand) -> Antiderivative | None:
    """A rational function of u = e^(βθ)."""
    variable = integrand.variable
    sums = [exponentials(base, variable.atom) for base in integrand.powers]
    if integrand.degree or not all(sums) or not all(map(is_integer, integrand.powers.values())):
        return None
    rates = [integrand.rate, *(rate for found in sums for rate in found or ())]
    unit = next(rate for rate in reversed(rates) if rate)
    ratios = {rate: ratio for rate in rates if (ratio := cancel(rate * inverse(unit)).constant) is not None}
    if len(ratios) < len(set(rates)):
        return None
    parts = math.lcm(*(ratio.denominator for ratio in ratios.values()))
    if max(abs(ratio) * parts for ratio in ratios.values()) > MOST_DEGREE:
        return None
    u, step = fresh_letter(), unit * Fraction(1, parts)
    body = term({u: ratios[integrand.rate] * parts - 1}) * inverse(step)
    for found, power in zip(sums, integrand.powers.values(), strict=True):
        base = add(size * term({u: ratios[rate] * parts}) for rate, size in (found or {}).items())
        body *= (base if power.offset > 0 else inverse(base)) ** abs(int(power.offset))
    inner = variable.growth(step)

    def written(form: Form) -> Term:
        return terms.Add(tuple(Normal(size) * inner**k for k, size in enumerate(coefficients(form, u) or ())))

    whole = rational_antiderivative(body, Variable(u, variable.scope, written))
    return Antiderivative(whole, "partial fractions", inner) if whole else None


def _over_a_quadratic(integrand: _Integrand) -> Antiderivative | None:
    """e^(−δθ)/(a((θ + h)² + w²)), which is e⁻ᵘ/(u² + v²) with u = δ(θ + h) and v = δw."""
    (base, power), *others = integrand.powers.items()
    variable, scope, delta = integrand.variable, integrand.variable.scope, -integrand.rate
    polynomial = coefficients(base, variable.atom) or []
    if others or integrand.degree or power != -ONE or len(polynomial) != 3 or not scope.positive(delta):
        return None
    c, b, a = polynomial
    h = cancel(b * inverse(2 * a))
    if not scope.positive(square := cancel(c * inverse(a) - h**2)):
        return None
    w, u = Normal(square) ** _HALF, variable.written(delta * (variable.atom.form + h))
    found = terms.exp(Normal(delta * h)) * call("imE1", Normal(delta) * w, u) / (Normal(a) * w)
    return Antiderivative(found, "partial fractions, over the complex numbers")


def _readings(rates: dict[Form, Form], power: Form) -> Iterator[tuple[Form, Form, _Series]]:
    """A binomial as size·e^(rate·θ)·(1 − z), in either way: the size, the rate, and (1 − z)^power."""
    pair = list(rates.items())
    for (rate, size), (other_rate, other_size) in pair, pair[::-1]:
        yield size, rate, _Series([-power], [], cancel(-other_size * inverse(size)), other_rate - rate)


def _binomial(integrand: _Integrand, towards_zero: bool) -> Antiderivative | None:
    """z^(a − 1) (1 − z)^p dz: the incomplete beta function, which is elementary for a whole a."""
    (base, power), *others = integrand.powers.items()
    variable, scope = integrand.variable, integrand.variable.scope
    if others or len(rates := exponentials(base, variable.atom) or {}) != 2:
        return None
    sign = -1 if is_integer(power) and not holds(terms.compare(variable.written(base), ">", 0), scope) else 1
    choices = []
    for size, rate, series in _readings({rate: size * sign for rate, size in rates.items()}, power):
        whole_rate = cancel(integrand.rate + power * rate)
        a = cancel(whole_rate * inverse(series.rate))
        if not integrand.degree and (count := natural(a)):
            inner = variable.written(base * sign) / (Normal(size) * variable.growth(rate))
            lead = variable.written(base) ** Normal(power) / variable.growth(power * rate)
            found = _expanded(inner, power, count, variable) * lead
            return Antiderivative(-found / (Normal(series.size) ** count * Normal(series.rate)), "", inner)
        if scope.positive(size) or (scope.sign(size) != {-1} and scope.decide(size)):
            vanishes_where_wanted = scope.positive(series.rate if towards_zero else -series.rate)
            choices.append((not scope.positive(a), not vanishes_where_wanted, a, size, series, whole_rate))
    for _, _, a, size, series, whole_rate in sorted(choices, key=lambda choice: choice[:2]):
        if (a.constant is not None or scope.decide(a)) and (summed := integrand.series(series, whole_rate)):
            inner = Normal(series.size * (1 if scope.positive(series.size) else -1)) * variable.growth(
                series.rate
            )
            found = sign ** abs(int(power.offset)) * Normal(size) ** Normal(power) * summed
            return Antiderivative(found, "an incomplete beta integral", inner)
    return None


def _expanded(v: Term, power: Form, count: int, variable: Variable) -> Term:
    """∫ (1 − v)^(count − 1) v^power dv, divided by v^power."""
    parts = []
    for k in range(count):
        raised = power + k + 1
        factor = terms.log(call("abs", v)) if variable.scope.vanishes(raised) else 1 / Normal(raised)
        parts.append((-1) ** k * math.comb(count - 1, k) * v ** (k + 1) * factor)
    return terms.Add(tuple(parts))
