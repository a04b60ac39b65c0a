"""The user's own symbols: those that a given defines by a formula, and those that nobody defines."""

from __future__ import annotations

from dataclasses import replace

from symlife import terms
from symlife.errors import Meaningless
from symlife.notation import to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.terms import ONE, ZERO, Num, Term, Var
from symlife.theory.reading.algebra import linear, tidy
from symlife.theory.reading.context import Abbreviation
from symlife.theory.reading.letters import AGES, DURATIONS
from symlife.theory.reading.reader import Reader
from symlife.theory.reading.register import ENTRIES, filled_slots
from symlife.theory.reading.survey import (
    abbreviation_key,
    free_letters,
    is_bare,
    letter_name,
    scripts_of,
    shape,
)
from symlife.theory.spelling import function_name

_LONGEST_RECURSION = 30
_STATUSES = (
    tree.Joint,
    tree.Last,
    tree.Angle,
    tree.Select,
    tree.Ranked,
    tree.Labelled,
    tree.Reversion,
    tree.Items,
    tree.Words,
)


def as_given(reader: Reader, symbol: Symbol) -> Term | None:
    """What the symbol is as a bound letter, a constant of a law or a name, if it is any of these."""
    context = reader.context
    if not (is_bare(symbol) or symbol.args or reader.bound or context.abbreviations or context.parameters):
        return None
    name = letter_name(symbol)
    if name in reader.bound:
        return reader.bound[name]
    if is_bare(symbol) and name in context.aliases:
        return context.aliases[name]
    if _is_a_product(symbol, reader):
        return reader.term(tree.Times((replace(symbol, args=()), *symbol.args)))
    named = context.names.get(name)
    if named and not named.depends.isdisjoint(reader.bound) and name not in reader.expanding:
        return replace(reader, expanding=reader.expanding | {name}).term(named.formula)
    if name in context.parameters and not free_letters(symbol) & reader.bound.keys():
        return Var(name)
    for key in (name, abbreviation_key(symbol)):
        if short := context.abbreviations.get(key):
            return _spelled_out(reader, symbol, key, short)
    if (
        is_bare(symbol)
        and (short := context.abbreviations.get(f"{name}()"))
        and _is_its_own_value(short, reader)
    ):
        return reader.term(replace(symbol, args=short.indices))  # beside H(t), a bare H is H(t)
    return None


def _is_a_product(symbol: Symbol, reader: Reader) -> bool:
    """Beside α = 0.5, α(2) is a product. But μ(x), v(t) and i(12) are meant as functions."""
    context = reader.context
    is_fixed = symbol.name in context.letters.numbers and symbol.name not in ("mu", "i", "d", "v")
    is_plain = len(symbol.args) == 1 and is_bare(replace(symbol, args=()))
    return is_fixed and is_plain and abbreviation_key(symbol) not in context.abbreviations


def _is_its_own_value(short: Abbreviation, reader: Reader) -> bool:
    return all(map(is_bare, short.indices)) and not reader.expanding


def _spelled_out(reader: Reader, symbol: Symbol, key: str, short: Abbreviation) -> Term:
    values = symbol.args or ((symbol.sub,) if symbol.sub and short.indices else ())
    if short.starts and not symbol.primes and isinstance(place := tidy(reader.term(values[0])), Num):
        starts = {reader.term(index): value for index, value in short.starts}
        if place in starts:
            return reader.term(starts[place])
        if any(
            isinstance(start, Num) and 0 < place.value - start.value <= _LONGEST_RECURSION for start in starts
        ):
            key = f"{key}{place.value}"
    if key in reader.expanding:
        raise Meaningless(f"{to_text(symbol)} is defined in terms of itself", span=symbol.span)
    inner = replace(reader, expanding=reader.expanding | {key})
    if len(values) != len(short.indices) or (symbol.primes and len(values) != 1):
        raise Meaningless(f"{to_text(symbol)} has not as many arguments as its definition", span=symbol.span)
    if symbol.primes and values:
        t = terms.fresh("t")
        lower = replace(symbol, primes=symbol.primes - 1, args=(Symbol(t.name),))
        return terms.Derivative(t, reader.term(values[0]), reader.binding(t.name, t).term(lower))
    for index, at in zip(short.indices, values, strict=True):
        (name,) = free_letters(index)
        line = linear(reader.binding(name, Var(name)).term(index), name)
        if line is None or line[0] != ONE:
            message = f"{to_text(symbol)} is defined at {to_text(index)}, and not at a letter plus a number"
            raise Meaningless(message, span=symbol.span, hint="define it for k or for k + 1")
        inner = inner.binding(name, tidy(reader.term(at) - line[1]) if line[1] != ZERO else reader.term(at))
    value = inner.term(short.formula)
    if short.has_gaps and isinstance(value, terms.Cases):  # outside its ranges it is unknown
        unknown = terms.Apply(function_name(symbol), tuple(map(reader.term, values)))
        return terms.Cases((*value.branches, (terms.TRUE, unknown)))
    return value


def as_an_unknown(reader: Reader, symbol: Symbol) -> Term:
    """A letter of its own, or a function of its scripts or arguments."""
    slots, context = filled_slots(symbol), reader.context
    if not slots and not symbol.accent:
        return Var(symbol.name)
    named = context.names.get(symbol.name)
    if named and (slots == {"primes"} or symbol.accent == "dot") and named.depends & (AGES | DURATIONS):
        hint = f"write \\frac{{d{symbol.name}}}{{d{min(named.depends & (AGES | DURATIONS))}}}"
        raise Meaningless(
            f"{to_text(symbol)} could be a derivative or another letter", span=symbol.span, hint=hint
        )
    scripts = scripts_of(symbol)
    if shape(symbol) in context.functions and (name := function_name(symbol)):
        is_plain = not any(isinstance(part, _STATUSES) for script in scripts for part in tree.walk(script))
        if is_plain and not (symbol.args and symbol.primes and scripts[1:]):
            orders = (symbol.primes,) if symbol.args and symbol.primes else ()
            return terms.Apply(name, tuple(map(reader.term, scripts)), orders)
    has_a_meaning = bool(slots) and symbol.name in ENTRIES
    if (has_a_meaning or slots - {"sub", "label", "primes"}) and (not context.opaque or symbol.name in "oO"):
        hint = "docs/symbols.md lists the symbols; a given can define one of your own"
        raise Meaningless(f"{to_text(symbol)} has no definition", span=symbol.span, hint=hint)
    if indices := free_letters(symbol).intersection(reader.bound):
        index = tidy(reader.term(symbol.sub)) if symbol.sub and slots == {"sub"} else None
        if not isinstance(index, Num) or index.value < 0:
            message = f"{to_text(symbol)} varies with {min(indices)}, and no given says how"
            raise Meaningless(message, span=symbol.span, hint="state its formula as a given")
        symbol = replace(symbol, sub=tree.Number(index.value))
    return Var(letter_name(symbol))


def with_their_arguments(reader: Reader, product: tree.Times) -> list[Node]:
    """The factors, where the h(3) of a function h is one. By its look alone it is a product."""
    context, factors = reader.context, list(product.factors)
    for place in reversed(product.before_brackets):
        head, inside = factors[place : place + 2]
        if not isinstance(head, Symbol) or letter_name(head) in reader.bound:
            continue
        if is_bare(head, "o", "O") and head.name not in context.letters.numbers:
            hint = "write it as a term o(h) of an equation"
            raise Meaningless("a remainder has no value of its own", span=head.span, hint=hint)
        base = inside
        while isinstance(base, tree.Power) and base.span[0] == head.span[1]:
            base = base.base
        call = replace(head, args=(base,))
        if abbreviation_key(call) in context.abbreviations or shape(call) in context.functions:
            factors[place : place + 2] = [_with_base(inside, base, call)]
    return factors


def _with_base(power: Node, old: Node, new: Node) -> Node:
    if power is old or not isinstance(power, tree.Power):
        return new
    return replace(power, base=_with_base(power.base, old, new))
