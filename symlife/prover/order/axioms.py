"""The instances of axioms that bear on some atoms. Each kind of atom states its own."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator

from symlife.prover.kinds import KINDS
from symlife.prover.polynomials.factoring import exponent_of
from symlife.prover.polynomials.forms import ONE, UNKNOWN_KINDS, Atom, Form, ordered, term
from symlife.prover.polynomials.sign_sets import Row
from symlife.prover.scope import Scope

_MOST_PAIRED = 12  # ages that are compared each with each


def linear(present: Iterable[Atom], scope: Scope) -> list[Row]:
    """The cheap ones, which hold among these atoms and those that the givens speak of."""
    present = {part for part in present if part.kind != "letter"}
    if any(part.modelled for part in present):
        present |= in_play((), scope)
    key = frozenset(present)
    if (found := scope.instances.get(key)) is None:
        tags = sorted({part.kind for part in present})
        found = scope.instances[key] = [row for tag in tags for row in KINDS[tag].axioms(present, scope)]
    return found


def in_play(present: Iterable[Atom], scope: Scope) -> set[Atom]:
    forms = itertools.chain(scope.known, (rule.value for rule in scope.rules.values()))
    stated = (part for form in forms for part in form.atoms)
    return {part for part in itertools.chain(present, scope.rules, stated) if part.modelled}


def in_order(ages: Iterable[Form], scope: Scope) -> Iterator[tuple[Form, Form]]:
    """Pairs a ≤ b, enough to chain all the ages that can be compared."""
    runs: dict[Form, list[Form]] = {}
    for age in sorted(set(ages), key=lambda age: (age.offset, repr(age))):
        runs.setdefault(age - age.offset, []).append(age)
    for run in runs.values():
        yield from itertools.pairwise(run)
    for first, second in itertools.permutations(list(runs.values())[:_MOST_PAIRED], 2):
        for early in first[:_MOST_PAIRED] if not first[0].infinite else ():
            later = (age for age in second if age.infinite or scope.nonnegative(age - early))
            yield from ((early, age) for age in itertools.islice(later, 1))


def all_of(present: Iterable[Atom], scope: Scope) -> list[Row]:
    """Those that are costly or not linear as well."""
    present = set(present)
    played = in_play(present, scope)
    key = ("further", frozenset(played))
    if (found := scope.instances.get(key)) is None:
        unknown = (KINDS[tag] for tag in sorted(UNKNOWN_KINDS) if played)
        found = scope.instances[key] = [row for each in unknown for row in each.further_axioms(played, scope)]
    return found + linear(present.union(played, *(row.form.atoms for row in found)), scope)


def tangents(forms: Iterable[Form]) -> Iterator[Row]:
    """exp lies above its tangent at 0, and log below its tangents."""
    forms = list(forms)
    powers = {tuple(pair for pair in m if pair[0].kind == "exp"): None for form in forms for m in form.terms}
    for monomial in filter(None, powers):
        power, exponent = term(monomial), exponent_of(monomial)
        yield from (Row(power - 1 - exponent), Row(1 - power * (1 - exponent)))
    logs = ordered({part for form in forms for part in form.atoms if part.kind == "log"})[:6]
    values = [(part.form, part.args[0]) for part in logs] + [(Form({}), ONE)]
    for (log_a, a), (log_b, b) in itertools.permutations(values, 2):
        yield Row(a - b - b * (log_a - log_b))
    yield from (Row(part.args[0], True) for part in logs)
