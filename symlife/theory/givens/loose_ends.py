"""Givens and symbols that tie in with nothing else, and so may say something that was not understood.

To pass a given over can make no proof wrong, but it can make a counterexample wrong.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from symlife.notation import build, to_latex, to_text, tree
from symlife.notation.printing.hazards import is_states
from symlife.notation.tree import Node, Symbol
from symlife.theory.givens.statements import Given, Kind, Statement, about_the_model, is_an_event, quantified
from symlife.theory.givens.variables import script_letters
from symlife.theory.interest.rates import INTEREST_LETTERS
from symlife.theory.reading.letters import AGES, COUNTS, DURATIONS
from symlife.theory.reading.register import entry_for
from symlife.theory.reading.survey import bare_name, bound_letters, free_letters, is_bare, symbols

_VARIABLES = AGES | DURATIONS | COUNTS
_STANDING = _VARIABLES | {"m", "j", "z", "e", "pi", "mu", "omega", "tau", *INTEREST_LETTERS}


def loose_ends(left: Node, right: Node, givens: Sequence[Given]) -> Iterator[str]:
    """In words: each symbol of one side that nothing explains."""
    stated = [one.node for given in givens for one in given.statements]
    if not any(map(_is_actuarial, (left, right, *stated))):
        return
    # A named law and a contract use their letters without writing them.
    has_words = any(isinstance(node, tree.Assumption) for node in stated)
    claimed = [symbol for symbol in symbols(left, right) if entry_for(symbol) and not is_bare(symbol)]
    claimed = [symbol for symbol in claimed if not is_states(symbol.label)]
    described = [symbol for symbol in symbols(*stated) if entry_for(symbol) and symbol.sub]
    if claimed and described and not {one.label for one in claimed} & {one.label for one in described}:
        yield f"no given is about the same lives as {to_text(claimed[0])}"
    for side, other in ((left, right), (right, left)):
        known = _names(other, *(given.node for given in givens)) | bound_letters(side)
        for symbol in _outside_means(side) if stated else ():
            if is_bare(symbol, "X", "J") and symbol.name not in known:
                yield f"the givens may rule out some values of {symbol.name}"
        for symbol in symbols(side):
            if symbol.label and not is_states(symbol.label) and f"^{symbol.label}" not in known:
                yield f"nothing says what the mark on {to_text(symbol)} means"
            is_standing = (
                has_words
                or (is_bare(symbol) and symbol.name in _STANDING)
                or symbol.name.startswith(tree.OWN)
                or (symbol.name == "o" and bool(symbol.args))
            )
            if not (is_standing or entry_for(symbol) or symbol.name in known):
                yield f"nothing says what {to_text(symbol)} is"


def idle_givens(claim: Node, read: Sequence[Statement]) -> Iterator[str]:
    """In words: each statement that bears on nothing. Those `read` take in the named laws."""
    if not any(map(_is_actuarial, (claim, *(one.node for one in read)))):
        return
    for one in read:
        subject = _subject(one)
        others = [
            claim,
            *(node for other in read if other is not one for node in (other.node, *other.ranges)),
        ]
        sides = one.node.sides if isinstance(one.node, tree.Chain) and about_the_model(one.node) else ()
        beside = (other.node for other in read if other is not one and other.kind != Kind.RANGE)
        spoken_of = free_letters(claim).union(one.variables, *map(free_letters, beside))
        for name in sorted({*DURATIONS, *COUNTS, "z"} - spoken_of) if one.kind != Kind.VALUE else ():
            if sum(name in free_letters(side) for side in sides) > 1:
                yield f"the given {one.given.text} may be meant for every {name}"
        if subject is None or any(other.given == one.given and other.kind == Kind.LAW for other in read):
            continue
        if is_an_event(one.node):
            is_used = any(part.name in "TK" for node in others for part in _outside_means(node))
        else:
            is_used = any(
                part.name == subject.name and (entry_for(part) is None or entry_for(subject) or is_bare(part))
                for part in symbols(
                    *(others[1:] if subject.name == "mu" and about_the_model(claim) else others)
                )
            )
        if not is_used:
            yield f"nothing uses the {to_text(subject)} of the given {one.given.text}"


def _subject(statement: Statement) -> Symbol | None:
    """The letter or lifetime that it gives a value or a bound, unless that has a standing use."""
    node = statement.node
    if not isinstance(node, tree.Chain):
        return None
    if is_an_event(node):
        return next(side for side in node.sides if isinstance(side, Symbol) and side.name in "TK")
    name = node.sides[0]
    if not isinstance(name, Symbol) or not (
        statement.kind == Kind.VALUE or (statement.kind == Kind.RANGE and is_bare(name, "mu"))
    ):
        return None
    is_standing = name.name in INTEREST_LETTERS or bare_name(name) in _STANDING - {"r", "j", "mu"}
    is_an_index = is_bare(name, "j") and isinstance(index := node.sides[-1], tree.Number) and not index.places
    return None if is_standing or is_an_index else name


def _outside_means(node: Node) -> Iterator[Symbol]:
    if isinstance(node, Symbol):
        yield node
    if not (isinstance(node, tree.Function) and node.name in ("Pr", "E", "Var", "SD", "Cov")):
        for child in tree.children(node):
            yield from _outside_means(child)


def for_all_values(claim: Node, givens: Sequence[Given]) -> list[str]:
    """The givens, with each letter that stands in one statement alone made a variable of that statement.

    `p_{x+t} = 0.9` is read of one t. Where nothing else speaks of t, it may well be meant of every t.
    """
    texts = {given: given.text for given in givens}
    stated = quantified([one for given in givens for one in given.statements])
    written = set().union(free_letters(claim), *(free_letters(given.node) for given in givens))
    spare = [name for name in "ushr" if name not in written]
    for one in stated if len(spare) > 1 else ():
        elsewhere = free_letters(claim).union(
            *(free_letters(other.node) for other in stated if other is not one)
        )
        lone = sorted(
            script_letters(one.node)
            - elsewhere
            - {*one.variables, "omega", *INTEREST_LETTERS}
            - _of_one_age(one)
        )
        if not lone or one.kind not in (Kind.FACT, Kind.PREMISE, Kind.LAW):
            continue
        usual = {name: Symbol(name) for name in lone if name in _VARIABLES or name in "jm"}
        new = dict(zip((name for name in lone if name not in usual), map(Symbol, spare), strict=False))
        every = (build.chain(letter, ">=", build.ZERO) for letter in (*usual.values(), *new.values()))
        meant = tree.All((one.node, *one.ranges, *every))
        rest = (other for other in one.given.statements if other.node is not one.node)
        parts = [build.substitute(meant, {Symbol(name): letter for name, letter in new.items()})]
        parts += (node for other in rest for node in (other.node, *other.ranges))
        texts[one.given] = ", ".join(map(to_latex, parts))
    return [texts[given] for given in givens]


def _of_one_age(statement: Statement) -> frozenset[str]:
    """`q_x = 0.1` is a fact about one age, whatever else is said."""
    sides = statement.node.sides if isinstance(statement.node, tree.Chain) else ()
    is_a_datum = all(isinstance(side, Symbol) or not free_letters(side) & AGES for side in sides)
    return (
        AGES
        if is_a_datum and not any(symbol.primes and not symbol.upper for symbol in symbols(*sides))
        else frozenset()
    )


def _is_actuarial(node: Node) -> bool:
    return about_the_model(node) or any(map(entry_for, symbols(node)))


def _names(*nodes: Node) -> set[str]:
    return {name for symbol in symbols(*nodes) for name in (symbol.name, f"^{symbol.label}")}
