"""The name of the law that a model states, in whatever letters, and values at which to draw it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from symlife.notation import build, parse, tree
from symlife.notation.tree import Node, Symbol
from symlife.theory.givens.statements import Given, Kind
from symlife.theory.models.named_laws import LAWS, NamedLaw

_PHRASES = {
    "constant force": "a constant force of mortality",
    "linear force": "a linear force of mortality",
    "gamma distribution": "the gamma distribution",
    "second Makeham": "Makeham's second law",
    "Perks": "Perks's law",
    **{name: f"{name}'s law" for name in ("De Moivre", "Gompertz", "Makeham", "Beard", "Siler", "Thiele")},
}
# Values that give curves of about the shape of human mortality.
_TYPICAL = {
    "constant force": r"\mu = 0.02",
    "De Moivre": r"\omega = 100",
    "generalised De Moivre": r"\omega = 110, \alpha = 0.5",
    "Gompertz": "B = 0.00005, c = 1.1",
    "Makeham": "A = 0.0007, B = 0.00005, c = 1.1",
    "second Makeham": "A = 0.0005, H = 0.00001, B = 0.00005, c = 1.1",
    "linear force": "a = 0.001, b = 0.0004",
    "Weibull": "a = 0.000000002, b = 4",
    "Lomax": r"\theta = 100, \alpha = 3",
    "log-logistic": r"\theta = 70, \beta = 6",
    "gamma distribution": r"\lambda = 0.1, \alpha = 7",
    "Erlang": r"\lambda = 0.03",
    "lognormal": r"\theta = 4.2, \sigma = 0.25",
    "gamma-Gompertz": r"a = 0.00005, b = 0.1, \gamma = 0.2",
    "Perks": "A = 0.0007, B = 0.00005, c = 1.1, D = 0.00005",
    "Beard": "B = 0.00005, b = 0.1, C = 0.00005",
    "Kannisto": "a = 0.00005, b = 0.1",
    "Siler": "a_1 = 0.02, b_1 = 0.8, a_2 = 0.0007, a_3 = 0.00005, b_3 = 0.1",
}
_VARIABLES = (Symbol("x"), Symbol("t"))
_MOST_REORDERED = 4

Binding = dict[Node, Node]


class Recognised(NamedTuple):
    law: NamedLaw
    letters: Binding | None  # what stands for each of its constants, where it was not given by name

    @property
    def phrase(self) -> str:
        return _PHRASES.get(self.law.name, f"the {self.law.name} law")

    def typical_values(self) -> list[tuple[Node, Node]]:
        """Return a value for each constant that is a letter."""
        stated = tree.walk(parse(_TYPICAL[self.law.name])) if self.law.name in _TYPICAL else ()
        pairs = (part.sides for part in stated if isinstance(part, tree.Chain))
        own = ((self.letters.get(name, name) if self.letters else name, value) for name, value in pairs)
        return [(name, value) for name, value in own if isinstance(name, Symbol)]


def recognised(givens: Sequence[Given]) -> Recognised | None:
    for given in givens:
        words = {part.words.casefold() for part in tree.walk(given.node) if isinstance(part, tree.Assumption)}
        for law in LAWS:
            if words & {name.casefold() for name in (law.name, *law.aliases)}:
                return Recognised(law, None)
    stated = [_equation(given.node) for given in givens if given.kind == Kind.LAW]
    for law in LAWS if len(stated) == 1 else ():
        if stated[0] and (pattern := _equation(parse(law.givens[0]))) and pattern[0] == stated[0][0]:
            for letters in _matches(pattern[1], stated[0][1], {}):
                return Recognised(law, letters)
    return None


def _equation(statement: Node) -> tuple[str, Node] | None:
    """Return the name of the function that it states, and the formula, in x."""
    match statement.parts[0] if isinstance(statement, tree.All) else statement:
        case tree.Chain((Symbol(name, sub, upper=None, label="", args=args), formula)):
            variable = args[0] if args and sub in (None, build.ZERO) else sub
            if variable in _VARIABLES:
                return name, build.substitute(formula, {variable: _VARIABLES[0]})
    return None


def _matches(pattern: Node, node: Node, known: Binding) -> Iterator[Binding]:
    """A constant of the pattern stands for any formula that is free of the age."""
    if isinstance(pattern, Symbol) and pattern not in (_VARIABLES[0], Symbol("e")):
        if not build.mentions(node, _VARIABLES[0]) and known.get(pattern, node) == node:
            yield {**known, pattern: node}
        return
    own, others = list(tree.children(pattern)), list(tree.children(node))
    if not own or type(pattern) is not type(node) or len(own) != len(others):
        yield from [known] * (pattern == node)
        return
    if getattr(pattern, "name", "") != getattr(node, "name", ""):
        return
    commutes = isinstance(node, tree.Plus | tree.Times) and len(others) <= _MOST_REORDERED
    for order in permutations(others) if commutes else [tuple(others)]:
        found = [known]
        for part, other in zip(own, order, strict=True):
            found = [more for binding in found for more in _matches(part, other, binding)]
        yield from found
