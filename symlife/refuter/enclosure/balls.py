"""Arb enclosures of forms, with their integrals and series."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any

from flint import acb, arb, ctx, fmpq

from symlife.allowance import remembered
from symlife.refuter.enclosure.calculus import derivative, of
from symlife.refuter.enclosure.effort import Unknown, spend
from symlife.refuter.enclosure.forms import (
    Atom,
    Form,
    Monomial,
    Symbol,
    collect,
    exp,
    expand,
    exponent_of,
    number,
    power,
    replace,
    single,
    vanishes,
)
from symlife.refuter.enclosure.growth import UP_TO_ONE, Tail, definite, rational
from symlife.refuter.enclosure.precision import working_precision

PRECISIONS = (110, 330, 1500)
GUARD_BITS = 20
NAN = acb(arb.nan())

Point = dict[Symbol, acb]
Function = Callable[[Point], acb]

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "pi": acb.pi,
    "sin": acb.sin,
    "cos": acb.cos,
    "atan": acb.atan,
    "gamma": acb.gamma,
    "erfc": acb.erfc,
    "uppergamma": lambda a, z: z.gamma_upper(a),
    "E1": lambda z: z.expint(1),
    "zeta": lambda s, a=1: s.zeta(a),
    "polygamma": lambda n, z: z.polygamma(n),
    "lerchphi": lambda z, s, a: z.lerch_phi(s, a),
    "LambertW": acb.lambertw,
    "LambertWm1": lambda z: acb(real(z).lambertw(-1)),
    "erfcinv": lambda z: acb(real(z).erfcinv()),
    "hyp1f1": lambda a, b, z: z.hypgeom_1f1(a, b),
    "hyp2f1": lambda a, b, c, z: z.hypgeom_2f1(a, b, c),
    "imdigamma": lambda v, u: acb((u + v * 1j).digamma().imag),
    "imE1": lambda v, u: acb(((v * 1j).exp() * (u + v * 1j).expint(1)).imag),
    "integroexp": lambda j, s, z: _integroexp(j, s, z),
    **{
        f"hyp{p}f{q}": lambda *args, p=p: args[-1].hypgeom(list(args[:p]), list(args[p:-1]))
        for p, q in ((2, 2), (3, 3), (4, 4), (3, 2), (4, 3), (5, 4))
    },
}
# Quadrature is only right for an integrand that is analytic on the whole ball that it is given.
_NO_CUT = ("sin", "cos", "gamma", "erfc", "hyp1f1")
_CUT_ON_THE_LEFT = ("atan", "uppergamma", "E1", "LambertW", "polygamma")


class Diverges(Unknown):
    """An integral or a series is infinite."""

    def __init__(self, value: float) -> None:
        self.value = value


def _exactly(value: int | Fraction) -> arb:
    return arb(fmpq(value.numerator, value.denominator))


def ball(form: Form) -> arb:
    """Encloses a constant, at the working precision."""
    if form.rational is not None:
        return _exactly(form.rational)
    if not form.constant:
        raise Unknown("not a constant")
    return real(compiled(form)({}))


def real(value: acb) -> arb:
    return value.real if value.imag.contains(0) and value.is_finite() else arb.nan()


def refinements(form: Form) -> Iterator[arb]:
    """Ever tighter enclosures of a constant."""
    for precision in PRECISIONS:
        with working_precision(precision):
            value = ball(form)
        yield value
        if precision > PRECISIONS[0] and needs_quadrature(form):
            return


def needs_quadrature(form: Form) -> bool:
    atoms = {atom for part in form.terms for atom, _ in part}
    return any(atom.kind in ("integral", "series") or any(map(needs_quadrature, atom.args)) for atom in atoms)


def constant_sign(form: Form) -> int:
    if form.rational is not None:
        return (form.rational.numerator > 0) - (form.rational.numerator < 0)
    for attempt, value in enumerate(refinements(form)):
        if value > 0 or value < 0:
            return definite(value)
        if not attempt and vanishes(form):
            return 0
    raise Unknown("a value cannot be told from 0")


def compiled(form: Form) -> Function:
    """A function of the variables, which is not finite unless the form is analytic on their balls."""
    groups: dict[Monomial, acb] = {}
    for part, c in form.terms.items():
        varying = frozenset(f for f in part if not all(symbol.bounds for symbol in f[0].symbols))
        size = acb(_exactly(c))
        for atom, e in part - varying:
            value = _constant(atom, ctx.prec)
            size *= (value * _exactly(e)).exp() if atom.kind == "exp" else _power(value, e)
        groups[varying] = groups.get(varying, 0) + size
    terms = [(size, _factors(part)) for part, size in groups.items()]

    def function(point: Point) -> acb:
        spend(len(terms))
        result = acb(0)
        for size, factors in terms:
            for factor, e in factors:
                size = size * _power(factor(point), e)
            result += size
        return result

    return function


def _factors(part: Monomial) -> list[tuple[Function, int | Fraction]]:
    factors = [(_atom(atom), e) for atom, e in part if atom.kind != "exp"]
    if (exponent := exponent_of(part)).terms:
        inner = compiled(exponent)
        factors.append((lambda point: inner(point).exp(), 1))
    return factors


def _power(value: acb, e: int | Fraction) -> acb:
    return value if e == 1 else value**e if isinstance(e, int) else value.pow(_exactly(e), analytic=True)


@remembered(4096)
def _constant(atom: Atom, precision: int) -> acb:
    """The value of an atom; for an exponential, that of its exponent."""
    if atom.kind in _FUNCTIONS:
        return acb(real(_FUNCTIONS[atom.kind](*(acb(ball(arg)) for arg in atom.args))))
    return _atom(atom)({})


def _atom(atom: Atom) -> Function:
    if isinstance(atom, Symbol):
        if atom.bounds:
            value = acb(_exactly(atom.bounds[0]).union(_exactly(atom.bounds[1])))
            return lambda point: value
        return lambda point: point[atom]
    if atom.kind in ("integral", "series"):
        (variable,), body = atom.args[0].symbols, atom.args[1]
        if all(symbol.bounds for symbol in atom.symbols):
            method = _integral if atom.kind == "integral" else _series
            return lambda point: acb(method(body, variable, *atom.args[2:]))
        if len(atom.args) == 4:
            return _moving_integral(compiled(body), variable, *map(compiled, atom.args[2:]))
    elif atom.kind in ("base", "exp"):
        return compiled(atom.args[0])
    elif atom.kind == "log":
        inner = compiled(atom.args[0])
        return lambda point: inner(point).log(analytic=True)
    elif atom.kind in _NO_CUT + _CUT_ON_THE_LEFT:
        args = [compiled(arg) for arg in atom.args]

        def function(point: Point) -> acb:
            values = [arg(point) for arg in args]
            return _FUNCTIONS[atom.kind](*values) if atom.kind in _NO_CUT or values[-1].real > 0 else NAN

        return function
    raise Unknown(f"no enclosure of {atom.kind} as a function")


def _moving_integral(body: Function, variable: Symbol, lower: Function, upper: Function) -> Function:
    """An integral inside an integrand: along the real line between the ends' centres, then to the ends."""

    def function(point: Point) -> acb:
        def f(z: acb) -> acb:
            return body({**point, variable: z})

        a, b = lower(point), upper(point)
        start, end = acb(a.real.mid()), acb(b.real.mid())
        result = (b - end) * f(b.union(end)) - (a - start) * f(a.union(start))
        if not result.is_finite():
            return NAN
        if all(value.rel_accuracy_bits() > ctx.prec // 2 for value in point.values()):
            return result + _quadrature(f, start, end)
        step = (end - start) / 8
        return result + step * sum(f((start + step * k).union(start + step * (k + 1))) for k in range(8))

    return function


def _tolerance() -> arb:
    return arb(2) ** (GUARD_BITS - ctx.prec)


def _quadrature(f: Callable[[acb], acb], a: acb, b: acb, scale: arb | None = None) -> acb:
    stopped: list[BaseException] = []

    def integrand(z: acb, _analytic: bool) -> acb:
        try:  # an exception cannot pass through Arb
            return NAN if stopped else f(z)
        except BaseException as stop:
            stopped.append(stop)
            return NAN

    samples = [abs(f(a + (b - a) * share) * (b - a)).upper() for share in (0, 0.125, 0.5, 1)]
    size = max((value for value in [*samples, scale or arb(0)] if value.is_finite()), default=arb(0))
    goal = _tolerance() / 64
    result: acb = acb.integral(integrand, a, b, rel_tol=goal, abs_tol=goal * size, eval_limit=30 * ctx.prec)
    if stopped:
        raise stopped[0]
    return result


def _as_function(body: Form, variable: Symbol) -> Callable[[acb], acb]:
    function = compiled(body)

    def f(z: acb) -> acb:
        try:
            return function({variable: z})
        except Diverges as inner:
            raise Unknown("an inner integral is infinite") from inner

    return f


def _integral(body: Form, variable: Symbol, lower: Form, upper: Form | None = None) -> arb:
    f, u = _as_function(body, variable), single(variable)
    ends = [(lower, 1)] if upper is None else [(lower, 1), (upper, -1)]
    margin = number(1) if upper is None else (upper - lower) / 4
    parts: list[arb | float] = []
    inner = []
    for end, side in ends:
        if f(acb(ball(end) + arb(0, 2**-60), arb(0, 2**-60))).is_finite():
            inner.append(end)
        else:  # t = end ± e^(−u) carries a singular end off to infinity
            step = margin * exp(-u)
            parts.append(_to_infinity(replace(body, variable, end + step * side) * step, variable, 0))
            inner.append(end + margin * side)
    if upper is None:
        start = max(0, int(ball(inner[0]).upper().ceil().unique_fmpz() or 0))
        parts.append(_to_infinity(body, variable, start))
        inner.append(number(start))
    if infinite := {part for part in parts if isinstance(part, float)}:
        raise Diverges(infinite.pop()) if len(infinite) == 1 else Unknown("∞ − ∞")
    middle = real(_quadrature(f, acb(ball(inner[0])), acb(ball(inner[1]))))
    return sum((part for part in parts if isinstance(part, arb)), middle)


def _to_infinity(body: Form, variable: Symbol, start: int, stretched: bool = False) -> arb | float:
    f, result, width = _as_function(body, variable), arb(0), 16
    for _ in range(16):
        result += real(_quadrature(f, acb(start), acb(start + width), abs(result).upper()))
        start, width = start + width, 2 * width
        if not result.is_finite():
            break
        with suppress(Unknown):
            tail = Tail(variable, start, ball)
            rest = tail.integral(growth := tail.growth(body))
            if isinstance(rest, float) or rest.rad() <= abs(result).upper() * _tolerance():
                return rest if isinstance(rest, float) else result + rest
            if not stretched and not growth.rate.terms:  # a power of t decays exponentially in log t
                t = exp(single(variable)) * start
                return result + _to_infinity(replace(body, variable, t) * t, variable, 0, stretched=True)
    raise Unknown("no bound for the tail of an integral")


def _integroexp(j: acb, s: acb, z: acb) -> acb:
    """(1/j!) ∫ (log u)^j u^(−s) exp(−zu) du from 1 to ∞, which is an integral over t = log u."""
    if (order := j.unique_fmpz()) is None or not (0 <= order < 20 and z.real > 0):
        return NAN
    slope, size = (
        single(Symbol("argument", (rational(v.real.lower()), rational(v.real.upper())))) for v in (s, z)
    )
    t = single(variable := Symbol("t"))
    body = power(t, int(order)) * exp(t - slope * t - size * exp(t))
    return acb(_to_infinity(body, variable, 0)) / math.factorial(int(order))


def _series(body: Form, variable: Symbol, lower: Form) -> arb:
    if lower.rational is None:
        raise Unknown("a series starts at no known index")
    f, result, k = _as_function(body, variable), arb(0), int(lower.rational)
    for count in (32, 32, 64, 128, 256, 512, 1024, 2048, 4096):
        spend()
        result += real(sum((f(acb(index)) for index in range(k, k + count)), acb(0)))
        k += count
        if k < 4:
            continue
        try:
            tail = Tail(variable, k, ball)
            rest = tail.integral(growth := tail.growth(body))
            first = tail.bound(growth) if isinstance(rest, arb) else arb(0)
        except Unknown:
            continue
        if isinstance(rest, float):
            raise Diverges(rest)
        # Terms that fall lie between their integral, and that integral with one term more.
        if (rest + first).rad() <= abs(result).upper() * _tolerance():
            return result + rest + first
        if count == (256 if not growth.rate.terms else 1024):
            with suppress(Unknown):
                return result + _euler_maclaurin(body, variable, k)
            return result + rest + first
    raise Unknown("no bound for the tail of a series")


def _euler_maclaurin(body: Form, variable: Symbol, start: int, order: int = 12) -> arb:
    tail, at = Tail(variable, start, ball), acb(start)
    result = _to_infinity(body, variable, start) + real(_as_function(body, variable)(at)) / 2
    for n in range(1, order + 1):
        groups = collect(expand(derivative(body, variable), variable), variable)
        body = sum((c * of(part) for part, c in groups.items()), number(0))
        if n % 2:  # the terms at infinity are 0 if this derivative tends to 0
            if tail.trend(tail.growth(body)) >= 0 and body.terms:
                raise Unknown("a derivative does not vanish")
            result -= arb.bernoulli(n + 1) / math.factorial(n + 1) * real(_as_function(body, variable)(at))
    growth = tail.growth(body)
    error = tail.integral(growth._replace(size=growth.size.abs_upper() * UP_TO_ONE))
    return result + arb.bernoulli(order) / math.factorial(order) * error * arb(0, 1)
