"""The symbols to which an author gives a meaning, which then outranks ours."""

from __future__ import annotations

from collections.abc import Iterator

from symlife.documents.prose.phrases import pattern, says
from symlife.documents.prose.sentences import Sentence, plain
from symlife.documents.shapes import features_of, is_statistic, substituted
from symlife.documents.sources.pieces import Formula, Words
from symlife.documents.statements import read
from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.patterns import regex
from symlife.theory.reading.survey import bare_name, free_letters, is_benefit, symbols

Key = tuple[str, str, bool]  # a symbol's letter, its accent, and whether it has scripts

# The phrases that show each of these letters to have another meaning than ours.
_SENSES = {
    "e": ("expenses",),
    "E": ("expenses", "headcount"),
    "S": ("salary",),
    "N": ("headcount",),
    "D": ("headcount",),
    "C": ("expenses", "salary"),
    "P": ("headcount", "price"),
}
# The phrases for what we mean by a letter, with a subscript or without.
_OUR_SENSES = {
    **{(letter, False): "of_interest" for letter in ("i", "v", "d", "delta")},
    **{(letter, True): "of_survival" for letter in "plS"},
    **{(letter, True): "of_death" for letter in ("q", "d", "mu", "m")},
    **{(letter, True): "of_benefits" for letter in "AaE"},
    ("e", True): "of_expectation",
    ("K", True): "of_whole_years",
    ("K", False): "of_whole_years",
}
_DESCRIPTION = regex(r"\s*\w\w+(?:\$[^$]*\$|[^.;$]){0,120}")
_LONGEST_SYMBOL = 30  # characters
_WORDS_BEFORE, _WORDS_AFTER = 4, 7
_CLAUSE_END = regex(r"[,;:.]| and ")


def key_of(symbol: Symbol) -> Key:
    return symbol.name, symbol.accent, bool(symbol.sub or symbol.left)


def lone_symbols(sentence: Sentence) -> Iterator[tuple[int, Node]]:
    """The short formulas without a relation that stand among the words, each with its index."""
    for index, part in enumerate(sentence.parts):
        if isinstance(part, Formula) and len(part.text) <= _LONGEST_SYMBOL and "=" not in part.text.string:
            yield index, read(part.text.string.strip(" .,"))


def described_in(sentence: Sentence) -> Iterator[Key]:
    """The symbols that the words next to them call something else, as in "expenses e_t"."""
    if not any(says(sense, sentence.words) for sense in ("expenses", "headcount", "salary", "price")):
        return
    for index, symbol in lone_symbols(sentence):
        if isinstance(symbol, Symbol) and not (symbol.accent or symbol.args):
            before = _CLAUSE_END.split(_words_at(sentence, index - 1))[-1].split()[-_WORDS_BEFORE:]
            after = _CLAUSE_END.split(f" {_words_at(sentence, index + 1)}")[0].split()[:_WORDS_AFTER]
            if any(says(sense, " ".join((*before, *after))) for sense in _SENSES.get(symbol.name, ())):
                yield key_of(symbol)


def described_otherwise(prose: str) -> set[Key]:
    """The symbols that the words introduce with none of the words for what we mean by them."""
    ours: dict[Key, bool] = {}
    for found in pattern("introduces").finditer(prose):
        symbol = read(found[found.lastindex or 0].strip(" .,"))
        if isinstance(symbol, Symbol) and (sense := _OUR_SENSES.get((symbol.name, bool(symbol.sub)))):
            words = _DESCRIPTION.match(prose, found.end())
            ours[key_of(symbol)] = not words or says(sense, words[0])
    return {key for key, is_ours in ours.items() if not is_ours}


def _words_at(sentence: Sentence, index: int) -> str:
    part = sentence.parts[index] if 0 <= index < len(sentence.parts) else None
    return plain(part.text.string) if isinstance(part, Words) else ""


def shown_by_use(node: Node, *, is_actuarial: bool = False) -> Iterator[Key]:
    """A rate of discount never stands in an age or a duration, and an actuary's π is a premium."""
    parts = list(tree.walk(node))
    if is_actuarial and Symbol("pi") in parts and not any(map(_goes_with_pi, parts)):
        yield "pi", "", False
    named = [part for part in parts if isinstance(part, Symbol) and part.sub and not part.accent]
    names = {symbol.name for symbol in named}
    if names & {"m", "q"} and not (names & {"C", "a", "A"} or features_of(node).rates):  # people are counted
        yield from (key_of(one) for one in named if one.name in ("D", "E", "N", "P") and not one.left)
    scripts = (
        script
        for part in parts
        if isinstance(part, Symbol) and part in features_of(part).quantities
        for script in (part.sub, part.left, part.deferred)
    )
    if any("d" in free_letters(script) for script in scripts):
        yield "d", "", False


def _goes_with_pi(node: Node) -> bool:
    is_function = isinstance(node, tree.Function) and not is_statistic(node)
    return is_function or (isinstance(node, tree.Power) and bare_name(node.base) == "pi")


def with_lifetimes(node: Node) -> Node:
    """The formula with a bare T or X as it is used there: an X with no lifetime near it is an unknown."""
    for symbol in (one for one in symbols(node) if one.name in ("f", "F", "S") and one.sub and one.args):
        if symbol.sub and Symbol("tau") in tree.walk(symbol.sub):  # the time to any decrement, and no age
            node = substituted(node, symbol, substituted(symbol, Symbol("tau"), Symbol("T")))
    parts, unknown = list(tree.walk(node)), Symbol("X")
    is_a_lifetime = any(
        is_statistic(part) or (isinstance(part, Symbol) and (part.name in ("T", "K") or part.sub == unknown))
        for part in parts
    )
    if unknown in parts and not is_a_lifetime:
        return with_own(node, frozenset({key_of(unknown)}))
    return _from_birth(node)


def _from_birth(node: Node) -> Node:
    """A bare T is T_0 where it stands against an age, or beside an S(t) that speaks of no age."""
    lifetime, parts = Symbol("T"), list(tree.walk(node))
    events = [part for part in parts if is_statistic(part) and lifetime in tree.walk(part)]
    if not events or any(
        isinstance(part, tree.Times) and lifetime in part.factors and Symbol("x") in part.factors
        for part in parts
    ):
        return node
    symbols = [part for part in parts if isinstance(part, Symbol)]
    is_plain = any(
        one.name in ("S", "F", "f") and one.args and one.sub in (None, lifetime) for one in symbols
    )
    if any("x" in free_letters(event) for event in events) or (is_plain and "x" not in free_letters(node)):
        return substituted(node, lifetime, Symbol("T", build.ZERO))
    return node


def includes_an_amount(symbol: Symbol, formula: Node) -> bool:
    """Whether a premium or a policy value, which for us is for a benefit of 1, has a sum insured in it."""
    return symbol.name in ("P", "V") and is_benefit(symbol) and bool(features_of(formula).unknowns)


def with_own(node: Node, own: frozenset[Key]) -> Node:
    """The formula, with each of the author's own symbols marked as that."""
    if not own or not any(isinstance(part, Symbol) and key_of(part) in own for part in tree.walk(node)):
        return node
    if isinstance(node, tree.Function) and node.name == "sqrt":  # its π is no premium
        own -= {("pi", "", False)}
    node = tree.map_children(node, lambda child: with_own(child, own))
    is_own = isinstance(node, Symbol) and key_of(node) in own and not (node.label or node.args)
    return tree.own(node) if isinstance(node, Symbol) and is_own else node
