"""Letters for the arguments of special functions, so that Makeham's mean reads zᵃeᶻΓ(−a, z)/ln c."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from symlife import terms
from symlife.derivation.quantity import Quantity
from symlife.derivation.working import Name
from symlife.explaining.ordering import AGES, TIMES, cost
from symlife.explaining.symbols import in_symbols
from symlife.explaining.textbook import tidied
from symlife.explaining.textbook_form import written
from symlife.notation import build, to_latex, tree
from symlife.notation.tree import Node, Symbol
from symlife.prover.toolkit import Form, Scope, Split, Stuck, Undefined, normalise, primitive_part
from symlife.terms import Term, compare

_ELEMENTARY = ("exp", "log", "floor", "sin", "cos", "atan")
_SHORTEST_NAMED = 3  # by `cost`
_CHOICES = {"argument": "zw", "parameter": "agh"}


class Names:
    def __init__(self, taken: set[str]) -> None:
        self.known: list[Name] = []
        self._spare = {
            role: [name for name in choices if name not in taken][:1] for role, choices in _CHOICES.items()
        }

    def shortened(self, node: Node) -> Node:
        return build.substitute(node, {name.meaning: name.letter for name in self.known})

    def applied(self, quantity: Quantity) -> Quantity:
        """In the names so far, and in new ones where they make it shorter."""
        if quantity.exact and quantity.closed and not isinstance(quantity.term, terms.Cases):
            with suppress(Split, Stuck, Undefined):
                for role, form in _candidates(quantity):
                    if self._spare[role]:
                        self._introduce(role, form, quantity)
        return _rewritten(quantity, self.known)

    def _introduce(self, role: str, form: Form, quantity: Quantity) -> None:
        scope, letter = quantity.lines.scope, self._spare[role][0]
        meaning, variable = written(form, scope), terms.Var(letter)
        if cost(meaning) < _SHORTEST_NAMED or TIMES & terms.letters(meaning):
            return
        plain = Name(Symbol(letter), in_symbols(meaning, quantity.basis))
        replacing = plain._replace(conditions=(compare(variable, ">", 0), compare(variable, "=", meaning)))
        options = [plain, replacing] if _is_positive_from_birth(meaning, scope) else [plain]
        nodes = {name: _node(quantity, [*self.known, name]) for name in options}
        if useful := [name for name, node in nodes.items() if list(tree.walk(node)).count(name.letter) > 1]:
            self.known.append(min(useful, key=lambda name: len(to_latex(nodes[name]))))
            self._spare[role].clear()


def _is_positive_from_birth(value: Term, scope: Scope) -> bool:
    with suppress(Split, Stuck, Undefined):
        return scope.positive(
            normalise(terms.substitute(value, dict.fromkeys(AGES, terms.ZERO)), scope.case())
        )
    return False


def _node(quantity: Quantity, names: list[Name]) -> Node:
    return build.substitute(_rewritten(quantity, names).node, {name.meaning: name.letter for name in names})


def _rewritten(quantity: Quantity, names: list[Name]) -> Quantity:
    if not names:
        return quantity
    if not (quantity.exact and quantity.closed and _special_calls(quantity.term)):
        return replace(quantity, names=tuple(name._replace(conditions=()) for name in names))
    named = replace(quantity, names=tuple(names))
    if quantity.moments:
        return replace(named, moments=tuple(_rewritten(part, names) for part in quantity.moments))
    replaces = any(name.conditions for name in names)
    return replace(named, term=tidied(quantity.term, named.lines.scope)) if replaces else named


def _special_calls(value: Term) -> list[terms.Call]:
    return [
        part for part in terms.walk(value) if isinstance(part, terms.Call) and part.name not in _ELEMENTARY
    ]


def _candidates(quantity: Quantity) -> Iterator[tuple[str, Form]]:
    """The arguments and then the parameters, the shortest first, without signs and added numbers."""
    scope, calls = quantity.lines.scope.unchecked(), _special_calls(quantity.term)
    for argument in sorted({call.args[-1]: None for call in calls}, key=cost):
        form = normalise(argument, scope)
        yield "argument", -form if scope.positive(-form) else form
    for parameter in sorted({part: None for call in calls for part in call.args[:-1]}, key=cost):
        if (
            len((form := normalise(parameter, scope)).free) > 1
            and len((form := form - form.offset).terms) == 1
        ):
            yield "parameter", primitive_part(form)[1]
