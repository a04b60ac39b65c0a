"""Proposes solutions of Kolmogorov's forward equations. The prover checks each one by differentiation."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from symlife.prover.toolkit import (
    ONE,
    ZERO,
    Atom,
    Form,
    Scope,
    Stuck,
    add,
    algebra,
    cancel,
    definite,
    exp,
    factor,
    fresh_letter,
    inverse,
    is_zero,
    multiply,
)

Row = list[Form]
Matrix = Sequence[Row]

_HALF = Fraction(1, 2)


def solved(rates: Matrix, origin: int, age: Atom, start: Form, scope: Scope) -> Row | None:
    """The probabilities from one state, as functions of the age at the end."""

    def integral(body: Form) -> Form:
        return definite.integral(
            lambda at, inside: algebra.substitute(body, {age: at}, inside), start, age.form, scope
        )

    states = range(len(rates))
    if found := _on_one_clock(rates, origin, age, integral, scope):
        return found
    # States that absorb are filled from the others, whose common rate of loss is only a factor.
    living = [state for state in states if any(rates[state])]
    among = [[rates[i][j] if i in living and j in living else ZERO for j in states] for i in states]
    ending = [state for state in states if state not in living and any(line[state] for line in rates)]
    row = _on_one_clock(among, origin, age, integral, scope, living) or _without_return(
        among, origin, integral
    )
    if row is None:
        return None
    for state in ending[:-1]:
        row[state] = integral(add(row[source] * rates[source][state] for source in living))
    for state in ending[-1:]:
        row[state] = 1 - add(row)
    return row


def _without_return(rates: Matrix, origin: int, integral: Callable[[Form], Form]) -> Row | None:
    """One state after another, each by its integrating factor."""
    states, found = range(len(rates)), dict[int, Form]()
    while len(found) < len(rates):
        ready = (
            j
            for j in states
            if j not in found and all(i in found or i == j or not rates[i][j] for i in states)
        )
        if (state := next(ready, None)) is None:
            return None
        staying = exp(integral(rates[state][state]))
        inflow = add(entry * rates[source][state] for source, entry in found.items())
        found[state] = staying * (integral(inflow * inverse(staying)) + int(state == origin))
    return [found[state] for state in states]


def _on_one_clock(
    rates: Matrix,
    origin: int,
    age: Atom,
    integral: Callable[[Form], Form],
    scope: Scope,
    living: Sequence[int] = (),
) -> Row | None:
    """Where the matrix is g C + h I on the `living` states, the solution is exp(∫h) exp(C ∫g)."""
    moves = [rate for i, line in enumerate(rates) for j, rate in enumerate(line) if i != j and rate]
    speed = next((rate for rate in moves if age in rate.atoms), ONE)
    size = next(iter(speed.split(age).values()))
    speed = cancel(speed * inverse(size))
    loss = rates[origin][origin] + add(rates[origin][j] for j in living if j != origin) if living else ZERO
    constants = [
        [cancel((rate - loss * int(i == j and i in living)) * inverse(speed)) for j, rate in enumerate(line)]
        for i, line in enumerate(rates)
    ]
    if any(age in entry.atoms for line in constants for entry in line):
        return None
    time = fresh_letter()
    if (row := _exponential(constants, origin, time, scope)) is None:
        return None
    elapsed, kept = integral(speed), exp(integral(loss))
    return [algebra.substitute(entry, {time: elapsed}, scope) * kept for entry in row]


def _exponential(matrix: Matrix, origin: int, time: Atom, scope: Scope) -> Row | None:
    """A row of exp(matrix · time), as the residues of its Laplace transform."""
    s = fresh_letter()
    states = [origin]
    for state in states:
        states += [other for other, rate in enumerate(matrix[state]) if rate and other not in states]
    tops, polynomial = _resolvent([[matrix[i][j] for j in states] for i in states], s)
    pieces = [(_monic(piece, s), int(times)) for piece, times in factor(polynomial)[1] if s in piece.atoms]
    row = [ZERO for _ in matrix]
    for piece, times in pieces:
        others = multiply(other**count for other, count in pieces if other != piece)
        coefficients = _coefficients(piece, s)
        for state, top in zip(states, tops, strict=True):
            if len(coefficients) == 2:
                row[state] += _residue(top, others, -coefficients[0], times, s, time, scope)
            elif len(coefficients) == 3 and times == 1:
                row[state] += _pair(top, others, coefficients, s, time, scope)
            else:
                return None
    return row


def _resolvent(matrix: Matrix, s: Atom) -> tuple[Row, Form]:
    """The first row of the adjugate of sI − A, and its determinant, by Faddeev and LeVerrier."""
    size = len(matrix)
    states, tops, polynomial = range(size), [ZERO] * size, s.form**size
    current = [[ONE if i == j else ZERO for j in states] for i in states]
    for order in range(1, size + 1):
        tops = [top + entry * s.form ** (size - order) for top, entry in zip(tops, current[0], strict=True)]
        current = [
            [add(a * current[k][j] for k, a in enumerate(line) if a) for j in states] for line in matrix
        ]
        coefficient = add(current[i][i] for i in states) * Fraction(-1, order)
        polynomial += coefficient * s.form ** (size - order)
        for i in states:
            current[i][i] += coefficient
    return tops, polynomial


def _coefficients(polynomial: Form, s: Atom) -> list[Form]:
    """From the constant term up."""
    found = {int(dict(monomial).get(s, 0)): c for monomial, c in polynomial.split(s).items()}
    return [found.get(degree, ZERO) for degree in range(max(found, default=0) + 1)]


def _monic(polynomial: Form, s: Atom) -> Form:
    return polynomial * inverse(_coefficients(polynomial, s)[-1])


def _over(top: Form, bottom: Form, scope: Scope) -> Form:
    """Two rates that happen to be equal are a limiting case."""
    if is_zero(bottom) or not all(scope.assume_nonzero(piece) for piece, _ in factor(bottom)[1]):
        raise Stuck("two eigenvalues are equal")
    return cancel(top * inverse(bottom))


def _residue(top: Form, others: Form, root: Form, times: int, s: Atom, time: Atom, scope: Scope) -> Form:
    """The terms of one eigenvalue, from the Taylor series of top/others about it."""
    above, below = (
        [*_coefficients(algebra.substitute(part, {s: root + s.form}, scope), s), *[ZERO] * times]
        for part in (cancel(top), others)
    )
    series, found = list[Form](), ZERO
    for order in range(times):
        rest = above[order] - add(earlier * below[order - k] for k, earlier in enumerate(series))
        series.append(_over(rest, below[0], scope))
        degree = times - 1 - order
        found += series[-1] * time.form**degree * Fraction(1, math.factorial(degree))
    return found * exp(root * time.form)


def _pair(top: Form, others: Form, coefficients: list[Form], s: Atom, time: Atom, scope: Scope) -> Form:
    """The two residues at the roots α ± w of a quadratic, where w² is its reduced discriminant."""
    centre = coefficients[1] * -_HALF
    square = cancel(centre * centre - coefficients[0])

    def at_a_root(polynomial: Form) -> tuple[Form, Form]:
        plain, with_root = ZERO, ZERO
        for coefficient in reversed(_coefficients(polynomial, s)):
            plain, with_root = plain * centre + with_root * square + coefficient, plain + with_root * centre
        return plain, with_root

    (a, b), (c, d) = at_a_root(top), at_a_root(others)
    norm = c * c - d * d * square
    plain, with_root = _over(a * c - b * d * square, norm, scope), _over(b * c - a * d, norm, scope)
    real = not scope.nonnegative(-square)  # where that is in doubt, the prover lists it as a condition
    root = algebra.power(square if real else -square, ONE * _HALF, scope)
    share, angle = plain * algebra.reciprocal(root, scope), root * time.form
    if real:
        waves = ((with_root + share) * exp(angle) + (with_root - share) * exp(-angle)) * _HALF
    else:
        waves = with_root * algebra.call("cos", (angle,), scope) + share * algebra.call(
            "sin", (angle,), scope
        )
    return waves * exp(centre * time.form)
