"""A random term and its normal form have the same value, by mpmath, in a concrete model."""

import random
from fractions import Fraction

import mpmath
import pytest

from symlife import terms
from symlife.checking.questions import prover
from symlife.terms import INFINITY, Alive, Force, Life, Lives, Var, compare, exp, log, term
from symlife.terms.setting import Fact, Setting

X, T, N, A = map(Var, "xtna")
SETTING = Setting(frozenset("n"), tuple(Fact(compare(letter, ">", 0)) for letter in (X, T, N)))
VALUES = {"x": mpmath.mpf("0.7"), "t": mpmath.mpf("1.3"), "n": 3, "a": mpmath.mpf("-0.4")}
FAR = 14  # the model's ℓ is below 1e-25 there
CALLS = {"exp": mpmath.exp, "log": mpmath.log, "floor": mpmath.floor, "abs": abs, "min": min, "max": max}


def value(node, letters):
    def inner(part):
        return value(part, letters)

    def body(at):
        return value(node.body, {**letters, node.variable.name: at})

    match node:
        case terms.Num(number):
            return mpmath.mpf(number.numerator) / number.denominator
        case terms.Var(name):
            return letters[name]
        case terms.Constant("oo"):
            return FAR
        case terms.Add(parts):
            return mpmath.fsum(map(inner, parts))
        case terms.Mul(parts):
            return mpmath.fprod(map(inner, parts))
        case terms.Pow(base, exponent):
            return mpmath.power(inner(base), inner(exponent))
        case terms.Call(name, args):
            return CALLS[name](*map(inner, args))
        case terms.Lives(_, age):
            return 100 * mpmath.exp(-inner(age) / 5 - inner(age) ** 2 / 3)
        case terms.Force(_, age):
            return mpmath.mpf(1) / 5 + 2 * inner(age) / 3
        case terms.Alive(lives):
            return inner(lives)
        case terms.Integral(_, lower, upper, _):
            return mpmath.quad(body, mpmath.linspace(inner(lower), inner(upper), 3), method="gauss-legendre")
        case terms.Sum(_, lower, upper, _):
            return mpmath.fsum(
                map(
                    body,
                    range(
                        int(inner(lower)),
                        2 * int(inner(upper)) if upper == INFINITY else int(inner(upper)) + 1,
                    ),
                )
            )
        case terms.Derivative(_, at, _):
            return mpmath.diff(body, inner(at))
        case terms.Cases(branches):
            return inner(next(branch for condition, branch in branches if inner(condition)))
        case terms.And(parts):
            return all(map(inner, parts))
        case terms.Compare(left, sign, right):
            return int(mpmath.sign(inner(left) - inner(right))) in {
                "=": [0], "!=": [-1, 1], "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1],
            }[sign]  # fmt: skip
    raise AssertionError(node)


def algebraic(rng, depth):
    if not depth:
        return rng.choice([X, T, N, A, term(Fraction(rng.randint(1, 12), rng.randint(1, 4)))])
    first, second = algebraic(rng, depth - 1), algebraic(rng, rng.randrange(depth))
    positive = rng.choice([first * first + 1, X * T, (X + 1) / (T + 2), exp(first / 9), term(12)])
    power = term(Fraction(rng.randint(-3, 3), rng.randint(1, 3)))
    return rng.choice(
        [
            first + second,
            first - second,
            first * second,
            second / positive,
            log(positive) * second,
            positive**power * second,
            positive ** (second / 9),
            (A * A * X) ** term(Fraction(1, 2)) + first,
            terms.call("min", A, T - 1) * first,
        ]
    )


def actuarial(rng, nested=True):
    def weight(u):
        return rng.choice([term(1), u, u * u + 1, exp(-u / 4), u * exp(-T * u), term(Fraction(9, 10)) ** u])

    def lives(u):
        age = X + rng.choice([u, u + 1, 2 * u, u + T])
        alive = Lives(Life(), age)
        kinds = [
            alive,
            alive * Force(Life(), age),
            alive * alive * Force(Life(), age),
            alive * Lives(Life(), age + 1),
        ]
        if nested:
            kinds.append(terms.integral(age, age + 1, lambda s: Lives(Life(), s)))
            kinds.append(terms.integral(age, INFINITY, lambda s: Lives(Life(), s)))
        return rng.choice(kinds)

    def series():
        build, end = rng.choice([(terms.integral, T), (terms.summation, N)])
        return build(rng.randint(0, 1), rng.choice([end, end + 2, INFINITY]), lambda u: weight(u) * lives(u))

    found = (series() + rng.choice([term(0), series()])) / Alive(Lives(Life(), X))
    moving = terms.fresh("x")
    return rng.choice([found, found, terms.Derivative(moving, X, terms.substitute(found, {"x": moving}))])


def compared(subjects, tolerance):
    count = 0
    for subject in subjects:
        if found := prover(SETTING).value(subject):
            expected = value(subject, VALUES)
            assert abs(value(found.term, VALUES) - expected) <= tolerance * (1 + abs(expected)), subject
            count += 1
    return count


@pytest.mark.parametrize("seed", range(4))
def test_algebra_keeps_the_value(seed):
    rng = random.Random(seed)
    with mpmath.workdps(40):
        assert compared((algebraic(rng, 3) for _ in range(40)), 1e-25) >= 35


@pytest.mark.parametrize("seed", range(4))
def test_integrals_sums_and_derivatives_keep_the_value(seed):
    rng = random.Random(seed)
    with mpmath.workdps(10):
        assert compared((actuarial(rng, nested=seed == 0) for _ in range(8)), 1e-6) >= 4
