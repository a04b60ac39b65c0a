"""What `derive` returns."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from symlife import terms
from symlife.checking.inputs import read
from symlife.derivation import curves
from symlife.derivation.lecture import Lecture
from symlife.derivation.model import LifetimeModel
from symlife.derivation.validity import Validity
from symlife.errors import SymlifeError
from symlife.notation import to_latex, to_text
from symlife.notation.tree import Node, Symbol
from symlife.refuter.enclosure import approximate, decimal, holds
from symlife.render.page import Page
from symlife.render.plots import Panel
from symlife.render.result import Result
from symlife.render.terminal import prose

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from symlife.tables import LifeTable


def _named(template: str, meaning: str) -> Any:
    def value(self: Derivation) -> Any:
        return self._value(self._model.symbol(template))

    return property(value, doc=meaning)


class Derivation(Result):
    r"""A model's validity, and its quantities as SymPy expressions, each worked out when first asked for.

    Any other quantity is `model[r"\bar{A}_x"]`. One that is not determined, or not found in time, is None,
    and `notes` says what stopped it. An invalid model has none, and raises `SymlifeError`.
    """

    def __init__(self, model: LifetimeModel) -> None:
        self._model = model

    @property
    def validity(self) -> Validity:
        return self._model.validity

    survival = _named("{}_tp_x", "S_x(t), the probability of surviving t years.")
    distribution = _named("{}_tq_x", "F_x(t), the probability of dying within t years.")
    density = _named("f_x(t)", "f_x(t), the density of the future lifetime.")
    force = _named(r"\mu_x", "The force of mortality at the age.")
    mean = _named(r"\mathring{e}_x", "The complete expectation of life.")
    second_moment = _named("E[T_x^2]", "The mean of the square of the future lifetime.")
    variance = _named("Var(T_x)", "The variance of the future lifetime.")
    standard_deviation = _named("SD(T_x)", "The standard deviation of the future lifetime.")
    median = _named("median(T_x)", "The median future lifetime.")
    mode = _named("mode(T_x)", "The future lifetime at which the density is highest.")
    curtate_mean = _named("e_x", "The curtate expectation of life.")
    curtate_variance = _named("Var(K_x)", "The variance of the curtate future lifetime.")

    def __getitem__(self, quantity: str) -> Any:
        return self._value(self._model.at_the_age(read(quantity)[1]))

    def _value(self, find: Node) -> Any:
        if quantity := self._model.quantity(find):
            with self._model.attempt():
                return quantity.in_sympy(self._model.symbols)
        return None

    @cached_property
    def symbols(self) -> dict[str, Any]:
        """The SymPy symbols of its results by name: the age, the duration and the constants of the law."""
        from symlife.derivation.symbolic import to_sympy

        model = self._model
        names = model.parameters - {value.letter for value in model.basis.setting.values}
        own = (to_text(node) for node in (model.age, model.symbol("t")) if isinstance(node, Symbol))
        return {name: to_sympy(terms.Var(name), model.symbols) for name in (*own, *sorted(names))}

    def function(self, quantity: str) -> Callable[..., float]:
        """Return a quantity as a function of numbers for its letters, as in `function("e_x")(x=40, B=1e-5)`.

        It evaluates special functions, sums and integrals, which `lambdify` may not. Where the quantity
        is undefined, or the numbers are outside the ranges of the model, it gives nan.
        """
        model = self._model
        find = model.at_the_age(read(quantity)[1])
        if not (found := model.quantity(find)):
            raise SymlifeError(f"{quantity} was {model.stops.get(find, 'not found from these givens')}")
        names = {str(model.symbols.get(name, name)): name for name in sorted(terms.letters(found.term))}
        ranges = (*found.required, *(fact.condition for fact in found.setting.ranges))

        def value(**numbers: float) -> float:
            if missing := [name for name in names if name not in numbers]:
                raise SymlifeError(f"{quantity} needs a number for {', '.join(missing)}")
            try:
                values = {names.get(name, name): Fraction(str(number)) for name, number in numbers.items()}
            except ValueError:
                return math.nan
            with model.attempt():
                tests = (test for test in ranges if terms.letters(test) <= values.keys())
                is_outside = any(holds(test, values=values) is False for test in tests)
                result = None if is_outside else approximate(found.term, values=values, digits=17)
                return math.nan if result is None else float(result)
            raise SymlifeError(f"{quantity} was {model.mishaps[-1]}")

        return value

    @property
    def notes(self) -> tuple[str, ...]:
        """Why each quantity that came out as None was stopped, if it was."""
        return tuple(f"{to_text(find)} was {why}." for find, why in self._model.stops.items())

    def _panels(self) -> list[Panel]:
        return curves.panels(self._model.at_first_age())

    def plot(self) -> Figure:
        """Survival, force and density, or how the causes of decrement share out the lives."""
        return curves.plot(self._model.at_first_age())

    def table(self, first: int = 0, last: int | None = None) -> LifeTable:
        """The life table of the model, from 100,000 lives at the first age."""
        return curves.table(self._model, first, last)

    @cached_property
    def _lecture(self) -> Lecture:
        return Lecture(self._model)

    def _page(self) -> Page:
        return self._lecture.page

    def to_dict(self) -> dict[str, Any]:
        return {
            "givens": [given.text for given in self._model.givens],
            "validity": self.validity.to_dict(),
            "quantities": [
                {
                    "find": to_latex(quantity.find),
                    "latex": to_latex(quantity.node),
                    "text": to_text(quantity.node),
                    "decimal": None
                    if quantity.number is None
                    else decimal(quantity.number, 20).replace("∞", "oo"),
                    "closed": quantity.closed,
                    "conditions": [to_latex(node) for node in (*ranges, *quantity.conditions)],
                    "notes": [prose(note) for note in quantity.notes],
                }
                for quantity, ranges in self._lecture.results()
            ],
            "notes": list(self.notes),
        }

    def __repr__(self) -> str:
        return f"<Derivation of {'; '.join(to_text(given.node) for given in self._model.givens)}>"
