"""The symbols that a contract gives a meaning to, and their other spellings."""

from __future__ import annotations

from dataclasses import replace

from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.theory.reading.register import filled_slots
from symlife.theory.reading.survey import symbols

WORDS = {
    ("P", ""): "the net premium, as an amount a year",
    ("G", ""): "the gross premium, as an amount a year",
    ("P", "e"): "the expense loading, G − P",
    ("P", "FPT"): "the net premium after the first year, by full preliminary term",
    ("V", ""): "the net premium policy value at time {}",
    ("V", "g"): "the gross premium policy value at time {}",
    ("V", "e"): "the expense policy value at time {}",
    ("V", "FPT"): "the full preliminary term policy value at time {}",
    ("L", ""): "the net future loss at time {}",
    ("L", "g"): "the gross future loss at time {}",
}
_LABELS = {"": "", "n": "", "net": "", "g": "g", "gross": "g", "e": "e", "fpt": "FPT"}


def standard(symbol: Symbol) -> Symbol | None:
    """The symbol as P, G, ₜV or Lₜ with a label of `WORDS`. None if it is no symbol of a contract."""
    label, slots = _LABELS.get(symbol.label.lower()), filled_slots(symbol) - {"label"}
    if symbol.name not in ("P", "G", "V", "L") or label is None or symbol.accent not in ("", "bar"):
        return None
    if symbol.name in "PG":
        found = Symbol("G") if label == "g" else Symbol(symbol.name, label=label)
        return replace(found, span=symbol.span) if not slots and (found.name, found.label) in WORDS else None
    time = symbol.left or symbol.sub or (symbol.args[0] if len(symbol.args) == 1 else None)
    if symbol.name == "L" and not slots:
        time = build.ZERO
    if time is None or len(slots) > 1 or (symbol.name, label) not in WORDS:
        return None
    if symbol.name == "V":
        return Symbol("V", left=time, label=label, span=symbol.span)
    return Symbol("L", time, label=label, span=symbol.span)


def respelt(node: Node) -> Node:
    """The formula with each symbol of a contract in its standard spelling."""
    if isinstance(node, Symbol) and (found := standard(node)):
        return replace(found, rate=node.rate)
    return tree.map_children(node, respelt)


def contract_symbols(node: Node) -> list[Symbol]:
    return [found for symbol in symbols(node) if (found := standard(symbol))]
