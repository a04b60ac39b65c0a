"""Derivatives. The rule for each kind of atom is in its class."""

from __future__ import annotations

from symlife.prover.kinds import Differential
from symlife.prover.polynomials.forms import Atom, Form
from symlife.prover.scope import Scope


def derivative(form: Form, variable: Atom, scope: Scope) -> Form:
    """The derivative along a range. Raises `Stuck` if the form may jump there."""
    return Differential(variable, scope)(form)


def at_a_point(form: Form, variable: Atom, scope: Scope) -> Form:
    """The derivative wherever one smooth formula holds."""
    return Differential(variable, scope, at_a_point=True)(form)
