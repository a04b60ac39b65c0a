"""Where the book has no formula for a quantity: the quantity in the numbers alive at whole ages."""

from __future__ import annotations

from symlife import terms
from symlife.notation import build, to_latex
from symlife.notation.tree import Symbol
from symlife.solving.working.figures import Figure
from symlife.solving.working.formula_library import Identity, by_definition, is_arithmetic
from symlife.solving.working.points import spell_point
from symlife.solving.working.quantities import is_quantity, leaves
from symlife.solving.working.search_problem import SearchProblem
from symlife.theory.givens.statements import Given, Kind, kind_of, read_given

_RADIX = build.number(1000)
_LONGEST = 400  # characters of LaTeX


def in_survivors(scene: SearchProblem) -> tuple[Identity, Given | None] | None:
    """The formula, and a radix to work from if the givens have none."""
    question = scene.question
    if question.basis.laws or question.basis.statistics or not is_quantity(question.find.node):
        return None
    general = [given for given in question.assumptions if kind_of(given.node) != Kind.VALUE]
    if scene.horizon and not question.table:
        general.append(read_given(build.equation(Symbol("l", spell_point(scene.horizon)), build.ZERO)))
    bare = question.giving(general)
    if not (value := bare.value) or not value.closed or isinstance(value.term, terms.Cases):
        return None
    meaning = Figure.of(value.term, bare.basis.setting).node
    if meaning is None or not is_arithmetic(meaning) or len(to_latex(meaning)) > _LONGEST:
        return None
    counts = [each for each in map(scene.read, leaves(meaning)) if each.shape.name == "l"]
    ages = [age for count in counts for age in count.ages()]
    if not ages or meaning == question.find.node:
        return None
    formula = by_definition(question.find.node, meaning, question.basis.fractional)
    if question.table or any(each.shape.name in ("l", "d") and each.slots for each in scene.stated):
        return formula, None
    if len({(age.letters, age.selected) for age in ages}) > 1:
        return None
    youngest = Symbol("l", spell_point(min(ages, key=lambda age: age.number)))
    return formula, read_given(build.equation(youngest, _RADIX))
