"""What a set of formulas mentions, found from their syntax alone, before any of them is given a meaning."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

from symlife.notation import to_latex, to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.theory.reading.memory import remembered
from symlife.theory.reading.register import ENTRIES, entry_for, filled_slots

CAUSE_OF_DECREMENT = ("J", "I")
COUNTS_OF_LIVES = frozenset("ldLDNCM")  # the symbols that depend on the radix
BY_CAUSE = frozenset({"p", "q", "d", "l", "mu", "m", "L", "S", "F", "f", "T"})
_SELDOM_MEANT = frozenset("CDMNRXIJ")  # with arguments, these are the user's own functions
_BENEFIT_FAMILIES = frozenset({"interest", "insurances", "annuities", "commutation", "premiums"})


def is_bare(node: Node | None, *names: str) -> bool:
    """Is it a letter with no script, and one of `names` if there are any?"""
    if not isinstance(node, Symbol) or node.accent or filled_slots(node):
        return False
    return not names or node.name in names


def bare_name(node: Node | None) -> str:
    return node.name if isinstance(node, Symbol) and is_bare(node) else ""


def letter_name(symbol: Symbol) -> str:
    """The name of the variable that a symbol stands for: "x", "c_j", "b_1", or else its LaTeX."""
    if not symbol.accent and filled_slots(symbol) <= {"sub"}:
        if symbol.sub is None:
            return symbol.name
        if index := bare_name(symbol.sub):
            return f"{symbol.name}_{index}"
        if isinstance(symbol.sub, tree.Number) and not symbol.sub.places:
            return f"{symbol.name}_{symbol.sub.value}"
    latex = to_latex(symbol)
    return to_text(symbol) if "?" in latex else latex  # LaTeX has one mark for all the letters that it lacks


@remembered
def _children(node: Node) -> tuple[Node, ...]:
    return () if isinstance(node, tree.Number) or is_bare(node) else tuple(tree.children(node))


@remembered
def parts_of(node: Node) -> tuple[Node, ...]:
    """The node and all below it."""
    found = [node]
    for child in _children(node):
        found += parts_of(child)
    return tuple(found)


def symbols(*nodes: Node | None) -> list[Symbol]:
    return [part for node in nodes if node for part in parts_of(node) if isinstance(part, Symbol)]


def free_letters(node: Node | None) -> frozenset[str]:
    """The bare letters that no sum, integral or limit binds."""
    return frozenset() if node is None else _free_letters(node)


@remembered
def _free_letters(node: Node) -> frozenset[str]:
    return _letters(node, _free_letters)


@remembered
def formula_letters(node: Node) -> frozenset[str]:
    """The free letters that stand outside the scripts of any actuarial symbol."""
    in_scripts = isinstance(node, Symbol) and not is_bare(node) and entry_for(node)
    return frozenset() if in_scripts else _letters(node, formula_letters)


def _letters(node: Node, below: Callable[[Node], frozenset[str]]) -> frozenset[str]:
    if name := bare_name(node):
        return frozenset([name])
    if isinstance(node, tree.BigOperator | tree.Limit) and node.variable:
        ends = (node.point,) if isinstance(node, tree.Limit) else (node.lower, node.upper, node.skipped)
        return (below(node.body) - {node.variable.name}).union(*(below(end) for end in ends if end))
    return frozenset().union(*map(below, _children(node)))


@remembered
def bound_letters(node: Node) -> frozenset[str]:
    """The letters that some sum, integral, limit or derivative varies."""
    binders = tree.BigOperator | tree.Derivative | tree.Limit | tree.Evaluated
    variables = (part.variable for part in parts_of(node) if isinstance(part, binders))
    return frozenset(letter_name(variable) for variable in variables if variable)


def is_a_function(symbol: Symbol) -> bool:
    """Is it the user's own g(t), g′(t) or g_1(s, t)?"""
    own = symbol.name not in ENTRIES or (symbol.name in _SELDOM_MEANT and entry_for(symbol) is None)
    return (
        bool(symbol.args)
        and own
        and symbol.name not in ("o", "O")
        and filled_slots(symbol) <= {"args", "primes", "sub"}
    )


def scripts_of(symbol: Symbol) -> tuple[Node, ...]:
    """What an undefined symbol is a function of. Beside arguments, a subscript is part of its name."""
    slots = (symbol.left, symbol.deferred, symbol.upper, None if symbol.args else symbol.sub)
    return (*filter(None, slots), *symbol.args)


@remembered
def shape(symbol: Symbol) -> Symbol:
    """The symbol with 0 for all that it is a function of: b_k and b_{k+1} have one shape, as g and g′ do."""
    blank = tree.Number(Fraction(0))
    slots = ["left", "deferred", "upper", *["sub"] * (not symbol.args)]
    blanks: dict[str, Any] = {slot: blank for slot in slots if getattr(symbol, slot)}
    return replace(
        symbol, args=(blank,) * len(symbol.args), primes=0 if symbol.args else symbol.primes, **blanks
    )


def abbreviation_key(symbol: Symbol) -> str:
    """What a given such as b_k = 1000 k or H(t) = t² is looked up by. It is empty where none can be."""
    if symbol.args and filled_slots(symbol) <= {"args", "primes", "sub"}:
        return f"{letter_name(replace(symbol, args=(), primes=0))}()"
    return f"{symbol.name}_" if filled_slots(symbol) == {"sub"} and not symbol.accent else ""


def is_benefit(symbol: Symbol) -> bool:
    entry = entry_for(symbol)
    return entry is not None and entry.family in _BENEFIT_FAMILIES and not is_bare(symbol)


@remembered
def cause_indices(node: Node) -> tuple[Node, ...]:
    """Whatever stands for a decrement: the j of q⁽ʲ⁾, the 2 of J = 2, and τ."""
    return tuple(_cause_indices(node))


def _cause_indices(node: Node) -> Iterator[Node]:
    for part in parts_of(node):
        if isinstance(part, Symbol):
            if part.upper and names_a_cause(part):
                yield part.upper
            elif part.name in ("f", "p") and part.sub and part.args:
                yield from _causes_in_density(part)
        elif isinstance(part, tree.Function) and part.name in ("Pr", "E", "Var", "SD"):
            for inner in parts_of(part):
                if is_bare(inner, *CAUSE_OF_DECREMENT):
                    yield Symbol("tau")
                elif isinstance(inner, tree.Chain) and is_bare(inner.sides[0], *CAUSE_OF_DECREMENT):
                    yield inner.sides[1]


def names_a_cause(symbol: Symbol) -> bool:
    if symbol.name in BY_CAUSE:
        return bool(symbol.sub or symbol.args or symbol.name in ("mu", "T"))
    return is_bare(symbol.upper, "tau", "j", "i") or (symbol.name, symbol.accent) == ("A", "bar")


def _causes_in_density(density: Symbol) -> Iterator[Node]:
    variables = [part for part in symbols(density.sub) if part.name in ("T", "K", *CAUSE_OF_DECREMENT)]
    for variable, value in zip(variables, listed(*density.args), strict=False):
        if variable.name in CAUSE_OF_DECREMENT:
            yield value


def listed(*nodes: Node) -> Iterator[Node]:
    """The members of `t, j` or `j | t`, in order."""
    for node in nodes:
        if isinstance(node, tree.Items | tree.Conditioned | tree.Reversion | tree.All):
            yield from listed(*tree.children(node))
        else:
            yield node


def over_causes(operator: tree.BigOperator) -> bool:
    """Does a sum or product run over decrements?"""
    return operator.variable is not None and operator.variable in cause_indices(operator.body)


def age_letters(nodes: Iterable[Node]) -> set[str]:
    """Those of x and y that stand in a subscript."""
    found = (inner.name for symbol in symbols(*nodes) for inner in symbols(symbol.sub))
    return {name for name in found if name in ("x", "y")}


def issue_ages(nodes: list[Node]) -> set[Node]:
    """The ages from which the symbols count: the x of ₜpₓ₊ₖ, and the u of T(u)."""
    found: set[Node] = set()
    for symbol in symbols(*nodes):
        age = symbol.args[0] if symbol.name in ("T", "K") and symbol.args else symbol.sub
        if age and entry_for(symbol) and symbol.name not in ("l", "mu", "S", "F", "f"):
            while isinstance(age, tree.Joint | tree.Plus | tree.Ranked | tree.Labelled):
                age = next(tree.children(age))
            if isinstance(age, tree.Number | tree.Select) or (is_bare(age) and bare_name(age).islower()):
                found.add(age)
    forces = (part for mu in symbols(*nodes) if mu.name == "mu" for part in (mu.sub, *mu.args))
    return found or {age.terms[0] for age in forces if isinstance(age, tree.Plus) and len(age.terms) == 2}


def cause_name(index: Node) -> str:
    return index.text if isinstance(index, tree.Words) else bare_name(index)
