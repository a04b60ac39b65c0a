"""Closed forms in a multi-state model, as a textbook writes them: one exponential to each term."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from symlife import terms
from symlife.checking.questions import prover
from symlife.explaining.textbook import textbook
from symlife.notation import to_latex
from symlife.notation.tree import Node
from symlife.prover import Value
from symlife.prover.toolkit import (
    ZERO,
    Form,
    Scope,
    Split,
    Stuck,
    Undefined,
    exponent_of,
    lift,
    normalise,
    term,
)
from symlife.terms import Term, letters
from symlife.terms.setting import Setting
from symlife.terms.states import has_states
from symlife.theory.basis import Basis
from symlife.theory.givens.statements import Given
from symlife.theory.spelling import spell

_ELEMENTARY = ("exp", "log", "sin", "cos")


class ClosedForm(NamedTuple):
    term: Term
    node: Node
    conditions: tuple[Node, ...]  # what it takes to be positive, or not 0


def closed_form(find: Node, givens: Sequence[Given]) -> ClosedForm | None:
    basis = Basis(givens, [find])
    return written_out(prover(basis.setting).value(basis.term(find)), basis.setting)


def written_out(value: Value | None, setting: Setting) -> ClosedForm | None:
    if not (value and value.closed and value.determined) or has_states(value.term):
        return None
    if any(isinstance(part, terms.Call) and part.name not in _ELEMENTARY for part in terms.walk(value.term)):
        return None
    best, spread = textbook(value.term, setting), _by_exponentials(value.term, setting)
    numeric = letters(value.term) <= {"x", "t"}
    if spread and (numeric or len(to_latex(spell(spread))) < len(to_latex(spell(best)))):
        best = spread
    shown = (part for part in value.conditions if not any("#" in name for name in letters(part)))
    return ClosedForm(best, spell(best, decimals=True), tuple(dict.fromkeys(spell(part) for part in shown)))


def _by_exponentials(value: Term, setting: Setting) -> Term | None:
    groups: dict[Form, Form] = {}
    with suppress(Split, Stuck, Undefined):
        for monomial, c in normalise(value, Scope().unchecked()).terms.items():
            exponent, rest = exponent_of(monomial), tuple(pair for pair in monomial if pair[0].kind != "exp")
            groups[exponent] = groups.get(exponent, ZERO) + term(rest, c)
        if any(part.kind == "exp" for weight in groups.values() for part in weight.atoms):
            return None
        return terms.Add(
            tuple(
                textbook(lift(weight), setting)
                * (terms.exp(textbook(lift(exponent), setting)) if exponent else 1)
                for exponent, weight in groups.items()
            )
        )
    return None
