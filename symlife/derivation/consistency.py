"""Whether all that the givens say of a law agrees with the law, as it is taken from its first age."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product

from symlife import terms
from symlife.explaining.symbols import in_symbols
from symlife.explaining.textbook import textbook
from symlife.notation import build
from symlife.prover import Prover
from symlife.search.integration.antiderivatives import propose
from symlife.steps import Prose
from symlife.terms import Compare, Condition, ForAll, Num
from symlife.theory.basis import Basis

_POINTS = (Fraction(1), Fraction(2), Fraction(1, 2), Fraction(37))


def disagreement(basis: Basis) -> tuple[bool, Prose] | None:
    """Return whether a formula is shown to disagree with the law, and why. None if all are proved to agree.

    Sₓ(t) in x and t is the law Sₓ at x = 0, together with a claim about every later age.
    """
    stating = {text for law in basis.laws for text in law.givens}
    setting = basis.setting
    alone = Prover(replace(setting, facts=tuple(f for f in setting.facts if f.given not in stating)), propose)
    for fact in (
        fact for fact in setting.facts if fact.given in stating and isinstance(fact.condition, ForAll)
    ):
        instances = [
            (within, claim) for within, claim in _instances(fact.condition) if _is_of_one_life(claim)
        ]
        if not instances or alone.prove(fact.condition):
            continue
        for within, claim in instances:
            value = alone.value(claim.left) if alone.prove(within) else None
            # An invalid law proves anything, and is for its three conditions to report.
            if (
                value
                and value.determined
                and alone.prove(replace(claim, sign="!="))
                and not alone.prove(claim)
            ):
                quantity = in_symbols(claim.left, basis)
                stated, implied = (
                    in_symbols(textbook(each, setting), basis) for each in (claim.right, value.term)
                )
                return True, (
                    "The formula gives ",
                    build.equation(quantity, stated),
                    ", but what it says from the first age makes that ",
                    implied,
                    ".",
                )
        return False, (
            "It was not decided whether the formula for later ages agrees with that for the first.",
        )
    return None


def _instances(condition: Condition) -> Iterator[tuple[Condition, Compare]]:
    """Yield an equation at a few values of its variables, each with the ranges that those have to meet."""
    ranges, names = [], []
    while isinstance(condition, ForAll):
        ranges.append(condition.within)
        names.append(condition.variable.name)
        condition = condition.body
    if isinstance(condition, Compare) and condition.sign == "=":
        for point in product(map(Num, _POINTS), repeat=len(names)):
            values = dict(zip(names, point, strict=True))
            yield terms.substitute(terms.And(tuple(ranges)), values), terms.substitute(condition, values)


def _is_of_one_life(claim: Compare) -> bool:
    """That the forces of decrement add up defines the causes that have no law, and tests nothing."""
    return len({part for part in terms.walk(claim) if isinstance(part, terms.Life)}) == 1
