"""A counterexample as a picture: both sides of the step, as one of its letters varies."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from symlife.allowance import DEFAULT_TIMEOUT, OutOfWork, allowed
from symlife.checking.questions import number, prover
from symlife.errors import SymlifeError
from symlife.notation import to_text
from symlife.notation.tree import Chain, Node
from symlife.refuter.enclosure import approximate, holds
from symlife.render.findings import listed, typeset
from symlife.render.plots import Curve, Panel, figure
from symlife.steps import Step
from symlife.terms import ONE, Compare, Force, Lives, Num, Term, Var, substitute
from symlife.terms.setting import Definition, Setting
from symlife.theory.basis import Basis
from symlife.theory.givens.statements import Kind, kind_of, read_given
from symlife.theory.spelling import letter

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PREFERRED = "tsurhnkx"  # the letter to vary: a duration if there is one, else the age
_POINTS = 60


def two_sides(steps: Sequence[Step], givens: Sequence[Node]) -> Figure:
    for step in steps:
        if (example := step.counterexample) and step.left and step.right:
            break
    else:
        raise SymlifeError("there is no counterexample to plot")
    stated = [*givens, *(node for node in map(typeset, step.givens) if isinstance(node, Node))]
    kinds = {Kind.RANGE, Kind.ASSUMPTION, Kind.VALUE}
    if Kind.LAW not in map(kind_of, example.model):  # then the givens say what the model is
        kinds.add(Kind.LAW)
    others = [node for node in dict.fromkeys(stated) if kind_of(node) in kinds]
    basis = Basis(map(read_given, (*example.model, *others)), (step.left, step.right, *example.values))
    terms = [basis.term(step.left), basis.term(step.right)]
    values = {
        name.name: basis.term(node.sides[1])
        for node in example.values
        if isinstance(node, Chain) and isinstance(name := basis.term(node.sides[0]), Var)
    }
    setting = _with_radix(basis.setting) if basis.laws else basis.setting
    varied = next((name for name in (*_PREFERRED, *values) if name in values), None)
    if varied is None or (at := approximate(values[varied], setting, {})) is None:
        raise SymlifeError("the counterexample has no letter that could vary, so there is nothing to plot")
    samples = _samples(terms, setting, values, varied, Fraction(at))
    if all(math.isnan(side) for sides in samples.values() for side in sides):
        raise SymlifeError("the sides could not be worked out near the counterexample, so there is no plot")
    curves = [
        Curve(label, list(samples), [sides[index] for sides in samples.values()])
        for index, label in enumerate(("left side", "right side"))
    ]
    fixed = [node for node in example.values if isinstance(node, Chain) and node.sides[0] != letter(varied)]
    title = listed(((node,) for node in (*example.model, *fixed)), "; ")
    return figure([Panel("", to_text(letter(varied)), curves, mark=float(at))], title)


def _with_radix(setting: Setting) -> Setting:
    """A law for μ leaves ℓ at its first age open: that is as the model states it, or else 1."""
    conditions = (fact.condition for fact in setting.facts)
    stated = {fact.left: fact.right for fact in conditions if isinstance(fact, Compare) and fact.sign == "="}

    def radix(value: Lives | Force) -> Term:
        return stated.get(value, ONE) if isinstance(value, Lives) and isinstance(value.age, Num) else value

    return replace(setting, definitions=(*setting.definitions, Definition("law", radix, ())))


def _samples(
    terms: list[Term], setting: Setting, values: Mapping[str, Term], varied: str, at: Fraction
) -> dict[float, list[float]]:
    """The terms at points around `at` that the declared ranges allow, as many as there is time for."""
    if varied in setting.whole:
        points = [Fraction(n) for n in range(max(0, int(at) - 7), max(int(at) + 8, 11))]
    else:
        points = [max(2 * at, Fraction(2)) * step / _POINTS for step in range(_POINTS + 1)]
    samples, known = {}, prover(setting)
    with suppress(OutOfWork), allowed(DEFAULT_TIMEOUT):
        for point in sorted({at, *points}):
            here = {**values, varied: Num(point)}
            if all(holds(fact.condition, setting, here) is not False for fact in setting.ranges):
                sides = (number(substitute(term, here), setting, known) for term in terms)
                samples[float(point)] = [math.nan if side is None else float(side) for side in sides]
    return samples
