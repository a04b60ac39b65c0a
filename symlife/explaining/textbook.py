"""A result as a textbook would state it, with its cases and their conditions."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import suppress

from symlife import terms
from symlife.explaining.ordering import time_rank
from symlife.explaining.textbook_form import written
from symlife.prover.one_variable.regions import merged
from symlife.prover.toolkit import (
    NONNEGATIVE,
    NOUGHT,
    POSITIVE,
    RELATIONS,
    Contradiction,
    Form,
    Path,
    Scope,
    Signs,
    Split,
    Stuck,
    Undefined,
    add,
    algebra,
    cases,
    conjuncts,
    holds,
    is_zero,
    letter,
    normalise,
)
from symlife.search.integration.antiderivatives import propose
from symlife.terms import And, Compare, Condition, Term
from symlife.terms.setting import Setting


def textbook(value: Term, setting: Setting, conditions: Iterable[Condition] = ()) -> Term:
    """A term that is equal where the conditions hold. What cannot be improved is returned as it is."""
    scope = where(And(tuple(conditions)), _of_letters(setting))
    return _by_cases(value, scope) if isinstance(value, terms.Cases) else tidied(value, scope)


def _of_letters(setting: Setting) -> Scope:
    found = cases.givens_cases(Setting(setting.whole, setting.ranges, setting.values), propose)
    return found[0].scope if len(found) == 1 else Scope(proposer=propose)


def in_every_case(conditions: Iterable[Condition], value: Term, setting: Setting) -> tuple[Condition, ...]:
    """Without the conditions that one case of the value took, and another rules out."""
    if not isinstance(value, terms.Cases):
        return tuple(conditions)
    scopes = [where(when, _of_letters(setting)) for when, _ in value.branches]
    return tuple(test for test in conditions if not any(_fails(test, scope) for scope in scopes))


def _fails(condition: Condition, scope: Scope) -> bool:
    with suppress(Split, Stuck, Undefined):
        return not holds(condition, scope.case())
    return False


def tidied(value: Term, scope: Scope) -> Term:
    if any(isinstance(part, terms.Binder | terms.Cases) for part in terms.walk(value)):
        return value
    scope = above_zero(terms.letters(value), scope).unchecked()
    with suppress(Split, Stuck, Undefined):
        return written(normalise(value, scope), scope)
    return value


def above_zero(names: Iterable[str], scope: Scope) -> Scope:
    """The formula that holds where an age or a duration is above 0 serves at 0, if any does."""
    scope = scope.case()
    for form in (letter(name).form for name in sorted(names)):
        if scope.sign(form) == NONNEGATIVE:
            scope.assume(form, POSITIVE)
    return scope


def where(condition: Condition, scope: Scope) -> Scope:
    """The scope, with as much of the condition as it can learn."""
    for part in conjuncts(condition):
        with suppress(Contradiction, Split, Stuck, Undefined):
            cases.learn(part, "", inside := scope.case())
            scope = inside
    return scope


def _by_cases(value: terms.Cases, scope: Scope) -> Term:
    """The prover's cases, which do not overlap, with those that have one value put together."""
    regions: dict[Term, list[Path]] = {}
    try:
        for when, branch in value.branches:
            tests = [part for part in conjuncts(when) if isinstance(part, Compare)]
            if not tests or len(tests) < len(list(conjuncts(when))):
                return value
            aside = scope.case().unchecked()
            region = tuple((normalise(test.left - test.right, aside), RELATIONS[test.sign]) for test in tests)
            regions.setdefault(tidied(branch, where(when, scope)), []).append(region)
    except (Split, Stuck, Undefined):
        return value
    _absorb_points(regions, scope)
    rows = [(region, branch) for branch, found in regions.items() for region in merged(found, scope)]
    rows.sort(key=lambda row: (row[1] == terms.INFINITY, any(allowed == NOUGHT for _, allowed in row[0])))
    if len(rows) == 1 and not rows[0][0]:
        return rows[0][1]
    return terms.Cases(tuple((stated(region, scope), branch) for region, branch in rows))


def _absorb_points(regions: dict[Term, list[Path]], scope: Scope) -> None:
    """A case for one point, such as x = 40, goes to a formula that has the same value there."""
    points = [
        each for each, found in regions.items() if all(any(s == NOUGHT for _, s in path) for path in found)
    ]
    for point in points:
        for other in (each for each in regions if each not in points):
            with suppress(Split, Stuck, Undefined):
                scopes = (where(stated(path, scope), scope).case() for path in regions[point])
                if terms.INFINITY not in (point, other) and all(
                    is_zero(normalise(point - other, there)) for there in scopes
                ):
                    regions[other] += regions.pop(point)
                    break


def stated(region: Path, scope: Scope) -> Condition:
    """Such as 1 < α ≤ 2."""
    tests = sorted((_comparison(*test, scope) for test in region), key=lambda test: test.sign[0] != ">")
    if (
        len(tests) == 2
        and tests[0].left == tests[1].left
        and (tests[0].sign[0], tests[1].sign[0]) == (">", "<")
    ):
        tests[0] = Compare(tests[0].right, tests[0].sign.replace(">", "<"), tests[0].left)
    return And(tuple(tests))


def _comparison(form: Form, allowed: Signs, scope: Scope) -> Compare:
    if (
        len(form.terms) == 2
        and all(part.kind == "exp" for part in form.top)
        and math.prod(form.terms.values()) < 0
    ):
        above, below = sorted(form, key=lambda single: -sum(single.terms.values()))
        form = algebra.log(above, scope) - algebra.log(-below, scope)
    if [[(part.kind, e) for part, e in monomial] for monomial in form.terms] == [[("log", 1)]]:
        form = (form.top[0].args[0] - 1) * sum(form.terms.values())
    form = (
        form * (1 / abs(max(form.terms.items(), key=lambda row: len(row[0]))[1]))
        if len(form.free) == 1
        else form
    )
    sides = [add(single for single in form * side if sum(single.terms.values()) > 0) for side in (1, -1)]
    left, right = (written(side, scope) for side in sides)
    if (time_rank(left), bool(sides[0].free)) < (time_rank(right), bool(sides[1].free)):
        left, right, allowed = right, left, Signs(-sign for sign in allowed)
    return Compare(left, next(sign for sign, signs in RELATIONS.items() if signs == allowed), right)
