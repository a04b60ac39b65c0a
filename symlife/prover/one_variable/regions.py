"""Regions of the parameters, each a list of forms with their signs, stated as briefly as can be."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations

from symlife.prover.hypotheses.cases import Path
from symlife.prover.polynomials.forms import Form
from symlife.prover.polynomials.sign_sets import ANY, NONNEGATIVE, NONPOSITIVE, NOUGHT, Signs
from symlife.prover.scope import Scope


def _signs(form: Form, region: Iterable[tuple[Form, Signs]], scope: Scope) -> Signs:
    for other, allowed in region:
        for side in (allowed,) if allowed != NOUGHT else (NONNEGATIVE, NONPOSITIVE):
            scope = scope.assuming(other, side)
    return scope.sign(form)


def _implies(region: Path, tests: Path, scope: Scope) -> bool:
    return all(_signs(form, region, scope) <= allowed for form, allowed in tests)


def pruned(region: Path, scope: Scope) -> Path:
    """Without the conditions that follow from the others."""
    joined: dict[Form, Signs] = {}
    for form, allowed in region:
        if -form in joined:
            form, allowed = -form, Signs(-sign for sign in allowed)
        joined[form] = joined.get(form, scope.sign(form)) & allowed
    kept = list(joined.items())
    for test in joined.items():
        if _implies(others := tuple(other for other in kept if other != test), (test,), scope):
            kept = list(others)
    return tuple(kept)


def _union(first: Path, second: Path, scope: Scope) -> Path | None:
    """The two as one region, if they make one."""
    forms = dict.fromkeys(form for form, _ in (*first, *second))
    hull = tuple((form, _signs(form, first, scope) | _signs(form, second, scope)) for form in forms)
    for form, allowed in first:
        outside = (*hull, (form, ANY - allowed))
        if not _implies(hull, ((form, allowed),), scope) and not _implies(outside, second, scope):
            return None
    return pruned(hull, scope)


def merged(regions: Iterable[Path], scope: Scope) -> list[Path]:
    found = [pruned(region, scope) for region in regions]
    found = [region for region in found if all(allowed for _, allowed in region)]
    for first, second in combinations(found, 2):
        if (union := _union(first, second, scope)) is not None:
            return merged(
                [union, *(other for other in found if other is not first and other is not second)], scope
            )
    return found
