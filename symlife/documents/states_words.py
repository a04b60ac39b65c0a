"""What the words and the symbols of a text have said so far of its multi-state model."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.patterns import regex
from symlife.records import record
from symlife.theory.models.states.labels import ANY_EXIT, ANY_STATE, Pair, labelled, pair_of
from symlife.theory.reading.survey import parts_of

_DEAD = r"dead|deaths?|deceased|died|lapsed?|withdrawn|surrendered|décédé"
_LIVING = r"(?:un)?healthy|alive|active|able|well|sick|ill|disabled|impaired|infected|invalid|(?:un)?employed"
_NAME = r"\$?(?-i:(\d|[A-Z]))\$?"
_ROLE = rf"({_DEAD}|{_LIVING})"
_ROLE_FIRST = regex(rf"\b{_ROLE} (?:state )?\((?:state )?{_NAME}\)", re.IGNORECASE)
_NAME_FIRST = regex(
    rf"(?:\bstate {_NAME} ?(?:[(:=–—-]|is|for)? ?|(?<![\w.]){_NAME} ?[(:=] ?)"
    rf"(?:the |being )?[\"'`“]*{_ROLE}\b",
    re.IGNORECASE,
)
_NO_RECOVERY = regex(
    r"\b(?:no|without|not|never|cannot|can't|neither)(?: \w+){0,3} (?:recover|return|re-?ent)"
    r"|recover(?:y|ies) (?:is|are) (?:not|impossible)|permanent(?:ly)?[- ]disab|irreversible",
    re.IGNORECASE,
)
_RECOVERY = regex(r"recover|temporar(?:y|ily) disab|disability[- ]income|sickness[-– ]+death", re.IGNORECASE)
_THREE = {"0": False, "1": False, "2": True}
_MODELS = (  # each with whether its states are dead
    (regex(r"alive[-– ]+dead model", re.IGNORECASE), {"0": False, "1": True}),
    (regex(r"accidental death model", re.IGNORECASE), {"0": False, "1": True, "2": True}),
    (
        regex(
            r"permanent[- ]disability model|disability[- ]income(?: insurance)? model|sickness[-– ]+death"
            r"|illness[-– ]+death|healthy[-–, ]+(?:sick|ill|disabled)[-–, ]+(?:and )?dead",
            re.IGNORECASE,
        ),
        _THREE,
    ),
)
_STANDARD = regex(r"standard sickness[-– ]+death", re.IGNORECASE)
_ARROW = regex(
    rf"(?<![\w.]){_NAME} ?(?:→|->|\\to|\\rightarrow) ?{_NAME}(?![\w.]\w)|from state {_NAME} to state {_NAME}",
    re.IGNORECASE,
)
_LISTS_THEM = regex(r"(?:only|possible|allowed|permitted|the) transitions\b(?! intensit)", re.IGNORECASE)


@record
class Outline:
    roles: tuple[tuple[str, bool], ...] = ()  # each state that the words describe, with whether it is dead
    recovers: bool | None = None
    listed: frozenset[Pair] = frozenset()  # in a sentence that says what the transitions are
    rates: frozenset[Pair] = frozenset()  # those whose intensities have been written
    others: frozenset[Pair] = frozenset()  # the pairs of all other symbols
    matrices: tuple[tree.Chain, ...] = ()
    is_standard: bool = False  # the Standard Sickness-Death Model
    is_inherited: bool = False  # it was said outside this example

    def hearing(self, prose: str, formulas: Sequence[Node] = ()) -> Outline:
        """A model that is named or described anew replaces the one before."""
        named = next((roles for pattern, roles in _MODELS if pattern.search(prose)), {})
        roles = dict(_roles(prose)) or named
        recovers = False if _NO_RECOVERY.search(prose) else True if _RECOVERY.search(prose) else None
        if (
            recovers is False
            and _RECOVERY.search(_NO_RECOVERY.sub("", prose))
            and re.search(r"\bwith recovery", prose)
        ):
            return Outline()  # it sets two models side by side
        is_new = any(dict(self.roles).get(name, dead) != dead for name, dead in roles.items())
        is_new |= (bool(named) and roles.keys() != dict(self.roles).keys()) or {recovers, self.recovers} == {
            True,
            False,
        }
        before = self
        if is_new and (self.roles or self.recovers is not None):
            before = Outline(() if roles else self.roles, is_inherited=self.is_inherited)
        arrows = {(a or c, b or d) for a, b, c, d in _ARROW.findall(prose) if (a or c) != (b or d)}
        rates, others = pairs_in(formulas, [*roles, *dict(before.roles)])
        return Outline(
            tuple({**dict(before.roles), **roles}.items()),
            before.recovers if recovers is None else recovers,
            frozenset(arrows) if len(arrows) > 1 and _LISTS_THEM.search(prose) else before.listed,
            before.rates | rates,
            before.others | others | arrows,
            (
                *before.matrices,
                *(one for one in formulas if isinstance(one, tree.Chain) and _is_a_matrix(one)),
            ),
            before.is_standard or bool(_STANDARD.search(prose)),
            before.is_inherited and not (roles or recovers is not None),
        )

    def for_an_example(self) -> Outline:
        """An example may have a model of its own, which its words need not name."""
        return (
            replace(self, rates=frozenset(), others=frozenset(), matrices=(), is_inherited=True)
            if self != Outline()
            else self
        )


def _is_a_matrix(formula: tree.Chain) -> bool:
    """Whether it names a square matrix, in whose entries there is no symbol of a state."""
    name, matrix = formula.sides[0], formula.sides[-1]
    is_square = isinstance(matrix, tree.Matrix) and {len(line.items) for line in matrix.lines} == {
        len(matrix.lines)
    }
    return (
        is_square
        and len(formula.sides) == 2
        and isinstance(name, Symbol)
        and not any(map(pair_of, parts_of(matrix)))
    )


def _roles(prose: str) -> Iterator[tuple[str, bool]]:
    found = [(name, role) for role, name in _ROLE_FIRST.findall(prose)]
    found += [] if found else [(first or second, role) for first, second, role in _NAME_FIRST.findall(prose)]
    return ((name, bool(re.fullmatch(_DEAD, role, re.IGNORECASE))) for name, role in found)


def pairs_in(formulas: Iterable[Node], named: Iterable[str] = ()) -> tuple[frozenset[Pair], frozenset[Pair]]:
    """The pairs of named states in intensities, and in other symbols, unless they are said to be 0."""
    names, rates, others = list(named), set[Pair](), set[Pair]()
    for formula in formulas:
        is_nought = isinstance(formula, tree.Chain) and formula.sides[-1] == build.ZERO
        for part in (labelled(one, names) for one in parts_of(formula)):
            pair = pair_of(part, names)
            if pair and isinstance(part, Symbol) and not {*pair} & {*ANY_STATE, ANY_EXIT}:
                if (
                    is_nought
                    and isinstance(formula, tree.Chain)
                    and part in formula.sides
                    and part.left != build.ZERO
                ):
                    others |= {(pair[0], pair[0]), (pair[1], pair[1])}
                else:
                    (rates if part.name == "mu" and pair[0] != pair[1] else others).add(pair)
    return frozenset(rates), frozenset(others)
