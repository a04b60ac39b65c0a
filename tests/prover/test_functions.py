"""Each rule for a special function, against mpmath."""

from fractions import Fraction

import mpmath
import pytest

from symlife import terms
from symlife.prover import algebra
from symlife.prover.calculus.asymptotes import asymptote
from symlife.prover.calculus.recurrences import aligned
from symlife.prover.calculus.special_functions import HYPERGEOMETRIC, SPECIAL
from symlife.prover.lifting import Normal, lift
from symlife.prover.polynomials.forms import INFINITE, ONE, ZERO, Stuck, atom, letter, number
from symlife.prover.scope import Scope

DEFINITIONS = {
    "uppergamma": mpmath.gammainc,
    "E1": mpmath.e1,
    "polygamma": lambda n, z: mpmath.psi(int(n), z),
    "imdigamma": lambda v, u: mpmath.psi(0, mpmath.mpc(u, v)).imag,
    "imE1": lambda v, u: (
        -v * mpmath.exp(-u) * mpmath.quad(lambda s: mpmath.exp(-s) / ((s + u) ** 2 + v**2), [0, 5, 70])
    ),
    "LambertW": mpmath.lambertw,
    "LambertWm1": lambda z: mpmath.lambertw(z, -1).real,
    "erfcinv": lambda z: mpmath.erfinv(1 - z),
    "lerchphi": lambda z, s, a: mpmath.fsum(z**k / (k + a) ** s for k in range(100)),
    "integroexp": lambda j, s, z: (
        mpmath.exp(-z)
        * mpmath.quad(lambda v: mpmath.log1p(v / z) ** j * (1 + v / z) ** -s * mpmath.exp(-v), [0, 5, 70])
        / (z * mpmath.factorial(j))
    ),
    **{
        name: lambda *args, p=p: mpmath.hyper(args[:p], args[p:-1], args[-1])
        for name, (p, _) in HYPERGEOMETRIC.items()
    },
}

POINTS = [
    "sin 7/5",
    "cos 7/5",
    "atan -3",
    "gamma 7/3",
    "uppergamma -2/3 3/2",
    "E1 1/3",
    "imE1 3/2 1/3",
    "imE1 3/2 -2",
    "erfc -1/2",
    "integroexp 1 4/3 2/3",
    "integroexp 2 -1/3 2",
    "zeta 5/2 1/3",
    "zeta -1/2 3/2",
    "polygamma 0 5/4",
    "lerchphi 1/2 3/2 1/3",
    "LambertW 5/2",
    "LambertW -1/4",
    "LambertWm1 -1/4",
    "erfcinv 1/3",
    "erfcinv 3/2",
    "cos 2",
    "hyp1f1 1/3 4/3 -2",
    "hyp1f1 1/3 5/2 2",
    "hyp2f1 3/2 1/3 4/3 -7",
    "hyp2f1 1/5 1/3 9/4 1/2",
    "hyp2f2 1 1 2 2 3",
    "hyp3f2 5/2 1/3 1/3 4/3 4/3 -1/2",
    "hyp3f3 1 1 1 2 2 2 -3",
    "hyp4f3 5/2 1/3 1/3 1/3 4/3 4/3 4/3 1/2",
    "hyp4f4 1 1 1 1 2 2 2 2 -3",
    "hyp5f4 5/2 1 1 1 1 2 2 2 2 1/2",
]


@pytest.fixture(autouse=True)
def _precision():
    with mpmath.workdps(25):
        yield


def function(name):
    return DEFINITIONS.get(name) or getattr(mpmath, name)


def value(term):
    match term:
        case Normal(form):
            return value(lift(form))
        case terms.Num(fraction):
            return mpmath.mpf(fraction.numerator) / fraction.denominator
        case terms.Add(parts):
            return mpmath.fsum(map(value, parts))
        case terms.Mul(parts):
            return mpmath.fprod(map(value, parts))
        case terms.Pow(base, exponent):
            return value(base) ** value(exponent)
        case terms.Call(name, args):
            return function(name)(*map(value, args))
    assert term == terms.PI
    return +mpmath.pi


def read(point):
    name, *args = point.split()
    forms = tuple(number(Fraction(arg)) for arg in args)
    return name, forms, [value(Normal(form)) for form in forms]


def test_every_function_with_a_derivative_is_tried():
    assert {point.split()[0] for point in POINTS} == set(SPECIAL) - {"imdigamma"}


@pytest.mark.parametrize("point", POINTS)
def test_derivatives(point):
    name, forms, (*fixed, z) = read(point)
    step = mpmath.mpf(10) ** -8
    expected = (function(name)(*fixed, z + step) - function(name)(*fixed, z - step)) / (2 * step)
    assert mpmath.almosteq(value(SPECIAL[name].slope(forms)), expected, 1e-12)


@pytest.mark.parametrize("point", [*POINTS, "imdigamma 2 1/2", "imdigamma -2 1/2"])
def test_what_is_called_positive_is_positive(point):
    name, forms, args = read(point)
    assert not Scope().positive(atom("call", name, *forms).form) or function(name)(*args) > 0


@pytest.mark.parametrize(
    "point",
    [
        *(f"uppergamma {a} 3/2" for a in ("-2", "-3/2", "0", "1/2", "1", "5/2", "4")),
        *("gamma 1/2", "gamma 7/2", "gamma 5", "gamma 10/3", "atan -1", "atan 1", "erfc 0", "LambertW 0"),
        *("uppergamma 1/3 0", "erfcinv 1"),
        *("polygamma 1 3/2", "polygamma 2 3/2", "zeta 2 1", "zeta 4 3", "integroexp 0 1/3 2"),
        *("hyp2f1 1/3 2 2 -3", "hyp1f1 2 2 -3", "hyp2f1 0 2 3 1/2", "hyp3f2 1 2 3 3 5 1/2"),
    ],
)
def test_special_values(point):
    name, forms, args = read(point)
    assert SPECIAL[name].reduced(forms) is not None
    assert mpmath.almosteq(value(lift(algebra.call(name, forms, Scope()))), function(name)(*args), 1e-18)


@pytest.mark.parametrize("quarter_turns", range(-4, 6))
@pytest.mark.parametrize("name", ["sin", "cos"])
def test_waves_at_quarter_turns(name, quarter_turns):
    found = algebra.call(name, (atom("pi").form * Fraction(quarter_turns, 2),), Scope())
    assert found.constant == int(mpmath.nint(function(name)(mpmath.pi * quarter_turns / 2)))


@pytest.mark.parametrize(
    "point",
    ["gamma -1/3", "uppergamma -1/3 0", "E1 -1", "zeta 1 2", "zeta 3 0", "hyp2f1 1 2 3 1", "LambertW -1"],
)
def test_nothing_is_taken_outside_its_domain(point):
    name, forms, _ = read(point)
    with pytest.raises(Stuck):
        algebra.call(name, forms, Scope())


@pytest.mark.parametrize(
    ("low", "high"),
    [
        ("gamma 1/3", "gamma 7/3"),
        ("uppergamma -4/3 2", "uppergamma 2/3 2"),
        ("zeta 5/2 1/3", "zeta 5/2 10/3"),
        ("polygamma 0 1/3", "polygamma 0 7/3"),
        ("imdigamma 2 1/3", "imdigamma 2 7/3"),
        ("lerchphi 1/2 3/2 1/3", "lerchphi 1/2 3/2 7/3"),
    ],
)
def test_recurrences(low, high):
    first, second = (atom("call", name, *forms) for name, forms, _ in map(read, (low, high)))
    found = aligned(second.form + 7 * first.form, Scope())
    assert second not in found.atoms
    assert mpmath.almosteq(value(lift(found)), value(lift(second.form + 7 * first.form)), 1e-18)


@pytest.mark.parametrize(
    ("point", "end", "tolerance"),
    [
        ("atan 1e9", INFINITE, 1e-8),
        ("atan -1e9", -INFINITE, 1e-8),
        ("erfc 1e4", INFINITE, 1e-7),
        ("erfc -100", -INFINITE, 1e-9),
        ("E1 1e7", INFINITE, 1e-6),
        ("E1 1e-900", ZERO, 1e-3),
        ("uppergamma -2/3 1e7", INFINITE, 1e-6),
        ("uppergamma 2/3 1e-15", ZERO, 1e-8),
        ("uppergamma -2/3 1e-15", ZERO, 1e-8),
        ("integroexp 2 1/3 1e7", INFINITE, 1e-5),
        ("zeta 5/2 1e7", INFINITE, 1e-6),
        ("zeta 1/2 1e7", INFINITE, 1e-6),
        ("polygamma 0 1e7", INFINITE, 1e-6),
        ("imE1 3 1e7", INFINITE, 1e-6),
        ("imdigamma 3 1e7", INFINITE, 1e-6),
        ("lerchphi 1/2 3/2 1e7", INFINITE, 1e-6),
        ("hyp2f1 5/2 1/3 4/3 -1e9", -INFINITE, 1e-6),
        ("hyp2f1 1/3 1 4/3 -1e15", -INFINITE, 1e-6),
        ("hyp2f1 1/3 5/2 7/2 -1e9", -INFINITE, 1e-6),
        ("hyp2f1 1/3 1/3 4/3 -1e900", -INFINITE, 1e-2),
        ("hyp2f1 1/4 1/3 4/3 0.999999999999", ONE, 1e-6),
        ("hyp2f1 5/2 1/3 4/3 0.999999999999", ONE, 1e-6),
        ("hyp2f1 1 4/3 7/3 0.999999999999999", ONE, 2e-2),
    ],
)
def test_asymptotes(point, end, tolerance):
    name, forms, args = read(point)
    rule = asymptote(name, forms[:-1], forms[-1], end, Scope())
    size, base, power, exponent = (value(lift(part)) for part in rule[:4])
    expected = size * base**power * mpmath.exp(exponent) * (mpmath.log(base) if rule.logarithmic else 1)
    assert abs(function(name)(*args) / expected - 1) < tolerance


def test_lamberts_function_times_its_exponential_is_its_argument():
    z = letter("z").form
    scope = Scope().assuming(z, frozenset({1}))
    root = algebra.call("LambertW", (z,), scope)
    assert aligned(root * algebra.exp(root, scope), scope) == z
