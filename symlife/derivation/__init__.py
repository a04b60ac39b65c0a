"""From a law of mortality to its validity, its functions and its moments."""

from __future__ import annotations

from typing import Any

from symlife.allowance import DEFAULT_TIMEOUT
from symlife.derivation import states
from symlife.derivation.arguments import checked, read_model
from symlife.derivation.derivation import Derivation

__all__ = ["Derivation", "derive"]


def derive(
    model: Any = None,
    given: Any = (),
    table: Any = None,
    timeout: float = DEFAULT_TIMEOUT,
    *,
    age: Any = None,
    digits: int = 6,
    survival: Any = None,
    distribution: Any = None,
    density: Any = None,
    lives: Any = None,
    force: Any = None,
    variable: Any = None,
    sections: Any = (),
) -> Derivation:
    r"""Judge a survival model, and derive its functions and moments when they are asked for.

    The model is a formula for S, F, f, l or μ, the name of a law, or a list with a force for each
    decrement. The right side alone, in t or x, can be passed as `survival`, `distribution`, `density`,
    `lives` or `force`; `variable` names its age if that is neither. `age` puts a number in place of x.
    `sections` chooses what the page holds. `timeout` is for each quantity.

    >>> derive("S_0(t) = 8(t+2)^{-3}").force
    3/(x + 2)
    """
    functions = {"S_0": survival, "F_0": distribution, "f_0": density, "l": lives, r"\mu": force}
    stated = {name: formula for name, formula in functions.items() if formula is not None}
    found = read_model(model, stated, given, table, timeout, age, digits, variable, sections)
    return states.derivation(found) or Derivation(checked(found))
