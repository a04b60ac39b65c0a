"""Finds concrete models that meet the givens. It only proposes: `refuter.refutation` checks each one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from itertools import islice

from symlife.refuter.enclosure import balls, bounds
from symlife.refuter.enclosure.effort import Effort
from symlife.refuter.enclosure.evaluation import FAILURES, SIGNS, Evaluator
from symlife.refuter.enclosure.forms import ZERO, Form
from symlife.refuter.enclosure.signs import Value
from symlife.refuter.refutation import Model, Witness, refutes, witness
from symlife.search.models.ball_arithmetic import order
from symlife.search.models.estimates import Estimator
from symlife.search.models.proposals import MOST_WORK, Proposer
from symlife.search.models.shapes import Shape
from symlife.search.models.states import proposer_for
from symlife.search.models.trials import Trial, Values, awkward, plainer, trials
from symlife.terms import Compare, Term
from symlife.terms.setting import Setting

TRIES = 26
_A_GLANCE = MOST_WORK / 12


def counterexample(
    setting: Setting, claim: Compare, tries: int | None = None, accept: Callable[[Witness], bool] = bool
) -> Witness | None:
    """An equation that is false fails almost everywhere; an inequality gets more tries.

    The search goes on past a counterexample that the caller does not `accept`.
    """
    tries = tries or (TRIES if claim.sign == "=" else 3 * TRIES)
    sides = (claim.left, claim.right)
    proposer, effort = proposer_for(setting, sides), Effort(MOST_WORK)

    ruled = any(part.kind == "law" for part in setting.definitions)
    # Sides that differ by very little do so in any model, so one is enclosed before estimates are believed.
    is_screened = claim.sign != "="

    def suspect(left: Value, right: Value) -> bool:
        nonlocal is_screened
        if result := _may_fail(claim.sign, left, right, closely=ruled and proposer.tried == 1):
            effort.most = 4 * MOST_WORK
        is_screened |= not result
        return result

    def breaking(some: Iterable[Trial]) -> Iterator[tuple[Shape, Values, Witness]]:
        nonlocal effort
        for shape, values, model in proposer.models(some):
            if is_screened and proposer.seems_to_hold(claim, model):
                continue
            found = None
            with proposer.attempt() as effort:
                found = witness(setting, model, sides, suspect)
                found = found if found and refutes(found, claim.sign) else None
            if found and accept(found):
                yield shape, values, found

    for shape, values, found in breaking(trials(proposer.survey, tries)):
        if not found.model.curves or setting.table:
            return found
        proposer.spent = 0
        return next((plain for *_, plain in breaking(plainer(proposer.survey, shape, values))), found)
    return None


def seems_to_hold(setting: Setting, claim: Compare) -> bool | None:
    """False if it fails in one of the plainest models, if only by an estimate. True if it holds in all."""
    proposer, seen = proposer_for(setting, (claim.left, claim.right)), []
    for *_, model in proposer.models(trials(proposer.survey, 3)):
        seen.append(holds := proposer.seems_to_hold(claim, model))
        if holds is None and _at_a_glance(proposer, model, claim):
            return False
        with proposer.attempt(_A_GLANCE):
            if holds is False and witness(setting, model, ()):
                return False
    return (bool(seen) and all(seen)) or None


def may_be_constant(found: Witness) -> tuple[bool, bool]:
    """Whether the difference of its sides may be one rational number in all models; and their ratio."""
    by_a_term = by_a_factor = True
    if isinstance(one := found.exact[0], Form) and isinstance(other := found.exact[1], Form):
        by_a_term, by_a_factor = (
            _may_be_rational(other - one),
            ZERO not in (one, other) and _may_be_rational(other / one),
        )
    if not (by_a_term or by_a_factor):
        return False, False
    proposer = proposer_for(found.setting, found.subjects)
    models = [model for *_, model in proposer.models(islice(trials(proposer.survey, 4), 3, None))]
    estimators = (Estimator(found.setting, model) for model in (found.model, *models))
    values = [value for one in estimators for value in map(one.value, found.subjects) if value is not None]
    if len(values) != 4:
        return by_a_term, by_a_factor
    left, right, other_left, other_right = values
    return (
        by_a_term and not order(right - left, other_right - other_left),
        by_a_factor and not order(right / left, other_right / other_left),
    )


def _may_be_rational(form: Form) -> bool:
    with suppress(*FAILURES):
        lower, upper = bounds(form, 24)
        return lower == upper or lower <= ((lower + upper) / 2).limit_denominator(10**10) <= upper
    return True


def awkward_counterexample(setting: Setting, claim: Compare, count: int) -> Witness | None:
    """One among so many awkward models."""
    proposer = proposer_for(setting, (claim.left, claim.right))
    models = (model for *_, model in proposer.models(islice(awkward(proposer.survey), count)))
    suspects = (model for model in models if not proposer.seems_to_hold(claim, model))
    return next(filter(None, (_at_a_glance(proposer, model, claim) for model in suspects)), None)


def _at_a_glance(proposer: Proposer, model: Model, claim: Compare) -> Witness | None:
    with proposer.attempt(_A_GLANCE):
        sides, wanted = (claim.left, claim.right), partial(_may_fail, claim.sign, closely=False)
        if (found := witness(proposer.setting, model, sides, wanted)) and refutes(found, claim.sign):
            return found
    return None


def _may_fail(sign: str, left: Value, right: Value, closely: bool) -> bool:
    """Sides that agree to many digits are taken as equal, where to tell them apart would cost integrals.

    Under a law there may be no other model to try, so the first is looked at `closely`.
    """
    gap = left - right if isinstance(left, Form) and isinstance(right, Form) else ZERO
    costly = 0 in SIGNS[sign] and not closely and balls.needs_quadrature(gap)
    if costly and next(balls.refinements(gap)).contains(0):
        return False
    return Evaluator().order(left, right) not in SIGNS[sign]


def _checked(proposer: Proposer, model: Model, subjects: tuple[Term, ...]) -> Witness | None:
    with proposer.attempt(4 * MOST_WORK):
        return witness(proposer.setting, model, subjects)
    return None


def examples(
    setting: Setting, subjects: tuple[Term, ...], fixed: Mapping[str, Term] | None = None
) -> Iterator[Witness]:
    proposer = proposer_for(setting, subjects)
    models = proposer.models(trials(proposer.survey, TRIES), fixed)
    yield from filter(None, (_checked(proposer, model, subjects) for *_, model in models))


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
