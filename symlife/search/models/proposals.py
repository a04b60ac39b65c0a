"""Models and values that are likely to meet the givens."""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from symlife.allowance import remembered
from symlife.prover.theorems import Prover
from symlife.records import record
from symlife.refuter.enclosure.effort import Effort, allowing
from symlife.refuter.enclosure.evaluation import FAILURES, Letters
from symlife.refuter.enclosure.forms import Form, Symbol, number, single
from symlife.refuter.refutation import ConcreteLife, Model, World
from symlife.search.integration.antiderivatives import propose
from symlife.search.models.estimates import Estimator
from symlife.search.models.fitting import fit
from symlife.search.models.lifting import lift
from symlife.search.models.shapes import FITTING, Draft, Shape, through_table
from symlife.search.models.survey import Survey
from symlife.search.models.trials import Trial, Values
from symlife.terms import And, Compare, Condition, ForAll, Num, Term, Var, letters, map_parts, term, walk
from symlife.terms.digests import canonical
from symlife.terms.setting import Setting

MOST_WORK = 120_000  # units of the allowance, for one attempt
_FEWEST_TRIES = 5
_SAMPLES = tuple(n + Fraction(1, 3) for n in range(6))
_NUDGE = Fraction(1, 10**6 + 3)  # keeps open numbers off the coincidences that round ones have
_STRICTLY = Fraction(1, 10**12)


class Proposer:
    def __init__(self, setting: Setting, subjects: tuple[Term, ...]) -> None:
        self.setting, self.survey = setting, Survey(setting, subjects)
        self.spent = self.tried = 0
        self._is_slow = False

    def seems_to_hold(self, claim: Compare, model: Model) -> bool | None:
        """By an estimate, if there is one. Where one was too slow, the rest would be."""
        if self._is_slow:
            return None
        estimator = Estimator(self.setting, model)
        found = estimator.holds(claim)
        self._is_slow = estimator.is_slow
        return found

    @property
    def _most(self) -> float:
        return MOST_WORK if self.spent < MOST_WORK / 10 else MOST_WORK / 8

    @contextmanager
    def attempt(self, most: float | None = None) -> Iterator[Effort]:
        """Work that may fail, and counts towards the end of the search. The first attempts may be long."""
        with allowing(most or self._most) as effort, suppress(*FAILURES):
            yield effort
        self.spent += effort.spent

    def models(
        self, trials: Iterable[Trial], fixed: Mapping[str, Term] | None = None
    ) -> Iterator[tuple[Shape, Values, Model]]:
        """`fixed` holds letters whose values are already chosen."""
        seen = set()
        fixed = {**self._determined, **(fixed or {})}
        open_ = [name for name in self.survey.open if name not in fixed]
        turn, is_linear = -1, True
        for shape, values in trials:
            by_deaths = shape.between == "deaths" and self.survey.has_totals
            if by_deaths and not (is_linear and self.spent < MOST_WORK / 2):
                continue
            turn += not by_deaths
            if turn >= _FEWEST_TRIES and self.spent > MOST_WORK / 2:
                return
            if values is None:
                continue
            # To solve for deaths all together, the letters have to be fixed.
            solved = [] if shape.between == "deaths" else open_
            chosen = {name: term(value) for name, value in values.items()} | fixed
            key = (self.survey.has_lives and shape, bool(solved), *chosen.values())
            if key in seen and not self.survey.functions:
                continue
            seen.add(key)
            self.tried += 1
            if self.setting.table:
                yield shape, values, Model({}, chosen)
            model = None
            most = MOST_WORK / 4 if by_deaths else self._most
            with self.attempt(most) as effort:
                model = self._model(shape, chosen, solved, max(turn, 0), most)
            if by_deaths and not model and effort.spent >= most:
                is_linear, self.spent = False, self.spent - effort.spent
            if model:
                yield shape, values, model

    def _model(
        self, shape: Shape, values: dict[str, Term], open_: list[str], turn: int, most: float
    ) -> Model | None:
        survey, table = self.survey, self.setting.table
        world, draft = World(self.setting, Model({}, values)), Draft(shape)
        lives, ages = (world.lives(survey.written), survey.ages(world)) if survey.has_lives else ([], {})
        alike = survey.any_selection and not shape.numbers and not self.setting.causes
        select = draft.since_selection() if alike else None
        for who in (who for who in lives if not who.cause and not (alike and who.selected is not None)):
            causes = [other for other in lives if other.cause and other[:2] == who[:2]]
            if table and (curves := through_table(table, who, len(causes), shape)):
                draft.curves.update(curves)
            else:
                apart, law = any(map(survey.law, causes)), survey.law(who) if causes else None
                draft.add_life(who, ages[who.name], len(causes), apart, law)
        functions = {key: draft.function(key[1], turn + n) for n, key in enumerate(survey.functions)}
        values = values | {name: term(n) for name, n in draft.numbers.items()}
        model = Model(draft.curves, values, select, functions=functions)
        if not survey.facts:
            return model
        starts = [*((name, world.rational(Var(name))) for name in open_), *reversed(draft.numbers.items())]
        if turn >= len(FITTING):
            random.Random(turn).shuffle(starts)
        conditions, setting = self._conditions, self.setting
        needed = letters((*conditions, *model.curves.values(), *functions.values(), select, *draft.margins))
        problem = _Problem(
            conditions,
            Setting(ranges=tuple(fact for fact in setting.ranges if fact.given), table=table),
            tuple(model.curves.items()),
            tuple((name, value) for name, value in values.items() if name in needed),
            select,
            tuple(functions.items()),
            tuple(draft.margins),
            tuple(starts),
        )
        if (found := _fitted(problem, turn % 2 == 1 and bool(open_), most)) is None:
            return None
        root = next((symbol for value in found.values() for symbol in value.symbols), None)
        names = {root: Var(root.name)} if root else {}
        fitted = {symbol.name: lift(value, names) for symbol, value in found.items()}
        return replace(model, values={**model.values, **fitted}, root=root)

    @cached_property
    def _determined(self) -> dict[str, Term]:
        """The letters that present values fix, as Aₓ and äₓ do the rate. A fit is slow to find them."""
        prover = Prover(self.setting, propose)
        found = ((name, prover.value(Var(name))) for name in self.survey.open if self.survey.has_totals)
        return {
            name: value.term
            for name, value in found
            if value and value.determined and not letters(value.term)
        }

    @cached_property
    def _conditions(self) -> tuple[Condition, ...]:
        """The facts, and the ranges of the letters that they may be solved for."""
        ranges = (one for one in self.survey.ranges if not letters(one).isdisjoint(self.survey.open))
        facts = _with_figures(self.survey.facts) if self.survey.has_totals else self.survey.facts
        return canonical((*facts, *ranges))


def _with_figures(facts: list[Condition]) -> Iterator[Condition]:
    """A datum inside another stands as its figure, which makes a policy value linear in the deaths."""
    data = (fact for fact in facts if isinstance(fact, Compare) and fact.sign == "=")
    figures = {canonical(fact.left): fact.right for fact in data if isinstance(fact.right, Num)}

    def inside(node: Any) -> Any:
        return map_parts(node, lambda part: figures.get(canonical(part)) or inside(part))

    yield from (
        replace(fact, left=inside(fact.left)) if isinstance(fact, Compare) else fact for fact in facts
    )


@record
class _Problem:
    """All that a fit depends on. It is the same for most steps under one set of givens."""

    conditions: tuple[Condition, ...]
    setting: Setting
    curves: tuple[tuple[ConcreteLife, Term], ...]
    values: tuple[tuple[str, Term], ...]
    since_selection: Term | None
    functions: tuple[tuple[tuple[str, int], Term], ...]
    limits: tuple[Term, ...]  # none may be negative
    starts: tuple[tuple[str, Fraction], ...]  # the open numbers, with their first values


@remembered(256)
def _fitted(problem: _Problem, closely: bool, most: float) -> dict[Symbol, Form] | None:
    """The facts are worked out with a symbol for each open number. Its first value settles any case."""
    near = {name: start * (1 - n * n * _NUDGE) or _NUDGE for n, (name, start) in enumerate(problem.starts, 1)}
    symbols = {name: Symbol(name, (value, value)) for name, value in near.items()}
    model = Model(
        dict(problem.curves), dict(problem.values), problem.since_selection, None, dict(problem.functions)
    )
    with allowing(most), suppress(*FAILURES):
        world = World(problem.setting, model, {name: single(symbol) for name, symbol in symbols.items()})
        equations, margins = [], [world.evaluator.finite(limit, world.letters) for limit in problem.limits]
        for sign, gap in _gaps(world, And(problem.conditions), world.letters):
            if sign == "=":
                equations.append(gap)
            elif sign != "!=":
                margins.append((gap if ">" in sign else -gap) - (0 if "=" in sign else _STRICTLY))
        return fit(equations, margins, {symbols[name]: start for name, start in problem.starts}, closely)
    return None


def _gaps(
    world: World, condition: Condition, known: Letters, samples: Sequence[Fraction] = _SAMPLES
) -> Iterator[tuple[str, Form]]:
    """Each comparison with its left side less its right. A premise is taken at a few points."""
    if isinstance(condition, Compare):
        yield condition.sign, world.evaluator.finite(condition.left - condition.right, known)
    elif isinstance(condition, And):
        for part in condition.parts:
            yield from _gaps(world, part, known, samples)
    elif isinstance(condition, ForAll):
        start = max((part.value for part in walk(condition.within) if isinstance(part, Num)), default=0)
        later = [start + sample for sample in samples if start > 1]  # for a range that opens at a great age
        for turn, sample in enumerate([*samples, *later]):
            inside = {
                **known,
                condition.variable.name: number(math.floor(sample) if condition.whole else sample),
            }
            with suppress(*FAILURES):
                if world.evaluator.truth(condition.within, inside):  # a second variable moves with the first
                    yield from _gaps(world, condition.body, inside, [_SAMPLES[turn % 6 * (turn % 2)]])
