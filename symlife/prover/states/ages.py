"""The ages that a term speaks of, and their order."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import field
from typing import Any, NamedTuple

from symlife.allowance import spend
from symlife.prover.states.quantities import HORIZON
from symlife.prover.toolkit import (
    INFINITE,
    ONE,
    Atom,
    Form,
    Scope,
    Stuck,
    fresh_letter,
    normalise,
)
from symlife.records import record
from symlife.terms import Derivative, Integral, Limit, Sum, Syntax, Term
from symlife.terms.states import (
    Intensity,
    Occupancy,
    Transition,
    has_states,
)

Bindings = Mapping[str, Form]


class Mention(NamedTuple):
    age: Form
    is_cut: bool  # a step starts or ends here


@record
class Frame:
    scope: Scope
    levels: tuple[tuple[Form, ...], ...]  # the fixed ages in order, and then the same with each moving one
    bound: Bindings = field(default_factory=dict)
    accumulating: bool = False  # whether it is inside an integral or a sum over ages


def mentions(node: Any, bound: Bindings, scope: Scope) -> Iterator[Mention]:
    if isinstance(node, Transition | Occupancy):
        yield from (Mention(age_of(age, bound, scope), True) for age in (node.start, node.end))
    elif isinstance(node, Intensity):
        yield Mention(age_of(node.age, bound, scope), False)
    elif isinstance(node, Integral | Sum | Derivative | Limit) and has_states(node):
        variable = fresh_letter()
        inner = list(mentions(node.body, {**bound, node.variable.name: variable.form}, scope))
        yield from (one for one in inner if variable not in one.age.atoms)
        moving = [one for one in inner if variable in one.age.atoms]
        if isinstance(node, Derivative | Limit):
            point = normalise(node.at if isinstance(node, Derivative) else node.point, scope, bound)
            yield from (one._replace(age=age_at(one.age, variable, point, scope)) for one in moving)
        elif moving:
            first = earliest([one.age for one in moving], scope)
            yield from (
                Mention(age_at(first, variable, end, scope), True) for end in ends_of(node, bound, scope)
            )
    elif isinstance(node, Syntax | tuple):
        for part in node if isinstance(node, tuple) else vars(node).values():
            yield from mentions(part, bound, scope)


def age_of(age: Term, bound: Bindings, scope: Scope) -> Form:
    found = normalise(age, scope, bound)
    if found == -INFINITE:
        raise Stuck("an age is negative")
    return HORIZON.form if found.infinite else found


def line_of(age: Form, variable: Atom) -> tuple[Form, Form]:
    if not (line := age.linear(variable)):
        raise Stuck("an age does not move steadily with the variable")
    return line


def age_at(age: Form, variable: Atom, value: Form, scope: Scope) -> Form:
    slope, intercept = line_of(age, variable)
    if value.infinite and (value != INFINITE or not scope.positive(slope)):
        raise Stuck("an age is negative")
    return HORIZON.form if value.infinite else slope * value + intercept


def ends_of(node: Integral | Sum, bound: Bindings, scope: Scope) -> tuple[Form, Form]:
    """A sum ends before the second."""
    lower, upper = normalise(node.lower, scope, bound), normalise(node.upper, scope, bound)
    if isinstance(node, Sum) and not all(end == INFINITE or scope.is_whole(end) for end in (lower, upper)):
        raise Stuck("a limit of a sum is not known to be whole")
    return lower, upper if upper.infinite or isinstance(node, Integral) else upper + ONE


def earliest(ages: list[Form], scope: Scope) -> Form:
    return next((age for age in ages if all(scope.nonnegative(other - age) for other in ages)), ages[0])


def in_order(cuts: tuple[Form, ...], ages: Iterable[Form], scope: Scope) -> tuple[Form, ...]:
    def is_before(age: Form, cut: Form) -> bool:
        if HORIZON.form in (age, cut):
            return cut == HORIZON.form and (HORIZON not in age.atoms or scope.decide(cut - age))
        return not scope.nonnegative(age - cut) and scope.decide(cut - age)

    for age in (age for age in dict.fromkeys(ages) if age not in cuts):
        spend(len(cuts))
        place = next((n for n, cut in enumerate(cuts) if is_before(age, cut)), len(cuts))
        cuts = (*cuts[:place], age, *cuts[place:])
    return cuts


def between(start: Form, end: Form, frame: Frame) -> tuple[Form, ...]:
    """The ages from the earlier of the two to the later. Fixed ones have no moving one between them."""
    for cuts in frame.levels:
        if start in cuts and end in cuts:
            first, last = sorted((cuts.index(start), cuts.index(end)))
            return cuts[first : last + 1]
    raise Stuck("the ages cannot be put in order")
