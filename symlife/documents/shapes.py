"""What a formula is made of, and what it looks like, from its syntax alone."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from symlife.allowance import remembered
from symlife.notation import tree
from symlife.notation.tree import Node, Symbol
from symlife.records import record
from symlife.theory.glossary import is_actuarial
from symlife.theory.models.states.labels import is_by_state
from symlife.theory.reading.survey import bare_name, free_letters, is_bare, letter_name

INDEX_LETTERS = frozenset([*"xytsurhknmj", tree.own(Symbol("d")).name])  # ages, durations and counts
RATES = frozenset({"i", "v", "d", "delta"})

_RANDOM = frozenset("TKJIX")
_OF_RANDOM_VARIABLES = frozenset({"Pr", "E", "Var", "SD", "Cov", "median", "mode", "percentile"})
_LAW_NAMES = frozenset({"S", "s", "F", "f", "l", "mu", "p", "q"})
LARGEST_COEFFICIENT = 12  # whole numbers above this are figures of an example, not parts of a formula


@record
class FormulaFeatures:
    """The ingredients of a formula."""

    quantities: frozenset[Node] = frozenset()  # actuarial symbols, and Pr, E and Var of lifetimes
    indices: frozenset[str] = frozenset()  # free letters for ages, durations and counts
    rates: frozenset[str] = frozenset()
    unknowns: frozenset[str] = frozenset()  # every other letter: premiums, parameters, the author's own
    has_figures: bool = False  # decimals or large numbers, outside subscripts
    has_ages: bool = False  # a number in a subscript, other than 0 and 1
    is_random: bool = False  # a random variable stands outside Pr, E and Var
    is_wordy: bool = False  # it has words for a quantity, or a part that could not be read

    def __or__(self, other: FormulaFeatures) -> FormulaFeatures:
        return FormulaFeatures(
            *(a | b for a, b in zip(vars(self).values(), vars(other).values(), strict=True))
        )

    @property
    def letters(self) -> frozenset[str]:
        return self.indices | self.rates | self.unknowns

    @property
    def is_number(self) -> bool:
        return not (self.quantities or self.letters or self.is_wordy)

    def same_symbols(self, other: FormulaFeatures) -> bool:
        return (self.quantities, self.letters) == (other.quantities, other.letters)


@remembered(4096)
def features_of(node: Node) -> FormulaFeatures:
    parts = list(_outside_scripts(node))
    quantities = frozenset(part for part in parts if _is_quantity(part))
    own = {name_of(p) for p in parts if isinstance(p, Symbol | tree.Words) and p not in quantities}
    own -= {"o(·)", *(bare_name(part) for part in parts)}  # o(h) is what is negligible beside h
    written = {bare_name(part) for part in parts}
    letters = free_letters(node) - _understood(parts) - _RANDOM - _implicit_variables(parts)
    scripts = [n for part in quantities for n in tree.walk(part) if isinstance(n, tree.Number)]
    return FormulaFeatures(
        quantities,
        indices=frozenset(letters & INDEX_LETTERS),
        rates=frozenset(letters & RATES & written),
        unknowns=frozenset((letters - INDEX_LETTERS - RATES) | own | (_RANDOM & letters)),
        has_figures=any(isinstance(part, tree.Number) and _is_figure(part) for part in parts),
        has_ages=any(number.value > 1 for number in scripts),
        is_random=any(isinstance(p, Symbol) and p.name in _RANDOM and not p.varying for p in parts),
        is_wordy=any(isinstance(part, tree.Words | tree.Unread) for part in tree.walk(node)),
    )


def name_of(atom: Symbol | tree.Words) -> str:
    """One name for g(t) and g(2), and one for b_k and b_{k+1}."""
    if isinstance(atom, tree.Words):
        return atom.text
    if atom.args:
        return f"{atom.name}(·)"
    varies = any(free_letters(script) & INDEX_LETTERS for script in (atom.sub, atom.left))
    return f"{atom.name}_" if varies else letter_name(atom)


def _understood(parts: list[Node]) -> set[str]:
    """The e of a power, and the τ and ω of scripts and bounds. Elsewhere they may be the author's own."""
    bases = [part.base for part in parts if isinstance(part, tree.Power) and bare_name(part.base) == "e"]
    bounds = [part.upper for part in parts if isinstance(part, tree.BigOperator) and part.upper]
    known = {id(part) for node in (*bases, *bounds) for part in tree.walk(node)}
    return {"e", "tau", "omega"} - {bare_name(part) for part in parts if id(part) not in known}


def _implicit_variables(parts: list[Node]) -> set[str]:
    """What an integral with no dt, a sum with no index or [ ] with limits may run over, and a stray dt."""
    open_ended = [part for part in parts if isinstance(part, tree.BigOperator) and part.variable is None]
    sums = [part for part in parts if isinstance(part, tree.BigOperator) and part.kind == "sum"]
    strays = {letter for part in sums for letter in free_letters(part.body) & {"dt", "ds"}}
    brackets = [part.body for part in parts if isinstance(part, tree.Evaluated) and part.variable is None]
    strays |= {min(letters) for body in brackets if len(letters := free_letters(body) - {"e"}) == 1}
    return strays | {letter for part in open_ended for letter in free_letters(part.body) & set("tsk")}


def _outside_scripts(node: Node) -> Iterator[Node]:
    yield node
    if isinstance(node, tree.Function) and node.name in _OF_RANDOM_VARIABLES:
        inner = (part for child in node.args for part in _outside_scripts(child))
        yield from (p for p in inner if isinstance(p, Symbol) and not is_bare(p) and not _is_quantity(p))
    elif not isinstance(node, Symbol):
        for child in tree.children(node):
            yield from _outside_scripts(child)


def _is_quantity(node: Node) -> bool:
    if isinstance(node, tree.Function):
        return node.name in _OF_RANDOM_VARIABLES
    if not isinstance(node, Symbol) or node.name == "R":  # R_x is seldom the commutation function
        return False
    return node.name in _RANDOM if is_bare(node) else is_actuarial(node) or is_by_state(node)


def _is_figure(number: tree.Number) -> bool:
    return number.value > LARGEST_COEFFICIENT or (number.places > 0 and (number.value * 2).denominator > 1)


def is_actuarial_formula(node: Node) -> bool:
    """Whether it has a symbol of our subject. `f(x)`, `E[X]` and `a_n` belong to every subject."""
    for part in tree.walk(node):
        if is_by_state(part):
            return True
        if isinstance(part, Symbol) and not is_bare(part) and is_actuarial(part):
            scripts = [n for script in (part.sub, *part.args) if script for n in tree.walk(script)]
            has_age = any(
                bare_name(n) in ("x", "y", "omega")
                or isinstance(n, tree.Angle | tree.Select)
                or (isinstance(n, tree.Number) and n.value >= 10)
                for n in scripts
            )
            has_halo = (
                part.left or part.deferred or part.upper or part.varying or part.accent in ("ring", "ddot")
            )
            if (
                has_halo
                or (part.name == "mu" and bare_name(part.sub) == "t")
                or (has_age and (part.sub or part.name in ("T", "K", "mu", "l")))
            ):
                return True
            if part.name in ("S", "F", "f", "l", "T") and part.sub == tree.Number(Fraction(0)):
                return True
    return False


def relates_distributions(node: Node) -> bool:
    """S(x) against F(x) or f(x), which is ours in notes on our subject."""
    made = features_of(node)
    names = {part.name for part in made.quantities if isinstance(part, Symbol) and part.args}
    return "S" in names and len(names) > 1 and not (made.unknowns or made.is_wordy or made.has_figures)


def is_range(node: Node) -> bool:
    """`0 ≤ t < 1`, `c > 1`, "x whole", `k = 0, 1, 2, ...`."""
    if isinstance(node, tree.Whole):
        return True
    if (
        not isinstance(node, tree.Chain)
        or (made := features_of(node)).quantities
        or made.is_wordy
        or not made.letters
        or (len(made.rates) > 1 and not made.unknowns)  # d < δ < i is a claim
    ):
        return False
    signs = {relation.sign for relation in node.relations}
    return isinstance(node.sides[-1], tree.Items) or (
        signs <= {"<", "<=", ">", ">=", "!="} and _is_linear(node)
    )


def _is_linear(node: Node) -> bool:
    return not any(
        isinstance(part, tree.Power | tree.Function | tree.BigOperator) for part in tree.walk(node)
    )


def is_event(node: Node) -> bool:
    """`T_x > t` and `K_x = k` name a case, and state nothing."""
    if not isinstance(node, tree.Chain):
        return False
    made, lives = (
        features_of(node),
        [side for side in node.sides if isinstance(side, Symbol) and features_of(side).is_random],
    )
    is_equation = all(relation.sign in ("=", ":=") for relation in node.relations)
    is_years_lived = is_equation and made.has_figures and made.has_ages  # the demographers' T_x
    return (
        bool(lives)
        and len(made.quantities) == 1
        and not is_years_lived
        and not (is_equation and len(node.sides) > 2 and made.has_figures)  # it is worked out
        and not (is_equation and made.unknowns)
    )


def is_lone(node: Node) -> bool:
    """One symbol, probability or moment, with no arithmetic."""
    return isinstance(node, Symbol) or (isinstance(node, tree.Function) and _is_quantity(node))


def is_name(node: Node) -> bool:
    """Whether it is a letter, symbol or phrase to which only its author can give a value."""
    if isinstance(node, Symbol):
        return not (made := features_of(node)).quantities or made.is_random
    return isinstance(node, tree.Words)


def is_statistic(node: Node) -> bool:
    return isinstance(node, tree.Function) and node.name in _OF_RANDOM_VARIABLES


def numeral(node: Node) -> tree.Number | None:
    """The figure that a side consists of, whatever its sign."""
    node = node.operand if isinstance(node, tree.Minus) else node
    return node if isinstance(node, tree.Number) else None


def numbers_in(node: Node) -> list[tree.Number]:
    """The numbers that stand outside any script."""
    return [part for part in _outside_scripts(node) if isinstance(part, tree.Number)]


def figures_in(node: Node) -> set[Node]:
    return {number for number in numbers_in(node) if _is_figure(number)}


def substituted(node: Node, old: Node, new: Node) -> Node:
    return new if node == old else tree.map_children(node, lambda child: substituted(child, old, new))


def with_factors(node: Node, letters: frozenset[str]) -> Node:
    """G(7.98) is a product, if G has been used as a number or is a premium."""
    if isinstance(node, Symbol) and len(node.args) == 1 and node == Symbol(node.name, args=node.args):
        inside = features_of(node.args[0])
        is_premium = node.name in ("G", "P", "pi") and inside.has_figures
        if (is_premium or node.name in letters) and inside.is_number and not features_of(node).quantities:
            return tree.Times((Symbol(node.name, span=node.span), *node.args), span=node.span)
    if not any(isinstance(part, Symbol) and part.args for part in tree.walk(node)):
        return node
    return tree.map_children(node, lambda child: with_factors(child, letters))


def without_dots(node: Node) -> Node:
    """Only the terms and factors that are written out."""
    if isinstance(node, tree.Plus | tree.Times):
        return type(node)(tuple(without_dots(part) for part in tree.children(node) if part != tree.Dots()))
    return tree.map_children(node, without_dots)


def compares_lives(left: FormulaFeatures, right: FormulaFeatures) -> bool:
    """Whether one quantity stands against another of its kind, as in q_[x] = 0.7 q_x or μ⁽¹⁾ = 2μ⁽²⁾."""
    names = {
        (node.name, node.accent) if isinstance(node, Symbol) else node
        for node in left.quantities | right.quantities
    }
    return len(left.quantities) == len(right.quantities) == len(names) == 1


def is_law(left: Node, right: Node) -> bool:
    """A function of age or time, as a formula in its variable and parameters."""
    if (
        not isinstance(left, Symbol)
        or left.name not in _LAW_NAMES
        or left not in features_of(left).quantities
        or isinstance(left.sub, tree.Angle)
    ):
        return False
    variables, formula = features_of(left).indices, features_of(right)
    if formula.quantities or formula.is_wordy or not variables:
        return False
    if formula.indices - variables - set("knmrh"):  # a variable that the symbol does not have
        return False
    return left.name == "mu" or bool(formula.indices) or bool(variables - {"x", "y"})


def role_of(symbol: Node) -> Node:
    """The symbol without its age, duration or argument: what μ_x, μ_{x+t} and μ(50) have in common."""
    if not isinstance(symbol, Symbol):
        return symbol
    return replace(symbol, sub=None, left=None, deferred=None, args=())


def life_of(node: Node) -> tuple[object, ...]:
    """Which table a law is about: two laws of one table cannot both hold."""
    if not isinstance(node, Symbol):
        return ()
    ages = [part for part in tree.walk(node) if isinstance(part, tree.Select) or bare_name(part) == "y"]
    return node.upper, node.label, tuple(type(age) for age in ages)
