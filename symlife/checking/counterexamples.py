"""A witness as a reader sees it: the model as statements that can be given back, the values, and both sides."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from symlife.kernel import terms
from symlife.kernel.enclosure import bounds, decimal
from symlife.kernel.enclosure.calculus import derivative
from symlife.kernel.enclosure.evaluation import FAILURES
from symlife.kernel.enclosure.forms import ZERO, Form, Symbol, expand, number, single
from symlife.kernel.enclosure.forms import replace as put
from symlife.kernel.enclosure.signs import Value
from symlife.kernel.refutation import AGE, Who, Witness, World, without_interpolation
from symlife.kernel.terms import And, Cases, Condition, Force, Lives, Term, Var, compare
from symlife.notation import build, tree
from symlife.notation.tree import Node
from symlife.search.models.lifting import lift
from symlife.steps import Counterexample
from symlife.theory.spelling import letter, spell

_TIME = Symbol("time")


class Stretch(NamedTuple):
    start: Form
    formula: Form  # in `_TIME`


def described(found: Witness) -> Counterexample:
    world = World(without_interpolation(found.setting), found.model)
    radix = _depends_on_radix(found)
    model: list[Node] = []
    for who in found.lives if found.model.curves else ():
        with suppress(*FAILURES):  # only a law with a kink in every year fails, and that is a given
            model += _statements(world, who, found.lives, radix)
    named = [name for name in found.values if not name.startswith("number#")]
    values = [build.equation(letter(name), spell(found.values[name])) for name in named]
    return Counterexample(tuple(model), tuple(values), *side_texts(found.exact[0], found.exact[-1]))


def side_texts(left: Value, right: Value) -> tuple[str, str]:
    """Short fractions as they are, and otherwise enough digits to show that the two differ."""
    for digits in (6, 10, 15, 20, 30, 60, 120, 400):
        texts = _text(left, digits), _text(right, digits)
        if texts[0] != texts[1] or left == right:
            break
    return texts


def _text(value: Value, digits: int) -> str:
    if isinstance(value, float):
        return decimal(value)
    try:
        lower, upper = bounds(value, digits + 2)
    except FAILURES:
        return "a number too large or too small to write down"
    if lower == upper and lower.denominator < 1000 and 10**6 % lower.denominator and abs(lower) < 1000:
        return str(lower)
    return decimal((lower + upper) / 2, digits)


def _depends_on_radix(found: Witness) -> bool:
    doubled = replace(found.model, curves={who: 2 * curve for who, curve in found.model.curves.items()})
    with suppress(*FAILURES):
        world = World(found.setting, doubled)
        values = [world.value(found.setting.unfold(subject)) for subject in found.subjects]
        facts = [found.setting.unfold(fact.condition) for fact in found.setting.facts]
        same = not any(map(world.evaluator.order, values, found.exact))
        return not (same and all(world.evaluator.truth(fact, world.letters) for fact in facts))
    return True


def _statements(world: World, who: Who, lives: tuple[Who, ...], radix: bool) -> list[Node]:
    formula, first = world.setting.unfold(Lives(who.life, AGE)), who.selected or Fraction(0)
    decrements = any(other.cause for other in lives)
    at_first = compare(
        Lives(who.life, terms.term(first)), "=", lift(_form(world.function(formula)(number(first))))
    )
    starting = [spell(at_first, decrements=decrements)] if radix and not who.cause else []
    if not _is_open(formula) or (decrements and not who.cause):
        return starting if any(isinstance(part, Lives) for part in terms.walk(formula)) else []
    if who.name in ("", "y") and not decrements and any(other.name == "y" for other in lives):
        age = Var(who.name or "x")
        if age.name in world.letters:
            stretches = _stretches(world, formula, _form(world.value(age)))
            alive = put(stretches[0].formula, _TIME, ZERO)
            law = _piecewise([Stretch(start, form / alive) for start, form in stretches], Var("t"))
            return [build.equation(tree.Symbol("p", letter(age.name), letter("t")), spell(law))]
    variable = Var("x" if who.selected is None else "t")
    stretches, age_ = (
        _stretches(world, formula, number(first)),
        variable if who.selected is None else first + variable,
    )
    forces = [Stretch(start, -derivative(form, _TIME) / form) for start, form in stretches if form.terms]
    if not (who.cause or who.selected is not None or all(force.constant for _, force in forces)):
        return [_law(Lives(who.life, age_), stretches, variable)]
    end = stretches[-1].start if len(forces) < len(stretches) else None
    return [_law(Force(who.life, age_), forces, variable, end), *starting]


def _is_open(formula: Term) -> bool:
    """Whether the laws leave any of the curve to the model."""
    return any(
        isinstance(part, Lives | Force) and any("#" in name for name in terms.letters(part.age))
        for part in terms.walk(formula)
    )


def _form(value: Value) -> Form:
    assert isinstance(value, Form)
    return value


def _stretches(world: World, formula: Term, origin: Form) -> list[Stretch]:
    def curve(t: Form) -> Form:
        return _form(world.function(formula)(origin + t))

    symbol, final, start = world.evaluator.last(curve, ZERO)
    pieces = [(a, form) for _, form, a, _ in world.evaluator.walk(curve, ZERO, start)]
    return [Stretch(a, put(form, symbol, single(_TIME))) for a, form in (*pieces, (start, final))]


def _law(subject: Term, stretches: list[Stretch], variable: Var, end: Form | None = None) -> Node:
    if len(stretches) == 2 and not stretches[1].formula.terms:
        stretches, end = stretches[:1], stretches[1].start
    statement = compare(subject, "=", _piecewise(stretches, variable, end))
    if end is None or isinstance(statement.right, Cases):
        return spell(statement)
    return spell(And((statement, _between(ZERO, variable, end))))


def _between(start: Form, variable: Var, end: Form | None) -> Condition:
    if end is None:
        return compare(variable, ">=", lift(start))
    return And((compare(lift(start), "<=", variable), compare(variable, "<", lift(end))))


def _piecewise(stretches: list[Stretch], variable: Var, end: Form | None = None) -> Term:
    merged: list[Stretch] = []
    for start, formula in stretches:
        if not merged or expand(formula - merged[-1].formula).terms:
            merged.append(Stretch(start, formula))
    ends = [*(stretch.start for stretch in merged[1:]), end]
    rows = [
        (_between(start, variable, stop), lift(formula, {_TIME: variable}))
        for (start, formula), stop in zip(merged, ends, strict=True)
    ]
    return Cases(tuple(rows)) if len(rows) > 1 else rows[0][1]
