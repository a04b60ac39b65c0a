"""From a term to a form in the unknowns of single steps.

The ages of a claim are put in order. By Chapman–Kolmogorov each probability is then a product of matrices,
one for each step between neighbouring ages, and each integral or sum is taken a step at a time.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise

from symlife import terms
from symlife.allowance import spend
from symlife.prover.states.ages import (
    Frame,
    age_at,
    age_of,
    between,
    earliest,
    ends_of,
    in_order,
    line_of,
    mentions,
)
from symlife.prover.states.bounds import at_the_horizon
from symlife.prover.states.quantities import HORIZON, Quantities
from symlife.prover.states.solutions import Row, Solver, solved_row, step_count, stepped_row, unit_row
from symlife.prover.toolkit import (
    INFINITE,
    POSITIVE,
    ZERO,
    Atom,
    Form,
    Normal,
    Scope,
    Split,
    Stuck,
    Undefined,
    add,
    definite,
    fresh_letter,
    holds,
    inverse,
    is_zero,
    normalise,
    number,
)
from symlife.terms import Condition, Derivative, Integral, Limit, Sum, Syntax, Term
from symlife.terms.digests import canonical
from symlife.terms.states import (
    STATE_COUNT,
    Age,
    Intensity,
    Occupancy,
    Transition,
    has_states,
    indices,
    replaced,
    state_terms,
)

CHAPMAN_KOLMOGOROV = "the Chapman–Kolmogorov equations"
KOLMOGOROV = "Kolmogorov's differential equations"


class Reduction:
    """With a `solver`, the probabilities that the laws determine are worked out."""

    def __init__(self, quantities: Quantities, solver: Solver | None) -> None:
        self.quantities, self.solver = quantities, solver
        self._rows: dict[tuple[object, ...], Row] = {}
        self._accumulations: dict[tuple[object, ...], Form] = {}
        self._walks: dict[tuple[int, Form], list[Row]] = {}

    def frame(self, nodes: Iterable[Syntax], scope: Scope) -> Frame:
        """Puts the ages in order, which may take cases."""
        ages = [one.age for node in nodes for one in mentions(node, {}, scope) if one.is_cut]
        ages += self._breaks(scope) if ages else []
        for age in (age for age in ages if HORIZON not in age.atoms):
            scope.assume(HORIZON.form - age, POSITIVE)
        return Frame(scope, (in_order((), ages, scope),))

    def _breaks(self, scope: Scope) -> Iterator[Form]:
        """The ages at which a law changes its formula."""
        age, chain = fresh_letter(), self.quantities.chain
        for part in (part for law in chain.laws if not chain.step for part in terms.walk(law.formula)):
            if isinstance(part, terms.Compare) and not has_states(part):
                gap = replaced(part.left - part.right, lambda one: isinstance(one, Age) and Normal(age.form))
                if (line := normalise(gap, scope).linear(age)) and line[0].constant:
                    yield -line[1] * inverse(line[0])

    def form(self, node: Term, frame: Frame) -> Form:
        spend()
        scope = frame.scope
        if not has_states(node):
            return normalise(node, scope, frame.bound)
        match node:
            case Transition() | Occupancy():
                found = self._probability(node, frame)
            case Intensity(chain, origin, target, age):
                at = age_of(age, frame.bound, scope)
                if HORIZON in at.atoms:
                    raise Stuck("an intensity is taken at infinity")
                states = self._state(origin, frame), self._state(target, frame)
                return self.quantities.rate(*states, at, scope, lawful=bool(chain.laws))
            case Sum(variable) if any(variable in indices(part) for part in state_terms(node.body)):
                return self._over_states(node, frame)
            case Integral() | Sum():
                found = self._recalled(node, frame)
            case Derivative() | Limit():
                found = self._beside(node, frame)
            case terms.Cases(branches):
                for condition, branch in branches:
                    if holds(self.condition(condition, frame), scope, frame.bound):
                        return self.form(branch, frame)
                raise Undefined("none of the cases applies")
            case terms.Add() | terms.Mul() | terms.Pow() | terms.Call():
                return normalise(terms.map_parts(node, lambda part: Normal(self.form(part, frame))), scope)
            case _:
                raise Stuck("this use of a transition probability is beyond the method")
        return found if frame.accumulating else at_the_horizon(found, self.quantities, scope)

    def condition(self, node: Condition, frame: Frame) -> Condition:
        if isinstance(node, terms.ForAll):
            raise Stuck("a condition speaks of all values of a letter")
        return replaced(node, lambda part: isinstance(part, Term) and Normal(self.form(part, frame)))

    def _state(self, index: Term, frame: Frame) -> Form:
        state, chain = normalise(index, frame.scope, frame.bound), self.quantities.chain
        if not chain.names:
            return state
        for candidate in chain.states:
            if frame.scope.vanishes(state - candidate):
                return number(candidate)
        raise Undefined("there is no such state")

    def _probability(self, node: Transition | Occupancy, frame: Frame) -> Form:
        quantities, scope = self.quantities, frame.scope
        start, end = (age_of(age, frame.bound, scope) for age in (node.start, node.end))
        origin, target = self._state(indices(node)[0], frame), self._state(indices(node)[-1], frame)
        ages = between(start, end, frame)
        if ages[0] != start and not scope.nonnegative(end - start):
            raise (Undefined if scope.holds(start - end, POSITIVE) else Stuck)("a duration is negative")
        if len(ages) == 1 or ages[0] != start:
            return quantities.same(origin, target, scope)
        if isinstance(node, Occupancy):
            return normalise(
                terms.Mul(
                    tuple(Normal(quantities.occupancy(origin, *step, scope)) for step in pairwise(ages))
                ),
                scope,
            )
        if ages[2:]:
            scope.used(CHAPMAN_KOLMOGOROV)
        if not quantities.chain.names:
            return self._through(origin, target, ages, scope)
        row = self._row(int(origin.offset), ages[0], ages[1], scope)
        for step in pairwise(ages[1:]):
            lines = [(weight, self._row(state, *step, scope)) for state, weight in enumerate(row) if weight]
            row = [add(weight * line[state] for weight, line in lines) for state in quantities.chain.states]
        return row[int(target.offset)]

    def _through(self, origin: Form, target: Form, ages: tuple[Form, ...], scope: Scope) -> Form:
        step = self.quantities.step
        if len(ages) == 2:
            return step(origin, target, *ages, scope)
        return self.quantities.over_states(
            lambda k: step(origin, k, ages[0], ages[1], scope) * self._through(k, target, ages[1:], scope),
            scope,
        )

    def _row(self, origin: int, start: Form, end: Form, scope: Scope) -> Row:
        quantities, chain, key = self.quantities, self.quantities.chain, (origin, start, end)
        if key not in self._rows:
            count, found = step_count(quantities, start, end), None
            if count == 1 or (count and self.solver):
                rows = self._walks.setdefault((origin, start), [unit_row(quantities, origin)])
                while len(rows) <= count:
                    rows.append(
                        stepped_row(quantities, rows[-1], start + (chain.step or 0) * (len(rows) - 1), scope)
                    )
                return rows[count]
            if self.solver and not chain.step:
                found = solved_row(quantities, self.solver, origin, start, end, scope)
            steps = (
                quantities.step(number(origin), number(state), start, end, scope) for state in chain.states
            )
            self._rows[key] = found or list(steps)
        return self._rows[key]

    def _over_states(self, node: Sum, frame: Frame) -> Form:
        scope = frame.scope

        def body(state: Form) -> Form:
            return self.form(node.body, replace(frame, bound={**frame.bound, node.variable.name: state}))

        first, after = ends_of(node, frame.bound, scope)
        if (count := (after - first).constant) is not None:
            return add(body(first + taken) for taken in range(int(count)))
        if self.quantities.chain.names or after != normalise(STATE_COUNT, scope) or first.constant is None:
            raise Stuck("a sum runs over some of the states only")
        index = self.quantities.dummy()
        with self._alike(index):
            every = self.quantities.total(body(index.form), [index], scope)
        return every - add(body(number(state)) for state in range(int(first.offset)))

    def _entered(
        self, node: Integral | Sum | Derivative | Limit, value: Form, scope: Scope, frame: Frame
    ) -> Frame:
        """The frame of the body, whose own ages take their places among the others."""
        bound = {**frame.bound, node.variable.name: value}
        ages = [one.age for one in mentions(node.body, bound, scope) if one.is_cut]
        cuts = in_order(frame.levels[-1], ages, scope)
        for before, age in pairwise(cuts):
            if age not in frame.levels[-1]:
                self.quantities.bases.setdefault(age, self.quantities.bases.get(before, before))
        accumulating = frame.accumulating or isinstance(node, Integral | Sum)
        return Frame(scope, (*frame.levels, cuts), bound, accumulating)

    def _moving(self, node: Integral | Sum | Derivative | Limit, frame: Frame) -> list[tuple[Form, Form]]:
        """The slope and the intercept of each age that moves with the variable, the earliest first."""
        variable, scope = fresh_letter(), frame.scope
        found = mentions(node.body, {**frame.bound, node.variable.name: variable.form}, scope)
        ages = [one.age for one in found if variable in one.age.atoms]
        return [line_of(age, variable) for age in ([earliest(ages, scope), *ages] if ages else [])]

    def _recalled(self, node: Integral | Sum, frame: Frame) -> Form:
        """A policy value or a premium stands several times in one equation."""
        bound = tuple((name, frame.bound[name]) for name in sorted(terms.letters(node) & frame.bound.keys()))
        if not bound:  # it does not move with what it stands in
            frame = replace(frame, levels=frame.levels[:1])
        if (key := (canonical(node), bound, frame.levels)) not in self._accumulations:
            self._accumulations[key] = self._accumulation(node, frame)
        return self._accumulations[key]

    def _accumulation(self, node: Integral | Sum, frame: Frame) -> Form:
        scope, ends = frame.scope, ends_of(node, frame.bound, frame.scope)
        if not (lines := self._moving(node, frame)):

            def body(at: Form, inside: Scope) -> Form:
                return self.form(
                    node.body, replace(frame, scope=inside, bound={**frame.bound, node.variable.name: at})
                )

            if isinstance(node, Integral):
                return definite.integral(body, *ends, scope)
            return definite.summation(body, ends[0], ends[1] if ends[1].infinite else ends[1] - 1, scope)
        slope, intercept = lines[0]
        if not (scope.positive(slope) or (isinstance(node, Integral) and scope.positive(-slope))):
            raise Stuck("an age does not move steadily with the variable")
        variable = fresh_letter()
        start, end = (age_at(slope * variable.form + intercept, variable, at, scope) for at in ends)
        ages = between(start, end, frame)
        if isinstance(node, Sum) and ages[0] != start:
            return ZERO
        pieces = (self._piece(node, step, (slope, intercept), frame) for step in pairwise(ages))
        return add(pieces) * (1 if ages[0] == start else -1)

    def _piece(
        self, node: Integral | Sum, step: tuple[Form, ...], line: tuple[Form, Form], frame: Frame
    ) -> Form:
        """The integral or the sum over one step, taken over the age."""
        (start, end), (slope, intercept), scope = step, line, frame.scope
        quantities, stride = self.quantities, slope if isinstance(node, Sum) else ZERO

        def body(age: Form, inside: Scope) -> Form:
            return self.form(
                node.body, self._entered(node, (age - intercept) * inverse(slope), inside, frame)
            )

        if stride:
            count = (end - start) * inverse(stride)
            if not scope.is_whole((start - intercept) * inverse(stride)):
                raise Stuck("an age falls between two terms of a sum")
            if count.constant == 1 or (self.solver and step_count(quantities, start, end) is not None):
                return add(body(start + stride * taken, scope) for taken in range(math.ceil(count.offset)))
        age = quantities.moving_age(start)
        inside = quantities.among(age, start, end - stride, scope) if stride else scope.over(age, start, end)
        try:
            with self._alike(age):
                found = body(age.form, inside)
                if found.infinite:
                    raise Stuck("an infinite quantity is integrated or summed")
                return quantities.accumulated(
                    found if stride else found * inverse(slope), age, start, end, scope, stride
                )
        except Undefined:
            if scope.holds(end - start, POSITIVE):
                raise
            return ZERO

    def _beside(self, node: Derivative | Limit, frame: Frame) -> Form:
        """The body is worked out just to the right of the point."""
        quantities, scope, lines = self.quantities, frame.scope, self._moving(node, frame)
        point = normalise(node.at if isinstance(node, Derivative) else node.point, scope, frame.bound)
        if not all(scope.nonnegative(slope) for slope, _ in lines):
            raise Stuck("an age falls as the variable rises")
        if point.infinite:
            if point != INFINITE or len(set(lines)) != 1 or not scope.positive(lines[0][0]):
                raise Stuck("this limit is beyond the method")
            far = (HORIZON.form - lines[0][1]) * inverse(lines[0][0])
            return self.form(node.body, replace(self._entered(node, far, scope, frame), accumulating=True))
        if isinstance(node, Limit) and node.side != 1:
            raise Stuck("a limit of transition probabilities is taken from the right only")
        gap = quantities.moving_letter()
        beside = scope.near(gap)
        with self._alike(gap):
            form = self.form(node.body, self._entered(node, point + gap.form, beside, frame))
        if form.infinite or any(part.kind == "floor" and part.has(gap) for part in form.atoms):
            raise Stuck("a limit is taken at a possible jump")

        def at_the_point(near: Form) -> Form:
            try:
                return quantities.rebuilt(near, {gap: ZERO}, scope)
            except Undefined as error:
                raise Stuck("this limit is beyond the method") from error

        if isinstance(node, Limit):
            if all(dict(monomial).get(gap, 0) >= 0 for monomial in form.terms):
                return at_the_point(form)
            if not is_zero(at_the_point(form := form * gap.form)):
                raise Stuck("this limit is beyond the method")
        elif not is_zero(at_the_point(form) - self.form(node.body, self._entered(node, point, scope, frame))):
            raise Stuck("a derivative is taken at a possible jump")
        scope.used(KOLMOGOROV)
        return at_the_point(quantities.slope(form, gap, beside))

    @contextmanager
    def _alike(self, variable: Atom) -> Iterator[None]:
        """A case that turns on a bound variable is no case of the claim."""
        try:
            yield
        except Split as split:
            if variable in self.quantities.register.mentions(split.form):
                raise Stuck("a formula changes within a step") from None
            raise
