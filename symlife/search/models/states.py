"""Small chains that are likely to meet the givens: constant intensities, and then ones that change once."""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from symlife import terms
from symlife.allowance import spend
from symlife.refuter.enclosure.evaluation import FAILURES
from symlife.refuter.enclosure.states.chains import Filling, Step
from symlife.refuter.enclosure.states.exact import Matrix, eigenvalues
from symlife.refuter.refutation import Model, World
from symlife.search.models.proposals import Proposer
from symlife.search.models.shapes import Shape
from symlife.search.models.trials import Trial, Values
from symlife.terms import TRUE, Cases, Compare, Condition, Term, compare, conjuncts, letters, term
from symlife.terms.setting import Setting
from symlife.terms.states import STATE_COUNT, Age, Chain, Intensity, Law, Transition, has_states, state_terms

Pair = tuple[int, int]

_TENTHS = [Fraction(n, 10) for n in range(1, 7)]
_EXTREMES = [Fraction(0), Fraction(1, 100), Fraction(1), Fraction(2), Fraction(5)]
_FILLINGS = (6, 3, 2)  # for the first choices of the other letters; later ones get one each
_DRAWS, _SMALL = 150, 5


def proposer_for(setting: Setting, subjects: tuple[Term, ...]) -> Proposer:
    stated = (fact.condition for fact in (*setting.facts, *setting.ranges))
    about = (*subjects, *stated, *(value.term for value in setting.values))
    return ChainProposer(setting, subjects) if has_states(*about) else Proposer(setting, subjects)


def _is_a_state(name: str) -> bool:
    return name.startswith("state ")


class ChainProposer(Proposer):
    """The other letters and lives are chosen as usual, with no regard to the givens about states."""

    def __init__(self, setting: Setting, subjects: tuple[Term, ...]) -> None:
        def is_mine(condition: Condition) -> bool:
            return has_states(setting.unfold(condition)) or any(map(_is_a_state, letters(condition)))

        stated = [fact.condition for fact in (*setting.facts, *setting.ranges) if is_mine(fact.condition)]
        facts, ranges = (
            tuple(one for one in part if not is_mine(one.condition))
            for part in (setting.facts, setting.ranges)
        )
        sides = (Cases(((condition, terms.ZERO),)) for condition in stated)
        super().__init__(replace(setting, facts=facts, ranges=ranges), (*subjects, *sides))
        self.setting = setting
        conditions = [part for condition in stated for part in conjuncts(setting.unfold(condition))]
        self.data = [part for part in conditions if has_states(part)]
        self.bounds = [part for part in conditions if not has_states(part)]
        about = (*map(setting.unfold, subjects), *conditions, *(value.term for value in setting.values))
        self.parts = list(state_terms(*about))
        self.chain = max(
            (part.chain for part in self.parts), key=lambda chain: (not chain.euler, len(chain.laws))
        )
        self.names = sorted(filter(_is_a_state, letters(about) - {STATE_COUNT.name}))

    def models(
        self, trials: Iterable[Trial], fixed: Mapping[str, Term] | None = None
    ) -> Iterator[tuple[Shape, Values, Model]]:
        turns = itertools.count()
        counts = itertools.chain(_FILLINGS, itertools.repeat(1))
        for (shape, values, model), count in zip(super().models(trials, fixed), counts, strict=False):
            found = []
            for turn in itertools.islice(turns, count):
                with self.attempt():
                    chosen = replace(
                        model, values={**model.values, **self._states(turn, model), **(fixed or {})}
                    )
                    filling = self._filling(turn, World(self.setting, chosen))
                    found.append(replace(chosen, chain=filling))
                if found[-1:] and found[-1] not in found[:-1]:
                    yield shape, values, found[-1]

    def _states(self, turn: int, model: Model) -> dict[str, Term]:
        """The number of states, and a state for each letter that meets the ranges."""
        chance = random.Random(turn)
        for size in (
            [len(self.chain.names)] if self.chain.names else range(2 + min(turn, 1) + (turn % 4 == 3), 12)
        ):
            for attempt in range(40):
                first = [(n * (turn % 3 != 1) + turn) % size for n in range(len(self.names))]
                picks = [chance.randrange(size) for _ in first] if attempt else first
                values = dict(zip(self.names, map(term, picks), strict=True))
                values |= {} if self.chain.names else {STATE_COUNT.name: term(size)}
                world = World(self.setting, replace(model, values={**model.values, **values}))
                if all(world.evaluator.truth(condition, world.letters) for condition in self.bounds):
                    return values
        return {}

    def _filling(self, turn: int, world: World) -> Filling:
        chance = random.Random(turn)
        size = len(self.chain.names) or int(world.rational(STATE_COUNT))
        chain = self.chain if self.chain.names else _complete(size)
        ages = sorted(set(_numbers((age for part in self.parts for age in _ages(part)), world)))
        alone = not chain.laws and all(
            isinstance(part, Transition) and not part.chain.euler for part in self.parts
        )
        if alone and ages[1:] and any(isinstance(part, Compare) and part.sign == "=" for part in self.data):
            return Filling(steps=_steps(chain, ages, list(self._entries(world)), chance))
        known = _known_rates(chain, world)
        pool = _EXTREMES if turn % 3 == 2 and turn > 2 else _TENTHS
        spots = list(self._spot_rates(world))
        changes = sorted({age for age, *_ in spots})[1:]
        if turn % 2 and not (changes or self.chain.level):
            changes = [(ages[0] if ages else 0) + (Fraction(1, 2) if turn % 4 == 3 else Fraction(1))]
        rates = []
        for start, end in zip([Fraction(0), *changes], [*changes, None], strict=True):
            here = {pair: value for age, pair, value in spots if age >= start and (end is None or age < end)}
            rates.append(_rates(chain, known | here, pool, chance))
        laws = (Law(*pair, _piecewise(changes, [one[pair] for one in rates])) for pair in chain.transitions)
        return Filling(tuple(laws))

    def _entries(self, world: World) -> Iterator[tuple[Pair, Fraction, Fraction, Fraction]]:
        for fact in self.data:
            match fact:
                case Compare(Transition(_, origin, target, start, end), "=", value) if not has_states(value):
                    i, j, *rest = map(world.rational, (origin, target, start, end, value))
                    yield (int(i), int(j)), rest[0], rest[1], rest[2]

    def _spot_rates(self, world: World) -> Iterator[tuple[Fraction, Pair, Fraction]]:
        for fact in self.data:
            match fact:
                case Compare(Intensity(_, origin, target, age), "=", value) if not has_states(value):
                    pair = int(world.rational(origin)), int(world.rational(target))
                    yield world.rational(age), pair, world.rational(value)


def _complete(size: int) -> Chain:
    return Chain(tuple(map(str, range(size))), tuple(itertools.permutations(range(size), 2)))


def _ages(part: Term) -> tuple[Term, ...]:
    return (part.age,) if isinstance(part, Intensity) else (vars(part)["start"], vars(part)["end"])


def _numbers(values: Iterable[Term], world: World) -> Iterator[Fraction]:
    for value in values:
        with suppress(*FAILURES):
            yield world.rational(value)


def _known_rates(chain: Chain, world: World) -> dict[Pair, Fraction]:
    """The laws that are constant numbers."""
    laws = () if chain.step else chain.laws
    return {(law.origin, law.target): rate for law in laws for rate in _numbers([law.formula], world)}


def _rates(
    chain: Chain, known: dict[Pair, Fraction], pool: Sequence[Fraction], chance: random.Random
) -> dict[Pair, Fraction]:
    """Rates with rational eigenvalues are sought, for the probabilities are then sums of exponentials."""
    rates = known
    for draw in range(_DRAWS + 1 if len(chain.names) <= _SMALL else 1):
        spend(len(chain.transitions))
        rates = {pair: chance.choice(pool) for pair in chain.transitions}
        if draw < _DRAWS // 2 and len(rates) <= len(pool) and len(set(rates.values())) < len(rates):
            rates = dict(zip(rates, chance.sample(pool, len(rates)), strict=True))
        if (draw == _DRAWS or len(chain.names) > _SMALL) and not known:  # no way back, and few ways on
            rates = {(i, j): rate * (i < j and (j < _SMALL or j == i + 1)) for (i, j), rate in rates.items()}
        rates |= known
        rows = [[rates.get((i, j), Fraction(0)) for j in chain.states] for i in chain.states]
        if rates == known or eigenvalues(
            tuple(
                tuple(rate - sum(row) * (i == j) for j, rate in enumerate(row)) for i, row in enumerate(rows)
            )
        ):
            break
    return rates


def _piecewise(changes: list[Fraction], rates: list[Fraction]) -> Term:
    if len(set(rates)) == 1:
        return term(rates[0])
    early = ((compare(Age(), "<", age), term(rate)) for age, rate in zip(changes, rates, strict=False))
    return Cases((*early, (TRUE, term(rates[-1]))))


def _steps(
    chain: Chain,
    ages: list[Fraction],
    entries: list[tuple[Pair, Fraction, Fraction, Fraction]],
    chance: random.Random,
) -> tuple[Step, ...]:
    """A figure for one step is put in. One for several is linear in each entry, and is solved for one."""
    spans = list(itertools.pairwise(ages))
    fixed: list[dict[Pair, Fraction]] = [{} for _ in spans]
    weights = [
        {(i, j): chance.randint(1, 3) + 5 * (i == j) for i in chain.states for j in chain.reach(i)}
        for _ in spans
    ]

    def matrix(step: int, trial: Mapping[Pair, Fraction] | None = None) -> Matrix:
        return tuple(_row(chain, i, {**fixed[step], **(trial or {})}, weights[step]) for i in chain.states)

    for pair, start, end, value in sorted(entries, key=lambda entry: entry[2] - entry[1]):
        steps = range(ages.index(start), ages.index(end))
        if len(steps) == 1:
            fixed[steps[0]][pair] = value
            continue
        for step, entry in [(n, one) for n in steps[::-1] for one in weights[n] if one not in fixed[n]]:
            low, high = (
                _product([matrix(one, {entry: trial} if one == step else None) for one in steps], *pair)
                for trial in (Fraction(0), Fraction(1, 2))
            )
            trial = {entry: (value - low) / (high - low) / 2} if high != low else {}
            row = matrix(step, trial)[entry[0]]
            if trial and min(row) >= 0 and sum(row) == 1:
                fixed[step] |= {(entry[0], j): share for j, share in enumerate(row)}
                break
    return tuple(Step(*span, matrix(step)) for step, span in enumerate(spans))


def _row(
    chain: Chain, origin: int, fixed: Mapping[Pair, Fraction], weights: Mapping[Pair, int]
) -> tuple[Fraction, ...]:
    free = {j: weight for (i, j), weight in weights.items() if i == origin and (i, j) not in fixed}
    left = 1 - sum((value for (i, _), value in fixed.items() if i == origin), Fraction(0))
    tenths = {j: Fraction(10 * weight // sum(free.values()), 10) for j, weight in free.items()}
    for j in list(tenths)[:1]:
        tenths[j] += 1 - sum(tenths.values())
    return tuple(fixed.get((origin, j), left * tenths.get(j, 0)) for j in chain.states)


def _product(matrices: list[Matrix], origin: int, target: int) -> Fraction:
    if not matrices:
        return Fraction(origin == target)
    row = matrices[0][origin]
    for matrix in matrices[1:]:
        row = tuple(
            sum((a * line[j] for a, line in zip(row, matrix, strict=True)), Fraction(0))
            for j in range(len(row))
        )
    return row[target]
