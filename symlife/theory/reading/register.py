"""The register of symbols. Each family's file fills it through `defines` and `operator`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import fields
from typing import Any, TypeVar

from symlife.notation.tree import Function, Symbol
from symlife.records import record
from symlife.terms import Term
from symlife.theory.reading.memory import remembered

# The one takes a symbol's `Scripts`, and the other a `Reader`. Both of those look things up here.
Meaning = Callable[[Any], Term]
Operator = Callable[[Any, Function], Term]
M = TypeVar("M", bound=Meaning)
F = TypeVar("F", bound=Operator)

_SLOTS = [slot.name for slot in fields(Symbol) if slot.name not in ("span", "name", "accent")]


@remembered
def filled_slots(symbol: Symbol) -> frozenset[str]:
    return frozenset([slot for slot in _SLOTS if getattr(symbol, slot)])


@record
class SymbolMeaning:
    """One shape of symbol. One with any more scripts is not this symbol, so nothing is ignored."""

    accents: tuple[str, ...]
    needs: frozenset[str]
    allows: frozenset[str]
    words: str
    meaning: Meaning
    family: str

    def fits(self, symbol: Symbol) -> bool:
        if len(symbol.args) > (1 if symbol.name in ("alpha", "beta") else 2) and not symbol.sub:
            return False
        return symbol.accent in self.accents and self.needs <= filled_slots(symbol) <= self.allows


ENTRIES: dict[str, list[SymbolMeaning]] = {}
OPERATORS: dict[str, Operator] = {}


def defines(
    names: str, words: str, *, needs: str = "sub", may: str = "", accents: tuple[str, ...] = ("",)
) -> Callable[[M], M]:
    """Give a meaning to the symbols `names` that have the scripts `needs`, and perhaps those of `may`."""

    def register(meaning: M) -> M:
        required = frozenset(needs.split())
        family = meaning.__module__.rpartition(".")[2]
        for name in names.split():
            entry = SymbolMeaning(
                accents, required, required | {"rate", *may.split()}, words, meaning, family
            )
            ENTRIES.setdefault(name, []).append(entry)
        return meaning

    return register


def operator(names: str) -> Callable[[F], F]:
    """Give a meaning to functions of random variables, such as Pr and Var."""

    def register(meaning: F) -> F:
        OPERATORS.update(dict.fromkeys(names.split(), meaning))
        return meaning

    return register


@remembered
def entry_for(symbol: Symbol) -> SymbolMeaning | None:
    return next((entry for entry in ENTRIES.get(symbol.name, ()) if entry.fits(symbol)), None)


def is_actuarial(symbol: Symbol) -> bool:
    return entry_for(symbol) is not None
