"""All the real roots of an equation in one variable, by `facts.isolate` in each case that it asks for."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from symlife.allowance import spend
from symlife.prover import algebra
from symlife.prover.hypotheses.facts import EFFORTS, isolate
from symlife.prover.one_variable.structure import exponentials, lines
from symlife.prover.polynomials.factoring import cancel, exp, exponent_of, factor, inverse
from symlife.prover.polynomials.forms import (
    ONE,
    ZERO,
    Atom,
    Form,
    Split,
    Stuck,
    Undefined,
    add,
    fresh_letter,
    term,
)
from symlife.prover.polynomials.sign_sets import ANY, POSITIVE, Signs
from symlife.prover.scope import Scope

_MOST_NESTING = 6
_MOST_POWER = 12


class Root(NamedTuple):
    value: Form
    needs: tuple[tuple[Form, Signs], ...]  # the signs without which the value is not real

    def exists(self, scope: Scope) -> bool:
        return all(scope.holds(*need) for need in self.needs)


Roots = list[Root] | None  # None if they are not found


def roots(form: Form, t: Atom, scope: Scope) -> list[Form] | None:
    """They include all those in the variable's range, and may include others."""
    if (found := candidates(form, t, scope)) is None:
        return None
    return list(dict.fromkeys(root.value for root in found if root.exists(scope)))


def candidates(form: Form, t: Atom, scope: Scope) -> Roots:
    """The same, with no case for whether each is real. Raises `Split` only on the other letters."""
    try:
        return _of_product(form, t, scope.case().unchecked(), 0)
    except Split as split:
        if not split.form.free <= form.free - {t}:
            return None
        raise
    except (Stuck, Undefined):
        return None


def _joined(found: Iterable[Roots]) -> Roots:
    together: list[Root] = []
    for each in found:
        if each is None:
            return None
        together += each
    return list(dict.fromkeys(together))


def _of_product(form: Form, t: Atom, scope: Scope, depth: int) -> Roots:
    spend()
    size, pieces = factor(form)
    vanishing = [piece for piece, count in pieces if count > 0 and 0 in scope.sign(piece)]
    if not size or any(scope.vanishes(piece) for piece in vanishing if t not in piece.atoms):
        return None
    return _joined(_of_factor(piece, t, scope, depth + 1) for piece in vanishing if t in piece.atoms)


def _of_factor(form: Form, t: Atom, scope: Scope, depth: int) -> Roots:
    if depth > _MOST_NESTING:
        return None
    inner = scope.case()
    inner.defined = False  # so that it notes what the root needs
    try:
        value = _isolated(form, t, inner)
    except Undefined:
        return []
    except Split as split:
        if t not in split.form.atoms or split.wanted is None:
            raise
        cases = (scope.assuming(split.form, signs) for signs in (split.wanted, ANY - split.wanted))
        return _joined(_of_factor(form, t, case, depth + 1) for case in cases)
    if value is not None:
        learnt = (need for need in inner.known.items() if scope.known.get(need[0]) != need[1])
        return [Root(cancel(value), tuple(need for need in learnt if t not in need[0].atoms))]
    for rewriting in _without_logarithms, _through_logarithms:
        simpler = rewriting(form, t, scope)
        if simpler is not None and (found := _of_product(simpler, t, scope, depth)) is not None:
            return found
    return _in_a_logarithm(form, t, scope, depth)


def _isolated(form: Form, t: Atom, scope: Scope) -> Form | None:
    """Three exponentials may be a quadratic once they are divided by one of them."""
    rates = exponentials(form, t) or {}
    for spelling in [form * exp(-rate * t.form) for rate in rates] if len(rates) == 3 else [form]:
        for effort in EFFORTS:
            if (value := isolate(spelling, t, effort, scope)) is not None:
                return value
    return _by_lambert(form, t, scope)


def _by_lambert(form: Form, t: Atom, scope: Scope) -> Form | None:
    """a t + b e^(rt) + c = 0 says that w eʷ = z, where w = −r(t + c/a) and z = (rb/a) e^(−rc/a)."""
    form *= exp(-next((exponent_of(monomial) for monomial in form.split(t) if (t, 1) in monomial), ZERO))
    slope = form.split(t).get(((t, 1),), ZERO)
    rates = exponentials(form - slope * t.form, t) or {}
    level = rates.pop(ZERO, ZERO)
    if len(rates) != 1 or 0 in scope.sign(slope):
        return None
    ((rate, size),) = rates.items()
    start = cancel(-level * inverse(slope))
    z, branch = rate * size * inverse(slope) * exp(rate * start), "LambertW"
    if not scope.positive(z):
        # At a root w has two forms. Both 1 + w and the margin are 0 just where the branches meet.
        spellings = rate * (start - t.form), rate * size * inverse(slope) * exp(rate * t.form)
        side, margin = min((1 + w for w in spellings), key=lambda side: len(scope.sign(side))), z + exp(-ONE)
        if not scope.positive(-z) or (0 in scope.sign(side) and 0 in scope.sign(margin)):
            return None
        branch = branch if scope.decide(side) else "LambertWm1"
        scope.require(margin, POSITIVE)
    return start - algebra.call(branch, (z,), scope.unchecked()) * inverse(rate)


def _without_logarithms(form: Form, t: Atom, scope: Scope) -> Form | None:
    """c·log P + d as P − exp(−d/c)."""
    groups = form.split(t)
    level = groups.pop((), ZERO)
    if not groups or any([(part.kind, e) for part, e in monomial] != [("log", 1)] for monomial in groups):
        return None
    unit = next(iter(groups.values()))
    ratios = [cancel(size * inverse(unit)).constant for size in groups.values()]
    if any(ratio is None or abs(ratio) > _MOST_POWER for ratio in ratios) or scope.vanishes(unit):
        return None
    inside = exp(add(term(monomial, ratio) for monomial, ratio in zip(groups, ratios, strict=True) if ratio))
    return inside - exp(cancel(-level * inverse(unit)))


def _through_logarithms(form: Form, t: Atom, scope: Scope) -> Form | None:
    """A − B as log(A/B), where A and B are products of one sign."""
    groups: dict[object, list[Form]] = {}
    for monomial, size in form.split(t).items():
        curved = tuple(pair for pair in monomial if pair[0].kind == "exp" or pair[1].denominator > 1)
        groups.setdefault(curved, []).append(term(monomial) * size)
    if len(groups) != 2:
        return None
    first, second = map(add, groups.values())
    return algebra.log(ratio, scope) if scope.positive(ratio := -first * inverse(second)) else None


def _in_a_logarithm(form: Form, t: Atom, scope: Scope, depth: int) -> Roots:
    """A function of the powers and the logarithm of one linear form is solved for that logarithm."""
    for line in lines([form], [], t, scope):
        theta, (slope, start) = fresh_letter(), line.linear(t) or (ONE, ZERO)
        if 0 in scope.sign(slope):
            continue
        value = (exp(theta.form) - start) * inverse(slope)
        found = _of_product(algebra.substitute(form, {t: value}, scope), theta, scope, depth)
        if found is not None:
            return [Root(algebra.substitute(value, {theta: root}, scope), needs) for root, needs in found]
    return None
