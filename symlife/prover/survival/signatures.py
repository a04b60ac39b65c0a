"""What is assumed of ℓ and μ, the first unknown functions, and what follows at once."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import partial

from symlife import terms
from symlife.prover import algebra, functions
from symlife.prover.calculus import definite, primitives
from symlife.prover.kinds import Differential, kind, powered
from symlife.prover.knowledge import Curve, ForceLaw
from symlife.prover.order import axioms
from symlife.prover.polynomials.factoring import exp, inverse
from symlife.prover.polynomials.forms import (
    INFINITE,
    ZERO,
    Atom,
    Form,
    Monomial,
    Rational,
    Split,
    Stuck,
    Undefined,
    add,
    atom,
    fresh_letter,
    multiply,
    term,
)
from symlife.prover.polynomials.sign_sets import (
    ANY,
    NEGATIVE,
    NOUGHT,
    POSITIVE,
    RELATIONS,
    Row,
    Signs,
    product_signs,
    rows,
)
from symlife.prover.scope import Scope
from symlife.prover.survival import curves, decrements, integral_bounds, laws
from symlife.terms import Term, Var
from symlife.terms.signatures import CONTINUOUS, PIECEWISE, Signature

_AGE = (Var("x"),)
# ℓ is positive at birth, and tends to 0 unless it is of one decrement. The ℓ of all causes multiply to it.
LIVES = Signature("ℓ", _AGE, sign=">=", trends=(-1,), regularity=CONTINUOUS)
# μ is −ℓ′/ℓ, from the right.
FORCE = Signature("μ", _AGE, sign=">=", regularity=PIECEWISE)


class Lives(functions.Unknown, tag="lives"):
    """(curve, age): ℓ."""

    survivors, nature, solved = True, RELATIONS[LIVES.sign], 3

    def signature(self, part: Atom, scope: Scope) -> Signature:
        return LIVES

    def family(self, part: Atom) -> tuple[Hashable, int]:
        return (LIVES.name, part.args[0]), 0

    def signs(self, part: Atom, scope: Scope) -> Signs:
        return self.nature if part.args[1] or part.args[0].selected is not None else POSITIVE

    def slope(self, part: Atom, d: Differential) -> Form:
        curve, age = part.args
        if not d.fixed(*curve[1:]):
            return super().slope(part, d)
        d.scope.used("ℓ′ = −ℓμ")
        d.scope.record.axioms.add("the derivative of ℓ")
        return -part.form * curves.force(curve, age, d.scope) * d(age)

    def at_infinity(self, part: Atom, scope: Scope) -> Form:
        return self.moved(part, INFINITE, scope)

    def axioms(self, present: set[Atom], scope: Scope) -> Iterator[Row]:
        """A table's figures are no atoms, but ℓ falls through them too."""
        yield from super().axioms(present, scope)
        for curve, ages in curves.ages(present if scope.table else (), "lives").items():
            for age in ages:
                for listed, side in zip(curves.neighbours(curve, age, scope), (1, -1), strict=True):
                    if listed is not None:
                        yield Row((listed - scope.value(atom("lives", curve, age))) * side)

    def further_axioms(self, present: set[Atom], scope: Scope) -> list[Row]:
        return [
            *_competing(present, scope),
            *integral_bounds.accumulated(present, scope),
            *_bounded_forces(present, scope),
            *_some_die(present, scope),
            *decrements.union_bounds(present, scope),
        ]

    def moved(self, part: Atom, position: Form, scope: Scope) -> Form:
        return curves.lives(part.args[0], position, scope)

    def rebuilt(self, part: Atom, values: Mapping[Atom, Form], scope: Scope) -> Form:
        curve, age = part.args
        return curves.lives(
            curves.rebuilt(curve, values, scope), algebra.substitute(age, values, scope), scope
        )

    def solved_for(self, part: Atom, scope: Scope, anew: bool) -> None:
        laws.note_the_end(part, scope)
        if anew:
            laws.note_no_deaths(part, scope)

    def lifted(self, part: Atom, lift: Callable[[Form], Term]) -> Term:
        return terms.Lives(curves.life(part.args[0], lift), lift(part.args[1]))


class _ForceOrSlope(functions.Unknown):
    solved = 4

    def signature(self, part: Atom, scope: Scope) -> Signature:
        return FORCE

    def family(self, part: Atom) -> tuple[Hashable, int]:
        return part.args[0], part.args[1] if part.kind == "slope" else 0

    def slope(self, part: Atom, d: Differential) -> Form:
        curve, age = part.args[0], part.args[-1]
        if not d.fixed(*curve[1:]):
            return super().slope(part, d)
        return curves.force(curve, age, d.scope, self.family(part)[1] + 1) * d(age)

    def rebuilt(self, part: Atom, values: Mapping[Atom, Form], scope: Scope) -> Form:
        curve, age = (
            curves.rebuilt(part.args[0], values, scope),
            algebra.substitute(part.args[-1], values, scope),
        )
        return curves.force(curve, age, scope, self.family(part)[1])

    def lifted(self, part: Atom, lift: Callable[[Form], Term]) -> Term:
        life = curves.life(part.args[0], lift)

        def at(age: Term, order: int) -> Term:
            inner = terms.fresh("x")
            return terms.Derivative(inner, age, at(inner, order - 1)) if order else terms.Force(life, age)

        return at(lift(part.args[-1]), self.family(part)[1])


class ForceSlope(_ForceOrSlope, tag="slope"):
    """(curve, order, age): a derivative of μ."""


class Force(_ForceOrSlope, tag="force"):
    """(curve, age): μ."""

    nature = RELATIONS[FORCE.sign]

    def is_share(self, part: Atom, exponent: Rational) -> bool:
        return exponent == 1

    def axioms(self, present: set[Atom], scope: Scope) -> Iterator[Row]:
        """Some of the forces of decrement add up to no more than the total force."""
        yield from super().axioms(present, scope)
        ages = curves.ages(present, "force")
        for group in _distinct(ages):
            for age in ages[group[0]]:
                parts = (scope.value(atom("force", curve, age)) for curve in group if age in ages[curve])
                yield Row(scope.value(atom("force", group[0].total, age)) - add(parts))

    def antiderivative(self, part: Atom, body: Monomial, variable: Atom, scope: Scope) -> Form | None:
        """By parts, with μ dt = −d log ℓ. Among several lives only the first loses its μ."""
        curve, age = part.args
        line, own = age.linear(variable), atom("lives", curve, age)
        if not line or 0 in scope.sign(line[0]) or variable in (curve.selected or ZERO).atoms:
            return None
        mine = tuple(pair for pair in body if pair[0].has(own))
        weight = term(tuple(pair for pair in body if pair not in mine and pair[0] is not part))
        moving = [inner for inner in weight.atoms if inner.has(variable)]
        if any(inner.kind == "total" or kind(inner).jumps(inner, scope) for inner in moving):
            return None
        powers = (powered(*pair, variable)[0] for monomial in weight.terms for pair in monomial)
        rivals = [inner for inner in powers if inner.kind == "lives"]
        if rivals and (not mine or min([own, *rivals], key=_precedence) is not own):
            return None
        y = fresh_letter()
        if (found := primitives.in_one_quantity(term(mine), {own: exp(y.form)}, y, variable, scope)) is None:
            return None
        # A power of ℓ is defined where ℓ is 0, though its logarithm is not.
        where = scope.unchecked() if mine else scope
        scope.record.continuous |= not mine  # no force accounts for a jump in log ℓ
        whole = algebra.substitute(found, {y: algebra.log(curves.lives(curve, age, scope), where)}, where)
        return primitives.by_parts(weight, whole * -inverse(line[0]), variable, scope, "ℓ′ = −ℓμ")


def _precedence(part: Atom) -> tuple[bool, str, str, Fraction]:
    """An order of lives that a shift of the variable does not change."""
    curve, age = part.args
    return curve.cause is not None, repr(curve), repr(age - age.offset), age.offset


def _distinct(causes: Iterable[Curve]) -> Iterator[list[Curve]]:
    """Groups of decrements that are known to differ: the numbered ones together, and each other alone."""
    numbered: dict[Curve, list[Curve]] = {}
    for curve in causes:
        if curve.cause is not None and curve.cause.constant is not None:
            numbered.setdefault(curve.total, []).append(curve)
        if curve.cause is not None:
            yield [curve]
    yield from (group for group in numbered.values() if len(group) > 1)


def _competing(present: set[Atom], scope: Scope) -> Iterator[Row]:
    """Some of the decrements remove no more lives than all of them."""
    ages = curves.ages(present, "lives")
    for group in _distinct(ages):
        shared = [age for age in ages[group[0]] if all(age in ages[curve] for curve in group)]
        for early, late in axioms.in_order(shared, scope):
            some = [multiply(curves.lives(curve, age, scope) for curve in group) for age in (early, late)]
            every = [curves.lives(group[0].total, age, scope) for age in (early, late)]
            yield Row(some[1] * every[0] - some[0] * every[1])


def _some_die(present: set[Atom], scope: Scope) -> Iterator[Row]:
    """A force is taken from the right, so lives fall at once from an age at which it is positive."""
    for curve, ages in curves.ages(present & scope.rules.keys(), "force").items():
        for age in (age for age in ages if scope.positive(scope.value(atom("force", curve, age)))):
            later = [age + 1 - age.offset % 1, *curves.ages(present, "lives").get(curve, [])]
            for end in (end for end in later if not end.infinite and scope.positive(end - age)):
                yield Row(curves.lives(curve, age, scope) - curves.lives(curve, end, scope), True)


def _bounded_forces(present: set[Atom], scope: Scope) -> Iterator[Row]:
    """A bound on μ bounds the fall in ℓ between two ages of its range."""
    for curve, law, allowed in scope.bounds:
        rate = partial(laws.rate_at, law)
        spoken = curves.ages(present, "lives").get(curve, [])
        ages = [age for age in spoken if _within(age, law, scope)]
        if len(ages) < len(spoken) and _within(law.lower, law, scope):  # it covers a part of the way
            ages += [end for end in (law.lower, law.upper) if not end.infinite]
        for early, late in axioms.in_order(ages, scope):
            with suppress(Stuck, Undefined, Split):
                fall = algebra.exp(-definite.integral(rate, early, late, scope), scope)
                yield from _against(curve, early, late, fall, allowed, scope)
                scope.record.givens |= law.givens
    for curve, ages in curves.ages(present, "lives").items() if scope.shapes else ():
        forces = curves.ages(present, "force").get(curve, [])
        for early, late in axioms.in_order((age for age in ages if not age.infinite), scope):
            trend = functions.shape(curve, 1, (early, late), scope)
            for age, side in (early, POSITIVE), (late, NEGATIVE):
                alive = age == early or curves.lives(curve, late, scope) in scope.record.living
                if trend != ANY and age in forces and alive:
                    fall = exp(curves.force(curve, age, scope) * (early - late))
                    yield from _against(curve, early, late, fall, product_signs(trend, side), scope)


def _against(curve: Curve, early: Form, late: Form, fall: Form, allowed: Signs, scope: Scope) -> list[Row]:
    """Survival from one age to the other, where μ less a force that gives `fall` has one of the signs."""
    bound = curves.lives(curve, early, scope) * fall
    strict = 0 not in allowed and scope.positive(bound) and scope.positive(late - early)
    gap, allowed = bound - curves.lives(curve, late, scope), allowed if strict else allowed | NOUGHT
    return list(dict.fromkeys([*rows(gap, allowed), *rows(*scope.drop_signed_factors(gap, allowed))]))


def _within(age: Form, law: ForceLaw, scope: Scope) -> bool:
    if age.infinite or not scope.nonnegative(age - law.lower):
        return False
    return law.upper.infinite or scope.nonnegative(law.upper - age)
