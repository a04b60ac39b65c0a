"""What a setting and some terms ask of a model."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from typing import Any

from symlife import terms
from symlife.refuter.enclosure.evaluation import FAILURES, Letters
from symlife.refuter.enclosure.forms import ZERO, Form
from symlife.refuter.refutation import AGE, ConcreteLife, World, without_interpolation
from symlife.search.models.letters import landmarks
from symlife.terms import And, Apply, Compare, Condition, Force, Life, Lives, Syntax, Term, Var, letters, walk
from symlife.terms.setting import Setting, defined

_AGES = ("x", "y")


class Survey:
    def __init__(self, setting: Setting, subjects: tuple[Term, ...]) -> None:
        self.setting, self.plain = setting, without_interpolation(setting)
        given = [fact.condition for fact in (*setting.ranges, *setting.facts)]
        self.written = (*subjects, *given, *(value.term for value in setting.values))

        free = letters(self.written)
        lives = {part for node in self.written for part in walk(node) if isinstance(part, Life)}
        self.has_lives = bool(lives or setting.definitions)
        self.any_selection = any(not letters(life.selected) <= free for life in lives)
        laws = tuple(
            self.plain.unfold(Lives(life, AGE)) for life in (*lives, Life()) if letters(life) <= free
        )
        fractional = (part for part in setting.definitions if part.kind == "fractional")
        self.interpolation = list(walk(defined(Lives(Life(), AGE), fractional)))

        # Ranges are met by the choice of letters, and facts by solving for open numbers.
        conditions = [part for condition in given for part in _parts(setting.unfold(condition))]
        self.ranges = [c for c in conditions if not about_the_model(c) and not is_equation(c)]
        self.facts = [c for c in conditions if about_the_model(c) or is_equation(c)]
        self.data = [fact for fact in self.facts if is_equation(fact) and about_the_model(fact)]
        totals = terms.kinds_in(And(tuple(self.data))) & {terms.Sum, terms.Integral}
        self.has_totals = bool(totals) and len(self.data) > 1 and not (setting.causes or setting.table)
        unfolded = (*map(setting.unfold, (*subjects, setting.causes or terms.ZERO)), *conditions, *laws)
        applied = (part for node in unfolded for part in walk(node) if isinstance(part, Apply))
        self.functions = sorted({(part.name, len(part.args)) for part in applied})
        self.names = sorted(letters(unfolded) - {AGE.name})
        equated = letters(tuple(fact for fact in self.facts if not about_the_model(fact)))
        solvable = setting.unknowns | equated | (letters(laws) - set(_AGES))
        # A whole letter is solved for only by an equation that has nothing else to solve for.
        alone = (letters(one) for one in self.facts if is_equation(one) and not about_the_model(one))
        whole = setting.whole.difference(*(names for names in alone if len(names) == 1))
        self.open = sorted(solvable & letters(tuple(self.facts)) - whole)

        if table := setting.table:  # the ages of a table are those that it has
            first = next((age for age in range(table.last_age) if table.lives(Life(), age)), 0)
            self.ranges += [terms.compare(Var(age), ">=", first) for age in _AGES if age in self.names]
            unfolded += (terms.term(first), terms.term(table.last_age // 2))
        self.landmarks = landmarks(unfolded)

    @property
    def interpolated(self) -> bool:
        return len(self.plain.definitions) < len(self.setting.definitions)

    @property
    def singly(self) -> bool:
        """Whether it is each decrement's own table that is interpolated."""
        return any(isinstance(part, Life) and part.cause for part in self.interpolation)

    def law(self, who: ConcreteLife) -> Term | None:
        """The life's ℓ, if a law speaks of it."""
        raw = Lives(who.life, AGE)
        laws = (definition for definition in self.plain.definitions if definition.kind == "law")
        return self.plain.unfold(raw) if any(law.define(raw) != raw for law in laws) else None

    def ages(self, world: World) -> dict[str, set[Fraction]]:
        """For each life's name, the ages that its curve has to pass through."""
        found: dict[str, set[Fraction]] = defaultdict(set)
        for who, ages in ages_in(self.written, world).items():
            whole = (rounded(age) for age in ages for rounded in (math.floor, math.ceil))
            found[who.name].update(map(Fraction, whole) if self.interpolated else ages)
        return found


def ages_in(nodes: Iterable[Syntax], world: World) -> dict[ConcreteLife, set[Fraction]]:
    """The ages that are spoken of, whatever the decrement. A bound variable counts at its two ends."""
    found: dict[ConcreteLife, set[Fraction]] = {}

    def at(subject: Term, known: Letters) -> Form | None:
        with suppress(*FAILURES):
            return world.evaluator.finite(world.setting.unfold(subject), known)
        return None

    def visit(node: Any, known: Letters) -> Any:
        if isinstance(node, Lives | Force):
            if (age := at(node.age, known)) and age.rational is not None:
                selected = at(node.life.selected, known) if node.life.selected else None
                who = ConcreteLife(node.life.name, selected.rational if selected else None)
                found.setdefault(who, set()).add(age.rational)
        elif isinstance(node, terms.Binder):
            ends = filter(None, (getattr(node, name, None) for name in ("lower", "upper", "at", "point")))
            for value in filter(None, [at(end, known) for end in ends] or [ZERO]):
                visit(node.body, {**known, node.variable.name: value})
        else:
            terms.map_parts(node, lambda part: visit(part, known))
        return node

    for node in nodes:
        visit(node, world.letters)
    return found


def _parts(condition: Condition) -> list[Condition]:
    if isinstance(condition, And):
        return [leaf for part in condition.parts for leaf in _parts(part)]
    return [condition]


def about_the_model(condition: Condition) -> bool:
    """Whether it speaks of the model: of its lives, or of an unknown function."""
    return any(isinstance(part, Life | Apply) for part in walk(condition))


def is_equation(condition: Condition) -> bool:
    return isinstance(condition, Compare) and condition.sign == "="
