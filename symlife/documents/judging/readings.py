"""What else a step may have said: scanning loses marks, and some authors leave them off."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

from symlife.documents.judging.conventions import present_value
from symlife.documents.sections import NotationStyle
from symlife.documents.shapes import features_of
from symlife.documents.statements import Link, read
from symlife.notation import build, parse, tree
from symlife.notation.reading.scanned import readings
from symlife.notation.tree import Node, Symbol
from symlife.patterns import regex
from symlife.theory.models.states.labels import is_by_state
from symlife.theory.reading.survey import bare_name, cause_indices

MAX_READINGS = 8
NUDGED = regex(r"\^\{(?:~|\\ ){2}1\}")  # two spaces may not carry the 1 past an age such as x + k
_COMMA = regex(r"(?<=\d)(,|\{,\})(?=\d{3})")
_STATUSES = tuple(kind((Symbol("x"), Symbol("y"))) for kind in (tree.Joint, tree.Last))


def other_readings(link: Link, style: NotationStyle) -> list[tuple[tree.Chain, str]]:
    """The other claims that the step may make, each with a note of how it was read, likeliest first."""
    found = [
        (replace(link.claim, sides=chain.sides), note)
        for chain, note in _readings(link, style)
        # `tq_x = t q_x` is no claim that a thing equals itself.
        if isinstance(chain, tree.Chain) and len(chain.sides) == 2 and chain.sides[0] != chain.sides[1]
    ]
    return found[:MAX_READINGS]


def _readings(link: Link, style: NotationStyle) -> Iterator[tuple[Node, str]]:
    symbols = [part for part in tree.walk(link.claim) if isinstance(part, Symbol)]
    if style.is_scanned or not any(symbol.left or symbol.deferred or symbol.upper for symbol in symbols):
        yield from ((reading.node, reading.note) for reading in readings(link.text))
    if style.is_scanned and (restored := _with_durations(link.claim)) != link.claim:
        yield restored, "reading p under an integral as having lost its left subscript"
    if "comma" in style.marks and _COMMA.search(link.text):
        yield read(_COMMA.sub(".", link.text)), "reading a comma as the decimal point"
    if NUDGED.search(link.text):
        yield read(NUDGED.sub("^1", link.text)), "reading the 1 as over the age"
    labels = {symbol.label for symbol in symbols if symbol.label and not is_by_state(symbol)}
    statuses = list(dict.fromkeys(one.sub for one in symbols if one.sub and has_two_lives(one)))
    is_one_model = len(labels) == 1 and len({*map(_unlabelled, symbols)}) == len({*symbols})
    is_one_each = statuses and len({one.sub for one in symbols if one.label}) == len(labels) > 1
    if (is_one_model or is_one_each) and (plain := everywhere(_unlabelled, link.claim)) != link.claim:
        yield plain, f"reading every symbol as one of the model {' or '.join(sorted(labels))}"
    for status in statuses or _STATUSES * ("y" in features_of(link.claim).indices):
        if (joint := _of_the_status(status, link.claim)) != link.claim:
            yield joint, "reading T and K as those of the status"
    if (named := _of_one_policy(link.claim)) != link.claim:
        yield named, "reading P and V as those of the policy of 1 that the formula values"
    is_of_time = "of age" not in style.marks and "x" in features_of(link.claim).indices
    if is_of_time and (aged := everywhere(_at_age_x, link.claim)) != link.claim:
        yield aged, "reading a function of time with no subscript as that of a life aged x"
    for change, note in _LOOSE_WRITING:
        if (changed := everywhere(change, link.claim)) != link.claim:
            yield changed, note
    if "prime" not in style.marks and (alone := everywhere(_acting_alone, link.claim)) != link.claim:
        yield alone, "reading q for one decrement as its independent rate"
    if ("ring" not in style.marks or any(one.accent == "dot" for one in symbols)) and (
        whole := everywhere(ringed, link.claim)
    ) != link.claim:
        yield whole, "reading e as the complete expectation of life"


def everywhere(change: Callable[[Node], Node], node: Node) -> Node:
    if all(change(part) is part for part in tree.walk(node)):
        return node
    return change(tree.map_children(node, lambda child: everywhere(change, child)))


def has_two_lives(symbol: Symbol) -> bool:
    parts = (part for part in tree.walk(symbol) if isinstance(part, tree.Joint | tree.Last))
    return any(
        sum(not isinstance(one, tree.Angle) and bare_name(one) != "n" for one in part.parts) > 1
        for part in parts
    )


def _of_the_status(status: Node, node: Node) -> Node:
    if isinstance(node, Symbol) and (node.sub == Symbol("T") or node in (Symbol("T"), Symbol("K"))):
        return replace(node, sub=status)
    return tree.map_children(node, partial(_of_the_status, status))


def _with_durations(node: Node, variable: Symbol | None = None) -> Node:
    if isinstance(node, Symbol):
        is_bare = node.name == "p" and node.sub and not node.left and features_of(node).indices == {"x"}
        return replace(node, left=variable) if is_bare else node
    inner = node.variable if isinstance(node, tree.BigOperator) and node.kind == "integral" else variable
    return tree.map_children(node, lambda child: _with_durations(child, inner))


def _at_age_x(node: Node) -> Node:
    if isinstance(node, Symbol) and node.name in ("S", "F", "f", "mu") and not node.sub and node.args:
        return node if "x" in features_of(node).indices else replace(node, sub=Symbol("x"))
    return node


def ringed(node: Node) -> Node:
    is_plain = isinstance(node, Symbol) and node.name == "e" and node.sub and node.accent in ("", "dot")
    return replace(node, accent="ring") if isinstance(node, Symbol) and is_plain else node


def _fully_continuous(node: Node) -> Node:
    if isinstance(node, Symbol) and node.name in ("P", "V") and node.accent == "bar" and node.sub:
        return replace(node, sub=None, args=(Symbol("A", sub=node.sub, accent="bar"),))
    return node


def _primed(node: Node) -> Node:
    if isinstance(node, Symbol) and node.name in ("p", "q") and node.upper:
        is_total = node.upper == Symbol("tau")
        return replace(node, primes=0 if is_total else max(node.primes, node.name == "p"))
    return node


def _acting_alone(node: Node) -> Node:
    if isinstance(node, Symbol) and node.name in ("p", "q") and node.upper not in (None, Symbol("tau")):
        return replace(node, primes=1)
    return node


def _not_by_that_cause(node: Node) -> Node:
    if isinstance(node, Symbol) and node.name == "p" and not node.primes and cause_indices(node):
        return tree.Plus((build.ONE, tree.Minus(replace(node, name="q"))))
    return node


def _from_birth(node: Node) -> Node:
    if isinstance(node, Symbol) and node.name in ("p", "q") and len(node.args) == 1 and not node.sub:
        return replace(node, sub=build.ZERO, left=node.args[0], args=())
    return node


def _of_another_model(node: Node) -> Node:
    if isinstance(node, Symbol) and node.primes and node.sub and not (node.upper or node.args or node.label):
        return replace(node, primes=0, label="b" * node.primes)
    return node


def _subscripted(node: Node) -> Node:
    """Tx for T_x."""
    if not isinstance(node, tree.Times) or not any(map(lacks_its_subscript, pairwise(node.factors))):
        return node
    factors: list[Node] = []
    for factor in node.factors:
        is_script = factors and lacks_its_subscript((factors[-1], factor))
        factors.append(Symbol(bare_name(factors.pop()), sub=factor) if is_script else factor)
    return build.times(*factors)


def lacks_its_subscript(pair: tuple[Node, Node]) -> bool:
    return bare_name(pair[0]) in ("l", "p", "q", "T", "K") and bare_name(pair[1]) == "x"


def _with_term_on_the_left(node: Node) -> Node:
    match node:
        case Symbol("p" | "q" | "d", tree.Joint((age, tree.Angle(term))), None):
            return replace(node, sub=age, left=term)
    return node


def _lower_case(node: Node) -> Node:
    return replace(node, name="p") if isinstance(node, Symbol) and node.name == "P" and node.sub else node


def _fraction_lived(node: Node) -> Node:
    if isinstance(node, Symbol) and node == Symbol("R", node.sub) and node.sub:
        return tree.Plus((Symbol("T", node.sub), tree.Minus(Symbol("K", node.sub))))
    return node


def _variance_of_benefit(node: Node) -> Node:
    match node:
        case tree.Function("Var", (Symbol() as benefit,)) if value := present_value(benefit):
            return replace(node, args=(parse(value),))
    return node


def _of_one_policy(claim: Node) -> Node:
    """A bare P or ₜV belongs to the life and the term that the other symbols have."""
    symbols = [part for part in tree.walk(claim) if isinstance(part, Symbol)]
    benefits = [symbol for symbol in symbols if symbol.name in ("P", "A", "a", "M", "N") and symbol.sub]
    if not benefits or not any(symbol.name in ("P", "V") and not symbol.sub for symbol in symbols):
        return claim
    x, n = Symbol("x"), tree.Angle(Symbol("n"))
    parts = [part for symbol in benefits for part in tree.walk(symbol)]
    life = tree.Ranked(1, x) if any(isinstance(part, tree.Ranked) for part in parts) else x
    status = tree.Joint((life, n)) if any(isinstance(part, tree.Angle) for part in parts) else x
    accent = "bar" if any(symbol.name == "a" and symbol.accent == "bar" for symbol in benefits) else ""

    def named(node: Node) -> Node:
        is_bare = (
            isinstance(node, Symbol) and node.name in ("P", "V") and not (node.sub or node.args or node.label)
        )
        if isinstance(node, Symbol) and is_bare and bool(node.left) == (node.name == "V"):
            return _fully_continuous(replace(node, sub=status, accent=accent))
        return node

    return everywhere(named, claim)


def _multiplied(node: Node) -> Node:
    if isinstance(node, Symbol) and len(node.args) == 1 and node == Symbol(node.name, args=node.args):
        return (
            tree.Times((Symbol(node.name), node.args[0])) if node.name in ("delta", "mu", "i", "v") else node
        )
    return node


def _over_age_groups(node: Node) -> Node:
    """A sum of ₙdₐ over the ages a from x on takes every nth age."""
    match node:
        case tree.BigOperator(
            "sum", Symbol() as age, Node() as first, tree.Infinity() | Symbol("omega"), body
        ):
            widths = {part.left for part in tree.walk(body) if isinstance(part, Symbol) and part.sub == age}
            if (
                len(widths) == 1
                and (width := widths.pop())
                and not build.mentions(node, count := Symbol("k"))
            ):
                body = build.substitute(body, {age: build.plus(first, build.times(width, count))})
                return tree.BigOperator("sum", count, build.ZERO, tree.Infinity(), body)
    return node


def _over_ages(node: Node) -> Node:
    """A sum or a product that names no variable runs over the age of its terms, even from x."""
    if not isinstance(node, tree.BigOperator) or node.kind == "integral" or not node.upper:
        return node
    age, other = Symbol("x"), Symbol("y")
    first = node.lower or node.variable
    is_open = not (node.variable and node.lower) and features_of(node.body).indices - {"n"} == {"x"}
    if not (is_open and first):
        return node
    body = build.substitute(node.body, {age: other})
    return _over_age_groups(replace(node, variable=other, lower=first, body=body))


def _perpetual(node: Node) -> Node:
    is_endless = isinstance(node, Symbol) and node.name == "a" and node.sub == tree.Infinity()
    return replace(node, sub=tree.Angle(tree.Infinity())) if isinstance(node, Symbol) and is_endless else node


def _deferred(node: Node) -> Node:
    is_benefit = isinstance(node, Symbol) and node.name in ("a", "A") and node.left and not node.deferred
    return replace(node, left=None, deferred=node.left) if isinstance(node, Symbol) and is_benefit else node


def _unlabelled(node: Node) -> Node:
    return replace(node, label="") if isinstance(node, Symbol) and node.label.isalpha() and node.sub else node


_LOOSE_WRITING = (
    (_over_age_groups, "reading the sum as one over groups of ages"),
    (_over_ages, "reading the sum or product as one over ages"),
    (_perpetual, "reading the annuity as a perpetuity"),
    (_deferred, "reading a benefit's left subscript as its deferment"),
    (_multiplied, "reading a letter before a bracket as a factor"),
    (_fully_continuous, "reading a barred premium or reserve as that of a fully continuous policy"),
    (_primed, "reading p for one decrement as that of its associated single table"),
    (_not_by_that_cause, "reading p for one decrement as 1 − q for it"),
    (_from_birth, "reading p(t) and q(t) as probabilities from birth"),
    (_of_another_model, "reading a prime as the mark of another model"),
    (_subscripted, "reading an x after a letter as its subscript"),
    (_with_term_on_the_left, "reading the second subscript as a duration"),
    (_lower_case, "reading P as the probability p"),
    (_fraction_lived, "reading R as the part of the year of death that is lived"),
    (_variance_of_benefit, "reading the variance of a benefit as that of its present value"),
)
