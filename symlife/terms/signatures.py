"""What is assumed of an unknown function, stated once and as plain data."""

from __future__ import annotations

from symlife.records import record
from symlife.terms import Condition, Term, Var

SMOOTH = "smooth"
CONTINUOUS = "continuous"  # and piecewise smooth, so that its derivative may jump
PIECEWISE = "piecewise smooth"  # at a jump it is taken from the right


@record
class Axiom:
    name: str  # in words, for the report
    condition: Condition  # it holds for all values of the parameters


@record
class Signature:
    """Every term and condition here is written in the parameters, and refers to functions by name."""

    name: str
    parameters: tuple[Var, ...]
    derivatives: tuple[Term | None, ...] = ()  # in each parameter; None where nothing is known of it
    values: tuple[tuple[Condition, Term], ...] = ()  # at special arguments, ∞ among them
    sign: str = ""  # ">", ">=", "<" or "<=", against 0
    trends: tuple[int, ...] = ()  # in each parameter: 1 if it never falls, −1 if it never rises, else 0
    regularity: str = SMOOTH
    axioms: tuple[Axiom, ...] = ()
    given: str = ""  # the text that its values came from
