"""Three assumptions that textbooks add to the conditions: a derivative, and two moments."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import pairwise

from symlife import terms
from symlife.derivation.model import LifetimeModel
from symlife.derivation.wording import joined
from symlife.explaining.textbook import stated
from symlife.explaining.textbook_form import written
from symlife.notation import build
from symlife.prover.one_variable.pieces import Smooth, pieces
from symlife.prover.one_variable.regions import merged
from symlife.prover.toolkit import INFINITE, ZERO, Form, Scope, Split, Stuck, Undefined, cases
from symlife.search.integration.antiderivatives import propose
from symlife.steps import Prose
from symlife.terms.setting import Setting
from symlife.theory.basis import Basis
from symlife.theory.spelling import spell

_TIME = terms.Var("t#")


def further_assumptions(model: LifetimeModel) -> Iterator[Prose]:
    """Yield a clause for each, for a law of one life from birth. What is not decided is left out."""
    laws = model.basis.laws
    if model.causes or len(laws) != 1 or laws[0].start != terms.ZERO or laws[0].whole:
        return
    setting = Basis(model.under()).setting
    start = cases.givens_cases(setting, propose)
    survival = model.symbol("S_0(t)")
    with suppress(Split, Stuck, Undefined):
        for case in start if len(start) == 1 else ():
            kinks = [
                build.equation(model.symbol("t"), spell(written(at, case.scope)))
                for at in _kinks(setting, case.scope)
            ]
            yield survival, " has a derivative", " except at " * bool(kinks), *joined(kinks, " and ")
    for power, weight in (1, "t"), (2, "t^2"):
        with suppress(Stuck):
            found = [
                each for case in start for each in cases.outcomes(case, partial(_dies_out, power, setting))
            ]
            product = model.symbol(rf"{weight}\,S_0(t)")
            results = {each.result for each in found if isinstance(each.result, bool)}
            if len(results) == 1:
                yield product, " tends to 0" if True in results else " does not tend to 0"
            elif results:
                regions = merged((each.path for each in found if each.result is True), start[0].scope)
                ranges = (spell(stated(region, start[0].scope)) for region in regions)
                yield product, " tends to 0 exactly when ", *joined(ranges, " or ")


def _survival(setting: Setting, scope: Scope) -> list[Smooth]:
    life = terms.Life()
    ratio = terms.Lives(life, _TIME) / terms.Alive(terms.Lives(life, terms.ZERO))
    return pieces(setting.unfold(ratio), _TIME, ZERO, INFINITE, scope)


def _kinks(setting: Setting, scope: Scope) -> list[Form]:
    return [
        before.upper
        for before, after in pairwise(_survival(setting, scope.case()))
        if before.slope.last != after.slope.first or before.last != after.first
    ]


def _dies_out(power: int, setting: Setting, scope: Scope) -> bool:
    last = _survival(setting, scope)[-1]
    limit = last.of(last.form * last.variable.form**power).last
    return not limit.infinite and scope.vanishes(limit)
