"""What `derive` returns."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from symlife.checking.inputs import read
from symlife.derivation import curves
from symlife.derivation.lecture import Lecture
from symlife.derivation.model import Model
from symlife.derivation.validity import Validity, plain
from symlife.notation import to_latex, to_text
from symlife.notation.tree import Node
from symlife.refuter.enclosure import decimal
from symlife.render.page import Page
from symlife.render.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from symlife.tables import LifeTable


def _named(template: str, meaning: str) -> Any:
    def value(self: Derivation) -> Any:
        return self._value(self._model.symbol(template))

    return property(value, doc=meaning)


class Derivation(Result):
    r"""A model's validity, and its quantities as SymPy expressions, each worked out when first asked for.

    Any other quantity is `model[r"\bar{A}_x"]`. One that is not determined, or not found in time, is None.
    An invalid model has none, and raises `SymlifeError`.
    """

    def __init__(self, model: Model) -> None:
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
                    "notes": [plain(note) for note in quantity.notes],
                }
                for quantity, ranges in self._lecture.results()
            ],
        }

    def __repr__(self) -> str:
        return f"<Derivation of {'; '.join(to_text(given.node) for given in self._model.givens)}>"
