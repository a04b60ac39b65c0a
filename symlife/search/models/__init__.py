"""Finds concrete models that meet the givens. It only proposes: `kernel.refutation` checks each one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress

from symlife.kernel.enclosure.evaluation import FAILURES, SIGNS, Evaluator
from symlife.kernel.refutation import Witness, World, refutes, witness
from symlife.kernel.setting import Setting
from symlife.kernel.terms import Compare, Term
from symlife.search.models.proposals import Proposer

TRIES = 30


def counterexample(setting: Setting, claim: Compare, tries: int = TRIES) -> Witness | None:
    sides = (claim.left, claim.right)
    proposer = Proposer(setting, sides)
    for model in proposer.models(tries):
        with suppress(*FAILURES):
            world = World(setting, model)
            if world.evaluator.order(*map(world.value, proposer.subjects)) in SIGNS[claim.sign]:
                continue
            if (found := witness(setting, model, sides)) and refutes(found, claim.sign):
                return found
    return None


def examples(
    setting: Setting, subjects: tuple[Term, ...], fixed: Mapping[str, Term] | None = None
) -> Iterator[Witness]:
    for model in Proposer(setting, subjects).models(TRIES, fixed):
        if found := witness(setting, model, subjects):
            yield found


def example(setting: Setting, subjects: Iterable[Term] = ()) -> Witness | None:
    """A model that meets the givens, which shows that they are consistent."""
    return next(examples(setting, tuple(subjects)), None)


def witnesses(
    setting: Setting, subjects: Iterable[Term], fixed: Iterable[str] = ()
) -> tuple[Witness, Witness] | None:
    """Two models that meet the givens and agree on the `fixed` letters, and in which some subject differs."""
    subjects = tuple(subjects)
    if not (first := example(setting, subjects)):
        return None
    for second in examples(
        setting, subjects, {name: first.values[name] for name in fixed if name in first.values}
    ):
        with suppress(*FAILURES):
            if any(map(Evaluator().order, first.exact, second.exact)):
                return first, second
    return None
