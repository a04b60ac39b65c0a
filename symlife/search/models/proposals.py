"""Models and values that are likely to meet the givens, the simplest first."""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from symlife.kernel import terms
from symlife.kernel.enclosure.effort import allowing
from symlife.kernel.enclosure.evaluation import FAILURES, Evaluator, Letters
from symlife.kernel.enclosure.forms import Form, Symbol, number, single
from symlife.kernel.refutation import AGE, Model, Who, World, without_interpolation
from symlife.kernel.setting import Setting
from symlife.kernel.terms import And, Compare, Condition, ForAll, Force, Life, Lives, Term, Var, letters, walk
from symlife.search.models.fitting import fit
from symlife.search.models.letters import assignments, edges, landmarks
from symlife.search.models.lifting import lift
from symlife.search.models.shapes import (
    CONSTANT,
    DE_MOIVRE,
    FITTING,
    GEOMETRIC,
    VARIED,
    Draft,
    Shape,
    erratic,
    through_table,
)

FEWEST_TRIES, EDGES_AFTER, MOST_WORK = 5, 9, 120_000
SAMPLES = tuple(n + Fraction(1, 3) for n in range(6))
NEVER_EQUAL = Fraction(1, 10**6 + 3)  # keeps open numbers off the coincidences that round ones have


class Proposer:
    def __init__(self, setting: Setting, subjects: tuple[Term, ...]) -> None:
        self.setting, self.subjects = setting, tuple(map(setting.unfold, subjects))
        self.plain = without_interpolation(setting)
        given = [fact.condition for fact in (*setting.ranges, *setting.facts)]
        self.written = [*subjects, *given, *(value.term for value in setting.values)]
        conditions = [part for condition in given for part in _parts(setting.unfold(condition))]
        named = {part for node in self.written for part in walk(node) if isinstance(part, Life)}
        free = letters(tuple(self.written))
        self.any_selection = any(life.selected and not letters(life.selected) <= free for life in named)
        fixed = [life for life in named if letters(life) <= free]
        formulas = [self.plain.unfold(Lives(life, AGE)) for life in (*fixed, Life())]
        everything = (*self.subjects, *conditions, *formulas, setting.unfold(setting.causes or terms.ZERO))
        self.names = sorted(letters(everything) - {AGE.name})
        self.has_lives = bool(named or setting.definitions)
        self.ranges = [c for c in conditions if not _about_lives(c) and not _is_equation(c)]
        if table := setting.table:  # the ages of a table are those that it has
            first = next((age for age in range(table.last_age) if table.lives(Life(), age)), 0)
            self.ranges += [terms.compare(Var(age), ">=", first) for age in "xy" if age in self.names]
            everything += (terms.term(first), terms.term(table.last_age // 2))
        self.facts = [c for c in conditions if c not in self.ranges]
        equated = letters(tuple(fact for fact in self.facts if not _about_lives(fact)))
        self.open = sorted((setting.unknowns | equated) & letters(tuple(self.facts)) - setting.whole)
        self.landmarks = landmarks(everything)
        self.spent = 0

    def models(self, count: int, fixed: Mapping[str, Term] | None = None) -> Iterator[Model]:
        """`fixed` holds letters whose values are already chosen."""
        seen = set()
        open_ = [name for name in self.open if name not in (fixed or ())]
        for turn, (shape, values) in enumerate(self._trials(count)):
            if turn >= FEWEST_TRIES and self.spent > MOST_WORK / 2:
                return
            if values is None or (key := (self.has_lives and shape, *values.values())) in seen:
                continue
            seen.add(key)
            chosen = {name: terms.term(value) for name, value in values.items()} | dict(fixed or {})
            if self.setting.table:
                yield Model({}, chosen)
            model = None
            with self.attempt():
                model = self._model(shape, chosen, open_, turn)
            if model:
                yield model

    def _trials(self, count: int) -> Iterator[tuple[Shape, dict[str, Fraction] | None]]:
        choices, shapes = (
            assignments(self.names, self.setting.whole, self.ranges, self.landmarks),
            self._shapes(),
        )
        first = next(choices)
        # The plainest values get a second model before others are tried.
        trials = zip(shapes, itertools.chain([first, first], choices), strict=False)
        yield from itertools.islice(trials, min(count, EDGES_AFTER))
        if count > EDGES_AFTER:
            allowed = filter(self._in_range, edges(first or {}, self.landmarks))
            for values in itertools.islice(allowed, count):
                yield next(self._shapes()) if self.setting.facts else self._settled(VARIED[0]), values
            yield from itertools.islice(trials, count * (1 if self.has_lives else 5) - EDGES_AFTER)

    def _in_range(self, values: dict[str, Fraction]) -> bool:
        known = {name: number(value) for name, value in values.items()}
        whole = all(values[name].denominator == 1 for name in self.setting.whole & values.keys())
        with suppress(*FAILURES):
            return whole and all(Evaluator().truth(condition, known) for condition in self.ranges)
        return False

    @contextmanager
    def attempt(self, most: float | None = None) -> Iterator[None]:
        """Work that may fail, and counts towards the end of the search. The first attempts may be long."""
        most = most or (MOST_WORK if self.spent < MOST_WORK / 10 else MOST_WORK / 8)
        with allowing(most) as allowance, suppress(*FAILURES):
            yield
        self.spent += allowance.spent

    def _shapes(self) -> Iterator[Shape]:
        data = sum(_is_equation(fact) and _about_lives(fact) for fact in self.facts)
        if data or self.any_selection:
            shapes = itertools.chain(
                [GEOMETRIC] * (data < 2), FITTING, FITTING, map(erratic, itertools.count())
            )
        else:
            simple = (CONSTANT, DE_MOIVRE) if self.setting.causes else (DE_MOIVRE, CONSTANT)
            shapes = itertools.chain(3 * simple, VARIED, 2 * simple, map(erratic, itertools.count()))
        premises = any(isinstance(fact, ForAll) for fact in self.facts)
        for turn, shape in enumerate(shapes):
            # A premise that ties decrements together mostly keeps their shares constant.
            yield self._settled(
                replace(shape, causes="varying" if turn % 2 else "shares") if premises else shape
            )

    def _settled(self, shape: Shape) -> Shape:
        """Between whole ages a decrement must keep its share, or the givens could be read in two ways."""
        if self.plain == self.setting:
            return shape
        mixed = shape.causes == "apart" and shape.between == "line" and not self._apart_by_definition
        return replace(shape, step=Fraction(1), causes="varying" if mixed else shape.causes)

    @property
    def _apart_by_definition(self) -> bool:
        """Whether the life's ℓ is defined as the product of its causes'."""
        return any(
            isinstance(part, Life) and part.cause for part in walk(self.setting.unfold(Lives(Life(), AGE)))
        )

    def _model(self, shape: Shape, values: dict[str, Term], open_: list[str], turn: int) -> Model | None:
        world, draft = World(self.setting, Model({}, values)), Draft(shape)
        lives = world.lives(self.written) if self.has_lives else []
        ages = self._ages(world) if lives else {}
        alike = self.any_selection and not shape.numbers and not self.setting.causes
        select = draft.since_selection() if alike else None
        for who in lives:
            if who.cause or (alike and who.selected is not None):
                continue
            causes = [other for other in lives if other.cause and other[:2] == who[:2]]
            if self.setting.table and (curves := through_table(self.setting.table, who, len(causes), shape)):
                draft.curves.update(curves)
                continue
            ours = set().union(*(found for other, found in ages.items() if other.name == who.name))
            apart, law = any(map(self._law, causes)), self._law(who)
            draft.add_life(who, ours, len(causes), apart, law if causes else None)
        numbers: dict[str, Term] = {name: terms.term(value) for name, value in draft.numbers.items()}
        if self.facts:
            starts = {name: world.rational(Var(name)) for name in open_} | dict(
                reversed(draft.numbers.items())
            )
            fitted = self._fitted(draft, Model(draft.curves, values, select), starts, turn)
            if fitted is None:
                return None
            numbers = fitted
        return Model(draft.curves, values | numbers, select)

    def _law(self, who: Who) -> Term | None:
        laws = tuple(definition for definition in self.plain.definitions if definition.kind == "law")
        raw = Lives(who.life, AGE)
        return self.plain.unfold(raw) if any(law.define(raw) != raw for law in laws) else None

    def _fitted(
        self, draft: Draft, model: Model, starts: dict[str, Fraction], turn: int
    ) -> dict[str, Term] | None:
        symbols = {}
        for n, (name, start) in enumerate(starts.items(), 1):
            nominal = start * (1 - n * n * NEVER_EQUAL) or NEVER_EQUAL
            symbols[name] = Symbol(name, (nominal, nominal))
        world = World(self.setting, model, {n: single(s) for n, s in symbols.items()})
        equations, margins = [], [world.evaluator.finite(margin, world.letters) for margin in draft.margins]
        bounds = [c for c in self.ranges if not letters(c).isdisjoint(symbols)]
        for condition in self.facts + bounds:
            for sign, gap in _gaps(world, condition, world.letters):
                if sign == "=":
                    equations.append(gap)
                elif sign != "!=":
                    margins.append(
                        (gap if ">" in sign else -gap) - (0 if "=" in sign else Fraction(1, 10**12))
                    )
        order = list(starts)
        if turn >= len(FITTING):
            random.Random(turn).shuffle(order)
        found = fit(equations, margins, {symbols[name]: starts[name] for name in order})
        return None if found is None else {symbol.name: lift(value) for symbol, value in found.items()}

    def _ages(self, world: World) -> dict[Who, set[Fraction]]:
        """The ages that are spoken of. A bound variable counts at its two ends."""
        found: dict[Who, set[Fraction]] = {}

        def at(subject: Term, known: Letters) -> Form | None:
            with suppress(*FAILURES):
                return world.evaluator.finite(self.setting.unfold(subject), known)
            return None

        def visit(node: Any, known: Letters) -> Any:
            if isinstance(node, Lives | Force) and (age := at(node.age, known)) and age.rational is not None:
                ages = found.setdefault(Who(node.life.name), set())
                whole = self.plain != self.setting
                ages.update(
                    {Fraction(math.floor(age.rational)), Fraction(math.ceil(age.rational))}
                    if whole
                    else {age.rational}
                )
            elif isinstance(node, terms.Binder):
                ends = [getattr(node, name, None) for name in ("lower", "upper", "at", "point")]
                for value in [at(end, known) for end in ends if end] or [number(0)]:
                    if value:
                        visit(node.body, {**known, node.variable.name: value})
            else:
                terms.map_parts(node, lambda part: visit(part, known))
            return node

        for node in self.written:
            visit(node, world.letters)
        return found


def _gaps(world: World, condition: Condition, known: Letters) -> Iterator[tuple[str, Form]]:
    """Each comparison with its left side less its right. A premise is taken at a few points."""
    evaluator = world.evaluator
    if isinstance(condition, Compare):
        yield condition.sign, evaluator.finite(condition.left - condition.right, known)
    elif isinstance(condition, And):
        yield from itertools.chain.from_iterable(_gaps(world, part, known) for part in condition.parts)
    elif isinstance(condition, ForAll):
        for sample in SAMPLES:
            inside = {
                **known,
                condition.variable.name: number(math.ceil(sample) if condition.whole else sample),
            }
            with suppress(*FAILURES):
                if evaluator.truth(condition.within, inside):
                    yield from _gaps(world, condition.body, inside)


def _parts(condition: Condition) -> list[Condition]:
    return (
        [leaf for part in condition.parts for leaf in _parts(part)]
        if isinstance(condition, And)
        else [condition]
    )


def _about_lives(condition: Condition) -> bool:
    return any(isinstance(part, Life) for part in walk(condition))


def _is_equation(condition: Condition) -> bool:
    return isinstance(condition, Compare) and condition.sign == "="
