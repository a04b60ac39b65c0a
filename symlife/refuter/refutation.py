"""Checks a proposed model. Only `witness` makes a `Witness`; only `refutes` says that one breaks a claim."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import field, replace
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from symlife.records import record
from symlife.refuter.enclosure import balls, estimate, forms
from symlife.refuter.enclosure.calculus import derivative
from symlife.refuter.enclosure.effort import Unknown
from symlife.refuter.enclosure.evaluation import FAILURES, SIGNS, Curve, Evaluator, Functions, is_conditional
from symlife.refuter.enclosure.forms import ONE, Form, Symbol, number, single, vanishes
from symlife.refuter.enclosure.signs import Value
from symlife.refuter.enclosure.states.chains import Filling
from symlife.refuter.enclosure.states.evaluation import ChainEvaluator
from symlife.terms import (
    TRUE,
    And,
    Apply,
    Compare,
    Condition,
    Derivative,
    ForAll,
    Force,
    Integral,
    Life,
    Limit,
    Lives,
    Mul,
    Num,
    Product,
    Sum,
    Syntax,
    Term,
    Var,
    compare,
    integral,
    letters,
    substitute,
    term,
    walk,
)
from symlife.terms.setting import Setting

AGE = Var("age#")
_AGES_TO_TRY = (*(Fraction(n, 4) for n in range(8)), *range(2, 131), 200, 1000)


class ConcreteLife(NamedTuple):
    """A `Life`, with numbers for its letters."""

    name: str = ""
    selected: Fraction | None = None
    cause: int | None = None

    @property
    def life(self) -> Life:
        return Life(self.name, *(None if part is None else term(part) for part in self[1:]))


@record
class Model:
    """ℓ of each life as a term in `AGE`, for whatever the setting's definitions leave open.

    A select life with no curve of its own follows `since_selection`, in which `AGE` counts from selection,
    and failing that it is ultimate. With no curves at all, the table is the model.
    """

    curves: Mapping[ConcreteLife, Term]
    values: Mapping[str, Term]
    since_selection: Term | None = None
    root: Symbol | None = None  # a number between close bounds, which the values mention by its name
    functions: Functions = field(default_factory=dict)  # a smooth formula for each unknown function
    chain: Filling | None = None  # what the givens leave open of a multi-state model


@record
class Witness:
    """A valid model that meets every given, with the values of some terms in it."""

    setting: Setting
    model: Model
    lives: tuple[ConcreteLife, ...]
    subjects: tuple[Term, ...]
    exact: tuple[Value, ...]

    @property
    def values(self) -> Mapping[str, Term]:
        return self.model.values

    @property
    def sides(self) -> tuple[Fraction | float, ...]:
        return tuple(estimate(value, 6) for value in self.exact)


class World:
    """A model, ready to evaluate terms that the setting has unfolded."""

    def __init__(self, setting: Setting, model: Model, letters: Mapping[str, Value] | None = None) -> None:
        self.setting, self.model = setting, model
        self.evaluator = ChainEvaluator(self._curve if model.curves else None, setting.table, strict=True)
        self.evaluator.filling = model.chain
        # A declared range may close at the limiting age, where a density's one value should refute nothing.
        self.evaluator.densities_end = not any(fact.given for fact in setting.ranges)
        root = {model.root.name: single(model.root)} if model.root else {}
        self.letters = {name: self.evaluator.value(value, root) for name, value in model.values.items()}
        self.letters.update(letters or {})
        self.evaluator.functions, self.evaluator.constants = model.functions, self.letters

    def value(self, subject: Term) -> Value:
        return self.evaluator.value(subject, self.letters)

    def rational(self, subject: Term) -> Fraction:
        if (result := self.evaluator.finite(self.setting.unfold(subject), self.letters).rational) is None:
            raise Unknown("not a rational number")
        return result

    def function(self, formula: Term) -> Curve:
        return lambda age: self.evaluator.value(formula, {**self.letters, AGE.name: age})

    def _curve(self, name: str, selected: Form | None, cause: Form | None) -> Curve:
        def equal(form: Form | None, value: Fraction | int | None) -> bool:
            if form is None or value is None:
                return form is None and value is None
            return not self.evaluator.sign(form - value)

        for start in (selected, None):
            for who, formula in self.model.curves.items():
                if who.name == name and equal(start, who.selected) and equal(cause, who.cause):
                    return self.function(formula)
            if start and not cause and self.model.since_selection:
                return _from(start, self.function(self.model.since_selection))
        raise Unknown("the model has no such life")

    def lives(self, nodes: Iterable[Syntax]) -> list[ConcreteLife]:
        """The lives that are spoken of, each with its ultimate table and all its decrements."""
        found = {who[:2] for who in self.model.curves}
        for life in {part for node in nodes for part in walk(node) if isinstance(part, Life)}:
            law = self.setting.unfold(Force(Life(life.name), AGE))  # which may speak of another life
            found.update((one.name, None) for one in (life, *walk(law)) if isinstance(one, Life))
            if (
                life.selected is not None
                and letters(self.setting.unfold(life.selected)) <= self.letters.keys()
            ):
                found.add((life.name, self.rational(life.selected)))
        if not found and self.setting.definitions:
            found.add(("", None))
        causes = range(1, int(self.rational(self.setting.causes)) + 1) if self.setting.causes else ()
        ordered = sorted(found, key=lambda pair: (pair[0], pair[1] is not None, pair[1]))
        return [
            ConcreteLife(name, selected, cause) for name, selected in ordered for cause in (None, *causes)
        ]


def _from(start: Form, curve: Curve) -> Curve:
    return lambda age: curve(age - start)


def without_interpolation(setting: Setting) -> Setting:
    return replace(setting, definitions=tuple(d for d in setting.definitions if d.kind != "fractional"))


def witness(
    setting: Setting, model: Model, subjects: tuple[Term, ...], wanted: Callable[..., bool] | None = None
) -> Witness | None:
    """The subjects' values, if they exist, the model is a survival model, and it meets every given.

    Values that are not `wanted` spare the checks.
    """
    with suppress(*FAILURES):
        world = World(setting, model)
        evaluator = world.evaluator
        values = tuple(world.value(setting.unfold(subject)) for subject in subjects)
        if wanted and not wanted(*values):
            return None
        if any(world.rational(Var(name)).denominator > 1 for name in setting.whole & model.values.keys()):
            return None
        conditions = [fact.condition for fact in (*setting.ranges, *setting.facts)]
        unbroken = [one for condition in conditions for one in _without_jumps(condition)]
        if not _meets(world, [*map(setting.unfold, (*conditions, *unbroken)), *_signatures(setting, model)]):
            return None
        if evaluator.diverged and not _moments_are_finite(setting, model, subjects):
            return None
        lives = world.lives([*subjects, *conditions, *(value.term for value in setting.values)])
        if (setting.table and not model.curves) or (_valid(world, lives) and _follows_table(world, lives)):
            return Witness(setting, model, tuple(lives), subjects, values)
    return None


def _without_jumps(premise: Syntax, quantified: bool = False) -> Iterator[Condition]:
    """A premise about a derivative also says that the function is continuous from the left."""
    if isinstance(premise, ForAll):
        yield from (replace(premise, body=one) for one in _without_jumps(premise.body, not premise.whole))
    elif isinstance(premise, And):
        yield from (one for part in premise.parts for one in _without_jumps(part, quantified))
    elif quantified:
        for slope in (part for part in walk(premise) if isinstance(part, Derivative)):
            if letters(slope) <= letters(premise):  # and not under an integral
                there = substitute(slope.body, {slope.variable.name: slope.at})
                yield compare(Limit(slope.variable, slope.at, -1, slope.body), "=", there)


def _signatures(setting: Setting, model: Model) -> Iterator[Condition]:
    """What is assumed of the model's functions, for all values of their arguments."""
    for signature in setting.signatures:
        if (signature.name, len(names := signature.parameters)) not in model.functions:
            continue
        if signature.values:
            raise Unknown("a function has special values")
        value = Apply(signature.name, names)
        slopes = [Derivative(name, name, value) for name in names]
        conditions: list[Condition] = [
            *(axiom.condition for axiom in signature.axioms),
            *([compare(value, signature.sign, 0)] if signature.sign else []),
            *(compare(s, "=", d) for s, d in zip(slopes, signature.derivatives, strict=False) if d),
            *(compare(s * way, ">=", 0) for s, way in zip(slopes, signature.trends, strict=False) if way),
        ]
        for condition in conditions:
            for name in names:
                condition = ForAll(name, False, TRUE, condition)
            yield setting.unfold(condition)


def _meets(world: World, conditions: list[Condition]) -> bool:
    """Where a letter is only known to lie in a narrow range, one equation may be shown to have a root there.

    All else has then been evaluated over the whole range, and so holds at that root.
    """
    root, evaluator = world.model.root, world.evaluator
    for condition in conditions:
        if root and isinstance(condition, Compare) and condition.sign == "=":
            gap = evaluator.finite(condition.left - condition.right, world.letters)
            if root in gap.symbols and not vanishes(gap):
                assert root.bounds
                signs = {evaluator.sign(forms.replace(gap, root, number(end))) for end in root.bounds}
                if signs != {-1, 1} or not next(balls.refinements(gap)).is_finite():
                    return False
                root = None
                continue
        if not evaluator.truth(condition, world.letters):
            return False
    return True


def refutes(found: Witness, sign: str) -> bool:
    """Whether the relation fails between the witness's two values."""
    with suppress(*FAILURES):
        return Evaluator().order(*found.exact) not in SIGNS[sign]
    return False


def invalid(setting: Setting) -> bool:
    """Whether a law with no open parameter is proved to rise, or not to tend to 0."""
    causes = range(1, int(setting.causes.value) + 1) if isinstance(setting.causes, Num) else ()
    return any(
        _invalid(without_interpolation(setting), ConcreteLife(cause=cause)) for cause in (None, *causes)
    )


def _invalid(setting: Setting, who: ConcreteLife) -> bool:
    scaled_at: dict[tuple[object, ...], Form] = {}

    def scale(life: tuple[object, ...], age: Form) -> Form:
        """What a law leaves open may be fixed at one age, which only sets the radix."""
        if not age.constant or scaled_at.setdefault(life, age) != age:
            raise Unknown("the law does not reach this age")
        return ONE

    evaluator, formula = Evaluator(lambda *life: partial(scale, life)), setting.unfold(Lives(who.life, AGE))

    def curve(age: Form) -> Value:
        return evaluator.value(formula, {AGE.name: age})

    # A law of yearly rates is a product, which takes too long to multiply out at every age.
    if letters(formula) != {AGE.name} or any(isinstance(part, Product) for part in walk(formula)):
        return False
    with suppress(*FAILURES):
        if not who.cause and evaluator.sign(evaluator.approach(curve, math.inf, 0)):
            return True
    with suppress(*FAILURES):
        return not _falls_continuously(evaluator, curve, number(0))
    for before, after in pairwise(map(number, _AGES_TO_TRY)):
        with suppress(*FAILURES):
            if evaluator.order(curve(before), curve(after)) < 0:
                return True
    return False


def _moments_are_finite(setting: Setting, model: Model, subjects: tuple[Term, ...]) -> bool:
    """They are assumed to be, unless a law is given. ∫ μ and Σ qₓ₊ₖ are no moments, and may be infinite."""
    if any(definition.kind == "law" for definition in setting.definitions):
        return True
    world = World(setting, model)
    for part in (part for subject in subjects for part in walk(subject) if isinstance(part, Integral | Sum)):
        inner = any("#" in name for name in letters(part))  # which has failed already if it is infinite
        if not inner and _is_weighted(part.body, part.variable):
            world.value(setting.unfold(part))
    return not world.evaluator.diverged


def _is_weighted(node: Syntax, variable: Var) -> bool:
    """Whether it counts lives in any way but a probability from an age that moves with the variable."""
    ratios = (part for part in walk(node) if isinstance(part, Mul) and is_conditional(part.factors))
    moving = {id(part) for one in ratios if variable.name in letters(one.factors[1]) for part in walk(one)}
    return any(isinstance(part, Lives) and id(part) not in moving for part in walk(node))


def _valid(world: World, lives: list[ConcreteLife]) -> bool:
    # To interpolate between whole ages keeps a model valid, except perhaps in a year that no one survives.
    plain, evaluator = without_interpolation(world.setting), world.evaluator
    curves = {who: world.function(plain.unfold(Lives(who.life, AGE))) for who in lives}
    if world.model.since_selection:
        curves[ConcreteLife("since selection")] = world.function(world.model.since_selection)
    for who, curve in curves.items():
        first = number(who.selected or 0)
        if not _falls_continuously(evaluator, curve, first):
            return False
        if who.cause:
            continue
        causes = [curves[other] for other in lives if other.cause and other[:2] == who[:2]]
        if evaluator.sign(evaluator.approach(curve, math.inf, 0)) or not _multiply(
            evaluator, causes, curve, first
        ):
            return False
        if plain != world.setting and who in lives and (age := _last_year(evaluator, curve, first)):
            interpolated = world.function(world.setting.unfold(Lives(who.life, AGE)))
            if not _falls_continuously(evaluator, interpolated, age):
                return False
    return True


def _last_year(evaluator: Evaluator, curve: Curve, first: Form) -> Form | None:
    """The start of the year of age in which the last life ends, if there is one."""
    if evaluator.onwards(lambda t: evaluator.sign(curve(first + t)) > 0, False):
        return None
    whole = evaluator.floor(first)
    years = bisect_left(range(1, 10**9), True, key=lambda n: not evaluator.sign(curve(whole + n)))
    return whole + years if years else first


def _falls_continuously(evaluator: Evaluator, curve: Curve, first: Form) -> bool:
    def sound(t: Form) -> bool:
        value = curve(first + t)
        if isinstance(value, float):
            return False
        moving = [piece.symbol for piece in evaluator.pieces if not piece.whole]
        if moving:
            return evaluator.sign(derivative(value, moving[0])) <= 0 <= evaluator.sign(value)
        side = 0 if evaluator.sign(t) else 1
        return not evaluator.order(evaluator.approach(curve, first + t, side), value)

    return evaluator.sign(curve(first)) > 0 and evaluator.onwards(sound, False)


def _multiply(evaluator: Evaluator, causes: list[Curve], whole: Curve, first: Form) -> bool:
    """Whether the ℓ of the causes multiply to the life's own."""

    def product(age: Form) -> Form:
        values = [cause(age) for cause in causes]
        return math.prod((value for value in values if isinstance(value, Form)), start=ONE)

    return not causes or evaluator.onwards(
        lambda t: not evaluator.order(product(first + t), whole(first + t)), False
    )


def _follows_table(world: World, lives: list[ConcreteLife]) -> bool:
    if not (table := world.setting.table):
        return True

    def agrees(who: ConcreteLife, age: int) -> bool:
        subject: Term = Lives(who.life, term(age))
        value = table.lives(who.life, age)
        if who.cause:
            everyone = who._replace(cause=None).life
            value = table.leavers(who.life, age)
            subject = integral(age, age + 1, lambda a: Lives(everyone, a) * Force(who.life, a))
        return value is None or not world.evaluator.order(world.value(subject), number(value))

    return all(
        agrees(who, age) for who in lives for age in range(math.ceil(who.selected or 0), table.last_age + 1)
    )
