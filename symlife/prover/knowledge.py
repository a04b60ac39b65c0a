"""The pieces of what a scope knows, and the record of what a proof relied on."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from symlife.prover.polynomials.forms import Atom, Form
from symlife.prover.polynomials.sign_sets import Signs
from symlife.terms import Condition, Term


class Effort(IntEnum):
    """How far the search for an argument goes."""

    PLAIN = 0  # the normal form, signs and linear bounds
    SHORT = 1  # and one derivative or induction
    LONG = 2  # and z3


class Curve(NamedTuple):
    """A `Life` whose age at selection and cause are in normal form."""

    name: str = ""
    selected: Form | None = None
    cause: Form | None = None

    @property
    def total(self) -> Curve:
        return self._replace(cause=None)


class Reason(str):
    """A rule of inference in words. Its `terms` fill the holes of `name` for a fuller account."""

    name: str
    terms: tuple[Term, ...]

    def __new__(cls, words: str, name: str = "", terms: tuple[Term, ...] = ()) -> Reason:
        reason = super().__new__(cls, words)
        reason.name, reason.terms = name or words, terms
        return reason


class Shape(NamedTuple):
    """A premise that a function, or a derivative of it, has one of the signs wherever `within` holds."""

    variable: str
    shift: Form  # the function's argument less the variable
    within: Condition
    allowed: Signs
    givens: frozenset[str]


class Rule(NamedTuple):
    value: Form
    givens: frozenset[str]


class ForceLaw(NamedTuple):
    """μ is `rate`, a form in `age`, from `lower` up to but not at `upper`."""

    age: Atom
    lower: Form
    upper: Form
    rate: Form
    givens: frozenset[str]
    lives: Form | None = None  # ℓ itself, where the premise gave that


class Floor(NamedTuple):
    """Far out, ℓ is at least a constant times `least`, a form in `age`."""

    age: Atom
    least: Form


class ForceBound(NamedTuple):
    """μ − `law.rate` has one of the `allowed` signs, over the range of the law."""

    curve: Curve
    law: ForceLaw
    allowed: Signs


@dataclass
class Record:
    conditions: dict[Form, Signs] = field(default_factory=dict)
    givens: set[str] = field(default_factory=set)
    methods: list[str] = field(default_factory=list)
    assumptions: set[str] = field(default_factory=set)
    axioms: set[str] = field(default_factory=set)
    tails: list[tuple[Form, Atom]] = field(default_factory=list)  # taken to have a finite integral to ∞
    integrated: set[Atom] = field(default_factory=set)  # variables whose integral the claim mentions
    living: list[Form] = field(default_factory=list)  # ℓ at the ages where μ was taken
    numbers: dict[Term, Form] = field(default_factory=dict)  # the sums and integrals that came to a number
    continuous: bool = False  # whether it rests on lives not dying all at once
    smooth: bool = False  # whether it took a function not to jump at the point of a limit
    vacuous: bool = False  # whether this case lies outside the range of a claim for all t
    anchors: dict[tuple[Form, Form], list[Form]] = field(default_factory=dict)  # where each sum is cut

    def absorb(self, other: Record) -> None:
        """Take on what an argument inside this one relied on."""
        self.givens |= other.givens
        self.assumptions |= other.assumptions
        self.axioms |= other.axioms
        self.tails += other.tails
        self.continuous |= other.continuous
