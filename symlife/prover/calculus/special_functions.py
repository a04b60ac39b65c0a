"""The special functions: where each is real and smooth, its derivative, its sign and its special values.

Only the last argument is a variable. The others are parameters.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from math import factorial, prod

from symlife.prover.lifting import Normal
from symlife.prover.polynomials.factoring import cancel
from symlife.prover.polynomials.forms import Form, number
from symlife.records import record
from symlife.terms import ONE, PI, TRUE, ZERO, And, Condition, Or, Term, call, compare, exp, term

Arguments = tuple[Form, ...]

# The numbers of upper and of lower parameters. Moments up to the fourth need no more.
HYPERGEOMETRIC = {f"hyp{p}f{q}": (p, q) for q in range(1, 5) for p in (q, q + 1)}
_HALF = Fraction(1, 2)
_MOST_FACTORS = 200


def _nothing(*_: object) -> None:
    return None


@record
class Special:
    domain: Callable[..., Condition]
    slope: Callable[[Arguments], Term | None]
    positive: Callable[..., Condition | None] = _nothing  # enough, within the domain, for a value > 0
    reduced: Callable[[Arguments], Term | None] = _nothing  # the value by simpler functions, if there is one
    in_order: Callable[..., Term] | None = None  # the derivative in the parameter before the variable


def _always(*_: Term) -> Condition:
    return TRUE


def _last_is_positive(*args: Term) -> Condition:
    return compare(args[-1], ">", 0)


def _of_terms(formula: Callable[..., Term]) -> Callable[[Arguments], Term]:
    return lambda args: formula(*map(Normal, args))


def _at(values: dict[int, Term]) -> Callable[[Arguments], Term | None]:
    return lambda args: next((value for at, value in values.items() if args[-1].constant == at), None)


def _sine(args: Arguments, quarter_turns: int = 0) -> Term | None:
    """At the multiples of π/2."""
    multiple = Fraction(0)
    for monomial, coefficient in args[0].terms.items():
        if [(atom.kind, exponent) for atom, exponent in monomial] != [("pi", 1)]:
            return None
        multiple = 2 * coefficient
    return term((0, 1, 0, -1)[(int(multiple) + quarter_turns) % 4]) if multiple.denominator == 1 else None


def _gamma(args: Arguments) -> Term | None:
    """Γ(a) = (a − 1) Γ(a − 1), down to an argument of at most 1."""
    a = args[0].constant
    if a is None or not 0 < a <= _MOST_FACTORS:
        return None
    if a > 1:
        return (a - 1) * call("gamma", a - 1)
    return {1: ONE, _HALF: PI**_HALF}.get(a)


def _upper_gamma(args: Arguments) -> Term | None:
    """At whole and half-whole a, Γ(a + 1, z) = a Γ(a, z) + zᵃe⁻ᶻ leads to exp, E₁ or erfc."""
    a, z = args[0].constant, Normal(args[1])
    if not args[1]:
        return call("gamma", Normal(args[0]))
    if a is None or a.denominator > 2 or abs(a) > _MOST_FACTORS:
        return None
    if a < 0:
        return (call("uppergamma", a + 1, z) - z**a * exp(-z)) / a
    if a > 1:
        return (a - 1) * call("uppergamma", a - 1, z) + z ** (a - 1) * exp(-z)
    return {0: call("E1", z), _HALF: PI**_HALF * call("erfc", z**_HALF), 1: exp(-z)}[a]


def _erfc(args: Arguments) -> Term | None:
    match args[0].top:
        case [part] if args[0] == part.form and part.kind == "call" and part.args[0] == "erfcinv":
            return Normal(part.args[1])
    return None if args[0] else ONE


def _lambert_slope(branch: str, z: Term) -> Term:
    return exp(-call(branch, z)) / (1 + call(branch, z))


def _integro_exponential_slope(j: Term, s: Term, z: Term) -> Term:
    """z d/dz Eʲₛ = (s − 1) Eʲₛ − Eʲ⁻¹ₛ, by parts in the defining integral."""
    return ((s - 1) * call("integroexp", j, s, z) - call("integroexp", j - 1, s, z)) / z


def _integro_exponential(args: Arguments) -> Term | None:
    _, s, z = map(Normal, args)
    return z ** (s - 1) * call("uppergamma", 1 - s, z) if args[0].constant == 0 else None


def _polygamma_domain(n: Term, a: Term) -> Condition:
    return And((compare(n, ">=", 0), compare(n, "=", call("floor", n)), compare(a, ">", 0)))


def _polygamma(args: Arguments) -> Term | None:
    n = args[0].constant
    if n is None or n.denominator != 1 or not 1 <= n <= _MOST_FACTORS:
        return None
    return (1 if n % 2 else -1) * factorial(int(n)) * call("zeta", n + 1, Normal(args[1]))


def _zeta(args: Arguments) -> Term | None:
    a = args[1].constant
    if a is not None and a.denominator == 1 and 1 < a <= _MOST_FACTORS // 10:
        return call("zeta", Normal(args[0]), a - 1) - term(a - 1) ** -Normal(args[0])
    return _at({2: PI**2 / 6, 4: PI**4 / 90})(args[:1]) if a == 1 else None


def hypergeometric(upper: Sequence[Term], lower: Sequence[Term], z: Term) -> Term:
    """pFq, with ₀F₀ and ₁F₀ written out."""
    if lower:
        return call(f"hyp{len(upper)}f{len(lower)}", *upper, *lower, z)
    return (1 - z) ** -upper[0] if upper else exp(z)


def _series(upper: list[Form], lower: list[Form], z: Term) -> Term:
    """With an upper 1 and a whole lower parameter, it is an elementary series less its first terms."""
    count, *more = [b.constant for b in lower] or [None]
    if more or count not in range(2, _MOST_FACTORS) or sum(a.constant == 1 for a in upper) != 1:
        return hypergeometric([*map(Normal, upper)], [*map(Normal, lower)], z)
    others = [a - 1 for a in upper if a.constant != 1]
    earlier = _series([number(1), *others], [lower[0] - 1], z) if count != 2 else _series(others, [], z)
    return Normal(lower[0] - 1) * (earlier - 1) / prod(map(Normal, others), start=z)


def _hypergeometric(p: int, q: int) -> Special:
    def domain(*args: Term) -> Condition:
        below_one = [compare(args[-1], "<", 1)] if p > q else []
        return And((*(compare(b, ">", 0) for b in args[p:-1]), *below_one))

    def without(args: Arguments, i: int, j: int) -> Term:
        upper, lower, z = args[:p], args[p:-1], args[-1]
        return _series([*upper[:i], *upper[i + 1 :]], [*lower[:j], *lower[j + 1 :]], Normal(z))

    def pair(args: Arguments, gap: int) -> tuple[int, int] | None:
        """The places of an upper parameter, and of a lower one that is larger by `gap`."""
        places = ((i, j) for i in range(p) for j in range(q))
        return next(((i, j) for i, j in places if cancel(args[p + j] - args[i]).constant == gap), None)

    def slope(args: Arguments) -> Term:
        *parameters, z = map(Normal, args)
        upper, lower = parameters[:p], parameters[p:]
        if found := pair(args, 1):  # (a)ₙ/(a + 1)ₙ is a/(a + n), which z d/dz + a turns into a
            return upper[found[0]] * (without(args, *found) - hypergeometric(upper, lower, z)) / z
        ratio = prod(upper, start=ONE) / prod(lower, start=ONE)
        return ratio * hypergeometric([a + 1 for a in upper], [b + 1 for b in lower], z)

    def reduced(args: Arguments) -> Term | None:
        if any(arg.constant == 0 for arg in (*args[:p], args[-1])):
            return ONE
        return without(args, *found) if (found := pair(args, 0)) else None

    return Special(domain, slope, reduced=reduced)


SPECIAL: dict[str, Special] = {
    "sin": Special(
        _always,
        _of_terms(lambda z: call("cos", z)),
        lambda z: And((compare(z, ">", 0), compare(z, "<", PI))),
        _sine,
    ),
    "cos": Special(
        _always,
        _of_terms(lambda z: -call("sin", z)),
        lambda z: And((compare(2 * z, ">", -PI), compare(2 * z, "<", PI))),
        partial(_sine, quarter_turns=1),
    ),
    "atan": Special(
        _always,
        _of_terms(lambda z: 1 / (1 + z**2)),
        _last_is_positive,
        _at({0: ZERO, 1: PI / 4, -1: -PI / 4}),
    ),
    "gamma": Special(
        _last_is_positive, _of_terms(lambda a: call("gamma", a) * call("polygamma", 0, a)), _always, _gamma
    ),
    "uppergamma": Special(
        _last_is_positive,
        _of_terms(lambda a, z: -(z ** (a - 1)) * exp(-z)),
        _always,
        _upper_gamma,
        lambda a, z: call("log", z) * call("uppergamma", a, z) + z**a * call("integroexp", 1, 1 - a, z),
    ),
    "E1": Special(_last_is_positive, _of_terms(lambda z: -exp(-z) / z), _always),
    "erfc": Special(_always, _of_terms(lambda z: -2 * exp(-(z**2)) / PI**_HALF), _always, _erfc),
    "erfcinv": Special(
        lambda z: And((compare(z, ">", 0), compare(z, "<", 2))),
        _of_terms(lambda z: -(PI**_HALF) / 2 * exp(call("erfcinv", z) ** 2)),
        lambda z: compare(z, "<", 1),
        _at({1: ZERO}),
    ),
    "integroexp": Special(
        _last_is_positive,
        _of_terms(_integro_exponential_slope),
        _always,
        _integro_exponential,
        lambda j, s, z: -(j + 1) * call("integroexp", j + 1, s, z),
    ),
    "zeta": Special(
        lambda s, a: And((compare(s, "!=", 1), compare(a, ">", 0))),
        _of_terms(lambda s, a: -s * call("zeta", s + 1, a)),
        lambda s, _: compare(s, ">", 1),
        _zeta,
    ),
    "polygamma": Special(
        _polygamma_domain, _of_terms(lambda n, a: call("polygamma", n + 1, a)), reduced=_polygamma
    ),
    "imdigamma": Special(_last_is_positive, _nothing, lambda v, _: compare(v, ">", 0)),
    "imE1": Special(  # Im(e^(iv) E₁(u + iv)), which is −v ∫ e⁻ˢ/(s² + v²) ds from u to ∞
        lambda v, _: compare(v, ">", 0), _of_terms(lambda v, u: v * exp(-u) / (u**2 + v**2))
    ),
    "lerchphi": Special(
        lambda z, _, a: And((compare(z, ">", 0), compare(z, "<", 1), compare(a, ">", 0))),
        _of_terms(lambda z, s, a: -s * call("lerchphi", z, s + 1, a)),
        _always,
    ),
    "LambertW": Special(
        lambda z: Or((compare(z, ">=", 0), compare(z, ">", -exp(-1)))),
        _of_terms(partial(_lambert_slope, "LambertW")),
        _last_is_positive,
        _at({0: ZERO}),
    ),
    "LambertWm1": Special(  # the branch below −1
        lambda z: And((compare(z, ">", -exp(-1)), compare(z, "<", 0))),
        _of_terms(partial(_lambert_slope, "LambertWm1")),
    ),
    **{name: _hypergeometric(p, q) for name, (p, q) in HYPERGEOMETRIC.items()},
}
