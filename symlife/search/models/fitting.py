"""Chooses open numbers so that equations hold exactly and no margin is negative."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction

from flint import acb, fmpq, fmpq_mpoly_ctx, fmpq_poly

from symlife.refuter.enclosure import balls, forms
from symlife.refuter.enclosure.calculus import derivative, of
from symlife.refuter.enclosure.effort import Unknown
from symlife.refuter.enclosure.forms import UNIT, ZERO, Atom, Form, Symbol, Undefined, number, replace, single
from symlife.refuter.enclosure.precision import working_precision
from symlife.search.models.shapes import DEATHS
from symlife.search.models.simplex import feasible_basis

_CHANCES = "9/10 1/2 19/20 4/5 49/50 99/100 1/5 999/1000 97/100 7/10 1/10 1/100 1 9999/10000 1/1000"
CHANCES = [*map(Fraction, _CHANCES.split())]
SIZES = [
    *map(Fraction, ["2", "11/10", "101/100", "3", "10", "50", "100", "1000", "1e5", "1e-4", "1e-5", "1e-6"])
]
MOST_TERMS = 300


@working_precision(53)
def fit(
    equations: list[Form], margins: list[Form], numbers: Mapping[Symbol, Fraction], closely: bool
) -> dict[Symbol, Form] | None:
    """The earlier a number stands in `numbers`, the sooner it is solved for. The rest keep round values.

    With `closely`, a last unknown is bracketed even if it has a formula, which the kernel may not confirm.
    """
    equations = [*map(_reduced, equations)]
    solved = _left_out(equations, numbers)
    equations = [_put(form, solved) for form in equations]
    while equations := [top for form in equations if not forms.vanishes(top := _reduced(form))]:
        equations.sort(key=lambda form: (len(form.symbols), len(form.terms)))
        if equations[0].symbols.isdisjoint(numbers) or len(equations[0].terms) > MOST_TERMS:
            return None
        symbol, value = _next(
            equations, numbers, closely and len(equations) == 1 == len(equations[0].symbols)
        )
        close = not value.symbols <= frozenset().union(*(form.symbols for form in equations))
        # The equation that gave a close root is left for the kernel to judge.
        equations = [replace(form, symbol, value) for form in equations[close:]]
        solved = {other: replace(form, symbol, value) for other, form in solved.items()} | {symbol: value}
    free = {symbol: value for symbol, value in numbers.items() if symbol not in solved}
    chosen = _within([_put(margin, solved) for margin in margins], free)
    if chosen is None:
        return None
    values = {symbol: number(value) for symbol, value in chosen.items()}
    return values | {symbol: _put(form, values) for symbol, form in solved.items()}


def _left_out(equations: list[Form], numbers: Mapping[Symbol, Fraction]) -> dict[Symbol, Form]:
    """For equations that are linear in numbers of deaths: those that stay at their first values."""
    deaths = [symbol for symbol in numbers if symbol.name.endswith(DEATHS)]
    first = {symbol: number(numbers[symbol]) for symbol in deaths}
    rows, pivots = [], dict[Symbol, Form]()
    mortal = (form for form in equations if not form.symbols.isdisjoint(deaths))
    for equation in sorted(mortal, key=lambda form: len(form.terms)):
        # A policy value is a quotient of annuities, and is linear once one of those is known.
        if not _is_linear(equation, deaths) and not _is_linear(
            equation := _reduced(_put(equation, pivots)), deaths
        ):
            return {}
        slopes = [derivative(equation, symbol) for symbol in deaths]
        rows.append([float(balls.ball(form)) for form in (*slopes, -_put(equation, first))])
        if (
            not all(_is_linear(form, deaths) for form in equations)
            and (rest := _put(equation, pivots)).symbols
        ):
            pivot = next(symbol for symbol in deaths if symbol in rest.symbols)
            value = single(pivot) - rest / derivative(rest, pivot)
            pivots = {other: replace(form, pivot, value) for other, form in pivots.items()} | {pivot: value}
    if not rows:
        return {}
    if (basis := feasible_basis(rows)) is None:
        raise Unknown("no deaths at these ages meet the data")
    return {symbol: first[symbol] for column, symbol in enumerate(deaths) if column not in basis}


def _is_linear(equation: Form, deaths: list[Symbol]) -> bool:
    return equation.symbols <= set(deaths) and not any(
        derivative(equation, symbol).symbols for symbol in equation.symbols
    )


def _reduced(equation: Form) -> Form:
    """Its numerator in lowest terms, without the factors that all terms share."""
    top, below = forms.fraction(equation)
    if not 1 < len(top.terms) <= MOST_TERMS:
        return top
    pair = top, forms.expand(below)
    # Each factor is a power of a generator: of its atom, or of itself where its exponent is no count.
    keys = {_generator(factor)[0]: None for form in pair for part in form.terms for factor in part}
    ring = fmpq_mpoly_ctx.get(("x", max(1, len(keys))))

    def powers(part: forms.Monomial) -> tuple[int, ...]:
        found = dict(map(_generator, part))
        return tuple(found.get(key, 0) for key in keys)

    above, beneath = (
        ring.from_dict({powers(part): fmpq(*c.as_integer_ratio()) for part, c in form.terms.items()})
        for form in pair
    )
    above = above / above.gcd(beneath)
    if len(above) > 1:
        above = above / above.term_content()
    return forms.total(
        math.prod(
            (single(atom, e * int(n)) for (atom, e), n in zip(keys, row, strict=True) if n),
            start=number(_fraction(c)),
        )
        for row, c in above.terms()
    )


def _generator(factor: tuple[Atom, forms.Exponent]) -> tuple[tuple[Atom, forms.Exponent], int]:
    atom, e = factor
    return ((atom, 1), e) if isinstance(e, int) and 0 < e < 500 else (factor, 1)


def _fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def _put(form: Form, values: Mapping[Symbol, Form]) -> Form:
    for symbol in sorted(form.symbols & values.keys(), key=repr):
        form = replace(form, symbol, values[symbol])
    return form


def _next(equations: list[Form], numbers: Mapping[Symbol, Fraction], closely: bool) -> tuple[Symbol, Form]:
    """A number that some equation can be solved for, exactly or else closely; or one to fix as it is."""
    for equation in [] if closely else equations:
        for symbol in numbers:
            if symbol in equation.symbols:
                with suppress(Unknown, Undefined, RecursionError):
                    for root in _roots(equation, symbol, numbers[symbol]):
                        return symbol, root
    symbol = next(symbol for symbol in reversed(list(numbers)) if symbol in equations[0].symbols)
    if equations[0].symbols == {symbol} and (bounds := _bracket(equations[0], symbol, numbers[symbol])):
        return symbol, single(Symbol("root#", bounds))
    return symbol, number(numbers[symbol])


def _bracket(equation: Form, symbol: Symbol, near: Fraction) -> tuple[Fraction, Fraction] | None:
    """Close bounds on a positive root, sought outwards from a first value."""
    variable = Symbol("unknown")
    with working_precision(balls.PRECISIONS[1]):
        function = balls.compiled(replace(equation, symbol, single(variable)))

        def sign(at: Fraction) -> int:
            value = balls.real(function({variable: acb(fmpq(*at.as_integer_ratio()))}))
            return (value > 0) - (value < 0)

        points = sorted({*CHANCES, *SIZES, *(Fraction(1, 10**n) for n in range(4, 10))})
        pairs = sorted(itertools.pairwise(points), key=lambda pair: abs(pair[0] - near))
        lower, upper = next(((a, b) for a, b in pairs if sign(a) * sign(b) < 0), (near, near))
        side = sign(lower)
        for _ in range(100):
            middle = (lower + upper) / 2
            lower, upper = (middle, upper) if sign(middle) == side else (lower, middle)
    return (lower, upper) if lower < upper else None


def _roots(equation: Form, symbol: Symbol, near: Fraction) -> Iterator[Form]:
    groups = forms.collect(forms.fraction(equation)[0], symbol)
    if len(groups) == 1:
        ((part, _),) = groups.items()
        if any(atom == symbol for atom, _ in part):
            yield from [ZERO] if near <= 1 else []  # never the radix
        elif len(part) == 1 and (atom := next(iter(part))[0]).kind == "log":
            yield from _roots(atom.args[0] - 1, symbol, near)
    elif len(groups) == 2:
        (part, a), (other, b) = sorted(groups.items(), key=lambda group: group[0] == UNIT)
        yield from _isolated(of(part) / of(other), -b / a, symbol, near)
    elif polynomial := forms.polynomial(forms.fraction(equation)[0], symbol):
        yield from _polynomial_roots(polynomial, near)


def _isolated(left: Form, right: Form, symbol: Symbol, near: Fraction) -> Iterator[Form]:
    if len(left.terms) != 1:
        return
    (part,) = left.terms
    if all(atom.kind == "exp" for atom, _ in part):
        yield from _roots(forms.exponent_of(part) - forms.log(right), symbol, near)
    elif len(part) == 1:
        ((atom, e),) = part
        value = forms.power(right, 1 / Fraction(e))
        if atom == symbol:
            yield -value if near < 0 and e % 2 == 0 else value
        elif atom.kind in ("base", "log"):
            yield from _roots(
                atom.args[0] - (forms.exp(value) if atom.kind == "log" else value), symbol, near
            )


def _polynomial_roots(polynomial: fmpq_poly, near: Fraction) -> list[Form]:
    """The positive roots that are rational or quadratic, the nearest first."""
    roots = []
    for factor, _ in polynomial.factor()[1]:
        row = [*map(_fraction, factor.coeffs())]
        if len(row) == 2:
            roots.append(number(-row[0] / row[1]))
        elif len(row) == 3 and (square := row[1] ** 2 - 4 * row[0] * row[2]) > 0:
            root = forms.power(number(square), Fraction(1, 2))
            roots += [(root * side - row[1]) / (2 * row[2]) for side in (1, -1)]
    sizes = {root: float(balls.ball(root)) for root in roots}
    return sorted((root for root in roots if sizes[root] > 0), key=lambda root: abs(sizes[root] - near))


def _within(margins: list[Form], free: dict[Symbol, Fraction]) -> dict[Symbol, Fraction] | None:
    """Round values at which no margin is negative, by changing all together and then one at a time."""
    variables = {symbol: Symbol(symbol.name) for symbol in free}
    margins = [margin for margin in dict.fromkeys(margins) if margin.terms]
    open_ = {symbol: single(variable) for symbol, variable in variables.items()}
    functions = [balls.compiled(_put(margin, open_)) for margin in margins]

    def shortfall(values: dict[Symbol, Fraction]) -> float:
        point = {variables[symbol]: acb(float(value)) for symbol, value in values.items()}
        sizes = [float(balls.real(function(point))) for function in functions]
        return sum(1e9 if math.isnan(size) else math.log1p(-size) for size in sizes if not size > -1e-14)

    if not shortfall(free):
        return free
    plain = {form for symbol in free for form in (single(symbol), number(1) - single(symbol))}
    tied = [symbol for symbol in free if any(symbol in m.symbols for m in margins if m not in plain)]
    together = [free | {symbol: value for symbol in tied if free[symbol] <= 1} for value in CHANCES]
    best = min([free, *together], key=shortfall)
    for _ in range(3):
        before = shortfall(best)
        for symbol in tied:
            if not shortfall(best):
                return best
            best = min([best, *(best | {symbol: value} for value in CHANCES + SIZES)], key=shortfall)
        if shortfall(best) > 0.9 * before:
            break
    return None if shortfall(best) else best
